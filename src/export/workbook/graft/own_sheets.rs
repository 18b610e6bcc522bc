//! Knows Pipewright's sheets from the engineer's, and whether the engineer has typed in them.
//!
//! Each has two hidden defined names. One belongs to the sheet, follows it through any renaming, and holds its title and
//! fingerprint. Excel copies that with the sheet, so the other belongs to the workbook and points at the original.

use super::contents::{Content, fingerprint};
use super::formulas::{quoted, references};
use super::{Graft, Result};
use crate::input::book::{RECORD_TITLE, SHEET_MARK};
use crate::ooxml::{Edits, Element, SheetPart, escape};

/// Begins every defined name of Pipewright's.
pub const NAME_MARK: &str = "Pipewright_";
const SHEETS_NAME: &str = "Pipewright_sheet";
const LONGEST_SHEET_NAME: usize = 31;

/// A sheet that an earlier run wrote.
pub struct OwnSheet {
    pub title: String,
    pub name: String,
    pub part: String,
    /// The name under which it is kept, if it may hold something of the engineer's.
    pub kept_as: Option<String>,
}

fn workbooks_name(title: &str) -> String {
    format!("{NAME_MARK}{}", title.replace(' ', "_"))
}

/// The two `definedName` elements of a new sheet.
pub fn defined_names(title: &str, name: &str, position: usize, fingerprint: &str) -> String {
    format!(
        "<definedName name=\"{}\" hidden=\"1\">{}!$A$1</definedName>\
         <definedName name=\"{SHEETS_NAME}\" localSheetId=\"{position}\" hidden=\"1\">\"{title}|{fingerprint}\"</definedName>",
        workbooks_name(title),
        quick_xml::escape::partial_escape(quoted(name))
    )
}

impl Graft<'_> {
    /// `headed` has the name and title of each sheet whose text says that it is one of results.
    pub fn own_sheets(&mut self, headed: &[(&str, &str)]) -> Result<Vec<OwnSheet>> {
        let sheets = self.host.sheets()?;
        let xml = self.host.read(&self.workbook)?;
        let names = Element::root(&xml)?.list("definedNames");
        let mut found = by_names(&names, &sheets);
        let has_names = names.iter().any(|name| name.get("name").as_deref() == Some(SHEETS_NAME));
        for &(name, title) in headed {
            // With only the text to go by, a sheet under another name is the engineer's copy, unless it is the only one.
            let has_own_name = [title.to_string(), format!("{title} (Pipewright)")].contains(&name.into())
                || (!title.contains("superseded") && headed.iter().filter(|other| other.1 == title).count() == 1);
            let is_own = title == RECORD_TITLE || (!has_names && has_own_name);
            if is_own && found.iter().all(|own| own.1 != title) {
                found.extend(sheets.iter().find(|sheet| sheet.name == name).map(|sheet| (sheet, title.into(), None)));
            }
        }
        let mut taken: Vec<String> = sheets.iter().map(|sheet| sheet.name.to_lowercase()).collect();
        let mut own = Vec::new();
        for (sheet, title, recorded) in found {
            let part = sheet.relationship.part.clone();
            let is_untouched = match recorded {
                _ if title == RECORD_TITLE => true,
                Some(recorded) => fingerprint(&self.contents(&part)?, &mut self.host, &part)? == recorded,
                None => self.is_as_first_written(&part)?,
            };
            let kept_as = (!is_untouched).then(|| superseded_name(&sheet.name, &taken));
            taken.extend(kept_as.iter().map(|name| name.to_lowercase()));
            own.push(OwnSheet { title, name: sheet.name.clone(), part, kept_as });
        }
        Ok(own)
    }

    /// A program that saves the file gives its parts other names, and puts its text in the shared strings.
    fn is_as_first_written(&mut self, part: &str) -> Result<bool> {
        let xml = self.host.read(part)?;
        let mut cells = xml.split("<c ").skip(1).filter_map(|cell| cell.split('>').next());
        Ok(part.contains("/pipewright") && cells.all(|cell| cell.contains(" s=") && !cell.contains("t=\"s\"")))
    }

    /// Renames a sheet that is kept, and marks its title.
    pub fn supersede(&mut self, own: &OwnSheet, kept_as: &str) -> Result<()> {
        let xml = self.host.read(&self.workbook)?;
        let mut edits = Edits::default();
        for sheet in
            Element::root(&xml)?.list("sheets").iter().filter(|sheet| sheet.get("name").as_deref() == Some(&own.name))
        {
            edits.replace(sheet, sheet.with(&[("name", Some(kept_as))]));
        }
        self.host.write(&self.workbook, edits.apply(&xml));

        let title = format!("{SHEET_MARK}{}", own.title);
        let is_title = |(_, content): &((u32, u32), Content)| matches!(content, Content::Text(text) if *text == title);
        let Some(((row, column), _)) = self.contents(&own.part)?.into_iter().find(is_title) else { return Ok(()) };
        let xml = self.host.read(&own.part)?;
        let mut edits = Edits::default();
        let child = |parent, wanted| {
            super::columns::numbered(&parent).into_iter().find(|child| child.0 == wanted).map(|child| child.1)
        };
        if let Some(cell) = Element::root(&xml)?.child("sheetData").and_then(|data| child(child(data, row)?, column)) {
            let text = format!("<is><t>{} (superseded: these results are old)</t></is>", escape(&title));
            edits.replace(&cell, cell.rewritten(&[("t", Some("inlineStr"))], &cell.adopt(&text)));
        }
        self.host.write(&own.part, edits.apply(&xml));
        Ok(())
    }
}

/// Each sheet that the defined names show to be Pipewright's, with its title and its fingerprint when written.
fn by_names<'s>(names: &[Element], sheets: &'s [SheetPart]) -> Vec<(&'s SheetPart, String, Option<String>)> {
    let read = |name: &Element| {
        let sheet = sheets
            .get(name.number::<usize>("localSheetId")?)
            .filter(|_| name.get("name").as_deref() == Some(SHEETS_NAME))?;
        let text = name.plain_text();
        let (title, fingerprint) = text.trim_matches(['"', '=', ' ']).split_once('|')?;
        Some((sheet, title.to_string(), Some(fingerprint.to_string())))
    };
    let bearers: Vec<_> = names.iter().filter_map(read).collect();
    let is_original = |(sheet, title, _): &&(&SheetPart, String, Option<String>)| {
        let wanted = workbooks_name(title);
        let pointer = names
            .iter()
            .find(|name| name.get("localSheetId").is_none() && name.get("name").as_deref() == Some(&wanted));
        let pointer = pointer.map(Element::plain_text).unwrap_or_default();
        let pointed = references(&pointer).into_iter().next().map(|reference| reference.sheet);
        let mut alike = bearers.iter().filter(|other| other.1 == *title).map(|other| &other.0.name);
        let original = alike.clone().find(|name| Some(*name) == pointed.as_ref()).or(alike.next());
        // When the original was deleted, only copies are left.
        !pointer.starts_with("#REF") && original == Some(&sheet.name)
    };
    bearers.iter().filter(is_original).cloned().collect()
}

/// `taken` is in lower case.
fn superseded_name(name: &str, taken: &[String]) -> String {
    let endings =
        [" (superseded)".to_string()].into_iter().chain((2..).map(|number| format!(" (superseded {number})")));
    let mut names = endings.map(|ending| {
        let mut room = LONGEST_SHEET_NAME - ending.len();
        let fits = |character: &char| room.checked_sub(character.len_utf16()).map(|left| room = left).is_some();
        name.chars().take_while(fits).collect::<String>().trim_end().to_string() + &ending
    });
    names.find(|name| !taken.contains(&name.to_lowercase())).unwrap_or_default()
}
