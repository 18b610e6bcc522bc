//! What a run records, so that a later one can keep its choices and say what has changed.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::circuit::DeviceAtFlow;
use super::issued::{self, BOOST_OF, METER, SETTING_OF, SIZE_OF, STANDARDS, entry, has_open_size, name};
use super::load_change::NET_LOAD;
use super::mode::Mode;
use super::solution::Solution;
use super::sources::Installation;
use crate::model::text::{list, name_key};
use crate::model::{Choice, DeviceKind, Ordered, Psi, Size, WorkStatus};
use crate::project::{
    DeviceId, Entry, EntryKind, ExistingMeter, FixtureId, Name, Record, Setting, describe, qualified,
};

/// An entry that tells a record with no equipment from that of a release which recorded none.
pub const EQUIPMENT_MARK: &str = "Equipment schedule";

/// What the checks concluded.
#[derive(Clone, Copy)]
pub struct Verdict {
    pub status: &'static str,
    pub required_supply: Option<Psi>,
}

/// The record of a run: its results, settings and input rows. A repeated name is numbered.
pub fn of(installation: Installation, verdict: Verdict) -> Record {
    let solution = installation.solution;
    let project = &solution.project;
    let settings = &project.settings;
    let units = settings.units;
    let mut entries = Vec::new();
    let mut seen = FxHashMap::<(EntryKind, String), u32>::default();
    let mut add = |kind, name: String, text: String, number| {
        let repeat = *seen.entry((kind, name_key(&name))).and_modify(|count| *count += 1).or_insert(1);
        entries.push(Entry { kind, name: if repeat > 1 { format!("{name} ({repeat})") } else { name }, text, number });
    };
    let controlling = solution.controlling();
    let results = [
        ("Status", verdict.status.to_uppercase()),
        ("Demand", units.show(solution.demands.source.flow)),
        ("Service", units.show_size(solution.service())),
        ("Controlling outlet", controlling.title(project)),
        ("Its margin", units.show(controlling.margin)),
        (
            "Lowest workable supply",
            verdict.required_supply.map_or("none".into(), |supply| units.show(units.round_up(supply))),
        ),
    ];
    for (name, text) in results {
        add(EntryKind::Result, name.into(), text, None);
    }
    if let Some(change) = &installation.advice.load_change {
        add(EntryKind::Result, NET_LOAD.into(), units.show(change.totals.net()), None);
    }
    for choice in choices(solution) {
        add(choice.kind, choice.name, choice.text, choice.number);
    }
    add(EntryKind::Equipment, EQUIPMENT_MARK.into(), String::new(), None);
    for line in &installation.advice.equipment.schedule {
        add(EntryKind::Equipment, line.title(), format!("{} × {}", line.quantity, line.duty), None);
    }
    for change in &settings.overridden {
        add(EntryKind::Override, change.setting.to_string(), settings.describe(change.setting), None);
    }
    for setting in
        Setting::all().filter(|setting| setting.enters_calculation() && !settings.describe(*setting).is_empty())
    {
        add(EntryKind::Setting, setting.to_string(), settings.describe(setting), None);
    }
    for rule in &project.local_rules {
        add(EntryKind::Setting, "Local rule".into(), rule.clone(), None);
    }
    for (row, size) in installation.sized_rows() {
        add(EntryKind::Segment, row.title(), describe::segment(row, units), Some(size.inches()));
    }
    let margins: FxHashMap<FixtureId, f64> =
        solution.worst_case.fixtures.iter().map(|outlet| (outlet.row, outlet.margin.0)).collect();
    for (index, row) in project.rows.fixtures.iter_enumerated() {
        let name = qualified(row.typical.as_ref(), &format!("{} on {}", row.tag, segment_names(&row.cold, &row.hot)));
        let status = if row.existing { WorkStatus::Existing } else { WorkStatus::New };
        add(EntryKind::Status, name.clone(), status.to_string(), None);
        add(EntryKind::Fixture, name, describe::fixture(row, units), margins.get(&index).copied());
    }
    for row in &project.rows.devices {
        add(EntryKind::Device, issued::device_title(row), describe::device(row, units), None);
    }
    for row in project.rows.devices.iter().filter(|row| row.kind == DeviceKind::Meter) {
        let status = match row.existing_meter {
            Some(ExistingMeter::Remains) => WorkStatus::Existing.to_string(),
            Some(ExistingMeter::OfSize(size)) => format!("Existing size {}", units.show_size(size)),
            None => WorkStatus::New.to_string(),
        };
        add(EntryKind::Status, issued::device_title(row), status, None);
    }
    for fixture in &project.removed.fixtures {
        let text = fixture.row.as_ref().map_or("no figure".into(), |row| describe::fixture(row, units));
        add(EntryKind::Removed, fixture.title.clone(), text, None);
    }
    for meter in &project.removed.meters {
        add(
            EntryKind::Removed,
            meter.tag.clone(),
            meter.size.map_or("no size".into(), |size| units.show_size(size)),
            None,
        );
    }
    for row in &project.rows.placements {
        let name =
            qualified(row.within.as_ref(), &format!("{} on {}", row.typical.value, segment_names(&row.cold, &row.hot)));
        add(EntryKind::Placement, name, format!("count {}", row.count), None);
    }
    Record::new(entries)
}

fn segment_names(cold: &Option<Name>, hot: &Option<Name>) -> String {
    [cold, hot].into_iter().flatten().map(|name| name.value.as_str()).collect::<Vec<_>>().join(" and ")
}

/// What each booster's row must add at the design flow; of several copies, the most.
pub fn boosts(solution: &Solution) -> BTreeMap<DeviceId, Psi> {
    let links = solution.circuit.links.iter().zip(&solution.pressures);
    let mut most = BTreeMap::new();
    for (device, inlet) in links.flat_map(|(link, at)| link.inlets(at.inlet)) {
        if device.kind == DeviceKind::Booster {
            let kept = most.entry(device.row).or_insert(Psi(0.0));
            *kept = kept.max(device.setting - (inlet - device.loss));
        }
    }
    most
}

/// Such as `BP-1 30 psi`.
pub fn describe_boosts(solution: &Solution) -> String {
    let (devices, units) = (&solution.project.rows.devices, solution.project.settings.units);
    list(boosts(solution).into_iter().map(|(row, adds)| format!("{} {}", devices[row].tag, units.show(adds))))
}

/// The meter sizes, booster duties and standards of this design, as entries of its record.
pub fn choices(solution: &Solution) -> Vec<Entry> {
    let (project, units) = (&solution.project, solution.project.settings.units);
    let sized = |name: String, size: Size| entry(name, units.show_size(size), Some(size.inches()));
    let mut entries: Vec<Entry> = solution.meter_size().map(|size| sized(METER.into(), size)).into_iter().collect();
    if solution.service_meters.len() > 1 {
        for (&service, &meter) in &solution.service_meters {
            entries.extend(meter.map(|size| sized(issued::service_meter_name(&project.network.pipes[service]), size)));
        }
    }
    for row in project.rows.devices.iter().filter(|row| row.has_open_setting) {
        entries.push(entry(name(SETTING_OF, row), units.show(row.setting), Some(row.setting.0)));
    }
    let devices = solution.circuit.links.iter().flat_map(|link| &link.devices);
    let open = devices.filter(|device| has_open_size(&project.rows.devices[device.row]));
    let meters: BTreeMap<DeviceId, &DeviceAtFlow> = open.map(|device| (device.row, device)).collect();
    entries.extend(
        meters.iter().filter_map(|(&row, device)| Some(sized(name(SIZE_OF, &project.rows.devices[row]), device.size?))),
    );
    for (row, needed) in boosts(solution) {
        let row = &project.rows.devices[row];
        // A recheck issues no new pump, so the next one is held to the same duty.
        let issued_duty = if solution.mode == Mode::KeepSizes { issued::boost(project, row) } else { None };
        let duty = issued_duty.unwrap_or(needed);
        entries.push(entry(name(BOOST_OF, row), units.show(needed), Some(duty.0)));
    }
    entries.push(entry(STANDARDS.into(), project.standards_used(), None));
    entries
}
