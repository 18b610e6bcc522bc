//! Updates the user's references to result sheets when those sheets are written again.
//!
//! A reference to a result follows its row, which is identified by the row's first cell. A reference to something that
//! the user typed on a result sheet is pointed at the superseded copy of that sheet.

use std::collections::BTreeSet;

use quick_xml::escape::partial_escape;
use rustc_hash::FxHashMap;

use super::cell_values::{CellValue, CellValues, new_values};
use super::formulas::{Reference, quoted, references};
use super::host::Graft;
use super::old_sheets::{DEFINED_NAME_PREFIX, OldResultSheet};
use super::results_workbook::ResultsWorkbook;
use crate::export::workbook::error::Result;
use crate::model::CellRange;
use crate::ooxml::{Edits, Element};

const FORMULA_ELEMENTS: [&str; 6] = ["f", "formula", "formula1", "formula2", "definedName", "calculatedColumnFormula"];

/// A part that may hold the user's formulas, and the sheet that it belongs to.
struct FormulaPart {
    part: String,
    sheet: Option<String>,
}

/// The elements under `element` that hold a formula of the user's that may name a sheet.
fn formula_elements<'a>(element: Element<'a>) -> Vec<Element<'a>> {
    let (mut found, mut to_visit) = (Vec::new(), vec![element]);
    while let Some(element) = to_visit.pop() {
        let children = element.children();
        let is_pipewrights = || element.get("name").is_some_and(|name| name.starts_with(DEFINED_NAME_PREFIX));
        if children.is_empty() && FORMULA_ELEMENTS.iter().any(|name| element.is(name)) && !is_pipewrights() {
            found.push(element);
        }
        to_visit.extend(children.into_iter().filter(|child| child.inner_text().contains('!')));
    }
    found
}

/// A result sheet as the earlier run left it, and as this run writes it.
struct SheetChange<'a> {
    earlier: &'a OldResultSheet,
    old: CellValues,
    new: CellValues,
    /// The new row of each old row whose label is still there.
    rows: FxHashMap<u32, u32>,
}

/// Each row, keyed by its label and by how many earlier rows have the same label.
fn rows_by_label(values: &CellValues, title: &str) -> FxHashMap<(String, u32), u32> {
    let mut seen: FxHashMap<String, u32> = FxHashMap::default();
    let mut rows = FxHashMap::default();
    for (&(row, column), first) in values {
        if column != 0 {
            continue;
        }
        let label = match (first, values.get(&(row, 1))) {
            // A budget's letters change from run to run, as does the calculation after a line's colon.
            (CellValue::Text(letter), Some(CellValue::Text(line)))
                if title == "Pressure budget" && letter.len() <= 2 =>
            {
                line.split(':').next().unwrap_or(line).to_string()
            }
            _ => format!("{first:?}"),
        };
        let occurrence = seen.entry(label.clone()).or_default();
        rows.insert((label, *occurrence), row);
        *occurrence += 1;
    }
    rows
}

/// A cell reference such as `$B$4`, moved to `row`.
fn with_row(corner: &str, row: u32) -> String {
    format!("{}{}", corner.trim_end_matches(|c: char| c.is_ascii_digit()), row + 1)
}

/// Whether a row is the one after a table's last line.
fn ends_table(values: &CellValues, row: u32) -> bool {
    values.get(&(row, 0)).is_none_or(|first| *first == CellValue::Text("Total".into()))
}

impl SheetChange<'_> {
    /// Where one corner of a reference is on the new sheet; `None` if what the cell held is not on that sheet.
    fn moved(&self, corner: &str) -> Option<String> {
        let Some((old_row, column)) = CellRange::parse_cell(&corner.replace('$', "")) else {
            return Some(corner.into());
        };
        let new_row = self.rows.get(&old_row).copied();
        let is_gone = match new_row {
            Some(row) => self.earlier.kept_as.is_some() && !self.new.contains_key(&(row, column)),
            None => true,
        };
        if is_gone && self.old.contains_key(&(old_row, column)) {
            return None;
        }
        Some(with_row(corner, new_row.unwrap_or(old_row)))
    }

    /// If `cells` ran to the last row of a table, the corners of the range that does so on the new sheet.
    fn to_end_of_table(&self, cells: &str) -> Option<Vec<String>> {
        let area = CellRange::parse(&cells.replace('$', ""))?;
        let ran_to_end = area.top() < area.bottom()
            && (area.top()..=area.bottom()).all(|row| !ends_table(&self.old, row))
            && ends_table(&self.old, area.bottom() + 1);
        if !ran_to_end {
            return None;
        }
        let row_above = area.top().checked_sub(1)?;
        let first = self.rows.get(&row_above)? + 1;
        if !self.new.contains_key(&(first, area.right())) {
            return None;
        }
        let last = (first..).take_while(|&row| !ends_table(&self.new, row)).last()?;
        Some(cells.split(':').zip([first, last]).map(|(corner, row)| with_row(corner, row)).collect())
    }

    /// The reference as it must now be written, and a warning if its meaning may not be kept.
    fn update(&self, reference: &Reference, is_on_itself: bool) -> (String, Option<String>) {
        let (name, cells) = (&self.earlier.name, &reference.cells);
        let moved = self.to_end_of_table(cells).or_else(|| cells.split(':').map(|corner| self.moved(corner)).collect());
        let written = |sheet: &str, cells: &str| format!("{}!{cells}", quoted(sheet));
        match (moved, &self.earlier.kept_as) {
            (_, Some(kept)) if is_on_itself => (written(kept, cells), None),
            (Some(corners), _) => (written(name, &corners.join(":")), None),
            (None, Some(kept)) => (
                written(kept, cells),
                Some(format!(
                    "A reference to {name}!{cells} now reads the sheet {kept}, which is not kept up to date."
                )),
            ),
            (None, None) => (
                written(name, cells),
                Some(format!("A formula refers to {name}!{cells}, whose row is no longer on that sheet. Check it.")),
            ),
        }
    }
}

fn will_be_removed(old_sheets: &[OldResultSheet], name: &str) -> bool {
    old_sheets.iter().any(|sheet| sheet.name == name && sheet.kept_as.is_none())
}

impl Graft<'_> {
    /// The workbook part, and each sheet that will not be removed, with its charts and tables.
    fn formula_parts(&mut self, old_sheets: &[OldResultSheet]) -> Result<Vec<FormulaPart>> {
        let mut formula_parts = vec![FormulaPart { part: self.workbook.clone(), sheet: None }];
        if old_sheets.is_empty() {
            return Ok(formula_parts);
        }
        for sheet in self.host.sheets()? {
            if will_be_removed(old_sheets, &sheet.name) {
                continue;
            }
            let mut parts = vec![sheet.relationship.part.clone()];
            for related in self.host.relationships(&sheet.relationship.part)? {
                let charts = self.host.relationships(&related.part)?.into_iter().filter(|found| found.kind == "chart");
                parts.extend(charts.map(|chart| chart.part));
                if related.kind == "table" {
                    parts.push(related.part);
                }
            }
            formula_parts.extend(parts.into_iter().map(|part| FormulaPart { part, sheet: Some(sheet.name.clone()) }));
        }
        Ok(formula_parts)
    }

    /// Calls `edit` with each of the user's references and the name of the sheet that it is on. Text that `edit`
    /// returns replaces the reference.
    fn edit_references(
        &mut self,
        old_sheets: &[OldResultSheet],
        mut edit: impl FnMut(&Reference, Option<&str>) -> Option<String>,
    ) -> Result<()> {
        let names: Vec<String> = self.sheet_names()?;
        for formula_part in self.formula_parts(old_sheets)? {
            let Some(xml) = self.host.read(&formula_part.part).ok().filter(|xml| xml.contains('!')) else { continue };
            let (mut edits, mut is_edited) = (Edits::default(), false);
            for element in formula_elements(Element::root(&xml)?) {
                let local_to = element.number::<usize>("localSheetId").and_then(|position| names.get(position));
                if local_to.is_some_and(|name| will_be_removed(old_sheets, name)) {
                    continue;
                }
                let before = element.plain_text();
                let mut formula = before.clone();
                for reference in references(&before).into_iter().rev() {
                    let new = edit(&reference, local_to.or(formula_part.sheet.as_ref()).map(String::as_str));
                    let same = format!("{}!{}", quoted(&reference.sheet), reference.cells);
                    if let Some(new) = new.filter(|new| !new.eq_ignore_ascii_case(&same)) {
                        formula.replace_range(reference.span, &new);
                    }
                }
                if formula != before {
                    edits.replace(&element, element.rebuild(&[], &partial_escape(&formula)));
                    is_edited = true;
                }
            }
            if is_edited {
                self.host.write(&formula_part.part, edits.apply(&xml));
            }
        }
        Ok(())
    }

    /// The titles of the result sheets that the user refers to.
    pub fn referenced_titles(&mut self, old_sheets: &[OldResultSheet]) -> Result<BTreeSet<String>> {
        let mut titles = BTreeSet::new();
        self.edit_references(old_sheets, |reference, _| {
            titles.extend(
                old_sheets
                    .iter()
                    .filter(|earlier| earlier.name.eq_ignore_ascii_case(&reference.sheet))
                    .map(|earlier| earlier.title.clone()),
            );
            None
        })?;
        Ok(titles)
    }

    /// Points the user's references at the right cells of the new results. `titles` comes from
    /// [`Self::referenced_titles`].
    pub fn update_references(
        &mut self,
        old_sheets: &[OldResultSheet],
        titles: &BTreeSet<String>,
        results: &ResultsWorkbook,
    ) -> Result<()> {
        let mut sheets = Vec::new();
        for earlier in old_sheets.iter().filter(|earlier| titles.contains(&earlier.title)) {
            let old = self.cell_values(&earlier.part)?;
            let new = match results.sheets.iter().find(|sheet| sheet.frame.name == earlier.name) {
                Some(sheet) => new_values(&sheet.cells).collect(),
                None => CellValues::new(),
            };
            let new_rows = rows_by_label(&new, &earlier.title);
            let mut rows = FxHashMap::default();
            for (label, old_row) in rows_by_label(&old, &earlier.title) {
                if let Some(&new_row) = new_rows.get(&label) {
                    rows.insert(old_row, new_row);
                }
            }
            sheets.push(SheetChange { earlier, old, new, rows });
        }
        let mut warnings = BTreeSet::new();
        if !sheets.is_empty() {
            self.edit_references(old_sheets, |reference, on| {
                let sheet = sheets.iter().find(|sheet| sheet.earlier.name.eq_ignore_ascii_case(&reference.sheet))?;
                let (written, warning) = sheet.update(reference, on == Some(&sheet.earlier.name));
                warnings.extend(warning);
                Some(written)
            })?;
        }
        self.warnings.extend(warnings);
        Ok(())
    }
}
