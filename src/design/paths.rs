//! The critical paths: from the source to the cold and the hot outlet with the least margin, and to any other target.

use super::Solution;
use super::circuit::{DeviceAt, DeviceAtFlow};
use super::outlets::{self, Outlet};
use super::zones::Target;
use crate::model::{DeviceKind, Feet, Psi, System};
use crate::project::PipeId;

/// What the water passes in one step.
#[derive(Clone, Copy)]
pub enum Passage<'a> {
    Device(&'a DeviceAtFlow),
    /// The pipe itself, which comes after its devices.
    Pipe,
    /// The outlet's height above the end of the last pipe.
    Height(Feet),
    /// The height from the end of a cold feed to its mixing valve.
    RiseToValve(Feet),
}

/// One step of a path, with the residual pressure before and after it.
pub struct Step<'a> {
    pub pipe: PipeId,
    pub passage: Passage<'a>,
    /// Measured length from the source.
    pub distance: Feet,
    pub before: Psi,
    pub after: Psi,
}

/// The steps from the source to one outlet.
pub struct Path<'a> {
    pub outlet: &'a Outlet,
    pub steps: Vec<Step<'a>>,
}

/// The cold path, then the hot one, for each system that has an outlet.
pub fn critical(solution: &Solution) -> Vec<Path<'_>> {
    let worst = |system| outlets::worst(solution.outlets.iter().filter(|outlet| outlet.system == system));
    [System::Cold, System::Hot].into_iter().filter_map(worst).map(|outlet| path_to(solution, outlet)).collect()
}

/// `pipe` and those that decide its pressure, back to the source: at a mixing valve, by the inlet with less pressure.
pub fn upstream(solution: &Solution, pipe: PipeId) -> impl Iterator<Item = PipeId> {
    let pipes = &solution.project.network.pipes;
    std::iter::successors(Some(pipe), |&pipe| solution.pressures[pipe].governing_feeder(&pipes[pipe]))
}

/// The steps from the source to a target.
pub fn steps_to(solution: &Solution, target: Target) -> Vec<Step<'_>> {
    let pipes = &solution.project.network.pipes;
    match target {
        Target::Outlet(row, pipe) => {
            let mut steps = steps_to_end(solution, Some(pipe));
            let height = solution.project.rows.fixtures[row].height;
            push_rise(solution, &mut steps, pipe, Passage::Height(height), height);
            steps
        }
        Target::HighPoint(pipe) => steps_to_end(solution, Some(pipe)),
        Target::MixingInlet { at, .. } if !solution.pressures[at.pipe].cold_governs() => {
            let mut steps = steps_to_end(solution, pipes[at.pipe].cold_feed);
            let rise = solution.project.network.rise_from_cold_feed(at.pipe);
            push_rise(solution, &mut steps, at.pipe, Passage::RiseToValve(rise), rise);
            steps
        }
        Target::Device(at) | Target::OpenDevice(at) | Target::OpenPrv(at) | Target::MixingInlet { at, .. } => {
            steps_to_inlet(solution, at)
        }
        Target::PastDevice(at)
            if solution.circuit.device(at).kind == DeviceKind::Mixer && pipes[at.pipe].cold_feed.is_some() =>
        {
            let mut steps = steps_to_end(solution, Some(at.pipe));
            steps.pop();
            steps
        }
        Target::PastDevice(at) => steps_to_inlet(solution, DeviceAt { position: at.position + 1, ..at }),
    }
}

/// The index of the step through the device that begins the last zone on the way; 0 in the supply's zone.
pub fn zone_start(steps: &[Step]) -> usize {
    steps
        .iter()
        .rposition(|step| matches!(step.passage, Passage::Device(device) if device.kind.regulates()))
        .unwrap_or(0)
}

fn path_to<'a>(solution: &'a Solution, outlet: &'a Outlet) -> Path<'a> {
    Path { outlet, steps: steps_to(solution, Target::Outlet(outlet.row, outlet.pipe)) }
}

/// Adds a step that only gains height, unless it gains none.
fn push_rise<'a>(solution: &Solution, steps: &mut Vec<Step<'a>>, pipe: PipeId, passage: Passage<'a>, rise: Feet) {
    if let Some(&Step { distance, after: before, .. }) = steps.last()
        && rise.0 != 0.0
    {
        steps.push(Step {
            pipe,
            passage,
            distance,
            before,
            after: before - solution.project.settings.static_head * rise,
        });
    }
}

fn steps_to_inlet(solution: &Solution, DeviceAt { pipe, position }: DeviceAt) -> Vec<Step<'_>> {
    let mut steps = steps_to_end(solution, solution.project.network.pipes[pipe].parent);
    let distance = steps.last().map_or(Feet(0.0), |step| step.distance);
    for (device, before) in solution.circuit.links[pipe].inlets(solution.pressures[pipe].inlet).take(position) {
        steps.push(Step {
            pipe,
            passage: Passage::Device(device),
            distance,
            before,
            after: device.residual_outlet(before),
        });
    }
    steps
}

/// The steps to the far end of a pipe; none for the source itself.
fn steps_to_end(solution: &Solution, last: Option<PipeId>) -> Vec<Step<'_>> {
    let (mut steps, mut distance) = (Vec::new(), Feet(0.0));
    let pipes: Vec<PipeId> = last.into_iter().flat_map(|last| upstream(solution, last)).collect();
    for pipe in pipes.into_iter().rev() {
        let (at, link) = (solution.pressures[pipe], &solution.circuit.links[pipe]);
        let off_path = if at.cold_governs() { link.last_position() } else { 0 };
        let rise = solution.project.network.rise_from_cold_feed(pipe);
        if let Some(inlets) = at.mixing
            && at.cold_governs()
            && rise.0 != 0.0
        {
            let (before, after) = (inlets.cold + link.cold_elevation_loss, inlets.cold);
            steps.push(Step { pipe, passage: Passage::RiseToValve(rise), distance, before, after });
        }
        let devices = link.governing_inlets(&at).skip(off_path);
        steps.extend(devices.map(|(device, before)| Step {
            pipe,
            passage: Passage::Device(device),
            distance,
            before,
            after: device.residual_outlet(before),
        }));
        distance += solution.project.segment(pipe).length;
        steps.push(Step { pipe, passage: Passage::Pipe, distance, before: at.start, after: at.end });
    }
    steps
}
