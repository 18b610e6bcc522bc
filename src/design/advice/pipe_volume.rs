//! The water that stands between each fixture and its source of hot water, and the energy code's limit on it.

use std::collections::BTreeMap;

use super::dead_legs::DeadLeg;
use crate::codes::fixture_type::Trait;
use crate::design::Solution;
use crate::model::{Choice, FluidOunces, Order, Ordered, Use, choice};
use crate::project::{FixtureId, FixtureRow, PerPipe, PipeId};
use crate::tables::{Citation, FigureRow, IECC_PIPE_VOLUME};

choice!(
    /// The rows of the table of limits.
    FixtureClass { PublicLavatory = ["public lavatory"], Other = ["other fixture"] }
);

impl FixtureClass {
    /// A lavatory with no `Use` takes the stricter limit.
    fn of(row: &FixtureRow) -> Self {
        let has_lavatory = row.kind.is_some_and(|kind| kind.parts().iter().any(|part| part.is(Trait::Lavatory)));
        if has_lavatory && row.usage != Some(Use::Private) { Self::PublicLavatory } else { Self::Other }
    }

    fn row(self) -> FigureRow {
        IECC_PIPE_VOLUME.named(self.name()).next().expect("the table of limits lists each class")
    }

    pub fn limit(self) -> FluidOunces {
        FluidOunces(self.row().number("max_fl_oz"))
    }

    pub fn citation(self) -> Citation {
        self.row().cite(format!("hot water pipe volume, {self}"))
    }
}

#[derive(Clone, Debug)]
pub struct PipeVolume {
    /// The fixture row, and the pipe of its copy with the most water ahead of it.
    pub row: FixtureId,
    pub pipe: PipeId,
    pub dead_leg: DeadLeg,
    pub class: FixtureClass,
}

impl PipeVolume {
    pub fn volume(&self) -> FluidOunces {
        self.dead_leg.volume.into()
    }

    pub fn is_over(&self) -> bool {
        self.volume().exceeds(self.class.limit())
    }

    fn share_of_limit(&self) -> f64 {
        self.volume() / self.class.limit()
    }
}

/// One for each hot fixture row, the highest share of its limit first. Empty when the project names no energy code.
pub fn all(solution: &Solution, dead_legs: &PerPipe<Option<DeadLeg>>) -> Vec<PipeVolume> {
    let project = &solution.project;
    if project.settings.energy_code.is_none() {
        return Vec::new();
    }
    let mut worst: BTreeMap<FixtureId, PipeVolume> = BTreeMap::new();
    for outlet in &solution.outlets {
        let Some(dead_leg) = &dead_legs[outlet.pipe] else { continue };
        if worst.get(&outlet.row).is_none_or(|kept| FluidOunces::from(dead_leg.volume).exceeds(kept.volume())) {
            let (row, class) = (outlet.row, FixtureClass::of(outlet.fixture(project)));
            worst.insert(row, PipeVolume { row, pipe: outlet.pipe, dead_leg: dead_leg.clone(), class });
        }
    }
    let mut volumes: Vec<PipeVolume> = worst.into_values().collect();
    volumes.order_by(|a, b| b.share_of_limit().total_cmp(&a.share_of_limit()).then(a.pipe.cmp(&b.pipe)));
    volumes
}
