//! The thermal expansion of long runs.

use serde_json::json;

use super::report_section::{Part, ReportSection};
use crate::design::Design;
use crate::export::json_object::{JsonObject, array};
use crate::export::like_rows;
use crate::export::table::{Cell, Table};
use crate::model::Inches;

pub const SECTION: ReportSection = ReportSection {
    default_layout_title: None,
    parts: &[
        Part::table(like_long_runs).variable("like_long_runs"),
        Part::table(long_runs).variable("long_runs").sheet("Installation").caption("Thermal expansion"),
    ],
    json: Some(add_json),
};

fn long_runs(design: &Design) -> Table {
    let units = design.project.settings.units;
    let dimension_unit = units.symbol::<Inches>();
    Table::of(units, &design.advice.long_runs)
        .text("name", "Run", |run| run.name.clone())
        .text("pipe", "Pipe", |run| {
            let largest =
                if run.size > run.smallest_size { format!("{} to ", units.size(run.size)) } else { String::new() };
            format!("{largest}{} {}", units.show_size(run.smallest_size), run.material)
        })
        .quantity("length", "Length", |run| run.length)
        .quantity("change", "Change", |run| run.change)
        .cells("movement", "Movement", dimension_unit, |run| {
            run.movement.map_or("no figure".into(), |movement| Cell::Fixed(units.value(movement), units.pick(2, 1)))
        })
        .cells("arm", "Arm", dimension_unit, |run| {
            run.restraint.map_or(Cell::Blank, |(arm, _)| Cell::dimension(units, arm.length))
        })
        .cells("loop_width", "Loop width", dimension_unit, |run| {
            run.restraint.map_or(Cell::Blank, |(arm, _)| Cell::dimension(units, arm.loop_width))
        })
        .cells("loop_depth", "Loop depth", dimension_unit, |run| {
            run.restraint.map_or(Cell::Blank, |(arm, _)| Cell::dimension(units, arm.loop_depth))
        })
        .optional("anchors", "Anchors every", |run| run.restraint.map(|(_, spacing)| spacing))
        .done()
}

fn like_long_runs(design: &Design) -> Table {
    like_rows::listed(long_runs(design), "name", &["pipe", "length", "change", "movement", "arm", "anchors"])
}

fn add_json(design: &Design, object: &mut JsonObject) {
    let expansion = array(&design.advice.long_runs, |run| {
        let arm = run.restraint.map(|(arm, _)| arm);
        json!({
            "run": run.name,
            "material": run.material,
            "size": run.size.to_string(),
            "smallest_size": run.smallest_size.to_string(),
            "length_ft": run.length,
            "change_f": run.change,
            "movement_in": run.movement,
            "arm_in": arm.map(|arm| arm.length),
            "loop_width_in": arm.map(|arm| arm.loop_width),
            "loop_depth_in": arm.map(|arm| arm.loop_depth),
            "anchor_spacing_ft": run.restraint.map(|(_, spacing)| spacing),
        })
    });
    object.add_unless_empty("expansion", expansion);
}
