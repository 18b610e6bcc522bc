//! The volume of hot water piping to each fixture, against the energy code's limits.

use serde_json::json;

use super::report_section::{Part, ReportSection};
use crate::design::Design;
use crate::design::advice::dead_legs::{HotSource, Stretch};
use crate::design::advice::pipe_volume::{FixtureClass, PipeVolume};
use crate::export::json_object::{JsonObject, array};
use crate::export::table::{Table, Tone};
use crate::model::text::trimmed;
use crate::model::{Choice, FluidOunces, Section, Units};
use crate::project::Project;
use crate::tables::IECC_PIPE_VOLUME;

pub const SECTION: ReportSection = ReportSection {
    default_layout_title: None,
    parts: &[
        Part::table(volumes).variable("hot_water_volumes").sheet(SHEET).caption("Energy code: hot water pipe volume"),
        Part::remark(remark).variable("hot_water_volume_remark").sheet(SHEET),
        Part::value("hot_water_volume_unit", |design| design.project.settings.units.symbol::<FluidOunces>().into()),
    ],
    json: Some(add_json),
};

const SHEET: &str = "Hot water";

fn shown(design: &Design) -> &[PipeVolume] {
    if design.project.settings.shows(Section::EnergyCode) { &design.advice.pipe_volumes } else { &[] }
}

fn volumes(design: &Design) -> Table {
    let project = &design.project;
    let units = project.settings.units;
    Table::of(units, shown(design))
        .text("tag", "Fixture", |each| project.rows.fixtures[each.row].title())
        .text("segment", "Segment", |each| project.network.pipes[each.pipe].id.clone())
        .text("from", "From", |each| describe_source(project, each.dead_leg.source))
        .cells("pipe", "Length at inside diameter", units.pick("ft at in", "m at mm"), |each| {
            describe_stretches(units, &each.dead_leg.stretches).into()
        })
        .quantity("length", "Length", |each| each.dead_leg.length)
        .quantity("volume", "Volume", |each| each.volume())
        .quantity("limit", "Limit", |each| each.class.limit())
        .text("result", "Result", |each| if each.is_over() { "Over" } else { "Pass" })
        .toned(|each| if each.is_over() { Tone::Warning } else { Tone::Plain })
}

fn describe_source(project: &Project, source: HotSource) -> String {
    let pipes = &project.network.pipes;
    match source {
        HotSource::Heater(pipe) => format!("heater on {}", pipes[pipe].id),
        HotSource::Circulated(pipe) => format!("circulated {}", pipes[pipe].id),
        HotSource::Unlisted(pipe) => format!("start of {}; no heater listed", pipes[pipe].id),
    }
}

/// Such as `30 at 0.785 + 8 at 0.545`.
fn describe_stretches(units: Units, stretches: &[Stretch]) -> String {
    let describe = |stretch: &Stretch| {
        format!("{} at {}", trimmed(units.value(stretch.length), 3), units.figure(stretch.inside_diameter))
    };
    stretches.iter().map(describe).collect::<Vec<_>>().join(" + ")
}

fn remark(design: &Design) -> Option<String> {
    if shown(design).is_empty() {
        return None;
    }
    let units = design.project.settings.units;
    Some(format!(
        "{}, in the code's commercial provisions, allows {} from the heater or the nearest circulated pipe to a public \
         lavatory, and {} to any other fixture. A lavatory is public unless its Use is Private. {}, with the pipe's \
         true inside diameter d, not the code's table of volumes. A fixture's own supply tube is counted only if it \
         is entered as a segment, so a fixture entered on a circulated segment shows no volume. Of a typical's \
         copies, the one with the most volume is shown.",
        IECC_PIPE_VOLUME.source,
        units.show(FixtureClass::PublicLavatory.limit()),
        units.show(FixtureClass::Other.limit()),
        units.pick("Volume in fl oz = Σ 5.2224 × ft × (d in inches)²", "Volume in mL = Σ 0.7854 × m × (d in mm)²"),
    ))
}

fn add_json(design: &Design, object: &mut JsonObject) {
    let project = &design.project;
    let volumes = array(shown(design), |each| {
        let (source, from) = match each.dead_leg.source {
            HotSource::Heater(pipe) => ("heater", pipe),
            HotSource::Circulated(pipe) => ("circulated", pipe),
            HotSource::Unlisted(pipe) => ("unlisted", pipe),
        };
        json!({
            "tag": project.rows.fixtures[each.row].tag,
            "segment": project.network.pipes[each.pipe].id,
            "class": each.class.name(),
            "source": source,
            "from": project.network.pipes[from].id,
            "length_ft": each.dead_leg.length,
            "volume_fl_oz": each.volume(),
            "limit_fl_oz": each.class.limit(),
            "passes": !each.is_over(),
        })
    });
    object.add_unless_empty("hot_water_volume", volumes);
}
