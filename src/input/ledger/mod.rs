//! Accounts for every cell of every sheet that holds a table.
//!
//! A cell is read, or known to be harmless, or named in a message. The readers enter each cell here as they settle
//! it, and [`Ledger::close`] warns of all the rest. So a case that nobody thought of is reported, not dropped.

mod remarks;
mod report;
mod significance;

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::ops::Range;

pub use significance::{SegmentNames, is_figure, names_equipment, significance};

use super::book::{Book, RESULT_MARK, Sheet, Value};
use super::values::own_unit;
use crate::model::Findings;

/// What became of a cell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    /// In a column that is read, on a row of data. If it stays so it is reported, whatever it holds.
    ToBeRead,
    Read,
    Harmless(Harmless),
    /// A warning or an error names it, or its row, column or table.
    Reported,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Harmless {
    Heading,
    GroupHeading,
    Total,
    /// A title, a note or other prose.
    Remark,
    /// Under a heading such as `Room` or `Vent`.
    Column,
}

pub struct Ledger<'a> {
    sheets: Vec<SheetLedger<'a>>,
    /// A stray cell that names a segment is no mere remark.
    pub segment_names: RefCell<SegmentNames>,
}

impl<'a> Ledger<'a> {
    pub fn new(book: &'a Book) -> Self {
        let filled = book.own_sheets().filter(|sheet| !sheet.rows.is_empty() || !sheet.struck.is_empty());
        Self { sheets: filled.map(SheetLedger::new).collect(), segment_names: RefCell::default() }
    }

    pub fn sheets(&self) -> impl Iterator<Item = &SheetLedger<'a>> {
        self.sheets.iter()
    }

    /// Warns of every cell that is not accounted for, on each sheet from which anything was read.
    pub fn close(&self, findings: &mut Findings) {
        for own in self.sheets.iter().filter(|own| own.is_open.get()) {
            remarks::excuse(own, &self.segment_names.borrow());
            report::unaccounted_cells(own, findings);
            report::struck_cells(own, findings);
            report::stale_formulas(own, findings);
        }
    }
}

pub struct SheetLedger<'a> {
    pub sheet: &'a Sheet,
    is_open: Cell<bool>,
    /// By (row, column).
    fates: RefCell<HashMap<(u32, u32), Fate>>,
    /// For each column of an earlier run's results, the row of its heading.
    result_columns: HashMap<u32, u32>,
}

impl<'a> SheetLedger<'a> {
    fn new(sheet: &'a Sheet) -> Self {
        let mut result_columns = HashMap::new();
        for (&number, row) in &sheet.rows {
            let marked =
                || row.0.iter().filter(|cell| cell.1.as_text().is_some_and(|text| text.starts_with(RESULT_MARK)));
            // One mark alone is a note beside a setting.
            for (column, _) in marked().filter(|_| marked().nth(1).is_some()) {
                result_columns.entry(*column).or_insert(number);
            }
        }
        Self { sheet, is_open: Cell::new(false), fates: RefCell::default(), result_columns }
    }

    /// Marks the sheet as one that holds a table.
    pub fn open(&self) {
        self.is_open.set(true);
    }

    pub fn is_untouched(&self) -> bool {
        !self.is_open.get() && self.fates.borrow().is_empty()
    }

    pub fn has_read_a_bare_number(&self) -> bool {
        let is_bare =
            |value: &Value| is_figure(value) && own_unit(value).is_none() && !matches!(value, Value::Percent(_));
        let fates = self.fates.borrow();
        fates.iter().any(|(at, fate)| *fate == Fate::Read && self.sheet.get(at.0, at.1).is_some_and(is_bare))
    }

    pub fn fate(&self, row: u32, column: u32) -> Option<Fate> {
        self.fates.borrow().get(&(row, column)).copied()
    }

    pub fn is_heading(&self, row: u32, column: u32) -> bool {
        self.fate(row, column) == Some(Fate::Harmless(Harmless::Heading))
    }

    pub fn is_result(&self, row: u32, column: u32) -> bool {
        self.result_columns.get(&column).is_some_and(|&heading_row| row >= heading_row)
    }

    pub fn enter(&self, row: u32, column: u32, fate: Fate) {
        self.fates.borrow_mut().insert((row, column), fate);
    }

    /// Enters the cells of an area, struck ones too, that have no fate yet.
    pub fn enter_area(&self, rows: Range<u32>, columns: &Range<u32>, fate: Fate) {
        let filled = self
            .sheet
            .rows_in(&rows)
            .flat_map(|(&row, _)| self.sheet.cells(row, columns).iter().map(move |cell| (row, cell.0)));
        let struck = self.sheet.struck.range((rows.start, 0)..).map(|(&at, _)| at).take_while(|at| at.0 < rows.end);
        let mut fates = self.fates.borrow_mut();
        for at in filled.chain(struck.filter(|at| columns.contains(&at.1))) {
            fates.entry(at).or_insert(fate);
        }
    }
}
