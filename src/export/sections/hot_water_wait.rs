//! How long each fixture waits for hot water.

use serde_json::json;

use super::report_section::{Part, ReportSection};
use crate::design::Design;
use crate::export::json_object::{JsonObject, array};
use crate::export::table::{Cell, Table, Tone};
use crate::model::Gallons;

pub const SECTION: ReportSection = ReportSection {
    default_layout_title: None,
    parts: &[
        Part::table(|design| waits(design, usize::MAX))
            .variable("waits")
            .sheet("Hot water")
            .caption("Wait for hot water"),
        Part::table(|design| waits(design, LONGEST)).variable("longest_waits"),
        Part::value("wait_count", |design| design.advice.waits.len().into()),
    ],
    json: Some(add_json),
};

/// How many the submittal prints.
const LONGEST: usize = 15;

/// Up to `most`, longest first.
fn waits(design: &Design, most: usize) -> Table {
    let project = &design.project;
    let units = project.settings.units;
    Table::of(units, design.advice.waits.iter().take(most))
        .text("tag", "Fixture", |wait| project.rows.fixtures[wait.row].title())
        .text("segment", "Segment", |wait| &project.network.pipes[wait.pipe].id)
        .quantity("length", "Length", |wait| wait.length)
        .cells("volume", "Volume", units.symbol::<Gallons>(), |wait| Cell::Fixed(units.value(wait.volume), 3))
        .optional("fixture_flow", "Fixture flow", |wait| project.rows.fixtures[wait.row].running_flow)
        .number("share", "Hot share", 3, |wait| wait.flow.is_some().then_some(wait.share))
        .optional("flow", "Hot flow", |wait| wait.flow)
        .cells("seconds", "Wait", "s", |wait| wait.seconds().map_or(Cell::Blank, |seconds| Cell::Fixed(seconds, 1)))
        .toned(|wait| if wait.too_long { Tone::Warning } else { Tone::Plain })
}

fn add_json(design: &Design, object: &mut JsonObject) {
    let project = &design.project;
    let waits = array(&design.advice.waits, |wait| {
        json!({
            "tag": project.rows.fixtures[wait.row].tag,
            "segment": project.network.pipes[wait.pipe].id,
            "length_ft": wait.length,
            "volume_gal": wait.volume,
            "hot_flow_gpm": wait.flow,
            "seconds": wait.seconds(),
        })
    });
    object.add_unless_empty("hot_water_wait", waits);
}
