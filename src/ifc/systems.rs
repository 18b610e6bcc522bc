//! Which pipes carry domestic water, and whether it is cold, hot or returning.

use rustc_hash::FxHashMap;

use super::model::{Element, ElementId, Flow, Model, PerElement};
use super::properties::Property;
use super::review::{Review, Subject};
use super::roles::Role;
use super::sizes::drawn_size;
use super::words::Words;
use crate::model::text::{count, list};
use crate::model::{DeviceKind, Order, System};

/// No drain is smaller, in inches.
const SMALLEST_DRAIN: f64 = 1.25;

/// What a pipe is said to carry.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Carries {
    /// Domestic water. With no system, that follows from where the pipe is.
    Water(Option<System>),
    /// Drainage, heating, fire protection and the like.
    Other,
}

/// Only pipes have an answer. A fitting may join two systems, and takes that of the pipe that leads to it.
pub fn of_pipes(model: &Model, roles: &PerElement<Role>, review: &mut Review) -> PerElement<Option<Carries>> {
    let mut known: FxHashMap<String, Option<Carries>> = FxHashMap::default();
    let mut read = |text: String| *known.entry(text).or_insert_with_key(|text| from_words(text));
    let mut all = model.per_element(None);
    for (id, element) in model.elements.iter_enumerated().filter(|&(id, _)| roles[id] == Role::Pipe) {
        all[id] = read(system_names(element)).or_else(|| read(format!("{}, {}", element.name, element.material)));
    }
    let mut is_seen = model.per_element(false);
    let (mut taken, mut left) = (Vec::new(), Vec::new());
    for id in model.elements.keys() {
        if roles[id] != Role::Pipe || all[id].is_some() || is_seen[id] {
            continue;
        }
        let piece = model.connected(id, &mut is_seen, |other| roles[other].is_piping() && all[other].is_none());
        let carries = from_surroundings(model, roles, &all, &piece);
        for pipe in piece.into_iter().filter(|&member| roles[member] == Role::Pipe) {
            all[pipe] = Some(carries);
            if carries == Carries::Other { &mut left } else { &mut taken }.push(pipe);
        }
    }
    report_unnamed(model, &taken, "taken for domestic water, and for hot downstream of a heater", review);
    report_unnamed(model, &left, "left out as drainage or another trade's", review);
    report_left_out(model, &all, review);
    all
}

fn system_names(element: &Element) -> String {
    let properties =
        [Property::SystemClassification, Property::SystemType, Property::SystemName, Property::SystemAbbreviation];
    let mut names: Vec<&str> = element.systems.iter().map(String::as_str).collect();
    names.extend(properties.into_iter().filter_map(|property| element.properties.text(property)));
    names.retain(|name| !["NOTDEFINED", "USERDEFINED"].contains(name));
    names.dedup();
    names.join(", ")
}

/// `Hot water return` is a heating pipe if it is also called hydronic, but not if it is also called domestic.
fn from_words(text: &str) -> Option<Carries> {
    let meanings: Vec<&str> = Words::of(text).meanings("system").collect();
    let says = |meaning| meanings.contains(&meaning);
    if says("not potable") || (says("other") && !says("potable")) {
        return Some(Carries::Other);
    }
    let systems = [("return", System::Return), ("hot", System::Hot), ("cold", System::Cold)];
    let system = systems.into_iter().find(|&(meaning, _)| says(meaning)).map(|(_, system)| system);
    (system.is_some() || says("potable") || says("water")).then_some(Carries::Water(system))
}

/// For connected pipes that nothing names: by the pipes and equipment that they touch, and then by their size.
fn from_surroundings(
    model: &Model,
    roles: &PerElement<Role>,
    all: &PerElement<Option<Carries>>,
    piece: &[ElementId],
) -> Carries {
    let touched = || piece.iter().flat_map(|&id| model.elements[id].neighbors().map(move |neighbor| (id, neighbor)));
    let touches = |wanted: &dyn Fn(ElementId) -> bool| touched().any(|(_, neighbor)| wanted(neighbor));
    if touches(&|other| matches!(all[other], Some(Carries::Water(_)))) {
        return Carries::Water(None);
    }
    if touches(&|other| all[other] == Some(Carries::Other) || roles[other] == Role::Foreign) {
        return Carries::Other;
    }
    let at_fixtures = touched().filter(|&(_, other)| roles[other] == Role::Fixture);
    let flows: Vec<Flow> =
        at_fixtures.filter_map(|(id, fixture)| Some(model.elements[fixture].port_toward(id)?.flow)).collect();
    let sizes: Vec<f64> =
        piece.iter().filter_map(|&id| Some(drawn_size(&model.elements[id])?.size?.inches())).collect();
    let is_drain_size = !sizes.is_empty() && sizes.iter().all(|&size| size >= SMALLEST_DRAIN);
    let is_drain = if flows.contains(&Flow::In) {
        false
    } else {
        is_drain_size || (sizes.is_empty() && flows.contains(&Flow::Out))
    };
    let has_device = touches(&|other| matches!(roles[other], Role::Device(kind) if kind != DeviceKind::Booster));
    if has_device || (!flows.is_empty() && !is_drain) { Carries::Water(None) } else { Carries::Other }
}

fn report_unnamed(model: &Model, pipes: &[ElementId], outcome: &str, review: &mut Review) {
    if !pipes.is_empty() {
        let mut names: Vec<String> =
            pipes.iter().map(|&id| system_names(&model.elements[id])).filter(|name| !name.is_empty()).collect();
        names.order();
        names.dedup();
        let reason = if names.is_empty() {
            "no system".into()
        } else {
            format!("no system, or one that is not known ({})", list(names))
        };
        let text = format!(
            "The model has {} with {reason}. From their connections and sizes, they were {outcome}.",
            count(pipes.len(), "pipe")
        );
        review.ask(Subject::System, text, pipes);
    }
}

fn report_left_out(model: &Model, all: &PerElement<Option<Carries>>, review: &mut Review) {
    let others = || {
        model.elements.iter_enumerated().filter(|&(id, _)| all[id] == Some(Carries::Other)).map(|(_, element)| element)
    };
    let without_number = |name: String| {
        name.split(", ").last().unwrap_or_default().trim_end_matches(|c: char| c.is_numeric() || c == ' ').to_string()
    };
    let mut names: Vec<String> =
        others().map(|element| without_number(system_names(element))).filter(|name| !name.is_empty()).collect();
    names.order();
    names.dedup();
    if others().next().is_some() {
        let of = if names.is_empty() { "other systems".into() } else { list(names) };
        review.tell(Subject::System, format!("Left out: {} of {of}.", count(others().count(), "pipe")), &[]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_systems_names_are_read_together() {
        let water = |system| Some(Carries::Water(Some(system)));
        let names = [
            ("CW 1, Domestic Cold Water", water(System::Cold)),
            ("HWR 2, Domestic Hot Water", water(System::Return)),
            ("DHWR 1, Hydronic Return", water(System::Return)),
            ("S_Warmwasser 2", water(System::Hot)),
            ("HWR 1, Hydronic Return", Some(Carries::Other)),
            ("Heating Hot Water Supply", Some(Carries::Other)),
            ("Non-Potable Cold Water", Some(Carries::Other)),
            ("Fire Protection Wet", Some(Carries::Other)),
            ("Pipe Types:221116-WTR", Some(Carries::Water(None))),
            ("Pipe Types:Standard", None),
        ];
        for (text, carries) in names {
            assert_eq!(from_words(text), carries, "{text}");
        }
    }
}
