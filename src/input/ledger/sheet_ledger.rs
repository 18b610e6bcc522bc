//! The record of what became of each cell of one sheet.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::significance::is_figure;
use crate::input::book::{CellPosition, CellValue, RESULT_MARK, Sheet};
use crate::input::values::unit_in_cell;

/// What became of a cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CellStatus {
    /// In an input column of a data row, but not read yet. If that does not change it is reported, whatever it holds.
    ToBeRead,
    Read,
    /// Not read, and unable to affect the design.
    Harmless(Harmless),
    /// A warning or an error names it, or its row, column or table.
    Reported,
}

/// Why a cell that is not read needs no warning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Harmless {
    Heading,
    /// A title between data rows, such as `SECOND FLOOR`.
    GroupHeading,
    /// A sum of other cells.
    Total,
    /// A title, a note or other prose.
    Remark,
    /// Under a heading such as `Room` or `Vent`.
    Column,
}

/// The [`CellStatus`] of each cell of one sheet. It is shared by all of the sheet's tables, so it is updated through `&self`.
pub struct SheetLedger<'a> {
    pub sheet: &'a Sheet,
    /// Whether the sheet holds a table.
    is_open: Cell<bool>,
    statuses: RefCell<FxHashMap<CellPosition, CellStatus>>,
    /// For each column of an earlier run's results, the row of its heading.
    result_columns: FxHashMap<u32, u32>,
}

impl<'a> SheetLedger<'a> {
    pub(super) fn new(sheet: &'a Sheet) -> Self {
        let mut result_columns = FxHashMap::default();
        for (&number, row) in &sheet.rows {
            let marked: Vec<u32> =
                row.cells().filter(|(_, value)| has_result_mark(value)).map(|(column, _)| column).collect();
            // A single mark on a row is a note beside a setting, not a heading.
            if marked.len() > 1 {
                for column in marked {
                    result_columns.entry(column).or_insert(number);
                }
            }
        }
        Self { sheet, is_open: Cell::new(false), statuses: RefCell::default(), result_columns }
    }

    /// Marks the sheet as holding a table, so that its remaining cells are reported when the ledger is closed.
    pub fn open(&self) {
        self.is_open.set(true);
    }

    /// Whether [`SheetLedger::open`] was called.
    pub(super) fn is_open(&self) -> bool {
        self.is_open.get()
    }

    /// Whether no reader has used the sheet or recorded any cell of it.
    pub fn is_untouched(&self) -> bool {
        !self.is_open.get() && self.statuses.borrow().is_empty()
    }

    /// Whether any cell that was read is a number without a unit of its own.
    pub fn has_read_a_bare_number(&self) -> bool {
        let is_bare = |value: &CellValue| {
            is_figure(value) && unit_in_cell(value).is_none() && !matches!(value, CellValue::Percent(_))
        };
        let statuses = self.statuses.borrow();
        statuses.iter().any(|(&(row, column), &status)| {
            status == CellStatus::Read && self.sheet.get(row, column).is_some_and(is_bare)
        })
    }

    /// `None` for a cell that no reader has recorded.
    pub fn status(&self, row: u32, column: u32) -> Option<CellStatus> {
        self.statuses.borrow().get(&(row, column)).copied()
    }

    pub fn is_heading(&self, row: u32, column: u32) -> bool {
        self.status(row, column) == Some(CellStatus::Harmless(Harmless::Heading))
    }

    /// Whether a cell is in a result column of an earlier run.
    pub fn is_result(&self, row: u32, column: u32) -> bool {
        self.result_columns.get(&column).is_some_and(|&heading_row| row >= heading_row)
    }

    /// Records a cell's status, replacing any earlier one.
    pub fn enter(&self, row: u32, column: u32, status: CellStatus) {
        self.statuses.borrow_mut().insert((row, column), status);
    }

    /// Records `status` for the cells of an area that have none yet, including struck-through cells.
    pub fn enter_area(&self, rows: Range<u32>, columns: &Range<u32>, status: CellStatus) {
        let mut statuses = self.statuses.borrow_mut();
        for (&row, _) in self.sheet.rows_in(&rows) {
            for &(column, _) in self.sheet.cells(row, columns) {
                statuses.entry((row, column)).or_insert(status);
            }
        }
        for position in self.sheet.struck_in(&rows).filter(|(_, column)| columns.contains(column)) {
            statuses.entry(position).or_insert(status);
        }
    }
}

/// Whether a cell begins with the mark that Pipewright puts on its own results.
pub fn has_result_mark(value: &CellValue) -> bool {
    value.as_text().is_some_and(|text| text.starts_with(RESULT_MARK))
}
