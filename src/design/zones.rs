//! Pressure zones and their budgets. A zone begins at the source and at each PRV, booster and tank.

use std::collections::HashMap;

use super::Design;
use super::circuit::{Circuit, Pressures, Stage};
use super::outlets::Outlet;
use crate::hydraulics::run::Run;
use crate::model::{DeviceKind, Feet, Ordered, Psi, Rate};
use crate::project::Project;

/// A device, as its pipe and its position among that pipe's devices.
pub type DeviceAt = (usize, usize);

/// Something that a zone must deliver pressure to.
#[derive(Clone, Copy, Debug)]
pub enum Target {
    /// An outlet, as its fixture row and its pipe.
    Outlet(usize, usize),
    /// The inlet of the device that begins another zone.
    Device(DeviceAt),
    /// The same, where the device stands wide open and passes on what reaches it.
    OpenDevice(DeviceAt),
    /// The end of a pipe, which must not be under vacuum.
    HighPoint(usize),
}

/// What lies between the start of a zone and a point in it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reach {
    zone: usize,
    pub devices: Psi,
    pub rise: Feet,
    pub measured: Feet,
    /// With fittings.
    pub developed: Feet,
    pub friction: Psi,
}

/// The target that leaves the least pressure for friction.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub target: Target,
    pub reach: Reach,
    pub required: Psi,
    pub margin: Psi,
    pub available: Psi,
}

#[derive(Clone, Debug)]
pub struct Zone {
    /// `None` for the zone that the source feeds.
    pub device: Option<DeviceAt>,
    /// The flowing pressure that reaches that device.
    pub inlet: Psi,
    /// The flowing pressure that the zone starts with.
    pub start: Psi,
    /// `None` when the zone feeds nothing.
    pub budget: Option<Budget>,
    /// Of its longest run: measured, then with fittings.
    pub longest: (Feet, Feet),
    pub pipes: Vec<usize>,
}

impl Zone {
    /// The friction that every pipe in the zone could have.
    pub fn rate(&self) -> Option<Rate> {
        self.budget.filter(|_| self.longest.1.0 > 0.0).map(|budget| budget.available.per(self.longest.1))
    }

    pub fn stage<'a>(&self, circuit: &'a Circuit) -> Option<&'a Stage> {
        self.device.map(|(pipe, position)| &circuit.links[pipe].stages[position])
    }

    /// What a booster adds at the design flow.
    pub fn boost(&self, circuit: &Circuit) -> Option<Psi> {
        self.stage(circuit)
            .filter(|stage| stage.kind == DeviceKind::Booster)
            .map(|stage| self.start - (self.inlet - stage.loss))
    }

    /// The devices between the start of the zone and its budget's target, in order.
    pub fn devices_to_target<'a>(&self, project: &Project, circuit: &'a Circuit) -> Vec<&'a Stage> {
        let end = match self.budget.map(|budget| budget.target) {
            Some(Target::Device(at) | Target::OpenDevice(at)) => at,
            Some(Target::Outlet(_, pipe) | Target::HighPoint(pipe)) => (pipe, usize::MAX),
            None => return Vec::new(),
        };
        let before_end =
            |pipe: usize| circuit.links[pipe].stages.iter().take(if pipe == end.0 { end.1 } else { usize::MAX }).rev();
        let mut devices: Vec<&Stage> =
            project.network.upstream(end.0).flat_map(before_end).take_while(|stage| !stage.kind.regulates()).collect();
        devices.reverse();
        devices
    }

    fn left(&self, project: &Project, reach: Reach, need: Psi) -> Psi {
        self.start - reach.devices - project.settings.static_head * reach.rise - need
    }

    fn serve(&mut self, project: &Project, target: Target, reach: Reach, required: Psi, margin: Psi) {
        let available = self.left(project, reach, required + margin);
        // Of equal targets, the one with the most friction is the one to show.
        let worse = |kept: Budget| {
            kept.available.exceeds(available)
                || (!available.exceeds(kept.available) && reach.friction.exceeds(kept.reach.friction))
        };
        if self.budget.is_none_or(worse) {
            self.budget = Some(Budget { target, reach, required, margin, available });
        }
    }

    fn extend_to(&mut self, measured: Feet, developed: Feet) {
        if developed > self.longest.1 {
            self.longest = (measured, developed);
        }
    }
}

/// The zones, each before those that it feeds.
pub fn all(project: &Project, circuit: &Circuit, runs: &[Run], pressures: &[Pressures]) -> Vec<Zone> {
    let network = &project.network;
    let new_zone = |device, inlet, start| Zone {
        device,
        inlet,
        start,
        budget: None,
        longest: Default::default(),
        pipes: Vec::new(),
    };
    let mut zones = vec![new_zone(None, project.settings.supply, circuit.supply)];
    let (bare_needs, _) = circuit.needs(network, &circuit.frictionless());
    let beyond = longest_beyond(project, runs);
    let mut reaches: Vec<Reach> = Vec::with_capacity(runs.len());
    for (index, (pipe, link)) in network.pipes.iter().zip(&circuit.links).enumerate() {
        let mut reach = pipe.parent.map_or_else(Reach::default, |parent| reaches[parent]);
        for (position, (stage, inlet)) in link.inlets(pressures[index].inlet).enumerate() {
            if stage.kind.regulates() {
                let through = (link.needed_before(position, bare_needs[index], Psi(0.0)), beyond[index]);
                feed_device(&mut zones[reach.zone], project, (index, position), stage, reach, through);
                zones.push(new_zone(Some((index, position)), inlet, stage.flowing(inlet)));
                reach = Reach { zone: zones.len() - 1, ..Reach::default() };
            } else {
                reach.devices += stage.loss;
            }
        }
        reach.rise += pipe.rise;
        reach.measured += project.segment(index).length;
        reach.developed += runs[index].equivalent_length;
        reach.friction += runs[index].friction;
        zones[reach.zone].pipes.push(index);
        reaches.push(reach);
    }
    for (placed, pipe, need) in project.needs() {
        let reach = reaches[pipe];
        let zone = &mut zones[reach.zone];
        zone.serve(project, Target::Outlet(placed.row, pipe), reach, need.pressure, project.settings.margin);
        zone.extend_to(reach.measured, reach.developed);
    }
    for (pipe, reach) in reaches.into_iter().enumerate().filter(|(pipe, _)| circuit.links[*pipe].need == Psi(0.0)) {
        let zone = &mut zones[reach.zone];
        if zone.budget.is_some_and(|budget| budget.available.exceeds(zone.left(project, reach, Psi(0.0)))) {
            zone.serve(project, Target::HighPoint(pipe), reach, Psi(0.0), Psi(0.0));
        }
    }
    zones
}

/// A zone owes the next device what keeps it regulating: a PRV its setting, a booster or tank its least inlet
/// pressure. Where that cannot be had the device stands open, and the zone serves the outlets beyond it: `through` is
/// what they need at the device with no friction, and the longest run to them.
fn feed_device(
    zone: &mut Zone,
    project: &Project,
    at: DeviceAt,
    stage: &Stage,
    reach: Reach,
    through: (Psi, (Feet, Feet)),
) {
    let (need_through, beyond) = through;
    let held = if stage.draws() { stage.own_need() } else { stage.setting };
    let left_held = zone.left(project, reach, held);
    let left_through = zone.left(project, reach, need_through);
    let stands_open = need_through.0.is_finite()
        && match stage.kind {
            DeviceKind::Prv => left_held.0 * (reach.developed + beyond.1).0 < left_through.0 * reach.developed.0,
            _ => need_through.exceeds(held),
        };
    let (target, need, beyond) = if stands_open {
        (Target::OpenDevice(at), need_through, beyond)
    } else {
        (Target::Device(at), held, Default::default())
    };
    zone.serve(project, target, reach, need, Psi(0.0));
    if reach.developed.0 > 0.0 {
        zone.extend_to(reach.measured + beyond.0, reach.developed + beyond.1);
    }
}

/// For each pipe, the longest run from its upstream end: measured, then with fittings.
fn longest_beyond(project: &Project, runs: &[Run]) -> Vec<(Feet, Feet)> {
    let mut longest = vec![(Feet(0.0), Feet(0.0)); runs.len()];
    for (index, pipe) in project.network.pipes.iter().enumerate().rev() {
        longest[index] =
            (longest[index].0 + project.segment(index).length, longest[index].1 + runs[index].equivalent_length);
        if let Some(parent) = pipe.parent.filter(|&parent| longest[index].1 > longest[parent].1) {
            longest[parent] = longest[index];
        }
    }
    longest
}

/// The zones to show: of the copies of one device, the one with the least pressure left.
pub fn shown(design: &Design) -> Vec<(&Zone, Budget)> {
    let mut shown = Vec::<(&Zone, Budget)>::new();
    let mut positions = HashMap::new();
    for (zone, budget) in design.zones.iter().filter_map(|zone| Some((zone, zone.budget?))) {
        let position = *positions.entry(zone.stage(&design.circuit).map(|stage| stage.row)).or_insert(shown.len());
        match shown.get_mut(position) {
            None => shown.push((zone, budget)),
            Some(kept) if budget.available < kept.1.available => *kept = (zone, budget),
            Some(_) => {}
        }
    }
    shown
}

/// For each pipe, the index of its zone.
pub fn of_pipes(design: &Design) -> Vec<usize> {
    let mut zone_of = vec![0; design.runs.len()];
    for (index, zone) in design.zones.iter().enumerate() {
        for &pipe in &zone.pipes {
            zone_of[pipe] = index;
        }
    }
    zone_of
}

/// For each zone's device, the outlets in that zone.
pub fn outlets(design: &Design) -> HashMap<Option<DeviceAt>, Vec<&Outlet>> {
    let zone_of = of_pipes(design);
    let mut outlets = HashMap::<_, Vec<_>>::new();
    for outlet in &design.outlets {
        outlets.entry(design.zones[zone_of[outlet.pipe]].device).or_default().push(outlet);
    }
    outlets
}
