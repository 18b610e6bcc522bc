//! Values the removed fixtures as any others. What would be an error on another row is a warning here.

use rustc_hash::FxHashMap;

use super::fixture;
use crate::model::text::name_key;
use crate::model::{FindingCode, Findings, Severity, Wording};
use crate::project::building::{Building, FixtureEntry, RemovedEntry};
use crate::project::expand::MAX_SEGMENTS;
use crate::project::ids::InstanceId;
use crate::project::network::Network;
use crate::project::removed::{Removed, RemovedFixture, RemovedMeter};
use crate::project::rows::{At, FixtureRow, Rows, qualified};

/// A removed row with the code's figures.
pub struct ValuedEntry {
    entry: FixtureEntry,
    /// `None` for a drain or an accessory.
    row: Option<FixtureRow>,
    findings: Findings,
}

pub fn value(entries: Vec<RemovedEntry>, building: &Building) -> Vec<ValuedEntry> {
    let value_one = |RemovedEntry { entry, mut findings }| {
        let row = fixture::resolve(&connected(&entry), building, &mut findings);
        if entry.has_bad_cell && !findings.has_errors() {
            let message = "The row that defines its tag has a cell that cannot be read.";
            findings.error(FindingCode::BadValue, &entry.fixture_cell, message);
        }
        ValuedEntry { entry, row, findings }
    };
    entries.into_iter().map(value_one).collect()
}

/// A row with no segment gets a nameless one, which takes its total: cold, unless it gives only a hot load.
fn connected(entry: &FixtureEntry) -> FixtureEntry {
    let mut entry = entry.clone();
    if entry.cold.is_none() && entry.hot.is_none() {
        let is_hot = entry.figures.hot.is_some_and(|hot| hot.0 > 0.0) && entry.figures.cold.is_none();
        let side = if is_hot { &mut entry.hot } else { &mut entry.cold };
        *side = Some(At { value: String::new(), place: entry.fixture_cell.clone() });
    }
    entry
}

/// Finds the copies that each row is in, and reports on the rows. None of the warnings counts as one about reading.
pub fn place(
    fixtures: Vec<ValuedEntry>,
    meters: Vec<RemovedMeter>,
    rows: &Rows,
    network: &Network,
    findings: &mut Findings,
) -> Removed {
    let mut copies_of: FxHashMap<String, Vec<Option<InstanceId>>> = FxHashMap::default();
    if !fixtures.is_empty() {
        for (id, copy) in network.copies.iter_enumerated() {
            copies_of.entry(name_key(&rows.placements[copy.placement].typical.value)).or_default().push(Some(id));
        }
    }
    let mut room = 2 * MAX_SEGMENTS;
    let mut removed = Removed { fixtures: Vec::new(), meters };
    for ValuedEntry { entry, row, findings: mut own } in fixtures {
        let mut copies = vec![None];
        if let Some(typical) = &entry.typical {
            match copies_of.get(&name_key(&typical.value)) {
                Some(found) if found.len() <= room => {
                    room -= found.len();
                    copies.clone_from(found);
                }
                Some(_) => {
                    own.error(FindingCode::TooLarge, &typical.place, "There are too many removed rows in typicals.")
                }
                None => {
                    let message = format!(
                        "No copy of \"{}\" is placed. Clear its Typical, and give the Qty for the whole building.",
                        typical.value
                    );
                    own.error(FindingCode::UnknownTypical, &typical.place, message);
                }
            }
        }
        report(&entry, &own, findings);
        if row.is_some() || own.has_errors() {
            let row = if own.has_errors() { None } else { row };
            removed.fixtures.push(RemovedFixture { title: title(&entry), place: entry.fixture_cell, row, copies });
        }
    }
    for meter in removed.meters.iter().filter(|meter| meter.size.is_none()) {
        let message = format!(
            "Removed {} has no Size, or has a cell that cannot be read, so the meter worksheet gives it no figure.",
            meter.tag
        );
        findings.warn(FindingCode::RemovedValue, &meter.place, message);
    }
    removed
}

fn label(entry: &FixtureEntry) -> &str {
    entry.tag.as_ref().map_or(entry.label(), |tag| &tag.value)
}

fn title(entry: &FixtureEntry) -> String {
    let segments: Vec<&str> = entry.cold.iter().chain(&entry.hot).map(|name| name.value.as_str()).collect();
    let on = if segments.is_empty() { String::new() } else { format!(" on {}", segments.join(" and ")) };
    qualified(entry.typical.as_ref(), &format!("{}{on}", label(entry)))
}

/// Passes on a row's errors or, if it has none, the warnings that bear on its load.
fn report(entry: &FixtureEntry, own: &Findings, findings: &mut Findings) {
    let (severity, outcome) = if own.has_errors() {
        (Severity::Error, " has no figure, and the meter worksheet's totals leave it out.")
    } else {
        (Severity::Warning, ":")
    };
    for finding in own.iter().filter(|finding| finding.severity == severity) {
        if !matches!(finding.kind, FindingCode::NotUsed | FindingCode::RiseOverLength) {
            let subject = format!("Removed {}{outcome}", label(entry));
            let message = if severity == Severity::Error {
                subject.with_advice(&finding.message)
            } else {
                subject.followed_by(finding.wording())
            };
            findings.warn(FindingCode::RemovedValue, finding.place.as_ref().unwrap_or(&entry.fixture_cell), message);
        }
    }
}
