//! The point that governs each zone, and the size chart's agreement with the schedule.

use proptest::prelude::*;

use super::{assert_near, listed};
use crate::design::zones::Target;
use crate::design::{Design, chart, governing, paths};
use crate::test_support::samples::OUTLINES;
use crate::test_support::{design, design_with, random_building, seeded};

const SETTINGS: &str = "Code|IPC\nSupply pressure|60\nFitting allowance|0%";
/// 10 gpm in 3/4 in copper L loses 452 × (10 / 140)^1.85 / 0.785^4.87 = 11.14 psi per 100 ft.
const SEGMENTS: &str = "Near|Source|10||3/4\nFar|Near|200||3/4";

fn margins(design: &Design) -> Vec<(String, f64)> {
    let named = |point: governing::Point| {
        (governing::name(design, point.budget.target), (point.budget.remainder().0 * 10.0).round() / 10.0)
    };
    governing::points(design).into_iter().map(named).collect()
}

#[test]
fn the_least_margin_governs_while_the_least_available_pressure_sets_the_rate() {
    let sized = design(&listed(SETTINGS, SEGMENTS, "A||1|Near||0||30|0.001\nB||1|Far||0||20|10", ""));
    // A has 60 − 30 = 30 psi for friction and uses 1.1. B has 40 and uses 2.1 × 11.14 = 23.4.
    assert_eq!(margins(&sized), [("B on Far".into(), 16.6)]);
    // The rate is A's, less the fixed pipe that feeds both: (30 − 1.114) / 2.
    assert_near(sized.zones[0].rate().unwrap().0, 14.443, 0.001);
}

#[test]
fn a_prvs_inlet_governs_at_its_setting_unless_the_valve_is_wide_open() {
    let with_setting = |setting: u32| {
        margins(&design(&listed(SETTINGS, SEGMENTS, "B||1|Far||0||20|10", &format!("PRV-1|PRV|Far|0||{setting}"))))
    };
    // 60 − 1.1 = 58.9 psi reaches the valve, and 22.3 is lost beyond it.
    assert_eq!(with_setting(55), [("the inlet of PRV-1".into(), 3.9), ("B on Far".into(), 12.7)]);
    assert_eq!(with_setting(70), [("the inlet of PRV-1".into(), 16.6), ("B on Far".into(), 16.6)]);
}

#[test]
fn of_copies_that_tie_behind_their_prvs_the_one_that_gets_the_least_is_the_worst() {
    let sized = design(&format!(
        "## Project\nSetting|Value\n{SETTINGS}\n\
         ## Segments\nSegment|From|Length|Rise|Typical\nLow|Source|10\nHigh|Low|20|20\nUnit|Source|10||Flat\n\
         ## Fixtures\nTag|Total WSFU|Cold segment|Typical\nX|3|Unit|Flat\n\
         ## Devices\nTag|Device|Segment|Setting|Loss|Typical\nV|PRV|Unit|40|0|Flat\n\
         ## Typicals\nTypical|Name|Cold segment\nFlat|Down|Low\nFlat|Up|High"
    ));
    let outlet = sized.controlling();
    assert_eq!(outlet.title(&sized.project), "X on Up / Unit");
    assert_eq!(Some(sized.worst_case.copies[0].copy), outlet.copy);
    assert_eq!(sized.worst_case.outlets[0].pipe, outlet.pipe);
    assert_eq!(paths::critical(&sized)[0].outlet.pipe, outlet.pipe);
    assert_one_story(&sized);
}

#[test]
fn a_pipe_over_the_uniform_rate_is_smaller_than_the_chart_gives() {
    let smaller = |required: u32| {
        let fixtures = format!("A||1|Near||0||{required}|0.001\nB||1|Far||0||20|10");
        chart::smaller_pipes(&design(&listed(SETTINGS, SEGMENTS, &fixtures, ""))).len()
    };
    // Near feeds the whole zone: (30 − 1.1) / 2 = 14.4 psi per 100 ft allows 11.14, and (20 − 1.1) / 2 = 9.4 does not.
    assert_eq!([smaller(30), smaller(40)], [0, 2]);
}

fn assert_one_story(design: &Design) {
    for (_, tree) in design.trees() {
        let (outlet, points) = (tree.controlling(), governing::points(tree));
        let own = points.iter().find(|point| point.budget.target == Target::Outlet(outlet.row, outlet.pipe)).unwrap();
        assert_near(own.budget.remainder().0, outlet.margin.0, 1e-6);
        for point in &points {
            let steps = paths::steps_to(tree, point.budget.target);
            let reached = steps.last().map_or(tree.circuit.supply, |step| step.after);
            let budget = point.budget;
            if !matches!(budget.target, Target::MixingInlet { .. }) {
                assert_near((reached - budget.required - budget.margin).0, budget.remainder().0, 1e-6);
            }
            let in_zone = tree.outlets.iter().filter(|outlet| point.zone.pipes.contains(&outlet.pipe));
            assert!(in_zone.into_iter().all(|outlet| outlet.margin.0 > budget.remainder().0 - 1e-5));
        }
    }
}

#[test]
fn each_samples_budgets_and_paths_end_at_its_margins() {
    OUTLINES.iter().for_each(|(_, outline)| assert_one_story(&design(outline)));
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_budgets_remainder_is_the_covers_margin(outline in random_building(2..40), is_uniform: bool) {
        let method = if is_uniform { "Method=Uniform friction" } else { "Method=Segmented loss" };
        assert_one_story(&design_with(&outline, &[method, "Pressure margin=2"]));
    }
}
