//! The files in `tests/released` are from earlier releases, and are never made again: every later release must read
//! them, and keep every key and value of their JSON.

use serde_json::Value;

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
        (Value::Array(items), Value::Array(earlier)) if items.len() == earlier.len() => {
            items.iter().zip(earlier).for_each(|(now, then)| assert_keeps(now, then, at))
        }
        (Value::Number(now), Value::Number(then)) => {
            assert!((now.as_f64().unwrap() - then.as_f64().unwrap()).abs() < 1e-6, "{at}: {now} was {then}")
        }
        _ => assert_eq!(now, then, "{at}"),
    }
}

#[test]
fn format_1_still_opens_as_typed_and_as_annotated() {
    let scratch = Scratch::new();
    let file = |name: &str| in_repository(&format!("tests/released/format-1/office.{name}"));
    let then: Value = serde_json::from_slice(&std::fs::read(file("json")).unwrap()).unwrap();
    assert_keeps(&scratch.json(0, &["check", &file("xlsx")]), &then, "");
    let kept = scratch.json(0, &["check", &file("sized.xlsx"), "--keep-sizes"]);
    assert_eq!(each(&kept["segments"], "size"), each(&then["segments"], "size"));
    assert!(
        each(&kept["segments"], "governed_by").iter().all(|rule| rule == "kept")
            && kept["revision"]["inputs"] == serde_json::json!([])
    );
    scratch.run(0, &["run", &file("sized.xlsx"), "--format", "xlsx"]);
    crate::package::assert_valid(&scratch.read("output/office.sized.xlsx"));
    assert_eq!(
        scratch.sheet("output/office.sized.xlsx", "Segments")[0],
        scratch.sheet(&file("sized.xlsx"), "Segments")[0]
    );
}

#[test]
fn the_templates_of_format_1_still_render() {
    let scratch = Scratch::new();
    scratch.run(
        0,
        &[
            "run",
            &in_repository("samples/*.xlsx"),
            "--format",
            "pdf",
            "--template",
            &in_repository("tests/released/format-1/templates"),
        ],
    );
    assert_has(&scratch.pdf_text("output/factory.submittal.pdf"), &["9.36"]);
}
