//! Completes the solver's flows with each loop's loss, each circulator's head, and the totals for each start.

use std::collections::BTreeMap;

use super::circulators::Routes;
use super::losses;
use super::results::{Loop, Pump, Recirculation};
use super::solver::Solver;
use crate::design::Solution;
use crate::model::{BtuPerHour, DegF, Gpm, Order, Ordered, Psi};
use crate::project::{PerReturn, PipeId, ReturnId, SegmentId};

/// The solver's result, with its friction, devices and pumps.
pub(super) fn complete(mut solver: Solver) -> Recirculation {
    let solution = solver.solution;
    let project = &solution.project;
    let routes = Routes::new(project, &solver.loops);
    let unchecked = routes.needing_check_valves(project, &solver.loops, &solver.result.returns);
    losses::add(&mut solver, &unchecked);
    let return_heat = solver.heat_loss_to_heater();
    let Solver { mut result, mut loops, .. } = solver;
    result.circulators = routes.balance(&mut loops, project.settings.balancing_valve_loss);
    result.worst_returns = worst_returns(solution, &result);
    let mut loops_by_start: BTreeMap<PipeId, Vec<Loop>> = BTreeMap::new();
    for each in loops {
        loops_by_start.entry(each.start(&project.network)).or_default().push(each);
    }
    for (start, loops) in loops_by_start {
        let pump = pump(solution, &result, start, loops, &return_heat);
        result.pumps.push(pump);
    }
    result
}

/// For each return row, the first of its copies that carry the most flow.
fn worst_returns(solution: &Solution, result: &Recirculation) -> Vec<ReturnId> {
    let mut worst: BTreeMap<SegmentId, ReturnId> = BTreeMap::new();
    for (id, return_pipe) in solution.project.network.returns.iter_enumerated() {
        let so_far = worst.entry(return_pipe.row).or_insert(id);
        if result.returns[id].flow.exceeds(result.returns[*so_far].flow) {
            *so_far = id;
        }
    }
    let mut worst: Vec<ReturnId> = worst.into_values().collect();
    worst.order();
    worst
}

/// The totals of the loops that begin at `start`.
fn pump(
    solution: &Solution,
    result: &Recirculation,
    start: PipeId,
    loops: Vec<Loop>,
    return_heat: &PerReturn<BtuPerHour>,
) -> Pump {
    let network = &solution.project.network;
    let head = loops.iter().fold(Psi(0.0), |most, each| most.max(each.friction + each.valve));
    // Σ flow × temperature of the water that comes back.
    let mut inflow = 0.0;
    for each in &loops {
        let last = each.returns(network).last().unwrap_or(each.first_return);
        inflow += each.flow.0 * result.returns[last].leaving.0;
    }
    let supplies = result.supplies.iter().filter(|&(&pipe, _)| network.pipes[pipe].loop_start == Some(start));
    let heat = supplies.map(|(_, leg)| leg.heat).chain(loops.iter().map(|each| return_heat[each.first_return])).sum();
    let flow = result.supplies[&start].flow;
    let rule_of_thumb = rule_of_thumb(solution, result, start, &loops);
    let heat_flow = loops.iter().map(|each| each.heat_flow).sum();
    Pump { heater: start, heat, heat_flow, flow, head, returning: DegF(inflow / flow.0), rule_of_thumb, loops }
}

/// PDAM chapter 5: 1/2 gpm for a riser up to 1 in, 1 gpm up to 1-1/2 in and 2 gpm above, and 1 gpm for each 20 fixtures.
fn rule_of_thumb(solution: &Solution, result: &Recirculation, start: PipeId, loops: &[Loop]) -> Gpm {
    let mut flow = 0.0;
    for each in loops {
        // A loop's riser is the hot pipe that carries no other loop's flow.
        let is_riser = |pipe: &PipeId| result.supplies.get(pipe).is_some_and(|leg| !leg.flow.exceeds(each.flow));
        let riser = solution.project.network.upstream(each.pipe).take_while(is_riser).chain([each.pipe]);
        flow += match riser.map(|pipe| solution.runs[pipe].size.inches()).fold(0.0, f64::max) {
            ..=1.0 => 0.5,
            ..=1.5 => 1.0,
            _ => 2.0,
        };
    }
    Gpm(flow + (solution.demands.pipes[start].fixtures as f64 / 20.0).ceil())
}
