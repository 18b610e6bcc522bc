//! Each water service, with its meter and the most that it carries.

use super::Solution;
use crate::model::{Gpm, Size, Wsfu};
use crate::project::PipeId;

pub struct Service {
    pub pipe: PipeId,
    pub size: Size,
    pub meter: Option<Size>,
    pub load: Wsfu,
    pub flow: Gpm,
}

pub fn all(solution: &Solution) -> Vec<Service> {
    let pipes: Vec<PipeId> = solution.project.network.services().collect();
    let meter = |pipe: PipeId| match solution.service_meters.get(&pipe) {
        Some(&size) => size,
        None if pipes.len() == 1 => solution.meter_size(),
        None => solution.circuit.links[pipe].meters().next()?.size,
    };
    let service = |&pipe: &PipeId| Service {
        pipe,
        size: solution.runs[pipe].size,
        meter: meter(pipe),
        load: solution.demands.pipes[pipe].load,
        flow: solution.flow(pipe),
    };
    pipes.iter().map(service).collect()
}
