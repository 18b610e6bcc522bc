//! What the program chose in an earlier run besides pipe sizes: meters, booster duties and standards.

use std::collections::BTreeMap;

use super::Design;
use super::circuit::Stage;
use crate::model::text::{list, name_key};
use crate::model::{DeviceKind, Ordered, Psi, Size};
use crate::project::{DeviceLoss, DeviceRow, Entry, EntryKind, Project, Record, qualified};

const METER: &str = "Meter";
const SIZE_OF: &str = "Size of";
const BOOST_OF: &str = "Boost of";
const STANDARDS: &str = "Standards";

/// A device's name in the record.
pub fn device_title(row: &DeviceRow) -> String {
    qualified(row.typical.as_ref(), &format!("{} on {}", row.tag, row.segment.value))
}

fn entry(name: String, text: String, number: Option<f64>) -> Entry {
    Entry { kind: EntryKind::Result, name, text, number }
}

fn name(what: &str, row: &DeviceRow) -> String {
    format!("{what} {}", device_title(row))
}

/// The figure that was recorded for a device. It is still found when its tag or its segment's name has changed.
fn figure(project: &Project, what: &str, row: &DeviceRow) -> Option<f64> {
    let is_orphan =
        |entry: &&Entry| project.rows.devices.iter().all(|other| name_key(&name(what, other)) != name_key(&entry.name));
    let is_alike = |entry: &&Entry| {
        entry.name.ends_with(&format!(" on {}", row.segment.value)) || entry.name.contains(&format!(" {} on ", row.tag))
    };
    let renamed = || {
        let results = project.earlier.as_ref()?.of_kind(EntryKind::Result);
        results.filter(|entry| entry.name.starts_with(what)).filter(is_alike).find(is_orphan)
    };
    recorded(project, &name(what, row)).or_else(renamed)?.number
}

fn recorded<'a>(project: &'a Project, name: &str) -> Option<&'a Entry> {
    let key = name_key(name);
    project.earlier.as_ref()?.of_kind(EntryKind::Result).find(|entry| name_key(&entry.name) == key)
}

/// Whether a record holds these choices. Those of the first release do not.
pub fn are_in(record: &Record) -> bool {
    record.of_kind(EntryKind::Result).any(|entry| entry.name == STANDARDS)
}

/// The size of the building's meter, whether it is listed or only a code table gave it.
pub fn building_meter(project: &Project) -> Option<Size> {
    Size::from_inches(recorded(project, METER)?.number?)
}

/// The size that was chosen for a meter whose row leaves it open.
pub fn meter_size(project: &Project, row: &DeviceRow) -> Option<Size> {
    has_open_size(row).then(|| Size::from_inches(figure(project, SIZE_OF, row)?))?
}

pub fn boost(project: &Project, row: &DeviceRow) -> Option<Psi> {
    figure(project, BOOST_OF, row).map(Psi)
}

pub fn standards(project: &Project) -> Option<&str> {
    Some(&recorded(project, STANDARDS)?.text)
}

/// Whether the program chooses something for this device, and the record does not say what it chose.
pub fn is_lacking(project: &Project, row: &DeviceRow) -> bool {
    (has_open_size(row) && meter_size(project, row).is_none())
        || (row.kind == DeviceKind::Booster && boost(project, row).is_none())
}

/// The entries that say a meter was issued at this size. The only meter is the building's.
pub fn of_meter(project: &Project, row: &DeviceRow, size: Size) -> Vec<Entry> {
    let is_alone = project.rows.devices.iter().filter(|other| other.kind == DeviceKind::Meter).count() == 1;
    let names = [name(SIZE_OF, row)].into_iter().chain(is_alone.then(|| METER.into())).filter(|_| has_open_size(row));
    names.map(|name| entry(name, project.settings.units.show_size(size), Some(size.inches()))).collect()
}

fn has_open_size(row: &DeviceRow) -> bool {
    row.kind == DeviceKind::Meter && row.size.is_none() && row.loss == DeviceLoss::Table
}

/// What each booster's row must add at the design flow; of several copies, the most.
pub fn boosts(design: &Design) -> BTreeMap<usize, Psi> {
    let links = design.circuit.links.iter().zip(&design.pressures);
    let mut most = BTreeMap::new();
    for (stage, inlet) in links.flat_map(|(link, at)| link.inlets(at.inlet)) {
        if stage.kind == DeviceKind::Booster {
            let kept = most.entry(stage.row).or_insert(Psi(0.0));
            *kept = kept.max(stage.setting - (inlet - stage.loss));
        }
    }
    most
}

/// Such as `BP-1 30 psi`.
pub fn describe_boosts(design: &Design) -> String {
    let (devices, units) = (&design.project.rows.devices, design.project.settings.units);
    list(boosts(design).into_iter().map(|(row, adds)| format!("{} {}", devices[row].tag, units.show(adds))))
}

/// This design's choices, as entries of its record.
pub fn choices(design: &Design) -> Vec<Entry> {
    let (project, units) = (&design.project, design.project.settings.units);
    let sized = |name: String, size: Size| entry(name, units.show_size(size), Some(size.inches()));
    let mut entries: Vec<Entry> = design.meter_size().map(|size| sized(METER.into(), size)).into_iter().collect();
    let stages = design.circuit.links.iter().flat_map(|link| &link.stages);
    let open = stages.filter(|stage| has_open_size(&project.rows.devices[stage.row]));
    let meters: BTreeMap<usize, &Stage> = open.map(|stage| (stage.row, stage)).collect();
    entries.extend(
        meters.iter().filter_map(|(&row, stage)| Some(sized(name(SIZE_OF, &project.rows.devices[row]), stage.size?))),
    );
    for (row, needed) in boosts(design) {
        let row = &project.rows.devices[row];
        // A recheck issues no new pump, so the next one is held to the same duty.
        let duty = boost(project, row).filter(|_| design.mode == super::Mode::KeepSizes).unwrap_or(needed);
        entries.push(entry(name(BOOST_OF, row), units.show(needed), Some(duty.0)));
    }
    entries.push(entry(STANDARDS.into(), project.standards_used(), None));
    entries
}
