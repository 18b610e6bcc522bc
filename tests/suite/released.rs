//! The files in `tests/released` are from earlier releases, and are never made again: every later release must read
//! them, and keep every key of their JSON, and every value but those that `corrected` lists.

use std::io::Cursor;

use calamine::{Reader, Xlsx};
use serde_json::{Value, json};

use crate::scratch::*;

/// Messages may be reworded, and keys added.
fn assert_keeps(now: &Value, then: &Value, at: &str) {
    match (now, then) {
        (_, Value::Object(fields)) => fields
            .iter()
            .filter(|(key, _)| *key != "message")
            .for_each(|(key, value)| assert_keeps(&now[key], value, &format!("{at}.{key}"))),
        (Value::Array(items), Value::Array(earlier)) if at.ends_with("findings") => {
            for finding in earlier {
                assert!(
                    items.iter().any(|item| ["severity", "code", "cell"].iter().all(|key| item[key] == finding[key])),
                    "{finding}"
                );
            }
        }
        (Value::Array(items), Value::Array(earlier))
            if items.len() == earlier.len() || (at == ".critical_paths" && items.len() > earlier.len()) =>
        {
            items.iter().zip(earlier).for_each(|(now, then)| assert_keeps(now, then, at))
        }
        (Value::Number(now), Value::Number(then)) => {
            assert!((now.as_f64().unwrap() - then.as_f64().unwrap()).abs() < 1e-6, "{at}: {now} was {then}")
        }
        _ => assert_eq!(now, then, "{at}"),
    }
}

/// The office's results with each later correction, worked by hand.
///
/// The IPC adds hose bibbs in gpm. The office's two were 2 × 2.5 units, and are 2 × 5 gpm.
fn corrected(mut office: Value) -> Value {
    fn add(figures: &mut Value, keys: &[&str], change: f64) {
        keys.iter().for_each(|key| figures[key] = json!(figures[key].as_f64().unwrap() + change));
    }
    /// Gives a copper segment another flow, and returns how much more it loses to friction.
    fn carry(segment: &mut Value, gpm: f64) -> f64 {
        let [bore, feet, friction] =
            ["inside_diameter_in", "equivalent_length_ft", "friction_psi"].map(|key| segment[key].as_f64().unwrap());
        let rate = 452.0 * (gpm / 140.0).powf(1.85) / bore.powf(4.87);
        add(segment, &["wsfu"], -5.0);
        segment["flow_gpm"] = json!(gpm);
        segment["velocity_fps"] = json!(0.4085 * gpm / bore.powi(2));
        segment["friction_psi_per_100ft"] = json!(rate);
        segment["friction_psi"] = json!(rate * feet / 100.0);
        rate * feet / 100.0 - friction
    }
    // The service: 211.75 units still take the row for 225, so 103.5 gpm become 113.5, and the meter's 2.9 psi 3.4.
    let meter = 3.4 - 2.9;
    let service = meter + carry(&mut office["segments"][0], 113.5);
    // The yard: 8 gpm of irrigation, and 10 for the 9.4 of 5 units.
    let yard = carry(&mut office["segments"][9], 18.0);
    add(&mut office, &["total_wsfu"], -5.0);
    add(&mut office, &["demand_gpm", "fixture_unit_demand_gpm"], 10.0);
    add(&mut office, &["margin_psi"], -service);
    add(&mut office, &["required_supply_psi"], service);
    add(&mut office["segments"][0], &["device_psi"], meter);
    for (index, segment) in office["segments"].as_array_mut().unwrap().iter_mut().enumerate().take(17) {
        add(segment, &["end_pressure_psi"], -service - if index == 9 { yard } else { 0.0 });
    }
    for (index, outlet) in office["outlets"].as_array_mut().unwrap().iter_mut().enumerate() {
        add(outlet, &["residual_psi", "margin_psi"], -service - if index < 2 { yard } else { 0.0 });
    }
    let [tap, at_meter, backflow, heater] = &mut office["devices"].as_array_mut().unwrap()[..] else { panic!() };
    [&mut *tap, at_meter, backflow].into_iter().for_each(|device| add(device, &["flow_gpm"], 10.0));
    add(at_meter, &["loss_psi"], meter);
    add(at_meter, &["outlet_psi"], -meter);
    add(backflow, &["inlet_psi", "outlet_psi"], -meter);
    add(heater, &["inlet_psi", "outlet_psi"], -service);
    // 9.5 psi for friction become 9, over the same 253 ft.
    add(&mut office["zones"][0], &["available_psi"], -meter);
    add(&mut office["zones"][0], &["rate_psi_per_100ft"], -meter / 2.53);
    // The note that a bibb takes the IRC's units.
    office["findings"].as_array_mut().unwrap().retain(|finding| finding["code"] != "other-code");
    // The pump's head now counts 2 ft of R-main for a 1/2 in check valve, and 1 psi for an open balancing valve.
    let check_valve = office["segments"][20]["friction_psi_per_100ft"].as_f64().unwrap() * 2.0 / 100.0;
    let pump = &mut office["recirculation"]["pumps"][0];
    add(pump, &["pressure_psi"], check_valve + 1.0);
    add(pump, &["head_ft"], (check_valve + 1.0) * 2.31);
    for hot_loop in pump["loops"].as_array_mut().unwrap() {
        add(hot_loop, &["friction_psi"], check_valve);
        add(hot_loop, &["valve_psi"], 1.0);
    }
    office
}

#[test]
fn format_1_still_opens_as_typed_and_as_annotated() {
    let scratch = Scratch::new();
    let file = |name: &str| in_repository(&format!("tests/released/format-1/office.{name}"));
    let then = corrected(serde_json::from_slice(&std::fs::read(file("json")).unwrap()).unwrap());
    // That release had no least flow in a loop. With it, the three loops take 0.5 gpm each in the same sizes.
    let mut now = scratch.json(0, &["check", &file("xlsx"), "--set", "Min loop flow=0"]);
    let by_default = scratch.json(0, &["check", &file("xlsx")]);
    now["overrides"] = by_default["overrides"].clone();
    assert_keeps(&now, &then, "");
    assert_eq!(by_default["recirculation"]["pumps"][0]["flow_gpm"], 1.5);
    assert_eq!(each(&by_default["segments"], "size"), each(&then["segments"], "size"));
    let kept = scratch.json(0, &["check", &file("sized.xlsx"), "--keep-sizes"]);
    assert_eq!(each(&kept["segments"], "size"), each(&then["segments"], "size"));
    assert!(each(&kept["segments"], "governed_by").iter().all(|rule| rule == "kept"));
    // The one input that is now read differently, as `corrected` says.
    assert_eq!(each(&kept["revision"]["inputs"], "name"), ["fixture HB-1 on Irrigation"]);
    scratch.run(0, &["run", &file("sized.xlsx"), "--format", "xlsx"]);
    crate::package::assert_valid(&scratch.read("output/office.sized.xlsx"));
    assert_eq!(
        scratch.sheet("output/office.sized.xlsx", "Segments")[0],
        scratch.sheet(&file("sized.xlsx"), "Segments")[0]
    );
}

#[test]
fn the_second_release_still_opens_as_typed_and_as_annotated() {
    let scratch = Scratch::new();
    let file = |name: &str| in_repository(&format!("tests/released/second-release/hotel.{name}"));
    let then: Value = serde_json::from_slice(&std::fs::read(file("json")).unwrap()).unwrap();
    assert_keeps(&scratch.json(0, &["check", &file("xlsx")]), &then, "");
    let kept = scratch.json(0, &["check", &file("sized.xlsx"), "--keep-sizes"]);
    assert_eq!(each(&kept["segments"], "size"), each(&then["segments"], "size"));
    assert_eq!(kept["revision"]["inputs"], json!([]));

    scratch.run(0, &["run", &file("sized.xlsx"), "--format", "xlsx"]);
    let rerun = scratch.read("output/hotel.sized.xlsx");
    crate::package::assert_valid(&rerun);
    let names = Xlsx::new(Cursor::new(rerun)).unwrap().sheet_names();
    assert!(names.iter().all(|name| !name.contains("superseded")), "{names:?}");
    for sheet in ["Segments", "Fixtures", "Devices", "Typicals"] {
        assert_eq!(scratch.sheet("output/hotel.sized.xlsx", sheet)[0], scratch.sheet(&file("sized.xlsx"), sheet)[0]);
    }
}

#[test]
fn released_templates_still_render() {
    for release in ["format-1", "second-release"] {
        let scratch = Scratch::new();
        let templates = in_repository(&format!("tests/released/{release}/templates"));
        scratch.run(0, &["run", &in_repository("samples/*.xlsx"), "--format", "pdf", "--template", &templates]);
        assert_has(&scratch.pdf_text("output/factory.submittal.pdf"), &["9.36"]);
    }
}
