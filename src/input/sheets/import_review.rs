//! The `Import review` sheet. It is no input: only its open items are counted.

use rustc_hash::FxHashMap;

use crate::input::book::{Book, CellValue, Sheet, SheetRow};
use crate::model::text::{clipped, count, key, list};
use crate::model::{FindingCode, Findings, Wording};

/// The subject of an item that has none.
const NO_SUBJECT: &str = "Other";

/// One warning that counts, by subject, the items that are not marked as done.
pub fn warn_of_open_items(book: &Book, findings: &mut Findings) {
    let subjects: Vec<String> =
        book.sheets.iter().filter(|sheet| sheet.is_import_review()).flat_map(open_subjects).collect();
    if subjects.is_empty() {
        return;
    }
    let mut counts: Vec<(&str, usize)> = Vec::new();
    let mut positions = FxHashMap::default();
    for subject in &subjects {
        let position = *positions.entry(subject).or_insert_with(|| {
            counts.push((subject, 0));
            counts.len() - 1
        });
        counts[position].1 += 1;
    }
    let message = format!(
        "The review of the imported model has {}: {}.",
        count(subjects.len(), "open item"),
        list(counts.iter().map(|(subject, number)| format!("{subject} ({number})")))
    )
    .with_advice("Check each one on the sheet Import review, and fill in its Done.");
    findings.warn(FindingCode::ImportReview, None, message);
}

/// The subject of each open item. With no `Done` column, every item is open.
fn open_subjects(sheet: &Sheet) -> Vec<String> {
    let has_headings = |row: &SheetRow| column_of(row, "done").or(column_of(row, "subject")).is_some();
    let heading_row = sheet.rows.iter().find(|(_, row)| has_headings(row)).or(sheet.rows.first_key_value());
    let Some((&number, headings)) = heading_row else { return Vec::new() };
    let [subject, done] = ["subject", "done"].map(|heading| column_of(headings, heading));
    let items = sheet.rows.range(number + 1..).map(|(_, row)| row);
    let open = items.filter(|row| !done.and_then(|column| row.get(column)).is_some_and(says_done));
    open.map(|row| subject.and_then(|column| row.text(column)).map_or(NO_SUBJECT.into(), clipped)).collect()
}

fn column_of(row: &SheetRow, heading: &str) -> Option<u32> {
    row.columns().find(|&column| row.text(column).is_some_and(|text| key(text) == heading))
}

/// Anything does but `No`, and the `FALSE` of an empty check box.
fn says_done(value: &CellValue) -> bool {
    !["no", "false"].contains(&key(&value.to_string()).as_str())
}
