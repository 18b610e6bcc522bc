//! One row a project, worst first.

use std::path::Path;

use super::inputs::FoundInputs;
use super::job::ProjectResult;
use super::key_figures::{KeyFigures, status};
use super::names;
use super::output::{self, OutputFile};
use super::paths::relative_folder;
use crate::export::table::{Cell, Table, Tone};
use crate::export::workbook;
use crate::input::files::folder_of;
use crate::model::{Order, Units};

/// Sorts worst first: projects that could not be used, then those that fail, each by margin and then by name.
pub fn sort(results: &mut [ProjectResult]) {
    let rank = |result: &ProjectResult| result.figures.as_ref().map(|figures| (figures.passes, figures.margin));
    results.order_by(|a, b| {
        rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal).then_with(|| a.name.cmp(&b.name))
    });
}

/// The summary table. It is in metric units if every project is metric, else in US units.
pub fn table(results: &[ProjectResult]) -> Table {
    let all_metric =
        results.iter().filter_map(|result| result.figures.as_ref()).all(|figures| figures.units == Units::Metric);
    let units = if all_metric { Units::Metric } else { Units::Us };
    let lines = results.iter().map(|result| (result, result.figures.as_ref()));
    let text_of =
        |figures: Option<&KeyFigures>, text: fn(&KeyFigures) -> &String| figures.map(text).cloned().unwrap_or_default();
    let count_or_blank = |count: usize| if count == 0 { Cell::Blank } else { Cell::Fixed(count as f64, 0) };
    Table::of(units, lines)
        .text("name", "Project", |(result, _)| result.name.clone())
        .text("status", "Status", |(_, figures)| status(*figures))
        .optional("supply", "Supply", |(_, figures)| figures.map(|figures| figures.supply))
        .optional("demand", "Demand", |(_, figures)| figures.map(|figures| figures.demand))
        .size("service", "Service", |(_, figures)| figures.map(|figures| figures.service))
        .optional("margin", "Margin", |(_, figures)| figures.map(|figures| figures.margin))
        .optional("required", "Required supply", |(_, figures)| {
            (*figures)?.required_supply.map(|supply| units.round_up(supply))
        })
        .cells("resized", "Sizes changed", "", |(_, figures)| {
            figures.and_then(|figures| figures.resized).map_or(Cell::Blank, |count| Cell::Fixed(count as f64, 0))
        })
        .cells("warnings", "Warnings", "", |(result, _)| count_or_blank(result.warnings().count()))
        .cells("reading", "Reading warnings", "", |(result, _)| {
            count_or_blank(result.warnings().filter(|warning| warning.is_about_reading).count())
        })
        .size("meter", "Meter", |(_, figures)| (*figures)?.meter)
        .text("boosts", "Boost", |(_, figures)| text_of(*figures, |figures| &figures.boosts))
        .text("standards", "Standards", |(_, figures)| text_of(*figures, |figures| &figures.standards))
        .text("title", "Project name", |(_, figures)| text_of(*figures, |figures| &figures.title))
        .text("overrides", "Overrides", |(_, figures)| text_of(*figures, |figures| &figures.overrides))
        .text("problem", "Problem", |(result, _)| describe_errors(result))
        .text("input", "Input", |(result, _)| shown_path(&result.path))
        .text("changes", "Changes", |(_, figures)| text_of(*figures, |figures| &figures.changes))
        .toned(|(_, figures)| match figures {
            None => Tone::Warning,
            Some(figures) if !figures.passes => Tone::Fail,
            Some(figures) if figures.resized > Some(0) => Tone::Changed,
            Some(_) => Tone::Plain,
        })
}

/// The first error with its cell, and how many more there are. Empty if there are none.
fn describe_errors(result: &ProjectResult) -> String {
    let Some(first) = result.errors().next() else { return String::new() };
    let cell = first.cell().map(|cell| format!("{cell}: ")).unwrap_or_default();
    match result.error_count() - 1 {
        0 => format!("{cell}{}", first.message),
        more => format!("{cell}{} (And {more} more.)", first.message),
    }
}

/// A relative path as it was given. An absolute one is made relative, so that the summary does not reveal the user's
/// folders.
fn shown_path(path: &Path) -> String {
    if path.is_relative() {
        return path.display().to_string();
    }
    let folder = relative_folder(Path::new("."), folder_of(path)).unwrap_or_default();
    format!("{}{}", folder.strip_prefix("./").unwrap_or(&folder), path.file_name().unwrap_or_default().display())
}

/// Every warning of every project.
fn warnings(results: &[ProjectResult]) -> Table {
    let lines = results.iter().flat_map(|result| result.warnings().map(move |finding| (result, finding)));
    Table::of(Units::Us, lines)
        .text("name", "Project", |(result, _)| result.name.clone())
        .text("cell", "Cell", |(_, finding)| finding.cell().unwrap_or_default())
        .text("message", "Finding", |(_, finding)| finding.message.clone())
        .text("about", "About", |(_, finding)| if finding.is_about_reading { "reading" } else { "design" })
        .done()
}

/// Writes the summary workbook in `out`, with `tally` at its head. Returns its file name.
pub fn write(found: &FoundInputs, out: &Path, results: &[ProjectResult], tally: &str) -> Result<String, String> {
    let name = names::summary(found, out);
    let files: Vec<Vec<String>> = results.iter().map(|result| result.files.clone()).collect();
    let bytes = workbook::summary(table(results), tally, &files, warnings(results))
        .map_err(|error| format!("The summary cannot be made: {error}."))?;
    output::write_all(out, &[OutputFile { name: name.clone(), bytes }])?;
    Ok(name)
}
