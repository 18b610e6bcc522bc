//! Whole designs, against hand calculations.

mod advice;
mod amendments;
mod arresters;
mod circulators;
mod codes;
mod demand;
mod energy_code;
mod equipment;
mod every_method;
mod firm_rules;
mod fixture_columns;
mod governing;
mod invariants;
mod likely_mistakes;
mod load_change;
mod loads;
mod methods;
mod mixing;
mod parallel;
mod pressures;
mod rings;
mod stacks;
mod typicals;
mod verdicts;
mod wide_open;

use super::Design;
use crate::model::{Finding, Severity};
use crate::project::PipeId;
use crate::test_support::source;

/// An outline from the rows of its sheets. `settings` follow `Code`, and each sheet's rows follow its headings.
fn building(code: &str, settings: &str, segments: &str, fixtures: &str, devices: &str) -> String {
    format!(
        "## Project\nSetting|Value\nCode|{code}\n{settings}\n\
         ## Segments\nSegment|From|Length|Rise|Size|Fittings|System|Material\n{segments}\n\
         ## Fixtures\nFixture|Qty|Cold segment|Hot segment|Total WSFU|Continuous flow|Min pressure\n{fixtures}\n\
         ## Devices\nDevice|Segment|Loss|Setting|Size|At flow|Cv\n{devices}"
    )
}

/// The same, with tagged fixtures and devices.
fn listed(settings: &str, segments: &str, fixtures: &str, devices: &str) -> String {
    let usage = if settings.contains("Use|") { "" } else { "Use|Public" };
    format!(
        "## Project\nSetting|Value\n{settings}\n{usage}\n\
         ## Segments\nSegment|From|Length|Rise|Size|System|Material\n{segments}\n\
         ## Fixtures\nTag|Fixture|Qty|Cold segment|Hot segment|Total WSFU|Flow|Min pressure|Continuous flow\n{fixtures}\n\
         ## Devices\nTag|Device|Segment|Loss|At flow|Setting|Size\n{devices}"
    )
}

impl Design {
    fn pipe(&self, id: &str) -> PipeId {
        self.project.network.pipes.position(|pipe| pipe.id == id).unwrap()
    }

    fn loads<const N: usize>(&self, ids: [&str; N]) -> [f64; N] {
        ids.map(|id| self.demands.pipes[self.pipe(id)].load.0)
    }

    fn flows<const N: usize>(&self, ids: [&str; N]) -> [f64; N] {
        ids.map(|id| self.flow(self.pipe(id)).0)
    }

    fn sizes<const N: usize>(&self, ids: [&str; N]) -> [f64; N] {
        ids.map(|id| self.runs[self.pipe(id)].size.inches())
    }

    fn finding(&self, code: &str) -> &Finding {
        self.findings
            .iter()
            .find(|finding| finding.code == code)
            .unwrap_or_else(|| panic!("no {code} in {:#?}", self.findings))
    }
}

#[track_caller]
fn assert_near(found: f64, expected: f64, within: f64) {
    assert!((found - expected).abs() <= within, "{found} is not {expected}");
}

/// The cells that the findings of one kind point to.
fn cells_of(design: &Design, code: &str) -> Vec<String> {
    design.findings.iter().filter(|finding| finding.code == code).filter_map(|finding| finding.cell()).collect()
}

/// The cells of the errors for which a project is refused.
fn refused_at(outline: &str) -> Vec<String> {
    let findings = source(outline).interpret(&[]).err().expect("it was accepted");
    let errors = findings.iter().filter(|finding| finding.severity == Severity::Error);
    errors.filter_map(|finding| finding.cell()).collect()
}
