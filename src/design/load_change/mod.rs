//! The load, the demand and the meters before and after the work, as a utility asks for them.

mod before;
mod meters;
mod types;

use std::collections::BTreeSet;

use self::before::Before;
pub use self::meters::{MeterAtFlow, MeterChange};
pub use self::types::{ByStatus, CountedChange, FixtureChange, Loads};
use super::Solution;
use super::demand::Demand;
use super::loads::connected_loads;
use crate::model::{Finding, FindingCode, Findings};
use crate::tables::Citation;

/// The name of the net load among a run's results.
pub const NET_LOAD: &str = "Net load change";

pub struct LoadChange {
    pub fixtures: Vec<FixtureChange>,
    /// The closets, urinals and hose bibbs whose load depends on how many there are.
    pub counted: Vec<CountedChange>,
    pub totals: Loads,
    /// Of the whole building, by fixture units whichever basis the project uses.
    pub demand_before: Demand,
    pub meters: Vec<MeterChange>,
    pub citations: BTreeSet<Citation>,
}

impl LoadChange {
    /// `None` unless the project has an existing or removed fixture or meter.
    pub fn new(solution: &Solution, findings: &mut Findings) -> Option<Self> {
        let project = &solution.project;
        let has_earlier_work = project.fixtures().any(|(_, row)| row.existing)
            || project.rows.devices.iter().any(|row| row.existing_meter.is_some())
            || !project.removed.fixtures.is_empty()
            || project.removed.meters.iter().any(|meter| meter.size.is_some());
        if !has_earlier_work {
            return None;
        }
        let before = Before::new(project);
        let units = &project.settings.code.counted;
        let remaining = connected_loads(project, |_, row| row.existing).source;
        let totals = Loads {
            existing: remaining.load(units),
            before: before.demands.source.load,
            after: solution.demands.source.load,
        };
        let by_count =
            [remaining.counts(), before.demands.counts, solution.demands.counts].map(|counts| units.itemize(counts));
        let meters = meters::all(solution, &before, findings);

        let removed_rows = project.removed.fixtures.iter().filter_map(|fixture| fixture.row.as_ref());
        let mut citations: BTreeSet<Citation> = removed_rows.flat_map(|row| row.citations.iter().cloned()).collect();
        citations.extend(by_count.iter().flatten().map(|family| family.citation.clone()));
        for demand in [&before.demands.source, &solution.demands.source] {
            citations.extend(project.curves.citation(demand.flush_valve).cloned());
        }
        citations.extend(meters.iter().flat_map(MeterChange::readings).filter_map(|meter| meter.citation.clone()));
        Some(Self {
            fixtures: types::flat(project),
            counted: types::counted(&by_count),
            totals,
            demand_before: before.demands.source,
            meters,
            citations,
        })
    }

    /// Whether a finding only repeats the loss for which an existing meter cannot stay.
    pub fn has_reported(&self, finding: &Finding) -> bool {
        finding.kind == FindingCode::MeterLoss && self.meters.iter().any(|meter| meter.loss_warned_at == finding.place)
    }
}
