//! Hot water returns: they leave the hot tree and merge on their way back to the heater.

use rustc_hash::FxHashMap;
use typed_index_collections::{TiVec, ti_vec};

use super::ids::{
    DeviceId, InstanceId, PerPipe, PerReturn, PerSegment, PipeId, ReturnId, SegmentId, UnorderedReturnId,
};
use super::link::{Feed, Links};
use super::parts::{Pipe, TypicalInstance};
use super::return_copies::{self, UnorderedReturn, UnorderedReturns};
use super::rows::{Rows, SegmentRow};
use crate::model::text::natural_order;
use crate::model::{DegF, Feet, FindingCode, Findings, Order, Ordered};

/// A return segment. A row of a typical gives one for each copy.
#[derive(Clone, Debug)]
pub struct Return {
    pub row: SegmentId,
    pub id: String,
    pub copy: Option<InstanceId>,
    /// The returns that merge into it.
    pub feeders: Vec<ReturnId>,
    /// The device rows on it.
    pub devices: Vec<DeviceId>,
    /// The hot pipes at whose ends it starts: each is the end of one loop.
    pub starts: Vec<PipeId>,
    /// The return that it merges into; the last goes to the heater.
    pub next: Option<ReturnId>,
    /// The pipe at whose upstream end the heater stands.
    pub heater: PipeId,
    /// The pipe at whose upstream end its loops start; the heater's, if they start at several.
    pub loop_start: PipeId,
    /// The temperature at the start of its hottest loop.
    pub temperature: DegF,
    /// The elevation of its upstream end.
    pub start_elevation: Feet,
    /// The elevation of its downstream end.
    pub end_elevation: Feet,
}

impl Return {
    /// What feeds it: its `From` as typed, or the full names where copies of typicals are involved.
    pub fn feeder_names<'a>(
        &self,
        rows: &'a Rows,
        pipes: &'a PerPipe<Pipe>,
        returns: &'a PerReturn<Return>,
    ) -> Vec<&'a str> {
        let feeders = self.feeders.iter().map(|&feeder| &returns[feeder]);
        if self.copy.is_none() && feeders.clone().all(|feeder| feeder.copy.is_none()) {
            return vec![&rows.segments[self.row].from.value];
        }
        let starts = self.starts.iter().map(|&pipe| pipes[pipe].id.as_str());
        starts.chain(feeders.map(|feeder| feeder.id.as_str())).collect()
    }
}

/// The water that enters a return from one hot pipe or from another return.
struct Inflow {
    /// `None` from a cold pipe, as is `loop_start`.
    heater: Option<PipeId>,
    loop_start: Option<PipeId>,
    temperature: DegF,
    elevation: Feet,
}

impl Inflow {
    fn from_pipe(pipe: &Pipe) -> Self {
        let &Pipe { heater, loop_start, temperature, elevation, .. } = pipe;
        Self { heater, loop_start, temperature, elevation }
    }

    fn from_return(feeder: &Return) -> Self {
        Self {
            heater: Some(feeder.heater),
            loop_start: Some(feeder.loop_start),
            temperature: feeder.temperature,
            elevation: feeder.end_elevation,
        }
    }
}

/// The returns, each before the one that it merges into. One that is wrongly connected is reported and left out.
pub fn build(
    rows: &Rows,
    links: &Links,
    pipes: &PerPipe<Pipe>,
    copies: &TiVec<InstanceId, TypicalInstance>,
    devices: &PerSegment<Vec<DeviceId>>,
    findings: &mut Findings,
) -> PerReturn<Return> {
    let unordered = return_copies::write_out(rows, links, copies, findings);
    if unordered.is_empty() {
        return PerReturn::new();
    }
    let pipe_of: FxHashMap<(Option<InstanceId>, SegmentId), PipeId> =
        pipes.iter_enumerated().map(|(id, pipe)| ((pipe.copy, pipe.row), id)).collect();
    let mut new_ids: FxHashMap<UnorderedReturnId, ReturnId> = FxHashMap::default();
    let mut returns: PerReturn<Return> = PerReturn::new();
    for old_id in topological_order(rows, &unordered, findings) {
        let this = &unordered[old_id];
        let segment = &rows.segments[this.row];
        let mut report = |problem: &str| {
            let message = format!("Return {} {problem}", segment.name.value);
            findings.error(FindingCode::BadReturn, &segment.from.place, message);
        };
        let mut starts: Vec<PipeId> = Vec::new();
        for &feed in &links.feeds[this.row] {
            match feed {
                Feed::Inlet(_) if this.drains_copies && segment.from.value.is_empty() => {}
                Feed::Inlet(_) if segment.from.value.is_empty() && !rows.placements.is_empty() => report(
                    "has nothing flowing into it. Name a hot segment or another return in From, or make it the Return \
                     segment of a typical that has copies.",
                ),
                Feed::Inlet(_) => report("must start at a hot segment or another return. Name it in From."),
                Feed::Row(feeder) => starts.extend(pipe_of.get(&(this.copy, feeder))),
            }
        }
        starts.order();
        starts.dedup();
        let mut feeders: Vec<ReturnId> = this.feeders.iter().filter_map(|id| new_ids.get(id).copied()).collect();
        feeders.order();
        feeders.dedup();

        let from_pipes = starts.iter().map(|&pipe| Inflow::from_pipe(&pipes[pipe]));
        let from_returns = feeders.iter().map(|&feeder| Inflow::from_return(&returns[feeder]));
        let inflows: Vec<Inflow> = from_pipes.chain(from_returns).collect();
        if inflows.iter().any(|inflow| inflow.heater.is_none()) {
            report("starts on a cold segment. A return starts on the hot tree.");
        } else if inflows.iter().any(|inflow| inflow.heater != inflows[0].heater) {
            report("joins the water of two heaters. Give each heater its own returns.");
        } else if feeders.iter().any(|&feeder| returns[feeder].next.is_some()) {
            report("is the second to be fed by one return. Returns merge; they do not split.");
        } else if let Some(merged) = merge(this, segment, datum(this, pipes, copies), &inflows) {
            let id = returns.next_key();
            for &feeder in &feeders {
                returns[feeder].next = Some(id);
            }
            returns.push(Return { starts, feeders, devices: devices[this.row].clone(), ..merged });
            new_ids.insert(old_id, id);
        }
    }
    report_undrained(rows, pipes, copies, &returns, findings);
    returns
}

/// The height that a return's `Elevation` is measured from: the source, or the inlet of the copy that it is in.
fn datum(unordered: &UnorderedReturn, pipes: &PerPipe<Pipe>, copies: &TiVec<InstanceId, TypicalInstance>) -> Feet {
    let inlet = unordered.copy.and_then(|copy| copies[copy].hot.or(copies[copy].cold));
    inlet.map_or(Feet(0.0), |pipe| pipes[pipe].elevation)
}

/// The return that carries `inflows`, which all come from one heater, not yet joined to them. `None` when there are none.
fn merge(unordered: &UnorderedReturn, segment: &SegmentRow, datum: Feet, inflows: &[Inflow]) -> Option<Return> {
    let first = inflows.first()?;
    let heater = first.heater?;
    let loop_start = match first.loop_start {
        Some(start) if inflows.iter().all(|inflow| inflow.loop_start == Some(start)) => start,
        _ => heater,
    };
    let temperature = inflows.iter().map(|inflow| inflow.temperature).fold(DegF(0.0), DegF::max);
    let start_elevation = first.elevation;
    let end_elevation = match &segment.elevation {
        Some(elevation) => datum + elevation.value,
        None => start_elevation + segment.rise.as_ref().map_or(Feet(0.0), |rise| rise.value),
    };
    Some(Return {
        row: unordered.row,
        id: unordered.id.clone(),
        copy: unordered.copy,
        feeders: Vec::new(),
        devices: Vec::new(),
        starts: Vec::new(),
        next: None,
        heater,
        loop_start,
        temperature,
        start_elevation,
        end_elevation,
    })
}

/// Reports each copy whose last return goes nowhere. It needs no `Return segment` if the copy has its own heater.
fn report_undrained(
    rows: &Rows,
    pipes: &PerPipe<Pipe>,
    copies: &TiVec<InstanceId, TypicalInstance>,
    returns: &PerReturn<Return>,
    findings: &mut Findings,
) {
    for last in returns.iter().filter(|other| other.next.is_none()) {
        let Some(copy) = last.copy else { continue };
        let placement = &rows.placements[copies[copy].placement];
        let mut around_heater = std::iter::successors(pipes[last.heater].copy, |&inner| copies[inner].within);
        if placement.return_segment.is_none() && !around_heater.any(|other| other == copy) {
            let message = format!(
                "Typical {} has the return {}, which must lead back to the heater. Name the return that it drains \
                 into in the column Return segment.",
                placement.typical.value, rows.segments[last.row].name.value
            );
            findings.error(FindingCode::BadReturn, &placement.typical.place, message);
        }
    }
}

/// The returns, each after those that feed it, by Kahn's algorithm. Those in or past a loop are left out.
fn topological_order(rows: &Rows, returns: &UnorderedReturns, findings: &mut Findings) -> Vec<UnorderedReturnId> {
    // `ready` gives back its last return first, so they are pushed in reverse order of name.
    let mut by_name_reversed: Vec<UnorderedReturnId> = returns.keys().collect();
    by_name_reversed.order_by(|&a, &b| natural_order(&returns[b].id, &returns[a].id));
    let mut feeders_left: TiVec<UnorderedReturnId, usize> = returns.iter().map(|each| each.feeders.len()).collect();
    let mut fed: TiVec<UnorderedReturnId, Vec<UnorderedReturnId>> = ti_vec![Vec::new(); returns.len()];
    for &id in &by_name_reversed {
        for &feeder in &returns[id].feeders {
            fed[feeder].push(id);
        }
    }

    let mut ready: Vec<_> = by_name_reversed.iter().copied().filter(|&id| feeders_left[id] == 0).collect();
    let mut order = Vec::new();
    while let Some(id) = ready.pop() {
        order.push(id);
        for &next in &fed[id] {
            feeders_left[next] -= 1;
            if feeders_left[next] == 0 {
                ready.push(next);
            }
        }
    }

    if let Some(&id) = by_name_reversed.iter().rfind(|&&id| feeders_left[id] > 0) {
        let segment = &rows.segments[returns[id].row];
        let message =
            format!("The returns that feed {} go round in a loop and never reach the heater.", segment.name.value);
        findings.error(FindingCode::Loop, &segment.from.place, message);
    }
    order
}
