//! Walks the rows of a table, telling data from titles and totals, and reads cells with errors that name them.

use std::collections::HashMap;
use std::sync::Arc;

use super::book::{Row, Sheet, Value};
use super::columns::{Field, Role};
use super::headings::{Column, Headings};
use super::values::{self, Context, Parsed};
use crate::model::text::{key, list};
use crate::model::{Findings, Place, Units};
use crate::project::{At, Name, Product};

pub struct Table<'a> {
    pub sheet: &'a Sheet,
    pub role: Role,
    pub headings: Headings,
    /// The last column that has a heading of the engineer's.
    pub last_column: u32,
}

/// Where a table lies, so that results can be written beside it.
#[derive(Clone, Debug)]
pub struct Spot {
    pub sheet: Arc<str>,
    pub role: Role,
    pub heading_row: u32,
    pub last_column: u32,
}

/// One row of data.
pub struct Line<'a> {
    table: &'a Table<'a>,
    pub number: u32,
    row: &'a Row,
    units: Units,
    pub findings: &'a mut Findings,
}

impl<'a> Table<'a> {
    pub fn spot(&self) -> Spot {
        Spot {
            sheet: self.sheet.name.clone(),
            role: self.role,
            heading_row: self.headings.rows.1,
            last_column: self.last_column,
        }
    }

    fn column(&self, field: Field) -> Option<&Column> {
        self.headings.columns.iter().find(|column| column.field == Some(field))
    }

    /// Calls `read` for each row of data. `is_item` says whether a lone text is an unfinished row and not a title.
    pub fn each(
        &self,
        units: Units,
        findings: &mut Findings,
        is_item: impl Fn(&str) -> bool,
        mut read: impl FnMut(&mut Line),
    ) {
        let (mut skipped, mut hidden) = (Vec::new(), Vec::new());
        let mut sums = Sums::default();
        for (&number, row) in self.sheet.rows.range(self.headings.rows.1 + 1..) {
            let filled: Vec<(&Column, &Value)> = self.filled(number, row).collect();
            if filled.is_empty() || self.repeats_headings(&filled) {
                continue;
            }
            if self.is_title(&filled, &is_item) || self.is_total(row, &filled, &mut sums) {
                skipped.push(number + 1);
                continue;
            }
            sums.add(&filled);
            hidden.extend(self.sheet.hidden_rows.contains(&number).then_some(number + 1));
            read(&mut Line { table: self, number, row, units, findings });
        }
        let rows = |numbers: &[u32]| format!("{} {}", if numbers.len() == 1 { "row" } else { "rows" }, list(numbers));
        if !skipped.is_empty() {
            let message =
                format!("Read as titles or totals, and not counted: {} of {}.", rows(&skipped), self.sheet.name);
            findings.note("rows-skipped", None, message);
        }
        if !hidden.is_empty() {
            findings.note(
                "hidden-rows",
                None,
                format!("Hidden, but counted: {} of {}.", rows(&hidden), self.sheet.name),
            );
        }
    }

    /// The cells that Pipewright reads and that hold something; none if they all only continue merged cells.
    fn filled(&self, number: u32, row: &'a Row) -> impl Iterator<Item = (&Column, &'a Value)> {
        let cells = self.headings.columns.iter().filter_map(|column| Some((column, row.get(column.index)?)));
        let cells = cells.filter(|(_, value)| !value.means_blank());
        let any_own = cells.clone().any(|(column, _)| !self.sheet.merged.contains(&(number, column.index)));
        cells.filter(move |_| any_own)
    }

    fn repeats_headings(&self, filled: &[(&Column, &Value)]) -> bool {
        let repeats = |row: u32| filled.iter().all(|(column, value)| self.sheet.get(row, column.index) == Some(*value));
        repeats(self.headings.rows.0) || repeats(self.headings.rows.1)
    }

    fn is_title(&self, filled: &[(&Column, &Value)], is_item: impl Fn(&str) -> bool) -> bool {
        let leftmost = self.headings.columns.iter().map(|column| column.index).min();
        match filled {
            [(column, Value::Text(text))] => {
                let names = matches!(column.field, Some(Field::Segment | Field::Tag | Field::Fixture | Field::Device));
                (names || Some(column.index) == leftmost) && !is_item(text)
            }
            _ => false,
        }
    }

    /// A total row joins nothing to the network, and either says that it is one or holds the sums of the rows above.
    fn is_total(&self, row: &Row, filled: &[(&Column, &Value)], sums: &mut Sums) -> bool {
        let says_total = |value: &Value| {
            let text = value.as_text().unwrap_or("").to_lowercase();
            text.split(|c: char| !c.is_alphabetic())
                .any(|word| matches!(word, "total" | "totals" | "subtotal" | "subtotals" | "sum"))
        };
        let is_link = |column: &Column| match column.field {
            Some(Field::From | Field::To | Field::Cold | Field::Hot) => true,
            field => field == Some(Field::Segment) && self.role == Role::Devices,
        };
        if !Role::OF_THE_BUILDING.contains(&self.role)
            || filled.iter().any(|(column, value)| is_link(column) && !says_total(value))
        {
            return false;
        }
        // Revit ends a group with a line such as "Level 2: 14".
        let is_footer = |value: &Value| {
            value
                .as_text()
                .and_then(|text| text.rsplit_once(": "))
                .is_some_and(|(_, count)| count.parse::<u32>().is_ok())
        };
        let total = row.0.iter().any(|(_, value)| says_total(value)) || is_footer(&row.0[0].1) || sums.are(filled);
        if total {
            sums.since_total.clear();
        }
        total
    }
}

/// Running sums of each column, to recognise a total that has no label.
#[derive(Default)]
struct Sums {
    all: HashMap<u32, f64>,
    since_total: HashMap<u32, f64>,
}

impl Sums {
    fn figure(value: &Value) -> Option<f64> {
        match value {
            Value::Number(number) | Value::Labelled(number, _) => Some(*number),
            other => other.as_text()?.parse().ok(),
        }
    }

    fn add(&mut self, filled: &[(&Column, &Value)]) {
        for (index, figure) in filled.iter().filter_map(|(column, value)| Some((column.index, Self::figure(value)?))) {
            *self.all.entry(index).or_default() += figure;
            *self.since_total.entry(index).or_default() += figure;
        }
    }

    fn are(&self, filled: &[(&Column, &Value)]) -> bool {
        let is_sum = |(column, value): &(&Column, &Value)| {
            let sums = [self.all.get(&column.index), self.since_total.get(&column.index)];
            Self::figure(value).is_some_and(|figure| sums.into_iter().flatten().any(|sum| (sum - figure).abs() < 1e-6))
        };
        filled.iter().all(is_sum)
    }
}

/// Whether a text has the look of a schedule mark, such as `WC-1` or `CD`, rather than of a title.
pub fn looks_like_mark(text: &str) -> bool {
    !text.contains(' ') && !text.ends_with(':') && (text.contains(|c: char| c.is_ascii_digit()) || key(text).len() <= 3)
}

/// Reads a cell, or says what was found in it and what would do.
pub fn interpret<T>(
    what: &str,
    value: &Value,
    context: Context,
    parse: impl FnOnce(&Value, Context) -> Parsed<T>,
) -> Result<T, String> {
    match value {
        Value::Uncalculated => {
            Err(format!("{what} is a formula that was never calculated. Open the workbook in Excel and save it."))
        }
        Value::Error(_) => Err(format!("{what} is {value}. Mend the formula, or type the value.")),
        Value::Text(text) if text.starts_with('#') && (text.ends_with(['!', '?']) || text == "#N/A") => {
            Err(format!("{what} is {value}. Mend the formula, or type the value."))
        }
        Value::Date { .. } => parse(value, context).map_err(|advice| format!("{what} is the date {value}. {advice}")),
        _ => parse(value, context).map_err(|advice| {
            let shown: String = value.to_string().chars().take(80).collect();
            format!("{what} is \"{shown}\". {advice}")
        }),
    }
}

impl Line<'_> {
    /// The cell of `field`; the row's first cell if the sheet has no such column.
    pub fn place(&self, field: Field) -> Place {
        let column = self.table.column(field).map(|column| column.index);
        self.table.sheet.place(
            self.number,
            column.or(self.table.headings.columns.iter().map(|column| column.index).min()).unwrap_or(0),
        )
    }

    pub fn has_column(&self, field: Field) -> bool {
        self.table.column(field).is_some()
    }

    pub fn value(&self, field: Field) -> Option<&Value> {
        self.row.get(self.table.column(field)?.index).filter(|value| !value.means_blank())
    }

    pub fn error(&mut self, field: Field, message: impl Into<String>) {
        self.findings.error("bad-value", &self.place(field), message);
    }

    /// `None` for a blank cell, and for a bad one after reporting it.
    pub fn read<T>(&mut self, field: Field, parse: impl FnOnce(&Value, Context) -> Parsed<T>) -> Option<T> {
        let column = self.table.column(field)?;
        let sheet = self.table.sheet;
        let context = Context { units: self.units, unit: column.unit.as_deref(), decimal_comma: sheet.decimal_comma };
        let what = self.table.role.heading(field);
        let adds_up = matches!(field, Field::Length | Field::Rise | Field::Quantity);
        let read = if adds_up && sheet.merged.contains(&(self.number, column.index)) {
            Err(format!(
                "{what} is merged with the row above, so it could be for each row or for all. Give each its own."
            ))
        } else {
            interpret(what, self.value(field)?, context, parse)
        };
        read.map_err(|message| self.error(field, message)).ok()
    }

    /// As [`Line::read`], but a blank is an error too.
    pub fn require<T>(
        &mut self,
        field: Field,
        advice: &str,
        parse: impl FnOnce(&Value, Context) -> Parsed<T>,
    ) -> Option<T> {
        if self.value(field).is_none() {
            let message = format!("{} is blank. {advice}", self.table.role.heading(field));
            self.findings.error("missing-value", &self.place(field), message);
        }
        self.read(field, parse)
    }

    pub fn at<T>(&mut self, field: Field, parse: impl FnOnce(&Value, Context) -> Parsed<T>) -> Option<At<T>> {
        self.read(field, parse).map(|value| At { value, place: self.place(field) })
    }

    /// A blank count is one, but a dash or `N/A` on a row that is placed could as well be none.
    pub fn count(&mut self) -> Option<At<u32>> {
        let cell = self.table.column(Field::Quantity).and_then(|column| self.row.get(column.index));
        let is_placed = self.value(Field::Cold).or(self.value(Field::Hot)).is_some();
        if let Some(mark) = cell.filter(|cell| is_placed && cell.means_blank() && cell.as_text() != Some("")) {
            let what = self.table.role.heading(Field::Quantity);
            self.error(
                Field::Quantity,
                format!("{what} is \"{mark}\", which could mean none or one. Give the number."),
            );
        }
        self.at(Field::Quantity, values::count)
    }

    pub fn text(&mut self, field: Field) -> Option<String> {
        self.read(field, values::text)
    }

    pub fn name(&mut self, field: Field) -> Option<Name> {
        self.at(field, values::text)
    }

    pub fn product(&mut self) -> Product {
        Product { make: self.text(Field::Make).unwrap_or_default(), model: self.text(Field::Model).unwrap_or_default() }
    }
}
