//! What the design rests on: settings, materials, devices, fittings and sources.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::json;
use tera::Value;

use super::report_section::{Part, ReportSection, Variables};
use crate::design::Design;
use crate::design::circuit::DeviceAtFlow;
use crate::export::json_object::{JsonObject, array};
use crate::export::table::{Cell, Table, Tone};
use crate::hydraulics::fittings::{Fittings, Resistance};
use crate::hydraulics::material::{Family, FrictionFormula, Material};
use crate::model::text::trimmed;
use crate::model::{
    Choice, DeltaF, DemandBasis, DeviceKind, Feet, KG_PER_M3_IN_LB_PER_FT3, METERS_PER_FOOT, Method, Psi, Quantity,
    Size, System, Units,
};
use crate::project::{DeviceLoss, DeviceRow, PipeId, Setting, Settings, describe};
use crate::tables::Confirmation;

pub const SECTION: ReportSection = ReportSection {
    default_layout_title: None,
    parts: &[
        Part::table(settings).variable("settings").sheet(SHEET).caption("Settings"),
        Part::value("overrides", |design| Value::from_serializable(&overrides(design, "name"))),
        Part::table(local_rules).variable("local_rules").sheet(SHEET).caption("Local rules"),
        Part::table(materials).variable("materials").sheet(SHEET).caption("Materials"),
        Part::table(water).variable("water"),
        Part::table(|design| device_table(design, &device_lines(design))).variable("devices"),
        Part::value("has_parallel_devices", |design| {
            design.project.rows.devices.iter().any(|row| row.count > 1).into()
        }),
        Part::value("has_loss_curves", |design| {
            design.project.rows.devices.iter().any(|row| row.curve.is_some()).into()
        }),
        Part::value("min_loop_flow", |design| {
            let settings = &design.project.settings;
            settings.units.show_working(settings.min_loop_flow).into()
        }),
        Part::value("temperature_drop", |design| {
            let Settings { units, drop, .. } = design.project.settings;
            format!("{} {}", trimmed(units.value(drop), 3), units.symbol::<DeltaF>()).into()
        }),
        Part::table(fitted_segments).variable("fitted_segments"),
        Part::table(fittings).variable("fittings").sheet(SHEET).caption("Listed fittings"),
        Part::table(sources).sheet(SHEET).caption("Sources"),
        Part::variables(set_sources_and_unconfirmed),
    ],
    json: Some(add_json),
};

pub(super) const SHEET: &str = "Design basis";

/// Every setting that the calculation used, and any other that was overridden.
fn settings(design: &Design) -> Table {
    let project = &design.project;
    let settings = &project.settings;
    let rows = || design.installation().sized_rows().map(|(row, _)| row);
    let has_hot = project.network.pipes.iter().any(|pipe| pipe.system == System::Hot);
    let pex = || rows().filter(|row| row.material.family == Family::Pex);
    let is_used = |&setting: &Setting| match setting {
        _ if settings.override_of(setting).is_some() => true,
        _ if !setting.enters_calculation() || settings.describe(setting).is_empty() => false,
        Setting::Dwellings => settings.demand == DemandBasis::Calculator || settings.method == Method::DwellingTable,
        Setting::HoseBibbs => {
            settings.demand != DemandBasis::Calculator
                && project.rows.fixtures.iter().any(|row| row.hose_flow.is_some())
        }
        Setting::PexSystem => pex().any(|row| matches!(row.fittings, Fittings::List(_))),
        Setting::PexSupport => pex().next().is_some(),
        Setting::VelocityHot | Setting::HotTemperature | Setting::Insulation => has_hot,
        Setting::Drop | Setting::MinLoopFlow | Setting::BalancingValveLoss | Setting::VelocityReturn => {
            !project.network.returns.is_empty()
        }
        Setting::MeterLoss => {
            project.rows.devices.iter().any(|row| row.loss == DeviceLoss::Table && row.size.is_none())
        }
        _ => true,
    };
    Table::of(settings.units, Setting::all().filter(is_used))
        .text("name", "Setting", |setting| setting.name())
        .text("value", "Value", |setting| match setting {
            Setting::MinLoopFlow => settings.units.show_working(settings.min_loop_flow),
            _ => settings.describe(*setting),
        })
        .text("origin", "From", |setting| match settings.override_of(*setting) {
            Some(change) => format!("override; was {}", change.was),
            None => {
                let origin = if settings.given.contains_key(setting) { "entered" } else { "default" };
                let is_replaced = *setting == Setting::HotTemperature
                    && project.rows.devices.iter().any(|row| row.temperature.is_some());
                format!("{origin}{}", if is_replaced { "; a device's Setting comes first" } else { "" })
            }
        })
        .toned(|setting| if settings.override_of(*setting).is_some() { Tone::Changed } else { Tone::Plain })
}

/// Each overridden setting. Templates and the JSON have different keys for its name.
fn overrides(design: &Design, name_key: &str) -> Vec<serde_json::Value> {
    let settings = &design.project.settings;
    array(
        &settings.overridden,
        |change| json!({ name_key: change.setting.name(), "value": settings.describe(change.setting), "was": change.was }),
    )
}

fn local_rules(design: &Design) -> Table {
    let project = &design.project;
    Table::of(
        project.settings.units,
        project.local_rules.iter().filter(|rule| !project.rules_for_other_codes.contains(rule)),
    )
    .text("rule", "Local rule", |rule| rule.to_string())
    .done()
}

fn materials(design: &Design) -> Table {
    let settings = &design.project.settings;
    let units = settings.units;
    let mut used: BTreeMap<&str, (&Material, BTreeSet<Size>)> = BTreeMap::new();
    for (row, size) in design.installation().sized_rows() {
        let (_, sizes) = used.entry(&row.material.name).or_insert((&row.material, BTreeSet::new()));
        sizes.insert(size);
    }
    let inside_diameter = |material: &Material, size: Size| {
        material.tube(size).map(|tube| format!("{}: {}", units.size(size), units.figure(tube.inside_diameter)))
    };
    Table::of(units, used.into_values())
        .text("name", "Material", |(material, _)| material.name.clone())
        .text("standard", "Standard", |(material, _)| material.standard.clone())
        .text("formula", "Friction", |(material, _)| material.formula(settings.friction).name())
        .text("constant", "Constant", |(material, _)| match material.formula(settings.friction) {
            FrictionFormula::HazenWilliams => format!("C = {}", material.hazen_williams_c),
            FrictionFormula::DarcyWeisbach => units.pick(
                format!("ε = {} ft", trimmed(material.roughness.0, 9)),
                format!("ε = {} mm", trimmed(material.roughness.metric() * 1000.0, 7)),
            ),
        })
        .cells("bores", "Size: bore", units.pick("in", "mm"), |(material, sizes)| {
            sizes.iter().filter_map(|&size| inside_diameter(material, size)).collect::<Vec<_>>().join("; ").into()
        })
        .cells("outside", "Size: outside diameter", "in", |(material, sizes)| {
            let tubes = sizes.iter().filter_map(|&size| material.tube(size));
            let each = tubes.map(|tube| format!("{}: {}", units.size(tube.size), trimmed(tube.outside_diameter.0, 3)));
            each.collect::<Vec<_>>().join("; ").into()
        })
        .cells("conductivity", "Conductivity", "Btu/h·ft·°F", |(material, _)| {
            material.conductivity.map_or(Cell::Blank, Cell::Plain)
        })
        .done()
}

/// The water at each temperature for which Darcy-Weisbach was used.
fn water(design: &Design) -> Table {
    let project = &design.project;
    let mut pipe_by_temperature: BTreeMap<u64, PipeId> = BTreeMap::new();
    for &pipe in &design.worst_case.pipes {
        if project.friction_model(pipe).formula == FrictionFormula::DarcyWeisbach {
            pipe_by_temperature.insert(project.network.pipes[pipe].temperature.0.to_bits(), pipe);
        }
    }
    Table::of(project.settings.units, pipe_by_temperature.into_values())
        .quantity("temperature", "Temperature", |&pipe| project.network.pipes[pipe].temperature)
        .cells("density", "Density", "lb/ft³", |&pipe| Cell::Fixed(project.friction_model(pipe).water.density, 2))
        .cells("viscosity", "Viscosity", "lb/ft·s", |&pipe| {
            Cell::Fixed(project.friction_model(pipe).water.viscosity, 7)
        })
        .cells("metric_density", "Density", "kg/m³", |&pipe| {
            Cell::Fixed(project.friction_model(pipe).water.density * KG_PER_M3_IN_LB_PER_FT3, 1)
        })
        .cells("metric_viscosity", "Viscosity", "mPa·s", |&pipe| {
            let millipascal_seconds = 1000.0 * KG_PER_M3_IN_LB_PER_FT3 * METERS_PER_FOOT.powi(2);
            Cell::Fixed(project.friction_model(pipe).water.viscosity * millipascal_seconds, 4)
        })
        .done()
}

/// A device row, as it works in the copy that the reports show.
pub struct DeviceLine<'a> {
    pub row: &'a DeviceRow,
    pipe: PipeId,
    device: &'a DeviceAtFlow,
    inlet: Psi,
}

pub fn device_lines(design: &Design) -> Vec<DeviceLine<'_>> {
    let mut lines = Vec::new();
    for &pipe in &design.worst_case.pipes {
        for (device, inlet) in design.circuit.links[pipe].governing_inlets(&design.pressures[pipe]) {
            lines.push(DeviceLine { row: &design.project.rows.devices[device.row], pipe, device, inlet });
        }
    }
    lines
}

pub fn device_table(design: &Design, lines: &[DeviceLine]) -> Table {
    let project = &design.project;
    let units = project.settings.units;
    Table::of(units, lines)
        .text("tag", "Tag", |line| line.row.title())
        .text("kind", "Device", |line| line.row.kind.name())
        .text("segment", "Segment", |line| project.segment(line.pipe).name.value.clone())
        .number("count", "Count", 0, |line| (line.row.count > 1).then_some(line.row.count.into()))
        .number("standby", "Standby", 0, |line| (line.row.standby > 0).then_some(line.row.standby.into()))
        .size("size", "Size", |line| line.device.size)
        .optional("volume", "Volume", |line| line.row.volume)
        .text("product", "Make and model", |line| describe::product(&line.row.product))
        .text("setting", "Setting", |line| describe::setting(line.row, units).unwrap_or_default())
        .quantity("flow", "Flow", |line| design.demands.device_flow(line.pipe, line.device.kind))
        .optional("unit_flow", "Flow per unit", |line| {
            (line.row.count > 1)
                .then(|| line.row.flow_per_unit(design.demands.device_flow(line.pipe, line.device.kind)))
        })
        .quantity("loss", "Loss", |line| line.device.loss)
        .text("basis", "Loss from", |line| match (&line.device.table, line.row.loss) {
            (Some(table), _) => table.citation.source.clone(),
            (None, DeviceLoss::NotGiven) => "none given".into(),
            (None, DeviceLoss::Rated(..)) if line.row.kind == DeviceKind::Backflow => {
                format!("{}, and never less", describe::loss(line.row, units))
            }
            (None, _) => describe::loss(line.row, units),
        })
        .quantity("inlet", "Inlet", |line| line.inlet)
        .quantity("outlet", "Outlet", |line| line.device.residual_outlet(line.inlet))
        .done()
}

/// The segments whose fittings are not the project's allowance.
fn fitted_segments(design: &Design) -> Table {
    let settings = &design.project.settings;
    let rows =
        design.installation().sized_rows().filter(|(row, _)| row.fittings != Fittings::Allowance(settings.allowance));
    Table::of(settings.units, rows)
        .text("id", "Segment", |(row, _)| row.title())
        .text("fittings", "Fittings", |(row, _)| describe::fittings(&row.fittings, settings.units))
        .done()
}

fn fittings(design: &Design) -> Table {
    let units = design.project.settings.units;
    Table::of(units, design.installation().fittings_used())
        .text("material", "Material", |used| used.material.name.clone())
        .size("size", "Size", |used| Some(used.size))
        .text("name", "Fitting", |used| used.fitting.title())
        .cells("length", "Equivalent length", units.symbol::<Feet>(), |used| match used.value.resistance {
            Resistance::Length(length) => Cell::Fixed(units.value(length), 2),
            Resistance::Cv(_) => Cell::Blank,
        })
        .number("cv", "Cv", 1, |used| if let Resistance::Cv(cv) = used.value.resistance { Some(cv) } else { None })
        .text("source", "From", |used| {
            format!("{}; {}", used.value.citation.source, used.value.basis).trim_end_matches("; ").to_string()
        })
        .done()
}

/// The figures taken from one source that were confirmed in the same way.
struct SourceLine {
    source: String,
    confirmation: Confirmation,
    figures: Vec<String>,
}

fn source_lines(design: &Design) -> Vec<SourceLine> {
    let mut grouped: BTreeMap<(String, Confirmation), Vec<String>> = BTreeMap::new();
    for citation in design.citations().iter().cloned() {
        grouped.entry((citation.source, citation.checked)).or_default().push(citation.figure);
    }
    grouped.into_iter().map(|((source, confirmation), figures)| SourceLine { source, confirmation, figures }).collect()
}

fn source_table<'a>(units: Units, lines: impl IntoIterator<Item = &'a SourceLine>) -> Table {
    Table::of(units, lines)
        .text("source", "Source", |line| line.source.clone())
        .text("figures", "Figures taken", |line| line.figures.join("; "))
        .text("checked", "Confirmed by", |line| line.confirmation.name())
        .toned(|line| if line.confirmation == Confirmation::Unconfirmed { Tone::Warning } else { Tone::Plain })
}

fn sources(design: &Design) -> Table {
    source_table(design.project.settings.units, &source_lines(design))
}

fn set_sources_and_unconfirmed(design: &Design, variables: &mut Variables) {
    let units = design.project.settings.units;
    let lines = source_lines(design);
    let unconfirmed = lines.iter().filter(|line| line.confirmation == Confirmation::Unconfirmed);
    variables.insert_table("sources", source_table(units, &lines));
    variables.insert_table("unconfirmed", source_table(units, unconfirmed));
}

fn add_json(design: &Design, object: &mut JsonObject) {
    let project = &design.project;
    let mut devices = Vec::new();
    for (pipe, link) in design.circuit.links.iter_enumerated() {
        for (device, inlet) in link.governing_inlets(&design.pressures[pipe]) {
            let row = &project.rows.devices[device.row];
            let curve = row
                .curve
                .as_ref()
                .map(|curve| array(curve.points(), |point| json!({ "flow_gpm": point.flow, "loss_psi": point.loss })));
            devices.push(json!({
                "tag": row.tag,
                "device": device.kind.name(),
                "segment": project.network.pipes[pipe].id,
                "size": device.size.map(|size| size.to_string()),
                "flow_gpm": design.demands.device_flow(pipe, device.kind),
                "loss_psi": device.loss,
                "inlet_psi": inlet,
                "outlet_psi": device.residual_outlet(inlet),
                "count": row.count,
                "standby": row.standby,
                "unit_flow_gpm": row.flow_per_unit(design.demands.device_flow(pipe, device.kind)),
                "loss_curve": curve,
                "volume_gal": row.volume,
            }));
        }
    }
    object.add("devices", devices);
    object.add("overrides", overrides(design, "setting"));
    object.add("local_rules", &project.local_rules);
}
