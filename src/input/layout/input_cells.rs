//! The cells of one row that are in a table's input columns.

use crate::input::book::CellValue;
use crate::input::table::{InputColumn, InputTable};
use crate::model::Order;

/// The nonblank cells of a row in the input columns, from left to right.
pub type InputCells<'a> = Vec<(&'a InputColumn, &'a CellValue)>;

/// A row under a table's headings, which may or may not be data.
pub struct RowCells<'a> {
    pub number: u32,
    /// Empty if they all only continue merged cells from above, or repeat the headings.
    pub cells: InputCells<'a>,
}

impl<'a> RowCells<'a> {
    pub fn new(table: &'a InputTable, number: u32) -> Self {
        let value = |column: &InputColumn| {
            let mut indices = [column.index].into_iter().chain(column.continued_in);
            indices.find_map(|index| table.sheet.get(number, index).filter(|value| !value.means_blank()))
        };
        let mut cells: InputCells = table.columns.iter().filter_map(|column| Some((column, value(column)?))).collect();
        cells.order_by_key(|(column, _)| column.index);
        let is_repeated = |column: &InputColumn| {
            table.sheet.merged.contains(&(number, column.index)) || table.ledger.is_heading(number, column.index)
        };
        if cells.iter().all(|(column, _)| is_repeated(column)) {
            cells.clear();
        }
        Self { number, cells }
    }
}
