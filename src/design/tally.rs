//! The building's fixtures, counted by type.

use std::collections::BTreeMap;

use typed_index_collections::{TiVec, ti_vec};

use super::Solution;
use crate::codes::counted::CountedLoad;
use crate::codes::load::Load;
use crate::model::Order;
use crate::model::text::natural_order;
use crate::project::{FixtureId, FixtureRow};

/// Fixtures that are alike in every figure, and were typed alike.
pub struct Kind<'a> {
    /// One of them.
    pub row: &'a FixtureRow,
    pub tags: Vec<&'a str>,
    pub count: u64,
}

/// The building's fixture schedule, with its totals.
pub struct Tally<'a> {
    pub kinds: Vec<Kind<'a>>,
    /// The loads that depend on how many fixtures there are, such as accumulated flush valves.
    pub counted: Vec<CountedLoad>,
    pub count: u64,
    pub load: Load,
}

pub fn of(solution: &Solution) -> Tally<'_> {
    let project = &solution.project;
    let mut placed: TiVec<FixtureId, u64> = ti_vec![0; project.rows.fixtures.len()];
    for (at, row) in project.fixtures() {
        placed[at.row] += u64::from(row.quantity);
    }
    let mut groups: BTreeMap<_, Kind> = BTreeMap::new();
    for (row, count) in project.rows.fixtures.iter().zip(placed).filter(|(_, count)| *count > 0) {
        let figures = [
            row.load.cold.0,
            row.load.hot.0,
            row.load.total.0,
            row.need.pressure.0,
            row.continuous.0,
            row.hose_flow.unwrap_or_default().0,
        ]
        .map(f64::to_bits);
        let key = (&row.name, row.usage, row.existing, figures, &row.load_source, &row.product, &row.typed_name);
        let kind = groups.entry(key).or_insert(Kind { row, tags: Vec::new(), count: 0 });
        if row.tag != row.name {
            kind.tags.push(&row.tag);
        }
        kind.count += count;
    }
    let mut kinds: Vec<Kind> = groups.into_values().collect();
    for kind in &mut kinds {
        kind.tags.order();
        kind.tags.dedup();
        kind.tags.order_by(|a, b| natural_order(a, b));
    }
    let counted = project.settings.code.counted.itemize(solution.demands.counts);
    let flat = kinds.iter().map(|kind| kind.row.load.times(kind.count as f64));
    let by_count = counted.iter().map(|family| Load { cold: family.load, total: family.load, ..Load::default() });
    let load = flat.chain(by_count).fold(Load::default(), |sum, load| sum + load);
    Tally { count: kinds.iter().map(|kind| kind.count).sum(), kinds, counted, load }
}
