//! Tells one kind of workbook from another by its contents, and holds what their readers share.

use std::io::Cursor;
use std::path::Path;

use calamine::{Data, Dimensions, Reader, SheetType, SheetVisible};

use super::{Opened, ods, xls, xlsb, xlsx};
use crate::input::book::{Sheet, Value};
use crate::model::Area;
use crate::ooxml::Package;

pub const PASSWORD: &str = "it is protected by a password. Save a copy without one";

pub fn is_spreadsheet(path: &Path) -> bool {
    let known = ["xlsx", "xlsm", "xltx", "xltm", "xls", "xlsb", "ods"];
    path.extension().is_some_and(|extension| known.iter().any(|name| extension.eq_ignore_ascii_case(name)))
}

pub fn read(bytes: Vec<u8>) -> Result<Opened, String> {
    let book = match bytes.as_slice() {
        // An encrypted xlsx is stored in the same container as an xls.
        [0xD0, 0xCF, 0x11, 0xE0, ..] if is_encrypted(&bytes) => return Err(PASSWORD.into()),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => xls::read(&bytes)?,
        [b'P', b'K', ..] => {
            let mut package = Package::open(&bytes).map_err(|error| error.to_string())?;
            package.check_sizes().map_err(|error| error.to_string())?;
            if package.has("content.xml") {
                ods::read(&mut package)?
            } else if package.has(xlsb::WORKBOOK_PART) {
                xlsb::read(&bytes, &mut package)?
            } else {
                let book = xlsx::read(&bytes, &mut package).map_err(|error| error.to_string())?;
                return Ok(Opened { book, package: Some(bytes) });
            }
        }
        _ => return Err("it is not a workbook. Pipewright reads xlsx, xlsm, xls, xlsb, ods, csv, tsv and txt".into()),
    };
    Ok(Opened { book, package: None })
}

fn is_encrypted(bytes: &[u8]) -> bool {
    matches!(calamine::Xlsx::new(Cursor::new(bytes)), Err(calamine::XlsxError::Password))
}

pub fn explain(error: impl ToString) -> String {
    let cause = error.to_string();
    if cause.contains("password") { PASSWORD.into() } else { format!("it is damaged or cut short ({cause})") }
}

pub fn set_cell(sheet: &mut Sheet, (row, column): (u32, u32), data: Data) {
    let value = match data {
        Data::Empty => return,
        Data::String(text) | Data::DurationIso(text) => return sheet.set_text(row, column, &text),
        Data::Bool(truth) => return sheet.set_text(row, column, if truth { "TRUE" } else { "FALSE" }),
        Data::Int(number) => Value::Number(number as f64),
        Data::Float(number) => Value::Number(number),
        Data::Error(error) => Value::Error(error.to_string()),
        Data::DateTime(date) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            Value::Date { year, month, day }
        }
        Data::DateTimeIso(text) => match iso_date(&text) {
            Some(date) => date,
            None => return sheet.set_text(row, column, &text),
        },
    };
    sheet.set(row, column, value);
}

/// Reads `2026-03-04`, with or without a time.
pub fn iso_date(text: &str) -> Option<Value> {
    let mut parts = text.split(['-', 'T']);
    let year = parts.next()?.parse().ok()?;
    Some(Value::Date { year, month: parts.next()?.parse().ok()?, day: parts.next()?.parse().ok()? })
}

pub fn merge_all(sheet: &mut Sheet, merges: Vec<Dimensions>) {
    sheet.merge_all(merges.into_iter().map(|merge| Area { first: merge.start, last: merge.end }).collect());
}

/// An empty sheet for each tab that holds cells, as against charts and macros, with the tab's position.
pub fn worksheets<'a>(workbook: &impl Reader<Cursor<&'a [u8]>>) -> Vec<(usize, Sheet)> {
    let tabs = workbook.sheets_metadata().iter().enumerate().filter(|(_, tab)| tab.typ == SheetType::WorkSheet);
    tabs.map(|(position, tab)| {
        (position, Sheet { is_hidden: tab.visible != SheetVisible::Visible, ..Sheet::new(&tab.name) })
    })
    .collect()
}
