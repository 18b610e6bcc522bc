//! Finds the sheet of settings, and the rows and columns on it that hold labels, values and units.

use std::cmp::Ordering;
use std::ops::Range;

use crate::input::book::{CellValue, Sheet};
use crate::input::columns::Role;
use crate::input::layout::first_table_row;
use crate::input::ledger::{Ledger, SheetLedger, has_result_mark, is_figure};
use crate::input::overrides::setting_named;
use crate::model::text::{key, list};
use crate::model::{Choice, FindingCode, Findings, Wording};
use crate::project::Setting;

/// How many filled rows are searched for labels.
const MAX_LABEL_ROWS: usize = 200;
/// How many filled rows are searched for the headings `Value` and `Unit`.
const MAX_HEADING_ROWS: usize = 60;
/// A text this long is a sentence, not a label.
const SENTENCE_BYTES: usize = 60;

/// A cell that names a setting.
#[derive(Clone, Copy)]
pub struct SettingLabel {
    pub row: u32,
    pub column: u32,
    pub setting: Setting,
}

/// The cells that name a setting, row by row.
pub fn labels(sheet: &Sheet) -> impl Iterator<Item = SettingLabel> {
    sheet.rows.iter().take(MAX_LABEL_ROWS).flat_map(|(&row, cells)| {
        cells.cells().filter_map(move |(column, value)| {
            let text = value.as_text().filter(|text| text.len() < SENTENCE_BYTES)?;
            let (setting, _) = setting_named(text)?;
            Some(SettingLabel { row, column, setting })
        })
    })
}

/// The sheet of settings: the one with that name, else the only one that lists the code and the supply pressure.
pub fn find_sheet<'a>(ledger: &'a Ledger, findings: &mut Findings) -> Option<&'a SheetLedger<'a>> {
    let with_role = |role: Option<Role>| ledger.sheets().filter(move |each| Role::from_name(&each.sheet.name) == role);
    let mut sheets: Vec<&SheetLedger> = with_role(Some(Role::Project)).collect();
    if sheets.len() > 1 {
        sheets.retain(|each| labels(each.sheet).any(|label| label.setting.enters_calculation()));
    }
    let mut others = with_role(None).filter(|each| lists_code_and_supply(each.sheet));
    if sheets.is_empty() {
        sheets = others.collect();
    } else if let Some(other) = others.find(|each| gives_supply_pressure(each.sheet)) {
        let message = format!("Sheet \"{}\" also holds settings, and was not read.", other.sheet.name)
            .with_advice("Keep them on one sheet.");
        findings.warn(FindingCode::SheetNotRead, None, message);
    }
    if sheets.len() > 1 {
        let names = list(sheets.iter().map(|each| &each.sheet.name));
        let message = format!("Sheets {names} all hold settings. Keep them on one, named Project.");
        findings.error(FindingCode::Layout, None, message);
    }
    sheets.first().copied()
}

fn lists_code_and_supply(sheet: &Sheet) -> bool {
    let lists = |setting| labels(sheet).any(|label| label.setting == setting);
    lists(Setting::Code) && lists(Setting::Supply)
}

/// Whether a number follows the label of the supply pressure. A help sheet has the label, but text follows it.
fn gives_supply_pressure(sheet: &Sheet) -> bool {
    labels(sheet)
        .filter(|label| label.setting == Setting::Supply)
        .any(|label| next_filled_cell(sheet, label).is_some_and(|(_, value)| is_figure(value)))
}

/// The column and value of the first filled cell to the right of a label.
fn next_filled_cell(sheet: &Sheet, label: SettingLabel) -> Option<&(u32, CellValue)> {
    sheet.cells(label.row, &(label.column + 1..u32::MAX)).first()
}

/// Which rows and columns of the sheet hold what.
pub struct SettingsLayout {
    /// The row with the headings `Setting` and `Value`, if there is one.
    pub heading_row: Option<u32>,
    /// The rows of settings. Any above them are a title block, and any below are other tables.
    pub rows: Range<u32>,
    pub label_column: u32,
    pub value_column: u32,
    /// The column headed `Unit`, if there is one.
    pub unit_column: Option<u32>,
    /// Labels to the right of the main block, each with its value in the next cell.
    pub side_labels: Vec<SettingLabel>,
}

impl SettingsLayout {
    pub fn of(sheet: &Sheet) -> Self {
        let end_row = match first_table_row(sheet) {
            Some(table_row) if labels(sheet).any(|label| label.row < table_row) => table_row,
            _ => u32::MAX,
        };
        let all_labels: Vec<SettingLabel> = labels(sheet).filter(|label| label.row < end_row).collect();
        let labels_in = |column: u32| all_labels.iter().filter(move |label| label.column == column);
        // The column with the most labels. Reversing gives a tie to the column whose label comes first.
        let columns = all_labels.iter().rev().map(|label| label.column);
        let label_column = columns.max_by_key(|&column| labels_in(column).count()).unwrap_or(0);

        let heading = |names: &[&str], side| find_heading(sheet, end_row, names, label_column, side);
        let value_names = ["value", "values"];
        let value_heading = heading(&value_names, Ordering::Greater).or_else(|| heading(&value_names, Ordering::Less));
        let (heading_row, start_row, value_column) = match value_heading {
            Some((row, column)) => (Some(row), row + 1, column),
            None => {
                let first_row = labels_in(label_column).next().map_or(0, |label| label.row);
                let filled = labels_in(label_column).filter_map(|&label| next_filled_cell(sheet, label));
                let nearest_filled = filled.map(|&(column, _)| column).min();
                (None, first_row, nearest_filled.unwrap_or(label_column + 1))
            }
        };
        let unit_column = match heading(&["unit", "units", "uom"], Ordering::Greater) {
            Some((row, column)) if Some(row) == heading_row => Some(column),
            _ => None,
        };

        let is_side_label = |label: &SettingLabel| {
            label.column > value_column.max(label_column)
                && Some(label.row) != heading_row
                && sheet.get(label.row, label.column + 1).is_some_and(|value| !has_result_mark(value))
        };
        let side_labels = all_labels.iter().copied().filter(is_side_label).collect();
        Self { heading_row, rows: start_row..end_row, label_column, value_column, unit_column, side_labels }
    }

    /// The rightmost of the label and value columns.
    pub fn last_column(&self) -> u32 {
        self.value_column.max(self.label_column)
    }
}

/// The (row, column) of the first cell above `end_row` whose [`key`] is one of `names`. `side` is `Greater` to look to
/// the right of `label_column`, and `Less` to look to its left.
fn find_heading(sheet: &Sheet, end_row: u32, names: &[&str], label_column: u32, side: Ordering) -> Option<(u32, u32)> {
    for (&row, cells) in sheet.rows_in(&(0..end_row)).take(MAX_HEADING_ROWS) {
        for (column, value) in cells.cells() {
            if column.cmp(&label_column) == side && names.contains(&key(&value.to_string()).as_str()) {
                return Some((row, column));
            }
        }
    }
    None
}
