//! The warnings for what is left in a sheet's ledger.

use super::sheet_ledger::{CellStatus, SheetLedger};
use crate::input::book::{CellValue, Struck};
use crate::model::text::{clipped, count, list};
use crate::model::{CellRange, FindingCode, Findings, Wording};

/// The most warnings of unread cells on one sheet. The last one covers all the cells that remain.
const MAX_WARNINGS: usize = 10;
/// How many values a message quotes.
const MAX_QUOTED: usize = 3;

struct UnreadCell<'a> {
    row: u32,
    column: u32,
    value: &'a CellValue,
}

/// The cells that are not accounted for, in groups that no data row interrupts.
fn unread_groups<'a>(ledger: &SheetLedger<'a>) -> Vec<Vec<UnreadCell<'a>>> {
    let mut groups: Vec<Vec<UnreadCell>> = Vec::new();
    let mut is_interrupted = true;
    for (&row, cells) in &ledger.sheet.rows {
        let unread: Vec<UnreadCell> = cells
            .cells()
            .filter(|&(column, _)| matches!(ledger.status(row, column), None | Some(CellStatus::ToBeRead)))
            .map(|(column, value)| UnreadCell { row, column, value })
            .collect();
        if unread.is_empty() {
            is_interrupted |= cells.columns().any(|column| ledger.status(row, column) == Some(CellStatus::Read));
            continue;
        }
        let continues_group = !is_interrupted || groups.len() >= MAX_WARNINGS;
        match groups.last_mut() {
            Some(group) if continues_group => group.extend(unread),
            _ => groups.push(unread),
        }
        is_interrupted = false;
    }
    groups
}

/// Raises one warning for each group of cells that are not accounted for.
pub fn unaccounted_cells(ledger: &SheetLedger, findings: &mut Findings) {
    for cells in unread_groups(ledger) {
        let UnreadCell { row, column, .. } = cells[0];
        let quoted =
            list(cells.iter().take(MAX_QUOTED).map(|cell| format!("\"{}\"", clipped(&cell.value.to_string()))));
        let message = if ledger.status(row, column) == Some(CellStatus::ToBeRead) && cells.len() == 1 {
            format!("{quoted} was not used, because its column does not apply to this row.").into()
        } else if cells.len() == 1 {
            format!("{quoted} is no part of a table, so it was not read.")
                .with_advice("If it counts, put it in a row under the headings.")
        } else {
            let columns = || cells.iter().map(|cell| cell.column);
            let area = CellRange {
                first: (row, columns().min().unwrap_or(column)),
                last: (cells[cells.len() - 1].row, columns().max().unwrap_or(column)),
            };
            format!(
                "{} in {area} were not read, beginning {quoted}. If they count, put them in rows under the headings. If \
                 not, move them to a sheet of their own.",
                count(cells.len(), "cell")
            )
            .stated_as(format!("{} were not read, beginning {quoted}.", count(cells.len(), "cell")))
        };
        findings.warn(FindingCode::CellsNotRead, &ledger.sheet.place(row, column), message);
    }
}

/// Warns of struck-through text that was left out, wherever it could have counted.
pub fn struck_cells(ledger: &SheetLedger, findings: &mut Findings) {
    let is_accounted_for = |row: u32, column: u32| {
        matches!(ledger.status(row, column), Some(CellStatus::Harmless(_) | CellStatus::Reported))
            || ledger.is_result(row, column)
    };
    let struck: Vec<_> =
        ledger.sheet.struck.iter().filter(|((row, column), _)| !is_accounted_for(*row, *column)).collect();
    let Some(&(&(row, column), _)) = struck.first() else { return };
    let described = struck.iter().map(|(at, struck)| match struck {
        Struck::Whole(value) => {
            format!("\"{}\" in {}, read as blank", clipped(&value.to_string()), CellRange::cell_address(**at))
        }
        Struck::Part(text) => format!("\"{}\" in {}", clipped(text), CellRange::cell_address(**at)),
    });
    let texts = struck.iter().map(|(_, struck)| match struck {
        Struck::Whole(value) => format!("\"{}\"", clipped(&value.to_string())),
        Struck::Part(text) => format!("\"{}\"", clipped(text)),
    });
    let message = format!("Struck through, and left out: {}. Delete it, or take the line off.", list(described))
        .stated_as(format!("Struck through, and left out: {}.", list(texts)));
    findings.warn(FindingCode::Struck, &ledger.sheet.place(row, column), message);
}

/// Warns of formula results that were read from a workbook set to manual calculation.
pub fn stale_formulas(ledger: &SheetLedger, findings: &mut Findings) {
    let read: Vec<_> = ledger
        .sheet
        .stale
        .iter()
        .copied()
        .filter(|&(row, column)| ledger.status(row, column) == Some(CellStatus::Read))
        .collect();
    let Some(&(row, column)) = read.first() else { return };
    let message = format!(
        "The workbook is set to manual calculation, so the formula result in {} may be out of date. In Excel, set \
         Formulas > Calculation Options to Automatic, and save it.",
        list(read.into_iter().map(CellRange::cell_address))
    )
    .stated_as("The input was saved without recalculating, so figures that come from its formulas may be out of date.");
    findings.warn(FindingCode::StaleFormula, &ledger.sheet.place(row, column), message);
}
