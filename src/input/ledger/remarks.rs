//! Finds the titles and remarks among the cells that no table has claimed.

use super::sheet_ledger::{CellStatus, Harmless, SheetLedger, has_result_mark};
use super::significance::{SegmentNames, is_figure, names_equipment, significance};
use crate::input::book::CellValue;
use crate::input::heading_names::is_title_label;
use crate::input::implied::{Implied, implied};
use crate::input::overrides::setting_named;
use crate::project::Setting;

/// A cell that has no status in the ledger yet.
struct UnclaimedCell<'a> {
    column: u32,
    value: &'a CellValue,
}

/// Records as harmless the unclaimed cells of each row on which none of them could affect the design.
pub fn mark_harmless(ledger: &SheetLedger, names: &SegmentNames) {
    let sheet = ledger.sheet;
    for (&number, row) in &sheet.rows {
        let mut unclaimed = Vec::new();
        for (column, value) in row.cells().filter(|&(column, _)| ledger.status(number, column).is_none()) {
            let is_result = ledger.is_result(number, column) || has_result_mark(value);
            if is_result || value.means_blank() || sheet.merged.contains(&(number, column)) {
                ledger.enter(number, column, CellStatus::Harmless(Harmless::Remark));
            } else {
                unclaimed.push(UnclaimedCell { column, value });
            }
        }
        if unclaimed.is_empty() {
            continue;
        }
        let is_beside_data = row.columns().any(|column| ledger.status(number, column) == Some(CellStatus::Read));
        let matters = |position: usize| {
            let UnclaimedCell { column, value } = unclaimed[position];
            let before = position.checked_sub(1).map(|before| unclaimed[before].value);
            let above = if number > 0 && is_figure(value) { sheet.get(number - 1, column) } else { None };
            // The value of a title block's label, such as `Job No.`, is after the label or, for a figure, under it.
            if [before, above].into_iter().flatten().filter_map(CellValue::as_text).any(is_title_label) {
                false
            } else if is_beside_data {
                significance(value, names).is_some()
            } else {
                matters_outside_tables(&unclaimed, position, names)
            }
        };
        // If one cell matters, the whole row is reported.
        if !(0..unclaimed.len()).any(matters) {
            for cell in &unclaimed {
                ledger.enter(number, cell.column, CellStatus::Harmless(Harmless::Remark));
            }
        }
    }
}

/// Whether a cell above, between or below the tables could be data or a setting.
fn matters_outside_tables(row: &[UnclaimedCell], position: usize, names: &SegmentNames) -> bool {
    let value = row[position].value;
    let is_sentence =
        |value: &CellValue| value.as_text().is_some_and(|text| text.split(' ').count() > 3 && !names_equipment(text));
    let is_note_number = position == 0 && matches!(row, [_, note] if is_sentence(note.value));
    if is_figure(value) {
        return !is_note_number && !matches!(value, CellValue::Date { .. });
    }
    let Some(text) = value.as_text() else { return false };
    let is_significant = |value: &CellValue| significance(value, names).is_some();
    // A setting has its value in the next cell, or after a colon or an equals sign.
    let is_setting = row.get(position + 1).is_some_and(|next| names_design_setting(text) && is_significant(next.value))
        || text.split_once([':', '=']).is_some_and(|(label, rest)| {
            names_design_setting(label) && CellValue::text(rest).is_some_and(|rest| is_significant(&rest))
        });
    // Alone on its row, `Lavatories` is a title and `Lavatory` is not.
    let is_item = names_equipment(text) && (row.len() > 1 || !text.ends_with(['s', 'S']));
    is_setting || is_item || matches!(implied(text), Some(Implied::Several(_))) || (row.len() > 1 && names.has(value))
}

/// Whether a label names a setting that enters the calculation. The code is left out, since title blocks often cite it.
fn names_design_setting(label: &str) -> bool {
    setting_named(label).is_some_and(|(setting, _)| setting != Setting::Code && setting.enters_calculation())
}
