//! Widens the engineer's Excel tables and filters to take in the results, so that a sort keeps each row together.

use std::collections::HashSet;

use super::contents::Content;
use super::formulas::references;
use super::{Graft, Result};
use crate::input::Spot;
use crate::model::Area;
use crate::ooxml::{Edits, Element, escape};

/// The area widened to `last`, if it is headed by the same row as the table at `spot` and takes in some of it.
fn widened(area: Area, spot: &Spot, last: u32) -> Option<Area> {
    let overlaps = area.first.1 <= last && area.last.1 >= spot.read_columns.iter().copied().min().unwrap_or(0);
    (area.first.0 == spot.heading_row && overlaps)
        .then_some(Area { last: (area.last.0, area.last.1.max(last)), ..area })
}

/// Widens the filter and the last sort of a table or a sheet.
fn widen_filter(parent: &Element, last: u32, edits: &mut Edits) {
    let wider = |element: &Element, inner: &str| {
        let area = element.get("ref").and_then(|area| Area::parse(&area));
        let area = area.map(|area| Area { last: (area.last.0, area.last.1.max(last)), ..area }.to_string());
        element.rewritten(&[("ref", area.as_deref())], inner)
    };
    for child in parent.children().iter().filter(|child| child.is("autoFilter") || child.is("sortState")) {
        let sort = child
            .child("sortState")
            .map(|sort| child.inner_text().replace(sort.text(), &wider(&sort, sort.inner_text())));
        edits.replace(child, wider(child, sort.as_deref().unwrap_or(child.inner_text())));
    }
}

impl Graft<'_> {
    /// `last` is the last result column beside `spot`, on the sheet of that `name` and `part`.
    pub(super) fn widen_tables(&mut self, name: &str, part: &str, spot: &Spot, last: u32) -> Result<()> {
        let mut tables = Vec::new();
        for related in self.host.relationships(part)?.into_iter().filter(|related| related.kind == "table") {
            let Ok(xml) = self.host.read(&related.part) else { continue };
            tables.extend(
                Element::root(&xml)?.get("ref").and_then(|area| Area::parse(&area)).map(|area| (related.part, area)),
            );
        }
        for (table, area) in &tables {
            let Some(wider) = widened(*area, spot, last) else { continue };
            let meets = |other: &Area| {
                other.first.1 <= wider.last.1
                    && other.last.1 >= wider.first.1
                    && other.first.0 <= wider.last.0
                    && other.last.0 >= wider.first.0
            };
            let has_room = tables.iter().all(|other| other.0 == *table || !meets(&other.1));
            if !(has_room && self.fit_table(part, table, wider)?) && wider != *area {
                self.fit_table(part, table, *area)?;
                self.warnings.push(format!(
                    "The Excel table at {name}!{area} could not take in the results beside it. Sorting it will leave them behind."
                ));
            }
        }
        self.widen_sheets_filter(name, part, spot, last)
    }

    /// Gives a table that area, and the headings that its cells have. Says whether Excel would accept them.
    fn fit_table(&mut self, sheet: &str, table: &str, area: Area) -> Result<bool> {
        let (contents, xml) = (self.contents(sheet)?, self.host.read(table)?);
        let root = Element::root(&xml)?;
        let Some(list) = root.child("tableColumns") else { return Ok(false) };
        let old = list.children();
        let highest = old.iter().filter_map(|column| column.number::<u64>("id")).max().unwrap_or(0);
        let (mut columns, mut names) = (String::new(), HashSet::new());
        for (position, column) in (area.first.1..=area.last.1).enumerate() {
            let heading = match contents.get(&(area.first.0, column)) {
                Some(Content::Text(text)) => Some(text.replace('\n', "_x000a_")),
                _ => None,
            };
            let own = old.get(position);
            let is_result = |name: &String| name.starts_with(crate::input::book::RESULT_MARK);
            let name = heading.clone().filter(is_result).or_else(|| Some(own?.get("name")?.into())).or(heading);
            let Some(name) = name.filter(|name| names.insert(name.to_lowercase())) else { return Ok(false) };
            if let Some(was) = own.and_then(|own| own.get("name")).filter(|was| *was != name) {
                self.warnings
                    .push(format!("The table column \"{was}\" is now \"{name}\". Correct any formula that names it."));
            }
            columns += &match own {
                Some(own) => own.with(&[("name", Some(&name))]),
                None => list
                    .adopt(&format!("<tableColumn id=\"{}\" name=\"{}\"/>", highest + position as u64, escape(&name)))
                    .into(),
            };
        }
        // The columns of a query are its source's.
        let is_plain =
            root.get("tableType").is_none_or(|kind| kind == "worksheet") && root.number("headerRowCount") != Some(0);
        let mut edits = Edits::default();
        edits.replace(&list, list.rewritten(&[("count", Some(&names.len().to_string()))], &columns));
        widen_filter(&root, area.last.1, &mut edits);
        let xml = edits.apply(&xml);
        let (root, mut edits) = (Element::root(&xml)?, Edits::default());
        edits.replace(&root, root.with(&[("ref", Some(&area.to_string()))]));
        if is_plain {
            self.host.write(table, edits.apply(&xml));
        }
        Ok(is_plain)
    }

    fn widen_sheets_filter(&mut self, name: &str, part: &str, spot: &Spot, last: u32) -> Result<()> {
        let Some(xml) = self.host.read(part).ok().filter(|xml| xml.contains("autoFilter")) else { return Ok(()) };
        let (root, mut edits) = (Element::root(&xml)?, Edits::default());
        let area = root.child("autoFilter").and_then(|filter| Area::parse(&filter.get("ref")?));
        let Some(wider) = area.and_then(|area| widened(area, spot, last)).filter(|wider| Some(*wider) != area) else {
            return Ok(());
        };
        widen_filter(&root, last, &mut edits);
        self.host.write(part, edits.apply(&xml));

        let (xml, mut edits) = (self.host.read(&self.workbook)?, Edits::default());
        for element in Element::root(&xml)?.list("definedNames") {
            let (formula, is_filter) =
                (element.plain_text(), element.get("name").as_deref() == Some("_xlnm._FilterDatabase"));
            if let Some(reference) =
                references(&formula).first().filter(|reference| is_filter && reference.sheet == name)
            {
                let corner =
                    |(row, column): (u32, u32)| format!("${}${}", crate::model::column_letters(column), row + 1);
                let sheet = &formula[..reference.span.end - reference.cells.len()];
                edits.replace(
                    &element,
                    element.rewritten(&[], &escape(&format!("{sheet}{}:{}", corner(wider.first), corner(wider.last)))),
                );
            }
        }
        self.host.write(&self.workbook, edits.apply(&xml));
        Ok(())
    }
}
