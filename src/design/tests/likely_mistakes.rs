//! Entries that can be used as typed, but were probably meant otherwise.

use super::cells_of;
use crate::test_support::design;

fn cells(code: &str, sheets: &str) -> Vec<String> {
    cells_of(&design(&format!("## Project\nSetting|Value\nCode|IPC\nUse|Private\nSupply pressure|70\n{sheets}")), code)
}

#[test]
fn a_fixture_height_in_inches() {
    let with = |height: &str| {
        let fixtures = format!("## Fixtures\nFixture|Cold segment|Height above segment\nShower|A|{height}");
        cells("rise-over-length", &format!("## Segments\nSegment|From|Length\nA|Source|10\n{fixtures}"))
    };
    assert_eq!(with("72"), ["Fixtures!C2"]);
    assert!(with("72 in").is_empty());
}

#[test]
fn an_outside_diameter_for_a_size() {
    let with = |pipe: &str| {
        let segments = format!("## Segments\nSegment|From|Length|Material|Size\nA|Source|10|{pipe}");
        cells("mixed-units", &format!("{segments}\n## Fixtures\nFixture|Cold segment\nShower|A"))
    };
    assert_eq!(with("PP-R|32 mm"), ["Segments!E2"]);
    assert!(["PP-R|DN32", "PP-R|1-1/4", "Copper L|32 mm"].iter().all(|pipe| with(pipe).is_empty()));
}

#[test]
fn two_floors_at_one_height() {
    let sheets = "## Segments\nSegment|From|Length\nA|Source|10\n## Fixtures\nFixture|Cold segment|Typical\nShower|Cold inlet|Bath\n\
                  ## Typicals\nTypical|Name|Cold segment|Floors|Floor height\nBath|Low|A|2 to 3|10\nBath|High|A|4 to 5|10";
    assert_eq!(cells("bad-stack", sheets), ["Typicals!D3"]);
}

#[test]
fn a_loss_curve_that_falls() {
    let with = |device: &str| {
        let sheets = "## Segments\nSegment|From|Length\nA|Source|10\n## Fixtures\nFixture|Cold segment\nShower|A";
        cells(
            "bad-value",
            &format!("{sheets}\n## Devices\nDevice|Segment|Loss curve\n{device}|A|2 gpm 12 psi, 40 gpm 10 psi"),
        )
    };
    assert_eq!(with("Filter"), ["Devices!C2"]);
    assert!(with("Backflow preventer").is_empty());
}

/// A hot ring, whose side B is past `devices`.
fn hot_piping(tie: &str, return_from: &str, devices: &str) -> Vec<String> {
    let sheets = format!(
        "## Segments\nSegment|From|Length|System|Tie to\nS|Source|10\nH|S|10\nA|H|40||{tie}\nB|H|40\nR|{return_from}|40|Return\n\
         ## Fixtures\nFixture|Cold segment|Hot segment\nShower|S|A\nShower|S|B\n\
         ## Devices\nDevice|Segment|Setting\nWater heater|H|140\n{devices}"
    );
    cells("recirculation", &sheets)
}

#[test]
fn a_hot_ring_with_a_return_from_one_side() {
    assert_eq!(hot_piping("B", "A", ""), ["Segments!E4"]);
    assert!(hot_piping("B", "A, B", "").is_empty());
}

#[test]
fn loops_of_two_temperatures_in_one_return() {
    assert_eq!(hot_piping("", "A, B", "Mixing valve|B|110"), ["Segments!A6"]);
}

#[test]
fn a_new_project_assumes_no_maximum_supply_pressure() {
    let starter = include_str!("../../../templates/starter.txt");
    let is_noted = |outline: &str| design(outline).findings.iter().any(|finding| finding.code == "no-maximum-supply");
    assert!(design(starter).finding("no-maximum-supply").message.contains("checked at the lowest, 60 psi"));
    assert!(!is_noted(&starter.replace("Maximum supply pressure |", "Maximum supply pressure | 75")));
    assert!(!is_noted(&format!("{starter}V | PRV | Service | | 2 | | | 55")));
    // The hose bibb is exempt. The kitchen is 3 ft up: 90 − 3 × 0.433 psi.
    let high = design(&starter.replace("Supply pressure | 60", "Supply pressure | 90"));
    assert!(high.findings.iter().any(|finding| finding.message.starts_with("KS-1 stands at 88.7 psi")));
}
