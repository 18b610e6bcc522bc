//! Finds the settings on the `Project` sheet, before they are understood.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use crate::input::book::{Book, RESULT_MARK, Sheet, Value};
use crate::input::columns::Role;
use crate::input::overrides::{near_settings, setting_named};
use crate::input::table::Spot;
use crate::input::values::is_unit;
use crate::model::text::{did_you_mean, key, list};
use crate::model::{Choice, Findings, Place};
use crate::project::Setting;

/// A setting as it was typed.
#[derive(Clone, Debug)]
pub struct Typed {
    pub value: Option<Value>,
    pub unit: Option<String>,
    pub decimal_comma: bool,
    /// `None` when it came from the command.
    pub place: Option<Place>,
}

#[derive(Clone, Debug, Default)]
pub struct Entries {
    pub typed: BTreeMap<Setting, Typed>,
    pub spot: Option<Spot>,
}

/// A label with one of these in it is meant for the calculation, so it must be understood.
const WEIGHTY: [&str; 16] = [
    "pressure",
    "psi",
    "kpa",
    "veloc",
    "temp",
    "allowance",
    "fitting",
    "friction",
    "demand",
    "size",
    "method",
    "material",
    "margin",
    "static",
    "flow",
    "insulation",
];

/// The (row, column) of each cell that names a setting.
fn labels(sheet: &Sheet) -> impl Iterator<Item = (u32, u32, Setting)> {
    let cells = sheet.rows.iter().take(200).flat_map(|(&number, row)| row.0.iter().map(move |cell| (number, cell)));
    let short = |value| Value::as_text(value).filter(|text| text.len() < 60);
    cells.filter_map(move |(row, (column, value))| Some((row, *column, setting_named(short(value)?)?.0)))
}

/// The sheet of settings: the one with that name, else the only one that lists the code and the supply pressure.
fn find_sheet<'a>(book: &'a Book, findings: &mut Findings) -> Option<&'a Sheet> {
    let mut sheets: Vec<&Sheet> =
        book.own_sheets().filter(|sheet| Role::from_name(&sheet.name) == Some(Role::Project)).collect();
    if sheets.len() > 1 {
        sheets.retain(|sheet| labels(sheet).any(|label| label.2.enters_calculation()));
    }
    if sheets.is_empty() {
        let lists = |sheet: &&Sheet| {
            [Setting::Code, Setting::Supply].iter().all(|wanted| labels(sheet).any(|label| label.2 == *wanted))
        };
        sheets = book.own_sheets().filter(|sheet| Role::from_name(&sheet.name).is_none()).filter(lists).collect();
    }
    if sheets.len() > 1 {
        let names = list(sheets.iter().map(|sheet| &sheet.name));
        findings.error("layout", None, format!("Sheets {names} all hold settings. Keep them on one, named Project."));
    }
    sheets.first().copied()
}

pub fn read(book: &Book, findings: &mut Findings) -> Entries {
    let Some(sheet) = find_sheet(book, findings) else { return Entries::default() };
    let found: Vec<(u32, u32, Setting)> = labels(sheet).collect();
    let in_column = |column: u32| found.iter().filter(move |label| label.1 == column);
    let label_column =
        found.iter().rev().map(|label| label.1).max_by_key(|&column| in_column(column).count()).unwrap_or(0);
    let headed = |names: &[&str], side: Ordering| {
        let mut cells =
            sheet.rows.iter().take(60).flat_map(|(&number, row)| row.0.iter().map(move |cell| (number, cell)));
        cells
            .find(|(_, (column, value))| {
                column.cmp(&label_column) == side && names.contains(&key(&value.to_string()).as_str())
            })
            .map(|(row, cell)| (row, cell.0))
    };
    let heading = [Ordering::Greater, Ordering::Less].into_iter().find_map(|side| headed(&["value", "values"], side));
    let next_filled =
        |row: u32, column: u32| sheet.rows[&row].0.iter().map(|cell| cell.0).find(|&other| other > column);
    let nearest_filled = in_column(label_column).filter_map(|label| next_filled(label.0, label.1)).min();
    let value_column = heading.map(|at| at.1).or(nearest_filled).unwrap_or(label_column + 1);
    let unit_column = headed(&["unit", "units"], Ordering::Greater)
        .filter(|at| Some(at.0) == heading.map(|heading| heading.0))
        .map(|at| at.1);
    let last_column = value_column.max(label_column);

    let mut entries = Entries::default();
    let first_row = heading.map(|at| at.0 + 1).or(in_column(label_column).next().map(|label| label.0)).unwrap_or(0);
    let is_data = |row: u32| Some(row) != heading.map(|at| at.0);
    let own = sheet.rows.iter().filter(|(row, _)| is_data(**row)).map(|(&row, _)| (row, label_column, value_column));
    // A second block of settings beside the first must not fall to its defaults.
    let beside = found.iter().filter(|label| label.1 > last_column && is_data(label.0));
    let beside = beside.filter(|label| sheet.get(label.0, label.1 + 1).is_some_and(|value| !is_result(value)));
    for (row, labelled, valued) in own.chain(beside.map(|label| (label.0, label.1, label.1 + 1))) {
        let label = sheet.get(row, labelled).map(Value::to_string).unwrap_or_default();
        let place = sheet.place(row, valued);
        let value = sheet.get(row, valued).filter(|value| !value.means_blank()).cloned();
        let Some((setting, label_unit)) = setting_named(&label) else {
            if value.is_some() && (row >= first_row || heading.is_none()) {
                unknown(&label, &sheet.place(row, labelled), findings);
            }
            continue;
        };
        let beside_value = sheet.rows[&row].text(unit_column.unwrap_or(valued + 1));
        let unit = beside_value.filter(|text| is_unit(text)).or(label_unit).map(String::from);
        match entries.typed.get(&setting) {
            Some(Typed { value: earlier @ Some(_), place: Some(other), .. }) => {
                if value.is_some() && *earlier != value && row >= first_row {
                    findings.error("conflict", &place, format!("{setting} is also set at {other}. Keep one."));
                }
            }
            _ => drop(
                entries
                    .typed
                    .insert(setting, Typed { value, unit, decimal_comma: sheet.decimal_comma, place: Some(place) }),
            ),
        }
    }
    let heading_row = heading.map_or(first_row.saturating_sub(1), |at| at.0);
    entries.spot = Some(Spot { sheet: sheet.name.clone(), role: Role::Project, heading_row, last_column });
    entries
}

fn is_result(value: &Value) -> bool {
    value.as_text().is_some_and(|text| text.starts_with(RESULT_MARK))
}

fn unknown(label: &str, place: &Place, findings: &mut Findings) {
    let near = near_settings(label);
    let lower = label.to_lowercase();
    let weighty = WEIGHTY.iter().any(|word| lower.contains(word));
    let calculates = |name: &&str| Setting::from_name(name).is_some_and(Setting::enters_calculation);
    if label.is_empty() {
        findings.warn("unknown-setting", place, "This row has a value but names no setting, so it was not used.");
    } else if weighty || near.iter().any(calculates) {
        let hint =
            if near.is_empty() { " The Help sheet of a new workbook lists them.".into() } else { did_you_mean(&near) };
        findings.error("unknown-setting", place, format!("There is no setting \"{label}\".{hint}"));
    } else {
        findings.warn(
            "unknown-setting",
            place,
            format!("There is no setting \"{label}\", so it was not used.{}", did_you_mean(&near)),
        );
    }
}
