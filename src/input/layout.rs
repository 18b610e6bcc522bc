//! Decides which sheet holds which table, and which column holds what.

use super::book::{Book, Sheet, Value};
use super::columns::{Field, Role};
use super::headings::{Column, Finder, FirmColumns, Headings, split_unit};
use super::table::Table;
use crate::model::text::{did_you_mean, either, key, list, nearest};
use crate::model::{Choice, Findings, column_letters};

/// Headings that are for people, and are passed over without a word.
const REMARKS: [&str; 9] =
    ["notes", "note", "remarks", "comments", "comment", "description", "location", "room", "level"];
/// On drawings these are the sizes of a fixture's connections.
const CONNECTIONS: [&str; 6] = ["cw", "hw", "cold", "hot", "coldwater", "hotwater"];

/// The tables of a role. A sheet is read for its name or, when no sheet has the name, for its headings.
pub fn tables<'a>(book: &'a Book, role: Role, firm: &FirmColumns, findings: &mut Findings) -> Vec<Table<'a>> {
    let finder = Finder::new(role, firm);
    let (mut named, mut unnamed) = (Vec::new(), Vec::new());
    for sheet in book.own_sheets().filter(|sheet| !sheet.rows.is_empty()) {
        let by_name = Role::from_name(&sheet.name);
        let of_the_building = Role::OF_THE_BUILDING.contains(&role);
        // A sheet called Placements may place fixtures or typicals.
        let either_kind = key(&sheet.name) == "placements" && matches!(role, Role::Fixtures | Role::Typicals);
        if by_name == Some(role) && !either_kind {
            match finder.find(sheet) {
                Some(headings) if of_the_building || headings.serve(role) => named.push((sheet, headings)),
                _ => no_headings(sheet, role, findings),
            }
        } else if (by_name.is_none() && of_the_building) || either_kind {
            let found = finder.find(sheet);
            if role == Role::Devices && found.as_ref().is_some_and(|headings| lacks_only_devices(headings, sheet, firm))
            {
                let message = format!(
                    "Sheet \"{}\" gives losses or settings on segments, but was not read. If it lists devices, name it Devices and give it a column Device.",
                    sheet.name
                );
                findings.warn("sheet-not-read", None, message);
            }
            let found = found.filter(|headings| looks_like(headings, role, sheet, firm));
            (if either_kind { &mut named } else { &mut unnamed }).extend(found.map(|headings| (sheet, headings)));
        } else if by_name.is_none()
            && !nearest(&sheet.name, [role.name()]).is_empty()
            && finder.find(sheet).is_some_and(|found| found.serve(role))
        {
            findings.warn(
                "sheet-not-read",
                None,
                format!("Sheet \"{}\" was not read. Name it {role} if it should be.", sheet.name),
            );
        }
    }
    let holds = |headings: &Headings| role != Role::Fixtures || places_fixtures(headings);
    let offers = unnamed;
    let (mut offers, types): (Vec<_>, Vec<_>) = offers.into_iter().partition(|(_, headings)| holds(headings));
    if !named.iter().any(|(_, headings)| holds(headings)) {
        if offers.len() > 1 {
            let sheets = list(offers.iter().map(|(sheet, _)| &sheet.name));
            findings.error(
                "layout",
                None,
                format!("Sheets {sheets} all look like {role}. Name the one to read {role}."),
            );
        }
        named.append(&mut offers);
    }
    if named.iter().all(|(_, headings)| !headings.has(Field::Fixture)) {
        named.extend(types);
    }
    for (sheet, _) in offers {
        let message = format!(
            "Sheet \"{}\" looks like {role}, but was not read because another sheet has that name.",
            sheet.name
        );
        findings.warn("sheet-not-read", None, message);
    }
    named.into_iter().filter_map(|(sheet, headings)| settle(sheet, role, headings, firm, findings)).collect()
}

pub fn places_fixtures(headings: &Headings) -> bool {
    headings.has(Field::Cold) || headings.has(Field::Hot)
}

/// Whether a sheet with some other name is a table of this role.
fn looks_like(headings: &Headings, role: Role, sheet: &Sheet, firm: &FirmColumns) -> bool {
    let proper = |field| headings.columns.iter().any(|column| column.field == Some(field) && column.looseness == 0);
    let also = |other| Finder::new(other, firm).find(sheet).is_some_and(|found| looks_like(&found, other, sheet, firm));
    headings.serve(role)
        && match role {
            Role::Fixtures if places_fixtures(headings) => {
                (proper(Field::Cold) || proper(Field::Hot) || proper(Field::Fixture))
                    && (proper(Field::Fixture) || proper(Field::Tag) || !headings.has(Field::Typical))
            }
            Role::Fixtures => headings.has(Field::Tag) && headings.has(Field::Fixture),
            Role::Devices => proper(Field::Device) || (headings.has(Field::Loss) && !also(Role::Segments)),
            Role::Typicals => !also(Role::Fixtures),
            _ => true,
        }
}

/// Whether a sheet would be one of devices, if it said what kind each is.
fn lacks_only_devices(headings: &Headings, sheet: &Sheet, firm: &FirmColumns) -> bool {
    let has_pipe = || Finder::new(Role::Segments, firm).find(sheet).is_some_and(|found| found.has(Field::Length));
    headings.has(Field::Segment)
        && !headings.has(Field::Device)
        && [Field::Loss, Field::Cv, Field::Setting].into_iter().any(|field| headings.has(field))
        && !has_pipe()
}

fn no_headings(sheet: &Sheet, role: Role, findings: &mut Findings) {
    let wanted = list(role.required().iter().map(|choices| role.heading(choices[0])));
    if Role::OF_THE_BUILDING.contains(&role) {
        findings.error("layout", None, format!("Sheet \"{}\" has no row of headings. It needs {wanted}.", sheet.name));
    } else {
        findings.warn(
            "sheet-not-read",
            None,
            format!("Sheet \"{}\" was not read: it lacks the headings {wanted}.", sheet.name),
        );
    }
}

/// Leaves one column for each field, and reports the columns that are missing, misspelt or passed over.
fn settle<'a>(
    sheet: &'a Sheet,
    role: Role,
    mut headings: Headings,
    firm: &FirmColumns,
    findings: &mut Findings,
) -> Option<Table<'a>> {
    let place = |column: &Column| sheet.place(headings.rows.1, column.index);
    let unknown: Vec<Column> = headings.columns.iter().filter(|column| column.field.is_none()).cloned().collect();
    let mut ranked: Vec<Column> = headings.columns.iter().filter(|column| column.field.is_some()).cloned().collect();
    ranked.sort_by_key(|column| column.looseness);
    let mut kept: Vec<Column> = Vec::new();
    for mut column in ranked {
        let taken = |kept: &[Column], field| kept.iter().find(|other| other.field == field).cloned();
        if role == Role::Fixtures
            && column.field == Some(Field::Quantity)
            && column.looseness > 0
            && taken(&kept, column.field).is_none()
        {
            column.field = Some(number_column(sheet, &column, headings.rows.1, findings));
        }
        match taken(&kept, column.field) {
            None => kept.push(column),
            Some(other) if other.looseness == column.looseness => {
                let message = format!(
                    "\"{}\" here and \"{}\" in column {} mean the same. Rename the one that Pipewright should pass over.",
                    column.heading,
                    other.heading,
                    column_letters(other.index)
                );
                findings.error("layout", &place(&column), message);
            }
            Some(_) => {}
        }
    }
    let absent: Vec<&str> = role
        .fields()
        .iter()
        .filter(|&&field| kept.iter().all(|column| column.field != Some(field)))
        .map(|&field| role.heading(field))
        .collect();
    let (mut passed_over, mut misspelt) = (Vec::new(), false);
    for column in unknown.iter().filter(|column| !firm.contains_key(&key(&column.heading))) {
        let name = split_unit(&column.heading).map_or(&*column.heading, |split| split.0);
        let near = slips_for(name, &absent);
        let is_connection = key(name).trim_start_matches("connections").trim_start_matches("connection").to_string();
        if role == Role::Fixtures && CONNECTIONS.contains(&is_connection.as_str()) {
            passed_over.push(format!("{} (a connection size, not fixture units)", column.heading));
        } else if !near.is_empty() && !REMARKS.contains(&key(name).as_str()) {
            let hint = did_you_mean(&near);
            let message = format!(
                "The heading \"{}\" is not one that Pipewright reads.{hint} If not, rename it.",
                column.heading
            );
            findings.error("unknown-column", &place(column), message);
            misspelt = true;
        } else if let Some(field) = may_stand_for(name, role, &kept) {
            let wanted = role.heading(field);
            let message = format!(
                "The column \"{}\" was not read, and there is no column {wanted}. If that is what it holds, rename it.",
                column.heading
            );
            findings.warn("column-not-read", &place(column), message);
        } else if !REMARKS.contains(&key(name).as_str()) {
            passed_over.push(column.heading.clone());
        }
    }
    if !passed_over.is_empty() {
        findings.note(
            "columns-not-read",
            None,
            format!("Columns of {} that were not read: {}.", sheet.name, list(passed_over)),
        );
    }
    let corner = headings.columns.first().map(place);
    let last_column = headings.columns.last().map_or(0, |column| column.index);
    headings.columns = kept;
    for choices in
        role.required().iter().filter(|choices| !misspelt && !choices.iter().any(|&field| headings.has(field)))
    {
        let names: Vec<&str> = choices.iter().map(|&field| role.heading(field)).collect();
        findings.error("layout", corner.as_ref(), format!("These headings lack a column {}.", either(&names)));
    }
    headings.serve(role).then_some(Table { sheet, role, headings, last_column })
}

/// The missing column that a heading hints at, of those whose absence would make a design look better than it is.
fn may_stand_for(heading: &str, role: Role, kept: &[Column]) -> Option<Field> {
    const QUANTITY: &[&str] = &["qty", "quantit", "count", "numberof", "noof", "howmany"];
    let hints: &[(&[Field], &[&str])] = match role {
        Role::Segments => {
            &[(&[Field::Rise, Field::Elevation], &["height", "elev", "vert", "lift", "rise", "statichead"])]
        }
        Role::Fixtures => &[
            (&[Field::Quantity], QUANTITY),
            (&[Field::MinPressure], &["pressure", "psi", "kpa"]),
            (&[Field::Continuous], &["continuous", "steady"]),
        ],
        Role::Devices => &[(&[Field::Loss, Field::Cv], &["loss", "drop"])],
        Role::Typicals => &[(&[Field::Quantity], QUANTITY)],
        _ => &[],
    };
    let heading = key(heading).replace("riser", "");
    let is_missing =
        |fields: &[Field]| kept.iter().filter_map(|column| column.field).all(|field| !fields.contains(&field));
    let hinted =
        hints.iter().find(|(fields, words)| is_missing(fields) && words.iter().any(|word| heading.contains(word)));
    hinted.map(|(fields, _)| fields[0])
}

/// The headings that `typed` is within a slip or two of. Short words differ too easily to tell.
fn slips_for<'a>(typed: &str, headings: &[&'a str]) -> Vec<&'a str> {
    let typed = key(typed);
    let near = |heading: &&str| {
        let heading = key(heading);
        let mut sorted: Vec<char> = typed.chars().collect();
        let mut other: Vec<char> = heading.chars().collect();
        sorted.sort_unstable();
        other.sort_unstable();
        let allowed = if heading.len() > 7 { 2 } else { usize::from(heading.len() > 3 || sorted == other) };
        typed.chars().next() == heading.chars().next() && strsim::osa_distance(&typed, &heading) <= allowed
    };
    headings.iter().copied().filter(near).collect()
}

/// `NO.` heads a count on some schedules, a mark on others, and a row number on the rest.
fn number_column(sheet: &Sheet, column: &Column, heading_row: u32, findings: &mut Findings) -> Field {
    let cells = sheet.rows.range(heading_row + 1..).filter_map(|(_, row)| row.get(column.index));
    let texts: Vec<String> = cells
        .filter(|value| !value.means_blank())
        .map(Value::to_string)
        .filter(|text| *text != column.heading)
        .collect();
    let place = sheet.place(heading_row, column.index);
    if !texts.is_empty() && texts.iter().all(|text| text.starts_with(char::is_alphabetic)) {
        return Field::Tag;
    }
    if texts.len() > 2 && (1..).zip(&texts).all(|(number, text)| text.trim_end_matches('.') == number.to_string()) {
        let message =
            format!("\"{}\" runs 1, 2, 3, so it may be a count or a row number. Head it Qty or Item.", column.heading);
        findings.error("layout", &place, message);
    } else {
        findings.note("column-read-as", &place, format!("\"{}\" was read as the number of fixtures.", column.heading));
    }
    Field::Quantity
}
