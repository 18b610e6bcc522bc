//! What the xls and xlsb readers share: little-endian numbers, and the tables of fonts and number formats.

use rustc_hash::FxHashMap;

use super::appearance::{CellStyle, TextRun};

/// The fonts and number formats that a workbook's styles and rich text refer to by number.
#[derive(Default)]
pub struct StyleTables {
    /// For each font, whether it is struck through.
    pub struck_fonts: Vec<bool>,
    /// The workbook's own number formats, by ID.
    pub number_formats: FxHashMap<u16, String>,
}

/// A position in a string's UTF-16 text, and the number of the font used from there on.
pub type FontChange = (usize, usize);

impl StyleTables {
    /// Adds the font of a font record, whose flags are at the same place in both formats.
    pub fn add_font(&mut self, record: &[u8]) -> Option<()> {
        const STRIKEOUT: u16 = 0x08;
        self.struck_fonts.push(u16_at(record, 2)? & STRIKEOUT != 0);
        Some(())
    }

    pub fn has_struck_font(&self) -> bool {
        self.struck_fonts.contains(&true)
    }

    fn is_struck(&self, font: usize) -> bool {
        self.struck_fonts.get(font) == Some(&true)
    }

    pub fn cell_style(&self, format_id: u16, font: u16) -> CellStyle {
        let number_format = self.number_formats.get(&format_id).map_or(built_in_format(format_id), String::as_str);
        CellStyle { number_format: number_format.into(), is_struck: self.is_struck(font.into()) }
    }

    /// Splits UTF-16 text at each change of font. Text with no change has no runs.
    pub fn text_runs(&self, text: &[u16], changes: &[FontChange]) -> Vec<TextRun> {
        if changes.is_empty() {
            return Vec::new();
        }
        let mut runs = Vec::new();
        let (mut start, mut is_struck) = (0, None);
        for &(position, font) in changes {
            let end = position.clamp(start, text.len());
            runs.push(TextRun { text: String::from_utf16_lossy(&text[start..end]), is_struck });
            (start, is_struck) = (end, Some(self.is_struck(font)));
        }
        runs.push(TextRun { text: String::from_utf16_lossy(&text[start..]), is_struck });
        runs
    }
}

/// The code of a number format that is built in, where it matters: 9 and 10 are percentages.
fn built_in_format(id: u16) -> &'static str {
    if matches!(id, 9 | 10) { "0%" } else { "" }
}

/// The little-endian number at a position in a record.
pub fn u16_at(bytes: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}

pub fn u32_at(bytes: &[u8], at: usize) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?))
}
