//! All of a sheet of results but its cells.

use rust_xlsxwriter::{Chart, Worksheet};

use super::cell_style::NAVY;
use super::error::Result;
use super::print_setup::{fills_page, fits_page, set_up_printing};
use crate::input::book::MAX_ROWS;

#[derive(Default)]
pub struct SheetFrame {
    pub name: String,
    /// In characters.
    pub widths: Vec<f64>,
    /// The last row that stays in view.
    pub frozen_row: u32,
    /// The row of headings that all the sheet's tables share, if that is not the frozen one.
    pub shared_headings: Option<u32>,
    /// A hidden sheet is not set up for viewing or printing.
    pub is_hidden: bool,
    pub chart: Option<PlacedChart>,
}

/// A chart, and the cell of its top left corner.
pub struct PlacedChart {
    pub row: u32,
    pub column: u16,
    pub chart: Chart,
}

impl SheetFrame {
    /// The sheet with no cells. `graft::frame_markup` writes the same into a user's workbook.
    pub fn worksheet(&self) -> Result<Worksheet> {
        let mut sheet = Worksheet::new();
        sheet.set_name(&self.name)?;
        if self.is_hidden {
            sheet.set_hidden(true);
            return Ok(sheet);
        }
        sheet.set_screen_gridlines(false).set_tab_color(NAVY);
        for (column, &width) in (0..).zip(&self.widths) {
            sheet.set_column_width(column, width)?;
        }
        sheet.set_freeze_panes(self.frozen_row + 1, 0)?.set_repeat_rows(self.repeated_row(), self.repeated_row())?;
        set_up_printing(&mut sheet, &self.widths)?;
        if let Some(last) = self.last_printed_column() {
            sheet.set_print_area(0, 0, MAX_ROWS - 1, last)?;
        }
        if let Some(PlacedChart { row, column, chart }) = &self.chart {
            sheet.insert_chart(*row, *column, chart)?;
        }
        Ok(sheet)
    }

    /// The row that is printed at the top of each later page.
    pub fn repeated_row(&self) -> u32 {
        self.shared_headings.unwrap_or(self.frozen_row)
    }

    pub fn fits_page(&self) -> bool {
        fits_page(&self.widths)
    }

    /// Only a sheet that fills its page has a print area. LibreOffice would add a column beside merged text, and shrink
    /// the sheet to take it in.
    pub fn last_printed_column(&self) -> Option<u16> {
        fills_page(&self.widths).then(|| self.widths.len() as u16 - 1)
    }
}
