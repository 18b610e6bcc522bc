//! The annotated workbook is edited and run again, and all that the engineer made keeps its meaning.

use calamine::{Data, Reader};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::outline::workbook;
use crate::package::{Parts, assert_valid, edit, pack, unpack};
use crate::scratch::*;

const FILE: &str = "a.sized.xlsx";
const BOOK: &str = "xl/workbook.xml";
const BOOKS_LIST: &str = "xl/_rels/workbook.xml.rels";
const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const MAIN: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";

fn between<'a>(text: &'a str, opening: &str, closing: &str) -> &'a str {
    text.split_once(opening).unwrap_or_else(|| panic!("no {opening}")).1.split_once(closing).unwrap().0
}

fn text_cell(address: &str, text: &str) -> String {
    format!("<c r=\"{address}\" t=\"inlineStr\"><is><t>{text}</t></is></c>")
}

/// An annotated workbook, edited as a spreadsheet program would.
struct Editor {
    scratch: Scratch,
    parts: Parts,
}

impl Editor {
    fn new() -> Self {
        let mut editor = Self { scratch: Scratch::new(), parts: unpack(&workbook(HOUSE).save_to_buffer().unwrap()) };
        editor.run(&[]);
        editor
    }

    /// Runs the workbook as it has been edited, and takes up the result. Gives the messages.
    fn run(&mut self, flags: &[&str]) -> String {
        self.scratch.write("in/a.xlsx", pack(&self.parts));
        let ran = self.scratch.run(0, &[&["run", "in/a.xlsx", "--format", "xlsx", "--out", "."], flags].concat());
        assert_valid(&self.scratch.read(FILE));
        self.parts = unpack(&self.scratch.read(FILE));
        ran.err
    }

    fn text(&self, part: &str) -> String {
        String::from_utf8_lossy(&self.parts[part]).into()
    }

    fn part_of(&self, sheet: &str) -> String {
        let id =
            between(between(&self.text(BOOK), &format!("<sheet name=\"{sheet}\""), ">"), "r:id=\"", "\"").to_string();
        format!("xl/{}", between(between(&self.text(BOOKS_LIST), &format!("Id=\"{id}\""), ">"), "Target=\"", "\""))
    }

    fn add_part(&mut self, part: &str, kind: &str, xml: String) {
        let entry = format!(
            "<Override PartName=\"/{part}\" ContentType=\"application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml\"/>"
        );
        edit(&mut self.parts, "[Content_Types].xml", |types| types.replace("</Types>", &format!("{entry}</Types>")));
        self.parts.insert(part.into(), xml.into_bytes());
    }

    fn add_sheet(&mut self, name: &str, xml: String) {
        let id = name.replace(' ', "");
        self.add_part(&format!("xl/worksheets/{id}.xml"), "worksheet", xml);
        let link = format!(
            "<Relationship Id=\"{id}\" Type=\"{RELATIONSHIPS}/worksheet\" Target=\"worksheets/{id}.xml\"/></Relationships>"
        );
        edit(&mut self.parts, BOOKS_LIST, |list| list.replace("</Relationships>", &link));
        let numbers = self
            .text(BOOK)
            .split("sheetId=\"")
            .skip(1)
            .map(|rest| rest.split('"').next().unwrap().parse::<u32>().unwrap())
            .max();
        let entry = format!("<sheet name=\"{name}\" sheetId=\"{}\" r:id=\"{id}\"/></sheets>", numbers.unwrap() + 1);
        edit(&mut self.parts, BOOK, |book| book.replace("</sheets>", &entry));
    }

    fn add_cover(&mut self, name: &str, formula: &str) {
        self.add_sheet(name, format!("<worksheet xmlns=\"{MAIN}\"><dimension ref=\"A1\"/><sheetData><row r=\"1\"><c r=\"A1\"><f>{formula}</f></c></row></sheetData></worksheet>"));
    }

    /// Excel changes the references too.
    fn rename(&mut self, old: &str, new: &str) {
        edit(&mut self.parts, BOOK, |book| {
            book.replace(&format!("<sheet name=\"{old}\""), &format!("<sheet name=\"{new}\""))
        });
        for part in self.parts.keys().cloned().collect::<Vec<_>>() {
            edit(&mut self.parts, &part, |xml| xml.replace(&format!("'{old}'!"), &format!("'{new}'!")));
        }
    }

    /// `row` is below all that the sheet has.
    fn append(&mut self, sheet: &str, row: usize, cell: &str) {
        let part = self.part_of(sheet);
        edit(&mut self.parts, &part, |xml| {
            xml.replace("</sheetData>", &format!("<row r=\"{row}\">{cell}</row></sheetData>"))
        });
    }

    fn type_over(&mut self, sheet: &str, address: &str, cell: &str) {
        let (part, opening) = (self.part_of(sheet), format!("<c r=\"{address}\""));
        edit(&mut self.parts, &part, |xml| {
            xml.replace(&format!("{opening}{}</c>", between(xml, &opening, "</c>")), cell)
        });
    }

    fn add_table(&mut self, sheet: &str, columns: usize) {
        let rows = self.scratch.sheet(FILE, sheet);
        let heading = |(id, name): (usize, &Data)| format!("<tableColumn id=\"{}\" name=\"{name}\"/>", id + 1);
        let headings: String = rows[0].iter().take(columns).enumerate().map(heading).collect();
        let area = format!("A1:{}9", char::from(b'@' + columns as u8));
        let table = format!(
            "<table xmlns=\"{MAIN}\" id=\"1\" name=\"Pipes\" displayName=\"Pipes\" ref=\"{area}\"><autoFilter ref=\"{area}\"/>\
             <tableColumns count=\"{columns}\">{headings}</tableColumns></table>"
        );
        self.add_part("xl/tables/table1.xml", "table", table);
        let part = self.part_of(sheet);
        let list = format!(
            "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">\
             <Relationship Id=\"t\" Type=\"{RELATIONSHIPS}/table\" Target=\"../tables/table1.xml\"/></Relationships>"
        );
        self.parts.insert(part.replace("worksheets/", "worksheets/_rels/") + ".rels", list.into_bytes());
        let listed = "<tableParts count=\"1\"><tablePart r:id=\"t\"/></tableParts></worksheet>";
        edit(&mut self.parts, &part, |xml| xml.replace("</worksheet>", listed));
    }

    fn headings(&self) -> Vec<String> {
        self.scratch.sheet(FILE, "Segments")[0].iter().map(Data::to_string).collect()
    }

    /// The sheet and row that the formula of a cover sheet reads.
    fn read_by(&self, cover: &str) -> (String, Vec<Data>) {
        let formulas = calamine::open_workbook_auto(self.scratch.path(FILE)).unwrap().worksheet_formula(cover).unwrap();
        let (sheet, cell) = formulas[(0, 0)].split_once('!').unwrap();
        let (sheet, row) = (sheet.trim_matches('\''), cell[1..].parse::<usize>().unwrap());
        (sheet.into(), self.scratch.sheet(FILE, sheet)[row - 1].clone())
    }

    fn assert_table_takes_in_every_column(&self) {
        let (table, headings) = (self.text("xl/tables/table1.xml"), self.headings());
        let names: Vec<&str> =
            table.split("<tableColumn ").skip(1).map(|column| between(column, "name=\"", "\"")).collect();
        assert_eq!(names, headings);
        assert_eq!(table.matches(&format!("ref=\"A1:{}9\"", char::from(b'@' + headings.len() as u8))).count(), 2);
    }
}

#[derive(Clone, Copy, Debug)]
enum Change {
    ReferToTheSupply,
    CopyTheSummary,
    RenameTheSummary,
    TypeInTheSummary,
    SumAResultColumn,
    NoteUnderAResultColumn,
    RenameAResultColumn,
    MakeATable,
}

/// What the engineer has made so far.
#[derive(Default)]
struct Made {
    summary: String,
    /// The cover sheets that read the supply pressure.
    covers: Vec<String>,
    /// Each cover sheet that reads a note, and that note.
    notes: Vec<(String, String)>,
    copies: Vec<(String, Vec<Vec<Data>>)>,
    /// The markup of each cell added to `Segments`.
    cells: Vec<String>,
    has_table: bool,
}

impl Made {
    /// `serial` differs for each change, and grows.
    fn apply(&mut self, change: Change, serial: usize, editor: &mut Editor) {
        let (cover, row) = (format!("Cover {serial}"), 100 + serial);
        let saved = || editor.scratch.sheet(FILE, &self.summary);
        match change {
            Change::ReferToTheSupply => {
                let row = 1 + saved().iter().position(|cells| cells[0] == *"Lowest supply pressure").unwrap();
                editor.add_cover(&cover, &format!("'{}'!B{row}", self.summary));
                self.covers.push(cover);
            }
            Change::CopyTheSummary => {
                self.copies.push((format!("As issued {serial}"), saved()));
                editor.add_sheet(&format!("As issued {serial}"), editor.text(&editor.part_of(&self.summary)));
            }
            Change::RenameTheSummary => {
                let old = std::mem::replace(&mut self.summary, format!("Results {serial}"));
                editor.rename(&old, &self.summary);
            }
            Change::TypeInTheSummary => {
                editor.append(&self.summary, row, &text_cell(&format!("A{row}"), &format!("Note {serial}")));
                editor.add_cover(&cover, &format!("'{}'!A{row}", self.summary));
                self.notes.push((cover, format!("Note {serial}")));
            }
            Change::SumAResultColumn | Change::NoteUnderAResultColumn => {
                let sum = format!("<c r=\"S{row}\"><f>SUM(S2:S9)</f><v>1</v></c>");
                self.cells.push(if let Change::SumAResultColumn = change {
                    sum
                } else {
                    text_cell(&format!("J{row}"), "Checked")
                });
                editor.append("Segments", row, self.cells.last().unwrap());
            }
            Change::RenameAResultColumn if !self.has_table => {
                let part = editor.part_of("Segments");
                edit(&mut editor.parts, &part, |xml| xml.replace("» Governed by", "Why"));
                editor.scratch.write(FILE, pack(&editor.parts));
            }
            Change::MakeATable if !self.has_table => {
                editor.add_table("Segments", 8 + serial % 12);
                self.has_table = true;
            }
            _ => {}
        }
    }

    fn assert_kept(&self, editor: &Editor, supply: f64) {
        for cover in &self.covers {
            let (sheet, cells) = editor.read_by(cover);
            assert!(
                sheet == self.summary && cells[0] == *"Lowest supply pressure" && cells[1] == supply,
                "{sheet}: {cells:?}"
            );
        }
        for (cover, note) in &self.notes {
            let (sheet, cells) = editor.read_by(cover);
            assert!(sheet.contains("(superseded") && cells[0] == **note, "{sheet}: {cells:?}");
            assert!(editor.scratch.sheet(FILE, &sheet)[0][0].to_string().contains("superseded"));
        }
        self.copies.iter().for_each(|(name, cells)| assert_eq!(editor.scratch.sheet(FILE, name), *cells));
        assert!(self.cells.iter().all(|cell| editor.text(&editor.part_of("Segments")).contains(cell)));
        assert!(editor.scratch.sheet(FILE, &self.summary).iter().any(|cells| cells[1] == supply));
        if self.has_table {
            editor.assert_table_takes_in_every_column();
        }
    }
}

fn any_change() -> impl Strategy<Value = Change> {
    use Change::*;
    let all = [
        ReferToTheSupply,
        CopyTheSummary,
        RenameTheSummary,
        TypeInTheSummary,
        SumAResultColumn,
        NoteUnderAResultColumn,
        RenameAResultColumn,
        MakeATable,
    ];
    prop::sample::select(all.to_vec())
}

proptest! {
    #![proptest_config(Config { cases: 16, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, max_shrink_iters: 20, ..Config::default() })]

    #[test]
    fn edits_between_runs_keep_their_meaning(mut rounds in prop::collection::vec(prop::collection::vec(any_change(), 2..7), 3)) {
        let (mut editor, mut made) = (Editor::new(), Made { summary: "Summary".into(), ..Made::default() });
        // Each run moves the rows of the Summary, and the second changes sizes and so adds a column.
        let runs: [(f64, &[&str]); 3] = [(58.0, &["--keep-sizes"]), (36.0, &[]), (70.0, &["--fewest-changes"])];
        for (round, (changes, (supply, flags))) in rounds.iter_mut().zip(runs).enumerate() {
            changes.sort_by_key(|change| *change as u8);
            for (index, &change) in changes.iter().enumerate() {
                made.apply(change, round * 10 + index, &mut editor);
            }
            let before = editor.headings();
            editor.run(&[flags, &["--supply-pressure", &supply.to_string()]].concat());
            prop_assert!(editor.headings().starts_with(&before) && editor.headings().len() <= 24);
            made.assert_kept(&editor, supply);
        }
    }
}

#[test]
fn an_entry_typed_over_a_result_stays_and_is_pointed_out() {
    // The second is the size of another row.
    for typed in ["use 2", "1"] {
        let mut editor = Editor::new();
        editor.type_over("Segments", "I4", &text_cell("I4", typed));
        for _ in 0..2 {
            assert_has(&editor.run(&[]), &["your own entry stands in place of the result in I4"]);
            assert_eq!(editor.scratch.column(FILE, "Segments", "» Size (in)")[2], *typed);
        }
    }
}

#[test]
fn a_formula_typed_over_a_live_one_is_kept() {
    let mut editor = Editor::new();
    let part = editor.part_of("Critical path");
    edit(&mut editor.parts, &part, |xml| xml.replacen("</f>", "*0.5</f>", 1));
    assert_has(&editor.run(&[]), &["Critical path (superseded)"]);
}

#[test]
fn a_reference_follows_a_budgets_line_and_a_range_takes_in_new_rows() {
    let mut editor = Editor::new();
    let is_left_over = |cells: &Vec<Data>| cells[1].to_string().starts_with("Left over");
    let row = 1 + editor.scratch.sheet(FILE, "Pressure budget").iter().position(is_left_over).unwrap();
    editor.add_cover("Budget", &format!("'Pressure budget'!C{row}"));
    let last = editor.scratch.sheet(FILE, "Outlets").len();
    editor.add_cover("Margins", &format!("MIN(Outlets!I4:I{last})"));
    let backflow = [("A4", "RP-1"), ("B4", "RPZ"), ("C4", "Service"), ("E4", "4 psi")];
    editor.append("Devices", 4, &backflow.map(|(at, text)| text_cell(at, text)).concat());
    let bibb = [("A8", "HB-2"), ("B8", "Hose bibb"), ("D8", "1"), ("E8", "Service")];
    editor.append("Fixtures", 8, &bibb.map(|(at, text)| text_cell(at, text)).concat());
    editor.run(&[]);
    assert!(is_left_over(&editor.read_by("Budget").1));
    assert_has(&editor.text("xl/worksheets/Margins.xml"), &[&format!("!I4:I{})", last + 1)]);
}

#[test]
fn a_sheets_filter_takes_in_the_results_and_the_file_asks_to_be_recalculated() {
    let mut book = workbook(HOUSE);
    book.worksheet_from_name("Segments").unwrap().autofilter(0, 0, 8, 7).unwrap();
    let mut editor = Editor { scratch: Scratch::new(), parts: unpack(&book.save_to_buffer().unwrap()) };
    edit(&mut editor.parts, BOOK, |xml| xml.replace(&format!("<calcPr{}>", between(xml, "<calcPr", ">")), ""));
    editor.run(&[]);
    assert_has(&editor.text(&editor.part_of("Segments")), &["<autoFilter ref=\"A1:W9\""]);
    assert_has(&editor.text(BOOK), &["Segments!$A$1:$W$9", "fullCalcOnLoad=\"1\""]);
}

#[test]
fn a_signed_template_full_of_formats_gives_a_valid_workbook() {
    let mut editor = Editor { scratch: Scratch::new(), parts: unpack(&workbook(HOUSE).save_to_buffer().unwrap()) };
    edit(&mut editor.parts, "[Content_Types].xml", |types| types.replace("sheet.main", "template.main"));
    let origin = "<Relationship Id=\"s\" Target=\"_xmlsignatures/origin.sigs\" \
                  Type=\"http://schemas.openxmlformats.org/package/2006/relationships/digital-signature/origin\"/>";
    edit(&mut editor.parts, "_rels/.rels", |list| {
        list.replace("</Relationships>", &format!("{origin}</Relationships>"))
    });
    editor.parts.insert("_xmlsignatures/origin.sigs".into(), Vec::new());
    let formats = format!(
        "<cellXfs count=\"65485\">{}",
        "<xf fontId=\"0\" fillId=\"0\" borderId=\"0\" numFmtId=\"0\"/>".repeat(65_484)
    );
    edit(&mut editor.parts, "xl/styles.xml", |styles| styles.replace("<cellXfs count=\"1\">", &formats));
    assert_has(&editor.run(&[]), &["signature no longer holds", "as many cell formats as Excel allows"]);
    assert!(
        !editor.text("[Content_Types].xml").contains("template")
            && !editor.parts.contains_key("_xmlsignatures/origin.sigs")
    );
    assert!(between(&editor.text("xl/styles.xml"), "<cellXfs count=\"", "\"").parse::<u32>().unwrap() < 65_490);
}

#[test]
fn a_sheet_of_the_first_release_is_kept_when_it_may_have_been_typed_in() {
    let released = std::fs::read(in_repository("tests/released/format-1/office.sized.xlsx")).unwrap();
    let mut editor = Editor { scratch: Scratch::new(), parts: unpack(&released) };
    editor.append("Summary", 100, &text_cell("A100", "Mine"));
    editor.run(&["--keep-sizes"]);
    let kept: Vec<String> =
        editor.scratch.sheet_names(FILE).into_iter().filter(|name| name.contains("superseded")).collect();
    assert_eq!(kept, ["Summary (superseded)"]);
    assert_eq!(editor.scratch.sheet(FILE, &kept[0])[99][0], *"Mine");
}

#[test]
fn results_that_are_given_the_heading_of_an_input_are_pointed_out() {
    let parts = unpack(&workbook(&HOUSE.replace("| Size | System", "| System")).save_to_buffer().unwrap());
    let mut editor = Editor { scratch: Scratch::new(), parts };
    editor.run(&[]);
    editor.type_over("Segments", "H1", &text_cell("H1", "Pipe size"));
    assert_has(&editor.run(&[]), &["column H holds earlier results"]);
}
