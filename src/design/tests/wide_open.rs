//! The uniform friction rate around a PRV or booster that holds no setting.
//!
//! In copper L, 10 gpm loses 11.14 psi per 100 ft in 3/4 in, and 3.04 in 1 in.

use proptest::prelude::*;

use super::{assert_near, listed};
use crate::design::Design;
use crate::design::sizing::GovernedBy;
use crate::test_support::{design, design_with, random_building, seeded};

const SETTINGS: &str = "Code|IPC\nSupply pressure|60\nFitting allowance|0%\nMethod|Uniform friction";

fn rates(design: &Design) -> Vec<Option<f64>> {
    design.zones.iter().map(|zone| zone.rate().map(|rate| (rate.0 * 100.0).round() / 100.0)).collect()
}

/// Two pipes of 100 ft, with a device between them and 10 gpm at the end.
fn one_run(required: u32, device: &str) -> Design {
    design(&listed(SETTINGS, "A|Source|100\nB|A|100", &format!("X||1|B||0||{required}|10"), device))
}

#[test]
fn a_run_through_a_wide_open_device_has_one_rate() {
    // (60 − 2 − 38) psi over 200 ft.
    for device in ["V|PRV|B|2||60", "V|PRV|B|2||70", "P|Booster pump|B|2||30", "P|Booster pump|B|2||45"] {
        let sized = one_run(38, device);
        assert_eq!((rates(&sized), sized.sizes(["A", "B"])), (vec![Some(10.0); 2], [1.0; 2]), "{device}");
    }
}

#[test]
fn a_prv_that_holds_its_setting_begins_a_rate_of_its_own() {
    // (60 − 55) psi for the 100 ft ahead of it, and (55 − 2 − 38) psi for the 100 ft beyond: the 20 psi that there are.
    let sized = one_run(38, "V|PRV|B|2||55");
    assert_eq!((rates(&sized), sized.sizes(["A", "B"])), (vec![Some(5.0), Some(15.0)], [1.0, 0.75]));
}

#[test]
fn a_prv_that_would_open_at_the_rate_ahead_shares_it() {
    let segments = "A|Source|100\nB|A|100\nC|A|100\nD|A|100";
    let fixtures = "X||1|B||0||38|4\nY||1|C||0||38|3\nZ||1|D||0||20|3";
    let sized = design(&listed(SETTINGS, segments, fixtures, "U|PRV|B|2||70\nV|PRV|C|2||55\nW|PRV|D|2||45"));
    // U is wide open, so the rate is (60 − 2 − 38) psi over 200 ft. At that rate 50 psi would reach the others: less
    // than V's setting, but more than W's, which leaves (45 − 2 − 20) psi for 100 ft.
    assert_eq!(rates(&sized), [10.0, 10.0, 10.0, 23.0].map(Some));
}

#[test]
fn a_second_prv_in_series_shares_the_rate_at_which_it_would_open() {
    let segments = "A|Source|100\nB|A|100\nC|B|100";
    let sized = design(&listed(SETTINGS, segments, "X||1|C||0||26|10", "U|PRV|B|2||70\nV|PRV|C|2||50"));
    // 60 − 2 − 2 × 3.04 psi reaches V, which holds. The rate is (60 − 2 − 2 − 26) psi over 300 ft, at which 38 psi would.
    assert_eq!((rates(&sized), sized.sizes(["A", "B", "C"])), (vec![Some(10.0); 3], [1.0; 3]));
}

#[test]
fn a_prv_with_little_to_spare_limits_the_rate_by_the_run_to_it() {
    let with_setting = |setting: f64| {
        let (segments, fixtures) = ("A|Source|10\nB|A|50\nC|A|290", "X||1|B||0||20|5\nY||1|C||0||15|5");
        let sized = design(&listed(SETTINGS, segments, fixtures, &format!("V|PRV|B|0||{setting}")));
        (rates(&sized)[0], sized.zones[0].is_run_to_target)
    };
    // Y has (60 − 15) psi for 300 ft. The PRV has 2 psi for 10 ft, or 1.25.
    assert_eq!([58.0, 58.75].map(with_setting), [(Some(15.0), false), (Some(12.5), true)]);
}

#[test]
fn fixed_pipe_beyond_a_wide_open_prv_is_taken_off_the_rate() {
    let segments = "A|Source|100\nB|A|100||3/4\nC|B|10";
    let sized = design(&listed(SETTINGS, segments, "X||1|C||0||44|10", "V|PRV|B|0||70"));
    // (60 − 44 − 11.14) psi over 110 ft.
    assert_eq!(rates(&sized), [Some(4.42); 2]);
    assert!(sized.passes());
}

#[test]
fn a_prv_after_only_fixed_pipe_sets_no_rate_ahead_of_it() {
    let with = |fixtures: &str, setting: f64| {
        let segments = "S|Source|100||1\nA|S|400\nB|S|100";
        design(&listed(SETTINGS, segments, fixtures, &format!("V|PRV|B|2||{setting}")))
    };
    // (60 − 3.04 − 2 − 30) psi over 100 ft.
    assert_eq!(rates(&with("Y||1|B||0||30|10", 70.0)), [None, Some(24.96)]);
    // X has (60 − 3.04 − 30) psi for 400 ft, however little the PRV has to spare.
    for setting in [56.9, 70.0] {
        assert_eq!(rates(&with("X||1|A||0||30|5\nY||1|B||0||30|5", setting))[0], Some(6.74));
    }
}

#[test]
fn a_prv_that_feeds_nothing_requires_nothing() {
    for setting in [60, 65] {
        let device = format!("V|PRV|B|2||{setting}");
        let sized = design(&listed(SETTINGS, "A|Source|400\nB|A|80", "X||1|A||0||30|10", &device));
        // (60 − 30) psi over 400 ft. 1 in loses 12.15 of them.
        assert_eq!((rates(&sized), sized.sizes(["A"])), (vec![Some(7.5), None], [1.0]));
        assert_near(sized.zones[0].governing().unwrap().remainder().0, 17.85, 0.01);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    /// Pipe that loses just its zone's rate is the smallest that the size chart allows.
    #[test]
    fn the_rates_of_all_zones_together_leave_every_outlet_its_pressure(
        outline in random_building(2..20),
        prvs in prop::collection::btree_map(1..12usize, 35..65u32, 0..5),
    ) {
        let mut outline = outline.replace("| 3 | \n", "| | \n");
        for (segment, setting) in prvs {
            // A segment that has no device begins only its own row.
            if outline.matches(&format!("\nS{segment} |")).count() == 1 {
                outline += &format!("S{segment} | PRV | 2 | {setting}\n");
            }
        }
        let sized = design_with(&outline, &["Method=Uniform friction", "Supply pressure=60"]);
        let has_rates = sized.zones.iter().all(|zone| zone.rate().is_none_or(|rate| rate.0 > 0.0));
        let mut friction = sized.circuit.frictionless();
        for zone in &sized.zones {
            for &pipe in &zone.pipes {
                let run = &sized.runs[pipe];
                let is_sized = sized.project.segment(pipe).size.is_none();
                let at_rate = zone.rate().filter(|_| is_sized).map(|rate| rate * run.equivalent_length);
                friction[pipe] = at_rate.unwrap_or(run.friction);
                // A checker gets such a size from the printed rate, unless the sizes alternate. In these they do not.
                if sized.governed_by[pipe] == GovernedBy::FrictionRate {
                    let mut tubes = sized.project.segment(pipe).material.stocked();
                    let smaller = tubes.rfind(|tube| tube.size < run.size).unwrap();
                    let lost = sized.project.friction_model(pipe).rate(sized.flow(pipe), smaller.inside_diameter);
                    prop_assert!(zone.rate().is_some_and(|rate| lost.0 > rate.0), "{pipe:?}");
                }
            }
        }
        let needed = sized.circuit.required_supply(&sized.project.network, &friction);
        prop_assert!(!has_rates || needed.is_some_and(|needed| needed.0 < 60.001), "{needed:?}");
    }

    #[test]
    fn open_prvs_fail_no_design_that_has_pressure_to_spare(outline in random_building(2..20), over in 0..3u32) {
        let outline = outline
            .replace("| 3 | \n", "| | \n")
            .replace("PRV | 2 | 48", &format!("PRV | 2 | {}", 60 + 5 * over));
        let sized = design_with(&outline, &["Method=Uniform friction", "Supply pressure=60"]);
        let frictionless = sized.circuit.required_supply(&sized.project.network, &sized.circuit.frictionless());
        prop_assert!(frictionless.is_none_or(|needed| needed.0 > 55.0) || !sized.controlling().is_short());
    }
}
