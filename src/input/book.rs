//! A workbook as plain cells, whatever kind of file it came from.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::Arc;

use crate::model::text::{tidy, trimmed};
use crate::model::{Area, Place};

/// Begins the heading of every result column, so that it is never mistaken for input.
pub const RESULT_MARK: &str = "» ";
/// Begins the first cell of every sheet that Pipewright adds.
pub const SHEET_MARK: &str = "Pipewright » ";
/// Follows [`SHEET_MARK`] on the sheet that remembers the run.
pub const RECORD_TITLE: &str = "Record";

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// Never empty, and without stray spaces.
    Text(String),
    Number(f64),
    /// A number whose format shows a word after it, which may be its unit.
    Labelled(f64, String),
    /// A number formatted as a percentage: 0.25 for 25%.
    Percent(f64),
    Date {
        year: u16,
        month: u8,
        day: u8,
    },
    /// Such as `#REF!`.
    Error(String),
    /// A formula with no saved result.
    Uncalculated,
}

impl Value {
    pub fn text(text: &str) -> Option<Self> {
        Some(tidy(text)).filter(|text| !text.is_empty()).map(Self::Text)
    }

    pub fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// Whether this is one of the ways that people write "nothing here".
    pub fn means_blank(&self) -> bool {
        let blank = |text: &str| {
            text.chars().all(|c| matches!(c, '-' | '–' | '—' | '−'))
                || ["n/a", "n.a.", "n/a."].iter().any(|mark| text.eq_ignore_ascii_case(mark))
        };
        self.as_text().is_some_and(blank)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Text(text) | Self::Error(text) => out.write_str(text),
            Self::Number(number) | Self::Labelled(number, _) if number.abs() > 1e15 => write!(out, "{number:e}"),
            Self::Number(number) | Self::Labelled(number, _) if number.abs() > 1e5 => write!(out, "{number}"),
            Self::Number(number) | Self::Labelled(number, _) => out.write_str(&trimmed(*number, 9)),
            Self::Percent(share) => write!(out, "{}%", trimmed(share * 100.0, 6)),
            Self::Date { year, month, day } => write!(out, "{year}-{month:02}-{day:02}"),
            Self::Uncalculated => out.write_str("a formula with no result"),
        }
    }
}

/// The cells of one row that hold something, in order of column.
#[derive(Clone, Debug, Default)]
pub struct Row(pub Vec<(u32, Value)>);

impl Row {
    pub fn get(&self, column: u32) -> Option<&Value> {
        self.0.binary_search_by_key(&column, |cell| cell.0).ok().map(|index| &self.0[index].1)
    }

    pub fn text(&self, column: u32) -> Option<&str> {
        self.get(column)?.as_text()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pub name: Arc<str>,
    /// The name that messages use, when the sheet is in another workbook.
    pub cited_as: Option<Arc<str>>,
    pub rows: BTreeMap<u32, Row>,
    pub hidden_rows: BTreeSet<u32>,
    /// The (row, column) of cells that took their value from a merged cell above.
    pub merged: BTreeSet<(u32, u32)>,
    /// Whether this is a text file that writes one and a half as `1,5`.
    pub decimal_comma: bool,
}

impl Sheet {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    pub fn set(&mut self, row: u32, column: u32, value: Value) {
        let cells = &mut self.rows.entry(row).or_default().0;
        match cells.binary_search_by_key(&column, |cell| cell.0) {
            Ok(index) => cells[index].1 = value,
            Err(index) => cells.insert(index, (column, value)),
        }
    }

    pub fn get(&self, row: u32, column: u32) -> Option<&Value> {
        self.rows.get(&row)?.get(column)
    }

    pub fn place(&self, row: u32, column: u32) -> Place {
        Place::new(self.cited_as.as_ref().unwrap_or(&self.name), row, column)
    }

    /// Gives the value of a merged cell to each row that it spans.
    pub fn merge(&mut self, area: Area) {
        let (top, column) = area.first;
        let Some(value) = self.get(top, column).filter(|_| area.last.0 > top).cloned() else { return };
        let rows: Vec<u32> = self.rows.range(top + 1..=area.last.0).map(|(&row, _)| row).collect();
        for row in rows {
            self.set(row, column, value.clone());
            self.merged.insert((row, column));
        }
    }

    /// What follows [`SHEET_MARK`], when this is a sheet of results.
    pub fn result_title(&self) -> Option<&str> {
        self.rows.values().take(3).find_map(|row| row.0.first()?.1.as_text()?.strip_prefix(SHEET_MARK))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Book {
    pub sheets: Vec<Sheet>,
    /// What had to be assumed in order to read the file.
    pub notes: Vec<String>,
}

impl Book {
    /// Reads the plain text in which the starter project is kept: `## Name` begins a sheet, and `|` parts its cells.
    pub fn from_outline(outline: &str) -> Self {
        let sheet = |text: &str| {
            let mut lines = text.lines();
            let mut sheet = Sheet::new(lines.next().unwrap_or_default().trim());
            for (row, line) in (0..).zip(lines) {
                for (column, cell) in (0..).zip(line.split('|').map(str::trim)) {
                    let value = cell.parse().ok().map(Value::Number).or_else(|| Value::text(cell));
                    if let Some(value) = value {
                        sheet.set(row, column, value);
                    }
                }
            }
            sheet
        };
        Self { sheets: outline.split("## ").skip(1).map(sheet).collect(), notes: Vec::new() }
    }

    /// The sheets that the engineer made.
    pub fn own_sheets(&self) -> impl Iterator<Item = &Sheet> {
        self.sheets.iter().filter(|sheet| sheet.result_title().is_none())
    }
}
