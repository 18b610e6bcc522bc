//! The `Fixtures` sheet, or a schedule of types with the sheet that places them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::standards::Standards;
use super::{figures, remarks, removed_fixtures};
use crate::hydraulics::water::TEMPERATURES;
use crate::input::columns::Field;
use crate::input::row_reader::RowReader;
use crate::input::table::InputTable;
use crate::input::values::{choice, named_flow, probability, quantity, within, zero_or_more};
use crate::model::text::{did_you_mean, list, name_key, nearest};
use crate::model::{CellRef, Feet, FindingCode, Findings, Use, Wording};
use crate::project::{FixtureEntry, NameMeaning, NameReading, Product, RemovedEntry};

/// A row as it stands on its sheet. It may place fixtures, define a tag's type, or both.
struct ScheduleRow {
    entry: FixtureEntry,
    /// Where its cold segment is, or should be.
    cold_cell: CellRef,
    /// Whether its sheet has columns for segments.
    may_be_placed: bool,
}

pub(super) fn read_entry(line: &mut RowReader) -> FixtureEntry {
    let mut entry = FixtureEntry {
        tag: line.name(Field::Tag),
        fixture: line.name(Field::Fixture),
        usage: line.at(Field::Use, choice),
        quantity: line.count(),
        cold: line.name(Field::Cold),
        hot: line.name(Field::Hot),
        figures: figures::read(line),
        continuous: line.read(Field::Continuous, zero_or_more),
        height: read_height(line),
        temperature: line.at(Field::Temperature, within(TEMPERATURES.0, TEMPERATURES.1)),
        probability: line.at(Field::Probability, probability),
        hot_water_use: line.read(Field::HotWaterUse, zero_or_more),
        product: line.product(),
        typical: line.name(Field::Typical),
        status: line.read(Field::Status, choice),
        fixture_cell: line.place(Field::Fixture),
        use_cell: line.place(Field::Use),
        has_bad_cell: false,
        reading: NameReading::default(),
    };
    let load_cells = [
        (Field::Fixture, entry.fixture.is_some()),
        (Field::Use, entry.usage.is_some()),
        (Field::Cold, entry.cold.is_some()),
        (Field::Hot, entry.hot.is_some()),
        (Field::ColdLoad, entry.figures.cold.is_some()),
        (Field::HotLoad, entry.figures.hot.is_some()),
        (Field::TotalLoad, entry.figures.total.is_some()),
        (Field::Continuous, entry.continuous.is_some()),
        (Field::Probability, entry.probability.is_some()),
    ];
    entry.has_bad_cell = load_cells.iter().any(|&(field, was_read)| !was_read && line.value(field).is_some());
    entry
}

pub(super) fn is_placed(entry: &FixtureEntry) -> bool {
    entry.cold.is_some() || entry.hot.is_some()
}

pub(super) fn tag_key(entry: &FixtureEntry) -> Option<String> {
    entry.tag.as_ref().map(|tag| name_key(&tag.value))
}

fn fixture_key(entry: &FixtureEntry) -> Option<String> {
    entry.fixture.as_ref().map(|name| name_key(&name.value))
}

/// The rows that place fixtures on segments, and those of removed fixtures. `usage` is the project's.
pub fn read(
    tables: &[InputTable],
    standards: &Standards,
    usage: Option<Use>,
    findings: &mut Findings,
) -> (Vec<FixtureEntry>, Vec<RemovedEntry>) {
    let mut readings: FxHashMap<String, NameReading> = FxHashMap::default();
    let mut rows: Vec<ScheduleRow> = Vec::new();
    for table in tables {
        table.each(findings, |line| {
            let mut entry = read_entry(line);
            if let Some(name) = &entry.fixture {
                let reading =
                    readings.entry(name.value.clone()).or_insert_with(|| standards.read_fixture_name(&name.value));
                entry.reading = reading.clone();
            }
            if is_placed(&entry) && entry.count() > 0 {
                remarks::check_fixture(line, entry.count(), usage);
            }
            rows.push(ScheduleRow { entry, cold_cell: line.place(Field::Cold), may_be_placed: table.has_links() });
        });
    }
    report_unplaced(&rows, findings);

    let entries = || rows.iter().map(|row| &row.entry);
    let mut definitions: FxHashMap<String, Vec<&FixtureEntry>> = FxHashMap::default();
    for entry in entries().filter(|entry| entry.fixture.is_some() || (!is_placed(entry) && entry.figures.has_load())) {
        if let Some(tag) = tag_key(entry) {
            definitions.entry(tag).or_default().push(entry);
        }
    }
    let mut placed: Vec<FixtureEntry> =
        entries().filter(|entry| is_placed(entry) && entry.count() > 0).cloned().collect();
    for entry in &mut placed {
        complete_from_tag(entry, &definitions, findings);
        entry.figures.flow = entry.figures.flow.or_else(|| named_flow(&entry.fixture.as_ref()?.value));
    }
    (placed, removed_fixtures::read(tables, standards, &definitions))
}

/// Gives a placed row whatever it leaves blank, from the row that defines its tag.
pub(super) fn complete_from_tag(
    entry: &mut FixtureEntry,
    definitions: &FxHashMap<String, Vec<&FixtureEntry>>,
    findings: &mut Findings,
) {
    let of_tag = tag_key(entry).and_then(|tag| definitions.get(&tag)).map_or(&[][..], Vec::as_slice);
    let has_name = entry.fixture.is_some();
    let in_schedule =
        of_tag.iter().find(|row| !is_placed(row) && (!has_name || fixture_key(row) == fixture_key(entry)));
    let definition = if has_name { in_schedule } else { in_schedule.or(of_tag.first()) };

    if let Some(definition) = definition {
        if !has_name {
            report_other_definition(entry, definition, of_tag, findings);
        }
        entry.fixture.clone_from(&definition.fixture);
        entry.reading.clone_from(&definition.reading);
        entry.usage = entry.usage.take().or_else(|| definition.usage.clone());
        entry.figures = entry.figures.or(definition.figures);
        entry.continuous = entry.continuous.or(definition.continuous);
        entry.hot_water_use = entry.hot_water_use.or(definition.hot_water_use);
        entry.height = entry.height.or(definition.height);
        entry.probability = entry.probability.take().or_else(|| definition.probability.clone());
        entry.temperature = entry.temperature.take().or_else(|| definition.temperature.clone());
        entry.has_bad_cell |= definition.has_bad_cell;
        // A schedule gives the status of a type. Another placed row gives only its own.
        if !is_placed(definition) {
            entry.status = entry.status.or(definition.status);
        }
        if entry.product == Product::default() {
            entry.product = definition.product.clone();
        }
    } else if !has_name && !entry.has_bad_cell && !entry.figures.has_load() && entry.continuous.is_none() {
        let message = match &entry.tag {
            Some(tag) => {
                let known = definitions.values().filter_map(|rows| rows[0].tag.as_ref()).map(|tag| tag.value.as_str());
                let hint = did_you_mean(&nearest(&tag.value, known));
                format!("No row says what fixture \"{}\" is.{hint} Give its Fixture.", tag.value)
            }
            None => "Fixture is blank. Say what it is.".into(),
        };
        findings.error(FindingCode::MissingValue, &entry.fixture_cell, message);
        entry.has_bad_cell = true;
    }
}

/// A row with only a tag cannot tell which of two different definitions it means.
fn report_other_definition(
    entry: &FixtureEntry,
    chosen: &FixtureEntry,
    of_tag: &[&FixtureEntry],
    findings: &mut Findings,
) {
    let usage = |row: &FixtureEntry| row.usage.as_ref().map(|usage| usage.value);
    let probability = |row: &FixtureEntry| row.probability.as_ref().map(|probability| probability.value);
    let temperature = |row: &FixtureEntry| row.temperature.as_ref().map(|temperature| temperature.value);
    let differs = |other: &FixtureEntry| {
        fixture_key(other) != fixture_key(chosen)
            || other.figures != chosen.figures
            || (entry.usage.is_none() && usage(other) != usage(chosen))
            || (entry.hot_water_use.is_none() && other.hot_water_use != chosen.hot_water_use)
            || (entry.height.is_none() && other.height != chosen.height)
            || (entry.temperature.is_none() && temperature(other) != temperature(chosen))
            || (entry.probability.is_none() && probability(other) != probability(chosen))
    };
    if let Some(other) = of_tag.iter().find(|other| is_placed(other) == is_placed(chosen) && differs(other)) {
        let message = format!(
            "Fixture is blank, and this tag is one thing at {} and another at {}.",
            chosen.fixture_cell, other.fixture_cell
        );
        findings.error(FindingCode::Conflict, &entry.fixture_cell, message);
    }
}

/// A height of more than a story was probably typed in inches or millimeters.
fn read_height(line: &mut RowReader) -> Option<Feet> {
    const STORY: Feet = Feet(15.0);
    let height: Feet = line.read(Field::Height, quantity)?;
    if height.abs() > STORY {
        let message = format!("Height above segment was read as {}, with no friction.", line.units().show(height))
            .with_advice("Check its unit, or enter that pipe as a segment.");
        line.warn(FindingCode::RiseOverLength, Field::Height, message);
    }
    Some(height)
}

/// Whether the row is a drain or an accessory.
fn takes_no_water(entry: &FixtureEntry) -> bool {
    let has_no_type = matches!(&entry.reading.meaning, NameMeaning::Understood(name) if name.kind.is_none());
    has_no_type && !entry.figures.has_load() && entry.continuous.is_none()
}

/// A row with no segment only defines a type. Anything else about it that would be lost is reported.
fn report_unplaced(rows: &[ScheduleRow], findings: &mut Findings) {
    let entries = || rows.iter().map(|row| &row.entry);
    let mut placed_by_tag: FxHashMap<String, u32> = FxHashMap::default();
    for entry in entries().filter(|entry| is_placed(entry)) {
        if let Some(tag) = tag_key(entry) {
            *placed_by_tag.entry(tag).or_default() += entry.count();
        }
    }
    let tags_without_name: FxHashSet<String> =
        entries().filter(|entry| is_placed(entry) && entry.fixture.is_none()).filter_map(tag_key).collect();
    let tags_in_typicals: FxHashSet<String> =
        entries().filter(|entry| entry.typical.is_some()).filter_map(tag_key).collect();

    let (mut unused, mut zero) = (Vec::new(), Vec::new());
    for ScheduleRow { entry, cold_cell, may_be_placed } in rows.iter().filter(|row| !row.entry.has_bad_cell) {
        let tag = tag_key(entry).unwrap_or_default();
        let label = entry.tag.as_ref().or(entry.fixture.as_ref());
        let label = label.map_or_else(|| entry.fixture_cell.to_string(), |name| name.value.clone());
        let placed = placed_by_tag.get(&tag).copied();
        let other_quantity = entry.quantity.as_ref().filter(|quantity| Some(quantity.value) != placed);
        let only_defines_tag = entry.fixture.is_some() && tags_without_name.contains(&tag) && other_quantity.is_none();

        if entry.count() == 0 {
            zero.push(label);
        } else if is_placed(entry) {
            continue;
        } else if takes_no_water(entry) {
            unused.push(label);
        } else if *may_be_placed && !only_defines_tag {
            let message =
                "Cold segment and Hot segment are both blank. Name where the fixture connects, or set its Qty to 0.";
            findings.error(FindingCode::MissingValue, cold_cell, message);
        } else if let Some(quantity) = other_quantity
            && !tags_in_typicals.contains(&tag)
        {
            let (scheduled, placed) = (quantity.value, placed.unwrap_or(0));
            let message = format!(
                "The schedule has {scheduled} of {label}, but {placed} are placed on segments. Only those placed count."
            );
            findings.warn(FindingCode::NotPlaced, &quantity.place, message);
        } else if placed.is_none() {
            unused.push(label);
        }
    }
    if !unused.is_empty() {
        let message = format!("In the schedule but on no segment, and not counted: {}.", list(unused));
        findings.note(FindingCode::NotPlaced, None, message);
    }
    if !zero.is_empty() {
        let message = format!("With a quantity of 0, and not counted: {}.", list(zero));
        findings.note(FindingCode::ZeroQuantity, None, message);
    }
}
