//! Pressure through the network: forward from the supply, and backward from the outlets' required pressures.

use typed_index_collections::ti_vec;

use super::demand::{Demand, Demands};
pub use super::device::{DeviceAt, DeviceAtFlow};
use super::device::{IMPOSSIBLE, NO_REQUIREMENT};
use super::link::Feed;
pub use super::link::{Link, Pressures};
use crate::model::{DeviceKind, Ordered, Psi};
use crate::project::{DeviceId, Network, PerPipe, Pipe, PipeId, PipesAndSource, Project, Setting};

/// Everything that sets the network's pressures except pipe friction, which depends on the sizes.
#[derive(Clone)]
pub struct Circuit {
    pub links: PerPipe<Link>,
    /// At the source at the building's demand: the supply pressure, less a flow test's drop.
    pub supply: Psi,
    /// A flow test's drop at the building's demand.
    main_loss: Psi,
    /// The highest static supply pressure.
    max_supply: Psi,
    /// `Maximum supply pressure`, if it is given.
    stated_max_supply: Option<Psi>,
    /// For each pipe, whether all of the building's water passes through it.
    pub is_trunk: PerPipe<bool>,
}

impl Circuit {
    pub fn new(project: &Project, demands: &Demands) -> Self {
        let settings = &project.settings;
        let link = |((index, pipe), demand): ((PipeId, &Pipe), &Demand)| {
            let at_flow = |&row: &DeviceId| {
                let device = &project.rows.devices[row];
                let water = (demands.device_flow(index, device.kind), pipe.temperature);
                DeviceAtFlow::new(row, device, None, water, settings)
            };
            let need = if demand.fixtures > 0 { Psi(0.0) } else { NO_REQUIREMENT };
            Link {
                devices: pipe.devices.iter().map(at_flow).collect(),
                elevation_loss: settings.static_head * pipe.rise,
                cold_elevation_loss: settings.static_head * project.network.rise_from_cold_feed(index),
                need,
                min_pressure: need,
            }
        };
        let mut links: PerPipe<Link> = project.network.pipes.iter_enumerated().zip(&demands.pipes).map(link).collect();
        for (placed, pipe, need) in project.needs() {
            links[pipe].need = links[pipe].need.max(need.pressure + settings.margin + project.lift_to(placed));
        }
        let main_loss = settings.flow_test.map_or(Psi(0.0), |test| test.drop(demands.main_flow));
        // Pipes are in depth-first order, so a subtree with the first and last outlets has them all.
        let cold_feeds = || project.network.pipes.iter().filter_map(|pipe| pipe.cold_feed);
        let connected = || project.needs().map(|(_, pipe, _)| pipe).chain(cold_feeds());
        let outermost = [connected().min(), connected().max()].map(|pipe| pipe.unwrap_or(PipeId::FIRST));
        let is_trunk = |pipe: &Pipe| outermost.iter().all(|&end| pipe.subtree.contains(end));
        Self {
            links,
            supply: settings.supply - main_loss,
            main_loss,
            max_supply: settings.max_supply,
            stated_max_supply: settings.given.contains_key(&Setting::MaxSupply).then_some(settings.max_supply),
            is_trunk: project.network.pipes.iter().map(is_trunk).collect(),
        }
    }

    /// The same circuit at another static supply pressure.
    pub fn at_supply(&self, supply: Psi) -> Self {
        let max_supply = self.stated_max_supply.map_or(supply, |stated| stated.max(supply));
        Self { supply: supply - self.main_loss, max_supply, ..self.clone() }
    }

    /// The same circuit with a booster at the source that adds this much.
    pub fn boosted(&self, boost: Psi) -> Self {
        Self { supply: self.supply + boost, max_supply: self.max_supply.max(self.supply + boost), ..self.clone() }
    }

    /// The same circuit with every copy of one device at another setting.
    pub fn with_setting(&self, row: DeviceId, setting: Psi) -> Self {
        let mut changed = self.clone();
        for device in changed.links.iter_mut().flat_map(|link| &mut link.devices).filter(|device| device.row == row) {
            device.setting = setting;
        }
        changed
    }

    /// The same circuit, requiring only that no pressure is under zero.
    pub fn without_outlet_requirements(&self) -> Self {
        let mut changed = self.clone();
        changed.links.iter_mut().for_each(|link| link.need = link.min_pressure);
        changed
    }

    /// The same circuit with each zone standing alone: a PRV requires its setting and a booster or tank its minimum inlet
    /// pressure, whatever lies beyond.
    pub fn with_zones_apart(&self) -> Self {
        let mut changed = self.clone();
        for device in
            changed.links.iter_mut().flat_map(|link| &mut link.devices).filter(|device| device.kind.regulates())
        {
            if device.kind == DeviceKind::Prv {
                (device.min_inlet, device.loss) = (device.setting, Psi(0.0));
            }
            (device.kind, device.setting) = (DeviceKind::Tank, IMPOSSIBLE);
        }
        changed
    }

    pub fn device(&self, at: DeviceAt) -> &DeviceAtFlow {
        &self.links[at.pipe].devices[at.position]
    }

    /// The building's meter: the first that all of its water passes.
    pub fn meter(&self) -> Option<DeviceAt> {
        let position = |link: &Link| link.devices.iter().position(|device| device.kind == DeviceKind::Meter);
        let mut trunk = self.links.iter_enumerated().filter(|(pipe, _)| self.is_trunk[*pipe]);
        trunk.find_map(|(pipe, link)| Some(DeviceAt { pipe, position: position(link)? }))
    }

    /// Zero friction loss for every pipe.
    pub fn frictionless(&self) -> PerPipe<Psi> {
        ti_vec![Psi(0.0); self.links.len()]
    }

    /// Works downstream from the supply, given each pipe's friction loss.
    pub fn pressures(&self, network: &Network, friction: &PerPipe<Psi>) -> PerPipe<Pressures> {
        let mut all = network.per_pipe(Pressures::default());
        let source = Feed { flowing: self.supply, at_rest: self.max_supply };
        for index in network.flow_order() {
            let pipe = &network.pipes[index];
            let end_of = |feeder: PipeId| Feed { flowing: all[feeder].end, at_rest: all[feeder].static_end };
            let (feed, cold_feed) = (pipe.parent.map_or(source, end_of), pipe.cold_feed.map(end_of));
            all[index] = self.links[index].pressures(feed, cold_feed, friction[index]);
        }
        all
    }

    /// Works upstream from the outlets to the pressure required at each pipe's downstream end and at the source.
    pub fn required_pressures(&self, network: &Network, friction: &PerPipe<Psi>) -> PipesAndSource<Psi> {
        let mut required: PerPipe<Psi> = self.links.iter().map(|link| link.need).collect();
        let mut source: Psi = NO_REQUIREMENT;
        for index in network.flow_order().rev() {
            let (pipe, link) = (&network.pipes[index], &self.links[index]);
            if let Some(cold_feed) = pipe.cold_feed {
                let at_valve = link.required_before(link.last_position(), required[index], friction[index]);
                required[cold_feed] = required[cold_feed].max(at_valve + link.cold_elevation_loss);
            }
            let inlet = link.required_before(0, required[index], friction[index]);
            let feeder = pipe.parent.map_or(&mut source, |parent| &mut required[parent]);
            *feeder = feeder.max(inlet);
        }
        PipesAndSource { pipes: required, source }
    }

    /// Whether the supply meets every required pressure at these friction losses.
    pub fn meets_requirements(&self, network: &Network, friction: &PerPipe<Psi>) -> bool {
        self.required_pressures(network, friction).source.0 <= self.supply.0 + 1e-9
    }

    /// The lowest static supply pressure that serves every outlet.
    pub fn required_supply(&self, network: &Network, friction: &PerPipe<Psi>) -> Option<Psi> {
        let flowing = self.required_pressures(network, friction).source.max(Psi(0.0));
        (flowing < IMPOSSIBLE).then_some(flowing + self.main_loss)
    }
}
