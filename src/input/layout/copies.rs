//! Finds a sheet that repeats another, whose rows would be counted twice.

use std::collections::HashSet;

use crate::input::book::Sheet;
use crate::input::columns::Field;
use crate::input::ledger::Fate;
use crate::input::table::Table;
use crate::model::text::name_key;
use crate::model::{Choice, Findings};

/// Drops a sheet whose every row is on an earlier one, and warns of one that is mostly so.
pub fn leave_out(tables: &mut Vec<Table>, findings: &mut Findings) {
    // Of two copies, the one that is shown and has the usual name is read.
    let mut sheets: Vec<(bool, &Sheet)> = tables
        .iter()
        .filter(|table| table.has_links())
        .map(|table| (table.sheet.name.eq_ignore_ascii_case(table.role.name()), table.sheet))
        .collect();
    sheets.dedup_by_key(|(_, sheet)| sheet.name.clone());
    sheets.sort_by_key(|(has_usual_name, sheet)| (sheet.is_hidden, !has_usual_name));
    for (position, &(_, sheet)) in sheets.iter().enumerate() {
        let mut is_copy = false;
        for &(_, earlier) in &sheets[..position] {
            let Some(first) = on(tables, sheet).next().filter(|_| on(tables, earlier).next().is_some()) else {
                continue;
            };
            let share = |fields: &[Field]| {
                let known: HashSet<Vec<String>> = rows(tables, earlier, fields).into_iter().collect();
                let own = rows(tables, sheet, fields);
                own.iter().filter(|row| known.contains(*row)).count() as f64 / own.len().max(1) as f64
            };
            let is_on_both =
                |field: &Field| on(tables, sheet).chain(on(tables, earlier)).all(|table| table.has(*field));
            let identity = [first.role.names(), first.role.links(), &[Field::Typical, Field::Name]].concat();
            let identity: Vec<Field> = identity.into_iter().filter(is_on_both).collect();
            let (name, other) = (&sheet.name, &earlier.name);
            let place = sheet.place(first.heading_row, first.first_column());
            if share(first.role.fields()) == 1.0 {
                let message = format!(
                    "Sheet \"{name}\" repeats the rows of \"{other}\", so it was not read. Delete one of them."
                );
                findings.warn("sheet-not-read", &place, message);
                is_copy = true;
            } else if share(&identity) >= 0.5 {
                let message = format!(
                    "Sheet \"{name}\" seems to be a changed copy of \"{other}\", and both were counted. Delete the one \
                     that is out of date."
                );
                findings.warn("sheet-copy", &place, message);
            }
        }
        if is_copy {
            for table in tables.extract_if(.., |table| table.has_links() && table.sheet.name == sheet.name) {
                table.ledger.enter_area(table.body.clone(), &table.span, Fate::Reported);
            }
        } else if sheet.is_hidden {
            findings.warn(
                "hidden-sheet",
                None,
                format!("Sheet \"{}\" is hidden, but its rows were counted.", sheet.name),
            );
        }
    }
}

fn on<'t, 'a>(tables: &'t [Table<'a>], sheet: &'t Sheet) -> impl Iterator<Item = &'t Table<'a>> {
    tables.iter().filter(move |table| table.has_links() && table.sheet.name == sheet.name)
}

/// What each row of a sheet has in these columns.
fn rows(tables: &[Table], sheet: &Sheet, fields: &[Field]) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    for table in on(tables, sheet) {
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
