//! Drops the pressure requirements that no sizes can meet, so that the rest of a failing building can still be sized.
//!
//! The building is divided into parts. A part begins at the source and at each device except a heater or mixing valve,
//! whose fixtures are also on the cold side.

use rustc_hash::FxHashSet;

use crate::design::circuit::Circuit;
use crate::design::device::{DeviceAtFlow, NO_REQUIREMENT};
use crate::design::link::Link;
use crate::model::{DeviceKind, Psi};
use crate::project::{Network, PerPipe, PipeId};

/// For each pipe, the first pipe of its part; `None` in the part that the source feeds.
fn part_heads(circuit: &Circuit, network: &Network) -> PerPipe<Option<PipeId>> {
    let mut heads: PerPipe<Option<PipeId>> = PerPipe::with_capacity(circuit.links.len());
    for ((index, pipe), link) in network.pipes.iter_enumerated().zip(&circuit.links) {
        let begins_part =
            link.devices.iter().any(|device| !matches!(device.kind, DeviceKind::Heater | DeviceKind::Mixer));
        heads.push(if begins_part { Some(index) } else { pipe.parent.and_then(|parent| heads[parent]) });
    }
    heads
}

/// For each pipe, whether every part that it feeds misses some required pressure at `friction`.
pub fn feeds_only_failing_parts(circuit: &Circuit, network: &Network, friction: &PerPipe<Psi>) -> PerPipe<bool> {
    let heads = part_heads(circuit, network);
    let pressures = circuit.pressures(network, friction);
    let short = circuit.links.keys().filter(|&pipe| circuit.links[pipe].is_short(&pressures[pipe]));
    let failing: FxHashSet<Option<PipeId>> = short.map(|pipe| heads[pipe]).collect();
    let has_requirement = |link: &Link| link.need.0 > 0.0 || link.devices.iter().any(DeviceAtFlow::is_booster_or_tank);
    let mut feeds_passing: PerPipe<bool> =
        circuit.links.iter().zip(&heads).map(|(link, head)| has_requirement(link) && !failing.contains(head)).collect();
    network.join_upstream(&mut feeds_passing, |feeder, fed| *feeder |= fed);
    feeds_passing.into_iter().map(|feeds_passing| !feeds_passing).collect()
}

/// The circuit without the requirements that are unmet at `friction`. A part that is short even with no friction
/// needs more supply pressure, so all its requirements are dropped and enlarge no pipe.
pub fn relaxed(circuit: &Circuit, network: &Network, friction: &PerPipe<Psi>) -> Circuit {
    let heads = part_heads(circuit, network);
    let frictionless = circuit.pressures(network, &circuit.frictionless());
    let infeasible: FxHashSet<Option<PipeId>> = frictionless
        .keys()
        .filter(|&pipe| circuit.links[pipe].need > frictionless[pipe].end)
        .map(|pipe| heads[pipe])
        .collect();
    let mut relaxed = circuit.clone();
    for ((index, link), at) in relaxed.links.iter_mut_enumerated().zip(circuit.pressures(network, friction)) {
        let is_infeasible = infeasible.contains(&heads[index]);
        if link.need > at.end || is_infeasible {
            link.need = NO_REQUIREMENT;
        }
        if link.min_pressure > link.lowest_at_devices(&at) || is_infeasible {
            link.min_pressure = NO_REQUIREMENT;
        }
        for (device, (_, inlet)) in link.devices.iter_mut().zip(circuit.links[index].inlets(at.inlet)) {
            if device.required_inlet() > inlet {
                device.min_inlet = NO_REQUIREMENT;
            }
        }
    }
    relaxed
}
