//! A table of figures, each row with how far it was confirmed.
//!
//! The accessors panic on a missing column or a malformed figure. Only built-in CSV files reach them, and the tests
//! read every one.

use std::io::{Cursor, SeekFrom};
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use super::curve::Curve;
use crate::model::{Choice, Size, choice};

choice!(
    /// How far a figure was confirmed. No printed code book was opened. An allowance is a default of Pipewright's own,
    /// which has no source to confirm.
    Confirmation {
        Unconfirmed = ["unconfirmed"],
        Allowance = ["allowance"],
        OneSource = ["one source"],
        TwoSources = ["two sources"],
        Computed = ["computed"],
        Entered = ["the engineer"],
    }
);

/// A value that a design used: where it is published, and how far it was confirmed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Citation {
    /// The document and table.
    pub source: String,
    /// Which value, in words.
    pub figure: String,
    pub checked: Confirmation,
}

/// A built-in reference table.
#[derive(Debug)]
pub struct FigureTable {
    /// The name that `pipewright tables` knows it by.
    pub name: &'static str,
    /// The document and table that it is cited as.
    pub source: &'static str,
    /// What it lists, in words.
    pub subject: &'static str,
    /// What a reader should know about its figures.
    pub remark: &'static str,
    csv: &'static str,
    /// The headings and then the rows, parsed from `csv` on first use.
    records: OnceLock<Vec<Vec<String>>>,
}

/// One row of a [`FigureTable`], read by column heading.
#[derive(Clone, Copy, Debug)]
pub struct FigureRow {
    table: &'static FigureTable,
    pub cells: &'static [String],
}

/// Setting up a reader takes longer than reading a table, so all the tables share one.
fn parse(text: &'static str) -> csv::Result<Vec<Vec<String>>> {
    static READER: LazyLock<Mutex<csv::Reader<Cursor<&str>>>> = LazyLock::new(|| {
        csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(Cursor::new("")).into()
    });
    let mut reader = READER.lock().unwrap_or_else(PoisonError::into_inner);
    *reader.get_mut() = Cursor::new(text);
    reader.seek_raw(SeekFrom::Start(0), csv::Position::new())?;
    let records: Vec<Vec<String>> = reader.deserialize().collect::<Result<_, _>>()?;
    assert!(records.iter().all(|record| record.len() == records[0].len()), "a built-in table has a short or long row");
    Ok(records)
}

impl FigureTable {
    /// The CSV is parsed when a row is first asked for.
    pub const fn new(
        name: &'static str,
        source: &'static str,
        subject: &'static str,
        remark: &'static str,
        csv: &'static str,
    ) -> Self {
        Self { name, source, subject, remark, csv, records: OnceLock::new() }
    }

    /// A table that is put together from others. The first record has its headings.
    pub fn of_records(
        name: &'static str,
        source: &'static str,
        subject: &'static str,
        remark: &'static str,
        records: Vec<Vec<String>>,
    ) -> Self {
        Self { name, source, subject, remark, csv: "", records: records.into() }
    }

    /// The same figures, as another document prints them.
    pub fn cited_as(&self, source: &'static str) -> Self {
        Self::new(self.name, source, self.subject, self.remark, self.csv)
    }

    pub fn has_column(&'static self, column: &str) -> bool {
        self.headings().iter().any(|heading| heading == column)
    }

    fn records(&'static self) -> &'static [Vec<String>] {
        self.records.get_or_init(|| parse(self.csv).expect("a built-in table is valid CSV"))
    }

    pub fn headings(&'static self) -> &'static [String] {
        &self.records()[0]
    }

    pub fn rows(&'static self) -> impl DoubleEndedIterator<Item = FigureRow> + Clone {
        self.records()[1..].iter().map(move |cells| FigureRow { table: self, cells })
    }

    /// The rows whose first cell is `name`.
    pub fn named(&'static self, name: &str) -> impl Iterator<Item = FigureRow> + Clone {
        self.rows().filter(move |row| row.cells[0] == name)
    }

    /// The (x, y) pairs of two columns, from the rows that have both.
    pub fn curve(&'static self, x: &str, y: &str) -> Curve {
        Curve(self.rows().filter_map(|row| Some((row.optional(x)?, row.optional(y)?))).collect())
    }

    /// Cites the table as a whole, at the status of its least confirmed row.
    pub fn cite(&'static self) -> Citation {
        let checked = self.rows().filter_map(FigureRow::checked).min().unwrap_or(Confirmation::Computed);
        Citation { source: self.source.into(), figure: self.subject.into(), checked }
    }
}

impl FigureRow {
    /// The cell's text, or `None` if the table has no such column.
    pub fn get(self, column: &str) -> Option<&'static str> {
        let index = self.table.headings().iter().position(|heading| heading == column)?;
        Some(&self.cells[index])
    }

    pub fn text(self, column: &str) -> &'static str {
        self.get(column).unwrap_or_else(|| panic!("table {} has no column {column}", self.table.name))
    }

    /// The cell's number, or `None` if it is blank or is not a number.
    pub fn optional(self, column: &str) -> Option<f64> {
        self.text(column).parse().ok()
    }

    pub fn number(self, column: &str) -> f64 {
        self.optional(column).unwrap_or_else(|| panic!("table {} lacks a figure in {column}", self.table.name))
    }

    /// The cell's number of inches, as a nominal size.
    pub fn size(self, column: &str) -> Size {
        Size::from_inches(self.number(column)).expect("a built-in table lists nominal sizes")
    }

    /// The least confirmed of the row's status columns, if it has any.
    pub fn checked(self) -> Option<Confirmation> {
        let statuses = self.table.headings().iter().zip(self.cells).filter(|(name, _)| name.ends_with("checked"));
        statuses.filter_map(|(_, status)| Choice::from_name(status)).min()
    }

    /// Cites this row, as the source of the value that `figure` describes.
    pub fn cite(self, figure: impl Into<String>) -> Citation {
        let checked = self.checked().unwrap_or(Confirmation::Unconfirmed);
        Citation { source: self.table.source.into(), figure: figure.into(), checked }
    }
}
