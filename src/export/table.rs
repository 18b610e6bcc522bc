//! A table whose numbers are still numbers.

use std::fmt;

use compact_str::CompactString;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::model::text::{fixed_compact, trimmed_compact};
use crate::model::{Inches, Quantity, Severity, Size, Units, Wsfu};

#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Blank,
    Text(CompactString),
    /// A number and its decimals.
    Fixed(f64, usize),
    /// A number shown with only the decimals that it has, up to three.
    Plain(f64),
}

impl Cell {
    #[inline(never)]
    pub fn of<Q: Quantity>(units: Units, quantity: Q) -> Self {
        if Q::SYMBOLS == Wsfu::SYMBOLS {
            Self::Plain(quantity.us())
        } else {
            Self::Fixed(units.value(quantity), units.working_decimals(quantity))
        }
    }

    /// A dimension for a tape measure: tenths of an inch, or whole millimeters.
    pub fn dimension(units: Units, dimension: Inches) -> Self {
        Self::Fixed(units.value(dimension), units.pick(1, 0))
    }

    pub fn text(&self) -> CompactString {
        match self {
            Self::Blank => "".into(),
            Self::Text(text) => text.clone(),
            Self::Fixed(number, decimals) => fixed_compact(*number, *decimals),
            Self::Plain(number) => trimmed_compact(*number, 3),
        }
    }
}

impl<T: Into<CompactString>> From<T> for Cell {
    // Inlined, it would be compiled for each of some hundreds of columns.
    #[inline(never)]
    fn from(text: T) -> Self {
        let text = text.into();
        if text.is_empty() { Self::Blank } else { Self::Text(text) }
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.text())
    }
}

/// How a row is set off from the rest. Of two, the later wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Tone {
    #[default]
    Plain,
    Total,
    Changed,
    Warning,
    Fail,
}

impl From<Severity> for Tone {
    fn from(severity: Severity) -> Self {
        match severity {
            Severity::Error => Self::Fail,
            Severity::Warning => Self::Warning,
            Severity::Note => Self::Plain,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Column {
    /// What templates call it.
    pub key: &'static str,
    pub title: &'static str,
    pub unit: &'static str,
    pub cells: Vec<Cell>,
}

impl Column {
    pub fn heading(&self) -> String {
        if self.unit.is_empty() || self.unit == self.title {
            self.title.into()
        } else {
            format!("{} ({})", self.title, self.unit)
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub columns: Vec<Column>,
    /// One for each row.
    pub tones: Vec<Tone>,
}

/// One of several tables of a kind, such as the budget of one zone.
#[derive(Clone, Debug, serde::Serialize)]
pub struct Titled {
    pub title: String,
    pub rows: Table,
}

/// Builds a table a column at a time, with one row for each item.
pub struct Builder<T> {
    units: Units,
    items: Vec<T>,
    table: Table,
}

impl Table {
    pub fn of<T>(units: Units, items: impl IntoIterator<Item = T>) -> Builder<T> {
        let items: Vec<T> = items.into_iter().collect();
        Builder { units, table: Self { columns: Vec::new(), tones: vec![Tone::Plain; items.len()] }, items }
    }

    pub fn is_empty(&self) -> bool {
        self.tones.is_empty()
    }

    pub fn titled(self, title: impl Into<String>) -> Titled {
        Titled { title: title.into(), rows: self }
    }

    /// The cell of a column, by its key.
    pub fn cell(&self, key: &str, row: usize) -> Option<&Cell> {
        self.columns.iter().find(|column| column.key == key)?.cells.get(row)
    }

    /// The table with only these columns.
    pub fn only(mut self, keys: &[&str]) -> Self {
        self.columns.retain(|column| keys.contains(&column.key));
        self
    }

    /// The table without the columns that have nothing in them.
    pub fn filled(mut self) -> Self {
        self.columns.retain(|column| column.cells.iter().any(|cell| *cell != Cell::Blank));
        self
    }
}

impl<T> Builder<T> {
    pub fn cells(
        self,
        key: &'static str,
        title: &'static str,
        unit: &'static str,
        mut cell: impl FnMut(&T) -> Cell,
    ) -> Self {
        self.add_column(key, title, unit, &mut cell)
    }

    /// Not generic over its closure, so that it is compiled once for a table and not for each of its columns.
    #[inline(never)]
    fn add_column(
        mut self,
        key: &'static str,
        title: &'static str,
        unit: &'static str,
        cell: &mut dyn FnMut(&T) -> Cell,
    ) -> Self {
        self.table.columns.push(Column { key, title, unit, cells: self.items.iter().map(cell).collect() });
        self
    }

    pub fn text<S: Into<Cell>>(self, key: &'static str, title: &'static str, text: impl Fn(&T) -> S) -> Self {
        self.cells(key, title, "", |item| text(item).into())
    }

    pub fn quantity<Q: Quantity>(self, key: &'static str, title: &'static str, value: impl Fn(&T) -> Q) -> Self {
        self.optional(key, title, |item| Some(value(item)))
    }

    pub fn optional<Q: Quantity>(
        self,
        key: &'static str,
        title: &'static str,
        value: impl Fn(&T) -> Option<Q>,
    ) -> Self {
        let units = self.units;
        self.cells(key, title, units.symbol::<Q>(), |item| {
            value(item).map_or(Cell::Blank, |value| Cell::of(units, value))
        })
    }

    pub fn number(
        self,
        key: &'static str,
        title: &'static str,
        decimals: usize,
        value: impl Fn(&T) -> Option<f64>,
    ) -> Self {
        self.cells(key, title, "", |item| value(item).map_or(Cell::Blank, |value| Cell::Fixed(value, decimals)))
    }

    pub fn size(self, key: &'static str, title: &'static str, size: impl Fn(&T) -> Option<Size>) -> Self {
        let units = self.units;
        self.cells(key, title, units.pick("in", ""), |item| {
            size(item).map_or(Cell::Blank, |size| units.size(size).into())
        })
    }

    pub fn toned(mut self, tone: impl Fn(&T) -> Tone) -> Table {
        self.table.tones = self.items.iter().map(tone).collect();
        self.table
    }

    pub fn done(self) -> Table {
        self.table
    }
}

/// A template sees a list of rows, each with its cells as text by key, and its `tone`.
impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        struct TemplateRow<'a> {
            table: &'a Table,
            index: usize,
        }
        impl Serialize for TemplateRow<'_> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                // Tera copies the keys of a map into every row, but borrows those of a struct.
                let mut row = serializer.serialize_struct("Row", self.table.columns.len() + 1)?;
                for column in &self.table.columns {
                    match &column.cells[self.index] {
                        Cell::Text(text) => row.serialize_field(column.key, text.as_str())?,
                        other => row.serialize_field(column.key, other.text().as_str())?,
                    }
                }
                row.serialize_field("tone", &self.table.tones[self.index])?;
                row.end()
            }
        }
        serializer.collect_seq((0..self.tones.len()).map(|index| TemplateRow { table: self, index }))
    }
}
