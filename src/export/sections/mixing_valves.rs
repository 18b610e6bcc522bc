//! Each mixing valve with a cold feed: the temperature, load, flow and pressure at its two inlets and its outlet.

use serde_json::json;

use super::report_section::{Part, ReportSection};
use crate::design::Design;
use crate::design::circuit::DeviceAtFlow;
use crate::design::demand::Demand;
use crate::export::json_object::{JsonObject, array};
use crate::export::table::{Table, Titled, Tone};
use crate::model::{DegF, DeviceKind, Psi};
use crate::project::PipeId;

pub const SECTION: ReportSection = ReportSection {
    default_layout_title: Some(TITLE),
    parts: &[
        Part::tables(valve_tables).sheet(TITLE),
        Part::remark(method).sheet(TITLE),
        Part::value("has_cold_feeds", |design| (!design.demands.mixed.is_empty()).into()),
    ],
    json: Some(add_json),
};

const TITLE: &str = "Mixing valves";

/// One inlet of a valve, or its outlet.
struct Port<'a> {
    name: &'static str,
    segment: &'a str,
    temperature: DegF,
    share: f64,
    demand: &'a Demand,
    pressure: Psi,
}

/// The hot inlet, cold inlet and outlet of the valve on a pipe, if it has a cold feed.
fn ports(design: &Design, pipe: PipeId) -> Option<[Port<'_>; 3]> {
    let (mixed, at) = (design.demands.mixed.get(&pipe)?, design.pressures[pipe]);
    let (blend, inlets, pipes) = (mixed.blend, at.mixing?, &design.project.network.pipes);
    let port = |name, segment, temperature, share, demand, pressure| Port {
        name,
        segment,
        temperature,
        share,
        demand,
        pressure,
    };
    let feeder = pipes[pipe].parent.map_or("Source", |feeder| &pipes[feeder].id);
    Some([
        port("Hot inlet", feeder, blend.hot, blend.hot_share(), &mixed.hot, inlets.hot),
        port("Cold inlet", &pipes[blend.cold_feed].id, blend.cold, 1.0 - blend.hot_share(), &mixed.cold, inlets.cold),
        port("Outlet", &pipes[pipe].id, blend.mixed, 1.0, &design.demands.pipes[pipe], at.start),
    ])
}

/// For a mixing valve with a cold feed, the words after its name that say which inlet decides its pressure.
pub fn governing_inlet(design: &Design, pipe: PipeId, device: &DeviceAtFlow) -> Option<String> {
    let at = design.pressures[pipe];
    let inlets = if device.kind == DeviceKind::Mixer { at.mixing? } else { return None };
    let (lower, higher, pressure) =
        if at.cold_governs() { ("cold", "hot", inlets.hot) } else { ("hot", "cold", inlets.cold) };
    Some(format!(", by its {lower} inlet (the {higher} has {})", design.project.settings.units.show(pressure)))
}

fn valve_tables(design: &Design) -> Vec<Titled> {
    let units = design.project.settings.units;
    let of_pipe = |&pipe: &PipeId| {
        let blend = design.demands.mixed.get(&pipe)?.blend;
        let valve = &design.project.rows.devices[blend.valve];
        let [hot, cold, mixed] = [blend.hot, blend.cold, blend.mixed].map(|temperature| units.figure(temperature));
        let tag = valve.title();
        let table = Table::of(units, ports(design, pipe)?)
            .text("name", "Port", |port| port.name)
            .text("segment", "Segment", |port| port.segment)
            .quantity("temperature", "Temperature", |port| port.temperature)
            .number("share", "Share", 4, |port| Some(port.share))
            .quantity("load", "Load", |port| port.demand.load)
            .quantity("flow", "Flow", |port| port.demand.flow)
            .quantity("pressure", "Pressure", |port| port.pressure)
            .toned(|port| if port.share == 1.0 { Tone::Total } else { Tone::Plain });
        Some(table.titled(format!("{tag}: hot share = ({mixed} − {cold}) ÷ ({hot} − {cold})")))
    };
    design.worst_case.pipes.iter().filter_map(of_pipe).collect()
}

fn method(design: &Design) -> Option<String> {
    let text = "Each inlet's flow comes from its own share of the load, so the two need not add up to the outlet's. The \
                outlet has the lower inlet pressure, less the valve's loss. In the segment schedule, the loss in \
                devices includes any fall from the hot inlet to a lower cold one.";
    (!design.demands.mixed.is_empty()).then(|| text.into())
}

fn add_json(design: &Design, object: &mut JsonObject) {
    let valves = design.demands.mixed.iter().filter_map(|(&pipe, mixed)| Some((mixed.blend, ports(design, pipe)?)));
    let valves = array(valves, |(blend, ports)| {
        let [hot, cold, outlet] = ports.map(|port| {
            json!({
                "segment": port.segment,
                "temperature_f": port.temperature,
                "wsfu": port.demand.load,
                "flow_gpm": port.demand.flow,
                "pressure_psi": port.pressure,
            })
        });
        let tag = &design.project.rows.devices[blend.valve].tag;
        json!({ "tag": tag, "hot_share": blend.hot_share(), "hot_inlet": hot, "cold_inlet": cold, "outlet": outlet })
    });
    object.add_unless_empty("mixing_valves", valves);
}
