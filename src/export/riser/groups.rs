//! The runs that are drawn side by side, as a tree in the order that they are drawn.

use std::cmp::Ordering;
use std::ops::Range;

use typed_index_collections::TiVec;

use super::levels::Levels;
use super::pairing::partners;
use super::piping::{Part, PerRun, Piping, RunId, SideBySide, Water};
use crate::model::{Order, id};

id!(
    /// A group of a drawing.
    GroupId
);

#[derive(Default)]
pub struct Group {
    /// Cold, then hot, then return.
    pub members: SideBySide<RunId>,
    /// The group of its first member's feeder.
    pub parent: Option<GroupId>,
    /// Heater feeds first, and the main that it runs on into last.
    pub children: SideBySide<GroupId>,
    /// The group that goes on up or down the same riser.
    pub next_on_riser: Option<GroupId>,
    /// The positions in [`Groups::order`] of itself and all that it feeds.
    pub subtree: Range<usize>,
}

pub struct Groups {
    pub all: TiVec<GroupId, Group>,
    /// Depth first.
    pub order: Vec<GroupId>,
    pub of_run: PerRun<GroupId>,
    /// For each run, the one that goes straight on from it along its level.
    pub straight_on: PerRun<Option<RunId>>,
    pub levels: Levels,
}

impl Groups {
    pub fn new(piping: &Piping) -> Self {
        let levels = Levels::new(piping);
        let (all, of_run) = gather(piping, &partners(piping, &levels));
        let mut groups = Self { all, order: Vec::new(), of_run, straight_on: piping.per_run(None), levels };
        let weights = groups.weights(piping);
        groups.choose_straight_runs(piping, &weights);
        groups.join_as_tree(piping, &weights);
        groups.put_in_order();
        groups
    }

    /// `Greater` for a run that ends on a higher level than it starts.
    pub fn direction(&self, piping: &Piping, run: RunId) -> Ordering {
        let level = &self.levels.of_run;
        piping.runs[run].feeder.map_or(Ordering::Equal, |feeder| level[run].cmp(&level[feeder]))
    }

    pub fn goes_straight_on(&self, piping: &Piping, run: RunId) -> bool {
        piping.runs[run].feeder.is_some_and(|feeder| self.straight_on[feeder] == Some(run))
    }

    /// For each group, the most runs of one system that any member feeds.
    fn weights(&self, piping: &Piping) -> TiVec<GroupId, usize> {
        let mut fed = piping.per_run(1);
        for (id, run) in piping.runs.iter_enumerated().rev() {
            let is_same_system = |feeder: RunId| {
                let water = piping.runs[feeder].water;
                water == run.water || (water.is_heated_supply() && run.water.is_heated_supply())
            };
            if let Some(feeder) = run.feeder.filter(|&feeder| is_same_system(feeder)) {
                fed[feeder] += fed[id];
            }
        }
        self.all.iter().map(|group| group.members.iter().map(|&run| fed[run]).max().unwrap_or(0)).collect()
    }

    fn choose_straight_runs(&mut self, piping: &Piping, weights: &TiVec<GroupId, usize>) {
        for (id, run) in piping.runs.iter_enumerated() {
            let Some(feeder) = run.feeder else { continue };
            let leaves_supply = run.water == Water::Return && piping.runs[feeder].water != Water::Return;
            let rank =
                |run: RunId| (weights[self.of_run[run]], self.all[self.of_run[run]].members.len(), self.of_run[run]);
            let is_best = self.straight_on[feeder].is_none_or(|other| rank(id) > rank(other));
            if self.direction(piping, id).is_eq() && !leaves_supply && is_best {
                self.straight_on[feeder] = Some(id);
            }
        }
    }

    fn join_as_tree(&mut self, piping: &Piping, weights: &TiVec<GroupId, usize>) {
        let mut feeds_heater = piping.per_run(false);
        for (id, run) in piping.runs.iter_enumerated().rev() {
            if let Some(feeder) = run.feeder {
                feeds_heater[feeder] |= feeds_heater[id] || run.water != Water::Cold;
            }
        }
        let mut ids: Vec<GroupId> = self.all.keys().collect();
        ids.order_by_key(|&id| {
            let first = self.all[id].members[0];
            (self.goes_straight_on(piping, first), !feeds_heater[first], weights[id])
        });
        for id in ids {
            let Some(feeder) = piping.runs[self.all[id].members[0]].feeder else { continue };
            let parent = self.of_run[feeder];
            self.all[id].parent = Some(parent);
            self.all[parent].children.push(id);
            let is_heavier = self.all[parent].next_on_riser.is_none_or(|other| weights[id] >= weights[other]);
            if is_heavier && self.continues_riser(piping, parent, id) {
                self.all[parent].next_on_riser = Some(id);
            }
        }
    }

    /// Whether each member of `group` goes on, the same way up or down, from a different member of `parent`.
    fn continues_riser(&self, piping: &Piping, parent: GroupId, group: GroupId) -> bool {
        let mut feeders = SideBySide::new();
        self.all[group].members.iter().all(|&run| {
            let Some(feeder) = piping.runs[run].feeder.filter(|feeder| !feeders.contains(feeder)) else { return false };
            feeders.push(feeder);
            let direction = self.direction(piping, run);
            self.of_run[feeder] == parent && direction.is_ne() && direction == self.direction(piping, feeder)
        })
    }

    fn put_in_order(&mut self) {
        let mut stack: Vec<GroupId> = self.all.keys().rev().filter(|&id| self.all[id].parent.is_none()).collect();
        while let Some(id) = stack.pop() {
            self.all[id].subtree = self.order.len()..self.order.len() + 1;
            self.order.push(id);
            stack.extend(self.all[id].children.iter().rev());
        }
        for &id in self.order.iter().rev() {
            if let Group { parent: Some(parent), subtree, .. } = &self.all[id] {
                let (parent, end) = (*parent, subtree.end);
                self.all[parent].subtree.end = self.all[parent].subtree.end.max(end);
            }
        }
    }

    /// The position in [`Self::order`] of a run's group.
    pub fn position(&self, run: RunId) -> usize {
        self.all[self.of_run[run]].subtree.start
    }

    /// Whether a group is the next length of its parent's riser.
    pub fn is_on_parents_riser(&self, group: GroupId) -> bool {
        self.all[group].parent.is_some_and(|parent| self.all[parent].next_on_riser == Some(group))
    }

    pub fn is_inlet(&self, piping: &Piping, group: GroupId) -> bool {
        piping.runs[self.all[group].members[0]].part == Part::Inlet
    }
}

fn gather(piping: &Piping, partners: &PerRun<Option<RunId>>) -> (TiVec<GroupId, Group>, PerRun<GroupId>) {
    let mut all: TiVec<GroupId, Group> = TiVec::new();
    let mut of_run = piping.per_run(GroupId::from(0));
    let mut runs: Vec<RunId> = piping.runs.keys().collect();
    // A run's partner is of a system that comes before its own.
    runs.order_by_key(|&run| piping.runs[run].water);
    for run in runs {
        of_run[run] = partners[run].map_or_else(|| all.push_and_get_key(Group::default()), |partner| of_run[partner]);
        all[of_run[run]].members.push(run);
    }
    (all, of_run)
}
