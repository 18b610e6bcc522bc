//! Recognizes a total by its structure: it joins nothing to the network, and holds the sums of the rows above.

use std::collections::HashMap;

use super::heading_names::words;
use super::rows::Filled;
use crate::input::book::Value;
use crate::input::columns::Field;
use crate::input::ledger::{SegmentNames, is_figure};
use crate::input::table::Table;
use crate::model::text::{clipped, trimmed};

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
const MOST_GROUPS: usize = 200;

pub enum Total {
    True,
    /// It says that it is a total, but is not the sum of the rows above.
    False {
        column: u32,
        message: String,
    },
}

/// The running sum of one column.
#[derive(Default)]
struct RunningSum {
    now: f64,
    /// Its value where each group of rows began.
    at_group_starts: Vec<f64>,
    /// Whether some cell was not a plain number, so that the sum is not known.
    is_unknown: bool,
}

impl RunningSum {
    fn is(&self, figure: f64) -> bool {
        let starts = self.at_group_starts.iter().rev().take(MOST_GROUPS).chain(&[0.0]);
        starts.filter(|&&start| start != self.now).any(|start| (self.now - start - figure).abs() < 1e-6)
    }
}

#[derive(Default)]
pub struct Sums {
    by_field: HashMap<Field, RunningSum>,
    has_lost_count: bool,
}

fn plain_figure(value: &Value) -> Option<f64> {
    match value {
        Value::Number(number) | Value::Labelled(number, _) => Some(*number),
        other => other.as_text()?.parse().ok(),
    }
}

fn says_total(text: &str) -> bool {
    words(text).iter().any(|word| TOTAL_WORDS.contains(&word.as_str()))
}

/// Whether a label has nothing but the words of a total, as `Total fixture units` has and `Total Fitness` has not.
fn says_only_total(text: &str) -> bool {
    let is_known = |word: &String| {
        [&TOTAL_WORDS[..], &LOAD_WORDS, &OTHER_LABEL_WORDS].iter().any(|list| list.contains(&word.as_str()))
    };
    says_total(text) && words(text).iter().all(is_known)
}

/// The texts of a row, as far as its last heading.
fn texts<'a>(table: &Table<'a>, number: u32) -> impl Iterator<Item = &'a str> + use<'a> {
    let cells = table.sheet.cells(number, &(table.span.start..table.last_column.saturating_add(1)));
    cells.iter().filter_map(|cell| cell.1.as_text())
}

/// Whether a row begins with a label such as `Total`.
pub fn is_labelled(table: &Table, number: u32) -> bool {
    texts(table, number).next().is_some_and(says_total)
}

/// Revit ends a group with a line such as `Level 2: 14`.
fn is_footer(text: &str) -> bool {
    text.rsplit_once(": ").is_some_and(|(_, count)| count.parse::<u32>().is_ok())
}

impl Sums {
    pub fn add(&mut self, table: &Table, cells: &Filled) {
        for (column, value) in cells {
            let sum = self.by_field.entry(column.field).or_default();
            match plain_figure(value) {
                Some(figure) => sum.now += figure,
                None => sum.is_unknown = true,
            }
        }
        // A blank count is one to Pipewright, and none to Excel.
        if table.has(Field::Quantity) && cells.iter().all(|(column, _)| column.field != Field::Quantity) {
            self.by_field.entry(Field::Quantity).or_default().is_unknown = true;
        }
    }

    pub fn begin_group(&mut self) {
        for sum in self.by_field.values_mut().filter(|sum| sum.at_group_starts.last() != Some(&sum.now)) {
            sum.at_group_starts.push(sum.now);
        }
    }

    /// A row was left out that the sheet's own total may include.
    pub fn lose_count(&mut self) {
        self.has_lost_count = true;
    }

    /// `None` when the row is no total.
    pub fn total(&self, table: &Table, number: u32, cells: &Filled, names: &SegmentNames) -> Option<Total> {
        if table.role.is_standard() {
            return None;
        }
        let is_name = |field: Field| table.role.names().contains(&field);
        let has_name = cells.iter().any(|(column, _)| is_name(column.field));
        let is_joined = cells.iter().any(|(column, value)| {
            // The label of a total may stand in any column.
            let is_label = !has_name && value.as_text().is_some_and(says_total) && !names.has(value);
            (table.role.links().contains(&column.field) && !is_label)
                || (column.field == Field::Segment && names.feeds(value))
        });
        if is_joined {
            return None;
        }
        let (figures, labels): (Vec<_>, Vec<_>) =
            cells.iter().copied().partition(|(column, value)| !is_name(column.field) && (is_figure(value)));
        let adds_up = |field: Field, value: &Value| {
            self.by_field.get(&field).zip(plain_figure(value)).is_some_and(|(sum, figure)| sum.is(figure))
        };
        let all_add_up = figures.iter().all(|(column, value)| adds_up(column.field, value));
        let label = texts(table, number).find(|text| says_total(text) || is_footer(text));
        let Some(label) = label else { return (labels.is_empty() && all_add_up).then_some(Total::True) };
        // `TS-1 | Total body shower` defines a type.
        let is_other_text = |value: &Value| value.as_text().is_some_and(|text| text != label && !says_only_total(text));
        if labels.iter().any(|(_, value)| is_other_text(value)) && !says_only_total(label) {
            return None;
        }
        let is_of_loads = words(label).iter().any(|word| LOAD_WORDS.contains(&word.as_str()));
        let is_wrong = |field: Field, value: &Value| {
            let is_known = self.by_field.get(&field).is_some_and(|sum| !sum.is_unknown) && !self.has_lost_count;
            let is_checked = matches!(field, Field::Quantity | Field::Length) && is_known && !is_of_loads;
            is_checked && plain_figure(value).is_some() && !adds_up(field, value)
        };
        match figures.iter().find(|(column, value)| is_wrong(column.field, value)) {
            Some((column, value)) => {
                let sum = trimmed(self.by_field[&column.field].now, 3);
                let message = format!(
                    "\"{}\" was read as a total, and not counted. It gives {value} under {}, but the rows above come to \
                     {sum}. Look for a missing row.",
                    clipped(label),
                    column.heading
                );
                Some(Total::False { column: column.index, message })
            }
            // With a name of its own and figures that are no sums, it is a row that lacks its segment.
            None if !all_add_up && !says_only_total(label) && !is_footer(label) && !self.may_add_up(&figures) => None,
            None => Some(Total::True),
        }
    }

    /// Whether a count or a length in the row is, or for all that is known may be, the sum of those above.
    fn may_add_up(&self, figures: &Filled) -> bool {
        figures.iter().any(|(column, _)| column.field.is_load() || self.by_field.contains_key(&column.field))
    }
}
