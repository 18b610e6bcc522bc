//! What the program chose in an earlier run besides pipe sizes: meters, booster duties and standards.

use std::collections::BTreeMap;

use super::Design;
use super::circuit::Stage;
use crate::model::text::name_key;
use crate::model::{DeviceKind, Ordered, Psi, Size};
use crate::project::{DeviceLoss, DeviceRow, Entry, EntryKind, Project, Record, qualified};

const METER: &str = "Meter";
const STANDARDS: &str = "Standards";

/// A device's name in the record.
pub fn device_title(row: &DeviceRow) -> String {
    qualified(row.typical.as_ref(), &format!("{} on {}", row.tag, row.segment.value))
}

fn size_name(row: &DeviceRow) -> String {
    format!("Size of {}", device_title(row))
}

fn boost_name(row: &DeviceRow) -> String {
    format!("Boost of {}", device_title(row))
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
    Size::from_inches(recorded(project, &size_name(row))?.number?).filter(|_| has_open_size(row))
}

pub fn boost(project: &Project, row: &DeviceRow) -> Option<Psi> {
    recorded(project, &boost_name(row))?.number.map(Psi)
}

pub fn standards(project: &Project) -> Option<&str> {
    Some(&recorded(project, STANDARDS)?.text)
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

/// This design's choices, as entries of its record.
pub fn choices(design: &Design) -> Vec<Entry> {
    let (project, units) = (&design.project, design.project.settings.units);
    let entry = |name: String, text: String, number| Entry { kind: EntryKind::Result, name, text, number };
    let sized = |name: String, size: Size| entry(name, units.show_size(size), Some(size.inches()));
    let mut entries: Vec<Entry> = design.meter_size().map(|size| sized(METER.into(), size)).into_iter().collect();
    let stages = design.circuit.links.iter().flat_map(|link| &link.stages);
    let open = stages.filter(|stage| has_open_size(&project.rows.devices[stage.row]));
    let meters: BTreeMap<usize, &Stage> = open.map(|stage| (stage.row, stage)).collect();
    entries.extend(
        meters.iter().filter_map(|(&row, stage)| Some(sized(size_name(&project.rows.devices[row]), stage.size?))),
    );
    for (row, needed) in boosts(design) {
        let row = &project.rows.devices[row];
        // A recheck issues no new pump, so the next one is held to the same duty.
        let duty = boost(project, row).filter(|_| design.mode == super::Mode::KeepSizes).unwrap_or(needed);
        entries.push(entry(boost_name(row), units.show(needed), Some(duty.0)));
    }
    entries.push(entry(STANDARDS.into(), project.standards_used(), None));
    entries
}
