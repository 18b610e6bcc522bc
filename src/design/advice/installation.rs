//! Thermal movement, supports and insulation of the pipe that is to be installed.

use std::collections::{BTreeMap, BTreeSet};

use typed_index_collections::TiSlice;

use super::installed::Installed;
use crate::design::Solution;
use crate::hydraulics::expansion::{Arm, anchor_spacing, coefficient, movement, pex_arm, pex_support_spacing};
use crate::hydraulics::heat::iecc_insulation;
use crate::hydraulics::material::Family;
use crate::model::text::list;
use crate::model::{DeltaF, Feet, FindingCode, Findings, Inches, Ordered, Size, System};
use crate::project::{PerPipe, PipeId, Settings};
use crate::tables::IECC_INSULATION;

/// The shortest run in PDAM's tables of expansion.
const LONG_RUN: Feet = Feet(50.0);

#[derive(Clone, Debug)]
pub struct LongRun {
    pub name: String,
    pub material: String,
    /// The largest in the run.
    pub size: Size,
    pub smallest_size: Size,
    pub length: Feet,
    /// Between the water and the air around it.
    pub change: DeltaF,
    /// `None` for a material with no sourced coefficient.
    pub movement: Option<Inches>,
    /// For PEX: the arm of the largest size, and the greatest distance between anchors.
    pub restraint: Option<(Arm, Feet)>,
}

/// A run is one segment, or a riser of vertical segments in one material. `installed` begins with the network's pipes.
pub fn long_runs(solution: &Solution, installed: &[Installed]) -> Vec<LongRun> {
    let pipes = &solution.project.network.pipes;
    let (supplies, returns) = installed.split_at(pipes.len());
    let supplies: &TiSlice<PipeId, Installed> = TiSlice::from_ref(supplies);
    let continuation = |pipe: PipeId| {
        pipes[pipe].children.iter().copied().find(|&child| is_one_riser(&supplies[pipe], &supplies[child]))
    };
    let continuations: PerPipe<Option<PipeId>> = pipes.keys().map(continuation).collect();
    let next_in_riser = |&pipe: &PipeId| continuations[pipe];
    let mut runs: Vec<Vec<&Installed>> = Vec::new();
    for &pipe in &solution.worst_case.pipes {
        let continues_feeder = pipes[pipe].parent.is_some_and(|parent| next_in_riser(&parent) == Some(pipe));
        if !continues_feeder {
            runs.push(std::iter::successors(Some(pipe), next_in_riser).map(|pipe| &supplies[pipe]).collect());
        }
    }
    // The copies of a typical's return are listed once.
    let mut listed = BTreeSet::new();
    runs.extend(returns.iter().filter(|pipe| listed.insert(&pipe.row.name.place)).map(|pipe| vec![pipe]));
    runs.iter().filter_map(|run| long_run(run, &solution.project.settings)).collect()
}

/// Whether both are vertical, within 5%, and run the same way in one system and material.
fn is_one_riser(feeder: &Installed, fed: &Installed) -> bool {
    let is_vertical = |pipe: &Installed| pipe.rise.0 != 0.0 && !pipe.row.length.exceeds(pipe.rise.abs() * 1.05);
    is_vertical(feeder)
        && is_vertical(fed)
        && feeder.rise.0 * fed.rise.0 > 0.0
        && feeder.system == fed.system
        && feeder.row.material.name == fed.row.material.name
}

/// `None` for a run that is short or existing.
fn long_run(run: &[&Installed], settings: &Settings) -> Option<LongRun> {
    let (first, last) = (run.first()?.row, run.last()?.row);
    let length: Feet = run.iter().map(|pipe| pipe.row.length).sum();
    if LONG_RUN.exceeds(length) || first.existing {
        return None;
    }
    let largest = run.iter().max_by_key(|pipe| pipe.tube.size)?;
    let family = largest.row.material.family;
    let change = DeltaF(largest.temperature.above(settings.ambient).0.abs());
    let movement = coefficient(family, settings.pex_support).map(|coefficient| movement(coefficient, length, change));
    let restraint = match movement {
        Some(movement) if family == Family::Pex => {
            Some((pex_arm(largest.tube.outside_diameter, movement), anchor_spacing(largest.system)))
        }
        _ => None,
    };
    Some(LongRun {
        name: if run.len() == 1 { first.title() } else { format!("{} to {}", first.title(), last.name.value) },
        material: largest.row.material.name.clone(),
        size: largest.tube.size,
        smallest_size: run.iter().map(|pipe| pipe.tube.size).min()?,
        length,
        change,
        movement,
        restraint,
    })
}

/// The supports of one size of PEX, horizontal then vertical.
#[derive(Clone, Debug, Default)]
pub struct SupportLine {
    pub spacing: [Inches; 2],
    pub length: [Feet; 2],
    pub count: [u64; 2],
}

#[derive(Clone, Debug, Default)]
pub struct Supports {
    pub pex: BTreeMap<Size, SupportLine>,
    /// The materials for which there are no sourced figures.
    pub unsourced: BTreeSet<String>,
}

pub fn supports(solution: &Solution, installed: &[Installed]) -> Supports {
    let settings = &solution.project.settings;
    let mut supports = Supports::default();
    for pipe in installed.iter().filter(|pipe| !pipe.row.existing) {
        let spacing = match pipe.row.material.family {
            Family::Pex => {
                pex_support_spacing(&settings.code.pex_supports.column, pipe.tube.size, settings.pex_support)
            }
            _ => None,
        };
        let Some(spacing) = spacing else {
            supports.unsourced.insert(pipe.row.material.name.clone());
            continue;
        };
        let vertical = pipe.rise.abs().min(pipe.row.length);
        let line = supports.pex.entry(pipe.tube.size).or_default();
        line.spacing = spacing.into();
        for (way, length) in [pipe.row.length - vertical, vertical].into_iter().enumerate() {
            line.length[way] += length;
            line.count[way] += (length.0 * 12.0 / line.spacing[way].0 - 1e-9).ceil() as u64;
        }
    }
    supports
}

pub fn check_insulation(solution: &Solution, installed: &[Installed], findings: &mut Findings) {
    // A metric 25 mm is sold as the 1 in that the table asks for.
    let is_thin = |pipe: &&Installed| {
        pipe.system != System::Cold
            && pipe.row.insulation.is_some_and(|own| iecc_insulation(pipe.tube.size, pipe.temperature) > own * 1.03)
    };
    let thin: Vec<&Installed> = installed.iter().filter(|pipe| !pipe.row.existing).filter(is_thin).collect();
    if let Some(first) = thin.first() {
        let units = solution.project.settings.units;
        let names = thin.iter().map(|pipe| pipe.row.title()).collect::<BTreeSet<_>>();
        let wanted = units.show(iecc_insulation(first.tube.size, first.temperature));
        let message = format!(
            "Insulation is thinner than {} gives on {}. {} would take {wanted}.",
            IECC_INSULATION.source,
            list(names),
            first.row.title()
        );
        findings.warn(FindingCode::ThinInsulation, &first.row.name.place, message);
    }
}
