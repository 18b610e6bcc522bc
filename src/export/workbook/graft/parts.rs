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

    /// Adds an entry to such a list. One with an ordinary end tag need not be parsed for that.
    fn append_to_list(&mut self, part: &str, entry: &str) -> Result<()> {
        let xml = self.host.read_shared(part)?;
        let split = |end_tag| Some((xml.trim_end().strip_suffix(end_tag)?, end_tag));
        let Some((entries, end_tag)) = ["</Types>", "</Relationships>"].into_iter().find_map(split) else {
            return self.edit_list(part, |_| false, entry);
        };
        self.host.write(part, [entries, entry, end_tag].concat());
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
        // A damaged workbook may list a part that it does not have.
        if self.host.read_shared(CONTENT_TYPES_PART)?.to_ascii_lowercase().contains(&name.to_ascii_lowercase()) {
            self.edit_list(CONTENT_TYPES_PART, |entry| is_entry_for(entry, part), "")?;
        }
        self.append_to_list(CONTENT_TYPES_PART, &entry)?;
        let list = relationships_part(owner);
        if !self.host.has(&list) {
            let empty = "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\"/>";
            self.host.write(&list, format!("<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n{empty}"));
        }
        let id = unused_id(&self.host.read_shared(&list)?);
        let kind =
            self.in_host_form(format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}"));
        self.append_to_list(
            &list,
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

/// The lowest id that a list of relationships does not have.
fn unused_id(list: &str) -> String {
    let numbers = list.split("rId").skip(1).filter_map(|rest| rest.split(['"', '\'']).next()?.parse().ok());
    let taken: BTreeSet<u32> = numbers.collect();
    format!("rId{}", (1..).find(|number| !taken.contains(number)).unwrap_or_default())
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_relationship_takes_the_lowest_free_id() {
        assert_eq!(unused_id("<Relationships/>"), "rId1");
        assert_eq!(unused_id(r#"<R Id="rId1"/><R Id='rId2'/><R Id="rId30"/><R Id="other"/>"#), "rId3");
    }
}
