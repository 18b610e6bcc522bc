//! Hot water recirculation: heat loss, flows, return sizes, temperatures, and the pump and balancing valves.
//!
//! A loop runs from the nearest heater or mixing valve upstream to a hot pipe at which a return starts, and back. The
//! heat-loss flow carries the whole heat loss at the allowed temperature drop. At each tee it splits in proportion to the
//! loss downstream, and the loops in a return share its loss equally. That gives each loop its heat-loss flow, which is
//! raised to `Min loop flow`. Each pipe then carries the sum of its loops' flows.

mod checks;
mod circulators;
mod losses;
mod pumps;
mod results;
mod return_sizes;
mod solver;
mod velocities;

pub use self::results::{AddedCheckValve, Circulator, Leg, Loop, LoopDevice, Recirculation, ReturnDevice};
use self::solver::Solver;
use crate::design::Solution;
use crate::model::Findings;

impl Recirculation {
    pub fn new(solution: &Solution, findings: &mut Findings) -> Self {
        let mut solver = Solver::new(solution);
        solver.solve();
        let without_minimum = solver.result.clone();
        solver.raise_to_minimum();
        let mut found = pumps::complete(solver);
        found.is_too_hot_for_pex = checks::check_pex(solution, &found, findings);
        found.velocity_check = velocities::check(solution, &found, &without_minimum, findings);
        checks::check(solution, &found, findings);
        found
    }
}
