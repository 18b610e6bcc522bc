//! Renders a design in each format that was asked for, and writes the files.

use std::path::Path;

use rayon::prelude::*;

use super::links;
use super::output::{self, OutputFile};
use crate::design::Design;
use crate::export::graphics::fonts;
use crate::export::pdf::{self, LogoFile, Templates};
use crate::export::{epanet, json, riser, workbook};
use crate::input::{InputFiles, Source};
use crate::model::text::list;
use crate::model::{CellRef, Finding, FindingCode, Severity};
use crate::project::Setting;

/// A kind of output file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Format {
    Xlsx,
    Pdf,
    Json,
    Inp,
    Svg,
    Dxf,
}

/// A design with the file that it came from.
pub struct SizedProject {
    pub source: Source,
    pub files: InputFiles,
    pub design: Design,
}

/// Where and how outputs are written.
pub struct OutputOptions<'a> {
    pub folder: &'a Path,
    pub formats: &'a [Format],
    pub templates: &'a Templates,
    /// Whether one project's formats are made side by side. In a batch the other threads have projects of their own.
    pub in_parallel: bool,
}

/// The outputs of one project, once they are on disk.
#[derive(Default)]
pub struct WrittenFiles {
    /// Their file names, in the order of the formats.
    pub names: Vec<String>,
    /// Warnings and notes about them.
    pub findings: Vec<Finding>,
}

/// One output, in memory.
struct Rendered {
    file: OutputFile,
    findings: Vec<Finding>,
}

impl Rendered {
    fn new(name: String, bytes: Vec<u8>) -> Self {
        Self { file: OutputFile { name, bytes }, findings: Vec::new() }
    }
}

/// A warning about a project's files.
pub fn file_warning(code: FindingCode, message: String) -> Finding {
    Finding { severity: Severity::Warning, ..Finding::error(code, None, message) }
}

fn not_written(cell: Option<&CellRef>, message: String) -> Finding {
    Finding::error(FindingCode::NotWritten, cell, message)
}

impl SizedProject {
    /// Writes every format or none. Each file's name begins with `name`.
    pub fn write(&self, name: &str, outputs: &OutputOptions) -> Result<WrittenFiles, Vec<Finding>> {
        let render = |format: &Format| self.render(*format, name, outputs);
        let rendered: Result<Vec<Rendered>, Finding> = if outputs.in_parallel {
            outputs.formats.par_iter().map(render).collect()
        } else {
            outputs.formats.iter().map(render).collect()
        };
        let mut written = WrittenFiles::default();
        let mut files = Vec::new();
        for Rendered { file, findings } in rendered.map_err(|error| vec![error])? {
            written.names.push(file.name.clone());
            written.findings.extend(findings);
            files.push(file);
        }
        output::write_all(outputs.folder, &files).map_err(|message| vec![not_written(None, message)])?;
        Ok(written)
    }

    /// One output, without writing it.
    pub fn bytes(&self, format: Format, name: &str, outputs: &OutputOptions) -> Result<Vec<u8>, String> {
        Ok(self.render(format, name, outputs).map_err(|error| error.message)?.file.bytes)
    }

    fn render(&self, format: Format, name: &str, outputs: &OutputOptions) -> Result<Rendered, Finding> {
        match format {
            Format::Xlsx => self.render_workbook(name, outputs.folder).map_err(|message| not_written(None, message)),
            Format::Pdf => self.render_submittal(name, outputs.templates).map_err(|error| {
                let logo_cell = self.design.project.settings.cell_unless_overridden(Setting::Logo);
                not_written(logo_cell.filter(|_| matches!(error, pdf::Error::Logo { .. })), error.to_string())
            }),
            Format::Json => Ok(Rendered::new(format!("{name}.json"), json::write(&self.design).into_bytes())),
            Format::Inp => Ok(Rendered::new(format!("{name}.inp"), epanet::write(&self.design).into_bytes())),
            Format::Svg => Ok(Rendered::new(format!("{name}.svg"), riser::svg(&self.design).into_bytes())),
            Format::Dxf => Ok(Rendered::new(format!("{name}.dxf"), riser::dxf(&self.design).into_bytes())),
        }
    }

    fn render_workbook(&self, name: &str, folder: &Path) -> Result<Rendered, String> {
        let links = links::entries(&self.design.project.settings, &self.files, folder);
        let (bytes, warnings) = workbook::annotate(&self.source, &self.files, &self.design, links)
            .map_err(|error| format!("The workbook cannot be annotated: {error}."))?;
        let mut rendered = Rendered::new(format!("{name}.sized.{}", workbook::extension(&self.source)), bytes);
        rendered.findings.extend(warnings.into_iter().map(|warning| file_warning(FindingCode::Annotation, warning)));
        if self.source.package.is_none() {
            let note = file_warning(FindingCode::ValuesOnly, workbook::COPY_NOTE.into());
            rendered.findings.push(Finding { severity: Severity::Note, ..note });
        }
        Ok(rendered)
    }

    fn render_submittal(&self, name: &str, templates: &Templates) -> Result<Rendered, pdf::Error> {
        let logo = self.files.logo.as_deref().map(read_logo).transpose()?;
        let submittal = pdf::write(&self.design, templates, logo.as_ref())?;
        let mut rendered = Rendered::new(format!("{name}.submittal.pdf"), submittal.bytes);
        if !submittal.missing_characters.is_empty() {
            let missing = list(submittal.missing_characters.into_iter().map(describe_character));
            let message = format!("The submittal's font lacks {missing}, printed as □.");
            rendered.findings.push(file_warning(FindingCode::MissingCharacter, message));
        }
        Ok(rendered)
    }
}

/// Its code point, and the character too if it is a letter or digit, so that it can be searched for in the workbook.
fn describe_character(character: char) -> String {
    let code_point = fonts::code_point(character);
    if character.is_alphanumeric() { format!("{code_point} ({character})") } else { code_point }
}

fn read_logo(path: &Path) -> Result<LogoFile, pdf::Error> {
    let name = path.display().to_string();
    match std::fs::read(path) {
        Ok(bytes) => Ok(LogoFile { name, bytes }),
        Err(error) => Err(pdf::Error::Logo { name, cause: error.to_string() }),
    }
}
