//! The rows of fixtures that are marked as removed. They are read as any other, but need no segment.

use rustc_hash::FxHashMap;

use super::fixtures::{complete_from_tag, is_placed, read_entry, tag_key};
use super::standards::Standards;
use crate::input::book::CellValue;
use crate::input::columns::Field;
use crate::input::ledger::{CellStatus, is_figure};
use crate::input::row_reader::RowReader;
use crate::input::table::{InputTable, UnreadReason};
use crate::input::values::named_flow;
use crate::model::{FindingCode, Findings, Wording};
use crate::project::{FixtureEntry, RemovedEntry};

/// The rows that define each tag, by its key.
type Definitions<'a> = FxHashMap<String, Vec<&'a FixtureEntry>>;

struct RemovedRow {
    entry: FixtureEntry,
    findings: Findings,
    /// Whether its table is a schedule of types, with no columns for segments.
    is_in_schedule: bool,
}

/// `remaining` are the definitions on the rows that are not removed. Those on removed rows come first, since new work
/// may use an old tag again.
pub fn read(tables: &[InputTable], standards: &Standards, remaining: &Definitions) -> Vec<RemovedEntry> {
    let rows: Vec<RemovedRow> = tables
        .iter()
        .flat_map(|table| table.removed_rows.iter().map(move |&number| read_row(table, number, standards)))
        .collect();
    let mut of_tag: FxHashMap<String, Vec<&RemovedRow>> = FxHashMap::default();
    for row in &rows {
        if let Some(tag) = tag_key(&row.entry) {
            of_tag.entry(tag).or_default().push(row);
        }
    }
    let placed: FxHashMap<&String, Placed> = of_tag.iter().map(|(tag, rows)| (tag, Placed::of(rows))).collect();
    let placed_as = |row: &RemovedRow| placed.get(&tag_key(&row.entry)?);
    let is_type = |row: &RemovedRow| placed_as(row).is_some_and(|placed| placed.is_defined_by(row));
    let definitions = |accepts: &dyn Fn(&RemovedRow) -> bool| {
        let mut all = remaining.clone();
        for (tag, rows) in &of_tag {
            let own: Vec<_> = rows.iter().filter(|row| accepts(row)).map(|row| &row.entry).collect();
            if !own.is_empty() {
                all.insert(tag.clone(), own);
            }
        }
        all
    };
    let (for_named, for_unnamed) = (definitions(&is_type), definitions(&|row| row.entry.fixture.is_some()));

    let mut removed = Vec::new();
    for row in rows.iter().filter(|row| row.entry.count() > 0 && !is_type(row)) {
        let (mut entry, mut findings) = (row.entry.clone(), row.findings.clone());
        let definitions = if entry.fixture.is_some() { &for_named } else { &for_unnamed };
        complete_from_tag(&mut entry, definitions, &mut findings);
        entry.figures.flow = entry.figures.flow.or_else(|| named_flow(&entry.fixture.as_ref()?.value));
        if let Some(placed) = placed_as(row) {
            placed.check_against_schedule(&mut findings);
        }
        removed.push(RemovedEntry { entry, findings });
    }
    removed
}

/// What the removed rows of one tag place.
struct Placed<'a> {
    /// On the sheets that have columns for segments.
    listed: u64,
    /// Those of them that name a segment.
    on_segments: u64,
    /// Whether a row that names a segment has only the tag.
    needs_type: bool,
    in_schedule: Option<&'a FixtureEntry>,
}

impl<'a> Placed<'a> {
    fn of(rows: &[&'a RemovedRow]) -> Self {
        let listed = || rows.iter().filter(|row| !row.is_in_schedule).map(|row| &row.entry);
        let on_segments = || listed().filter(|entry| is_placed(entry));
        Self {
            listed: listed().map(|entry| u64::from(entry.count())).sum(),
            on_segments: on_segments().map(|entry| u64::from(entry.count())).sum(),
            needs_type: on_segments().any(|entry| entry.fixture.is_none()),
            in_schedule: rows.iter().find(|row| row.is_in_schedule).map(|row| &row.entry),
        }
    }

    /// Whether a row only gives the type of the others, and so is not counted itself.
    fn is_defined_by(&self, row: &RemovedRow) -> bool {
        if row.is_in_schedule {
            return self.listed > 0;
        }
        let repeats_count = row.entry.quantity.as_ref().is_none_or(|count| u64::from(count.value) == self.on_segments);
        self.needs_type && repeats_count && row.entry.fixture.is_some() && !is_placed(&row.entry)
    }

    fn check_against_schedule(&self, findings: &mut Findings) {
        if let Some(scheduled) = self.in_schedule.and_then(|entry| entry.quantity.as_ref())
            && self.listed > 0
            && self.listed != u64::from(scheduled.value)
        {
            let message = format!(
                "The schedule has {}, but {} are listed. Only those listed count.",
                scheduled.value, self.listed
            );
            findings.warn(FindingCode::NotPlaced, &scheduled.place, message);
        }
    }
}

fn read_row(table: &InputTable, number: u32, standards: &Standards) -> RemovedRow {
    let (mut entry, mut findings) = table.read_removed(number, |line| {
        let entry = read_entry(line);
        warn_of_count_as_mark(line, entry.count());
        entry
    });
    if let Some(name) = &entry.fixture {
        entry.reading = standards.read_fixture_name(&name.value);
    }
    warn_of_unread_figures(table, number, &mut findings);
    RemovedRow { entry, findings, is_in_schedule: !table.has_links() }
}

/// A number under a heading such as `Removed` marks the whole row, though it may be meant as a count.
fn warn_of_count_as_mark(line: &mut RowReader, count: u32) {
    if let Some(CellValue::Number(mark)) = line.value(Field::Demolished)
        && *mark > 1.0
        && *mark != f64::from(count)
    {
        let message = format!("{mark} marks the whole row as removed, and its Qty is {count}.")
            .with_advice("If only some are, give them a row of their own.");
        line.warn(FindingCode::ColumnReadAs, Field::Demolished, message);
    }
}

/// The columns that are not read are judged by the other rows, so a figure that only a removed row has is named here.
fn warn_of_unread_figures(table: &InputTable, number: u32, findings: &mut Findings) {
    for column in &table.unread_columns {
        let may_matter = match column.reason {
            UnreadReason::Unknown => true,
            UnreadReason::RowTotal(field) => {
                table.column(field).is_none_or(|each| table.sheet.get(number, each.index).is_none())
            }
            _ => false,
        };
        let first_status = table.data_rows.first().and_then(|&row| table.ledger.status(row, column.index));
        if may_matter
            && first_status != Some(CellStatus::Reported)
            && let Some(value) = table.sheet.get(number, column.index).filter(|value| is_figure(value))
        {
            let message = format!("{value}, under \"{}\", was not read.", column.heading);
            findings.warn(FindingCode::CellsNotRead, &table.sheet.place(number, column.index), message);
        }
    }
}
