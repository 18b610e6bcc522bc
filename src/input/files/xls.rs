//! Reads an xls: its values through calamine, and how they look from its BIFF8 records ([MS-XLS] 2.4).

use std::collections::HashMap;
use std::io::{Cursor, Read};

use calamine::{Reader, Xls, XlsError, XlsOptions};

use super::appearance::*;
use super::spreadsheet::{explain, merge_all, set_cell, worksheets};
use super::{APPEARANCE_UNKNOWN, MOST_CELLS};
use crate::input::book::Book;

const FORMULA: u16 = 0x06;
const END: u16 = 0x0A;
const CALC_MODE: u16 = 0x0D;
const FONT: u16 = 0x31;
const CONTINUE: u16 = 0x3C;
const COLUMN_INFO: u16 = 0x7D;
const SHEET: u16 = 0x85;
const NUMBERS: u16 = 0xBD;
const STYLE: u16 = 0xE0;
const STRINGS: u16 = 0xFC;
const SHARED_TEXT: u16 = 0xFD;
const NUMBER: u16 = 0x203;
const TEXT: u16 = 0x204;
const BOOLEAN: u16 = 0x205;
const ROW: u16 = 0x208;
const SHORT_NUMBER: u16 = 0x27E;
const FORMAT: u16 = 0x41E;
const BEGIN: u16 = 0x809;
const BIFF8: u16 = 0x600;

pub fn read(bytes: &[u8]) -> Result<Book, String> {
    let mut options = XlsOptions::default();
    options.max_cells = MOST_CELLS;
    let mut workbook = Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| match error {
        XlsError::CellLimitExceeded { .. } => format!(
            "its sheets span more than the limit of {MOST_CELLS} cells for an xls. Press Ctrl+End on each sheet to \
             find a stray cell, or save it as xlsx"
        ),
        other => explain(other),
    })?;
    let appearance = stream(bytes).and_then(|stream| appearance(&stream));
    let mut book = Book::default();
    for (tab, mut sheet) in worksheets(&workbook) {
        let range = workbook.worksheet_range(&sheet.name).map_err(explain)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            set_cell(&mut sheet, (top + row as u32, left + column as u32), data.clone());
        }
        match appearance.as_ref().and_then(|(shared, sheets)| Some((shared, sheets.get(tab)?))) {
            Some((shared, own)) => shared.apply(own, &mut sheet),
            None => book.warnings = vec![APPEARANCE_UNKNOWN.into()],
        }
        let merges = workbook.merge_cells_by_sheet_name(&sheet.name).unwrap_or_default();
        merge_all(&mut sheet, merges);
        book.sheets.push(sheet);
    }
    Ok(book)
}

fn stream(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut stream = Vec::new();
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).ok()?;
    file.open_stream("Workbook").ok()?.take(bytes.len() as u64).read_to_end(&mut stream).ok()?;
    Some(stream)
}

/// Each record's position, type and data.
fn records(stream: &[u8]) -> impl Iterator<Item = (usize, u16, &[u8])> + Clone {
    let mut next = 0;
    std::iter::from_fn(move || {
        let start = next;
        next += 4 + usize::from(u16_at(stream, start + 2)?);
        Some((start, u16_at(stream, start)?, stream.get(start + 4..next)?))
    })
}

/// The workbook's appearance, and each tab's. `None` for a file from before Excel 97, or a damaged one.
pub fn appearance(stream: &[u8]) -> Option<(BookAppearance, Vec<SheetAppearance>)> {
    let mut records = records(stream);
    records.next().filter(|&(_, kind, data)| kind == BEGIN && u16_at(data, 0) == Some(BIFF8))?;
    let mut book = BookAppearance::default();
    let mut struck_fonts = Vec::new();
    let mut formats = HashMap::new();
    let mut sheet_starts = Vec::new();
    while let Some((_, kind, data)) = records.next().filter(|record| record.1 != END) {
        match kind {
            FONT => {
                // There is no font number 4.
                struck_fonts.extend((struck_fonts.len() == 4).then_some(false));
                struck_fonts.push(u16_at(data, 2)? & 0x08 != 0);
            }
            FORMAT => {
                let (code, _) = Strings::new(vec![data.get(2..)?]).next_string()?;
                formats.insert(u16_at(data, 0)?, String::from_utf16_lossy(&code));
            }
            STYLE => {
                let format = u16_at(data, 2)?;
                book.styles.push(CellStyle {
                    number_format: formats.get(&format).map_or(built_in_format(format), String::as_str).into(),
                    is_struck: struck_fonts.get(usize::from(u16_at(data, 0)?)) == Some(&true),
                });
            }
            STRINGS if struck_fonts.contains(&true) => {
                let continued = records.clone().take_while(|record| record.1 == CONTINUE).map(|record| record.2);
                let mut strings = Strings::new([data.get(8..)?].into_iter().chain(continued).collect());
                while let Some((text, fonts)) = strings.next_string() {
                    let changes: Vec<_> =
                        fonts.iter().map(|&(at, font)| (at, struck_fonts.get(font) == Some(&true))).collect();
                    book.strings.push(if changes.is_empty() { Vec::new() } else { text_runs(&text, &changes) });
                }
            }
            SHEET => sheet_starts.push(u32_at(data, 0)? as usize),
            _ => {}
        }
    }
    let mut sheets: HashMap<usize, SheetAppearance> = HashMap::new();
    // A chart on a sheet has a beginning and an end of its own, inside the sheet's.
    let (mut start, mut depth) = (0, 0);
    for (position, kind, data) in records {
        match kind {
            BEGIN if depth == 0 => (start, depth) = (position, 1),
            BEGIN => depth += 1,
            END if depth > 0 => depth -= 1,
            CALC_MODE => book.calculates_manually |= u16_at(data, 0)? == 0,
            _ if depth == 1 => read_sheet_record(kind, data, sheets.entry(start).or_default())?,
            _ => {}
        }
    }
    Some((book, sheet_starts.iter().map(|start| sheets.remove(start).unwrap_or_default()).collect()))
}

fn read_sheet_record(kind: u16, data: &[u8], sheet: &mut SheetAppearance) -> Option<()> {
    let number = |at| u16_at(data, at).map(u32::from);
    match kind {
        FORMULA | NUMBER | SHORT_NUMBER | TEXT | SHARED_TEXT | BOOLEAN => sheet.cells.push(StyledCell {
            at: (number(0)?, number(2)?),
            style: number(4)? as usize,
            string: u32_at(data, 6).filter(|_| kind == SHARED_TEXT).map(|index| index as usize),
            is_formula: kind == FORMULA,
        }),
        NUMBERS => {
            for (column, cell) in (number(2)?..).zip(data.get(4..)?.chunks_exact(6)) {
                let style = usize::from(u16_at(cell, 0)?);
                sheet.cells.push(StyledCell { at: (number(0)?, column), style, string: None, is_formula: false });
            }
        }
        ROW if number(12)? & 0x20 != 0 => sheet.hidden_rows.push(number(0)?),
        COLUMN_INFO if number(8)? & 0x01 != 0 => sheet.hidden_columns.push((number(0)?, number(2)?)),
        _ => {}
    }
    Some(())
}

/// Reads strings that may run on from one record into the next ([MS-XLS] 2.5.293).
struct Strings<'a> {
    current: &'a [u8],
    later: std::vec::IntoIter<&'a [u8]>,
}

/// A position in a string, and the font from there on.
type FontChange = (usize, usize);

impl<'a> Strings<'a> {
    fn new(records: Vec<&'a [u8]>) -> Self {
        Self { current: &[], later: records.into_iter() }
    }

    fn byte(&mut self) -> Option<u8> {
        while self.current.is_empty() {
            self.current = self.later.next()?;
        }
        self.current.split_off_first().copied()
    }

    fn word(&mut self) -> Option<u16> {
        Some(u16::from_le_bytes([self.byte()?, self.byte()?]))
    }

    fn next_string(&mut self) -> Option<(Vec<u16>, Vec<FontChange>)> {
        let length = self.word()?;
        let flags = self.byte()?;
        let runs = if flags & 0x08 != 0 { self.word()? } else { 0 };
        let phonetic = if flags & 0x04 != 0 { u32::from(self.word()?) | u32::from(self.word()?) << 16 } else { 0 };
        let mut is_wide = flags & 0x01 != 0;
        let mut text = Vec::new();
        for _ in 0..length {
            // Where text runs on into a new record, that record says again how wide its characters are.
            if self.current.is_empty() {
                is_wide = self.byte()? & 0x01 != 0;
            }
            text.push(if is_wide { self.word()? } else { self.byte()?.into() });
        }
        let changes = (0..runs).map(|_| Some((self.word()?.into(), self.word()?.into()))).collect::<Option<_>>()?;
        for _ in 0..phonetic {
            self.byte()?;
        }
        Some((text, changes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_string_runs_on_into_the_next_record_at_another_width() {
        let mut strings = Strings::new(vec![&[3, 0, 0x08, 1, 0, b'4', b' '], &[1, b'6', 0, 2, 0, 5, 0]]);
        assert_eq!(strings.next_string(), Some(("4 6".encode_utf16().collect(), vec![(2, 5)])));
        assert_eq!(strings.next_string(), None);
    }
}
