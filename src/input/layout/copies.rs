//! Finds a sheet that repeats another, whose rows would be counted twice.

use rustc_hash::FxHashSet;

use crate::input::book::Sheet;
use crate::input::columns::Field;
use crate::input::ledger::CellStatus;
use crate::input::table::InputTable;
use crate::model::text::name_key;
use crate::model::{Choice, FindingCode, Findings, Order, Wording};

/// Drops a sheet whose every row is on an earlier one, and warns of one that is mostly so.
pub fn remove_duplicates(tables: &mut Vec<InputTable>, findings: &mut Findings) {
    let mut placing: Vec<&InputTable> = tables.iter().filter(|table| table.has_links()).collect();
    placing.dedup_by_key(|table| table.sheet.name.clone());
    // Of two copies, the one that is visible and has the usual name is read.
    placing.order_by_key(|table| (table.sheet.is_hidden, !table.sheet.name.eq_ignore_ascii_case(table.role.name())));
    let sheets: Vec<&Sheet> = placing.into_iter().map(|table| table.sheet).collect();
    for (position, &sheet) in sheets.iter().enumerate() {
        let mut is_copy = false;
        for &earlier in &sheets[..position] {
            is_copy |= check_for_copy(tables, sheet, earlier, findings);
        }
        if is_copy {
            for table in tables.extract_if(.., |table| table.has_links() && table.sheet.name == sheet.name) {
                table.ledger.enter_area(table.body.clone(), &table.span, CellStatus::Reported);
            }
        } else if sheet.is_hidden {
            findings.warn(
                FindingCode::HiddenSheet,
                None,
                format!("Sheet \"{}\" is hidden, but its rows were counted.", sheet.name),
            );
        }
    }
}

/// Warns if `sheet` has all, or at least half, of its rows in common with `earlier`. Returns whether it has all.
fn check_for_copy(tables: &[InputTable], sheet: &Sheet, earlier: &Sheet, findings: &mut Findings) -> bool {
    // The earlier sheet has no tables left if it was itself a copy.
    let (Some(first), Some(_)) = (tables_on(tables, sheet).next(), tables_on(tables, earlier).next()) else {
        return false;
    };
    let shared_fraction = |fields: &[Field]| {
        let known: FxHashSet<Vec<String>> = row_keys(tables, earlier, fields).into_iter().collect();
        let rows = row_keys(tables, sheet, fields);
        rows.iter().filter(|row| known.contains(*row)).count() as f64 / rows.len().max(1) as f64
    };
    let is_on_both =
        |field: &Field| tables_on(tables, sheet).chain(tables_on(tables, earlier)).all(|table| table.has(*field));
    let mut identifying_fields = [first.role.names(), first.role.links(), &[Field::Typical, Field::Name]].concat();
    identifying_fields.retain(is_on_both);
    let (name, other) = (&sheet.name, &earlier.name);
    let place = sheet.place(first.heading_row, first.first_column());
    let is_copy = shared_fraction(first.role.fields()) == 1.0;
    if is_copy {
        let message = format!("Sheet \"{name}\" repeats the rows of \"{other}\", so it was not read.")
            .with_advice("Delete one of them.");
        findings.warn(FindingCode::SheetNotRead, &place, message);
    } else if shared_fraction(&identifying_fields) >= 0.5 {
        let message = format!("Sheet \"{name}\" seems to be a changed copy of \"{other}\", and both were counted.")
            .with_advice("Delete the one that is out of date.");
        findings.warn(FindingCode::SheetCopy, &place, message);
    }
    is_copy
}

/// The tables on a sheet whose rows connect to segments.
fn tables_on<'t, 'a>(tables: &'t [InputTable<'a>], sheet: &'t Sheet) -> impl Iterator<Item = &'t InputTable<'a>> {
    tables.iter().filter(move |table| table.has_links() && table.sheet.name == sheet.name)
}

/// What each row of a sheet has in these columns.
fn row_keys(tables: &[InputTable], sheet: &Sheet, fields: &[Field]) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    for table in tables_on(tables, sheet) {
        for &row in &table.data_rows {
            let text = |&field: &Field| {
                let value = table.column(field).and_then(|column| sheet.get(row, column.index));
                value.filter(|value| !value.means_blank()).map(|value| name_key(&value.to_string())).unwrap_or_default()
            };
            rows.push(fields.iter().map(text).collect());
        }
    }
    rows
}
