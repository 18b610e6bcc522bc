//! Measures what one of the user's sheets prints: its width, and its smallest text.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::formulas::references;
use super::host::Graft;
use crate::export::workbook::error::Result;
use crate::export::workbook::print_setup::{DIGIT_WIDTH, FONT_SIZE};
use crate::input::book::MAX_COLUMNS;
use crate::model::CellRange;
use crate::ooxml::Element;

/// The width of a column that has none of its own, in digits.
const DEFAULT_COLUMN_WIDTH: f64 = 9.15;

/// What printing depends on, of the cells of a sheet that hold something.
#[derive(Default)]
pub struct FilledCells {
    pub last_column: u32,
    /// The indexes of their cell formats.
    formats: BTreeSet<usize>,
}

impl FilledCells {
    pub fn add(&mut self, column: u32, cell: &Element) {
        self.last_column = self.last_column.max(column);
        self.formats.insert(cell.number("s").unwrap_or(0));
    }
}

/// In points, before any scaling.
pub struct PrintedSize {
    pub width: f64,
    pub smallest_text: f64,
}

impl Graft<'_> {
    /// Measures the worksheet `part`, whose root is `sheet`: the columns of its print `area`, or else all in use.
    pub(super) fn printed_size(
        &mut self,
        part: &str,
        sheet: &Element,
        filled: &FilledCells,
        area: Option<RangeInclusive<u32>>,
    ) -> Result<PrintedSize> {
        if self.font_sizes.is_none() {
            self.font_sizes = Some(self.read_font_sizes()?);
        }
        let (default_size, sizes) = self.font_sizes.clone().unwrap_or_default();
        let used_sizes = filled.formats.iter().map(|&format| *sizes.get(format).unwrap_or(&default_size));
        let smallest_text = used_sizes.fold(FONT_SIZE, f64::min);
        let last_column = self.object_areas(part)?.into_iter().map(CellRange::right).fold(filled.last_column, u32::max);
        let columns = area.filter(|area| *area.end() < MAX_COLUMNS - 1).unwrap_or(0..=last_column.min(MAX_COLUMNS));
        Ok(PrintedSize { width: width_in_digits(sheet, columns) * DIGIT_WIDTH * default_size, smallest_text })
    }

    /// The size of the default font, and that of each cell format.
    fn read_font_sizes(&mut self) -> Result<(f64, Vec<f64>)> {
        let Some(part) = self.host.related(&self.workbook, "styles")? else { return Ok((FONT_SIZE, Vec::new())) };
        let xml = self.host.read(&part)?;
        let styles = Element::root(&xml)?;
        let fonts = styles.list("fonts");
        let size = |font: usize| {
            let size = fonts.get(font).and_then(|font| font.child("sz")?.number::<f64>("val"));
            size.filter(|size| (1.0..=409.0).contains(size)).unwrap_or(FONT_SIZE)
        };
        Ok((size(0), styles.list("cellXfs").iter().map(|format| size(format.number("fontId").unwrap_or(0))).collect()))
    }
}

fn width_in_digits(sheet: &Element, columns: RangeInclusive<u32>) -> f64 {
    let stated = sheet.child("sheetFormatPr").and_then(|format| format.number("defaultColWidth"));
    let default = stated.unwrap_or(DEFAULT_COLUMN_WIDTH);
    let mut total = default * columns.clone().count() as f64;
    for range in sheet.list("cols") {
        // `min` and `max` count from one.
        let first = range.number("min").unwrap_or(0).max(columns.start() + 1);
        let last = range.number("max").unwrap_or(0).min(columns.end() + 1);
        let width = if range.flag("hidden") { 0.0 } else { range.number("width").unwrap_or(default) };
        total += (width - default) * (first..=last).count() as f64;
    }
    total
}

/// The columns of each range in a print area, such as `Sheet!$A$1:$H$9`, `Sheet!$A:$H` or `Sheet!$1:$9`.
pub fn area_columns(formula: &str) -> Vec<RangeInclusive<u32>> {
    let column = |corner: &str| {
        let letters: String = corner.chars().filter(char::is_ascii_alphabetic).collect();
        CellRange::parse_cell(&format!("{letters}1")).map(|(_, column)| column)
    };
    let columns = |cells: &str| {
        let (first, last) = cells.split_once(':').unwrap_or((cells, cells));
        column(first).unwrap_or(0)..=column(last).unwrap_or(MAX_COLUMNS - 1)
    };
    references(formula).iter().map(|reference| columns(&reference.cells)).collect()
}
