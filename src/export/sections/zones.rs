//! The list of pressure zones.

use serde_json::json;

use super::pressure_budget::zone_title;
use super::report_section::{Part, ReportSection};
use crate::design::Design;
use crate::design::governing::{self, Point};
use crate::design::outlets::{self, Outlet};
use crate::design::zones::{Budget, Target, Zone};
use crate::export::json_object::{JsonObject, array};
use crate::export::table::{Table, Tone};
use crate::model::{Ordered, Psi, greatest, least};
use crate::project::cases::in_case;

pub const SECTION: ReportSection = ReportSection {
    default_layout_title: None,
    parts: &[
        Part::table(zones).variable("zones").sheet("Zones"),
        Part::remark(tighter_inlet).variable("tighter_inlet"),
    ],
    json: Some(add_json),
};

struct ZoneLine<'a> {
    name: String,
    /// The design, or the case, that the zone is in.
    tree: &'a Design,
    zone: &'a Zone,
    /// For the point that the line is about.
    budget: Budget,
    worst: Option<&'a Outlet>,
    highest_static: Option<Psi>,
}

impl ZoneLine<'_> {
    fn boost(&self) -> Option<Psi> {
        self.zone.boost(&self.tree.circuit)
    }
}

fn lines(design: &Design) -> Vec<ZoneLine<'_>> {
    let mut lines = Vec::new();
    for (case, tree) in design.trees() {
        let by_zone = tree.outlets_by_zone();
        for Point { zone, budget, .. } in governing::points(tree) {
            let outlets = || by_zone.get(&zone.device).into_iter().flatten().copied();
            let title = zone_title(tree, zone);
            lines.push(ZoneLine {
                name: in_case(case, title),
                tree,
                zone,
                budget,
                worst: outlets::worst(outlets()),
                highest_static: greatest(outlets(), |outlet| outlet.at_rest).map(|outlet| outlet.at_rest),
            });
        }
    }
    lines
}

/// One line for each budget, when there is a zone besides the supply's.
fn zones(design: &Design) -> Table {
    if design.trees().all(|(_, tree)| tree.zones.len() <= 1) {
        return Table::default();
    }
    Table::of(design.project.settings.units, lines(design))
        .text("name", "Zone", |line| line.name.clone())
        .quantity("flow", "Flow", |line| {
            line.zone.device.map_or(line.tree.demands.source.flow, |at| {
                line.tree.demands.device_flow(at.pipe, line.tree.circuit.device(at).kind)
            })
        })
        .quantity("start", "Starts at", |line| line.zone.start)
        .optional("boost", "Boost", ZoneLine::boost)
        .optional("head", "Pump head", |line| line.boost().map(Psi::head))
        .text("outlet", "Controlling outlet", |line| {
            line.worst.map(|outlet| outlet.title(&line.tree.project)).unwrap_or_default()
        })
        .optional("margin", "Margin", |line| line.worst.map(|outlet| outlet.margin))
        .optional("static", "Highest static", |line| line.highest_static)
        .text("point", "Governing point", |line| governing::name(line.tree, line.budget.target))
        .quantity("point_margin", "Its margin", |line| line.budget.remainder())
        .toned(|line| if Psi(0.0).exceeds(line.budget.remainder()) { Tone::Fail } else { Tone::Plain })
}

/// For the cover: the device inlet with the least margin, if that is less than any outlet's.
fn tighter_inlet(design: &Design) -> Option<String> {
    let points = design
        .trees()
        .flat_map(|(case, tree)| governing::points(tree).into_iter().map(move |point| (case, tree, point.budget)));
    let inlets = points.filter(|(.., budget)| matches!(budget.target, Target::Device(_)));
    let (case, tree, budget) = least(inlets, |(.., budget)| budget.remainder())?;
    let margin = design.project.settings.units.show(budget.remainder());
    let text = in_case(case, format!("{margin} at {}", governing::name(tree, budget.target)));
    design.controlling().margin.exceeds(budget.remainder()).then_some(text)
}

fn add_json(design: &Design, object: &mut JsonObject) {
    let shown =
        design.trees().flat_map(|(case, tree)| tree.shown_zones().into_iter().map(move |shown| (case, tree, shown)));
    let zones = array(shown, |(case, tree, (zone, budget))| {
        let boost = zone.boost(&tree.circuit);
        json!({
            "name": in_case(case, zone_title(tree, zone)),
            "start_psi": zone.start,
            "available_psi": budget.available,
            "developed_length_ft": zone.longest.developed,
            "rate_psi_per_100ft": zone.rate(),
            "boost_psi": boost,
            "pump_head_ft": boost.map(Psi::head),
        })
    });
    object.add("zones", zones);
}
