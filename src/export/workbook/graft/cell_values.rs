//! The values on a sheet, in one form for the host's sheets and for the new ones.

use std::collections::BTreeMap;

use compact_str::CompactString;

use super::cell_markup::excel_escaped;
use super::host::Graft;
use super::sheet_data::indexed_children;
use crate::export::workbook::checksum;
use crate::export::workbook::error::Result;
use crate::export::workbook::sheet_cells::{SheetCells, Value};
use crate::model::text::tidied;
use crate::ooxml::{Element, Package};

#[derive(Clone, Debug, PartialEq)]
pub enum CellValue {
    Text(CompactString),
    Number(f64),
    /// The formula's checksum. Its result is left out, since programs recalculate or drop that.
    Formula(u32),
}

/// The cells that hold something, by (row, column).
pub type CellValues = BTreeMap<(u32, u32), CellValue>;

/// The text of some markup, without its tags.
fn strip_tags(markup: &str) -> String {
    let text: String = markup.split('<').map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text)).collect();
    quick_xml::escape::unescape(&text).map(String::from).unwrap_or(text)
}

/// The value of a cell, from its `t` attribute and the markup between its tags; `None` if it is blank. `strings` is the
/// markup of the shared strings.
fn parse_value(kind: Option<&str>, markup: &str, strings: &[String]) -> Option<CellValue> {
    let first_tag = markup.trim_start().split(['>', ' ', '/']).next()?;
    if first_tag == "<f" || first_tag.ends_with(":f") {
        let formula = markup.split_once('>').and_then(|(_, rest)| rest.split('<').next()).unwrap_or_default();
        return Some(CellValue::Formula(checksum::of_formula(&strip_tags(formula))));
    }
    let text = strip_tags(markup);
    let text = match kind {
        Some("s") => strip_tags(strings.get(text.trim().parse::<usize>().ok()?)?),
        None | Some("n") => return text.trim().parse().ok().map(CellValue::Number),
        _ => text,
    };
    (!text.trim().is_empty()).then(|| CellValue::Text(text.into()))
}

/// How many charts, pictures, notes and tables the sheet in `part` has.
pub fn object_count(package: &mut Package, part: &str) -> Result<usize> {
    let mut objects = 0;
    for related in package.relationships(part)? {
        objects += match &*related.kind {
            "drawing" => match package.read(&related.part) {
                Ok(xml) => Element::root(&xml)?.children().len(),
                Err(_) => 0,
            },
            "comments" | "table" | "pivotTable" => 1,
            _ => 0,
        };
    }
    Ok(objects)
}

/// A checksum of a sheet's cells, with its [`object_count`]. It changes when the user edits the sheet. `values` must be
/// in the order of their rows and columns.
pub fn fingerprint(values: impl Iterator<Item = ((u32, u32), CellValue)>, objects: usize) -> String {
    let mut bytes = Vec::with_capacity(12 * values.size_hint().1.unwrap_or(0));
    for ((row, column), value) in values {
        let value = match value {
            CellValue::Text(text) => checksum::of_text(&tidied(&text)),
            CellValue::Number(number) => checksum::of_number(number),
            CellValue::Formula(checksum) => checksum,
        };
        bytes.extend_from_slice([row, column, value].map(u32::to_le_bytes).as_flattened());
    }
    format!("{:08x}-{objects}", checksum::of_bytes(&bytes))
}

/// The values of a new sheet, as [`Graft::cell_values`] will read them in a later run.
pub fn new_values(sheet: &SheetCells) -> impl Iterator<Item = ((u32, u32), CellValue)> {
    sheet.cells.iter().filter_map(|cell| {
        let value = match &cell.value {
            Value::Blank => return None,
            Value::Text(text) => {
                CellValue::Text(Some(excel_escaped(text)).filter(|text| !text.trim().is_empty())?.into())
            }
            Value::Number(number) => CellValue::Number(*number),
            Value::Formula(live) => CellValue::Formula(checksum::of_formula(&live.formula)),
        };
        Some(((cell.row, cell.column.into()), value))
    })
}

impl Graft<'_> {
    pub(super) fn cell_values(&mut self, part: &str) -> Result<CellValues> {
        if self.shared_strings.is_none() {
            self.shared_strings = Some(self.read_shared_strings()?);
        }
        let strings = self.shared_strings.as_deref().unwrap_or_default();
        let xml = self.host.read(part)?;
        let mut values = CellValues::new();
        for (row_index, row) in Element::root(&xml)?.child("sheetData").iter().flat_map(indexed_children) {
            for (column, cell) in indexed_children(&row) {
                if let Some(value) = parse_value(cell.get("t").as_deref(), cell.inner_text(), strings) {
                    values.insert((row_index, column), value);
                }
            }
        }
        Ok(values)
    }

    fn read_shared_strings(&mut self) -> Result<Vec<String>> {
        let Some(part) = self.host.related(&self.workbook, "sharedStrings")? else { return Ok(Vec::new()) };
        let Ok(xml) = self.host.read(&part) else { return Ok(Vec::new()) };
        Ok(Element::root(&xml)?.children().iter().map(|string| string.inner_text().into()).collect())
    }
}
