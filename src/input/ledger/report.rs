//! The warnings for what is left in a sheet's ledger.

use super::{Fate, SheetLedger};
use crate::input::book::{Struck, Value};
use crate::model::text::{clipped, count, list};
use crate::model::{Area, Findings, column_letters};

/// Past this many separate places on a sheet, the rest share one message.
const MOST_PLACES: usize = 10;
/// How many values a message quotes.
const QUOTED: usize = 3;

type Cell<'a> = ((u32, u32), &'a Value);

fn address((row, column): (u32, u32)) -> String {
    format!("{}{}", column_letters(column), u64::from(row) + 1)
}

/// One warning for each stretch of such cells that no row of data interrupts.
pub fn unaccounted_cells(ledger: &SheetLedger, findings: &mut Findings) {
    let mut places: Vec<Vec<Cell>> = Vec::new();
    let mut is_interrupted = true;
    for (&number, row) in &ledger.sheet.rows {
        let is_left = |column: u32| matches!(ledger.fate(number, column), None | Some(Fate::ToBeRead));
        let left: Vec<Cell> =
            row.0.iter().filter(|cell| is_left(cell.0)).map(|cell| ((number, cell.0), &cell.1)).collect();
        if left.is_empty() {
            is_interrupted |= row.0.iter().any(|cell| ledger.fate(number, cell.0) == Some(Fate::Read));
            continue;
        }
        let is_full = places.len() >= MOST_PLACES;
        match places.last_mut().filter(|_| !is_interrupted || is_full) {
            Some(place) => place.extend(left),
            None => places.push(left),
        }
        is_interrupted = false;
    }
    for cells in places {
        let (row, column) = cells[0].0;
        let quoted = list(cells.iter().take(QUOTED).map(|(_, value)| format!("\"{}\"", clipped(&value.to_string()))));
        let message = if ledger.fate(row, column) == Some(Fate::ToBeRead) && cells.len() == 1 {
            format!("{quoted} was not used, because its column does not apply to this row.")
        } else if cells.len() == 1 {
            format!(
                "{quoted} is no part of a table, so it was not read. If it counts, put it in a row under the headings."
            )
        } else {
            let columns = || cells.iter().map(|(at, _)| at.1);
            let area = Area {
                first: (row, columns().min().unwrap_or(column)),
                last: (cells[cells.len() - 1].0.0, columns().max().unwrap_or(column)),
            };
            format!(
                "{} in {area} were not read, beginning {quoted}. If they count, put them in rows under the headings. If \
                 not, move them to a sheet of their own.",
                count(cells.len(), "cell")
            )
        };
        findings.warn("cells-not-read", &ledger.sheet.place(row, column), message);
    }
}

/// Text with a line through it is left out, which the engineer must know wherever it could have counted.
pub fn struck_cells(ledger: &SheetLedger, findings: &mut Findings) {
    let is_settled = |row: u32, column: u32| {
        matches!(ledger.fate(row, column), Some(Fate::Harmless(_) | Fate::Reported)) || ledger.is_result(row, column)
    };
    let struck: Vec<_> = ledger.sheet.struck.iter().filter(|((row, column), _)| !is_settled(*row, *column)).collect();
    let Some(&(&(row, column), _)) = struck.first() else { return };
    let described = struck.iter().map(|(at, struck)| match struck {
        Struck::Whole(value) => format!("\"{}\" in {}, read as blank", clipped(&value.to_string()), address(**at)),
        Struck::Part(text) => format!("\"{}\" in {}", clipped(text), address(**at)),
    });
    let message = format!("Struck through, and left out: {}. Delete it, or take the line off.", list(described));
    findings.warn("struck", &ledger.sheet.place(row, column), message);
}

pub fn stale_formulas(ledger: &SheetLedger, findings: &mut Findings) {
    let read: Vec<_> =
        ledger.sheet.stale.iter().copied().filter(|at| ledger.fate(at.0, at.1) == Some(Fate::Read)).collect();
    let Some(&(row, column)) = read.first() else { return };
    let message = format!(
        "The workbook is set to manual calculation, so the formula result in {} may be out of date. In Excel, set \
         Formulas > Calculation Options to Automatic, and save it.",
        list(read.into_iter().map(address))
    );
    findings.warn("stale-formula", &ledger.sheet.place(row, column), message);
}
