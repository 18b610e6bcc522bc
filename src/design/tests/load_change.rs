//! The meter worksheet. Units are from IPC Table E103.3(2) and UPC Tables 610.3 and 610.10, flows from IPC Table
//! E103.3(3), and losses from the table of typical meters.

use proptest::prelude::*;

use super::{assert_near, cells_of};
use crate::design::load_change::{LoadChange, MeterAtFlow};
use crate::design::{Design, Mode};
use crate::export::sections::summary::brief_headline;
use crate::project::{EntryKind, Record};
use crate::test_support::{design, design_with, project, random_building, seeded, source};

const DEVICES: &str = "Tag|Device|Segment|Size|Existing size|Status|Loss|At flow";

fn outline(fixtures: &str, devices: &str) -> String {
    format!(
        "## Project\nSetting|Value\nCode|IPC\nSupply pressure|70\nUse|Public\nMax meter loss|8\n\
         ## Segments\nSegment|From|Length\nMain|Source|20\nBranch|Main|10\n\
         ## Fixtures\nTag|Fixture|Qty|Cold segment|Status|Total WSFU|Continuous flow|Typical\n{fixtures}\n\
         ## Devices\n{DEVICES}\n{devices}"
    )
}

/// 10 units remain, 20 are added on the valve curve, and 10 are removed from the tank curve.
const REMODEL: &str = "L-1|Lavatory|5|Branch|Existing\n\
                       WC-1|Water closet, flush valve|2|Branch\n\
                       WC-9|Water closet, flush tank|2||Removed";

fn change(design: &Design) -> &LoadChange {
    design.advice.load_change.as_ref().unwrap()
}

/// Existing, added, removed, net, before and after.
fn totals(design: &Design) -> [f64; 6] {
    let loads = change(design).totals;
    [loads.existing, loads.added(), loads.removed(), loads.net(), loads.before, loads.after].map(|load| load.0)
}

#[track_caller]
fn assert_meter(meter: &Option<MeterAtFlow>, [size, flow, loss]: [f64; 3]) {
    let meter = meter.as_ref().unwrap();
    assert_eq!(meter.size.unwrap().inches(), size);
    assert_near(meter.flow.unwrap().0, flow, 1e-9);
    assert_near(meter.loss.unwrap().0, loss, 1e-9);
}

#[test]
fn new_work_has_no_worksheet() {
    assert!(design(&outline("|Lavatory|5|Branch", "M|Meter|Main|1")).advice.load_change.is_none());
}

#[test]
fn a_remodel_moves_to_the_valve_curve_and_outgrows_its_meter() {
    let design = design(&outline(REMODEL, "M|Meter|Main||3/4"));
    assert_eq!(totals(&design), [10.0, 20.0, 10.0, 10.0, 20.0, 30.0]);
    // 20 units are 19.6 gpm on the tank curve, which is read at the meter table's 20. 30 are 42 gpm on the valve curve.
    let meter = &change(&design).meters[0];
    assert_meter(&meter.before, [0.75, 19.6, 6.5]);
    assert_meter(&meter.if_kept, [0.75, 42.0, 15.0 * 1.4 * 1.4]);
    assert_meter(&meter.after, [1.5, 42.0, 3.6]);
    assert_eq!(meter.can_stay, Some(false));
    assert!(cells_of(&design, "existing-meter").is_empty());
}

#[test]
fn an_existing_meter_that_is_too_small_gets_a_warning() {
    let typical = design(&outline(REMODEL, "M|Meter|Main|1||Existing"));
    assert_meter(&change(&typical).meters[0].after, [1.0, 42.0, 10.6]);
    assert_eq!(cells_of(&typical, "existing-meter"), ["Devices!B2"]);

    let rated = design(&outline(REMODEL, "M|Meter|Main|1||Existing|5|42"));
    assert_meter(&change(&rated).meters[0].before, [1.0, 19.6, 5.0 * (19.6f64 / 42.0).powi(2)]);
    assert_eq!(change(&rated).meters[0].can_stay, Some(true));
}

#[test]
fn a_meters_loss_is_in_one_warning() {
    let stating = |meter: &str, loss: &str| -> Vec<&'static str> {
        let findings = design(&outline(REMODEL, meter)).findings;
        let has_both = |message: &str| message.contains(loss) && message.contains("over the Max meter loss of 8 psi");
        assert!(findings.iter().any(|finding| has_both(&finding.message)), "{findings:#?}");
        findings.iter().filter(|finding| finding.message.contains(loss)).map(|finding| finding.code).collect()
    };
    // At 42 gpm, 1 in loses 10.6 psi. The table for 3/4 in ends with 15 psi at 30 gpm: 15 × (42 / 30)² = 29.4.
    assert_eq!(stating("M|Meter|Main|1||Existing", "10.6 psi"), ["existing-meter"]);
    assert_eq!(stating("M|Meter|Main|1", "10.6 psi"), ["meter-loss"]);
    assert_eq!(stating("M|Meter|Main|1|3/4", "10.6 psi"), ["meter-loss"]);
    assert_eq!(stating("M|Meter|Main|3/4", "29.4 psi"), ["past-table"]);
}

#[test]
fn a_removed_meter_gives_the_size_before() {
    let design = design(&outline(REMODEL, "M-0|Meter|Old service|1-1/2||Removed\nM|Meter|Main|2"));
    let [meter] = &change(&design).meters[..] else { panic!("not one meter") };
    assert_meter(&meter.before, [1.5, 19.6, 0.8]);
    assert_meter(&meter.after, [2.0, 42.0, 1.4]);
    assert_eq!(meter.can_stay, Some(true));
}

#[test]
fn the_summary_says_beside_a_recommended_meter_that_the_existing_one_can_stay() {
    let shown = |existing: &str| {
        let design = design(&outline(REMODEL, &format!("M|Meter|Main||{existing}")));
        brief_headline(&design).find(|figure| figure.key == "meter").unwrap().with_unit()
    };
    // At 42 gpm a 1 in meter loses 10.6 psi, over the 8 that are allowed.
    assert_eq!(shown("2"), "1-1/2 in, recommended; the existing 2 in meter can stay");
    assert_eq!(shown("1"), "1-1/2 in, recommended");
}

#[test]
fn existing_size_is_the_size_where_there_is_no_other() {
    let with = |heading: &str| {
        let devices = format!("Device|Segment|{heading}\nTap|Main|1-1/2\nMeter|Main|2");
        design(&outline(REMODEL, "").replace(DEVICES, &devices))
    };
    let (existing, plain) = (with("Existing size"), with("Size"));
    assert_eq!(existing.meter_size().unwrap().inches(), 2.0);
    assert_eq!(existing.controlling().margin, plain.controlling().margin);
    assert_eq!(existing.reading_warnings(), 0);

    let segments = outline(REMODEL, "").replace("Length\nMain|Source|20", "Length|Existing size\nMain|Source|20|3");
    assert_eq!(design(&segments).sizes(["Main"]), [3.0]);
}

#[test]
fn a_row_with_no_value_is_a_warning_that_strict_allows() {
    let bad = "X-1|Gizmo|1||Removed\nX-2|Lavatory|some||Removed\nX-3||1|Gone|Removed\nX-4|Lavatory|-||Removed\n\
               X-5|Lavatory|1||Removed|||Suite";
    let text = outline(&format!("{REMODEL}\n{bad}"), "M|Meter|Main|2");
    let design = Design::new(source(&text).strict(true).interpret(&[]).unwrap().0, Mode::Resize).unwrap();
    assert_eq!(totals(&design), [10.0, 20.0, 10.0, 10.0, 20.0, 30.0]);
    let cells = ["Fixtures!B5", "Fixtures!C6", "Fixtures!B7", "Fixtures!C8", "Fixtures!H9"];
    assert_eq!(cells_of(&design, "removed-value"), cells);
    assert_eq!(design.project.removed.fixtures.iter().filter(|fixture| fixture.row.is_none()).count(), 5);
    assert!(design.passes());
}

#[test]
fn removed_rows_take_tags_own_units_and_copies() {
    let fixtures = "L-1|Lavatory|1|Branch\nL-1||3|Gone|Removed\nK|Kettle|2||Removed|1.5\nFD|Floor drain|4||Removed\n\
                    S|Shower|1|Cold inlet||||Room\nB|Bathtub|2||Removed|||Room";
    let design = design(&(outline(fixtures, "") + "\n## Typicals\nTypical|Count|Cold segment\nRoom|3|Branch"));
    // Added: 2 + 3 × 4. Removed: 3 × 2 + 2 × 1.5 + 3 × 2 × 4.
    assert_eq!(totals(&design), [0.0, 14.0, 33.0, -19.0, 33.0, 14.0]);
}

#[test]
fn a_schedule_gives_its_status_and_is_not_counted_beside_its_placements() {
    let text = "## Project\nSetting|Value\nCode|IPC\nSupply pressure|70\nUse|Public\n\
                ## Segments\nSegment|From|Length\nMain|Source|20\n\
                ## Fixture schedule\nTag|Fixture|Qty|Status\nL-1|Lavatory|2|Existing\nS-1|Service sink|2|Removed\nB-1|Bathtub|1|Removed\n\
                ## Placements\nTag|Qty|Cold segment|Status\nL-1|2|Main\nS-1|2|Main|Removed";
    assert_eq!(totals(&design(text)), [4.0, 0.0, 10.0, -10.0, 14.0, 4.0]);
}

#[test]
fn a_list_of_removed_rows_after_a_gap_is_read() {
    let list = "|||\n|Lavatory|1||Removed\n|Bathtub|1||Removed\n|Service sink|1||Removed";
    let design = design(&outline(&format!("|Lavatory|1|Branch\n{list}"), ""));
    assert_eq!(totals(&design)[2], 2.0 + 4.0 + 3.0);
}

#[test]
fn hose_bibbs_and_continuous_flows_are_in_the_demand() {
    let fixtures =
        "|Lavatory|5|Branch|Existing\n|Hose bibb|3||Removed\nIRR|Irrigation|1||Removed||4\n|Hose bibb|1|Branch";
    let design = design(&outline(fixtures, ""));
    assert_eq!(totals(&design), [10.0, 0.0, 0.0, 0.0, 10.0, 10.0]);
    assert_near(change(&design).demand_before.flow.0, 14.6 + 2.0 * 5.0 + 4.0, 1e-9);
}

#[test]
fn units_that_accumulate_still_add_up() {
    let fixtures = "WC|Water closet, flush valve|1|Branch|Existing\nWC||2|Branch\nWC||1||Removed\n\
                    HB|Hose bibb|1|Branch\nHB||2||Removed";
    let design = design_with(&outline(fixtures, "M|Meter|Main||3/4"), &["Code=UPC", "Method=Code table"]);
    // Closets: 40 remain, 70 before, 90 after. Bibbs: none remain, 3.5 before, 2.5 after.
    assert_eq!(totals(&design), [40.0, 52.5, 33.5, 19.0, 73.5, 92.5]);
    // In Table 610.4 over 60 psi, a 3/4 in meter carries 39 units at most, and a 1 in one 85.
    let meter = &change(&design).meters[0];
    assert_eq!(meter.can_stay, Some(false));
    assert!(meter.verdict.contains("at least 1-1/2 in"), "{}", meter.verdict);
}

#[test]
fn each_service_has_its_own_demand_before() {
    let two = |removed_from: &str| {
        let fixtures =
            format!("|Lavatory|5|Main|Existing\n|Lavatory|2|Branch|Existing\n|Lavatory|3|{removed_from}|Removed");
        let text = outline(&fixtures, "M-1|Meter|Main|1||Existing\nM-2|Meter|Branch|1|3/4");
        design(&text.replace("Branch|Main|10", "Branch|Source|10"))
    };
    let located = two("Branch");
    let [second, first] = &change(&located).meters[..] else { panic!("not two meters") };
    assert_meter(&first.before, [1.0, 14.6, 1.2]);
    assert_meter(&second.before, [0.75, 14.6, 3.6]);
    assert_meter(&second.after, [1.0, 8.0, 0.5]);
    assert!(change(&two("")).meters.iter().all(|meter| meter.before.as_ref().unwrap().flow.is_none()));
}

fn rerun(text: &str, earlier: Record) -> Design {
    let mut project = project(text, &[]);
    project.earlier = Some(earlier);
    Design::new(project, Mode::Resize).unwrap()
}

#[test]
fn a_rerun_lists_statuses_removed_rows_and_the_net_load() {
    let text = outline(REMODEL, "M|Meter|Main|2|1");
    let record = design(&text).record();
    assert!(rerun(&text, record.clone()).revision.unwrap().is_unchanged());

    let edited = text.replace("Existing\n", "New\n").replace("2||Removed", "3||Removed").replace("2|1", "2|3/4");
    let revision = rerun(&edited, record.clone()).revision.unwrap();
    let names: Vec<&str> = revision.inputs.iter().map(|change| change.name.as_str()).collect();
    assert_eq!(names, ["status of L-1 on Branch", "status of M on Main", "removed WC-9"]);
    let net = revision.results.iter().find(|change| change.name == "Net load change").unwrap();
    assert_eq!((net.before.as_deref(), net.after.as_deref()), (Some("10 WSFU"), Some("15 WSFU")));

    let mut released = record.entries.into_vec();
    released.retain(|entry| !matches!(entry.kind, EntryKind::Status | EntryKind::Removed) && entry.name != net.name);
    let released = Record::new(released);
    let revision = rerun(&text, released).revision.unwrap();
    assert!(revision.is_unchanged() && revision.results.iter().all(|change| change.before == change.after));
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_loads_add_up_and_removed_rows_change_no_result(
        text in random_building(2..20),
        code in prop::sample::select(vec!["Code=IPC", "Code=UPC", "Code=NPC"]),
        extra in prop::collection::vec((0..5usize, 1..6u32, 0..3usize, 0..3usize), 1..10),
    ) {
        let names = ["Water closet, flush valve", "Urinal, flush valve", "Hose bibb", "Lavatory", "Bathtub"];
        let (mut kept, mut removed) = (String::new(), String::from("||||Lavatory|1|Removed\n"));
        for (name, count, status, segment) in extra {
            let (name, segment) = (names[name], ["S0", "Gone", ""][segment]);
            match status {
                0 => removed += &format!("||{segment}||{name}|{count}|Removed\n"),
                _ => kept += &format!("||S0||{name}|{count}|{}\n", ["New", "Existing"][status - 1]),
            }
        }
        let with = |rows: &str| {
            let text = text.replace("Hot segment\n", &format!("Hot segment|Fixture|Qty|Status\n{rows}"));
            design_with(&text, &[code, "Use=Public"])
        };
        let (plain, design) = (with(&kept), with(&(kept.clone() + &removed)));
        let results = |design: &Design| format!("{:?}", (&design.runs, &design.pressures, design.status()));
        prop_assert_eq!(results(&plain), results(&design));

        let [existing, added, taken_out, net, before, after] = totals(&design);
        assert_near(existing + added, plain.demands.source.load.0, 1e-9);
        assert_near(existing + taken_out, before, 1e-9);
        assert_near(added - taken_out, net, 1e-9);
        let change = change(&design);
        let lines = || change.fixtures.iter().filter_map(|line| line.loads()).chain(change.counted.iter().map(|line| line.loads));
        assert_near(lines().map(|loads| loads.existing.0).sum(), existing, 1e-6);
        assert_near(lines().map(|loads| loads.before.0).sum(), before, 1e-6);
        assert_near(lines().map(|loads| loads.after.0).sum(), after, 1e-6);
    }
}
