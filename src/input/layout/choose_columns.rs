//! Chooses one column for each field, and reports the columns that are missing, misspelled or duplicated.

use super::blocks::TableBlock;
use super::headings::Heading;
use crate::input::book::{CellValue, Sheet};
use crate::input::columns::{Field, Role};
use crate::input::heading_names::{FieldHeading, HeadingMeaning, LoadBasis, is_harmless, is_remarks, split_unit};
use crate::input::ledger::{CellStatus, Harmless, SheetLedger};
use crate::input::table::{InputColumn, InputTable, UnitColumn, UnreadColumn, UnreadReason};
use crate::input::values::{fixture_name, has_qualifier, is_known_label, is_unit};
use crate::model::text::{did_you_mean, either, key, list};
use crate::model::{CellRef, FindingCode, Findings, Order, Units, Wording, column_letters};

/// Builds the table of a block, without its rows. `None`, after an error, when a required column is missing.
pub fn table<'a>(
    ledger: &'a SheetLedger<'a>,
    block: TableBlock,
    units: Units,
    findings: &mut Findings,
) -> Option<InputTable<'a>> {
    let (sheet, role) = (ledger.sheet, block.headings.role);
    let mut chooser =
        ColumnChooser { sheet, block: &block, role, columns: Vec::new(), unread_columns: Vec::new(), findings };
    chooser.choose_fields();
    let is_misspelled = chooser.classify_other_headings();
    let ColumnChooser { columns, unread_columns, .. } = chooser;
    let has = |field: &Field| columns.iter().any(|column| column.field == *field);
    let missing: Vec<&[Field]> = role.required().iter().copied().filter(|choices| !choices.iter().any(has)).collect();
    if !missing.is_empty() {
        // A misspelled heading has its own error, and is probably the missing one.
        if !is_misspelled {
            report_missing(sheet, &block, &missing, &unread_columns, findings);
        }
        ledger.enter_area(block.headings.first_row..block.rows.end, &block.columns, CellStatus::Reported);
        return None;
    }
    ledger.open();
    let heading_rows = block.headings.first_row..block.rows.start;
    for row in heading_rows.chain(block.repeats.iter().copied()) {
        // A figure among the headings, such as a floor's number, is judged with the cells under it.
        for (column, _) in sheet.cells(row, &block.columns) {
            ledger.enter(row, *column, CellStatus::Harmless(Harmless::Heading));
        }
    }
    Some(InputTable {
        sheet,
        ledger,
        role,
        units,
        heading_row: block.headings.last_row,
        last_column: block.headings.all.last().map_or(0, |heading| heading.column),
        body: block.rows,
        span: block.columns,
        columns,
        unread_columns,
        data_rows: Vec::new(),
        removed_rows: Vec::new(),
        group_headings: Vec::new(),
    })
}

/// Raises an error for each list of fields of which the block must have one and has none.
fn report_missing(
    sheet: &Sheet,
    block: &TableBlock,
    missing: &[&[Field]],
    unread: &[UnreadColumn],
    findings: &mut Findings,
) {
    let corner = block.headings.all.first().map(|first| sheet.place(block.headings.last_row, first.column));
    let unknown = unread.iter().filter(|column| column.reason == UnreadReason::Unknown);
    let unknown = list(unknown.map(|column| format!("\"{}\"", column.heading)));
    let hint = if unknown.is_empty() {
        String::new()
    } else {
        format!(" Not understood: {unknown}. If it is among those, rename it.")
    };
    for choices in missing {
        let names: Vec<&str> = choices.iter().map(|&field| block.headings.role.heading(field)).collect();
        findings.error(
            FindingCode::Layout,
            corner.as_ref(),
            format!("These headings lack a column {}.{hint}", either(&names)),
        );
    }
}

/// Sorts the headings of one block into the columns that are read and those that are not.
struct ColumnChooser<'a> {
    sheet: &'a Sheet,
    block: &'a TableBlock,
    role: Role,
    columns: Vec<InputColumn>,
    unread_columns: Vec<UnreadColumn>,
    findings: &'a mut Findings,
}

impl<'a> ColumnChooser<'a> {
    fn place(&self, heading: &Heading) -> CellRef {
        self.sheet.place(self.block.headings.last_row, heading.column)
    }

    /// The values under a heading, without blanks or repeated headings.
    fn values(&self, column: u32) -> impl Iterator<Item = &'a CellValue> + use<'a> {
        let block = self.block;
        let rows = self.sheet.rows_in(&block.rows).filter(|(row, _)| block.repeats.binary_search(row).is_err());
        rows.filter_map(move |(_, cells)| cells.get(column)).filter(|value| !value.means_blank())
    }

    fn leave_unread(&mut self, heading: &Heading, reason: UnreadReason) {
        self.unread_columns.push(UnreadColumn { index: heading.column, heading: heading.text.clone(), reason });
    }

    /// Gives each field to the best-ranked heading that names it.
    fn choose_fields(&mut self) {
        let all = &self.block.headings.all;
        let mut named: Vec<(&Heading, &FieldHeading)> =
            all.iter().filter_map(|heading| Some((heading, heading.as_field()?))).collect();
        let rank = |named: &FieldHeading| {
            (named.name_rank, named.load.basis >= LoadBasis::Total, named.load.may_be_drainage, named.load.basis)
        };
        named.order_by_key(|(_, named)| rank(named));
        // The rank of each of `self.columns`.
        let mut ranks = Vec::new();
        for (heading, named) in named {
            let field = self.field_of(heading, named);
            let taken = self.columns.iter().position(|column| Some(column.field) == field);
            match (field, taken) {
                (None, _) => self.leave_unread(heading, UnreadReason::Harmless),
                (Some(field), _) if named.load.basis == LoadBasis::Extended => {
                    self.leave_unread(heading, UnreadReason::RowTotal(field))
                }
                (Some(field), None) => {
                    self.warn_of_ambiguous_heading(heading, named);
                    ranks.push(rank(named));
                    self.columns.push(input_column(heading, field, named));
                }
                (Some(_), Some(taken)) if ranks[taken] == rank(named) => {
                    let other = &self.columns[taken];
                    let message = format!(
                        "\"{}\" here and \"{}\" in column {} mean the same. Rename the one that Pipewright should pass \
                         over, or put an empty column between two tables.",
                        heading.text,
                        other.heading,
                        column_letters(other.index)
                    );
                    self.findings.error(FindingCode::Layout, &self.place(heading), message);
                    self.leave_unread(heading, UnreadReason::Reported);
                }
                (Some(field), Some(_)) if named.load.basis == LoadBasis::Total => {
                    self.leave_unread(heading, UnreadReason::RowTotal(field))
                }
                (Some(_), Some(taken)) => self.handle_duplicate(heading, taken),
            }
        }
    }

    /// The field that a heading stands for here. `None` for a `No.` that only numbers the rows.
    fn field_of(&mut self, heading: &Heading, named: &FieldHeading) -> Option<Field> {
        if named.name_rank == 0 || !is_number_heading(heading) {
            return Some(named.field);
        }
        let has_count = self.block.headings.all.iter().any(is_explicit_count)
            || self.columns.iter().any(|column| column.field == Field::Quantity);
        if self.role == Role::Fixtures && !has_count { Some(self.number_column(heading)) } else { None }
    }

    /// Deals with a heading whose field is already taken by the better-ranked `self.columns[taken]`.
    fn handle_duplicate(&mut self, heading: &Heading, taken: usize) {
        let winner = &self.columns[taken];
        let is_part_of_name = winner.field == Field::Fixture
            && key(&heading.text) == "type"
            && match key(&winner.heading).as_str() {
                "family" => true,
                "familyandtype" => false,
                _ => self
                    .values(heading.column)
                    .filter_map(CellValue::as_text)
                    .any(|text| has_qualifier(text) || fixture_name(text).is_ok_and(|name| name.leftovers.is_empty())),
            };
        if is_part_of_name {
            self.columns[taken].continued_in = Some(heading.column);
        } else if is_remarks(&heading.text) {
            self.leave_unread(heading, UnreadReason::Remarks);
        } else if self.role.names().contains(&winner.field) || self.values(heading.column).eq(self.values(winner.index))
        {
            self.leave_unread(heading, UnreadReason::Harmless);
        } else {
            self.leave_unread(heading, UnreadReason::Unknown);
        }
    }

    /// Warns when a column that holds something may not mean what it is read as.
    fn warn_of_ambiguous_heading(&mut self, heading: &Heading, named: &FieldHeading) {
        let (text, place) = (&heading.text, self.place(heading));
        let is_after_drainage =
            |pair: &[Heading]| pair[1].column == heading.column && pair[0].meaning == HeadingMeaning::Drainage;
        if self.values(heading.column).next().is_none() {
            return;
        }
        if named.load.may_be_drainage && self.block.headings.all.windows(2).any(is_after_drainage) {
            let message =
                format!("\"{text}\" was read as water supply fixture units, but stands beside the drainage columns.")
                    .with_advice("Head it WSFU or DFU.");
            self.findings.warn(FindingCode::ColumnReadAs, &place, message);
        }
        if (named.field.is_load() || named.field == Field::Quantity)
            && let Some(remark) =
                named.unit.as_ref().filter(|remark| !is_known_label(remark) && !key(remark).is_empty())
        {
            let field = self.role.heading(named.field);
            let message = format!("\"{text}\" was read as {field}, leaving out \"{remark}\".")
                .with_advice(format!("If that is right, head it {field}."));
            self.findings.warn(FindingCode::ColumnReadAs, &place, message);
        }
    }

    /// `NO.` heads a count on some schedules, a mark on others, and a row number on the rest.
    fn number_column(&mut self, heading: &Heading) -> Field {
        let texts: Vec<String> = self.values(heading.column).map(CellValue::to_string).collect();
        let (text, place) = (&heading.text, self.place(heading));
        if !texts.is_empty() && texts.iter().all(|text| text.starts_with(char::is_alphabetic)) {
            return Field::Tag;
        }
        let numbers: Vec<u32> = texts.iter().filter_map(|text| text.trim_end_matches('.').parse().ok()).collect();
        let is_first = self.block.headings.all[0].column == heading.column;
        if numbers.len() > 2 && (1..).zip(&numbers).all(|(position, number)| position == *number) {
            let message = format!("\"{text}\" runs 1, 2, 3, so it may be a count or a row number.")
                .with_advice("Head it Qty or Item.");
            self.findings.error(FindingCode::Layout, &place, message);
        } else if is_first && numbers.len() > 1 && numbers.is_sorted_by(|a, b| a < b) {
            let message = format!("\"{text}\" was read as the number of fixtures, but it rises as a row number does.")
                .with_advice("Head it Qty or Item.");
            self.findings.warn(FindingCode::ColumnReadAs, &place, message);
        } else {
            self.findings.note(
                FindingCode::ColumnReadAs,
                &place,
                format!("\"{text}\" was read as the number of fixtures."),
            );
        }
        Field::Quantity
    }

    /// Deals with the headings that name no field. Returns whether any is a misspelling of one that does.
    fn classify_other_headings(&mut self) -> bool {
        // A heading that only resembles `Existing size` is left unread, and is no error.
        let is_absent = |field: &&Field| {
            **field != Field::ExistingSize && self.columns.iter().all(|column| column.field != **field)
        };
        let absent: Vec<&str> =
            self.role.fields().iter().filter(is_absent).map(|&field| self.role.heading(field)).collect();
        let mut is_misspelled = false;
        for heading in &self.block.headings.all {
            let name = split_unit(&heading.text).map_or(&*heading.text, |(name, _)| name);
            let near = if heading.meaning == HeadingMeaning::Unknown && !is_harmless(name) {
                near_headings(name, &absent)
            } else {
                Vec::new()
            };
            match heading.meaning {
                HeadingMeaning::Field(_) => {}
                HeadingMeaning::Harmless | HeadingMeaning::Drainage | HeadingMeaning::Ignored => {
                    self.leave_unread(heading, self.reason_for_ignored(heading))
                }
                HeadingMeaning::ConnectionSize => self.leave_unread(heading, UnreadReason::ConnectionSize),
                HeadingMeaning::Unit if self.take_units_from(heading.column) => {}
                // `Unit` alone is an apartment's number.
                HeadingMeaning::Unit if key(name) == "unit" => self.leave_unread(heading, UnreadReason::Harmless),
                _ if near.is_empty() => self.leave_unread(heading, UnreadReason::Unknown),
                _ => {
                    let hint = did_you_mean(&near);
                    let message = format!(
                        "The heading \"{}\" is not one that Pipewright reads.{hint} If not, rename it.",
                        heading.text
                    );
                    self.findings.error(FindingCode::UnknownColumn, &self.place(heading), message);
                    self.leave_unread(heading, UnreadReason::Reported);
                    is_misspelled = true;
                }
            }
        }
        self.find_unit_columns_without_heading();
        is_misspelled
    }

    /// Takes units from any column that has no heading, holds units, and is just right of an input column.
    fn find_unit_columns_without_heading(&mut self) {
        let beside: Vec<u32> = self.columns.iter().map(|column| column.index.saturating_add(1)).collect();
        for column in beside {
            let has_heading = self.block.headings.all.iter().any(|heading| heading.column == column);
            if !has_heading && self.values(column).filter_map(CellValue::as_text).any(is_unit) {
                self.take_units_from(column);
            }
        }
    }

    /// The reason to record for a column whose heading is harmless, about drainage, or ignored by the firm.
    fn reason_for_ignored(&self, heading: &Heading) -> UnreadReason {
        let has_heights = self.columns.iter().any(|column| matches!(column.field, Field::Rise | Field::Elevation));
        let is_level = ["level", "floor", "story", "storey"].contains(&key(&heading.text).as_str());
        let mut values = self.values(heading.column);
        let first = values.next();
        match heading.meaning {
            // Pipe on several levels has a rise, and no column gives it.
            HeadingMeaning::Harmless
                if self.role == Role::Segments
                    && is_level
                    && !has_heights
                    && values.any(|other| Some(other) != first) =>
            {
                UnreadReason::Unknown
            }
            // It may be the Volume of a heater or tank.
            HeadingMeaning::Harmless if self.role == Role::Devices && key(&heading.text).contains("capacity") => {
                UnreadReason::Unknown
            }
            HeadingMeaning::Harmless if is_remarks(&heading.text) => UnreadReason::Remarks,
            _ => UnreadReason::Harmless,
        }
    }

    /// Makes column `index` give the unit of the figure on its left, and of other figures that have no unit and that
    /// its unit fits. Returns whether it is used as a column of units.
    fn take_units_from(&mut self, index: u32) -> bool {
        let has_figures = |column: &InputColumn| column.field.measure().is_some();
        let beside =
            self.columns.iter().position(|column| has_figures(column) && column.index.checked_add(1) == Some(index));
        let has_units = self.values(index).filter_map(CellValue::as_text).any(is_unit);
        if !has_units && (beside.is_none() || self.values(index).any(|value| value.as_text().is_none())) {
            return false;
        }
        let main = beside
            .or_else(|| self.columns.iter().position(|column| matches!(column.field, Field::Length | Field::Loss)));
        for (position, column) in self.columns.iter_mut().enumerate().filter(|(_, column)| has_figures(column)) {
            if Some(position) == main || (column.unit.is_none() && column.unit_column.is_none()) {
                column.unit_column = Some(UnitColumn { index, must_fit: Some(position) == main });
            }
        }
        self.columns.iter().any(has_figures)
    }
}

fn input_column(heading: &Heading, field: Field, named: &FieldHeading) -> InputColumn {
    InputColumn {
        index: heading.column,
        heading: heading.text.clone(),
        field,
        unit: named.unit.clone(),
        unit_column: None,
        continued_in: None,
        is_per_fixture: named.load.basis == LoadBasis::Each,
    }
}

/// Whether a heading such as `# of fixtures` gives the count, so that `No.` does not.
fn is_explicit_count(heading: &Heading) -> bool {
    heading.field() == Some(Field::Quantity) && !is_number_heading(heading)
}

/// Whether a heading is only `No.`, `Number` or `#`.
fn is_number_heading(heading: &Heading) -> bool {
    ["no", "number", ""].contains(&key(&heading.text).as_str())
}

/// The headings that `typed` may be a misspelling of. The shorter the heading, the fewer typos are allowed.
fn near_headings<'a>(typed: &str, headings: &[&'a str]) -> Vec<&'a str> {
    let typed = key(typed);
    let near = |heading: &&str| {
        let heading = key(heading);
        let mut sorted: Vec<char> = typed.chars().collect();
        let mut other: Vec<char> = heading.chars().collect();
        sorted.order();
        other.order();
        let max_distance = if heading.len() > 7 { 2 } else { usize::from(heading.len() > 3 || sorted == other) };
        typed.len() < 40
            && typed.chars().next() == heading.chars().next()
            && strsim::osa_distance(&typed, &heading) <= max_distance
    };
    headings.iter().copied().filter(near).collect()
}
