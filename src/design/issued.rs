//! What the program chose in an earlier run: pipe sizes, meters, booster duties and standards.

use rustc_hash::FxHashMap;

use crate::model::text::name_key;
use crate::model::{DeviceKind, Psi, Size};
use crate::project::{DeviceLoss, DeviceRow, Entry, EntryKind, Pipe, Project, Record, qualified};

pub(super) const METER: &str = "Meter";
pub(super) const SIZE_OF: &str = "Size of";
pub(super) const BOOST_OF: &str = "Boost of";
pub(super) const SETTING_OF: &str = "Setting of";
pub(super) const STANDARDS: &str = "Standards";

/// A device's name in the record.
pub fn device_title(row: &DeviceRow) -> String {
    qualified(row.typical.as_ref(), &format!("{} on {}", row.tag, row.segment.value))
}

/// A result entry of the record.
pub(super) fn entry(name: String, text: String, number: Option<f64>) -> Entry {
    Entry { kind: EntryKind::Result, name, text, number }
}

/// The name of a device's entry, such as `Size of M-1 on S1`.
pub(super) fn name(what: &str, row: &DeviceRow) -> String {
    format!("{what} {}", device_title(row))
}

/// The figure that was recorded for a device. It is still found when its tag or its segment's name has changed.
fn recorded_number(project: &Project, what: &str, row: &DeviceRow) -> Option<f64> {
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
    project.earlier.as_ref()?.result(name)
}

/// Whether a result is one of these choices, and not a headline figure.
pub(super) fn is_choice(result: &Entry) -> bool {
    result.number.is_some() || result.name == STANDARDS
}

/// Whether a record holds these choices. Those of the first release do not.
pub fn are_in(record: &Record) -> bool {
    record.result(STANDARDS).is_some()
}

/// The size of the building's meter, whether it is listed or only a code table gave it. In a tree of one of
/// several services, it is that service's.
pub fn building_meter(project: &Project) -> Option<Size> {
    let of_service = project.network.pipes.first().and_then(|service| recorded(project, &service_meter_name(service)));
    let has_one_service = recorded_service_meters(project).next().is_none();
    let entry = if has_one_service { recorded(project, METER) } else { of_service };
    Size::from_inches(entry?.number?)
}

/// The name of the entry for the meter of one of several services.
pub(super) fn service_meter_name(service: &Pipe) -> String {
    format!("{METER} of {}", service.id)
}

fn recorded_service_meters(project: &Project) -> impl Iterator<Item = &Entry> {
    let results = project.earlier.iter().flat_map(|earlier| earlier.of_kind(EntryKind::Result));
    results.filter(|entry| entry.name.starts_with(&format!("{METER} of ")))
}

/// The setting that was worked out for a booster whose row leaves it blank.
pub fn setting(project: &Project, row: &DeviceRow) -> Option<Psi> {
    recorded_number(project, SETTING_OF, row).map(Psi)
}

/// The size that was chosen for a meter whose row leaves it open.
pub fn meter_size(project: &Project, row: &DeviceRow) -> Option<Size> {
    if !has_open_size(row) {
        return None;
    }
    Size::from_inches(recorded_number(project, SIZE_OF, row)?)
}

/// The pressure that a booster was issued to add.
pub fn boost(project: &Project, row: &DeviceRow) -> Option<Psi> {
    recorded_number(project, BOOST_OF, row).map(Psi)
}

/// The standards that the earlier run used.
pub fn standards(project: &Project) -> Option<&str> {
    Some(&recorded(project, STANDARDS)?.text)
}

/// Whether the program chooses something for this device, and the record does not say what it chose.
pub fn lacks_issued_choice(project: &Project, row: &DeviceRow) -> bool {
    (has_open_size(row) && meter_size(project, row).is_none())
        || (row.kind == DeviceKind::Booster && boost(project, row).is_none())
        || (row.has_open_setting && setting(project, row).is_none())
}

/// The entries that record a meter as issued at this size. A project's only meter is also recorded as the building's.
pub fn of_meter(project: &Project, row: &DeviceRow, size: Size) -> Vec<Entry> {
    if !has_open_size(row) {
        return Vec::new();
    }
    let is_alone = project.rows.devices.iter().filter(|other| other.kind == DeviceKind::Meter).count() == 1;
    let names = [name(SIZE_OF, row)].into_iter().chain(is_alone.then(|| METER.into()));
    names.map(|name| entry(name, project.settings.units.show_size(size), Some(size.inches()))).collect()
}

/// Whether the row is a meter whose size the program chooses.
pub(super) fn has_open_size(row: &DeviceRow) -> bool {
    row.kind == DeviceKind::Meter && row.size.is_none() && row.loss == DeviceLoss::Table
}

/// The size that each segment was issued at, by the key of its title.
pub fn issued_sizes(record: &Record) -> FxHashMap<String, Size> {
    record
        .of_kind(EntryKind::Segment)
        .filter_map(|entry| Some((name_key(&entry.name), Size::from_inches(entry.number?)?)))
        .collect()
}
