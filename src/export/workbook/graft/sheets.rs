//! Removes or sets aside the sheets of an earlier run, and adds the scion's after the engineer's own.

use super::chart::for_any_host;
use super::contents::fingerprint;
use super::own_sheets::{NAME_MARK, OwnSheet, defined_names};
use super::scion::each_cell;
use super::{Graft, Result, Scion};
use crate::input::book::RECORD_TITLE;
use crate::model::text::list;
use crate::ooxml::{Edits, Element, Error, relationships_part};

impl Graft<'_> {
    pub fn retire_sheets(&mut self, own: &[OwnSheet]) -> Result<()> {
        let mut kept = Vec::new();
        for (sheet, kept_as) in own.iter().filter_map(|sheet| Some((sheet, sheet.kept_as.as_ref()?))) {
            self.supersede(sheet, kept_as)?;
            kept.push(kept_as);
        }
        if !kept.is_empty() {
            self.warnings.push(format!("Kept, because you may have typed in the old results: {}.", list(kept)));
        }
        self.remove_sheets(&own.iter().filter(|own| own.kept_as.is_none()).map(|own| &*own.name).collect::<Vec<_>>())
    }

    /// Removes Pipewright's defined names too, from any sheet.
    fn remove_sheets(&mut self, names: &[&str]) -> Result<()> {
        let xml = self.host.read(&self.workbook)?;
        let root = Element::root(&xml)?;
        let mut edits = Edits::default();
        let sheets = root.list("sheets");
        let goes = |sheet: &Element| sheet.get("name").is_some_and(|name| names.contains(&&*name));
        // Sheets are also referred to by position.
        let moved = |position: usize| {
            sheets
                .get(position)
                .filter(|sheet| !goes(sheet))
                .map(|_| sheets[..position].iter().filter(|sheet| !goes(sheet)).count().to_string())
        };
        for sheet in sheets.iter().filter(|sheet| goes(sheet)) {
            edits.replace(sheet, "");
        }
        if let Some(list) = root.child("definedNames") {
            let renumbered = |name: Element| match name.number("localSheetId") {
                _ if name.get("name").is_some_and(|name| name.starts_with(NAME_MARK)) => None,
                Some(position) => moved(position).map(|position| name.with(&[("localSheetId", Some(&position))])),
                None => Some(name.text().into()),
            };
            let kept: String = list.children().into_iter().filter_map(renumbered).collect();
            edits.replace(&list, if kept.is_empty() { kept } else { list.rewritten(&[], &kept) });
        }
        let visible = sheets
            .iter()
            .position(|sheet| !goes(sheet) && sheet.get("state").is_none_or(|state| state == "visible"))
            .and_then(moved);
        for view in root
            .list("bookViews")
            .iter()
            .filter(|view| !names.is_empty() && view.get("activeTab").or(view.get("firstSheet")).is_some())
        {
            let active = view.number("activeTab").and_then(moved).or(visible.clone());
            edits.replace(view, view.with(&[("activeTab", active.as_deref()), ("firstSheet", None)]));
        }
        let mut ids: Vec<String> =
            sheets.iter().filter(|sheet| goes(sheet)).filter_map(|sheet| Some(sheet.get("id")?.into())).collect();
        // The chain of calculation names cells of those sheets. Excel builds it again.
        ids.extend(
            self.host
                .relationships(&self.workbook)?
                .into_iter()
                .filter(|found| found.kind == "calcChain" && !names.is_empty())
                .map(|found| found.id),
        );
        let edited = edits.apply(&xml);
        self.host.write(&self.workbook, edited);
        if ids.is_empty() { Ok(()) } else { self.remove_related(&self.workbook.clone(), &ids) }
    }

    /// Adds the scion's sheets from the one at `first` on, which have those `titles`.
    pub fn add_sheets(&mut self, scion: &mut Scion, first: usize, titles: &[&str]) -> Result<()> {
        let xml = self.host.read(&self.workbook)?;
        let own = scion.package.read("xl/workbook.xml")?;
        let (root, own_root, mut edits) = (Element::root(&xml)?, Element::root(&own)?, Edits::default());
        let sheets = root.list("sheets");
        // A new entry is made from an old one, so that it has the same prefixes and declarations.
        let model = sheets.last().ok_or_else(|| Error::damaged("it has no sheets"))?;
        let id_name =
            model.attributes().map(|attribute| attribute.0).find(|name| name.ends_with(":id")).unwrap_or("r:id");
        let highest = sheets
            .iter()
            .filter_map(|sheet| sheet.number::<u64>("sheetId"))
            .filter(|id| *id < 1 << 31)
            .max()
            .unwrap_or(0);
        let mut entries = String::new();
        for (entry, (sheet, number)) in
            own_root.list("sheets").iter().skip(first).zip(scion.sheets.clone()[first..].iter().zip(highest + 1..))
        {
            let id = self.add_sheet(scion, &sheet.relationship.part)?;
            let number = number.to_string();
            let state = entry.get("state");
            entries += &model.with(&[
                ("name", Some(&sheet.name)),
                ("sheetId", Some(&number)),
                ("state", state.as_deref()),
                (id_name, Some(&id)),
            ]);
        }
        edits.insert(model.outer.end, entries);

        let rehomed = |name: &Element| {
            let position = (name.number::<usize>("localSheetId")?.checked_sub(first)? + sheets.len()).to_string();
            Some(root.adopt(&name.with(&[("localSheetId", Some(&position))])).into_owned())
        };
        let mut names: String = own_root.list("definedNames").iter().filter_map(rehomed).collect();
        for ((sheet, title), position) in scion.sheets.clone()[first..].iter().zip(titles).zip(sheets.len()..) {
            if *title != RECORD_TITLE {
                let part = &sheet.relationship.part;
                let fingerprint = fingerprint(&scion.contents(part)?, &mut scion.package, part)?;
                names += &root.adopt(&defined_names(title, &sheet.name, position, &fingerprint));
            }
        }
        let before_names = root
            .children()
            .into_iter()
            .rfind(|child| ["sheets", "functionGroups", "externalReferences"].iter().any(|name| child.is(name)));
        match (root.child("definedNames"), before_names) {
            _ if names.is_empty() => {}
            (Some(list), _) => edits.replace(&list, list.rewritten(&[], &(list.inner_text().to_string() + &names))),
            (None, before) => edits.insert(
                before.map_or(root.inner.end, |child| child.outer.end),
                format!("<{0}definedNames>{names}</{0}definedNames>", root.prefix()),
            ),
        }
        let edited = edits.apply(&xml);
        self.host.write(&self.workbook, edited);
        Ok(())
    }

    /// Copies one sheet with its chart, and gives the id of the workbook's relationship to it.
    fn add_sheet(&mut self, scion: &mut Scion, own_part: &str) -> Result<String> {
        let xml = scion.package.read(own_part)?;
        let mut sheet = String::with_capacity(xml.len() * 3 / 2);
        let end = each_cell(&xml, |before, cell| {
            if sheet.is_empty() {
                sheet += &before.replace(" tabSelected=\"1\"", "");
            } else {
                sheet += before;
            }
            scion.write_cell(&cell, cell.address, &mut sheet);
        })?;
        let workbook = self.workbook.clone();
        let part = self.free_part("worksheets");
        let id = self.add_part(&workbook, "worksheet", "spreadsheetml.worksheet", &part, sheet + end)?;
        // Each new part's relationships are numbered from 1, as the scion's are.
        if scion.package.has(&relationships_part(own_part))
            && let Some(own_drawing) = scion.package.related(own_part, "drawing")?
        {
            let drawing = self.free_part("drawings");
            self.add_part(&part, "drawing", "drawing", &drawing, scion.package.read(&own_drawing)?)?;
            for own_chart in scion.package.relationships(&own_drawing)? {
                let chart = self.free_part("charts");
                self.add_part(
                    &drawing,
                    "chart",
                    "drawingml.chart",
                    &chart,
                    for_any_host(&scion.package.read(&own_chart.part)?),
                )?;
            }
        }
        Ok(id)
    }
}
