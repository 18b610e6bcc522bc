//! `run`.

use std::collections::{BTreeSet, HashMap};
use std::path::PathBuf;

use super::arguments::Run;
use super::asked::find;
use super::batch::{self, Batch};
use super::watch::Watch;
use super::{Outcome, Status, terminal};
use crate::batch::inputs::Found;
use crate::batch::job::{self, Outputs};
use crate::batch::{names, output, summary};
use crate::export::pdf::Templates;
use crate::export::workbook;

pub fn run(arguments: &Run) -> Outcome {
    // Without a handler, an interrupt could leave a temporary file behind; it could not leave half an output.
    let _ = ctrlc::set_handler(|| output::exit_cleanly(130));
    let templates = Templates::load(arguments.template.as_deref()).map_err(|error| error.to_string())?;
    let mut runner = Runner { arguments, templates, outcomes: HashMap::new() };
    let found = || find(&arguments.inputs, &arguments.out, &arguments.asking);
    let first = found();
    terminal::inputs(&first);
    let commanded = [&arguments.asking.changes.standards, &arguments.asking.pressures];
    let watch = arguments.watch.then(|| Watch::new(&first, commanded.into_iter().flatten().cloned().collect()));
    let status = runner.run(&first, |_| true)?;
    let Some(mut watch) = watch else {
        return Ok(if first.problems.is_empty() { status } else { Status::Unusable });
    };
    runner.link_standards(&mut watch);
    terminal::message("Watching for changes. Press Ctrl+C to stop.");
    loop {
        let (found, saved) = watch.next_save(found, &arguments.out);
        if let Err(message) = runner.run(&found, |path| saved.contains(path)) {
            terminal::message(format!("error: {message}"));
        }
        runner.link_standards(&mut watch);
    }
}

struct Runner<'a> {
    arguments: &'a Run,
    templates: Templates,
    /// The latest outcome of each input.
    outcomes: HashMap<PathBuf, job::Outcome>,
}

impl Runner<'_> {
    fn link_standards(&self, watch: &mut Watch) {
        for outcome in self.outcomes.values() {
            outcome.standards.iter().for_each(|file| watch.follow(&outcome.path, file));
        }
    }

    /// Runs the inputs that `wanted` picks, and sums up all that have been run.
    fn run(&mut self, found: &Found, wanted: impl Fn(&PathBuf) -> bool) -> Outcome {
        let arguments = self.arguments;
        let names = names::for_all(found, &self.arguments.out, names::OF_A_RUN);
        let chosen: Vec<usize> = (0..found.inputs.len()).filter(|&index| wanted(&found.inputs[index].path)).collect();
        let formats: Vec<_> = arguments.format.iter().copied().collect::<BTreeSet<_>>().into_iter().collect();
        let outputs = Outputs {
            folder: &arguments.out,
            formats: &formats,
            templates: &self.templates,
            in_parallel: chosen.len() == 1,
        };
        let batch = Batch { asking: &arguments.asking, found, names: &names, threads: arguments.jobs.map(usize::from) };
        let outcomes = batch.run(&chosen, Some(&outputs))?;
        self.outcomes.extend(outcomes.into_iter().map(|outcome| (outcome.path.clone(), outcome)));
        let mut outcomes: Vec<job::Outcome> = self.outcomes.drain().map(|(_, outcome)| outcome).collect();
        summary::sort(&mut outcomes);
        let reported = self.report(found, &outcomes);
        self.outcomes.extend(outcomes.into_iter().map(|outcome| (outcome.path.clone(), outcome)));
        reported
    }

    fn report(&self, found: &Found, outcomes: &[job::Outcome]) -> Outcome {
        let out = &self.arguments.out;
        let worst = batch::worst(found, outcomes)?;
        if outcomes.is_empty() {
            return Ok(worst);
        }
        let shown = batch::table(outcomes);
        if let [only] = outcomes {
            if let Some(digest) = &only.digest {
                terminal::result(&shown);
                if !digest.changes.is_empty() {
                    terminal::result(format!("Changed: {}.", digest.changes));
                }
            }
            for file in &only.files {
                terminal::result(format!("Wrote {}", out.join(file).display()));
            }
            return Ok(worst);
        }
        terminal::result(&shown);
        let tally = batch::tally(outcomes, self.arguments.asking.mode());
        let name: String = names::summary(found, out);
        let files: Vec<Vec<String>> = outcomes.iter().map(|outcome| outcome.files.clone()).collect();
        let bytes = workbook::summary(summary::table(outcomes), &tally, &files, summary::warnings(outcomes))
            .map_err(|error| format!("The summary cannot be made: {error}."))?;
        output::write_all(out, &[(name.clone(), bytes)])?;
        terminal::result(format!("{tally}\nWrote {}, beside each project's files.", out.join(name).display()));
        Ok(worst)
    }
}
