//! Ties: a segment whose far end joins another's, to close a ring or to join two services.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ancestry::Ancestry;
use super::ids::{InstanceId, PipeId, SegmentId};
use super::network::{HEIGHT_TOLERANCE, Network};
use super::rows::{Name, Rows};
use crate::model::text::{did_you_mean, name_key, nearest};
use crate::model::{FindingCode, Findings, Units};

/// Each tie has the building sized twice more, so their number is limited.
const MAX_TIES: usize = 50;

#[derive(Clone, Copy, Debug)]
pub struct Tie {
    /// The pipe whose row has the `Tie to`.
    pub pipe: PipeId,
    /// The pipe whose far end it joins.
    pub joins: PipeId,
}

#[derive(Clone, Default)]
pub struct Ties {
    pub all: Vec<Tie>,
    /// The rows that water passes one way in one case and the other way in another.
    two_way_rows: FxHashSet<SegmentId>,
}

impl Tie {
    /// The two sides of its ring. Each runs from the tie toward the source, and ends with its feed. One is empty when
    /// the tie returns to the point where the ring began.
    pub fn sides(self, network: &Network, ancestry: &Ancestry) -> [Vec<PipeId>; 2] {
        let start = ancestry.common(self.pipe, self.joins);
        [self.pipe, self.joins].map(|end| network.upstream(end).take_while(|&pipe| Some(pipe) != start).collect())
    }
}

impl Ties {
    /// The ties that can be used; each of the others gets an error. A tie in a typical joins a pipe of the same copy.
    pub fn find(rows: &Rows, network: &Network, units: Units, findings: &mut Findings) -> Self {
        let all = usable(rows, network, units, findings);
        let mut two_way_rows = FxHashSet::default();
        if !all.is_empty() {
            let ancestry = Ancestry::new(&network.pipes);
            for side in all.iter().flat_map(|tie| tie.sides(network, &ancestry)) {
                two_way_rows.extend(side.iter().rev().skip(1).map(|&pipe| network.pipes[pipe].row));
            }
        }
        Self { all, two_way_rows }
    }

    pub fn is_two_way(&self, row: SegmentId) -> bool {
        self.two_way_rows.contains(&row)
    }
}

fn usable(rows: &Rows, network: &Network, units: Units, findings: &mut Findings) -> Vec<Tie> {
    for return_pipe in &network.returns {
        if let Some(name) = &rows.segments[return_pipe.row].tie_to {
            let message = "A return has no Tie to. To merge returns, list them in the From of the one that they join.";
            findings.error(FindingCode::BadTie, &name.place, message);
        }
    }
    if rows.segments.iter().all(|row| row.tie_to.is_none()) {
        return Vec::new();
    }
    let by_name = pipes_by_name(rows, network);
    let mut ties: Vec<Tie> = Vec::new();
    for (pipe, own) in network.pipes.iter_enumerated() {
        let Some(name) = &rows.segments[own.row].tie_to else { continue };
        let Some(&joins) = by_name.get(&(own.copy, name_key(&name.value))) else {
            report_unknown(rows, network, pipe, name, findings);
            continue;
        };
        let tie = Tie { pipe, joins };
        if let Some(fault) = fault(tie, &ties, network, units) {
            findings.error(FindingCode::BadTie, &name.place, fault);
        } else if ties.len() == MAX_TIES {
            let message = format!("With its typicals written out, the project passes the limit of {MAX_TIES} ties.");
            findings.error(FindingCode::TooLarge, &name.place, message);
            break;
        } else {
            ties.push(tie);
        }
    }
    ties
}

/// Each pipe by its copy and its name, or else the name of its end node.
fn pipes_by_name(rows: &Rows, network: &Network) -> FxHashMap<(Option<InstanceId>, String), PipeId> {
    let mut by_name = FxHashMap::default();
    for (id, pipe) in network.pipes.iter_enumerated() {
        let row = &rows.segments[pipe.row];
        by_name.insert((pipe.copy, name_key(&row.name.value)), id);
        if let Some(node) = &row.to {
            by_name.entry((pipe.copy, name_key(&node.value))).or_insert(id);
        }
    }
    by_name
}

fn report_unknown(rows: &Rows, network: &Network, pipe: PipeId, name: &Name, findings: &mut Findings) {
    let copy = network.pipes[pipe].copy;
    let neighbors = network.pipes.iter().filter(|other| other.copy == copy);
    let hint = did_you_mean(&nearest(&name.value, neighbors.map(|other| rows.segments[other.row].name.value.as_str())));
    let scope = if copy.is_some() { " of this typical" } else { "" };
    let message = format!("Tie to is \"{}\", but no cold or hot segment{scope} has that name.{hint}", name.value);
    findings.error(FindingCode::UnknownSegment, &name.place, message);
}

/// Why the two ends cannot be joined, if they cannot.
fn fault(tie: Tie, earlier: &[Tie], network: &Network, units: Units) -> Option<String> {
    let (own, other) = (&network.pipes[tie.pipe], &network.pipes[tie.joins]);
    let (id, other_id) = (&own.id, &other.id);
    if tie.pipe == tie.joins {
        Some(format!("{id} is tied to itself. Name the segment whose far end it joins."))
    } else if own.parent == Some(tie.joins) || other.parent == Some(tie.pipe) {
        Some(format!(
            "{id} and {other_id} follow one another, so the tie closes no ring. Name a segment on the other side."
        ))
    } else if earlier.iter().any(|earlier| (earlier.pipe, earlier.joins) == (tie.joins, tie.pipe)) {
        Some(format!("{other_id} is already tied to {id}. Give the tie on one of the two rows."))
    } else if own.system != other.system {
        let [system, other_system] = [own.system, other.system].map(|system| system.to_string().to_lowercase());
        Some(format!(
            "{id} carries {system} water and {other_id} carries {other_system}. A tie joins two of one system."
        ))
    } else if own.temperature != other.temperature {
        let [temperature, other_temperature] = [own.temperature, other.temperature].map(|degrees| units.show(degrees));
        Some(format!(
            "{id} is at {temperature} and {other_id} at {other_temperature}. A tie joins water of one temperature."
        ))
    } else if (own.elevation - other.elevation).abs() > HEIGHT_TOLERANCE {
        let [end, other_end] = [own.elevation, other.elevation].map(|elevation| units.show(elevation));
        let rise = units.show(own.rise + other.elevation - own.elevation);
        Some(format!(
            "{id} ends at an elevation of {end}, and {other_id} at {other_end}, so they cannot meet. Give {id} a Rise of \
             {rise}, or correct another Rise on the ring."
        ))
    } else {
        None
    }
}
