//! The piping as a tree, in an order that does not depend on the order of the rows.

use rustc_hash::{FxHashMap, FxHashSet};
use typed_index_collections::{TiVec, ti_vec};

use super::expand::{Expanded, Feeder, UnorderedPipe, expand};
use super::ids::{FixtureId, InstanceId, PerPipe, PerReturn, PipeId, PipesAndSource, Subtree, UnorderedPipeId};
use super::link::Links;
use super::mixing;
use super::parts::{Connection, Pipe, TypicalInstance};
use super::returns::{self, Return};
use super::rows::{DeviceRow, Name, Rows, SegmentRow};
use super::settings::Settings;
use super::tempered;
use crate::model::text::natural_order;
use crate::model::{DegF, DeviceKind, Feet, FindingCode, Findings, Order, Ordered, System, Units, Wording};

/// Heights this close are taken to agree, which allows for rounded entries.
pub(super) const HEIGHT_TOLERANCE: Feet = Feet(0.05);

#[derive(Clone, Debug, Default)]
pub struct Network {
    /// Each pipe comes before those it feeds; branches are in order of name.
    pub pipes: PerPipe<Pipe>,
    /// The pipes that the source feeds directly.
    pub roots: Vec<PipeId>,
    pub fixtures: Vec<Connection>,
    pub copies: TiVec<InstanceId, TypicalInstance>,
    /// Each return comes before the one it merges into.
    pub returns: PerReturn<Return>,
    /// In one case of a ring, the pipe that a fixture was entered on, where another now brings its water.
    pub(super) entered_on: FxHashMap<(FixtureId, PipeId), String>,
    /// See [`Self::flow_order`].
    pub(super) flow_order: Vec<PipeId>,
}

impl Network {
    /// Reports every error that it can find. The network is complete only if it reported none.
    pub fn build(rows: &Rows, settings: &Settings, findings: &mut Findings) -> Self {
        let links = Links::new(rows, findings);
        let Some(Expanded { pipes: unordered, fixtures, copies, devices }) = expand(rows, &links, findings) else {
            return Self::default();
        };
        let mut network = Self::default();
        // A pipe that the source does not reach gets no id.
        let mut new_ids: TiVec<UnorderedPipeId, Option<PipeId>> = ti_vec![None; unordered.len()];
        let mut datums = PerPipe::new();
        for old_id in depth_first(&unordered) {
            let pipe = &unordered[old_id];
            let parent = pipe.feeder.pipe().and_then(|feeder| new_ids[feeder]);
            new_ids[old_id] = Some(network.add_pipe(pipe, parent, &mut datums, rows, settings, findings));
        }
        network.complete_subtrees();

        let new_id = |pipe: UnorderedPipeId| new_ids[pipe];
        network.copies = copies.into_iter().map(|copy| copy.renumbered(new_id)).collect();
        network.fixtures = fixtures.into_iter().map(|placed| placed.renumbered(new_id)).collect();
        network.fixtures.order_by_key(|placed| {
            let row = &rows.fixtures[placed.row];
            (placed.cold.or(placed.hot), placed.hot, &row.tag, &row.name)
        });
        network.check_connections(rows, findings);
        mixing::connect_cold_feeds(
            &mut network.pipes,
            &network.copies,
            rows,
            &links,
            settings,
            HEIGHT_TOLERANCE,
            findings,
        );
        network.find_flow_order();
        tempered::check(&network.pipes, rows, findings);
        network.returns = returns::build(rows, &links, &network.pipes, &network.copies, &devices, findings);
        network
    }

    /// The name of the segment that a fixture fed by `pipe` was entered on.
    pub fn segment_of(&self, fixture: FixtureId, pipe: PipeId) -> &str {
        self.entered_on.get(&(fixture, pipe)).unwrap_or(&self.pipes[pipe].id)
    }

    /// The same value for every pipe.
    pub fn per_pipe<T: Clone>(&self, value: T) -> PerPipe<T> {
        ti_vec![value; self.pipes.len()]
    }

    /// The same value for every pipe and for the source.
    pub fn per_pipe_and_source<T: Clone>(&self, value: T) -> PipesAndSource<T> {
        PipesAndSource { pipes: self.per_pipe(value.clone()), source: value }
    }

    /// `pipe`, its feeder, and so on to the source.
    pub fn upstream(&self, pipe: PipeId) -> impl Iterator<Item = PipeId> {
        std::iter::successors(Some(pipe), |&pipe| self.pipes[pipe].parent)
    }

    /// The pipe by which the water for `pipe` leaves the source.
    pub fn root_of(&self, pipe: PipeId) -> PipeId {
        self.upstream(pipe).last().unwrap_or(pipe)
    }

    /// The cold pipes that leave the source.
    pub fn services(&self) -> impl Iterator<Item = PipeId> {
        self.roots.iter().copied().filter(|&root| self.pipes[root].system == System::Cold)
    }

    /// Adds each pipe's value to its feeder's, from the far ends inward.
    pub fn sum_upstream<T: Clone>(&self, values: &mut PerPipe<T>, add: impl Fn(&mut T, &T)) {
        for (index, pipe) in self.pipes.iter_enumerated().rev() {
            if let Some(parent) = pipe.parent {
                let (upstream, rest) = values.split_at_mut(index);
                add(&mut upstream[parent], &rest.raw[0]);
            }
        }
    }

    /// How far a pipe's mixing valve stands above the end of its cold feed; 0 if it has none.
    pub fn rise_from_cold_feed(&self, pipe: PipeId) -> Feet {
        let own = &self.pipes[pipe];
        let rise = own.cold_feed.map(|cold_feed| own.elevation - own.rise - self.pipes[cold_feed].elevation);
        rise.filter(|rise| rise.abs() > HEIGHT_TOLERANCE).unwrap_or_default()
    }

    /// The pipes, each after its feeder and its cold feed. With no cold feed, this is their own order.
    pub fn flow_order(&self) -> impl DoubleEndedIterator<Item = PipeId> {
        self.flow_order.iter().copied()
    }

    /// Call when every pipe has its feeder and its cold feed.
    pub(super) fn find_flow_order(&mut self) {
        let mut is_mixed: PerPipe<bool> = PerPipe::with_capacity(self.pipes.len());
        for pipe in &self.pipes {
            is_mixed.push(pipe.cold_feed.is_some() || pipe.parent.is_some_and(|parent| is_mixed[parent]));
        }
        let (mixed, mut order): (Vec<PipeId>, Vec<PipeId>) = self.pipes.keys().partition(|&pipe| is_mixed[pipe]);
        order.extend(mixed);
        self.flow_order = order;
    }

    /// Joins each pipe's value to its feeder's and its cold feed's, from the far ends inward. A value can reach a pipe
    /// by both, so `join` must not be a sum.
    pub fn join_upstream<T: Copy>(&self, values: &mut PerPipe<T>, join: impl Fn(&mut T, &T)) {
        for pipe in self.flow_order().rev() {
            let value = values[pipe];
            for feeder in self.pipes[pipe].feeders() {
                join(&mut values[feeder], &value);
            }
        }
    }

    /// For each pipe, the sum of `value` from the source to its far end.
    pub fn sum_downstream<T: Copy + std::ops::Add<Output = T>>(&self, value: impl Fn(PipeId) -> T) -> PerPipe<T> {
        let mut sums: PerPipe<T> = PerPipe::with_capacity(self.pipes.len());
        for (index, pipe) in self.pipes.iter_enumerated() {
            sums.push(pipe.parent.map_or_else(|| value(index), |parent| sums[parent] + value(index)));
        }
        sums
    }

    /// Adds a pipe whose feeder has been added. `datums` holds, for each pipe, the height that its `Elevation` is
    /// measured from: the source, or the inlet of the copy that it is in.
    fn add_pipe(
        &mut self,
        unordered: &UnorderedPipe,
        parent: Option<PipeId>,
        datums: &mut PerPipe<Feet>,
        rows: &Rows,
        settings: &Settings,
        findings: &mut Findings,
    ) -> PipeId {
        let id = self.pipes.next_key();
        let row = &rows.segments[unordered.row];
        let feeder = parent.map(|parent| &self.pipes[parent]);
        let devices: Vec<&DeviceRow> = unordered.devices.iter().map(|&device| &rows.devices[device]).collect();
        let has_heater = devices.iter().any(|device| device.kind == DeviceKind::Heater);
        let system = system_of(row, feeder, has_heater, findings);
        let follows_tempered = row.system.is_none() && !has_heater && feeder.is_some_and(|feeder| feeder.is_tempered);

        // Hot water keeps its feeder's temperature, heater and loop until it is heated again.
        let (mut temperature, heater, mut loop_start) = match feeder {
            Some(feeder) if feeder.system == System::Hot && !has_heater => {
                (feeder.temperature, feeder.heater, feeder.loop_start)
            }
            _ if system == System::Hot => (settings.temperature(system), Some(id), Some(id)),
            _ => (settings.temperature(system), None, None),
        };
        if system == System::Hot && devices.iter().any(|device| device.temperature.is_some()) {
            temperature = temperature_after(&devices, temperature, settings, findings);
            loop_start = Some(id);
        }

        let start_elevation = feeder.map_or(Feet(0.0), |feeder| feeder.elevation);
        let datum = match parent {
            Some(parent) if self.pipes[parent].copy == unordered.copy => datums[parent],
            _ => start_elevation,
        };
        datums.push(datum);
        let rise = match (&row.elevation, &row.rise) {
            (Some(elevation), _) => datum + elevation.value - start_elevation,
            (None, Some(rise)) => rise.value,
            (None, None) => Feet(0.0),
        };
        check_rise(row, rise, settings.units, findings);

        match parent {
            Some(parent) => self.pipes[parent].children.push(id),
            None => self.roots.push(id),
        }
        self.pipes.push_and_get_key(Pipe {
            row: unordered.row,
            id: unordered.id.clone(),
            copy: unordered.copy,
            parent,
            children: Vec::new(),
            subtree: Subtree::leaf(id),
            system,
            is_tempered: row.is_tempered || follows_tempered,
            temperature,
            rise,
            elevation: start_elevation + rise,
            devices: unordered.devices.clone(),
            heater,
            loop_start,
            cold_feed: None,
        })
    }

    /// Extends each pipe's subtree over its children's, from the far ends inward.
    pub(super) fn complete_subtrees(&mut self) {
        for pipe in self.pipes.keys().rev() {
            if let Pipe { parent: Some(parent), subtree, .. } = self.pipes[pipe] {
                self.pipes[parent].subtree.include(subtree);
            }
        }
    }

    /// Reports each cold connection to a hot pipe, and each hot connection to a cold pipe.
    fn check_connections(&self, rows: &Rows, findings: &mut Findings) {
        // The floors of a stack share their cells.
        let mut reported = FxHashSet::default();
        let mut check = |pipe: Option<PipeId>, name: &Option<Name>, wanted: System| {
            let (Some(pipe), Some(name)) = (pipe, name) else { return };
            let found = self.pipes[pipe].system;
            if found == wanted || !reported.insert(name.place.clone()) {
                return;
            }
            let hint =
                if wanted == System::Hot { " A segment turns hot at a Water heater on the Devices sheet." } else { "" };
            let found = found.to_string().to_lowercase();
            let message = format!("{wanted} segment is \"{}\", which carries {found} water.{hint}", name.value);
            findings.error(FindingCode::WrongSystem, &name.place, message);
        };
        for placed in &self.fixtures {
            check(placed.cold, &rows.fixtures[placed.row].cold, System::Cold);
            check(placed.hot, &rows.fixtures[placed.row].hot, System::Hot);
        }
        for copy in &self.copies {
            check(copy.cold, &rows.placements[copy.placement].cold, System::Cold);
            check(copy.hot, &rows.placements[copy.placement].hot, System::Hot);
        }
    }
}

/// A pipe is hot if it has a heater, if its feeder is hot, or if its row says so.
fn system_of(row: &SegmentRow, feeder: Option<&Pipe>, has_heater: bool, findings: &mut Findings) -> System {
    let is_fed_hot = feeder.is_some_and(|feeder| feeder.system == System::Hot);
    let implied = if has_heater || is_fed_hot { System::Hot } else { System::Cold };
    let Some(entered) = &row.system else { return implied };
    if entered.value == System::Cold && implied == System::Hot {
        let cause = if has_heater { "has a water heater at its upstream end" } else { "is fed by a hot segment" };
        let message =
            format!("System is Cold, but {} {cause}. A heater goes on the first hot segment.", row.name.value);
        findings.error(FindingCode::Conflict, &entered.place, message);
        return implied;
    }
    if entered.value != implied && feeder.is_some() {
        let message =
            format!("{} turns hot with no water heater listed, so no heater loss is counted.", row.name.value);
        findings.note(FindingCode::NoHeater, &entered.place, message);
    }
    entered.value
}

/// The temperature of the water past a hot pipe's devices. A mixing valve can only lower it.
fn temperature_after(devices: &[&DeviceRow], entering: DegF, settings: &Settings, findings: &mut Findings) -> DegF {
    let units = settings.units;
    let mut temperature = entering;
    for device in devices {
        let Some(setpoint) = device.temperature else { continue };
        if device.cold_segment.is_none() && !setpoint.exceeds(settings.cold_temperature) {
            let (setpoint, cold) = (units.show(setpoint), units.show(settings.cold_temperature));
            let message = format!("{} is set at {setpoint}, no warmer than the cold water at {cold}.", device.tag)
                .with_advice("Check its unit.");
            findings.warn(FindingCode::MixingValve, &device.place, message);
        }
        if device.kind == DeviceKind::Mixer && setpoint.exceeds(temperature) {
            let (setpoint, reaching) = (units.show(setpoint), units.show(temperature));
            let message = format!(
                "{} is set at {setpoint}, but the water reaches it at {reaching}, and is taken to stay so.",
                device.tag
            );
            findings.warn(FindingCode::MixingValve, &device.place, message);
        } else {
            temperature = setpoint;
        }
    }
    temperature
}

/// Reports a `Rise` that disagrees with the `Elevation`, or a rise greater than the segment's length.
fn check_rise(row: &SegmentRow, rise: Feet, units: Units, findings: &mut Findings) {
    if let Some(entered) = &row.rise
        && (entered.value - rise).abs() > HEIGHT_TOLERANCE
    {
        let (entered_rise, implied) = (units.show(entered.value), units.show(rise));
        let message = format!("Rise is {entered_rise}, but the Elevation makes it {implied}. Give one or the other.");
        findings.error(FindingCode::Conflict, &entered.place, message);
    } else if let Some(entered) = row.elevation.as_ref().or(row.rise.as_ref())
        && rise.abs().exceeds(row.length + HEIGHT_TOLERANCE)
    {
        let (height, length) = (units.show(rise.abs()), units.show(row.length));
        let message = format!("{} changes height by {height} but is only {length} long.", row.name.value)
            .with_advice("Length includes the rise.");
        findings.warn(FindingCode::RiseOverLength, &entered.place, message);
    }
}

/// The pipes that the source reaches, each before those it feeds.
fn depth_first(unordered: &TiVec<UnorderedPipeId, UnorderedPipe>) -> Vec<UnorderedPipeId> {
    let mut children: TiVec<UnorderedPipeId, Vec<UnorderedPipeId>> = ti_vec![Vec::new(); unordered.len()];
    let mut stack = Vec::new();
    // The stack gives back its last pipe first, so pipes are pushed in reverse order of name.
    let mut by_name_reversed: Vec<UnorderedPipeId> = unordered.keys().collect();
    by_name_reversed.order_by(|&a, &b| natural_order(&unordered[b].id, &unordered[a].id));
    for index in by_name_reversed {
        match unordered[index].feeder {
            Feeder::Source => stack.push(index),
            Feeder::Pipe(parent) => children[parent].push(index),
            Feeder::Unknown => {}
        }
    }
    let mut order = Vec::with_capacity(unordered.len());
    while let Some(index) = stack.pop() {
        order.push(index);
        stack.append(&mut children[index]);
    }
    order
}
