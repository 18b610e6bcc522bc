//! What `run` and `check` have in common when they take several projects.

use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::ProjectOptions;
use super::overrides::ProjectOverrides;
use super::status::Status;
use super::terminal;
use crate::batch::inputs::FoundInputs;
use crate::batch::job::{self, ProjectResult};
use crate::batch::parallel::in_parallel;
use crate::batch::render::OutputOptions;
use crate::batch::summary;
use crate::design::Mode;
use crate::model::text::{count, list};
use crate::model::{Finding, FindingCode, Severity, Units};

/// How many of one design's errors are printed.
const ERRORS_PRINTED: usize = 3;
/// How many of one design's warnings are printed. The summary lists them all.
const WARNINGS_PRINTED: usize = 5;
/// The codes of the warnings that are printed along with those about reading. Each means that the command may have been
/// misread, that the design is not the one that was issued, or that it barely passes. Other warnings are only counted.
const ALWAYS_PRINTED: [FindingCode; 9] = [
    FindingCode::Override,
    FindingCode::MissingCharacter,
    FindingCode::VeryLargePipe,
    FindingCode::NewSegments,
    FindingCode::BoosterDuty,
    FindingCode::MeterChanged,
    FindingCode::OtherRules,
    FindingCode::AwkwardSize,
    FindingCode::Annotation,
];

/// The inputs of a command, and how to run them.
pub struct BatchRun<'a> {
    pub options: &'a ProjectOptions,
    pub found: &'a FoundInputs,
    /// The output name of each input.
    pub names: &'a [String],
    /// `None` for the default number.
    pub threads: Option<usize>,
    /// Whether the results must have every error of a failing design, and not only those that are printed.
    pub keeps_every_error: bool,
}

impl BatchRun<'_> {
    /// Runs the inputs at the `chosen` positions, and prints each one's messages. With no `outputs`, nothing is
    /// written.
    pub fn run(&self, chosen: &[usize], outputs: Option<&OutputOptions>) -> Result<Vec<ProjectResult>, String> {
        let project_overrides = ProjectOverrides::new(self.options, self.found, self.names)?;
        // The bar draws itself only on a terminal.
        let bar = if chosen.len() > 1 { ProgressBar::new(chosen.len() as u64) } else { ProgressBar::hidden() };
        bar.set_style(
            ProgressStyle::with_template("{bar:40} {pos} of {len}").unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        let has_a_project = AtomicBool::new(false);
        let results = in_parallel(chosen, self.threads, |&index| {
            let (mode, is_strict) = (self.options.mode(), self.options.read.strict);
            let request = job::Request {
                overrides: &project_overrides.overrides(index),
                mode,
                is_strict,
                resizes_if_never_issued: false,
            };
            let mut result = job::run(&self.found.inputs[index], &self.names[index], &request, outputs);
            // A lone project's errors are all printed.
            if let Some(result) = &mut result
                && has_a_project.swap(true, Ordering::Relaxed)
                && result.figures.is_some()
                && !self.keeps_every_error
            {
                drop_unprinted_errors(result);
            }
            bar.inc(1);
            result
        });
        bar.finish_and_clear();
        let projects = || chosen.iter().zip(&results).filter_map(|(&index, result)| Some((index, result.as_ref()?)));
        let is_only_project = projects().count() == 1;
        for (&index, result) in chosen.iter().zip(&results) {
            match result {
                None => terminal::skipped(&self.found.inputs[index].path),
                Some(result) if result.figures.is_some() && !is_only_project => print_briefly(result),
                Some(result) => terminal::findings(&result.path, &result.messages),
            }
        }
        project_overrides.warn_of_unlisted(projects().map(|(index, _)| index));
        warn_of_mixed_units(
            projects().filter_map(|(index, result)| Some((project_overrides.bare_supply(index)?, result))).collect(),
        );
        Ok(results.into_iter().flatten().collect())
    }
}

/// A failing design may have an error for every outlet, which would make a batch's memory grow with its projects.
fn drop_unprinted_errors(result: &mut ProjectResult) {
    let mut errors = 0;
    result.messages.retain(|finding| {
        errors += usize::from(finding.severity == Severity::Error);
        finding.severity != Severity::Error || errors <= ERRORS_PRINTED
    });
    result.dropped_errors = errors.saturating_sub(ERRORS_PRINTED);
    result.messages.shrink_to_fit();
}

fn print_briefly(result: &ProjectResult) {
    terminal::findings(&result.path, result.errors().take(ERRORS_PRINTED));
    let unprinted = result.error_count().saturating_sub(ERRORS_PRINTED);
    if unprinted > 0 {
        let path = result.path.display();
        terminal::message(format!("error: {path}: And {unprinted} more. Check this project alone to see them all."));
    }
    let is_printed = |warning: &&Finding| warning.is_about_reading || ALWAYS_PRINTED.contains(&warning.kind);
    let (about_reading, others): (Vec<_>, Vec<_>) =
        result.warnings().filter(is_printed).partition(|warning| warning.is_about_reading);
    let more = about_reading.len().saturating_sub(WARNINGS_PRINTED);
    terminal::findings(&result.path, about_reading.into_iter().take(WARNINGS_PRINTED).chain(others));
    if more > 0 {
        terminal::message(format!("warning: {}: And {more} more about reading.", result.path.display()));
    }
}

/// Warns if a supply pressure without a unit was read as psi for some projects and as kPa for others. `projects` are
/// those that took it, each with the number as typed.
fn warn_of_mixed_units(projects: Vec<(String, &ProjectResult)>) {
    let [us, metric] = [Units::Us, Units::Metric].map(|units| {
        let is_in = |result: &&ProjectResult| result.figures.as_ref().is_some_and(|figures| figures.units == units);
        list(projects.iter().map(|&(_, result)| result).filter(is_in).map(|result| &result.name))
    });
    if !us.is_empty() && !metric.is_empty() {
        let (figure, _) = &projects[0];
        terminal::message(format!(
            "warning: The supply pressure {figure} has no unit, so it is psi for {us}, but kPa for {metric}. \
             For the same in all, give a unit."
        ));
    }
}

fn status(result: &ProjectResult) -> Status {
    result.figures.as_ref().map_or(Status::Unusable, |figures| Status::of(figures.passes))
}

/// The worst status of any project. It is an error if there are no projects and no input problem has been reported.
pub fn worst_status(found: &FoundInputs, results: &[ProjectResult]) -> Result<Status, String> {
    let with_no_project = (!found.problems.is_empty()).then_some(Status::Unusable);
    results.iter().map(status).max().or(with_no_project).ok_or("None of the inputs is a project.".into())
}

/// The summary's columns that fit a terminal.
pub fn table(results: &[ProjectResult]) -> String {
    let columns = [
        "name",
        "status",
        "supply",
        "demand",
        "service",
        "margin",
        "required",
        "resized",
        "warnings",
        "reading",
        "boosts",
        "overrides",
    ];
    terminal::table(summary::table(results).only(&columns))
}

/// A sentence that counts the projects that passed, failed and could not be used.
pub fn tally(results: &[ProjectResult], mode: Mode) -> String {
    let how = match mode {
        Mode::Resize => "sized",
        Mode::KeepSizes if results.len() == 1 => "at its issued sizes",
        Mode::KeepSizes => "at their issued sizes",
        Mode::FewestChanges => "with the fewest changes",
    };
    format!("{} {how}: {}", count(results.len(), "project"), counts(results))
}

/// The end of that sentence.
pub fn counts(results: &[ProjectResult]) -> String {
    let [pass, fail, unusable] = [Status::Pass, Status::Fail, Status::Unusable]
        .map(|wanted| results.iter().filter(|result| status(result) == wanted).count());
    format!("{pass} passed, {fail} failed, {unusable} could not be used.")
}
