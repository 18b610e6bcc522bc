//! The annotated workbook on paper, worked out from its XML.

use rust_xlsxwriter::Worksheet;

use crate::outline::workbook;
use crate::package::{Node, Parts, assert_valid, unpack};
use crate::scratch::*;

const OUT: &str = "output/a.sized.xlsx";
const SEGMENTS: &str = "xl/worksheets/sheet2.xml";
/// Of an 11 pt digit in DejaVu Sans, the widest font that stands in for Calibri.
const DIGIT_POINTS: f64 = 7.0;

fn attribute<'n>(sheet: &'n Node, element: &str, name: &str) -> Option<&'n str> {
    sheet.children.iter().find(|child| child.name == element)?.attributes.get(name).map(String::as_str)
}

/// The size at which a sheet's 11 pt text prints.
fn printed_size(sheet: &Node) -> f64 {
    let number = |element, name, default| attribute(sheet, element, name).map_or(default, |text| text.parse().unwrap());
    if !sheet.list("sheetPr").iter().any(|child| child.attributes.contains_key("fitToPage")) {
        return 11.0 * number("pageSetup", "scale", 100.0) / 100.0;
    }
    let last_cell = attribute(sheet, "dimension", "ref").unwrap().rsplit(':').next().unwrap();
    let letters = last_cell.bytes().filter(u8::is_ascii_uppercase);
    let columns = letters.fold(0, |number, letter| number * 26 + usize::from(letter - b'A') + 1);
    let width = |column: usize| {
        let range =
            sheet.list("cols").iter().find(|range| (range.number("min")..=range.number("max")).contains(&column));
        range.map_or(9.14, |range| range.attributes["width"].parse().unwrap())
    };
    let paper = if attribute(sheet, "pageSetup", "orientation") == Some("landscape") { 11.0 } else { 8.5 };
    let room = (paper - number("pageMargins", "left", 0.7) - number("pageMargins", "right", 0.7)) * 72.0;
    11.0 * (room / ((1..=columns).map(width).sum::<f64>() * DIGIT_POINTS)).min(1.0)
}

/// Annotates a workbook, and checks that a second run leaves its print setup as the first did.
fn annotated(bytes: Vec<u8>, more: &[&str]) -> Parts {
    let scratch = Scratch::new();
    scratch.write("a.xlsx", bytes);
    scratch.run(0, &[&["run", "a.xlsx", "--format", "xlsx"], more].concat());
    scratch.run(0, &[&["run", OUT, "--format", "xlsx", "--out", "again"], more].concat());
    assert_valid(&scratch.read(OUT));
    let [first, second] = [OUT, "again/a.sized.xlsx"].map(|file| unpack(&scratch.read(file)));
    assert_eq!(setup(&first), setup(&second));
    assert_eq!(titles(&first), titles(&second));
    first
}

/// All that follows the cells of the sheet of segments.
fn setup(parts: &Parts) -> String {
    String::from_utf8_lossy(&parts[SEGMENTS]).split_once("</sheetData>").unwrap().1.into()
}

/// The print titles of the sheet of segments.
fn titles(parts: &Parts) -> Option<String> {
    let workbook = String::from_utf8_lossy(&parts["xl/workbook.xml"]).replace('\'', "");
    Some(workbook.split_once("Print_Titles\" localSheetId=\"1\">")?.1.split_once('<')?.0.into())
}

fn house(set_up: impl Fn(&mut Worksheet)) -> Vec<u8> {
    let mut book = workbook(HOUSE);
    set_up(book.worksheet_from_name("Segments").unwrap());
    book.save_to_buffer().unwrap()
}

#[test]
fn every_sheet_prints_at_seven_points_or_more() {
    let scratch = Scratch::new();
    scratch.run(0, &["new", "new.xlsx"]);
    let files = ["tests/released/format-1/office.xlsx", "samples/tower.xlsx", "samples/hotel.xlsx"];
    let books = files.map(|file| std::fs::read(in_repository(file)).unwrap());
    for book in books.into_iter().chain([scratch.read("new.xlsx"), house(|_| {})]) {
        let parts = annotated(book, &[]);
        for (name, xml) in parts.iter().filter(|(name, _)| name.starts_with("xl/worksheets/") && name.ends_with(".xml"))
        {
            let size = printed_size(&Node::parse(xml));
            assert!(size >= 7.0, "{name} prints at {size} pt");
        }
        assert_eq!(titles(&parts).unwrap(), "Segments!$A:$A,Segments!$1:$1");
    }
}

#[test]
fn a_plain_sheet_and_the_results_take_the_projects_paper() {
    let parts = annotated(house(|_| {}), &["--set", "Paper=A4"]);
    for name in [SEGMENTS, "xl/worksheets/pipewright1.xml"] {
        let sheet = Node::parse(&parts[name]);
        assert_eq!(attribute(&sheet, "pageSetup", "paperSize"), Some("9"));
        assert_eq!(attribute(&sheet, "pageSetup", "orientation"), Some("landscape"));
    }
}

#[test]
fn a_deliberate_setup_that_the_results_do_not_shrink_is_left_alone() {
    let setups: [fn(&mut Worksheet); 5] = [
        |sheet| _ = sheet.set_print_scale(50),
        |sheet| _ = sheet.set_paper_size(5),
        |sheet| _ = sheet.set_repeat_rows(0, 1).unwrap(),
        |sheet| _ = sheet.set_print_fit_to_pages(1, 1).set_print_area(0, 0, 8, 7).unwrap(),
        |sheet| _ = sheet.set_print_fit_to_pages(1, 0).set_landscape().set_paper_size(25),
    ];
    for set_up in setups {
        let (before, after) = (unpack(&house(set_up)), annotated(house(set_up), &[]));
        assert_eq!((setup(&before), titles(&before)), (setup(&after), titles(&after)));
    }
}

#[test]
fn a_fit_that_the_results_would_shrink_gives_way_and_the_rest_stays() {
    let book = house(|sheet| {
        sheet.set_print_fit_to_pages(1, 0).set_paper_size(5).set_header("Ours").set_repeat_rows(0, 1).unwrap();
    });
    let parts = annotated(book, &[]);
    assert!(printed_size(&Node::parse(&parts[SEGMENTS])) >= 7.0);
    assert_has(&setup(&parts), &["paperSize=\"5\"", "portrait", "scale=\"65\"", "Ours"]);
    assert_eq!(titles(&parts).unwrap(), "Segments!$A:$A,Segments!$1:$2");
}

#[test]
fn a_row_is_tall_only_while_it_has_a_long_result() {
    let scratch = Scratch::with(HOUSE);
    let tall_rows = |file: &str| {
        let parts = unpack(&scratch.read(file));
        let sheets = (2..=4).map(|number| Node::parse(&parts[&format!("xl/worksheets/sheet{number}.xml")]));
        let count =
            |sheet: Node| sheet.list("sheetData")[1..].iter().filter(|row| row.attributes.contains_key("ht")).count();
        sheets.map(count).sum::<usize>()
    };
    scratch.run(0, &["run", "a.xlsx", "--format", "xlsx"]);
    scratch.run(1, &["run", "a.xlsx", "--format", "xlsx", "--out", "low", "--set", "Supply pressure=20"]);
    scratch.run(0, &["run", "low/a.sized.xlsx", "--format", "xlsx", "--out", "again"]);
    assert!(tall_rows("low/a.sized.xlsx") > tall_rows(OUT));
    assert_eq!(tall_rows("again/a.sized.xlsx"), tall_rows(OUT));
}

#[test]
fn later_pages_of_the_critical_path_repeat_its_column_headings() {
    let scratch = Scratch::with(HOUSE);
    scratch.run(0, &["run", "a.xlsx", "--format", "xlsx"]);
    let row = 1 + scratch.sheet(OUT, "Critical path").iter().position(|row| row[0] == "Step").unwrap();
    let names = String::from_utf8_lossy(&unpack(&scratch.read(OUT))["xl/workbook.xml"]).into_owned();
    assert!(names.contains(&format!("'Critical path'!${row}:${row}<")), "{names}");
}
