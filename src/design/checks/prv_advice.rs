//! Where a PRV would bring static pressure within the limit, and the range that it could be set to.

use std::collections::BTreeMap;

use crate::design::sizing::GovernedBy;
use crate::design::{Mode, Solution};
use crate::hydraulics::run::PipeFlow;
use crate::model::{DeviceKind, FindingCode, Findings, Message, Method, Ordered, Psi, Wording};
use crate::project::{PerPipe, PipeId, SegmentId};

/// More PRVs than this are not worth listing one by one.
const MAX_LISTED: usize = 12;

/// The settings that would suit a PRV at the start of a segment, in every copy of it.
#[derive(Clone, Copy)]
struct SettingRange {
    /// The pipe of one copy.
    pipe: PipeId,
    /// The lowest that meets every required pressure downstream.
    lowest: Psi,
    /// The highest that keeps every outlet downstream within the static limit.
    highest: Psi,
}

/// Adds an error for each PRV that must be added or reset.
pub fn add(solution: &Solution, limit: Psi, findings: &mut Findings) {
    let friction = friction_after_resizing(solution);
    let pressures = solution.circuit.pressures(&solution.project.network, &friction);
    let ranges = setting_ranges(solution, limit, &friction);
    for &range in ranges.values().take(MAX_LISTED) {
        findings.error(FindingCode::NeedsPrv, None, describe(solution, range, pressures[range.pipe].start));
    }
    if ranges.len() > MAX_LISTED {
        let message = format!("{} more branches need a PRV.", ranges.len() - MAX_LISTED)
            .with_advice("Consider splitting the building into zones.");
        findings.error(FindingCode::NeedsPrv, None, message);
    }
}

/// For each pipe, the highest static pressure at an outlet that it feeds with no regulator between.
fn highest_static_downstream(solution: &Solution) -> PerPipe<Psi> {
    let network = &solution.project.network;
    let mut highest = network.per_pipe(Psi(f64::NEG_INFINITY));
    for outlet in solution.outlets.iter().filter(|outlet| !outlet.is_exempt) {
        highest[outlet.pipe] = highest[outlet.pipe].max(outlet.at_rest);
    }
    for index in network.flow_order().rev() {
        let pipe = &network.pipes[index];
        if let Some(cold_feed) = pipe.cold_feed {
            let at_cold_inlet =
                solution.pressures[cold_feed].static_end - solution.circuit.links[index].cold_elevation_loss;
            highest[cold_feed] =
                highest[cold_feed].max(highest[index] - solution.pressures[index].static_start + at_cold_inlet);
        }
        if let Some(parent) = pipe.parent
            && solution.circuit.links[index].regulator().is_none()
        {
            highest[parent] = highest[parent].max(highest[index] - excess_from_cold_feed(solution, index));
        }
    }
    highest
}

/// How much of a pipe's static pressure is due to its mixing valve's cold feed. No PRV on the hot side takes that away.
fn excess_from_cold_feed(solution: &Solution, pipe: PipeId) -> Psi {
    let own = &solution.project.network.pipes[pipe];
    let Some(parent) = own.cold_feed.and(own.parent) else { return Psi(0.0) };
    let devices = solution.circuit.links[pipe].devices.iter();
    let at_hot_inlet =
        devices.fold(solution.pressures[parent].static_end, |pressure, device| device.static_outlet(pressure));
    solution.pressures[pipe].static_start - at_hot_inlet
}

/// Finds the segments nearest the source at whose upstream ends one PRV would suit every outlet downstream.
fn setting_ranges(solution: &Solution, limit: Psi, friction: &PerPipe<Psi>) -> BTreeMap<SegmentId, SettingRange> {
    let (network, units) = (&solution.project.network, solution.project.settings.units);
    let highest_static = highest_static_downstream(solution);
    let required = solution.circuit.required_pressures(network, friction).pipes;
    let mut ranges: BTreeMap<SegmentId, SettingRange> = BTreeMap::new();
    // For each pipe, whether a PRV that is already advised protects it.
    let mut is_protected = network.per_pipe(false);
    for (index, pipe) in network.pipes.iter_enumerated() {
        let own_regulator = solution.circuit.links[index].regulator();
        is_protected[index] = own_regulator.is_none() && pipe.parent.is_some_and(|parent| is_protected[parent]);
        let is_over = (highest_static[index] - excess_from_cold_feed(solution, index)).exceeds(limit);
        // A cold feed that is over the limit has advice of its own.
        is_protected[index] |= pipe.cold_feed.is_some() && !is_over;
        if is_protected[index] || !is_over {
            continue;
        }
        let link = &solution.circuit.links[index];
        let after_prv = link.devices.partition_point(|device| device.kind <= DeviceKind::Prv);
        let prv_loss =
            own_regulator.filter(|device| !device.is_booster_or_tank()).map_or(Psi(0.0), |device| device.loss);
        let required_at_prv = link.required_before(after_prv, required[index], friction[index]) + prv_loss;
        let lowest = units.round_up(required_at_prv.max(Psi(0.0)));
        // Negated twice, to round down.
        let highest = -units.round_up(highest_static[index] - limit - solution.pressures[index].static_start);
        if lowest <= highest {
            is_protected[index] = true;
            let range = ranges.entry(pipe.row).or_insert(SettingRange { pipe: index, lowest, highest });
            range.lowest = range.lowest.max(lowest);
            range.highest = range.highest.min(highest);
        }
    }
    ranges
}

/// The advice for one segment. `residual` is the pressure that would reach a new PRV there at the design flow.
fn describe(solution: &Solution, SettingRange { pipe, lowest, highest }: SettingRange, residual: Psi) -> Message {
    let project = &solution.project;
    let units = project.settings.units;
    let title = project.segment(pipe).title();
    let static_inlet = project.network.pipes[pipe]
        .parent
        .map_or(project.settings.max_supply, |parent| solution.pressures[parent].static_end);
    // A booster cannot lower the pressure that reaches it, whatever its setting.
    let adjustable = solution.circuit.links[pipe]
        .regulator()
        .filter(|device| device.kind != DeviceKind::Booster || !static_inlet.exceeds(highest));
    let (range, own_loss) = match solution.table_steps {
        Some(_) => (format!("to {}, and size again: the table depends on the setting", units.show(highest)), ""),
        None => (
            format!("from {} to {}", units.number(lowest), units.show(highest)),
            " Add the valve's own loss to the lower figure.",
        ),
    };
    let stated_range = match solution.table_steps {
        Some(_) => format!("at no more than {}", units.show(highest)),
        None => range.clone(),
    };
    let mut message = match adjustable {
        _ if lowest > highest => {
            format!("Put a PRV at the start of {title} in the copies over the limit. No one setting suits them all.")
                .stated_as(format!(
                    "The copies of {title} that are over the static limit require a PRV. No one setting suits them all."
                ))
        }
        Some(device) => format!(
            "To keep within the static limit and still serve every outlet, set {} {range}.",
            project.rows.devices[device.row].tag
        )
        .stated_as(format!(
            "The static limit requires {} to be set {stated_range}.",
            project.rows.devices[device.row].tag
        )),
        None => format!("Put a PRV at the start of {title}, set {range}.{own_loss}").stated_as(format!(
            "The static limit requires a PRV at the start of {title}, set {stated_range}{}.",
            if own_loss.is_empty() { "" } else { ", before the valve's own loss" }
        )),
    };
    if adjustable.is_none() && solution.table_steps.is_none() && lowest.exceeds(residual + Psi(0.01)) {
        let reaching = units.show(residual);
        message =
            message.followed_by(format!("That alone will not do: only {reaching} reaches it at the design flow."));
    }
    message
}

/// `Segmented loss` spends all the pressure that it has, and would take larger pipe behind a PRV. So the lowest
/// setting is worked out with each pipe that it sized two sizes up.
fn friction_after_resizing(solution: &Solution) -> PerPipe<Psi> {
    let resizes = solution.project.settings.method == Method::SegmentedLoss && solution.mode != Mode::KeepSizes;
    let fitting_losses = solution.project.settings.fitting_losses();
    let of_pipe = |(pipe, run): (PipeId, &PipeFlow)| {
        let row = solution.project.segment(pipe);
        let may_grow = resizes && !matches!(solution.governed_by[pipe], GovernedBy::Fixed | GovernedBy::Existing);
        if !may_grow {
            return run.friction;
        }
        let larger = row.material.stocked().filter(|tube| tube.size > run.size).take(2).last();
        larger.map_or(run.friction, |tube| solution.friction_in(pipe, tube, &fitting_losses))
    };
    solution.runs.iter_enumerated().map(of_pipe).collect()
}
