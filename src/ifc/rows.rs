//! The rows of the `Segments`, `Fixtures` and `Devices` sheets.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use typed_index_collections::TiVec;

use super::Options;
use super::model::{Element, ElementId};
use super::piping::Piping;
use super::properties::Property;
use super::roles::{self, Role};
use super::segments::{Chain, ChainId, Chains};
use super::trace::Traced;
use crate::input::book::CellValue;
use crate::input::columns::Field;
use crate::model::text::{name_key, rounded, tidy};
use crate::model::{DeviceKind, Feet, Order, System, Units};
use crate::project::UNKNOWN_FEEDER;

/// A row's cells that are not blank, and the elements that it was made from.
#[derive(Default)]
pub struct Row {
    pub cells: Vec<(Field, CellValue)>,
    pub elements: Vec<ElementId>,
}

impl Row {
    fn text(&mut self, field: Field, text: impl AsRef<str>) {
        self.cells.extend(CellValue::text(text.as_ref()).map(|value| (field, value)));
    }

    fn number(&mut self, field: Field, number: f64) {
        self.cells.push((field, CellValue::Number(number)));
    }
}

/// The cold and the hot segments that reach a fixture. There should be no more than one of each.
#[derive(Default)]
pub struct Connections {
    pub cold: Vec<ChainId>,
    pub hot: Vec<ChainId>,
}

pub struct Rows<'a> {
    pub piping: &'a Piping<'a>,
    pub traced: &'a Traced,
    pub chains: &'a Chains,
    pub names: TiVec<ChainId, String>,
    pub fixtures: BTreeMap<ElementId, Connections>,
    pub units: Units,
}

impl<'a> Rows<'a> {
    pub fn new(piping: &'a Piping<'a>, traced: &'a Traced, chains: &'a Chains, units: Units) -> Self {
        let mut fixtures: BTreeMap<ElementId, Connections> = BTreeMap::new();
        for &(fixture, chain) in &chains.connections {
            let connections = fixtures.entry(fixture).or_default();
            if chains.all[chain].system == System::Hot { &mut connections.hot } else { &mut connections.cold }
                .push(chain);
        }
        Self { piping, traced, chains, names: names(piping, chains), fixtures, units }
    }

    pub fn name_at(&self, element: ElementId) -> &str {
        self.chains.of_element[element].map_or("", |chain| &self.names[chain])
    }

    pub fn segments(&self, options: Options) -> Vec<Row> {
        let feeders = self.feeders();
        let mut ids: Vec<ChainId> = self.chains.all.keys().collect();
        ids.order_by_key(|&id| self.chains.all[id].system);
        let row = |id: ChainId| {
            let chain = &self.chains.all[id];
            let mut row = Row { elements: chain.elements.clone(), ..Row::default() };
            row.text(Field::Segment, &self.names[id]);
            row.text(Field::From, feeders[id].join(", "));
            // Elevations are rounded rather than rises, so that rounding does not add up along a run.
            let [start, end] = [chain.start, chain.end].map(|elevation| self.figure(Feet(elevation)));
            let rise = rounded(if chain.system == System::Return { start - end } else { end - start }, 3);
            row.number(Field::Length, self.figure(self.length(chain)).max(rise.abs()));
            if rise != 0.0 {
                row.number(Field::Rise, rise);
            }
            row.text(Field::Material, chain.material.unwrap_or_default());
            let fittings: Vec<String> = chain.fittings.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
            row.text(Field::Fittings, if fittings.is_empty() { "none".into() } else { fittings.join(", ") });
            row.text(Field::System, chain.system.to_string());
            let size = chain.size.map(|size| self.units.show_size(size)).unwrap_or_default();
            if options.fixes_sizes {
                row.text(Field::Size, &size);
            }
            row.text(Field::DrawnSize, size);
            row
        };
        ids.into_iter().map(row).collect()
    }

    fn figure(&self, length: Feet) -> f64 {
        rounded(self.units.value(length), self.units.pick(2, 3))
    }

    /// A segment of fittings and devices alone is as long as they are.
    fn length(&self, chain: &Chain) -> Feet {
        let span = |&id: &ElementId| {
            let first = self.piping.model.elements[id].ports.iter().find_map(|port| port.position)?;
            Some(Feet((self.piping.far_end(id, first)? - first).length()))
        };
        if chain.has_pipe { chain.length } else { chain.elements.iter().chain(&chain.devices).filter_map(span).sum() }
    }

    /// What each segment's `From` lists. A return's are the returns and hot segments beyond it.
    fn feeders(&self) -> TiVec<ChainId, Vec<&str>> {
        let chains = self.chains;
        let mut feeders: TiVec<ChainId, Vec<&str>> = vec![Vec::new(); chains.all.len()].into();
        for (id, chain) in chains.all.iter_enumerated() {
            match chain.parent {
                Some(parent) if chain.system == System::Return => feeders[parent].push(&self.names[id]),
                Some(parent) => feeders[id].push(&self.names[parent]),
                None => {}
            }
        }
        for root in &self.traced.roots {
            if let Some(chain) = chains.of_element[root.element] {
                feeders[chain].push(if root.is_source { "Source" } else { UNKNOWN_FEEDER });
            }
        }
        for &(start, hot) in &self.traced.loop_starts {
            if let Some(chain) = chains.of_element[start] {
                feeders[chain].push(self.name_at(hot));
            }
        }
        feeders
    }

    pub fn fixtures(&self) -> Vec<Row> {
        let row = |(&id, connections): (&ElementId, &Connections)| {
            let element = &self.piping.model.elements[id];
            let mut row = Row { elements: vec![id], ..Row::default() };
            row.text(Field::Tag, tag(element));
            row.text(Field::Fixture, &element.name);
            row.number(Field::Quantity, 1.0);
            for (field, chains) in [(Field::Cold, &connections.cold), (Field::Hot, &connections.hot)] {
                row.text(field, chains.first().map_or("", |&chain| &self.names[chain]));
            }
            own_units(element).into_iter().for_each(|(field, units)| row.number(field, units));
            row
        };
        self.fixtures.iter().map(row).collect()
    }

    /// Each device with its kind, which for a pump depends on where it is.
    pub fn each_device(&self) -> impl Iterator<Item = (ElementId, DeviceKind, ChainId)> {
        self.chains.all.iter_enumerated().flat_map(move |(chain_id, chain)| {
            chain.devices.iter().filter_map(move |&id| {
                let Role::Device(kind) = self.piping.roles[id] else { return None };
                let by_place = if chain.system == System::Cold { DeviceKind::Booster } else { DeviceKind::Circulator };
                Some((id, if self.piping.is_pump(id) { by_place } else { kind }, chain_id))
            })
        })
    }

    pub fn devices(&self) -> Vec<Row> {
        let row = |(id, kind, chain): (ElementId, DeviceKind, ChainId)| {
            let mut row = Row { elements: vec![id], ..Row::default() };
            row.text(Field::Tag, tag(&self.piping.model.elements[id]));
            let is_tankless = kind == DeviceKind::Heater && roles::is_tankless(self.piping.model, id);
            row.text(Field::Device, if is_tankless { DeviceKind::TANKLESS.into() } else { kind.to_string() });
            row.text(Field::Segment, &self.names[chain]);
            row.text(Field::Cold, self.traced.cold_feeds.get(&id).map_or("", |&feed| self.name_at(feed)));
            row.text(Field::Model, &self.piping.model.elements[id].name);
            row
        };
        self.each_device().map(row).collect()
    }
}

/// Its schedule mark, or else the model's tag.
pub fn tag(element: &Element) -> &str {
    [Property::TypeMark, Property::Mark]
        .into_iter()
        .find_map(|mark| element.properties.text(mark))
        .unwrap_or(&element.tag)
}

/// The fixture units that the model gives. Revit writes 0 for those that were never filled in.
pub fn own_units(element: &Element) -> Vec<(Field, f64)> {
    let properties = [
        (Field::ColdLoad, Property::ColdUnits),
        (Field::HotLoad, Property::HotUnits),
        (Field::TotalLoad, Property::TotalUnits),
    ];
    let given =
        properties.into_iter().filter_map(|(field, property)| Some((field, element.properties.number(property)?)));
    given.filter(|&(_, units)| units > 0.0).collect()
}

/// Such as `Level 2 CW-3`, by the level of a segment's last pipe.
fn names(piping: &Piping, chains: &Chains) -> TiVec<ChainId, String> {
    const LONGEST_LEVEL: usize = 40;
    let mut counts: FxHashMap<String, usize> = FxHashMap::default();
    let name = |chain: &Chain| {
        let pipe = chain.elements.iter().rfind(|&&id| piping.roles[id] == Role::Pipe);
        let level =
            pipe.or(chain.elements.first()).or(chain.devices.first()).map_or("", |&id| piping.model.level_of(id));
        // A return's From parts its names by commas and the like.
        let level: String =
            level.chars().take(LONGEST_LEVEL).map(|each| if ",;+&/".contains(each) { ' ' } else { each }).collect();
        let system = match chain.system {
            System::Cold => "CW",
            System::Hot => "HW",
            System::Return => "HWR",
        };
        let prefix = tidy(&format!("{level} {system}"));
        let number = counts.entry(name_key(&prefix)).and_modify(|count| *count += 1).or_insert(1);
        format!("{prefix}-{number}")
    };
    chains.all.iter().map(name).collect()
}
