//! Turns a layout into a picture.

use typed_index_collections::TiVec;

use super::groups::Groups;
use super::label::{LEADING, Label, TEXT};
use super::layout::{GAP, LIFT, LabelPlace, Layout, PlacedRun, TERMINAL_GAP};
use super::picture::{Layer, Picture};
use super::piping::{Part, PerRun, Piping, Run, RunId, Water};
use super::symbols::{self, HIGHLIGHT, LEVEL_LINE, RADIUS, arrow, dot, pipe_stroke};
use super::tracks::TrackId;
use crate::export::graphics::marks::{Align, Color, Mark, Point, Polyline, Stroke, Style};
use crate::model::Units;

/// Above and below each level line.
const LEVEL_GAP: f32 = 2.5;
/// From the middle of a line of text down to its baseline.
const TO_BASELINE: f32 = 2.2;

/// Where the tracks and levels fall, once their heights are known.
pub struct Heights {
    of_track: TiVec<TrackId, f32>,
    /// The y of the line under each level that has a label.
    level_lines: Vec<(f32, String)>,
    /// The room at the left for those labels.
    margin: f32,
    pub size: Point,
}

impl Heights {
    /// `headroom` is left empty at the top of each level.
    pub fn new(layout: &Layout, groups: &Groups, headroom: f32, units: Units) -> Self {
        let tracks = &layout.tracks;
        let mut of_track: TiVec<TrackId, f32> = vec![0.0; tracks.all.len()].into();
        let mut level_lines = Vec::new();
        let mut y = 0.0;
        for on_level in tracks.order.chunk_by(|&a, &b| tracks.all[a].level == tracks.all[b].level) {
            y += headroom;
            for &id in on_level {
                of_track[id] = y + tracks.all[id].above;
                y = of_track[id] + tracks.all[id].below;
            }
            level_lines
                .extend(groups.levels.label(tracks.all[on_level[0]].level, units).map(|label| (y + LEVEL_GAP, label)));
            y += 2.0 * LEVEL_GAP;
        }
        let margin = level_lines.iter().map(|(_, label)| TEXT.width(label) + GAP).fold(0.0, f32::max);
        let width = tracks.all.iter().map(|track| track.frontier).fold(0.0, f32::max);
        Self { of_track, level_lines, margin, size: (margin + width + GAP, y) }
    }
}

struct Painter<'a> {
    piping: &'a Piping,
    layout: &'a Layout,
    heights: &'a Heights,
    picture: Picture,
    /// For each run, whether another goes on from its end along the same track.
    runs_on: PerRun<bool>,
}

pub fn paint(piping: &Piping, layout: &Layout, heights: &Heights) -> Picture {
    let mut runs_on = piping.per_run(false);
    for (run, placed) in piping.runs.iter().zip(&layout.runs) {
        if let Some(feeder) = run.feeder.filter(|&feeder| layout.runs[feeder].track == placed.track) {
            runs_on[feeder] = true;
        }
    }
    let mut painter =
        Painter { piping, layout, heights, picture: Picture { size: heights.size, ..Picture::default() }, runs_on };
    painter.add_levels();
    painter.add_highlight();
    for id in piping.runs.keys() {
        painter.add_run(id);
    }
    painter.add_links();
    painter.add_terminals();
    // Symbols cover the lines that they stand on.
    painter.picture.elements.sort_by_key(|element| element.layer);
    painter.picture
}

fn stroke(run: &Run) -> Stroke {
    pipe_stroke(run.water, run.is_existing)
}

fn layer(run: &Run) -> Layer {
    Layer::Pipe { water: run.water, is_existing: run.is_existing }
}

impl Painter<'_> {
    fn at(&self, x: f32, track: TrackId) -> Point {
        (self.heights.margin + x, self.heights.of_track[track])
    }

    fn add_levels(&mut self) {
        let (width, _) = self.heights.size;
        for (y, label) in &self.heights.level_lines {
            let text = Mark::label((0.0, y - LEVEL_GAP), label, Style { color: Color::GRAY, ..TEXT }, Align::Left);
            self.picture.add(Layer::Levels, [Mark::line((0.0, *y), (width, *y), LEVEL_LINE), text]);
        }
    }

    /// From where a run leaves its feeder to `end` on its own track.
    fn route(&self, id: RunId, end: f32) -> Polyline {
        let placed = &self.layout.runs[id];
        let from = self.piping.runs[id].feeder.map_or(placed.track, |feeder| self.layout.runs[feeder].track);
        let mut points = Polyline::from([
            self.at(placed.start, from),
            self.at(placed.start, placed.track),
            self.at(end, placed.track),
        ]);
        points.dedup();
        points
    }

    /// Each critical run as far as the next one leaves it.
    fn add_highlight(&mut self) {
        let mut ends: PerRun<Option<f32>> = self.piping.per_run(None);
        for (run, placed) in self.piping.runs.iter().zip(&self.layout.runs).filter(|(run, _)| run.is_critical) {
            if let Some(feeder) = run.feeder {
                ends[feeder] = Some(ends[feeder].map_or(placed.start, |end| end.max(placed.start)));
            }
        }
        for (id, _) in self.piping.runs.iter_enumerated().filter(|(_, run)| run.is_critical) {
            let points = self.route(id, ends[id].unwrap_or(self.layout.runs[id].end));
            self.picture.add(Layer::Highlight, [Mark::Line { points, stroke: HIGHLIGHT }]);
        }
    }

    fn add_run(&mut self, id: RunId) {
        let (run, placed) = (&self.piping.runs[id], &self.layout.runs[id]);
        let line = Mark::Line { points: self.route(id, placed.end), stroke: stroke(run) };
        self.picture.add_for(run.segment.as_ref(), layer(run), [line]);
        if let Some(feeder) = run.feeder {
            self.add_joint(run, placed, feeder);
        }
        let center = self.at(placed.symbol, placed.track);
        let flow = if run.water == Water::Return { -1.0 } else { 1.0 };
        match run.part {
            Part::Inlet => self.picture.add(Layer::Equipment, [arrow(center, (flow, 0.0), RADIUS - 0.8, Color::INK)]),
            Part::Device(kind) => self.picture.add(Layer::Equipment, symbols::device(kind, center, flow)),
            Part::Pipe if run.water == Water::Return => self.add_flow_arrow(run, placed),
            Part::Pipe | Part::Joint => {}
        }
        if let Some(feed) = run.side_feed {
            let from = self.tee(feed, placed.symbol);
            let feed = &self.piping.runs[feed];
            self.picture.add(layer(feed), [Mark::line(from, center, stroke(feed))]);
        }
        let (_, y) = center;
        let lift = if run.part == Part::Pipe { LIFT + 0.4 } else { RADIUS + LIFT + 0.4 };
        let (x, last_baseline, align) = match (placed.label_place, run.part) {
            (LabelPlace::Beside(right), _) => (right, y + TO_BASELINE, Align::Right),
            (LabelPlace::Above(left), Part::Pipe) => (left, y - lift, Align::Left),
            (LabelPlace::Above(left), _) => (left + placed.label.width / 2.0, y - lift, Align::Center),
        };
        let text_layer = if run.part == Part::Pipe { Layer::PipeText(run.water) } else { Layer::Equipment };
        let text = self.text(&placed.label, x, last_baseline, align);
        self.picture.add_for(run.segment.as_ref(), text_layer, text);
    }

    /// A dot where a run branches from its feeder, or a tick where one pipe runs on into the next.
    fn add_joint(&mut self, run: &Run, placed: &PlacedRun, feeder: RunId) {
        let from = &self.layout.runs[feeder];
        let (x, y) = self.at(placed.start, from.track);
        let is_on_riser = matches!(from.label_place, LabelPlace::Beside(_)) && from.start == placed.start;
        if from.track != placed.track && (!is_on_riser || from.end > from.start || self.runs_on[feeder]) {
            self.tee(feeder, placed.start);
        } else if run.part == Part::Pipe
            && self.piping.runs[feeder].part == Part::Pipe
            && (is_on_riser || from.end > from.start)
        {
            let (across, down) = if is_on_riser { (1.8, 0.0) } else { (0.0, 1.8) };
            let tick =
                Mark::line((x - across, y - down), (x + across, y + down), Stroke::solid(0.6, stroke(run).color));
            self.picture.add(layer(run), [tick]);
        }
    }

    /// The point at `x` on a run's line. It gets a dot, unless the line ends there and so only turns a corner.
    fn tee(&mut self, id: RunId, x: f32) -> Point {
        let (run, placed) = (&self.piping.runs[id], &self.layout.runs[id]);
        let at = self.at(x, placed.track);
        if x < placed.end || self.runs_on[id] {
            self.picture.add(layer(run), [dot(at, stroke(run).color)]);
        }
        at
    }

    /// On a return, toward the heater.
    fn add_flow_arrow(&mut self, run: &Run, placed: &PlacedRun) {
        let from = run.feeder.map_or(placed.track, |feeder| self.layout.runs[feeder].track);
        let (x, y) = self.at(placed.start, placed.track);
        let (at, toward) = match placed.label_place {
            LabelPlace::Above(left) => (self.at(left + placed.label.width + GAP, placed.track), (-1.0, 0.0)),
            LabelPlace::Beside(_) => {
                let down = (self.heights.of_track[from] - y).signum();
                ((x, y + down * 4.5), (0.0, down))
            }
        };
        self.picture.add(layer(run), [arrow(at, toward, 2.2, stroke(run).color)]);
    }

    fn add_links(&mut self) {
        for (link, &x) in self.piping.links.iter().zip(&self.layout.links) {
            let (run, ends) = (&self.piping.runs[link.to], [self.tee(link.from, x), self.tee(link.to, x)]);
            self.picture.add_for(
                run.segment.as_ref(),
                layer(run),
                [Mark::Line { points: ends[..].into(), stroke: stroke(run) }],
            );
        }
    }

    fn add_terminals(&mut self) {
        for (terminal, placed) in self.piping.terminals.iter().zip(&self.layout.terminals) {
            for (&id, &(x, track)) in terminal.runs.iter().zip(&placed.ends) {
                let (run, end) = (&self.piping.runs[id], self.at(x, track));
                let mut toward = (1.0, 0.0);
                if track != self.layout.runs[id].track {
                    let start = self.tee(id, x);
                    toward = (0.0, if placed.hangs { 1.0 } else { -1.0 });
                    self.picture.add(layer(run), [Mark::line(start, end, stroke(run))]);
                }
                if run.water == Water::Return {
                    let (across, down) = toward;
                    toward = (-across, -down);
                }
                self.picture.add(Layer::Fixtures, [symbols::terminal(terminal.kind, end, toward, stroke(run).color)]);
            }
            let left = placed.ends.iter().map(|&(x, _)| x).fold(0.0, f32::max) + TERMINAL_GAP;
            let below = if placed.hangs { placed.label.height() - LEADING } else { 0.0 };
            let text =
                self.text(&placed.label, left, self.heights.of_track[placed.track] + TO_BASELINE + below, Align::Left);
            self.picture.add(Layer::Fixtures, text);
        }
    }

    fn text<'l>(
        &self,
        label: &'l Label,
        x: f32,
        last_baseline: f32,
        align: Align,
    ) -> impl Iterator<Item = Mark> + use<'l> {
        let (x, first_baseline) = (self.heights.margin + x, last_baseline - label.height() + LEADING);
        label.lines.iter().enumerate().map(move |(number, (text, style))| {
            Mark::label((x, first_baseline + number as f32 * LEADING), text.clone(), *style, align)
        })
    }
}
