//! Reads an xlsb: its values through calamine, and how they look from its records ([MS-XLSB] 2.4).

use std::io::Cursor;

use calamine::{Reader, Xlsb};
use rustc_hash::FxHashMap;

use super::appearance::{BookAppearance, SheetAppearance, StyledCell};
use super::binary::{FontChange, StyleTables, u16_at, u32_at};
use super::common::{appearance_unknown, explain, merge_all, set_cell, worksheets};
use crate::input::book::Book;
use crate::ooxml::Package;

pub const WORKBOOK_PART: &str = "xl/workbook.bin";

// Record types.
const ROW: u32 = 0;
/// Cells that give their column. From `FIRST_FORMULA` on they hold formulas.
const CELLS: std::ops::RangeInclusive<u32> = 1..=11;
const SHARED_TEXT: u32 = 7;
const FIRST_FORMULA: u32 = 8;
/// Cells that omit their column, which is the one after the previous cell's.
const SHORT_CELLS: std::ops::RangeInclusive<u32> = 12..=18;
const SHORT_SHARED_TEXT: u32 = 18;
const STRING: u32 = 19;
const FONT: u32 = 43;
const FORMAT: u32 = 44;
const STYLE: u32 = 47;
const COLUMN_INFO: u32 = 60;
const SHEET: u32 = 156;
const CALCULATION: u32 = 157;
const BEGIN_CELL_STYLES: u32 = 617;

// Flags of the `ROW`, `COLUMN_INFO` and `STRING` records.
const ROW_HIDDEN: u8 = 0x10;
const COLUMN_HIDDEN: u16 = 0x01;
const HAS_FONT_CHANGES: u8 = 0x01;

pub fn read(bytes: &[u8], package: &mut Package) -> Result<Book, String> {
    let mut workbook = Xlsb::new(Cursor::new(bytes)).map_err(explain)?;
    let appearance = appearance(package);
    let mut book = Book::default();
    for (_, mut sheet) in worksheets(&workbook) {
        let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(explain)?;
        while let Some(cell) = cells.next_cell().map_err(explain)? {
            set_cell(&mut sheet, cell.get_position(), cell.get_value().clone().into());
        }
        drop(cells);
        match appearance.as_ref().and_then(|(shared, sheets)| Some((shared, sheets.get(&*sheet.name)?))) {
            Some((shared, of_sheet)) => shared.apply(of_sheet, &mut sheet),
            None => book.warnings = vec![appearance_unknown()],
        }
        let merges = workbook.merge_cells_by_sheet_name(&sheet.name).unwrap_or_default();
        merge_all(&mut sheet, merges);
        book.sheets.push(sheet);
    }
    Ok(book)
}

/// Each record's type and data. The type and the length are written seven bits to a byte.
fn records(mut part: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    fn varint(part: &mut &[u8]) -> Option<u32> {
        let mut value = 0;
        for shift in [0, 7, 14, 21] {
            let byte = part.split_off_first()?;
            value |= u32::from(byte & 0x7F) << shift;
            if byte & 0x80 == 0 {
                break;
            }
        }
        Some(value)
    }
    std::iter::from_fn(move || {
        let kind = varint(&mut part)?;
        let length = varint(&mut part)? as usize;
        Some((kind, part.split_off(..length)?))
    })
}

/// The UTF-16 text at the start of `data`, and what follows it.
fn wide_text(data: &[u8]) -> Option<(Vec<u16>, &[u8])> {
    let (text, rest) = data.get(4..)?.split_at_checked((u32_at(data, 0)? as usize).checked_mul(2)?)?;
    Some((text.chunks_exact(2).filter_map(|pair| u16_at(pair, 0)).collect(), rest))
}

/// The workbook's appearance, and each sheet's by its name.
fn appearance(package: &mut Package) -> Option<(BookAppearance, FxHashMap<String, SheetAppearance>)> {
    let [styles, strings] =
        ["xl/styles.bin", "xl/sharedStrings.bin"].map(|name| package.read_bytes(name).unwrap_or_default());
    let mut book = book_appearance(&styles, &strings)?;
    let relationships = package.relationships(WORKBOOK_PART).ok()?;
    let mut sheets = FxHashMap::default();
    for (kind, data) in records(&package.read_bytes(WORKBOOK_PART).ok()?) {
        if kind == CALCULATION {
            book.calculates_manually = u32_at(data, 4)? == 0;
        } else if kind == SHEET
            && let Some((id, rest)) = data.get(8..).and_then(wide_text)
        {
            let id = String::from_utf16_lossy(&id);
            let part = &relationships.iter().find(|relationship| relationship.id == id)?.part;
            let (name, _) = wide_text(rest)?;
            sheets.insert(String::from_utf16_lossy(&name), sheet_appearance(&package.read_bytes(part).ok()?)?);
        }
    }
    Some((book, sheets))
}

/// Reads the styles part and the shared strings part. `None` when a record is cut short.
pub fn book_appearance(styles: &[u8], strings: &[u8]) -> Option<BookAppearance> {
    let mut book = BookAppearance::default();
    let mut tables = StyleTables::default();
    // Named styles come first, in records of the same type.
    let mut in_cell_styles = false;
    for (kind, data) in records(styles) {
        match kind {
            FONT => tables.add_font(data)?,
            FORMAT => {
                let (code, _) = wide_text(data.get(2..)?)?;
                tables.number_formats.insert(u16_at(data, 0)?, String::from_utf16_lossy(&code));
            }
            BEGIN_CELL_STYLES => in_cell_styles = true,
            STYLE if in_cell_styles => {
                let (format_id, font) = (u16_at(data, 2)?, u16_at(data, 4)?);
                book.styles.push(tables.cell_style(format_id, font));
            }
            _ => {}
        }
    }
    if tables.has_struck_font() {
        for (_, data) in records(strings).filter(|&(kind, _)| kind == STRING) {
            let (text, changes) = rich_string(data)?;
            book.strings.push(tables.text_runs(&text, &changes));
        }
    }
    Some(book)
}

/// The UTF-16 text of a shared string's record, and its changes of font.
fn rich_string(data: &[u8]) -> Option<(Vec<u16>, Vec<FontChange>)> {
    let (flags, data) = data.split_first()?;
    let (text, rest) = wide_text(data)?;
    let count = if flags & HAS_FONT_CHANGES != 0 { u32_at(rest, 0)? as usize } else { 0 };
    let change = |run: &[u8]| Some((usize::from(u16_at(run, 0)?), usize::from(u16_at(run, 2)?)));
    Some((text, rest.chunks_exact(4).skip(1).take(count).filter_map(change).collect()))
}

/// Reads one worksheet part. `None` when a record is cut short.
pub fn sheet_appearance(part: &[u8]) -> Option<SheetAppearance> {
    let mut sheet = SheetAppearance::default();
    let (mut row, mut next_column) = (0, 0);
    for (kind, mut data) in records(part) {
        if kind == ROW {
            (row, next_column) = (u32_at(data, 0)?, 0);
            if data.get(11)? & ROW_HIDDEN != 0 {
                sheet.hidden_rows.push(row);
            }
        } else if kind == COLUMN_INFO && u16_at(data, 16)? & COLUMN_HIDDEN != 0 {
            sheet.hidden_columns.push((u32_at(data, 0)?, u32_at(data, 4)?));
        } else if CELLS.contains(&kind) || SHORT_CELLS.contains(&kind) {
            let column = if CELLS.contains(&kind) { u32_at(data.split_off(..4)?, 0)? } else { next_column };
            next_column = column.saturating_add(1);
            let is_shared_text = kind == SHARED_TEXT || kind == SHORT_SHARED_TEXT;
            sheet.cells.push(StyledCell {
                position: (row, column),
                style: (u32_at(data, 0)? & 0xFF_FFFF) as usize,
                shared_string: if is_shared_text { u32_at(data, 4).map(|index| index as usize) } else { None },
                is_formula: CELLS.contains(&kind) && kind >= FIRST_FORMULA,
            });
        }
    }
    Some(sheet)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::book::{CellValue, Sheet, Struck};

    fn record(kind: u32, data: &[&[u8]]) -> Vec<u8> {
        let kind = if kind < 128 { vec![kind as u8] } else { vec![kind as u8 | 0x80, (kind >> 7) as u8] };
        [kind, vec![data.concat().len() as u8], data.concat()].concat()
    }

    fn wide(text: &str) -> Vec<u8> {
        (text.len() as u32).to_le_bytes().into_iter().chain(text.encode_utf16().flat_map(u16::to_le_bytes)).collect()
    }

    #[test]
    fn formats_struck_fonts_and_hidden_rows_are_read_from_the_records() {
        let styles = [
            record(FORMAT, &[&[164, 0], &wide("0\" m\"")]),
            record(FONT, &[&[220, 0, 0, 0]]),
            record(FONT, &[&[220, 0, 8, 0]]),
            record(STYLE, &[&[0, 0, 0, 0, 1, 0]]),
            record(BEGIN_CELL_STYLES, &[]),
            record(STYLE, &[&[0, 0, 164, 0, 0, 0]]),
            record(STYLE, &[&[0, 0, 0, 0, 1, 0]]),
        ];
        let strings = record(STRING, &[&[1], &wide("4 6"), &[2, 0, 0, 0], &[0, 0, 1, 0], &[1, 0, 0, 0]]);
        let cells = [
            record(ROW, &[&[2, 0, 0, 0], &[0; 7], &[0x10]]),
            record(5, &[&[0; 4], &[0; 4], &30f64.to_le_bytes()]),
            record(5, &[&[1, 0, 0, 0], &[1, 0, 0, 0], &5f64.to_le_bytes()]),
            record(SHORT_SHARED_TEXT, &[&[0; 4], &[0; 4]]),
        ];
        let mut sheet = Sheet::new("S");
        sheet.set(2, 0, CellValue::Number(30.0));
        sheet.set(2, 1, CellValue::Number(5.0));
        sheet.set_text(2, 2, "4 6");
        let book = book_appearance(&styles.concat(), &strings).unwrap();
        book.apply(&sheet_appearance(&cells.concat()).unwrap(), &mut sheet);
        assert_eq!(sheet.rows[&2].0, [(0, CellValue::Labeled(30.0, "m".into())), (2, CellValue::Text("6".into()))]);
        assert_eq!(sheet.struck[&(2, 1)], Struck::Whole(CellValue::Number(5.0)));
        assert!(sheet.hidden_rows.contains(&2));
    }
}
