//! The duty of each circulator, and its balancing valves.

use std::collections::BTreeMap;

use super::schedule::ScheduleLine;
use crate::design::advice::recirculation::{Circulator, Loop, Recirculation};
use crate::model::text::list;
use crate::model::{DeviceKind, Gpm, Order, Psi, Quantity, Units, greatest, least};
use crate::project::{DeviceId, DeviceLoss, PipeId, Project, ReturnId, SegmentId, Setting, Settings};
use crate::tables::{CIRCULATION, Citation};

/// The most flows that a line of balancing valves lists. With more, it gives their range.
const MOST_FLOWS_LISTED: usize = 3;

/// One circulator, with all its copies in typicals. They are scheduled for the most flow and the most head of any.
pub struct CirculatorDuty {
    pub row: Option<DeviceId>,
    pub copies: u32,
    /// The return or returns that it stands on, if it is not listed.
    returns: String,
    pub most_flow: Circulator,
    pub most_head: Circulator,
    /// The flow of each unit on duty.
    pub unit_flow: Gpm,
    pub worst_loop: WorstLoop,
    /// The loops of all its copies that have their valves set against it.
    valves: Vec<Loop>,
}

/// What the loop that sets the head passes, in order.
pub struct WorstLoop {
    pub supplies: Vec<PipeId>,
    pub supply_friction: Psi,
    pub returns: Vec<ReturnId>,
    pub return_friction: Psi,
    /// Each is an index of [`Recirculation::devices`].
    pub devices: Vec<usize>,
    /// Each is an index of [`Recirculation::return_devices`].
    pub return_devices: Vec<usize>,
    pub has_heater: bool,
    /// The devices whose loss the head leaves out, because none was given.
    pub without_loss: Vec<DeviceId>,
}

pub fn duties(project: &Project, recirculation: &Recirculation) -> Vec<CirculatorDuty> {
    let mut groups: BTreeMap<(Vec<SegmentId>, Option<DeviceId>), Vec<&Circulator>> = BTreeMap::new();
    for circulator in &recirculation.circulators {
        let unlisted_returns = circulator.returns.iter().filter(|_| circulator.row.is_none());
        let mut rows: Vec<SegmentId> = unlisted_returns.map(|&id| project.network.returns[id].row).collect();
        rows.order();
        rows.dedup();
        groups.entry((rows, circulator.row)).or_default().push(circulator);
    }
    let duty = |((returns, row), copies): ((Vec<SegmentId>, Option<DeviceId>), Vec<&Circulator>)| {
        let most_flow = (*greatest(&copies, |copy| copy.flow)?).clone();
        let most_head = (*greatest(&copies, |copy| copy.head)?).clone();
        Some(CirculatorDuty {
            row,
            copies: copies.len() as u32,
            returns: list(returns.iter().map(|&row| project.rows.segments[row].title())),
            unit_flow: row.map_or(most_flow.flow, |row| project.rows.devices[row].flow_per_unit(most_flow.flow)),
            worst_loop: WorstLoop::new(project, recirculation, &most_head.worst),
            valves: copies.iter().flat_map(|copy| copy.balanced.iter().cloned()).collect(),
            most_flow,
            most_head,
        })
    };
    groups.into_iter().filter_map(duty).collect()
}

/// The defaults and the tabulated check valves that the duties rest on.
pub fn citations(settings: &Settings, recirculation: &Recirculation) -> Vec<Citation> {
    let mut cited: Vec<Citation> =
        recirculation.added_check_valves.values().map(|valve| valve.citation.clone()).collect();
    for setting in [Setting::MinLoopFlow, Setting::BalancingValveLoss] {
        if !recirculation.circulators.is_empty() && !settings.given.contains_key(&setting) {
            let figure = format!("{setting} of {}", settings.describe(setting));
            cited.extend(CIRCULATION.named(&setting.to_string()).map(|row| row.cite(&figure)));
        }
    }
    cited
}

impl WorstLoop {
    fn new(project: &Project, recirculation: &Recirculation, worst: &Loop) -> Self {
        let (network, rows) = (&project.network, &project.rows.devices);
        let supplies = worst.supplies(network);
        let returns: Vec<ReturnId> = worst.returns(network).collect();
        let is_heater = |index: usize| rows[recirculation.devices[index].row].kind == DeviceKind::Heater;
        // A circulator or an expansion tank has no loss to give.
        let resists = |row: DeviceId| {
            rows[row].loss != DeviceLoss::NotGiven
                || !matches!(rows[row].kind, DeviceKind::Circulator | DeviceKind::ExpansionTank)
        };
        let is_passed = |&index: &usize| {
            let device = &recirculation.devices[index];
            let is_own_heater = is_heater(index) && network.pipes[worst.pipe].heater == Some(device.pipe);
            resists(device.row) && (is_own_heater || supplies.contains(&device.pipe))
        };
        let devices: Vec<usize> = (0..recirculation.devices.len()).filter(is_passed).collect();
        let is_passed_on_return = |&index: &usize| {
            let device = &recirculation.return_devices[index];
            resists(device.row) && returns.contains(&device.return_pipe)
        };
        let return_devices: Vec<usize> = (0..recirculation.return_devices.len()).filter(is_passed_on_return).collect();
        let passed = devices.iter().map(|&index| recirculation.devices[index].row);
        Self {
            supply_friction: supplies.iter().map(|pipe| recirculation.supplies[pipe].run.friction).sum(),
            return_friction: returns.iter().map(|&id| recirculation.returns[id].run.friction).sum(),
            has_heater: devices.iter().any(|&index| is_heater(index)),
            without_loss: passed.filter(|&row| rows[row].loss == DeviceLoss::NotGiven).collect(),
            supplies,
            returns,
            devices,
            return_devices,
        }
    }
}

impl CirculatorDuty {
    /// The circulator's line, then one for its balancing valves.
    pub fn schedule_lines(&self, project: &Project) -> Vec<ScheduleLine> {
        let pump = self.pump_line(project);
        let valves = (!self.valves.is_empty()).then(|| ScheduleLine {
            tag: String::new(),
            equipment: "Balancing valve",
            quantity: self.valves.len() as u32,
            location: format!("Each loop to {}", pump.location),
            duty: self.valve_duty(project.settings.units),
            product: String::new(),
        });
        [pump].into_iter().chain(valves).collect()
    }

    pub fn pump_line(&self, project: &Project) -> ScheduleLine {
        let (units, rows) = (project.settings.units, &project.rows.devices);
        let row = self.row.map(|row| &rows[row]);
        let each = if self.copies > 1 || row.is_some_and(|row| row.count > 1) { "Each " } else { "" };
        let mut duty =
            format!("{each}{} at {} of head", units.show(self.unit_flow), units.show(self.most_head.head.head()));
        let mut left_out: Vec<&str> = self.worst_loop.without_loss.iter().map(|&row| rows[row].tag.as_str()).collect();
        if !self.worst_loop.has_heater {
            left_out.insert(0, "the heater");
        }
        if !left_out.is_empty() {
            duty += &format!(", plus the loss in {} (not given)", list(left_out));
        }
        match row {
            Some(row) => {
                if row.standby > 0 {
                    duty += &format!("; {} of {} on standby", row.standby, row.count);
                }
                ScheduleLine::of_row(row, "Circulator", self.copies, duty)
            }
            None => ScheduleLine {
                tag: String::new(),
                equipment: "Circulator",
                quantity: self.copies,
                location: self.returns.clone(),
                duty,
                product: String::new(),
            },
        }
    }

    /// Such as `3 at 0.5 gpm and 1 at 0.8 gpm; drop 1 to 1.4 psi`.
    fn valve_duty(&self, units: Units) -> String {
        let mut flows: Vec<Gpm> = self.valves.iter().map(|valve| valve.flow).collect();
        flows.order_by(|a, b| a.0.total_cmp(&b.0));
        let alike: Vec<&[Gpm]> = flows.chunk_by(|&a, &b| units.figure(a) == units.figure(b)).collect();
        let flow = if (2..=MOST_FLOWS_LISTED).contains(&alike.len()) {
            list(alike.iter().map(|same| format!("{} at {}", same.len(), units.show(same[0]))))
        } else {
            format!("{}{}", if flows.len() > 1 { "Each " } else { "" }, range(units, &flows))
        };
        let drops: Vec<Psi> = self.valves.iter().map(|valve| valve.valve).collect();
        format!("{flow}; drop {}", range(units, &drops))
    }
}

/// Such as `1 to 1.4 psi`, or one figure if they all print alike.
fn range<Q: Quantity>(units: Units, values: &[Q]) -> String {
    match (least(values, |value| **value), greatest(values, |value| **value)) {
        (Some(&low), Some(&high)) if units.figure(low) != units.figure(high) => {
            format!("{} to {}", units.number(low), units.show(high))
        }
        (_, high) => high.map(|&high| units.show(high)).unwrap_or_default(),
    }
}
