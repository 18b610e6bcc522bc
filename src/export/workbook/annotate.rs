//! Makes the annotated workbook: the user's own file with the results added.

use std::borrow::Cow;

use super::copy;
use super::error::Result;
use super::graft::{Graft, PrintedTables};
use super::result_columns::ResultColumns;
use super::results::{Results, SheetNames};
use crate::design::Design;
use crate::input::columns::Role;
use crate::input::{InputFiles, Source};
use crate::ooxml::{CONTENT_TYPES_PART, Package};
use crate::project::Entry;

/// Returns the annotated workbook, and any warnings about making it. An input that is not an xlsx or xlsm is first
/// copied into one, as values.
///
/// `links` go in its record, and say where the files that it names are.
pub fn annotate(
    source: &Source,
    files: &InputFiles,
    design: &Design,
    links: Vec<Entry>,
) -> Result<(Vec<u8>, Vec<String>)> {
    let input_sheets = &source.book.sheets;
    let (host, tab_names): (Cow<[u8]>, Vec<String>) = match source.package.as_deref() {
        Some(bytes) => (bytes.into(), input_sheets.iter().map(|sheet| sheet.name.to_string()).collect()),
        None => {
            let (bytes, tab_names) = copy::values(&source.book)?;
            (bytes.into(), tab_names)
        }
    };
    let sheets = || input_sheets.iter().zip(&tab_names);

    let mut graft = Graft::onto(&host)?;
    let titled: Vec<(&str, &str)> =
        sheets().filter_map(|(sheet, name)| Some((&**name, sheet.result_title()?))).collect();
    let old_sheets = graft.find_old_sheets(&titled)?;
    let referenced = graft.referenced_titles(&old_sheets)?;

    let names = SheetNames { taken: &graft.sheet_names()?, earlier: &old_sheets, referred_to: &referenced };
    let results = Results::write(design, files, source, &names, links)?;

    let results_workbook = graft.import_styles(&results.formats, results.sheets)?;
    graft.update_references(&old_sheets, &referenced, &results_workbook)?;
    graft.remove_old_sheets(&old_sheets)?;
    for (sheet, name) in sheets() {
        let tables: Vec<&ResultColumns> =
            results.result_columns.iter().filter(|beside| beside.location.sheet == sheet.name).collect();
        let (mut columns, mut filled) = (Vec::new(), None);
        for beside in &tables {
            if let Some(added) = graft.add_columns(name, &results_workbook, beside)? {
                columns.extend(added.columns);
                filled = Some(added.filled);
            }
        }
        if let Some(filled) = filled {
            graft.keep_legible(name, &printed_tables(&tables, columns), &filled, design.project.settings.paper)?;
        }
    }
    drop(results.result_columns);
    graft.add_sheets(results_workbook, design.project.settings.paper)?;
    graft.finish()
}

/// What to repeat on each page of a sheet that has these `tables`, with their results in `result_columns`.
fn printed_tables(tables: &[&ResultColumns], result_columns: Vec<u32>) -> PrintedTables {
    let first = tables[0];
    let share_headings = tables.iter().all(|table| table.location.heading_row == first.location.heading_row);
    let share_names = tables.iter().all(|table| table.name_columns == first.name_columns);
    PrintedTables {
        result_columns,
        is_settings: tables.iter().all(|table| table.location.role == Role::Project),
        heading_row: share_headings.then_some(first.location.heading_row),
        name_columns: first.name_columns.clone().filter(|_| share_names),
    }
}

/// `xlsm` for a workbook with macros, else `xlsx`. Excel refuses a file whose extension and contents disagree.
pub fn extension(source: &Source) -> &'static str {
    if source.package.as_deref().is_some_and(has_macros) { "xlsm" } else { "xlsx" }
}

fn has_macros(package: &[u8]) -> bool {
    let Ok(types) = Package::open(package).and_then(|mut package| package.read(CONTENT_TYPES_PART)) else {
        return false;
    };
    types.contains("sheet.macroEnabled.main") || types.contains("template.macroEnabled.main")
}
