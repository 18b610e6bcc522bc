//! Draws like risers and floors once, where the workbook has them written out.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::cut::{self, Beyond};
use super::groups::{GroupId, Groups};
use super::piping::{Part, Piping, Run, RunId, SideBySide, Water};
use crate::model::Order;
use crate::model::text::rounded;

/// A branch of fewer groups than this is drawn wherever it is.
const LEAST_GROUPS: usize = 3;

/// Keeps one of each set of branches that differ only in their names, and marks it as typical.
pub fn drawn_once(mut piping: Piping) -> Piping {
    let groups = Groups::new(&piping);
    let (shapes, stands_alone) = (shapes(&piping, &groups), stands_alone(&piping, &groups));
    let mut by_shape: BTreeMap<(usize, Option<usize>), Vec<GroupId>> = BTreeMap::new();
    for &id in groups.order.iter().filter(|&&id| stands_alone[groups.all[id].subtree.start]) {
        let (group, first) = (&groups.all[id], groups.all[id].members[0]);
        let is_riser = groups.direction(&piping, first).is_ne();
        let continues_main = !is_riser
            && group.parent.is_some_and(|parent| {
                groups.all[parent].children.len() == 1
                    && groups.direction(&piping, groups.all[parent].members[0]).is_eq()
            });
        if group.subtree.len() >= LEAST_GROUPS
            && piping.runs[first].part == Part::Pipe
            && !continues_main
            && !groups.is_on_parents_riser(id)
        {
            // Like risers serve the same levels. Like floors, by their nature, do not.
            let level = is_riser.then(|| groups.levels.of_run[first]);
            by_shape.entry((shapes[group.subtree.start], level)).or_default().push(id);
        }
    }
    let mut sets: Vec<Vec<GroupId>> = by_shape.into_values().collect();
    sets.order_by_key(|set| std::cmp::Reverse(groups.all[set[0]].subtree.len()));
    let mut keep = piping.per_run(true);
    // A branch inside one that is typical stands for more than the copies that are left in the drawing.
    let mut is_in_typical = piping.per_run(false);
    let mut names = BTreeMap::new();
    let runs_in =
        |id: GroupId| groups.order[groups.all[id].subtree.clone()].iter().flat_map(|&each| &groups.all[each].members);
    for mut set in sets {
        set.retain(|&id| keep[groups.all[id].members[0]] && !is_in_typical[groups.all[id].members[0]]);
        if set.len() < 2 {
            continue;
        }
        let is_critical = |&&id: &&GroupId| groups.all[id].members.iter().any(|&run| piping.runs[run].is_critical);
        let shown = *set.iter().find(is_critical).unwrap_or(&set[0]);
        let first = &mut piping.runs[groups.all[shown].members[0]];
        first.note = format!("typical of {}", set.len());
        runs_in(shown).for_each(|&run| is_in_typical[run] = true);
        for &id in set.iter().filter(|&&id| id != shown) {
            names.insert(id, first.name.clone());
            runs_in(id).for_each(|&run| keep[run] = false);
        }
    }
    if names.is_empty() { piping } else { cut::part(&piping, &groups, &keep, &Beyond::Like(&names)) }
}

/// What must be the same in two groups for them to be alike.
#[derive(Default, PartialEq, Eq, Hash)]
struct Shape<'a> {
    /// For each, the places among its group's members of the runs to it, and its words.
    terminals: Vec<(SideBySide<Option<usize>>, &'a [String])>,
    links: usize,
    runs: Vec<RunShape<'a>>,
    /// Their shapes' numbers, lowest first.
    children: SideBySide<usize>,
}

#[derive(PartialEq, Eq, Hash)]
struct RunShape<'a> {
    part: Part,
    water: Water,
    is_existing: bool,
    /// A device's tag, the detail and the note.
    texts: [&'a str; 3],
    /// The bits of each, to a tenth of a foot.
    length_and_rise: [u64; 2],
}

impl<'a> RunShape<'a> {
    fn of(run: &'a Run, piping: &Piping) -> Self {
        let rise = run.feeder.map_or(0.0, |feeder| (run.elevation - piping.runs[feeder].elevation).0);
        let tag = if run.part == Part::Pipe { "" } else { &run.name };
        Self {
            part: run.part,
            water: run.water,
            is_existing: run.is_existing,
            texts: [tag, &run.detail, &run.note],
            length_and_rise: [run.length.0, rise].map(|feet| rounded(feet, 1).to_bits()),
        }
    }
}

/// By position, a number that is the same for two groups only if they and all that they feed are alike.
fn shapes(piping: &Piping, groups: &Groups) -> Vec<usize> {
    let mut all: Vec<Shape> = groups.order.iter().map(|_| Shape::default()).collect();
    let place = |run: RunId| groups.all[groups.of_run[run]].members.iter().position(|&member| member == run);
    for terminal in &piping.terminals {
        let places = terminal.runs.iter().map(|&run| place(run)).collect();
        all[groups.position(terminal.runs[0])].terminals.push((places, &terminal.words));
    }
    for link in &piping.links {
        all[groups.position(link.from)].links += 1;
    }
    let mut number_of: FxHashMap<Shape, usize> = FxHashMap::default();
    let mut numbers = vec![0; groups.order.len()];
    for (mut shape, group) in all.into_iter().zip(groups.order.iter().map(|&id| &groups.all[id])).rev() {
        shape.runs = group.members.iter().map(|&run| RunShape::of(&piping.runs[run], piping)).collect();
        shape.children = group.children.iter().map(|&child| numbers[groups.all[child].subtree.start]).collect();
        shape.children.order();
        let next = number_of.len();
        numbers[group.subtree.start] = *number_of.entry(shape).or_insert(next);
    }
    numbers
}

/// By position, whether a group and all that it feeds join the rest only through that group's own feeders.
fn stands_alone(piping: &Piping, groups: &Groups) -> Vec<bool> {
    let count = groups.order.len();
    // The lowest and the highest position that each group is joined to, apart from its own feeders.
    let mut spans: Vec<(usize, usize)> = (0..count).map(|position| (position, position)).collect();
    let mut feeder_spans = spans.clone();
    let widen = |span: &mut (usize, usize), (low, high): (usize, usize)| *span = (span.0.min(low), span.1.max(high));
    let mut joins: Vec<(RunId, RunId)> = piping.links.iter().map(|link| (link.from, link.to)).collect();
    joins.extend(piping.terminals.iter().flat_map(|terminal| terminal.runs.windows(2).map(|pair| (pair[0], pair[1]))));
    joins.extend(piping.runs.iter_enumerated().filter_map(|(id, run)| Some((id, run.side_feed?))));
    for (a, b) in joins.into_iter().map(|(a, b)| (groups.position(a), groups.position(b))) {
        widen(&mut spans[a], (b, b));
        widen(&mut spans[b], (a, a));
    }
    for (id, feeder) in piping.runs.iter_enumerated().filter_map(|(id, run)| Some((id, run.feeder?))) {
        let (own, feeder) = (groups.position(id), groups.position(feeder));
        widen(&mut spans[feeder], (own, own));
        widen(&mut feeder_spans[own], (feeder, feeder));
    }
    let mut alone = vec![false; count];
    for (position, &id) in groups.order.iter().enumerate().rev() {
        let (group, (low, high)) = (&groups.all[id], spans[position]);
        alone[position] = group.subtree.contains(&low) && group.subtree.contains(&high);
        if let Some(parent) = group.parent.map(|parent| groups.all[parent].subtree.start) {
            widen(&mut spans[parent], (low, high));
            widen(&mut spans[parent], feeder_spans[position]);
        }
    }
    alone
}
