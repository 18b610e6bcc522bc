//! Runs a project as the page asks, and makes its files.

use std::path::Path;

use super::question::Question;
use super::scan;
use super::workspace::{Entry, Outcome, Shared, Workspace, Writing};
use crate::batch::inputs::Input;
use crate::batch::job::{self, ProjectResult};
use crate::batch::panics::catch_panics;
use crate::batch::parallel::in_parallel;
use crate::batch::render::{Format, OutputOptions, SizedProject};
use crate::batch::{disk, summary};
use crate::cli::batch_run;
use crate::design::Mode;
use crate::model::text::count;
use crate::model::{Finding, FindingCode};

/// What may be fetched of one project: the end of the file's name, its format and its media type.
const FILES: [(&str, Format, &str); 4] = [
    (".submittal.pdf", Format::Pdf, "application/pdf"),
    (".sized.xlsx", Format::Xlsx, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    (".sized.xlsm", Format::Xlsx, "application/vnd.ms-excel.sheet.macroEnabled.12"),
    (".dxf", Format::Dxf, "application/dxf"),
];

/// One project with its question, copied out so that the workspace is not locked while it runs.
pub struct Task {
    pub name: String,
    pub input: Input,
    pub question: Question,
    pub version: u64,
    pub is_pending: bool,
}

impl Task {
    pub fn named(workspace: &Workspace, name: &str) -> Result<Self, String> {
        Ok(Self::new(workspace, name, workspace.entry(name)?))
    }

    pub fn all(workspace: &Workspace) -> Vec<Self> {
        workspace.entries.iter().map(|(name, entry)| Self::new(workspace, name, entry)).collect()
    }

    fn new(workspace: &Workspace, name: &str, entry: &Entry) -> Self {
        Self {
            name: name.into(),
            input: entry.input.clone(),
            question: workspace.question(entry),
            version: entry.version,
            is_pending: matches!(entry.outcome, Outcome::Pending),
        }
    }

    /// Its result, if it is a project.
    pub fn run(&self, outputs: Option<&OutputOptions>) -> Option<ProjectResult> {
        self.question.ask(|request| job::run(&self.input, &self.name, request, outputs))
    }

    pub fn design(&self) -> Result<SizedProject, Vec<Finding>> {
        catch_panics(|| {
            let source = disk::open(&self.input.path)?;
            let (design, files) = self.question.ask(|request| request.design(&source))?;
            Ok(SizedProject { source, files, design })
        })
    }
}

/// The media type and the bytes of one output. It is made when it is asked for, so it always agrees with the page.
pub fn fetch(shared: &Shared, file: &str) -> Result<(&'static str, Vec<u8>), String> {
    let known = FILES.iter().find_map(|&(ending, format, kind)| Some((file.strip_suffix(ending)?, format, kind)));
    let (name, format, kind) = known.ok_or("That is not one of a project's outputs.")?;
    let workspace = shared.lock();
    let task = Task::named(&workspace, name)?;
    let folder = workspace.folder.clone().unwrap_or_default().join(workspace.output_folder_name());
    drop(workspace);
    let project = task.design().map_err(|_| format!("{name} cannot be sized. Its page says why."))?;
    let options = OutputOptions { folder: &folder, formats: &[], templates: &shared.templates, in_parallel: false };
    Ok((kind, project.bytes(format, name, &options)?))
}

/// Writes each project's workbook and submittal and, if there are several, their summary.
pub fn write(shared: &Shared) {
    let (tasks, folder, out, mode) = shared.change(|workspace| {
        let (tasks, folder) = (Task::all(workspace), workspace.folder.clone().unwrap_or_default());
        workspace.writing = Writing::Underway { done: 0, total: tasks.len() };
        (tasks, folder.clone(), folder.join(workspace.output_folder_name()), workspace.mode)
    });
    let formats = [Format::Xlsx, Format::Pdf];
    let options = OutputOptions { folder: &out, formats: &formats, templates: &shared.templates, in_parallel: false };
    let ran = in_parallel(&tasks, None, |task| {
        let result = task.run(Some(&options));
        shared.change(|workspace| {
            if let Writing::Underway { done, .. } = &mut workspace.writing {
                *done += 1;
            }
        });
        result
    });
    let mut results: Vec<ProjectResult> = ran.into_iter().flatten().collect();
    summary::sort(&mut results);
    let mut problems: Vec<String> = results.iter().flat_map(writing_problems).collect();
    if results.len() > 1 {
        let written = summary::write(&scan::find(&folder), &out, &results, &tally(&results, mode));
        problems.extend(written.err());
    }
    let report = report(&results, &out);
    shared.change(|workspace| {
        if matches!(workspace.writing, Writing::Underway { .. }) {
            workspace.writing = Writing::Done { report, problems };
        }
    });
}

/// Counts the results. `asked` is the mode that was asked for.
pub fn tally(results: &[ProjectResult], asked: Mode) -> String {
    let used: Vec<Mode> = results.iter().filter_map(|result| Some(result.figures.as_ref()?.mode)).collect();
    match used.iter().filter(|&&mode| mode != asked).count() {
        0 => batch_run::tally(results, asked),
        all if all == used.len() => batch_run::tally(results, Mode::Resize),
        some => format!(
            "{}, of which {some} not issued yet and so sized as new: {}",
            count(results.len(), "project"),
            batch_run::counts(results)
        ),
    }
}

fn report(results: &[ProjectResult], out: &Path) -> String {
    match results.iter().filter(|result| !result.files.is_empty()).count() {
        0 => "Nothing was written.".into(),
        written => {
            format!("Wrote the workbook and the submittal of {} to {}.", count(written, "project"), out.display())
        }
    }
}

/// What went wrong with a project's files, as opposed to its design.
fn writing_problems(result: &ProjectResult) -> Vec<String> {
    use FindingCode::{Annotation, Internal, MissingCharacter, NotWritten, OldOutputs};
    let is_about_files =
        |finding: &&Finding| matches!(finding.kind, Annotation | Internal | MissingCharacter | NotWritten | OldOutputs);
    let skipped = result.files.is_empty().then(|| format!("{} was not written.", result.name));
    let findings = result.messages.iter().filter(is_about_files);
    skipped.into_iter().chain(findings.map(|finding| format!("{}: {}", result.name, finding.message))).collect()
}
