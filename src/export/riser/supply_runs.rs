//! Turns a design's cold and hot pipes, with their devices, into runs.

use rustc_hash::{FxHashMap, FxHashSet};

use super::piping::{Part, Piping, Run, RunId, Water};
use crate::design::circuit::DeviceAtFlow;
use crate::design::{Design, governing, paths};
use crate::model::text::trimmed;
use crate::model::{DeviceKind, Feet, Gpm, Origin, Size, System, Units};
use crate::project::{DeviceRow, Pipe, PipeId, SegmentId, SegmentRow, describe};

/// A drawing that is being built.
pub struct SupplyRuns<'a> {
    pub design: &'a Design,
    pub piping: Piping,
    /// The run at the far end of each pipe that is drawn, or that an inlet stands for.
    ends: FxHashMap<PipeId, RunId>,
    /// For each pipe that has a heater or that a return comes back to, the joint ahead of its heater.
    pub heater_feeds: FxHashMap<PipeId, RunId>,
    /// Each mixing valve with the pipe that is its cold feed.
    pub cold_feeds: Vec<(RunId, PipeId)>,
    critical: FxHashSet<PipeId>,
    return_heaters: FxHashSet<PipeId>,
    floors: FxHashMap<SegmentId, u32>,
}

impl<'a> SupplyRuns<'a> {
    pub fn new(design: &'a Design, title: String) -> Self {
        let project = &design.project;
        let floors = project.rows.placements.iter().flat_map(|row| row.risers().zip(row.floor.into_iter().cycle()));
        Self {
            design,
            piping: Piping { title, ..Piping::default() },
            ends: FxHashMap::default(),
            heater_feeds: FxHashMap::default(),
            cold_feeds: Vec::new(),
            critical: critical_pipes(design),
            return_heaters: project.network.returns.iter().map(|each| each.heater).collect(),
            floors: floors.collect(),
        }
    }

    pub fn drawn_end(&self, pipe: PipeId) -> Option<RunId> {
        self.ends.get(&pipe).copied()
    }

    /// The run at a pipe's far end. For a pipe that is not drawn, it is an inlet.
    pub fn end_of(&mut self, id: PipeId) -> RunId {
        let pipe = &self.design.project.network.pipes[id];
        *self.ends.entry(id).or_insert_with(|| {
            let name = format!("{} inlet", pipe.system);
            self.piping.add(Run { name, ..Run::new(Part::Inlet, water(pipe), pipe.elevation) })
        })
    }

    fn source(&mut self, pipe: &Pipe) -> RunId {
        let settings = &self.design.project.settings;
        let name = if settings.origin == Origin::Service { "Source" } else { "Existing tee" };
        let is_heated_here =
            pipe.devices.iter().any(|&row| self.design.project.rows.devices[row].kind == DeviceKind::Heater);
        let water = if is_heated_here { Water::Cold } else { water(pipe) };
        let is_same = |run: &Run| run.part == Part::Inlet && run.water == water && run.name == name;
        // Each of several services has a source of its own.
        let shared = self.piping.runs.position(is_same).filter(|_| self.design.service_meters.len() < 2);
        let detail = settings.units.show(settings.supply);
        shared.unwrap_or_else(|| {
            self.piping.add(Run { name: name.into(), detail, ..Run::new(Part::Inlet, water, Feet(0.0)) })
        })
    }

    /// Adds one pipe with its devices; or, as one run, the pipes in series from `first` to `last`.
    pub fn add(&mut self, first: PipeId, last: PipeId) -> RunId {
        let (design, units) = (self.design, self.design.project.settings.units);
        let (project, pipes) = (&design.project, &design.project.network.pipes);
        let feeder = match pipes[first].parent {
            Some(parent) => self.end_of(parent),
            None => self.source(&pipes[first]),
        };
        let feeder = self.add_devices(first, feeder);
        let row = project.segment(first);
        let mut run = Run {
            is_critical: self.critical.contains(&last),
            floor: self.floors.get(&pipes[last].row).copied(),
            segment: Some(pipes[first].id.clone()),
            ..pipe_run(row, water(&pipes[first]), feeder, pipes[last].elevation)
        };
        run.detail = size_text(design.runs[first].size, units);
        if first != last {
            run.name = format!("{} to {}", run.name, project.segment(last).name.value);
            if design.runs[last].size != design.runs[first].size {
                run.detail += &format!(" to {}", size_text(design.runs[last].size, units));
            }
        }
        let demand = &design.demands.pipes[first];
        let is_by_flow = demand.estimate.is_some() || demand.load.0 == 0.0;
        let flow = format!("{} {}", trimmed(units.value(demand.flow), units.pick(1, 2)), units.symbol::<Gpm>());
        run.detail += &format!(" ({})", if is_by_flow { flow } else { trimmed(demand.load.0, 2) });
        let id = self.piping.add(run);
        self.ends.insert(last, id);
        id
    }

    /// Returns the last of them, or `feeder` if there are none.
    fn add_devices(&mut self, id: PipeId, mut feeder: RunId) -> RunId {
        let design = self.design;
        let (pipe, devices) = (&design.project.network.pipes[id], &design.circuit.links[id].devices);
        let first_heater = devices.iter().position(|device| device.kind == DeviceKind::Heater);
        let return_joins_at = self.return_heaters.contains(&id).then(|| first_heater.unwrap_or(0));
        for position in 0..=devices.len() {
            let Run { water: entering, elevation, .. } = self.piping.runs[feeder];
            let after = |part, water| Run {
                feeder: Some(feeder),
                is_critical: self.critical.contains(&id),
                ..Run::new(part, water, elevation)
            };
            // The joint ahead of a heater shows that it is fed cold.
            let has_joint = return_joins_at == Some(position) || first_heater == Some(position);
            let joint = has_joint.then(|| after(Part::Joint, entering));
            let device = devices.get(position).map(|device| {
                let leaving = match device.kind {
                    DeviceKind::Heater => Water::Hot,
                    DeviceKind::Mixer => water(pipe),
                    _ => entering,
                };
                describe_device(after(Part::Device(device.kind), leaving), design, device)
            });
            if let Some(joint) = joint {
                feeder = self.piping.add(joint);
                self.heater_feeds.insert(id, feeder);
            }
            if let Some(device) = device {
                feeder = self.piping.add(Run { feeder: Some(feeder), ..device });
            }
        }
        self.cold_feeds.extend(pipe.cold_feed.map(|cold_feed| (feeder, cold_feed)));
        feeder
    }
}

pub fn water(pipe: &Pipe) -> Water {
    match pipe.system {
        System::Hot if pipe.is_tempered => Water::Tempered,
        System::Hot => Water::Hot,
        _ => Water::Cold,
    }
}

/// A segment's run, with no size yet.
pub fn pipe_run(row: &SegmentRow, water: Water, feeder: RunId, elevation: Feet) -> Run {
    Run {
        feeder: Some(feeder),
        is_existing: row.existing,
        name: marked(&row.name.value, row.existing),
        length: row.length,
        ..Run::new(Part::Pipe, water, elevation)
    }
}

/// `1-1/4"`, or `DN32`.
pub fn size_text(size: Size, units: Units) -> String {
    units.size(size) + units.pick("\"", "")
}

fn marked(name: &str, is_existing: bool) -> String {
    if is_existing { format!("(E) {name}") } else { name.into() }
}

/// Its tag, with the number of units in parallel.
pub fn device_name(row: &DeviceRow) -> String {
    let count = if row.count > 1 { format!(" (×{})", row.count) } else { String::new() };
    marked(&row.tag, row.is_existing) + &count
}

fn describe_device(run: Run, design: &Design, device: &DeviceAtFlow) -> Run {
    let (row, units) = (&design.project.rows.devices[device.row], design.project.settings.units);
    let details: Vec<String> =
        device.size.map(|size| size_text(size, units)).into_iter().chain(describe::setting(row, units)).collect();
    Run { name: device_name(row), detail: details.join(" "), ..run }
}

/// The pipes, as entered, of the paths that the submittal prints: to the point that governs each zone, and to the cold
/// and the hot outlet with the least margin.
pub fn critical_pipes(design: &Design) -> FxHashSet<PipeId> {
    let case = design.controlling_case();
    let tree = case.map_or(design, |case| &case.design);
    let to_outlets = paths::critical(tree).into_iter().flat_map(|path| path.steps);
    let to_points = governing::points(tree).into_iter().flat_map(|point| paths::steps_to(tree, point.budget.target));
    to_outlets.chain(to_points).map(|step| case.map_or(step.pipe, |case| case.entered_pipe[step.pipe])).collect()
}
