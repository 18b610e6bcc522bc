//! `calc`.

use serde_json::Value;

use crate::scratch::*;

fn ask(question: &str) -> Value {
    Scratch::new().json(0, &[&["calc"], &question.split('|').collect::<Vec<_>>()[..]].concat())
}

#[track_caller]
fn assert_near(figure: &Value, expected: f64, within: f64) {
    assert!((figure.as_f64().unwrap() - expected).abs() <= within, "{figure} is not {expected}");
}

#[test]
fn loss_and_flow_are_each_others_inverse_in_either_units() {
    // 452 × (10/140)^1.85 / 0.785^4.87 = 11.138 psi per 100 ft.
    let loss = ask("loss|--material|Copper L|--size|3/4|--flow|10|--length|50");
    assert_near(&loss["velocity_fps"], 6.629, 0.001);
    assert_near(&loss["friction_psi"], 5.569, 0.001);
    assert_eq!((&loss["suits_cold"], &loss["suits_hot"]), (&Value::Bool(true), &Value::Bool(false)));
    assert_near(
        &ask("flow|--material|Copper L|--size|20|--drop|38.397|--length|15.24|--units|metric")["flow_gpm"],
        10.0,
        0.001,
    );
    // PDAM Table 5-8.
    assert_near(
        &ask("loss|--material|PEX|--size|1|--velocity|2|--temperature|120")["friction_psi_per_100ft"],
        0.92,
        0.005,
    );
    assert_has(
        &Scratch::new().run(0, &["calc", "loss", "--material", "PEX", "--size", "1", "--flow", "5"]).out,
        &["0.4085 × 5 / 0.862²", "Colebrook", "For hot water"],
    );
}

#[test]
fn size_names_each_candidate_and_says_when_a_booster_is_needed() {
    // 30 units are 23.3 gpm: 9.1 ft/s in 1 in, and 5.9 in 1-1/4.
    let sized = ask("size|--wsfu|30|--pressure|60|--length|120|--rise|20");
    assert_eq!((sized["size"].as_str(), sized["booster_needed"].as_bool()), (Some("1-1/4"), Some(false)));
    assert_eq!(each(&sized["candidates"], "verdict")[2..4], ["too fast", "take this one"]);
    assert_near(
        &ask("size|--fixture|2 lavatory; 2 WC tank|--use|private|--pressure|50|--length|80")["wsfu"],
        5.8,
        1e-9,
    );
    // 3/4 in loses 11.138 × 1.25, the rise takes 43.3, and the outlet needs 15.
    let high = Scratch::new()
        .json(1, &["calc", "size", "--flow", "10", "--pressure", "50", "--length", "100", "--rise", "100"]);
    assert_near(&high["booster_psi"], 13.92 + 43.3 + 15.0 - 50.0, 0.01);
    assert_has(
        &Scratch::new().run(2, &["calc", "size", "--fixture", "lavatory", "--pressure", "50", "--length", "9"]).err,
        &["--use"],
    );
}

#[test]
fn demand_shows_every_curve_and_calls_the_square_root_rule_rough() {
    let demand = ask("demand|--wsfu|12");
    assert_eq!(each(&demand["curves"], "flow_gpm")[..4], [16.0, 28.6, 9.0, 29.0]);
    assert_near(&demand["rough_square_root_gpm"], 26.0 / 3.785, 0.01);
    assert_has(&Scratch::new().run(0, &["calc", "demand", "--wsfu", "12"]).out, &["ROUGH"]);
}

#[test]
fn chart_gives_a_row_of_the_los_angeles_table() {
    let chart = ask("chart|--material|Copper L|--code|UPC|--rate|1|--lookup|next-row");
    let row = chart["rows"].as_array().unwrap().iter().find(|row| row["nominal_in"] == 3.0).unwrap();
    assert_eq!(
        ["cold_valve_wsfu", "cold_tank_wsfu", "hot_wsfu"].map(|key| row[key].as_f64().unwrap()),
        [186.0, 315.0, 315.0]
    );
    assert!(row["cold_gpm"].is_f64() && row["hot_gpm"].is_f64());
}

#[test]
fn heat_loss_expansion_and_surge_give_pdams_figures() {
    assert_near(
        &ask("heat-loss|--material|PEX|--size|1|--insulation|1|--temperature|130")["loss_btu_per_h_ft"],
        6.75,
        0.135,
    );
    assert_near(&ask("expansion|--material|PEX|--size|1-1/2|--length|75|--ambient|60")["arm_in"], 34.03, 0.005);
    // 4660 / √(1 + 300000 × 0.527 / (16000000 × 0.049)) = 4251 ft/s.
    assert_near(&ask("surge|--material|Copper K|--size|1/2|--velocity|2")["surge_psi"], 4251.0 * 2.0 / 74.382, 0.02);
    assert_has(
        &Scratch::new().run(2, &["calc", "surge", "--material", "CPVC", "--size", "1", "--flow", "5"]).err,
        &["no sourced"],
    );
}
