//! Writes out the return rows: once for the building, and once for each copy of a typical that has its own.

use rustc_hash::{FxHashMap, FxHashSet};
use typed_index_collections::TiVec;

use super::expand::MAX_SEGMENTS;
use super::ids::{InstanceId, PlacementId, SegmentId, UnorderedReturnId};
use super::link::{Feed, Links};
use super::parts::TypicalInstance;
use super::rows::Rows;
use super::scope::{PerScope, Scope};
use crate::model::{FindingCode, Findings};

/// A return before the returns are put in order.
pub struct UnorderedReturn {
    pub row: SegmentId,
    pub id: String,
    pub copy: Option<InstanceId>,
    /// The returns that its `From` names, and those of the copies that drain into it.
    pub feeders: Vec<UnorderedReturnId>,
    /// Whether a copy of a typical drains into it, so that its `From` may be blank.
    pub drains_copies: bool,
}

pub type UnorderedReturns = TiVec<UnorderedReturnId, UnorderedReturn>;

/// Empty when there are too many.
pub fn write_out(
    rows: &Rows,
    links: &Links,
    copies: &TiVec<InstanceId, TypicalInstance>,
    findings: &mut Findings,
) -> UnorderedReturns {
    let return_rows: PerScope<Vec<SegmentId>> =
        links.scopes.map(|scope| scope.segments.iter().copied().filter(|&row| links.is_return[row]).collect());
    let drains = find_return_segments(rows, links, &return_rows, findings);

    let mut returns = UnorderedReturns::new();
    let mut ids = FxHashMap::default();
    for copy in [None].into_iter().chain(copies.keys().map(Some)) {
        let scope = copy.map_or(Scope::Building, |copy| Scope::Typical(copies[copy].typical));
        for &row in &return_rows[scope] {
            let name = &rows.segments[row].name.value;
            let id = copy.map_or_else(|| name.clone(), |copy| format!("{} / {name}", copies[copy].label));
            let unordered = UnorderedReturn { row, id, copy, feeders: Vec::new(), drains_copies: false };
            ids.insert((copy, row), returns.push_and_get_key(unordered));
        }
        if returns.len() > MAX_SEGMENTS {
            let message =
                format!("With its typicals written out, the project passes the limit of {MAX_SEGMENTS} returns.");
            findings.error(FindingCode::TooLarge, None, message);
            return UnorderedReturns::new();
        }
    }

    for unordered in &mut returns {
        for &feed in &links.feeds[unordered.row] {
            if let Feed::Row(feeder) = feed {
                unordered.feeders.extend(ids.get(&(unordered.copy, feeder)));
            }
        }
    }

    // A copy's return that feeds no other in the copy drains into the placement's `Return segment`.
    let merged: FxHashSet<UnorderedReturnId> = returns.iter().flat_map(|other| other.feeders.iter().copied()).collect();
    for last in returns.keys().filter(|id| !merged.contains(id)) {
        if let Some(copy) = returns[last].copy
            && let Some(&row) = drains.get(&copies[copy].placement)
            && let Some(&outer) = ids.get(&(copies[copy].within, row))
        {
            returns[outer].feeders.push(last);
            returns[outer].drains_copies = true;
        }
    }
    returns
}

/// The row that each placement names as its `Return segment`.
fn find_return_segments(
    rows: &Rows,
    links: &Links,
    return_rows: &PerScope<Vec<SegmentId>>,
    findings: &mut Findings,
) -> FxHashMap<PlacementId, SegmentId> {
    let mut drains = FxHashMap::default();
    for (id, placement) in rows.placements.iter_enumerated() {
        let Some(name) = &placement.return_segment else { continue };
        if let Some(row) = links.find_return(links.scope(placement.within.as_ref()), name, findings) {
            drains.insert(id, row);
        }
        if links.typical(&placement.typical).is_some_and(|typical| return_rows.typicals[typical].is_empty()) {
            let message = format!(
                "Return segment is \"{}\", but typical {} has no return to drain into it. Give it one, or clear this \
                 cell and name a hot segment in the return's From.",
                name.value, placement.typical.value
            );
            findings.error(FindingCode::BadReturn, &name.place, message);
        }
    }
    drains
}
