//! Reads an xlsx or xlsm cell by cell, so that a stray cell far away costs nothing.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx};

use super::appearance::{CellStyle, TextRun, apply};
use super::common::{set_cell, worksheets};
use crate::input::book::{Book, CellPosition, CellValue, MAX_ROWS, RECORD_TITLE, Sheet};
use crate::model::CellRange;
use crate::ooxml::{Element, Error, Package, Result};

/// What the rest of the workbook says about the cells of every sheet.
#[derive(Default)]
pub struct WorkbookContext {
    /// Libraries that cannot calculate save each formula as 0, and ask Excel to calculate when it opens the file.
    never_calculated: bool,
    calculates_manually: bool,
    styles: Vec<CellStyle>,
    /// The runs of each shared string. Left empty when nothing in the workbook is struck through.
    strings: Vec<Vec<TextRun>>,
}

pub fn read(bytes: &[u8], package: &mut Package) -> Result<Book> {
    let workbook_part = package.workbook_part()?;
    let workbook_xml = package.read(&workbook_part)?;
    let mut context = WorkbookContext::default();
    if let Some(calculation) = Element::root(&workbook_xml)?.child("calcPr") {
        context.never_calculated = calculation.flag("fullCalcOnLoad");
        context.calculates_manually = calculation.get("calcMode").is_some_and(|mode| mode == "manual");
    }
    let strings = package.related(&workbook_part, "sharedStrings")?.and_then(|part| package.read(&part).ok());
    let parts = package.sheets()?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(Error::damaged)?;
    let mut book = Book::default();
    for (_, mut sheet) in worksheets(&workbook) {
        read_values(&mut workbook, &mut sheet, &mut context.styles)?;
        if let Some(part) = parts.iter().find(|part| part.name == *sheet.name && sheet.result_title().is_none()) {
            if context.strings.is_empty()
                && let Some(strings) = &strings
                && (strings.contains("strike") || context.styles.iter().any(|style| style.is_struck))
            {
                context.strings = Element::root(strings)?.children().iter().map(text_runs).collect();
            }
            read_appearance(&package.read(&part.relationship.part)?, &context, &mut sheet)?;
        }
        book.sheets.push(sheet);
    }
    Ok(book)
}

#[cfg(fuzzing)]
impl WorkbookContext {
    pub fn with_strings(xml: &str) -> Self {
        let strings =
            Element::root(xml).map(|root| root.children().iter().map(text_runs).collect()).unwrap_or_default();
        let styles = vec![CellStyle::default(), CellStyle { is_struck: true, ..CellStyle::default() }];
        Self { never_calculated: true, calculates_manually: true, styles, strings }
    }
}

/// Reads a sheet's values and applies their number formats. The first call also fills `styles`, which all sheets share.
fn read_values(workbook: &mut Xlsx<Cursor<&[u8]>>, sheet: &mut Sheet, styles: &mut Vec<CellStyle>) -> Result<()> {
    let mut cells = workbook.worksheet_cells_reader(&sheet.name).map_err(Error::damaged)?;
    if styles.is_empty() {
        styles.extend(cells.styles().iter().map(|style| CellStyle {
            number_format: style.number_format.as_ref().map(|format| format.format_code.clone()).unwrap_or_default(),
            is_struck: style.font.as_ref().is_some_and(|font| font.strikethrough),
        }));
    }
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(Error::damaged)? {
        let (row, column) = cell.get_position();
        match cell.get_value() {
            DataRef::String(text) => sheet.set_text(row, column, text),
            DataRef::SharedString(text) => sheet.set_text(row, column, text),
            other => set_cell(sheet, (row, column), other.clone().into()),
        }
        // Struck cells wait for `read_appearance`, since a part of their text may be in another font.
        if let Some(style) = styles.get(style).filter(|style| !style.is_struck && !style.is_plain()) {
            apply(sheet, (row, column), style, &[]);
        }
        // Of the result sheets, only the record is needed beyond its title.
        if sheet.rows.len() <= 3 && sheet.result_title().is_some_and(|title| title != RECORD_TITLE) {
            break;
        }
    }
    Ok(())
}

/// The runs of a shared or inline string; none when it is plain text.
fn text_runs(string: &Element) -> Vec<TextRun> {
    let run = |run: &Element| TextRun {
        text: run.child("t").map(|text| text.plain_text().replace("_x000D_", "")).unwrap_or_default(),
        is_struck: run
            .child("rPr")
            .map(|font| font.child("strike").is_some_and(|strike| strike.get("val").is_none() || strike.flag("val"))),
    };
    string.children().iter().filter(|child| child.is("r")).map(run).collect()
}

/// Finds what is hidden, merged or struck through, and the formulas whose results cannot be trusted.
pub fn read_appearance(xml: &str, context: &WorkbookContext, sheet: &mut Sheet) -> Result<()> {
    let has_formula = |text: &str| ["<f>", "<f ", ":f>", ":f "].iter().any(|tag| text.contains(tag));
    let may_be_struck =
        !context.strings.is_empty() || xml.contains("strike") || context.styles.iter().any(|style| style.is_struck);
    if !(may_be_struck || has_formula(xml) || xml.contains("hidden") || xml.contains("mergeCell")) {
        return Ok(());
    }
    let root = Element::root(xml)?;
    let mut number = 0;
    for row in root.list("sheetData") {
        number = row.number("r").unwrap_or(number + 1).clamp(1, MAX_ROWS);
        if row.flag("hidden") {
            sheet.hidden_rows.insert(number - 1);
        }
        let cells = if may_be_struck || has_formula(row.inner_text()) { row.children() } else { Vec::new() };
        let mut next_column = 0;
        for cell in cells {
            let column =
                cell.get("r").and_then(|name| CellRange::parse_cell(&name)).map_or(next_column, |(_, column)| column);
            next_column = column + 1;
            read_cell(&cell, (number - 1, column), context, sheet);
        }
    }
    for columns in root.list("cols").iter().filter(|columns| columns.flag("hidden")) {
        let [first, last] = ["min", "max"].map(|end| columns.number::<u32>(end)?.checked_sub(1));
        sheet.hidden_columns.extend(first.zip(last));
    }
    sheet.merge_all(root.list("mergeCells").iter().filter_map(|merge| CellRange::parse(&merge.get("ref")?)).collect());
    Ok(())
}

/// Marks one cell's formula as uncalculated or stale, and takes out its struck-through text.
fn read_cell(cell: &Element, position: CellPosition, context: &WorkbookContext, sheet: &mut Sheet) {
    let kind = cell.get("t").unwrap_or_default();
    let result = cell.child("v").map(|result| result.inner_text());
    if cell.child("f").is_some() {
        let is_blank_text = kind == "str" || kind == "inlineStr";
        if (result.is_none_or(str::is_empty) && !is_blank_text) || (context.never_calculated && result == Some("0")) {
            let (row, column) = position;
            sheet.set(row, column, CellValue::Uncalculated);
        } else if context.calculates_manually {
            sheet.stale.insert(position);
        }
    }
    let inline = cell.child("is").map(|string| text_runs(&string)).unwrap_or_default();
    let index = if kind == "s" { result.and_then(|index| index.trim().parse::<usize>().ok()) } else { None };
    let runs = index.and_then(|index| context.strings.get(index)).unwrap_or(&inline);
    match context.styles.get(cell.number("s").unwrap_or(0)).filter(|style| style.is_struck) {
        Some(style) => apply(sheet, position, style, runs),
        None if !runs.is_empty() => apply(sheet, position, &CellStyle::default(), runs),
        None => {}
    }
}
