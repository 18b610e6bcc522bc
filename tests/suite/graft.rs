//! The engineer's own file comes back whole.

use calamine::Data;
use rust_xlsxwriter::*;

use crate::outline::workbook;
use crate::package::{Parts, assert_valid, edit, pack, unpack};
use crate::scratch::*;

const OUT: &str = "output/a.sized.xlsx";
const SEGMENTS: &str = "xl/worksheets/sheet2.xml";

/// The starter house, with everything that a firm might hang on it.
fn furnished() -> Parts {
    let mut book = workbook(&format!("{HOUSE}## Summary\nThe firm's own"));
    let sheet = book.worksheet_from_name("Segments").unwrap();
    let mut chart = Chart::new(ChartType::Line);
    chart.add_series().set_values(("Segments", 1, 2, 8, 2));
    sheet.insert_chart(2, 12, &chart).unwrap().insert_note(1, 0, &Note::new("From the survey")).unwrap();
    sheet
        .write(1, 9, Formula::new("C2*2").set_result("100"))
        .unwrap()
        .merge_range(3, 10, 4, 11, "Mine", &Format::new())
        .unwrap();
    sheet
        .add_conditional_format(
            1,
            2,
            8,
            2,
            &ConditionalFormatCell::new()
                .set_rule(ConditionalFormatCellRule::GreaterThan(9))
                .set_format(Format::new().set_num_format("0.0000")),
        )
        .unwrap();
    sheet
        .add_data_validation(1, 7, 8, 7, &DataValidation::new().allow_list_strings(&["Cold", "Hot"]).unwrap())
        .unwrap();
    sheet.set_column_range_width(8, 40, 11).unwrap().set_print_area(0, 0, 8, 7).unwrap().protect_with_password("x");
    let headings = ["Tag", "Device", "Segment", "Size", "Loss"].map(|name| TableColumn::new().set_header(name));
    book.worksheet_from_name("Devices").unwrap().add_table(0, 0, 2, 4, &Table::new().set_columns(&headings)).unwrap();
    unpack(&book.save_to_buffer().unwrap())
}

fn annotated(parts: &Parts) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.xlsx", pack(parts));
    scratch.run(0, &["run", "a.xlsx", "--format", "xlsx"]);
    assert_valid(&scratch.read(OUT));
    assert_eq!(scratch.column(OUT, "Segments", "» Size (in)")[0], *"1");
    scratch
}

#[test]
fn untouched_parts_stay_byte_identical_and_no_cell_is_overwritten() {
    let before = furnished();
    let scratch = annotated(&before);
    let after = unpack(&scratch.read(OUT));
    let changed: Vec<&str> = before.keys().filter(|name| after[*name] != before[*name]).map(String::as_str).collect();
    let lists = [
        "[Content_Types].xml",
        "xl/_rels/workbook.xml.rels",
        "xl/styles.xml",
        "xl/tables/table1.xml",
        "xl/workbook.xml",
    ];
    assert_eq!(changed, [&lists[..], &[SEGMENTS, "xl/worksheets/sheet3.xml", "xl/worksheets/sheet4.xml"]].concat());
    let tail =
        |parts: &Parts| String::from_utf8_lossy(&parts[SEGMENTS]).split_once("</sheetData>").unwrap().1.to_string();
    assert_eq!(tail(&before), tail(&after));
    for name in scratch.sheet_names("a.xlsx") {
        for (old, new) in scratch.sheet("a.xlsx", &name).iter().zip(scratch.sheet(OUT, &name)) {
            assert!(old.iter().zip(&new).all(|(old, new)| *old == Data::Empty || old == new), "{name}: {old:?}");
        }
    }
    // The results begin past the formula, the merged cells and the chart.
    assert!(scratch.sheet(OUT, "Segments")[0].iter().position(|cell| *cell == *"» Size (in)").unwrap() > 16);
    assert!(scratch.sheet_names(OUT).contains(&"Summary (Pipewright)".to_string()));
}

#[test]
fn a_rerun_replaces_the_old_results_and_adds_nothing() {
    let scratch = annotated(&furnished());
    scratch.run(0, &["run", OUT, "--out", "second", "--format", "xlsx"]);
    scratch.run(0, &["run", "second", "--out", "third", "--format", "xlsx"]);
    assert_valid(&scratch.read("second/a.sized.xlsx"));
    let [first, second, third] =
        [OUT, "second/a.sized.xlsx", "third/a.sized.xlsx"].map(|file| unpack(&scratch.read(file)));
    assert!(first.keys().eq(second.keys()) && second == third);
    assert!([SEGMENTS, "xl/styles.xml"].iter().all(|name| first[*name] == second[*name]));
}

#[test]
fn results_are_found_again_after_rows_and_columns_are_inserted() {
    let scratch = Scratch::with(HOUSE);
    scratch.run(0, &["run", "a.xlsx", "--format", "xlsx", "--set", "Pressure margin=1"]);
    // Every sheet is saved again with a row at the top; Segments gains two columns and a segment.
    let mut outline = String::new();
    for name in scratch.sheet_names(OUT) {
        outline += &format!("## {name}\n\n");
        for (index, cells) in scratch.sheet(OUT, &name).iter().enumerate() {
            let mut cells: Vec<String> = cells.iter().map(Data::to_string).collect();
            if name == "Segments" {
                cells.insert(10, if index == 0 { "Notes" } else { "keep me" }.into());
                cells.insert(0, String::new());
                outline += if index == 2 { "|Spare|Service|5\n" } else { "" };
            }
            outline += &(cells.join("|") + "\n");
        }
    }
    scratch.save("edited.xlsx", &(outline + "## Later\nMine too"));
    scratch.run(0, &["run", "edited.xlsx", "--format", "xlsx", "--keep-sizes"]);
    let again = "output/edited.sized.xlsx";
    let rows = |file: &str| scratch.sheet(file, "Segments");
    assert_valid(&scratch.read(again));
    assert_eq!(rows(again)[1], rows("edited.xlsx")[1]);
    assert_eq!(
        scratch.column(again, "Segments", "» Governed by")[..3],
        ["kept", "minimum size", "kept"].map(|rule| Data::String(rule.into()))
    );
    assert_eq!(scratch.column(again, "Segments", "Notes"), scratch.column("edited.xlsx", "Segments", "Notes"));
    // With the defined names gone, the old sheets are kept. The revision and the engineer's are new.
    let current = scratch.sheet_names(again).into_iter().filter(|name| !name.ends_with("(superseded)"));
    assert_eq!(current.count(), scratch.sheet_names(OUT).len() + 2);
    assert!(!format!("{:?}", scratch.sheet(again, "Project")).contains("Overridden"));
}

#[test]
fn odd_but_valid_packages_take_the_graft() {
    let plain = || unpack(&workbook(HOUSE).save_to_buffer().unwrap());
    let mut prefixed = plain();
    for name in [SEGMENTS, "xl/workbook.xml", "xl/styles.xml"] {
        let prefix = |xml: &str| {
            xml.replace('<', "<x:").replace("<x:/", "</x:").replace("<x:?", "<?").replace(" xmlns=", " xmlns:x=")
        };
        edit(&mut prefixed, name, prefix);
    }
    annotated(&prefixed);
    annotated(
        &plain()
            .into_iter()
            .map(|(name, content)| (name.replace('/', "\\").replace("sharedS", "shareds"), content))
            .collect(),
    );
    let mut unstyled = plain();
    unstyled.remove("xl/styles.xml");
    annotated(&unstyled);
    let mut unnumbered = plain();
    edit(&mut unnumbered, SEGMENTS, |xml| xml.replace("<c r=\"A2\"", "<c").replace("<c r=\"B2\"", "<c"));
    annotated(&unnumbered);
}

#[test]
fn a_workbook_with_macros_stays_an_xlsm() {
    let (scratch, mut book) = (Scratch::new(), workbook(HOUSE));
    scratch.write("macros.bin", b"not really VBA");
    book.add_vba_project(scratch.path("macros.bin")).unwrap().save(scratch.path("a.xlsm")).unwrap();
    scratch.run(0, &["run", "a.xlsm", "--format", "xlsx"]);
    assert_eq!(unpack(&scratch.read("output/a.sized.xlsm"))["xl/vbaProject.bin"], b"not really VBA");
}

#[test]
fn text_that_looks_like_a_formula_stays_text() {
    let scratch =
        Scratch::with(&HOUSE.replace("WC-1", "=A1+1").replace("LAV-1", "@SUM(1)").replace("Bath cold", "-1+2"));
    scratch.run(0, &["run", "a.xlsx", "--format", "xlsx"]);
    let tags = scratch.column(OUT, "Outlets", "Tag");
    assert!(["=A1+1", "@SUM(1)"].iter().all(|tag| tags.contains(&Data::String(tag.to_string()))));
    let with_formulas =
        unpack(&scratch.read(OUT)).into_values().filter(|part| String::from_utf8_lossy(part).contains("<f>"));
    assert!(
        with_formulas
            .map(|part| String::from_utf8(part).unwrap())
            .all(|sheet| sheet.contains("Pipewright » Critical path") && !sheet.contains("<f>-1+2"))
    );
}

/// Where LibreOffice is installed, it is made to work out every formula of the critical path for itself.
#[test]
fn libreoffice_recalculates_the_critical_path_to_the_engines_figures() {
    let scratch = Scratch::new();
    scratch.run(0, &["run", &in_repository("samples/*.xlsx"), "--format", "xlsx"]);
    let names = ["house", "office", "tower", "townhouses"];
    for name in names {
        let mut parts = unpack(&scratch.read(&format!("output/{name}.sized.xlsx")));
        for part in parts.keys().filter(|part| part.contains("worksheets/pipewright")).cloned().collect::<Vec<_>>() {
            let without_result = |piece: &str| {
                piece
                    .strip_prefix("<v>")
                    .and_then(|rest| rest.split_once("</v>"))
                    .map_or(piece, |split| split.1)
                    .to_string()
            };
            edit(&mut parts, &part, |xml| xml.split("</f>").map(without_result).collect::<Vec<_>>().join("</f>"));
        }
        scratch.write(&format!("{name}.xlsx"), pack(&parts));
    }
    let profile = format!(
        "-env:UserInstallation=file:///{}",
        scratch.path("profile").to_string_lossy().replace('\\', "/").trim_start_matches('/')
    );
    let mut office = std::process::Command::new("soffice");
    office
        .args([&profile, "--headless", "--convert-to", "xlsx", "--outdir", "again"])
        .args(names.map(|name| format!("{name}.xlsx")));
    if office.current_dir(scratch.path(".")).output().is_err() {
        return assert!(std::env::var_os("PIPEWRIGHT_NEEDS_LIBREOFFICE").is_none(), "soffice is not installed");
    }
    for name in names {
        let [ours, theirs] = [format!("output/{name}.sized.xlsx"), format!("again/{name}.xlsx")]
            .map(|file| scratch.sheet(&file, "Critical path").concat());
        assert_eq!(ours.len(), theirs.len());
        for pair in ours.iter().zip(&theirs) {
            let agree = if let (Data::Float(a), Data::Float(b)) = pair {
                (a - b).abs() <= 1e-6 * a.abs().max(1.0)
            } else {
                pair.0 == pair.1
            };
            assert!(agree, "{name}: {pair:?}");
        }
    }
}

#[test]
fn the_chart_leaves_nothing_to_the_defaults_of_the_program_that_saved_the_host() {
    let after = unpack(&annotated(&furnished()).read(OUT));
    let chart = String::from_utf8_lossy(&after["xl/charts/pipewright1.xml"]);
    // Four series, two axes, and their two titles with the legend.
    let counts = [
        "<c:smooth val=\"0\"/>",
        "<c:delete val=\"0\"/>",
        "<c:overlay val=\"0\"/>",
        "dispBlanksAs val=\"gap\"",
        "numCache",
    ];
    assert_eq!(counts.map(|markup| chart.matches(markup).count()), [4, 2, 3, 1, 0]);
}
