//! The design flow of each pipe. It comes from the pipe's own load: flows never add at a tee.

use super::calculator::{self, Estimate};
use super::loads::{Served, served};
use crate::codes::counted::{Counts, Ladders};
use crate::model::text::list;
use crate::model::{Code, CurveChoice, DemandBasis, Findings, Gpm, Ordered, Wsfu};
use crate::project::{Project, Setting};
use crate::tables::Citation;

#[derive(Clone, Debug)]
pub struct Demand {
    pub load: Wsfu,
    /// Whether the flush valve curve applies.
    pub flush_valve: bool,
    /// The load's flow on the curve, whichever basis the project uses.
    pub by_units: Gpm,
    pub continuous: Gpm,
    /// The Water Demand Calculator's answer, when the project uses it.
    pub estimate: Option<Estimate>,
    pub flow: Gpm,
    pub fixtures: i64,
}

pub struct Demands {
    pub pipes: Vec<Demand>,
    pub source: Demand,
    /// The building's fixtures that are loaded by count.
    pub counts: Counts,
}

/// The load that `served` makes, whether it takes the flush valve curve, and its flow on the curve.
pub fn on_curve(project: &Project, ladders: &Ladders, served: &Served) -> (Wsfu, bool, Gpm) {
    let settings = &project.settings;
    let load = served.load(ladders);
    let flush_valve =
        settings.curve == CurveChoice::Valve || (settings.curve == CurveChoice::Auto && served.has_flush_valve());
    (load, flush_valve, project.curves.flow(load, flush_valve, settings.lookup))
}

impl Demands {
    pub fn new(project: &Project, findings: &mut Findings) -> Self {
        let settings = &project.settings;
        let ladders = Ladders::of(project.settings.code);
        let (pipes, source) = served(project, |_, _| true);
        let by_calculator = settings.demand == DemandBasis::Calculator;
        let mut estimates =
            by_calculator.then(|| calculator::estimates(project, &ladders, findings)).into_iter().flatten();
        let mut demand = |served: &Served| {
            let (load, flush_valve, by_units) = on_curve(project, &ladders, served);
            let estimate = estimates.next();
            let continuous = served.continuous();
            let flow = estimate.as_ref().map_or(by_units, Estimate::flow) + continuous;
            Demand { load, flush_valve, by_units, continuous, estimate, flow, fixtures: served.fixtures }
        };
        let demands =
            Self { pipes: pipes.iter().map(&mut demand).collect(), source: demand(&source), counts: source.counts() };
        demands.report(project, findings);
        if settings.curve == CurveChoice::Tank && source.has_flush_valve() {
            let message = "Demand curve is Flush tank, but the building has flush valves, whose demand is higher.";
            findings.warn("demand-curve", settings.cell(Setting::Curve), message);
        }
        demands
    }

    /// The built-in demand table, if any pipe's flow was read from it.
    pub fn curve_citation<'a>(&self, project: &'a Project) -> Option<&'a Citation> {
        self.pipes.iter().find_map(|demand| project.curves.citation(demand.flush_valve))
    }

    fn report(&self, project: &Project, findings: &mut Findings) {
        let last = project.curves.last_load(self.source.flush_valve);
        if self.source.load.exceeds(last) && self.source.estimate.is_none() {
            let [load, last] = [self.source.load, last].map(|load| project.settings.units.show(load));
            findings.warn(
                "past-table",
                None,
                format!(
                    "The load of {load} is past the demand table's last row, {last}. Its last two rows were extended."
                ),
            );
        }
        if project.settings.code == Code::Npc && self.curve_citation(project).is_some() {
            let message = "The NPC prints no demand curve. Its table of flows and loads follows the UPC's, so that curve is used with NPC loads.";
            findings.note("demand-curve", None, message);
        }
        let mut idle: Vec<usize> = project
            .network
            .pipes
            .iter()
            .zip(&self.pipes)
            .filter(|(_, demand)| demand.fixtures == 0)
            .map(|(pipe, _)| pipe.row)
            .collect();
        idle.sort_unstable();
        idle.dedup();
        if let Some(&first) = idle.first() {
            let names = list(idle.iter().map(|&row| project.rows.segments[row].title()));
            findings.warn(
                "no-load",
                &project.rows.segments[first].name.place,
                format!("No fixture is fed by {names}, so no flow is counted there."),
            );
        }
    }
}
