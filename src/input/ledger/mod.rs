//! Accounts for every cell of every sheet that holds a table.
//!
//! Each cell must be read, known to be harmless, or named in a message. The readers record each cell here as they deal
//! with it, and [`Ledger::close`] warns of all the rest. So a case that nobody thought of is reported by default.

mod remarks;
mod report;
mod sheet_ledger;
mod significance;

use std::cell::RefCell;

pub use sheet_ledger::{CellStatus, Harmless, SheetLedger, has_result_mark};
pub use significance::{SegmentNames, is_figure, names_equipment, significance};

use super::book::Book;
use crate::model::Findings;

/// The ledgers of all the sheets of one workbook.
pub struct Ledger<'a> {
    sheets: Vec<SheetLedger<'a>>,
    /// The names of the project's segments. A stray cell that holds one is reported, not taken for a remark.
    pub segment_names: RefCell<SegmentNames>,
}

impl<'a> Ledger<'a> {
    /// An empty ledger for each of the engineer's sheets that has any content.
    pub fn new(book: &'a Book) -> Self {
        let filled = book.user_sheets().filter(|sheet| !sheet.rows.is_empty() || !sheet.struck.is_empty());
        Self { sheets: filled.map(SheetLedger::new).collect(), segment_names: RefCell::default() }
    }

    pub fn sheets(&self) -> impl Iterator<Item = &SheetLedger<'a>> {
        self.sheets.iter()
    }

    /// Warns of every cell that is not accounted for, on each sheet from which anything was read.
    pub fn close(&self, findings: &mut Findings) {
        for sheet_ledger in self.sheets.iter().filter(|sheet_ledger| sheet_ledger.is_open()) {
            remarks::mark_harmless(sheet_ledger, &self.segment_names.borrow());
            report::unaccounted_cells(sheet_ledger, findings);
            report::struck_cells(sheet_ledger, findings);
            report::stale_formulas(sheet_ledger, findings);
        }
    }
}
