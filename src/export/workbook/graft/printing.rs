//! Keeps one of the user's sheets legible on paper, now that it has result columns.
//!
//! A sheet with no print setup gets Pipewright's. One that is fitted to a page's width gets a fixed scale if the fit is
//! no longer legible. Any other setup is the user's choice and stays as it is, which also makes a rerun change nothing.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::formulas::{quoted, references};
use super::host::Graft;
use super::page_setup::{Changes, Setup, add_footer, add_margins, change_page_setup, paper_width, set_fit_to_page};
use super::printed_size::{FilledCells, area_columns};
use super::sheet_data::rows_range;
use super::sheets::append_defined_names;
use crate::export::workbook::error::Result;
use crate::export::workbook::print_setup::{SIDE_MARGIN, least_scale, paper_code};
use crate::model::{Paper, column_letters};
use crate::ooxml::{Edits, Element};

pub const PRINT_AREA: &str = "_xlnm.Print_Area";
pub const PRINT_TITLES: &str = "_xlnm.Print_Titles";
/// Excel's, at the left and right, in inches.
const DEFAULT_MARGIN: f64 = 0.7;

/// What the tables on a sheet need of its printing.
pub struct PrintedTables {
    /// The columns that hold results.
    pub result_columns: Vec<u32>,
    /// Whether the sheet holds only settings.
    pub is_settings: bool,
    /// The row to repeat on each page, if one heads them all.
    pub heading_row: Option<u32>,
    /// The columns to repeat on each page.
    pub name_columns: Option<RangeInclusive<u32>>,
}

impl Graft<'_> {
    /// Sets up the printing of the host's sheet called `name`, if it needs it.
    pub fn keep_legible(
        &mut self,
        name: &str,
        tables: &PrintedTables,
        filled: &FilledCells,
        paper: Paper,
    ) -> Result<()> {
        let Some(sheet) = self.host.sheets()?.into_iter().find(|sheet| sheet.name == name) else { return Ok(()) };
        let part = sheet.relationship.part;
        let (whole, workbook_xml) = (self.host.read_shared(&part)?, self.host.read(&self.workbook)?);
        // The rows are nearly all of the sheet, and are neither parsed nor copied.
        let rows = rows_range(&whole).unwrap_or(0..0);
        let xml = [&whole[..rows.start], &whole[rows.end..]].concat();
        let (sheet, workbook) = (Element::root(&xml)?, Element::root(&workbook_xml)?);
        let position = workbook.list("sheets").iter().position(|sheet| sheet.get("name").as_deref() == Some(name));
        let (Some(position), Some(_)) = (position, sheet.child("sheetData")) else { return Ok(()) };
        let [area, titles] = [PRINT_AREA, PRINT_TITLES].map(|name| defined_name(&workbook, name, position));
        let setup = Setup::of(&sheet);

        let has_results = |columns: &RangeInclusive<u32>| tables.result_columns.iter().any(|at| columns.contains(at));
        let printed_area =
            area.as_ref().and_then(|area| area_columns(&area.plain_text()).into_iter().find(has_results));
        let prints_results = if area.is_some() { printed_area.is_some() } else { !tables.result_columns.is_empty() };
        let is_new = prints_results && !tables.is_settings && setup.is_default() && area.is_none() && titles.is_none();
        let may_shrink = setup.pages_wide.is_some() && (prints_results || (setup.has_our_footer && area.is_none()));

        let (mut changes, mut edits) = (Changes::new(), Edits::default());
        let mut paper_size = setup.number("paperSize");
        if paper_size.is_none() && (is_new || setup.has_our_footer) {
            paper_size = Some(paper_code(paper).into());
            changes.push(("paperSize", Some(paper_code(paper).to_string())));
        }
        if is_new {
            changes.push(("orientation", Some("landscape".into())));
            add_margins(&sheet, &mut edits);
        }
        let mut needs_titles = is_new;
        if is_new || may_shrink {
            let size = self.printed_size(&part, &sheet, filled, printed_area)?;
            let scale = least_scale(size.smallest_text);
            let margins = setup.side_margins.unwrap_or(2.0 * if is_new { SIDE_MARGIN } else { DEFAULT_MARGIN });
            let page_width = (paper_width(paper_size, is_new || setup.is_landscape()) - margins) * 72.0;
            // Each further page loses some room to the repeated columns, and to a column that does not fit whole.
            let pages = 1.0 + 0.75 * f64::from(setup.pages_wide.unwrap_or(1) - 1);
            if size.width * scale > page_width * pages {
                set_fit_to_page(&sheet, false, &mut edits);
                changes.extend([("fitToWidth", None), ("fitToHeight", None)]);
                changes.push(("scale", Some(format!("{:.0}", scale * 100.0))));
                changes.push(("pageOrder", Some("overThenDown".into())));
                needs_titles = true;
            } else if is_new {
                set_fit_to_page(&sheet, true, &mut edits);
                changes.extend([("fitToWidth", Some("1".into())), ("fitToHeight", Some("0".into()))]);
            }
        }
        if changes.is_empty() {
            return Ok(());
        }
        change_page_setup(&sheet, &changes, &mut edits);
        if is_new {
            add_footer(&sheet, &mut edits);
        }
        let (before_rows, after_rows) = edits.apply_around(&xml, rows.start);
        self.host.remove(&part);
        let mut whole = Rc::unwrap_or_clone(whole);
        whole.replace_range(rows.end.., &after_rows);
        whole.replace_range(..rows.start, &before_rows);
        self.host.write(&part, whole);
        if needs_titles {
            let edits = add_titles(&workbook, titles, (name, position), tables);
            self.host.write(&self.workbook, edits.apply(&workbook_xml));
        }
        Ok(())
    }
}

fn defined_name<'a>(workbook: &Element<'a>, wanted: &str, position: usize) -> Option<Element<'a>> {
    workbook.list("definedNames").into_iter().find(|name| {
        name.number("localSheetId") == Some(position)
            && name.get("name").is_some_and(|name| name.eq_ignore_ascii_case(wanted))
    })
}

/// The edits to the workbook that repeat the heading row and the name columns, unless the `old` titles have their own.
fn add_titles(
    workbook: &Element,
    old: Option<Element>,
    (name, position): (&str, usize),
    tables: &PrintedTables,
) -> Edits {
    let formula = old.as_ref().map(Element::plain_text).unwrap_or_default();
    let ranges = references(&formula).into_iter().map(|reference| reference.cells);
    let (mut rows, mut columns): (Vec<String>, Vec<String>) =
        ranges.partition(|cells| cells.contains(|character: char| character.is_ascii_digit()));
    let count = rows.len() + columns.len();
    if rows.is_empty() {
        rows.extend(tables.heading_row.map(|row| format!("${0}:${0}", row + 1)));
    }
    if let (true, Some(names)) = (columns.is_empty(), &tables.name_columns) {
        columns.push(format!("${}:${}", column_letters(*names.start()), column_letters(*names.end())));
    }
    let ranges: Vec<String> = columns.iter().chain(&rows).map(|cells| format!("{}!{cells}", quoted(name))).collect();
    let formula = quick_xml::escape::partial_escape(ranges.join(","));
    let mut edits = Edits::default();
    match old {
        _ if ranges.len() == count => {}
        Some(old) => edits.replace(&old, old.rebuild(&[], &formula)),
        None => {
            let markup =
                format!("<definedName name=\"{PRINT_TITLES}\" localSheetId=\"{position}\">{formula}</definedName>");
            append_defined_names(workbook, &workbook.apply_prefix(&markup), &mut edits);
        }
    }
    edits
}
