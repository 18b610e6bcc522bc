//! The cells of a sheet of results, held as values until they are written out.

use std::collections::{BTreeMap, BTreeSet};

use compact_str::CompactString;
use rust_xlsxwriter::{Formula, Worksheet, XlsxError};

use super::cell_style::CellStyle;
use super::error::Result;
use super::sheet_frame::SheetFrame;
use crate::input::book::MAX_ROWS;
use crate::model::CellRange;

/// Excel's limit.
const MAX_CELL_CHARACTERS: usize = 32_767;

#[derive(Clone, Debug)]
pub enum Value {
    Blank,
    Text(CompactString),
    /// Always finite.
    Number(f64),
    Formula(Box<LiveFormula>),
}

#[derive(Clone, Debug)]
pub struct LiveFormula {
    /// Without its `=`.
    pub formula: String,
    /// Its saved value, for programs that do not recalculate.
    pub result: String,
}

impl Value {
    pub fn text(text: &str) -> Self {
        if text.is_empty() { Self::Blank } else { Self::Text(truncate_for_cell(text).into()) }
    }

    /// Excel has no infinity, so a number that is not finite becomes text.
    pub fn number(number: f64) -> Self {
        if number.is_finite() { Self::Number(number) } else { Self::text(&number.to_string().to_uppercase()) }
    }
}

#[derive(Clone, Debug)]
pub struct SheetCell {
    pub row: u32,
    pub column: u16,
    pub style: CellStyle,
    pub value: Value,
}

/// Cells in the order that they were written.
#[derive(Default)]
pub struct UnsortedCells {
    cells: Vec<SheetCell>,
    /// The height of each row that has its own, in points.
    pub heights: BTreeMap<u32, f64>,
    merged: Vec<CellRange>,
    styles: BTreeSet<CellStyle>,
}

impl UnsortedCells {
    pub fn reserve(&mut self, count: usize) {
        self.cells.reserve(count);
    }

    /// Replaces any cell already at that place.
    pub fn write(&mut self, row: u32, column: u16, style: CellStyle, value: Value) {
        if self.cells.last().is_none_or(|last| last.style != style) {
            self.styles.insert(style);
        }
        self.cells.push(SheetCell { row, column, style, value });
    }

    /// Writes a cell that takes in those to its right, up to `last_column`.
    pub fn write_merged(&mut self, row: u32, column: u16, last_column: u16, style: CellStyle, value: Value) {
        self.write(row, column, style, value);
        for covered in column + 1..=last_column {
            self.write(row, covered, style, Value::Blank);
        }
        self.merged.push(CellRange { first: (row, column.into()), last: (row, last_column.into()) });
    }

    pub fn sorted(self) -> Result<SheetCells> {
        let Self { mut cells, heights, merged, styles } = self;
        cells.sort_by_key(|cell| u64::from(cell.row) << u16::BITS | u64::from(cell.column));
        cells.dedup_by(|later, earlier| {
            let is_same_place = (later.row, later.column) == (earlier.row, earlier.column);
            if is_same_place {
                std::mem::swap(later, earlier);
            }
            is_same_place
        });
        cells.shrink_to_fit();
        if cells.last().is_some_and(|last| last.row >= MAX_ROWS) {
            return Err(XlsxError::RowColumnLimitError.into());
        }
        Ok(SheetCells { cells, heights, merged, styles })
    }
}

/// Cells from the top row down, and from left to right in each.
pub struct SheetCells {
    pub cells: Vec<SheetCell>,
    /// The height of each row that has its own, in points.
    pub heights: BTreeMap<u32, f64>,
    pub merged: Vec<CellRange>,
    /// Every style that the cells have.
    pub styles: BTreeSet<CellStyle>,
}

impl SheetCells {
    /// Each row that has cells.
    pub fn rows(&self) -> impl Iterator<Item = &[SheetCell]> {
        self.cells.chunk_by(|left, right| left.row == right.row)
    }

    pub fn row(&self, row: u32) -> &[SheetCell] {
        let from = &self.cells[self.cells.partition_point(|cell| cell.row < row)..];
        &from[..from.iter().take_while(|cell| cell.row == row).count()]
    }

    /// The range from A1 that holds every cell.
    pub fn extent(&self) -> CellRange {
        let last_column = self.cells.iter().map(|cell| cell.column).max().unwrap_or(0);
        CellRange { first: (0, 0), last: (self.cells.last().map_or(0, |last| last.row), last_column.into()) }
    }
}

/// A sheet, with its cells still apart from the rest of it.
pub struct WrittenSheet {
    pub frame: SheetFrame,
    pub cells: SheetCells,
}

impl WrittenSheet {
    /// The whole sheet, for a workbook that is not grafted.
    pub fn into_worksheet(self) -> Result<Worksheet> {
        let (mut sheet, cells) = (self.frame.worksheet()?, self.cells);
        for range in cells.merged {
            let (left, right) = (range.left() as u16, range.right() as u16);
            sheet.merge_range(range.top(), left, range.bottom(), right, "", &CellStyle::Unformatted.format())?;
        }
        for SheetCell { row, column, style, value } in cells.cells {
            let format = &style.format();
            match value {
                Value::Blank => sheet.write_blank(row, column, format)?,
                Value::Text(text) => sheet.write_string_with_format(row, column, text, format)?,
                Value::Number(number) => sheet.write_number_with_format(row, column, number, format)?,
                Value::Formula(live) => {
                    let formula = Formula::new(live.formula).set_result(live.result);
                    sheet.write_formula_with_format(row, column, formula, format)?
                }
            };
        }
        for (row, height) in cells.heights {
            sheet.set_row_height(row, height)?;
        }
        Ok(sheet)
    }
}

/// The text, truncated to what fits in a cell.
pub fn truncate_for_cell(text: &str) -> &str {
    if text.len() <= MAX_CELL_CHARACTERS {
        return text;
    }
    text.char_indices().nth(MAX_CELL_CHARACTERS).map_or(text, |(end, _)| &text[..end])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_cell_written_to_a_place_is_kept() {
        let mut cells = UnsortedCells::default();
        for (row, column, number) in [(1, 0, 1.0), (0, 1, 2.0), (1, 0, 3.0), (0, 0, 4.0), (1, 0, 5.0)] {
            cells.write(row, column, CellStyle::Unformatted, Value::number(number));
        }
        let cells = cells.sorted().unwrap();
        let values: Vec<String> = cells.cells.iter().map(|cell| format!("{:?}", cell.value)).collect();
        assert_eq!(values, ["Number(4.0)", "Number(2.0)", "Number(5.0)"]);
        assert_eq!([0, 1, 2].map(|row| cells.row(row).len()), [2, 1, 0]);
    }

    #[test]
    fn a_row_past_excels_last_is_refused() {
        let mut cells = UnsortedCells::default();
        cells.write(1_048_576, 0, CellStyle::Unformatted, Value::Blank);
        assert!(cells.sorted().is_err());
    }
}
