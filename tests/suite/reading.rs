//! An ordinary file gives the same answer as a clean one; an unclear one gets a message with its cell.

use rust_xlsxwriter::{ExcelDateTime, Format, Formula};
use serde_json::Value;

use crate::outline::workbook;
use crate::scratch::*;

const PROJECT: &str = "## Project\nSetting|Value\nCode|IPC\nSupply pressure|65\nUse|Public\n";
const SEGMENTS: &str =
    "## Segments\nSegment|From|Length|Rise|Size|System\nA|Source|50||1-1/2\nB|A|12.5|10\nC|A|20|||Hot\n";
const FIXTURES: &str =
    "## Fixtures\nTag|Fixture|Qty|Cold segment|Hot segment\nWC-1|Water closet, flush tank|2|B\nL-1|Lavatory|3|B|C\n";

fn clean() -> Value {
    answer(&Scratch::with(&[PROJECT, SEGMENTS, FIXTURES].concat()).json(0, &["check", "a.xlsx"]))
}

/// Checks that these sheets give the clean answer, and gives the findings' messages.
#[track_caller]
fn reads_clean(sheets: [&str; 3]) -> String {
    let json = Scratch::with(&sheets.concat()).json(0, &["check", "a.xlsx"]);
    assert_eq!(answer(&json), clean());
    each(&json["findings"], "message").iter().map(|message| message.as_str().unwrap()).collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn refused(sheets: [&str; 3], pieces: &[&str]) -> String {
    let scratch = Scratch::with(&sheets.concat());
    let ran = scratch.run(2, &["run", "a.xlsx"]);
    assert_has(&ran.err, pieces);
    assert!(scratch.list("output").is_empty());
    ran.err
}

#[test]
fn values_may_stand_left_of_their_settings() {
    reads_clean(["## Project\nValue|Setting\nIPC|Code\n65|Supply pressure\nPublic|Use\n", SEGMENTS, FIXTURES]);
}

#[test]
fn a_dash_for_a_quantity_is_not_taken_as_one() {
    let scratch = Scratch::with(&[PROJECT, SEGMENTS, &FIXTURES.replace("|2|", "|-|")].concat());
    assert_has(&scratch.run(2, &["check", "a.xlsx"]).err, &["Fixtures!C2: Qty is \"-\", which could mean none or one"]);
}

#[test]
fn other_names_title_blocks_and_totals_change_nothing() {
    let project = "## Cover\nNotes\n## Design criteria\nACME\n\n|Plumbing code:|2021 IPC\n|Street pressure|448.159224056|kPa\n|Occupancy|public\n|Checked by|AB\n";
    let segments = "## Pipe Runs\n|PIPE RUNS\n\n|Upstream|Pipe ID|Length (m)|Elevation|System|Size|Zone\n|COLD WATER\n| a |B|12'-6\"|10’ - 0”|-|N/A|1\n\
                    |-|A|15,24|||1 1/2\"ø\n\n|Upstream|Pipe ID|Length (m)|Elevation|System|Size|Zone\n|A|c|6096 mm||HW\n|TOTAL||25.1\n";
    let fixtures = "## Fixture Schedule\nMark|Description|NO.|CW|HW|CW pipe|HW pipe\nMEN'S ROOM\nWC-1|WATER CLOSET (F/T) (PUBLIC)|2|1/2\"|-|B|-\n\
                    L-1|LAV|1|1/2\"|1/2\"|B|C\nL-1||2|||B|C\nUR-1|URINAL|0|||B\n||5\nGrand total: 5\n";
    let notes = reads_clean([project, segments, fixtures]);
    assert_has(
        &notes,
        &[
            "connection size",
            "Checked by",
            "quantity of 0, and not counted: UR-1",
            "rows 2, 7 and 8 of Fixture Schedule",
        ],
    );
}

#[test]
fn two_row_headings_nodes_and_a_schedule_of_types_change_nothing() {
    let segments = "## Segments\nSegment|From|To|Length|Rise|Size|System\n|||(ft)|(in)\nC|n1|n3|20|||Hot\nB|n1|n2|12.5|120\nA|street|n1|50||DN40\n";
    let fixtures = "## Fixture Types\nType Mark|Family and Type|Fixture units\n||CW|HW|Total\nWC-1|Water Closet - Tank:Public\nL-1|Trough|1.5|1.5|2\nFD-1|Floor drain\n\
                    ## Placements\nType Mark|Count|Cold node|Hot node\nWC-1|2|n2\nL-1|3|n2|C\n";
    assert_has(&reads_clean([PROJECT, segments, fixtures]), &["on no segment, and not counted: FD-1"]);
}

#[test]
fn dates_percentages_unit_formats_and_hidden_or_merged_cells_are_read_as_shown() {
    let scratch = Scratch::new();
    let mut book = workbook(&[PROJECT, "Fitting allowance\nMinimum size\n", SEGMENTS, FIXTURES].concat());
    let date = |year, month, day| ExcelDateTime::from_ymd(year, month, day).unwrap();
    let as_date = Format::new().set_num_format("d-mmm");
    let project = book.worksheet_from_index(0).unwrap();
    project.write_with_format(4, 1, 0.25, &Format::new().set_num_format("0%")).unwrap();
    project.write_with_format(5, 1, date(2026, 1, 2), &as_date).unwrap();
    let segments = book.worksheet_from_index(1).unwrap();
    segments.write_with_format(1, 4, date(2002, 1, 1), &as_date).unwrap().write_string(3, 2, " 20\u{a0}").unwrap();
    segments.write_with_format(1, 2, 15.24, &Format::new().set_num_format("0.00 \"m\"")).unwrap();
    segments.write(2, 2, Formula::new("25/2").set_result("12.5")).unwrap().set_row_hidden(2).unwrap();
    book.worksheet_from_index(2).unwrap().merge_range(1, 3, 2, 3, "B", &Format::new()).unwrap();
    book.save(scratch.path("a.xlsx")).unwrap();
    let json = scratch.json(0, &["check", "a.xlsx"]);
    assert_eq!(answer(&json), clean());
    assert_has(&json["findings"].to_string(), &["Hidden, but counted: row 3 of Segments"]);
}

#[test]
fn every_problem_is_reported_in_one_pass_with_its_cell() {
    let project = "## Project\nSetting|Value\nCode|IPC\nSupply pressure|high\nMax velocty cold|6\nMaterial|Coper L\n";
    let segments =
        "## Segments\nSegment|From|Length\nMain|Source|TBD\nMain|Source|5\nB|Mian|5\nC|D|5\nD|C|5\nE||5\nF|Main\n";
    let fixtures = "## Fixtures\nFixture|Qty|Cold segment\nWH|1|Main\nWater closet|1|Main\nLavatroy|1|Main\nLavatory|1.5|Mane\nShower\n";
    let expected = [
        "a.xlsx, Project!B3: Supply pressure is \"high\". Give a pressure such as",
        "Project!A4: There is no setting \"Max velocty cold\". Did you mean \"Max velocity cold\"",
        "Project!B5: Material is \"Coper L\". Did you mean \"Copper L\"",
        "Segments!C2: Length is \"TBD\". Give a length",
        "Segments!A3: The name \"Main\" is already used at Segments!A2",
        "Segments!B4: From is \"Mian\", but no segment has that name. Did you mean \"Main\"?",
        "Segments!B5: Following From goes round in a loop through C and D",
        "Segments!B7: From is blank",
        "Segments!C8: Length is blank",
        "Fixtures!A2: Fixture is \"WH\". That is a wall hydrant or a water heater",
        "Fixtures!A3: Fixture is \"Water closet\". Say which it is",
        "Fixtures!A4: Fixture is \"Lavatroy\". That is not a fixture that Pipewright knows. Did you mean \"Lavatory\"?",
        "Fixtures!B5: Qty is \"1.5\"",
        "Fixtures!C5: Cold segment is \"Mane\"",
        "Fixtures!A5: Use is blank, and it changes the load",
        "Fixtures!C6: Cold segment and Hot segment are both blank",
    ];
    assert_eq!(refused([project, segments, fixtures], &expected).lines().count(), expected.len());
}

#[test]
fn what_could_be_read_two_ways_is_refused() {
    refused([PROJECT, &SEGMENTS.replace("Rise", "Rize"), FIXTURES], &["Segments!D1", "Did you mean \"Rise\"?"]);
    refused([PROJECT, &SEGMENTS.replace("Rise", "Pipe length"), FIXTURES], &["mean the same"]);
    refused([PROJECT, &SEGMENTS.replace("12.5", "1,250 m"), FIXTURES], &["could be 1250 or 1.25"]);
    refused([PROJECT, SEGMENTS, &FIXTURES.replace("B|C", "C|B")], &["Fixtures!D3", "carries hot water", "Fixtures!E3"]);
    refused(
        [PROJECT, SEGMENTS, "## Fixtures\nNO.|Fixture|Cold segment\n1|LAV|B\n2|LAV|B\n3|LAV|B"],
        &["a count or a row number"],
    );
    refused(
        [PROJECT, SEGMENTS, &format!("{FIXTURES}## Devices\nDevice|Segment\nRPZ|A\nPRV|A")],
        &["Loss is blank", "Setting is blank"],
    );
    refused([PROJECT, &format!("{SEGMENTS}R|B|5|||Return\n"), FIXTURES], &["starts on a cold segment"]);
    let typical = "## Segments\nSegment|From|Length|Typical\nA|Source|5\nB|Cold inlet|5|Unit\n## Typicals\nTypical|Cold segment\nUnti|A\n";
    refused(
        [PROJECT, typical, "## Fixtures\nFixture|Cold segment|Typical\nLAV|B|Unit"],
        &["Typicals!A2", "Did you mean \"Unit\"?", "never placed"],
    );
}

#[test]
fn a_column_or_sheet_that_seems_to_matter_is_never_passed_over_quietly() {
    reads_clean([
        PROJECT,
        &SEGMENTS.replace("Rise", "Rise in m").replace("|10\n", "|3.048\n"),
        &FIXTURES.replace("Qty", "Qnty"),
    ]);
    let segments = SEGMENTS
        .replace("Rise", "Height")
        .replace("System", "System|Riser name|Fittings")
        .replace("Hot", "Hot|R1|0.25");
    let fixtures = FIXTURES.replace("Qty", "How many").replace("Lavatory", "3-station lavatory");
    let scratch =
        Scratch::with(&[PROJECT, &segments, &fixtures, "## Equipment\nTag|Item|Segment|Loss\nB-1|RPZ|A|10"].concat());
    let warnings = scratch.run(0, &["run", "a.xlsx", "--format", "json"]).err;
    assert_has(
        &warnings,
        &[
            "Segments!D1: The column \"Height\" was not read, and there is no column Rise",
            "Fixtures!C1: The column \"How many\" was not read, and there is no column Qty",
            "Segments!H4: Fittings was read as 0.25 ft of pipe",
            "Fixtures!B3: \"3-station lavatory\" was read as one Lavatory, leaving out \"3 station\"",
            "Sheet \"Equipment\" gives losses",
        ],
    );
    assert!(!warnings.contains("Riser"));
}

#[test]
fn a_formula_with_an_error_or_no_result_is_never_zero() {
    let scratch = Scratch::new();
    let mut book = workbook(&[PROJECT, SEGMENTS, FIXTURES].concat());
    let segments = book.worksheet_from_index(1).unwrap();
    segments.write(2, 3, Formula::new("5+5")).unwrap().write(3, 2, Formula::new("Z1").set_result("#REF!")).unwrap();
    book.save(scratch.path("a.xlsx")).unwrap();
    assert_has(
        &scratch.run(2, &["check", "a.xlsx"]).err,
        &["Segments!D3: Rise is a formula that was never calculated", "Segments!C4: Length is #REF!"],
    );
}

#[test]
fn text_files_are_read_in_any_encoding_and_delimiter() {
    type Encode = fn(&str) -> Vec<u8>;
    let forms: [(&str, &str, Encode); 4] = [
        ("job/{}.csv", ",", |text| format!("\u{feff}{text}").into_bytes()),
        ("job/Clinic - {}.txt", "\t", |text| {
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
        }),
        ("job/clinic_{}.csv", ";", |text| {
            text.replace("12.5", "12,5").replace("1-1/2", "1½\"").chars().map(|c| c as u8).collect()
        }),
        ("job/Clinic.{}.tsv", "\t", |text| text.replace("12.5", "12'-6\"").into_bytes()),
    ];
    for (pattern, delimiter, encode) in forms {
        let scratch = Scratch::new();
        for (name, rows) in [PROJECT, SEGMENTS, FIXTURES].map(|sheet| sheet[3..].split_once('\n').unwrap()) {
            let quoted = rows.replace("Water closet, flush tank", "\"Water closet, flush tank\"");
            scratch.write(&pattern.replace("{}", name), encode(&quoted.replace('|', delimiter).replace('\n', "\r\n")));
        }
        assert_eq!(answer(&scratch.json(0, &["check", &pattern.replace("{}", "Fixtures")])), clean(), "{pattern}");
        assert_has(&scratch.run(0, &["run", "job", "--format", "xlsx"]).err, &["without formats or formulas"]);
        let annotated = format!("output/{}", scratch.list("output")[0]);
        assert_eq!(answer(&scratch.json(0, &["check", &annotated])), clean(), "{annotated}");
    }
}

#[test]
fn xls_xlsb_and_ods_give_the_answer_of_the_xlsx() {
    let scratch = Scratch::new();
    let expected = answer(&scratch.json(0, &["check", &in_repository("samples/clinic.xlsx")]));
    for extension in ["xls", "xlsb", "ods"] {
        let input = in_repository(&format!("tests/data/clinic.{extension}"));
        assert_eq!(answer(&scratch.json(0, &["check", &input])), expected, "{extension}");
        scratch.run(0, &["run", &input, "--format", "xlsx"]);
        crate::package::assert_valid(&scratch.read("output/clinic.sized.xlsx"));
        assert_eq!(answer(&scratch.json(0, &["check", "output/clinic.sized.xlsx", "--keep-sizes"])), expected);
    }
}

#[test]
fn a_standards_workbook_serves_every_project_and_follows_it_to_the_output_folder() {
    let scratch = Scratch::new();
    scratch.save("jobs/firm.xlsx", "## Project\nSetting|Value\nUse|Public\n## Names\nName|Means\nLF of pipe|Length\nP-2|Lavatory\nSize|Size\nRose|Ignore");
    let project = PROJECT.replace("Use|Public", "Standards|firm.xlsx");
    scratch.save(
        "jobs/a.xlsx",
        &[&*project, &SEGMENTS.replace("Length", "LF of pipe"), &FIXTURES.replace("Lavatory", "P-2")].concat(),
    );
    scratch.run(0, &["run", "jobs", "--format", "xlsx"]);
    assert_eq!(scratch.list("output"), ["a.sized.xlsx"]);
    assert_eq!(answer(&scratch.json(0, &["check", "output/a.sized.xlsx"])), clean());
    scratch.save("local.xlsx", "## Fixture values\nFixture|Use|Total WSFU\nLavatory|Public|lots");
    assert_has(
        &scratch.run(2, &["check", "jobs/a.xlsx", "--standards", "local.xlsx"]).err,
        &["[local.xlsx]Fixture values!C2"],
    );
}
