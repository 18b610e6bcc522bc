//! What each element is, from its class, its predefined type and its name.

use rustc_hash::FxHashMap;

use super::model::{Element, ElementId, Model, PerElement};
use super::words::Words;
use crate::hydraulics::fittings::FittingKind;
use crate::model::{Choice, DeviceKind};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Pipe,
    /// With what its name calls it, such as `elbow`; `None` if that is not known.
    Fitting(Option<&'static str>),
    Valve(Option<FittingKind>),
    Device(DeviceKind),
    Fixture,
    /// Something in line that is not known.
    Equipment,
    /// Another trade's, such as a duct, a radiator or a sprinkler.
    Foreign,
}

impl Role {
    /// Whether it is a part of a segment.
    pub fn is_piping(self) -> bool {
        matches!(self, Self::Pipe | Self::Fitting(_) | Self::Valve(_) | Self::Equipment)
    }
}

const FOREIGN_CLASSES: [&str; 16] = [
    "DUCTSEGMENT",
    "DUCTFITTING",
    "CABLESEGMENT",
    "CABLEFITTING",
    "CABLECARRIERSEGMENT",
    "CABLECARRIERFITTING",
    "AIRTERMINAL",
    "AIRTERMINALBOX",
    "DAMPER",
    "FAN",
    "SPACEHEATER",
    "FIRESUPPRESSIONTERMINAL",
    "WASTETERMINAL",
    "STACKTERMINAL",
    "LIGHTFIXTURE",
    "OUTLET",
];

pub fn of_all(model: &Model) -> PerElement<Role> {
    let mut known: FxHashMap<(&str, &str, &str, &str, usize), Role> = FxHashMap::default();
    let mut roles = PerElement::new();
    for element in &model.elements {
        let key = (
            &*element.class,
            &*element.type_class,
            &*element.predefined_type,
            &*element.name,
            element.neighbors().count(),
        );
        roles.push(*known.entry(key).or_insert_with(|| role(element)));
    }
    roles
}

pub fn words(element: &Element) -> Words {
    Words::of(&format!("{} {}", element.name, element.predefined_type))
}

fn role(element: &Element) -> Role {
    let words = words(element);
    if element.is_a(&FOREIGN_CLASSES) {
        return Role::Foreign;
    }
    if element.is_a(&["PIPESEGMENT", "FLOWSEGMENT"]) {
        return Role::Pipe;
    }
    let valve = || words.meaning("valve").and_then(FittingKind::from_name);
    if element.is_a(&["PIPEFITTING", "FLOWFITTING"]) && !words.has("valve") {
        return Role::Fitting(words.meaning("fitting"));
    }
    let is_terminal = element.is_a(&["SANITARYTERMINAL", "FLOWTERMINAL", "ELECTRICAPPLIANCE", "MEDICALDEVICE"]);
    if words.meaning("foreign").is_some() && !element.is_a(&["SANITARYTERMINAL"]) {
        return Role::Foreign;
    }
    match device(element, &words) {
        Some(kind) if !is_terminal || stands_in_line(element, kind) => Role::Device(kind),
        _ if is_terminal => Role::Fixture,
        _ if element.is_a(&["VALVE", "FLOWCONTROLLER"]) || words.has("valve") => Role::Valve(valve()),
        _ => Role::Equipment,
    }
}

fn device(element: &Element, words: &Words) -> Option<DeviceKind> {
    let by_name = words.meaning("device").map(|name| DeviceKind::from_name(name).unwrap_or(DeviceKind::Heater));
    let classes = [
        ("BOILER", DeviceKind::Heater),
        ("FLOWMETER", DeviceKind::Meter),
        ("PUMP", DeviceKind::Booster),
        ("FILTER", DeviceKind::Filter),
    ];
    let by_class = classes.into_iter().find(|(class, _)| element.is_a(&[class])).map(|(_, kind)| kind);
    let is_pump = |kind| matches!(kind, DeviceKind::Booster | DeviceKind::Circulator);
    match (by_class, by_name) {
        // A pump's name may say what it serves, and a valve's what it isolates.
        (Some(DeviceKind::Booster), name) => Some(name.filter(|&kind| is_pump(kind)).unwrap_or(DeviceKind::Booster)),
        (None, Some(kind)) if element.is_a(&["VALVE"]) && (is_pump(kind) || kind == DeviceKind::Heater) => None,
        (None, Some(DeviceKind::Meter | DeviceKind::Filter | DeviceKind::Softener)) if words.has("valve") => None,
        (class, name) => class.or(name),
    }
}

/// Whether a terminal with a device's name has the connections of one, and is not a fixture such as a shower with a
/// mixing valve or a fountain with a filter.
fn stands_in_line(element: &Element, kind: DeviceKind) -> bool {
    let is_named_as_fixture = crate::input::values::fixture_name(&element.name).is_ok_and(|name| name.kind.is_some());
    let least_ports = match kind {
        DeviceKind::Mixer => 3,
        DeviceKind::ExpansionTank | DeviceKind::Meter | DeviceKind::Heater => 0,
        _ => 2,
    };
    element.neighbors().count() >= least_ports
        && (!is_named_as_fixture || kind == DeviceKind::Heater && words(element).has("water heater"))
}

pub fn is_tankless(model: &Model, id: ElementId) -> bool {
    words(&model.elements[id]).meaning("device") == Some(DeviceKind::TANKLESS)
}
