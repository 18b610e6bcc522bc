//! The things to place, in the order that makes the tidiest drawing.

use super::groups::{GroupId, Groups};
use super::piping::{Piping, RunId, SideBySide};
use crate::model::Order;

#[derive(Clone)]
pub enum Step {
    /// Runs side by side, from feeders that are already placed.
    Runs(SideBySide<RunId>),
    /// The same, with the runs that go on up or down from them. Each comes after its feeder.
    Riser(SideBySide<RunId>),
    /// A link, by its position in the drawing's.
    Link(usize),
    /// A terminal, by its position in the drawing's.
    Terminal(usize),
}

/// Inlets and links first, then depth first. A terminal comes ahead of a main that runs on, and otherwise after the
/// branches, so that it can stand at the end of its line.
pub fn in_order(piping: &Piping, groups: &Groups) -> Vec<Step> {
    let count = groups.order.len();
    let (mut after_group, mut after_branches) = (vec![SideBySide::new(); count], vec![SideBySide::new(); count]);
    for (index, terminal) in piping.terminals.iter().enumerate() {
        let subtree = &groups.all[groups.of_run[terminal.runs[0]]].subtree;
        let runs_on = terminal.runs.iter().any(|&run| groups.straight_on[run].is_some());
        if runs_on {
            after_group[subtree.start].push(index);
        } else {
            after_branches[subtree.end - 1].push(index);
        }
    }
    let inlets = groups.order.iter().filter(|&&id| groups.is_inlet(piping, id));
    let mut steps: Vec<Step> = inlets.map(|&id| Step::Runs(groups.all[id].members.clone())).collect();
    steps.extend((0..piping.links.len()).map(Step::Link));
    for (position, &id) in groups.order.iter().enumerate() {
        if !groups.is_inlet(piping, id) && !groups.is_on_parents_riser(id) {
            steps.push(runs_from(groups, id));
        }
        // Of the terminals on a run, the one with the most lines to it ends them all.
        let by_size = |&index: &usize| piping.terminals[index].runs.len();
        after_branches[position].order_by_key(|index| {
            (std::cmp::Reverse(groups.position(piping.terminals[*index].runs[0])), by_size(index))
        });
        steps.extend(after_group[position].iter().chain(&after_branches[position]).map(|&index| Step::Terminal(index)));
    }
    steps
}

fn runs_from(groups: &Groups, first: GroupId) -> Step {
    let lengths = std::iter::successors(Some(first), |&id| groups.all[id].next_on_riser);
    let runs = lengths.flat_map(|id| groups.all[id].members.iter().copied()).collect();
    if groups.all[first].next_on_riser.is_some() { Step::Riser(runs) } else { Step::Runs(runs) }
}
