//! What would fix a shortfall: a higher supply, a booster, another setting, or larger pipe.

use std::collections::BTreeMap;

use crate::design::circuit::{Circuit, DeviceAt, DeviceAtFlow, Pressures};
use crate::design::outlets::Outlet;
use crate::design::sizing::GovernedBy;
use crate::design::static_limits::{highest_over_static_limit, is_over_a_pipe_rating};
use crate::design::{Mode, Solution, paths, record};
use crate::hydraulics::run::{PipeFlow, frictions};
use crate::model::text::list;
use crate::model::{
    DeviceKind, Finding, FindingCode, Findings, Message, Method, Ordered, Psi, Severity, Wording, greatest, least,
};
use crate::project::{DeviceId, PerPipe, PipeId};

/// The errors that more supply pressure can fix.
const PRESSURE_ERRORS: [FindingCode; 5] =
    [FindingCode::LowPressure, FindingCode::LowInlet, FindingCode::MaxBoost, FindingCode::Vacuum, FindingCode::Remedy];

/// Whether a device's setting, and not its inlet pressure, decides its outlet pressure.
fn is_regulating(device: &DeviceAtFlow, inlet: Psi) -> bool {
    match device.kind {
        DeviceKind::Prv => inlet >= device.setting,
        DeviceKind::Booster => inlet - device.loss <= device.setting,
        kind => kind == DeviceKind::Tank,
    }
}

/// One finding for the supply, and one for each device whose setting leaves outlets short.
pub fn for_shortfalls(solution: &Solution, severity: Severity, findings: &mut Findings) {
    let (project, circuit) = (&solution.project, &solution.circuit);
    let regulators = nearest_regulators(solution);
    let mut short: BTreeMap<Option<DeviceId>, Vec<&Outlet>> = BTreeMap::new();
    for outlet in solution.outlets.iter().filter(|outlet| outlet.is_short()) {
        let row = regulators[outlet.pipe].map(|at| circuit.device(at).row);
        short.entry(row).or_default().push(outlet);
    }
    if short.is_empty() {
        return;
    }
    let [frictionless, at_largest_sizes] = [circuit.frictionless(), least_friction(solution)]
        .map(|friction| circuit.pressures(&project.network, &friction));
    for (row, outlets) in short {
        // The cause is the outlet that no sizes could serve, which need not be the one that is shortest at these.
        let Some(least_servable) = least(outlets.iter().copied(), |outlet| outlet.margin_in(&at_largest_sizes)) else {
            continue;
        };
        let worst = least(outlets.iter().copied(), |outlet| outlet.margin).unwrap_or(least_servable);
        let is_servable = least_servable.margin_in(&at_largest_sizes).0 >= 0.0;
        let outlet = if is_servable { worst } else { least_servable };
        let message =
            describe_cause(solution, outlet, regulators[outlet.pipe], outlet.margin_in(&frictionless), is_servable)
                .followed_by(if is_servable {
                    String::new()
                } else {
                    left_short(solution, &outlets, &at_largest_sizes)
                })
                .followed_by(pressure_remedy(solution, worst, row, findings));
        findings.add(severity, FindingCode::Remedy, None, message);
    }
}

/// Names those of the `short` outlets that larger pipe would have served, had no other been beyond help.
fn left_short(solution: &Solution, short: &[&Outlet], at_largest_sizes: &PerPipe<Pressures>) -> String {
    let servable = short.iter().filter(|outlet| outlet.margin_in(at_largest_sizes).0 >= 0.0);
    let titles = list(servable.map(|outlet| outlet.title(&solution.project)));
    if titles.is_empty() || !is_sized_for_pressure(solution) {
        return String::new();
    }
    format!("Larger pipe could serve {titles}, but none is chosen until that is put right.")
}

/// Whether the sizes came from a search for enough pressure at each outlet.
fn is_sized_for_pressure(solution: &Solution) -> bool {
    let method = solution.project.settings.method;
    method == Method::SegmentedLoss || (solution.mode != Mode::Resize && !method.is_tabular())
}

/// For each pipe, the nearest device upstream of its end that is regulating.
fn nearest_regulators(solution: &Solution) -> PerPipe<Option<DeviceAt>> {
    let network = &solution.project.network;
    let mut regulators: PerPipe<Option<DeviceAt>> = network.per_pipe(None);
    for index in network.flow_order() {
        let at = &solution.pressures[index];
        let mut nearest = at.governing_feeder(&network.pipes[index]).and_then(|feeder| regulators[feeder]);
        let inlets = solution.circuit.links[index].inlets(solution.pressures[index].inlet);
        for (position, (device, inlet)) in inlets.enumerate() {
            if is_regulating(device, inlet) && !at.cold_governs() {
                nearest = Some(DeviceAt { pipe: index, position });
            }
        }
        regulators[index] = nearest;
    }
    regulators
}

/// Each pipe's friction at the largest size that it could be given.
fn least_friction(solution: &Solution) -> PerPipe<Psi> {
    let fitting_losses = solution.project.settings.fitting_losses();
    let of_pipe = |(pipe, run): (PipeId, &PipeFlow)| {
        let row = solution.project.segment(pipe);
        let largest = if is_size_locked(solution, pipe) { None } else { row.material.stocked().last() };
        largest.map_or(run.friction, |tube| solution.friction_in(pipe, tube, &fitting_losses).min(run.friction))
    };
    solution.runs.iter_enumerated().map(of_pipe).collect()
}

/// Whether a pipe's size is fixed, existing or kept, so that the program may not change it.
fn is_size_locked(solution: &Solution, pipe: PipeId) -> bool {
    matches!(solution.governed_by[pipe], GovernedBy::Fixed | GovernedBy::Existing)
        || (solution.governed_by[pipe] == GovernedBy::Kept && solution.mode == Mode::KeepSizes)
}

/// Says why `outlet` is short. `is_servable` is whether enlarging the pipes that are not locked would be enough.
fn describe_cause(
    solution: &Solution,
    outlet: &Outlet,
    regulator: Option<DeviceAt>,
    frictionless_margin: Psi,
    is_servable: bool,
) -> Message {
    let project = &solution.project;
    let units = project.settings.units;
    let title = outlet.title(&solution.project);
    if frictionless_margin.0 <= 0.0 {
        let was_left_unsized = solution.mode == Mode::Resize
            && matches!(project.settings.method, Method::SegmentedLoss | Method::UniformFriction);
        let so = if was_left_unsized { " So no pipe was enlarged for its sake." } else { "" };
        return format!(
            "No pipe sizes can serve {title}: with no friction at all it is {} short.{so}",
            units.show(-frictionless_margin)
        )
        .into();
    }
    // Friction ahead of a device that holds its setting costs the outlet nothing.
    let ahead = regulator.and_then(|regulator| project.network.pipes[regulator.pipe].parent);
    let path = || paths::upstream(solution, outlet.pipe).take_while(|&pipe| Some(pipe) != ahead);
    let path_friction: Psi = path().map(|pipe| solution.runs[pipe].friction).sum();
    let locked: Vec<PipeId> = path().filter(|&pipe| is_size_locked(solution, pipe)).collect();
    let locked_friction: Psi = locked.iter().map(|&pipe| solution.runs[pipe].friction).sum();
    let sized_for_pressure = is_sized_for_pressure(solution);
    let is_locked_pipe_at_fault = !is_servable && (sized_for_pressure || locked_friction > frictionless_margin);
    let has_kept_pipe = locked.iter().any(|&pipe| solution.governed_by[pipe] == GovernedBy::Kept);
    match greatest(locked, |&pipe| solution.runs[pipe].friction) {
        Some(pipe) if is_locked_pipe_at_fault => {
            let left = units.show(path_friction + outlet.margin);
            let id = &project.network.pipes[pipe].id;
            let most = units.show(solution.runs[pipe].friction);
            let statement = format!(
                "{title} has {left} for friction, and its pipes lose {}: {most} of that in {id}, whose size is {}.",
                units.show(path_friction),
                solution.governed_by[pipe]
            );
            if solution.governed_by[pipe] == GovernedBy::Kept {
                statement.with_advice_on_flags(
                    "Rerun with --fewest-changes to see what to enlarge.",
                    "Choose Fewest changes to see what to enlarge.",
                )
            } else if has_kept_pipe {
                statement.with_advice_on_flags(
                    "Enlarge it, or rerun with --fewest-changes to see whether enlarging other pipe would do.",
                    "Enlarge it, or choose Fewest changes to see whether enlarging other pipe would do.",
                )
            } else {
                statement.with_advice("Enlarge it, or leave its Size blank.")
            }
        }
        _ if is_servable && sized_for_pressure => format!(
            "Larger pipe could serve {title}, but none was chosen while another point that it \
                 feeds is short at any size."
        )
        .into(),
        _ if is_servable && project.settings.method == Method::UniformFriction => {
            format!("The zone's one rate does not serve {title}.").with_advice("Segmented loss sizes for each outlet.")
        }
        _ if sized_for_pressure || project.settings.method == Method::UniformFriction => {
            format!("No stocked sizes can serve {title}: it has only {} for friction.", units.show(frictionless_margin))
                .into()
        }
        _ => format!("{} does not size for the pressure at {title}; Segmented loss does.", project.settings.method)
            .into(),
    }
}

/// Says what would make up an outlet's shortfall at the present sizes: a higher setting, tank or supply.
fn pressure_remedy(solution: &Solution, outlet: &Outlet, regulator: Option<DeviceId>, findings: &Findings) -> Message {
    let project = &solution.project;
    let units = project.settings.units;
    let short = -outlet.margin;
    if let Some(row) = regulator {
        let device = &project.rows.devices[row];
        if device.kind != DeviceKind::Tank {
            return setting_remedy(solution, outlet, row, device.setting + short).into();
        }
        let height = units.show(units.round_up(short.head()));
        return format!("At the sizes shown, {} must be {height} higher, or a booster must follow it.", device.tag)
            .into();
    }
    let upstream = paths::upstream(solution, outlet.pipe);
    let mut devices = upstream.flat_map(|pipe| solution.circuit.links[pipe].inlets(solution.pressures[pipe].inlet));
    match devices.find(|(device, _)| device.kind == DeviceKind::Booster) {
        Some((pump, inlet)) => setting_remedy(solution, outlet, pump.row, pump.residual_outlet(inlet) + short).into(),
        None => supply_remedy(solution, &solution.circuit, short, findings),
    }
}

/// The supply or the booster that would meet the needs of `circuit`, in which the worst point is `short`.
pub fn supply_remedy(solution: &Solution, circuit: &Circuit, short: Psi, findings: &Findings) -> Message {
    let project = &solution.project;
    let units = project.settings.units;
    let friction = frictions(&solution.runs);
    // Under a method that calculates, the supply that is quoted must serve the outlets too.
    let circuit = if project.settings.method.is_deemed_to_comply() { circuit } else { &solution.circuit };
    let supply = circuit.required_supply(&project.network, &friction).map(|supply| units.round_up(supply));
    let needed = circuit.required_pressures(&project.network, &friction).source;
    let boost = units.round_up(if needed.0.is_finite() { short.max(needed - circuit.supply) } else { short });
    let booster = format!(
        "a booster that adds {} ({} of head) at {}",
        units.show(boost),
        units.show(units.round_up(boost.head())),
        units.show(solution.demands.source.flow)
    );
    let Some(supply) = supply else {
        return format!("The sizes shown need {booster}, and a higher setting on a PRV or tank as well.").into();
    };
    let at_supply = circuit.at_supply(supply);
    let is_other_error =
        |finding: &&Finding| finding.severity == Severity::Error && !PRESSURE_ERRORS.contains(&finding.kind);
    let other_fault = findings.iter().find(is_other_error).map(|finding| finding.kind.name().replace('-', " "));
    let other_fault = other_fault.or_else(|| is_over_a_pipe_rating(solution, &at_supply).then(|| "pipe rating".into()));
    let how = if project.settings.method.is_deemed_to_comply() { "By calculation, the" } else { "The" };
    match static_caveat(solution, &at_supply)
        .or_else(|| static_caveat(solution, &circuit.boosted(boost)))
    {
        None if let Some(fault) = other_fault => format!(
            "{how} sizes shown need {} at the source, or {booster}. Another check stands in their way as well: {fault}.",
            units.show(supply)
        )
        .into(),
        None => format!("{how} sizes shown work with a supply of {}, or with {booster}.", units.show(supply)).into(),
        Some(caveat) => {
            format!("More supply pressure alone will not do. {how} sizes shown need {booster}, and {caveat}")
                .with_advice("Boost only the pipe that needs it, or put a PRV ahead of the rest.")
        }
    }
}

/// Says which outlet would be over the static limit in this circuit, if any would.
fn static_caveat(solution: &Solution, circuit: &Circuit) -> Option<String> {
    let (outlet, units) = (highest_over_static_limit(solution, circuit)?, solution.project.settings.units);
    let [pressure, limit] = [outlet.at_rest, solution.static_limit].map(|pressure| units.show(pressure));
    Some(format!(
        "{} would then stand at {pressure} with no flow, over the limit of {limit}.",
        outlet.title(&solution.project)
    ))
}

/// Says that a PRV or booster must be at `setting`, and what would still fail if it were.
fn setting_remedy(solution: &Solution, outlet: &Outlet, row: DeviceId, setting: Psi) -> String {
    let project = &solution.project;
    let (device, units) = (&project.rows.devices[row], project.settings.units);
    let setting = units.round_up(setting);
    let changed = solution.circuit.with_setting(row, setting);
    let reached =
        changed.pressures(&project.network, &frictions(&solution.runs))[outlet.pipe].end - outlet.elevation_loss;
    let [wanted, current] = [setting, device.setting].map(|pressure| units.show(pressure));
    let mut message = format!("At the sizes shown, {} must hold {wanted}; it is set at {current}.", device.tag);
    message += &super::pump_share::describe(solution, row);
    if outlet.required_with_margin().exceeds(reached) {
        let short = units.show(units.round_up(outlet.required_with_margin() - reached));
        message += &format!(
            " That alone will not do: {} would still be {short} short, for want of pressure at a PRV.",
            outlet.title(project)
        );
    }
    let adds = record::boosts(solution).get(&row).map(|&now| now + setting - device.setting);
    if let Some(most) = device.max_boost.filter(|&most| adds.is_some_and(|adds| adds.exceeds(most))) {
        message += &format!(" That alone will not do: it is past its Max boost of {}.", units.show(most));
    }
    message.extend(static_caveat(solution, &changed).map(|caveat| format!(" That alone will not pass: {caveat}")));
    message
}
