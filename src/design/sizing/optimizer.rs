//! Runs the [`Search`] under the rule that all copies of a typical share their sizes.
//!
//! Shared sizes tie distant branches together, which a search over the tree cannot represent. So with typicals the
//! result is a heuristic: it always serves every copy, but is not proved to be the cheapest.

use std::collections::BTreeMap;

use super::search::{Search, Selection, SizeCandidate, cost, friction};
use crate::model::{Order, Psi, Size};
use crate::project::{Network, PerPipe, PipeId, SegmentId};

/// A copy's cost is multiplied by the number of copies to each of these powers in turn: as if enlarging one copy
/// enlarged all, some or none of the others.
const WEIGHT_EXPONENTS: [f64; 3] = [1.0, 0.5, 0.0];
/// The most passes that look for a pipe to make one size smaller.
const MAX_DOWNSIZE_PASSES: usize = 20;

/// The pipes that must share a size: for each row of a typical, its copies.
fn same_size_groups(network: &Network) -> Vec<Vec<PipeId>> {
    let mut by_row = BTreeMap::<SegmentId, Vec<PipeId>>::new();
    for (index, pipe) in network.pipes.iter_enumerated() {
        if pipe.copy.is_some() {
            by_row.entry(pipe.row).or_default().push(index);
        }
    }
    let mut groups: Vec<Vec<PipeId>> = by_row.into_values().filter(|copies| copies.len() > 1).collect();
    groups.order();
    groups
}

/// A search, its candidates, and the groups of pipes that must share a size.
pub struct Optimizer<'a> {
    search: Search<'a>,
    candidates: &'a PerPipe<Vec<SizeCandidate>>,
    same_size_groups: Vec<Vec<PipeId>>,
}

impl<'a> Optimizer<'a> {
    pub fn new(search: Search<'a>, candidates: &'a PerPipe<Vec<SizeCandidate>>) -> Self {
        Self { same_size_groups: same_size_groups(search.network), search, candidates }
    }

    /// The cheapest selection found, or `None` when none works.
    ///
    /// For each weighting, the copies are sized independently, each group takes its largest size, and the other pipes
    /// are resized around the groups.
    pub fn best(&self) -> Option<Selection> {
        if self.same_size_groups.is_empty() {
            return self.search.cheapest(self.candidates).map(|selection| self.downsize(selection));
        }
        let mut tried: Vec<Vec<usize>> = Vec::new();
        let mut results = Vec::new();
        for exponent in WEIGHT_EXPONENTS {
            let Some(independent) = self.search.cheapest(&self.weighted_candidates(exponent)) else { continue };
            let mut selection = self.equalize_groups(independent);
            let group_sizes: Vec<usize> = self.same_size_groups.iter().map(|group| selection[group[0]]).collect();
            if tried.contains(&group_sizes) {
                continue;
            }
            tried.push(group_sizes);
            // Twice, since downsizing a group changes what is cheapest for the other pipes.
            for _ in 0..2 {
                selection = self.downsize(self.resize_around_groups(selection));
            }
            results.push(selection);
        }
        results.into_iter().min_by(|a, b| cost(self.candidates, a).total_cmp(&cost(self.candidates, b)))
    }

    /// The candidates, with each copy's cost multiplied by the number of copies to the power `exponent`.
    fn weighted_candidates(&self, exponent: f64) -> PerPipe<Vec<SizeCandidate>> {
        let mut weighted = self.candidates.clone();
        for group in &self.same_size_groups {
            let weight = (group.len() as f64).powf(exponent).round();
            for &pipe in group {
                for candidate in &mut weighted[pipe] {
                    candidate.cost *= weight;
                }
            }
        }
        weighted
    }

    /// Whether a branch that may be no larger than `pipe` is larger than `size`.
    pub fn feeds_larger(&self, selection: &Selection, pipe: PipeId, size: Size) -> bool {
        let children = &self.search.network.pipes[pipe].children;
        children
            .iter()
            .any(|&child| self.search.capped_by_feeder[child] && self.candidates[child][selection[child]].size > size)
    }

    /// Enlarges pipes until each group has one size and no pipe is larger than its feeder.
    fn equalize_groups(&self, mut selection: Selection) -> Selection {
        loop {
            let before = selection.clone();
            for group in &self.same_size_groups {
                let largest = group.iter().map(|&pipe| selection[pipe]).max().unwrap_or(0);
                for &pipe in group {
                    selection[pipe] = largest;
                }
            }
            for pipe in selection.keys().rev() {
                while selection[pipe] + 1 < self.candidates[pipe].len()
                    && self.feeds_larger(&selection, pipe, self.candidates[pipe][selection[pipe]].size)
                {
                    selection[pipe] += 1;
                }
            }
            if selection == before {
                return selection;
            }
        }
    }

    /// Resizes every other pipe, with each group held at its size.
    fn resize_around_groups(&self, selection: Selection) -> Selection {
        let mut held = self.candidates.clone();
        let mut offsets = self.search.network.per_pipe(0);
        for &pipe in self.same_size_groups.iter().flatten() {
            (held[pipe], offsets[pipe]) = (vec![self.candidates[pipe][selection[pipe]]], selection[pipe]);
        }
        self.search
            .cheapest(&held)
            .map_or(selection, |found| found.iter().zip(offsets).map(|(choice, offset)| choice + offset).collect())
    }

    /// Makes any pipe or group one size smaller while that is cheaper and still works. An exact search leaves nothing
    /// to gain; this makes "governed by pressure" true after a thinned one as well.
    fn downsize(&self, mut selection: Selection) -> Selection {
        let Search { network, circuit, .. } = self.search;
        let mut is_in_group = network.per_pipe(false);
        for &pipe in self.same_size_groups.iter().flatten() {
            is_in_group[pipe] = true;
        }
        let cheaper_smaller_size = |selection: &Selection, pipe: PipeId| {
            let smaller = selection[pipe].checked_sub(1).map(|choice| self.candidates[pipe][choice]);
            smaller.filter(|smaller| {
                smaller.cost < self.candidates[pipe][selection[pipe]].cost
                    && !self.feeds_larger(selection, pipe, smaller.size)
            })
        };
        for _ in 0..MAX_DOWNSIZE_PASSES {
            let before = selection.clone();
            // Groups first. Each is tried against the whole network.
            for group in self.same_size_groups.iter().rev() {
                if group.iter().all(|&pipe| cheaper_smaller_size(&selection, pipe).is_some()) {
                    let mut trial = selection.clone();
                    for &pipe in group {
                        trial[pipe] -= 1;
                    }
                    if circuit.meets_requirements(network, &friction(self.candidates, &trial)) {
                        selection = trial;
                    }
                }
            }
            // Then single pipes, working downstream and spending the pressure that is left over.
            let required = circuit.required_pressures(network, &friction(self.candidates, &selection)).pipes;
            let mut end_pressures: PerPipe<Psi> = PerPipe::with_capacity(selection.len());
            for (pipe, link) in circuit.links.iter_enumerated() {
                let inlet = network.pipes[pipe].parent.map_or(circuit.supply, |parent| end_pressures[parent]);
                let end_without_friction = link.after_devices(inlet) - link.elevation_loss;
                if !is_in_group[pipe]
                    && cheaper_smaller_size(&selection, pipe)
                        .is_some_and(|smaller| end_without_friction - smaller.friction >= required[pipe])
                {
                    selection[pipe] -= 1;
                }
                end_pressures.push(end_without_friction - self.candidates[pipe][selection[pipe]].friction);
            }
            if selection == before {
                break;
            }
        }
        selection
    }
}
