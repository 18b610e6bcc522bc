//! Cuts a sheet into blocks, each under its own headings. They may stand one under another or side by side.

use std::collections::HashMap;
use std::ops::Range;

use super::heading_names::{FirmColumns, Meaning, meaning};
use super::headings::{Heading, Headings};
use crate::input::book::{Row, Sheet};
use crate::input::columns::{Field, Role};

/// How many rows of title block are looked through for a table that is not named or not complete.
const MOST_TITLE_ROWS: usize = 60;
/// How many empty columns in a row of headings are tried as the edge of a table.
const MOST_GAPS: usize = 6;

pub const ALL_COLUMNS: Range<u32> = 0..u32::MAX;

#[derive(Clone, Debug)]
pub struct Block {
    pub headings: Headings,
    /// From under the headings to the next block.
    pub rows: Range<u32>,
    pub columns: Range<u32>,
    /// The rows on which the headings are repeated.
    pub repeats: Vec<u32>,
}

pub struct BlockFinder<'a> {
    pub sheet: &'a Sheet,
    /// What the sheet's name says that it holds.
    pub named: Option<Role>,
    pub firm: &'a FirmColumns,
}

impl BlockFinder<'_> {
    /// The roles that a block of this sheet may have, the named one first.
    fn roles(&self) -> Vec<Role> {
        match self.named {
            Some(role) if role.is_standard() => vec![role],
            named => {
                let others = Role::OF_THE_BUILDING.into_iter().filter(|&role| Some(role) != named);
                named.filter(|role| *role != Role::Project).into_iter().chain(others).collect()
            }
        }
    }

    pub fn blocks(&self) -> Vec<Block> {
        let roles = self.roles();
        let mut is_heading = HashMap::new();
        let mut blocks: Vec<Block> = Vec::new();
        // Where the blocks that are still open begin in the list.
        let mut open = 0;
        let mut first_free_row = 0;
        for (position, (&number, row)) in self.sheet.rows.iter().enumerate() {
            if self.named.is_none() && blocks.is_empty() && position >= MOST_TITLE_ROWS {
                break;
            }
            if number < first_free_row || !self.may_be_headings(row, &roles, &mut is_heading) {
                continue;
            }
            let found = self.side_by_side(number, first_free_row, &roles);
            let Some(first_row) = found.iter().map(|block| block.headings.first_row).min() else { continue };
            first_free_row = found.iter().map(|block| block.rows.start).max().unwrap_or(number);
            let same = |(new, old): (&Block, &Block)| new.headings.is_repeat_of(&old.headings);
            if found.len() == blocks.len() - open && found.iter().zip(&blocks[open..]).all(same) {
                blocks[open..].iter_mut().for_each(|block| block.repeats.extend(first_row..first_free_row));
            } else {
                blocks[open..].iter_mut().for_each(|block| block.rows.end = first_row);
                open = blocks.len();
                blocks.extend(found);
            }
        }
        if let Some(role) = self.named.filter(|&role| blocks.iter().all(|block| block.headings.role != role)) {
            let end = blocks.first().map_or(u32::MAX, |block| block.headings.first_row);
            let incomplete = self.likeliest(role).filter(|headings| headings.last_row < end);
            blocks.splice(0..0, incomplete.map(|headings| block(headings, ALL_COLUMNS, end)));
        }
        blocks
    }

    /// The row, or pair of rows, near the top that names the most columns of a role; the first of equals.
    pub fn likeliest(&self, role: Role) -> Option<Headings> {
        let rows = self.sheet.rows.keys().take(MOST_TITLE_ROWS);
        best(rows.filter_map(|&number| self.best_around(number, 0, &ALL_COLUMNS, role)))
    }

    /// A quick test, since every row takes it: two of its cells name columns.
    fn may_be_headings<'r>(&self, row: &'r Row, roles: &[Role], known: &mut HashMap<&'r str, bool>) -> bool {
        let texts = row.0.iter().filter_map(|cell| cell.1.as_text());
        let mut names = texts.filter(|text| !text.contains(|c: char| c.is_ascii_digit())).filter(|text| {
            let is_field = |&role: &Role| matches!(meaning(text, role, self.firm), Meaning::Field(_));
            *known.entry(text).or_insert_with(|| roles.iter().any(is_field))
        });
        names.nth(1).is_some()
    }

    /// The row alone, or with the one above or below.
    fn best_around(&self, number: u32, first_free_row: u32, columns: &Range<u32>, role: Role) -> Option<Headings> {
        let above = number.checked_sub(1).filter(|&above| above >= first_free_row).map(|above| (above, number));
        let pairs = [Some((number, number)), above, number.checked_add(1).map(|below| (number, below))];
        let filled = pairs
            .into_iter()
            .flatten()
            .filter(|rows| [rows.0, rows.1].iter().all(|row| self.sheet.rows.contains_key(row)));
        best(filled.filter_map(|rows| Headings::read(self.sheet, rows, columns, role, self.firm)))
    }

    /// The headings of a table in these columns. Another role must have more proper names than the named one.
    fn table_in(&self, number: u32, first_free_row: u32, columns: &Range<u32>, roles: &[Role]) -> Option<Headings> {
        let mut chosen: Option<Headings> = None;
        for &role in roles {
            let Some(found) = self.best_around(number, first_free_row, columns, role) else { continue };
            let rank = |headings: &Headings| {
                let score = headings.score();
                (score.proper_names, Some(headings.role) == self.named, score.columns)
            };
            if self.is_table(&found) && chosen.as_ref().is_none_or(|chosen| rank(&found) > rank(chosen)) {
                chosen = Some(found);
            }
        }
        chosen
    }

    fn is_table(&self, headings: &Headings) -> bool {
        let score = headings.score();
        let proper = |field| headings.has_proper(field);
        headings.serve()
            && match headings.role {
                role if Some(role) == self.named => {
                    score.columns > 1 && (score.proper_names > 1 || 2 * score.understood > headings.all.len())
                }
                Role::Fixtures if headings.has_links() => {
                    (proper(Field::Cold) || proper(Field::Hot) || proper(Field::Fixture))
                        && (proper(Field::Fixture) || proper(Field::Tag) || !headings.has(Field::Typical))
                }
                Role::Fixtures => {
                    headings.has(Field::Tag)
                        && headings.has(Field::Fixture)
                        && (self.named.is_none() || proper(Field::Fixture))
                }
                Role::Devices => proper(Field::Device) || (headings.has(Field::Loss) && !self.is_about_pipe(headings)),
                _ => true,
            }
    }

    fn is_about_pipe(&self, headings: &Headings) -> bool {
        let rows = (headings.first_row, headings.last_row);
        Headings::read(self.sheet, rows, &ALL_COLUMNS, Role::Segments, self.firm).is_some_and(|found| found.serve())
    }

    /// The tables whose headings are on this row, from left to right.
    fn side_by_side(&self, number: u32, first_free_row: u32, roles: &[Role]) -> Vec<Block> {
        let table_in = |columns: &Range<u32>| self.table_in(number, first_free_row, columns, roles);
        let mut blocks = Vec::new();
        let mut start = 0;
        for edge in self.gaps(number) {
            let Some(left) = table_in(&(start..edge)).filter(Headings::has_links) else { continue };
            if table_in(&(edge..u32::MAX)).is_some_and(|right| right.has_links() && are_two_tables(&left, &right)) {
                blocks.push(block(left, start..edge, u32::MAX));
                start = edge;
            } else if self.begins_a_list(&left, edge) {
                blocks.push(block(left, start..edge, u32::MAX));
                return blocks;
            }
        }
        blocks.extend(table_in(&(start..u32::MAX)).map(|headings| block(headings, start..u32::MAX, u32::MAX)));
        blocks
    }

    /// The first column after each empty one in a row.
    fn gaps(&self, number: u32) -> Vec<u32> {
        let cells = self.sheet.rows.get(&number).map_or(&[][..], |row| &row.0);
        let end = |column: u32| self.sheet.merges.get(&(number, column)).map_or(column, |last| last.1);
        let parted = cells.windows(2).filter(|pair| pair[1].0 - 1 > end(pair[0].0));
        parted.map(|pair| pair[1].0).take(MOST_GAPS).collect()
    }

    /// Whether the headings from `edge` on name their own rows again, as a lookup table of `Fixture` and `WSFU` does.
    fn begins_a_list(&self, left: &Headings, edge: u32) -> bool {
        let rows = (left.first_row, left.last_row);
        let Some(right) = Headings::read(self.sheet, rows, &(edge..u32::MAX), left.role, self.firm) else {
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

fn block(headings: Headings, columns: Range<u32>, end: u32) -> Block {
    Block { rows: headings.last_row.saturating_add(1)..end, columns, headings, repeats: Vec::new() }
}

/// The first of those with the highest score, if it names any column.
fn best(candidates: impl Iterator<Item = Headings>) -> Option<Headings> {
    let named = candidates.filter(|headings| headings.score().columns > 0);
    named.reduce(|best, other| if other.score() > best.score() { other } else { best })
}
