//! Writes tables onto sheets in the one house style.

use std::collections::BTreeMap;

use compact_str::CompactString;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook};

use super::cell_style::{CellKind, CellStyle};
use super::column_fit::{ColumnNeed, MIN_WRAPPED_LENGTH, fit_to_page, length_of, line_count};
use super::error::Result;
use super::print_setup::FONT_SIZE;
use super::sheet_cells::{LiveFormula, UnsortedCells, Value, WrittenSheet, truncate_for_cell};
use super::sheet_frame::SheetFrame;
use crate::export::table::{Cell, Column, Table, Tone};
use crate::input::book::SHEET_MARK;

/// Room for two lines, in points. Not every spreadsheet fits a row to its text when it opens a file.
pub const HEADING_HEIGHT: f64 = 32.0;
pub const LINE_HEIGHT: f64 = 15.0;
/// The widest that a column grows before its text wraps, in characters.
const MAX_COLUMN_WIDTH: usize = 70;
/// The same for a column beside the user's own.
const MAX_RESULT_COLUMN_WIDTH: usize = 45;
/// A sheet is at least this wide where a caption or remark needs it.
const MIN_LINE_WIDTH: f64 = 100.0;
/// Excel's limit, in points.
const MAX_ROW_HEIGHT: f64 = 409.0;
/// Freezing headings lower than this would leave too little of the window to scroll.
const LAST_ROW_TO_FREEZE: u32 = 8;

/// A workbook whose bytes depend only on what is written in it.
pub fn new_workbook() -> Result<Workbook> {
    let mut workbook = Workbook::new();
    workbook.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?));
    Ok(workbook)
}

/// Text whose lines can be counted only when the columns have their widths.
struct LongText {
    row: u32,
    column: u16,
    text: CompactString,
    font_size: f64,
    /// The style for merging its cell with all those to the right, if they are empty.
    merged_style: Option<CellStyle>,
}

/// Writes one sheet from the top down, and keeps track of how wide its columns need to be.
pub struct SheetWriter {
    pub frame: SheetFrame,
    pub cells: UnsortedCells,
    /// The next free row.
    pub row: u32,
    needs: Vec<ColumnNeed>,
    /// Whether it is a sheet of its own, whose columns may be narrowed to fit a page.
    is_whole_sheet: bool,
    long_texts: Vec<LongText>,
    /// The last column of the table being written, if its text may run on across the columns to its right.
    open_column: Option<u16>,
    /// What the long text in such columns needs. The columns to its right count toward that.
    open_needs: Vec<(u16, ColumnNeed)>,
    /// The heading row of each table written.
    heading_rows: Vec<u32>,
}

impl SheetWriter {
    /// For columns that will stand beside the user's own.
    pub fn for_result_columns() -> Self {
        Self {
            frame: SheetFrame::default(),
            cells: UnsortedCells::default(),
            row: 0,
            needs: Vec::new(),
            is_whole_sheet: false,
            long_texts: Vec::new(),
            open_column: None,
            open_needs: Vec::new(),
            heading_rows: Vec::new(),
        }
    }

    /// A sheet of results, marked as Pipewright's by its first cell.
    pub fn new(name: &str, title: &str) -> Self {
        let mut writer = Self { row: 2, is_whole_sheet: true, ..Self::for_result_columns() };
        writer.frame.name = name.into();
        writer.cells.write(0, 0, CellStyle::Title, Value::text(&format!("{SHEET_MARK}{title}")));
        writer
    }

    fn kind_of(&self, cell: &Cell) -> CellKind {
        match cell {
            Cell::Text(text) if text.starts_with(['=', '+', '-', '@']) => CellKind::Quoted,
            Cell::Text(text) if self.may_wrap(text) => CellKind::Wrapped,
            Cell::Blank | Cell::Text(_) => CellKind::Text,
            Cell::Fixed(_, decimals) => CellKind::Number(Some(*decimals as u8)),
            Cell::Plain(_) => CellKind::Number(None),
        }
    }

    fn may_wrap(&self, text: &str) -> bool {
        let longest = if self.is_whole_sheet { MIN_WRAPPED_LENGTH } else { MAX_RESULT_COLUMN_WIDTH };
        text.len() > longest && text.chars().count() > longest
    }

    /// Makes a column at least this many characters wide, up to the maximum.
    pub fn widen(&mut self, column: u16, characters: usize) {
        self.need(column, ColumnNeed::of_text(characters.min(MAX_COLUMN_WIDTH), characters));
    }

    fn need(&mut self, column: u16, need: ColumnNeed) {
        let column = usize::from(column);
        self.needs.resize(self.needs.len().max(column + 1), ColumnNeed::default());
        self.needs[column] = self.needs[column].max(need);
    }

    pub fn cell(&mut self, row: u32, column: u16, cell: &Cell, tone: Tone) {
        let body = if self.is_whole_sheet { CellStyle::Body } else { CellStyle::BesideInput };
        let style = body(self.kind_of(cell), tone);
        let mut is_merged_later = false;
        let (value, need) = match cell {
            Cell::Blank => (Value::Blank, ColumnNeed::of_figure(0, 0)),
            Cell::Text(text) => {
                let text = truncate_for_cell(text);
                if self.may_wrap(text) {
                    is_merged_later = self.open_column == Some(column);
                    self.add_long_text((row, column), text, style, is_merged_later.then_some(style));
                }
                let widest = if self.is_whole_sheet { MAX_COLUMN_WIDTH } else { MAX_RESULT_COLUMN_WIDTH };
                (Value::text(text), ColumnNeed::of_text(length_of(text).min(widest), MIN_WRAPPED_LENGTH))
            }
            Cell::Fixed(number, decimals) => {
                let length = (number.abs() as u64).max(1).ilog10() as usize + decimals + 3;
                (Value::number(*number), ColumnNeed::of_figure(length, length))
            }
            Cell::Plain(number) => (Value::number(*number), ColumnNeed::of_figure(8, 7)),
        };
        self.cells.write(row, column, style, value);
        if is_merged_later {
            self.open_needs.push((column, need));
        } else {
            self.need(column, need);
        }
    }

    /// Writes a formula in the style of its `result`, which is saved with it.
    pub fn formula(&mut self, row: u32, column: u16, formula: &str, result: &Cell, tone: Tone) {
        let saved = if let Cell::Fixed(number, _) = result { number.to_string() } else { result.to_string() };
        let value = Value::Formula(Box::new(LiveFormula { formula: formula.into(), result: saved }));
        self.cells.write(row, column, CellStyle::Body(self.kind_of(result), tone), value);
    }

    fn add_long_text(&mut self, (row, column): (u32, u16), text: &str, style: CellStyle, merged: Option<CellStyle>) {
        let font_size = style.font_size();
        self.long_texts.push(LongText { row, column, text: text.into(), font_size, merged_style: merged });
    }

    /// Writes a column heading, and widens the column to fit it on two lines if the page has room.
    pub fn heading(&mut self, row: u32, column: u16, text: &str, is_numeric: bool) {
        let style = CellStyle::Heading { is_numeric };
        self.cells.write(row, column, style, Value::text(text));
        self.cells.heights.insert(row, HEADING_HEIGHT);
        let length = text.chars().count();
        let spaces = text.chars().enumerate().filter(|(_, character)| *character == ' ');
        let longer_line_at_best_break = spaces.map(|(at, _)| at.max(length - at - 1)).min();
        let on_two_lines = (1 + longer_line_at_best_break.unwrap_or(length)).min(MAX_COLUMN_WIDTH);
        let longest_word = text.split(' ').map(|word| word.chars().count()).max().unwrap_or(0);
        let need = if is_numeric { ColumnNeed::of_figure } else { ColumnNeed::of_text };
        self.need(column, need(on_two_lines, longest_word));
        if self.is_whole_sheet {
            self.add_long_text((row, column), text, style, None);
        }
    }

    /// Writes a column's heading in row `top`, and its cells. Each of `rows` is a row of the sheet and the index of the
    /// cell that goes in it.
    pub fn column(
        &mut self,
        top: u32,
        index: u16,
        (heading, column): (&str, &Column),
        rows: impl Iterator<Item = (u32, usize)>,
        tones: &[Tone],
    ) {
        let is_numeric = column.cells.iter().any(|cell| matches!(cell, Cell::Fixed(..) | Cell::Plain(_)));
        self.heading(top, index, heading, is_numeric);
        for (row, item) in rows {
            self.cell(row, index, &column.cells[item], tones[item]);
        }
    }

    /// Writes a bold line in the next free row.
    pub fn caption(&mut self, text: &str) {
        self.line(text, CellStyle::Caption { is_wrapped: false }, CellStyle::Caption { is_wrapped: true });
    }

    /// Writes a gray italic line in the next free row.
    pub fn remark(&mut self, text: &str) {
        self.line(text, CellStyle::Remark { is_wrapped: false }, CellStyle::Remark { is_wrapped: true });
    }

    fn line(&mut self, text: &str, style: CellStyle, merged_style: CellStyle) {
        self.cells.write(self.row, 0, style, Value::text(text));
        self.add_long_text((self.row, 0), truncate_for_cell(text), style, Some(merged_style));
        self.row += 1;
    }

    /// Writes a table under its caption, if it has rows, and leaves a blank row after it.
    pub fn table(&mut self, caption: &str, table: Table) {
        if table.is_empty() {
            return;
        }
        if !caption.is_empty() {
            self.caption(caption);
        }
        let (top, table) = (self.row, table.filled());
        self.cells.reserve(table.columns.len() * (table.tones.len() + 1));
        self.open_column = (table.columns.len() as u16).checked_sub(1);
        for (index, column) in (0..).zip(&table.columns) {
            self.column(top, index, (&column.heading(), column), (top + 1..).zip(0..column.cells.len()), &table.tones);
        }
        self.open_column = None;
        self.heading_rows.push(top);
        self.row = top + table.tones.len() as u32 + 2;
    }

    /// Says that cells have been written to the right of the tables, so that no table's text may run on over them.
    pub fn close_tables(&mut self) {
        for (column, need) in std::mem::take(&mut self.open_needs) {
            self.need(column, need);
        }
        for long in self.long_texts.iter_mut().filter(|long| long.column > 0) {
            long.merged_style = None;
        }
    }

    pub fn has_tables(&self) -> bool {
        !self.heading_rows.is_empty()
    }

    /// The width that each column wants, in characters.
    pub fn widths(&self) -> Vec<f64> {
        self.needs.iter().map(|need| need.wanted).collect()
    }

    /// The number of lines in each row whose text wraps, if the columns have the widths that they want.
    pub fn wrapped_rows(&self) -> BTreeMap<u32, usize> {
        let mut rows = BTreeMap::new();
        for long in &self.long_texts {
            let lines = rows.entry(long.row).or_insert(1);
            *lines = line_count(&long.text, self.needs[usize::from(long.column)].wanted).max(*lines);
        }
        rows.retain(|_, lines| *lines > 1);
        rows
    }

    /// The widths of the columns, narrowed to fit a page.
    fn fitted_widths(&mut self) -> Vec<f64> {
        for (column, need) in std::mem::take(&mut self.open_needs) {
            let to_the_right: f64 = self.needs[usize::from(column) + 1..].iter().map(|need| need.wanted).sum();
            self.need(column, ColumnNeed { wanted: need.wanted - to_the_right, least: need.least - to_the_right });
        }
        let mut widths = fit_to_page(&self.needs);
        let spare = MIN_LINE_WIDTH - widths.iter().sum::<f64>();
        let is_cramped = |long: &LongText| long.column == 0 && long.text.len() as f64 > MIN_LINE_WIDTH - spare;
        if spare > 1.0 && self.long_texts.iter().any(is_cramped) {
            widths.push(spare);
        }
        widths
    }

    /// Makes each row tall enough for its text. Text that is too long for its cell first takes the cells to its right,
    /// if it may.
    fn wrap_long_texts(&mut self, widths: &[f64]) {
        for LongText { row, column, text, font_size, merged_style } in &self.long_texts {
            let Some(onward @ [own, ..]) = widths.get(usize::from(*column)..) else { continue };
            let by = font_size / FONT_SIZE;
            let mut lines = line_count(text, own / by);
            if let (2.., Some(style), [_, _, ..]) = (lines, merged_style, onward) {
                lines = line_count(text, onward.iter().sum::<f64>() / by);
                // A caption or remark of one line runs on over the empty cells by itself.
                if lines > 1 || *column > 0 {
                    self.cells.write_merged(*row, *column, widths.len() as u16 - 1, *style, Value::text(text));
                }
            }
            if lines > 1 {
                let height = self.cells.heights.entry(*row).or_default();
                *height = height.max(lines as f64 * LINE_HEIGHT * by).min(MAX_ROW_HEIGHT);
            }
        }
    }

    /// Sets widths and heights. A sheet with one table keeps its headings in view; others keep their title.
    pub fn finish(mut self) -> Result<WrittenSheet> {
        let widths = self.fitted_widths();
        self.wrap_long_texts(&widths);
        let frozen_row = match self.heading_rows[..] {
            [only] if only <= LAST_ROW_TO_FREEZE => only,
            _ => 0,
        };
        Ok(WrittenSheet { frame: SheetFrame { widths, frozen_row, ..self.frame }, cells: self.cells.sorted()? })
    }
}
