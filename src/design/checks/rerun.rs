//! What a rerun must say about the design that was issued.

use std::collections::BTreeSet;

use crate::design::issued::issued_sizes;
use crate::design::static_limits::highest_over_static_limit;
use crate::design::{Mode, Solution, issued, record};
use crate::hydraulics::devices::METERS;
use crate::model::text::name_key;
use crate::model::{Choice, FindingCode, Findings, Psi, Size, Wording};
use crate::project::{EntryKind, PerPipe, PipeId, Record, Setting};

/// Booster duties within this are equal. It covers the rounding of a recorded supply pressure.
const SAME_DUTY: Psi = Psi(0.02);

pub fn check(solution: &Solution, findings: &mut Findings) {
    let Some(earlier) = &solution.project.earlier else { return };
    warn_of_duties(solution, findings);
    if solution.mode != Mode::Resize {
        warn_of_other_rules(solution, earlier, findings);
        for row in
            solution.project.rows.devices.iter().filter(|row| issued::lacks_issued_choice(&solution.project, row))
        {
            let message = format!("{} has no issued size or duty to keep, so it is chosen now.", row.tag);
            findings.warn(FindingCode::NewSegments, &row.place, message);
        }
    }
    if solution.mode == Mode::FewestChanges {
        warn_of_awkward_sizes(solution, earlier, findings);
    }
}

/// Warns of each booster that must now add more than it was issued to.
fn warn_of_duties(solution: &Solution, findings: &mut Findings) {
    let (project, units) = (&solution.project, solution.project.settings.units);
    for (row, needed) in record::boosts(solution) {
        let device = &project.rows.devices[row];
        if let Some(duty) = issued::boost(project, device).filter(|&duty| needed > duty + SAME_DUTY) {
            let [duty, needed] = [duty, needed].map(|pressure| units.show(pressure));
            let advice = if device.max_boost.is_none() { " Check its curve, and give its Max boost." } else { "" };
            let share = super::pump_share::describe(solution, row);
            let message = format!("{} was issued to add {duty}, and must now add {needed}.{share}", device.tag)
                .with_advice(advice);
            findings.warn(FindingCode::BoosterDuty, &device.place, message);
        }
    }
}

/// Warns when the standards or overrides differ from those that the sizes were issued under.
fn warn_of_other_rules(solution: &Solution, earlier: &Record, findings: &mut Findings) {
    let (project, settings) = (&solution.project, &solution.project.settings);
    let was = earlier.of_kind(EntryKind::Setting).filter(|entry| entry.name.starts_with("Local rule"));
    let was: BTreeSet<String> = was.map(|entry| name_key(&entry.text)).collect();
    let now = project.standards_used();
    let other_file = issued::standards(project).filter(|then| name_key(then) != name_key(&now));
    if let Some(then) = other_file {
        let message = format!("The standards are now {now}, and were {then} when the sizes were issued.");
        findings.warn(FindingCode::OtherRules, None, message);
    } else if was != project.local_rules.iter().map(|rule| name_key(rule)).collect() {
        let message = format!("The firm's own values ({now}) are not those that were issued. The revision lists them.");
        findings.warn(FindingCode::OtherRules, None, message);
    }
    for entry in earlier.of_kind(EntryKind::Override) {
        let Some(setting) = Setting::from_name(&entry.name).filter(|setting| setting.enters_calculation()) else {
            continue;
        };
        let now = settings.describe(setting);
        if now != entry.text && settings.override_of(setting).is_none() {
            let now = if now.is_empty() { "blank" } else { &now };
            let message =
                format!("The earlier run overrode {setting} to {}. This one takes the workbook's, {now}.", entry.text)
                    .with_advice_on_flags("To repeat it, use --set.", "To repeat it, change the workbook.");
            findings.warn(FindingCode::OtherRules, settings.cell(setting), message);
        }
    }
}

/// Warns of a pipe that grew by many sizes, or past the fixed size of its feeder.
fn warn_of_awkward_sizes(solution: &Solution, earlier: &Record, findings: &mut Findings) {
    let (project, units) = (&solution.project, solution.project.settings.units);
    let sizes = issued_sizes(earlier);
    let issued_size = |pipe: PipeId| {
        let row = project.segment(pipe);
        if row.size.is_none() { sizes.get(&name_key(&row.title())).copied() } else { None }
    };
    let mut problems = Vec::new();
    for &pipe in &solution.worst_case.pipes {
        let (row, size) = (project.segment(pipe), solution.runs[pipe].size);
        let feeder = project.network.pipes[pipe].parent.filter(|&feeder| solution.runs[feeder].size < size);
        let has_fixed_size = |&feeder: &PipeId| project.segment(feeder).size.is_some();
        if let Some(was) = issued_size(pipe).filter(|&was| size.steps_over(was) > Size::MAX_UPSIZE_STEPS) {
            problems.push(format!("{} goes from {} to {}", row.title(), units.size(was), units.show_size(size)));
        }
        if let Some(feeder) = feeder.filter(has_fixed_size)
            && row.size.is_none()
            && issued_size(pipe) != Some(size)
        {
            let [size, fed_by] = [size, solution.runs[feeder].size].map(|size| units.show_size(size));
            problems.push(format!(
                "{} comes out {size}, after {} at {fed_by}",
                row.title(),
                project.segment(feeder).title()
            ));
        }
    }
    if problems.is_empty() {
        return;
    }
    let fitting_losses = solution.project.settings.fitting_losses();
    let at_issued_size = |pipe: PipeId| {
        let tube = issued_size(pipe).and_then(|size| project.segment(pipe).material.tube(size));
        tube.map_or(solution.runs[pipe].friction, |tube| solution.friction_in(pipe, tube, &fitting_losses))
    };
    let friction: PerPipe<Psi> = solution.runs.keys().map(at_issued_size).collect();
    findings.warn(
        FindingCode::AwkwardSize,
        None,
        format!("{}.{}", problems.join("; "), alternatives_to_upsizing(solution, &friction)),
    );
}

/// What would let the issued sizes, which lose `friction`, have enough pressure.
fn alternatives_to_upsizing(solution: &Solution, friction: &PerPipe<Psi>) -> String {
    let (project, settings, units) = (&solution.project, &solution.project.settings, solution.project.settings.units);
    let needed = solution.circuit.required_supply(&project.network, friction);
    let Some(supply) = needed.map(|supply| units.round_up(supply)).filter(|&supply| supply > settings.supply) else {
        return " More supply pressure would not avoid it.".into();
    };
    let short = units.round_up(supply - settings.supply);
    let mut options = Vec::new();
    let mut meter_note = "";
    if let Some(at) = solution.circuit.meter() {
        let meter = solution.circuit.device(at);
        let saving =
            |size: Size| Some((size, meter.loss - METERS.loss(size, solution.flow(at.pipe), settings.lookup)?.loss));
        let larger = METERS.sizes().filter(|&size| Some(size) > meter.size && meter.table.is_some());
        match larger.take(Size::MAX_UPSIZE_STEPS).filter_map(saving).find(|&(_, saving)| saving >= short) {
            Some((size, saving)) => {
                options.push(format!("a {} meter, which would lose {} less", units.show_size(size), units.show(saving)))
            }
            None => meter_note = " A larger meter alone is not known to be enough.",
        }
    }
    options.push(format!("a booster that adds {} at {}", units.show(short), units.show(solution.demands.source.flow)));
    if highest_over_static_limit(solution, &solution.circuit.at_supply(supply)).is_none() {
        options.push(format!("a supply of {}", units.show(supply)));
    }
    format!(" The issued sizes would have enough pressure with {}.{meter_note}", options.join("; or "))
}
