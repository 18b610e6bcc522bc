//! The code and material tables built into the program, each row with how far it was confirmed.
//!
//! The accessors panic on a missing column or a malformed figure. Only the CSV files beside this one reach them, and
//! the tests read every one.

mod list;

use std::sync::OnceLock;

pub use list::*;

use crate::model::{Choice, Lookup, Size, choice};

choice!(
    /// How far a figure was confirmed. No printed code book was opened.
    Checked {
        Unconfirmed = ["unconfirmed"],
        OneSource = ["one source"],
        TwoSources = ["two sources"],
        Computed = ["computed"],
    }
);

/// A figure that a design used: where it stands, and how far it was confirmed.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Citation {
    pub source: String,
    pub figure: String,
    pub checked: Checked,
}

#[derive(Debug)]
pub struct Table {
    /// The name that `pipewright tables` knows it by.
    pub name: &'static str,
    /// The document and table that it is cited as.
    pub source: &'static str,
    pub subject: &'static str,
    /// What a reader should know about its figures.
    pub remark: &'static str,
    csv: &'static str,
    records: OnceLock<Vec<Vec<String>>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Row {
    table: &'static Table,
    pub cells: &'static [String],
}

impl Table {
    fn records(&'static self) -> &'static [Vec<String>] {
        self.records.get_or_init(|| {
            let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(self.csv.as_bytes());
            reader.deserialize().collect::<Result<_, _>>().expect("a built-in table is valid CSV")
        })
    }

    pub fn headings(&'static self) -> &'static [String] {
        &self.records()[0]
    }

    pub fn rows(&'static self) -> impl DoubleEndedIterator<Item = Row> + Clone {
        self.records()[1..].iter().map(move |cells| Row { table: self, cells })
    }

    /// The rows whose first cell is `name`.
    pub fn named(&'static self, name: &str) -> impl Iterator<Item = Row> + Clone {
        self.rows().filter(move |row| row.cells[0] == name)
    }

    /// The (x, y) pairs of two columns, from the rows that have both.
    pub fn curve(&'static self, x: &str, y: &str) -> Curve {
        Curve(self.rows().filter_map(|row| Some((row.optional(x)?, row.optional(y)?))).collect())
    }

    /// Cites the table as a whole, at the status of its least confirmed row.
    pub fn cite(&'static self) -> Citation {
        let checked = self.rows().filter_map(Row::checked).min().unwrap_or(Checked::Computed);
        Citation { source: self.source.into(), figure: self.subject.into(), checked }
    }
}

impl Row {
    pub fn get(self, column: &str) -> Option<&'static str> {
        let index = self.table.headings().iter().position(|heading| heading == column)?;
        Some(&self.cells[index])
    }

    pub fn text(self, column: &str) -> &'static str {
        self.get(column).unwrap_or_else(|| panic!("table {} has no column {column}", self.table.name))
    }

    pub fn optional(self, column: &str) -> Option<f64> {
        self.text(column).parse().ok()
    }

    pub fn number(self, column: &str) -> f64 {
        self.optional(column).unwrap_or_else(|| panic!("table {} lacks a figure in {column}", self.table.name))
    }

    pub fn size(self, column: &str) -> Size {
        Size::from_inches(self.number(column)).expect("a built-in table lists nominal sizes")
    }

    /// The least confirmed of the row's status columns, if it has any.
    pub fn checked(self) -> Option<Checked> {
        let statuses = self.table.headings().iter().zip(self.cells).filter(|(name, _)| name.ends_with("checked"));
        statuses.filter_map(|(_, status)| Choice::from_name(status)).min()
    }

    pub fn cite(self, figure: impl Into<String>) -> Citation {
        let checked = self.checked().unwrap_or(Checked::Unconfirmed);
        Citation { source: self.table.source.into(), figure: figure.into(), checked }
    }
}

/// Points in rising order of x. Never empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve(pub Vec<(f64, f64)>);

impl Curve {
    /// Lets 0.1 + 0.2 find the row for 0.3.
    const NOISE: f64 = 1e-9;

    pub fn last_x(&self) -> f64 {
        self.0.last().map_or(0.0, |point| point.0)
    }

    /// The index of the first row at or above `x`; the number of rows when `x` is past the last.
    pub fn row_at(&self, x: f64) -> usize {
        self.0.partition_point(|point| point.0 < x - Self::NOISE)
    }

    /// The value at `x`. Under the first row it is the first row's; past the last, the last two rows are extended.
    pub fn at(&self, x: f64, lookup: Lookup) -> f64 {
        let (above, rows) = (self.row_at(x), self.0.len());
        if above == 0 || rows == 1 {
            return self.0[0].1;
        }
        if above < rows && lookup == Lookup::NextRow {
            return self.0[above].1;
        }
        let upper = above.min(rows - 1);
        let (x0, y0) = self.0[upper - 1];
        let (x1, y1) = self.0[upper];
        y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    }

    /// The greatest x at which [`Curve::at`] gives no more than `y`, or 0 when the first row already gives more.
    pub fn greatest_x(&self, y: f64, lookup: Lookup) -> f64 {
        let within = self.0.partition_point(|point| point.1 <= y + Self::NOISE);
        match within {
            0 => 0.0,
            _ if within < self.0.len() && lookup == Lookup::NextRow => self.0[within - 1].0,
            _ => Curve(self.0.iter().map(|&(x, y)| (y, x)).collect()).at(y, Lookup::Interpolate),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_of_figures_has_a_status() {
        for table in ALL.iter().filter(|table| table.source != "Pipewright") {
            assert!(table.rows().all(|row| row.checked().is_some()), "{}", table.name);
        }
    }

    #[test]
    fn a_curve_is_read_between_under_and_past_its_rows() {
        let curve = Curve(vec![(10.0, 20.0), (20.0, 30.0), (40.0, 35.0)]);
        assert_eq!(curve.at(5.0, Lookup::Interpolate), 20.0);
        assert_eq!(curve.at(15.0, Lookup::Interpolate), 25.0);
        assert_eq!(curve.at(15.0, Lookup::NextRow), 30.0);
        assert_eq!(curve.at(60.0, Lookup::NextRow), 40.0);
        assert_eq!(curve.greatest_x(25.0, Lookup::Interpolate), 15.0);
        assert_eq!(curve.greatest_x(25.0, Lookup::NextRow), 10.0);
        assert_eq!(curve.greatest_x(19.0, Lookup::Interpolate), 0.0);
    }
}
