//! Adds and removes parts, keeping the content types and the relationships in step.

use std::collections::BTreeSet;

use super::host::Graft;
use crate::export::workbook::error::Result;
use crate::ooxml::{CONTENT_TYPES_PART, Edits, Element, escape, relationships_part};

impl Graft<'_> {
    /// Rewrites a part whose root is a flat list: drops the entries that `unwanted` picks, and adds `added`.
    fn edit_list(&mut self, part: &str, unwanted: impl Fn(&Element) -> bool, added: &str) -> Result<()> {
        let xml = self.host.read_shared(part)?;
        let root = Element::root(&xml)?;
        let mut edits = Edits::default();
        let kept: String = root.children().iter().filter(|entry| !unwanted(entry)).map(Element::text).collect();
        edits.replace(&root, root.rebuild(&[], &(kept + &root.apply_prefix(added))));
        self.host.write(part, edits.apply(&xml));
        Ok(())
    }

    /// Adds a part, its content type, and a relationship of that `kind` to it from `owner`. Returns the relationship's
    /// id.
    pub(super) fn add_part(
        &mut self,
        owner: &str,
        kind: &str,
        content_type: &str,
        part: &str,
        xml: String,
    ) -> Result<String> {
        self.host.write(part, self.in_host_form(xml));
        let name = escape(part);
        let entry = format!(
            "<Override PartName=\"/{name}\" ContentType=\"application/vnd.openxmlformats-officedocument.{content_type}+xml\"/>"
        );
        self.edit_list(CONTENT_TYPES_PART, |entry| is_entry_for(entry, part), &entry)?;
        let list = relationships_part(owner);
        if !self.host.has(&list) {
            let empty = "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\"/>";
            self.host.write(&list, format!("<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n{empty}"));
        }
        let taken = self.host.read(&list)?;
        let is_free = |id: &String| !taken.contains(&format!("\"{id}\"")) && !taken.contains(&format!("'{id}'"));
        let id = (1..).map(|number| format!("rId{number}")).find(is_free).unwrap_or_default();
        let kind =
            self.in_host_form(format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}"));
        self.edit_list(
            &list,
            |_| false,
            &format!("<Relationship Id=\"{id}\" Type=\"{kind}\" Target=\"{}\"/>", escape(&relative_path(owner, part))),
        )?;
        Ok(id)
    }

    /// Removes these relationships of `owner`, and every part that can no longer be reached without them.
    pub(super) fn remove_related(&mut self, owner: &str, ids: &[String]) -> Result<()> {
        let before = self.reachable_parts()?;
        self.edit_list(
            &relationships_part(owner),
            |entry| entry.get("Id").is_some_and(|id| ids.iter().any(|removed| *removed == id)),
            "",
        )?;
        let after = self.reachable_parts()?;
        let orphans: Vec<&String> = before.difference(&after).collect();
        for part in &orphans {
            self.host.remove(part);
            self.host.remove(&relationships_part(part));
        }
        self.edit_list(CONTENT_TYPES_PART, |entry| orphans.iter().any(|part| is_entry_for(entry, part)), "")
    }

    /// The lowercase name of every part that a chain of relationships leads to.
    fn reachable_parts(&mut self) -> Result<BTreeSet<String>> {
        let mut found = BTreeSet::new();
        let mut to_visit = vec![String::new(), self.workbook.clone()];
        while let Some(part) = to_visit.pop() {
            if found.insert(part.to_lowercase()) {
                to_visit.extend(self.host.relationships(&part)?.into_iter().map(|relationship| relationship.part));
            }
        }
        Ok(found)
    }
}

/// Whether an entry of the content types is the one for `part`.
fn is_entry_for(entry: &Element, part: &str) -> bool {
    entry.get("PartName").is_some_and(|name| name.trim_start_matches('/').eq_ignore_ascii_case(part))
}

/// The path from the folder of `owner` to `part`.
fn relative_path(owner: &str, part: &str) -> String {
    let from: Vec<&str> = owner.split('/').collect();
    let to: Vec<&str> = part.split('/').collect();
    let shared = from[..from.len() - 1].iter().zip(&to).take_while(|(a, b)| a == b).count();
    "../".repeat(from.len() - 1 - shared) + &to[shared..].join("/")
}
