//! Tells Pipewright's result sheets from the user's sheets, and finds whether the user has typed in them.
//!
//! Each result sheet has two hidden defined names. One is scoped to the sheet, survives renaming, and holds the sheet's
//! title and fingerprint. Excel copies that name along with the sheet, so a second, scoped to the workbook, points at
//! the original.

use super::cell_values::{CellValue, fingerprint, object_count};
use super::formulas::{quoted, references};
use super::host::Graft;
use super::sheet_data::child_at;
use crate::export::workbook::error::Result;
use crate::input::book::{RECORD_TITLE, SHEET_MARK};
use crate::ooxml::{Edits, Element, SheetPart, escape};

/// Begins every defined name of Pipewright's.
pub const DEFINED_NAME_PREFIX: &str = "Pipewright_";
const SHEET_SCOPED_NAME: &str = "Pipewright_sheet";
const MAX_SHEET_NAME_LENGTH: usize = 31;

/// A sheet that an earlier run wrote.
pub struct OldResultSheet {
    /// What the sheet shows, such as `Summary`. It stays the same if the tab is renamed.
    pub title: String,
    /// The name on its tab.
    pub name: String,
    /// The name of its worksheet part.
    pub part: String,
    /// The new name under which it is kept, if the user may have typed in it. `None` means that it is removed.
    pub kept_as: Option<String>,
}

/// A sheet that has been identified as a result sheet.
#[derive(Clone)]
struct MarkedSheet<'s> {
    sheet: &'s SheetPart,
    title: String,
    /// Its fingerprint when it was written; `None` if it has no defined name to hold one.
    fingerprint: Option<String>,
}

/// The workbook-scoped defined name that points at the sheet with this title.
fn workbook_scoped_name(title: &str) -> String {
    format!("{DEFINED_NAME_PREFIX}{}", title.replace(' ', "_"))
}

/// The two `definedName` elements of a new sheet.
pub fn defined_names(title: &str, name: &str, position: usize, fingerprint: &str) -> String {
    format!(
        "<definedName name=\"{}\" hidden=\"1\">{}!$A$1</definedName>\
         <definedName name=\"{SHEET_SCOPED_NAME}\" localSheetId=\"{position}\" hidden=\"1\">\"{title}|{fingerprint}\"</definedName>",
        workbook_scoped_name(title),
        quick_xml::escape::partial_escape(quoted(name))
    )
}

impl Graft<'_> {
    /// Finds the result sheets of an earlier run. `titled` has the name and title of each sheet whose title cell says
    /// that it holds results.
    pub fn find_old_sheets(&mut self, titled: &[(&str, &str)]) -> Result<Vec<OldResultSheet>> {
        let sheets = self.host.sheets()?;
        let xml = self.host.read(&self.workbook)?;
        let names = Element::root(&xml)?.list("definedNames");
        let mut found = marked_sheets(&names, &sheets);
        let has_names = names.iter().any(|name| name.get("name").as_deref() == Some(SHEET_SCOPED_NAME));
        for &(name, title) in titled {
            // With only the text to go by, a sheet under another name is the user's copy, unless it is the only one.
            let has_usual_name = [title.to_string(), format!("{title} (Pipewright)")].contains(&name.into())
                || (!title.contains("superseded") && titled.iter().filter(|(_, other)| *other == title).count() == 1);
            let is_result_sheet = title == RECORD_TITLE || (!has_names && has_usual_name);
            if is_result_sheet
                && found.iter().all(|marked| marked.title != title)
                && let Some(sheet) = sheets.iter().find(|sheet| sheet.name == name)
            {
                found.push(MarkedSheet { sheet, title: title.into(), fingerprint: None });
            }
        }
        let mut taken: Vec<String> = sheets.iter().map(|sheet| sheet.name.to_lowercase()).collect();
        let mut own = Vec::new();
        for MarkedSheet { sheet, title, fingerprint: recorded } in found {
            let part = sheet.relationship.part.clone();
            let is_untouched = match recorded {
                _ if title == RECORD_TITLE => true,
                Some(recorded) => {
                    fingerprint(self.cell_values(&part)?.into_iter(), object_count(&mut self.host, &part)?) == recorded
                }
                None => self.was_never_resaved(&part)?,
            };
            let kept_as = (!is_untouched).then(|| superseded_name(&sheet.name, &taken));
            taken.extend(kept_as.iter().map(|name| name.to_lowercase()));
            own.push(OldResultSheet { title, name: sheet.name.clone(), part, kept_as });
        }
        Ok(own)
    }

    /// Whether a sheet is as the graft wrote it. A spreadsheet program that saves the file renames its parts and moves
    /// its text to the shared strings.
    fn was_never_resaved(&mut self, part: &str) -> Result<bool> {
        let xml = self.host.read(part)?;
        let mut cells = xml.split("<c ").skip(1).filter_map(|cell| cell.split('>').next());
        Ok(part.contains("/pipewright") && cells.all(|cell| cell.contains(" s=") && !cell.contains("t=\"s\"")))
    }

    /// Renames a sheet that is kept, and says in its title cell that its results are old.
    pub fn supersede(&mut self, own: &OldResultSheet, kept_as: &str) -> Result<()> {
        let xml = self.host.read(&self.workbook)?;
        let mut edits = Edits::default();
        for sheet in
            Element::root(&xml)?.list("sheets").iter().filter(|sheet| sheet.get("name").as_deref() == Some(&own.name))
        {
            edits.replace(sheet, sheet.with_attributes(&[("name", Some(kept_as))]));
        }
        self.host.write(&self.workbook, edits.apply(&xml));

        let title = format!("{SHEET_MARK}{}", own.title);
        let is_title =
            |(_, content): &((u32, u32), CellValue)| matches!(content, CellValue::Text(text) if *text == title);
        let Some(((row, column), _)) = self.cell_values(&own.part)?.into_iter().find(is_title) else { return Ok(()) };
        let xml = self.host.read(&own.part)?;
        let mut edits = Edits::default();
        if let Some(data) = Element::root(&xml)?.child("sheetData")
            && let Some(row) = child_at(&data, row)
            && let Some(cell) = child_at(&row, column)
        {
            let text = format!("<is><t>{} (superseded: these results are old)</t></is>", escape(&title));
            edits.replace(&cell, cell.rebuild(&[("t", Some("inlineStr"))], &cell.apply_prefix(&text)));
        }
        self.host.write(&own.part, edits.apply(&xml));
        Ok(())
    }
}

/// The sheets that the workbook's defined `names` mark as result sheets, without any copies that the user made.
fn marked_sheets<'s>(names: &[Element], sheets: &'s [SheetPart]) -> Vec<MarkedSheet<'s>> {
    let marked: Vec<MarkedSheet> = names.iter().filter_map(|name| read_mark(name, sheets)).collect();
    let is_original = |one: &&MarkedSheet| original_name(&one.title, names, &marked) == Some(&one.sheet.name);
    marked.iter().filter(is_original).cloned().collect()
}

/// The sheet that a defined name marks, if it is Pipewright's sheet-scoped name.
fn read_mark<'s>(name: &Element, sheets: &'s [SheetPart]) -> Option<MarkedSheet<'s>> {
    if name.get("name")? != SHEET_SCOPED_NAME {
        return None;
    }
    let sheet = sheets.get(name.number::<usize>("localSheetId")?)?;
    let text = name.plain_text();
    let (title, fingerprint) = text.trim_matches(['"', '=', ' ']).split_once('|')?;
    Some(MarkedSheet { sheet, title: title.into(), fingerprint: Some(fingerprint.into()) })
}

/// The name of the original among the marked sheets with this title: the one that the workbook-scoped name points at,
/// or else the first. `None` if the original was deleted, leaving only copies.
fn original_name<'s>(title: &str, names: &[Element], marked: &[MarkedSheet<'s>]) -> Option<&'s str> {
    let wanted = workbook_scoped_name(title);
    let pointer =
        names.iter().find(|name| name.get("localSheetId").is_none() && name.get("name").as_deref() == Some(&wanted));
    let formula = pointer.map(Element::plain_text).unwrap_or_default();
    if formula.starts_with("#REF") {
        return None;
    }
    let target = references(&formula).into_iter().next().map(|reference| reference.sheet);
    let mut candidates = marked.iter().filter(|other| other.title == title).map(|other| other.sheet.name.as_str());
    candidates.clone().find(|name| Some(*name) == target.as_deref()).or(candidates.next())
}

/// A name such as `Summary (superseded)` that fits Excel's limit and is not in `taken`, which is in lowercase.
fn superseded_name(name: &str, taken: &[String]) -> String {
    let mut suffix = " (superseded)".to_string();
    let mut number = 1;
    loop {
        let candidate = format!("{}{suffix}", truncate_utf16(name, MAX_SHEET_NAME_LENGTH - suffix.len()).trim_end());
        if !taken.contains(&candidate.to_lowercase()) {
            return candidate;
        }
        number += 1;
        suffix = format!(" (superseded {number})");
    }
}

/// The longest start of `text` that has at most `limit` UTF-16 code units, which is how Excel counts.
fn truncate_utf16(text: &str, limit: usize) -> &str {
    let mut length = 0;
    for (offset, character) in text.char_indices() {
        length += character.len_utf16();
        if length > limit {
            return &text[..offset];
        }
    }
    text
}
