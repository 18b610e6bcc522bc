//! The demand of the building as it was: with its existing and removed fixtures, and none of the new.

use rustc_hash::FxHashMap;

use crate::design::demand::Demands;
use crate::model::text::name_key;
use crate::model::{DemandBasis, Findings, System};
use crate::project::{Connection, Name, PipeId, Project};

pub struct Before {
    /// By fixture units.
    pub demands: Demands,
    /// Whether every removed fixture was found on the piping. If not, only the source's demand is right.
    pub is_located: bool,
}

impl Before {
    /// A removed fixture in a typical is put at the inlets of each copy.
    pub fn new(project: &Project) -> Self {
        let mut earlier = project.clone();
        earlier.settings.demand = DemandBasis::FixtureUnits;
        earlier.network.fixtures.retain(|placed| project.rows.fixtures[placed.row].existing);
        let by_name = building_pipes(project);
        let mut is_located = true;
        for fixture in &project.removed.fixtures {
            let Some(row) = &fixture.row else { continue };
            let id = earlier.rows.fixtures.push_and_get_key(row.clone());
            for &copy in &fixture.copies {
                let find = |name: &Option<Name>, system: System| {
                    let name = name.as_ref()?;
                    match copy.map(|copy| &project.network.copies[copy]) {
                        Some(copy) if system == System::Cold => copy.cold,
                        Some(copy) => copy.hot,
                        None => by_name.get(&(name_key(&name.value), system)).copied(),
                    }
                };
                let (mut cold, mut hot) = (find(&row.cold, System::Cold), find(&row.hot, System::Hot));
                if cold.is_some() != row.cold.is_some() || hot.is_some() != row.hot.is_some() {
                    is_located = false;
                    (cold, hot) = (Some(PipeId::FIRST), None);
                }
                earlier.network.fixtures.push(Connection { row: id, cold, hot, copy, dwelling: None });
            }
        }
        Self { demands: Demands::new(&earlier, &mut Findings::default()), is_located }
    }
}

/// The pipes that are in no typical, by their system and the key of their name or their end node.
pub fn building_pipes(project: &Project) -> FxHashMap<(String, System), PipeId> {
    let mut by_name = FxHashMap::default();
    for (id, pipe) in project.network.pipes.iter_enumerated().filter(|(_, pipe)| pipe.copy.is_none()) {
        let row = project.segment(id);
        for name in row.to.iter().chain([&row.name]) {
            by_name.insert((name_key(&name.value), pipe.system), id);
        }
    }
    by_name
}
