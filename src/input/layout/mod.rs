//! Finds the tables of a workbook: which block of which sheet, which column holds what, and which rows are data.
//!
//! Each step enters the cells that it has dealt with in the [`Ledger`].

mod blocks;
mod choose_columns;
mod copies;
mod headings;
mod input_cells;
mod mixed_units;
mod row_kind;
mod rows;
mod totals;
mod unread_columns;
mod unread_sheets;

use rustc_hash::FxHashMap;

use self::blocks::{BlockFinder, TableBlock};
use self::totals::RunningTotals;
use super::book::Sheet;
use super::columns::{Field, Role};
use super::ledger::{CellStatus, Ledger, SegmentNames, SheetLedger};
use super::table::InputTable;
use crate::input::heading_names::FirmColumns;
use crate::model::text::{key, list, nearest};
use crate::model::{Choice, FindingCode, Findings, Units, Wording};

/// A block, with the sheet that it is on.
struct SheetBlock<'a> {
    ledger: &'a SheetLedger<'a>,
    block: TableBlock,
    /// Whether the sheet is named for the block's role.
    is_named: bool,
}

/// The tables that describe the building, in the order of [`Role::OF_THE_BUILDING`].
pub fn building_tables<'a>(
    ledger: &'a Ledger<'a>,
    firm: &FirmColumns,
    units: Units,
    findings: &mut Findings,
) -> [Vec<InputTable<'a>>; 4] {
    let mut found = find_blocks(ledger, firm, findings);
    let mut tables = Role::OF_THE_BUILDING.map(|role| {
        let of_role = found.extract_if(.., |found| found.block.headings.role == role).collect();
        let chosen = choose_blocks(role, of_role, findings).into_iter();
        chosen.filter_map(|found| choose_columns::table(found.ledger, found.block, units, findings)).collect::<Vec<_>>()
    });
    let [segment_tables, ..] = &tables;
    let names = SegmentNames::of(segment_tables.iter().flat_map(InputTable::segment_and_upstream_names));
    for of_role in &mut tables {
        find_rows(of_role, &names, findings);
        copies::remove_duplicates(of_role, findings);
    }
    unread_sheets::report(ledger, &names, firm, findings);
    ledger.segment_names.replace(names);
    tables
}

/// The blocks on every sheet that is not one of standards.
fn find_blocks<'a>(ledger: &'a Ledger<'a>, firm: &FirmColumns, findings: &mut Findings) -> Vec<SheetBlock<'a>> {
    let mut found = Vec::new();
    for sheet_ledger in ledger.sheets() {
        // A sheet called Placements may place fixtures or typicals.
        let is_placements = key(&sheet_ledger.sheet.name) == "placements";
        let named = if is_placements { None } else { Role::from_name(&sheet_ledger.sheet.name) };
        if named.is_some_and(Role::is_standard) {
            continue;
        }
        let blocks = BlockFinder { sheet: sheet_ledger.sheet, named_role: named, firm }.blocks();
        if let Some(role) = named.filter(|role| Role::OF_THE_BUILDING.contains(role))
            && blocks.iter().all(|block| block.headings.role != role)
        {
            let message = format!(
                "Sheet \"{}\" has no row of headings. It needs {}.",
                sheet_ledger.sheet.name,
                required_headings(role)
            );
            findings.error(FindingCode::Layout, None, message);
        }
        // On a sheet that places fixtures, a list of fixtures with no tags or segments is only a lookup table.
        let has_links = blocks.iter().any(|block| block.headings.has_links());
        let is_lookup = |block: &TableBlock| {
            has_links
                && block.headings.has_required_columns()
                && !block.headings.has_links()
                && !block.headings.has(Field::Tag)
        };
        found.extend(blocks.into_iter().filter(|block| !is_lookup(block)).map(|block| SheetBlock {
            ledger: sheet_ledger,
            is_named: is_placements || Some(block.headings.role) == named,
            block,
        }));
    }
    found
}

/// The tables of one kind of standards. Only a sheet with that name is read.
pub fn standards_tables<'a>(
    ledger: &'a Ledger<'a>,
    role: Role,
    units: Units,
    findings: &mut Findings,
) -> Vec<InputTable<'a>> {
    let mut tables = Vec::new();
    for sheet_ledger in ledger.sheets() {
        let name = &sheet_ledger.sheet.name;
        let named = Role::from_name(name);
        if named != Some(role) && (named.is_some() || nearest(name, [role.name()]).is_empty()) {
            continue;
        }
        let mut blocks =
            BlockFinder { sheet: sheet_ledger.sheet, named_role: Some(role), firm: &FirmColumns::default() }.blocks();
        blocks.retain(|block| block.headings.has_required_columns());
        match (named, blocks.is_empty()) {
            (Some(_), false) => {
                tables.extend(
                    blocks.into_iter().filter_map(|block| choose_columns::table(sheet_ledger, block, units, findings)),
                );
            }
            (Some(_), true) => {
                let message =
                    format!("Sheet \"{name}\" was not read: it lacks the headings {}.", required_headings(role));
                findings.warn(FindingCode::SheetNotRead, None, message);
            }
            (None, false) => {
                let message =
                    format!("Sheet \"{name}\" was not read.").with_advice(format!("Name it {role} if it should be."));
                findings.warn(FindingCode::SheetNotRead, None, message);
            }
            (None, true) => {}
        }
    }
    find_rows(&mut tables, &SegmentNames::default(), findings);
    tables
}

/// The first row of the first table of segments, fixtures, devices or typicals on a sheet of settings.
pub fn first_table_row(sheet: &Sheet) -> Option<u32> {
    let blocks = BlockFinder { sheet, named_role: Some(Role::Project), firm: &FirmColumns::default() }.blocks();
    blocks.first().map(|block| block.headings.first_row)
}

/// The headings that a role requires, as a list for a message.
fn required_headings(role: Role) -> String {
    list(role.required().iter().map(|choices| role.heading(choices[0])))
}

/// Chooses the blocks of one role to read: those on sheets named for it or, when there are none, those on the only
/// other sheet that has any. It is an error if several such sheets do.
fn choose_blocks<'a>(role: Role, found: Vec<SheetBlock<'a>>, findings: &mut Findings) -> Vec<SheetBlock<'a>> {
    let (mut chosen, others): (Vec<_>, Vec<_>) = found.into_iter().partition(|found| found.is_named);
    let (mut candidates, type_schedules): (Vec<_>, Vec<_>) =
        others.into_iter().partition(|found| found.block.headings.has_links());
    if !chosen.iter().any(|found| role != Role::Fixtures || found.block.headings.has_links()) {
        let mut sheets: Vec<_> = candidates.iter().map(|found| &found.ledger.sheet.name).collect();
        sheets.dedup();
        if sheets.len() > 1 {
            let message = format!(
                "Sheets {} all look like {role}. If all count, put them on one sheet named {role}, one under another. If only one does, give it that name.",
                list(sheets)
            );
            findings.error(FindingCode::Layout, None, message);
        }
        chosen.append(&mut candidates);
    }
    let is_on_read_sheet = |found: &SheetBlock| chosen.iter().any(|other| std::ptr::eq(other.ledger, found.ledger));
    let needs_types = chosen.iter().all(|found| !found.block.headings.has(Field::Fixture));
    let (type_schedules, unused): (Vec<_>, Vec<_>) =
        type_schedules.into_iter().partition(|found| needs_types || is_on_read_sheet(found));
    chosen.extend(type_schedules);
    let has_figures =
        |found: &SheetBlock| found.block.headings.all.iter().filter_map(|heading| heading.field()).any(Field::is_load);
    for SheetBlock { ledger, block, .. } in candidates.into_iter().chain(unused.into_iter().filter(has_figures)) {
        let place = ledger.sheet.place(block.headings.last_row, block.headings.all[0].column);
        let message = format!(
            "This table on sheet \"{}\" looks like {role}, but was not read because another sheet has that \
                 name.",
            ledger.sheet.name
        )
        .with_advice("If it counts, move its rows there.");
        findings.warn(FindingCode::SheetNotRead, &place, message);
        ledger.enter_area(block.headings.first_row..block.rows.end, &block.columns, CellStatus::Reported);
    }
    chosen
}

/// Finds each table's data rows, then reports its unread columns and any mixed units.
fn find_rows(tables: &mut [InputTable], names: &SegmentNames, findings: &mut Findings) {
    // A grand total may add up several blocks of one sheet.
    let mut totals: FxHashMap<_, RunningTotals> = FxHashMap::default();
    for table in tables.iter_mut() {
        let totals = totals.entry((table.sheet.name.clone(), table.span.start)).or_default();
        let rows = rows::sort_rows(table, names, totals, findings);
        table.data_rows = rows.data;
        table.removed_rows = rows.removed;
        table.group_headings = rows.group_headings;
        unread_columns::report(table, names, findings);
    }
    mixed_units::check(tables, findings);
}
