//! The equipment in each output, and `calc` against the published examples.

use serde_json::Value;

use crate::scratch::*;

const FLATS: &str = "## Project\nSetting|Value\nCode|IPC\nSupply pressure|50\nUse|Private\nBuilding type|Apartment\n\
    Maximum supply pressure|123.28\n\
    ## Segments\nSegment|From|Length\nS|Source|20\nB|S|10\nH|B|20\n\
    ## Fixtures\nFixture|Qty|Cold segment|Hot segment\nKitchen sink|16|B|H\nDishwasher|16||H\nLavatory|32|B|H\nTub|32|B|H\n\
    ## Devices\nTag|Device|Segment|Setting|Loss\nPRV-1|PRV|S|3.5 bar|2\nBP-1|Booster|B|65\nWH-1|Water heater|H|140|2";

fn ask(question: &str) -> Value {
    Scratch::new().json(0, &[&["calc"], &question.split('|').collect::<Vec<_>>()[..]].concat())
}

#[test]
fn every_published_example_is_reproduced_to_its_last_digit() {
    let project = Scratch::with(FLATS).json(0, &["check", "a.xlsx"]);
    let flats = ask("heater|--building|apartment|--fixture|16 kitchen sink; 16 dishwasher; 32 lavatory; 32 tub");
    assert_eq!(flats["tank_gal"], project["water_heaters"][0]["tank_gal"]);
    let fifty = ask("heater|--building|apartment|--hourly|2300");
    let found = [
        flats["recovery_gph"].clone(),
        flats["storage_gal"].clone(),
        flats["tank_gal"].clone(),
        fifty["recovery_gph"].clone(),
        fifty["storage_gal"].clone(),
        ask("expansion-tank|--volume|50|--cold|50|--hot|140|--pressure|60")["expansion_gal"].clone(),
        ask("expansion-tank|--expansion|2|--pressure|80")["tank_gal"].clone(),
        ask("booster|--residual|40|--rise|96|--friction|11.88|--margin|5")["discharge_psi"].clone(),
        ask("booster|--tank|85|--precharge|28|--cut-in|30|--cut-out|50")["drawdown_gal"].clone(),
        project["prvs"][0]["ratio"].clone(),
    ];
    let mut published = csv::Reader::from_path(in_repository("tests/published/equipment_examples.csv")).unwrap();
    let rows: Vec<csv::StringRecord> = published.records().map(Result::unwrap).collect();
    assert_eq!(rows.len(), found.len());
    for (row, figure) in rows.iter().zip(found) {
        let scale = 10f64.powi(row[3].split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32));
        assert_eq!(
            (figure.as_f64().unwrap() * scale).round(),
            (row[3].parse::<f64>().unwrap() * scale).round(),
            "{row:?}"
        );
    }
}

#[test]
fn metric_working_has_the_digits_that_give_its_answers() {
    let scratch = Scratch::with(&FLATS.replace("Code|IPC", "Code|IPC\nUnits|US"));
    scratch.run(0, &["run", "a.xlsx", "--out", "out", "--set", "Units=Metric"]);
    // (60 °F − 32) ÷ 1.8 = 15.556 °C.
    assert_has(&scratch.pdf_text("out/a.submittal.pdf"), &["(60 − 15.56)"]);
    let sheet = |name: &str| format!("{:?}", scratch.sheet("out/a.sized.xlsx", name));
    assert_has(&sheet("Design basis"), &["outside diameter (in)"]);
    assert_has(&sheet("Summary"), &["only if each worked-out boost is raised"]);
}

#[test]
fn the_schedule_and_its_working_are_in_the_pdf_and_the_workbook() {
    let scratch = Scratch::with(FLATS);
    scratch.run(0, &["run", "a.xlsx", "--out", "out"]);
    let working = "1104 × 0.3 demand factor";
    assert_has(
        &scratch.pdf_text("out/a.submittal.pdf"),
        &["Equipment schedule", "332 gph recovery", working, "Final selection"],
    );
    assert_has(&scratch.pages("out/a.submittal.pdf")[0].join(" "), &["Booster BP-1", "of boost"]);
    assert_has(&format!("{:?}", scratch.sheet("out/a.sized.xlsx", "Equipment")), &["592 gal tank", working]);
    let omitted = scratch.json(0, &["check", "a.xlsx", "--set", "Omit sections=Equipment"]);
    assert!(omitted.get("water_heaters").is_none());
}

#[test]
fn calc_says_what_it_cannot_answer() {
    let scratch = Scratch::new();
    let refusal =
        |question: &str| scratch.run(2, &[&["calc"], &question.split('|').collect::<Vec<_>>()[..]].concat()).err;
    assert_has(&refusal("heater|--building|hotel|--fixture|4 lavatory"), &["private or public"]);
    assert_has(&refusal("heater|--building|office|--fixture|tub"), &["no hourly figure for Bathtub"]);
    assert_has(&refusal("heater|--building|office|--fixture|4 public lavatory, 2 mop sinks"), &["semicolon"]);
    assert_has(&refusal("heater|--flow|5|--hot|50"), &["--cold must be under --hot"]);
    assert_has(&refusal("booster|--tank|85|--precharge|35|--cut-in|30|--cut-out|50"), &["precharge is over"]);
    let no_room = scratch.run(1, &["calc", "expansion-tank", "--volume", "50", "--pressure", "80", "--code", "IPC"]);
    assert_has(&no_room.out, &["IPC 607.3", "no size"]);
}
