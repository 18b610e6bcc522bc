//! Which copy of each typical is drawn, and in which drawing.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::design::Design;
use crate::model::{Feet, Order, Ordered};
use crate::project::{InstanceId, Network, TypicalId};

/// A typical that spans more height than this is a riser.
const RISER_HEIGHT: Feet = Feet(15.0);

/// The one copy of a typical that is drawn.
#[derive(Clone, Copy)]
pub struct DrawnCopy {
    pub copy: InstanceId,
    /// How many copies the typical has.
    pub count: usize,
    /// Whether it is drawn where it stands, rather than as a detail: a riser, one with a return, or the only copy.
    pub is_in_place: bool,
}

pub struct Scopes<'a> {
    network: &'a Network,
    pub drawn: BTreeMap<TypicalId, DrawnCopy>,
}

impl<'a> Scopes<'a> {
    /// Takes each typical's worst copy, if the copy that it stands in is drawn.
    pub fn new(design: &'a Design) -> Self {
        let network = &design.project.network;
        let worst: FxHashMap<InstanceId, usize> =
            design.worst_case.copies.iter().map(|worst| (worst.copy, worst.count)).collect();
        let counts: FxHashMap<TypicalId, usize> =
            worst.iter().map(|(&copy, &count)| (network.copies[copy].typical, count)).collect();
        let risers = risers(network);
        let mut copies: Vec<InstanceId> = network.copies.keys().collect();
        copies.order_by_key(|&copy| (enclosing(network, Some(copy)).count(), !worst.contains_key(&copy)));
        let mut scopes = Self { network, drawn: BTreeMap::new() };
        for copy in copies {
            let (typical, within) = (network.copies[copy].typical, network.copies[copy].within);
            if scopes.is_drawn(within) {
                let count = counts[&typical];
                let is_in_place = count == 1 || risers.contains(&copy);
                scopes.drawn.entry(typical).or_insert(DrawnCopy { copy, count, is_in_place });
            }
        }
        scopes
    }

    /// `None` is the building.
    fn is_drawn(&self, copy: Option<InstanceId>) -> bool {
        copy.is_none_or(|copy| self.of(copy).is_some_and(|drawn| drawn.copy == copy))
    }

    /// The copy that is drawn for this one's typical.
    pub fn of(&self, copy: InstanceId) -> Option<DrawnCopy> {
        self.drawn.get(&self.network.copies[copy].typical).copied()
    }

    /// Whether a copy's own pipes are in the drawing of `scope`. For either, `None` is the building.
    pub fn is_in(&self, copy: Option<InstanceId>, scope: Option<InstanceId>) -> bool {
        let mut inner = copy;
        while inner != scope {
            match inner.and_then(|inner| self.of(inner).filter(|drawn| drawn.copy == inner)) {
                Some(drawn) if drawn.is_in_place => inner = self.network.copies[drawn.copy].within,
                _ => return false,
            }
        }
        true
    }
}

/// A copy and those that it stands in, from the inside out.
pub fn enclosing(network: &Network, copy: Option<InstanceId>) -> impl Iterator<Item = InstanceId> {
    std::iter::successors(copy, |&copy| network.copies[copy].within)
}

/// The copies that are tall or have a return, counting the copies within them.
fn risers(network: &Network) -> FxHashSet<InstanceId> {
    let mut risers: FxHashSet<InstanceId> =
        network.returns.iter().flat_map(|each| enclosing(network, each.copy)).collect();
    for pipe in &network.pipes {
        for copy in enclosing(network, pipe.copy) {
            let inlet = network.copies[copy].cold.or(network.copies[copy].hot);
            if inlet.is_some_and(|inlet| (pipe.elevation - network.pipes[inlet].elevation).abs().exceeds(RISER_HEIGHT))
            {
                risers.insert(copy);
            }
        }
    }
    risers
}
