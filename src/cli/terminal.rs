//! Results go to standard output, messages to standard error. A closed pipe is no reason to stop.

use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::Status;
use crate::batch::inputs::Found;
use crate::export::view::{Cell, Column, Table};
use crate::input::files::{is_delimited, project_files, sheet_name};
use crate::model::{Finding, Severity};

pub fn result(text: impl Display) {
    let _ = writeln!(std::io::stdout().lock(), "{}", text.to_string().trim_end());
}

pub fn message(text: impl Display) {
    let _ = writeln!(std::io::stderr().lock(), "{text}");
}

/// Each finding on a line of its own, with its file and cell.
pub fn findings<'a>(path: &Path, findings: impl IntoIterator<Item = &'a Finding>) {
    let text_files = if is_delimited(path) { project_files(path) } else { Vec::new() };
    let line = |finding: &Finding| {
        let sheet = finding.place.as_ref().map(|place| &*place.sheet);
        let file = text_files.iter().find(|file| Some(sheet_name(file).as_str()) == sheet);
        let path = file.map_or(path, PathBuf::as_path);
        let cell = finding.cell().map(|cell| format!(", {cell}")).unwrap_or_default();
        format!("{}: {}{cell}: {}\n", finding.severity, path.display(), finding.message)
    };
    let _ = std::io::stderr().lock().write_all(findings.into_iter().map(line).collect::<String>().as_bytes());
}

/// What there is to say of the search for inputs.
pub fn inputs(found: &Found) {
    found.problems.iter().for_each(|problem| message(format!("error: {problem}")));
    found.warnings.iter().for_each(|warning| message(format!("warning: {warning}")));
}

pub fn passed_over(path: &Path) {
    message(format!("note: {}: Not run: it is a standards workbook, a summary or empty.", path.display()));
}

pub fn reading_warnings(path: &Path, all: &[Finding]) {
    findings(path, all.iter().filter(|finding| finding.is_about_reading));
}

/// Prints why an input cannot be used.
pub fn problems(path: &Path, problems: &[Finding]) -> Status {
    findings(path, problems.iter().filter(|finding| finding.severity != Severity::Note));
    Status::Unusable
}

/// Aligns rows of cells. The last column is not padded, so that a long message does not widen the rest.
pub fn aligned(rows: &[Vec<String>], to_the_right: &[bool]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..to_the_right.len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells =
            row.iter().zip(&widths).zip(to_the_right).map(|((cell, &width), &right)| {
                if right { format!("{cell:>width$}") } else { format!("{cell:width$}") }
            });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_string() + "\n"
    };
    rows.iter().map(line).collect()
}

/// A table with its titles, and its units on a second line.
pub fn table(table: Table) -> String {
    let table = table.filled();
    let across = |cell: &dyn Fn(&Column) -> String| table.columns.iter().map(cell).collect::<Vec<String>>();
    let units = Some(across(&|column| column.unit.into())).filter(|units| units.iter().any(|unit| !unit.is_empty()));
    let body = (0..table.tones.len()).map(|row| across(&|column| column.cells[row].to_string()));
    let rows: Vec<Vec<String>> = [across(&|column| column.title.into())].into_iter().chain(units).chain(body).collect();
    let is_numeric =
        |column: &Column| column.cells.iter().all(|cell| !matches!(cell, Cell::Text(_))) || !column.unit.is_empty();
    aligned(&rows, &table.columns.iter().map(is_numeric).collect::<Vec<_>>())
}

/// Names, each with its value.
pub fn pairs<A: Into<String>, B: Into<String>>(pairs: impl IntoIterator<Item = (A, B)>) -> String {
    aligned(
        &pairs.into_iter().map(|(name, value)| vec![name.into(), value.into()]).collect::<Vec<_>>(),
        &[false, false],
    )
}
