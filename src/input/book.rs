//! A workbook as plain cells, whatever kind of file it came from.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use crate::model::text::{key, tidy, trimmed};
use crate::model::{CellRange, CellRef, Message, Order};

/// Begins the heading of every result column, so that it is never mistaken for input.
pub const RESULT_MARK: &str = "» ";
/// Begins the first cell of every sheet that Pipewright adds.
pub const SHEET_MARK: &str = "Pipewright » ";
/// Follows [`SHEET_MARK`] on the sheet that records the last run.
pub const RECORD_TITLE: &str = "Record";
/// The name of the sheet on which `import` lists what needs the engineer.
pub const IMPORT_REVIEW: &str = "Import review";
/// The columns in which an imported row lists its elements.
pub const ID_HEADINGS: [&str; 2] = ["Element ID", "IfcGUID"];

/// Excel's row limit.
pub const MAX_ROWS: u32 = 1 << 20;
/// Excel's column limit.
pub const MAX_COLUMNS: u32 = 1 << 14;

/// A new row has room for as many cells as the last, up to this.
const MOST_CELLS_RESERVED: usize = 32;

/// A cell's zero-based (row, column).
pub type CellPosition = (u32, u32);

/// What a cell holds. An empty cell has no `CellValue`.
#[derive(Clone, Debug, PartialEq)]
pub enum CellValue {
    /// Never empty, and without stray spaces.
    Text(String),
    Number(f64),
    /// A number whose format shows some text beside it, which may be its unit.
    Labeled(f64, String),
    /// A number formatted as a percentage: 0.25 for 25%.
    Percent(f64),
    Date {
        year: u16,
        month: u8,
        day: u8,
    },
    /// An Excel error, such as `#REF!`.
    Error(String),
    /// A formula with no saved result.
    Uncalculated,
}

impl CellValue {
    /// A text value with its whitespace tidied, or `None` if nothing is left.
    pub fn text(text: &str) -> Option<Self> {
        let text = tidy(text);
        if text.is_empty() { None } else { Some(Self::Text(text)) }
    }

    pub fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// Whether this is a placeholder for a blank: dashes, or `N/A`.
    pub fn means_blank(&self) -> bool {
        let blank = |text: &str| {
            text.chars().all(|c| matches!(c, '-' | '–' | '—' | '−'))
                || ["n/a", "n.a.", "n/a."].iter().any(|mark| text.eq_ignore_ascii_case(mark))
        };
        self.as_text().is_some_and(blank)
    }
}

impl fmt::Display for CellValue {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Text(text) | Self::Error(text) => out.write_str(text),
            Self::Number(number) | Self::Labeled(number, _) if number.abs() > 1e15 => write!(out, "{number:e}"),
            Self::Number(number) | Self::Labeled(number, _) if number.abs() > 1e5 => write!(out, "{number}"),
            Self::Number(number) | Self::Labeled(number, _) => out.write_str(&trimmed(*number, 9)),
            Self::Percent(share) => write!(out, "{}%", trimmed(share * 100.0, 6)),
            Self::Date { year, month, day } => write!(out, "{year}-{month:02}-{day:02}"),
            Self::Uncalculated => out.write_str("a formula with no result"),
        }
    }
}

/// The struck-through content of a cell, which is left out of its value.
#[derive(Clone, Debug, PartialEq)]
pub enum Struck {
    /// The whole value is struck through, so the cell counts as blank.
    Whole(CellValue),
    /// This part of the text is struck through, and the cell's value is the rest.
    Part(String),
}

/// The nonempty cells of one row, as (column, value) in order of column.
#[derive(Clone, Debug, Default)]
pub struct SheetRow(pub Vec<(u32, CellValue)>);

impl SheetRow {
    pub fn get(&self, column: u32) -> Option<&CellValue> {
        let index = self.search(column).ok()?;
        let (_, value) = &self.0[index];
        Some(value)
    }

    /// Each cell's column and value, from left to right.
    pub fn cells(&self) -> impl Iterator<Item = (u32, &CellValue)> {
        self.0.iter().map(|(column, value)| (*column, value))
    }

    /// The columns that hold something, from left to right.
    pub fn columns(&self) -> impl Iterator<Item = u32> {
        self.cells().map(|(column, _)| column)
    }

    pub fn values(&self) -> impl Iterator<Item = &CellValue> {
        self.cells().map(|(_, value)| value)
    }

    fn cell_count(&self) -> usize {
        self.0.len()
    }

    /// A binary search for the cell in `column`.
    fn search(&self, column: u32) -> Result<usize, usize> {
        self.0.binary_search_by_key(&column, |&(column, _)| column)
    }

    fn set(&mut self, column: u32, value: CellValue) {
        if self.0.last().is_none_or(|&(last, _)| last < column) {
            return self.0.push((column, value));
        }
        match self.search(column) {
            Ok(index) => self.0[index] = (column, value),
            Err(index) => self.0.insert(index, (column, value)),
        }
    }

    fn clear(&mut self, columns: RangeInclusive<u32>) {
        self.0.retain(|(column, _)| !columns.contains(column));
    }

    pub fn text(&self, column: u32) -> Option<&str> {
        self.get(column)?.as_text()
    }
}

/// One worksheet or text file, stored sparsely. Rows and columns count from zero.
#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pub name: Arc<str>,
    /// The name that messages use, when the sheet is in another workbook.
    pub cited_as: Option<Arc<str>>,
    /// The rows that hold something, by row number.
    pub rows: BTreeMap<u32, SheetRow>,
    pub is_hidden: bool,
    pub hidden_rows: BTreeSet<u32>,
    /// The first and last column of each hidden range.
    pub hidden_columns: Vec<(u32, u32)>,
    /// The bottom right corner of each merged range, by its top left corner.
    pub merges: BTreeMap<CellPosition, CellPosition>,
    /// The cells that have struck-through text.
    pub struck: BTreeMap<CellPosition, Struck>,
    /// The formula cells whose results may be out of date, because the workbook is set to manual calculation.
    pub stale: BTreeSet<CellPosition>,
    /// The lines of each cell that has several. Its value has them joined by spaces.
    pub lines: BTreeMap<CellPosition, Vec<String>>,
    /// The cells that took their value from a merged cell above.
    pub merged: BTreeSet<CellPosition>,
    /// Whether this is a text file that writes one and a half as `1,5`.
    pub decimal_comma: bool,
}

impl Sheet {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Sets a cell. A position past Excel's last row or column, which only a damaged file has, is clamped to it.
    pub fn set(&mut self, row: u32, column: u32, value: CellValue) {
        let (row, column) = (row.min(MAX_ROWS - 1), column.min(MAX_COLUMNS - 1));
        // Files give their cells row by row.
        match self.rows.last_entry() {
            Some(last) if *last.key() == row => last.into_mut().set(column, value),
            last => {
                let usual_length = last.map_or(0, |last| last.get().cell_count().min(MOST_CELLS_RESERVED));
                self.rows.entry(row).or_insert_with(|| SheetRow(Vec::with_capacity(usual_length))).set(column, value);
            }
        }
    }

    /// Sets a cell to a text, and keeps its separate lines in `lines`. Does nothing when the text is blank.
    pub fn set_text(&mut self, row: u32, column: u32, text: &str) {
        let Some(value) = CellValue::text(text) else { return };
        self.set(row, column, value);
        if text.trim().contains('\n') {
            self.lines.insert((row, column), text.lines().map(tidy).filter(|line| !line.is_empty()).collect());
        } else {
            self.lines.remove(&(row, column));
        }
    }

    pub fn remove(&mut self, row: u32, column: u32) {
        let Some(cells) = self.rows.get_mut(&row) else { return };
        cells.clear(column..=column);
        if cells.cell_count() == 0 {
            self.rows.remove(&row);
        }
    }

    pub fn get(&self, row: u32, column: u32) -> Option<&CellValue> {
        self.rows.get(&row)?.get(column)
    }

    /// The rows in a range that hold something.
    pub fn rows_in(&self, rows: &Range<u32>) -> impl Iterator<Item = (&u32, &SheetRow)> + use<'_> {
        self.rows.range(rows.start..rows.end.max(rows.start))
    }

    /// The cells of one row that hold something, within a range of columns.
    pub fn cells(&self, row: u32, columns: &Range<u32>) -> &[(u32, CellValue)] {
        let cells = self.rows.get(&row).map_or(&[][..], |row| &row.0);
        let [start, end] = [columns.start, columns.end].map(|edge| cells.partition_point(|&(column, _)| column < edge));
        &cells[start..end.max(start)]
    }

    /// The last column of the merged cell that begins at this cell, if one does.
    pub fn merge_last_column(&self, row: u32, column: u32) -> Option<u32> {
        self.merges.get(&(row, column)).map(|&(_, last_column)| last_column)
    }

    /// The cells in a range of rows that have struck-through text.
    pub fn struck_in(&self, rows: &Range<u32>) -> impl Iterator<Item = CellPosition> + use<'_> {
        let end = rows.end;
        self.struck.range((rows.start, 0)..).map(|(&position, _)| position).take_while(move |&(row, _)| row < end)
    }

    /// A cell as messages cite it.
    pub fn place(&self, row: u32, column: u32) -> CellRef {
        CellRef::new(self.cited_as.as_ref().unwrap_or(&self.name), row, column)
    }

    /// Copies the value of each merged range to every row that it spans, and drops the values that it covers.
    pub fn merge_all(&mut self, mut areas: Vec<CellRange>) {
        areas.order_by_key(|area| area.first);
        // The last row that is merged so far in each column. Excel lets no two merged cells overlap.
        let mut merged_down_to: BTreeMap<u32, u32> = BTreeMap::new();
        for CellRange { first: (top, left), last: (bottom, right) } in areas {
            if bottom < top || right < left || merged_down_to.get(&left).is_some_and(|&last| last >= top) {
                continue;
            }
            merged_down_to.insert(left, bottom);
            self.merges.insert((top, left), (bottom, right));
            let value = self.get(top, left).cloned();
            let rows: Vec<u32> = self.rows.range(top..=bottom).map(|(&row, _)| row).collect();
            for row in rows {
                self.rows.entry(row).or_default().clear(left..=right);
                if let Some(value) = &value {
                    self.set(row, left, value.clone());
                    if row > top {
                        self.merged.insert((row, left));
                    }
                }
            }
        }
        self.rows.retain(|_, cells| cells.cell_count() > 0);
    }

    pub fn is_import_review(&self) -> bool {
        key(&self.name) == key(IMPORT_REVIEW)
    }

    /// What follows [`SHEET_MARK`], when this is a sheet of results.
    pub fn result_title(&self) -> Option<&str> {
        for (index, row) in self.rows.values().take(15).enumerate() {
            // A letterhead may come before the title, but a table may not.
            let is_table_row = index >= 3 && row.cell_count() >= 3;
            if is_table_row {
                break;
            }
            let first_text = row.values().next().and_then(CellValue::as_text);
            if let Some(title) = first_text.and_then(|text| text.strip_prefix(SHEET_MARK)) {
                return Some(title);
            }
        }
        None
    }
}

/// The sheets of one workbook, or of one project's text files.
#[derive(Clone, Debug, Default)]
pub struct Book {
    /// Set only for a linked workbook, such as the firm's standards.
    pub file_name: String,
    pub sheets: Vec<Sheet>,
    /// Messages about what had to be assumed in order to read the file.
    pub notes: Vec<String>,
    /// Messages about content that could not be read.
    pub warnings: Vec<Message>,
}

impl Book {
    /// Reads the text format of the starter project: `## Name` begins a sheet, and `|` separates its cells.
    pub fn from_outline(outline: &str) -> Self {
        let sheet = |text: &str| {
            let mut lines = text.lines();
            let mut sheet = Sheet::new(lines.next().unwrap_or_default().trim());
            for (row, line) in (0..).zip(lines) {
                for (column, cell) in (0..).zip(line.split('|').map(str::trim)) {
                    let value = cell.parse().ok().map(CellValue::Number).or_else(|| CellValue::text(cell));
                    if let Some(value) = value {
                        sheet.set(row, column, value);
                    }
                }
            }
            sheet
        };
        Self { sheets: outline.split("## ").skip(1).map(sheet).collect(), ..Self::default() }
    }

    /// The sheets that the engineer made, as opposed to Pipewright's result sheets and its review of an import.
    pub fn user_sheets(&self) -> impl Iterator<Item = &Sheet> {
        self.sheets.iter().filter(|sheet| sheet.result_title().is_none() && !sheet.is_import_review())
    }
}
