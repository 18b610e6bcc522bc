//! No outlet's static pressure is over the code's limit.

use std::collections::BTreeMap;

use super::check::Check;
use super::prv_advice;
use crate::codes::{Limit, RuleKey};
use crate::design::Solution;
use crate::design::circuit::Link;
use crate::design::outlets::Outlet;
use crate::model::text::list;
use crate::model::{DeviceKind, FindingCode, Findings, Ordered, Severity, Wording, greatest};
use crate::project::{DeviceId, Setting};

/// Returns one line for the zone that the source feeds, and one for each PRV, booster or tank.
pub fn check(solution: &Solution, findings: &mut Findings) -> Vec<Check> {
    let project = &solution.project;
    let units = project.settings.units;
    let Limit { value: limit, rule } = project.settings.code.static_limit();
    let over: Vec<_> = solution.worst_case.outlets.iter().filter(|outlet| outlet.is_over(limit)).collect();
    for outlet in &over {
        let fixture = outlet.fixture(project);
        let pressure = units.show(outlet.at_rest);
        let message = format!(
            "{} stands at {pressure} with no flow, over the {} of {}.",
            fixture.tag,
            units.show(limit),
            rule.section
        );
        findings.error(FindingCode::HighStatic, &fixture.place, message);
    }
    if !over.is_empty() {
        prv_advice::add(solution, limit, findings);
    }
    let exempt = solution.worst_case.fixtures.iter().filter(|outlet| outlet.is_exempt && outlet.at_rest.exceeds(limit));
    let exempt = list(exempt.map(|outlet| &outlet.fixture(project).tag));
    if let Some(exception) = project.settings.code.rule(RuleKey::SillCocksExempt)
        && !exempt.is_empty()
    {
        let message = format!(
            "Over {} with no flow, but taken to be sill cocks or outside hydrants ({}): {exempt}. One indoors needs a PRV.",
            units.show(limit),
            exception.section
        );
        findings.note(FindingCode::StaticException, None, message);
    }
    let zone_of = solution.zone_of_each_pipe();
    let mut by_device: BTreeMap<Option<DeviceId>, Vec<&Outlet>> = BTreeMap::new();
    for outlet in solution.outlets.iter().filter(|outlet| !outlet.is_exempt) {
        let zone = &solution.zones[zone_of[outlet.pipe]];
        let row = zone.head_row(&solution.circuit);
        by_device.entry(row).or_default().push(outlet);
    }
    let check = |(device, outlets): (Option<DeviceId>, Vec<&Outlet>)| {
        let worst = greatest(outlets, |outlet| outlet.at_rest)?;
        Some(Check {
            name: device.map_or("Static pressure".into(), |row| {
                format!("Static pressure beyond {}", project.rows.devices[row].tag)
            }),
            section: rule.section.clone(),
            limit: format!("≤ {}", units.show(limit)),
            worst: units.show(worst.at_rest),
            at: worst.title(project),
            fault: worst.is_over(limit).then_some(Severity::Error),
        })
    };
    by_device.into_iter().filter_map(check).collect()
}

/// Notes that no `Maximum supply pressure` is given, unless a PRV or tank stands ahead of every outlet.
pub fn note_missing_maximum(solution: &Solution, findings: &mut Findings) {
    let settings = &solution.project.settings;
    if settings.given.contains_key(&Setting::MaxSupply) {
        return;
    }
    let limits_pressure =
        |link: &Link| link.devices.iter().any(|device| matches!(device.kind, DeviceKind::Prv | DeviceKind::Tank));
    let limits_upstream =
        solution.project.network.sum_downstream(|pipe| u32::from(limits_pressure(&solution.circuit.links[pipe])));
    if solution.outlets.iter().any(|outlet| !outlet.is_exempt && limits_upstream[outlet.pipe] == 0) {
        let message = format!(
            "No Maximum supply pressure is given, so static pressure is checked at the lowest, {}.",
            settings.units.show(settings.max_supply)
        )
        .with_advice("Ask the utility for the highest, which may call for a PRV.");
        findings.note(FindingCode::NoMaximumSupply, None, message);
    }
}
