//! The pressure surge at quick-closing fixtures.

use serde_json::json;

use super::report_section::{Part, ReportSection};
use crate::design::Design;
use crate::export::json_object::{JsonObject, array};
use crate::export::table::{Cell, Table};
use crate::hydraulics::surge::ARRESTER_TARGET;
use crate::model::Fps;

pub const SECTION: ReportSection = ReportSection {
    default_layout_title: None,
    parts: &[
        Part::table(surges).variable("surges").sheet("Installation").caption("Surge at quick-closing fixtures"),
        Part::value("arrestor_target", |design| design.project.settings.units.show(ARRESTER_TARGET).into()),
    ],
    json: Some(add_json),
};

fn surges(design: &Design) -> Table {
    let project = &design.project;
    let units = project.settings.units;
    Table::of(units, &design.advice.surges)
        .text("tag", "Fixture", |surge| {
            let row = surge.outlet.fixture(project);
            row.title()
        })
        .text("segment", "Segment", |surge| project.segment(surge.outlet.pipe).name.value.clone())
        .text("pipe", "Pipe", |surge| {
            format!(
                "{} {}",
                units.show_size(design.runs[surge.outlet.pipe].size),
                project.segment(surge.outlet.pipe).material.name
            )
        })
        .quantity("flow", "Flow", |surge| surge.flow)
        .quantity("velocity", "Velocity", |surge| surge.velocity)
        .number("bore_to_wall", "Bore ÷ wall", 3, |surge| surge.wave.map(|(wave, _)| wave.diameter_to_wall))
        .number("modulus", "Modulus (psi)", 0, |surge| surge.wave.map(|(wave, _)| wave.modulus.0))
        .cells("wave", "Wave speed", units.symbol::<Fps>(), |surge| {
            surge.wave.map_or("no figure".into(), |(wave, _)| Cell::Fixed(units.value(wave.speed), 0))
        })
        .optional("rise", "Surge", |surge| surge.wave.map(|(_, rise)| rise))
        .quantity("static", "Static", |surge| surge.outlet.at_rest)
        .optional("peak", "Peak", |surge| surge.peak())
        .text("arrestor", "Over the arrestor target", |surge| {
            surge.is_over_target().map_or("unknown", |over| if over { "yes" } else { "no" })
        })
        .done()
}

fn add_json(design: &Design, object: &mut JsonObject) {
    let project = &design.project;
    let surges = array(&design.advice.surges, |surge| {
        json!({
            "tag": surge.outlet.fixture(project).tag,
            "segment": project.network.pipes[surge.outlet.pipe].id,
            "velocity_fps": surge.velocity,
            "wave_speed_fps": surge.wave.map(|(wave, _)| wave.speed),
            "surge_psi": surge.wave.map(|(_, rise)| rise),
            "peak_psi": surge.peak(),
        })
    });
    object.add_unless_empty("surge", surges);
}
