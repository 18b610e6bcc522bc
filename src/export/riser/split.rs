//! Cuts a drawing that is too large for its sheet, between whole risers or zones.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::cut::{self, Beyond};
use super::groups::Groups;
use super::piping::{PerRun, Piping, Reference, RunId};

/// Cuts a drawing in two, again and again, until each part `fits`. `None` if that takes more than `most` parts.
pub fn to_fit(whole: &Piping, most: usize, fits: &impl Fn(&Piping) -> bool) -> Option<Vec<Piping>> {
    let mut parts = Vec::new();
    let mut left: Vec<Piping> = halves(whole)?.into_iter().rev().collect();
    while let Some(piping) = left.pop() {
        if fits(&piping) {
            parts.push(piping);
        } else if parts.len() + left.len() + 2 > most {
            return None;
        } else {
            left.extend(halves(&piping)?.into_iter().rev());
        }
    }
    Some(parts)
}

/// Gives each reference the number of the part that it points to. The parts are numbered from `first`.
pub fn number_references(parts: &mut [Piping], first: usize) {
    let keys = |(part, number): (&Piping, usize)| {
        part.runs.iter().filter_map(|run| Some((run.key?, number))).collect::<Vec<_>>()
    };
    let numbers: FxHashMap<RunId, usize> = parts.iter().zip(first..).flat_map(keys).collect();
    let resolve = |see: &mut Option<Reference>| {
        *see = see.and_then(|to| Some(Reference { detail: *numbers.get(&to.key)?, ..to }))
    };
    for (index, part) in parts.iter_mut().enumerate() {
        part.runs.iter_mut().for_each(|run| resolve(&mut run.see));
        part.terminals.iter_mut().for_each(|terminal| resolve(&mut terminal.see));
        if index > 0 {
            part.title += ", continued";
        }
    }
}

fn halves(piping: &Piping) -> Option<[Piping; 2]> {
    let groups = Groups::new(piping);
    let range = best_cut(piping, &groups)?;
    let is_cut_off: PerRun<bool> = piping.runs.keys().map(|run| range.contains(&groups.position(run))).collect();
    let stays: PerRun<bool> = is_cut_off.iter().map(|is_cut_off| !is_cut_off).collect();
    Some([stays, is_cut_off].map(|keep| cut::part(piping, &groups, &keep, &Beyond::Elsewhere)))
}

/// The positions of the groups to cut off: one branch, or a branch and those after it. It is the nearest to half of the
/// drawing that cuts few lines. A riser is cut between its floors only if nothing else will do.
fn best_cut(piping: &Piping, groups: &Groups) -> Option<Range<usize>> {
    let inputs = piping.runs.iter_enumerated().flat_map(|(id, run)| run.inputs().map(move |input| (id, input)));
    let joins = inputs.chain(piping.links.iter().map(|link| (link.from, link.to)));
    let joins: Vec<(usize, usize)> = joins.map(|(a, b)| (groups.position(a), groups.position(b))).collect();
    let total = groups.all.keys().filter(|&id| !groups.is_inlet(piping, id)).count();
    let mut best: Option<(usize, Range<usize>)> = None;
    for (id, group) in groups.all.iter_enumerated() {
        let Some(parent) = group.parent else { continue };
        for range in [group.subtree.clone(), group.subtree.start..groups.all[parent].subtree.end] {
            let imbalance = (2 * range.len()).abs_diff(total);
            if range.len() >= total || best.as_ref().is_some_and(|(least, _)| imbalance >= *least) {
                continue;
            }
            let lines = joins.iter().filter(|(a, b)| range.contains(a) != range.contains(b)).count();
            let cuts_riser = groups.is_on_parents_riser(id)
                || groups.all[parent].next_on_riser.is_some_and(|next| range.contains(&groups.all[next].subtree.start));
            let cost = imbalance + lines.saturating_sub(3).min(total / 3) + if cuts_riser { total * 3 / 4 } else { 0 };
            if best.as_ref().is_none_or(|(least, _)| cost < *least) {
                best = Some((cost, range));
            }
        }
    }
    best.map(|(_, range)| range)
}
