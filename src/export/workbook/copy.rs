//! Copies a book's values into a fresh xlsx, for the kinds of file that cannot be grafted onto.

use rust_xlsxwriter::{ExcelDateTime, Format, Worksheet};

use super::Result;
use super::pen::{clipped, new_workbook, set_up_printing};
use crate::input::book::{Book, Value};

/// The workbook, and the name that each sheet has in it.
pub fn values(book: &Book) -> Result<(Vec<u8>, Vec<String>)> {
    let mut workbook = new_workbook()?;
    let mut names = Vec::<String>::new();
    for sheet in &book.sheets {
        let plain: String = sheet
            .name
            .trim_matches('\'')
            .chars()
            .map(|c| if "[]:*?/\\".contains(c) { ' ' } else { c })
            .take(31)
            .collect();
        let is_free = !plain.trim().is_empty() && !names.iter().any(|name| name.to_lowercase() == plain.to_lowercase());
        names.push(if is_free { plain } else { format!("Copied sheet {}", names.len() + 1) });
        let copy = workbook.add_worksheet().set_name(&names[names.len() - 1])?;
        for (row, column, value) in
            sheet.rows.iter().flat_map(|(&row, cells)| cells.0.iter().map(move |cell| (row, cell.0, &cell.1)))
        {
            if !sheet.merged.contains(&(row, column)) || value.as_text().is_some() {
                write_value(
                    copy,
                    (row, u16::try_from(column).unwrap_or(u16::MAX)),
                    &plain_number(value, sheet.decimal_comma),
                    &Format::new(),
                )?;
            }
        }
        copy.set_autofit_max_width(320).autofit();
        set_up_printing(copy);
    }
    Ok((workbook.save_to_buffer()?, names))
}

/// Text that is exactly a number becomes one; `007` and `1.10` stay as they are. A decimal comma becomes a point, since
/// the copy will no longer say that its commas are decimal.
fn plain_number(value: &Value, decimal_comma: bool) -> Value {
    let Some(text) = value.as_text() else { return value.clone() };
    let figure = text.split(' ').next().unwrap_or(text);
    let is_decimal = decimal_comma && figure.replacen(',', ".", 1).parse::<f64>().is_ok() && !figure.ends_with(',');
    let text = if is_decimal { text.replacen(',', ".", 1) } else { text.to_string() };
    text.parse::<f64>()
        .ok()
        .filter(|number| number.is_finite() && number.to_string() == text)
        .map_or(Value::Text(text), Value::Number)
}

pub fn write_value(sheet: &mut Worksheet, (row, column): (u32, u16), value: &Value, format: &Format) -> Result<()> {
    let numbered = |code: &str| format.clone().set_num_format(code);
    match value {
        Value::Number(number) | Value::Labelled(number, _) => {
            sheet.write_number_with_format(row, column, *number, format)?
        }
        Value::Percent(share) => sheet.write_number_with_format(row, column, *share, &numbered("0%"))?,
        Value::Date { year, month, day } => match ExcelDateTime::from_ymd(*year, *month, *day) {
            Ok(date) => sheet.write_datetime_with_format(row, column, date, &numbered("yyyy-mm-dd"))?,
            Err(_) => sheet.write_string_with_format(row, column, value.to_string(), format)?,
        },
        Value::Text(text) if text.starts_with(['=', '+', '-', '@']) => {
            sheet.write_string_with_format(row, column, clipped(text), &format.clone().set_quote_prefix())?
        }
        other => sheet.write_string_with_format(row, column, clipped(&other.to_string()), format)?,
    };
    Ok(())
}
