//! The pressure at each outlet, and which copy of each typical the reports show.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use typed_index_collections::{TiVec, ti_vec};

use super::circuit::Pressures;
use crate::codes::RuleKey;
use crate::codes::fixture_type::FixtureType;
use crate::codes::requirement::{PressureSource, Requirement};
use crate::model::{DeviceKind, Order, Ordered, Psi, System};
use crate::project::{Connection, FixtureId, FixtureRow, InstanceId, PerPipe, PipeId, Project, TypicalId};

/// One connection of one placed fixture row.
#[derive(Clone, Copy, Debug)]
pub struct Outlet {
    pub row: FixtureId,
    pub pipe: PipeId,
    pub system: System,
    /// The copy of a typical that it is in, if any.
    pub copy: Option<InstanceId>,
    pub required: Psi,
    /// The static head of its `Height above segment`, which its two pressures allow for.
    pub elevation_loss: Psi,
    pub residual: Psi,
    /// The static pressure, at the highest supply pressure.
    pub at_rest: Psi,
    /// Whether the code exempts it from the static limit.
    pub is_exempt: bool,
    /// What is left over the requirement and the project's `Pressure margin`.
    pub margin: Psi,
    /// The flowing pressure ahead of its PRV; 0 if it has none.
    pub(super) ahead_of_prv: Psi,
}

/// The one with the least margin. A tie goes to the least pressure ahead of a PRV, and then to the first.
pub fn worst<'a>(outlets: impl IntoIterator<Item = &'a Outlet>) -> Option<&'a Outlet> {
    outlets.into_iter().reduce(|kept, outlet| if outlet.is_worse_than(kept) { outlet } else { kept })
}

/// For each pipe, the flowing pressure that reaches the nearest pipe with a PRV on the way to it; 0 if there is none.
/// Copies of a typical have the same margins behind their PRVs, and the one that gets the least is the first to fail.
fn pressures_ahead_of_prvs(project: &Project, pressures: &PerPipe<Pressures>) -> PerPipe<Psi> {
    let mut ahead = project.network.per_pipe(Psi(0.0));
    for (index, pipe) in project.network.pipes.iter_enumerated() {
        if pipe.devices.iter().any(|&row| project.rows.devices[row].kind == DeviceKind::Prv) {
            ahead[index] = pressures[index].inlet;
        } else if let Some(parent) = pipe.parent {
            ahead[index] = ahead[parent];
        }
    }
    ahead
}

impl Outlet {
    fn is_worse_than(&self, other: &Self) -> bool {
        other.margin.exceeds(self.margin)
            || (!self.margin.exceeds(other.margin) && other.ahead_of_prv.exceeds(self.ahead_of_prv))
    }

    pub fn fixture<'a>(&self, project: &'a Project) -> &'a FixtureRow {
        &project.rows.fixtures[self.row]
    }

    /// Its required pressure plus the project's `Pressure margin`.
    pub fn required_with_margin(&self) -> Psi {
        self.residual - self.margin
    }

    /// Its margin at other pressures.
    pub fn margin_in(&self, pressures: &PerPipe<Pressures>) -> Psi {
        pressures[self.pipe].end - self.elevation_loss - self.required_with_margin()
    }

    /// Where its requirement comes from.
    pub fn source(&self, project: &Project) -> PressureSource {
        self.fixture(project).need_on(self.system).source
    }

    /// Whether its static pressure is over the code's limit.
    pub fn is_over(&self, limit: Psi) -> bool {
        !self.is_exempt && self.at_rest.exceeds(limit)
    }

    /// Whether its residual pressure is under the required pressure plus the margin.
    pub fn is_short(&self) -> bool {
        Psi(0.0).exceeds(self.margin)
    }

    /// Such as `SH-1 (hot) on H4`.
    pub fn title(&self, project: &Project) -> String {
        let side = if self.system == System::Hot { " (hot)" } else { "" };
        format!("{}{side} on {}", self.fixture(project).tag, project.network.segment_of(self.row, self.pipe))
    }
}

/// Every outlet, in every copy of every typical.
pub fn all(project: &Project, pressures: &PerPipe<Pressures>) -> Vec<Outlet> {
    let has_exception = project.settings.code.rule(RuleKey::SillCocksExempt).is_some();
    let ahead_of_prvs = pressures_ahead_of_prvs(project, pressures);
    let outlet = |(placed, pipe, need): (&Connection, PipeId, Requirement)| {
        let elevation_loss = project.lift_to(placed);
        let residual = pressures[pipe].end - elevation_loss;
        Outlet {
            row: placed.row,
            pipe,
            system: project.network.pipes[pipe].system,
            copy: placed.copy,
            required: need.pressure,
            elevation_loss,
            residual,
            at_rest: pressures[pipe].static_end - elevation_loss,
            is_exempt: has_exception && project.rows.fixtures[placed.row].kind.is_some_and(FixtureType::is_outdoor),
            margin: residual - need.pressure - project.settings.margin,
            ahead_of_prv: ahead_of_prvs[pipe],
        }
    };
    project.needs().map(outlet).collect()
}

/// The copy of a typical that the reports show.
pub struct WorstCopy {
    pub copy: InstanceId,
    /// How many copies the typical has.
    pub count: usize,
}

/// Orders the copies of a typical, worst first. Fields are compared in order, and are in psi.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct CopyRank {
    /// The least margin in the copy, or in the copies within it.
    margin: f64,
    /// The lowest residual pressure in its pipes.
    pressure: f64,
    /// The least flowing pressure ahead of its outlets' PRVs.
    ahead_of_prv: f64,
}

/// One pipe for each segment row, and one outlet for each side of each fixture row.
pub struct WorstCaseRows {
    /// The building's pipes, then those of the worst copy of each typical.
    pub pipes: Vec<PipeId>,
    /// One for each typical.
    pub copies: Vec<WorstCopy>,
    /// Each is its worst copy, but with the highest static pressure of any.
    pub outlets: Vec<Outlet>,
    /// The same, with only the worse side of each fixture row.
    pub fixtures: Vec<Outlet>,
}

impl WorstCaseRows {
    pub fn new(project: &Project, pressures: &PerPipe<Pressures>, outlets: &[Outlet]) -> Self {
        let network = &project.network;
        let mut ranks: TiVec<InstanceId, _> = ti_vec![CopyRank { margin: f64::INFINITY, pressure: f64::INFINITY, ahead_of_prv: f64::INFINITY }; network.copies.len()];
        let enclosing = |copy: Option<InstanceId>| std::iter::successors(copy, |&copy| network.copies[copy].within);
        for outlet in outlets {
            for copy in enclosing(outlet.copy) {
                ranks[copy].margin = ranks[copy].margin.min(outlet.margin.0);
                ranks[copy].ahead_of_prv = ranks[copy].ahead_of_prv.min(outlet.ahead_of_prv.0);
            }
        }
        for (pipe, at) in network.pipes.iter().zip(pressures) {
            if let Some(copy) = pipe.copy {
                ranks[copy].pressure = ranks[copy].pressure.min(at.end.0);
            }
        }
        let mut worst: BTreeMap<TypicalId, WorstCopy> = BTreeMap::new();
        for (index, copy) in network.copies.iter_enumerated() {
            let WorstCopy { copy: chosen, count } =
                worst.entry(copy.typical).or_insert(WorstCopy { copy: index, count: 0 });
            *count += 1;
            if ranks[index] < ranks[*chosen] {
                *chosen = index;
            }
        }
        let typical = |copy: Option<InstanceId>| copy.map(|copy| network.copies[copy].typical);
        let is_shown = |&pipe: &PipeId| {
            network.pipes[pipe].copy == typical(network.pipes[pipe].copy).map(|typical| worst[&typical].copy)
        };
        let mut pipes: Vec<PipeId> = network.pipes.keys().filter(is_shown).collect();
        pipes.order_by_key(|&pipe| {
            let pipe = &network.pipes[pipe];
            (typical(pipe.copy), pipe.system, pipe.is_tempered)
        });

        let mut sides = worst_of(outlets, |outlet| (outlet.row, outlet.system));
        sides.order_by_key(|outlet| typical(outlet.copy));
        Self {
            pipes,
            copies: worst.into_values().collect(),
            fixtures: worst_of(&sides, |outlet| outlet.row),
            outlets: sides,
        }
    }
}

/// For each key, the outlet with the least margin, given the highest static pressure of any with that key.
fn worst_of<K: std::hash::Hash + Eq>(outlets: &[Outlet], key: impl Fn(&Outlet) -> K) -> Vec<Outlet> {
    let mut all = Vec::<Outlet>::new();
    let mut positions = FxHashMap::default();
    for outlet in outlets {
        let position = *positions.entry(key(outlet)).or_insert_with(|| {
            all.push(*outlet);
            all.len() - 1
        });
        let kept = &mut all[position];
        let worse = if outlet.is_worse_than(kept) { *outlet } else { *kept };
        *kept = Outlet { at_rest: kept.at_rest.max(outlet.at_rest), ..worse };
    }
    all
}
