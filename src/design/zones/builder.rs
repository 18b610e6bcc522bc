//! Divides the network into zones, and finds each zone's controlling target and longest run.

use super::boundary::{Boundary, DeviceTarget, Downstream, LaterTargets, consider_boundaries, share_rates};
use super::zone::{PathTotals, RunLength, Target, Zone};
use crate::design::circuit::{Circuit, DeviceAt, DeviceAtFlow, Pressures};
use crate::design::device::NO_REQUIREMENT;
use crate::hydraulics::run::{PipeFlow, frictions};
use crate::model::{DeviceKind, Ordered, Psi};
use crate::project::{PerPipe, PipeId, Project};

/// The zones, each before those that it feeds.
pub fn all(
    project: &Project,
    circuit: &Circuit,
    runs: &PerPipe<PipeFlow>,
    pressures: &PerPipe<Pressures>,
) -> Vec<Zone> {
    let network = &project.network;
    let new_zone = |device, inlet, start| Zone {
        device,
        inlet,
        start,
        budget: None,
        worst_outlet: None,
        worst_other: None,
        longest: Default::default(),
        is_run_to_target: false,
        budgeted_from: None,
        shared_rate: None,
        pipes: Vec::new(),
    };
    let mut zones = vec![new_zone(None, project.settings.supply, circuit.supply)];
    let is_fixed_trunk = fixed_trunks(project, circuit);
    let fixed_friction: PerPipe<Psi> = runs
        .iter()
        .zip(&is_fixed_trunk)
        .map(|(run, &is_fixed)| if is_fixed { run.friction } else { Psi(0.0) })
        .collect();
    let least_required = circuit.required_pressures(network, &fixed_friction).pipes;
    let actual_required = circuit.required_pressures(network, &frictions(runs)).pipes;
    let longest = longest_runs_downstream(project, runs, &is_fixed_trunk);
    let mut boundaries: Vec<Boundary> = Vec::new();
    // The points whose only requirement is 0 psi.
    let mut vacuum_points: Vec<(Target, PathTotals)> = Vec::new();
    let mut paths: PerPipe<PathTotals> = network.per_pipe(PathTotals::default());
    for index in network.flow_order() {
        let (pipe, link) = (&network.pipes[index], &circuit.links[index]);
        let mut path = pipe.parent.map_or_else(PathTotals::default, |parent| paths[parent]);
        for (position, (device, inlet)) in link.inlets(pressures[index].inlet).enumerate() {
            let at = DeviceAt { pipe: index, position };
            let downstream = || {
                let before = |position| link.required_before(position, least_required[index], fixed_friction[index]);
                // The zone past a booster that adds nothing starts from what reaches it, and not from its setting.
                let is_idle = device.kind == DeviceKind::Booster && device.is_wide_open(inlet);
                let passed_on = if is_idle { before(position + 1) + device.loss } else { NO_REQUIREMENT };
                Downstream { required: before(position).max(passed_on), longest: longest[index] }
            };
            if device.kind == DeviceKind::Mixer
                && let Some((cold_feed, inlets)) = pipe.cold_feed.zip(pressures[index].mixing)
            {
                let mut other = paths[cold_feed];
                other.rise += network.rise_from_cold_feed(index);
                if pressures[index].cold_governs() {
                    std::mem::swap(&mut path, &mut other);
                }
                let with_friction = link.required_before(position, actual_required[index], runs[index].friction);
                let target = Target::MixingInlet {
                    at,
                    excess: inlets.hot.max(inlets.cold) - inlets.lower(),
                    friction_beyond: with_friction.0.is_finite().then(|| with_friction - downstream().required),
                };
                consider_mixing_inlet(&mut zones[other.zone], project, target, other, downstream());
            }
            if device.kind.regulates() {
                let for_outlets = link.required_before(position, actual_required[index], runs[index].friction);
                // A PRV that feeds nothing requires nothing.
                if for_outlets != NO_REQUIREMENT {
                    let (target, required) = inlet_requirement(at, device, inlet, for_outlets);
                    zones[path.zone].consider_margin(project, target, path, required);
                    boundaries.push(Boundary { at, device, path, downstream: downstream(), next_zone: zones.len() });
                }
                zones.push(new_zone(Some(at), inlet, device.residual_outlet(inlet)));
                path = PathTotals { zone: zones.len() - 1, ..PathTotals::default() };
            } else {
                path.devices += device.loss;
                if link.min_pressure == Psi(0.0) {
                    vacuum_points.push((Target::PastDevice(at), path));
                }
            }
        }
        path.rise += pipe.rise;
        path.measured += project.segment(index).length;
        path.developed += runs[index].equivalent_length;
        path.friction += runs[index].friction;
        if is_fixed_trunk[index] {
            path.fixed.friction += runs[index].friction;
            path.fixed.developed += runs[index].equivalent_length;
        }
        if link.need == Psi(0.0) {
            vacuum_points.push((Target::HighPoint(index), path));
        }
        zones[path.zone].pipes.push(index);
        paths[index] = path;
    }
    let LaterTargets { regulating_prvs, mut unaffected } = consider_boundaries(&mut zones, project, &boundaries);
    for (placed, pipe, requirement) in project.needs() {
        let path = PathTotals { height: project.rows.fixtures[placed.row].height, ..paths[pipe] };
        let zone = &mut zones[path.zone];
        zone.consider_target(
            project,
            Target::Outlet(placed.row, pipe),
            path,
            requirement.pressure,
            project.settings.margin,
        );
        zone.consider_margin(project, Target::Outlet(placed.row, pipe), path, requirement.pressure);
        zone.consider_run(path, RunLength::default());
    }
    let mut feeds_prv = vec![false; zones.len()];
    regulating_prvs.iter().for_each(|prv| feeds_prv[prv.path.zone] = true);
    // A device that no rate affects gives the budget only of a zone that feeds nothing else.
    unaffected.retain(|device| zones[device.path.zone].budget.is_none() && !feeds_prv[device.path.zone]);
    for DeviceTarget { target, path, required, .. } in unaffected {
        zones[path.zone].consider_target(project, target, path, required, Psi(0.0));
    }
    for (target, path) in vacuum_points {
        let zone = &mut zones[path.zone];
        if path.friction.exceeds(zone.available_for_friction(project, path, Psi(0.0))) {
            zone.consider_margin(project, target, path, Psi(0.0));
        }
        let available = zone.available_for_friction(project, path, Psi(0.0)) - path.fixed.friction;
        if zone.budget.map_or(feeds_prv[path.zone], |budget| budget.available_to_sized_pipe().exceeds(available)) {
            zone.consider_target(project, target, path, Psi(0.0), Psi(0.0));
        }
    }
    for DeviceTarget { target, path, required, .. } in regulating_prvs {
        zones[path.zone].consider_own_run(project, target, path, required);
    }
    share_rates(&mut zones, project, &boundaries);
    zones
}

/// What the device that begins the next zone requires at these sizes. A PRV that gets less than its setting stands wide
/// open, and requires only `for_outlets`.
fn inlet_requirement(at: DeviceAt, device: &DeviceAtFlow, inlet: Psi, for_outlets: Psi) -> (Target, Psi) {
    if device.is_booster_or_tank() {
        (Target::Device(at), device.required_inlet())
    } else if device.setting.exceeds(inlet) && for_outlets.0.is_finite() {
        (Target::OpenPrv(at), for_outlets)
    } else {
        (Target::Device(at), device.setting)
    }
}

/// For each pipe, whether it has a fixed size and all the water of its zone passes through it.
fn fixed_trunks(project: &Project, circuit: &Circuit) -> PerPipe<bool> {
    let network = &project.network;
    let mut has_outlet = network.per_pipe(false);
    project.needs().for_each(|(_, pipe, _)| has_outlet[pipe] = true);
    network.pipes.iter().filter_map(|pipe| pipe.cold_feed).for_each(|pipe| has_outlet[pipe] = true);
    let is_undivided =
        |pipes: &[PipeId]| pipes.iter().filter(|&&pipe| circuit.links[pipe].min_pressure == Psi(0.0)).nth(1).is_none();
    let mut is_trunk = network.per_pipe(false);
    if is_undivided(&network.roots) {
        network.roots.iter().for_each(|&root| is_trunk[root] = true);
    }
    for ((index, pipe), link) in network.pipes.iter_enumerated().zip(&circuit.links) {
        is_trunk[index] |= link.devices.iter().any(|device| device.kind.regulates());
        is_trunk[index] &= pipe.cold_feed.is_none();
        if is_trunk[index] && !has_outlet[index] && is_undivided(&pipe.children) {
            pipe.children.iter().for_each(|&child| is_trunk[child] = true);
        }
    }
    is_trunk.iter_enumerated().map(|(pipe, &is_trunk)| is_trunk && project.segment(pipe).size.is_some()).collect()
}

/// Adds a mixing valve's inlet with the higher pressure as a target of `zone`, since it too must serve the outlets beyond.
fn consider_mixing_inlet(zone: &mut Zone, project: &Project, target: Target, path: PathTotals, downstream: Downstream) {
    if downstream.required.0.is_finite() {
        zone.consider_target(project, target, path, downstream.required, Psi(0.0));
        zone.consider_run(path, downstream.longest);
    }
}

/// For each pipe, the longest run from its upstream end, without the fixed-size trunks.
fn longest_runs_downstream(
    project: &Project,
    runs: &PerPipe<PipeFlow>,
    is_fixed_trunk: &PerPipe<bool>,
) -> PerPipe<RunLength> {
    let mut longest = project.network.per_pipe(RunLength::default());
    for index in project.network.flow_order().rev() {
        if is_fixed_trunk[index] {
            longest[index].omits_fixed_pipe = true;
        } else {
            longest[index].measured += project.segment(index).length;
            longest[index].developed += runs[index].equivalent_length;
        }
        for feeder in project.network.pipes[index].feeders() {
            if longest[index].developed > longest[feeder].developed || longest[feeder].developed.0 == 0.0 {
                longest[feeder] = longest[index];
            }
        }
    }
    longest
}
