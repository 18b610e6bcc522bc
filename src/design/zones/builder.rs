//! Divides the network into zones, and finds each zone's controlling target and longest run.

use super::zone::{PathTotals, RunLength, Target, Zone};
use crate::design::circuit::{Circuit, DeviceAt, DeviceAtFlow, Pressures};
use crate::design::device::NO_REQUIREMENT;
use crate::hydraulics::run::{PipeFlow, frictions};
use crate::model::{DeviceKind, Ordered, Psi};
use crate::project::{PerPipe, PipeId, Project};

/// What lies downstream of a PRV, booster, tank or mixing valve.
struct Downstream {
    /// The inlet pressure that the outlets require of the device, with no friction but that of fixed-size trunks.
    required: Psi,
    /// Without those trunks.
    longest: RunLength,
}

/// What the rate of a zone must allow for at the device that begins the next.
struct DeviceTarget {
    target: Target,
    path: PathTotals,
    required: Psi,
    /// The run past the device that the rate must also serve.
    beyond: RunLength,
}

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
    // The devices that no sized pipe leads to, so that no rate changes what reaches them.
    let mut unaffected_devices: Vec<DeviceTarget> = Vec::new();
    // The points whose only requirement is 0 psi.
    let mut vacuum_points: Vec<(Target, PathTotals)> = Vec::new();
    let mut paths: PerPipe<PathTotals> = network.per_pipe(PathTotals::default());
    for index in network.flow_order() {
        let (pipe, link) = (&network.pipes[index], &circuit.links[index]);
        let mut path = pipe.parent.map_or_else(PathTotals::default, |parent| paths[parent]);
        for (position, (device, inlet)) in link.inlets(pressures[index].inlet).enumerate() {
            let at = DeviceAt { pipe: index, position };
            let downstream = || Downstream {
                required: link.required_before(position, least_required[index], fixed_friction[index]),
                longest: longest[index],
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
                let mut next = new_zone(Some(at), inlet, device.residual_outlet(inlet));
                // A PRV that feeds nothing requires nothing.
                if for_outlets != NO_REQUIREMENT {
                    let zone = &mut zones[path.zone];
                    let (target, required) = inlet_requirement(at, device, inlet, for_outlets);
                    zone.consider_margin(project, target, path, required);
                    let for_rate = device_target(zone, project, at, device, path, downstream());
                    if path.developed.exceeds(path.fixed.developed) {
                        zone.consider_target(project, for_rate.target, path, for_rate.required, Psi(0.0));
                        zone.consider_run(path, for_rate.beyond);
                        next.budgeted_from = matches!(for_rate.target, Target::OpenDevice(_)).then_some(path.zone);
                    } else {
                        zone.consider_run(path, RunLength::default());
                        unaffected_devices.push(for_rate);
                    }
                }
                zones.push(next);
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
    // Such a device gives the budget only of a zone that feeds nothing else.
    unaffected_devices.retain(|device| zones[device.path.zone].budget.is_none());
    for DeviceTarget { target, path, required, .. } in unaffected_devices {
        zones[path.zone].consider_target(project, target, path, required, Psi(0.0));
    }
    for (target, path) in vacuum_points {
        let zone = &mut zones[path.zone];
        if path.friction.exceeds(zone.available_for_friction(project, path, Psi(0.0))) {
            zone.consider_margin(project, target, path, Psi(0.0));
        }
        let available = zone.available_for_friction(project, path, Psi(0.0)) - path.fixed.friction;
        if zone.budget.is_some_and(|budget| budget.available_to_sized_pipe().exceeds(available)) {
            zone.consider_target(project, target, path, Psi(0.0), Psi(0.0));
        }
    }
    share_rates(&mut zones, circuit);
    zones
}

/// Gives a zone the rate of the one that feeds it, where that is worked out for the whole run and the device between
/// them stands wide open. A zone that has less than that rate left keeps its own.
fn share_rates(zones: &mut [Zone], circuit: &Circuit) {
    for index in 0..zones.len() {
        let zone = &zones[index];
        if zone.head_device(circuit).is_some_and(|device| device.is_wide_open(zone.inlet))
            && let Some(ahead) = zone.budgeted_from.and_then(|feeder| zones[feeder].rate())
            && ahead.0 > 0.0
            && zone.rate().is_some_and(|own| !ahead.exceeds(own))
        {
            zones[index].shared_rate = Some(ahead);
        }
    }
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

/// The device that begins the next zone, as a target of `zone`.
///
/// A zone must deliver at least the set pressure to a PRV, and the minimum inlet pressure to a booster or tank. Where it
/// cannot, the device is taken as wide open, and the budget is drawn for the outlets downstream of it.
fn device_target(
    zone: &Zone,
    project: &Project,
    at: DeviceAt,
    device: &DeviceAtFlow,
    path: PathTotals,
    downstream: Downstream,
) -> DeviceTarget {
    let required_to_regulate = if device.is_booster_or_tank() { device.required_inlet() } else { device.setting };
    let [available_regulating, available_open] = [required_to_regulate, downstream.required]
        .map(|required| zone.available_for_friction(project, path, required) - path.fixed.friction);
    let sized_length = path.developed - path.fixed.developed;
    let is_wide_open = downstream.required.0.is_finite()
        && match device.kind {
            // Whether it allows a higher friction rate when open. Cross-multiplied, since a length may be 0.
            DeviceKind::Prv => {
                available_regulating.0 * (sized_length + downstream.longest.developed).0
                    < available_open.0 * sized_length.0
            }
            _ => downstream.required.exceeds(required_to_regulate),
        };
    if is_wide_open {
        DeviceTarget { target: Target::OpenDevice(at), path, required: downstream.required, beyond: downstream.longest }
    } else {
        DeviceTarget { target: Target::Device(at), path, required: required_to_regulate, beyond: RunLength::default() }
    }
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
