//! Removes or renames the result sheets of an earlier run, and adds the new ones after the user's sheets.

use super::cell_values::{fingerprint, new_values};
use super::chart::with_explicit_defaults;
use super::frame_markup::{print_names, write_end, write_start};
use super::host::Graft;
use super::old_sheets::{DEFINED_NAME_PREFIX, OldResultSheet, defined_names};
use super::results_workbook::{NewSheet, ResultsWorkbook};
use crate::export::workbook::error::Result;
use crate::input::book::RECORD_TITLE;
use crate::model::Paper;
use crate::model::text::list;
use crate::ooxml::{Edits, Element, Error};

impl Graft<'_> {
    /// Clears away an earlier run's sheets. One that the user may have typed in is renamed; the rest are removed.
    pub fn remove_old_sheets(&mut self, old_sheets: &[OldResultSheet]) -> Result<()> {
        let mut kept = Vec::new();
        let mut removed = Vec::new();
        for sheet in old_sheets {
            match &sheet.kept_as {
                Some(kept_as) => {
                    self.supersede(sheet, kept_as)?;
                    kept.push(kept_as);
                }
                None => removed.push(&*sheet.name),
            }
        }
        if !kept.is_empty() {
            self.warnings.push(format!("Kept, because you may have typed in the old results: {}.", list(kept)));
        }
        self.remove_sheets(&removed)
    }

    /// Removes the sheets with these names, and all of Pipewright's defined names.
    fn remove_sheets(&mut self, names: &[&str]) -> Result<()> {
        let xml = self.host.read(&self.workbook)?;
        let root = Element::root(&xml)?;
        let mut edits = Edits::default();
        let mut relationship_ids: Vec<String> = Vec::new();
        // Defined names and views refer to sheets by position. A removed sheet has no new position.
        let mut new_positions: Vec<Option<usize>> = Vec::new();
        let mut first_visible = None;
        let mut kept = 0;
        for sheet in root.list("sheets") {
            if sheet.get("name").is_some_and(|name| names.contains(&&*name)) {
                edits.replace(&sheet, "");
                relationship_ids.extend(sheet.get("id").map(String::from));
                new_positions.push(None);
                continue;
            }
            if first_visible.is_none() && sheet.get("state").is_none_or(|state| state == "visible") {
                first_visible = Some(kept);
            }
            new_positions.push(Some(kept));
            kept += 1;
        }
        renumber_defined_names(&root, &new_positions, &mut edits);
        // The calculation chain lists cells of the removed sheets. Excel builds it again.
        let calculation_chain = self.host.relationship_ids(&self.workbook, "calcChain")?;
        if !names.is_empty() {
            renumber_active_tabs(&root, &new_positions, first_visible, &mut edits);
            relationship_ids.extend(calculation_chain);
        }
        self.host.write(&self.workbook, edits.apply(&xml));
        if relationship_ids.is_empty() {
            Ok(())
        } else {
            self.remove_related(&self.workbook.clone(), &relationship_ids)
        }
    }

    /// Adds the sheets of `results` after the host's own.
    pub fn add_sheets(&mut self, mut results: ResultsWorkbook, paper: Paper) -> Result<()> {
        let xml = self.host.read(&self.workbook)?;
        let root = Element::root(&xml)?;
        let mut edits = Edits::default();
        let host_entries = root.list("sheets");

        // Each new entry is a copy of the host's last, so that it has the same prefixes and declarations.
        let last_entry = host_entries.last().ok_or_else(|| Error::damaged("it has no sheets"))?;
        let id_attribute = last_entry.attributes().map(|(name, _)| name).find(|name| name.ends_with(":id"));
        let sheet_ids = host_entries.iter().filter_map(|entry| entry.number::<u64>("sheetId"));
        let mut sheet_id = sheet_ids.filter(|id| *id < 1 << 31).max().unwrap_or(0);
        let mut entries = String::new();
        // Each new sheet's print area and titles, and the two names that mark it as Pipewright's.
        let mut names = String::new();
        for (sheet, position) in std::mem::take(&mut results.sheets).into_iter().zip(host_entries.len()..) {
            let frame = &sheet.frame;
            names += &print_names(frame, position);
            if sheet.title != RECORD_TITLE {
                let fingerprint = fingerprint(new_values(&sheet.cells), frame.chart.iter().count());
                names += &defined_names(sheet.title, &frame.name, position, &fingerprint);
            }
            let relationship_id = self.add_sheet(&mut results, &sheet, paper)?;
            sheet_id += 1;
            entries += &last_entry.with_attributes(&[
                ("name", Some(&frame.name)),
                ("sheetId", Some(&sheet_id.to_string())),
                ("state", frame.is_hidden.then_some("hidden")),
                (id_attribute.unwrap_or("r:id"), Some(&relationship_id)),
            ]);
        }
        edits.insert(last_entry.outer.end, entries);
        if !names.is_empty() {
            append_defined_names(&root, &root.apply_prefix(&names), &mut edits);
        }
        self.host.write(&self.workbook, edits.apply(&xml));
        Ok(())
    }

    /// Adds one sheet with its chart. Returns the id of the workbook's relationship to it.
    fn add_sheet(&mut self, results: &mut ResultsWorkbook, new: &NewSheet, paper: Paper) -> Result<String> {
        const TYPICAL_FRAME_BYTES: usize = 2000;
        const TYPICAL_CELL_BYTES: usize = 70;
        let NewSheet { frame, cells, .. } = new;
        let extent = cells.extent();
        let mut sheet = String::with_capacity(TYPICAL_FRAME_BYTES + TYPICAL_CELL_BYTES * cells.cells.len());
        write_start(frame, extent, &mut sheet);
        results.host_formats.write_sheet_data(cells, extent.right(), &mut sheet);
        write_end(frame, paper, &mut sheet);
        let workbook = self.workbook.clone();
        let part = self.unused_part_name("worksheets");
        let id = self.add_part(&workbook, "worksheet", "spreadsheetml.worksheet", &part, sheet)?;
        // Each new part's relationships are numbered from 1, as in the results workbook, so its ids still match.
        if frame.chart.is_some()
            && let Some(source_drawing) = results.drawing_of(&frame.name)?
        {
            let drawing = self.unused_part_name("drawings");
            self.add_part(&part, "drawing", "drawing", &drawing, results.package.read(&source_drawing)?)?;
            for source_chart in results.package.relationships(&source_drawing)? {
                let chart = self.unused_part_name("charts");
                let xml = with_explicit_defaults(&results.package.read(&source_chart.part)?);
                self.add_part(&drawing, "chart", "drawingml.chart", &chart, xml)?;
            }
        }
        Ok(id)
    }
}

/// Drops Pipewright's defined names and those of removed sheets, and gives the rest their sheets' new positions.
fn renumber_defined_names(workbook: &Element, new_positions: &[Option<usize>], edits: &mut Edits) {
    let Some(list) = workbook.child("definedNames") else { return };
    let mut kept = String::new();
    for name in list.children() {
        if name.get("name").is_some_and(|name| name.starts_with(DEFINED_NAME_PREFIX)) {
            continue;
        }
        match name.number::<usize>("localSheetId") {
            None => kept += name.text(),
            Some(old) => {
                if let Some(new) = new_positions.get(old).copied().flatten() {
                    kept += &name.with_attributes(&[("localSheetId", Some(&new.to_string()))]);
                }
            }
        }
    }
    edits.replace(&list, if kept.is_empty() { kept } else { list.rebuild(&[], &kept) });
}

/// Keeps each view on the sheet that it showed, or moves it to `fallback` if that sheet was removed.
fn renumber_active_tabs(
    workbook: &Element,
    new_positions: &[Option<usize>],
    fallback: Option<usize>,
    edits: &mut Edits,
) {
    for view in workbook.list("bookViews") {
        if view.get("activeTab").is_some() || view.get("firstSheet").is_some() {
            let same_sheet = view.number::<usize>("activeTab").and_then(|old| *new_positions.get(old)?);
            let active = same_sheet.or(fallback).map(|position| position.to_string());
            edits.replace(&view, view.with_attributes(&[("activeTab", active.as_deref()), ("firstSheet", None)]));
        }
    }
}

pub(super) fn append_defined_names(workbook: &Element, names: &str, edits: &mut Edits) {
    match workbook.child("definedNames") {
        Some(list) => edits.replace(&list, list.rebuild(&[], &(list.inner_text().to_string() + names))),
        None => {
            let position = workbook.end_of_last(&["sheets", "functionGroups", "externalReferences"]);
            let list = format!("<{0}definedNames>{names}</{0}definedNames>", workbook.prefix());
            edits.insert(position.unwrap_or(workbook.inner.end), list);
        }
    }
}
