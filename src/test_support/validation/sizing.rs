//! Friction, size charts and the codes' worked examples.

use std::collections::BTreeMap;

use super::{Published, tube};
use crate::codes::demand::DemandCurves;
use crate::design::chart;
use crate::hydraulics::friction::{flow_at, velocity};
use crate::hydraulics::material::Material;
use crate::hydraulics::run::FrictionModel;
use crate::model::*;
use crate::project::{PipeId, Settings};
use crate::test_support::code;
use crate::test_support::samples::OUTLINES;
use crate::test_support::{design, design_with};

fn upc() -> (Settings, DemandCurves) {
    (Settings::new(code("UPC"), Psi(60.0), Material::built_in()[0].clone()), code("UPC").demand.curves.clone())
}

#[test]
fn pex_friction_matches_pdam_appendix_b() {
    let mut worst: BTreeMap<&str, (u32, f64)> = BTreeMap::new();
    // The 40 °F column rests on a misprinted viscosity.
    for row in Published::all("pex_friction_loss").iter().filter(|row| row.number("temperature_f") >= 60.0) {
        let inches = row.number("nominal_in");
        let printed = row.number("loss_psi_per_100ft");
        let friction_model =
            FrictionModel::new(Material::named("PEX"), DegF(row.number("temperature_f")), FrictionChoice::Auto);
        let inside_diameter = tube("PEX", inches).inside_diameter;
        let flow = flow_at(Fps(row.number("velocity_fps")), tube("PEX", inches).inside_diameter);
        let (group, share, slack) = match inches {
            0.25 if friction_model.regime(flow, inside_diameter).0 <= 2000.0 => continue,
            0.25 => ("1/4", 0.055, 0.0),
            0.375 => ("3/8", 0.035, 0.0),
            _ => ("1/2 to 3", 0.02, 0.005),
        };
        let off = ((friction_model.rate(flow, inside_diameter).0 - printed).abs() - slack) / printed;
        assert!(off <= share, "{:?} is off by {off}", row.0);
        let (count, most) = worst.entry(group).or_default();
        (*count, *most) = (*count + 1, most.max(off));
    }
    println!("PEX friction, (values, worst share): {worst:?}");
    assert!(worst.values().map(|group| group.0).sum::<u32>() > 7000);
}

#[test]
fn the_copper_chart_matches_los_angeles_table_4_1() {
    let (mut settings, curves) = upc();
    let copper = Material::named("Copper L");
    settings.lookup = Lookup::NextRow;
    let mut differing = 0;
    let rows = Published::all("los_angeles_copper_size_chart");
    for row in &rows {
        let ours = chart::row(
            &settings,
            &curves,
            copper,
            tube("Copper L", row.number("nominal_in")),
            Rate(row.number("loss_psi_per_100ft")),
        );
        let cells = [
            ("cold_flush_valve_wsfu", ours.cold_valve),
            ("cold_flush_tank_wsfu", ours.cold_tank),
            ("hot_wsfu", ours.hot_load),
        ];
        let same_size: Vec<&Published> =
            rows.iter().filter(|other| other.0["nominal_in"] == row.0["nominal_in"]).collect();
        let position = same_size.iter().position(|other| other.0 == row.0).unwrap();
        for (column, load) in cells.into_iter().filter(|(column, load)| row.number(column) != load.0) {
            differing += 1;
            let printed = row.number(column);
            let valve = row.number("cold_flush_valve_wsfu");
            let beside = |step: isize| same_size[position.saturating_add_signed(step)].number(column);
            let allowed = match column {
                // Its own demand table has no row for a load of 2, so ours is the row on either side.
                _ if printed == 2.0 => 1.0..=3.0,
                // A pipe cannot serve fewer tank units than valve units. Ours is under the next entry that does not.
                "cold_flush_tank_wsfu" if printed < valve => {
                    valve..=(1..).map(beside).find(|&next| next >= valve).unwrap()
                }
                // The rest are out of step with their column.
                _ => beside(-2)..=beside(2),
            };
            assert!(allowed.contains(&load.0), "{column} of {:?}: {} is outside {allowed:?}", row.0, load.0);
        }
    }
    assert!(differing <= 38, "{differing} cells differ");
}

/// The factory with its published cold sizes fixed.
fn published_factory() -> String {
    let fix = |line: &str| {
        let rows = Published::all("factory_example_segments");
        let row = rows.iter().find(|row| line.starts_with(&format!("{} |", row.0["section"])));
        row.map_or(format!("{line}\n"), |row| format!("{line} | {}\n", row.0["size_in"]))
    };
    OUTLINES[0].1.lines().map(fix).collect()
}

#[test]
fn the_factory_gives_its_published_flows_and_budget_and_its_sizes_pass() {
    let factory = design(&published_factory());
    assert!(factory.passes(), "{:?}", factory.findings);
    let mut worst: f64 = 0.0;
    for row in Published::all("factory_example_segments") {
        let pipe = factory.project.network.pipes.position(|pipe| pipe.id == row.0["section"]).unwrap();
        assert_eq!(
            (factory.demands.pipes[pipe].load.0, factory.flow(pipe).0),
            (row.number("load_wsfu"), row.number("flow_gpm"))
        );
        assert!(
            (factory.runs[pipe].equivalent_length.0 - 100.0 * row.number("total_equivalent_length_100ft")).abs() < 1e-9
        );
        worst = worst.max((factory.runs[pipe].rate.0 / row.number("friction_psi_per_100ft") - 1.0).abs());
    }
    println!("Factory friction rates, worst share: {worst:.4}");
    assert!(worst < 0.05);
    let lines = Published::all("factory_example_budget");
    let printed = |letter: &str| lines.iter().find(|line| line.0["line"] == letter).unwrap().number("value_psi");
    let budget = factory.zones[0].budget.unwrap();
    assert!((budget.available.0 - printed("J")).abs() < 1e-9);
    assert!((budget.path.devices.0 - (printed("C") + printed("D") + printed("F"))).abs() < 1e-9);
    assert!(((factory.project.settings.static_head * budget.path.rise).0 - printed("E")).abs() < 1e-9);
    // The example's trial rate is over the measured length, without fittings.
    assert!((budget.available.per(factory.zones[0].longest.measured).0 - printed("trial")).abs() < 0.005);
}

#[test]
fn the_npcs_worked_examples_give_their_sizes() {
    let rows = Published::all("npc_example_sizes");
    for row in &rows {
        let cell = |column: &str, otherwise: &str| {
            Some(row.0[column].clone()).filter(|text| !text.is_empty()).unwrap_or(otherwise.into())
        };
        let method = match &*row.0["method"] {
            "small building" => "Code table",
            "Table 2.6.3.4" => "Dwelling table",
            _ => "Average pressure loss",
        };
        let pipe = &*row.0["pipe"];
        let load = cell("load_fixture_units", "");
        let speed = cell("velocity_m_per_s", "2.4");
        let system = if pipe == "hot" { "Hot" } else { "Cold" };
        let source = if pipe == "service" { "Service" } else { "Existing tee" };
        let outline = format!(
            "## Project\nSetting|Value\nCode|NPC\nUnits|Metric\nMethod|{method}\nSupply pressure|{}\nSource|{source}\nExtra sizes|5/8\n\
             Max velocity cold|{speed}\nMax velocity hot|{speed}\n## Segments\nSegment|From|Length|System\nA|Source|{}|{system}\n\
             ## Fixtures\nTag|Total WSFU|{system} segment\nF|{load}|A",
            cell("pressure_kpa", "500"),
            cell("length_m", "20")
        );
        assert_eq!(design(&outline).runs[PipeId::FIRST].size.inches(), row.number("answer_size_in"), "{:?}", row.0);
    }
}

#[test]
fn pdams_budget_spreads_over_312_5_ft() {
    // Figure 4-2: 250 ft and 25%, at 10.028 psi per 100 ft, which is 31.34 psi for friction.
    let outline = "## Project\nSetting|Value\nCode|UPC\nSupply pressure|46.338\nMaterial|PEX\n\
                   ## Segments\nSegment|From|Length\nA|Source|250\n## Fixtures\nTag|Total WSFU|Cold segment\nF|30|A";
    let sized = design_with(outline, &["Method=Uniform friction", "Max velocity cold=10"]);
    assert_eq!(sized.zones[0].longest.developed, Feet(312.5));
    assert!((sized.zones[0].rate().unwrap().0 - 10.028).abs() < 0.0005);
    // Figure 4-4 gives 1-1/4 in for 18 to 33 units.
    assert_eq!(sized.runs[PipeId::FIRST].size.inches(), 1.25);
}

/// Velocity, flow and largest load.
type Capacity = (f64, f64, f64);

/// Figure 4-4: each size at 60 °F and 10 ft/s, at 120 °F and 8, and at 110 °F and 2.
const FIGURE_4_4: [(f64, [Capacity; 3]); 9] = [
    (0.375, [(3.6, 1.08, 0.0), (4.1, 1.23, 0.0), (2.0, 0.60, 0.0)]),
    (0.5, [(4.6, 2.54, 2.0), (5.0, 2.76, 2.0), (2.0, 1.10, 0.0)]),
    (0.75, [(5.8, 6.39, 7.0), (6.4, 7.05, 8.0), (2.0, 2.20, 1.0)]),
    (1.0, [(7.0, 12.73, 17.0), (7.6, 13.83, 19.0), (2.0, 3.64, 3.0)]),
    (1.25, [(8.0, 21.76, 33.0), (8.0, 21.76, 33.0), (2.0, 5.44, 6.0)]),
    (1.5, [(9.0, 34.10, 63.0), (8.0, 30.31, 54.0), (2.0, 7.58, 9.0)]),
    (2.0, [(10.0, 64.97, 199.0), (8.0, 51.97, 134.0), (2.0, 12.99, 17.0)]),
    (2.5, [(10.0, 99.01, 375.0), (8.0, 79.21, 270.0), (2.0, 19.80, 29.0)]),
    (3.0, [(10.0, 140.79, 589.0), (8.0, 112.63, 443.0), (2.0, 28.16, 49.0)]),
];

#[test]
fn the_pex_chart_matches_pdam_figure_4_4() {
    let (mut settings, curves) = upc();
    let pex = Material::named("PEX");
    let mut equal_loads = 0;
    for (inches, columns) in FIGURE_4_4 {
        for ((speed, flow, load), (temperature, limit)) in
            columns.into_iter().zip([(60.0, 10.0), (120.0, 8.0), (110.0, 2.0)])
        {
            (settings.cold_temperature, settings.velocity_cold) = (DegF(temperature), Fps(limit));
            let ours = chart::row(&settings, &curves, pex, tube("PEX", inches), Rate(10.028));
            let our_speed = velocity(ours.cold, ours.inside_diameter).0;
            println!(
                "Figure 4-4, {inches} in at {temperature} °F: {our_speed:.3} for {speed} ft/s, {:.2} for {load} WSFU",
                ours.cold_tank.0
            );
            // The figure's velocities are rows of a table that goes in steps of 0.1 ft/s.
            assert!((our_speed - speed).abs() < 0.1, "{inches} in at {temperature} °F: {our_speed}");
            // From its own flows, its loads are the curve's, rounded down.
            assert_eq!(curves.load(Gpm(flow), false, Lookup::Interpolate).0.floor(), load, "{flow} gpm");
            equal_loads += u32::from(ours.cold_tank.0.floor() == load);
        }
    }
    // At 3 in its flows are 0.15% under what the 2.400 in bore gives, which moves two loads by one unit. The third
    // that differs is 374.998 for 375.
    assert_eq!(equal_loads, 24);
}
