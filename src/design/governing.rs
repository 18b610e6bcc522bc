//! The point that governs each zone: the one with the least margin at the scheduled sizes.

use rustc_hash::FxHashMap;

use super::Solution;
use super::circuit::DeviceAt;
use super::outlets::Outlet;
use super::zones::{Budget, Target, Zone};
use crate::model::{DeviceKind, Ordered};
use crate::project::{DeviceId, PipeId, Project};

/// A point that the reports draw a budget and a path for.
#[derive(Clone, Copy)]
pub struct Point<'a> {
    pub zone: &'a Zone,
    pub budget: Budget,
    /// False for the building's controlling outlet, where something else in its zone has less margin.
    pub governs_zone: bool,
}

/// The governing point of each zone, in the copy of it with the least margin. The building's controlling outlet is
/// always among them.
pub fn points(solution: &Solution) -> Vec<Point<'_>> {
    let outlet = solution.controlling();
    let is_controlling = |budget: &Budget| budget.target == Target::Outlet(outlet.row, outlet.pipe);
    let head_row = |zone: &Zone| zone.head_row(&solution.circuit);
    let mut points = Vec::<Point>::new();
    let mut positions = FxHashMap::default();
    for zone in &solution.zones {
        let Some(budget) = zone.governing() else { continue };
        let point = Point { zone, budget, governs_zone: true };
        let position = *positions.entry(head_row(zone)).or_insert(points.len());
        let Some(kept) = points.get_mut(position) else {
            points.push(point);
            continue;
        };
        let (margin, kept_margin) = (budget.remainder(), kept.budget.remainder());
        // Copies tie behind a PRV. Then the worst is the one that the least pressure reaches.
        let wins_tie =
            is_controlling(&budget) || (!is_controlling(&kept.budget) && kept.zone.inlet.exceeds(zone.inlet));
        if kept_margin.exceeds(margin) || (wins_tie && !margin.exceeds(kept_margin)) {
            *kept = point;
        }
    }
    if !points.iter().any(|point| is_controlling(&point.budget)) {
        for zone in &solution.zones {
            if let Some(budget) = zone.worst_outlet.filter(is_controlling) {
                points.insert(positions[&head_row(zone)] + 1, Point { zone, budget, governs_zone: false });
            }
        }
    }
    points
}

/// The outlet that a target is, if it is one.
pub fn outlet_at(solution: &Solution, target: Target) -> Option<&Outlet> {
    let Target::Outlet(row, pipe) = target else { return None };
    solution.outlets.iter().find(|outlet| (outlet.row, outlet.pipe) == (row, pipe))
}

/// A device's tag and, for one in a typical, the pipe of the copy that is meant.
pub fn copy_name(project: &Project, row: DeviceId, pipe: PipeId) -> String {
    let row = &project.rows.devices[row];
    if row.typical.is_some() { format!("{} on {}", row.tag, project.network.pipes[pipe].id) } else { row.tag.clone() }
}

/// Such as `SH-1 (hot) on H4` or `the inlet of PRV-2`.
pub fn name(solution: &Solution, target: Target) -> String {
    let project = &solution.project;
    let tag = |at: DeviceAt| copy_name(project, solution.circuit.device(at).row, at.pipe);
    match target {
        Target::Outlet(..) => outlet_at(solution, target).map(|outlet| outlet.title(project)).unwrap_or_default(),
        Target::Device(at) | Target::OpenDevice(at) | Target::OpenPrv(at) => {
            let side = if solution.circuit.device(at).kind == DeviceKind::Booster { "suction" } else { "inlet" };
            format!("the {side} of {}", tag(at))
        }
        Target::MixingInlet { at, .. } => {
            let side = if solution.pressures[at.pipe].cold_governs() { "hot" } else { "cold" };
            format!("the {side} inlet of {}", tag(at))
        }
        Target::PastDevice(at) => format!("the outlet of {}", tag(at)),
        Target::HighPoint(pipe) => format!("the high point at the end of {}", project.network.pipes[pipe].id),
    }
}
