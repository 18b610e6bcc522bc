//! `run`, `check`, `new` and `tables`.

use calamine::{Data, DataType};
use serde_json::json;

use crate::package::assert_valid;
use crate::scratch::*;

#[test]
fn the_main_job_sizes_every_sample() {
    let scratch = Scratch::new();
    scratch.run(0, &["run", &in_repository("samples/*.xlsx")]);
    let samples = [
        ("clinic", 8),
        ("factory", 8),
        ("hospital", 16),
        ("hotel", 16),
        ("house", 9),
        ("office", 8),
        ("restaurant", 10),
        ("school", 16),
        ("tower", 39),
        ("townhouses", 8),
    ];
    assert_eq!(scratch.list("output").len(), 2 * samples.len() + 1);
    for (name, most_pages) in samples {
        assert_valid(&scratch.read(&format!("output/{name}.sized.xlsx")));
        let pages = scratch.pages(&format!("output/{name}.submittal.pdf")).len();
        assert!(pages <= most_pages, "{name} has {pages} pages");
    }
}

#[test]
fn the_json_has_the_published_keys() {
    let json = Scratch::with(FACTORY).json(0, &["check", "a.xlsx"]);
    let top = ["format", "status", "code", "method", "total_wsfu", "demand_gpm", "controlling_outlet"]
        .map(|key| json[key].clone());
    assert_eq!(json!(top), json!([1, "pass", "IPC", "Segmented loss", 288.0, 108.0, "E"]));
    let service = &json["segments"][0];
    let words = ["id", "system", "material", "size", "governed_by"].map(|key| service[key].as_str().unwrap());
    assert_eq!(words, ["AB", "cold", "Copper L", "2-1/2", "velocity"]);
    let figures = [
        ("wsfu", 288.0),
        ("flow_gpm", 108.0),
        ("nominal_in", 2.5),
        ("inside_diameter_in", 2.465),
        ("velocity_fps", 7.26),
        ("length_ft", 54.0),
        ("equivalent_length_ft", 66.0),
        ("friction_psi_per_100ft", 3.46),
        ("friction_psi", 2.28),
        ("device_psi", 21.61),
        ("elevation_psi", 0.0),
        ("end_pressure_psi", 31.11),
    ];
    for (key, figure) in &figures {
        assert!((service[key].as_f64().unwrap() - figure).abs() < 0.005, "{key}");
    }
    assert!(
        ["tag", "segment", "required_psi", "residual_psi", "static_psi"]
            .iter()
            .all(|key| !json["outlets"][0][key].is_null())
    );
}

#[test]
fn the_workbook_shows_the_same_figures_as_numbers_and_the_input_is_untouched() {
    let scratch = Scratch::with(FACTORY);
    let before = scratch.read("a.xlsx");
    scratch.run(0, &["a.xlsx", "--format", "xlsx,json"]);
    assert!(scratch.read("a.xlsx") == before);
    let json: serde_json::Value = serde_json::from_slice(&scratch.read("output/a.json")).unwrap();
    let column = |heading| scratch.column("output/a.sized.xlsx", "Segments", heading);
    for ((name, size), pressure) in
        column("Segment").iter().zip(column("» Size (in)")).zip(column("» End pressure (psi)"))
    {
        let segment = json["segments"]
            .as_array()
            .unwrap()
            .iter()
            .find(|segment| *name == *segment["id"].as_str().unwrap())
            .unwrap();
        assert_eq!(
            (size.get_string(), pressure.get_float()),
            (segment["size"].as_str(), segment["end_pressure_psi"].as_f64())
        );
    }
    let names = scratch.sheet_names("output/a.sized.xlsx");
    assert!(
        ["Summary", "Pressure budget", "Outlets", "Findings", "Critical path"]
            .iter()
            .all(|name| names.contains(&name.to_string()))
    );
    assert!(scratch.column("output/a.sized.xlsx", "Pressure budget", "Value").contains(&Data::Float(9.36)));
}

#[test]
fn a_failing_design_is_written_and_explained_with_status_1() {
    let scratch = Scratch::with(FACTORY);
    let ran = scratch.run(1, &["run", "a.xlsx", "--supply-pressure", "40"]);
    assert_has(&ran.err, &["a.xlsx, Fixtures!A2", "5.64 psi short", "booster"]);
    assert!(scratch.column("output/a.sized.xlsx", "Fixtures", "» Findings")[0].to_string().contains("short"));
    assert!(scratch.pages("output/a.submittal.pdf").iter().all(|page| page.concat().contains("THIS DESIGN FAILS")));
}

#[test]
fn check_writes_nothing_and_compares_the_methods() {
    let scratch = Scratch::with(HOUSE);
    assert_has(&scratch.run(0, &["check", "a.xlsx"]).out, &["PASS", "Heater feed", "14.60 gpm"]);
    assert_has(
        &scratch.run(0, &["check", "a.xlsx", "--compare"]).out,
        &["Uniform friction", "Code table", "Pipe used", "Worst margin"],
    );
    let methods = scratch.json(0, &["check", "a.xlsx", "--compare", "--set", "Code=NPC"]);
    assert_eq!(each(&methods["methods"], "method").len(), 6);
    assert_eq!(scratch.list("."), ["a.xlsx"]);
}

#[test]
fn new_writes_a_project_that_passes_under_every_code_and_never_overwrites() {
    let scratch = Scratch::new();
    scratch.run(0, &["new", "job"]);
    let written = scratch.read("job.xlsx");
    assert_valid(&written);
    assert!(
        String::from_utf8_lossy(&crate::package::unpack(&written)["xl/worksheets/sheet3.xml"])
            .contains("<dataValidation")
    );
    assert!(scratch.sheet_names("job.xlsx").contains(&"Help".to_string()));
    for code in ["Code=IPC", "Code=UPC", "Code=NPC"] {
        assert_eq!(scratch.run(0, &["run", "job.xlsx", "--set", code, "--format", "json"]).err, "");
    }
    scratch.write("job.xlsx", "mine");
    assert_has(&scratch.run(2, &["new", "job.xlsx"]).err, &["already exists"]);
    assert_eq!(scratch.read("job.xlsx"), b"mine");
}

#[test]
fn new_offers_the_optional_columns_and_an_empty_typicals_sheet_that_change_nothing() {
    let scratch = Scratch::with(HOUSE);
    scratch.run(0, &["new", "job"]);
    let has = |sheet, heading: &str| scratch.sheet("job.xlsx", sheet)[0].iter().any(|cell| *cell == *heading);
    assert!(has("Segments", "Tie to") && has("Fixtures", "Probability") && has("Typicals", "In typical"));
    assert!(["Count", "Standby", "Loss curve", "Volume"].into_iter().all(|heading| has("Devices", heading)));
    assert!(!["To", "Elevation", "Phase demolished"].into_iter().any(|heading| has("Segments", heading)));
    assert_eq!(scratch.sheet("job.xlsx", "Typicals").len(), 1);
    let [new, plain] = ["job.xlsx", "a.xlsx"].map(|file| scratch.json(0, &["check", file, "--strict"]));
    assert_eq!((&new["segments"], &new["outlets"]), (&plain["segments"], &plain["outlets"]));
    assert_eq!(scratch.run(0, &["run", "job.xlsx"]).err, "");
    assert_eq!(scratch.run(0, &["check", "output/job.sized.xlsx", "--keep-sizes"]).err, "");
}

#[test]
fn new_starts_from_any_sample() {
    let scratch = Scratch::new();
    let listed = scratch.run(2, &["new", "job", "--like", "castle"]).err;
    assert!(scratch.list(".").is_empty());
    for sample in glob::glob(&in_repository("samples/*.xlsx")).unwrap().map(Result::unwrap) {
        let name = sample.file_stem().unwrap().to_str().unwrap();
        assert_has(&listed, &[name]);
        scratch.run(0, &["new", name, "--like", name]);
        assert!(scratch.read(&format!("{name}.xlsx")) == std::fs::read(&sample).unwrap(), "{name}");
    }
    for (file, typed) in [("a.xlsx", "Town house"), ("b.xlsx", "TOWNHOUSES.xlsx")] {
        scratch.run(0, &["new", file, "--like", typed]);
        assert!(scratch.read(file) == scratch.read("townhouses.xlsx"), "{typed}");
    }
    assert_has(&scratch.run(2, &["new", "job", "--like", "tow"]).err, &["tower", "townhouses"]);
    assert_has(&scratch.run(2, &["new", "job", "--like", "ofice"]).err, &["Did you mean \"office\""]);
    assert_has(&scratch.run(2, &["new", "a.xlsx", "--like", "office"]).err, &["already exists"]);
}

#[test]
fn tables_shows_how_far_each_row_was_confirmed() {
    let scratch = Scratch::new();
    assert_has(&scratch.run(0, &["tables"]).out, &["upc_fixture_units", "unconfirmed (1)"]);
    assert_has(&scratch.run(0, &["tables", "ipc_demand"]).out, &["E103.3(3)", "104.5", "two sources"]);
    assert_has(&scratch.run(2, &["tables", "ipc_demnd"]).err, &["Did you mean \"ipc_demand\""]);
}

#[test]
fn the_program_describes_itself() {
    let scratch = Scratch::new();
    assert_has(&scratch.run(0, &["--version"]).out, &[env!("CARGO_PKG_VERSION")]);
    assert_has(&scratch.run(0, &["--help"]).out, &["Examples:"]);
    assert_has(&scratch.run(0, &["completions", "powershell"]).out, &["--keep-sizes"]);
    assert_has(&scratch.run(0, &["licenses"]).out, &["MIT License", "SIL OPEN FONT LICENSE"]);
    assert_has(&scratch.run(2, &["chek", "a.xlsx"]).err, &["Did you mean \"check\""]);
    assert_has(
        &scratch.run(2, &["run", "a.xlsx", "--set", "Suply pressure=50"]).err,
        &["Did you mean \"Supply pressure\""],
    );
}

#[test]
fn epanet_junctions_draw_what_enters_less_what_leaves() {
    let scratch = Scratch::with(FACTORY);
    scratch.run(0, &["run", "a.xlsx", "--format", "inp"]);
    // BC carries 104.5 gpm and feeds 77 and 77; AB carries 108 and feeds 104.5 and 38.
    assert_has(
        &String::from_utf8(scratch.read("output/a.inp")).unwrap(),
        &["\nAB 0 -34.5\n", " -49.5\n", "\nBC AB BC 10.5 2.465 140 0 Open", "PBV 11 0"],
    );
}

#[test]
fn epanet_has_a_booster_that_carries_no_flow() {
    let scratch = Scratch::with(
        "## Project\nSetting|Value\nCode|IPC\nSupply pressure|50\n\
        ## Segments\nSegment|From|Length\nA|Source|40\nB|A|80\n\
        ## Fixtures\nTag|Total WSFU|Continuous flow|Cold segment\nX|0|10|A\n\
        ## Devices\nTag|Device|Segment|Loss|Setting\nP|Booster pump|B|0|70",
    );
    scratch.run(0, &["run", "a.xlsx", "--format", "inp"]);
    // A loses 5.569 psi, so the pump adds 25.569 psi, or 59.01 ft, at shutoff. Its curve's point has 3/4 of that.
    assert_has(
        &String::from_utf8(scratch.read("output/a.inp")).unwrap(),
        &["\nP.out A P.out HEAD P.out\n", "\nP.out 1 44.2", "\nB P.out B "],
    );
}

#[test]
fn the_printed_table_shows_the_boost_that_a_low_required_supply_counts_on() {
    let scratch = Scratch::with(
        "## Project\nSetting|Value\nCode|IPC\nSupply pressure|30\nUse|Private\n\
         ## Segments\nSegment|From|Length\nMain|Source|20\n\
         ## Fixtures\nTag|Fixture|Cold segment\nL-1|Lavatory|Main\n\
         ## Devices\nTag|Device|Segment|Setting\nBP-1|Booster|Main|55",
    );
    // The booster is at the source, so it adds 55 − 30 psi.
    assert_has(&scratch.run(0, &["run", "a.xlsx", "--format", "json"]).out, &["Boost", "BP-1 25"]);
}

#[test]
fn a_batch_says_how_many_of_a_projects_errors_it_leaves_out() {
    // Five outlets are short, and a sixth error gives the remedy. Three are printed.
    let lavatories: String = (1..=5).map(|number| format!("L-{number}|Lavatory|Main\n")).collect();
    let scratch = Scratch::with(&format!(
        "## Project\nSetting|Value\nCode|IPC\nSupply pressure|20\nUse|Private\nPressure margin|15\n\
         ## Segments\nSegment|From|Length\nMain|Source|20\n## Fixtures\nTag|Fixture|Cold segment\n{lavatories}"
    ));
    scratch.write("b.xlsx", scratch.read("a.xlsx"));
    let printed = scratch.run(1, &["run", "a.xlsx", "b.xlsx", "--format", "json"]).err;
    assert_has(&printed, &["a.xlsx: And 3 more.", "b.xlsx: And 3 more."]);
}
