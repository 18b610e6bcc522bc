//! Widens the user's Excel tables and filters to take in the results, so that a sort keeps each row together.

use rustc_hash::FxHashSet;

use super::cell_values::CellValue;
use super::formulas::references;
use super::host::Graft;
use super::sheet_data::range_of;
use crate::export::workbook::error::Result;
use crate::input::TableLocation;
use crate::input::book::RESULT_MARK;
use crate::model::{CellRange, column_letters};
use crate::ooxml::{Edits, Element, escape};

/// `area` widened to column `last`, if it overlaps the input table at `location` and has the same heading row.
fn widened(area: CellRange, location: &TableLocation, last: u32) -> Option<CellRange> {
    let first_read = location.read_columns.iter().copied().min().unwrap_or(0);
    let overlaps = area.left() <= last && area.right() >= first_read;
    (area.top() == location.heading_row && overlaps).then_some(area.widened_to(last))
}

/// Widens the filter and the last sort of a table or a sheet.
fn widen_filter(parent: &Element, last: u32, edits: &mut Edits) {
    let wider = |element: &Element, inner: &str| {
        let area = range_of(element).map(|area| area.widened_to(last).to_string());
        element.rebuild(&[("ref", area.as_deref())], inner)
    };
    for child in parent.children().iter().filter(|child| child.is("autoFilter") || child.is("sortState")) {
        let sort = child
            .child("sortState")
            .map(|sort| child.inner_text().replace(sort.text(), &wider(&sort, sort.inner_text())));
        edits.replace(child, wider(child, sort.as_deref().unwrap_or(child.inner_text())));
    }
}

impl Graft<'_> {
    /// Widens the Excel tables and the filter at `location` to column `last`. `name` and `part` are those of its sheet.
    pub(super) fn widen_tables(&mut self, name: &str, part: &str, location: &TableLocation, last: u32) -> Result<()> {
        let mut tables = Vec::new();
        for related in self.host.relationships(part)?.into_iter().filter(|related| related.kind == "table") {
            let Ok(xml) = self.host.read(&related.part) else { continue };
            if let Some(area) = range_of(&Element::root(&xml)?) {
                tables.push((related.part, area));
            }
        }
        for (table, area) in &tables {
            let Some(wider) = widened(*area, location, last) else { continue };
            let has_room = tables.iter().all(|(other, other_area)| other == table || !wider.intersects(*other_area));
            let is_resized = has_room && self.resize_table(part, table, wider)?;
            if !is_resized && wider != *area {
                self.resize_table(part, table, *area)?;
                self.warnings.push(format!(
                    "The Excel table at {name}!{area} could not take in the results beside it. Sorting it will leave them behind."
                ));
            }
        }
        self.widen_sheet_filter(name, part, location, last)
    }

    /// Gives an Excel table that area, with column names to match its heading cells. Returns false, and leaves the
    /// table as it was, if Excel would not accept the result.
    fn resize_table(&mut self, sheet: &str, table: &str, area: CellRange) -> Result<bool> {
        let (values, xml) = (self.cell_values(sheet)?, self.host.read(table)?);
        let root = Element::root(&xml)?;
        let Some(list) = root.child("tableColumns") else { return Ok(false) };
        let old = list.children();
        let highest = old.iter().filter_map(|column| column.number::<u64>("id")).max().unwrap_or(0);
        let (mut columns, mut names) = (String::new(), FxHashSet::default());
        for (position, column) in (area.left()..=area.right()).enumerate() {
            let heading = match values.get(&(area.top(), column)) {
                Some(CellValue::Text(text)) => Some(text.as_str().replace('\n', "_x000a_")),
                _ => None,
            };
            let existing = old.get(position);
            // A result column takes the name in its heading cell. A column of the user's keeps the name that it has.
            let name = match heading {
                Some(heading) if heading.starts_with(RESULT_MARK) => Some(heading),
                heading => existing.and_then(|existing| existing.get("name")).map(String::from).or(heading),
            };
            let Some(name) = name else { return Ok(false) };
            // Excel needs the names to differ.
            if !names.insert(name.to_lowercase()) {
                return Ok(false);
            }
            if let Some(was) = existing.and_then(|existing| existing.get("name")).filter(|was| *was != name) {
                self.warnings
                    .push(format!("The table column \"{was}\" is now \"{name}\". Correct any formula that names it."));
            }
            columns += &match existing {
                Some(existing) => existing.with_attributes(&[("name", Some(&name))]),
                None => list
                    .apply_prefix(&format!(
                        "<tableColumn id=\"{}\" name=\"{}\"/>",
                        highest + position as u64,
                        escape(&name)
                    ))
                    .into(),
            };
        }
        // A table that a query fills, or that has no header row, cannot be given more columns.
        let can_resize =
            root.get("tableType").is_none_or(|kind| kind == "worksheet") && root.number("headerRowCount") != Some(0);
        let mut edits = Edits::default();
        edits.replace(&list, list.rebuild(&[("count", Some(&names.len().to_string()))], &columns));
        widen_filter(&root, area.right(), &mut edits);
        let xml = edits.apply(&xml);
        let (root, mut edits) = (Element::root(&xml)?, Edits::default());
        edits.replace(&root, root.with_attributes(&[("ref", Some(&area.to_string()))]));
        if can_resize {
            self.host.write(table, edits.apply(&xml));
        }
        Ok(can_resize)
    }

    fn widen_sheet_filter(&mut self, name: &str, part: &str, location: &TableLocation, last: u32) -> Result<()> {
        let Some(xml) = self.host.read_shared(part).ok().filter(|xml| xml.contains("autoFilter")) else {
            return Ok(());
        };
        let (root, mut edits) = (Element::root(&xml)?, Edits::default());
        let area = root.child("autoFilter").and_then(|filter| range_of(&filter));
        let Some(wider) = area.and_then(|area| widened(area, location, last)).filter(|wider| Some(*wider) != area)
        else {
            return Ok(());
        };
        widen_filter(&root, last, &mut edits);
        self.host.write(part, edits.apply(&xml));
        self.set_filter_database(name, wider)
    }

    /// Excel also keeps a sheet's filter range in a hidden defined name.
    fn set_filter_database(&mut self, sheet_name: &str, area: CellRange) -> Result<()> {
        let xml = self.host.read(&self.workbook)?;
        let mut edits = Edits::default();
        let absolute = |(row, column): (u32, u32)| format!("${}${}", column_letters(column), row + 1);
        for name in Element::root(&xml)?.list("definedNames") {
            if name.get("name").as_deref() != Some("_xlnm._FilterDatabase") {
                continue;
            }
            let formula = name.plain_text();
            if let Some(reference) = references(&formula).first()
                && reference.sheet == sheet_name
            {
                let sheet = &formula[..reference.span.end - reference.cells.len()];
                let formula = format!("{sheet}{}:{}", absolute(area.first), absolute(area.last));
                edits.replace(&name, name.rebuild(&[], &escape(&formula)));
            }
        }
        self.host.write(&self.workbook, edits.apply(&xml));
        Ok(())
    }
}
