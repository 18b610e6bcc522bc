//! Checks the velocity of the circulating water, in the returns and in the hot pipes.

use std::collections::BTreeMap;

use super::results::{Leg, Recirculation};
use crate::design::Solution;
use crate::design::checks::Check;
use crate::design::sizing::VelocityLimit;
use crate::hydraulics::friction::velocity;
use crate::model::{FindingCode, Findings, Fps, Ordered, Severity, System, Wording, greatest};
use crate::project::{SegmentId, SegmentRow, Setting, Settings};

/// The fastest of a row's copies.
struct Fastest<'a> {
    system: System,
    limit: VelocityLimit<'a>,
    leg: &'a Leg,
    /// The most that any copy would run at if no loop were raised to `Min loop flow`.
    without_minimum: Fps,
}

/// Returns the line for the table of checks, if any water circulates. `without_minimum` is the same circulation with no
/// loop raised to `Min loop flow`.
pub fn check(
    solution: &Solution,
    found: &Recirculation,
    without_minimum: &Recirculation,
    findings: &mut Findings,
) -> Option<Check> {
    let project = &solution.project;
    let (network, settings) = (&project.network, &project.settings);
    let supplies = found.supplies.iter();
    let supplies =
        supplies.map(|(pipe, leg)| (network.pipes[*pipe].row, System::Hot, leg, &without_minimum.supplies[pipe]));
    let returns = found.returns.iter_enumerated();
    let returns = returns.map(|(id, leg)| (network.returns[id].row, System::Return, leg, &without_minimum.returns[id]));
    let mut rows: BTreeMap<SegmentId, Fastest> = BTreeMap::new();
    for (row, system, leg, unraised) in supplies.chain(returns) {
        let fastest = rows.entry(row).or_insert_with(|| {
            let limit = VelocityLimit::new(settings, system, project.rows.segments[row].material.family);
            Fastest { system, limit, leg, without_minimum: Fps(0.0) }
        });
        if leg.run.velocity.exceeds(fastest.leg.run.velocity) {
            fastest.leg = leg;
        }
        fastest.without_minimum = fastest.without_minimum.max(velocity(unraised.flow, leg.run.inside_diameter));
    }
    let rows = rows.iter().map(|(&row, fastest)| (&project.rows.segments[row], fastest));
    let checked: Vec<_> =
        rows.map(|(row, fastest)| (row, fastest, check_row(row, fastest, settings, findings))).collect();
    // The most severe sorts first.
    let fault = checked.iter().filter_map(|&(_, _, fault)| fault).min();
    let worst = checked.into_iter().filter(|&(_, _, own)| own == fault);
    let (row, fastest, _) = greatest(worst, |(_, fastest, _)| fastest.leg.run.velocity - fastest.limit.governing())?;
    Some(Check {
        name: "Velocity, recirculation".into(),
        section: limit_source(fastest, settings),
        limit: format!("≤ {}", settings.units.show(fastest.limit.governing())),
        worst: settings.units.show(fastest.leg.run.velocity),
        at: row.title(),
        fault,
    })
}

/// The code section, manual or setting that gives a row's limit.
fn limit_source(fastest: &Fastest, settings: &Settings) -> String {
    match fastest.limit.rule() {
        Some(rule) => rule.section.clone(),
        _ if fastest.system != System::Return => format!("Setting: {}", Setting::VelocityHot),
        _ if settings.velocity_return.exceeds(fastest.limit.setting) => "PDAM chapter 4, for PEX".into(),
        _ => format!("Setting: {}", Setting::VelocityReturn),
    }
}

/// Too fast is an error, unless the only cause is a minimum that the engineer did not ask for.
fn check_row(row: &SegmentRow, fastest: &Fastest, settings: &Settings, findings: &mut Findings) -> Option<Severity> {
    let (units, run) = (settings.units, fastest.leg.run);
    let limit = fastest.limit.governing();
    if !run.velocity.exceeds(limit) {
        return None;
    }
    let (subject, fix) = match fastest.system {
        System::Return => (format!("Return {} runs", row.title()), "Enlarge it"),
        _ => (format!("{} circulates", row.title()), "Give it a larger Size"),
    };
    let (speed, size) = (units.show(run.velocity), units.show_size(run.size));
    let fault = format!("{subject} at {speed} in {size}, over its limit of {}", units.show(limit));
    let (place, minimum) = (&row.name.place, units.show(settings.min_loop_flow));
    let (severity, message) = if fastest.without_minimum.exceeds(limit) {
        (Severity::Error, format!("{fault}. {fix}.").into())
    } else if settings.given.contains_key(&Setting::MinLoopFlow) {
        let cause = format!("{fault}, with a Min loop flow of {minimum}.");
        (Severity::Error, cause.with_advice(format!("{fix}, or lower that setting.")))
    } else {
        let cause = format!("{fault}, only because each loop is raised to the default Min loop flow of {minimum}.");
        (Severity::Warning, cause.with_advice(format!("{fix}, or set a lower Min loop flow.")))
    };
    findings.add(severity, FindingCode::HighVelocity, place, message);
    Some(severity)
}
