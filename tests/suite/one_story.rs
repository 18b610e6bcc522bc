//! The submittal agrees with itself, and speaks to the code official.

use crate::scratch::*;

const PDF: &str = "output/a.submittal.pdf";

fn submittal(outline: &str, status: i32, settings: &[&str]) -> String {
    let scratch = Scratch::with(outline);
    let mut arguments = vec!["run", "a.xlsx", "--format", "pdf"];
    arguments.extend(settings.iter().flat_map(|setting| ["--set", setting]));
    scratch.run(status, &arguments);
    scratch.pdf_text(PDF)
}

#[track_caller]
fn assert_nothing_for_the_author(text: &str) {
    for word in text.split_whitespace().map(|word| word.trim_matches(['(', ')', ',', '.'])) {
        let is_cell = |part: &str| {
            part.starts_with(|c: char| c.is_ascii_uppercase()) && part.ends_with(|c: char| c.is_ascii_digit())
        };
        let is_range = word.split_once(':').is_some_and(|(first, last)| is_cell(first) && is_cell(last));
        assert!(!word.starts_with("--") && !word.contains('!') && !is_range, "{word} in {text}");
        assert!(
            !["Give", "Rerun", "rename", "workbook", "bore", "Needs", "Gets", "afresh"].contains(&word),
            "{word} in {text}"
        );
    }
}

#[test]
fn no_sample_has_a_flag_a_cell_or_advice() {
    for file in std::fs::read_dir("samples").unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file()) {
        let scratch = Scratch::with(HOUSE);
        scratch.run(0, &["run", file.canonicalize().unwrap().to_str().unwrap(), "--format", "pdf"]);
        let name = file.file_stem().unwrap().to_str().unwrap();
        assert_nothing_for_the_author(&scratch.pdf_text(&format!("output/{name}.submittal.pdf")));
    }
}

#[test]
fn a_faulty_job_states_its_faults_without_them() {
    let short = submittal(HOUSE, 1, &["Supply pressure=20"]);
    assert_has(&short, &["FAIL", "has a residual pressure of"]);
    let high = submittal(FACTORY, 1, &["Maximum supply pressure=120"]);
    assert_has(&high, &["The static limit requires a PRV"]);
    let stray = "## Project\nSetting|Value\nCode|IPC\nSupply pressure|60\nWeather|2\n\
        ## Segments\nSegment|From|Length\nMain|Source|0\n\n\n|||||7|8\n|||||9|10\n\
        ## Fixtures\nTag|Total WSFU|Cold segment\nF|5|Main";
    let stray = submittal(stray, 0, &[]);
    assert_has(&stray, &["friction. Main", "not read"]);
    let scratch = Scratch::with(HOUSE);
    scratch.run(0, &["run", "a.xlsx", "--set", "Pressure margin=1"]);
    scratch.run(1, &["run", "output/a.sized.xlsx", "--keep-sizes", "--supply-pressure", "25"]);
    for text in [short, high, stray, scratch.pdf_text(PDF)] {
        assert_nothing_for_the_author(&text);
    }
}

#[test]
fn the_size_chart_is_printed_when_the_sizes_keep_to_it_or_on_request() {
    let has_chart = |settings: &[&str]| submittal(FACTORY, 0, settings).contains("Pipe size chart");
    assert!(has_chart(&["Method=Uniform friction", "Supply pressure=70"]));
    assert!(!has_chart(&[]));
    assert!(!has_chart(&["Size chart=Always", "Omit sections=Size chart"]));
    assert_has(&submittal(FACTORY, 0, &["Size chart=Always"]), &["These segments are smaller than it gives"]);
}

#[test]
fn a_metric_jobs_formulas_give_its_figures_and_its_tally_has_the_codes_row() {
    let outline = "## Project\nSetting|Value\nCode|UPC\nUnits|Metric\nUse|Public\nSupply pressure|400\n\
        ## Segments\nSegment|From|Length|Size|Material\nMain|Source|10|DN20\nTail|Main|10|DN15|PEX\n\
        ## Fixtures\nFixture|Cold segment|Total WSFU|Continuous flow\nLAV|Main\nMister|Tail|0|0.05";
    let text = submittal(outline, 0, &[]);
    // In 12.07 mm, v = 1273.2 × 0.05 / 12.07² = 0.44 m/s and Re = 999.2 × 0.437 × 12.07 / 1.1209 = 4,705. Then
    // f = 0.0381, and the rate is 0.0381 × 999.2 × 0.437² / (2 × 12.07) = 0.302 kPa/m.
    assert_has(&text, &["1273.2 Q", "1.1783", "999.2 kg/m³", "0.05000", "0.302", "LAV Public Lavatory, Public"]);
    assert!(!text.contains("lb/ft") && !text.contains("v in ft/s"), "{text}");
}

#[test]
fn a_run_through_a_wide_open_prv_has_one_allowable_rate() {
    let outline = "## Project\nSetting|Value\nCode|IPC\nSupply pressure|60\nFitting allowance|0%\nMethod|Uniform friction\n\
        ## Segments\nSegment|From|Length\nA|Source|100\nB|A|100\n\
        ## Fixtures\nTag|Total WSFU|Cold segment|Continuous flow|Min pressure\nX|0|B|10|38\n\
        ## Devices\nTag|Device|Segment|Loss|Setting\nV|PRV|B|2|70";
    // (60 − 2 − 38) psi over 200 ft.
    let text = submittal(outline, 0, &[]);
    assert_has(&text, &["× 100 10.00", "stands wide open 10.00", "Supply: Copper L at 10.00", "V: Copper L at 10.00"]);
}

#[test]
fn a_riser_that_reduces_names_its_largest_and_smallest_size() {
    let scratch = Scratch::with(
        "## Project\nSetting|Value\nCode|IPC\nSupply pressure|75\n\
        ## Segments\nSegment|From|Length|Rise|Size\nA|Source|20|20|2\nB|A|20|20|1-1/2\nC|B|20|20|1\nD|C|50||1\n\
        ## Fixtures\nTag|Total WSFU|Cold segment\nX|5|D",
    );
    scratch.run(0, &["run", "a.xlsx", "--format", "pdf"]);
    // 0.11 in for each 100 ft and 10 °F, over 60 ft and 10 °F.
    assert_has(&scratch.pdf_text(PDF), &["A to C 2 to 1 in Copper L 60.0 10.0 0.07", "D 1 in Copper L 50.0"]);
    let runs = &scratch.json(0, &["check", "a.xlsx"])["expansion"];
    assert_eq!([each(runs, "size"), each(runs, "smallest_size")], [["2", "1"], ["1", "1"]]);
}

#[test]
fn the_design_basis_gives_the_aim_of_the_search_and_claims_no_least() {
    let aim = "the search favors less pipe";
    let with_ties_and_typicals = include_str!("../../samples/source/hospital.txt");
    for text in [submittal(with_ties_and_typicals, 0, &[]), submittal(HOUSE, 1, &["Supply pressure=20"])] {
        assert!(text.contains(aim) && !text.contains("least pipe"), "{text}");
    }
}

/// The factory is sized by segmented loss, which spends more of the pressure on some segments than one rate would.
#[test]
fn the_workbooks_size_chart_says_when_the_schedule_is_smaller() {
    let scratch = Scratch::new();
    let has_remark = |method: &str| {
        let method = format!("Method={method}");
        scratch.run(0, &["run", &in_repository("samples/factory.xlsx"), "--format", "xlsx", "--set", &method]);
        format!("{:?}", scratch.sheet("output/factory.sized.xlsx", "Size chart")).contains("for comparison only")
    };
    assert!(has_remark("Segmented loss"));
    assert!(!has_remark("Uniform friction"));
}

/// Each floor's PRV is set at 43 psi. Floors 4 and 5 are 40 and 50 ft up, so less than 60 − 17.32 psi reaches theirs.
#[test]
fn the_worst_copy_of_a_prv_is_named_and_traced_from_the_source() {
    let outline = "## Project\nSetting|Value\nCode|IPC\nSupply pressure|60\nUse|Private\n\
        ## Segments\nSegment|From|Length|Size|Typical\nMain|Source|10|2\nUnit|Cold inlet|10|3/4|Flat\nHot|Unit|10|3/4|Flat\n\
        ## Fixtures\nTag|Fixture|Cold segment|Hot segment|Typical\nL|Lavatory|Unit|Hot|Flat\n\
        ## Devices\nTag|Device|Segment|Setting|Loss|Typical\nV|PRV|Unit|43|0|Flat\nWH|Water heater|Hot||0|Flat\n\
        ## Typicals\nTypical|Name|Cold segment|Floors|Floor height|First length|First rise\nFlat|A|Main|1 to 5|10|10|10";
    let text = submittal(outline, 0, &["Method=Velocity"]);
    assert_has(
        &text,
        &["V on A floor 5 / Unit cannot hold", "2 of its 5 copies", "the inlet of V on A floor 3 / Unit"],
    );
    // At rest, floor 5 has 60 − 50 × 0.433 psi.
    assert_has(&text, &["precharged to 38.35 to 43 psi"]);
    let (_, paths) = text.rsplit_once("Critical paths").unwrap();
    assert_has(paths, &["As above, through A cold 3", "A cold 4", "A cold 5"]);
}
