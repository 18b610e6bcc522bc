//! Writes a new sheet's markup around its cells, and the defined names that say how it prints.
//!
//! This is what rust_xlsxwriter makes of [`SheetFrame::worksheet`]. Having it do so would take a thread for each sheet,
//! and a file to pack and unpack.

use std::fmt::Write;

use quick_xml::escape::partial_escape;

use super::formulas::quoted;
use super::printing::{PRINT_AREA, PRINT_TITLES};
use crate::export::workbook::cell_style::NAVY;
use crate::export::workbook::print_setup::{
    BOTTOM_MARGIN, FOOTER, FOOTER_MARGIN, SIDE_MARGIN, TOP_MARGIN, least_percent, paper_code,
};
use crate::export::workbook::sheet_frame::SheetFrame;
use crate::model::{CellRange, Paper, column_letters};

const OPENING: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n<worksheet \
    xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\" \
    xmlns:r=\"http://schemas.openxmlformats.org/officeDocument/2006/relationships\">";

/// Appends all that comes before `<sheetData>`. `extent` holds every cell.
pub fn write_start(frame: &SheetFrame, extent: CellRange, out: &mut String) {
    out.push_str(OPENING);
    if frame.is_hidden {
        _ = write!(out, "<dimension ref=\"{extent}\"/>");
        return;
    }
    let fit = if frame.fits_page() { "<pageSetUpPr fitToPage=\"1\"/>" } else { "" };
    let (frozen, first_free) = (frame.frozen_row + 1, frame.frozen_row + 2);
    _ = write!(
        out,
        "<sheetPr><tabColor rgb=\"FF{NAVY:06X}\"/>{fit}</sheetPr><dimension ref=\"{extent}\"/>\
         <sheetViews><sheetView showGridLines=\"0\" workbookViewId=\"0\">\
         <pane ySplit=\"{frozen}\" topLeftCell=\"A{first_free}\" activePane=\"bottomLeft\" state=\"frozen\"/>\
         <selection pane=\"bottomLeft\"/></sheetView></sheetViews><sheetFormatPr defaultRowHeight=\"15\"/>"
    );
    if frame.widths.is_empty() {
        return;
    }
    out.push_str("<cols>");
    let mut last = 0;
    for alike in frame.widths.chunk_by(|&left, &right| saved_width(left) == saved_width(right)) {
        let (first, width) = (last + 1, saved_width(alike[0]));
        last += alike.len();
        _ = write!(out, "<col min=\"{first}\" max=\"{last}\" width=\"{width}\" customWidth=\"1\"/>");
    }
    out.push_str("</cols>");
}

/// A width in characters as a file holds it: in whole pixels, seven to a digit, with five for padding (ECMA-376 Part 1,
/// 18.3.1.13).
fn saved_width(characters: f64) -> f64 {
    let pixels = if characters < 1.0 { (characters * 12.0).round() } else { (characters * 7.0).round() + 5.0 };
    (pixels * 256.0 / 7.0).floor() / 256.0
}

/// Appends all that follows the cells. A chart's drawing must be the sheet's first relationship.
pub fn write_end(frame: &SheetFrame, paper: Paper, out: &mut String) {
    if !frame.is_hidden {
        let scaling = if frame.fits_page() {
            "fitToHeight=\"0\"".into()
        } else {
            format!("scale=\"{}\" pageOrder=\"overThenDown\"", least_percent())
        };
        _ = write!(
            out,
            "<pageMargins left=\"{SIDE_MARGIN}\" right=\"{SIDE_MARGIN}\" top=\"{TOP_MARGIN}\" \
             bottom=\"{BOTTOM_MARGIN}\" header=\"{FOOTER_MARGIN}\" footer=\"{FOOTER_MARGIN}\"/>\
             <pageSetup paperSize=\"{}\" {scaling} orientation=\"landscape\" horizontalDpi=\"200\" \
             verticalDpi=\"200\"/><headerFooter><oddFooter>{}</oddFooter></headerFooter>",
            paper_code(paper),
            partial_escape(FOOTER)
        );
    }
    if frame.chart.is_some() {
        out.push_str("<drawing r:id=\"rId1\"/>");
    }
    out.push_str("</worksheet>");
}

/// The print area and the print titles of the sheet at `position` among the tabs.
pub fn print_names(frame: &SheetFrame, position: usize) -> String {
    if frame.is_hidden {
        return String::new();
    }
    let sheet = quoted(&frame.name);
    let defined = |name: &str, formula: String| {
        format!("<definedName name=\"{name}\" localSheetId=\"{position}\">{}</definedName>", partial_escape(formula))
    };
    let area = frame.last_printed_column().map(|last| format!("{sheet}!$A:${}", column_letters(last.into())));
    let first_column = if frame.fits_page() { String::new() } else { format!("{sheet}!$A:$A,") };
    let titles = format!("{first_column}{sheet}!${0}:${0}", frame.repeated_row() + 1);
    area.map(|area| defined(PRINT_AREA, area)).unwrap_or_default() + &defined(PRINT_TITLES, titles)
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

        /// rust_xlsxwriter is tested against files that Excel wrote. It leaves out a column of the default width.
        #[test]
        fn a_frame_is_written_as_rust_xlsxwriter_writes_it(
            name in "[a-z] (['&<é]|[A-Z]){0,4}z",
            widths in prop::collection::vec(prop_oneof![0.1..8.3, 8.6..70.0, Just(12.0)], 0..12),
            frozen_row in 0..9u32,
            shared_headings in prop::option::of(9..30u32),
            paper in prop_oneof![Just(Paper::Letter), Just(Paper::A4)],
        ) {
            let frame = SheetFrame { name, widths, frozen_row, shared_headings, ..SheetFrame::default() };
            let mut workbook = Workbook::new();
            workbook.add_worksheet();
            workbook.push_worksheet(frame.worksheet().unwrap());
            workbook.worksheet_from_index(1).unwrap().set_paper_size(paper_code(paper));
            let bytes = workbook.save_to_buffer().unwrap();
            let mut theirs = Package::open(&bytes).unwrap();

            let mut ours = String::new();
            write_start(&frame, CellRange { first: (0, 0), last: (0, 0) }, &mut ours);
            ours.push_str("<sheetData/>");
            write_end(&frame, paper, &mut ours);
            prop_assert_eq!(ours.replace("A1:A1", "A1"), theirs.read("xl/worksheets/sheet2.xml").unwrap());
            let book = theirs.read("xl/workbook.xml").unwrap();
            let names = Element::root(&book).unwrap().child("definedNames").unwrap();
            prop_assert_eq!(print_names(&frame, 1), names.inner_text());
        }
    }
}
