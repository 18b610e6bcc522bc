//! Reads one row, or a pair of rows, as the headings of a table.

use std::ops::Range;

use super::heading_names::{FieldHeading, FirmColumns, Meaning, is_drainage, meaning, split_unit};
use crate::input::book::{RESULT_MARK, Sheet};
use crate::input::columns::{Field, Role};
use crate::input::ledger::is_figure;
use crate::input::values::{fits, is_unit};

#[derive(Clone, Debug)]
pub struct Heading {
    pub column: u32,
    /// As the sheet has it.
    pub text: String,
    pub meaning: Meaning,
    /// Whether it took both rows to say what it means.
    uses_both_rows: bool,
}

impl Heading {
    pub fn named(&self) -> Option<&FieldHeading> {
        if let Meaning::Field(named) = &self.meaning { Some(named) } else { None }
    }

    pub fn field(&self) -> Option<Field> {
        self.named().map(|named| named.field)
    }
}

#[derive(Clone, Debug)]
pub struct Headings {
    pub role: Role,
    pub first_row: u32,
    pub last_row: u32,
    pub all: Vec<Heading>,
}

/// How well a row reads as headings. The fields are in order of weight.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    /// The columns of figures and names, counting drainage units, which must not be taken for supply units.
    pub columns: usize,
    pub proper_names: usize,
    units: usize,
    from_both_rows: usize,
    /// Harmless ones too.
    pub understood: usize,
}

impl Headings {
    /// `None` when the two rows cannot both be headings.
    pub fn read(sheet: &Sheet, rows: (u32, u32), columns: &Range<u32>, role: Role, firm: &FirmColumns) -> Option<Self> {
        let (first_row, last_row) = rows;
        let cells = [first_row, last_row].into_iter().filter_map(|row| sheet.rows.get(&row)).flat_map(|row| &row.0);
        let mut indices: Vec<u32> = cells.map(|cell| cell.0).filter(|index| columns.contains(index)).collect();
        indices.sort_unstable();
        indices.dedup();
        let text = |row, column| sheet.get(row, column).and_then(|value| value.as_text());
        let mut all = Vec::new();
        // A heading that spans several columns stands only in the first. If it is merged, that says how far it goes.
        let mut group: Option<(&str, u32)> = None;
        for column in indices {
            let above = text(first_row, column);
            let below = text(last_row, column).filter(|below| Some(*below) != above);
            if [above, below].into_iter().flatten().any(|text| text.starts_with(RESULT_MARK)) {
                group = None;
                continue;
            }
            let end = sheet.merges.get(&(first_row, column)).map_or(u32::MAX, |last| last.1);
            group = above.map(|above| (above, end)).or(group).filter(|group| column <= group.1);
            // A figure over or under a heading is data.
            if first_row != last_row
                && [first_row, last_row].iter().any(|&row| sheet.get(row, column).is_some_and(is_figure))
            {
                return None;
            }
            let (meaning, uses_both_rows) = match (group, below) {
                (Some((group, _)), Some(below)) => under_group(group, below, above.is_some(), role, firm)?,
                _ => (above.or(below).map_or(Meaning::Unknown, |text| meaning(text, role, firm)), false),
            };
            let text = [above, below].into_iter().flatten().collect::<Vec<_>>().join(" ");
            all.extend((!text.is_empty()).then_some(Heading { column, text, meaning, uses_both_rows }));
        }
        Some(Self { role, first_row, last_row, all })
    }

    pub fn has(&self, field: Field) -> bool {
        self.all.iter().any(|heading| heading.field() == Some(field))
    }

    pub fn has_proper(&self, field: Field) -> bool {
        self.all.iter().filter_map(Heading::named).any(|named| named.field == field && named.looseness == 0)
    }

    /// Whether every column that the role requires is there.
    pub fn serve(&self) -> bool {
        self.role.required().iter().all(|choices| choices.iter().any(|&field| self.has(field)))
    }

    /// False for a schedule of fixture types, which says nothing of where they connect.
    pub fn has_links(&self) -> bool {
        self.role.links().iter().any(|&field| self.has(field))
    }

    pub fn score(&self) -> Score {
        let named = || self.all.iter().filter_map(Heading::named);
        let drainage = self.all.iter().filter(|heading| heading.meaning == Meaning::Drainage && heading.uses_both_rows);
        let drainage = drainage.count();
        Score {
            columns: named().count() + drainage,
            proper_names: named().filter(|named| named.looseness == 0).count() + drainage,
            units: named().filter(|named| named.unit.is_some()).count(),
            from_both_rows: self.all.iter().filter(|heading| heading.uses_both_rows).count(),
            understood: self.all.iter().filter(|heading| heading.meaning != Meaning::Unknown).count(),
        }
    }

    pub fn is_repeat_of(&self, other: &Self) -> bool {
        let same = |(a, b): (&Heading, &Heading)| a.column == b.column && a.meaning == b.meaning;
        self.role == other.role && self.all.len() == other.all.len() && self.all.iter().zip(&other.all).all(same)
    }
}

/// The meaning of a heading in the lower of two rows, and whether the upper one gave part of it. `None` when the upper
/// row is data.
fn under_group(group: &str, below: &str, is_under: bool, role: Role, firm: &FirmColumns) -> Option<(Meaning, bool)> {
    let alone = meaning(below, role, firm);
    let field = if let Meaning::Field(named) = &alone { Some(named.field) } else { None };
    if is_under
        && field.is_some_and(|field| role.names().contains(&field))
        && group.contains(|c: char| c.is_ascii_digit())
    {
        return None;
    }
    if is_drainage(group) && (field.is_some_and(Field::is_load) || (is_under && field.is_none())) {
        return Some((Meaning::Drainage, field.is_some()));
    }
    // A unit over a heading is that column's, and a group's unit is that of each column under it that it fits.
    let group_unit = Some(group).filter(|group| is_unit(group)).or(split_unit(group).map(|split| split.1));
    if let Some(unit) = group_unit.filter(|unit| is_unit(unit) && !unit.eq_ignore_ascii_case("meter"))
        && let Meaning::Field(named) = &alone
        && let Some(measure) = named.field.measure().filter(|_| named.unit.is_none())
        && (fits(unit, measure) || (is_under && is_unit(group)))
    {
        return Some((Meaning::Field(FieldHeading { unit: Some(unit.into()), ..named.clone() }), true));
    }
    let reversed = if is_unit(group) { String::new() } else { format!("{below} {group}") };
    let together = [format!("{group} {below}"), reversed].map(|text| meaning(&text, role, firm));
    Some(match together.iter().find(|meaning| matches!(meaning, Meaning::Field(_))) {
        Some(named) => (named.clone(), *named != alone),
        None if alone == Meaning::Unknown && is_under => (together[0].clone(), false),
        None => (alone, false),
    })
}
