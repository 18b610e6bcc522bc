//! Finds the headings of a table on a sheet, on one row or two, under whatever title block.

use std::collections::HashMap;

use super::book::{RESULT_MARK, Row, Sheet};
use super::columns::{Field, Role};
use super::values::is_unit;
use crate::model::Choice;
use crate::model::text::key;

/// How many rows of title block are looked through.
const MOST_TITLE_ROWS: usize = 60;

/// A firm's own names for columns, by key. `None` marks a column to pass over.
pub type FirmColumns = HashMap<String, Option<Field>>;

#[derive(Clone, Debug)]
pub struct Column {
    pub index: u32,
    /// As the sheet has it.
    pub heading: String,
    pub field: Option<Field>,
    /// 0 for a proper name; higher for a loose one.
    pub looseness: usize,
    pub unit: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Headings {
    /// The first and last row that they take up.
    pub rows: (u32, u32),
    pub columns: Vec<Column>,
}

impl Headings {
    pub fn has(&self, field: Field) -> bool {
        self.columns.iter().any(|column| column.field == Some(field))
    }

    /// Whether every column that `role` requires is there.
    pub fn serve(&self, role: Role) -> bool {
        role.required().iter().all(|choices| choices.iter().any(|&field| self.has(field)))
    }

    /// The number of different columns recognised, then of those by a proper name, then of units.
    fn score(&self, role: Role) -> (usize, usize, usize) {
        let known = || self.columns.iter().filter(|column| column.field.is_some());
        let fields = role.fields().iter().filter(|&&field| self.has(field)).count();
        (
            fields,
            known().filter(|column| column.looseness == 0).count(),
            known().filter(|column| column.unit.is_some()).count(),
        )
    }
}

pub struct Finder<'a> {
    role: Role,
    firm: &'a FirmColumns,
    /// Each heading that this role knows, with its looseness.
    names: HashMap<String, (Field, usize)>,
}

impl<'a> Finder<'a> {
    pub fn new(role: Role, firm: &'a FirmColumns) -> Self {
        let loose = (1..).zip(role.loose_names()).map(|(rank, (name, field))| (name.to_string(), (*field, rank)));
        let own = Field::SPELLINGS.iter().filter(|(field, _)| role.fields().contains(field));
        let proper = own.flat_map(|(field, spellings)| spellings.iter().map(|name| (key(name), (*field, 0))));
        Self { role, firm, names: loose.chain(proper).collect() }
    }

    /// The row, or pair of rows, that names the most columns; the first of equals.
    pub fn find(&self, sheet: &Sheet) -> Option<Headings> {
        let mut best: Option<Headings> = None;
        let mut data_rows = 0;
        for (&number, row) in sheet.rows.iter().take(MOST_TITLE_ROWS) {
            let single = Headings { rows: (number, number), columns: self.columns(row, &Row::default()) };
            let above = number.checked_sub(1).and_then(|above| sheet.rows.get(&above));
            let double = above.map(|above| Headings { rows: (number - 1, number), columns: self.columns(above, row) });
            data_rows += 1;
            for found in [Some(single), double].into_iter().flatten() {
                if found.score(self.role) > best.as_ref().map_or((0, 0, 0), |best| best.score(self.role)) {
                    (best, data_rows) = (Some(found), 0);
                }
            }
            if data_rows > 8 && best.as_ref().is_some_and(|best| best.serve(self.role) && best.score(self.role).0 > 2) {
                break;
            }
        }
        best
    }

    fn columns(&self, upper: &Row, lower: &Row) -> Vec<Column> {
        let mut indices: Vec<u32> = upper.0.iter().chain(&lower.0).map(|cell| cell.0).collect();
        indices.sort_unstable();
        indices.dedup();
        let mut group = None;
        let mut column = |index: u32| {
            let above = upper.text(index);
            let below = lower.text(index).filter(|below| Some(*below) != upper.text(index));
            // A heading that spans several columns stands only in the first.
            group = above.or(group);
            let own = [above, below].into_iter().flatten().collect::<Vec<_>>().join(" ");
            if [above, below].into_iter().flatten().any(|text| text.starts_with(RESULT_MARK)) {
                return None;
            }
            let readings = match (group, below) {
                (Some(group), Some(below)) => {
                    vec![format!("{group} {below}"), format!("{below} {group}"), below.into()]
                }
                // A number under a heading is data, so the two rows are not both headings.
                _ if lower.get(index).is_some_and(|value| value.as_text().is_none()) => Vec::new(),
                _ => vec![own.clone()],
            };
            let known = readings.iter().find_map(|reading| self.recognise(reading));
            let (field, looseness, unit) =
                known.map_or((None, 0, None), |(field, rank, unit)| (Some(field), rank, unit));
            (!own.is_empty()).then_some(Column { index, heading: own, field, looseness, unit })
        };
        indices.into_iter().filter_map(&mut column).collect()
    }

    fn recognise(&self, heading: &str) -> Option<(Field, usize, Option<String>)> {
        let named = |text: &str| match self.firm.get(&key(text)) {
            Some(None) => None,
            Some(Some(field)) if self.role.fields().contains(field) => Some((*field, 0)),
            _ => self.names.get(&key(text)).copied(),
        };
        if heading.len() > 80 {
            return None;
        }
        let split = split_unit(heading).and_then(|(name, unit)| Some((named(name)?, unit)));
        let whole = || named(if heading == "#" { "no" } else { heading }).map(|(field, rank)| (field, rank, None));
        let with_unit = split.map(|((field, rank), unit)| (field, rank, Some(unit.to_string())));
        // `Cold (WSFU)` is a name; `Fittings (%)` and `Length (')` are names with units that have no letters.
        if split.is_some_and(|(_, unit)| is_unit(unit)) { with_unit } else { whole().or(with_unit) }
    }
}

/// Parts `Length (m)`, `Length [m]`, `Length, m`, `Length in m` or `length_m` into the name and the unit.
pub fn split_unit(heading: &str) -> Option<(&str, &str)> {
    if let Some((name, unit)) = heading.strip_suffix([')', ']']).and_then(|text| text.rsplit_once(['(', '['])) {
        return Some((name, unit.trim()));
    }
    let gaps = heading.match_indices([' ', '_', ',']).map(|(at, _)| (&heading[..at], heading[at + 1..].trim()));
    let (name, unit) = gaps.into_iter().find(|(_, unit)| is_unit(unit))?;
    Some((name.strip_suffix(" in").unwrap_or(name), unit))
}
