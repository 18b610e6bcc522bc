//! Reads the cells of one row of data, with errors that name them.

use super::book::{Row, Value};
use super::columns::Field;
use super::ledger::{Fate, Harmless};
use super::table::{Column, Table, WhyUnread};
use super::values::{self, Context, Parsed, is_known_label, is_unit};
use crate::model::text::{clipped, name_key};
use crate::model::{Findings, Place, Units};
use crate::project::{At, Name, Product};

pub struct Line<'a> {
    table: &'a Table<'a>,
    pub number: u32,
    row: &'a Row,
    pub findings: &'a mut Findings,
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
        Value::Error(_) => Err(format!("{what} is {value}. Fix the formula, or type the value.")),
        Value::Text(text) if text.starts_with('#') && (text.ends_with(['!', '?']) || text == "#N/A") => {
            Err(format!("{what} is {value}. Fix the formula, or type the value."))
        }
        Value::Date { .. } => parse(value, context).map_err(|advice| format!("{what} is the date {value}. {advice}")),
        _ => parse(value, context).map_err(|advice| {
            let shown: String = value.to_string().chars().take(80).collect();
            format!("{what} is \"{shown}\". {advice}")
        }),
    }
}

/// The warning for a number whose format shows a word that is no unit.
pub fn unknown_label(what: &str, value: &Value) -> Option<String> {
    let Value::Labelled(_, label) = value else { return None };
    (!is_known_label(label)).then(|| {
        format!(
            "{what} was read as a plain {value}, but its number format shows \"{}\", which is no unit that Pipewright \
             knows. Type the unit in the cell, or clear the format.",
            clipped(label)
        )
    })
}

/// The warning for a text in a column of units that is no unit.
pub fn unknown_unit(text: &str, what: &str, units: Units) -> String {
    let text = clipped(text);
    format!(
        "\"{text}\" is no unit that Pipewright knows, so {what} was read in {units} units. Correct it, or clear it."
    )
}

impl<'a> Line<'a> {
    pub fn new(table: &'a Table<'a>, number: u32, row: &'a Row, findings: &'a mut Findings) -> Self {
        let line = Self { table, number, row, findings };
        for column in &table.columns {
            // A row that is demolished was left out before this, and a unit with no figure says nothing.
            if column.field == Field::Demolished
                && row.get(column.index).is_some_and(|value| !matches!(value, Value::Error(_) | Value::Uncalculated))
            {
                line.enter(column.index, Fate::Read);
            }
            if let Some(units) = column.unit_column {
                line.enter(units.index, Fate::Harmless(Harmless::Column));
            }
        }
        line
    }

    fn enter(&self, column: u32, fate: Fate) {
        self.table.ledger.enter(self.number, column, fate);
    }

    pub fn units(&self) -> Units {
        self.table.units
    }

    /// The cell of `field`; the row's first cell if the sheet has no such column.
    pub fn place(&self, field: Field) -> Place {
        let column = self.table.column(field).map(|column| column.index);
        self.table.sheet.place(self.number, column.unwrap_or_else(|| self.table.first_column()))
    }

    pub fn has_column(&self, field: Field) -> bool {
        self.table.has(field)
    }

    /// Whether a heading says that the row's fixture units are for one fixture.
    pub fn has_units_for_each(&self) -> bool {
        self.table.columns.iter().any(|column| column.field.is_load() && column.is_for_each)
    }

    /// The nearest group heading above this row.
    pub fn group_heading(&self) -> Option<&'a Name> {
        let above = self.table.group_headings.partition_point(|heading| heading.place.row < self.number);
        self.table.group_headings[..above].last()
    }

    /// What the row has under headings such as `Remarks` and `Location`.
    pub fn remarks(&self) -> Vec<Name> {
        let columns = self.table.unread.iter().filter(|column| column.why == WhyUnread::Remarks);
        let remark = |index: u32| {
            Some(At { value: self.row.text(index)?.into(), place: self.table.sheet.place(self.number, index) })
        };
        columns.filter_map(|column| remark(column.index)).collect()
    }

    /// Looks at a cell without reading it.
    pub fn value(&self, field: Field) -> Option<&'a Value> {
        self.row.get(self.table.column(field)?.index).filter(|value| !value.means_blank())
    }

    pub fn warn(&mut self, code: &'static str, field: Field, message: impl Into<String>) {
        self.findings.warn(code, &self.place(field), message);
    }

    pub fn error(&mut self, field: Field, message: impl Into<String>) {
        self.findings.error("bad-value", &self.place(field), message);
    }

    /// `None` for a blank cell, and for a bad one after reporting it.
    pub fn read<T>(&mut self, field: Field, parse: impl Fn(&Value, Context) -> Parsed<T>) -> Option<T> {
        let (table, value) = (self.table, self.value(field)?);
        let column = table.column(field)?;
        let what = table.role.heading(field);
        self.enter(column.index, Fate::Read);
        let unit = self.unit_in_row(column).or(column.unit.as_deref());
        let context = Context { units: table.units, unit, decimal_comma: table.sheet.decimal_comma };
        let lines = table.sheet.lines.get(&(self.number, column.index));
        let is_list = matches!(field, Field::Fittings | Field::Sizes);
        let has_two_figures = |lines: &Vec<String>| {
            field.is_figure() && lines.iter().filter(|line| line.starts_with(|c: char| c.is_ascii_digit())).count() > 1
        };
        let one_a_line =
            lines.filter(|_| is_list).and_then(|lines| parse(&Value::Text(lines.join(", ")), context).ok());
        let read = match one_a_line {
            Some(list) => Ok(list),
            None if !is_list && lines.is_some_and(has_two_figures) => {
                Err(format!("{what} has a figure on each of several lines. Give one."))
            }
            None => self.check_merge(column).and_then(|()| interpret(what, value, context, parse)),
        };
        if let Some(message) = unknown_label(what, value).filter(|_| read.is_ok() && field.is_figure()) {
            self.warn("unknown-unit", field, message);
        }
        read.map_err(|message| self.error(field, message)).ok()
    }

    /// The unit that a column of units gives this row's figure.
    fn unit_in_row(&mut self, column: &Column) -> Option<&'a str> {
        let units = column.unit_column?;
        let value = self.row.get(units.index).filter(|value| !value.means_blank())?;
        let Some(text) = value.as_text().filter(|text| is_known_label(text)) else {
            if units.must_fit {
                let message = unknown_unit(&value.to_string(), self.table.role.heading(column.field), self.table.units);
                self.findings.warn("unknown-unit", &self.table.sheet.place(self.number, units.index), message);
            }
            return None;
        };
        // A setting is a pressure or a temperature, by its device.
        let fits = values::fits(text, column.field.measure()?) || (column.field == Field::Setting && is_unit(text));
        self.enter(units.index, Fate::Read);
        (fits || units.must_fit).then_some(text)
    }

    /// A figure that is merged down several rows could be for each or for all.
    fn check_merge(&mut self, column: &Column) -> Result<(), String> {
        let is_merged = |column: &Column| self.table.sheet.merged.contains(&(self.number, column.index));
        if !is_merged(column) {
            return Ok(());
        }
        let what = self.table.role.heading(column.field);
        let is_same_fixture = self.table.column(Field::Fixture).is_some_and(is_merged);
        match column.field {
            Field::Length | Field::Rise | Field::Quantity => {
                return Err(format!(
                    "{what} is merged with the row above, so it could be for each row or for all. Give each its own."
                ));
            }
            field if matches!(field, Field::Continuous | Field::Loss) || (field.is_load() && !is_same_fixture) => {
                let message = format!(
                    "{what} is merged with the row above, and was taken for each row. If it is for all, give each its own."
                );
                self.warn("merged-cell", field, message);
            }
            _ => {}
        }
        Ok(())
    }

    /// As [`Line::read`], but a blank is an error too.
    pub fn require<T>(
        &mut self,
        field: Field,
        advice: &str,
        parse: impl Fn(&Value, Context) -> Parsed<T>,
    ) -> Option<T> {
        if self.value(field).is_none() {
            let message = format!("{} is blank. {advice}", self.table.role.heading(field));
            self.findings.error("missing-value", &self.place(field), message);
        }
        self.read(field, parse)
    }

    pub fn at<T>(&mut self, field: Field, parse: impl Fn(&Value, Context) -> Parsed<T>) -> Option<At<T>> {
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
        let own = self.at(field, values::text);
        let Some(index) = self.table.column(field)?.continued_in else { return own };
        let Some(rest) = self.row.get(index).filter(|value| !value.means_blank()).map(Value::to_string) else {
            return own;
        };
        self.enter(index, Fate::Read);
        let value = match own {
            Some(own) if name_key(&own.value).contains(&name_key(&rest)) => own.value,
            Some(own) => format!("{}: {rest}", own.value),
            None => rest,
        };
        Some(At { value, place: self.place(field) })
    }

    pub fn product(&mut self) -> Product {
        Product { make: self.text(Field::Make).unwrap_or_default(), model: self.text(Field::Model).unwrap_or_default() }
    }
}
