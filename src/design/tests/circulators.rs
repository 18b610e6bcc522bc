//! Loop flows, circulators and balancing valves.
//!
//! Type L copper loses 452 × (gpm ÷ 140)^1.85 ÷ d^4.87 psi per 100 ft. At 0.5 gpm that is 0.01190 in 1 in (d = 1.025)
//! and 0.25801 in 1/2 in (d = 0.545). A 1/2 in check valve is 2 ft of pipe.

use proptest::prelude::*;

use super::assert_near;
use crate::design::advice::recirculation::Loop;
use crate::design::{Design, Mode};
use crate::model::{Gpm, Psi, Severity};
use crate::tables::{CIRCULATION, Confirmation};
use crate::test_support::{design, design_with, project, seeded};

/// 10 gpm are drawn from the hot pipe `H`.
fn building(segments: &str, devices: &str) -> String {
    format!(
        "## Project\nSetting|Value\nCode|IPC\nSupply pressure|70\nUse|Public\n\
         ## Segments\nSegment|From|Length|Size|Fittings|System\nA|Source|10\n{segments}\n\
         ## Fixtures\nTag|Fixture|Hot segment|Continuous flow\nX|Load|H|10\n\
         ## Devices\nTag|Device|Segment|Loss|At flow|Setting|Count|Standby\n{devices}"
    )
}

const ONE_LOOP: &str = "H|A|100|1|none|Hot\nR|H|100||none|Return";
const HEATER: &str = "WH-1|Water heater|H|6";

/// `count` short loops off `H`, which come back through `Home`, of that size.
fn short_loops(count: usize, size: &str) -> String {
    let mut segments = String::from("H|A|10|1|none|Hot\n");
    for number in 1..=count {
        segments += &format!("B{number}|H|10|1|none\nR{number}|B{number}|{}||none|Return\n", 10 * number);
    }
    let returns: Vec<String> = (1..=count).map(|number| format!("R{number}")).collect();
    segments + &format!("Home|{}|10|{size}|none|Return", returns.join(", "))
}

fn loops(design: &Design) -> Vec<&Loop> {
    design.advice.recirculation.pumps.iter().flat_map(|pump| &pump.loops).collect()
}

fn schedule(design: &Design) -> Vec<String> {
    let lines = design.advice.equipment.schedule.iter();
    let own = lines.filter(|line| matches!(line.equipment, "Circulator" | "Balancing valve"));
    own.map(|line| format!("{} × {}: {}", line.quantity, line.title(), line.duty)).collect()
}

fn head(segments: &str, devices: &str) -> f64 {
    design(&building(segments, devices)).advice.recirculation.circulators[0].head.0
}

fn too_fast(design: &Design) -> Vec<Severity> {
    design.findings.iter().filter(|finding| finding.code == "high-velocity").map(|finding| finding.severity).collect()
}

fn home_size(design: &Design) -> f64 {
    design.advice.recirculation.returns.last().unwrap().run.size.inches()
}

#[test]
fn a_small_loop_is_raised_to_the_minimum_and_its_head_counts_the_heater_and_valves() {
    let sized = design(&building(ONE_LOOP, HEATER));
    let pump = &sized.advice.recirculation.pumps[0];
    // PDAM Table 5-14: the pipes lose 11.33 + 8.16 Btu/h·°F, so 0.5 gpm cools by 50 × (1 − e^(−19.49/250)) = 3.75 °F.
    assert_eq!(pump.flow.0, 0.5);
    assert_near(pump.returning.0, 116.25, 0.04);
    assert_near(pump.loops[0].heat_flow.0, 250.0 * 3.75 / 5000.0, 0.002);
    assert!(pump.loops[0].is_raised());
    // Supply, return, 6 × (0.5 ÷ 10)² in the heater, the check valve and the balancing valve.
    assert_near(pump.head.0, 0.01190 + 0.25801 + 0.015 + 0.00516 + 1.0, 1e-4);
    let expected =
        ["1 × Circulator on R: 0.5 gpm at 3 ft of head", "1 × Balancing valve on Each loop to R: 0.5 gpm; drop 1 psi"];
    assert_eq!(schedule(&sized), expected);
}

#[test]
fn with_no_minimum_the_heat_loss_governs() {
    let sized = design_with(&building(ONE_LOOP, HEATER), &["Min loop flow=0"]);
    assert_near(loops(&sized)[0].flow.0, 875.0 / 5000.0, 0.002);
    assert!(!loops(&sized)[0].is_raised());
}

#[test]
fn a_listed_check_valve_replaces_the_tabulated_one() {
    assert_near(head(ONE_LOOP, &format!("{HEATER}\nCV-1|Check valve|R|0.5")), 1.28491 + 0.5, 1e-4);
    assert_near(head(&ONE_LOOP.replace("||none|Return", "||check valve|Return"), HEATER), 1.29007, 1e-4);
}

#[test]
fn a_heater_ahead_of_the_mixing_valve_is_counted() {
    let segments = "Tank|A|5|1|none|Hot\nH|Tank|100|1|none\nR|H|100||none|Return";
    let devices = "WH-1|Water heater|Tank|6||140\nMV-1|Mixing valve|H|4||120";
    assert_near(head(segments, devices), 1.29007 + 4.0 * 0.05 * 0.05, 1e-4);
}

#[test]
fn the_schedule_says_when_a_heaters_loss_is_left_out() {
    let line = |devices| schedule(&design(&building(ONE_LOOP, devices))).remove(0);
    assert!(line("WH-1|Water heater|H").ends_with("2.9 ft of head, plus the loss in WH-1 (not given)"));
    assert!(line("").ends_with("plus the loss in the heater (not given)"));
}

#[test]
fn each_valve_takes_the_open_loss_and_what_its_loop_lacks() {
    let sized = design_with(&building(&short_loops(2, ""), HEATER), &["Balancing valve loss=2"]);
    // The first loop's return is 10 ft shorter.
    assert_near(loops(&sized)[0].valve.0, 2.0 + 0.025801, 1e-5);
    assert_near(loops(&sized)[1].valve.0, 2.0, 1e-9);
}

#[test]
fn pumps_on_duty_share_the_flow() {
    let sized = design(&building(&short_loops(2, ""), &format!("{HEATER}\nCP-1|Circulator|Home||||3|1")));
    let line = &schedule(&sized)[0];
    assert!(line.starts_with("3 × CP-1 on Home: Each 0.5 gpm") && line.ends_with("1 of 3 on standby"), "{line}");
}

#[test]
fn a_circulator_on_one_branch_has_only_that_branchs_duty() {
    let sized = design(&building(&short_loops(3, ""), &format!("{HEATER}\nCP-1|Circulator|R1")));
    let flows: Vec<_> = sized.advice.recirculation.circulators.iter().map(|each| each.flow.0).collect();
    assert_eq!(flows, [0.5, 1.0]);
    assert_near(loops(&sized)[0].valve.0, 1.0, 1e-9);
}

#[test]
fn circulators_in_series_or_in_no_loop_are_reported() {
    let message = |devices| design(&building(ONE_LOOP, devices)).finding("recirculation").message.clone();
    assert!(message("CP-1|Circulator|R\nCP-2|Circulator|R").starts_with("CP-1 shares a loop"));
    assert!(message("CP-1|Circulator|A").starts_with("CP-1 is in no circulated loop"));
}

#[test]
fn the_copies_of_a_circulator_share_a_line() {
    let sized = design(
        "## Project\nSetting|Value\nCode|IPC\nSupply pressure|70\nUse|Private\n\
         ## Segments\nSegment|From|Length|System|Typical\nMain|Source|20\nH|Cold inlet|20||Unit\nR|H|20|Return|Unit\n\
         ## Fixtures\nFixture|Cold segment|Hot segment|Typical\nLavatory|Cold inlet|H|Unit\n\
         ## Devices\nTag|Device|Segment|Loss|Typical\nWH|Water heater|H|0|Unit\nCP|Circulator|R||Unit\n\
         ## Typicals\nTypical|Count|Cold segment\nUnit|4|Main",
    );
    let lines = schedule(&sized);
    assert!(lines.len() == 2 && lines[0].starts_with("4 × CP on Unit / R: Each 0.5 gpm"), "{lines:?}");
    assert!(lines[1].starts_with("4 × Balancing valve"));
}

// Five loops are 2.5 gpm, which is 0.4085 × 2.5 ÷ 0.545² = 3.44 ft/s in 1/2 in, over the limit of 3.

#[test]
fn a_new_return_is_sized_for_the_minimum() {
    let sized = design(&building(&short_loops(5, ""), HEATER));
    assert_eq!((home_size(&sized), too_fast(&sized)), (0.75, vec![]));
}

#[test]
fn a_fixed_return_fails_only_on_a_typed_minimum_or_its_heat_loss() {
    let outline = building(&short_loops(5, "1/2"), HEATER);
    let by_default = design(&outline);
    assert_eq!(too_fast(&by_default), [Severity::Warning]);
    assert!(by_default.finding("high-velocity").message.contains("3.44 ft/s") && by_default.required_supply.is_some());
    assert_eq!(too_fast(&design_with(&outline, &["Min loop flow=0.5"])), [Severity::Error]);
    assert!(too_fast(&design_with(&outline, &["Insulation=none", "Temperature drop=2"])).contains(&Severity::Error));
}

#[test]
fn the_table_of_checks_has_the_worst_circulating_velocity_and_the_source_of_its_limit() {
    let line = |outline: &str, settings: &[&str]| {
        let line =
            design_with(outline, settings).checks.into_iter().find(|line| line.name == "Velocity, recirculation")?;
        Some(format!("{}: {} at {}, {} ({})", line.outcome(), line.worst, line.at, line.limit, line.section))
    };
    let (fixed, free) = (building(&short_loops(5, "1/2"), HEATER), building(ONE_LOOP, HEATER));
    let home = "3.44 ft/s at Home, ≤ 3 ft/s (Setting: Max velocity return)";
    assert_eq!(line(&fixed, &[]).unwrap(), format!("Warning: {home}"));
    assert_eq!(line(&fixed, &["Min loop flow=0.5"]).unwrap(), format!("FAIL: {home}"));
    assert_eq!(line(&fixed, &["Max velocity return=4"]).unwrap(), format!("Pass: {}", home.replace("≤ 3", "≤ 4")));
    // 14 gpm is 5.44 ft/s in 1 in, and the UPC allows hot water 5 ft/s in copper.
    assert_eq!(
        line(&free, &["Min loop flow=14"]).unwrap(),
        "FAIL: 5.44 ft/s at H, ≤ 5 ft/s (Setting: Max velocity hot)"
    );
    assert!(
        line(&free, &["Min loop flow=14", "Code=UPC", "Max velocity hot=8"]).unwrap().contains("≤ 5 ft/s (UPC 610.12")
    );
    assert!(line(&free, &["Material=PEX"]).unwrap().ends_with("at R, ≤ 2 ft/s (PDAM chapter 4, for PEX)"));
    assert_eq!(line(&building("H|A|100|1|none|Hot", HEATER), &[]), None);
}

#[test]
fn a_rerun_enlarges_a_return_only_for_a_typed_minimum() {
    let outline = building(&short_loops(5, ""), HEATER);
    let first = design_with(&outline, &["Min loop flow=0"]);
    let rerun = |mode, settings: &[&str]| {
        let mut again = project(&outline, settings);
        again.earlier = Some(first.record());
        let again = Design::new(again, mode).unwrap();
        (home_size(&again), too_fast(&again), again.required_supply.is_some())
    };
    assert_eq!(rerun(Mode::FewestChanges, &[]), (0.5, vec![Severity::Warning], true));
    assert_eq!(rerun(Mode::KeepSizes, &[]), (0.5, vec![Severity::Warning], true));
    assert_eq!(rerun(Mode::FewestChanges, &["Min loop flow=0.5"]), (0.75, vec![], true));
    assert_eq!(rerun(Mode::KeepSizes, &["Min loop flow=0.5"]), (0.5, vec![Severity::Error], false));
}

#[test]
fn a_circulated_supply_keeps_the_hot_velocity_limit() {
    // 14 gpm is 0.4085 × 14 ÷ 1.025² = 5.44 ft/s in 1 in.
    let sized = design_with(&building(ONE_LOOP, HEATER), &["Min loop flow=14"]);
    assert_eq!(too_fast(&sized), [Severity::Error]);
    assert!(sized.finding("high-velocity").message.starts_with("H circulates at 5.44 ft/s"));
}

#[test]
fn the_defaults_are_the_tables_and_are_cited_unless_typed() {
    let outline = building(ONE_LOOP, HEATER);
    let sized = design(&outline);
    let listed = |name| CIRCULATION.named(name).next().unwrap().number("value");
    assert_eq!(sized.project.settings.min_loop_flow, Gpm(listed("Min loop flow")));
    assert_eq!(sized.project.settings.balancing_valve_loss, Psi(listed("Balancing valve loss")));
    let status = |design: &Design| {
        let mut cited = design.advice.equipment.citations.iter();
        cited.find(|citation| citation.figure.starts_with("Balancing")).map(|citation| citation.checked)
    };
    assert_eq!(status(&sized), Some(Confirmation::Allowance));
    assert_eq!(status(&design_with(&outline, &["Balancing valve loss=1"])), None);
}

/// A tree of hot pipes, with a loop from the last and from others by chance. Each return joins the next, or `Home`.
fn random_loops() -> impl Strategy<Value = String> {
    let pipe = (any::<prop::sample::Index>(), 5..300u32, any::<bool>(), any::<bool>());
    prop::collection::vec(pipe, 1..12).prop_map(|drawn| {
        let mut segments = String::from("H|A|20|||Hot\n");
        let (mut home, mut joining) = (Vec::new(), Vec::new());
        for (index, (feeder, length, has_return, goes_home)) in drawn.iter().enumerate() {
            let from = feeder.index(index + 1).checked_sub(1).map_or("H".into(), |feeder| format!("P{feeder}"));
            segments += &format!("P{index}|{from}|{length}|1\n");
            if *has_return || index + 1 == drawn.len() {
                joining.push(format!("P{index}"));
                segments += &format!("R{index}|{}|{length}|||Return\n", std::mem::take(&mut joining).join(", "));
                (if *goes_home { &mut home } else { &mut joining }).push(format!("R{index}"));
            }
        }
        home.extend(joining);
        building(&format!("{segments}Home|{}|30|||Return", home.join(", ")), HEATER)
    })
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn any_loops_conserve_flow_and_keep_the_minimum_and_the_drop(
        outline in random_loops(),
        minimum in prop::sample::select(vec![0.0, 0.2, 0.5, 1.5]),
        drop in 3..20u32,
        insulation in prop::sample::select(vec!["none", "IECC"]),
    ) {
        let settings =
            [format!("Min loop flow={minimum}"), format!("Temperature drop={drop}"), format!("Insulation={insulation}")];
        let sized = design_with(&outline, &settings.each_ref().map(String::as_str));
        let (network, found, loops) = (&sized.project.network, &sized.advice.recirculation, loops(&sized));
        for (&pipe, leg) in &found.supplies {
            let onward = network.pipes[pipe].children.iter().filter_map(|child| found.supplies.get(child));
            let turning = loops.iter().filter(|each| each.pipe == pipe).map(|each| each.flow.0);
            assert_near(leg.flow.0, onward.map(|leg| leg.flow.0).chain(turning).sum(), 1e-9);
        }
        for (id, leg) in found.returns.iter_enumerated() {
            let merging = network.returns[id].feeders.iter().map(|&feeder| found.returns[feeder].flow.0);
            let starting = loops.iter().filter(|each| each.first_return == id).map(|each| each.flow.0);
            assert_near(leg.flow.0, merging.chain(starting).sum(), 1e-9);
        }
        let (pump, coolest) = (&found.pumps[0], 120.0 - f64::from(drop) - 1e-6);
        for each in &loops {
            assert_near(each.flow.0, each.heat_flow.0.max(minimum), 1e-12);
            prop_assert!(found.supplies[&each.pipe].leaving.0 >= coolest && each.valve.0 >= 1.0 - 1e-9);
            assert_near((each.friction + each.valve).0, pump.head.0, 1e-9);
        }
        prop_assert!(pump.returning.0 >= coolest);
        assert_near(500.0 * pump.heat_flow.0 * f64::from(drop), pump.heat.0, 1e-3);
        assert_near(500.0 * pump.flow.0 * (120.0 - pump.returning.0), pump.heat.0, 1e-3);

        // The lines of the working add up to the head.
        let worst = &sized.advice.equipment.circulators[0].worst_loop;
        let devices = worst.devices.iter().map(|&index| found.devices[index].loss);
        let checks = worst.returns.iter().filter_map(|id| found.added_check_valves.get(id));
        let others: Psi = devices.chain(checks.map(|valve| valve.run.friction)).sum();
        assert_near((worst.supply_friction + worst.return_friction + others).0 + 1.0, pump.head.0, 1e-9);
    }
}
