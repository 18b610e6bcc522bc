//! A workbook as plain cells, whatever kind of file it came from.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::model::text::{tidy, trimmed};
use crate::model::{Area, Place};

/// Begins the heading of every result column, so that it is never mistaken for input.
pub const RESULT_MARK: &str = "» ";
/// Begins the first cell of every sheet that Pipewright adds.
pub const SHEET_MARK: &str = "Pipewright » ";
/// Follows [`SHEET_MARK`] on the sheet that remembers the run.
pub const RECORD_TITLE: &str = "Record";

pub const ROWS_ON_A_SHEET: u32 = 1 << 20;
pub const COLUMNS_ON_A_SHEET: u32 = 1 << 14;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// Never empty, and without stray spaces.
    Text(String),
    Number(f64),
    /// A number whose format shows some text beside it, which may be its unit.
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

/// What has a line through it in a cell.
#[derive(Clone, Debug, PartialEq)]
pub enum Struck {
    /// The cell counts as blank.
    Whole(Value),
    /// The cell holds the rest of its text.
    Part(String),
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
    pub is_hidden: bool,
    pub hidden_rows: BTreeSet<u32>,
    /// The first and last column of each hidden stretch.
    pub hidden_columns: Vec<(u32, u32)>,
    /// The last (row, column) of each merged cell, by its first.
    pub merges: BTreeMap<(u32, u32), (u32, u32)>,
    pub struck: BTreeMap<(u32, u32), Struck>,
    /// The formulas of a workbook that is set to calculate manually.
    pub stale: BTreeSet<(u32, u32)>,
    /// The lines of each cell that has several. Its value has them joined by spaces.
    pub lines: BTreeMap<(u32, u32), Vec<String>>,
    /// The (row, column) of cells that took their value from a merged cell above.
    pub merged: BTreeSet<(u32, u32)>,
    /// Whether this is a text file that writes one and a half as `1,5`.
    pub decimal_comma: bool,
}

impl Sheet {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// Only a damaged file has a cell past Excel's last row or column. It is put in the last, and reported from there.
    pub fn set(&mut self, row: u32, column: u32, value: Value) {
        let (row, column) = (row.min(ROWS_ON_A_SHEET - 1), column.min(COLUMNS_ON_A_SHEET - 1));
        let cells = &mut self.rows.entry(row).or_default().0;
        match cells.binary_search_by_key(&column, |cell| cell.0) {
            Ok(index) => cells[index].1 = value,
            Err(index) => cells.insert(index, (column, value)),
        }
    }

    /// Does nothing when the text is blank.
    pub fn set_text(&mut self, row: u32, column: u32, text: &str) {
        let Some(value) = Value::text(text) else { return };
        self.set(row, column, value);
        if text.trim().contains('\n') {
            self.lines.insert((row, column), text.lines().map(tidy).filter(|line| !line.is_empty()).collect());
        } else {
            self.lines.remove(&(row, column));
        }
    }

    pub fn remove(&mut self, row: u32, column: u32) {
        let Some(cells) = self.rows.get_mut(&row) else { return };
        cells.0.retain(|cell| cell.0 != column);
        if cells.0.is_empty() {
            self.rows.remove(&row);
        }
    }

    pub fn get(&self, row: u32, column: u32) -> Option<&Value> {
        self.rows.get(&row)?.get(column)
    }

    /// The rows in a range that hold something.
    pub fn rows_in(&self, rows: &Range<u32>) -> impl Iterator<Item = (&u32, &Row)> + use<'_> {
        self.rows.range(rows.start..rows.end.max(rows.start))
    }

    /// The cells of one row that hold something, within a range of columns.
    pub fn cells(&self, row: u32, columns: &Range<u32>) -> &[(u32, Value)] {
        let cells = self.rows.get(&row).map_or(&[][..], |row| &row.0);
        let [start, end] = [columns.start, columns.end].map(|edge| cells.partition_point(|cell| cell.0 < edge));
        &cells[start..end.max(start)]
    }

    pub fn place(&self, row: u32, column: u32) -> Place {
        Place::new(self.cited_as.as_ref().unwrap_or(&self.name), row, column)
    }

    /// Gives the value of each merged cell to the rows that it spans, and drops the values that lie hidden under it.
    pub fn merge_all(&mut self, mut areas: Vec<Area>) {
        areas.sort_by_key(|area| area.first);
        // The last row that is merged so far in each column. Excel lets no two merged cells overlap.
        let mut merged_down_to: BTreeMap<u32, u32> = BTreeMap::new();
        for Area { first: (top, left), last: (bottom, right) } in areas {
            if bottom < top || right < left || merged_down_to.get(&left).is_some_and(|&last| last >= top) {
                continue;
            }
            merged_down_to.insert(left, bottom);
            self.merges.insert((top, left), (bottom, right));
            let value = self.get(top, left).cloned();
            let rows: Vec<u32> = self.rows.range(top..=bottom).map(|(&row, _)| row).collect();
            for row in rows {
                let cells = &mut self.rows.entry(row).or_default().0;
                cells.retain(|cell| !(left..=right).contains(&cell.0));
                if let Some(value) = &value {
                    self.set(row, left, value.clone());
                    self.merged.extend((row > top).then_some((row, left)));
                }
            }
        }
        self.rows.retain(|_, cells| !cells.0.is_empty());
    }

    /// What follows [`SHEET_MARK`], when this is a sheet of results.
    pub fn result_title(&self) -> Option<&str> {
        // A letterhead may stand over the title, but no table.
        let top = self.rows.values().take(15).enumerate().take_while(|(index, row)| *index < 3 || row.0.len() < 3);
        top.map(|(_, row)| row).find_map(|row| row.0.first()?.1.as_text()?.strip_prefix(SHEET_MARK))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Book {
    /// Given only for a workbook that another one names.
    pub file_name: String,
    pub sheets: Vec<Sheet>,
    /// What had to be assumed in order to read the file.
    pub notes: Vec<String>,
    /// What the file may hold that could not be read.
    pub warnings: Vec<String>,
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
        Self { sheets: outline.split("## ").skip(1).map(sheet).collect(), ..Self::default() }
    }

    /// The sheets that the engineer made.
    pub fn own_sheets(&self) -> impl Iterator<Item = &Sheet> {
        self.sheets.iter().filter(|sheet| sheet.result_title().is_none())
    }
}
