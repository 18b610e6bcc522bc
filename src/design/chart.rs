//! The pipe size chart: the largest flow and load that each size carries within a friction rate.

use rustc_hash::FxHashMap;

use super::zones::Zone;
use super::{Solution, governing};
use crate::codes::demand::DemandCurves;
use crate::hydraulics::friction::flow_at;
use crate::hydraulics::material::{Material, Tube};
use crate::hydraulics::run::FrictionModel;
use crate::model::{CurveChoice, Gpm, Inches, Ordered, Rate, Size, System, Wsfu};
use crate::project::{PipeId, Settings};

/// The capacity of one size, as flows and as loads.
#[derive(Clone, Copy, Debug)]
pub struct ChartRow {
    pub size: Size,
    pub inside_diameter: Inches,
    pub cold: Gpm,
    pub hot: Gpm,
    /// The cold flow as a load on the flush tank curve.
    pub cold_tank: Wsfu,
    /// The cold flow as a load on the flush valve curve.
    pub cold_valve: Wsfu,
    pub hot_load: Wsfu,
}

/// The capacity of `tube` within both `rate` and the velocity limit.
pub fn row(settings: &Settings, curves: &DemandCurves, material: &Material, tube: &Tube, rate: Rate) -> ChartRow {
    let [cold, hot] = [System::Cold, System::Hot].map(|system| {
        let friction_model = FrictionModel::new(material, settings.temperature(system), settings.friction);
        friction_model
            .flow_within(rate, tube.inside_diameter)
            .min(flow_at(settings.velocity_limit(system, material.family), tube.inside_diameter))
    });
    let load = |flow, flush_valve| curves.load(flow, flush_valve, settings.lookup);
    let hot_load = load(hot, settings.curve == CurveChoice::Valve);
    ChartRow {
        size: tube.size,
        inside_diameter: tube.inside_diameter,
        cold,
        hot,
        cold_tank: load(cold, false),
        cold_valve: load(cold, true),
        hot_load,
    }
}

/// The rate of a zone's chart: its uniform rate, or `Max friction` if that is lower. `None` when it has no chart.
pub fn rate(settings: &Settings, zone: &Zone) -> Option<Rate> {
    let rate = zone.rate().filter(|rate| rate.0 > 0.0 && !settings.method.is_tabular())?;
    Some(settings.max_friction.map_or(rate, |limit| limit.min(rate)))
}

/// The pipes that carry more than their zone's chart allows their size. Every copy of a zone is held to the one chart.
pub fn smaller_pipes(solution: &Solution) -> Vec<PipeId> {
    let project = &solution.project;
    let settings = &project.settings;
    let head_row = |zone: &Zone| zone.head_row(&solution.circuit);
    let charted = governing::points(solution).into_iter().filter(|point| point.governs_zone);
    let rates: FxHashMap<_, _> = charted.map(|point| (head_row(point.zone), rate(settings, point.zone))).collect();
    let mut rows = FxHashMap::default();
    let mut smaller = Vec::new();
    for zone in &solution.zones {
        let Some(&Some(rate)) = rates.get(&head_row(zone)) else { continue };
        for &pipe in &zone.pipes {
            let (material, size) = (&project.segment(pipe).material, solution.runs[pipe].size);
            let Some(tube) = material.tube(size) else { continue };
            let allowed = rows
                .entry((head_row(zone), &material.name, size))
                .or_insert_with(|| row(settings, &project.curves, material, tube, rate));
            let most = if project.network.pipes[pipe].system == System::Cold { allowed.cold } else { allowed.hot };
            if solution.flow(pipe).exceeds(most) {
                smaller.push(pipe);
            }
        }
    }
    smaller
}
