//! An input table: one block of a sheet, with its columns identified and its data rows found.

use std::ops::Range;
use std::sync::Arc;

use super::book::{CellValue, Sheet};
use super::columns::{Field, Role};
use super::ledger::SheetLedger;
use crate::model::{CellRef, Order, Units};
use crate::project::Name;

/// A table on a sheet. `layout` builds it, and [`InputTable::each`] reads its rows.
pub struct InputTable<'a> {
    pub sheet: &'a Sheet,
    /// Records what became of each cell of the sheet.
    pub ledger: &'a SheetLedger<'a>,
    /// What the table lists, such as segments or fixtures.
    pub role: Role,
    /// The system of units of the workbook that it is in.
    pub units: Units,
    /// The row of its headings; the lower one, if there are two.
    pub heading_row: u32,
    /// The last column that has a heading, not counting result columns.
    pub last_column: u32,
    /// The rows from under the headings to the next block.
    pub body: Range<u32>,
    /// The sheet columns that belong to it: all of them, unless another table is beside it.
    pub span: Range<u32>,
    /// The columns that are read, one for each field.
    pub columns: Vec<InputColumn>,
    /// The other columns that have a heading.
    pub unread_columns: Vec<UnreadColumn>,
    /// The numbers of the rows that hold data, in ascending order.
    pub data_rows: Vec<u32>,
    /// The numbers of the rows that are marked as removed, in ascending order. They are not among `data_rows`.
    pub removed_rows: Vec<u32>,
    /// The titles between the data rows, such as `SECOND FLOOR`, from the top down.
    pub group_headings: Vec<Name>,
}

/// A column that is read.
pub struct InputColumn {
    /// Its column number on the sheet.
    pub index: u32,
    /// Its heading, as typed.
    pub heading: String,
    pub field: Field,
    /// The unit in its heading.
    pub unit: Option<String>,
    /// The column that gives its unit row by row.
    pub unit_column: Option<UnitColumn>,
    /// The column that holds the rest of the name, as Revit's `Type` completes its `Family`.
    pub continued_in: Option<u32>,
    /// Whether its heading says that its fixture units are for one fixture.
    pub is_per_fixture: bool,
}

/// A column that gives the unit of another, row by row.
#[derive(Clone, Copy)]
pub struct UnitColumn {
    pub index: u32,
    /// Whether a unit of the wrong kind is an error. If not, such a unit is taken to belong to another column.
    pub must_fit: bool,
}

/// A column of a table that is not read.
pub struct UnreadColumn {
    pub index: u32,
    /// Empty if it has none.
    pub heading: String,
    pub reason: UnreadReason,
}

/// Why a column is not read.
#[derive(Clone, Copy, PartialEq)]
pub enum UnreadReason {
    /// It cannot affect the design, like `Room` or `DFU`.
    Harmless,
    /// Harmless too, unless a remark contradicts its row.
    Remarks,
    /// It seems to give the size of a fixture's connection, like `CW`.
    ConnectionSize,
    /// The fixture units of this field, times the quantity.
    RowTotal(Field),
    /// Its heading has an error.
    Reported,
    /// Its heading is missing or not understood.
    Unknown,
}

/// Where the tables of one role are on a sheet, so that results can be written beside them.
#[derive(Clone, Debug)]
pub struct TableLocation {
    pub sheet: Arc<str>,
    pub role: Role,
    pub heading_row: u32,
    pub last_column: u32,
    pub span: Range<u32>,
    /// The columns that are read as input.
    pub read_columns: Vec<u32>,
}

impl TableLocation {
    /// One for each sheet, role and span, from the top down and then from left to right.
    pub fn of_all<'t>(tables: impl Iterator<Item = &'t InputTable<'t>>) -> Vec<Self> {
        let mut locations: Vec<Self> = Vec::new();
        for table in tables {
            let read_columns = table.columns.iter().map(|column| column.index);
            let is_same = |location: &&mut Self| {
                location.sheet == table.sheet.name
                    && location.role == table.role
                    && location.span.start == table.span.start
            };
            if let Some(location) = locations.iter_mut().find(is_same) {
                location.heading_row = location.heading_row.min(table.heading_row);
                location.last_column = location.last_column.max(table.last_column);
                location.read_columns.extend(read_columns);
                location.span.end = location.span.end.max(table.span.end);
            } else {
                locations.push(Self {
                    sheet: table.sheet.name.clone(),
                    role: table.role,
                    heading_row: table.heading_row,
                    last_column: table.last_column,
                    span: table.span.clone(),
                    read_columns: read_columns.collect(),
                });
            }
        }
        locations.order_by_key(|location| (location.heading_row, location.span.start));
        locations
    }

    /// Whether a cell is on this sheet and within these columns.
    pub fn holds(&self, place: &CellRef) -> bool {
        place.sheet == self.sheet && self.span.contains(&place.column)
    }
}

impl<'a> InputTable<'a> {
    /// The column from which `field` is read.
    pub fn column(&self, field: Field) -> Option<&InputColumn> {
        self.columns.iter().find(|column| column.field == field)
    }

    /// The input column that uses the sheet's column `index`, for its value, its unit or the rest of its name.
    pub fn column_at(&self, index: u32) -> Option<&InputColumn> {
        self.columns.iter().find(|column| {
            column.index == index
                || column.continued_in == Some(index)
                || column.unit_column.is_some_and(|units| units.index == index)
        })
    }

    pub fn has(&self, field: Field) -> bool {
        self.column(field).is_some()
    }

    /// Whether a column connects its rows to segments. False for a schedule of fixture types.
    pub fn has_links(&self) -> bool {
        self.role.links().iter().any(|&field| self.has(field))
    }

    /// The leftmost column that is read.
    pub fn first_column(&self) -> u32 {
        self.columns.iter().map(|column| column.index).min().unwrap_or(0)
    }

    /// For each row that has a length: the names in its `Segment` and `To`, and the name in its `From`.
    pub fn segment_and_upstream_names(&self) -> impl Iterator<Item = (Vec<&'a CellValue>, Option<&'a CellValue>)> {
        self.sheet.rows_in(&self.body).filter_map(|(_, row)| {
            let cell = |field: Field| row.get(self.column(field)?.index).filter(|value| !value.means_blank());
            cell(Field::Length)?;
            Some(([Field::Segment, Field::To].into_iter().filter_map(cell).collect(), cell(Field::From)))
        })
    }
}
