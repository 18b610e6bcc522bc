//! How cells look, where that changes what they say: a number format, a line through the text, a stale formula.
//!
//! calamine gives only the values of an xls or xlsb, so each format's reader gathers the rest here.

use super::number_format::formatted;
use crate::input::book::{Sheet, Struck, Value};

#[derive(Clone, Debug, Default)]
pub struct CellStyle {
    pub number_format: String,
    pub is_struck: bool,
}

impl CellStyle {
    pub fn is_plain(&self) -> bool {
        !self.is_struck && ["", "General", "@"].contains(&self.number_format.as_str())
    }
}

/// A stretch of a cell's text in one font.
#[derive(Clone, Debug)]
pub struct TextRun {
    pub text: String,
    /// `None` when it takes the cell's font.
    pub is_struck: Option<bool>,
}

/// Cuts UTF-16 text at each (position, whether its font is struck).
pub fn text_runs(text: &[u16], changes: &[(usize, bool)]) -> Vec<TextRun> {
    let mut runs = Vec::new();
    let (mut start, mut is_struck) = (0, None);
    for &(position, next) in changes.iter().chain(&[(text.len(), false)]) {
        let end = position.clamp(start, text.len());
        runs.push(TextRun { text: String::from_utf16_lossy(&text[start..end]), is_struck });
        (start, is_struck) = (end, Some(next));
    }
    runs
}

/// Makes a cell hold what it shows. `runs` is empty unless its text is in several fonts.
pub fn apply(sheet: &mut Sheet, (row, column): (u32, u32), style: &CellStyle, runs: &[TextRun]) {
    let Some(value) = sheet.get(row, column) else { return };
    let is_struck = |run: &&TextRun| run.is_struck.unwrap_or(style.is_struck);
    let struck_text: String = runs.iter().filter(is_struck).map(|run| run.text.as_str()).collect();
    let kept_text: String = runs.iter().filter(|run| !is_struck(run)).map(|run| run.text.as_str()).collect();
    let is_whole = if runs.is_empty() { style.is_struck } else { kept_text.trim().is_empty() };
    let shown = formatted(value.clone(), &style.number_format);
    if is_whole {
        sheet.remove(row, column);
        sheet.struck.insert((row, column), Struck::Whole(shown));
    } else if let Some(Value::Text(part)) = Value::text(&struck_text) {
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
    /// The first and last of each stretch.
    pub hidden_columns: Vec<(u32, u32)>,
}

#[derive(Debug)]
pub struct StyledCell {
    pub at: (u32, u32),
    pub style: usize,
    /// Its place among the shared strings.
    pub string: Option<usize>,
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
    pub fn apply(&self, appearance: &SheetAppearance, sheet: &mut Sheet) {
        let plain = CellStyle::default();
        for cell in &appearance.cells {
            let runs = cell.string.and_then(|index| self.strings.get(index)).map_or(&[][..], Vec::as_slice);
            apply(sheet, cell.at, self.styles.get(cell.style).unwrap_or(&plain), runs);
            if cell.is_formula && self.calculates_manually {
                sheet.stale.insert(cell.at);
            }
        }
        sheet.hidden_rows.extend(&appearance.hidden_rows);
        sheet.hidden_columns.extend(&appearance.hidden_columns);
    }
}

/// The code of a number format that is built in, where it matters: 9 and 10 are percentages.
pub fn built_in_format(id: u16) -> &'static str {
    if matches!(id, 9 | 10) { "0%" } else { "" }
}

/// The little-endian number at a position in a record.
pub fn u16_at(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

pub fn u32_at(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}
