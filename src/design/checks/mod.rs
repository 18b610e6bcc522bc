//! The code checks. Each file adds its lines to the table of checks, and its findings.

mod devices;
mod materials;
mod pressure;
mod remedy;
mod rerun;
mod sizes;
mod static_pressure;
mod velocity;

use std::collections::BTreeSet;

pub use materials::{Rated, pipe_ratings};

use super::{Design, sources};
use crate::model::text::list;
use crate::model::{Findings, Severity};
use crate::tables::Checked;

/// One line of the table of checks.
#[derive(Clone, Debug)]
pub struct Check {
    pub name: String,
    /// The code section, or the setting, that gives the limit.
    pub section: String,
    pub limit: String,
    pub worst: String,
    /// Where the worst value is.
    pub at: String,
    /// `None` when it passes.
    pub fault: Option<Severity>,
}

impl Check {
    pub fn outcome(&self) -> &'static str {
        match self.fault {
            None => "Pass",
            Some(Severity::Error) => "FAIL",
            Some(_) => "Warning",
        }
    }
}

pub fn all(design: &Design, findings: &mut Findings) -> Vec<Check> {
    let checks = [static_pressure::check, velocity::check, sizes::check, materials::check, devices::check];
    let others: Vec<Check> = checks.iter().flat_map(|check| check(design, findings)).collect();
    // A remedy for low pressure has to know what else fails.
    let table = pressure::check(design, findings).into_iter().chain(others).collect();
    rerun::check(design, findings);
    let unconfirmed =
        sources::citations(design).into_iter().filter(|citation| citation.checked == Checked::Unconfirmed);
    let tables: BTreeSet<String> = unconfirmed.map(|citation| citation.source).collect();
    if !tables.is_empty() {
        findings.warn(
            "unconfirmed-figure",
            None,
            format!("The design uses unconfirmed figures from {}. Verify them against the adopted code.", list(tables)),
        );
    }
    for change in &design.project.settings.overridden {
        let now = Some(design.project.settings.describe(change.setting))
            .filter(|now| !now.is_empty())
            .unwrap_or("blank".into());
        let message =
            format!("{} was overridden for this run: {now}, where the workbook has {}.", change.setting, change.was);
        findings.note("override", design.project.settings.cell(change.setting), message);
    }
    table
}
