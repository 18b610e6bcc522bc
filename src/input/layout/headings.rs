//! Reads one row, or a pair of rows, as the headings of a table.

use std::ops::Range;

use crate::input::book::{RESULT_MARK, Sheet, SheetRow};
use crate::input::columns::{Field, Role};
use crate::input::heading_names::{FieldHeading, FirmColumns, HeadingMeaning, is_drainage, meaning, split_unit};
use crate::input::ledger::is_figure;
use crate::input::values::{fits, is_unit};
use crate::model::Order;

/// The heading of one column.
#[derive(Clone, Debug)]
pub struct Heading {
    pub column: u32,
    /// As typed, with its two rows joined by a space.
    pub text: String,
    pub meaning: HeadingMeaning,
    /// Whether it took both rows to say what it means.
    uses_both_rows: bool,
}

impl Heading {
    pub fn as_field(&self) -> Option<&FieldHeading> {
        if let HeadingMeaning::Field(named) = &self.meaning { Some(named) } else { None }
    }

    pub fn field(&self) -> Option<Field> {
        self.as_field().map(|named| named.field)
    }
}

/// The headings of a table, on one row or two, as they read for one role.
#[derive(Clone, Debug)]
pub struct Headings {
    pub role: Role,
    pub first_row: u32,
    pub last_row: u32,
    /// From left to right, without result columns.
    pub all: Vec<Heading>,
}

/// How well a row reads as headings. Scores compare field by field, so the first field matters most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct HeadingScore {
    /// The headings that name a field. Drainage fixture units count too, so that they are not taken for supply units.
    pub columns: usize,
    /// As `columns`, counting only exact names.
    pub exact_names: usize,
    /// The fields whose heading has a unit.
    units: usize,
    /// The headings that need both rows.
    from_both_rows: usize,
    /// The headings that have any known meaning, including harmless ones.
    pub understood: usize,
}

/// A heading in the upper of two rows. It is typed only in the first of the columns that it spans.
#[derive(Clone, Copy)]
struct SpanningHeading<'a> {
    text: &'a str,
    /// Known only if it is merged. Otherwise it reaches to the next heading.
    last_column: Option<u32>,
}

impl Headings {
    /// Reads the (first, last) `rows`, which may be the same row. `None` when the two cannot both be headings.
    pub fn read(sheet: &Sheet, rows: (u32, u32), columns: &Range<u32>, role: Role, firm: &FirmColumns) -> Option<Self> {
        let (first_row, last_row) = rows;
        let filled_rows = [first_row, last_row].into_iter().filter_map(|row| sheet.rows.get(&row));
        let mut indices: Vec<u32> =
            filled_rows.flat_map(SheetRow::columns).filter(|index| columns.contains(index)).collect();
        indices.order();
        indices.dedup();
        let text = |row, column| sheet.get(row, column).and_then(|value| value.as_text());
        let mut all = Vec::new();
        let mut group: Option<SpanningHeading> = None;
        for column in indices {
            let above = text(first_row, column);
            let below = text(last_row, column).filter(|below| Some(*below) != above);
            if [above, below].into_iter().flatten().any(|text| text.starts_with(RESULT_MARK)) {
                group = None;
                continue;
            }
            if let Some(text) = above {
                group = Some(SpanningHeading { text, last_column: sheet.merge_last_column(first_row, column) });
            }
            group = group.filter(|group| group.last_column.is_none_or(|last| column <= last));
            // A figure over or under a heading is data.
            if first_row != last_row
                && [first_row, last_row].iter().any(|&row| sheet.get(row, column).is_some_and(is_figure))
            {
                return None;
            }
            let (meaning, uses_both_rows) = match (group, below) {
                (Some(group), Some(below)) => meaning_under_group(group.text, below, above.is_some(), role, firm)?,
                _ => (above.or(below).map_or(HeadingMeaning::Unknown, |text| meaning(text, role, firm)), false),
            };
            let text = [above, below].into_iter().flatten().collect::<Vec<_>>().join(" ");
            if !text.is_empty() {
                all.push(Heading { column, text, meaning, uses_both_rows });
            }
        }
        Some(Self { role, first_row, last_row, all })
    }

    pub fn has(&self, field: Field) -> bool {
        self.all.iter().any(|heading| heading.field() == Some(field))
    }

    /// Whether `field` is headed by one of its exact names.
    pub fn has_exact(&self, field: Field) -> bool {
        self.all.iter().filter_map(Heading::as_field).any(|named| named.field == field && named.name_rank == 0)
    }

    /// Whether every column that the role requires is there.
    pub fn has_required_columns(&self) -> bool {
        self.role.required().iter().all(|choices| choices.iter().any(|&field| self.has(field)))
    }

    /// Whether a column connects the rows to segments. False for a schedule of fixture types.
    pub fn has_links(&self) -> bool {
        self.role.links().iter().any(|&field| self.has(field))
    }

    pub fn score(&self) -> HeadingScore {
        let named = || self.all.iter().filter_map(Heading::as_field);
        let drainage =
            self.all.iter().filter(|heading| heading.meaning == HeadingMeaning::Drainage && heading.uses_both_rows);
        let drainage = drainage.count();
        HeadingScore {
            columns: named().count() + drainage,
            exact_names: named().filter(|named| named.name_rank == 0).count() + drainage,
            units: named().filter(|named| named.unit.is_some()).count(),
            from_both_rows: self.all.iter().filter(|heading| heading.uses_both_rows).count(),
            understood: self.all.iter().filter(|heading| heading.meaning != HeadingMeaning::Unknown).count(),
        }
    }

    /// Whether both have the same meanings in the same columns.
    pub fn is_repeat_of(&self, other: &Self) -> bool {
        let same = |(a, b): (&Heading, &Heading)| a.column == b.column && a.meaning == b.meaning;
        self.role == other.role && self.all.len() == other.all.len() && self.all.iter().zip(&other.all).all(same)
    }
}

/// The meaning of a heading in the lower of two rows, and whether the upper one gave part of it. `None` when the upper
/// row is data.
fn meaning_under_group(
    group: &str,
    below: &str,
    is_directly_under: bool,
    role: Role,
    firm: &FirmColumns,
) -> Option<(HeadingMeaning, bool)> {
    let alone = meaning(below, role, firm);
    let field = if let HeadingMeaning::Field(named) = &alone { Some(named.field) } else { None };
    if is_directly_under
        && field.is_some_and(|field| role.names().contains(&field))
        && group.contains(|c: char| c.is_ascii_digit())
    {
        return None;
    }
    if is_drainage(group) && (field.is_some_and(Field::is_load) || (is_directly_under && field.is_none())) {
        return Some((HeadingMeaning::Drainage, field.is_some()));
    }
    // A unit over a heading is that column's, and a group's unit is that of each column under it that it fits.
    let group_unit = Some(group).filter(|group| is_unit(group)).or(split_unit(group).map(|(_, unit)| unit));
    if let Some(unit) = group_unit.filter(|unit| is_unit(unit) && !unit.eq_ignore_ascii_case("meter"))
        && let HeadingMeaning::Field(named) = &alone
        && named.unit.is_none()
        && let Some(measure) = named.field.measure()
        && (fits(unit, measure) || (is_directly_under && is_unit(group)))
    {
        return Some((HeadingMeaning::Field(FieldHeading { unit: Some(unit.into()), ..named.clone() }), true));
    }
    let reversed = if is_unit(group) { String::new() } else { format!("{below} {group}") };
    let together = [format!("{group} {below}"), reversed].map(|text| meaning(&text, role, firm));
    Some(match together.iter().find(|meaning| matches!(meaning, HeadingMeaning::Field(_))) {
        Some(named) => (named.clone(), *named != alone),
        None if alone == HeadingMeaning::Unknown && is_directly_under => (together[0].clone(), false),
        None => (alone, false),
    })
}
