//! Copies a book's values into a fresh xlsx, for the kinds of file that cannot be grafted onto.

use rust_xlsxwriter::{ExcelDateTime, Format, Worksheet};

use super::error::Result;
use super::sheet_cells::truncate_for_cell;
use super::sheet_writer::new_workbook;
use crate::input::book::{Book, CellValue, Sheet, Struck};

/// Tells the user that the annotated workbook is such a copy.
pub const COPY_NOTE: &str =
    "The input is not an xlsx or xlsm, so the annotated workbook has its values, without formats or formulas.";

/// Returns the new workbook, and the name that each sheet has in it.
pub fn values(book: &Book) -> Result<(Vec<u8>, Vec<String>)> {
    let mut workbook = new_workbook()?;
    let mut names = Vec::<String>::new();
    for sheet in &book.sheets {
        let valid: String = sheet
            .name
            .trim_matches('\'')
            .chars()
            .map(|c| if "[]:*?/\\".contains(c) { ' ' } else { c })
            .take(31)
            .collect();
        let is_free = !valid.trim().is_empty() && !names.iter().any(|name| name.to_lowercase() == valid.to_lowercase());
        names.push(if is_free { valid } else { format!("Copied sheet {}", names.len() + 1) });
        let copy = workbook.add_worksheet().set_name(&names[names.len() - 1])?;
        write_sheet(sheet, copy)?;
        copy.set_autofit_max_width(320).autofit();
    }
    Ok((workbook.save_to_buffer()?, names))
}

/// Keeps all that changes how the sheet is read, so that a rerun of the copy gives the same answer.
fn write_sheet(sheet: &Sheet, copy: &mut Worksheet) -> Result<()> {
    /// rust_xlsxwriter writes every cell of a merged range, so a range larger than this is left unmerged.
    const MAX_MERGED_CELLS: u64 = 2000;
    // A column too large for a `u16` is also past Excel's last, so rust_xlsxwriter refuses it.
    let to_u16 = |column: u32| u16::try_from(column).unwrap_or(u16::MAX);
    let plain = Format::new();
    for (&(top, left), &(bottom, right)) in &sheet.merges {
        if (u64::from(bottom - top) + 1) * (u64::from(right - left) + 1) <= MAX_MERGED_CELLS {
            // One that Excel would refuse is left unmerged.
            let _ = copy.merge_range(top, to_u16(left), bottom, to_u16(right), "", &plain);
        }
    }
    for (&row, cells) in &sheet.rows {
        for (column, value) in &cells.0 {
            let at = (row, to_u16(*column));
            match sheet.lines.get(&(row, *column)) {
                Some(lines) => {
                    write_value(copy, at, &CellValue::Text(lines.join("\n")), &Format::new().set_text_wrap())?
                }
                None => write_value(copy, at, &number_from_text(value, sheet.decimal_comma), &plain)?,
            }
        }
        if sheet.hidden_rows.contains(&row) {
            copy.set_row_hidden(row)?;
        }
    }
    let struck = Format::new().set_font_strikethrough();
    for (&(row, column), text) in &sheet.struck {
        match (text, sheet.get(row, column)) {
            (Struck::Whole(value), _) => write_value(copy, (row, to_u16(column)), value, &struck)?,
            (Struck::Part(part), Some(kept)) => {
                let _ = copy.write_rich_string(row, to_u16(column), &[(&struck, part), (&plain, &format!(" {kept}"))]);
            }
            (Struck::Part(_), None) => {}
        }
    }
    Ok(())
}

/// Text that is exactly a number becomes one; `007` and `1.10` stay as they are. A decimal comma becomes a point, since
/// the copy will no longer say that its commas are decimal.
fn number_from_text(value: &CellValue, decimal_comma: bool) -> CellValue {
    let Some(text) = value.as_text() else { return value.clone() };
    let first_word = text.split(' ').next().unwrap_or(text);
    let is_decimal =
        decimal_comma && first_word.replacen(',', ".", 1).parse::<f64>().is_ok() && !first_word.ends_with(',');
    let text = if is_decimal { text.replacen(',', ".", 1) } else { text.to_string() };
    match text.parse::<f64>() {
        Ok(number) if number.is_finite() && number.to_string() == text => CellValue::Number(number),
        _ => CellValue::Text(text),
    }
}

/// Writes one value, with the number format that makes it read back as the same kind of value.
pub fn write_value(sheet: &mut Worksheet, (row, column): (u32, u16), value: &CellValue, format: &Format) -> Result<()> {
    let with_number_format = |code: &str| format.clone().set_num_format(code);
    match value {
        CellValue::Number(number) => sheet.write_number_with_format(row, column, *number, format)?,
        CellValue::Labeled(number, label) => {
            let escaped: String = label.chars().take(100).flat_map(|character| ['\\', character]).collect();
            sheet.write_number_with_format(
                row,
                column,
                *number,
                &with_number_format(&format!("General\\ {escaped}")),
            )?
        }
        CellValue::Percent(share) => sheet.write_number_with_format(row, column, *share, &with_number_format("0%"))?,
        CellValue::Date { year, month, day } => match ExcelDateTime::from_ymd(*year, *month, *day) {
            Ok(date) => sheet.write_datetime_with_format(row, column, date, &with_number_format("yyyy-mm-dd"))?,
            Err(_) => sheet.write_string_with_format(row, column, value.to_string(), format)?,
        },
        CellValue::Text(text) if text.starts_with(['=', '+', '-', '@']) => {
            sheet.write_string_with_format(row, column, truncate_for_cell(text), &format.clone().set_quote_prefix())?
        }
        other => sheet.write_string_with_format(row, column, truncate_for_cell(&other.to_string()), format)?,
    };
    Ok(())
}
