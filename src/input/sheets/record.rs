//! The hidden sheet on which an annotated workbook remembers its run.

use crate::input::book::{Book, CellValue, RECORD_TITLE, SheetRow};
use crate::model::{Choice, FindingCode, Findings};
use crate::project::{Entry, EntryKind, Record};

/// The record of the earlier run, if the workbook has one. Its title row gives the version of its format.
pub fn read(book: &Book, findings: &mut Findings) -> Option<Record> {
    let sheet = book.sheets.iter().find(|sheet| sheet.result_title() == Some(RECORD_TITLE))?;
    let format = sheet.rows.values().next().and_then(|title_row| number(title_row, 1));
    if format.is_some_and(|format| format > Record::FORMAT) {
        let message = "This workbook was annotated by a newer Pipewright. Update this one to rerun it.";
        findings.error(FindingCode::NewerFormat, None, message);
    }
    Some(Record::new(sheet.rows.values().filter_map(entry).collect()))
}

/// The columns are kind, name, text and number. `None` for a row that begins with no known kind.
fn entry(row: &SheetRow) -> Option<Entry> {
    let kind = EntryKind::from_name(row.text(0)?)?;
    let text = |column| row.get(column).map(CellValue::to_string).unwrap_or_default();
    Some(Entry { kind, name: text(1), text: text(2), number: number(row, 3) })
}

fn number(row: &SheetRow, column: u32) -> Option<f64> {
    match row.get(column) {
        Some(CellValue::Number(number)) => Some(*number),
        _ => None,
    }
}
