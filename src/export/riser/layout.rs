//! Gives every run, link and terminal its tracks and its place along them.
//!
//! Each run ends on a horizontal track, which it keeps until all that joins it has been placed. A run that goes straight
//! on takes over its feeder's track; any other reaches a track of its own by a vertical line.

use std::collections::VecDeque;
use std::rc::Rc;

use super::groups::Groups;
use super::label::{LEADING, Label, Labels};
use super::piping::{Part, PerRun, Piping, RunId, SideBySide, Water};
use super::steps::Step;
use super::symbols::{HALF_WIDTH, RADIUS};
use super::tracks::{TrackId, Tracks, Wanted};
use crate::model::{Feet, Order, Ordered};

/// Between two vertical lines side by side.
const PITCH: f32 = 5.0;
/// Between a label and what is beside it.
pub const GAP: f32 = 3.0;
/// From a line up to the label on it.
pub const LIFT: f32 = 2.6;
/// From the middle of a terminal's symbol to its text.
pub const TERMINAL_GAP: f32 = 5.0;
/// A terminal is narrow, so it is always worth moving this far to use a track again.
const TERMINAL_SLACK: f32 = 60.0;

#[derive(Clone, Copy, PartialEq)]
pub enum LabelPlace {
    /// Above the line, from this x.
    Above(f32),
    /// Left of a riser, ending at this x.
    Beside(f32),
}

#[derive(Clone)]
pub struct PlacedRun {
    pub track: TrackId,
    /// Where it leaves its feeder's line.
    pub start: f32,
    /// Where its own line ends.
    pub end: f32,
    pub label: Rc<Label>,
    pub label_place: LabelPlace,
    /// The middle of its symbol, if it has one.
    pub symbol: f32,
}

pub struct PlacedTerminal {
    /// For each of its runs, where the line to it ends.
    pub ends: SideBySide<(f32, TrackId)>,
    pub label: Rc<Label>,
    /// The track that the label's first line is on if it `hangs`, and otherwise its last.
    pub track: TrackId,
    pub hangs: bool,
}

pub struct Layout {
    pub tracks: Tracks,
    pub runs: PerRun<PlacedRun>,
    /// The x of each link.
    pub links: Vec<f32>,
    pub terminals: Vec<PlacedTerminal>,
}

struct Placer<'a> {
    piping: &'a Piping,
    groups: &'a Groups,
    labels: &'a Labels,
    slack: f32,
    tracks: Tracks,
    runs: PerRun<Option<PlacedRun>>,
    links: Vec<f32>,
    terminals: Vec<Option<PlacedTerminal>>,
    /// For each run, how many things have yet to be joined to it.
    joins_left: PerRun<usize>,
}

impl Layout {
    /// More `slack` makes the drawing wider and less tall.
    pub fn new(piping: &Piping, groups: &Groups, labels: &Labels, steps: &[Step], slack: f32) -> Self {
        let mut joins_left = piping.per_run(0);
        let inputs = piping.runs.iter().flat_map(|run| run.inputs());
        let links = piping.links.iter().flat_map(|link| [link.from, link.to]);
        for run in inputs.chain(links).chain(piping.terminals.iter().flat_map(|terminal| terminal.runs.iter().copied()))
        {
            joins_left[run] += 1;
        }
        let mut placer = Placer {
            piping,
            groups,
            labels,
            slack,
            tracks: Tracks::default(),
            runs: piping.per_run(None),
            links: vec![0.0; piping.links.len()],
            terminals: piping.terminals.iter().map(|_| None).collect(),
            joins_left,
        };
        let mut pending: VecDeque<Step> = steps.to_vec().into();
        while let Some(step) = placer.next_step(&mut pending) {
            match step {
                Step::Runs(runs) => placer.place_runs(&runs),
                Step::Riser(runs) => placer.place_riser(&runs),
                Step::Link(index) => placer.place_link(index),
                Step::Terminal(index) => placer.place_terminal(index),
            }
        }
        Self {
            tracks: placer.tracks,
            runs: placer.runs.into_iter().map(|run| run.expect("no run waits on itself, so all are placed")).collect(),
            links: placer.links,
            terminals: placer.terminals.into_iter().flatten().collect(),
        }
    }
}

impl Placer<'_> {
    /// The first step that can be taken, preferring one that lets every main run straight on. If runs that were to go
    /// side by side wait on each other, they are parted.
    fn next_step(&self, pending: &mut VecDeque<Step>) -> Option<Step> {
        loop {
            let ready = || pending.iter().enumerate().filter(|(_, step)| self.is_ready(step));
            if let Some((position, _)) = ready().find(|(_, step)| !self.turns_a_main(step)).or_else(|| ready().next()) {
                return pending.remove(position);
            }
            let is_partly_ready = |runs: &[RunId]| {
                runs.iter().any(|&run| self.piping.runs[run].inputs().all(|input| self.is_placed(input)))
            };
            let (position, runs) = pending.iter().enumerate().find_map(|(position, step)| match step {
                Step::Runs(runs) | Step::Riser(runs) if is_partly_ready(runs) => Some((position, runs.clone())),
                _ => None,
            })?;
            pending.remove(position);
            for &run in runs.iter().rev() {
                pending.insert(position, Step::Runs([run][..].into()));
            }
        }
    }

    fn is_placed(&self, run: RunId) -> bool {
        self.runs[run].is_some()
    }

    fn is_ready(&self, step: &Step) -> bool {
        let inputs = |run: &RunId| self.piping.runs[*run].inputs();
        match step {
            Step::Runs(runs) => runs.iter().flat_map(inputs).all(|input| self.is_placed(input)),
            Step::Riser(runs) => {
                let first = &self.groups.all[self.groups.of_run[runs[0]]];
                first.members.iter().flat_map(inputs).all(|input| self.is_placed(input))
            }
            Step::Link(index) => {
                self.is_placed(self.piping.links[*index].from) && self.is_placed(self.piping.links[*index].to)
            }
            Step::Terminal(index) => self.piping.terminals[*index].runs.iter().all(|&run| self.is_placed(run)),
        }
    }

    /// Whether a run that should go straight on cannot yet, because its feeder has more to be joined to it.
    fn turns_a_main(&self, step: &Step) -> bool {
        let (Step::Runs(runs) | Step::Riser(runs)) = step else { return false };
        let is_fed = |run: RunId| self.piping.runs[run].feeder.is_some_and(|feeder| self.is_placed(feeder));
        runs.iter()
            .any(|&run| is_fed(run) && self.groups.goes_straight_on(self.piping, run) && !self.takes_feeders_track(run))
    }

    fn takes_feeders_track(&self, run: RunId) -> bool {
        self.groups.goes_straight_on(self.piping, run)
            && self.piping.runs[run].feeder.is_some_and(|feeder| self.joins_left[feeder] == 1)
    }

    fn placed(&self, run: RunId) -> &PlacedRun {
        self.runs[run].as_ref().expect("a step is taken only when what it joins is placed")
    }

    fn feeders_track(&self, run: RunId) -> Option<TrackId> {
        Some(self.runs[self.piping.runs[run].feeder?].as_ref()?.track)
    }

    /// Extends a run's line to something that joins it at `x`.
    fn join(&mut self, run: RunId, x: f32) {
        self.joins_left[run] -= 1;
        if let Some(placed) = &mut self.runs[run] {
            placed.end = placed.end.max(x);
            self.tracks.all[placed.track].is_in_use = self.joins_left[run] > 0;
        }
    }

    fn record(&mut self, run: RunId, placed: PlacedRun) {
        let track = &mut self.tracks.all[placed.track];
        (track.is_in_use, track.water) = (self.joins_left[run] > 0, self.piping.runs[run].water);
        self.runs[run] = Some(placed);
    }

    /// A track for each run: its feeder's, or a new one on its level.
    fn tracks_for(&mut self, runs: &[RunId]) -> SideBySide<TrackId> {
        let sources: SideBySide<TrackId> = runs.iter().filter_map(|&run| self.feeders_track(run)).collect();
        let mut tracks: SideBySide<Option<TrackId>> =
            runs.iter().map(|&run| self.feeders_track(run).filter(|_| self.takes_feeders_track(run))).collect();
        let level_of = |&index: &usize| self.groups.levels.of_run[runs[index]];
        let mut new: SideBySide<usize> = (0..runs.len()).filter(|&index| tracks[index].is_none()).collect();
        new.order_by_key(|index| (level_of(index), self.piping.runs[runs[*index]].water));
        for on_level in new.chunk_by(|a, b| level_of(a) == level_of(b)) {
            let level = level_of(&on_level[0]);
            let first = &self.piping.runs[runs[on_level[0]]];
            let rise = first.feeder.map_or(Feet(0.0), |feeder| first.elevation - self.piping.runs[feeder].elevation);
            let is_upward = rise.exceeds(Feet(1.0));
            let wanted = Wanted { level, count: on_level.len(), sources: &sources, is_upward, slack: self.slack };
            for (&index, track) in on_level.iter().zip(self.tracks.take(&wanted)) {
                tracks[index] = Some(track);
            }
        }
        tracks.into_iter().flatten().collect()
    }

    fn place_runs(&mut self, runs: &[RunId]) {
        let tracks = self.tracks_for(runs);
        let sources: SideBySide<TrackId> =
            runs.iter().zip(&tracks).map(|(&run, &own)| self.feeders_track(run).unwrap_or(own)).collect();
        let turns = || sources.iter().zip(&tracks).filter(|(source, own)| source != own);
        let mut column = turns().map(|(&source, &own)| self.tracks.clear_from(source, own)).fold(0.0, f32::max) + 1.0;
        let mut starts = SideBySide::new();
        for ((&run, &source), &own) in runs.iter().zip(&sources).zip(&tracks) {
            if source != own {
                column += PITCH;
                self.tracks.cross(source, own, column);
            }
            starts.push(match self.piping.runs[run].feeder {
                Some(feeder) if source == own => self.placed(feeder).end,
                _ => column,
            });
        }
        let left = tracks.iter().map(|&track| self.tracks.all[track].frontier).fold(0.0, f32::max) + GAP;
        let placed: SideBySide<PlacedRun> = runs
            .iter()
            .zip(tracks)
            .zip(starts)
            .map(|((&run, track), start)| self.along_track(run, track, start, left))
            .collect();
        let end = placed.iter().map(|placed| placed.end).fold(0.0, f32::max);
        for (&run, placed) in runs.iter().zip(placed) {
            if let Some(feeder) = self.piping.runs[run].feeder {
                self.join(feeder, placed.start);
            }
            self.tracks.advance(placed.track, end);
            self.record(run, PlacedRun { end, ..placed });
        }
    }

    /// Places a run's label and symbol on its track, from `left` on.
    fn along_track(&mut self, id: RunId, track: TrackId, start: f32, left: f32) -> PlacedRun {
        let run = &self.piping.runs[id];
        let label = self.labels.stacked[id].clone();
        if matches!(run.part, Part::Pipe | Part::Joint) {
            self.tracks.make_room(track, label.height() + LIFT, 0.0);
            // A return has an arrow after its label.
            let after = if run.water == Water::Return { 2.0 * GAP } else { 1.0 };
            let end = left + label.width + if run.part == Part::Pipe { after } else { 0.0 };
            return PlacedRun { track, start, end, label, label_place: LabelPlace::Above(left), symbol: left };
        }
        self.tracks.make_room(track, label.height() + RADIUS + LIFT, RADIUS + 1.5);
        let mut symbol = left + (label.width / 2.0).max(HALF_WIDTH);
        let mut label_left = symbol - label.width / 2.0;
        if let Some(feed) = run.side_feed {
            // The feed may come from above, so the label stands to its right.
            let feed_track = self.placed(feed).track;
            symbol = (left + HALF_WIDTH).max(self.tracks.clear_from(feed_track, track) + PITCH);
            label_left = symbol + GAP;
            self.tracks.cross(feed_track, track, symbol);
            self.join(feed, symbol);
        }
        let end = (label_left + label.width).max(symbol + HALF_WIDTH) + 1.0;
        // A device's own water begins at its symbol.
        let is_straight = self.feeders_track(id).is_none_or(|source| source == track);
        PlacedRun {
            track,
            start: if is_straight { symbol } else { start },
            end,
            label,
            label_place: LabelPlace::Above(label_left),
            symbol,
        }
    }

    /// Each pipe of the first group rises in a column of its own, and the rest stay in their feeders' columns.
    fn place_riser(&mut self, runs: &[RunId]) {
        let tracks = self.tracks_for(runs);
        let source = self.feeders_track(runs[0]).unwrap_or(tracks[0]);
        let labels: Vec<Label> = runs.iter().map(|&run| Label::in_line(&self.piping.runs[run])).collect();
        let mut left: f32 = 0.0;
        for ((&run, &track), label) in runs.iter().zip(&tracks).zip(&labels) {
            let clear = self.tracks.clear_from(self.feeders_track(run).unwrap_or(source), track);
            left = left.max(clear).max(self.tracks.all[track].frontier + GAP + label.width);
        }
        let mut last_column = left + 1.0;
        for ((&run, track), label) in runs.iter().zip(tracks).zip(labels) {
            let Some(feeder) = self.piping.runs[run].feeder else { continue };
            let column = if runs.contains(&feeder) {
                self.placed(feeder).start
            } else {
                last_column += PITCH;
                last_column
            };
            self.tracks.cross(self.placed(feeder).track, track, column);
            self.tracks.make_room(track, label.height() - LEADING / 2.0, 0.0);
            self.join(feeder, column);
            let label_place = LabelPlace::Beside(left + GAP);
            self.record(
                run,
                PlacedRun { track, start: column, end: column, label: label.into(), label_place, symbol: column },
            );
        }
    }

    fn place_link(&mut self, index: usize) {
        let link = self.piping.links[index];
        let [from, to] = [link.from, link.to].map(|run| self.placed(run).track);
        let x = self.tracks.clear_from(from, to) + PITCH;
        self.tracks.cross(from, to, x);
        self.join(link.from, x);
        self.join(link.to, x);
        self.links[index] = x;
    }

    /// At the ends of its lines if they end side by side, and otherwise on short drops from them.
    fn place_terminal(&mut self, index: usize) {
        let terminal = &self.piping.terminals[index];
        let label = self.labels.terminals[index].clone();
        let sources: SideBySide<TrackId> = terminal.runs.iter().map(|&run| self.placed(run).track).collect();
        let mut from_top = sources.clone();
        from_top.order_by_key(|&track| self.tracks.position(track));
        let (top, bottom) = (from_top[0], from_top[from_top.len() - 1]);
        let are_neighbors = self.tracks.position(bottom) - self.tracks.position(top) <= sources.len();
        let ends_its_lines = terminal.runs.iter().all(|&run| self.joins_left[run] == 1);
        let is_in_line = are_neighbors && ends_its_lines && !terminal.is_upward;
        let (ends, track, hangs) = if is_in_line {
            let x = self.tracks.clear_from(top, bottom) + 2.0 * PITCH;
            (sources.iter().map(|&source| (x, source)).collect(), top, false)
        } else {
            let level = self.tracks.all[if terminal.is_upward { top } else { bottom }].level;
            let slack = self.slack.max(TERMINAL_SLACK);
            let track =
                self.tracks.take(&Wanted { level, count: 1, sources: &sources, is_upward: terminal.is_upward, slack })
                    [0];
            self.tracks.all[track].is_in_use = false;
            self.tracks.make_room(track, 8.0, if terminal.is_upward { 8.0 } else { 0.0 });
            let left = sources.iter().map(|&source| self.tracks.clear_from(source, track)).fold(0.0, f32::max) + 1.0;
            let ends: SideBySide<(f32, TrackId)> =
                (1..=sources.len()).map(|number| (left + number as f32 * PITCH, track)).collect();
            (ends, track, !terminal.is_upward)
        };
        for ((&run, &source), &(x, end)) in terminal.runs.iter().zip(&sources).zip::<&SideBySide<(f32, TrackId)>>(&ends)
        {
            self.tracks.cross(source, end, x);
            self.tracks.advance(end, x + GAP);
            self.join(run, x);
        }
        let text_left = ends.iter().map(|&(x, _)| x).fold(0.0, f32::max) + TERMINAL_GAP;
        self.tracks.advance(track, text_left + label.width + 1.0);
        let room = label.height() - LEADING / 2.0 + 0.2;
        self.tracks.make_room(track, if hangs { 0.0 } else { room }, if hangs { room } else { 0.0 });
        self.terminals[index] = Some(PlacedTerminal { ends, label, track, hangs });
    }
}
