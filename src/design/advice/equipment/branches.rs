//! Divides the fixtures among branches, for sizing water hammer arresters.
//!
//! Branches are found in the piping as it was entered. A branch counts only its own fixtures, so it is the same
//! whichever way the water runs in a ring.

use std::collections::BTreeMap;

use crate::codes::fixture_type::{FixtureType, Sides, Trait};
use crate::model::{Feet, Order, Ordered, System};
use crate::project::{Connection, FixtureRow, PerPipe, PipeId, Project};

/// The most pipe between two neighboring fixtures of a branch, and the longest drop to one of them.
pub const MAX_SPACING: Feet = Feet(10.0);
/// Fixtures whose segments end farther apart in height are on different floors.
pub const MAX_HEIGHT_DIFFERENCE: Feet = Feet(6.0);

/// The cold or the hot connection of one placed fixture row.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub placed: &'a Connection,
    pub row: &'a FixtureRow,
    pub pipe: PipeId,
    /// Whether a flush valve or a quick-closing valve shuts on this connection.
    pub closes_quickly: bool,
}

pub struct Branch<'a> {
    /// The last pipe that feeds all of its fixtures.
    pub pipe: PipeId,
    pub members: Vec<Member<'a>>,
}

/// What one pipe feeds on its own system.
#[derive(Clone, Copy, Default)]
struct Served {
    fixtures: u64,
    closes_quickly: bool,
}

/// The branches that have a flush valve or a quick-closing fixture, in the order of their pipes.
pub fn needing_arresters(project: &Project) -> Vec<Branch<'_>> {
    let members = members(project);
    let starts = run_starts(project, &members);
    let mut runs: BTreeMap<PipeId, Vec<Member>> = BTreeMap::new();
    for member in members {
        runs.entry(starts[member.pipe]).or_default().push(member);
    }
    let mut branches = Vec::new();
    for members in runs.into_values().flat_map(|run| split_by_floor(project, run)) {
        if members.iter().any(|member| member.closes_quickly) {
            branches.extend(common_feeder(project, &members).map(|pipe| Branch { pipe, members }));
        }
    }
    branches.order_by_key(|branch| branch.pipe);
    branches
}

fn members(project: &Project) -> Vec<Member<'_>> {
    let mut members = Vec::new();
    for (placed, row) in project.fixtures().filter(|(_, row)| row.quantity > 0) {
        for pipe in placed.pipes() {
            let closes_quickly = closes_quickly(row, project.network.pipes[pipe].system);
            members.push(Member { placed, row, pipe, closes_quickly });
        }
    }
    members
}

/// In a group with both connections, only the side that the valve or the appliance takes counts.
fn closes_quickly(row: &FixtureRow, system: System) -> bool {
    let has_both_sides = row.cold.is_some() && row.hot.is_some();
    if row.flush_valve && (system == System::Cold || !has_both_sides) {
        return true;
    }
    let Some(kind) = row.named_kind else { return false };
    let other_side = if system == System::Cold { Sides::Hot } else { Sides::Cold };
    let is_on_other_side = |part: FixtureType| kind.is_group() && has_both_sides && part.sides() == other_side;
    kind.parts().into_iter().any(|part| part.is(Trait::QuickClosing) && !is_on_other_side(part))
}

/// For each pipe, the first pipe of the run of closely spaced fixtures that it is in.
fn run_starts(project: &Project, members: &[Member]) -> PerPipe<PipeId> {
    let network = &project.network;
    let served = served(project, members);
    let is_header = |pipe: PipeId| served[pipe].fixtures > 1 && served[pipe].closes_quickly;
    let divides: PerPipe<bool> =
        network.pipes.iter().map(|pipe| pipe.children.iter().filter(|&&child| is_header(child)).count() > 1).collect();

    // A fixture on a drop of its own takes off from the end of the drop's feeder.
    let mut has_takeoff = network.per_pipe(false);
    for member in members {
        has_takeoff[member.pipe] = true;
        let pipe = &network.pipes[member.pipe];
        let is_drop = pipe.children.is_empty()
            && served[member.pipe].fixtures == 1
            && !project.segment(member.pipe).length.exceeds(MAX_SPACING);
        if is_drop && let Some(feeder) = open_feeder(project, member.pipe) {
            has_takeoff[feeder] = true;
        }
    }

    let mut starts: PerPipe<PipeId> = network.pipes.keys().collect();
    // From the last takeoff of its run to each pipe's far end; `None` ahead of the first.
    let mut past_takeoff: PerPipe<Option<Feet>> = network.per_pipe(None);
    for (id, pipe) in network.pipes.iter_enumerated() {
        if let Some(feeder) = open_feeder(project, id)
            && let Some(so_far) = past_takeoff[feeder]
        {
            let spacing = so_far + project.segment(id).length;
            let enters_typical = pipe.copy != network.pipes[feeder].copy && served[id].fixtures > 1;
            let starts_anew = spacing.exceeds(MAX_SPACING) || enters_typical || (divides[feeder] && is_header(id));
            if !starts_anew {
                starts[id] = starts[feeder];
                past_takeoff[id] = Some(spacing);
            }
        }
        if has_takeoff[id] {
            past_takeoff[id] = Some(Feet(0.0));
        }
    }
    starts
}

/// A pipe's feeder, unless a device or a change of system stands between them.
fn open_feeder(project: &Project, id: PipeId) -> Option<PipeId> {
    let pipes = &project.network.pipes;
    pipes[id].parent.filter(|&feeder| pipes[id].devices.is_empty() && pipes[feeder].system == pipes[id].system)
}

fn served(project: &Project, members: &[Member]) -> PerPipe<Served> {
    let pipes = &project.network.pipes;
    let mut served = project.network.per_pipe(Served::default());
    for member in members {
        served[member.pipe].fixtures += u64::from(member.row.quantity);
        served[member.pipe].closes_quickly |= member.closes_quickly;
    }
    for (id, pipe) in pipes.iter_enumerated().rev() {
        if let Some(feeder) = pipe.parent.filter(|&feeder| pipes[feeder].system == pipe.system) {
            let beyond = served[id];
            served[feeder].fixtures += beyond.fixtures;
            served[feeder].closes_quickly |= beyond.closes_quickly;
        }
    }
    served
}

fn split_by_floor<'a>(project: &Project, mut run: Vec<Member<'a>>) -> Vec<Vec<Member<'a>>> {
    let elevation = |member: &Member| project.network.pipes[member.pipe].elevation;
    run.order_by(|a, b| elevation(a).0.total_cmp(&elevation(b).0));
    let mut floors: Vec<Vec<Member>> = Vec::new();
    for member in run {
        match floors.last_mut() {
            Some(floor) if !(elevation(&member) - elevation(&floor[0])).exceeds(MAX_HEIGHT_DIFFERENCE) => {
                floor.push(member);
            }
            _ => floors.push(vec![member]),
        }
    }
    floors
}

/// In depth-first order, a pipe that feeds the first and the last of some pipes feeds them all.
fn common_feeder(project: &Project, members: &[Member]) -> Option<PipeId> {
    let pipes = || members.iter().map(|member| member.pipe);
    let (first, last) = (pipes().min()?, pipes().max()?);
    project.network.upstream(first).find(|&pipe| project.network.pipes[pipe].subtree.contains(last))
}
