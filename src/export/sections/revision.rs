//! What has changed since the earlier run.

use serde::Serialize;
use serde_json::json;
use tera::Value;

use super::report_section::{Part, ReportSection};
use crate::design::Design;
use crate::design::revision::{Change, Revision};
use crate::export::json_object::{JsonObject, array};
use crate::export::table::{Table, Titled, Tone};
use crate::model::Units;

pub const SECTION: ReportSection = ReportSection {
    default_layout_title: None,
    parts: &[Part::tables(changed_tables).sheet("Revision"), Part::value("revision", revision_variable)],
    json: Some(add_json),
};

/// The results, inputs, equipment, sizes and margins, before and after.
fn tables(revision: &Revision, units: Units) -> [Table; 5] {
    let text_table = |changes: &[Change<String>], heading| {
        Table::of(units, changes)
            .text("name", heading, |change| change.name.clone())
            .text("before", "Before", |change| change.before.clone().unwrap_or("(none)".into()))
            .text("after", "After", |change| change.after.clone().unwrap_or("(none)".into()))
            .done()
    };
    // The record has "3 × duty", which would read as three times a pump package's flow.
    let with_quantity =
        |text: &Option<String>| text.as_ref().map(|text| format!("Qty {}", text.replacen(" × ", ": ", 1)));
    let equipment: Vec<_> = (revision.equipment.iter())
        .map(|each| Change {
            name: each.name.clone(),
            before: with_quantity(&each.before),
            after: with_quantity(&each.after),
        })
        .collect();
    let sizes = Table::of(units, &revision.sizes)
        .text("name", "Segment", |change| change.name.clone())
        .size("before", "Before", |change| change.before)
        .size("after", "After", |change| change.after);
    let margins = Table::of(units, &revision.margins)
        .text("name", "Fixture", |change| change.name.clone())
        .optional("before", "Before", |change| change.before)
        .optional("after", "After", |change| change.after)
        .toned(|change| if change.after.is_some_and(|margin| margin.0 < -1e-6) { Tone::Fail } else { Tone::Plain });
    [
        text_table(&revision.results, "Result"),
        text_table(&revision.inputs, "Input"),
        text_table(&equipment, "Equipment"),
        sizes.done(),
        margins,
    ]
}

pub fn changed_tables(design: &Design) -> Vec<Titled> {
    match &design.revision {
        Some(revision) if !revision.is_unchanged() => {
            let [results, inputs, equipment, sizes, margins] = tables(revision, design.project.settings.units);
            vec![
                results.titled("Results"),
                inputs.titled("Inputs"),
                equipment.titled("Equipment"),
                sizes.titled("Sizes"),
                margins.titled("Margins"),
            ]
        }
        _ => Vec::new(),
    }
}

fn revision_variable(design: &Design) -> Value {
    let revision = design.revision.as_ref().map(|revision| {
        let [results, inputs, equipment, sizes, margins] = tables(revision, design.project.settings.units);
        json!({
            "unchanged": revision.is_unchanged(),
            "results": results,
            "inputs": inputs,
            "equipment": equipment,
            "sizes": sizes,
            "margins": margins,
        })
    });
    Value::from_serializable(&revision)
}

fn changes_json<T, S: Serialize>(changes: &[Change<T>], value: impl Fn(&T) -> S) -> Vec<serde_json::Value> {
    array(changes, |change| {
        json!({
            "name": change.name,
            "before": change.before.as_ref().map(&value),
            "after": change.after.as_ref().map(&value),
        })
    })
}

fn add_json(design: &Design, object: &mut JsonObject) {
    let revision = design.revision.as_ref().map(|revision| {
        json!({
            "results": changes_json(&revision.results, String::clone),
            "inputs": changes_json(&revision.inputs, String::clone),
            "sizes": changes_json(&revision.sizes, ToString::to_string),
            "margins_psi": changes_json(&revision.margins, |margin| *margin),
            "equipment": changes_json(&revision.equipment, String::clone),
        })
    });
    object.add("revision", revision);
}
