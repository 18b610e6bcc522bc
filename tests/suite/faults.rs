//! Files that cannot be read or written, and files at the limits.

use crate::outline::workbook;
use crate::scratch::*;

#[test]
fn a_file_that_cannot_be_read_gets_a_plain_message_and_leaves_earlier_outputs() {
    let scratch = Scratch::with(HOUSE);
    scratch.run(0, &["run", "a.xlsx"]);
    let good = scratch.read("a.xlsx");
    let outputs = scratch.read("output/a.sized.xlsx");
    let cases = [
        (std::fs::read(in_repository("tests/data/password.xlsx")).unwrap(), "protected by a password"),
        (good[..good.len() / 2].to_vec(), "damaged or cut short"),
        (Vec::new(), "it is empty"),
        (b"<html>".to_vec(), "not a workbook"),
        (
            workbook("## Project\nCode|IPC\nSupply pressure|60\n## Segments\n## Fixtures\n").save_to_buffer().unwrap(),
            "Sheet Segments is empty",
        ),
    ];
    for (bytes, message) in cases {
        scratch.write("a.xlsx", bytes);
        assert_has(&scratch.run(2, &["run", "a.xlsx"]).err, &["a.xlsx", message]);
    }
    assert!(scratch.read("output/a.sized.xlsx") == outputs);
    assert_has(&scratch.run(2, &["run", "b.xlsx"]).err, &["no such file"]);
}

#[test]
fn when_one_output_cannot_be_written_none_is() {
    let scratch = Scratch::with(HOUSE);
    scratch.write("output/a.sized.xlsx", "earlier");
    std::fs::create_dir(scratch.path("output/a.submittal.pdf")).unwrap();
    assert_has(&scratch.run(2, &["run", "a.xlsx"]).err, &["a.submittal.pdf cannot be written"]);
    assert_eq!((scratch.read("output/a.sized.xlsx"), scratch.list("output").len()), (b"earlier".to_vec(), 2));
}

#[test]
fn an_output_that_is_open_in_excel_is_left_alone() {
    let scratch = Scratch::with(HOUSE);
    scratch.write("output/a.sized.xlsx", "earlier");
    scratch.write("output/~$a.sized.xlsx", "lock");
    #[cfg(windows)]
    let _held = std::os::windows::fs::OpenOptionsExt::share_mode(std::fs::File::options().read(true), 1)
        .open(scratch.path("output/a.sized.xlsx"))
        .unwrap();
    assert_has(&scratch.run(2, &["run", "a.xlsx"]).err, &["open in Excel"]);
    assert_eq!(scratch.read("output/a.sized.xlsx"), b"earlier");
}

#[test]
fn a_stray_cell_in_the_last_corner_costs_nothing() {
    let (scratch, mut book) = (Scratch::new(), workbook(HOUSE));
    book.worksheets_mut().iter_mut().try_for_each(|sheet| sheet.write(1_048_575, 16_383, "x").map(drop)).unwrap();
    book.save(scratch.path("a.xlsx")).unwrap();
    scratch.run(0, &["run", "a.xlsx"]);
    assert_eq!(scratch.json(0, &["check", "output/a.sized.xlsx"])["demand_gpm"], 14.6);
}

#[test]
fn a_chain_of_50_000_segments_does_not_overflow_the_stack() {
    let scratch = Scratch::new();
    let chain: String = (1..50_000).map(|index| format!("S{index},S{},0.001\n", index - 1)).collect();
    scratch.write("Project.csv", "Code,IPC\nSupply pressure,60\nUse,Private\n");
    scratch.write("Segments.csv", format!("Segment,From,Length,System\nS0,Source,1\nH,S0,1,Hot\n{chain}"));
    scratch.write("Fixtures.csv", "Fixture,Cold segment,Hot segment\nLavatory,S49999,H\n");
    assert_eq!(scratch.json(0, &["check", "Segments.csv"])["segments"].as_array().unwrap().len(), 50_001);
}

#[test]
fn a_project_past_the_limits_is_refused() {
    let scratch = Scratch::with(
        "## Project\nCode|UPC\nSupply pressure|60\n## Segments\nSegment|From|Length\nA|Source|5\n## Fixtures\nFixture|Cold segment|Typical\nLAV|Cold inlet|Unit\n\
         ## Typicals\nTypical|Count|Cold segment|In typical\nFloor|100000|A\nUnit|100000|Cold inlet|Floor",
    );
    assert_has(&scratch.run(2, &["check", "a.xlsx"]).err, &["limit of 200000 segments"]);
    // A part that says it unpacks to 1 GB is refused on its word.
    let mut bytes = workbook(HOUSE).save_to_buffer().unwrap();
    let entry = bytes.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    bytes[entry + 24..entry + 28].copy_from_slice(&(1u32 << 30).to_le_bytes());
    scratch.write("a.xlsx", bytes);
    assert_has(&scratch.run(2, &["check", "a.xlsx"]).err, &["limit of 256 MB"]);
}

#[test]
fn a_far_cell_in_an_ods_is_read_and_one_in_an_xls_is_refused() {
    // Each is the starter project with a 7 in the last row, in column BZ of the ods and column IV of the xls.
    let scratch = Scratch::new();
    let ran = scratch.run(0, &["run", &in_repository("tests/data/far.ods"), "--format", "json"]);
    assert_has(&ran.err, &["Segments!BZ1048576"]);
    assert_has(&scratch.run(2, &["check", &in_repository("tests/data/far.xls")]).err, &["limit of 5000000 cells"]);
}

#[test]
fn deep_typicals_and_countless_flows_are_refused_at_their_limits() {
    let start = "## Project\nCode|UPC\nSupply pressure|60\nUse|Private\nDemand|WDC\n## Segments\nSegment|From|Length\nA|Source|5\n";
    let nested: String = (0..20_000).map(|level| format!("T{}|Cold inlet|T{level}\n", level + 1)).collect();
    let scratch = Scratch::with(&format!(
        "{start}## Fixtures\nFixture|Cold segment|Typical\nLAV|Cold inlet|T20000\n\
         ## Typicals\nTypical|Cold segment|In typical\nT0|A\n{nested}"
    ));
    assert_has(&scratch.run(2, &["check", "a.xlsx"]).err, &["Typicals!A52", "limit of 50 deep"]);
    let with_flows = |count: u32| {
        let rows: String = (0..count).map(|index| format!("LAV|A|{}\n", 1.0 + f64::from(index) / 1000.0)).collect();
        scratch.save("a.xlsx", &format!("{start}## Fixtures\nFixture|Cold segment|Flow\n{rows}"));
    };
    with_flows(200);
    scratch.run(0, &["check", "a.xlsx"]);
    with_flows(201);
    assert_has(&scratch.run(2, &["check", "a.xlsx"]).err, &["Fixtures!A202", "limit of 200 different flows"]);
}

#[test]
fn a_refused_cell_is_not_also_called_blank() {
    let scratch = Scratch::with(
        "## Project\nSetting|Value\nCode|IPC\nSupply pressure|60\nUse|Privat\n\
        ## Segments\nSegment|From|Length|Fittings\nA|Source|10\nB|#REF!|10\nC|A|10|3 elbow 10 ft\n\
        ## Fixtures\nFixture|Cold segment\nWater closet, flush tank|B",
    );
    let errors = scratch.run(2, &["check", "a.xlsx"]).err;
    assert_has(&errors, &["Use is \"Privat\"", "From is #REF!", "or an equivalent length, but not both"]);
    assert!(!errors.contains("is blank"), "{errors}");
}
