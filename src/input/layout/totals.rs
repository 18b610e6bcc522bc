//! Recognizes a total by its structure: it connects nothing to the network, and holds the sums of the rows above.

use rustc_hash::FxHashMap;

use super::input_cells::InputCells;
use crate::input::book::CellValue;
use crate::input::columns::Field;
use crate::input::heading_names::words;
use crate::input::ledger::{SegmentNames, is_figure};
use crate::input::table::InputTable;
use crate::model::text::{clipped, trimmed};
use crate::model::{Message, Wording};

const TOTAL_WORDS: [&str; 7] = ["total", "totals", "subtotal", "subtotals", "sum", "totaux", "somme"];
/// Words of a label that say it adds up something other than the column that it stands in.
const LOAD_WORDS: [&str; 8] = ["wsfu", "fu", "sfu", "dfu", "units", "gpm", "demand", "load"];
const OTHER_LABEL_WORDS: [&str; 22] = [
    "grand",
    "sub",
    "fixture",
    "fixtures",
    "length",
    "developed",
    "pipe",
    "piping",
    "cold",
    "hot",
    "water",
    "cw",
    "hw",
    "supply",
    "qty",
    "count",
    "building",
    "project",
    "loss",
    "of",
    "all",
    "ft",
];
/// How many groups back a subtotal may reach.
const MAX_GROUPS: usize = 200;

/// A row that is a total, and so is not counted.
pub enum TotalRow {
    /// Nothing shows it to be wrong.
    Valid,
    /// It says that it is a total, but is not the sum of the rows above.
    Mismatched { column: u32, message: Message },
}

/// The running sum of one column.
#[derive(Default)]
struct RunningSum {
    value: f64,
    /// Its value where each group of rows began.
    at_group_starts: Vec<f64>,
    /// Whether some cell was not a plain number, so that the sum is not known.
    is_unknown: bool,
}

impl RunningSum {
    /// Whether `figure` is the sum of all the rows so far, or of those since the start of a recent group.
    fn matches(&self, figure: f64) -> bool {
        let starts = self.at_group_starts.iter().rev().take(MAX_GROUPS).chain(&[0.0]);
        starts.filter(|&&start| start != self.value).any(|start| (self.value - start - figure).abs() < 1e-6)
    }
}

/// The running sum of each column, against which totals are checked.
#[derive(Default)]
pub struct RunningTotals {
    by_field: FxHashMap<Field, RunningSum>,
    /// Whether a row was left out that the sheet's own total may include.
    has_omitted_row: bool,
}

fn plain_figure(value: &CellValue) -> Option<f64> {
    match value {
        CellValue::Number(number) | CellValue::Labeled(number, _) => Some(*number),
        other => other.as_text()?.parse().ok(),
    }
}

fn says_total(text: &str) -> bool {
    words(text).iter().any(|word| TOTAL_WORDS.contains(&word.as_str()))
}

/// Whether a label has only the words of a total: true of `Total fixture units`, false of `Total Fitness`.
fn says_only_total(text: &str) -> bool {
    let is_known = |word: &String| {
        [&TOTAL_WORDS[..], &LOAD_WORDS, &OTHER_LABEL_WORDS].iter().any(|list| list.contains(&word.as_str()))
    };
    says_total(text) && words(text).iter().all(is_known)
}

/// The texts of a row, as far as its last heading.
fn texts<'a>(table: &InputTable<'a>, number: u32) -> impl Iterator<Item = &'a str> + use<'a> {
    let cells = table.sheet.cells(number, &(table.span.start..table.last_column.saturating_add(1)));
    cells.iter().filter_map(|(_, value)| value.as_text())
}

/// Whether a row begins with a label such as `Total`.
pub fn has_total_label(table: &InputTable, number: u32) -> bool {
    texts(table, number).next().is_some_and(says_total)
}

/// Revit ends a group with a line such as `Level 2: 14`.
fn is_footer(text: &str) -> bool {
    text.rsplit_once(": ").is_some_and(|(_, count)| count.parse::<u32>().is_ok())
}

/// Whether a row is part of the network: it has a link to a segment, or another segment comes from it.
fn is_connected(table: &InputTable, cells: &InputCells, names: &SegmentNames) -> bool {
    let has_name = cells.iter().any(|(column, _)| table.role.names().contains(&column.field));
    cells.iter().any(|(column, value)| {
        // The label of a total may be in any column.
        let is_label = !has_name && value.as_text().is_some_and(says_total) && !names.has(value);
        (table.role.links().contains(&column.field) && !is_label)
            || (column.field == Field::Segment && names.feeds(value))
    })
}

impl RunningTotals {
    /// Adds a data row.
    pub fn add(&mut self, table: &InputTable, cells: &InputCells) {
        for (column, value) in cells {
            let sum = self.by_field.entry(column.field).or_default();
            match plain_figure(value) {
                Some(figure) => sum.value += figure,
                None => sum.is_unknown = true,
            }
        }
        // Pipewright takes a blank count as 1 and Excel as 0, so their sums may differ.
        if table.has(Field::Quantity) && cells.iter().all(|(column, _)| column.field != Field::Quantity) {
            self.by_field.entry(Field::Quantity).or_default().is_unknown = true;
        }
    }

    /// Marks a point from which a subtotal may start.
    pub fn begin_group(&mut self) {
        for sum in self.by_field.values_mut().filter(|sum| sum.at_group_starts.last() != Some(&sum.value)) {
            sum.at_group_starts.push(sum.value);
        }
    }

    /// Records that a row was left out that the sheet's own total may include.
    pub fn note_omitted_row(&mut self) {
        self.has_omitted_row = true;
    }

    /// Checks row `number` against the sums so far. `None` when it is not a total.
    pub fn check_total(
        &self,
        table: &InputTable,
        number: u32,
        cells: &InputCells,
        names: &SegmentNames,
    ) -> Option<TotalRow> {
        if table.role.is_standard() || is_connected(table, cells, names) {
            return None;
        }
        let is_name = |field: Field| table.role.names().contains(&field);
        let (figures, labels): (Vec<_>, Vec<_>) =
            cells.iter().copied().partition(|(column, value)| !is_name(column.field) && is_figure(value));
        let adds_up = |field: Field, value: &CellValue| {
            self.by_field.get(&field).zip(plain_figure(value)).is_some_and(|(sum, figure)| sum.matches(figure))
        };
        let all_add_up = figures.iter().all(|(column, value)| adds_up(column.field, value));
        let label = texts(table, number).find(|text| says_total(text) || is_footer(text));
        let Some(label) = label else { return (labels.is_empty() && all_add_up).then_some(TotalRow::Valid) };
        // `TS-1 | Total body shower` defines a type.
        let is_other_text =
            |value: &CellValue| value.as_text().is_some_and(|text| text != label && !says_only_total(text));
        if labels.iter().any(|(_, value)| is_other_text(value)) && !says_only_total(label) {
            return None;
        }
        let is_of_loads = words(label).iter().any(|word| LOAD_WORDS.contains(&word.as_str()));
        let is_wrong = |field: Field, value: &CellValue| {
            let is_known = self.by_field.get(&field).is_some_and(|sum| !sum.is_unknown) && !self.has_omitted_row;
            let is_checked = matches!(field, Field::Quantity | Field::Length) && is_known && !is_of_loads;
            is_checked && plain_figure(value).is_some() && !adds_up(field, value)
        };
        match figures.iter().find(|(column, value)| is_wrong(column.field, value)) {
            Some((column, value)) => {
                let sum = trimmed(self.by_field[&column.field].value, 3);
                let message = format!(
                    "\"{}\" was read as a total, and not counted. It gives {value} under {}, but the rows above come to \
                     {sum}.",
                    clipped(label),
                    column.heading
                ).with_advice("Look for a missing row.");
                Some(TotalRow::Mismatched { column: column.index, message })
            }
            // With a name of its own and figures that are not sums, it is a row that lacks its segment.
            None if !all_add_up && !says_only_total(label) && !is_footer(label) && !self.may_add_up(&figures) => None,
            None => Some(TotalRow::Valid),
        }
    }

    /// Whether any of the figures is a load, or is in a column that has a running sum.
    fn may_add_up(&self, figures: &InputCells) -> bool {
        figures.iter().any(|(column, _)| column.field.is_load() || self.by_field.contains_key(&column.field))
    }
}
