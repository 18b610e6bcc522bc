//! The result columns that go beside the engineer's own tables.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use typed_index_collections::{TiVec, ti_vec};

use super::error::Result;
use super::old_columns::{self, NeighborTable, marks};
use super::sheet_cells::SheetCells;
use super::sheet_writer::SheetWriter;
use crate::design::Design;
use crate::design::outlets::Outlet;
use crate::export::sections::findings::FindingsByRow;
use crate::export::sections::segment_schedule::{self, Scheduled};
use crate::export::sections::{design_basis, recirculation};
use crate::export::table::{Cell, Table, Tone};
use crate::input::TableLocation;
use crate::input::book::{RESULT_MARK, Sheet};
use crate::input::columns::{Field, Role};
use crate::model::{CellRef, Choice, Order};
use crate::project::{Entry, FixtureId, FixtureRow};

pub const OVERRIDE_NOTE: &str = "Overridden for this run";
/// Begins each set of results when tables stand side by side, to say which row they are for.
const SIDE_BY_SIDE_HEADING: &str = "Results for";
/// The keys of the segment schedule's columns that go beside the segments.
const SEGMENT_COLUMNS: [&str; 19] = [
    "size",
    "drawn_is",
    "was",
    "governed_by",
    "system",
    "load",
    "curve",
    "flow",
    "bore",
    "velocity",
    "equivalent",
    "rate",
    "friction",
    "devices",
    "static",
    "end",
    "findings",
    "copy",
    "case",
];

/// Columns for one table.
pub struct ResultColumns {
    pub location: TableLocation,
    /// Each is in its true row, and the columns count from zero.
    pub cells: SheetCells,
    pub widths: Vec<f64>,
    /// The widths that keep each heading on one line.
    pub unwrapped_widths: Vec<f64>,
    /// For each column, where an earlier run put it.
    pub old_columns: Vec<Option<u32>>,
    /// The (row, column) of each cell that an earlier run wrote.
    pub old_cells: BTreeSet<(u32, u32)>,
    /// What the next run needs to recognize these columns.
    pub record: Vec<Entry>,
    /// The columns of results that have been given the heading of an input.
    pub now_input: Vec<u32>,
    /// The number of lines in each row in which a result wraps.
    pub wrapped_rows: BTreeMap<u32, usize>,
    /// The user's columns that name each row.
    pub name_columns: Option<RangeInclusive<u32>>,
}

impl ResultColumns {
    /// Writes the results for the table at `locations[index]`, which is on `sheet`.
    pub fn write<'a>(
        design: &'a Design,
        by_row: &FindingsByRow<'a>,
        sheet: &Sheet,
        locations: &[TableLocation],
        index: usize,
    ) -> Result<Self> {
        let location = &locations[index];
        if location.role == Role::Project {
            return Self::write_override_notes(design, sheet, location);
        }
        let is_on_same_row = |other: &&TableLocation| {
            other.sheet == location.sheet && other.heading_row == location.heading_row && other.role != Role::Project
        };
        let is_side_by_side = locations.iter().filter(is_on_same_row).count() > 1;
        let position_on_row = locations[..index].iter().filter(is_on_same_row).count();
        let marked = old_headings(sheet, location.heading_row, is_side_by_side, position_on_row);

        let (table, places) = results(design, by_row, location.role, is_side_by_side);
        // For each line of the results that belongs to this table: its row on the sheet, and its index.
        let mut lines: Vec<(u32, usize)> = Vec::new();
        for (line, place) in places.iter().enumerate() {
            if location.holds(place) {
                lines.push((place.row, line));
            }
        }
        lines.order();
        let number_in_role = locations[..=index].iter().filter(|other| other.role == location.role).count();
        let name = format!("{} {number_in_role}", location.role);
        let rows = lines.iter().map(|&(row, _)| row).collect();
        let neighbor = NeighborTable { sheet, location, name: &name, rows, marked };
        let earlier = neighbor.earlier(&table.columns, design.project.earlier.as_ref());

        let mut writer = SheetWriter::for_result_columns();
        writer.cells.reserve(table.columns.len() * (lines.len() + 1));
        let mut unwrapped_widths = Vec::new();
        let mut old_columns = Vec::new();
        let mut record = Vec::new();
        for (column, old_column) in table.columns.iter().zip(earlier.columns) {
            // A column that was once written stays, if only as its heading.
            if old_column.is_none() && (lines.is_empty() || !is_needed(design, column.key)) {
                continue;
            }
            let position = old_columns.len();
            let heading = format!("{RESULT_MARK}{}", column.heading());
            writer.column(
                location.heading_row,
                position as u16,
                (&heading, column),
                lines.iter().copied(),
                &table.tones,
            );
            unwrapped_widths.push(writer.widths()[position].max(heading.chars().count() as f64 + 2.0));
            old_columns.push(old_column);
            record.extend(old_columns::entries(&name, column, lines.iter().map(|&(_, line)| &column.cells[line])));
        }
        Ok(Self {
            location: location.clone(),
            widths: writer.widths(),
            unwrapped_widths,
            old_columns,
            old_cells: earlier.cells,
            now_input: earlier.now_input,
            wrapped_rows: writer.wrapped_rows(),
            name_columns: name_columns(sheet, location),
            record,
            cells: writer.cells.sorted()?,
        })
    }

    /// Writes a note beside each setting that was overridden for this run.
    fn write_override_notes(design: &Design, sheet: &Sheet, location: &TableLocation) -> Result<Self> {
        let mut writer = SheetWriter::for_result_columns();
        let settings = &design.project.settings;
        for change in &settings.overridden {
            if let Some(place) = settings.cell(change.setting).filter(|place| place.sheet == location.sheet) {
                let note = format!("{RESULT_MARK}{OVERRIDE_NOTE}: {}", settings.describe(change.setting));
                writer.cell(place.row, 0, &note.into(), Tone::Changed);
            }
        }
        let old_notes = marks(sheet).filter(|(_, _, text)| text.starts_with(OVERRIDE_NOTE));
        let widths = writer.widths();
        Ok(Self {
            location: location.clone(),
            unwrapped_widths: widths.clone(),
            old_columns: vec![None; widths.len()],
            widths,
            old_cells: old_notes.map(|(row, column, _)| (row, column)).collect(),
            record: Vec::new(),
            now_input: Vec::new(),
            wrapped_rows: writer.wrapped_rows(),
            name_columns: name_columns(sheet, location),
            cells: writer.cells.sorted()?,
        })
    }
}

/// Gives each table the wrapped rows of the others on its sheet, since tables side by side share their rows.
pub fn share_wrapped_rows(tables: &mut [ResultColumns]) {
    let all: Vec<_> = tables.iter().map(|table| (table.location.sheet.clone(), table.wrapped_rows.clone())).collect();
    for table in tables {
        for (&row, &lines) in all.iter().filter(|(sheet, _)| *sheet == table.location.sheet).flat_map(|(_, rows)| rows)
        {
            let most = table.wrapped_rows.entry(row).or_default();
            *most = lines.max(*most);
        }
    }
}

/// The first column that names a table's rows, with the next if that does too; failing those, its first column.
fn name_columns(sheet: &Sheet, location: &TableLocation) -> Option<RangeInclusive<u32>> {
    let is_name = |column: &u32| {
        let heading = sheet.rows.get(&location.heading_row).and_then(|row| row.text(*column));
        heading.and_then(Field::from_name).is_some_and(|field| location.role.names().contains(&field))
    };
    let columns = || location.read_columns.iter().copied();
    let first = columns().filter(is_name).min().or(columns().min())?;
    Some(first..=first + u32::from(is_name(&(first + 1))))
}

/// The column and text of each result heading that an earlier run wrote for one table. Tables that stand side by side
/// each have one set of headings, in the same order as the tables.
fn old_headings(sheet: &Sheet, heading_row: u32, is_side_by_side: bool, position_on_row: usize) -> Vec<(u32, &str)> {
    let headings: Vec<(u32, &str)> =
        marks(sheet).filter(|&(row, ..)| row == heading_row).map(|(_, column, text)| (column, text)).collect();
    let mut sets = headings.chunk_by(|_, &(_, next)| !is_side_by_side || next != SIDE_BY_SIDE_HEADING);
    sets.nth(position_on_row).unwrap_or_default().to_vec()
}

/// Whether the column with this key has anything to say about this design.
fn is_needed(design: &Design, key: &str) -> bool {
    match key {
        "was" => design.revision.as_ref().is_some_and(|revision| revision.resized() > 0),
        "drawn_is" => design.project.rows.segments.iter().any(|row| row.drawn_size.is_some()),
        "copy" => !design.project.rows.placements.is_empty(),
        "case" => !design.project.ties.all.is_empty(),
        _ => true,
    }
}

/// Every column that a table of this role may get, and the cell that each line is for.
fn results<'a>(
    design: &'a Design,
    by_row: &FindingsByRow<'a>,
    role: Role,
    is_side_by_side: bool,
) -> (Table, Vec<&'a CellRef>) {
    let rows = &design.project.rows;
    let units = design.project.settings.units;
    let (mut table, places): (Table, Vec<&CellRef>) = match role {
        Role::Segments => {
            // A stack's row may be on the same sheet, but its risers have a sheet of their own.
            let stack_cells = rows.stack_cells();
            let typed = || Scheduled::shown(design).filter(|line| !stack_cells.contains(&line.row.name.place));
            let places = typed().map(|line| &line.row.name.place).collect();
            (segment_schedule::segments(design, by_row, typed()).only(&SEGMENT_COLUMNS), places)
        }
        Role::Typicals => {
            let places: Vec<&CellRef> = rows.stack_cells().into_iter().collect();
            let findings = Table::of(units, places.clone())
                .text("findings", "Findings", |place| by_row.text(place))
                .toned(|place| by_row.tone(place));
            (findings, places)
        }
        Role::Fixtures => (fixture_results(design, by_row), rows.fixtures.iter().map(|row| &row.place).collect()),
        Role::Devices => {
            let lines = design_basis::device_lines(design);
            let table = design_basis::device_table(design, &lines);
            let (on_returns, return_places) = recirculation::worst_return_devices(design);
            let places: Vec<&CellRef> = lines.iter().map(|line| &line.row.place).chain(return_places).collect();
            let findings = Table::of(units, &places)
                .text("findings", "Findings", |place| by_row.text(place))
                .toned(|place| by_row.tone(place));
            let mut table = table.only(&["size", "flow", "unit_flow", "loss", "inlet", "outlet"]);
            if rows.devices.iter().all(|row| row.count == 1) {
                table.columns.retain(|column| column.key != "unit_flow");
            }
            for column in &mut table.columns {
                if let Some(more) = on_returns.columns.iter().find(|other| other.key == column.key) {
                    column.cells.extend_from_slice(&more.cells);
                }
                column.cells.resize(places.len(), Cell::Blank);
            }
            (Table { columns: [table.columns, findings.columns].concat(), tones: findings.tones }, places)
        }
        _ => (Table::default(), Vec::new()),
    };
    if is_side_by_side {
        let cells = Table::of(units, &places).text("cell", SIDE_BY_SIDE_HEADING, |place| place.to_string());
        table.columns.splice(0..0, cells.done().columns);
    }
    (table, places)
}

/// One line for each fixture row, with the worse of its two connections.
fn fixture_results<'a>(design: &'a Design, by_row: &FindingsByRow<'a>) -> Table {
    let mut worst: TiVec<FixtureId, Option<Outlet>> = ti_vec![None; design.project.rows.fixtures.len()];
    for outlet in &design.worst_case.fixtures {
        worst[outlet.row] = Some(*outlet);
    }
    let load = |row: &FixtureRow| (row.counted.is_none() || row.load.total.0 > 0.0).then_some(row.load);
    Table::of(design.project.settings.units, design.project.rows.fixtures.iter().zip(worst))
        .text("name", "Read as", |(row, _)| {
            row.usage.map_or(row.name.clone(), |usage| format!("{} ({usage})", row.name))
        })
        .optional("cold", "Cold, each", |(row, _)| Some(load(row)?.cold))
        .optional("hot", "Hot, each", |(row, _)| Some(load(row)?.hot))
        .optional("total", "Total, each", |(row, _)| Some(load(row)?.total))
        .text("source", "Units from", |(row, _)| &row.load_source)
        .quantity("required", "Needs", |(row, worst)| worst.map_or(row.need.pressure, |outlet| outlet.required))
        .optional("residual", "Gets", |(_, worst)| worst.map(|outlet| outlet.residual))
        .optional("margin", "Margin", |(_, worst)| worst.map(|outlet| outlet.margin))
        .optional("static", "Static", |(_, worst)| worst.map(|outlet| outlet.at_rest))
        .text("findings", "Findings", |(row, _)| by_row.text(&row.place))
        .toned(|(row, _)| by_row.tone(&row.place))
}
