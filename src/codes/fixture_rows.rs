//! Which row of a code's tables each fixture type takes.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::fixture_type::FixtureType;
use super::folders;
use crate::model::{Choice, Use};
use crate::tables::{FigureRow, FigureTable};

/// A code's rows for each thing that it says of a fixture.
#[derive(Clone)]
pub struct FixtureRows {
    pub units: RowMap,
    /// The flowing pressure that the code requires.
    pub pressures: RowMap,
    /// What a fixture draws when it runs.
    pub flows: RowMap,
    /// The minimum size of its supply.
    pub sizes: RowMap,
}

#[derive(Clone)]
pub struct RowMap {
    by_type: FxHashMap<&'static str, RowReference>,
    sources: Vec<&'static str>,
}

#[derive(Clone, Copy, Debug)]
pub struct RowReference {
    pub table: &'static FigureTable,
    /// The row's first cell.
    pub name: &'static str,
    /// Where several rows have that name, the occupancy or supply control that tells them apart. Else it is empty.
    pub detail: &'static str,
    /// The row for any use but private, if that is another.
    pub public_name: Option<&'static str>,
    /// Whether the row is for a similar fixture, because the code does not list this one.
    pub is_similar: bool,
    /// The one use that the row is for, where its table does not say.
    pub only_use: Option<Use>,
}

impl RowMap {
    /// Reads tables of rows, of which the first to list a type wins. `table` finds a table by name.
    pub fn read(
        maps: &[String],
        table: &impl Fn(&str) -> Result<&'static FigureTable, String>,
    ) -> Result<Self, String> {
        let (mut by_type, mut sources) = (FxHashMap::default(), Vec::new());
        for map in maps {
            for line in table(map)?.rows() {
                let reference = RowReference::read(line, table(line.text("table"))?);
                let kind = line.text("type");
                if FixtureType::named(kind).is_none() || reference.row(None).is_none() {
                    return Err(format!("{map} has a wrong type or row for {kind}"));
                }
                if let Entry::Vacant(place) = by_type.entry(kind) {
                    place.insert(reference);
                    if !sources.contains(&reference.table.source) {
                        sources.push(reference.table.source);
                    }
                }
            }
        }
        Ok(Self { by_type, sources })
    }

    /// What each table that it points into is cited as.
    pub fn sources(&self) -> &[&'static str] {
        &self.sources
    }

    pub fn is_empty(&self) -> bool {
        self.by_type.is_empty()
    }

    pub fn of(&self, kind: FixtureType) -> Option<RowReference> {
        self.by_type.get(kind.name()).copied()
    }
}

impl RowReference {
    fn read(line: FigureRow, table: &'static FigureTable) -> Self {
        let filled = |column: &str| line.get(column).filter(|cell| !cell.is_empty());
        let row = line.text("row");
        // A slash parts the name from the detail, unless it is in the name, as in "bath/shower".
        let is_whole_name = table.named(row).next().is_some();
        let (name, detail) = if is_whole_name { (row, "") } else { row.split_once('/').unwrap_or((row, "")) };
        Self {
            table,
            name,
            detail,
            public_name: filled("public_row"),
            is_similar: filled("similar").is_some(),
            only_use: filled("use").and_then(Use::from_name),
        }
    }

    /// The first row of that name. With no use given, it is the private one.
    pub fn row(self, usage: Option<Use>) -> Option<FigureRow> {
        let is_public = usage.is_some_and(|usage| usage != Use::Private);
        let name = if is_public { self.public_name.unwrap_or(self.name) } else { self.name };
        self.table.named(name).next()
    }
}

/// The name of each row of fixture units in any code, with the type that it stands for. A type that only borrows a
/// similar fixture's row is left out, and so is a row that is only a supply size.
pub fn row_names() -> Vec<(&'static str, FixtureType)> {
    let tables = folders::all().iter().flat_map(|folder| &folder.tables);
    let lines = tables.filter(|table| table.name.ends_with("_unit_rows")).flat_map(FigureTable::rows);
    let mut names = Vec::new();
    for line in lines {
        let name = line.text("row");
        let is_similar = line.get("similar").is_some_and(|cell| !cell.is_empty());
        if !is_similar && name.parse::<f64>().is_err() {
            names.extend(FixtureType::named(line.text("type")).map(|kind| (name, kind)));
        }
    }
    names.extend(FixtureType::all().filter_map(|kind| Some((kind.calculator_row()?, kind))));
    names
}
