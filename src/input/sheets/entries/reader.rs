//! Reads each setting's label, value and unit, and reports the labels and units that are not understood.

use super::locate::{SettingsLayout, find_sheet, labels};
use super::typed::{TypedSetting, TypedSettings};
use crate::input::book::CellValue;
use crate::input::columns::Role;
use crate::input::heading_names::{is_harmless, is_title_label};
use crate::input::ledger::{CellStatus, Harmless, Ledger, SheetLedger, has_result_mark, is_figure};
use crate::input::overrides::{near_settings, setting_named};
use crate::input::row_reader::unknown_unit;
use crate::input::table::TableLocation;
use crate::input::values::{is_known_label, is_unit, unit_in_cell, unit_key};
use crate::model::text::{did_you_mean, key};
use crate::model::{CellRef, Choice, FindingCode, Findings, Units, Wording};
use crate::project::Setting;

/// A label that contains one of these is meant for the calculation, so it is an error if it names no setting.
const CALCULATION_WORDS: [&str; 16] = [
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

/// Collects the settings of a workbook, and records in the ledger which cells were read.
pub fn read(ledger: &Ledger, findings: &mut Findings) -> TypedSettings {
    let Some(sheet_ledger) = find_sheet(ledger, findings) else { return TypedSettings::default() };
    let sheet = sheet_ledger.sheet;
    let layout = SettingsLayout::of(sheet);
    sheet_ledger.open();
    mark_headings_and_remarks(sheet_ledger, &layout);

    let mut reader = EntryReader { ledger: sheet_ledger, layout: &layout, entries: TypedSettings::default(), findings };
    for (&row, _) in sheet.rows_in(&(0..layout.rows.end)) {
        if Some(row) != layout.heading_row {
            reader.read(row, layout.label_column, layout.value_column, layout.unit_column);
        }
    }
    for label in &layout.side_labels {
        reader.read(label.row, label.column, label.column + 1, None);
    }

    let mut entries = reader.entries;
    let units = entries.units();
    for typed in entries.typed.values_mut() {
        typed.units = units;
    }
    entries.location = Some(TableLocation {
        sheet: sheet.name.clone(),
        role: Role::Project,
        heading_row: layout.heading_row.unwrap_or(layout.rows.start.saturating_sub(1)),
        last_column: layout.last_column(),
        span: 0..u32::MAX,
        read_columns: vec![layout.label_column, layout.value_column],
    });
    entries
}

/// Marks as harmless the heading row, and the columns to the right that are for people, such as `Notes` or `Default`.
fn mark_headings_and_remarks(ledger: &SheetLedger, layout: &SettingsLayout) {
    let Some(heading_row) = layout.heading_row else { return };
    let is_for_people =
        |text: &str| is_harmless(text) || ["source", "default", "example"].contains(&key(text).as_str());
    for (column, heading) in ledger.sheet.cells(heading_row, &(0..u32::MAX)) {
        ledger.enter(heading_row, *column, CellStatus::Harmless(Harmless::Heading));
        if *column > layout.last_column() && heading.as_text().is_some_and(is_for_people) {
            ledger.enter_area(layout.rows.clone(), &(*column..column + 1), CellStatus::Harmless(Harmless::Column));
        }
    }
}

/// Gathers the settings of one sheet, one label at a time.
struct EntryReader<'a> {
    ledger: &'a SheetLedger<'a>,
    layout: &'a SettingsLayout,
    entries: TypedSettings,
    findings: &'a mut Findings,
}

impl EntryReader<'_> {
    /// Reads the setting in one row. If it was given before, the first value stands.
    fn read(&mut self, row: u32, label_column: u32, value_column: u32, unit_column: Option<u32>) {
        let ledger = self.ledger;
        let sheet = ledger.sheet;
        let mark_both_cells = |status| {
            ledger.enter(row, label_column, status);
            ledger.enter(row, value_column, status);
        };
        let label = sheet.get(row, label_column).map(CellValue::to_string).unwrap_or_default();
        let place = sheet.place(row, value_column);
        let value = sheet.get(row, value_column).filter(|value| !value.means_blank());
        let is_in_title_block = row < self.layout.rows.start;
        let Some((setting, label_unit)) = setting_named(&label) else {
            let is_struck = sheet.struck.contains_key(&(row, label_column));
            let is_heading =
                value.is_some_and(|value| ["value", "input", "entry"].contains(&key(&value.to_string()).as_str()));
            if value.is_some() && !is_struck && !is_heading && (!is_in_title_block || self.layout.heading_row.is_none())
            {
                report_unknown_label(&label, &sheet.place(row, label_column), self.findings);
                mark_both_cells(CellStatus::Reported);
            }
            return;
        };
        mark_both_cells(CellStatus::Read);
        let unit = self.unit(setting, value, label_unit, row, unit_column.unwrap_or(value_column + 1));
        match self.entries.typed.get(&setting) {
            Some(TypedSetting { value: Some(earlier), unit: earlier_unit, place: Some(other), .. }) => {
                if value.is_some_and(|value| value != earlier || unit != *earlier_unit) && !is_in_title_block {
                    self.findings.error(
                        FindingCode::Conflict,
                        &place,
                        format!("{setting} is also set at {other}. Keep one."),
                    );
                }
            }
            _ => {
                let typed = TypedSetting {
                    value: value.cloned(),
                    unit,
                    decimal_comma: sheet.decimal_comma,
                    units: None,
                    place: Some(place),
                };
                self.entries.typed.insert(setting, typed);
            }
        }
    }

    /// The unit in the cell at `row` and `column`, else the one in the setting's label.
    fn unit(
        &mut self,
        setting: Setting,
        value: Option<&CellValue>,
        label_unit: Option<&str>,
        row: u32,
        column: u32,
    ) -> Option<String> {
        let sheet = self.ledger.sheet;
        let cell = sheet.get(row, column).filter(|cell| !cell.means_blank() && !has_result_mark(cell));
        let Some(text) = cell.and_then(CellValue::as_text) else { return label_unit.map(String::from) };
        let place = sheet.place(row, column);
        if is_unit(text) {
            self.ledger.enter(row, column, CellStatus::Read);
            if let Some(other) = label_unit.filter(|other| is_unit(other) && unit_key(other) != unit_key(text)) {
                let message = format!("{setting} was read in {text}, but its label says {other}.")
                    .with_advice("Correct one of them.");
                self.findings.warn(FindingCode::MixedUnits, &place, message);
            }
            return Some(text.into());
        }
        let is_another_label = setting_named(text).is_some();
        if !is_another_label && setting.enters_calculation() {
            self.check_text_beside_value(setting, value, label_unit, text, &place);
        }
        label_unit.map(String::from)
    }

    /// Warns if `text`, which is where a unit would be, looks like a misplaced value or a unit that is not known.
    fn check_text_beside_value(
        &mut self,
        setting: Setting,
        value: Option<&CellValue>,
        label_unit: Option<&str>,
        text: &str,
        place: &CellRef,
    ) {
        let is_short_and_unread = text.split(' ').count() <= 2 && self.ledger.status(place.row, place.column).is_none();
        let lacks_unit = value.is_some_and(|value| is_figure(value) && unit_in_cell(value).is_none())
            && label_unit.is_none()
            && setting != Setting::Dwellings;
        let may_be_unit = self.layout.unit_column == Some(place.column) || is_short_and_unread;
        if value.is_none() && is_short_and_unread {
            let message = format!("{setting} is blank, so \"{text}\" beside it was not read.")
                .with_advice("If it is the value, move it.");
            self.findings.warn(FindingCode::CellsNotRead, place, message);
        } else if lacks_unit && may_be_unit && !is_known_label(text) {
            let message = unknown_unit(text, setting.name(), self.stated_units().unwrap_or(Units::Us));
            self.findings.warn(FindingCode::UnknownUnit, place, message);
        } else {
            return;
        }
        self.ledger.enter(place.row, place.column, CellStatus::Reported);
    }

    /// The setting `Units`, taken straight from the sheet because its row may not have been read yet.
    fn stated_units(&self) -> Option<Units> {
        let sheet = self.ledger.sheet;
        let label = labels(sheet).find(|label| label.setting == Setting::Units)?;
        Units::from_name(sheet.get(label.row, self.layout.value_column)?.as_text()?)
    }
}

/// Reports a label that names no setting: as an error if it seems meant for the calculation, else more mildly.
fn report_unknown_label(label: &str, place: &CellRef, findings: &mut Findings) {
    let near = near_settings(label);
    let lower = label.to_lowercase();
    let has_calculation_word = CALCULATION_WORDS.iter().any(|word| lower.contains(word));
    let enters_calculation = |name: &&str| Setting::from_name(name).is_some_and(Setting::enters_calculation);
    if label.is_empty() {
        findings.warn(
            FindingCode::UnknownSetting,
            place,
            "This row has a value but names no setting, so it was not used.",
        );
    } else if is_title_label(label) {
        findings.note(FindingCode::UnknownSetting, place, format!("\"{label}\" is no setting, and is not printed."));
    } else if has_calculation_word || near.iter().any(enters_calculation) {
        let hint =
            if near.is_empty() { " The Help sheet of a new workbook lists them.".into() } else { did_you_mean(&near) };
        findings.error(FindingCode::UnknownSetting, place, format!("There is no setting \"{label}\".{hint}"));
    } else {
        findings.warn(
            FindingCode::UnknownSetting,
            place,
            format!("There is no setting \"{label}\", so it was not used.").with_advice(did_you_mean(&near)),
        );
    }
}
