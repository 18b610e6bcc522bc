//! Chooses the columns that results go in, so that they cover nothing of the user's.

use std::collections::BTreeSet;

use super::host::Graft;
use super::sheet_data::{indexed_children, range_of};
use crate::export::workbook::error::Result;
use crate::export::workbook::result_columns::ResultColumns;
use crate::input::book::MAX_COLUMNS;
use crate::model::CellRange;
use crate::ooxml::Element;

/// A row of one of the user's sheets.
pub struct HostRow<'a> {
    /// From zero.
    pub index: u32,
    pub element: Element<'a>,
    /// Its cells by column, without the results of an earlier run.
    pub cells: Vec<(u32, Element<'a>)>,
    pub has_old_results: bool,
    /// Any markup after its last cell.
    pub after_cells: &'a str,
}

impl<'a> HostRow<'a> {
    /// The rows of a `<sheetData>`.
    pub fn all(data: &Element<'a>, beside: &ResultColumns) -> Vec<Self> {
        let row = |(index, element): (u32, Element<'a>)| {
            let mut cells = indexed_children(&element);
            let after_cells =
                cells.last().map_or("", |(_, last)| &element.inner_text()[last.outer.end - element.inner.start..]);
            let has_old_results = beside.old_cells.range((index, 0)..=(index, u32::MAX)).next().is_some();
            if has_old_results {
                // Pipewright writes no formulas here, so a formula is the user's.
                cells.retain(|(column, cell)| {
                    !beside.old_cells.contains(&(index, *column)) || cell.child("f").is_some()
                });
            }
            Self { index, element, cells, has_old_results, after_cells }
        };
        indexed_children(data).into_iter().map(row).collect()
    }

    /// Its cells that hold something.
    pub fn filled_cells(&self) -> impl Iterator<Item = &(u32, Element<'a>)> {
        self.cells.iter().filter(|(_, cell)| !cell.inner.is_empty())
    }
}

impl Graft<'_> {
    /// The columns that are hidden, or hold something of the user's in or below the heading row. `children` and `rows`
    /// are those of the worksheet `part`.
    pub(super) fn occupied_columns(
        &mut self,
        part: &str,
        children: &[Element],
        rows: &[HostRow],
        beside: &ResultColumns,
    ) -> Result<BTreeSet<u32>> {
        let top = beside.location.heading_row;
        let mut occupied = BTreeSet::new();
        for row in rows.iter().filter(|row| row.index >= top) {
            occupied.extend(row.filled_cells().map(|&(column, _)| column));
        }
        let entries_of =
            |name: &'static str| children.iter().filter(move |child| child.is(name)).flat_map(Element::children);
        let mut areas = self.object_areas(part)?;
        areas.extend(entries_of("mergeCells").filter_map(|merge| range_of(&merge)));
        for range in entries_of("cols").filter(|range| range.flag("hidden")) {
            let (Some(first), Some(last)) = (range.number::<u32>("min"), range.number::<u32>("max")) else { continue };
            // Hiding all the unused columns is common, and counting those would leave no room.
            if last < MAX_COLUMNS {
                areas.push(CellRange { first: (top, first.saturating_sub(1)), last: (top, last.saturating_sub(1)) });
            }
        }
        for area in areas.into_iter().filter(|area| area.bottom() >= top) {
            occupied.extend(area.left()..=area.right().min(MAX_COLUMNS));
        }
        Ok(occupied)
    }

    /// The ranges that a worksheet's tables, pivot tables, charts and pictures cover.
    pub(super) fn object_areas(&mut self, part: &str) -> Result<Vec<CellRange>> {
        let mut areas = Vec::new();
        for related in self.host.relationships(part)? {
            if !["table", "drawing", "pivotTable"].contains(&&*related.kind) {
                continue;
            }
            let Ok(xml) = self.host.read(&related.part) else { continue };
            let root = Element::root(&xml)?;
            areas.extend(range_of(root.child("location").as_ref().unwrap_or(&root)));
            areas.extend(root.children().iter().filter_map(anchor_area));
        }
        Ok(areas)
    }
}

/// The cells that a chart or picture lies over.
fn anchor_area(anchor: &Element) -> Option<CellRange> {
    let corner = |name: &str| {
        let corner = anchor.child(name)?;
        let [row, column] = ["row", "col"].map(|name| corner.child(name)?.inner_text().trim().parse::<u32>().ok());
        row.zip(column)
    };
    let first = corner("from")?;
    Some(CellRange { first, last: corner("to").unwrap_or(first) })
}

/// The host's column for each result column; `None` if there is no room. An earlier run's column stays where it is.
/// New ones take the first run of free columns to the right of those and of the table.
pub fn target_columns(beside: &ResultColumns, occupied: &BTreeSet<u32>) -> Option<Vec<u32>> {
    let new_count = beside.old_columns.iter().filter(|old| old.is_none()).count() as u32;
    let last_used = beside.old_columns.iter().flatten().copied().fold(beside.location.last_column, u32::max);
    let is_free_run = |&start: &u32| occupied.range(start..start + new_count).next().is_none();
    let first_free = (last_used + 1..=MAX_COLUMNS - new_count).find(is_free_run);
    let mut free = first_free.into_iter().flat_map(|start| start..);
    beside.old_columns.iter().map(|old| old.or_else(|| free.next())).collect()
}
