//! The parts of the piping from which heated water cannot expand back to the main or to an open tank.

use rustc_hash::FxHashMap;

use crate::design::Solution;
use crate::design::circuit::DeviceAt;
use crate::model::{DeviceKind, Psi};
use crate::project::{DeviceId, PerPipe, PipeId};

/// One copy of an expansion tank that the workbook lists.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct ListedTank {
    pub row: DeviceId,
    /// The pipe at whose upstream end it stands. For one on a return, the heater's.
    pub pipe: PipeId,
}

pub struct ClosedParts {
    /// For each pipe, the nearest device upstream that passes no water backward.
    closers: PerPipe<Option<DeviceAt>>,
    /// For each pipe, the nearest tank upstream within its part.
    tanks_upstream: PerPipe<Option<ListedTank>>,
    /// For each heater's pipe, a tank on its hot pipes or its returns.
    tanks_downstream: FxHashMap<PipeId, ListedTank>,
    /// For each part, its first tank.
    first_tanks: FxHashMap<DeviceAt, ListedTank>,
    /// For each part, the highest static pressure at an outlet that the code limits.
    highest_statics: FxHashMap<DeviceAt, Psi>,
}

impl ClosedParts {
    pub fn new(solution: &Solution) -> Self {
        let (network, rows) = (&solution.project.network, &solution.project.rows.devices);
        let mut parts = Self {
            closers: network.per_pipe(None),
            tanks_upstream: network.per_pipe(None),
            tanks_downstream: FxHashMap::default(),
            first_tanks: FxHashMap::default(),
            highest_statics: FxHashMap::default(),
        };
        for (id, pipe) in network.pipes.iter_enumerated() {
            let mut closer = pipe.parent.and_then(|feeder| parts.closers[feeder]);
            let mut tank = pipe.parent.and_then(|feeder| parts.tanks_upstream[feeder]);
            for (position, &row) in pipe.devices.iter().enumerate() {
                match rows[row].kind {
                    DeviceKind::Tank => (closer, tank) = (None, None),
                    DeviceKind::Prv | DeviceKind::Backflow | DeviceKind::Booster | DeviceKind::CheckValve => {
                        (closer, tank) = (Some(DeviceAt { pipe: id, position }), None);
                    }
                    DeviceKind::ExpansionTank => {
                        tank = Some(ListedTank { row, pipe: id });
                        parts.add_tank(ListedTank { row, pipe: id }, closer, pipe.heater);
                    }
                    _ => {}
                }
            }
            (parts.closers[id], parts.tanks_upstream[id]) = (closer, tank);
        }
        for return_pipe in &network.returns {
            let heater = return_pipe.heater;
            for &row in return_pipe.devices.iter().filter(|&&row| rows[row].kind == DeviceKind::ExpansionTank) {
                parts.add_tank(ListedTank { row, pipe: heater }, parts.closers[heater], Some(heater));
            }
        }
        for outlet in solution.outlets.iter().filter(|outlet| !outlet.is_exempt) {
            if let Some(closer) = parts.closers[outlet.pipe] {
                let highest = parts.highest_statics.entry(closer).or_insert(outlet.at_rest);
                *highest = Psi(highest.0.max(outlet.at_rest.0));
            }
        }
        parts
    }

    fn add_tank(&mut self, tank: ListedTank, closer: Option<DeviceAt>, heater: Option<PipeId>) {
        let Some(closer) = closer else { return };
        self.first_tanks.entry(closer).or_insert(tank);
        if let Some(heater) = heater.filter(|&heater| heater == tank.pipe || self.closers[heater] == Some(closer)) {
            self.tanks_downstream.entry(heater).or_insert(tank);
        }
    }

    /// The device that closes the part that a pipe is in.
    pub fn closer(&self, pipe: PipeId) -> Option<DeviceAt> {
        self.closers[pipe]
    }

    /// The listed tank that serves the heater on this pipe: its own, else the nearest upstream, else any in its part.
    pub fn tank_for(&self, heater: PipeId) -> Option<ListedTank> {
        let in_part = || self.first_tanks.get(&self.closers[heater]?).copied();
        self.tanks_downstream.get(&heater).copied().or(self.tanks_upstream[heater]).or_else(in_part)
    }

    /// The highest static pressure at an outlet in a pipe's part.
    pub fn highest_static(&self, pipe: PipeId) -> Option<Psi> {
        self.highest_statics.get(&self.closers[pipe]?).copied()
    }
}
