//! The Water Demand Calculator, applied to every pipe.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::draws::Draws;
use super::loads::{ConnectedLoad, connected_loads, largest_flows, read_curve};
use crate::codes::calculator::{DemandFormula, EndUse, Group, peak_flow};
use crate::codes::fixture_type::Sides;
use crate::model::text::list;
use crate::model::{FindingCode, Findings, Gpm, Order, Use};
use crate::project::{Ancestry, Connection, FixtureRow, InstanceId, PerPipe, PipeId, PipesAndSource, Project, Setting};

/// The parts of one pipe's demand.
#[derive(Clone, Debug)]
pub struct Estimate {
    pub dwellings: u64,
    pub formula: DemandFormula,
    pub indoor: Gpm,
    /// The largest outdoor fixture's flow.
    pub outdoor: Gpm,
    /// The fixtures that are in no dwelling, by fixture units.
    pub other: Gpm,
    /// The load behind `other`.
    other_load: ConnectedLoad,
    /// The fixtures behind `indoor`. Kept only for the whole building.
    pub groups: Vec<(Usage, Group)>,
}

impl Estimate {
    pub fn flow(&self) -> Gpm {
        self.indoor + self.outdoor + self.other
    }

    /// The estimate with every fixture's flow or load at this share.
    pub(super) fn share(&self, project: &Project, share: f64) -> Self {
        let other_load = self.other_load.share(share);
        let other = read_curve(project, &other_load).flow;
        Self { indoor: self.indoor * share, outdoor: self.outdoor * share, other, other_load, ..self.clone() }
    }
}

/// Where a fixture's probability of use comes from.
#[derive(Clone, Debug)]
pub enum Usage {
    /// The calculator's own table.
    Listed(EndUse),
    /// Its row, whatever the number of dwellings.
    Entered { fixture: String, probability: f64 },
}

impl Usage {
    pub fn name(&self) -> String {
        match self {
            Self::Listed(end_use) => end_use.name().into(),
            Self::Entered { fixture, .. } => format!("{fixture} (p and q as entered)"),
        }
    }

    pub fn listed(&self) -> Option<EndUse> {
        match self {
            Self::Listed(end_use) => Some(*end_use),
            Self::Entered { .. } => None,
        }
    }

    fn probability(&self, dwellings: u64) -> f64 {
        match self {
            Self::Listed(end_use) => end_use.probability(dwellings),
            Self::Entered { probability, .. } => *probability,
        }
    }
}

impl PartialEq for Usage {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Listed(a), Self::Listed(b)) => a.name() == b.name(),
            (Self::Entered { fixture: a, probability: p }, Self::Entered { fixture: b, probability: q }) => {
                a == b && p == q
            }
            _ => false,
        }
    }
}

/// How the calculator treats a fixture.
enum FixtureClass {
    /// Each part with its flow, and whether it takes cold and hot water.
    Indoor(Vec<(Usage, Gpm, Sides)>),
    Outdoor(Gpm),
    Other,
}

fn classify(row: &FixtureRow, in_dwelling: bool) -> FixtureClass {
    if let (Some(probability), Some(flow)) = (&row.probability, row.flow) {
        let usage = Usage::Entered { fixture: row.name.clone(), probability: probability.value };
        return FixtureClass::Indoor(vec![(usage, flow, Sides::Both)]);
    }
    let has_demand = row.load.total.0 > 0.0 || row.counted.is_some() || row.hose_flow.is_some();
    let Some(kind) = row.kind else { return FixtureClass::Other };
    if !has_demand {
        return FixtureClass::Other;
    }
    if kind.is_outdoor() {
        return FixtureClass::Outdoor(row.running_flow.unwrap_or_default());
    }
    if !in_dwelling || row.flush_valve {
        return FixtureClass::Other;
    }
    let parts = kind.parts();
    let own_flow = if parts.len() == 1 { row.flow } else { None };
    let mut end_uses = Vec::new();
    for &part in parts.iter() {
        let Some(end_use) = EndUse::of(part) else { return FixtureClass::Other };
        end_uses.push((Usage::Listed(end_use), own_flow.unwrap_or(end_use.flow()), part.sides()));
    }
    FixtureClass::Indoor(end_uses)
}

/// Counts of each kind of end use, indexed as `EndUseCounts::kinds`.
type CountsByKind = Vec<i64>;

/// The index of an end use at this flow in `kinds`, which gains it if it is new.
fn position_of_kind(kinds: &mut Vec<(Usage, Gpm)>, usage: &Usage, flow: Gpm) -> usize {
    kinds.iter().position(|(known, known_flow)| *known_flow == flow && known == usage).unwrap_or_else(|| {
        kinds.push((usage.clone(), flow));
        kinds.len() - 1
    })
}

fn add_count(by_kind: &mut CountsByKind, kind: usize, number: i64) {
    if by_kind.len() <= kind {
        by_kind.resize(kind + 1, 0);
    }
    by_kind[kind] += number;
}

/// The calculator's fixtures on every pipe and at the source.
struct EndUseCounts {
    /// Each distinct end use and flow.
    kinds: Vec<(Usage, Gpm)>,
    counts: PipesAndSource<CountsByKind>,
    /// The largest outdoor fixture's flow.
    outdoor: PipesAndSource<Gpm>,
    /// The pipes that each dwelling's fixtures connect to.
    dwelling_pipes: BTreeMap<InstanceId, Vec<PipeId>>,
}

impl EndUseCounts {
    fn new(project: &Project, draws: &Draws, class: impl Fn(&Connection, &FixtureRow) -> FixtureClass) -> Self {
        let network = &project.network;
        let mut kinds = Vec::new();
        let mut counts = network.per_pipe_and_source(CountsByKind::new());
        let mut outdoor = Vec::new();
        let mut dwelling_pipes: BTreeMap<InstanceId, Vec<PipeId>> = BTreeMap::new();
        for (placed, row) in project.fixtures() {
            match class(placed, row) {
                FixtureClass::Outdoor(flow) => outdoor.push((placed, flow)),
                FixtureClass::Indoor(parts) => {
                    if let Some(dwelling) = placed.dwelling {
                        dwelling_pipes
                            .entry(dwelling)
                            .or_default()
                            .extend(draws.of(placed.cold, placed.hot).iter().map(|draw| draw.pipe));
                    }
                    for (usage, flow, sides) in parts {
                        // The closet of a bathroom group is not on its hot supply.
                        let hot = if sides == Sides::Cold && placed.cold.is_some() { None } else { placed.hot };
                        let quantity = i64::from(row.quantity);
                        add_count(&mut counts.source, position_of_kind(&mut kinds, &usage, flow), quantity);
                        for draw in draws.of(placed.cold, hot) {
                            let kind = position_of_kind(&mut kinds, &usage, flow * draw.share_of_flow());
                            add_count(&mut counts.pipes[draw.pipe], kind, quantity);
                            if let Some(until) = draw.until {
                                add_count(&mut counts.pipes[until], kind, -quantity);
                            }
                        }
                    }
                }
                FixtureClass::Other => {}
            }
        }
        for by_kind in counts.iter_mut() {
            by_kind.resize(kinds.len(), 0);
        }
        network.sum_upstream(&mut counts.pipes, |feeder, fed| {
            feeder.iter_mut().zip(fed).for_each(|(sum, more)| *sum += more)
        });
        Self { kinds, counts, outdoor: largest_flows(project, outdoor), dwelling_pipes }
    }

    /// How many dwellings each pipe serves. Without marked typicals that cannot be known, so a pipe is given its
    /// share of the fixtures, rounded down: fewer dwellings mean a higher probability of use.
    fn dwellings(&mut self, project: &Project, ancestry: &Ancestry) -> PipesAndSource<i64> {
        let fixtures: PipesAndSource<i64> = self.counts.map(|by_kind| {
            let listed = self.kinds.iter().zip(by_kind).filter(|((usage, _), _)| usage.listed().is_some());
            listed.map(|(_, count)| count).sum()
        });
        if self.dwelling_pipes.is_empty() {
            let stated = i64::from(project.settings.dwellings.unwrap_or(1));
            let all = fixtures.source.max(1);
            return fixtures.map(|served| stated * served / all);
        }
        let mut dwellings = project.network.per_pipe(0);
        for pipes in self.dwelling_pipes.values_mut() {
            // In depth-first order, the meeting points of neighbors are where a dwelling would be counted twice.
            pipes.order();
            for &pipe in pipes.iter() {
                dwellings[pipe] += 1;
            }
            for pipe in pipes.windows(2).filter_map(|pair| ancestry.common(pair[0], pair[1])) {
                dwellings[pipe] -= 1;
            }
        }
        project.network.sum_upstream(&mut dwellings, |feeder, fed| *feeder += fed);
        PipesAndSource { pipes: dwellings, source: self.dwelling_pipes.len() as i64 }
    }

    /// The count, probability of use and flow of each kind that is present.
    fn groups(&self, by_kind: &CountsByKind, dwellings: u64) -> Vec<(Usage, Group)> {
        let present = self.kinds.iter().zip(by_kind).filter(|(_, count)| **count > 0);
        present
            .map(|((usage, flow), count)| {
                let probability = usage.probability(dwellings);
                (usage.clone(), Group { count: count.unsigned_abs(), probability, flow: *flow })
            })
            .collect()
    }
}

/// One estimate for each pipe, and one for the source.
pub fn estimates(project: &Project, findings: &mut Findings) -> PipesAndSource<Estimate> {
    let has_marked_dwellings = project.network.copies.iter().any(|copy| copy.dwelling.is_some());
    let class = |placed: &Connection, row: &FixtureRow| {
        classify(
            row,
            if has_marked_dwellings {
                placed.dwelling.is_some()
            } else {
                row.usage.is_none_or(|usage| usage == Use::Private)
            },
        )
    };
    let draws = Draws::new(project);
    let mut end_uses = EndUseCounts::new(project, &draws, class);
    let dwellings = end_uses.dwellings(project, &draws.ancestry);
    let others = connected_loads(project, |placed, row| matches!(class(placed, row), FixtureClass::Other));
    // The probability of use is constant from 20 dwellings up, so those share an entry.
    let mut cache: FxHashMap<(&CountsByKind, u64), (Gpm, DemandFormula)> = FxHashMap::default();
    let mut estimate = |by_kind, dwellings: i64, outdoor: Gpm, others: &ConnectedLoad| {
        let dwellings = dwellings.max(1).unsigned_abs();
        let (indoor, formula) = *cache.entry((by_kind, dwellings.min(20))).or_insert_with(|| {
            peak_flow(&end_uses.groups(by_kind, dwellings).iter().map(|&(_, group)| group).collect::<Vec<_>>())
        });
        let other = read_curve(project, others).flow;
        Estimate { dwellings, formula, indoor, outdoor, other, other_load: *others, groups: Vec::new() }
    };
    let mut pipes = PerPipe::with_capacity(others.pipes.len());
    for (pipe, by_kind) in end_uses.counts.pipes.iter_enumerated() {
        pipes.push(estimate(by_kind, dwellings.pipes[pipe], end_uses.outdoor.pipes[pipe], &others.pipes[pipe]));
    }
    let mut source = estimate(&end_uses.counts.source, dwellings.source, end_uses.outdoor.source, &others.source);
    source.groups = end_uses.groups(&end_uses.counts.source, source.dwellings);

    report(project, has_marked_dwellings, class, findings);
    PipesAndSource { pipes, source }
}

/// Says that the method needs acceptance, what was assumed about dwellings, and which fixtures it left to fixture units.
fn report(
    project: &Project,
    has_marked_dwellings: bool,
    class: impl Fn(&Connection, &FixtureRow) -> FixtureClass,
    findings: &mut Findings,
) {
    let cell = project.settings.cell(Setting::Demand);
    findings.warn(
        FindingCode::NeedsAcceptance,
        cell,
        format!(
            "Demand is by the Water Demand Calculator ({}). Its use needs the jurisdiction's acceptance.",
            project.settings.code.sections.calculator
        ),
    );
    if !has_marked_dwellings && !project.network.copies.is_empty() && project.settings.dwellings.is_none() {
        findings.warn(
            FindingCode::Dwellings,
            cell,
            "No typical is marked as a Dwelling, so the whole project is taken as one.",
        );
    }
    let curve_flow = project
        .fixtures()
        .filter(|(placed, row)| row.load.total.0 > 0.0 && matches!(class(placed, row), FixtureClass::Other));
    let tags: BTreeSet<&str> = curve_flow.map(|(_, row)| row.tag.as_str()).collect();
    if !tags.is_empty() {
        findings.note(
            FindingCode::Dwellings,
            None,
            format!("Not among the calculator's dwelling fixtures, and added by fixture units: {}.", list(tags)),
        );
    }
}
