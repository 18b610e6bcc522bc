//! Writes result cells as the host needs them: with its format numbers, and with inline strings so that its table of
//! shared strings is left alone.

use std::borrow::Cow;
use std::fmt::Write;

use quick_xml::escape::partial_escape;

use crate::export::workbook::cell_style::CellStyle;
use crate::export::workbook::sheet_cells::{SheetCell, SheetCells, Value};
use crate::model::column_letters;

/// The host's index of the cell format for each style, as text. It is sorted by style.
#[derive(Default)]
pub struct HostFormats(pub Vec<(CellStyle, String)>);

impl HostFormats {
    /// Appends a cell. `letters` and `row_number` make its address.
    pub fn write_cell(&self, cell: &SheetCell, letters: &str, row_number: &str, out: &mut String) {
        let position = self.0.binary_search_by_key(&cell.style, |&(style, _)| style);
        let format = position.map_or("0", |position| &self.0[position].1);
        out.push_str("<c r=\"");
        out.push_str(letters);
        out.push_str(row_number);
        out.push_str("\" s=\"");
        out.push_str(format);
        match &cell.value {
            Value::Blank => out.push_str("\"/>"),
            Value::Number(number) => {
                out.push_str("\"><v>");
                out.push_str(zmij::Buffer::new().format_finite(*number));
                out.push_str("</v></c>");
            }
            Value::Text(text) => {
                let has_outer_space = text.starts_with([' ', '\t', '\n']) || text.ends_with([' ', '\t', '\n']);
                out.push_str("\" t=\"inlineStr\"><is>");
                out.push_str(if has_outer_space { "<t xml:space=\"preserve\">" } else { "<t>" });
                out.push_str(&partial_escape(excel_escaped(text)));
                out.push_str("</t></is></c>");
            }
            Value::Formula(live) => {
                let kind = if live.result.parse::<f64>().is_ok() { "" } else { " t=\"str\"" };
                let (formula, result) = (partial_escape(&live.formula), partial_escape(&live.result));
                out.extend(["\"", kind, "><f>", &formula, "</f><v>", &result, "</v></c>"]);
            }
        }
    }

    /// Appends a sheet's `<sheetData>`, and its `<mergeCells>` if it has any.
    pub fn write_sheet_data(&self, sheet: &SheetCells, out: &mut String) {
        let letters: Vec<String> = (0..=sheet.extent().right()).map(column_letters).collect();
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
                self.write_cell(cell, &letters[usize::from(cell.column)], row_number, out);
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
            HostFormats::default().write_cell(&cell, "A", "1", &mut ours);
            prop_assert_eq!(ours, format!("<c r=\"A1\" s=\"0\" t=\"inlineStr\"><is>{theirs}</is></c>"));
        }
    }
}
