//! The network as it was entered, with each pipe and each outlet in its worst case.
//!
//! Neighbors may be in different cases, so the pressures of the result do not follow one from another, and it has no
//! zones. A budget or a path is drawn from a case.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::solve::SolvedCase;
use crate::design::circuit::{Circuit, Pressures};
use crate::design::demand::Demands;
use crate::design::outlets::{Outlet, WorstCaseRows};
use crate::design::sizing::TableSteps;
use crate::design::{Mode, Solution};
use crate::model::{Findings, Ordered, System};
use crate::project::{FixtureId, PerPipe, PipeId, Project};

/// Which case each pipe and each outlet is shown in, as a position among the cases. Empty for a plain tree.
#[derive(Default)]
pub struct WorstCases {
    pub pipes: PerPipe<PipeInCase>,
    pub outlets: FxHashMap<(FixtureId, PipeId), usize>,
}

#[derive(Clone, Copy)]
pub struct PipeInCase {
    pub case: usize,
    /// Its id in that case's tree.
    pub pipe: PipeId,
    pub is_reversed: bool,
}

pub fn envelope(project: Project, cases: &[SolvedCase], mode: Mode, findings: &mut Findings) -> (Solution, WorstCases) {
    let appearances = appearances(&project, cases);
    // Every pipe runs forward in at least one case.
    let worst: PerPipe<PipeInCase> = appearances
        .iter()
        .filter_map(|all| all.iter().copied().reduce(|kept, other| worse(cases, kept, other)))
        .collect();
    let solution = |at: &PipeInCase| &cases[at.case].solution;

    let mut demands = Demands::new(&project, findings);
    demands.pipes = worst.iter().map(|at| solution(at).demands.pipes[at.pipe].clone()).collect();
    let mut circuit = Circuit::new(&project, &demands);
    circuit.links = worst.iter().map(|at| solution(at).circuit.links[at.pipe].clone()).collect();
    let pressures: PerPipe<Pressures> =
        worst.iter().zip(&appearances).map(|(at, all)| with_highest_static(cases, *at, all)).collect();
    let (outlets, case_of_outlet) = worst_outlets(&project, cases);
    let meter_of = |service: PipeId| {
        let alone = appearances[service].iter().map(solution).filter(|case| case.project.network.roots.len() == 1);
        (service, alone.filter_map(Solution::meter_size).max())
    };
    let envelope = Solution {
        runs: worst.iter().map(|at| solution(at).runs[at.pipe]).collect(),
        governed_by: worst.iter().map(|at| solution(at).governed_by[at.pipe]).collect(),
        worst_case: WorstCaseRows::new(&project, &pressures, &outlets),
        zones: Vec::new(),
        table_steps: table_steps(cases, &appearances),
        service_meters: project.network.services().map(meter_of).collect(),
        static_limit: project.settings.code.static_limit().value,
        project,
        mode,
        demands,
        circuit,
        pressures,
        outlets,
    };
    (envelope, WorstCases { pipes: worst, outlets: case_of_outlet })
}

/// For each pipe as entered, every case that it is in.
fn appearances(project: &Project, cases: &[SolvedCase]) -> PerPipe<Vec<PipeInCase>> {
    let mut all = project.network.per_pipe(Vec::new());
    for (case, SolvedCase { tree, .. }) in cases.iter().enumerate() {
        for (pipe, &entered) in tree.entered_pipe.iter_enumerated() {
            all[entered].push(PipeInCase { case, pipe, is_reversed: tree.is_reversed[pipe] });
        }
    }
    all
}

/// The case with the greater flow; at equal flows, the one with the lower pressure.
fn worse(cases: &[SolvedCase], kept: PipeInCase, other: PipeInCase) -> PipeInCase {
    let [kept_flow, other_flow] = [kept, other].map(|at| cases[at.case].solution.flow(at.pipe));
    let [kept_end, other_end] = [kept, other].map(|at| cases[at.case].solution.pressures[at.pipe].end);
    let is_worse = other_flow.exceeds(kept_flow) || (!kept_flow.exceeds(other_flow) && kept_end.exceeds(other_end));
    if is_worse { other } else { kept }
}

/// The worst case's flowing pressures, with the highest static pressure of any case at each end as entered.
fn with_highest_static(cases: &[SolvedCase], worst: PipeInCase, all: &[PipeInCase]) -> Pressures {
    let as_entered = |at: PipeInCase| {
        let own = cases[at.case].solution.pressures[at.pipe];
        if at.is_reversed {
            Pressures { static_start: own.static_end, static_end: own.static_start, ..own }
        } else {
            own
        }
    };
    let mut pressures = as_entered(worst);
    for other in all.iter().map(|&at| as_entered(at)) {
        pressures.static_start = pressures.static_start.max(other.static_start);
        pressures.static_end = pressures.static_end.max(other.static_end);
    }
    pressures
}

/// Each outlet in the case that leaves it the least margin, with the highest static pressure of any.
fn worst_outlets(project: &Project, cases: &[SolvedCase]) -> (Vec<Outlet>, FxHashMap<(FixtureId, PipeId), usize>) {
    let mut worst: BTreeMap<(usize, System), (Outlet, usize)> = BTreeMap::new();
    for (case, SolvedCase { solution, tree, .. }) in cases.iter().enumerate() {
        let connections = tree.network.fixtures.iter().zip(&tree.entered_connection);
        let connection_of_each = connections.flat_map(|(placed, &index)| placed.pipes().map(move |_| index));
        for (outlet, index) in solution.outlets.iter().zip(connection_of_each) {
            let entered = &project.network.fixtures[index];
            let Some(pipe) = (if outlet.system == System::Cold { entered.cold } else { entered.hot }) else { continue };
            let outlet = Outlet { pipe, ..*outlet };
            let (kept, kept_case) = worst.entry((index, outlet.system)).or_insert((outlet, case));
            let at_rest = kept.at_rest.max(outlet.at_rest);
            if kept.margin.exceeds(outlet.margin) {
                (*kept, *kept_case) = (outlet, case);
            }
            kept.at_rest = at_rest;
        }
    }
    let case_of = worst.values().map(|(outlet, case)| ((outlet.row, outlet.pipe), *case)).collect();
    (worst.into_values().map(|(outlet, _)| outlet).collect(), case_of)
}

/// Every case's steps under its name, and for each pipe the largest size that the table gives it.
fn table_steps(cases: &[SolvedCase], appearances: &PerPipe<Vec<PipeInCase>>) -> Option<TableSteps> {
    let each: Vec<&TableSteps> = cases.iter().map(|case| case.solution.table_steps.as_ref()).collect::<Option<_>>()?;
    let largest = |all: &Vec<PipeInCase>| all.iter().map(|at| each[at.case].sizes[at.pipe]).max();
    let mut merged = TableSteps { sizes: appearances.iter().filter_map(largest).collect(), ..TableSteps::default() };
    for (case, own) in cases.iter().zip(&each) {
        merged.step(case.name.introduce("").trim_end(), "");
        merged.steps.extend(own.steps.iter().cloned());
        merged.citations.extend(own.citations.iter().cloned());
        merged.meter = merged.meter.max(own.meter);
        for (&service, &size) in &own.least_meters {
            merged.least_meters.entry(service).and_modify(|least| *least = size.max(*least)).or_insert(size);
        }
        for column in &own.columns {
            if merged.columns.iter().all(|(title, _)| *title != column.0) {
                merged.columns.push(column.clone());
            }
        }
    }
    Some(merged)
}
