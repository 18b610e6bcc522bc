//! Fixed-point iteration on the circulation: flows from heat losses, sizes from flows, and losses from temperatures.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use typed_index_collections::ti_vec;

use super::results::{Leg, Loop, Recirculation};
use super::return_sizes::{self, AllowedSizes};
use crate::design::Solution;
use crate::design::advice::installed::insulation;
use crate::design::sizing::GovernedBy;
use crate::hydraulics::fittings::FittingLosses;
use crate::hydraulics::friction::velocity;
use crate::hydraulics::heat::{ThermalResistances, cooling, flow_to_carry};
use crate::hydraulics::material::Tube;
use crate::hydraulics::run::{FrictionModel, PipeFlow};
use crate::model::{BtuPerHour, DegF, DeltaF, Gpm, Ordered, Psi, System};
use crate::project::{Network, PerReturn, PipeId, SegmentRow, Setting};

const MAX_ITERATIONS: usize = 200;
/// The iteration stops when the total heat loss changes by less than this share of itself.
const TOLERANCE: f64 = 1e-11;
/// Added to each loop's heat loss, so that a loop with none does not divide by zero.
const TRACE_OF_HEAT: BtuPerHour = BtuPerHour(1e-9);

pub(super) struct Solver<'a> {
    pub solution: &'a Solution,
    /// The supplies and returns so far.
    pub result: Recirculation,
    /// The loops with their flows so far, and no pressures yet.
    pub loops: Vec<Loop>,
    /// The least flow in a loop: none until [`Self::raise_to_minimum`].
    minimum: Gpm,
    allowed: PerReturn<AllowedSizes<'a>>,
    pub fitting_losses: FittingLosses,
}

/// The pipe that feeds this one within its loop; `None` for the loop's first.
pub(super) fn feeder_in_loop(network: &Network, pipe: PipeId) -> Option<PipeId> {
    let own = &network.pipes[pipe];
    if own.loop_start == Some(pipe) { None } else { own.parent }
}

impl<'a> Solver<'a> {
    /// Starts with every circulated pipe at its heater's temperature, and every return at its smallest size.
    pub fn new(solution: &'a Solution) -> Self {
        let project = &solution.project;
        let mut solver = Self {
            solution,
            result: Recirculation::default(),
            loops: Vec::new(),
            minimum: Gpm(0.0),
            allowed: return_sizes::allowed(solution),
            fitting_losses: project.settings.fitting_losses(),
        };
        for (id, return_pipe) in project.network.returns.iter_enumerated() {
            let (row, allowed) = (&project.rows.segments[return_pipe.row], &solver.allowed[id]);
            let leg = solver.leg_with_no_flow(row, allowed.tubes[0], return_pipe.temperature, allowed.rule);
            solver.result.returns.push(leg);
            for &pipe in &return_pipe.starts {
                let (flow, loss) = (Gpm(0.0), Psi(0.0));
                solver.loops.push(Loop { pipe, first_return: id, heat_flow: flow, flow, friction: loss, valve: loss });
                solver.add_supplies(pipe);
            }
        }
        solver
    }

    /// Repeats until the flows, sizes and temperatures agree.
    pub fn solve(&mut self) {
        for _ in 0..MAX_ITERATIONS {
            let before = self.total_heat_loss();
            self.update_loop_flows();
            self.add_up_flows();
            let has_grown = self.enlarge_fast_returns();
            self.update_temperatures();
            if !has_grown && (self.total_heat_loss() - before).0.abs() <= TOLERANCE * before.0 {
                return;
            }
        }
    }

    /// Solves again with `Min loop flow`. Its default never enlarges a return that an earlier run issued.
    pub fn raise_to_minimum(&mut self) {
        let settings = &self.solution.project.settings;
        self.minimum = settings.min_loop_flow;
        if self.loops.iter().all(|each| each.flow >= self.minimum) {
            return;
        }
        if !settings.given.contains_key(&Setting::MinLoopFlow) {
            for (allowed, leg) in self.allowed.iter_mut().zip(&self.result.returns) {
                if leg.rule == GovernedBy::Kept {
                    allowed.tubes.truncate(1);
                }
            }
        }
        self.solve();
    }

    /// Adds the hot pipes from the end of a loop back to its start, or to a pipe that another loop has added.
    fn add_supplies(&mut self, end: PipeId) {
        let solution = self.solution;
        let network = &solution.project.network;
        for pipe in network.upstream(end).take_while(|&pipe| Some(pipe) >= network.pipes[end].loop_start) {
            if self.result.supplies.contains_key(&pipe) {
                return;
            }
            let row = solution.project.segment(pipe);
            let Some(tube) = row.material.tube(solution.runs[pipe].size) else { return };
            let leg = self.leg_with_no_flow(row, tube, network.pipes[pipe].temperature, solution.governed_by[pipe]);
            self.result.supplies.insert(pipe, leg);
        }
    }

    fn leg_with_no_flow(&self, row: &SegmentRow, tube: &Tube, temperature: DegF, rule: GovernedBy) -> Leg {
        let mut leg = Leg {
            run: self.pipe_flow(row, tube, Gpm(0.0), temperature),
            rule,
            insulation: insulation(row, tube.size, temperature),
            heat: BtuPerHour(0.0),
            flow: Gpm(0.0),
            entering: temperature,
            leaving: temperature,
        };
        leg.heat = self.heat_loss(row, &leg);
        leg
    }

    pub fn pipe_flow(&self, row: &SegmentRow, tube: &Tube, flow: Gpm, temperature: DegF) -> PipeFlow {
        let friction_model = FrictionModel::new(&row.material, temperature, self.solution.project.settings.friction);
        friction_model.run(tube, flow, row.length, &row.fittings, &self.fitting_losses)
    }

    fn heat_loss(&self, row: &SegmentRow, leg: &Leg) -> BtuPerHour {
        let Some(tube) = row.material.tube(leg.run.size) else { return BtuPerHour(0.0) };
        let above_ambient = leg.mean_temperature().above(self.solution.project.settings.ambient).max(DeltaF(0.0));
        ThermalResistances::of(&row.material, tube, leg.insulation).loss_per_foot(above_ambient) * row.length.0
    }

    fn total_heat_loss(&self) -> BtuPerHour {
        self.result.supplies.values().chain(&self.result.returns).map(|leg| leg.heat).sum()
    }

    /// For each return, one loop's share of the heat loss from its start to the heater.
    pub fn heat_loss_to_heater(&self) -> PerReturn<BtuPerHour> {
        let returns = &self.solution.project.network.returns;
        let mut loop_counts: PerReturn<f64> = returns.iter().map(|each| each.starts.len() as f64).collect();
        for (id, return_pipe) in returns.iter_enumerated() {
            if let Some(next) = return_pipe.next {
                loop_counts[next] += loop_counts[id];
            }
        }
        let mut shares: PerReturn<BtuPerHour> = ti_vec![BtuPerHour(0.0); returns.len()];
        for (id, return_pipe) in returns.iter_enumerated().rev() {
            let downstream = return_pipe.next.map_or(BtuPerHour(0.0), |next| shares[next]);
            shares[id] = self.result.returns[id].heat / loop_counts[id] + downstream;
        }
        shares
    }

    /// Splits each heat-loss flow at every tee, in proportion to the heat loss downstream of each branch, and raises
    /// each loop's share to the minimum.
    fn update_loop_flows(&mut self) {
        let network = &self.solution.project.network;
        let drop = self.solution.project.settings.drop;
        let to_heater = self.heat_loss_to_heater();
        let return_loss = |each: &Loop| to_heater[each.first_return] + TRACE_OF_HEAT;
        // Upstream: for each circulated pipe, the heat loss beyond its far end.
        let mut beyond: BTreeMap<PipeId, BtuPerHour> = BTreeMap::new();
        for each in &self.loops {
            *beyond.entry(each.pipe).or_default() += return_loss(each);
        }
        for (&pipe, leg) in self.result.supplies.iter().rev() {
            let carried = leg.heat + beyond[&pipe];
            if let Some(feeder) = feeder_in_loop(network, pipe) {
                *beyond.entry(feeder).or_default() += carried;
            }
        }
        // Downstream: each pipe takes its share of its feeder's flow.
        let mut flows: BTreeMap<PipeId, Gpm> = BTreeMap::new();
        for (&pipe, leg) in &self.result.supplies {
            let carried = leg.heat + beyond[&pipe];
            let flow = match feeder_in_loop(network, pipe) {
                Some(feeder) => flows[&feeder] * (carried / beyond[&feeder]),
                None => flow_to_carry(carried, drop),
            };
            flows.insert(pipe, flow);
        }
        for each in &mut self.loops {
            each.heat_flow = flows[&each.pipe] * (return_loss(each) / beyond[&each.pipe]);
            each.flow = each.heat_flow.max(self.minimum);
        }
    }

    /// Gives each hot pipe and return the sum of the flows of the loops that pass it.
    fn add_up_flows(&mut self) {
        let network = &self.solution.project.network;
        for leg in &mut self.result.returns {
            leg.flow = Gpm(0.0);
        }
        let mut flows: BTreeMap<PipeId, Gpm> = BTreeMap::new();
        for each in &self.loops {
            *flows.entry(each.pipe).or_default() += each.flow;
            self.result.returns[each.first_return].flow += each.flow;
        }
        for (&pipe, leg) in self.result.supplies.iter_mut().rev() {
            leg.flow = flows[&pipe];
            if let Some(feeder) = feeder_in_loop(network, pipe) {
                *flows.entry(feeder).or_default() += leg.flow;
            }
        }
        for (id, return_pipe) in network.returns.iter_enumerated() {
            if let Some(next) = return_pipe.next {
                let merging = self.result.returns[id].flow;
                self.result.returns[next].flow += merging;
            }
        }
    }

    /// Takes each return that is over its velocity limit up one size, with all its copies. Returns whether any grew.
    fn enlarge_fast_returns(&mut self) -> bool {
        let project = &self.solution.project;
        let mut growing_rows = FxHashSet::default();
        for (id, return_pipe) in project.network.returns.iter_enumerated() {
            let family = project.rows.segments[return_pipe.row].material.family;
            let tubes = &self.allowed[id].tubes;
            let speed = velocity(self.result.returns[id].flow, tubes[0].inside_diameter);
            if tubes.len() > 1 && speed.exceeds(project.settings.velocity_limit(System::Return, family)) {
                growing_rows.insert(return_pipe.row);
            }
        }
        for (id, return_pipe) in project.network.returns.iter_enumerated() {
            if growing_rows.contains(&return_pipe.row) {
                self.allowed[id].tubes.remove(0);
                let (row, tube) = (&project.rows.segments[return_pipe.row], self.allowed[id].tubes[0]);
                let larger = self.leg_with_no_flow(row, tube, return_pipe.temperature, GovernedBy::Velocity);
                self.result.returns[id] = Leg { flow: self.result.returns[id].flow, ..larger };
            }
        }
        !growing_rows.is_empty()
    }

    /// Follows the water around each loop at the present heat losses, and updates those losses.
    fn update_temperatures(&mut self) {
        let project = &self.solution.project;
        let network = &project.network;
        let supplies: Vec<PipeId> = self.result.supplies.keys().copied().collect();
        for pipe in supplies {
            let entering = match feeder_in_loop(network, pipe) {
                Some(feeder) => self.result.supplies[&feeder].leaving,
                None => network.pipes[pipe].temperature,
            };
            let leg = self.cooled(project.segment(pipe), &self.result.supplies[&pipe], entering);
            self.result.supplies.insert(pipe, leg);
        }
        // For each return, Σ flow × temperature of the water that enters it.
        let mut inflow: PerReturn<f64> = ti_vec![0.0; network.returns.len()];
        for each in &self.loops {
            inflow[each.first_return] += each.flow.0 * self.result.supplies[&each.pipe].leaving.0;
        }
        for (id, return_pipe) in network.returns.iter_enumerated() {
            let leg = &self.result.returns[id];
            let leg = self.cooled(&project.rows.segments[return_pipe.row], leg, DegF(inflow[id] / leg.flow.0));
            if let Some(next) = return_pipe.next {
                inflow[next] += leg.flow.0 * leg.leaving.0;
            }
            self.result.returns[id] = leg;
        }
    }

    /// The same leg, with water entering at this temperature.
    fn cooled(&self, row: &SegmentRow, leg: &Leg, entering: DegF) -> Leg {
        let mut leg = Leg { entering, leaving: DegF(entering.0 - cooling(leg.heat, leg.flow).0), ..leg.clone() };
        leg.heat = self.heat_loss(row, &leg);
        leg
    }
}
