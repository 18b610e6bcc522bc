//! Shortens a table by giving like copies of a typical, or like pipes, one row.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::table::{Cell, Table};
use crate::model::Units;

/// The most names in one row of a [`listed`] table.
const MOST_LISTED: usize = 24;

/// Merges the rows that have the same `source` and print the same in the columns `alike`. Other numbers that differ
/// become a range, and text is the first row's. The new column `others` has words to put after that row's name.
pub fn merged<K: Hash + Eq>(table: Table, sources: impl Iterator<Item = K>, alike: &[&str]) -> Table {
    if table.is_empty() {
        return table;
    }
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut group_of = FxHashMap::default();
    for (row, source) in sources.enumerate() {
        let printed: Vec<_> = alike.iter().map(|key| table.cell(key, row).map(Cell::text)).collect();
        let group = *group_of.entry((source, printed)).or_insert(groups.len());
        if group == groups.len() {
            groups.push(Vec::new());
        }
        groups[group].push(row);
    }
    let mut shorter = Table::of(Units::Us, groups);
    for column in &table.columns {
        shorter = shorter.cells(column.key, column.title, column.unit, |rows| spanning(&column.cells, rows));
    }
    let others =
        |rows: &Vec<usize>| if rows.len() > 1 { format!(" and {} like it", rows.len() - 1) } else { "".into() };
    shorter.text("others", "Others", others).done()
}

/// Merges the rows that print the same in the columns `alike`, whatever their source, and names
/// every one in the column `name`.
pub fn listed(table: Table, name: &str, alike: &[&str]) -> Table {
    let text = |key: &str, row: usize| table.cell(key, row).map(Cell::text).unwrap_or_default();
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut group_of = FxHashMap::default();
    for row in 0..table.tones.len() {
        // A row that already stands for several copies may hold ranges, and stays as it is.
        let apart = (!text("others", row).is_empty()).then_some(row);
        let printed: Vec<_> = alike.iter().map(|key| text(key, row)).collect();
        let group = group_of.entry((apart, printed)).or_insert(groups.len());
        if groups.get(*group).is_none_or(|rows| rows.len() == MOST_LISTED) {
            *group = groups.len();
            groups.push(Vec::new());
        }
        groups[*group].push(row);
    }
    let mut shorter = Table::of(Units::Us, groups);
    for column in &table.columns {
        shorter = shorter.cells(column.key, column.title, column.unit, |rows| {
            if column.key == name {
                rows.iter().map(|&row| text(name, row)).collect::<Vec<_>>().join(", ").into()
            } else {
                spanning(&column.cells, rows)
            }
        });
    }
    shorter.done()
}

/// One cell that stands for those of `rows`.
fn spanning(cells: &[Cell], rows: &[usize]) -> Cell {
    let first = &cells[rows[0]];
    let Cell::Fixed(number, decimals) = *first else { return first.clone() };
    let (mut low, mut high) = (number, number);
    for &row in rows {
        if let Cell::Fixed(number, _) = cells[row] {
            (low, high) = (low.min(number), high.max(number));
        }
    }
    let [low, high] = [low, high].map(|number| Cell::Fixed(number, decimals).text());
    if low == high { first.clone() } else { format!("{low}–{high}").into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_copies_of_one_row_that_print_alike_are_merged() {
        let rows = [("A 1", 0.5, 90.0), ("A 2", 0.501, 88.0), ("A 3", 0.7, 80.0), ("B", 0.5, 90.0)];
        let table = Table::of(Units::Us, rows)
            .text("id", "", |row| row.0)
            .number("flow", "", 2, |row| Some(row.1))
            .number("heat", "", 0, |row| Some(row.2))
            .done();
        let table = merged(table, "AAAB".chars(), &["flow"]);
        let column = |index: usize| table.columns[index].cells.iter().map(Cell::to_string).collect::<Vec<_>>();
        assert_eq!(column(0), ["A 1", "A 3", "B"]);
        assert_eq!(column(2), ["88–90", "80", "90"]);
        assert_eq!(column(3), [" and 1 like it", "", ""]);
    }
}
