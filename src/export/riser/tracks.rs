//! The horizontal tracks that lines and labels are placed on, from left to right.
//!
//! Nothing is placed left of a track's frontier, and a vertical line moves the frontier of every track that it passes.
//! That is why no label can lie on a line or on another label.

use std::ops::RangeInclusive;

use typed_index_collections::TiVec;

use super::piping::{SideBySide, Water};
use crate::model::id;

id!(
    /// A track of a drawing.
    TrackId
);

/// The least room above and below a track's line.
const CLEARANCE: f32 = 3.8;

pub struct Track {
    pub level: usize,
    /// Its place in `Tracks::order`.
    position: usize,
    /// The right edge of all that is on it so far.
    pub frontier: f32,
    /// Whether the run on it has more to be joined to it, so that nothing else may use it.
    pub is_in_use: bool,
    /// Of the last run on it.
    pub water: Water,
    /// The room that its labels and symbols take above its line.
    pub above: f32,
    pub below: f32,
}

#[derive(Default)]
pub struct Tracks {
    pub all: TiVec<TrackId, Track>,
    /// From the top down.
    pub order: Vec<TrackId>,
}

/// A request for neighboring tracks on one level.
pub struct Wanted<'a> {
    pub level: usize,
    pub count: usize,
    /// The tracks that their lines will come from.
    pub sources: &'a [TrackId],
    /// Whether to go above a source on the same level, rather than below it.
    pub is_upward: bool,
    /// How far to the right it is worth moving, to use a track again rather than add one.
    pub slack: f32,
}

impl Tracks {
    pub fn position(&self, track: TrackId) -> usize {
        self.all[track].position
    }

    fn between(&self, a: TrackId, b: TrackId) -> RangeInclusive<usize> {
        let (a, b) = (self.position(a), self.position(b));
        a.min(b)..=a.max(b)
    }

    /// The least x at which a vertical line between two tracks is clear.
    pub fn clear_from(&self, a: TrackId, b: TrackId) -> f32 {
        self.furthest(self.between(a, b))
    }

    fn furthest(&self, positions: impl Iterator<Item = usize>) -> f32 {
        positions.map(|position| self.all[self.order[position]].frontier).fold(0.0, f32::max)
    }

    /// Records a vertical line.
    pub fn cross(&mut self, a: TrackId, b: TrackId, x: f32) {
        for position in self.between(a, b) {
            self.advance(self.order[position], x);
        }
    }

    pub fn advance(&mut self, track: TrackId, x: f32) {
        self.all[track].frontier = self.all[track].frontier.max(x);
    }

    pub fn make_room(&mut self, track: TrackId, above: f32, below: f32) {
        let track = &mut self.all[track];
        (track.above, track.below) = (track.above.max(above), track.below.max(below));
    }

    /// Takes tracks as near their sources as those in use allow. They are returned from the top down.
    pub fn take(&mut self, wanted: &Wanted) -> SideBySide<TrackId> {
        let (mut gap, is_upward) = self.nearest_gap(wanted);
        let sources = wanted.sources.iter().map(|&source| self.position(source));
        let earliest = self.furthest(
            sources.clone().min().unwrap_or(gap).min(gap)..sources.map(|at| at + 1).max().unwrap_or(gap).max(gap),
        );
        let mut taken = SideBySide::new();
        while taken.len() < wanted.count {
            let is_free = |track: &TrackId| {
                let track = &self.all[*track];
                track.level == wanted.level && !track.is_in_use && track.frontier <= earliest + wanted.slack
            };
            let reused = self.beside(gap, is_upward).filter(is_free);
            let track = reused.unwrap_or_else(|| self.insert(gap, wanted.level));
            self.all[track].is_in_use = true;
            taken.push(track);
            if !is_upward {
                gap += 1;
            } else if reused.is_some() {
                gap -= 1;
            }
        }
        if is_upward {
            taken.reverse();
        }
        taken
    }

    /// The gap, between two positions, from which to look, and whether to look upward.
    fn nearest_gap(&self, wanted: &Wanted) -> (usize, bool) {
        let level_of = |track: &TrackId| self.all[*track].level;
        let top = self.order.partition_point(|track| level_of(track) > wanted.level);
        let bottom = self.order.partition_point(|track| level_of(track) >= wanted.level);
        let on_level =
            wanted.sources.iter().filter(|track| level_of(track) == wanted.level).map(|&track| self.position(track));
        let start = if wanted.is_upward { on_level.min() } else { on_level.max().map(|position| position + 1) };
        let Some(mut gap) = start else {
            return match wanted.sources.first() {
                Some(source) if level_of(source) > wanted.level => (top, false),
                Some(_) => (bottom, true),
                None => (bottom, false),
            };
        };
        // Pass the rest of the source's own cold, hot and return mains, so as not to come between them.
        let mut passed = self.beside(gap, !wanted.is_upward).map(|source| self.all[source].water);
        while let Some(track) = self.beside(gap, wanted.is_upward).map(|track| &self.all[track]) {
            let is_in_order = if wanted.is_upward { Some(track.water) < passed } else { Some(track.water) > passed };
            if !(track.is_in_use && track.level == wanted.level && is_in_order) {
                break;
            }
            passed = Some(track.water);
            gap = if wanted.is_upward { gap - 1 } else { gap + 1 };
        }
        (gap, wanted.is_upward)
    }

    fn beside(&self, gap: usize, is_upward: bool) -> Option<TrackId> {
        self.order.get(if is_upward { gap.checked_sub(1)? } else { gap }).copied()
    }

    /// Any vertical line that passes a new track passes both of its neighbors.
    fn insert(&mut self, gap: usize, level: usize) -> TrackId {
        let [upper, lower] =
            [true, false].map(|is_upward| self.beside(gap, is_upward).map_or(0.0, |track| self.all[track].frontier));
        let track = Track {
            level,
            position: gap,
            frontier: upper.min(lower),
            is_in_use: false,
            water: Water::Cold,
            above: CLEARANCE,
            below: CLEARANCE,
        };
        let id = self.all.push_and_get_key(track);
        for &below in &self.order[gap..] {
            self.all[below].position += 1;
        }
        self.order.insert(gap, id);
        id
    }
}
