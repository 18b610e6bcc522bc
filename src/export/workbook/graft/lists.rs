//! The two lists that every part must be on: the content types, and some other part's relationships.

use std::collections::BTreeSet;

use super::{Graft, Result};
use crate::ooxml::{Edits, Element, escape, relationships_part};

pub const TYPES: &str = "[Content_Types].xml";

impl Graft<'_> {
    /// Rewrites a part whose root is a flat list: drops the entries that `unwanted` picks, and adds `added`.
    fn edit_list(&mut self, part: &str, unwanted: impl Fn(&Element) -> bool, added: &str) -> Result<()> {
        let xml = self.host.read(part)?;
        let root = Element::root(&xml)?;
        let mut edits = Edits::default();
        let kept: String = root.children().iter().filter(|entry| !unwanted(entry)).map(Element::text).collect();
        edits.replace(&root, root.rewritten(&[], &(kept + &root.adopt(added))));
        self.host.write(part, edits.apply(&xml));
        Ok(())
    }

    /// Adds a part, its content type, and a relationship of that `kind` to it from `owner`. Gives the relationship's id.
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
        self.edit_list(TYPES, |entry| names_part(entry, part), &entry)?;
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
            &format!("<Relationship Id=\"{id}\" Type=\"{kind}\" Target=\"{}\"/>", escape(&relative(owner, part))),
        )?;
        Ok(id)
    }

    /// Drops these relationships of `owner`, and every part that only they led to.
    pub(super) fn remove_related(&mut self, owner: &str, ids: &[String]) -> Result<()> {
        let before = self.reachable()?;
        self.edit_list(
            &relationships_part(owner),
            |entry| entry.get("Id").is_some_and(|id| ids.iter().any(|gone| *gone == id)),
            "",
        )?;
        let after = self.reachable()?;
        let orphans: Vec<&String> = before.difference(&after).collect();
        for part in &orphans {
            self.host.remove(part);
            self.host.remove(&relationships_part(part));
        }
        self.edit_list(TYPES, |entry| orphans.iter().any(|part| names_part(entry, part)), "")
    }

    fn reachable(&mut self) -> Result<BTreeSet<String>> {
        let mut found = BTreeSet::new();
        let mut waiting = vec![String::new(), self.workbook.clone()];
        while let Some(part) = waiting.pop() {
            if found.insert(part.to_lowercase()) {
                waiting.extend(self.host.relationships(&part)?.into_iter().map(|relationship| relationship.part));
            }
        }
        Ok(found)
    }
}

fn names_part(entry: &Element, part: &str) -> bool {
    entry.get("PartName").is_some_and(|name| name.trim_start_matches('/').eq_ignore_ascii_case(part))
}

/// The path from the folder of `owner` to `part`.
fn relative(owner: &str, part: &str) -> String {
    let from: Vec<&str> = owner.split('/').collect();
    let to: Vec<&str> = part.split('/').collect();
    let shared = from[..from.len() - 1].iter().zip(&to).take_while(|(a, b)| a == b).count();
    "../".repeat(from.len() - 1 - shared) + &to[shared..].join("/")
}
