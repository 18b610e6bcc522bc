//! Draws like risers and floors once, where the workbook has them written out.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use super::cut::{self, Beyond};
use super::groups::{GroupId, Groups};
use super::piping::{Part, Piping, RunId};
use crate::model::text::fixed_compact;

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
    sets.sort_by_key(|set| std::cmp::Reverse(groups.all[set[0]].subtree.len()));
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

/// By position, a number that is the same for two groups only if they and all that they feed are alike.
fn shapes(piping: &Piping, groups: &Groups) -> Vec<usize> {
    let mut descriptions = vec![String::new(); groups.order.len()];
    let place = |run: RunId| groups.all[groups.of_run[run]].members.iter().position(|&member| member == run);
    for terminal in &piping.terminals {
        let places: Vec<_> = terminal.runs.iter().map(|&run| place(run)).collect();
        descriptions[groups.position(terminal.runs[0])] += &format!("{places:?} {:?};", terminal.words);
    }
    for link in &piping.links {
        descriptions[groups.position(link.from)] += "link;";
    }
    let mut numbers: HashMap<String, usize> = HashMap::new();
    let mut shapes = vec![0; groups.order.len()];
    for (position, &id) in groups.order.iter().enumerate().rev() {
        let mut description = std::mem::take(&mut descriptions[position]);
        for run in groups.all[id].members.iter().map(|&run| &piping.runs[run]) {
            let rise = run.feeder.map_or(0.0, |feeder| (run.elevation - piping.runs[feeder].elevation).0);
            let tag = if run.part == Part::Pipe { "" } else { &run.name };
            let (part, water, length) = (run.part, run.water, run.length.0);
            let [length, rise] = [length, rise].map(|feet| fixed_compact(feet, 1));
            _ = write!(
                description,
                "{part:?} {water:?} {tag} {} {} {length} {rise} {};",
                run.detail, run.note, run.is_existing
            );
        }
        let mut children: Vec<usize> =
            groups.all[id].children.iter().map(|&child| shapes[groups.all[child].subtree.start]).collect();
        children.sort_unstable();
        let next = numbers.len();
        shapes[position] = *numbers.entry(format!("{description}{children:?}")).or_insert(next);
    }
    shapes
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
