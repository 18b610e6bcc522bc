//! Keeps the engineer's references to result sheets true when those are written again.
//!
//! A reference to a result follows its row, which is known by its first cell. One to something that the engineer typed
//! follows the sheet that is kept.

use std::collections::{BTreeSet, HashMap};

use quick_xml::escape::partial_escape;

use super::contents::{Content, Contents};
use super::formulas::{Reference, quoted, references};
use super::own_sheets::{NAME_MARK, OwnSheet};
use super::{Graft, Result, Scion};
use crate::model::Area;
use crate::ooxml::{Edits, Element};

const FORMULA_ELEMENTS: [&str; 6] = ["f", "formula", "formula1", "formula2", "definedName", "calculatedColumnFormula"];

/// A part that may hold the engineer's formulas, and the sheet that it belongs to.
struct Holder {
    part: String,
    sheet: Option<String>,
}

fn formulas<'a>(element: Element<'a>) -> Vec<Element<'a>> {
    let (mut found, mut waiting) = (Vec::new(), vec![element]);
    while let Some(element) = waiting.pop() {
        let children = element.children();
        let is_own = || element.get("name").is_some_and(|name| name.starts_with(NAME_MARK));
        if children.is_empty() && FORMULA_ELEMENTS.iter().any(|name| element.is(name)) && !is_own() {
            found.push(element);
        }
        waiting.extend(children.into_iter().filter(|child| child.inner_text().contains('!')));
    }
    found
}

/// A result sheet before and after.
struct Rewritten<'a> {
    own: &'a OwnSheet,
    old: Contents,
    new: Contents,
    /// The new row of each old one whose first cell is found again.
    rows: HashMap<u32, u32>,
}

/// The rows by their label, and by how many like it come before.
fn labelled_rows(contents: &Contents, title: &str) -> HashMap<(String, u32), u32> {
    let mut seen: HashMap<String, u32> = HashMap::new();
    let label = |(&(row, _), first): (&(u32, u32), &Content)| {
        let label = match (first, contents.get(&(row, 1))) {
            // A budget's lines are lettered afresh in each run, and what follows a colon is their working.
            (Content::Text(letter), Some(Content::Text(line))) if title == "Pressure budget" && letter.len() <= 2 => {
                line.split(':').next().unwrap_or(line).to_string()
            }
            _ => format!("{first:?}"),
        };
        ((label.clone(), *seen.entry(label).and_modify(|count| *count += 1).or_default()), row)
    };
    contents.iter().filter(|(at, _)| at.1 == 0).map(label).collect()
}

/// Whether a row is the one after a table's last line.
fn ends_table(contents: &Contents, row: u32) -> bool {
    contents.get(&(row, 0)).is_none_or(|first| *first == Content::Text("Total".into()))
}

impl Rewritten<'_> {
    /// The same cell on the new sheet, unless it held something that has no place there.
    fn moved(&self, corner: &str) -> Option<String> {
        let Some(at) = Area::parse_cell(&corner.replace('$', "")) else { return Some(corner.into()) };
        let row = self.rows.get(&at.0).copied();
        let has_no_place = row.is_none_or(|row| self.own.kept_as.is_some() && !self.new.contains_key(&(row, at.1)));
        let letters = corner.trim_end_matches(|c: char| c.is_ascii_digit());
        (!(self.old.contains_key(&at) && has_no_place)).then(|| format!("{letters}{}", row.unwrap_or(at.0) + 1))
    }

    /// A range that runs to the end of a table still does.
    fn to_end_of_table(&self, cells: &str) -> Option<Vec<String>> {
        let area = Area::parse(&cells.replace('$', "")).filter(|area| area.first.0 < area.last.0)?;
        let is_in_table = (area.first.0..=area.last.0).all(|row| !ends_table(&self.old, row));
        let first = 1 + *self
            .rows
            .get(&area.first.0.checked_sub(1)?)
            .filter(|_| is_in_table && ends_table(&self.old, area.last.0 + 1))?;
        let last = (first..)
            .take_while(|&row| !ends_table(&self.new, row))
            .last()
            .filter(|_| self.new.contains_key(&(first, area.last.1)))?;
        let at = |(corner, row): (&str, u32)| {
            format!("{}{}", corner.trim_end_matches(|c: char| c.is_ascii_digit()), row + 1)
        };
        Some(cells.split(':').zip([first, last]).map(at).collect())
    }

    /// The reference as it must now be written, and a warning if its meaning may not be kept.
    fn follow(&self, reference: &Reference, is_on_itself: bool) -> (String, Option<String>) {
        let (name, cells) = (&self.own.name, &reference.cells);
        let moved = self.to_end_of_table(cells).or_else(|| cells.split(':').map(|corner| self.moved(corner)).collect());
        let written = |sheet: &str, cells: &str| format!("{}!{cells}", quoted(sheet));
        match (moved, &self.own.kept_as) {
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

impl Graft<'_> {
    /// The workbook, and each sheet that stays with its charts and tables.
    fn holders(&mut self, own: &[OwnSheet]) -> Result<Vec<Holder>> {
        let mut holders = vec![Holder { part: self.workbook.clone(), sheet: None }];
        let goes = |name: &str| own.iter().any(|own| own.name == name && own.kept_as.is_none());
        for sheet in self.host.sheets()?.into_iter().filter(|sheet| !own.is_empty() && !goes(&sheet.name)) {
            let mut parts = vec![sheet.relationship.part.clone()];
            for related in self.host.relationships(&sheet.relationship.part)? {
                let charts = self.host.relationships(&related.part)?.into_iter().filter(|found| found.kind == "chart");
                parts.extend(charts.map(|chart| chart.part).chain((related.kind == "table").then_some(related.part)));
            }
            holders.extend(parts.into_iter().map(|part| Holder { part, sheet: Some(sheet.name.clone()) }));
        }
        Ok(holders)
    }

    /// Calls `edit` with each reference of the engineer's and the sheet that it is on, and writes what that gives.
    fn each_reference(
        &mut self,
        own: &[OwnSheet],
        mut edit: impl FnMut(&Reference, Option<&str>) -> Option<String>,
    ) -> Result<()> {
        let names: Vec<String> = self.host.sheets()?.into_iter().map(|sheet| sheet.name).collect();
        for holder in self.holders(own)? {
            let Some(xml) = self.host.read(&holder.part).ok().filter(|xml| xml.contains('!')) else { continue };
            let (mut edits, mut is_edited) = (Edits::default(), false);
            for element in formulas(Element::root(&xml)?) {
                let local_to = element.number::<usize>("localSheetId").and_then(|position| names.get(position));
                if own.iter().any(|own| Some(&own.name) == local_to && own.kept_as.is_none()) {
                    continue;
                }
                let before = element.plain_text();
                let mut formula = before.clone();
                for reference in references(&before).into_iter().rev() {
                    let new = edit(&reference, local_to.or(holder.sheet.as_ref()).map(String::as_str));
                    let same = format!("{}!{}", quoted(&reference.sheet), reference.cells);
                    if let Some(new) = new.filter(|new| !new.eq_ignore_ascii_case(&same)) {
                        formula.replace_range(reference.span, &new);
                    }
                }
                if formula != before {
                    edits.replace(&element, element.rewritten(&[], &partial_escape(&formula)));
                    is_edited = true;
                }
            }
            if is_edited {
                self.host.write(&holder.part, edits.apply(&xml));
            }
        }
        Ok(())
    }

    /// The titles of the result sheets that the engineer refers to.
    pub fn referred_to(&mut self, own: &[OwnSheet]) -> Result<BTreeSet<String>> {
        let mut titles = BTreeSet::new();
        self.each_reference(own, |reference, _| {
            titles.extend(
                own.iter().filter(|own| own.name.eq_ignore_ascii_case(&reference.sheet)).map(|own| own.title.clone()),
            );
            None
        })?;
        Ok(titles)
    }

    /// `titles` are those that [`Self::referred_to`] gave.
    pub fn follow_references(&mut self, own: &[OwnSheet], titles: &BTreeSet<String>, scion: &mut Scion) -> Result<()> {
        let mut sheets = Vec::new();
        for own in own.iter().filter(|own| titles.contains(&own.title)) {
            let part =
                scion.sheets.iter().find(|sheet| sheet.name == own.name).map(|sheet| sheet.relationship.part.clone());
            let (old, new) =
                (self.contents(&own.part)?, part.map(|part| scion.contents(&part)).transpose()?.unwrap_or_default());
            let now = labelled_rows(&new, &own.title);
            let rows = labelled_rows(&old, &own.title)
                .into_iter()
                .filter_map(|(label, row)| Some((row, *now.get(&label)?)))
                .collect();
            sheets.push(Rewritten { own, old, new, rows });
        }
        let mut warnings = BTreeSet::new();
        if !sheets.is_empty() {
            self.each_reference(own, |reference, on| {
                let sheet = sheets.iter().find(|sheet| sheet.own.name.eq_ignore_ascii_case(&reference.sheet))?;
                let (written, warning) = sheet.follow(reference, on == Some(&sheet.own.name));
                warnings.extend(warning);
                Some(written)
            })?;
        }
        self.warnings.extend(warnings);
        Ok(())
    }
}
