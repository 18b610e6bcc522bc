//! Tells one kind of workbook from another by its contents, and reads xls, xlsb and ods.

use std::io::Cursor;
use std::path::Path;

use calamine::{Data, Dimensions, Ods, Reader, Xls, Xlsb};

use super::{Opened, xlsx};
use crate::input::book::{Book, Sheet, Value};
use crate::model::Area;
use crate::ooxml::Package;

const PASSWORD: &str = "it is protected by a password. Save a copy without one";

pub fn is_spreadsheet(path: &Path) -> bool {
    let known = ["xlsx", "xlsm", "xls", "xlsb", "ods"];
    path.extension().is_some_and(|extension| known.iter().any(|name| extension.eq_ignore_ascii_case(name)))
}

pub fn read(bytes: Vec<u8>) -> Result<Opened, String> {
    let book = match bytes.as_slice() {
        // An encrypted xlsx is stored in the same container as an xls.
        [0xD0, 0xCF, 0x11, 0xE0, ..] if is_encrypted(&bytes) => return Err(PASSWORD.into()),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => read_xls(&bytes)?,
        [b'P', b'K', ..] => {
            let mut package = Package::open(&bytes).map_err(|error| error.to_string())?;
            package.check_sizes().map_err(|error| error.to_string())?;
            if package.has("content.xml") {
                read_ods(&bytes)?
            } else if package.has("xl/workbook.bin") {
                read_xlsb(&bytes)?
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

fn explain(error: impl ToString) -> String {
    let cause = error.to_string();
    if cause.contains("password") { PASSWORD.into() } else { format!("it is damaged or cut short ({cause})") }
}

pub fn convert(data: Data) -> Option<Value> {
    match data {
        Data::Empty => None,
        Data::Int(number) => Some(Value::Number(number as f64)),
        Data::Float(number) => Some(Value::Number(number)),
        Data::String(text) | Data::DurationIso(text) => Value::text(&text),
        Data::Bool(truth) => Value::text(if truth { "TRUE" } else { "FALSE" }),
        Data::Error(error) => Some(Value::Error(error.to_string())),
        Data::DateTime(date) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            Some(Value::Date { year, month, day })
        }
        Data::DateTimeIso(text) => {
            let mut parts = text.split(['-', 'T']);
            let mut date = || {
                let year = parts.next()?.parse().ok()?;
                Some(Value::Date { year, month: parts.next()?.parse().ok()?, day: parts.next()?.parse().ok()? })
            };
            date().or_else(|| Value::text(&text))
        }
    }
}

fn merge_all(sheet: &mut Sheet, merges: Vec<Dimensions>) {
    for merge in merges {
        sheet.merge(Area { first: merge.start, last: merge.end });
    }
}

/// Reads every sheet of a format that calamine unpacks whole.
fn read_ranges<'a, R: Reader<Cursor<&'a [u8]>>>(workbook: &mut R) -> Result<Vec<Sheet>, String>
where
    R::Error: ToString,
{
    let names = worksheet_names(workbook);
    let read = |name: String| {
        let range = workbook.worksheet_range(&name).map_err(explain)?;
        let mut sheet = Sheet::new(&name);
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            if let Some(value) = convert(data.clone()) {
                sheet.set(top + row as u32, left + column as u32, value);
            }
        }
        Ok(sheet)
    };
    names.into_iter().map(read).collect()
}

fn read_xls(bytes: &[u8]) -> Result<Book, String> {
    let mut workbook = Xls::new(Cursor::new(bytes)).map_err(explain)?;
    let mut sheets = read_ranges(&mut workbook)?;
    for sheet in &mut sheets {
        let merges = workbook.merge_cells_by_sheet_name(&sheet.name).unwrap_or_default();
        merge_all(sheet, merges);
    }
    Ok(Book { sheets, notes: Vec::new() })
}

fn read_ods(bytes: &[u8]) -> Result<Book, String> {
    Ok(Book { sheets: read_ranges(&mut Ods::new(Cursor::new(bytes)).map_err(explain)?)?, notes: Vec::new() })
}

fn read_xlsb(bytes: &[u8]) -> Result<Book, String> {
    let mut workbook = Xlsb::new(Cursor::new(bytes)).map_err(explain)?;
    let mut book = Book::default();
    for name in worksheet_names(&workbook) {
        let mut sheet = Sheet::new(&name);
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(explain)?;
        while let Some(cell) = cells.next_cell().map_err(explain)? {
            if let Some(value) = convert(cell.get_value().clone().into()) {
                sheet.set(cell.get_position().0, cell.get_position().1, value);
            }
        }
        drop(cells);
        merge_all(&mut sheet, workbook.merge_cells_by_sheet_name(&name).unwrap_or_default());
        book.sheets.push(sheet);
    }
    Ok(book)
}

/// The sheets that hold cells, as against charts and macros.
pub fn worksheet_names<'a>(workbook: &impl Reader<Cursor<&'a [u8]>>) -> Vec<String> {
    let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    sheets.map(|sheet| sheet.name.clone()).collect()
}
