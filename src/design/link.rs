//! The pressure change along one pipe, apart from friction: its devices, then its rise.

use super::device::DeviceAtFlow;
use crate::model::{DeviceKind, Ordered, Psi};
use crate::project::{Pipe, PipeId};

/// What one pipe does to the pressure, whatever its size.
#[derive(Clone, Debug)]
pub struct Link {
    /// At the pipe's upstream end, in the order that water passes them.
    pub devices: Vec<DeviceAtFlow>,
    /// The elevation loss: static head × rise.
    pub elevation_loss: Psi,
    /// The elevation loss from the end of its cold feed to its mixing valve.
    pub cold_elevation_loss: Psi,
    /// The required pressure at its downstream end: its outlets', with margin and height; at least 0 if it has flow.
    pub need: Psi,
    /// The lowest pressure allowed on either side of its devices: 0 if it has flow, otherwise no limit.
    pub min_pressure: Psi,
}

impl Link {
    /// Each device with its inlet pressure, given the pipe's. For a mixing valve, that is the one at its hot inlet.
    pub fn inlets(&self, inlet: Psi) -> impl Iterator<Item = (&DeviceAtFlow, Psi)> {
        self.devices.iter().scan(inlet, |pressure, device| {
            Some((device, std::mem::replace(pressure, device.residual_outlet(*pressure))))
        })
    }

    /// Each device with the inlet pressure that decides its outlet's: for a mixing valve, the lower of its two.
    pub fn governing_inlets<'a>(&'a self, at: &Pressures) -> impl Iterator<Item = (&'a DeviceAtFlow, Psi)> + use<'a> {
        let mixing = at.mixing;
        self.inlets(at.inlet).map(move |(device, inlet)| match mixing {
            Some(mixing) if device.kind == DeviceKind::Mixer => (device, mixing.lower()),
            _ => (device, inlet),
        })
    }

    pub fn meters(&self) -> impl Iterator<Item = &DeviceAtFlow> {
        self.devices.iter().filter(|device| device.kind == DeviceKind::Meter)
    }

    /// Its last PRV, booster or tank.
    pub fn regulator(&self) -> Option<&DeviceAtFlow> {
        self.devices.iter().rfind(|device| device.kind.regulates())
    }

    /// The position of its last device, which is the mixing valve if the pipe has a cold feed.
    pub fn last_position(&self) -> usize {
        self.devices.len().saturating_sub(1)
    }

    /// Its pressures, given those at the far end of its feeder, and of its cold feed if it has one.
    pub(super) fn pressures(&self, feed: Feed, cold_feed: Option<Feed>, friction: Psi) -> Pressures {
        let mut start = self.after_devices(feed.flowing);
        let mut static_start =
            self.devices.iter().fold(feed.at_rest, |pressure, device| device.static_outlet(pressure));
        let mut mixing = None;
        if let Some(cold) = cold_feed
            && let Some((valve, hot)) = self.inlets(feed.flowing).last()
        {
            let inlets = MixingInlets { hot, cold: cold.flowing - self.cold_elevation_loss };
            start = valve.residual_outlet(inlets.lower());
            // With no flow, the inlet with the higher pressure fills the pipe.
            static_start = static_start.max(cold.at_rest - self.cold_elevation_loss);
            mixing = Some(inlets);
        }
        Pressures {
            inlet: feed.flowing,
            mixing,
            start,
            end: start - self.elevation_loss - friction,
            static_start,
            static_end: static_start - self.elevation_loss,
        }
    }

    /// The residual pressure downstream of its last device, leaving any cold feed aside.
    pub fn after_devices(&self, inlet: Psi) -> Psi {
        self.devices.iter().fold(inlet, |pressure, device| device.residual_outlet(pressure))
    }

    /// The pressure required upstream of the device at position `first` to leave `end` at the downstream end.
    pub fn required_before(&self, first: usize, end: Psi, friction: Psi) -> Psi {
        let start = (end + friction + self.elevation_loss).max(self.min_pressure);
        self.devices[first..].iter().rfold(start, |need, device| device.inlet_required_for(need).max(self.min_pressure))
    }

    /// The lowest pressure at its inlet or just past any of its devices.
    pub fn lowest_at_devices(&self, at: &Pressures) -> Psi {
        self.governing_inlets(at).map(|(device, inlet)| device.residual_outlet(inlet)).fold(at.inlet, Psi::min)
    }

    /// Whether it, or any of its devices, is below its required pressure.
    pub(super) fn is_short(&self, at: &Pressures) -> bool {
        self.need > at.end
            || self.min_pressure > self.lowest_at_devices(at)
            || self.inlets(at.inlet).any(|(device, inlet)| device.required_inlet() > inlet)
    }
}

/// The pressures at the source or at a pipe's far end.
#[derive(Clone, Copy)]
pub(super) struct Feed {
    pub flowing: Psi,
    pub at_rest: Psi,
}

/// The residual pressures at the two inlets of a mixing valve.
#[derive(Clone, Copy, Debug)]
pub struct MixingInlets {
    pub hot: Psi,
    pub cold: Psi,
}

impl MixingInlets {
    pub fn lower(self) -> Psi {
        self.hot.min(self.cold)
    }
}

/// The pressures along one pipe.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pressures {
    /// Residual, upstream of the pipe's devices.
    pub inlet: Psi,
    /// At its mixing valve, if that has a cold feed.
    pub mixing: Option<MixingInlets>,
    /// Residual, downstream of its devices.
    pub start: Psi,
    /// Residual, at the downstream end.
    pub end: Psi,
    /// With no flow, at the highest supply pressure.
    pub static_start: Psi,
    /// The same, at the downstream end.
    pub static_end: Psi,
}

impl Pressures {
    /// Whether the pipe has a mixing valve whose cold inlet has less pressure than its hot one.
    pub fn cold_governs(&self) -> bool {
        self.mixing.is_some_and(|inlets| inlets.cold < inlets.hot)
    }

    /// The pipe whose far end decides this one's pressure.
    pub fn governing_feeder(&self, pipe: &Pipe) -> Option<PipeId> {
        if self.cold_governs() { pipe.cold_feed } else { pipe.parent }
    }
}
