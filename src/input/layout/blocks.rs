//! Cuts a sheet into blocks, each under its own headings. They may be one under another or side by side.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::headings::{Heading, Headings};
use crate::input::book::{CellValue, Sheet, SheetRow};
use crate::input::columns::{Field, Role};
use crate::input::heading_names::{FirmColumns, HeadingMeaning, meaning};

/// How many rows are searched for headings when the sheet's name gives no role, or the headings are incomplete.
const MAX_TITLE_ROWS: usize = 60;
/// How many empty columns in a row of headings are tried as the edge of a table.
const MAX_GAPS: usize = 6;

/// The end of a range of rows or columns that runs to the edge of the sheet.
const SHEET_EDGE: u32 = u32::MAX;
const ALL_COLUMNS: Range<u32> = 0..SHEET_EDGE;

/// The headings of a table, and the area under them.
#[derive(Clone, Debug)]
pub struct TableBlock {
    pub headings: Headings,
    /// From under the headings to the next block.
    pub rows: Range<u32>,
    pub columns: Range<u32>,
    /// The rows on which the headings are repeated.
    pub repeats: Vec<u32>,
}

/// Searches one sheet for tables.
pub struct BlockFinder<'a> {
    pub sheet: &'a Sheet,
    /// What the sheet's name says that it holds.
    pub named_role: Option<Role>,
    pub firm: &'a FirmColumns,
}

impl BlockFinder<'_> {
    /// The roles that a block of this sheet may have, the named one first.
    fn roles(&self) -> Vec<Role> {
        match self.named_role {
            Some(role) if role.is_standard() => vec![role],
            named_role => {
                let others = Role::OF_THE_BUILDING.into_iter().filter(|&role| Some(role) != named_role);
                named_role.filter(|role| *role != Role::Project).into_iter().chain(others).collect()
            }
        }
    }

    /// The sheet's blocks, from the top down and then from left to right.
    pub fn blocks(&self) -> Vec<TableBlock> {
        let roles = self.roles();
        let mut is_field_cache = FxHashMap::default();
        let mut blocks: Vec<TableBlock> = Vec::new();
        // The index of the first block whose last row is not known yet.
        let mut first_open = 0;
        // The row after the last headings that were found.
        let mut first_free_row = 0;
        for (position, (&number, row)) in self.sheet.rows.iter().enumerate() {
            if self.named_role.is_none() && blocks.is_empty() && position >= MAX_TITLE_ROWS {
                break;
            }
            if number < first_free_row || !self.may_be_headings(row, &roles, &mut is_field_cache) {
                continue;
            }
            let found = self.side_by_side(number, first_free_row, &roles);
            let Some(first_row) = found.iter().map(|block| block.headings.first_row).min() else { continue };
            first_free_row = found.iter().map(|block| block.rows.start).max().unwrap_or(number);
            let same = |(new, old): (&TableBlock, &TableBlock)| new.headings.is_repeat_of(&old.headings);
            if found.len() == blocks.len() - first_open && found.iter().zip(&blocks[first_open..]).all(same) {
                for block in &mut blocks[first_open..] {
                    block.repeats.extend(first_row..first_free_row);
                }
            } else {
                for block in &mut blocks[first_open..] {
                    block.rows.end = first_row;
                }
                first_open = blocks.len();
                blocks.extend(found);
            }
        }
        // A sheet that is named for a role gets a block even if its headings are incomplete, so that they are reported.
        if let Some(role) = self.named_role.filter(|&role| blocks.iter().all(|block| block.headings.role != role)) {
            let end = blocks.first().map_or(SHEET_EDGE, |block| block.headings.first_row);
            let incomplete = self.best_headings(role).filter(|headings| headings.last_row < end);
            blocks.splice(0..0, incomplete.map(|headings| block(headings, ALL_COLUMNS, end)));
        }
        blocks
    }

    /// The row, or pair of rows, near the top that names the most columns of a role; the first of equals.
    pub fn best_headings(&self, role: Role) -> Option<Headings> {
        let rows = self.sheet.rows.keys().take(MAX_TITLE_ROWS);
        best(rows.filter_map(|&number| self.best_around(number, 0, &ALL_COLUMNS, role)))
    }

    /// Whether at least two of the row's cells name fields. Every row is tested, so each text's answer is cached.
    fn may_be_headings<'r>(&self, row: &'r SheetRow, roles: &[Role], cache: &mut FxHashMap<&'r str, bool>) -> bool {
        let texts = row.values().filter_map(CellValue::as_text);
        let mut names = texts.filter(|text| !text.contains(|c: char| c.is_ascii_digit())).filter(|text| {
            let is_field = |&role: &Role| matches!(meaning(text, role, self.firm), HeadingMeaning::Field(_));
            *cache.entry(text).or_insert_with(|| roles.iter().any(is_field))
        });
        names.nth(1).is_some()
    }

    /// The best reading of the row as headings: alone, with the row above, or with the row below.
    fn best_around(&self, number: u32, first_free_row: u32, columns: &Range<u32>, role: Role) -> Option<Headings> {
        let above = number.checked_sub(1).filter(|&above| above >= first_free_row).map(|above| (above, number));
        let pairs = [Some((number, number)), above, number.checked_add(1).map(|below| (number, below))];
        let filled = pairs
            .into_iter()
            .flatten()
            .filter(|(first, last)| self.sheet.rows.contains_key(first) && self.sheet.rows.contains_key(last));
        best(filled.filter_map(|rows| Headings::read(self.sheet, rows, columns, role, self.firm)))
    }

    /// The headings of a table in these columns. To win over the sheet's named role, another must have more exact
    /// names.
    fn table_in(&self, number: u32, first_free_row: u32, columns: &Range<u32>, roles: &[Role]) -> Option<Headings> {
        let mut chosen: Option<Headings> = None;
        for &role in roles {
            let Some(found) = self.best_around(number, first_free_row, columns, role) else { continue };
            let rank = |headings: &Headings| {
                let score = headings.score();
                (score.exact_names, Some(headings.role) == self.named_role, score.columns)
            };
            if self.is_table(&found) && chosen.as_ref().is_none_or(|chosen| rank(&found) > rank(chosen)) {
                chosen = Some(found);
            }
        }
        chosen
    }

    /// Whether the headings are convincing enough to begin a table. Less is required of the sheet's named role.
    fn is_table(&self, headings: &Headings) -> bool {
        let score = headings.score();
        let exact = |field| headings.has_exact(field);
        headings.has_required_columns()
            && match headings.role {
                role if Some(role) == self.named_role => {
                    score.columns > 1 && (score.exact_names > 1 || 2 * score.understood > headings.all.len())
                }
                Role::Fixtures if headings.has_links() => {
                    (exact(Field::Cold) || exact(Field::Hot) || exact(Field::Fixture))
                        && (exact(Field::Fixture) || exact(Field::Tag) || !headings.has(Field::Typical))
                }
                Role::Fixtures => {
                    headings.has(Field::Tag)
                        && headings.has(Field::Fixture)
                        && (self.named_role.is_none() || exact(Field::Fixture))
                }
                Role::Devices => {
                    exact(Field::Device) || (headings.has(Field::Loss) && !self.reads_as_segments(headings))
                }
                _ => true,
            }
    }

    /// Whether the same rows also have every heading that a table of segments requires.
    fn reads_as_segments(&self, headings: &Headings) -> bool {
        let rows = (headings.first_row, headings.last_row);
        Headings::read(self.sheet, rows, &ALL_COLUMNS, Role::Segments, self.firm)
            .is_some_and(|found| found.has_required_columns())
    }

    /// The tables whose headings are on this row, from left to right.
    fn side_by_side(&self, number: u32, first_free_row: u32, roles: &[Role]) -> Vec<TableBlock> {
        let table_in = |columns: &Range<u32>| self.table_in(number, first_free_row, columns, roles);
        let mut blocks = Vec::new();
        let mut start = 0;
        for split in self.columns_after_gaps(number) {
            let Some(left) = table_in(&(start..split)).filter(Headings::has_links) else { continue };
            if table_in(&(split..SHEET_EDGE)).is_some_and(|right| right.has_links() && are_two_tables(&left, &right)) {
                blocks.push(block(left, start..split, SHEET_EDGE));
                start = split;
            } else if self.begins_lookup_table(&left, split) {
                blocks.push(block(left, start..split, SHEET_EDGE));
                return blocks;
            }
        }
        blocks.extend(table_in(&(start..SHEET_EDGE)).map(|headings| block(headings, start..SHEET_EDGE, SHEET_EDGE)));
        blocks
    }

    /// The first column after each empty one in a row.
    fn columns_after_gaps(&self, number: u32) -> Vec<u32> {
        let Some(row) = self.sheet.rows.get(&number) else { return Vec::new() };
        let last_covered = |column: u32| self.sheet.merge_last_column(number, column).unwrap_or(column);
        let neighbors = row.columns().zip(row.columns().skip(1));
        let gaps = neighbors.filter(|&(left, right)| right - 1 > last_covered(left));
        gaps.map(|(_, right)| right).take(MAX_GAPS).collect()
    }

    /// Whether the headings from `split` on name their own rows again, as a lookup table of `Fixture` and `WSFU` does.
    fn begins_lookup_table(&self, left: &Headings, split: u32) -> bool {
        let rows = (left.first_row, left.last_row);
        let Some(right) = Headings::read(self.sheet, rows, &(split..SHEET_EDGE), left.role, self.firm) else {
            return false;
        };
        let names_again = |first: &Heading| {
            let is_remark = first.text.eq_ignore_ascii_case("description");
            first.field().is_some_and(|field| left.role.names().contains(&field) && left.has(field) && !is_remark)
        };
        right.all.len() > 1 && right.all.first().is_some_and(names_again)
    }
}

/// Whether the headings on the right could not be more columns of the table on the left.
fn are_two_tables(left: &Headings, right: &Headings) -> bool {
    let mut fields = right.all.iter().filter_map(Heading::field);
    fields.any(|field| left.has(field) || !left.role.fields().contains(&field))
}

fn block(headings: Headings, columns: Range<u32>, end: u32) -> TableBlock {
    TableBlock { rows: headings.last_row.saturating_add(1)..end, columns, headings, repeats: Vec::new() }
}

/// The first of those with the highest score, if it names any column.
fn best(candidates: impl Iterator<Item = Headings>) -> Option<Headings> {
    let candidates = candidates.filter(|headings| headings.score().columns > 0);
    candidates.reduce(|best, other| if other.score() > best.score() { other } else { best })
}
