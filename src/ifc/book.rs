//! The sheets of the imported workbook.

use super::model::{ElementId, Model};
use super::review::Review;
use super::rows::Row;
use crate::input::book::{CellValue, ID_HEADINGS, IMPORT_REVIEW, Sheet};
use crate::input::columns::{Field, Role};
use crate::model::{Choice, Order, Units};
use crate::project::Setting;

/// Excel's limit on a cell, less room to say that a list goes on.
const LONGEST_CELL: usize = 32_000;

pub fn project(model: &Model, units: Units) -> Sheet {
    use Setting::*;
    let settings = [
        (ProjectName, &*model.project_name),
        (ProjectNumber, ""),
        (Address, ""),
        (Firm, ""),
        (Engineer, ""),
        (License, ""),
        (Date, ""),
        (Code, ""),
        (Supply, ""),
        (MaxSupply, ""),
        (Use, ""),
        (Setting::Units, units.name()),
        (Material, ""),
    ];
    let mut sheet = Sheet::new(Role::Project.name());
    set_texts(&mut sheet, 0, 0, ["Setting", "Value"]);
    for (row, (setting, value)) in (1..).zip(settings) {
        set_texts(&mut sheet, row, 0, [setting.name(), value]);
    }
    sheet
}

/// The columns ahead of the element IDs, and those after them.
fn columns(role: Role) -> (&'static [Field], &'static [Field]) {
    use Field::*;
    match role {
        // The run puts the computed size just to the right of the last.
        Role::Segments => {
            (&[Segment, From, Length, Rise, Material, Fittings, Size, System, Status, TieTo], &[DrawnSize])
        }
        Role::Fixtures => (
            &[Tag, Fixture, Use, Quantity, Cold, Hot, ColdLoad, HotLoad, TotalLoad, Continuous, MinPressure, Status],
            &[],
        ),
        _ => (&[Tag, Device, Segment, Cold, Quantity, Size, Loss, AtFlow, Setting, Volume, Model], &[]),
    }
}

pub fn table(role: Role, rows: Vec<Row>, model: &Model) -> Sheet {
    let (before, after) = columns(role);
    let first_id = before.len() as u32;
    let places = || (0..).zip(before).chain((first_id + ID_HEADINGS.len() as u32..).zip(after));
    let mut sheet = Sheet::new(role.name());
    for (column, &field) in places() {
        set_texts(&mut sheet, 0, column, [role.heading(field)]);
    }
    set_texts(&mut sheet, 0, first_id, ID_HEADINGS);
    for (number, row) in (1..).zip(rows) {
        for (field, value) in row.cells {
            if let Some((column, _)) = places().find(|&(_, &other)| other == field) {
                sheet.set(number, column, clipped(value));
            }
        }
        set_texts(&mut sheet, number, first_id, ids(model, &row.elements));
    }
    sheet
}

pub fn review(review: &Review, model: &Model) -> Sheet {
    let mut sheet = Sheet::new(IMPORT_REVIEW);
    set_texts(&mut sheet, 0, 0, ["Subject", "What to check", "Done", ID_HEADINGS[0], ID_HEADINGS[1]]);
    let mut items: Vec<_> = review.items.iter().collect();
    items.order_by_key(|item| item.subject);
    for (row, item) in (1..).zip(items) {
        let [tags, global_ids] = ids(model, &item.elements);
        let done = if item.needs_answer { "" } else { "Not needed" };
        set_texts(&mut sheet, row, 0, [item.subject.name(), &item.text, done, &tags, &global_ids]);
    }
    sheet
}

fn set_texts(sheet: &mut Sheet, row: u32, first_column: u32, texts: impl IntoIterator<Item = impl AsRef<str>>) {
    for (column, text) in (first_column..).zip(texts) {
        if let Some(value) = CellValue::text(text.as_ref()) {
            sheet.set(row, column, clipped(value));
        }
    }
}

fn clipped(value: CellValue) -> CellValue {
    match value {
        CellValue::Text(text) if text.len() > LONGEST_CELL => {
            CellValue::Text(format!("{}…", &text[..text.floor_char_boundary(LONGEST_CELL)]))
        }
        other => other,
    }
}

/// Their tags and their global IDs. Revit's Select by ID takes a list with semicolons.
fn ids(model: &Model, elements: &[ElementId]) -> [String; 2] {
    let each = || elements.iter().map(|&id| &model.elements[id]);
    let joined = |ids: Vec<&str>| ids.into_iter().filter(|id| !id.is_empty()).collect::<Vec<_>>().join("; ");
    [joined(each().map(|element| &*element.tag).collect()), joined(each().map(|element| &*element.global_id).collect())]
}
