//! Finds the titles and remarks among the cells that no table has claimed.

use super::{Fate, Harmless, SegmentNames, SheetLedger, is_figure, names_equipment, significance};
use crate::input::book::{RESULT_MARK, Value};
use crate::input::layout::heading_names::is_title_label;
use crate::input::layout::implied::{Implied, implied};
use crate::input::overrides::setting_named;
use crate::project::Setting;

pub fn excuse(ledger: &SheetLedger, names: &SegmentNames) {
    let sheet = ledger.sheet;
    for (&number, row) in &sheet.rows {
        let mut loose = Vec::new();
        for (column, value) in row.0.iter().filter(|cell| ledger.fate(number, cell.0).is_none()) {
            let is_result =
                ledger.is_result(number, *column) || value.as_text().is_some_and(|text| text.starts_with(RESULT_MARK));
            if is_result || value.means_blank() || sheet.merged.contains(&(number, *column)) {
                ledger.enter(number, *column, Fate::Harmless(Harmless::Remark));
            } else {
                loose.push((*column, value));
            }
        }
        if loose.is_empty() {
            continue;
        }
        let is_beside_data = row.0.iter().any(|cell| ledger.fate(number, cell.0) == Some(Fate::Read));
        let matters = |position: usize| {
            let (column, value) = loose[position];
            let before = position.checked_sub(1).map(|before| loose[before].1);
            let above = number.checked_sub(1).and_then(|above| sheet.get(above, column)).filter(|_| is_figure(value));
            if [before, above].into_iter().flatten().filter_map(Value::as_text).any(is_title_label) {
                false
            } else if is_beside_data {
                significance(value, names).is_some()
            } else {
                matters_alone(&loose, position, names)
            }
        };
        // A row of which one cell matters is reported whole.
        if !(0..loose.len()).any(matters) {
            loose.iter().for_each(|(column, _)| ledger.enter(number, *column, Fate::Harmless(Harmless::Remark)));
        }
    }
}

/// Whether a cell above, between or below the tables could be data or a setting.
fn matters_alone(row: &[(u32, &Value)], position: usize, names: &SegmentNames) -> bool {
    let value = row[position].1;
    let is_sentence =
        |value: &Value| value.as_text().is_some_and(|text| text.split(' ').count() > 3 && !names_equipment(text));
    let is_note_number = position == 0 && matches!(row, [_, (_, text)] if is_sentence(text));
    if is_figure(value) {
        return !is_note_number && !matches!(value, Value::Date { .. });
    }
    let Some(text) = value.as_text() else { return false };
    let sets = |label: &str| {
        let is_printed = |setting: Setting| setting == Setting::Code || !setting.enters_calculation();
        setting_named(label).is_some_and(|(setting, _)| !is_printed(setting))
    };
    let is_setting = row.get(position + 1).is_some_and(|next| sets(text) && significance(next.1, names).is_some())
        || text.split_once([':', '=']).is_some_and(|(label, rest)| {
            sets(label) && Value::text(rest).is_some_and(|rest| significance(&rest, names).is_some())
        });
    // Alone on its row, `Lavatories` is a title and `Lavatory` is not.
    let is_item = names_equipment(text) && (row.len() > 1 || !text.ends_with(['s', 'S']));
    is_setting || is_item || matches!(implied(text), Some(Implied::Several(_))) || (row.len() > 1 && names.has(value))
}
