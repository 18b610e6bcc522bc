//! The first release recorded no meter or booster duty. They are recovered from the rest of what it wrote.

use crate::design::record;
use crate::design::{Design, Mode, issued};
use crate::input::book::RESULT_MARK;
use crate::input::values::{self, ParseContext};
use crate::input::{Override, Source};
use crate::model::{Choice, Size, Units};
use crate::project::{DeviceRow, Entry, EntryKind, Record, Setting};

/// The record entries for the meter and boosters of the issued design. They are found by checking the issued sizes at
/// the recorded supply pressure.
pub fn recover_choices(source: &Source, overrides: &[Override], earlier: &Record) -> Option<Vec<Entry>> {
    let supply = earlier.of_kind(EntryKind::Setting).find(|entry| entry.name == Setting::Supply.name())?;
    let at_issue = [overrides, &[Override::new(Setting::Supply, &supply.text)]].concat();
    let (mut project, _) = source.interpret(&at_issue).ok()?;
    let shown = project.rows.devices.iter().filter_map(|row| Some((row, size_in_results(source, row)?)));
    let meters: Vec<Entry> = shown.flat_map(|(row, size)| issued::of_meter(&project, row, size)).collect();
    project.earlier.as_mut()?.extend(meters);
    let mut choices = record::choices(&Design::new(project, Mode::KeepSizes).ok()?.solution);
    // Keep the numeric choices only: which standards the first release used is not known.
    choices.retain(|choice| choice.number.is_some());
    Some(choices)
}

/// The size in the result column beside a device.
fn size_in_results(source: &Source, row: &DeviceRow) -> Option<Size> {
    let sheet = source.book.sheets.iter().find(|sheet| sheet.name == row.place.sheet)?;
    let mut above = sheet.rows.range(..row.place.row).rev().flat_map(|(_, cells)| &cells.0);
    let (column, unit) = above.find_map(|(column, value)| {
        Some((*column, value.as_text()?.strip_prefix(RESULT_MARK)?.strip_prefix("Size")?))
    })?;
    let units = if unit.contains("(in)") { Units::Us } else { Units::Metric };
    values::size(sheet.get(row.place.row, column)?, ParseContext::plain(units)).ok()
}
