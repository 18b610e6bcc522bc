//! Finds the result columns of an earlier run, and tells their cells from what the user has typed among them.
//!
//! The record holds a short checksum of every value that was written in each column. So a column is recognized after
//! rows are sorted, copied or deleted, and after it is moved, copied or given another heading.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::checksum;
use super::sheet_cells::truncate_for_cell;
use crate::export::table::{Cell, Column};
use crate::input::TableLocation;
use crate::input::book::{CellValue, RESULT_MARK, Sheet, Struck};
use crate::model::Order;
use crate::model::text::tidied;
use crate::project::{Entry, EntryKind, Record};

/// How many hexadecimal digits of each checksum are recorded.
const HEX_DIGITS: usize = 6;
/// How many checksums go in one cell of the record.
const CHECKSUMS_PER_ENTRY: usize = 5000;

/// What an earlier run recorded of one result column.
#[derive(Default)]
struct RecordedColumn {
    /// The checksums, from the top down.
    in_order: Vec<u32>,
    /// How many times each was written.
    counts: FxHashMap<u32, u32>,
}

impl RecordedColumn {
    fn contains(&self, cell: &CellChecksum) -> bool {
        self.counts.contains_key(&cell.checksum)
    }
}

/// A cell of a column as it is now.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct CellChecksum {
    row: u32,
    checksum: u32,
}

fn truncate(checksum: u32) -> u32 {
    checksum >> (32 - 4 * HEX_DIGITS)
}

fn short_checksum(value: &CellValue) -> u32 {
    truncate(match value {
        CellValue::Number(number) | CellValue::Labeled(number, _) | CellValue::Percent(number) => {
            checksum::of_number(*number)
        }
        other => checksum::of_text(&other.to_string()),
    })
}

/// The entries that record one result column for the next run. `table` names the input table that it is beside.
pub fn entries<'c>(table: &str, column: &Column, cells: impl Iterator<Item = &'c Cell>) -> Vec<Entry> {
    let of_cell = |cell: &Cell| match cell {
        Cell::Blank => None,
        Cell::Text(text) => Some(checksum::of_text(&tidied(truncate_for_cell(text)))),
        Cell::Fixed(number, _) | Cell::Plain(number) => Some(checksum::of_number(*number)),
    };
    let sums: Vec<u32> = cells.filter_map(of_cell).map(truncate).collect();
    let entry = |sums: &[u32]| {
        let mut text = String::with_capacity(1 + HEX_DIGITS * sums.len());
        text.push('#');
        for sum in sums {
            text.extend((0..HEX_DIGITS).rev().filter_map(|place| char::from_digit(sum >> (4 * place) & 0xF, 16)));
        }
        Entry { kind: EntryKind::Column, name: format!("{table} {}", column.key), text, number: None }
    };
    if sums.is_empty() { vec![entry(&[])] } else { sums.chunks(CHECKSUMS_PER_ENTRY).map(entry).collect() }
}

/// `None` when the record has no such column, as the first release's has none.
fn read_recorded_column(record: Option<&Record>, table: &str, column: &Column) -> Option<RecordedColumn> {
    let name = format!("{table} {}", column.key);
    let mut entries = record?.of_kind(EntryKind::Column).filter(|entry| entry.name == name).peekable();
    entries.peek()?;
    let mut recorded = RecordedColumn::default();
    for digits in entries.flat_map(|entry| entry.text.trim_start_matches('#').as_bytes().chunks(HEX_DIGITS)) {
        let sum = u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?;
        recorded.in_order.push(sum);
        *recorded.counts.entry(sum).or_default() += 1;
    }
    Some(recorded)
}

/// One of the user's tables, as it is now.
pub struct NeighborTable<'a> {
    pub sheet: &'a Sheet,
    pub location: &'a TableLocation,
    /// Its name in the record.
    pub name: &'a str,
    /// The rows that get results.
    pub rows: BTreeSet<u32>,
    /// The column and text of each heading that begins with the result mark, without the mark.
    pub marked: Vec<(u32, &'a str)>,
}

/// What an earlier run left beside a table.
#[derive(Default)]
pub struct EarlierResults {
    /// For each result column, its column on the sheet, if it was found.
    pub columns: Vec<Option<u32>>,
    /// The (row, column) of each cell that is still as it was written.
    pub cells: BTreeSet<(u32, u32)>,
    /// The columns of results that have been given the heading of an input.
    pub now_input: Vec<u32>,
}

impl NeighborTable<'_> {
    /// Finds each of `columns` on the sheet, and the cells in them that an earlier run wrote.
    pub fn earlier(&self, columns: &[Column], record: Option<&Record>) -> EarlierResults {
        let recorded: Vec<Option<RecordedColumn>> =
            columns.iter().map(|column| read_recorded_column(record, self.name, column)).collect();
        let mut found: Vec<Option<u32>> = Vec::new();
        for (column, recorded) in columns.iter().zip(&recorded) {
            found.push(self.find_by_heading(column, recorded.as_ref(), &found));
        }
        let mut cells: BTreeSet<(u32, u32)> =
            found.iter().flatten().map(|&at| (self.location.heading_row, at)).collect();
        // Each column found can lead to its neighbor, so search from the left and then from the right.
        for index in (0..found.len()).chain((0..found.len()).rev()) {
            if found[index].is_none()
                && let Some(recorded) = &recorded[index]
            {
                found[index] = self.find_by_values(recorded, &found, false);
            }
        }
        let mut now_input = Vec::new();
        for (&position, recorded) in found.iter().zip(recorded) {
            match (position, recorded) {
                (Some(at), recorded) => cells.extend(self.unedited_rows(at, recorded).into_iter().map(|row| (row, at))),
                (None, Some(recorded)) => now_input.extend(self.find_by_values(&recorded, &found, true)),
                (None, None) => {}
            }
        }
        EarlierResults { columns: found, cells, now_input }
    }

    /// The cells of a column below the heading row, including those that are struck through.
    fn values(&self, column: u32) -> impl Iterator<Item = CellChecksum> {
        let below = self.location.heading_row + 1;
        let plain = self.sheet.rows.range(below..).filter_map(move |(&row, cells)| Some((row, cells.get(column)?)));
        let struck = self.sheet.struck.range((below, 0)..).filter_map(move |(&(row, at), struck)| match struck {
            Struck::Whole(value) if at == column => Some((row, value)),
            _ => None,
        });
        plain.chain(struck).map(|(row, value)| CellChecksum { row, checksum: short_checksum(value) })
    }

    /// Finds a result column by its heading. If the user has copied it, this prefers the one whose values match the
    /// record, and then the one that is in order among the other result columns. `found` has the columns found so far.
    fn find_by_heading(
        &self,
        column: &Column,
        recorded: Option<&RecordedColumn>,
        found: &[Option<u32>],
    ) -> Option<u32> {
        let has_title = |heading: &str| {
            heading
                .strip_prefix(column.title)
                .is_some_and(|unit| unit.is_empty() || (unit.starts_with(" (") && unit.ends_with(')')))
        };
        let named = self.marked.iter().filter(|(at, heading)| has_title(heading) && !found.contains(&Some(*at)));
        let named: Vec<u32> = named.map(|(at, _)| *at).collect();
        let previous = found.iter().flatten().next_back();
        let rank = |&at: &u32| {
            let unknown_values = match recorded {
                Some(recorded) => self.values(at).filter(|cell| !recorded.contains(cell)).count(),
                None => 0,
            };
            let is_followed = self.marked.iter().any(|(next, heading)| *next == at + 1 && !has_title(heading));
            (unknown_values, previous.is_none_or(|previous| previous + 1 != at), !is_followed)
        };
        if let [only] = named[..] { Some(only) } else { named.into_iter().min_by_key(rank) }
    }

    /// Finds a result column whose heading was changed: one next to a column in `found` that holds only recorded
    /// values. `is_input` says whether to look among the columns that were read as input, or among the others.
    fn find_by_values(&self, recorded: &RecordedColumn, found: &[Option<u32>], is_input: bool) -> Option<u32> {
        let holds_only_results = |&at: &u32| {
            let mut cells = self.values(at).filter(|cell| self.rows.contains(&cell.row)).peekable();
            cells.peek().is_some() && cells.all(|cell| recorded.contains(&cell))
        };
        let is_candidate =
            |at: &u32| !found.contains(&Some(*at)) && self.location.read_columns.contains(at) == is_input;
        let adjacent = found.iter().flatten().flat_map(|&at| [at.saturating_sub(1), at + 1]);
        adjacent.filter(is_candidate).find(holds_only_results)
    }

    /// The rows whose cell in this column is an earlier result, and not something that the user typed.
    fn unedited_rows(&self, column: u32, recorded: Option<RecordedColumn>) -> Vec<u32> {
        let (mut in_table, outside): (Vec<_>, Vec<_>) =
            self.values(column).partition(|cell| self.rows.contains(&cell.row));
        let Some(mut recorded) = recorded else { return in_table.into_iter().map(|cell| cell.row).collect() };
        in_table.order();
        if in_table.len() == recorded.in_order.len() {
            // No row was added, so a value that now occurs more often than it was written was typed over another.
            let mut counts_now: FxHashMap<u32, u32> = FxHashMap::default();
            for cell in &in_table {
                *counts_now.entry(cell.checksum).or_default() += 1;
            }
            let mut originals = recorded.in_order.iter();
            in_table.retain(|CellChecksum { checksum, .. }| {
                originals.next() == Some(checksum) || counts_now.get(checksum) <= recorded.counts.get(checksum)
            });
        }
        let mut rows = Vec::new();
        // In the table, a result may occur more often than it was written, because a copied row repeats it.
        for cell in in_table {
            if let Some(unmatched) = recorded.counts.get_mut(&cell.checksum) {
                *unmatched = unmatched.saturating_sub(1);
                rows.push(cell.row);
            }
        }
        // Outside the table, a value is a result only if it is missing from the table.
        for cell in outside {
            if let Some(unmatched) = recorded.counts.get_mut(&cell.checksum)
                && *unmatched > 0
            {
                *unmatched -= 1;
                rows.push(cell.row);
            }
        }
        rows
    }
}

/// The cells of a sheet that begin with the result mark: each one's row, column and text without the mark.
pub fn marks(sheet: &Sheet) -> impl Iterator<Item = (u32, u32, &str)> {
    let cells =
        sheet.rows.iter().flat_map(|(&row, cells)| cells.0.iter().map(move |(column, value)| (row, *column, value)));
    cells.filter_map(|(row, column, value)| Some((row, column, value.as_text()?.strip_prefix(RESULT_MARK)?)))
}
