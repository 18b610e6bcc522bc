//! One project, from its file to its outputs.

use std::path::{Path, PathBuf};

use super::disk;
use super::first_release::recover_choices;
use super::inputs::Input;
use super::key_figures::KeyFigures;
use super::names;
use super::panics::catch_panics;
use super::paths::canonical;
use super::render::{OutputOptions, SizedProject, file_warning};
use crate::design::{Design, Mode, issued};
use crate::input::{InputFiles, Override, Source};
use crate::model::text::list;
use crate::model::{Finding, FindingCode, Severity};

/// Reads and sizes a project. Also returns what is known of the files that it was read from.
pub fn design(source: &Source, overrides: &[Override], mode: Mode) -> Result<(Design, InputFiles), Vec<Finding>> {
    Request { overrides, mode, is_strict: false, resizes_if_never_issued: false }.design(source)
}

/// Opens an input. Returns `None` for a standards workbook or a summary that only happened to be among the inputs.
pub fn open(input: &Input, is_strict: bool) -> Result<Option<Source>, Vec<Finding>> {
    let source = disk::open(&input.path)?.strict(is_strict);
    Ok(if input.incidental && source.is_companion() { None } else { Some(source) })
}

/// What running one project gave.
#[derive(Clone)]
pub struct ProjectResult {
    /// The input file.
    pub path: PathBuf,
    /// The name of its outputs, without their suffixes.
    pub name: String,
    /// `None` when the project could not be used.
    pub figures: Option<KeyFigures>,
    /// Its errors and warnings, and the notes about its files.
    pub messages: Vec<Finding>,
    /// How many more errors it had than `messages` keeps.
    pub dropped_errors: usize,
    /// The names of the files written.
    pub files: Vec<String>,
    /// The standards workbook that it was read with.
    pub standards: Option<PathBuf>,
}

/// What the command asks of one project.
pub struct Request<'a> {
    pub overrides: &'a [Override],
    pub mode: Mode,
    /// Whether a warning about how the input was read stops the project.
    pub is_strict: bool,
    /// Whether a project with no issued sizes for `mode` to keep is resized. If not, it is refused.
    pub resizes_if_never_issued: bool,
}

impl Request<'_> {
    /// As [`design`].
    pub fn design(&self, source: &Source) -> Result<(Design, InputFiles), Vec<Finding>> {
        let (mut project, files) = source.interpret(self.overrides)?;
        if let Some(earlier) = project.earlier.as_mut().filter(|earlier| !issued::are_in(earlier)) {
            earlier.extend(recover_choices(source, self.overrides, earlier).unwrap_or_default());
        }
        let must_resize = self.resizes_if_never_issued && project.earlier.is_none() && project.has_pipe_to_size();
        let mode = if must_resize { Mode::Resize } else { self.mode };
        Ok((Design::new(project, mode).map_err(|refusal| vec![refusal])?, files))
    }
}

impl ProjectResult {
    /// Those that `messages` keeps.
    pub fn errors(&self) -> impl Iterator<Item = &Finding> {
        self.messages.iter().filter(|finding| finding.severity == Severity::Error)
    }

    /// With those that were dropped.
    pub fn error_count(&self) -> usize {
        self.errors().count() + self.dropped_errors
    }

    pub fn warnings(&self) -> impl Iterator<Item = &Finding> {
        self.messages.iter().filter(|finding| finding.severity == Severity::Warning)
    }
}

/// Reads, sizes and, if given `outputs`, writes one project. Returns `None` if the input turns out not to be a project.
pub fn run(input: &Input, name: &str, request: &Request, outputs: Option<&OutputOptions>) -> Option<ProjectResult> {
    let mut result = ProjectResult {
        path: input.path.clone(),
        name: name.into(),
        figures: None,
        messages: Vec::new(),
        dropped_errors: 0,
        files: Vec::new(),
        standards: None,
    };
    let mut is_project = true;
    let is_serious = |finding: &Finding| finding.severity != Severity::Note;
    let attempt = catch_panics(|| {
        let Some(source) = open(input, request.is_strict)? else {
            is_project = false;
            return Ok(());
        };
        let (design, files) = request.design(&source)?;
        result.standards.clone_from(&files.standards);
        let designed = SizedProject { source, files, design };
        let written = outputs.map(|outputs| designed.write(name, outputs)).transpose()?.unwrap_or_default();
        result.figures = Some(KeyFigures::of(&designed.design));
        result.messages = designed.design.findings.into_iter().filter(is_serious).chain(written.findings).collect();
        result.files = written.names;
        Ok(())
    });
    if let Err(problems) = attempt {
        let old_outputs = outputs.and_then(|outputs| warn_of_old_outputs(input, name, outputs.folder));
        result.messages = problems.into_iter().filter(is_serious).chain(old_outputs).collect();
    }
    is_project.then_some(result)
}

/// When a project cannot be run, an earlier run's outputs could be mistaken for its results.
fn warn_of_old_outputs(input: &Input, name: &str, folder: &Path) -> Option<Finding> {
    let files = names::RUN_SUFFIXES.iter().map(|ending| format!("{name}{ending}"));
    let old = list(
        files.filter(|file| folder.join(file).is_file() && canonical(&folder.join(file)) != canonical(&input.path)),
    );
    let message = format!("Left from an earlier run in the output folder, and not the results of this one: {old}.");
    (!old.is_empty()).then(|| file_warning(FindingCode::OldOutputs, message))
}
