//! Reads the cells of one row of data, with errors that name them.

use super::book::{CellValue, SheetRow};
use super::columns::Field;
use super::ledger::{CellStatus, Harmless};
use super::table::{InputColumn, InputTable, UnreadReason};
use super::values::{self, ParseContext, Parsed, is_known_label, is_unit};
use crate::model::text::{clipped, name_key};
use crate::model::{CellRef, FindingCode, Findings, Message, Units, Wording};
use crate::project::{At, Name, Product};

/// Reads the cells of one data row, enters them in the ledger, and reports bad values.
pub struct RowReader<'a> {
    table: &'a InputTable<'a>,
    /// The zero-based row number on the sheet.
    pub number: u32,
    row: &'a SheetRow,
    pub findings: &'a mut Findings,
}

impl InputTable<'_> {
    /// Calls `read` for each data row. The ledger later reports any cell of an input column that `read` did not use.
    pub fn each(&self, findings: &mut Findings, mut read: impl FnMut(&mut RowReader)) {
        self.each_row(findings, &mut read);
    }

    fn each_row(&self, findings: &mut Findings, read: &mut dyn FnMut(&mut RowReader)) {
        for &number in &self.data_rows {
            let row = &self.sheet.rows[&number];
            let enter_filled_cells = |status: CellStatus| {
                for column in &self.columns {
                    if row.get(column.index).is_some_and(|value| !value.means_blank()) {
                        self.ledger.enter(number, column.index, status);
                    }
                }
            };
            enter_filled_cells(CellStatus::ToBeRead);
            let errors_before = findings.error_count();
            read(&mut RowReader::new(self, number, row, findings));
            // After an error, `read` may not have reached the rest of the row.
            if findings.error_count() > errors_before {
                enter_filled_cells(CellStatus::Reported);
            }
        }
    }

    /// Reads one of the removed rows. Its findings are kept apart, since nothing on such a row may stop a project.
    pub fn read_removed<T>(&self, number: u32, read: impl FnOnce(&mut RowReader) -> T) -> (T, Findings) {
        let mut findings = Findings::default();
        let value = read(&mut RowReader::new(self, number, &self.sheet.rows[&number], &mut findings));
        (value, findings)
    }
}

/// Parses a cell. The error is a whole message: it names the cell as `what`, quotes it, and gives advice.
pub fn interpret<T>(
    what: &str,
    value: &CellValue,
    context: ParseContext,
    parse: impl FnOnce(&CellValue, ParseContext) -> Parsed<T>,
) -> Result<T, String> {
    check_formula(what, value)?;
    parse(value, context).map_err(|advice| quote_with_advice(what, value, &advice))
}

/// Refuses a formula that has no result, or whose result is an error.
fn check_formula(what: &str, value: &CellValue) -> Result<(), String> {
    match value {
        CellValue::Uncalculated => {
            Err(format!("{what} is a formula that was never calculated. Open the workbook in Excel and save it."))
        }
        CellValue::Error(_) => Err(format!("{what} is {value}. Fix the formula, or type the value.")),
        CellValue::Text(text) if text.starts_with('#') && (text.ends_with(['!', '?']) || text == "#N/A") => {
            Err(format!("{what} is {value}. Fix the formula, or type the value."))
        }
        _ => Ok(()),
    }
}

fn quote_with_advice(what: &str, value: &CellValue, advice: &str) -> String {
    if let CellValue::Date { .. } = value {
        return format!("{what} is the date {value}. {advice}");
    }
    let shown: String = value.to_string().chars().take(80).collect();
    format!("{what} is \"{shown}\". {advice}")
}

/// A parser that keeps its own result. The code around it is then compiled once, and not for each parser.
pub type KeepingParser<'a> = &'a mut dyn FnMut(&CellValue, ParseContext) -> Parsed<()>;

/// What `parse` made of the cell that `read` gave it, if it took one.
pub fn kept_by<T>(
    parse: impl Fn(&CellValue, ParseContext) -> Parsed<T>,
    read: impl FnOnce(KeepingParser),
) -> Option<T> {
    let mut kept = None;
    read(&mut |value, context| parse(value, context).map(|parsed| kept = Some(parsed)));
    kept
}

/// The warning for a number whose format shows a word that is not a known unit, if this is one.
pub fn unknown_label(what: &str, value: &CellValue) -> Option<Message> {
    let CellValue::Labeled(_, label) = value else { return None };
    (!is_known_label(label)).then(|| {
        format!(
            "{what} was read as a plain {value}, but its number format shows \"{}\", which is no unit that \
                 Pipewright knows.",
            clipped(label)
        )
        .with_advice("Type the unit in the cell, or clear the format.")
    })
}

/// The warning for an unknown unit in a column of units.
pub fn unknown_unit(text: &str, what: &str, units: Units) -> Message {
    let text = clipped(text);
    format!("\"{text}\" is no unit that Pipewright knows, so {what} was read in {units} units.")
        .with_advice("Correct it, or clear it.")
}

impl<'a> RowReader<'a> {
    fn new(table: &'a InputTable<'a>, number: u32, row: &'a SheetRow, findings: &'a mut Findings) -> Self {
        let line = Self { table, number, row, findings };
        for column in &table.columns {
            // This cell was read when the rows were sorted.
            if column.field == Field::Demolished
                && row
                    .get(column.index)
                    .is_some_and(|value| !matches!(value, CellValue::Error(_) | CellValue::Uncalculated))
            {
                line.enter(column.index, CellStatus::Read);
            }
            // A unit is harmless unless its row has a figure, in which case `unit_in_row` reads it.
            if let Some(units) = column.unit_column {
                line.enter(units.index, CellStatus::Harmless(Harmless::Column));
            }
        }
        line
    }

    fn enter(&self, column: u32, status: CellStatus) {
        self.table.ledger.enter(self.number, column, status);
    }

    pub fn units(&self) -> Units {
        self.table.units
    }

    /// The cell of `field`; the row's first cell if the sheet has no such column.
    pub fn place(&self, field: Field) -> CellRef {
        let column = self.table.column(field).map(|column| column.index);
        self.table.sheet.place(self.number, column.unwrap_or_else(|| self.table.first_column()))
    }

    pub fn has_column(&self, field: Field) -> bool {
        self.table.has(field)
    }

    /// Whether a heading says that the row's fixture units are for one fixture.
    pub fn has_units_for_each(&self) -> bool {
        self.table.columns.iter().any(|column| column.field.is_load() && column.is_per_fixture)
    }

    /// The nearest group heading above this row.
    pub fn group_heading(&self) -> Option<&'a Name> {
        let above = self.table.group_headings.partition_point(|heading| heading.place.row < self.number);
        self.table.group_headings[..above].last()
    }

    /// The row's texts under headings such as `Remarks` and `Comments`.
    pub fn remarks(&self) -> Vec<Name> {
        let columns = self.table.unread_columns.iter().filter(|column| column.reason == UnreadReason::Remarks);
        let remark = |index: u32| {
            Some(At { value: self.row.text(index)?.into(), place: self.table.sheet.place(self.number, index) })
        };
        columns.filter_map(|column| remark(column.index)).collect()
    }

    /// The cell of `field`, unless it is blank. This does not mark it as read in the ledger.
    pub fn value(&self, field: Field) -> Option<&'a CellValue> {
        self.row.get(self.table.column(field)?.index).filter(|value| !value.means_blank())
    }

    /// Raises a warning at the cell of `field`.
    pub fn warn(&mut self, code: FindingCode, field: Field, message: impl Into<Message>) {
        self.findings.warn(code, &self.place(field), message);
    }

    /// Raises a `bad-value` error at the cell of `field`.
    pub fn error(&mut self, field: Field, message: impl Into<String>) {
        self.findings.error(FindingCode::BadValue, &self.place(field), message);
    }

    /// Parses the cell of `field` and marks it as read. `None` for a blank cell, and for a bad one after reporting it.
    pub fn read<T>(&mut self, field: Field, parse: impl Fn(&CellValue, ParseContext) -> Parsed<T>) -> Option<T> {
        kept_by(parse, |parse| self.read_with(field, parse))
    }

    fn read_with(&mut self, field: Field, parse: KeepingParser) {
        let table = self.table;
        let Some((value, column)) = self.value(field).zip(table.column(field)) else { return };
        let what = table.role.heading(field);
        self.enter(column.index, CellStatus::Read);
        let unit = self.unit_in_row(column).or(column.unit.as_deref());
        let context = ParseContext { units: table.units, unit, decimal_comma: table.sheet.decimal_comma };
        if let Err(message) = self.parse_cell(column, value, context, parse) {
            self.error(field, message);
        } else if field.is_figure()
            && let Some(message) = unknown_label(what, value)
        {
            self.warn(FindingCode::UnknownUnit, field, message);
        }
    }

    /// As [`interpret`], allowing for a cell that has several lines or is merged with the row above.
    fn parse_cell(
        &mut self,
        column: &InputColumn,
        value: &CellValue,
        context: ParseContext,
        parse: KeepingParser,
    ) -> Result<(), String> {
        let what = self.table.role.heading(column.field);
        if let Some(lines) = self.table.sheet.lines.get(&(self.number, column.index)) {
            let lines_with_figures = lines.iter().filter(|line| line.starts_with(|c: char| c.is_ascii_digit()));
            if matches!(column.field, Field::Fittings | Field::Sizes | Field::LossCurve) {
                // A list may have one item on each line.
                let separator = if column.field == Field::LossCurve { "; " } else { ", " };
                if parse(&CellValue::Text(lines.join(separator)), context).is_ok() {
                    return Ok(());
                }
            } else if column.field.is_figure() && lines_with_figures.count() > 1 {
                return Err(format!("{what} has a figure on each of several lines. Give one."));
            }
        }
        self.check_merge(column)?;
        interpret(what, value, context, parse)
    }

    /// The unit that a column of units gives this row's figure.
    fn unit_in_row(&mut self, column: &InputColumn) -> Option<&'a str> {
        let units = column.unit_column?;
        let value = self.row.get(units.index).filter(|value| !value.means_blank())?;
        let Some(text) = value.as_text().filter(|text| is_known_label(text)) else {
            if units.must_fit {
                let message = unknown_unit(&value.to_string(), self.table.role.heading(column.field), self.table.units);
                self.findings.warn(
                    FindingCode::UnknownUnit,
                    &self.table.sheet.place(self.number, units.index),
                    message,
                );
            }
            return None;
        };
        // A setting is a pressure or a temperature, by its device; and a rule's value may be anything.
        let fits = values::fits(text, column.field.measure()?)
            || (matches!(column.field, Field::Setting | Field::RuleValue) && is_unit(text));
        self.enter(units.index, CellStatus::Read);
        (fits || units.must_fit).then_some(text)
    }

    /// Refuses or warns of a figure that is merged down several rows, since it could be for each row or for all.
    fn check_merge(&mut self, column: &InputColumn) -> Result<(), String> {
        let is_merged = |column: &InputColumn| self.table.sheet.merged.contains(&(self.number, column.index));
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
                let message = format!("{what} is merged with the row above, and was taken for each row.")
                    .with_advice("If it is for all, give each its own.");
                self.warn(FindingCode::MergedCell, field, message);
            }
            _ => {}
        }
        Ok(())
    }

    /// As [`RowReader::read`], but a blank is an error too.
    pub fn require<T>(
        &mut self,
        field: Field,
        advice: &str,
        parse: impl Fn(&CellValue, ParseContext) -> Parsed<T>,
    ) -> Option<T> {
        self.refuse_blank(field, advice);
        self.read(field, parse)
    }

    fn refuse_blank(&mut self, field: Field, advice: &str) {
        if self.value(field).is_none() {
            let message = format!("{} is blank. {advice}", self.table.role.heading(field));
            self.findings.error(FindingCode::MissingValue, &self.place(field), message);
        }
    }

    /// As [`RowReader::read`], with the cell's location.
    pub fn at<T>(&mut self, field: Field, parse: impl Fn(&CellValue, ParseContext) -> Parsed<T>) -> Option<At<T>> {
        self.read(field, parse).map(|value| At { value, place: self.place(field) })
    }

    /// Reads the quantity. `None` for a blank, which callers take as one. A dash or `N/A` on a row that is connected to
    /// a segment, or is removed, is an error, since it could also mean zero.
    pub fn count(&mut self) -> Option<At<u32>> {
        let cell = self.table.column(Field::Quantity).and_then(|column| self.row.get(column.index));
        let is_placed = self.value(Field::Cold).or(self.value(Field::Hot)).is_some();
        let is_removed = self.table.removed_rows.binary_search(&self.number).is_ok();
        if (is_placed || is_removed)
            && let Some(mark) = cell.filter(|cell| cell.means_blank() && cell.as_text() != Some(""))
        {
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

    /// Reads a name with its location, joined with its second part if it is continued in another column.
    pub fn name(&mut self, field: Field) -> Option<Name> {
        let own = self.at(field, values::text);
        let Some(index) = self.table.column(field)?.continued_in else { return own };
        let Some(rest) = self.row.get(index).filter(|value| !value.means_blank()).map(CellValue::to_string) else {
            return own;
        };
        self.enter(index, CellStatus::Read);
        let value = match own {
            Some(own) if name_key(&own.value).contains(&name_key(&rest)) => own.value,
            Some(own) => format!("{}: {rest}", own.value),
            None => rest,
        };
        Some(At { value, place: self.place(field) })
    }

    /// Reads the make and the model.
    pub fn product(&mut self) -> Product {
        Product { make: self.text(Field::Make).unwrap_or_default(), model: self.text(Field::Model).unwrap_or_default() }
    }
}
