//! What would mend a shortfall: a higher supply, a booster, another setting, or larger pipe.

use std::collections::BTreeMap;

use crate::design::circuit::Stage;
use crate::design::outlets::Outlet;
use crate::design::sizing::Rule;
use crate::design::zones::DeviceAt;
use crate::design::{Design, Mode};
use crate::hydraulics::run::frictions;
use crate::model::{DeviceKind, Findings, Method, Ordered, Psi, Severity, greatest};

/// Whether a device, and not what reaches it, decides the pressure beyond it.
fn is_holding(stage: &Stage, inlet: Psi) -> bool {
    match stage.kind {
        DeviceKind::Prv => inlet >= stage.setting,
        DeviceKind::Booster => inlet - stage.loss <= stage.setting,
        kind => kind == DeviceKind::Tank,
    }
}

/// One finding for the supply, and one for each device whose setting leaves outlets short.
pub fn for_shortfalls(design: &Design, severity: Severity, findings: &mut Findings) {
    let (project, circuit) = (&design.project, &design.circuit);
    let mut holders: Vec<Option<DeviceAt>> = Vec::with_capacity(design.runs.len());
    for (index, pipe) in project.network.pipes.iter().enumerate() {
        let own = circuit.links[index]
            .inlets(design.pressures[index].inlet)
            .enumerate()
            .filter(|(_, (stage, inlet))| is_holding(stage, *inlet))
            .last();
        holders.push(own.map(|(position, _)| (index, position)).or_else(|| holders[pipe.parent?]));
    }
    let mut worst: BTreeMap<Option<usize>, &Outlet> = BTreeMap::new();
    for outlet in design.outlets.iter().filter(|outlet| outlet.is_short()) {
        let row = holders[outlet.pipe].map(|(pipe, position)| circuit.links[pipe].stages[position].row);
        let kept = worst.entry(row).or_insert(outlet);
        *kept = if kept.margin.exceeds(outlet.margin) { outlet } else { kept };
    }
    let bare = circuit.pressures(&project.network, &circuit.frictionless());
    for (row, outlet) in worst {
        let bare_margin = outlet.margin + bare[outlet.pipe].end - outlet.residual;
        let message = format!("{} {}", cause(design, outlet, bare_margin), more_pressure(design, outlet, row));
        findings.add(severity, "remedy", None, message);
    }
}

fn cause(design: &Design, outlet: &Outlet, bare_margin: Psi) -> String {
    let project = &design.project;
    let units = project.settings.units;
    let title = outlet.title(&design.project);
    if bare_margin.0 <= 0.0 {
        let gave_up = design.mode == Mode::Afresh
            && matches!(project.settings.method, Method::SegmentedLoss | Method::UniformFriction);
        let so = if gave_up { " So no pipe was enlarged for its sake." } else { "" };
        return format!(
            "No pipe sizes can serve {title}: with no friction at all it is {} short.{so}",
            units.show(-bare_margin)
        );
    }
    let given = project
        .network
        .upstream(outlet.pipe)
        .filter(|&pipe| matches!(design.rules[pipe], Rule::Fixed | Rule::Existing | Rule::Kept));
    let given: Vec<usize> =
        given.filter(|&pipe| design.rules[pipe] != Rule::Kept || design.mode == Mode::KeepSizes).collect();
    let lost: Psi = given.iter().map(|&pipe| design.runs[pipe].friction).sum();
    let sized_for_pressure = project.settings.method == Method::SegmentedLoss || design.mode != Mode::Afresh;
    match greatest(given, |&pipe| design.runs[pipe].friction).filter(|_| sized_for_pressure || lost > bare_margin) {
        Some(pipe) => {
            let advice = if design.rules[pipe] == Rule::Kept {
                "Rerun with --fewest-changes to see what to enlarge"
            } else {
                "Enlarge it, or leave its Size blank"
            };
            let left = units.show(bare_margin);
            let id = &project.network.pipes[pipe].id;
            let most = units.show(design.runs[pipe].friction);
            format!(
                "{title} has {left} for friction, and its pipes lose {}: {most} of that in {id}, whose size is {}. {advice}.",
                units.show(bare_margin - outlet.margin),
                design.rules[pipe]
            )
        }
        None if sized_for_pressure || project.settings.method == Method::UniformFriction => {
            format!("No stocked sizes can serve {title}: it has only {} for friction.", units.show(bare_margin))
        }
        None => format!("{} does not size for the pressure at {title}; Segmented loss does.", project.settings.method),
    }
}

fn more_pressure(design: &Design, outlet: &Outlet, holder: Option<usize>) -> String {
    let project = &design.project;
    let units = project.settings.units;
    let short = -outlet.margin;
    if let Some(row) = holder {
        let device = &project.rows.devices[row];
        if device.kind != DeviceKind::Tank {
            return must_hold(design, row, device.setting + short);
        }
        let height = units.show(units.round_up(short.head()));
        return format!("At the sizes shown, {} must be {height} higher, or a booster must follow it.", device.tag);
    }
    let ahead = project.network.upstream(outlet.pipe);
    let mut devices = ahead.flat_map(|pipe| design.circuit.links[pipe].inlets(design.pressures[pipe].inlet));
    if let Some((pump, inlet)) = devices.find(|(stage, _)| stage.kind == DeviceKind::Booster) {
        return must_hold(design, pump.row, pump.flowing(inlet) + short);
    }
    let friction = frictions(&design.runs);
    let needed = design.circuit.needs(&project.network, &friction).1;
    let flow = units.show(design.demands.source.flow);
    let boost = if needed.0.is_finite() { short.max(needed - design.circuit.supply) } else { short };
    let booster = format!(
        "a booster that adds {} ({} of head) at {flow}",
        units.show(units.round_up(boost)),
        units.show(units.round_up(boost.head()))
    );
    match design.circuit.supply_needed(&project.network, &friction) {
        Some(supply) => {
            let how = if project.settings.method.is_deemed_to_comply() { "By calculation, the" } else { "The" };
            format!(
                "{how} sizes shown work with a supply of {}, or with {booster}.",
                units.show(units.round_up(supply))
            )
        }
        None if needed.0.is_finite() => format!("The sizes shown need {booster}."),
        None => format!("The sizes shown need {booster}, and a higher setting on a PRV or tank as well."),
    }
}

fn must_hold(design: &Design, row: usize, setting: Psi) -> String {
    let device = &design.project.rows.devices[row];
    let units = design.project.settings.units;
    let [wanted, given] = [units.round_up(setting), device.setting].map(|pressure| units.show(pressure));
    format!("At the sizes shown, {} must hold {wanted}; it is set at {given}.", device.tag)
}
