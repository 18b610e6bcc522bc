//! The results of the recirculation calculation.

use std::collections::{BTreeMap, BTreeSet};

use crate::design::checks::Check;
use crate::design::sizing::GovernedBy;
use crate::hydraulics::run::PipeFlow;
use crate::model::{BtuPerHour, DegF, Gpm, Inches, Ordered, Psi};
use crate::project::{DeviceId, Network, PerReturn, PipeId, ReturnId};
use crate::tables::Citation;

/// One pipe of the circulating system, with no fixture running.
#[derive(Clone, Debug)]
pub struct Leg {
    pub run: PipeFlow,
    pub rule: GovernedBy,
    pub insulation: Inches,
    pub heat: BtuPerHour,
    pub flow: Gpm,
    pub entering: DegF,
    pub leaving: DegF,
}

impl Leg {
    pub fn mean_temperature(&self) -> DegF {
        (self.entering + self.leaving) / 2.0
    }
}

#[derive(Clone, Debug)]
pub struct Loop {
    /// The hot pipe at whose end it turns back, and the return that it takes.
    pub pipe: PipeId,
    pub first_return: ReturnId,
    /// Its share of the flow that carries the heat loss at the allowed drop.
    pub heat_flow: Gpm,
    /// `heat_flow`, raised to `Min loop flow`.
    pub flow: Gpm,
    /// All that it loses but in its balancing valve.
    pub friction: Psi,
    /// What its balancing valve must take, to use up its circulator's head.
    pub valve: Psi,
}

impl Loop {
    /// Whether `Min loop flow` governs its flow.
    pub fn is_raised(&self) -> bool {
        self.flow.exceeds(self.heat_flow)
    }

    /// The pipe at whose upstream end its heater or mixing valve stands.
    pub fn start(&self, network: &Network) -> PipeId {
        network.pipes[self.pipe].loop_start.unwrap_or(self.pipe)
    }

    /// Its hot pipes, in the order that water passes them.
    pub fn supplies(&self, network: &Network) -> Vec<PipeId> {
        let start = self.start(network);
        let mut pipes: Vec<PipeId> = network.upstream(self.pipe).take_while(|&pipe| pipe >= start).collect();
        pipes.reverse();
        pipes
    }

    /// Its returns, in the order that water passes them.
    pub fn returns(&self, network: &Network) -> impl Iterator<Item = ReturnId> {
        std::iter::successors(Some(self.first_return), |&id| network.returns[id].next)
    }
}

/// A device that the circulating water passes.
#[derive(Clone, Debug)]
pub struct LoopDevice {
    pub row: DeviceId,
    pub pipe: PipeId,
    /// At its pipe's design flow.
    pub design_loss: Psi,
    /// That design flow, when the loss is scaled from it.
    pub scaled_from: Option<Gpm>,
    pub flow: Gpm,
    pub loss: Psi,
}

/// A device on a return. Its loss is at the circulation flow, which is the only flow that it sees.
#[derive(Clone, Debug)]
pub struct ReturnDevice {
    pub row: DeviceId,
    pub return_pipe: ReturnId,
    pub flow: Gpm,
    pub loss: Psi,
}

/// The swing check that is counted for a circulator when the workbook lists none.
#[derive(Clone, Debug)]
pub struct AddedCheckValve {
    /// The valve alone, as a length of its return.
    pub run: PipeFlow,
    pub citation: Citation,
}

/// One copy of a `Circulator` row, or the pump that is needed by the loops from one start that pass none.
#[derive(Clone, Debug)]
pub struct Circulator {
    pub row: Option<DeviceId>,
    /// The return that carries its flow; several, if its loops come back separately.
    pub returns: BTreeSet<ReturnId>,
    pub flow: Gpm,
    pub head: Psi,
    /// The loops that pass it.
    pub loops: Vec<Loop>,
    /// The one of them that loses most.
    pub worst: Loop,
    /// Those of them that pass no later circulator, whose valves are set against this one's head.
    pub balanced: Vec<Loop>,
}

/// The circulation from one heater or mixing valve.
#[derive(Clone, Debug)]
pub struct Pump {
    /// The pipe at whose upstream end that device stands.
    pub heater: PipeId,
    pub heat: BtuPerHour,
    /// The flow that carries `heat` at the allowed drop.
    pub heat_flow: Gpm,
    pub flow: Gpm,
    /// The most of the circulators that drive its loops.
    pub head: Psi,
    pub returning: DegF,
    /// PDAM's streamlined figure, for comparison.
    pub rule_of_thumb: Gpm,
    pub loops: Vec<Loop>,
}

#[derive(Clone, Debug, Default)]
pub struct Recirculation {
    /// The circulated hot pipes.
    pub supplies: BTreeMap<PipeId, Leg>,
    pub returns: PerReturn<Leg>,
    /// For each return row, the copy that carries the most flow. All of its copies have one size.
    pub worst_returns: Vec<ReturnId>,
    pub pumps: Vec<Pump>,
    pub circulators: Vec<Circulator>,
    pub added_check_valves: BTreeMap<ReturnId, AddedCheckValve>,
    pub devices: Vec<LoopDevice>,
    pub return_devices: Vec<ReturnDevice>,
    pub is_too_hot_for_pex: bool,
    pub velocity_check: Option<Check>,
}
