//! Reads an xlsx or xlsm cell by cell, so that a stray cell far away costs nothing.

use std::io::Cursor;

use calamine::{Reader, Xlsx};

use super::spreadsheet::{convert, worksheet_names};
use crate::input::book::{Book, RECORD_TITLE, Sheet, Value};
use crate::model::Area;
use crate::ooxml::{Element, Error, Package, Result};

pub fn read(bytes: &[u8], package: &mut Package) -> Result<Book> {
    let workbook_part = package.workbook_part()?;
    // Libraries that cannot calculate save each formula as 0, and ask Excel to calculate when it opens the file.
    let calculation = package.read(&workbook_part)?;
    let never_calculated = Element::root(&calculation)?.child("calcPr").is_some_and(|asks| asks.flag("fullCalcOnLoad"));
    let parts = package.sheets()?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(Error::damaged)?;
    let mut book = Book::default();
    for name in worksheet_names(&workbook) {
        let mut sheet = read_cells(&mut workbook, &name)?;
        if let Some(part) = parts.iter().find(|part| part.name == name && sheet.result_title().is_none()) {
            read_the_rest(&package.read(&part.relationship.part)?, never_calculated, &mut sheet)?;
        }
        book.sheets.push(sheet);
    }
    Ok(book)
}

fn read_cells(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str) -> Result<Sheet> {
    let mut sheet = Sheet::new(name);
    let mut cells = workbook.worksheet_cells_reader(name).map_err(Error::damaged)?;
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(Error::damaged)? {
        let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
        let value = match (convert(cell.get_value().clone().into()), format) {
            (Some(Value::Number(number)), Some(format)) => formatted(number, &format.format_code),
            (Some(value), _) => value,
            (None, _) => continue,
        };
        sheet.set(cell.get_position().0, cell.get_position().1, value);
        if sheet.rows.len() <= 3 && sheet.result_title().is_some_and(|title| title != RECORD_TITLE) {
            break;
        }
    }
    Ok(sheet)
}

/// Keeps what a number format tells the reader: `0%`, or a unit as in `0.0 "kPa"`.
fn formatted(number: f64, format: &str) -> Value {
    let positive = format.split(';').next().unwrap_or(format);
    let after_digits = &positive[positive.rfind(['0', '#', '?']).map_or(positive.len(), |last| last + 1)..];
    if after_digits.starts_with('%') {
        return Value::Percent(number);
    }
    let label: String = after_digits.replace("\\\"", "″").chars().filter(|c| !matches!(c, '"' | '\\' | ' ')).collect();
    if label.is_empty() || label.starts_with('_') { Value::Number(number) } else { Value::Labelled(number, label) }
}

/// Finds the hidden rows, the merged cells and the formulas that have no result.
fn read_the_rest(xml: &str, never_calculated: bool, sheet: &mut Sheet) -> Result<()> {
    let has_formula = |text: &str| ["<f>", "<f ", ":f>", ":f "].iter().any(|tag| text.contains(tag));
    if !(has_formula(xml) || xml.contains("hidden") || xml.contains("mergeCell")) {
        return Ok(());
    }
    let root = Element::root(xml)?;
    let mut number = 0;
    for row in root.list("sheetData") {
        number = row.number("r").unwrap_or(number + 1).clamp(1, 1 << 20);
        if row.flag("hidden") {
            sheet.hidden_rows.insert(number - 1);
        }
        let cells = if has_formula(row.inner_text()) { row.children() } else { Vec::new() };
        let mut next_column = 0;
        for cell in cells {
            let column = cell.get("r").and_then(|name| Area::parse_cell(&name)).map_or(next_column, |at| at.1);
            next_column = column + 1;
            if cell.child("f").is_some() {
                let result = cell.child("v").map(|result| result.inner_text());
                let blank_text = cell.get("t").is_some_and(|kind| kind == "str" || kind == "inlineStr");
                if (result.is_none_or(str::is_empty) && !blank_text) || (never_calculated && result == Some("0")) {
                    sheet.set(number - 1, column, Value::Uncalculated);
                }
            }
        }
    }
    for area in root.list("mergeCells").iter().filter_map(|merge| Area::parse(&merge.get("ref")?)) {
        sheet.merge(area);
    }
    Ok(())
}
