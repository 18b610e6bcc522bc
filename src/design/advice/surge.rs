//! Water hammer at the fixtures that shut quickly.

use crate::codes::fixture_type::Trait;
use crate::design::Solution;
use crate::design::outlets::Outlet;
use crate::hydraulics::friction::velocity;
use crate::hydraulics::surge::{ARRESTER_TARGET, Wave, joukowsky};
use crate::model::{Fps, Gpm, Order, Psi};

#[derive(Clone, Debug)]
pub struct Surge {
    pub outlet: Outlet,
    /// The flow that the valve stops: the fixture's own, else its pipe's.
    pub flow: Gpm,
    pub velocity: Fps,
    /// The wave and the rise in pressure, for a material with a sourced modulus.
    pub wave: Option<(Wave, Psi)>,
}

impl Surge {
    pub fn peak(&self) -> Option<Psi> {
        self.wave.map(|(_, rise)| self.outlet.at_rest + rise)
    }

    pub fn is_over_target(&self) -> Option<bool> {
        self.peak().map(|peak| peak > ARRESTER_TARGET)
    }
}

/// Highest peak first.
pub fn all(solution: &Solution) -> Vec<Surge> {
    let project = &solution.project;
    let surge = |outlet: &Outlet| {
        let fixture = outlet.fixture(project);
        let material = &project.segment(outlet.pipe).material;
        if !fixture.flush_valve && !fixture.kind.is_some_and(|kind| kind.is(Trait::QuickClosing)) {
            return None;
        }
        let tube = material.tube(solution.runs[outlet.pipe].size)?;
        let flow = fixture.running_flow.unwrap_or(solution.flow(outlet.pipe));
        let velocity = velocity(flow, tube.inside_diameter);
        Some(Surge {
            outlet: *outlet,
            flow,
            velocity,
            wave: Wave::in_pipe(material, tube).map(|wave| (wave, joukowsky(wave.speed, velocity))),
        })
    };
    let mut surges: Vec<Surge> = solution.worst_case.outlets.iter().filter_map(surge).collect();
    surges.order_by(|a, b| b.peak().partial_cmp(&a.peak()).unwrap_or(std::cmp::Ordering::Equal));
    surges
}
