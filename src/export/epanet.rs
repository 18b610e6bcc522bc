//! The sized network as an EPANET input file, so that another engine can check the pressures.
//!
//! Design flows do not add at a tee, so each junction draws the flow that enters it less the flows that leave. That
//! is often negative. EPANET then finds every pipe's design flow, and calculates its own losses from it.
//! A mixing valve is joined to the inlet with the lower pressure, and its other feed ends in a demand.
//! Each case of a network with ties is a network of its own.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use crate::design::Design;
use crate::design::circuit::DeviceAtFlow;
use crate::design::outlets::Outlet;
use crate::hydraulics::friction::hazen_williams;
use crate::hydraulics::material::FrictionFormula;
use crate::hydraulics::run::FrictionModel;
use crate::hydraulics::water::Water;
use crate::model::text::trimmed;
use crate::model::{DeviceKind, Feet, Gpm, Psi};
use crate::project::{PerPipe, PipeId};

/// EPANET's pressure for a foot of water.
const PSI_PER_FOOT: f64 = 0.4333;
/// The kinematic viscosity that EPANET's is relative to, in ft²/s.
const VISCOSITY: f64 = 1.1e-5;
/// The head at no flow of the curve that EPANET draws through one point, over the head at that point.
const SHUTOFF_RATIO: f64 = 4.0 / 3.0;

/// The longest name that EPANET takes.
const MAX_NAME_LENGTH: usize = 31;
/// How much of a name's end is kept when it is too long or already taken. This leaves room for a number.
const SHORT_NAME_LENGTH: usize = 24;

/// The network so far. Each `String` holds the lines of the file's section of that name.
#[derive(Default)]
struct InpFile {
    /// Kept as numbers, since a junction's demand changes with each link that leaves it.
    junctions: Vec<Junction>,
    reservoirs: String,
    pipes: String,
    pumps: String,
    valves: String,
    curves: String,
    coordinates: String,
    taken_names: FxHashSet<String>,
}

struct Junction {
    name: String,
    elevation: Feet,
    /// The flow that enters less the flows that leave.
    demand: Gpm,
}

/// A junction or a reservoir, from which the next link starts.
#[derive(Clone)]
struct Node {
    name: String,
    /// Its index among the junctions; `None` at a reservoir.
    junction: Option<usize>,
    elevation: Feet,
    position: MapPoint,
}

/// A place on EPANET's map.
#[derive(Clone, Copy)]
struct MapPoint {
    x: f64,
    y: f64,
}

impl MapPoint {
    fn one_step_right(self) -> Self {
        Self { x: self.x + 1.0, y: self.y }
    }
}

struct InpWriter<'a> {
    /// The design, or its present case.
    design: &'a Design,
    /// Whether the file uses Darcy-Weisbach. If not, it uses Hazen-Williams.
    uses_darcy: bool,
    /// What the names of the present case begin with.
    prefix: String,
    /// Where the present case is on the map.
    top: f64,
    file: InpFile,
}

fn figure(value: f64) -> String {
    trimmed(value, 6)
}

pub fn write(design: &Design) -> String {
    let settings = &design.project.settings;
    // EPANET takes one friction formula for the whole network.
    let uses_darcy =
        design.runs.keys().all(|pipe| design.project.friction_model(pipe).formula == FrictionFormula::DarcyWeisbach);
    let mut writer = InpWriter { design, uses_darcy, prefix: String::new(), top: 0.0, file: InpFile::default() };
    let mut legend = String::new();
    for (number, (case, tree)) in (1..).zip(design.trees()) {
        writer.design = tree;
        writer.prefix.clear();
        if let Some(case) = case.filter(|case| case.is_outage) {
            writer.prefix = format!("{number}/");
            let _ =
                writeln!(legend, ";Names that begin {number}/ are with {}", case.text.replace(char::is_control, " "));
        }
        writer.add_tree();
    }
    let InpFile { junctions, reservoirs, pipes, pumps, valves, curves, coordinates, .. } = writer.file;
    let junctions: String = junctions
        .iter()
        .map(|Junction { name, elevation, demand }| format!("{name} {} {}\n", figure(elevation.0), figure(demand.0)))
        .collect();
    let water = Water::at(settings.cold_temperature);
    let formula = if uses_darcy { "D-W" } else { "H-W" };
    let viscosity = figure(water.viscosity / water.density / VISCOSITY);
    let overrides = if settings.overridden.is_empty() {
        String::new()
    } else {
        format!("Overridden: {}\n", settings.describe_overrides())
    };
    format!(
        "[TITLE]\nPipewright, {} {}\n{overrides}{legend}\n[JUNCTIONS]\n;ID Elevation Demand\n{junctions}\n[RESERVOIRS]\n;ID Head\n{reservoirs}\n\
         [PIPES]\n;ID From To Length Diameter Roughness\n{pipes}\n[PUMPS]\n{pumps}\n[VALVES]\n;ID From To Diameter Type Setting\n{valves}\n\
         [CURVES]\n{curves}\n[OPTIONS]\nUnits GPM\nHeadloss {formula}\nViscosity {viscosity}\nTrials 200\nAccuracy 0.001\n\n\
         [TIMES]\nDuration 0\n\n[COORDINATES]\n{coordinates}\n[END]\n",
        settings.code.name, settings.method
    )
}

impl InpWriter<'_> {
    /// A name like `wanted` that EPANET accepts: short, without spaces or special characters, and not yet taken.
    fn unique_name(&mut self, wanted: &str) -> String {
        let plain: String = wanted
            .replace(" / ", "/")
            .chars()
            .map(|c| if c.is_ascii_alphanumeric() || "-./#".contains(c) { c } else { '_' })
            .collect();
        let short =
            format!("{}{}", self.prefix, &plain[plain.len().saturating_sub(SHORT_NAME_LENGTH - self.prefix.len())..]);
        let plain = format!("{}{plain}", self.prefix);
        let mut name = if plain.len() <= MAX_NAME_LENGTH { plain } else { short.clone() };
        if self.file.taken_names.contains(&name) {
            name = format!("{short}~{}", self.file.taken_names.len());
        }
        self.file.taken_names.insert(name.clone());
        name
    }

    /// Elevations are scaled to the project's static head, so that EPANET's pressures compare directly.
    fn scaled_elevation(&self, elevation: Feet) -> Feet {
        Feet((self.design.project.settings.static_head * elevation).0 / PSI_PER_FOOT)
    }

    fn add_node(&mut self, wanted: &str, junction: Option<usize>, elevation: Feet, position: MapPoint) -> Node {
        let name = self.unique_name(wanted);
        let _ = writeln!(self.file.coordinates, "{name} {} {}", figure(position.x), figure(position.y));
        Node { name, junction, elevation, position }
    }

    fn add_reservoir(&mut self, wanted: &str, elevation: Feet, pressure: Psi, position: MapPoint) -> Node {
        let node = self.add_node(wanted, None, elevation, position);
        let _ = writeln!(self.file.reservoirs, "{} {}", node.name, figure(elevation.0 + pressure.0 / PSI_PER_FOOT));
        node
    }

    /// A new junction that `flow` reaches from `from`.
    fn add_junction(&mut self, from: &Node, wanted: &str, elevation: Feet, flow: Gpm, position: MapPoint) -> Node {
        let node = self.add_node(wanted, Some(self.file.junctions.len()), elevation, position);
        self.file.junctions.push(Junction { name: node.name.clone(), elevation, demand: flow });
        if let Some(junction) = from.junction {
            self.file.junctions[junction].demand += -flow;
        }
        node
    }

    /// A new junction next to `from` and at its elevation, for a device's inlet or outlet.
    fn add_junction_beside(&mut self, from: &Node, wanted: &str, flow: Gpm) -> Node {
        self.add_junction(from, wanted, from.elevation, flow, from.position.one_step_right())
    }

    /// Adds the design, or one case, with a source of its own.
    fn add_tree(&mut self) {
        let design = self.design;
        let source = self.add_reservoir("Source", Feet(0.0), design.circuit.supply, MapPoint { x: 0.0, y: self.top });
        let ends = self.add_network(&source);
        for outlet in design.outlets.iter().filter(|outlet| outlet.elevation_loss.0 != 0.0) {
            self.add_raised_outlet(&ends[outlet.pipe], outlet);
        }
        self.top -= 5.0 * (ends.len() + 2) as f64;
    }

    /// Adds every pipe with its devices, and returns the node at the end of each. The pipes are listed in the network's
    /// order, though a cold feed must be added before the valve that it feeds.
    fn add_network(&mut self, source: &Node) -> PerPipe<Node> {
        let design = self.design;
        let network = &design.project.network;
        let mut ends = network.per_pipe(source.clone());
        let earlier = std::mem::take(&mut self.file.pipes);
        let mut lines = network.per_pipe(String::new());
        for index in network.flow_order() {
            let (pipe, at) = (&network.pipes[index], &design.pressures[index]);
            let mut node = pipe.parent.map_or(source, |parent| &ends[parent]).clone();
            for (device, inlet) in design.circuit.links[index].governing_inlets(at) {
                if let Some(cold_feed) = pipe.cold_feed
                    && device.kind == DeviceKind::Mixer
                    && at.cold_governs()
                {
                    node = ends[cold_feed].clone();
                }
                node = self.add_device(node, index, device, inlet);
            }
            ends[index] = self.add_pipe(node, index);
            lines[index] = std::mem::take(&mut self.file.pipes);
        }
        self.file.pipes = [earlier].into_iter().chain(lines).collect();
        ends
    }

    /// Adds a pipe and the junction at its end, which has the pipe's name.
    fn add_pipe(&mut self, from: Node, id: PipeId) -> Node {
        let design = self.design;
        let settings = &design.project.settings;
        let pipe = &design.project.network.pipes[id];
        let run = design.runs[id];
        let flow = design.flow(id);
        let friction_model = design.project.friction_model(id);
        let position = MapPoint { x: from.position.x + 10.0, y: self.top - 5.0 * usize::from(id) as f64 };
        let to = self.add_junction(&from, &pipe.id, self.scaled_elevation(pipe.elevation), flow, position);
        let material = friction_model.material;
        let mut length = run.equivalent_length;
        let mut remark = "";
        let roughness = if self.uses_darcy {
            // EPANET's water has one viscosity, so a hot pipe's length is scaled to give the same loss when cold.
            if flow.0 > 0.0 && pipe.temperature != settings.cold_temperature {
                let cold = FrictionModel::new(material, settings.cold_temperature, settings.friction);
                length = length * (run.rate / cold.rate(flow, run.inside_diameter));
                remark = " ;length scaled for the temperature";
            }
            // In thousandths of a foot.
            material.roughness.0 * 1000.0
        } else if friction_model.formula == FrictionFormula::DarcyWeisbach && flow.0 > 0.0 {
            remark = " ;C fitted to Darcy-Weisbach";
            (hazen_williams(flow, run.inside_diameter, 1.0) / run.rate).powf(1.0 / 1.85)
        } else {
            material.hazen_williams_c
        };
        let length = figure(length.0.max(0.001));
        let inside_diameter = figure(run.inside_diameter.0);
        let roughness = trimmed(roughness.max(1e-7), 9);
        let _ = writeln!(
            self.file.pipes,
            "{0} {1} {0} {length} {inside_diameter} {roughness} 0 Open{remark}",
            to.name, from.name
        );
        to
    }

    /// Adds a pipe too short and wide to lose anything.
    fn add_stub(&mut self, name: &str, from: &Node, to: &Node) {
        let roughness = if self.uses_darcy { 0.005 } else { 150.0 };
        let _ = writeln!(self.file.pipes, "{name} {} {} 0.01 12 {roughness} 0 Open", from.name, to.name);
    }

    /// Adds a junction at an outlet's height above the end of its segment. No flow reaches it, so it has no friction.
    fn add_raised_outlet(&mut self, end: &Node, outlet: &Outlet) {
        let fixture = outlet.fixture(&self.design.project);
        let name = format!("{}/{}", end.name, fixture.tag);
        let elevation = end.elevation + self.scaled_elevation(fixture.height);
        let raised = self.add_junction(end, &name, elevation, Gpm(0.0), end.position.one_step_right());
        let stub = self.unique_name(&format!("{name}.in"));
        self.add_stub(&stub, end, &raised);
    }

    /// Adds a valve after a very short pipe, since EPANET does not let a valve join a reservoir or another valve.
    fn add_valve(&mut self, from: &Node, tag: &str, flow: Gpm, kind: &str, setting: Psi) -> Node {
        let inlet = self.add_junction_beside(from, &format!("{tag}.in"), flow);
        self.add_stub(&inlet.name, from, &inlet);
        let outlet = self.add_junction_beside(&inlet, &format!("{tag}.out"), flow);
        let _ = writeln!(self.file.valves, "{0} {1} {0} 12 {kind} {2} 0", outlet.name, inlet.name, figure(setting.0));
        outlet
    }

    /// Adds a device and returns its outlet. Its loss is a pressure breaker valve (PBV), and a tank is a reservoir.
    fn add_device(&mut self, mut node: Node, pipe: PipeId, device: &DeviceAtFlow, inlet: Psi) -> Node {
        let tag = &self.design.project.rows.devices[device.row].tag;
        let flow = self.design.demands.device_flow(pipe, device.kind);
        if device.kind == DeviceKind::Prv {
            node = self.add_valve(&node, tag, flow, "PRV", device.setting);
        }
        if device.loss.0 > 0.0 {
            node = self.add_valve(&node, tag, flow, "PBV", device.loss);
        }
        let boost = device.residual_outlet(inlet) - (inlet - device.loss);
        match device.kind {
            DeviceKind::Tank => self.add_reservoir(tag, node.elevation, device.setting, node.position.one_step_right()),
            DeviceKind::Booster if boost.0 > 0.0 => {
                let outlet = self.add_junction_beside(&node, &format!("{tag}.out"), flow);
                let _ = writeln!(self.file.pumps, "{0} {1} {0} HEAD {0}", outlet.name, node.name);
                // A curve's point must have flow, so a pump with none gets the curve whose shutoff head is its boost.
                let (flow, boost) = if flow.0 > 0.0 { (flow, boost) } else { (Gpm(1.0), boost / SHUTOFF_RATIO) };
                let _ =
                    writeln!(self.file.curves, "{} {} {}", outlet.name, figure(flow.0), figure(boost.0 / PSI_PER_FOOT));
                outlet
            }
            _ => node,
        }
    }
}
