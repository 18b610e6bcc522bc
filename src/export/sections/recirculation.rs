//! Hot water recirculation: the pumps, the loops, and the pipes and devices in them.

use rustc_hash::FxHashSet;
use serde_json::json;

use super::report_section::{Part, ReportSection};
use crate::design::Design;
use crate::design::advice::recirculation::{Leg, Loop, Recirculation};
use crate::export::json_object::{JsonObject, array};
use crate::export::like_rows;
use crate::export::table::{Cell, Table};
use crate::model::{CellRef, Choice, Gpm, Inches, Psi, Section, System};
use crate::project::{DeviceId, PipeId, ReturnId, SegmentRow};

pub const SECTION: ReportSection = ReportSection {
    default_layout_title: None,
    parts: &[
        Part::table(pumps).variable("pumps").sheet(SHEET).caption("Recirculation pump"),
        Part::table(loops).variable("loops").sheet(SHEET).caption("Loops and balancing valves"),
        Part::table(circulated_pipes).variable("circulated").sheet(SHEET).caption("Circulated pipe"),
        Part::table(loop_devices).variable("loop_devices").sheet(SHEET).caption("Devices in the loops"),
        Part::table(like_pumps).variable("like_pumps"),
        Part::table(like_loops).variable("like_loops"),
        Part::table(like_circulated_pipes).variable("like_circulated"),
        Part::table(like_loop_devices).variable("like_loop_devices"),
    ],
    json: Some(add_json),
};

const SHEET: &str = "Hot water";

/// The recirculation, unless the project omits this section.
fn shown(design: &Design) -> Option<&Recirculation> {
    design.project.settings.shows(Section::Recirculation).then_some(&design.advice.recirculation)
}

fn return_row(design: &Design, id: ReturnId) -> &SegmentRow {
    &design.project.rows.segments[design.project.network.returns[id].row]
}

fn pumps(design: &Design) -> Table {
    let Some(recirculation) = shown(design) else { return Table::default() };
    let network = &design.project.network;
    Table::of(design.project.settings.units, &recirculation.pumps)
        .text("heater", "From", |pump| network.pipes[pump.heater].id.clone())
        .quantity("heat", "Heat loss", |pump| pump.heat)
        .quantity("flow", "Pump flow", |pump| pump.flow)
        .quantity("pressure", "Pump pressure", |pump| pump.head)
        .quantity("head", "Pump head", |pump| pump.head.head())
        .quantity("leaving", "Leaves at", |pump| network.pipes[pump.heater].temperature)
        .quantity("returning", "Returns at", |pump| pump.returning)
        .quantity("rule_of_thumb", "Rule of thumb", |pump| pump.rule_of_thumb)
        .quantity("heat_flow", "Heat-loss flow", |pump| pump.heat_flow)
        .done()
}

fn governed_by(hot_loop: &Loop) -> &'static str {
    if hot_loop.is_raised() { "minimum flow" } else { "heat loss" }
}

fn loops(design: &Design) -> Table {
    let Some(recirculation) = shown(design) else { return Table::default() };
    let network = &design.project.network;
    Table::of(design.project.settings.units, recirculation.pumps.iter().flat_map(|pump| &pump.loops))
        .text("start", "Loop ends at", |hot_loop| network.pipes[hot_loop.pipe].id.clone())
        .text("back", "Return", |hot_loop| network.returns[hot_loop.first_return].id.clone())
        .quantity("heat_flow", "Heat-loss flow", |hot_loop| hot_loop.heat_flow)
        .quantity("flow", "Flow", |hot_loop| hot_loop.flow)
        .text("governed_by", "Governed by", |hot_loop| governed_by(hot_loop))
        .quantity("temperature", "Temperature", |hot_loop| recirculation.supplies[&hot_loop.pipe].leaving)
        .quantity("friction", "Loop loss", |hot_loop| hot_loop.friction)
        .quantity("valve", "Valve drop", |hot_loop| hot_loop.valve)
        .done()
}

fn circulated_pipes(design: &Design) -> Table {
    let Some(recirculation) = shown(design) else { return Table::default() };
    let project = &design.project;
    let units = project.settings.units;
    let network = &project.network;
    let supplies = recirculation.supplies.iter();
    let supplies = supplies
        .map(|(&pipe, leg)| (project.segment(pipe), &network.pipes[pipe].id, network.pipes[pipe].system_label(), leg));
    let returns = recirculation.returns.iter_enumerated();
    let returns =
        returns.map(|(id, leg)| (return_row(design, id), &network.returns[id].id, System::Return.name(), leg));
    Table::of(units, supplies.chain(returns))
        .text("id", "Segment", |(_, id, ..)| id.as_str())
        .text("system", "System", |(.., system, _)| *system)
        .text("material", "Material", |(row, ..)| row.material.name.clone())
        .size("size", "Size", |(.., leg)| Some(leg.run.size))
        .quantity("length", "Length", |(row, ..)| row.length)
        .cells("insulation", "Insulation", units.symbol::<Inches>(), |(.., leg)| Cell::dimension(units, leg.insulation))
        .quantity("heat", "Heat loss", |(.., leg)| leg.heat)
        .quantity("flow", "Flow", |(.., leg)| leg.flow)
        .quantity("velocity", "Velocity", |(.., leg)| leg.run.velocity)
        .quantity("friction", "Friction", |(.., leg)| leg.run.friction)
        .quantity("leaving", "Leaves at", |(.., leg)| leg.leaving)
        .done()
}

/// A device that the circulating water passes, on a hot pipe or a return.
struct DeviceLine<'a> {
    row: DeviceId,
    segment: &'a str,
    /// `None` on a return, as is `design_loss`.
    design_flow: Option<Gpm>,
    design_loss: Option<Psi>,
    flow: Gpm,
    loss: Psi,
}

fn device_lines(design: &Design) -> Vec<DeviceLine<'_>> {
    let network = &design.project.network;
    let recirculation = &design.advice.recirculation;
    let on_supplies = recirculation.devices.iter().map(|device| DeviceLine {
        row: device.row,
        segment: &network.pipes[device.pipe].id,
        design_flow: Some(design.demands.device_flow(device.pipe, design.project.rows.devices[device.row].kind)),
        design_loss: Some(device.design_loss),
        flow: device.flow,
        loss: device.loss,
    });
    let on_returns = recirculation.return_devices.iter().map(|device| DeviceLine {
        row: device.row,
        segment: &network.returns[device.return_pipe].id,
        design_flow: None,
        design_loss: None,
        flow: device.flow,
        loss: device.loss,
    });
    on_supplies.chain(on_returns).collect()
}

/// The devices that the circulating water passes, with their losses at its flow.
fn loop_devices(design: &Design) -> Table {
    let project = &design.project;
    if shown(design).is_none() {
        return Table::default();
    }
    Table::of(project.settings.units, device_lines(design))
        .text("tag", "Device", |device| project.rows.devices[device.row].tag.clone())
        .text("segment", "Segment", |device| device.segment)
        .optional("design_flow", "Design flow", |device| device.design_flow)
        .optional("design_loss", "Loss at it", |device| device.design_loss)
        .quantity("flow", "Circulation flow", |device| device.flow)
        .quantity("loss", "Loss at it", |device| device.loss)
        .done()
}

fn like_pumps(design: &Design) -> Table {
    let pipes = &design.project.network.pipes;
    let rows = design.advice.recirculation.pumps.iter().map(|pump| pipes[pump.heater].row);
    like_rows::merged(pumps(design), rows, &["flow", "head"])
}

fn like_loops(design: &Design) -> Table {
    let network = &design.project.network;
    let all = design.advice.recirculation.pumps.iter().flat_map(|pump| &pump.loops);
    let rows = all.map(|each| (network.pipes[each.pipe].row, network.returns[each.first_return].row));
    like_rows::merged(loops(design), rows, &["flow", "governed_by", "valve"])
}

fn like_circulated_pipes(design: &Design) -> Table {
    let network = &design.project.network;
    let supplies = design.advice.recirculation.supplies.keys().map(|&pipe| network.pipes[pipe].row);
    let rows = supplies.chain(network.returns.iter().map(|return_pipe| return_pipe.row));
    let copies = like_rows::merged(circulated_pipes(design), rows, &["system", "size", "insulation", "flow"]);
    like_rows::listed(copies, "id", &["system", "material", "size", "length", "insulation", "flow"])
}

fn like_loop_devices(design: &Design) -> Table {
    let rows = device_lines(design).into_iter().map(|device| device.row);
    like_rows::merged(loop_devices(design), rows, &["design_flow", "flow"])
}

/// Each device row that is on a return, in its worst copy, and the cell that each line is for.
pub fn worst_return_devices(design: &Design) -> (Table, Vec<&CellRef>) {
    let rows = &design.project.rows.devices;
    let recirculation = &design.advice.recirculation;
    let worst: FxHashSet<&ReturnId> = recirculation.worst_returns.iter().collect();
    let devices = || recirculation.return_devices.iter().filter(|device| worst.contains(&device.return_pipe));
    let table = Table::of(design.project.settings.units, devices())
        .size("size", "Size", |device| rows[device.row].size)
        .quantity("flow", "Flow", |device| device.flow)
        .quantity("loss", "Loss", |device| device.loss)
        .done();
    (table, devices().map(|device| &rows[device.row].place).collect())
}

fn leg_json(id: &str, leg: &Leg) -> serde_json::Value {
    json!({
        "id": id,
        "size": leg.run.size.to_string(),
        "insulation_in": leg.insulation,
        "heat_loss_btu_per_h": leg.heat,
        "flow_gpm": leg.flow,
        "velocity_fps": leg.run.velocity,
        "friction_psi": leg.run.friction,
        "entering_f": leg.entering,
        "leaving_f": leg.leaving,
    })
}

fn add_json(design: &Design, object: &mut JsonObject) {
    let Some(recirculation) = shown(design) else { return };
    if recirculation.pumps.is_empty() {
        return;
    }
    let project = &design.project;
    let id = |pipe: PipeId| &project.network.pipes[pipe].id;
    let return_name = |id: ReturnId| &project.network.returns[id].id;
    let value = json!({
        "pumps": array(&recirculation.pumps, |pump| json!({
            "segment": id(pump.heater),
            "heat_loss_btu_per_h": pump.heat,
            "heat_loss_flow_gpm": pump.heat_flow,
            "flow_gpm": pump.flow,
            "pressure_psi": pump.head,
            "head_ft": pump.head.head(),
            "returning_f": pump.returning,
            "rule_of_thumb_gpm": pump.rule_of_thumb,
            "loops": array(&pump.loops, |hot_loop| json!({
                "segment": id(hot_loop.pipe),
                "return": return_name(hot_loop.first_return),
                "heat_loss_flow_gpm": hot_loop.heat_flow,
                "flow_gpm": hot_loop.flow,
                "governed_by": governed_by(hot_loop),
                "friction_psi": hot_loop.friction,
                "valve_psi": hot_loop.valve,
            })),
        })),
        "circulators": array(&recirculation.circulators, |circulator| json!({
            "tag": circulator.row.map(|row| &project.rows.devices[row].tag),
            "returns": array(&circulator.returns, |&each| json!(return_name(each))),
            "flow_gpm": circulator.flow,
            "pressure_psi": circulator.head,
            "head_ft": circulator.head.head(),
            "worst_loop": id(circulator.worst.pipe),
        })),
        "devices": array(device_lines(design), |device| json!({
            "tag": project.rows.devices[device.row].tag,
            "segment": device.segment,
            "flow_gpm": device.flow,
            "loss_psi": device.loss,
        })),
        "supplies": array(&recirculation.supplies, |(&pipe, leg)| leg_json(id(pipe), leg)),
        "returns": array(recirculation.returns.iter_enumerated(), |(index, leg)| {
            let mut entry = leg_json(return_name(index), leg);
            entry["drawn_size"] = json!(return_row(design, index).drawn_size.map(|size| size.to_string()));
            entry
        }),
    });
    object.add("recirculation", value);
}
