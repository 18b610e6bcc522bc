//! Writes result cells as the host needs them: with its format numbers, and with inline strings so that its table of
//! shared strings is left alone.

use std::borrow::Cow;
use std::fmt::Write;

use quick_xml::escape::partial_escape;

use crate::export::workbook::cell_style::CellStyle;
use crate::export::workbook::sheet_cells::{SheetCell, SheetCells, Value};
use crate::model::column_letters;

/// The host's index of the cell format for each style.
#[derive(Default)]
pub struct HostFormats(pub Vec<(CellStyle, usize)>);

/// Writes the cells of one sheet.
pub struct CellWriter<'a> {
    formats: &'a HostFormats,
    columns: Vec<ColumnMarkup>,
}

/// The parts of a `<c>` tag that seldom change down a column.
struct ColumnMarkup {
    /// Up to the row number.
    opening: String,
    /// Of the last cell written, and the markup from the row number to the end of its format.
    style: Option<(CellStyle, String)>,
}

impl<'a> CellWriter<'a> {
    /// `host_columns` has the host's column for each column of the cells.
    pub fn new(formats: &'a HostFormats, host_columns: impl Iterator<Item = u32>) -> Self {
        let column = |column| ColumnMarkup { opening: format!("<c r=\"{}", column_letters(column)), style: None };
        Self { formats, columns: host_columns.map(column).collect() }
    }

    /// Appends a cell. `row_number` is that of its address.
    pub fn write(&mut self, cell: &SheetCell, row_number: &str, out: &mut String) {
        let ColumnMarkup { opening, style } = &mut self.columns[usize::from(cell.column)];
        style.take_if(|(last, _)| *last != cell.style);
        let (_, format) = style.get_or_insert_with(|| {
            let (_, index) =
                self.formats.0.iter().find(|(style, _)| *style == cell.style).unwrap_or(&(CellStyle::Unformatted, 0));
            (cell.style, if cell.style == CellStyle::Unformatted { "\"".into() } else { format!("\" s=\"{index}\"") })
        });
        out.push_str(opening);
        out.push_str(row_number);
        out.push_str(format);
        write_value(&cell.value, out);
    }
}

/// Appends the rest of a cell, after its address and its format.
fn write_value(value: &Value, out: &mut String) {
    match value {
        Value::Blank => out.push_str("/>"),
        Value::Number(number) => {
            out.push_str("><v>");
            out.push_str(zmij::Buffer::new().format_finite(*number));
            out.push_str("</v></c>");
        }
        Value::Text(text) if is_plain(text) => {
            out.push_str(" t=\"inlineStr\"><is><t>");
            out.push_str(text);
            out.push_str("</t></is></c>");
        }
        Value::Text(text) => {
            let has_outer_space = text.starts_with([' ', '\t', '\n']) || text.ends_with([' ', '\t', '\n']);
            out.push_str(" t=\"inlineStr\"><is>");
            out.push_str(if has_outer_space { "<t xml:space=\"preserve\">" } else { "<t>" });
            out.push_str(&partial_escape(excel_escaped(text)));
            out.push_str("</t></is></c>");
        }
        Value::Formula(live) => {
            let kind = if live.result.parse::<f64>().is_ok() { "" } else { " t=\"str\"" };
            let (formula, result) = (partial_escape(&live.formula), partial_escape(&live.result));
            out.extend([kind, "><f>", &formula, "</f><v>", &result, "</v></c>"]);
        }
    }
}

/// Whether the text is ASCII that needs no escape, with no space at either end.
fn is_plain(text: &str) -> bool {
    let is_plain_byte = |byte: u8| matches!(byte, b' '..=b'~') && !matches!(byte, b'&' | b'<' | b'>' | b'_');
    text.bytes().all(is_plain_byte) && !text.starts_with(' ') && !text.ends_with(' ')
}

impl HostFormats {
    /// Appends a sheet's `<sheetData>`, and its `<mergeCells>` if it has any.
    pub fn write_sheet_data(&self, sheet: &SheetCells, last_column: u32, out: &mut String) {
        let mut writer = CellWriter::new(self, 0..=last_column);
        out.push_str("<sheetData>");
        for cells in sheet.rows() {
            let row = cells[0].row;
            let mut digits = itoa::Buffer::new();
            let row_number = digits.format(row + 1);
            out.extend(["<row r=\"", row_number]);
            if let Some(height) = sheet.heights.get(&row) {
                // Excel keeps heights in whole pixels, of 3/4 point each.
                _ = write!(out, "\" ht=\"{}\" customHeight=\"1", (height / 0.75).round() * 0.75);
            }
            out.push_str("\">");
            for cell in cells {
                writer.write(cell, row_number, out);
            }
            out.push_str("</row>");
        }
        out.push_str("</sheetData>");
        if !sheet.merged.is_empty() {
            _ = write!(out, "<mergeCells count=\"{}\">", sheet.merged.len());
            for range in &sheet.merged {
                _ = write!(out, "<mergeCell ref=\"{range}\"/>");
            }
            out.push_str("</mergeCells>");
        }
    }
}

/// Writes each character that XML cannot hold as `_xHHHH_`, and protects text that already looks like that
/// (ECMA-376 Part 1, 22.9.2.19).
pub fn excel_escaped(text: &str) -> Cow<'_, str> {
    // 0xEF begins U+FFFE and U+FFFF.
    if !text.bytes().any(|byte| byte < b' ' || byte == b'_' || byte == 0xEF) {
        return text.into();
    }
    let mut escaped = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        let must_escape = match character {
            '\t' | '\n' => false,
            '\0'..='\x1F' | '\u{FFFE}' | '\u{FFFF}' => true,
            '_' => matches!(
                text.as_bytes().get(at + 1..at + 7),
                Some([b'x', digits @ .., b'_']) if digits.iter().all(u8::is_ascii_hexdigit)
            ),
            _ => false,
        };
        if must_escape {
            _ = write!(escaped, "_x{:04X}_", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped.into()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rust_xlsxwriter::Workbook;

    use super::*;
    use crate::ooxml::{Element, Package};
    use crate::test_support::seeded;

    proptest! {
        #![proptest_config(seeded(60))]

        /// rust_xlsxwriter is tested against files that Excel wrote.
        #[test]
        fn text_is_written_as_rust_xlsxwriter_writes_it(
            text in "(_x00[0-9A-G]{2}_?|[ \t\n\r\u{1}\u{1F}\u{FFFE}\u{FFFD}&<>\"'=_xé]){1,8}"
        ) {
            let mut workbook = Workbook::new();
            workbook.add_worksheet().write_string(0, 0, &text).unwrap();
            let bytes = workbook.save_to_buffer().unwrap();
            let strings = Package::open(&bytes).unwrap().read("xl/sharedStrings.xml").unwrap();
            let theirs = Element::root(&strings).unwrap().children()[0].inner_text();

            let cell = SheetCell { row: 0, column: 0, style: CellStyle::Unformatted, value: Value::text(&text) };
            let mut ours = String::new();
            CellWriter::new(&HostFormats::default(), 0..1).write(&cell, "1", &mut ours);
            prop_assert_eq!(ours, format!("<c r=\"A1\" t=\"inlineStr\"><is>{theirs}</is></c>"));
        }
    }
}
