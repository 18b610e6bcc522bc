//! Writes result columns beside one of the user's tables. They replace an earlier run's results and nothing else.

use std::borrow::Cow;

use super::cell_markup::CellWriter;
use super::column_placement::{HostRow, target_columns};
use super::column_widths::set_widths;
use super::host::Graft;
use super::printed_size::FilledCells;
use super::results_workbook::ResultsWorkbook;
use super::sheet_data::range_of;
use crate::export::workbook::error::{Error, Result};
use crate::export::workbook::result_columns::ResultColumns;
use crate::export::workbook::sheet_writer::{HEADING_HEIGHT, LINE_HEIGHT};
use crate::model::text::list;
use crate::model::{CellRange, Order, column_letters};
use crate::ooxml::{Edits, Element};

/// Added to the height of a row with a wrapped result, so that a later run knows that it may take the height back.
const HEIGHT_MARK: f64 = 0.125;
/// As many as fit in the tallest row that Excel allows.
const MAX_LINES: usize = 27;

pub struct AddedColumns {
    /// The host's columns that the results went in.
    pub columns: Vec<u32>,
    /// Of the whole sheet, with them.
    pub filled: FilledCells,
}

impl Graft<'_> {
    /// Puts result columns on the host's sheet called `name`. `None` if there is no such sheet of cells.
    pub fn add_columns(
        &mut self,
        name: &str,
        results: &ResultsWorkbook,
        beside: &ResultColumns,
    ) -> Result<Option<AddedColumns>> {
        let Some(sheet) = self.host.sheets()?.into_iter().find(|sheet| sheet.name == name) else { return Ok(None) };
        let part = sheet.relationship.part;
        let xml = self.host.read_shared(&part)?;
        let children = Element::root(&xml)?.children();
        let child = |name: &str| children.iter().find(|child| child.is(name));
        let Some(data) = child("sheetData") else { return Ok(None) };
        let rows = HostRow::all(data, beside);
        let mut filled = FilledCells::default();
        for (column, cell) in rows.iter().flat_map(HostRow::filled_cells) {
            filled.add(*column, cell);
        }
        if beside.widths.is_empty() && beside.old_cells.is_empty() {
            return Ok(Some(AddedColumns { columns: Vec::new(), filled }));
        }
        let occupied = self.occupied_columns(&part, &children, &rows, beside)?;
        let targets = target_columns(beside, &occupied).ok_or_else(|| Error::NoRoom(name.into()))?;
        filled.last_column = targets.iter().copied().fold(filled.last_column, u32::max);

        let mut edits = Edits::default();
        let written = write_rows(&rows, results, &targets, beside, &mut edits);
        if let Some(dimension) = child("dimension")
            && let Some(area) = range_of(dimension)
        {
            let wider = targets.iter().copied().fold(area, CellRange::widened_to);
            edits.replace(dimension, dimension.with_attributes(&[("ref", Some(&wider.to_string()))]));
        }
        let widths = if written.headings_can_wrap { &beside.widths } else { &beside.unwrapped_widths };
        set_widths(&children, data, targets.iter().copied().zip(widths.iter().copied()).collect(), &mut edits);
        self.host.write(&part, edits.apply(&xml));

        self.warn_of_user_edits(name, written.typed_over, &beside.now_input);
        if let Some(&last) = targets.iter().max()
            && !beside.record.is_empty()
        {
            self.widen_tables(name, &part, &beside.location, last)?;
        }
        Ok(Some(AddedColumns { columns: targets, filled }))
    }

    fn warn_of_user_edits(&mut self, name: &str, typed_over: Vec<String>, now_input: &[u32]) {
        if !typed_over.is_empty() {
            self.warnings.push(format!(
                "On {name}, your own entry stands in place of the result in {}. It is not read as input: clear it to see the result.",
                list(typed_over)
            ));
        }
        for column in now_input.iter().map(|&column| column_letters(column)) {
            self.warnings.push(format!(
                "On {name}, column {column} holds earlier results, but now has the heading of an input and was read as one."
            ));
        }
    }
}

/// What [`write_rows`] found in the host's rows.
struct WrittenRows {
    /// False if the user fixed the heading row too low for two lines. The columns must then be wider.
    headings_can_wrap: bool,
    /// The addresses at which an entry of the user's was kept in place of a result.
    typed_over: Vec<String>,
}

/// Adds an edit for each of the host's `rows` that gains or loses result cells.
fn write_rows(
    rows: &[HostRow],
    results: &ResultsWorkbook,
    targets: &[u32],
    beside: &ResultColumns,
    edits: &mut Edits,
) -> WrittenRows {
    let mut writer = CellWriter::new(&results.host_formats, targets.iter().copied());
    let heading_height = HEADING_HEIGHT.to_string();
    let mut written = WrittenRows { headings_can_wrap: true, typed_over: Vec::new() };
    let (mut markup, mut ends) = (String::new(), Vec::new());
    for host_row in rows {
        let (row_index, row) = (&host_row.index, &host_row.element);
        let new_cells = beside.cells.row(*row_index);
        if new_cells.is_empty() && !host_row.has_old_results {
            continue;
        }
        let mut changes = vec![("spans", None)];
        let has_headings = *row_index == beside.location.heading_row && !new_cells.is_empty();
        if has_headings && row.number("ht") < Some(HEADING_HEIGHT - 4.0) {
            if row.flag("customHeight") {
                written.headings_can_wrap = false;
            } else {
                changes.push(("ht", Some(&*heading_height)));
            }
        }
        let wrapped_height = beside.wrapped_rows.get(row_index).map(|&lines| height_for(lines));
        let wrapped_text = wrapped_height.map(|height| height.to_string());
        let old_height = row.number::<f64>("ht");
        let is_from_earlier_run = old_height.is_some_and(|height| height % LINE_HEIGHT == HEIGHT_MARK);
        if !has_headings && (is_from_earlier_run || old_height < wrapped_height) && !row.flag("customHeight") {
            changes.push(("ht", wrapped_text.as_deref()));
        }
        let mut digits = itoa::Buffer::new();
        let row_number = digits.format(u64::from(*row_index) + 1);
        markup.clear();
        ends.clear();
        for cell in new_cells {
            writer.write(cell, row_number, &mut markup);
            ends.push((targets[usize::from(cell.column)], markup.len()));
        }
        let mut start = 0;
        let cells = ends.iter().map(|&(column, end)| {
            let cell = &markup[std::mem::replace(&mut start, end)..end];
            (column, row.apply_prefix(cell))
        });
        let mut all = Vec::with_capacity(ends.len() + host_row.cells.len());
        all.extend(cells);
        let content = row_content(host_row, all, beside, &mut written.typed_over);
        edits.replace(row, row.rebuild(&changes, &content));
    }
    written
}

fn height_for(lines: usize) -> f64 {
    lines.min(MAX_LINES) as f64 * LINE_HEIGHT + HEIGHT_MARK
}

/// A row's content with the old results removed and `cells`, each a column and its markup, added. A cell of the user's
/// wins over a result, and its address is added to `typed_over`.
fn row_content<'a>(
    row: &HostRow<'a>,
    mut cells: Vec<(u32, Cow<'a, str>)>,
    beside: &ResultColumns,
    typed_over: &mut Vec<String>,
) -> String {
    let result_count = cells.len();
    for (column, cell) in &row.cells {
        let address = || CellRange::cell_address((row.index, *column));
        let markup = match cell.get("r") {
            Some(_) => cell.text().into(),
            None => cell.with_attributes(&[("r", Some(&address()))]).into(),
        };
        match cells[..result_count].iter().position(|(taken, _)| taken == column) {
            Some(_) if cell.inner.is_empty() => {}
            Some(result) => {
                if row.index != beside.location.heading_row {
                    typed_over.push(address());
                }
                cells[result] = (*column, markup);
            }
            None => cells.push((*column, markup)),
        }
    }
    cells.order_by_key(|&(column, _)| column);
    let pieces: Vec<&str> = cells.iter().map(|(_, markup)| &**markup).chain([row.after_cells]).collect();
    pieces.concat()
}
