//! How cells look, where that changes what they say: a number format, a line through the text, a stale formula.
//!
//! calamine gives only the values of an xls or xlsb, so each format's reader gathers the rest here.

use super::number_format::formatted;
use crate::input::book::{CellPosition, CellValue, Sheet, Struck};

/// The parts of a cell's style that can change its meaning.
#[derive(Clone, Debug, Default)]
pub struct CellStyle {
    pub number_format: String,
    pub is_struck: bool,
}

impl CellStyle {
    /// Whether the style leaves a value as it is.
    pub fn is_plain(&self) -> bool {
        let has_only_digits =
            self.number_format.starts_with('0') && self.number_format.trim_matches(['0', '.']).is_empty();
        !self.is_struck && (has_only_digits || ["", "General", "@"].contains(&self.number_format.as_str()))
    }
}

/// A run of a cell's text in one font.
#[derive(Clone, Debug)]
pub struct TextRun {
    pub text: String,
    /// `None` when it takes the cell's font.
    pub is_struck: Option<bool>,
}

/// Applies a cell's number format to its value, and moves struck-through content to [`Sheet::struck`]. `runs` is empty
/// unless its text is in several fonts.
pub fn apply(sheet: &mut Sheet, (row, column): CellPosition, style: &CellStyle, runs: &[TextRun]) {
    let Some(value) = sheet.get(row, column) else { return };
    let is_struck = |run: &&TextRun| run.is_struck.unwrap_or(style.is_struck);
    let struck_text: String = runs.iter().filter(is_struck).map(|run| run.text.as_str()).collect();
    let kept_text: String = runs.iter().filter(|run| !is_struck(run)).map(|run| run.text.as_str()).collect();
    let is_all_struck = if runs.is_empty() { style.is_struck } else { kept_text.trim().is_empty() };
    let shown = formatted(value.clone(), &style.number_format);
    if is_all_struck {
        sheet.remove(row, column);
        sheet.struck.insert((row, column), Struck::Whole(shown));
    } else if let Some(CellValue::Text(part)) = CellValue::text(&struck_text) {
        sheet.set_text(row, column, &kept_text);
        sheet.struck.insert((row, column), Struck::Part(part));
    } else {
        sheet.set(row, column, shown);
    }
}

/// What the records of an xls or xlsb say about one sheet.
#[derive(Debug, Default)]
pub struct SheetAppearance {
    pub cells: Vec<StyledCell>,
    pub hidden_rows: Vec<u32>,
    /// The first and last column of each hidden range.
    pub hidden_columns: Vec<(u32, u32)>,
}

/// A cell record of an xls or xlsb, without its value.
#[derive(Debug)]
pub struct StyledCell {
    pub position: CellPosition,
    /// An index into [`BookAppearance::styles`].
    pub style: usize,
    /// An index into [`BookAppearance::strings`].
    pub shared_string: Option<usize>,
    pub is_formula: bool,
}

/// What the records of an xls or xlsb say about the whole workbook.
#[derive(Debug, Default)]
pub struct BookAppearance {
    pub styles: Vec<CellStyle>,
    /// The runs of each shared string; none for plain text.
    pub strings: Vec<Vec<TextRun>>,
    pub calculates_manually: bool,
}

impl BookAppearance {
    /// Applies a sheet's appearance to the values that calamine read for it.
    pub fn apply(&self, appearance: &SheetAppearance, sheet: &mut Sheet) {
        let plain = CellStyle::default();
        for cell in &appearance.cells {
            let runs = cell.shared_string.and_then(|index| self.strings.get(index)).map_or(&[][..], Vec::as_slice);
            apply(sheet, cell.position, self.styles.get(cell.style).unwrap_or(&plain), runs);
            if cell.is_formula && self.calculates_manually {
                sheet.stale.insert(cell.position);
            }
        }
        sheet.hidden_rows.extend(&appearance.hidden_rows);
        sheet.hidden_columns.extend(&appearance.hidden_columns);
    }
}
