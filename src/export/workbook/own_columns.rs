//! Finds the result columns of an earlier run, and tells their cells from what the engineer has typed among them.
//!
//! The record holds a short checksum of every value that was written in each column. So a column is known again after
//! rows are sorted, copied or deleted, and after it is moved, copied or given another heading.

use std::collections::{BTreeSet, HashMap};

use super::checksum;
use crate::export::view::{Cell, Column};
use crate::input::Spot;
use crate::input::book::{RESULT_MARK, Sheet, Struck, Value};
use crate::model::text::tidy;
use crate::project::{Entry, EntryKind, Record};

const DIGITS: usize = 6;
/// How many checksums go in one cell of the record.
const IN_AN_ENTRY: usize = 5000;

#[derive(Default)]
struct Written {
    /// The checksums, from the top down.
    in_order: Vec<u32>,
    /// How many times each was written.
    counts: HashMap<u32, u32>,
}

fn short(checksum: u32) -> u32 {
    checksum >> (32 - 4 * DIGITS)
}

fn of_value(value: &Value) -> u32 {
    short(match value {
        Value::Number(number) | Value::Labelled(number, _) | Value::Percent(number) => checksum::of_number(*number),
        other => checksum::of_text(&other.to_string()),
    })
}

/// The record of one column. `table` names the table that it stands beside.
pub fn entries<'c>(table: &str, column: &Column, cells: impl Iterator<Item = &'c Cell>) -> Vec<Entry> {
    let of_cell = |cell: &Cell| match cell {
        Cell::Blank => None,
        Cell::Text(text) => Some(checksum::of_text(&tidy(super::pen::clipped(text)))),
        Cell::Fixed(number, _) | Cell::Plain(number) => Some(checksum::of_number(*number)),
    };
    let sums: Vec<String> = cells.filter_map(of_cell).map(|sum| format!("{:0DIGITS$x}", short(sum))).collect();
    let entry = |sums: &[String]| Entry {
        kind: EntryKind::Column,
        name: format!("{table} {}", column.key),
        text: format!("#{}", sums.concat()),
        number: None,
    };
    if sums.is_empty() { vec![entry(&[])] } else { sums.chunks(IN_AN_ENTRY).map(entry).collect() }
}

/// `None` when the record has no such column, as the first release's has none.
fn written(record: Option<&Record>, table: &str, column: &Column) -> Option<Written> {
    let name = format!("{table} {}", column.key);
    let mut entries = record?.of_kind(EntryKind::Column).filter(|entry| entry.name == name).peekable();
    entries.peek()?;
    let mut written = Written::default();
    for digits in entries.flat_map(|entry| entry.text.trim_start_matches('#').as_bytes().chunks(DIGITS)) {
        let sum = u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?;
        written.in_order.push(sum);
        *written.counts.entry(sum).or_default() += 1;
    }
    Some(written)
}

/// One of the engineer's tables, as it is now.
pub struct Neighbor<'a> {
    pub sheet: &'a Sheet,
    pub spot: &'a Spot,
    /// Its name in the record.
    pub name: &'a str,
    /// The rows that get results.
    pub rows: BTreeSet<u32>,
    /// The headings that bear the mark of a result, without it.
    pub marked: Vec<(u32, &'a str)>,
}

/// What an earlier run left beside a table.
#[derive(Default)]
pub struct Earlier {
    /// For each result column, where it stands.
    pub columns: Vec<Option<u32>>,
    /// The (row, column) of each cell that is still as it was written.
    pub cells: BTreeSet<(u32, u32)>,
    /// The columns of results that have been given the heading of an input.
    pub now_input: Vec<u32>,
}

impl Neighbor<'_> {
    pub fn earlier(&self, columns: &[Column], record: Option<&Record>) -> Earlier {
        let written: Vec<Option<Written>> = columns.iter().map(|column| written(record, self.name, column)).collect();
        let mut found: Vec<Option<u32>> = Vec::new();
        for (column, written) in columns.iter().zip(&written) {
            found.push(self.by_heading(column, written.as_ref(), &found));
        }
        let mut cells: BTreeSet<(u32, u32)> = found.iter().flatten().map(|&at| (self.spot.heading_row, at)).collect();
        for index in (0..found.len()).chain((0..found.len()).rev()) {
            found[index] = found[index].or_else(|| self.by_values(written[index].as_ref()?, &found, false));
        }
        let lost = found.iter().zip(&written).filter(|(at, _)| at.is_none());
        let now_input = lost.filter_map(|(_, written)| self.by_values(written.as_ref()?, &found, true)).collect();
        for (at, written) in found.iter().zip(written).filter_map(|(at, written)| Some(((*at)?, written))) {
            cells.extend(self.untouched(at, written).into_iter().map(|row| (row, at)));
        }
        Earlier { columns: found, cells, now_input }
    }

    /// The row and checksum of each value under a heading.
    fn values(&self, column: u32) -> impl Iterator<Item = (u32, u32)> {
        let below = self.spot.heading_row + 1;
        let plain = self.sheet.rows.range(below..).filter_map(move |(&row, cells)| Some((row, cells.get(column)?)));
        let struck = self.sheet.struck.range((below, 0)..).filter_map(move |(at, struck)| match struck {
            Struck::Whole(value) if at.1 == column => Some((at.0, value)),
            _ => None,
        });
        plain.chain(struck).map(|(row, value)| (row, of_value(value)))
    }

    /// Of a column and a copy of it, the one with the values last written; then the one in its place in the order.
    fn by_heading(&self, column: &Column, written: Option<&Written>, found: &[Option<u32>]) -> Option<u32> {
        let has_title = |heading: &str| {
            heading
                .strip_prefix(column.title)
                .is_some_and(|unit| unit.is_empty() || (unit.starts_with(" (") && unit.ends_with(')')))
        };
        let named = self.marked.iter().filter(|(at, heading)| has_title(heading) && !found.contains(&Some(*at)));
        let named: Vec<u32> = named.map(|heading| heading.0).collect();
        let previous = found.iter().flatten().next_back();
        let rank = |&at: &u32| {
            let strange = written
                .map_or(0, |written| self.values(at).filter(|value| !written.counts.contains_key(&value.1)).count());
            let is_followed = self.marked.iter().any(|(next, heading)| *next == at + 1 && !has_title(heading));
            (strange, previous.is_none_or(|previous| previous + 1 != at), !is_followed)
        };
        if let [only] = named[..] { Some(only) } else { named.into_iter().min_by_key(rank) }
    }

    /// A column whose heading was changed still stands next to the others, and holds what was written.
    fn by_values(&self, written: &Written, found: &[Option<u32>], is_input: bool) -> Option<u32> {
        let beside = found.iter().flatten().flat_map(|&at| [at.saturating_sub(1), at + 1]);
        beside.filter(|at| !found.contains(&Some(*at)) && self.spot.read_columns.contains(at) == is_input).find(|&at| {
            let values: Vec<(u32, u32)> = self.values(at).filter(|value| self.rows.contains(&value.0)).collect();
            !values.is_empty() && values.iter().all(|value| written.counts.contains_key(&value.1))
        })
    }

    /// The rows whose cell in this column is an earlier result.
    fn untouched(&self, column: u32, written: Option<Written>) -> Vec<u32> {
        let (mut beside_rows, apart): (Vec<_>, Vec<_>) =
            self.values(column).partition(|value| self.rows.contains(&value.0));
        let Some(mut written) = written else { return beside_rows.into_iter().map(|value| value.0).collect() };
        beside_rows.sort_unstable();
        if beside_rows.len() == written.in_order.len() {
            // With no row added, a value that now stands more often was typed where another was written.
            let mut now: HashMap<u32, u32> = HashMap::new();
            beside_rows.iter().for_each(|value| *now.entry(value.1).or_default() += 1);
            let mut was = written.in_order.iter();
            beside_rows.retain(|(_, sum)| was.next() == Some(sum) || now.get(sum) <= written.counts.get(sum));
        }
        let mut rows = Vec::new();
        // A copied row repeats its results. Away from the rows, a value is a result only if one of them is missing.
        for (is_apart, (row, sum)) in
            beside_rows.into_iter().map(|value| (false, value)).chain(apart.into_iter().map(|value| (true, value)))
        {
            if let Some(left) = written.counts.get_mut(&sum).filter(|left| !is_apart || **left > 0) {
                *left = left.saturating_sub(1);
                rows.push(row);
            }
        }
        rows
    }
}

/// The cells of a sheet that bear the mark of a result: each one's row, column and text without the mark.
pub fn marks(sheet: &Sheet) -> impl Iterator<Item = (u32, u32, &str)> {
    let cells =
        sheet.rows.iter().flat_map(|(&row, cells)| cells.0.iter().map(move |(column, value)| (row, *column, value)));
    cells.filter_map(|(row, column, value)| Some((row, column, value.as_text()?.strip_prefix(RESULT_MARK)?)))
}
