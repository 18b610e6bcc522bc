//! Each zone's size charts: the most that each size carries at the zone's friction rate.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use serde_json::json;
use tera::Value;

use super::cases::in_each_case;
use super::pressure_budget::printed_rate;
use super::report_section::{Part, ReportSection};
use crate::design::Design;
use crate::design::chart::{self, ChartRow};
use crate::design::governing;
use crate::design::zones::Zone;
use crate::export::table::{Cell, Table, Titled};
use crate::hydraulics::material::Material;
use crate::model::text::list;
use crate::model::{Rate, Section, Size, SizeChart, Units, Wsfu};

pub const SECTION: ReportSection = ReportSection {
    default_layout_title: None,
    parts: &[
        Part::tables(|design| in_each_case(design, charts)).variable("charts").sheet("Size chart"),
        Part::remark(comparison_remark).sheet("Size chart"),
        Part::value("size_chart", verdict),
    ],
    json: None,
};

/// A chart's loads are rounded down, so that a load which the chart allows is always within the limits.
pub fn chart_table(units: Units, rows: impl IntoIterator<Item = ChartRow>) -> Table {
    let round_down = |load: Wsfu| Wsfu((load.0 * 10.0 + 1e-6).floor() / 10.0);
    Table::of(units, rows)
        .size("size", "Size", |row| Some(row.size))
        .quantity("bore", "Bore", |row| row.inside_diameter)
        .quantity("cold_flow", "Cold flow", |row| row.cold)
        .quantity("cold_tank", "Cold, flush tank", |row| round_down(row.cold_tank))
        .quantity("cold_valve", "Cold, flush valve", |row| round_down(row.cold_valve))
        .quantity("hot_flow", "Hot flow", |row| row.hot)
        .quantity("hot", "Hot", |row| round_down(row.hot_load))
        .done()
}

/// A chart for each zone and material, from the smallest size allowed to one past the largest used.
fn charts(design: &Design) -> Vec<Titled> {
    let project = &design.project;
    let settings = &project.settings;
    let units = settings.units;
    let mut charts = Vec::new();
    for point in governing::points(design) {
        let zone = point.zone;
        let Some(rate) = chart::rate(settings, zone) else { continue };
        let Some(printed) = printed_rate(design, point) else { continue };
        let firm_limit = settings.max_friction.filter(|&limit| limit == rate);
        let printed = firm_limit.map_or(printed, |limit| units.value(limit));
        let printed = Cell::Fixed(printed, units.decimals::<Rate>());
        for (material, largest) in largest_sizes(design, zone) {
            let last = material.stocked().map(|tube| tube.size).find(|&size| size > largest).unwrap_or(largest);
            let tubes = material.stocked().filter(|tube| (settings.minimum_size..=last).contains(&tube.size));
            let rows = tubes.map(|tube| chart::row(settings, &project.curves, material, tube, rate));
            let mut title = format!("{} at {printed} {}", material.name, units.symbol::<Rate>());
            if firm_limit.is_some() {
                title += " (Max friction)";
            }
            if design.zones.len() > 1 {
                let zone_name =
                    zone.head_device(&design.circuit).map_or("Supply", |device| &project.rows.devices[device.row].tag);
                title = format!("{zone_name}: {title}");
            }
            charts.push(chart_table(units, rows).titled(title));
        }
    }
    charts
}

/// The segments that are smaller than the charts give.
fn smaller_segments(design: &Design) -> Vec<String> {
    let titles = design
        .trees()
        .flat_map(|(_, tree)| tree.smaller_than_chart().iter().map(|&pipe| tree.project.segment(pipe).title()));
    let mut seen = FxHashSet::default();
    titles.filter(|title| seen.insert(title.clone())).collect()
}

fn comparison_remark(design: &Design) -> Option<String> {
    let smaller = list(smaller_segments(design));
    (!smaller.is_empty()).then(|| {
        format!(
            "The chart is for comparison only, and the segment schedule governs. These segments are smaller than it \
             gives: {smaller}."
        )
    })
}

/// Whether the submittal prints the charts, and the segments that are smaller than the charts give.
fn verdict(design: &Design) -> Value {
    let settings = &design.project.settings;
    let smaller = smaller_segments(design);
    let has_chart = design.trees().any(|(_, tree)| tree.zones.iter().any(|zone| chart::rate(settings, zone).is_some()));
    let is_wanted = settings.shows(Section::Chart) && (smaller.is_empty() || settings.size_chart == SizeChart::Always);
    Value::from_serializable(&json!({ "is_printed": has_chart && is_wanted, "smaller": list(smaller) }))
}

/// Each material in a zone, in order of name, with the largest size of it that is used there.
fn largest_sizes<'a>(design: &'a Design, zone: &Zone) -> Vec<(&'a Material, Size)> {
    let mut by_name: BTreeMap<&str, (&Material, Size)> = BTreeMap::new();
    for &pipe in &zone.pipes {
        let material = &*design.project.segment(pipe).material;
        let size = design.runs[pipe].size;
        let (_, largest) = by_name.entry(&material.name).or_insert((material, size));
        *largest = size.max(*largest);
    }
    by_name.into_values().collect()
}
