//! One block of a sheet, with its columns settled and its rows of data found.

use std::ops::Range;
use std::sync::Arc;

use super::book::{Sheet, Value};
use super::columns::{Field, Role};
use super::layout::heading_names::{Basis, FieldHeading};
use super::ledger::{Fate, SheetLedger};
use super::line::Line;
use crate::model::{Findings, Place, Units};
use crate::project::Name;

pub struct Table<'a> {
    pub sheet: &'a Sheet,
    pub ledger: &'a SheetLedger<'a>,
    pub role: Role,
    /// Those of the workbook that it is in.
    pub units: Units,
    /// The lower row, if there are two.
    pub heading_row: u32,
    /// The last column that has a heading of the engineer's.
    pub last_column: u32,
    /// The rows from under the headings to the next block.
    pub body: Range<u32>,
    /// Its share of the sheet's columns: all, unless another table stands beside it.
    pub span: Range<u32>,
    pub columns: Vec<Column>,
    pub unread: Vec<UnreadColumn>,
    pub data_rows: Vec<u32>,
    pub group_headings: Vec<Name>,
}

/// A column that is read.
pub struct Column {
    pub index: u32,
    /// As the sheet has it.
    pub heading: String,
    pub field: Field,
    /// The unit in its heading.
    pub unit: Option<String>,
    pub unit_column: Option<UnitColumn>,
    /// Revit's `Type`, which completes the name in its `Family`.
    pub continued_in: Option<u32>,
    /// Whether its heading says that its fixture units are for one fixture.
    pub is_for_each: bool,
}

impl Column {
    pub fn new(index: u32, heading: &str, field: Field, named: &FieldHeading) -> Self {
        let (unit, is_for_each) = (named.unit.clone(), named.load.basis == Basis::Each);
        Self { index, heading: heading.into(), field, unit, unit_column: None, continued_in: None, is_for_each }
    }
}

/// A column that gives the unit of another, row by row.
#[derive(Clone, Copy)]
pub struct UnitColumn {
    pub index: u32,
    /// If so, a unit of the wrong kind is an error. If not, it is some other column's.
    pub must_fit: bool,
}

pub struct UnreadColumn {
    pub index: u32,
    /// Empty if it has none.
    pub heading: String,
    pub why: WhyUnread,
}

#[derive(Clone, Copy, PartialEq)]
pub enum WhyUnread {
    Harmless,
    /// Harmless too, unless a remark contradicts its row.
    Remarks,
    ConnectionSize,
    /// The fixture units of this field, times the quantity.
    RowTotal(Field),
    /// Its heading has an error.
    Reported,
    Unknown,
}

/// Where one or more blocks of a role lie, so that results can be written beside them.
#[derive(Clone, Debug)]
pub struct Spot {
    pub sheet: Arc<str>,
    pub role: Role,
    pub heading_row: u32,
    pub last_column: u32,
    pub span: Range<u32>,
    /// The columns that are read as input.
    pub read_columns: Vec<u32>,
}

impl Spot {
    /// One for each sheet, role and span, from the top down and then from left to right.
    pub fn of_all<'t>(tables: impl Iterator<Item = &'t Table<'t>>) -> Vec<Self> {
        let mut spots: Vec<Self> = Vec::new();
        for Table { sheet, role, heading_row, last_column, span, columns, .. } in tables {
            let read_columns = columns.iter().map(|column| column.index);
            let is_same =
                |spot: &&mut Self| spot.sheet == sheet.name && spot.role == *role && spot.span.start == span.start;
            if let Some(spot) = spots.iter_mut().find(is_same) {
                spot.heading_row = spot.heading_row.min(*heading_row);
                spot.last_column = spot.last_column.max(*last_column);
                spot.read_columns.extend(read_columns);
                spot.span.end = spot.span.end.max(span.end);
            } else {
                let (role, heading_row, last_column) = (*role, *heading_row, *last_column);
                spots.push(Self {
                    sheet: sheet.name.clone(),
                    role,
                    heading_row,
                    last_column,
                    span: span.clone(),
                    read_columns: read_columns.collect(),
                });
            }
        }
        spots.sort_by_key(|spot| (spot.heading_row, spot.span.start));
        spots
    }

    pub fn holds(&self, place: &Place) -> bool {
        place.sheet == self.sheet && self.span.contains(&place.column)
    }
}

impl<'a> Table<'a> {
    pub fn column(&self, field: Field) -> Option<&Column> {
        self.columns.iter().find(|column| column.field == field)
    }

    /// The column that is read from this one of the sheet's, wholly or in part.
    pub fn column_at(&self, index: u32) -> Option<&Column> {
        self.columns.iter().find(|column| {
            column.index == index
                || column.continued_in == Some(index)
                || column.unit_column.is_some_and(|units| units.index == index)
        })
    }

    pub fn has(&self, field: Field) -> bool {
        self.column(field).is_some()
    }

    /// False for a schedule of fixture types, which says nothing of where they connect.
    pub fn has_links(&self) -> bool {
        self.role.links().iter().any(|&field| self.has(field))
    }

    pub fn first_column(&self) -> u32 {
        self.columns.iter().map(|column| column.index).min().unwrap_or(0)
    }

    /// For each row under the headings of segments that has a length, its own names and its feeder's.
    pub fn names_and_feeders(&self) -> impl Iterator<Item = (Vec<&'a Value>, Option<&'a Value>)> {
        self.sheet.rows_in(&self.body).filter_map(|(_, row)| {
            let cell = |field: Field| row.get(self.column(field)?.index).filter(|value| !value.means_blank());
            cell(Field::Length)?;
            Some(([Field::Segment, Field::To].into_iter().filter_map(cell).collect(), cell(Field::From)))
        })
    }

    /// Calls `read` for each row of data. A cell of its columns that `read` does not use is left for the ledger.
    pub fn each(&self, findings: &mut Findings, mut read: impl FnMut(&mut Line)) {
        for &number in &self.data_rows {
            let row = &self.sheet.rows[&number];
            let cells =
                || self.columns.iter().filter(|column| row.get(column.index).is_some_and(|value| !value.means_blank()));
            cells().for_each(|column| self.ledger.enter(number, column.index, Fate::ToBeRead));
            let errors = findings.error_count();
            read(&mut Line::new(self, number, row, findings));
            // After an error the rest of the row may not have been reached.
            for column in cells().filter(|_| findings.error_count() > errors) {
                self.ledger.enter(number, column.index, Fate::Reported);
            }
        }
    }
}
