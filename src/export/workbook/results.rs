//! Writes the results as a workbook of their own, ready to be grafted.

use std::collections::BTreeSet;

use rust_xlsxwriter::{Workbook, Worksheet};

use super::pen::{Pen, clipped, new_workbook};
use super::{COPY_NOTE, Result, critical_path};
use crate::design::{Design, revision};
use crate::export::view::schedule::Scheduled;
use crate::export::view::summary::ByRow;
use crate::export::view::{Table, Tone, advice, basis, budget, charts, loads, schedule, summary};
use crate::input::book::{RECORD_TITLE, RESULT_MARK};
use crate::input::columns::Role;
use crate::input::{Files, Source, Spot};
use crate::model::text::{count, list};
use crate::model::{Choice, Place};
use crate::project::{Entry, EntryKind, Record, Setting};

/// Columns that go beside one of the engineer's tables. They are written from column A, each cell in its true row.
pub struct Beside {
    pub spot: Spot,
    pub widths: Vec<f64>,
    /// The widths that keep each heading on one line.
    pub unwrapped: Vec<f64>,
    /// The columns that an earlier run wrote, which are Pipewright's from the headings down.
    pub old_columns: BTreeSet<u32>,
    /// The (row, column) of single cells that an earlier run wrote.
    pub old_cells: BTreeSet<(u32, u32)>,
}

pub struct Results {
    /// First a sheet for each of `beside`, then the sheets to add.
    pub bytes: Vec<u8>,
    pub beside: Vec<Beside>,
}

const OVERRIDE_NOTE: &str = "Overridden for this run";
/// Begins each set of results when tables stand side by side, to say which row they are for.
const SIDE_BY_SIDE_HEADING: &str = "Results for";

impl Results {
    /// `taken` holds the names of the engineer's sheets.
    pub fn write(design: &Design, files: &Files, source: &Source, taken: &[String]) -> Result<Self> {
        let mut workbook = new_workbook()?;
        let by_row = ByRow::new(design);
        let mut beside = Vec::new();
        for (index, spot) in files.spots.iter().enumerate() {
            let marked =
                source.book.sheets.iter().filter(|sheet| sheet.name == spot.sheet).flat_map(|sheet| &sheet.rows);
            let cells =
                marked.flat_map(|(&row, cells)| cells.0.iter().map(move |(column, value)| (row, *column, value)));
            let marks: Vec<(u32, u32, &str)> = cells
                .filter_map(|(row, column, value)| Some((row, column, value.as_text()?.strip_prefix(RESULT_MARK)?)))
                .collect();
            // Of tables that stand side by side, each has one set of the result headings, in the same order.
            let headings: Vec<_> =
                marks.iter().filter(|mark| mark.0 == spot.heading_row && spot.role != Role::Project).collect();
            let is_beside = |other: &&Spot| {
                other.sheet == spot.sheet && other.heading_row == spot.heading_row && other.role != Role::Project
            };
            let position = files.spots[..index].iter().filter(is_beside).count();
            let is_shared = files.spots.iter().filter(is_beside).count() > 1;
            let mut sets = headings.chunk_by(|_, next| !is_shared || next.2 != SIDE_BY_SIDE_HEADING);
            let old_columns = sets.nth(position).into_iter().flatten().map(|mark| mark.1).collect();
            let (mut pen, unwrapped) = if spot.role == Role::Project {
                overrides(design, spot)?
            } else {
                columns(design, &by_row, spot, is_shared)?
            };
            let old_cells =
                marks.iter().filter(|mark| mark.2.starts_with(OVERRIDE_NOTE)).map(|mark| (mark.0, mark.1)).collect();
            beside.push(Beside { spot: spot.clone(), widths: pen.widths(), unwrapped, old_columns, old_cells });
            pen.sheet.set_name(format!("beside {}", beside.len()))?;
            workbook.push_worksheet(pen.sheet);
        }
        Sheets { design, workbook: &mut workbook, taken }.write_all(files, source.package.is_none())?;
        // It is only unpacked again.
        workbook.set_zip_compression_level(1);
        Ok(Self { bytes: workbook.save_to_buffer()?, beside })
    }
}

fn overrides(design: &Design, spot: &Spot) -> Result<(Pen, Vec<f64>)> {
    let mut pen = Pen::plain();
    let settings = &design.project.settings;
    for change in &settings.overridden {
        if let Some(place) = settings.cell(change.setting).filter(|place| place.sheet == spot.sheet) {
            let note = format!("{RESULT_MARK}{OVERRIDE_NOTE}: {}", settings.describe(change.setting));
            pen.cell(place.row, 0, &note.into(), Tone::Changed)?;
        }
    }
    let widths = pen.widths();
    Ok((pen, widths))
}

fn columns<'a>(design: &'a Design, by_row: &ByRow<'a>, spot: &Spot, is_side_by_side: bool) -> Result<(Pen, Vec<f64>)> {
    let rows = &design.project.rows;
    let (mut table, places): (Table, Vec<&Place>) = match spot.role {
        Role::Segments => {
            let mut keys = vec![
                "size",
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
            ];
            keys.extend(design.revision.as_ref().filter(|revision| revision.resized() > 0).map(|_| "was"));
            keys.extend((!rows.placements.is_empty()).then_some("copy"));
            let places = Scheduled::shown(design).map(|line| &line.row.name.place).collect();
            (schedule::segments(design, by_row, Scheduled::shown(design)).only(&keys), places)
        }
        Role::Fixtures => (schedule::fixtures(design, by_row), rows.fixtures.iter().map(|row| &row.place).collect()),
        Role::Devices => {
            let (mut table, devices) = basis::devices(design);
            let places: Vec<&Place> = devices.into_iter().map(|row| &rows.devices[row].place).collect();
            let notes = Table::of(design.project.settings.units, &places)
                .text("findings", "Findings", |place| by_row.text(place))
                .toned(|place| by_row.tone(place));
            table = table.only(&["size", "flow", "loss", "inlet", "outlet"]);
            (Table { columns: [table.columns, notes.columns].concat(), tones: notes.tones }, places)
        }
        _ => (Table::default(), Vec::new()),
    };
    if is_side_by_side {
        let cells = Table::of(design.project.settings.units, &places)
            .text("cell", SIDE_BY_SIDE_HEADING, |place| place.to_string());
        table.columns.splice(0..0, cells.done().columns);
    }
    let here =
        || places.iter().enumerate().filter(|(_, place)| spot.holds(place)).map(|(item, place)| (place.row, item));
    let (mut pen, mut unwrapped) = (Pen::plain(), Vec::new());
    for (index, column) in (0..).zip(table.columns.iter().filter(|_| here().next().is_some())) {
        let heading = format!("{RESULT_MARK}{}", column.heading());
        pen.column(spot.heading_row, index, (&heading, column), here(), &table.tones)?;
        unwrapped.push(pen.widths()[usize::from(index)].max(heading.chars().count() as f64 + 2.0));
    }
    Ok((pen, unwrapped))
}

struct Sheets<'a> {
    design: &'a Design,
    workbook: &'a mut Workbook,
    taken: &'a [String],
}

impl Sheets<'_> {
    /// A name that none of the engineer's sheets has.
    fn free_name(&self, title: &str) -> String {
        let names = [title.to_string(), format!("{title} (Pipewright)")]
            .into_iter()
            .chain((2..).map(|number| format!("{title} ({number})")));
        let mut free =
            names.filter(|name| name.len() <= 31 && !self.taken.iter().any(|taken| taken.eq_ignore_ascii_case(name)));
        free.next().unwrap_or_default()
    }

    /// Adds a sheet if `fill` writes any table on it.
    fn add(&mut self, title: &str, fill: impl FnOnce(&mut Pen) -> Result<()>) -> Result<()> {
        let mut pen = Pen::new(&self.free_name(title), title)?;
        fill(&mut pen)?;
        if pen.has_tables() {
            self.workbook.push_worksheet(pen.finish()?);
        }
        Ok(())
    }

    fn write_all(&mut self, files: &Files, is_copy: bool) -> Result<()> {
        let design = self.design;
        self.add("Summary", |pen| summary_sheet(design, is_copy, pen))?;
        self.add("Findings", |pen| {
            let none = Table::of(design.project.settings.units, ["There are no findings."])
                .text("message", "Finding", |text| *text)
                .done();
            pen.table("", if design.findings.is_empty() { none } else { summary::findings(&design.findings) })
        })?;
        if let Some(revision) = design.revision.as_ref().filter(|revision| !revision.is_unchanged()) {
            let tables = ["Results", "Inputs", "Sizes", "Margins"]
                .into_iter()
                .zip(summary::revision(revision, design.project.settings.units));
            self.add("Revision", |pen| tables.into_iter().try_for_each(|(caption, table)| pen.table(caption, table)))?;
        }
        self.add("Fixture tally", |pen| {
            pen.table("Fixtures", loads::tally(design))?;
            pen.table("Demand", loads::demand(design))?;
            pen.table("Water Demand Calculator: the building", loads::end_uses(design))?;
            pen.table("Water Demand Calculator: each segment", loads::estimates(design))
        })?;
        self.add("Pressure budget", |pen| {
            let (steps, columns) = charts::working(design);
            pen.table(design.project.settings.method.name(), steps)?;
            columns.into_iter().chain(budget::budgets(design)).try_for_each(|each| pen.table(&each.title, each.rows))
        })?;
        self.add("Zones", |pen| pen.table("", budget::zones(design)))?;
        self.add("Size chart", |pen| {
            charts::charts(design).into_iter().try_for_each(|each| pen.table(&each.title, each.rows))
        })?;
        let sheet = critical_path::sheet(design, &self.free_name("Critical path"))?;
        self.workbook.push_worksheet(sheet);
        self.add("Outlets", |pen| pen.table("", schedule::outlets(design, &design.shown.outlets)))?;
        self.add("Design basis", |pen| basis_sheet(design, pen))?;
        self.add("Hot water", |pen| {
            let [pumps, loops, legs] = advice::recirculation(design);
            let tables = [
                ("Recirculation pump", pumps),
                ("Loops and balancing valves", loops),
                ("Circulated pipe", legs),
                ("Devices in the loops", advice::loop_devices(design)),
                ("Wait for hot water", advice::waits(design)),
            ];
            tables.into_iter().try_for_each(|(caption, table)| pen.table(caption, table))
        })?;
        self.add("Installation", |pen| installation_sheet(design, pen))?;
        let sheet = record_sheet(design, files, &self.free_name("Pipewright record"))?;
        self.workbook.push_worksheet(sheet);
        Ok(())
    }
}

fn summary_sheet(design: &Design, is_copy: bool, pen: &mut Pen) -> Result<()> {
    let settings = &design.project.settings;
    pen.row = 1;
    pen.remark(
        &[Setting::ProjectName, Setting::ProjectNumber, Setting::Address]
            .iter()
            .filter_map(|setting| settings.words.get(setting).cloned())
            .collect::<Vec<_>>()
            .join(", "),
    )?;
    if !settings.overridden.is_empty() {
        pen.remark(&format!("{OVERRIDE_NOTE}: {}.", settings.describe_overrides()))?;
    }
    if design.reading_warnings() > 0 {
        let warnings = count(design.reading_warnings(), "warning");
        pen.caption(&format!("{warnings} about how this workbook was read: see the sheet Findings."))?;
    }
    pen.row += 1;
    pen.table("", summary::headline_table(design))?;
    pen.table("Checks", summary::checks(design))?;
    if is_copy {
        pen.remark(COPY_NOTE)?;
    }
    pen.remark("A rerun replaces the sheets headed Pipewright and the columns headed », with anything typed in them.")
}

fn basis_sheet(design: &Design, pen: &mut Pen) -> Result<()> {
    let [cited, _] = basis::citations(design);
    pen.table("Settings", basis::settings(design))?;
    pen.table("Local rules", basis::local_rules(design))?;
    pen.table("Materials", basis::materials(design))?;
    pen.table("Listed fittings", basis::fittings(design))?;
    pen.table("Sources", cited)
}

fn installation_sheet(design: &Design, pen: &mut Pen) -> Result<()> {
    pen.table("Take-off of new pipe", advice::take_off(design))?;
    if let Some(take_off) = &design.advice.take_off {
        let volume = Table::of(design.project.settings.units, [take_off.volume]).quantity(
            "volume",
            "Water in the piping",
            |volume| *volume,
        );
        pen.table("", volume.done())?;
    }
    pen.table("Surge at quick-closing fixtures", advice::surges(design))?;
    pen.table("Thermal expansion", advice::long_runs(design))?;
    pen.table("Supports", advice::supports(design))?;
    match &design.advice.supports.unsourced {
        none if none.is_empty() => Ok(()),
        materials => pen.remark(&format!("Pipewright has no sourced support spacing for {}.", list(materials))),
    }
}

fn record_sheet(design: &Design, files: &Files, name: &str) -> Result<Worksheet> {
    let mut sheet = Pen::new(name, RECORD_TITLE)?.sheet;
    sheet.set_hidden(true).write_number(0, 1, Record::FORMAT)?;
    let folder = files.folder.as_ref().map(|folder| Entry {
        kind: EntryKind::Folder,
        name: "Linked files".into(),
        text: folder.display().to_string(),
        number: None,
    });
    for (row, entry) in (1..).zip(revision::record(design).entries.into_iter().chain(folder)) {
        sheet.write_string(row, 0, entry.kind.name())?.write_string(row, 1, clipped(&entry.name))?.write_string(
            row,
            2,
            clipped(&entry.text),
        )?;
        if let Some(number) = entry.number {
            sheet.write_number(row, 3, number)?;
        }
    }
    Ok(sheet)
}
