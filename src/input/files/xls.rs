//! Reads an xls: its values through calamine, and how they look from its BIFF8 records ([MS-XLS] 2.4).

use std::io::{Cursor, Read};

use calamine::{Reader, Xls, XlsError, XlsOptions};
use rustc_hash::FxHashMap;

use super::appearance::{BookAppearance, SheetAppearance, StyledCell};
use super::binary::{FontChange, StyleTables, u16_at, u32_at};
use super::common::{MAX_CELLS, appearance_unknown, explain, merge_all, set_cell, worksheets};
use crate::input::book::Book;

// Record types, named as in [MS-XLS] 2.3.
const FORMULA: u16 = 0x06;
const EOF: u16 = 0x0A;
const CALC_MODE: u16 = 0x0D;
const FONT: u16 = 0x31;
const CONTINUE: u16 = 0x3C;
const COL_INFO: u16 = 0x7D;
const BOUND_SHEET: u16 = 0x85;
/// Several compact numbers in adjacent cells.
const MUL_RK: u16 = 0xBD;
/// A cell style.
const XF: u16 = 0xE0;
/// The shared string table.
const SST: u16 = 0xFC;
/// A cell that holds a shared string.
const LABEL_SST: u16 = 0xFD;
const NUMBER: u16 = 0x203;
const LABEL: u16 = 0x204;
const BOOL_ERR: u16 = 0x205;
const ROW: u16 = 0x208;
/// A cell that holds a compact number.
const RK: u16 = 0x27E;
const FORMAT: u16 = 0x41E;
const BOF: u16 = 0x809;
/// The version in the `BOF` record of Excel 97 and later.
const BIFF8: u16 = 0x600;

// Flags of the `ROW` and `COL_INFO` records.
const ROW_HIDDEN: u32 = 0x20;
const COLUMN_HIDDEN: u32 = 0x01;

// Flags of a string.
const WIDE_CHARACTERS: u8 = 0x01;
const HAS_PHONETIC_DATA: u8 = 0x04;
const HAS_FONT_CHANGES: u8 = 0x08;

pub fn read(bytes: &[u8]) -> Result<Book, String> {
    let mut options = XlsOptions::default();
    options.max_cells = MAX_CELLS;
    let mut workbook = Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| match error {
        XlsError::CellLimitExceeded { .. } => format!(
            "its sheets span more than the limit of {MAX_CELLS} cells for an xls. Press Ctrl+End on each sheet to \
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
        match appearance.as_ref().and_then(|(book_appearance, sheets)| Some((book_appearance, sheets.get(tab)?))) {
            Some((book_appearance, sheet_appearance)) => book_appearance.apply(sheet_appearance, &mut sheet),
            None => book.warnings = vec![appearance_unknown()],
        }
        let merges = workbook.merge_cells_by_sheet_name(&sheet.name).unwrap_or_default();
        merge_all(&mut sheet, merges);
        book.sheets.push(sheet);
    }
    Ok(book)
}

/// The `Workbook` stream of the compound file.
fn stream(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut stream = Vec::new();
    // Borrowed, as calamine gives it, so that cfb is compiled for one type of reader.
    let mut reader = Cursor::new(bytes);
    let mut file = cfb::CompoundFile::open(&mut reader).ok()?;
    file.open_stream("Workbook").ok()?.take(bytes.len() as u64).read_to_end(&mut stream).ok()?;
    Some(stream)
}

struct XlsRecord<'a> {
    /// Where it begins in the stream.
    offset: usize,
    kind: u16,
    data: &'a [u8],
}

fn records(stream: &[u8]) -> impl Iterator<Item = XlsRecord<'_>> + Clone {
    let mut next = 0;
    std::iter::from_fn(move || {
        let offset = next;
        next += 4 + usize::from(u16_at(stream, offset + 2)?);
        Some(XlsRecord { offset, kind: u16_at(stream, offset)?, data: stream.get(offset + 4..next)? })
    })
}

/// The workbook's appearance, and each tab's. `None` for a file from before Excel 97, or a damaged one.
pub fn appearance(stream: &[u8]) -> Option<(BookAppearance, Vec<SheetAppearance>)> {
    let mut records = records(stream);
    let first = records.next()?;
    if first.kind != BOF || u16_at(first.data, 0) != Some(BIFF8) {
        return None;
    }
    let mut book = BookAppearance::default();
    let sheet_offsets = read_globals(&mut records, &mut book)?;
    let mut sheets = read_sheets(records, &mut book)?;
    Some((book, sheet_offsets.iter().map(|offset| sheets.remove(offset).unwrap_or_default()).collect()))
}

/// Reads the styles and shared strings that come before the sheets. Returns the offset of each tab's records.
fn read_globals<'a>(
    records: &mut (impl Iterator<Item = XlsRecord<'a>> + Clone),
    book: &mut BookAppearance,
) -> Option<Vec<usize>> {
    let mut tables = StyleTables::default();
    let mut sheet_offsets = Vec::new();
    while let Some(XlsRecord { kind, data, .. }) = records.next() {
        match kind {
            EOF => break,
            FONT => {
                // The format skips font number 4.
                if tables.struck_fonts.len() == 4 {
                    tables.struck_fonts.push(false);
                }
                tables.add_font(data)?;
            }
            FORMAT => {
                let (code, _) = XlsStringReader::new(vec![data.get(2..)?]).next_string()?;
                tables.number_formats.insert(u16_at(data, 0)?, String::from_utf16_lossy(&code));
            }
            XF => {
                let (font, format_id) = (u16_at(data, 0)?, u16_at(data, 2)?);
                book.styles.push(tables.cell_style(format_id, font));
            }
            SST if tables.has_struck_font() => {
                let continued = records.clone().take_while(|record| record.kind == CONTINUE).map(|record| record.data);
                let mut strings = XlsStringReader::new([data.get(8..)?].into_iter().chain(continued).collect());
                while let Some((text, changes)) = strings.next_string() {
                    book.strings.push(tables.text_runs(&text, &changes));
                }
            }
            BOUND_SHEET => sheet_offsets.push(u32_at(data, 0)? as usize),
            _ => {}
        }
    }
    Some(sheet_offsets)
}

/// Reads each sheet's appearance, by the offset of its records. The calculation mode is also stored among them.
fn read_sheets<'a>(
    records: impl Iterator<Item = XlsRecord<'a>>,
    book: &mut BookAppearance,
) -> Option<FxHashMap<usize, SheetAppearance>> {
    let mut sheets: FxHashMap<usize, SheetAppearance> = FxHashMap::default();
    // A chart on a sheet has a `BOF` and an `EOF` of its own, inside the sheet's.
    let (mut sheet_offset, mut depth) = (0, 0);
    for XlsRecord { offset, kind, data } in records {
        match kind {
            BOF if depth == 0 => (sheet_offset, depth) = (offset, 1),
            BOF => depth += 1,
            EOF if depth > 0 => depth -= 1,
            CALC_MODE => book.calculates_manually |= u16_at(data, 0)? == 0,
            _ if depth == 1 => read_sheet_record(kind, data, sheets.entry(sheet_offset).or_default())?,
            _ => {}
        }
    }
    Some(sheets)
}

/// Adds what one record says about a sheet. `None` when the record is cut short.
fn read_sheet_record(kind: u16, data: &[u8], sheet: &mut SheetAppearance) -> Option<()> {
    let number = |position| u16_at(data, position).map(u32::from);
    match kind {
        FORMULA | NUMBER | RK | LABEL | LABEL_SST | BOOL_ERR => sheet.cells.push(StyledCell {
            position: (number(0)?, number(2)?),
            style: number(4)? as usize,
            shared_string: if kind == LABEL_SST { u32_at(data, 6).map(|index| index as usize) } else { None },
            is_formula: kind == FORMULA,
        }),
        MUL_RK => {
            for (column, cell) in (number(2)?..).zip(data.get(4..)?.chunks_exact(6)) {
                let style = usize::from(u16_at(cell, 0)?);
                sheet.cells.push(StyledCell {
                    position: (number(0)?, column),
                    style,
                    shared_string: None,
                    is_formula: false,
                });
            }
        }
        ROW if number(12)? & ROW_HIDDEN != 0 => sheet.hidden_rows.push(number(0)?),
        COL_INFO if number(8)? & COLUMN_HIDDEN != 0 => sheet.hidden_columns.push((number(0)?, number(2)?)),
        _ => {}
    }
    Some(())
}

/// Reads strings that may continue from one record into the next ([MS-XLS] 2.5.293).
struct XlsStringReader<'a> {
    current: &'a [u8],
    later: std::vec::IntoIter<&'a [u8]>,
}

impl<'a> XlsStringReader<'a> {
    fn new(records: Vec<&'a [u8]>) -> Self {
        Self { current: &[], later: records.into_iter() }
    }

    fn next_u8(&mut self) -> Option<u8> {
        while self.current.is_empty() {
            self.current = self.later.next()?;
        }
        self.current.split_off_first().copied()
    }

    fn next_u16(&mut self) -> Option<u16> {
        Some(u16::from_le_bytes([self.next_u8()?, self.next_u8()?]))
    }

    fn next_string(&mut self) -> Option<(Vec<u16>, Vec<FontChange>)> {
        let length = self.next_u16()?;
        let flags = self.next_u8()?;
        let runs = if flags & HAS_FONT_CHANGES != 0 { self.next_u16()? } else { 0 };
        let phonetic_bytes = if flags & HAS_PHONETIC_DATA != 0 {
            u32::from(self.next_u16()?) | u32::from(self.next_u16()?) << 16
        } else {
            0
        };
        let mut is_wide = flags & WIDE_CHARACTERS != 0;
        let mut text = Vec::new();
        for _ in 0..length {
            // Where text continues in a new record, that record says again how wide its characters are.
            if self.current.is_empty() {
                is_wide = self.next_u8()? & WIDE_CHARACTERS != 0;
            }
            text.push(if is_wide { self.next_u16()? } else { self.next_u8()?.into() });
        }
        let changes =
            (0..runs).map(|_| Some((self.next_u16()?.into(), self.next_u16()?.into()))).collect::<Option<_>>()?;
        for _ in 0..phonetic_bytes {
            self.next_u8()?;
        }
        Some((text, changes))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_string_runs_on_into_the_next_record_at_another_width() {
        let mut strings = XlsStringReader::new(vec![&[3, 0, 0x08, 1, 0, b'4', b' '], &[1, b'6', 0, 2, 0, 5, 0]]);
        assert_eq!(strings.next_string(), Some(("4 6".encode_utf16().collect(), vec![(2, 5)])));
        assert_eq!(strings.next_string(), None);
    }
}
