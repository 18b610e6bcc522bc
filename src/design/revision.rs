//! What this run should remember, and what has changed since the last.

use std::collections::{HashMap, HashSet};

use super::sources::sized_rows;
use super::{Design, issued};
use crate::model::text::name_key;
use crate::model::{Choice, Psi, Size};
use crate::project::{Entry, EntryKind, Name, Record, SegmentRow, Setting, describe, qualified};

/// One thing before and after. `None` means that it was not there.
#[derive(Clone, Debug)]
pub struct Change<T> {
    pub name: String,
    pub before: Option<T>,
    pub after: Option<T>,
}

pub struct Revision {
    /// The headline results, changed or not.
    pub results: Vec<Change<String>>,
    /// Those of them that are meters, booster duties or standards, and have changed.
    pub choices: Vec<Change<String>>,
    pub inputs: Vec<Change<String>>,
    pub sizes: Vec<Change<Size>>,
    /// The fixtures whose margin changed, least first.
    pub margins: Vec<Change<Psi>>,
    /// The earlier size of each segment that changed, by the key of its title.
    resized: HashMap<String, Size>,
}

impl Revision {
    pub fn new(earlier: &Record, design: &Design) -> Self {
        let now = record(design);
        let text = |entry: &Entry| Some(entry.text.clone());
        let kinds =
            [EntryKind::Setting, EntryKind::Segment, EntryKind::Fixture, EntryKind::Device, EntryKind::Placement];
        let labelled = |kind: EntryKind| {
            let prefix = if kind == EntryKind::Setting { String::new() } else { format!("{kind} ") };
            compare(earlier, &now, kind, text)
                .into_iter()
                .map(move |change| Change { name: format!("{prefix}{}", change.name), ..change })
        };
        let mut sizes = compare(earlier, &now, EntryKind::Segment, |entry| Size::from_inches(entry.number?));
        sizes.retain(|change| change.before != change.after);
        let mut margins = compare(earlier, &now, EntryKind::Fixture, |entry| entry.number.map(Psi));
        margins.retain(|change| {
            change.before.zip(change.after).is_some_and(|(before, after)| (before - after).0.abs() >= 0.005)
        });
        margins.sort_by(|a, b| a.after.partial_cmp(&b.after).unwrap_or(std::cmp::Ordering::Equal));
        // A setting that an earlier release lacked has not changed by taking its default.
        let is_new_default = |change: &Change<String>| {
            let is_default = |setting| !design.project.settings.given.contains_key(&setting);
            change.before.is_none() && Setting::from_name(&change.name).is_some_and(is_default)
        };
        let is_changed = |change: &Change<String>| change.before != change.after && !is_new_default(change);
        let chosen: Vec<String> = issued::choices(design).into_iter().map(|entry| entry.name).collect();
        let results = compare(earlier, &now, EntryKind::Result, text);
        let is_new_choice = |change: &&Change<String>| {
            chosen.contains(&change.name) && change.before.is_some() && change.before != change.after
        };
        let choices = results.iter().filter(is_new_choice).cloned().collect();
        Self {
            results,
            inputs: kinds.into_iter().flat_map(labelled).filter(is_changed).collect(),
            choices,
            resized: sizes
                .iter()
                .filter_map(|change| Some((name_key(&change.name), change.after.and(change.before)?)))
                .collect(),
            sizes,
            margins,
        }
    }

    pub fn is_unchanged(&self) -> bool {
        self.inputs.is_empty() && self.choices.is_empty() && self.sizes.is_empty() && self.margins.is_empty()
    }

    /// The size that a segment had, if it now has another.
    pub fn earlier_size(&self, row: &SegmentRow) -> Option<Size> {
        self.resized.get(&name_key(&row.title())).copied()
    }

    pub fn resized(&self) -> usize {
        self.resized.len()
    }
}

/// The entries of one kind side by side: those of now in their order, then those that are gone.
fn compare<T>(earlier: &Record, now: &Record, kind: EntryKind, value: impl Fn(&Entry) -> Option<T>) -> Vec<Change<T>> {
    let before: HashMap<String, &Entry> = earlier.of_kind(kind).map(|entry| (name_key(&entry.name), entry)).collect();
    let present: HashSet<String> = now.of_kind(kind).map(|entry| name_key(&entry.name)).collect();
    let kept = now.of_kind(kind).map(|entry| Change {
        name: entry.name.clone(),
        before: before.get(&name_key(&entry.name)).and_then(|entry| value(entry)),
        after: value(entry),
    });
    let gone = earlier.of_kind(kind).filter(|entry| !present.contains(&name_key(&entry.name)));
    kept.chain(gone.map(|entry| Change { name: entry.name.clone(), before: value(entry), after: None })).collect()
}

/// The size that each segment was issued at, by the key of its title.
pub fn issued_sizes(record: &Record) -> HashMap<String, Size> {
    record
        .of_kind(EntryKind::Segment)
        .filter_map(|entry| Some((name_key(&entry.name), Size::from_inches(entry.number?)?)))
        .collect()
}

pub fn record(design: &Design) -> Record {
    let project = &design.project;
    let settings = &project.settings;
    let units = settings.units;
    let mut entries = Vec::new();
    let mut seen = HashMap::<(EntryKind, String), u32>::new();
    let mut add = |kind, name: String, text: String, number| {
        let repeat = *seen.entry((kind, name_key(&name))).and_modify(|count| *count += 1).or_insert(1);
        entries.push(Entry { kind, name: if repeat > 1 { format!("{name} ({repeat})") } else { name }, text, number });
    };
    let controlling = design.controlling();
    let results = [
        ("Status", design.status().to_uppercase()),
        ("Demand", units.show(design.demands.source.flow)),
        ("Service", units.show_size(design.service())),
        ("Controlling outlet", controlling.title(project)),
        ("Its margin", units.show(controlling.margin)),
        (
            "Lowest workable supply",
            design.required_supply.map_or("none".into(), |supply| units.show(units.round_up(supply))),
        ),
    ];
    for (name, text) in results {
        add(EntryKind::Result, name.into(), text, None);
    }
    for choice in issued::choices(design) {
        add(choice.kind, choice.name, choice.text, choice.number);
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
    for (row, size) in sized_rows(design) {
        add(EntryKind::Segment, row.title(), describe::segment(row, units), Some(size.inches()));
    }
    let margins: HashMap<usize, f64> =
        design.shown.fixtures.iter().map(|outlet| (outlet.row, outlet.margin.0)).collect();
    for (index, row) in project.rows.fixtures.iter().enumerate() {
        let name = qualified(row.typical.as_ref(), &format!("{} on {}", row.tag, joined(&row.cold, &row.hot)));
        add(EntryKind::Fixture, name, describe::fixture(row, units), margins.get(&index).copied());
    }
    for row in &project.rows.devices {
        add(EntryKind::Device, issued::device_title(row), describe::device(row, units), None);
    }
    for row in &project.rows.placements {
        let name = qualified(row.within.as_ref(), &format!("{} on {}", row.typical.value, joined(&row.cold, &row.hot)));
        add(EntryKind::Placement, name, format!("count {}", row.count), None);
    }
    Record { entries }
}

fn joined(cold: &Option<Name>, hot: &Option<Name>) -> String {
    [cold, hot].into_iter().flatten().map(|name| name.value.as_str()).collect::<Vec<_>>().join(" and ")
}
