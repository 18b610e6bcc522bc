//! Classifies one row under a table's headings as data, a title, a total, a note, or something left out.

use super::input_cells::InputCells;
use super::totals::{RunningTotals, TotalRow};
use crate::codes::fixture_type::Trait;
use crate::input::book::{CellValue, Struck};
use crate::input::columns::{Field, Role};
use crate::input::heading_names::{FirmColumns, HeadingMeaning, meaning, words};
use crate::input::implied::{Implied, implied};
use crate::input::ledger::{Harmless, SegmentNames, is_figure, names_equipment};
use crate::input::table::{InputColumn, InputTable};
use crate::input::values::fixture_name;
use crate::model::text::{clipped, key};
use crate::model::{Choice, DeviceKind, Message, System, Wording, WorkStatus};
use crate::project::FixtureName;

pub enum RowKind {
    Data,
    /// It has nothing in the columns that are read.
    Empty,
    /// A repeated heading, a group heading, a total or a note.
    Harmless(Harmless),
    /// Its name is struck through.
    Struck,
    /// It is marked as removed or demolished.
    Removed,
    /// Left out with a warning, at the cell in this column.
    Doubtful {
        column: u32,
        message: Message,
    },
}

/// Classifies row `number`, given the totals of the data rows above it.
pub fn kind_of(
    table: &InputTable,
    number: u32,
    cells: &InputCells,
    names: &SegmentNames,
    totals: &RunningTotals,
) -> RowKind {
    if is_struck(table, number, cells) {
        return RowKind::Struck;
    }
    if cells.is_empty() {
        return RowKind::Empty;
    }
    let repeats_heading = |(column, value): &(&InputColumn, &CellValue)| {
        let same_field = |text| match meaning(text, table.role, &FirmColumns::default()) {
            HeadingMeaning::Field(named) => named.field == column.field && named.unit == column.unit,
            _ => false,
        };
        table.sheet.get(table.heading_row, column.index) == Some(*value) || value.as_text().is_some_and(same_field)
    };
    if table.role != Role::Names
        && cells.iter().all(|(_, value)| !is_figure(value))
        && cells.iter().all(repeats_heading)
    {
        return RowKind::Harmless(Harmless::Heading);
    }
    match totals.check_total(table, number, cells, names) {
        Some(TotalRow::Valid) => return RowKind::Harmless(Harmless::Total),
        Some(TotalRow::Mismatched { column, message }) => return RowKind::Doubtful { column, message },
        None => {}
    }
    let is_sentence = |text: &str| text.split(' ').count() > 3;
    let is_link = |column: &InputColumn| table.role.links().contains(&column.field);
    match cells[..] {
        [(_, value)] if is_figure(value) => RowKind::Data,
        [(column, value)] if is_link(column) && names.has(value) => RowKind::Data,
        [(column, CellValue::Text(text))] => kind_of_single_text(table, number, column, text),
        // A numbered note.
        [(_, label), (column, CellValue::Text(text))]
            if is_sentence(text)
                && is_note_label(label)
                && !(is_link(column) && names.has(&CellValue::Text(text.clone())))
                && fixture_name(text).map_or(true, |name| name.leftovers.len() > 1) =>
        {
            RowKind::Harmless(Harmless::Remark)
        }
        _ if is_removed(cells) => RowKind::Removed,
        _ => RowKind::Data,
    }
}

/// Whether all that names the row is struck through.
fn is_struck(table: &InputTable, number: u32, cells: &InputCells) -> bool {
    let is_name = |column: &InputColumn| table.role.names().contains(&column.field);
    let is_struck =
        |column: &InputColumn| matches!(table.sheet.struck.get(&(number, column.index)), Some(Struck::Whole(_)));
    let is_own_name = |column: &InputColumn| is_name(column) && !table.sheet.merged.contains(&(number, column.index));
    table.columns.iter().any(|column| is_name(column) && is_struck(column))
        && !cells.iter().any(|(column, _)| is_own_name(column))
}

pub fn is_removed(cells: &InputCells) -> bool {
    cells.iter().any(|(column, value)| match (column.field, value) {
        (Field::Status, CellValue::Text(text)) => WorkStatus::from_name(text) == Some(WorkStatus::Removed),
        // Revit gives the phase in which it is demolished, or None.
        (Field::Demolished, CellValue::Text(_) | CellValue::Number(_)) => {
            let text = value.to_string();
            !["none", "aucun", "aucune", "remain", "toremain", "keep", "etr", "new", "existing"]
                .contains(&key(&text).as_str())
                && bool::from_name(&text) != Some(false)
        }
        _ => false,
    })
}

/// Whether a group heading is one such as `NOTES:` or `Legend`.
pub fn heads_notes(text: &str) -> bool {
    let words = words(text);
    words.len() <= 3
        && words
            .last()
            .is_some_and(|word| ["notes", "note", "legend", "abbreviations", "symbols", "key"].contains(&word.as_str()))
}

/// Whether a row under a heading such as `NOTES:` is a number or an abbreviation, followed by its text.
pub fn is_note(table: &InputTable, cells: &InputCells, names: &SegmentNames) -> bool {
    let is_connected =
        |(column, value): &(&InputColumn, &CellValue)| table.role.links().contains(&column.field) && names.has(value);
    matches!(cells[..], [_, (_, text)] if !is_figure(text) && implied(&text.to_string()).is_none())
        && !cells.iter().any(is_connected)
}

/// Whether a value is one such as `1.` or `Note 2`.
fn is_note_label(value: &CellValue) -> bool {
    let label = key(&value.to_string());
    let label = label.trim_end_matches(|c: char| c.is_ascii_digit());
    ["", "note", "notes", "remarks"].contains(&label)
}

/// A row with one text: a group heading, a remark, or a row that was left unfinished.
fn kind_of_single_text(table: &InputTable, number: u32, column: &InputColumn, text: &str) -> RowKind {
    let is_name = table.role.names().contains(&column.field) || column.index == table.first_column();
    let is_across = table.sheet.merge_last_column(number, column.index).is_some_and(|last| last > column.index);
    let word_count = text.split(' ').count();
    // `Lavatories` is a title, and `Lavatory` is not.
    let may_be_item = !is_across && !text.ends_with(['s', 'S']);
    let fixture = fixture_name(text).ok().filter(|name| name.kind.is_some() && may_be_item);
    let is_plain_fixture = |name: &FixtureName| {
        name.leftovers.is_empty() && name.kind.is_some_and(|kind| !kind.is_group() && !kind.is(Trait::Special))
    };
    let is_item = match table.role {
        Role::Fixtures => looks_like_mark(text) || (word_count <= 3 && fixture.as_ref().is_some_and(is_plain_fixture)),
        Role::Devices => looks_like_mark(text) || DeviceKind::from_name(text).is_some(),
        Role::Segments => looks_like_mark(text),
        _ => word_count <= 3,
    };
    let is_nearly_fixture = column.field == Field::Fixture && fixture.is_some_and(|name| name.leftovers.len() < 2);
    let read_as = format!("\"{}\" was read as a heading", clipped(text));
    if (is_item || (!is_name && word_count == 1 && !text.ends_with(':'))) && !is_across {
        RowKind::Data
    } else if let Some(effect) = implied(text).map(Implied::advice) {
        let message = format!("{read_as}, and the rows under it are counted once each.").with_advice(effect);
        RowKind::Doubtful { column: column.index, message }
    } else if is_nearly_fixture || (may_be_item && names_equipment(text)) {
        let message = format!("{read_as}, and not counted.").with_advice("If it counts, fill in the rest of its row.");
        RowKind::Doubtful { column: column.index, message }
    } else {
        RowKind::Harmless(Harmless::GroupHeading)
    }
}

/// Whether a text has the look of a schedule mark, such as `WC-1` or `CD`, rather than of a title.
pub fn looks_like_mark(text: &str) -> bool {
    System::from_name(text).is_none()
        && !text.contains(' ')
        && !text.ends_with(':')
        && (text.contains(|c: char| c.is_ascii_digit()) || key(text).len() <= 3)
}
