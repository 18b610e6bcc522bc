//! How long each hot outlet waits for hot water.

use std::collections::{BTreeMap, BTreeSet};

use super::dead_legs::DeadLeg;
use crate::codes::fixture_type::Sides;
use crate::codes::{Limit, RuleKey};
use crate::design::Solution;
use crate::hydraulics::heat::hot_share;
use crate::model::text::list;
use crate::model::{Feet, FindingCode, Findings, Gallons, Gpm, Order, Ordered, Wording, greatest};
use crate::project::{FixtureId, PerPipe, PipeId};

#[derive(Clone, Debug)]
pub struct Wait {
    /// The fixture row, and the pipe of its copy that waits longest.
    pub row: FixtureId,
    pub pipe: PipeId,
    /// From the heater or the nearest circulated pipe.
    pub length: Feet,
    pub volume: Gallons,
    /// The hot water that the fixture draws, when its flow is known.
    pub flow: Option<Gpm>,
    /// The share of the fixture's flow that is hot.
    pub share: f64,
    pub too_long: bool,
}

impl Wait {
    pub fn seconds(&self) -> Option<f64> {
        self.flow.map(|flow| 60.0 * self.volume.0 / flow.0)
    }
}

/// For each hot fixture row, the copy that waits longest. Longest first.
pub fn all(solution: &Solution, dead_legs: &PerPipe<Option<DeadLeg>>, findings: &mut Findings) -> Vec<Wait> {
    let project = &solution.project;
    let limit = project.settings.code.limit::<Feet>(RuleKey::MaxHotLength);
    let mut worst: BTreeMap<FixtureId, Wait> = BTreeMap::new();
    for outlet in &solution.outlets {
        let Some(DeadLeg { length, volume, .. }) = dead_legs[outlet.pipe] else { continue };
        if worst.get(&outlet.row).is_some_and(|kept| !length.exceeds(kept.length)) {
            continue;
        }
        let fixture = outlet.fixture(project);
        let mixes = fixture.cold.is_some() && fixture.kind.is_none_or(|kind| kind.sides() != Sides::Hot);
        let temperature = project.network.pipes[outlet.pipe].temperature;
        let share = if mixes { hot_share(temperature, project.settings.cold_temperature) } else { 1.0 };
        let flow = fixture.running_flow.map(|flow| flow * share);
        let too_long = limit.is_some_and(|limit| length.exceeds(limit.value));
        worst.insert(outlet.row, Wait { row: outlet.row, pipe: outlet.pipe, length, volume, flow, share, too_long });
    }
    let mut waits: Vec<Wait> = worst.into_values().collect();
    waits.order_by(|a, b| b.length.0.total_cmp(&a.length.0).then(a.pipe.cmp(&b.pipe)));
    if let Some(limit) = limit {
        warn_of_long_waits(solution, &waits, limit, findings);
    }
    waits
}

fn warn_of_long_waits(solution: &Solution, waits: &[Wait], limit: Limit<Feet>, findings: &mut Findings) {
    let (fixtures, units) = (&solution.project.rows.fixtures, solution.project.settings.units);
    let too_long = || waits.iter().filter(|wait| wait.too_long);
    let Some(longest) = greatest(too_long(), |wait| wait.length) else { return };
    let tags: BTreeSet<_> = too_long().map(|wait| &fixtures[wait.row].tag).collect();
    let message = format!(
        "Hot water travels more than the {} of {}, as far as {}, to reach {}.",
        units.show(limit.value),
        limit.rule.section,
        units.show(longest.length),
        list(tags)
    )
    .with_advice("Consider recirculation.");
    findings.warn(FindingCode::LongWait, &fixtures[longest.row].place, message);
}
