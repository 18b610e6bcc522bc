//! The required, residual and static pressure at each outlet.

use serde::Serialize;

use super::report_section::{Part, ReportSection};
use crate::design::Design;
use crate::design::outlets::Outlet;
use crate::export::json_object::{JsonObject, pipe_system_name};
use crate::export::table::{Table, Tone};
use crate::model::{Feet, Psi};

pub const SECTION: ReportSection = ReportSection {
    default_layout_title: None,
    parts: &[
        // The PDF has the worse connection of each fixture; the workbook has both.
        Part::table(|design| outlets(design, &design.worst_case.fixtures)).variable("outlets"),
        Part::table(|design| outlets(design, &design.worst_case.outlets)).sheet("Outlets"),
    ],
    json: Some(add_json),
};

pub fn outlet_tone(design: &Design, outlet: &Outlet) -> Tone {
    if outlet.is_over(design.static_limit) {
        Tone::Fail
    } else if !outlet.is_short() {
        Tone::Plain
    } else if design.project.settings.method.is_deemed_to_comply() {
        Tone::Warning
    } else {
        Tone::Fail
    }
}

fn outlets<'a>(design: &Design, outlets: impl IntoIterator<Item = &'a Outlet>) -> Table {
    let project = &design.project;
    let pipes = &project.network.pipes;
    Table::of(project.settings.units, outlets)
        .text("tag", "Tag", |outlet| outlet.fixture(project).title())
        .text("name", "Fixture", |outlet| &outlet.fixture(project).name)
        .text("system", "System", |outlet| pipes[outlet.pipe].system_label())
        .text("segment", "Segment", |outlet| &pipes[outlet.pipe].id)
        .quantity("elevation", "Elevation", |outlet| pipes[outlet.pipe].elevation + outlet.fixture(project).height)
        .quantity("required", "Needs", |outlet| outlet.required)
        .text("source", "Need from", |outlet| outlet.source(project).describe(&project.settings.code))
        .quantity("residual", "Gets", |outlet| outlet.residual)
        .quantity("margin", "Margin", |outlet| outlet.margin)
        .quantity("static", "Static", |outlet| outlet.at_rest)
        .text("case", "Case", |outlet| design.outage_of_outlet(outlet).unwrap_or_default())
        .toned(|outlet| outlet_tone(design, outlet))
}

#[derive(Serialize)]
struct OutletJson<'a> {
    tag: &'a str,
    fixture: &'a str,
    segment: &'a str,
    system: &'static str,
    required_psi: Psi,
    residual_psi: Psi,
    margin_psi: Psi,
    static_psi: Psi,
    #[serde(skip_serializing_if = "Option::is_none")]
    case: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    height_above_segment_ft: Option<Feet>,
}

fn add_json(design: &Design, object: &mut JsonObject) {
    let project = &design.project;
    let outlets = design.outlets.iter().map(|outlet| OutletJson {
        tag: &outlet.fixture(project).tag,
        fixture: &outlet.fixture(project).name,
        segment: &project.network.pipes[outlet.pipe].id,
        system: pipe_system_name(&project.network.pipes[outlet.pipe]),
        required_psi: outlet.required,
        residual_psi: outlet.residual,
        margin_psi: outlet.margin,
        static_psi: outlet.at_rest,
        case: design.outage_of_outlet(outlet),
        height_above_segment_ft: Some(outlet.fixture(project).height).filter(|height| height.0 != 0.0),
    });
    object.add("outlets", outlets.collect::<Vec<_>>());
}
