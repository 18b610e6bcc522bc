//! The `run` command.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use super::arguments::RunArguments;
use super::batch_run::{self, BatchRun};
use super::overrides::find_inputs;
use super::status::{CommandResult, Status};
use super::terminal;
use super::watch::Watch;
use crate::batch::inputs::FoundInputs;
use crate::batch::job::ProjectResult;
use crate::batch::output;
use crate::batch::render::{Format, OutputOptions};
use crate::batch::{names, summary, templates};
use crate::export::pdf::{self, Templates};
use crate::input;

pub fn run(arguments: &RunArguments) -> CommandResult {
    // Without a handler, an interrupt could leave a temporary file behind; it could not leave half an output.
    let _ = ctrlc::set_handler(|| output::exit_cleanly(130));
    let templates = templates::load(arguments.template.as_deref())?;
    let mut runner = Runner { arguments, templates, results: HashMap::new() };
    let found = || find_inputs(&arguments.inputs, &arguments.out, &arguments.options);
    let first = found();
    terminal::inputs(&first);
    let shared_files = [&arguments.options.read.standards, &arguments.options.pressures];
    let watch = arguments.watch.then(|| Watch::new(&first, shared_files.into_iter().flatten().cloned().collect()));
    let status = runner.run(&first, |_| true)?;
    let Some(mut watch) = watch else {
        return Ok(if first.problems.is_empty() { status } else { Status::Unusable });
    };
    runner.watch_standards(&mut watch);
    terminal::message("Watching for changes. Press Ctrl+C to stop.");
    loop {
        let (found, saved) = watch.next_save(found, &arguments.out);
        if let Err(message) = runner.run(&found, |path| saved.contains(path)) {
            terminal::message(format!("error: {message}"));
        }
        runner.watch_standards(&mut watch);
    }
}

struct Runner<'a> {
    arguments: &'a RunArguments,
    templates: Templates,
    /// The latest result of each input.
    results: HashMap<PathBuf, ProjectResult>,
}

impl Runner<'_> {
    fn watch_standards(&self, watch: &mut Watch) {
        for result in self.results.values() {
            if let Some(file) = &result.standards {
                watch.follow(&result.path, file);
            }
        }
    }

    /// Runs the inputs that `wanted` picks, and sums up all that have been run.
    fn run(&mut self, found: &FoundInputs, wanted: impl Fn(&PathBuf) -> bool) -> CommandResult {
        let arguments = self.arguments;
        let names = names::for_outputs(found, &self.arguments.out, names::RUN_SUFFIXES);
        let chosen: Vec<usize> = (0..found.inputs.len()).filter(|&index| wanted(&found.inputs[index].path)).collect();
        let formats: Vec<_> = arguments.format.iter().copied().collect::<BTreeSet<_>>().into_iter().collect();
        let outputs = OutputOptions {
            folder: &arguments.out,
            formats: &formats,
            templates: &self.templates,
            in_parallel: chosen.len() == 1,
        };
        let batch = BatchRun {
            options: &arguments.options,
            found,
            names: &names,
            threads: arguments.jobs.map(usize::from),
            keeps_every_error: false,
        };
        let results = std::thread::scope(|scope| {
            scope.spawn(|| {
                input::warm_up();
                if formats.contains(&Format::Pdf) {
                    pdf::warm_up(&self.templates);
                }
            });
            batch.run(&chosen, Some(&outputs))
        })?;
        self.results.extend(results.into_iter().map(|result| (result.path.clone(), result)));
        let mut results: Vec<ProjectResult> = self.results.drain().map(|(_, result)| result).collect();
        summary::sort(&mut results);
        let reported = self.report(found, &results);
        self.results.extend(results.into_iter().map(|result| (result.path.clone(), result)));
        reported
    }

    /// Prints the results and, if there are several projects, writes the summary workbook.
    fn report(&self, found: &FoundInputs, results: &[ProjectResult]) -> CommandResult {
        let out = &self.arguments.out;
        let worst = batch_run::worst_status(found, results)?;
        if results.is_empty() {
            return Ok(worst);
        }
        let shown = batch_run::table(results);
        if let [only] = results {
            if let Some(figures) = &only.figures {
                terminal::result(&shown);
                if !figures.changes.is_empty() {
                    terminal::result(format!("Changed: {}.", figures.changes));
                }
            }
            for file in &only.files {
                terminal::result(format!("Wrote {}", out.join(file).display()));
            }
            return Ok(worst);
        }
        terminal::result(&shown);
        let tally = batch_run::tally(results, self.arguments.options.mode());
        let name = summary::write(found, out, results, &tally)?;
        terminal::result(format!("{tally}\nWrote {}, beside each project's files.", out.join(name).display()));
        Ok(worst)
    }
}
