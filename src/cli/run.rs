//! `run`.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::Run;
use super::asked::{Asked, find};
use super::watch::Watch;
use super::{Outcome, Status, terminal};
use crate::batch::inputs::Found;
use crate::batch::job::{self, Outputs};
use crate::batch::{self, names, output, summary};
use crate::design::Mode;
use crate::export::pdf::Templates;
use crate::export::workbook;
use crate::model::Severity;
use crate::model::text::count;

/// In a batch, how many of one design's errors are printed.
const ERRORS_IN_A_BATCH: usize = 3;
/// In a batch, how many of one design's warnings are printed. The summary lists all those about reading.
const WARNINGS_IN_A_BATCH: usize = 5;
/// A batch prints these as well as the warnings about reading: the command may have been misread, or a pass is barely one.
const LOUD_WARNINGS: [&str; 3] = ["override", "missing-character", "very-large-pipe"];

pub fn run(arguments: &Run) -> Outcome {
    // Without a handler, an interrupt could leave a temporary file behind; it could not leave half an output.
    let _ = ctrlc::set_handler(|| output::exit_cleanly(130));
    let templates = Templates::load(arguments.template.as_deref()).map_err(|error| error.to_string())?;
    let mut runner = Runner { arguments, templates, outcomes: HashMap::new() };
    let found = || find(&arguments.inputs, &arguments.out, &arguments.asking);
    let first = found();
    for problem in &first.problems {
        terminal::message(format!("error: {problem}"));
    }
    let watch = arguments.watch.then(|| Watch::new(&first));
    let status = runner.run(&first, |_| true)?;
    let Some(mut watch) = watch else {
        return Ok(if first.problems.is_empty() { status } else { Status::Unusable });
    };
    terminal::message("Watching for changes. Press Ctrl+C to stop.");
    loop {
        let (found, saved) = watch.next_save(found, &arguments.out);
        if let Err(message) = runner.run(&found, |path| saved.contains(path)) {
            terminal::message(format!("error: {message}"));
        }
    }
}

fn print_briefly(outcome: &job::Outcome) {
    let (errors, warnings): (Vec<_>, Vec<_>) =
        outcome.messages.iter().partition(|finding| finding.severity == Severity::Error);
    terminal::findings(&outcome.path, errors.into_iter().take(ERRORS_IN_A_BATCH));
    terminal::findings(&outcome.path, warnings.iter().copied().take(WARNINGS_IN_A_BATCH));
    if warnings.len() > WARNINGS_IN_A_BATCH {
        let more = warnings.len() - WARNINGS_IN_A_BATCH;
        terminal::message(format!("warning: {}: And {more} more, listed in the summary.", outcome.path.display()));
    }
}

struct Runner<'a> {
    arguments: &'a Run,
    templates: Templates,
    /// The latest outcome of each input.
    outcomes: HashMap<PathBuf, job::Outcome>,
}

impl Runner<'_> {
    /// Runs the inputs that `wanted` picks, and sums up all that have been run.
    fn run(&mut self, found: &Found, wanted: impl Fn(&PathBuf) -> bool) -> Outcome {
        let arguments = self.arguments;
        let names = names::for_all(found, &self.arguments.out, names::OF_A_RUN);
        let asked = Asked::new(&arguments.asking, found, &names)?;
        let chosen: Vec<usize> = (0..found.inputs.len()).filter(|&index| wanted(&found.inputs[index].path)).collect();
        let formats: Vec<_> = arguments.format.iter().copied().collect::<BTreeSet<_>>().into_iter().collect();
        let outputs = Outputs {
            folder: &arguments.out,
            formats: &formats,
            templates: &self.templates,
            in_parallel: chosen.len() == 1,
        };
        // The bar draws itself only on a terminal.
        let bar = if chosen.len() > 1 { ProgressBar::new(chosen.len() as u64) } else { ProgressBar::hidden() };
        bar.set_style(
            ProgressStyle::with_template("{bar:40} {pos} of {len}").unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        let outcomes = batch::in_parallel(&chosen, arguments.jobs.map(usize::from), |&index| {
            let request = job::Request {
                overrides: &asked.overrides(index),
                mode: arguments.asking.mode(),
                is_strict: arguments.asking.changes.strict,
            };
            let mut outcome = job::run(&found.inputs[index], &names[index], &request, &outputs);
            for outcome in outcome.iter_mut().filter(|outcome| chosen.len() > 1 && outcome.digest.is_some()) {
                outcome.messages.retain(|finding| {
                    finding.severity == Severity::Error
                        || finding.is_about_reading
                        || LOUD_WARNINGS.contains(&finding.code)
                });
            }
            bar.inc(1);
            outcome
        });
        bar.finish_and_clear();
        asked.warn_of_unlisted(
            chosen.iter().zip(&outcomes).filter(|(_, outcome)| outcome.is_some()).map(|(&index, _)| index),
        );
        for outcome in outcomes.into_iter().flatten() {
            if chosen.len() > 1 && outcome.digest.is_some() {
                print_briefly(&outcome);
            } else {
                terminal::findings(&outcome.path, &outcome.messages);
            }
            self.outcomes.insert(outcome.path.clone(), outcome);
        }
        let mut outcomes: Vec<job::Outcome> = self.outcomes.drain().map(|(_, outcome)| outcome).collect();
        summary::sort(&mut outcomes);
        let reported = self.report(found, &outcomes);
        self.outcomes.extend(outcomes.into_iter().map(|outcome| (outcome.path.clone(), outcome)));
        reported
    }

    fn report(&self, found: &Found, outcomes: &[job::Outcome]) -> Outcome {
        let out = &self.arguments.out;
        let status = |outcome: &job::Outcome| {
            outcome.digest.as_ref().map_or(Status::Unusable, |digest| Status::of(digest.passes))
        };
        let Some(worst) = outcomes.iter().map(status).max() else {
            return if found.problems.is_empty() {
                Err("None of the inputs is a project.".into())
            } else {
                Ok(Status::Unusable)
            };
        };
        let table = summary::table(outcomes);
        let shown = table.clone().only(&[
            "name",
            "status",
            "supply",
            "demand",
            "service",
            "margin",
            "required",
            "resized",
            "reading",
            "overrides",
        ]);
        if let [only] = outcomes {
            if let Some(digest) = &only.digest {
                terminal::result(terminal::table(shown));
                if !digest.changes.is_empty() {
                    terminal::result(format!("Changed: {}.", digest.changes));
                }
            }
            for file in &only.files {
                terminal::result(format!("Wrote {}", out.join(file).display()));
            }
            return Ok(worst);
        }
        terminal::result(terminal::table(shown));
        let [pass, fail, unusable] = [Status::Pass, Status::Fail, Status::Unusable]
            .map(|wanted| outcomes.iter().filter(|outcome| status(outcome) == wanted).count());
        let how = match self.arguments.asking.mode() {
            Mode::Afresh => "sized afresh",
            Mode::KeepSizes => "at their issued sizes",
            Mode::FewestChanges => "with the fewest changes",
        };
        let tally = format!(
            "{} {how}: {pass} passed, {fail} failed, {unusable} could not be used.",
            count(outcomes.len(), "project")
        );
        let name: String = names::summary(found, out);
        let files: Vec<Vec<String>> = outcomes.iter().map(|outcome| outcome.files.clone()).collect();
        let bytes = workbook::summary(table, &tally, &files, summary::reading_warnings(outcomes))
            .map_err(|error| format!("The summary cannot be made: {error}."))?;
        output::write_all(out, &[(name.clone(), bytes)])?;
        terminal::result(format!("{tally}\nWrote {}, beside each project's files.", out.join(name).display()));
        Ok(worst)
    }
}
