//! The pressure losses around each loop, once its flow is known.

use std::collections::{BTreeMap, BTreeSet};

use typed_index_collections::ti_vec;

use super::results::{AddedCheckValve, Leg, LoopDevice, ReturnDevice};
use super::solver::{Solver, feeder_in_loop};
use crate::design::Solution;
use crate::design::circuit::DeviceAtFlow;
use crate::hydraulics::fittings::{Fitting, FittingKind, Fittings};
use crate::hydraulics::run::{FrictionModel, PipeFlow};
use crate::model::{DegF, DeviceKind, Feet, Gpm, Order, Psi};
use crate::project::{DeviceLoss, PerReturn, PipeId, ReturnId, SegmentRow};

/// Works out every pipe's friction, every device's loss and each loop's total. `unchecked` are the returns that take a
/// check valve besides what they list.
pub(super) fn add(solver: &mut Solver, unchecked: &BTreeSet<ReturnId>) {
    let pipes = &solver.solution.project.network.pipes;
    let in_heaters = add_heater_losses(solver);
    let from_start = add_supply_losses(solver);
    let to_heater = add_return_losses(solver, unchecked);
    solver.result.devices.order_by_key(|device| device.pipe);
    for each in &mut solver.loops {
        let in_heater = pipes[each.pipe].heater.map_or(Psi(0.0), |heater| in_heaters[&heater]);
        each.friction = in_heater + from_start[&each.pipe] + to_heater[each.first_return];
    }
}

/// Returns the loss through each heater, by its pipe. A heater is taken to pass the whole flow of all its loops, which
/// overstates the loss where a mixing valve takes part of the return.
fn add_heater_losses(solver: &mut Solver) -> BTreeMap<PipeId, Psi> {
    let solution = solver.solution;
    let pipes = &solution.project.network.pipes;
    let mut flows: BTreeMap<PipeId, Gpm> = BTreeMap::new();
    for each in &solver.loops {
        if let Some(heater) = pipes[each.pipe].heater {
            *flows.entry(heater).or_default() += each.flow;
        }
    }
    let mut lost = BTreeMap::new();
    for (pipe, flow) in flows {
        let heaters = devices_on(solution, pipe, (flow, pipes[pipe].temperature), |kind| kind == DeviceKind::Heater);
        lost.insert(pipe, heaters.iter().map(|heater| heater.loss).sum());
        solver.result.devices.extend(heaters);
    }
    lost
}

/// Returns the pressure lost from the start of each loop, past its heater, to the far end of each of its hot pipes.
fn add_supply_losses(solver: &mut Solver) -> BTreeMap<PipeId, Psi> {
    let project = &solver.solution.project;
    let mut lost = BTreeMap::<PipeId, Psi>::new();
    for (pipe, mut leg) in std::mem::take(&mut solver.result.supplies) {
        leg.run = at_circulation_flow(solver, project.segment(pipe), &leg);
        let feeder = feeder_in_loop(&project.network, pipe);
        // Water passes a pipe's devices in the order of their kinds, so those ahead of a loop's start are outside it.
        let is_in_loop = |kind| feeder.is_some() || kind > DeviceKind::Heater;
        let devices = devices_on(solver.solution, pipe, (leg.flow, leg.entering), is_in_loop);
        let upstream = feeder.map_or(Psi(0.0), |feeder| lost[&feeder]);
        lost.insert(pipe, upstream + devices.iter().map(|device| device.loss).sum() + leg.run.friction);
        solver.result.devices.extend(devices);
        solver.result.supplies.insert(pipe, leg);
    }
    lost
}

/// Returns the pressure lost from the start of each return to the heater.
fn add_return_losses(solver: &mut Solver, unchecked: &BTreeSet<ReturnId>) -> PerReturn<Psi> {
    let project = &solver.solution.project;
    let returns = &project.network.returns;
    let mut lost: PerReturn<Psi> = ti_vec![Psi(0.0); returns.len()];
    for (id, return_pipe) in returns.iter_enumerated() {
        let segment = &project.rows.segments[return_pipe.row];
        let run = at_circulation_flow(solver, segment, &solver.result.returns[id]);
        solver.result.returns[id].run = run;
        lost[id] = run.friction;
        let Leg { flow, entering, .. } = solver.result.returns[id];
        for &row in &return_pipe.devices {
            let loss =
                DeviceAtFlow::new(row, &project.rows.devices[row], None, (flow, entering), &project.settings).loss;
            lost[id] += loss;
            solver.result.return_devices.push(ReturnDevice { row, return_pipe: id, flow, loss });
        }
        if unchecked.contains(&id)
            && let Some(valve) = swing_check(solver, segment, &solver.result.returns[id])
        {
            lost[id] += valve.run.friction;
            solver.result.added_check_valves.insert(id, valve);
        }
    }
    for (id, return_pipe) in returns.iter_enumerated().rev() {
        let downstream = return_pipe.next.map_or(Psi(0.0), |next| lost[next]);
        lost[id] += downstream;
    }
    lost
}

fn at_circulation_flow(solver: &Solver, row: &SegmentRow, leg: &Leg) -> PipeFlow {
    row.material
        .tube(leg.run.size)
        .map_or(leg.run, |tube| solver.pipe_flow(row, tube, leg.flow, leg.mean_temperature()))
}

/// A swing check of a return's size, from the tables of fittings.
fn swing_check(solver: &Solver, row: &SegmentRow, leg: &Leg) -> Option<AddedCheckValve> {
    let tube = row.material.tube(leg.run.size)?;
    let valve = Fitting { kind: FittingKind::Check, count: 1, ends: None };
    let citation = solver.fitting_losses.value(&valve, &row.material, tube).citation;
    let model = FrictionModel::new(&row.material, leg.mean_temperature(), solver.solution.project.settings.friction);
    let run = model.run(tube, leg.flow, Feet(0.0), &Fittings::List(vec![valve]), &solver.fitting_losses);
    Some(AddedCheckValve { run, citation })
}

/// A hot pipe's devices of the `wanted` kinds, each with its loss at the circulation flow.
fn devices_on(
    solution: &Solution,
    pipe: PipeId,
    (flow, temperature): (Gpm, DegF),
    wanted: impl Fn(DeviceKind) -> bool,
) -> Vec<LoopDevice> {
    let project = &solution.project;
    let mut devices = Vec::new();
    for device in solution.circuit.links[pipe].devices.iter().filter(|device| wanted(device.kind)) {
        let row = &project.rows.devices[device.row];
        let design_flow = solution.demands.device_flow(pipe, device.kind);
        // A fixed loss is the one at the design flow, but a backflow preventer's is that of its springs.
        let is_at_design_flow =
            matches!(row.loss, DeviceLoss::Fixed(_) | DeviceLoss::Table) && device.kind != DeviceKind::Backflow;
        let scaled_from = (is_at_design_flow && design_flow.0 > 0.0).then_some(design_flow);
        let loss = match scaled_from {
            Some(design_flow) => device.loss * (flow / design_flow).powi(2),
            None => DeviceAtFlow::new(device.row, row, device.size, (flow, temperature), &project.settings).loss,
        };
        devices.push(LoopDevice { row: device.row, pipe, design_loss: device.loss, scaled_from, flow, loss });
    }
    devices
}
