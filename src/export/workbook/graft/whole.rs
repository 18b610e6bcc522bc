//! What the graft changes about the file as a whole.

use super::lists::TYPES;
use super::{Graft, Result};
use crate::ooxml::{Edits, Element};

impl Graft<'_> {
    /// The engineer's formulas may read the results, and hold the values of the last run.
    pub(super) fn ask_for_recalculation(&mut self) -> Result<()> {
        let (xml, mut edits) = (self.host.read(&self.workbook)?, Edits::default());
        let root = Element::root(&xml)?;
        let earlier = ["sheets", "functionGroups", "externalReferences", "definedNames"];
        let before = root.children().into_iter().rfind(|child| earlier.iter().any(|name| child.is(name)));
        match root.child("calcPr") {
            Some(own) => edits.replace(&own, own.with(&[("calcId", Some("0")), ("fullCalcOnLoad", Some("1"))])),
            None => edits.insert(
                before.map_or(root.inner.end, |child| child.outer.end),
                root.adopt("<calcPr calcId=\"0\" fullCalcOnLoad=\"1\"/>"),
            ),
        }
        self.host.write(&self.workbook, edits.apply(&xml));
        Ok(())
    }

    /// Excel refuses an xlsx whose contents say that it is a template.
    pub(super) fn make_a_workbook_of_a_template(&mut self) -> Result<()> {
        let types = self.host.read(TYPES)?.replace("spreadsheetml.template.main", "spreadsheetml.sheet.main");
        self.host.write(TYPES, types.replace("template.macroEnabled.main", "sheet.macroEnabled.main"));
        Ok(())
    }

    pub(super) fn remove_signatures(&mut self) -> Result<()> {
        let origins = self.host.relationships("")?.into_iter().filter(|found| found.kind == "origin");
        let ids: Vec<String> = origins.map(|found| found.id).collect();
        if ids.is_empty() {
            return Ok(());
        }
        self.warnings.push(
            "The workbook's digital signature no longer holds in the annotated copy, and was removed from it.".into(),
        );
        self.remove_related("", &ids)
    }
}
