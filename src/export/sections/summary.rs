//! The result, and the figures that matter most.

use std::collections::BTreeMap;

use tera::Value;

use super::report_section::{Part, ReportSection};
use crate::design::circuit::DeviceAtFlow;
use crate::design::{Design, Mode, issued, record, services};
use crate::export::json_object::JsonObject;
use crate::export::table::{Cell, Table, Tone};
use crate::model::text::list;
use crate::model::{Choice, Quantity, Size, Units};
use crate::project::{PipeId, Setting};

pub const SECTION: ReportSection = ReportSection {
    default_layout_title: None,
    parts: &[
        Part::table(headline_table).sheet("Summary"),
        Part::value("result", result_variable),
        Part::value("is_resized", |design| (design.mode == Mode::Resize).into()),
        Part::value("passes", |design| design.passes().into()),
    ],
    json: Some(add_json),
};

/// A named figure with its unit.
pub struct Figure {
    pub key: &'static str,
    pub name: &'static str,
    pub value: Cell,
    pub unit: &'static str,
}

impl Figure {
    fn of<Q: Quantity>(key: &'static str, name: &'static str, units: Units, quantity: Q) -> Self {
        Self { key, name, value: Cell::of(units, quantity), unit: units.symbol::<Q>() }
    }

    fn text(key: &'static str, name: &'static str, text: impl Into<Cell>) -> Self {
        Self { key, name, value: text.into(), unit: "" }
    }

    pub fn with_unit(&self) -> String {
        format!("{} {}", self.value, self.unit).trim_end().into()
    }
}

/// The figures that open every report.
fn headline(design: &Design) -> Vec<Figure> {
    let project = &design.project;
    let settings = &project.settings;
    let units = settings.units;
    let worst = design.controlling();
    let case = design.outage_of_outlet(worst).map(|case| format!(", with {case}")).unwrap_or_default();
    let mut figures = vec![
        Figure::text("status", "Result", design.status().to_uppercase()),
        Figure::text("code", "Code", settings.code.name),
        Figure::text("method", "Method", settings.method.to_string()),
        Figure::text(
            "sizes",
            "Sizes",
            match design.mode {
                Mode::Resize => "sized afresh",
                Mode::KeepSizes => "kept as issued",
                Mode::FewestChanges => "fewest changes to those issued",
            },
        ),
        Figure::of("supply", "Lowest supply pressure", units, settings.supply),
        Figure::of("load", "Total load", units, design.demands.source.load),
        Figure::of("demand", "Demand", units, design.demands.source.flow),
        Figure::text("meter", "Meter", describe_meter(design)),
        Figure::text("service", "Service", describe_service(design)),
        Figure::text("outlet", "Controlling outlet", worst.title(project) + &case),
        Figure::of("residual", "Its flowing pressure", units, worst.residual),
        Figure::of("required", "It needs", units, worst.required_with_margin()),
        Figure::of("margin", "Margin", units, worst.margin),
        required_supply(design),
    ];
    let optional = [
        ("boost", "Boost", record::describe_boosts(design)),
        ("standards", "Standards", settings.describe(Setting::Standards)),
    ];
    for (key, name, text) in optional {
        if !text.is_empty() {
            figures.push(Figure::text(key, name, text));
        }
    }
    figures
}

fn required_supply(design: &Design) -> Figure {
    let units = design.project.settings.units;
    let (key, name) = ("required_supply", "Lowest workable supply pressure");
    match design.required_supply {
        Some(supply) => Figure::of(key, name, units, units.round_up(supply)),
        None => Figure::text(key, name, "none passes"),
    }
}

/// Each service's size and material.
fn describe_service(design: &Design) -> String {
    let (project, units) = (&design.project, design.project.settings.units);
    let describe = |size, pipe| format!("{} {}", units.show_size(size), project.segment(pipe).material.name);
    if design.service_meters.len() < 2 {
        return describe(design.service(), PipeId::FIRST);
    }
    let each = services::all(design).into_iter();
    let each = each
        .map(|service| format!("{}: {}", project.network.pipes[service.pipe].id, describe(service.size, service.pipe)));
    each.collect::<Vec<_>>().join("; ")
}

/// What to add to a recommended size if the meter that is there now will do.
fn existing_meter_remark(design: &Design) -> Option<String> {
    let meter = design.advice.load_change.as_ref()?.meters.first().filter(|meter| meter.can_stay == Some(true))?;
    Some(format!(
        "; the existing {} meter can stay",
        design.project.settings.units.show_size(meter.if_kept.as_ref()?.size?)
    ))
}

/// The building meter's size and how it was chosen, or else the meters on the branches.
fn describe_meter(design: &Design) -> String {
    let project = &design.project;
    let units = project.settings.units;
    if design.service_meters.len() > 1 {
        let describe = |(&service, meter): (&PipeId, &Option<Size>)| {
            let size = meter.map_or("none with a size".into(), |size| units.show_size(size));
            format!("{}: {size}", project.network.pipes[service].id)
        };
        return design.service_meters.iter().map(describe).collect::<Vec<_>>().join("; ");
    }
    let listed = design.meter();
    let is_size_given = listed.is_some_and(|meter| project.rows.devices[meter.row].size.is_some());
    match design.meter_size() {
        Some(size) if is_size_given => units.show_size(size),
        Some(size) if design.mode != Mode::Resize && issued::building_meter(project) == Some(size) => {
            units.show_size(size) + ", as issued"
        }
        Some(size) => {
            format!("{}, recommended{}", units.show_size(size), existing_meter_remark(design).unwrap_or_default())
        }
        None if listed.is_some() => "size not given".into(),
        None => {
            let describe = |meter: &DeviceAtFlow| {
                let size = meter.size.map(|size| format!(" ({})", units.show_size(size))).unwrap_or_default();
                format!("{}{size}", project.rows.devices[meter.row].tag)
            };
            let branches = list(design.branch_meters().map(describe));
            if branches.is_empty() { "none listed".into() } else { format!("none for the whole building; {branches}") }
        }
    }
}

/// The headline without the line that would only say that nothing was kept from an earlier run.
pub fn brief_headline(design: &Design) -> impl Iterator<Item = Figure> {
    headline(design).into_iter().filter(|figure| figure.key != "sizes" || design.mode != Mode::Resize)
}

fn headline_table(design: &Design) -> Table {
    Table::of(design.project.settings.units, brief_headline(design))
        .text("name", "Item", |figure| figure.name)
        .cells("value", "Value", "", |figure| figure.value.clone())
        .text("unit", "Unit", |figure| figure.unit)
        .toned(|figure| match figure.key {
            "status" if design.passes() => Tone::Total,
            "status" => Tone::Fail,
            _ => Tone::Plain,
        })
}

fn result_variable(design: &Design) -> Value {
    let by_key: BTreeMap<_, _> = headline(design).iter().map(|figure| (figure.key, figure.with_unit())).collect();
    Value::from_serializable(&by_key)
}

fn add_json(design: &Design, object: &mut JsonObject) {
    let settings = &design.project.settings;
    let demand = &design.demands.source;
    let controlling = design.controlling();
    object.add("status", design.status());
    object.add("code", settings.code.name);
    object.add("method", settings.method.name());
    object.add("supply_psi", settings.supply);
    object.add("total_wsfu", demand.load);
    object.add("demand_gpm", demand.flow);
    object.add("fixture_unit_demand_gpm", demand.flow_by_units());
    object.add("service_size", design.service().to_string());
    object.add("meter_size", design.meter_size().map(|size| size.to_string()));
    object.add("controlling_outlet", &controlling.fixture(&design.project).tag);
    object.add("margin_psi", controlling.margin);
    object.add("required_supply_psi", design.required_supply);
}
