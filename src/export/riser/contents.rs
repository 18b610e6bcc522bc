//! The drawings of a design: the building, and a detail of each typical that is not drawn in place.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::piping::{Link, Part, Piping, Run, RunId, Terminal, TerminalKind, Water, counted};
use super::scopes::{Scopes, enclosing};
use super::supply_runs::{SupplyRuns, device_name, pipe_run, size_text};
use crate::design::Design;
use crate::model::{DeviceKind, Order};
use crate::project::{InstanceId, PipeId, ReturnId, TypicalId};

pub fn drawings(design: &Design) -> Vec<Piping> {
    let scopes = Scopes::new(design);
    let mut all = vec![Drawing::new(design, &scopes, None, "Building".into()).finish()];
    for drawn in scopes.drawn.values().filter(|drawn| !drawn.is_in_place) {
        let title = format!("{}, typical of {}", typical_name(design, drawn.copy), drawn.count);
        let mut piping = Drawing::new(design, &scopes, Some(drawn.copy), title).finish();
        // A typical of fixtures alone has no pipe, and its inlets are the only runs.
        piping.datum = piping.runs.first().map(|inlet| inlet.elevation);
        all.push(piping);
    }
    all.retain(|piping| !piping.runs.is_empty());
    all
}

fn typical_name(design: &Design, copy: InstanceId) -> &str {
    &design.project.rows.placements[design.project.network.copies[copy].placement].typical.value
}

struct Drawing<'a> {
    supplies: SupplyRuns<'a>,
    scopes: &'a Scopes<'a>,
    /// The copy that it shows; `None` for the building.
    scope: Option<InstanceId>,
    /// The run at the upstream end of each return.
    returns: FxHashMap<ReturnId, RunId>,
    /// For each pipe that a return comes back to, where the returns meet.
    headers: FxHashMap<PipeId, RunId>,
    /// The pump of each of the design's circulators that the workbook does not list, by its position among them.
    added_pumps: FxHashMap<usize, RunId>,
}

impl<'a> Drawing<'a> {
    fn new(design: &'a Design, scopes: &'a Scopes<'a>, scope: Option<InstanceId>, title: String) -> Self {
        let supplies = SupplyRuns::new(design, title);
        Self {
            supplies,
            scopes,
            scope,
            returns: FxHashMap::default(),
            headers: FxHashMap::default(),
            added_pumps: FxHashMap::default(),
        }
    }

    fn shows(&self, copy: Option<InstanceId>) -> bool {
        self.scopes.is_in(copy, self.scope)
    }

    fn finish(mut self) -> Piping {
        self.add_supplies();
        self.add_returns();
        self.add_fixtures();
        self.add_copies();
        self.supplies.piping.merge_terminals();
        self.supplies.piping
    }

    fn add_supplies(&mut self) {
        let design = self.supplies.design;
        let mut noted = Vec::new();
        for (id, pipe) in design.project.network.pipes.iter_enumerated() {
            if !self.shows(pipe.copy) {
                continue;
            }
            let run = self.supplies.add(id, id);
            if let Some(drawn) = pipe.copy.filter(|_| pipe.copy != self.scope).and_then(|copy| self.scopes.of(copy))
                && !noted.contains(&drawn.copy)
            {
                noted.push(drawn.copy);
                let label = &design.project.network.copies[drawn.copy].label;
                self.supplies.piping.runs[run].note =
                    if drawn.count > 1 { format!("{label}\ntypical of {}", drawn.count) } else { label.clone() };
            }
        }
        for (valve, cold_feed) in std::mem::take(&mut self.supplies.cold_feeds) {
            self.supplies.piping.runs[valve].side_feed = Some(self.supplies.end_of(cold_feed));
        }
        for tie in &design.project.ties.all {
            if self.shows(design.project.network.pipes[tie.pipe].copy) {
                let link = Link { from: self.supplies.end_of(tie.joins), to: self.supplies.end_of(tie.pipe) };
                self.supplies.piping.links.push(link);
            }
        }
    }

    /// Outward from each heater. A return's devices are drawn at the end nearer the heater.
    fn add_returns(&mut self) {
        let design = self.supplies.design;
        let (project, recirculation) = (&design.project, &design.advice.recirculation);
        let units = project.settings.units;
        for (id, return_pipe) in project.network.returns.iter_enumerated().rev() {
            if !self.shows(return_pipe.copy) {
                continue;
            }
            let (mut feeder, leg) = (self.outlet_of(id), &recirculation.returns[id]);
            let mut rows: Vec<_> = return_pipe.devices.iter().map(|&row| &project.rows.devices[row]).collect();
            // A pump's check valve is on its discharge.
            rows.order_by_key(|row| (row.kind != DeviceKind::CheckValve, row.kind != DeviceKind::Circulator));
            for row in rows {
                let detail = if row.kind == DeviceKind::Circulator { units.show(leg.flow) } else { String::new() };
                feeder = self.add_on_return(feeder, Part::Device(row.kind), device_name(row), detail);
            }
            let run = self.supplies.piping.add(Run {
                detail: size_text(leg.run.size, units),
                segment: Some(return_pipe.id.clone()),
                ..pipe_run(&project.rows.segments[return_pipe.row], Water::Return, feeder, return_pipe.start_elevation)
            });
            self.returns.insert(id, run);
            for &start in &return_pipe.starts {
                let link = Link { from: self.supplies.end_of(start), to: run };
                self.supplies.piping.links.push(link);
            }
        }
    }

    fn add_on_return(&mut self, feeder: RunId, part: Part, name: String, detail: String) -> RunId {
        let run = Run::new(part, Water::Return, self.supplies.piping.runs[feeder].elevation);
        self.supplies.piping.add(Run { feeder: Some(feeder), name, detail, ..run })
    }

    /// The run that a return empties into: the next return, or the heater's cold feed by way of any pump.
    fn outlet_of(&mut self, id: ReturnId) -> RunId {
        let design = self.supplies.design;
        let return_pipe = &design.project.network.returns[id];
        let outlet = match return_pipe.next.and_then(|next| self.returns.get(&next)) {
            Some(&next) => next,
            None => self.header(return_pipe.heater),
        };
        let circulators = &design.advice.recirculation.circulators;
        let Some(index) = circulators.iter().position(|pump| pump.row.is_none() && pump.returns.contains(&id)) else {
            return outlet;
        };
        if let Some(&pump) =
            self.added_pumps.get(&index).filter(|&&pump| self.supplies.piping.runs[pump].feeder == Some(outlet))
        {
            return pump;
        }
        let flow = design.project.settings.units.show(circulators[index].flow);
        let pump = self.add_on_return(outlet, Part::Device(DeviceKind::Circulator), "Circulator".into(), flow);
        self.added_pumps.insert(index, pump);
        pump
    }

    fn header(&mut self, heater: PipeId) -> RunId {
        if let Some(&header) = self.headers.get(&heater) {
            return header;
        }
        let feed = self.supplies.heater_feeds.get(&heater).copied().unwrap_or_else(|| self.supplies.end_of(heater));
        let header = self.add_on_return(feed, Part::Joint, String::new(), String::new());
        self.headers.insert(heater, header);
        header
    }

    fn add_fixtures(&mut self) {
        for (placed, row) in self.supplies.design.project.fixtures() {
            if self.shows(placed.copy) {
                let runs = placed.pipes().map(|pipe| self.supplies.end_of(pipe)).collect();
                let words = vec![counted(row.quantity as usize, &row.tag)];
                let terminal = Terminal { runs, kind: TerminalKind::Fixtures, words, see: None, is_upward: false };
                self.supplies.piping.terminals.push(terminal);
            }
        }
    }

    /// A terminal for the copies that stand in this drawing but are not drawn in it.
    fn add_copies(&mut self) {
        let design = self.supplies.design;
        let network = &design.project.network;
        let outlets = self.outlets_of_hidden_returns();
        let mut like_copies: BTreeMap<(Vec<RunId>, TypicalId), Vec<InstanceId>> = BTreeMap::new();
        for (id, copy) in network.copies.iter_enumerated() {
            if self.shows(copy.within) && !self.shows(Some(id)) {
                let mut runs: Vec<RunId> =
                    copy.cold.into_iter().chain(copy.hot).map(|pipe| self.supplies.end_of(pipe)).collect();
                runs.extend(outlets.get(&id).into_iter().flatten());
                like_copies.entry((runs, copy.typical)).or_default().push(id);
            }
        }
        for ((runs, _), copies) in like_copies {
            let in_place = self.scopes.of(copies[0]).filter(|drawn| drawn.is_in_place);
            let (kind, words) = match (in_place, &copies[..]) {
                (Some(drawn), [only]) => {
                    let [label, drawn_label] = [*only, drawn.copy].map(|copy| &network.copies[copy].label);
                    (TerminalKind::Continuation, vec![label.clone(), format!("like {drawn_label}")])
                }
                (Some(drawn), several) => {
                    let words =
                        vec![format!("{} more", several.len()), format!("like {}", network.copies[drawn.copy].label)];
                    (TerminalKind::Continuation, words)
                }
                (None, all) => (TerminalKind::Typical, vec![counted(all.len(), typical_name(design, all[0]))]),
            };
            self.supplies.piping.terminals.push(Terminal {
                runs,
                kind,
                words,
                see: None,
                is_upward: in_place.is_some(),
            });
        }
    }

    /// For each copy that is not drawn, the runs that its own returns empty into.
    fn outlets_of_hidden_returns(&mut self) -> FxHashMap<InstanceId, Vec<RunId>> {
        let network = &self.supplies.design.project.network;
        let mut outlets: FxHashMap<InstanceId, Vec<RunId>> = FxHashMap::default();
        for (id, return_pipe) in network.returns.iter_enumerated() {
            let is_hidden_here =
                |&copy: &InstanceId| self.shows(network.copies[copy].within) && !self.shows(Some(copy));
            let Some(copy) = enclosing(network, return_pipe.copy).find(is_hidden_here) else { continue };
            let leaves_its_copy = match return_pipe.next {
                Some(next) => self.returns.contains_key(&next),
                None => self.supplies.drawn_end(return_pipe.heater).is_some(),
            };
            if leaves_its_copy {
                let (outlet, runs) = (self.outlet_of(id), outlets.entry(copy).or_default());
                if !runs.contains(&outlet) {
                    runs.push(outlet);
                }
            }
        }
        outlets
    }
}
