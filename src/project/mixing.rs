//! Joins each mixing valve to its `Cold segment`, and gives the share of its water that is hot.

use rustc_hash::FxHashMap;
use typed_index_collections::TiVec;

use super::ancestry::Ancestry;
use super::ids::{DeviceId, InstanceId, PerPipe, PipeId, SegmentId};
use super::link::{Feed, Links};
use super::parts::{Pipe, TypicalInstance};
use super::rows::{DeviceRow, Name, Rows};
use super::settings::Settings;
use crate::model::{DegF, DeviceKind, Feet, Finding, FindingCode, Findings, Ordered, System};

/// The waters that a mixing valve with a cold feed takes and delivers.
#[derive(Clone, Copy, Debug)]
pub struct Blend {
    pub valve: DeviceId,
    pub cold_feed: PipeId,
    pub hot: DegF,
    pub cold: DegF,
    pub mixed: DegF,
}

impl Blend {
    /// For the valve that is the last device on `pipe`. `None` when it has no `Setting`.
    pub(super) fn new(
        pipe: PipeId,
        cold_feed: PipeId,
        pipes: &PerPipe<Pipe>,
        rows: &Rows,
        settings: &Settings,
    ) -> Option<Self> {
        let (&valve, ahead) = pipes[pipe].devices.split_last()?;
        let is_heated_here = pipes[pipe].heater == Some(pipe);
        let entering = if is_heated_here { None } else { pipes[pipe].parent.map(|feeder| pipes[feeder].temperature) };
        let heated_to = ahead.iter().rev().find_map(|&device| rows.devices[device].temperature);
        let hot = heated_to.or(entering).unwrap_or(settings.hot_temperature);
        Some(Self {
            valve,
            cold_feed,
            hot,
            cold: pipes[cold_feed].temperature,
            mixed: rows.devices[valve].temperature?,
        })
    }

    /// (mixed − cold) ÷ (hot − cold).
    pub fn hot_share(&self) -> f64 {
        self.mixed.above(self.cold) / self.hot.above(self.cold)
    }
}

/// Sets `cold_feed` on each pipe whose mixing valve names one that can feed it, and reports the others. Heights within
/// `height_tolerance` agree.
pub fn connect_cold_feeds(
    pipes: &mut PerPipe<Pipe>,
    copies: &TiVec<InstanceId, TypicalInstance>,
    rows: &Rows,
    links: &Links,
    settings: &Settings,
    height_tolerance: Feet,
    findings: &mut Findings,
) {
    let mut named: FxHashMap<DeviceId, (&Name, Feed)> = FxHashMap::default();
    for (valve, row) in rows.devices.iter_enumerated() {
        let Some(name) = &row.cold_segment else { continue };
        let feed = links.find(links.scope(row.typical.as_ref()), name, "Cold segment", findings);
        named.extend(feed.map(|feed| (valve, (name, feed))));
    }
    if named.is_empty() {
        return;
    }
    let by_row: FxHashMap<(SegmentId, Option<InstanceId>), PipeId> =
        pipes.iter_enumerated().map(|(id, pipe)| ((pipe.row, pipe.copy), id)).collect();
    let rules = Rules { pipes, ancestry: Ancestry::new(pipes), rows, settings };
    let mut connections = Vec::new();
    for (id, pipe) in pipes.iter_enumerated() {
        for valve in &pipe.devices {
            let Some(&(name, feed)) = named.get(valve) else { continue };
            let cold_feed = match feed {
                Feed::Row(row) => by_row.get(&(row, pipe.copy)).copied(),
                Feed::Inlet(System::Cold) => pipe.copy.and_then(|copy| copies[copy].cold),
                Feed::Inlet(_) => pipe.copy.and_then(|copy| copies[copy].hot),
            };
            match rules.check(id, &rows.devices[*valve], name, cold_feed) {
                Ok(cold_feed) => {
                    connections.push((id, cold_feed));
                    let (reached, stands_at) = (pipes[cold_feed].elevation, pipe.elevation - pipe.rise);
                    if (reached - stands_at).abs() > height_tolerance {
                        let [reached, stands_at] = [reached, stands_at].map(|elevation| settings.units.show(elevation));
                        let message = format!(
                            "{} ends at an elevation of {reached}, and {} is at {stands_at}. The static head between them \
                             is counted, and no friction.",
                            pipes[cold_feed].id, rows.devices[*valve].tag
                        );
                        findings.note(FindingCode::MixingValve, &name.place, message);
                    }
                }
                Err(finding) => findings.extend([finding]),
            }
        }
    }
    for (pipe, cold_feed) in connections {
        pipes[pipe].cold_feed = Some(cold_feed);
    }
}

/// What a valve and its cold feed must keep to.
struct Rules<'a> {
    pipes: &'a PerPipe<Pipe>,
    ancestry: Ancestry<'a>,
    rows: &'a Rows,
    settings: &'a Settings,
}

impl Rules<'_> {
    /// `name` is the valve's `Cold segment`, and `cold_feed` the pipe that it stands for, if the source reaches one.
    fn check(&self, id: PipeId, valve: &DeviceRow, name: &Name, cold_feed: Option<PipeId>) -> Result<PipeId, Finding> {
        let (pipe, units, tag) = (&self.pipes[id], self.settings.units, &valve.tag);
        let refuse = |code: FindingCode, problem: String| {
            Finding::error(code, Some(&name.place), format!("Cold segment is \"{}\", {problem}", name.value))
        };
        let Some(cold_feed) = cold_feed else {
            return Err(refuse(FindingCode::MissingValue, "which nothing feeds. Connect it to cold water.".into()));
        };
        if self.pipes[cold_feed].system != System::Cold {
            return Err(refuse(FindingCode::WrongSystem, "which carries hot water. Name a cold segment.".into()));
        }
        if pipe.system != System::Hot {
            let message =
                format!("{tag} gets no hot water. Put it on the first tempered segment, past a water heater.");
            return Err(Finding::error(FindingCode::WrongSystem, Some(&valve.segment.place), message));
        }
        if pipe.devices.iter().filter(|&&device| self.rows.devices[device].kind == DeviceKind::Mixer).count() > 1 {
            let message = format!(
                "{tag} has a Cold segment, and shares its segment with another mixing valve. Give each its own \
                 segment, or give a Count for valves in parallel."
            );
            return Err(Finding::error(FindingCode::Conflict, Some(&valve.segment.place), message));
        }
        if self.ancestry.common(cold_feed, id).is_none() {
            let problem = format!("which is on another service than {tag}. Feed both inlets from one service.");
            return Err(refuse(FindingCode::Conflict, problem));
        }
        let Some(Blend { hot, cold, mixed, .. }) = Blend::new(id, cold_feed, self.pipes, self.rows, self.settings)
        else {
            let message = format!("{tag} has a Cold segment but no Setting. Give the temperature that it delivers.");
            return Err(Finding::error(FindingCode::MissingValue, Some(&valve.place), message));
        };
        if !(mixed.exceeds(cold) && hot.exceeds(mixed)) {
            let [hot, cold, mixed] = [hot, cold, mixed].map(|temperature| units.show(temperature));
            let message = format!(
                "{tag} is set at {mixed}, but mixes cold water at {cold} with hot at {hot}. Give it a Setting between \
                 them, or correct the heater's."
            );
            return Err(Finding::error(FindingCode::MixingValve, Some(&valve.place), message));
        }
        Ok(cold_feed)
    }
}
