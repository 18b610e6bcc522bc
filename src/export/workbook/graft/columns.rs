//! Puts result columns beside one of the engineer's tables, in place of an earlier run's and over nothing else.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::super::Error;
use super::super::beside::Beside;
use super::super::pen::HEADING_HEIGHT;
use super::scion::each_cell;
use super::{Graft, Result, Scion};
use crate::input::book::COLUMNS_ON_A_SHEET;
use crate::model::text::list;
use crate::model::{Area, column_letters};
use crate::ooxml::{Edits, Element};

/// The children of `sheetData` or of a row, each with its index. One that does not state it follows the one before.
pub fn numbered<'a>(parent: &Element<'a>) -> Vec<(u32, Element<'a>)> {
    let mut next = 0;
    let index = |child: Element<'a>| {
        let stated = child.get("r").and_then(|name| match child.is("row") {
            true => name.trim().parse::<u32>().ok()?.checked_sub(1),
            false => Some(Area::parse_cell(&name)?.1),
        });
        let index = stated.unwrap_or(next);
        next = index.saturating_add(1);
        (index, child)
    };
    parent.children().into_iter().filter(|child| child.is("row") || child.is("c")).map(index).collect()
}

fn is_formula(cell: &Element) -> bool {
    cell.child("f").is_some()
}

impl Beside {
    /// Whether a cell holds a result of an earlier run. Pipewright writes no formulas here, so any is the engineer's.
    fn is_old(&self, row: u32, column: u32, cell: &Element) -> bool {
        self.old_cells.contains(&(row, column)) && !is_formula(cell)
    }
}

impl Graft<'_> {
    /// Grafts the scion's sheet at `index` onto the host's sheet called `name`.
    pub fn add_columns(&mut self, name: &str, scion: &mut Scion, index: usize, beside: &Beside) -> Result<()> {
        let part =
            self.host.sheets()?.into_iter().find(|sheet| sheet.name == name).map(|sheet| sheet.relationship.part);
        let Some(part) = part.filter(|_| !(beside.widths.is_empty() && beside.old_cells.is_empty())) else {
            return Ok(());
        };
        let xml = self.host.read(&part)?;
        let own = scion.package.read(&scion.sheets[index].relationship.part)?;
        let root = Element::root(&xml)?;
        let mut edits = Edits::default();
        let children = root.children();
        let child = |name: &str| children.iter().find(|child| child.is(name));
        let Some(data) = child("sheetData") else { return Ok(()) };
        let rows = numbered(data);
        let blocked = self.blocked(&part, &children, &rows, beside)?;
        let slots = slots(beside, &blocked).ok_or_else(|| Error::NoRoom(name.into()))?;

        let mut own_rows: HashMap<u32, Vec<_>> = HashMap::new();
        each_cell(&own, |_, cell| {
            if let Some((row, position)) = Area::parse_cell(cell.address) {
                own_rows.entry(row).or_default().push((position as usize, cell));
            }
        })?;
        let letters: Vec<String> = slots.iter().map(|&column| column_letters(column)).collect();
        let mut widths = &beside.widths;
        let mut typed_over = Vec::new();
        let height = HEADING_HEIGHT.to_string();
        for (number, row) in &rows {
            let mut changes = vec![("spans", None)];
            if *number == beside.spot.heading_row && own_rows.contains_key(number) {
                // A height that Excel chose may grow; one that the engineer fixed stands, and the columns widen instead.
                let is_low = row.number("ht") < Some(HEADING_HEIGHT - 4.0);
                changes.extend((is_low && !row.flag("customHeight")).then_some(("ht", Some(&*height))));
                widths = if is_low && row.flag("customHeight") { &beside.unwrapped } else { widths };
            }
            let mut added = BTreeMap::new();
            let digits = (u64::from(*number) + 1).to_string();
            for (position, cell) in own_rows.get(number).into_iter().flatten() {
                let mut text = String::with_capacity(96);
                scion.write_cell(cell, &[&*letters[*position], &digits].concat(), &mut text);
                added.insert(slots[*position], if row.prefix().is_empty() { text } else { row.adopt(&text).into() });
            }
            if let Some(cells) = merged_cells(*number, row, added, beside, &mut typed_over) {
                edits.replace(row, row.rewritten(&changes, &cells));
            }
        }
        if let Some(dimension) = child("dimension") {
            let area = dimension.get("ref").and_then(|area| Area::parse(&area));
            let wider = area
                .map(|area| Area { last: (area.last.0, slots.iter().copied().fold(area.last.1, u32::max)), ..area });
            if let Some(area) = wider {
                edits.replace(dimension, dimension.with(&[("ref", Some(&area.to_string()))]));
            }
        }
        set_widths(&children, data, slots.iter().copied().zip(widths.iter().copied()).collect(), &mut edits);
        self.host.write(&part, edits.apply(&xml));
        if !typed_over.is_empty() {
            self.warnings.push(format!(
                "On {name}, your own entry stands in place of the result in {}. It is not read as input: clear it to see the result.",
                list(typed_over)
            ));
        }
        for column in beside.now_input.iter().map(|&column| column_letters(column)) {
            self.warnings.push(format!(
                "On {name}, column {column} holds earlier results, but now has the heading of an input and was read as one."
            ));
        }
        let last = slots.into_iter().max().filter(|_| !beside.record.is_empty());
        last.map_or(Ok(()), |last| self.widen_tables(name, &part, &beside.spot, last))
    }

    /// The columns that hold something of the engineer's from the headings down, or are hidden.
    fn blocked(
        &mut self,
        part: &str,
        children: &[Element],
        rows: &[(u32, Element)],
        beside: &Beside,
    ) -> Result<BTreeSet<u32>> {
        let top = beside.spot.heading_row;
        let mut blocked = BTreeSet::new();
        for (number, row) in rows.iter().filter(|(number, _)| *number >= top) {
            blocked.extend(
                numbered(row)
                    .into_iter()
                    .filter(|(column, cell)| !cell.inner.is_empty() && !beside.is_old(*number, *column, cell))
                    .map(|cell| cell.0),
            );
        }
        let listed =
            |name: &'static str| children.iter().filter(move |child| child.is(name)).flat_map(Element::children);
        let mut areas: Vec<Area> = listed("mergeCells").filter_map(|merge| Area::parse(&merge.get("ref")?)).collect();
        let mut covers = Vec::new();
        for related in self
            .host
            .relationships(part)?
            .into_iter()
            .filter(|related| ["table", "drawing", "pivotTable"].contains(&&*related.kind))
        {
            let Ok(xml) = self.host.read(&related.part) else { continue };
            let root = Element::root(&xml)?;
            areas.extend(root.child("location").unwrap_or(root.clone()).get("ref").and_then(|area| Area::parse(&area)));
            covers.extend(root.children().iter().filter_map(anchored));
        }
        let hidden = listed("cols")
            .filter(|columns| columns.flag("hidden"))
            .filter_map(|columns| Some((columns.number::<u32>("min")?, columns.number::<u32>("max")?)));
        // Hiding all the unused columns is common, and would leave no room.
        let hidden = hidden
            .filter(|span| span.1 < COLUMNS_ON_A_SHEET)
            .map(|(first, last)| Area { first: (top, first.saturating_sub(1)), last: (top, last.saturating_sub(1)) });
        let span =
            |area: Area| if area.last.0 >= top { area.first.1..area.last.1.min(COLUMNS_ON_A_SHEET) + 1 } else { 0..0 };
        blocked.extend(areas.into_iter().chain(covers).chain(hidden).flat_map(span));
        Ok(blocked)
    }
}

/// The cells that a chart or picture lies over.
fn anchored(anchor: &Element) -> Option<Area> {
    let corner = |name: &str| {
        let corner = anchor.child(name)?;
        let [row, column] = ["row", "col"].map(|name| corner.child(name)?.inner_text().trim().parse::<u32>().ok());
        row.zip(column)
    };
    let first = corner("from")?;
    Some(Area { first, last: corner("to").unwrap_or(first) })
}

/// The columns to write in. Each keeps its own; new ones take the first free stretch right of them and of the table.
fn slots(beside: &Beside, blocked: &BTreeSet<u32>) -> Option<Vec<u32>> {
    let wanted = beside.old_columns.iter().filter(|old| old.is_none()).count() as u32;
    let after = beside.old_columns.iter().flatten().copied().fold(beside.spot.last_column, u32::max);
    let start =
        (after + 1..=COLUMNS_ON_A_SHEET - wanted).find(|&start| blocked.range(start..start + wanted).next().is_none());
    let mut new = start.into_iter().flat_map(|start| start..);
    beside.old_columns.iter().map(|old| old.or_else(|| new.next())).collect()
}

/// A row's content with the old results out and `added` in; `None` when it does not change. A cell of the engineer's
/// stays where a result would go, and its address is put in `typed_over`.
fn merged_cells(
    number: u32,
    row: &Element,
    mut added: BTreeMap<u32, String>,
    beside: &Beside,
    typed_over: &mut Vec<String>,
) -> Option<String> {
    if added.is_empty() && beside.old_cells.range((number, 0)..=(number, u32::MAX)).next().is_none() {
        return None;
    }
    let cells = numbered(row);
    for (column, cell) in cells.iter().filter(|(column, cell)| !beside.is_old(number, *column, cell)) {
        let address = || format!("{}{}", column_letters(*column), u64::from(number) + 1);
        if added.contains_key(column) {
            if cell.inner.is_empty() {
                continue;
            }
            typed_over.extend((number != beside.spot.heading_row).then(address));
        }
        added.insert(
            *column,
            if cell.get("r").is_some() { cell.text().into() } else { cell.with(&[("r", Some(&address()))]) },
        );
    }
    let rest = cells.last().map_or("", |(_, last)| &row.inner_text()[last.outer.end - row.inner.start..]);
    Some(added.into_values().collect::<String>() + rest)
}

/// Sets the widths of some columns. A range that holds one is split around it, since ranges may not overlap.
fn set_widths(children: &[Element], data: &Element, mut widths: BTreeMap<u32, f64>, edits: &mut Edits) {
    let lists: Vec<&Element> = children.iter().filter(|child| child.is("cols")).collect();
    let mut spans: BTreeMap<u32, String> = BTreeMap::new();
    for old in lists.iter().flat_map(|list| list.children()) {
        let (Some(mut first), Some(last)) = (old.number::<u32>("min"), old.number::<u32>("max")) else { continue };
        let part = |first: u32, last: u32, width: Option<f64>| {
            let first = first.to_string();
            let last = last.to_string();
            let width = width.map(|width| format!("{width:.2}"));
            let mut changes = vec![("min", Some(&*first)), ("max", Some(&*last))];
            changes.extend(
                width
                    .iter()
                    .flat_map(|width| [("width", Some(&**width)), ("customWidth", Some("1")), ("bestFit", None)]),
            );
            changes
                .extend((width.is_some() && old.number("max") >= Some(COLUMNS_ON_A_SHEET)).then_some(("hidden", None)));
            old.with(&changes)
        };
        let inside: Vec<u32> =
            widths.keys().map(|column| column + 1).filter(|number| (first..=last).contains(number)).collect();
        for number in inside {
            spans.extend((number > first).then(|| (first, part(first, number - 1, None))));
            spans.insert(number, part(number, number, widths.remove(&(number - 1))));
            first = number + 1;
        }
        spans.extend((first <= last).then(|| (first, part(first, last, None))));
    }
    for (number, width) in widths.into_iter().map(|(column, width)| (column + 1, width)) {
        spans.insert(
            number,
            data.adopt(&format!("<col min=\"{number}\" max=\"{number}\" width=\"{width:.2}\" customWidth=\"1\"/>"))
                .into_owned(),
        );
    }
    for list in &lists {
        edits.replace(list, "");
    }
    if !spans.is_empty() {
        edits.insert(
            data.outer.start,
            format!("<{0}cols>{1}</{0}cols>", data.prefix(), spans.into_values().collect::<String>()),
        );
    }
}
