//! A sized project: the flow, size and pressure of every pipe, before any check or advice.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::booster;
use super::circuit::{Circuit, DeviceAt, DeviceAtFlow, Pressures};
use super::demand::Demands;
use super::mode::Mode;
use super::outlets::{self, Outlet, WorstCaseRows};
use super::sizing::{self, GovernedBy, Sizing, TableSteps, Tree};
use super::zones::{self, Budget, Zone};
use crate::hydraulics::fittings::FittingLosses;
use crate::hydraulics::material::Tube;
use crate::hydraulics::run::{PipeFlow, frictions};
use crate::model::{Feet, Finding, Findings, Gpm, Psi, Size};
use crate::project::{PerPipe, PipeId, Project};

pub struct Solution {
    pub project: Project,
    pub mode: Mode,
    pub demands: Demands,
    pub circuit: Circuit,
    /// Each pipe's size, velocity and friction loss at its design flow.
    pub runs: PerPipe<PipeFlow>,
    /// The rule that set each pipe's size.
    pub governed_by: PerPipe<GovernedBy>,
    pub pressures: PerPipe<Pressures>,
    pub outlets: Vec<Outlet>,
    /// The pipes and outlets that the reports show.
    pub worst_case: WorstCaseRows,
    pub zones: Vec<Zone>,
    /// The steps of a method that reads a printed table.
    pub table_steps: Option<TableSteps>,
    /// The meter of each service of a network that is sized in cases; empty for a plain tree.
    pub service_meters: BTreeMap<PipeId, Option<Size>>,
    /// The code's limit on static pressure.
    pub static_limit: Psi,
}

impl Solution {
    /// Fails only when the method cannot be applied. Sizes that do not work are still a solution.
    pub fn new(mut project: Project, mode: Mode, findings: &mut Findings) -> Result<Self, Finding> {
        let demands = Demands::new(&project, findings);
        let tree = Tree { project: &project, demands: &demands };
        booster::open_settings(&[tree], mode).map_err(|refusal| refusal.finding)?.apply(&mut project);
        let sizing = sizing::size(&project, &demands, mode, findings)?;
        Ok(Self::of_sizing(project, mode, demands, sizing))
    }

    /// Works out the pressures at these sizes.
    pub fn of_sizing(project: Project, mode: Mode, demands: Demands, sizing: Sizing) -> Self {
        let Sizing { circuit, runs, governed_by, table_steps } = sizing;
        let pressures = circuit.pressures(&project.network, &frictions(&runs));
        let outlets = outlets::all(&project, &pressures);
        Self {
            static_limit: project.settings.code.static_limit().value,
            worst_case: WorstCaseRows::new(&project, &pressures, &outlets),
            zones: zones::all(&project, &circuit, &runs, &pressures),
            project,
            mode,
            demands,
            circuit,
            runs,
            governed_by,
            pressures,
            outlets,
            table_steps,
            service_meters: BTreeMap::new(),
        }
    }

    /// The outlet with the least margin. A project always has an outlet.
    pub fn controlling(&self) -> &Outlet {
        outlets::worst(&self.outlets).unwrap_or(&self.outlets[0])
    }

    /// A pipe's design flow.
    pub fn flow(&self, pipe: PipeId) -> Gpm {
        self.demands.pipes[pipe].flow
    }

    /// What a pipe would lose to friction in another size.
    pub fn friction_in(&self, pipe: PipeId, tube: &Tube, fitting_losses: &FittingLosses) -> Psi {
        let row = self.project.segment(pipe);
        self.project.friction_model(pipe).run(tube, self.flow(pipe), row.length, &row.fittings, fitting_losses).friction
    }

    /// The size of the service; the largest, if there are several.
    pub fn service(&self) -> Size {
        self.project.network.roots.iter().map(|&root| self.runs[root].size).max().unwrap_or(Size::HALF)
    }

    /// The size of the building's meter: the one listed, else the one that a code table gives. With several
    /// services, the largest of theirs.
    pub fn meter_size(&self) -> Option<Size> {
        if self.service_meters.len() > 1 {
            return self.service_meters.values().copied().max().flatten();
        }
        self.meter().and_then(|meter| meter.size).or_else(|| self.table_steps.as_ref()?.meter)
    }

    /// The meters that measure only a part of the building, one for each row.
    pub fn branch_meters(&self) -> impl Iterator<Item = &DeviceAtFlow> {
        let branches = self.worst_case.pipes.iter().filter(|&&pipe| !self.circuit.is_trunk[pipe]);
        branches.flat_map(|&pipe| self.circuit.links[pipe].meters())
    }

    /// The building's meter, if one is listed.
    pub fn meter(&self) -> Option<&DeviceAtFlow> {
        self.circuit.meter().map(|at| self.circuit.device(at))
    }

    /// Σ length × nominal size in inches, over the cold and hot pipes: what `Segmented loss` minimizes.
    pub fn pipe_used(&self) -> Feet {
        self.runs.iter_enumerated().map(|(pipe, run)| self.project.segment(pipe).length * run.size.inches()).sum()
    }

    /// Of the copies of each zone, the one with the least pressure available for friction.
    pub fn shown_zones(&self) -> Vec<(&Zone, Budget)> {
        let mut shown = Vec::<(&Zone, Budget)>::new();
        let mut positions = FxHashMap::default();
        for (zone, budget) in self.zones.iter().filter_map(|zone| Some((zone, zone.budget?))) {
            let position = *positions.entry(zone.head_row(&self.circuit)).or_insert(shown.len());
            match shown.get_mut(position) {
                None => shown.push((zone, budget)),
                Some((kept_zone, kept)) if budget.available < kept.available => (*kept_zone, *kept) = (zone, budget),
                Some(_) => {}
            }
        }
        shown
    }

    /// For each pipe, the index of its zone.
    pub fn zone_of_each_pipe(&self) -> PerPipe<usize> {
        let mut zone_of = self.project.network.per_pipe(0);
        for (index, zone) in self.zones.iter().enumerate() {
            for &pipe in &zone.pipes {
                zone_of[pipe] = index;
            }
        }
        zone_of
    }

    /// For each zone's device, the outlets in that zone.
    pub fn outlets_by_zone(&self) -> FxHashMap<Option<DeviceAt>, Vec<&Outlet>> {
        let zone_of = self.zone_of_each_pipe();
        let mut outlets = FxHashMap::<_, Vec<_>>::default();
        for outlet in &self.outlets {
            outlets.entry(self.zones[zone_of[outlet.pipe]].device).or_default().push(outlet);
        }
        outlets
    }
}
