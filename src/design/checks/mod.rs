//! The code checks. Each file adds its lines to the table of checks, and its findings.

mod allowed_materials;
mod check;
mod code_notes;
mod devices;
mod drawn_sizes;
mod energy_code;
mod friction;
mod inlet_pressure;
mod margin;
mod materials;
mod meters;
mod mixing_valves;
mod pressure;
mod prv_advice;
mod pump_share;
mod remedy;
mod rerun;
mod sizes;
mod static_pressure;
mod temperature;
mod velocity;

use std::collections::BTreeSet;

pub use check::Check;

use super::Solution;
use super::sources::Installation;
use crate::model::text::list;
use crate::model::{FindingCode, Findings, Wording};
use crate::tables::Confirmation;

/// Runs every check of a plain tree, and returns the table of checks.
pub fn all(installation: Installation, findings: &mut Findings) -> Vec<Check> {
    let solution = installation.solution;
    let checks = [
        static_pressure::check,
        velocity::check,
        friction::check,
        sizes::check,
        materials::check,
        allowed_materials::check,
        devices::check,
        temperature::check,
    ];
    let mut table = with_pressure_first(solution, &checks, findings);
    insert_after(&mut table, velocity::HOT, installation.advice.recirculation.velocity_check.clone());
    insert_after(&mut table, sizes::SMALLEST_SUPPLY, sizes::check_returns(installation, findings));
    table.extend(energy_code::check(installation, findings));
    add_remarks(installation, findings);
    table
}

/// The checks that depend on which way the water runs, for one case of a network.
pub fn of_case(solution: &Solution, findings: &mut Findings) -> Vec<Check> {
    let checks = [static_pressure::check, velocity::check, friction::check, sizes::check, devices::check];
    with_pressure_first(solution, &checks, findings)
}

/// The checks that [`of_case`] leaves, for the whole network.
pub fn of_network(installation: Installation, findings: &mut Findings) -> Vec<Check> {
    let mut table = Vec::from_iter(installation.advice.recirculation.velocity_check.clone());
    table.extend(sizes::check_returns(installation, findings));
    table.extend(materials::check(installation.solution, findings));
    table.extend(allowed_materials::check(installation.solution, findings));
    table.extend(energy_code::check(installation, findings));
    add_remarks(installation, findings);
    table
}

/// Puts `line` after the line that has this name, or else last.
fn insert_after(table: &mut Vec<Check>, name: &str, line: Option<Check>) {
    if let Some(line) = line {
        table
            .insert(table.iter().position(|each| each.name == name).map_or(table.len(), |position| position + 1), line);
    }
}

type CheckFunction = fn(&Solution, &mut Findings) -> Vec<Check>;

fn with_pressure_first(solution: &Solution, checks: &[CheckFunction], findings: &mut Findings) -> Vec<Check> {
    let others: Vec<Check> = checks.iter().flat_map(|check| check(solution, findings)).collect();
    // A remedy for low pressure has to know what else fails.
    pressure::check(solution, findings).into_iter().chain(others).collect()
}

/// The warnings and notes that have no line in the table.
fn add_remarks(installation: Installation, findings: &mut Findings) {
    let solution = installation.solution;
    solution.demands.warn_of_unloaded_pipes(&solution.project, findings);
    static_pressure::note_missing_maximum(solution, findings);
    velocity::note_slow_pipes(solution, findings);
    sizes::warn_of_very_large_pipes(solution, findings);
    drawn_sizes::warn_of_small_pipes(installation, findings);
    mixing_valves::warn_of_split_zones(solution, findings);
    margin::note_if_low(solution, findings);
    devices::note_booster_settings(solution, findings);
    code_notes::add(&solution.project, findings);
    rerun::check(solution, findings);
    warn_of_unconfirmed_figures(installation, findings);
    note_overrides(solution, findings);
}

/// Names the tables whose figures the design uses but that were not confirmed against their source.
fn warn_of_unconfirmed_figures(installation: Installation, findings: &mut Findings) {
    let unconfirmed =
        installation.citations().into_iter().filter(|citation| citation.checked == Confirmation::Unconfirmed);
    let tables: BTreeSet<String> = unconfirmed.map(|citation| citation.source).collect();
    if !tables.is_empty() {
        findings.warn(
            FindingCode::UnconfirmedFigure,
            None,
            format!("The design uses unconfirmed figures from {}.", list(tables))
                .with_advice("Verify them before stamping."),
        );
    }
}

/// Notes each setting that this run took from somewhere other than the workbook.
fn note_overrides(solution: &Solution, findings: &mut Findings) {
    for change in &solution.project.settings.overridden {
        let now = solution.project.settings.describe(change.setting);
        let now = if now.is_empty() { "blank" } else { &now };
        let message =
            format!("{} was overridden for this run: {now}, where the workbook has {}.", change.setting, change.was);
        findings.note(FindingCode::Override, solution.project.settings.cell(change.setting), message);
    }
}
