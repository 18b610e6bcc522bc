//! Overrides, issued sizes, batches and sweeps.

use std::time::{Duration, Instant};

use calamine::Data;

use crate::scratch::*;

const ISSUED: &str = "output/a.sized.xlsx";

fn issued() -> Scratch {
    let scratch = Scratch::with(FACTORY);
    scratch.run(0, &["run", "a.xlsx", "--format", "xlsx"]);
    scratch
}

fn texts(cells: Vec<Data>) -> Vec<String> {
    cells.iter().map(Data::to_string).collect()
}

#[test]
fn an_override_gives_what_editing_the_cell_would_and_is_shown_everywhere() {
    let scratch = Scratch::with(FACTORY);
    scratch.save("edited.xlsx", &FACTORY.replace("Supply pressure | 55", "Supply pressure | 50"));
    let edited = scratch.json(0, &["check", "edited.xlsx"]);
    for flags in [
        ["--supply-pressure", "50"],
        ["--supply-pressure", "-5"],
        ["--supply-pressure", "344.7378646584 kPa"],
        ["--set", "supply pressure=50"],
    ] {
        assert_eq!(answer(&scratch.json(0, &[&["check", "a.xlsx"], &flags[..]].concat())), answer(&edited));
    }
    assert_has(
        &scratch.run(0, &["run", "a.xlsx", "--supply-pressure", "-5", "--format", "xlsx,pdf,json,inp"]).out,
        &["Supply pressure = 50 psi"],
    );
    assert_has(&scratch.pages("output/a.submittal.pdf")[0].concat(), &["Supply pressure = 50 psi (was 55)"]);
    assert_has(
        &format!("{:?}", scratch.sheet(ISSUED, "Project")),
        &["Float(55.0), String(\"» Overridden for this run: 50 psi\")"],
    );
    for file in &["output/a.json", "output/a.inp"] {
        assert_has(&String::from_utf8(scratch.read(file)).unwrap(), &["50 psi"]);
    }
}

#[test]
fn the_three_questions_have_three_answers() {
    let scratch = issued();
    let first = scratch.json(0, &["check", "a.xlsx"]);
    let ask = |status, supply: &str, flag: &[&str]| {
        scratch.json(status, &[&["check", ISSUED, "--supply-pressure", supply], flag].concat())
    };
    let changes = |json: &serde_json::Value| {
        each(&json["segments"], "size")
            .iter()
            .zip(each(&first["segments"], "size"))
            .filter(|(now, was)| **now != *was)
            .count()
    };
    let kept = ask(1, "49", &["--keep-sizes"]);
    let fewest = ask(0, "49", &["--fewest-changes"]);
    let afresh = ask(0, "49", &[]);
    assert!(changes(&kept) == 0 && 0 < changes(&fewest) && changes(&fewest) <= changes(&afresh));
    let threshold = first["required_supply_psi"].as_f64().unwrap();
    ask(0, &(threshold + 0.001).to_string(), &["--keep-sizes"]);
    ask(1, &(threshold - 0.001).to_string(), &["--keep-sizes"]);
    assert_has(&scratch.run(2, &["check", "a.xlsx", "--keep-sizes"]).err, &["no earlier results"]);
}

#[test]
fn issued_code_table_sizes_fail_when_the_pressure_band_falls() {
    let scratch = Scratch::with(&HOUSE.replace("Code | IPC", "Code | UPC").replace("Segmented loss", "Code table"));
    scratch.run(0, &["run", "a.xlsx", "--format", "xlsx"]);
    // The 46-60 band, with 13 ft of height at 0.5 psi and a heater that loses 2.
    assert!((scratch.json(0, &["check", "a.xlsx"])["required_supply_psi"].as_f64().unwrap() - 54.5).abs() < 1e-6);
    scratch.run(0, &["check", ISSUED, "--keep-sizes", "--supply-pressure", "54.5"]);
    assert_has(
        &scratch.run(1, &["check", ISSUED, "--keep-sizes", "--supply-pressure", "54.4"]).out,
        &["UPC Table 610.4"],
    );
    scratch.run(0, &["check", ISSUED, "--fewest-changes", "--supply-pressure", "54.4"]);
}

#[test]
fn a_rerun_says_what_changed() {
    let scratch = issued();
    scratch.run(0, &["run", ISSUED, "--supply-pressure", "51", "--fewest-changes", "--out", "revised"]);
    assert_has(
        &scratch.pdf_text("revised/a.submittal.pdf"),
        &["Revision", "Supply pressure 55 psi 51 psi", "Size changed", "Margin changed", "\"Was\" gives"],
    );
    assert_eq!(
        texts(scratch.column("revised/a.sized.xlsx", "Segments", "» Was (in)"))
            .iter()
            .filter(|was| !was.is_empty())
            .count(),
        1
    );
    assert_has(&format!("{:?}", scratch.sheet("revised/a.sized.xlsx", "Revision")), &["55 psi", "51 psi"]);
}

#[test]
fn a_batch_goes_on_past_a_bad_file_and_is_summed_up_worst_first() {
    let scratch = Scratch::new();
    for name in &["jobs/north/a.xlsx", "jobs/south/a.xlsx", "jobs/weak.xlsx", "jobs/output/old.xlsx"] {
        scratch.save(name, FACTORY);
    }
    for name in &["jobs/broken.xlsx", "jobs/~$weak.xlsx", "jobs/notes.txt"] {
        scratch.write(name, "PK nonsense");
    }
    scratch.write("zone.csv", "Project,Supply pressure (psi)\nweak.xlsx,40\nsouth/a,+10\nwaek,50\n");
    let ran = scratch
        .run(2, &["run", "jobs", "--out", "jobs/output", "--pressures", "zone.csv", "--format", "xlsx", "--jobs", "2"]);
    assert_has(
        &ran.err,
        &["broken.xlsx: The file cannot be read", "zone!A4: \"waek\" matches no project. Did you mean \"weak\"?"],
    );
    assert_eq!(
        scratch.list("jobs/output"),
        ["north-a.sized.xlsx", "old.xlsx", "south-a.sized.xlsx", "summary.xlsx", "weak.sized.xlsx"]
    );
    let column = |heading| texts(scratch.column("jobs/output/summary.xlsx", "Summary", heading));
    assert_eq!(
        [column("Project"), column("Status"), column("Supply (psi)")],
        [["broken", "weak", "north-a", "south-a"], ["ERROR", "FAIL", "PASS", "PASS"], ["", "40", "55", "65"]]
    );
    assert!(column("Problem")[0].contains("damaged") && column("File")[1] == "weak.sized.xlsx");
    assert_has(&ran.out, &["4 projects sized: 2 passed, 1 failed, 1 could not be used."]);
    assert!(!ran.err.contains('\r') && !ran.err.contains('\u{1b}'));
    assert_has(&scratch.run(2, &["run", "nowhere/*.xlsx"]).err, &["matches no workbook"]);
}

#[test]
fn no_output_replaces_an_input() {
    let scratch = issued();
    scratch.save("output/summary.xlsx", HOUSE);
    let before = [ISSUED, "output/summary.xlsx"].map(|file| scratch.read(file));
    scratch.run(0, &["run", "output/*.xlsx", "--supply-pressure", "70", "--format", "xlsx"]);
    assert!(before == [ISSUED, "output/summary.xlsx"].map(|file| scratch.read(file)));
    assert_eq!(
        scratch.list("output"),
        ["a-2.sized.xlsx", "a.sized.xlsx", "summary-2.xlsx", "summary.sized.xlsx", "summary.xlsx"]
    );
}

#[test]
fn a_sweep_finds_where_the_kept_sizes_fail_and_where_sizes_step() {
    let scratch = issued();
    let threshold = scratch.json(0, &["check", "a.xlsx"])["required_supply_psi"].as_f64().unwrap();
    scratch.run(0, &["sweep", ISSUED, "--from", "45", "--to", "55", "--step", "5"]);
    let column = |sheet, heading| scratch.column("output/a.sweep.xlsx", sheet, heading);
    // Under 45.64 psi there is nothing left for friction.
    assert_eq!(
        [texts(column("Sweep", "Sizes kept")), texts(column("Sweep", "Resized"))],
        [["PASS", "FAIL", "FAIL"], ["PASS", "PASS", "FAIL"]]
    );
    assert!(
        matches!(column("Steps", "Sizes change below (psi)")[0], Data::Float(step) if (step - threshold).abs() < 0.011)
    );
    assert!(crate::package::unpack(&scratch.read("output/a.sweep.xlsx")).contains_key("xl/charts/chart1.xml"));
    assert_has(&scratch.run(2, &["sweep", "a.xlsx", "--from", "45", "--to", "55", "--step", "0"]).err, &["--step"]);
}

#[test]
fn watch_runs_a_workbook_again_when_it_or_its_standards_are_saved() {
    let scratch = Scratch::with(&FACTORY.replace("## Segments", "Standards|firm.xlsx\n## Segments"));
    scratch.save("firm.xlsx", "## Project\nSetting|Value\nPressure margin|0");
    let quiet = std::process::Stdio::null;
    let mut child = scratch
        .command(&["run", "a.xlsx", "--watch", "--format", "json"])
        .stdout(quiet())
        .stderr(quiet())
        .spawn()
        .unwrap();
    let reaches = |supply: &str| {
        let start = Instant::now();
        let has = || std::fs::read_to_string(scratch.path("output/a.json")).is_ok_and(|json| json.contains(supply));
        while !has() && start.elapsed() < Duration::from_secs(60) {
            std::thread::sleep(Duration::from_millis(50));
        }
        has()
    };
    let first = reaches("\"supply_psi\": 55");
    // The standards are followed from the end of the first run.
    std::thread::sleep(Duration::from_secs(1));
    scratch.save("firm.xlsx", "## Fixture values\nFixture|Total WSFU\nPet wash|4");
    let first = first && reaches("Pet wash");
    scratch.save("a.xlsx", &FACTORY.replace("| 55", "| 61"));
    let second = reaches("\"supply_psi\": 61");
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(first && second);
}

#[test]
fn a_batch_counts_every_error_of_each_failing_project() {
    let scratch = Scratch::new();
    let office = in_repository("samples/office.xlsx");
    let flags = ["--supply-pressure", "25"];
    let alone = scratch.json(1, &[&["check", &office], &flags[..]].concat());
    let errors = each(&alone["findings"], "severity").iter().filter(|severity| *severity == "error").count();
    assert!(errors > 3, "only {errors} errors");
    for name in ["a.xlsx", "b.xlsx"] {
        std::fs::copy(&office, scratch.path(name)).unwrap();
    }
    scratch.run(1, &[&["run", "a.xlsx", "b.xlsx", "--format", "json"], &flags[..]].concat());
    let summary = format!("{:?}", scratch.sheet("output/summary.xlsx", "Summary"));
    assert_eq!(summary.matches(&format!("(And {} more.)", errors - 1)).count(), 2, "{summary}");
    let both = scratch.json(1, &[&["check", "a.xlsx", "b.xlsx"], &flags[..]].concat());
    assert_eq!(both["projects"][0]["findings"], both["projects"][1]["findings"]);
}
