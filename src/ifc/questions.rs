//! What the finished rows leave for the engineer.

use std::collections::{BTreeMap, BTreeSet};

use super::model::ElementId;
use super::properties::Property;
use super::review::{Review, Subject};
use super::roles::Role;
use super::rows::{Rows, own_units, tag};
use super::segments::ChainId;
use super::sizes::{Basis, drawn_size, length, material_texts};
use crate::input::values::fixture_name;
use crate::model::text::{count, key, list};
use crate::model::{DeviceKind, System};

pub fn add(rows: &Rows, review: &mut Review) {
    review.tell(
        Subject::Project,
        "On the Project sheet, give the Code, the Supply pressure and the Use (Private or Public).",
        &[],
    );
    for ask in [loops, fixtures_with_no_pipe, fixture_names, devices, dead_ends, pipe_figures, materials, model_faults]
    {
        ask(rows, review);
    }
}

/// Each joint between two supply elements, or two return elements, that the trees do not follow.
fn loops(rows: &Rows, review: &mut Review) {
    let (piping, forest) = (rows.piping, &rows.traced.forest);
    let is_return = |id: ElementId| forest.systems[id] == Some(System::Return);
    let is_feed = |valve, feed| rows.traced.cold_feeds.get(&valve) == Some(&feed);
    for &id in &forest.order {
        for other in
            piping.neighbors(id).filter(|&other| id < other && forest.has(other) && is_return(id) == is_return(other))
        {
            if forest.parents[id] == Some(other)
                || forest.parents[other] == Some(id)
                || is_feed(id, other)
                || is_feed(other, id)
            {
                continue;
            }
            let [first, second] = [id, other].map(|end| rows.name_at(end));
            let advice = if is_return(id) || forest.systems[id] != forest.systems[other] {
                "Check the model there".into()
            } else {
                format!(
                    "To size it as a ring, put {second} in the Tie to of {first}. For equipment in parallel, keep one and give its Count"
                )
            };
            review.ask(
                Subject::Loop,
                format!("{first} and {second} meet, and close a loop. It was left open there. {advice}."),
                &[id, other],
            );
        }
    }
}

fn fixtures_with_no_pipe(rows: &Rows, review: &mut Review) {
    let piping = rows.piping;
    let mut by_name: BTreeMap<&str, Vec<ElementId>> = BTreeMap::new();
    for (id, element) in piping.model.elements.iter_enumerated() {
        let is_device =
            matches!(piping.roles[id], Role::Device(DeviceKind::Heater)) && element.neighbors().next().is_none();
        if is_device {
            review.ask(Subject::NotConnected, format!("\"{}\" has no pipe, and was left out.", element.name), &[id]);
        } else if piping.roles[id] == Role::Fixture && !rows.fixtures.contains_key(&id) {
            by_name.entry(&element.name).or_default().push(id);
        }
    }
    for (name, ids) in by_name {
        let is_drain = fixture_name(name).is_ok_and(|read| read.kind.is_none());
        if !is_drain {
            let text = format!(
                "\"{name}\" ({}) has no water pipe, and was left out. If it takes water, add it to Fixtures.",
                count(ids.len(), "element")
            );
            review.ask(Subject::FixtureWithNoPipe, text, &ids);
        }
    }
}

fn fixture_names(rows: &Rows, review: &mut Review) {
    let mut by_name: BTreeMap<&str, Vec<ElementId>> = BTreeMap::new();
    let mut with_own_units = Vec::new();
    for (&id, connections) in &rows.fixtures {
        let element = &rows.piping.model.elements[id];
        if own_units(element).is_empty() { by_name.entry(&element.name).or_default() } else { &mut with_own_units }
            .push(id);
        for chains in [&connections.cold, &connections.hot].into_iter().filter(|chains| chains.len() > 1) {
            let names = list(chains.iter().map(|&chain| &rows.names[chain]));
            review.ask(
                Subject::Fixture,
                format!("{} is fed by {names}. Only the first carries its load.", tag(element)),
                &[id],
            );
        }
    }
    for (name, ids) in by_name {
        let advice = "its type in Fixture, or its own Total WSFU";
        match fixture_name(name).map(|read| (read.kind, read.leftovers)) {
            Ok((Some(_), leftovers)) if leftovers.is_empty() => {}
            Ok((Some(kind), _)) => review.ask(
                Subject::Fixture,
                format!("\"{name}\" will be read as {}. If that is wrong: give {advice}.", kind.name()),
                &ids,
            ),
            _ => {
                review.ask(Subject::Fixture, format!("\"{name}\" is not a fixture that is known. Give {advice}."), &ids)
            }
        }
    }
    if !with_own_units.is_empty() {
        let text = format!(
            "The model's own fixture units replace the code's on {}. Clear them to take the code's.",
            count(with_own_units.len(), "row")
        );
        review.ask(Subject::Fixture, text, &with_own_units);
    }
}

fn devices(rows: &Rows, review: &mut Review) {
    let mut by_kind: BTreeMap<DeviceKind, Vec<ElementId>> = BTreeMap::new();
    for (id, kind, _) in rows.each_device() {
        by_kind.entry(kind).or_default().push(id);
    }
    for (kind, ids) in &by_kind {
        let needs = match kind {
            DeviceKind::ExpansionTank => continue,
            DeviceKind::Circulator => "A pump on a return is taken for one, and its duty is worked out",
            DeviceKind::Meter => "Its size is chosen for you unless you give its Size",
            DeviceKind::Booster => "Its Setting is worked out unless you give it",
            DeviceKind::Heater | DeviceKind::Mixer | DeviceKind::Prv => "Give its Setting and its Loss",
            _ => "Give its Loss",
        };
        review.tell(
            Subject::Device,
            format!("{kind} ({}): {needs}, on the Devices sheet.", count(ids.len(), "row")),
            ids,
        );
    }
    let chains = &rows.chains.all;
    for (id, chain) in chains.iter_enumerated().filter(|(_, chain)| chain.system == System::Hot) {
        let has_heater = chain.devices.iter().any(|&device| rows.piping.is_device(device, DeviceKind::Heater));
        if !has_heater && chain.parent.is_some_and(|parent| chains[parent].system == System::Cold) {
            let text = format!(
                "{} is hot, but no heater was found where it leaves the cold pipe. Add one on the Devices sheet.",
                rows.names[id]
            );
            review.ask(Subject::Device, text, &chain.elements[..chain.elements.len().min(1)]);
        }
    }
}

fn dead_ends(rows: &Rows, review: &mut Review) {
    let chains = rows.chains;
    let mut is_used: BTreeSet<ChainId> = chains.all.iter().filter_map(|chain| chain.parent).collect();
    is_used.extend(chains.connections.iter().map(|&(_, chain)| chain));
    let feeds = rows.traced.cold_feeds.values().chain(rows.traced.loop_starts.iter().map(|(_, hot)| hot));
    is_used.extend(feeds.filter_map(|&id| chains.of_element[id]));
    for (id, chain) in chains.all.iter_enumerated() {
        let has_tank = chain.devices.iter().any(|&device| rows.piping.is_device(device, DeviceKind::ExpansionTank));
        if is_used.contains(&id) || chain.system == System::Return || has_tank {
            continue;
        }
        if let Some(&device) = chain.devices.first() {
            let text = format!(
                "No fixture is fed through \"{}\" on {}, so it has no effect on the run. If the water takes a bypass around it, move it to the segment that carries the flow.",
                rows.piping.model.elements[device].name, rows.names[id]
            );
            review.ask(Subject::DeadEnd, text, &chain.devices);
        } else {
            let text = format!(
                "{} feeds nothing. If a fixture or a future load belongs there, add it to Fixtures.",
                rows.names[id]
            );
            review.ask(Subject::DeadEnd, text, &chain.elements[chain.elements.len().saturating_sub(1)..]);
        }
    }
}

fn pipes<'a>(rows: &'a Rows) -> impl Iterator<Item = ElementId> + 'a {
    rows.traced.forest.order.iter().copied().filter(|&id| rows.piping.roles[id] == Role::Pipe)
}

/// Lengths, heights and sizes that the model lacks.
fn pipe_figures(rows: &Rows, review: &mut Review) {
    let elements = &rows.piping.model.elements;
    let those = |test: &dyn Fn(ElementId) -> bool| {
        Some(pipes(rows).filter(|&id| test(id)).collect::<Vec<_>>()).filter(|ids| !ids.is_empty())
    };
    let segments = |ids: &[ElementId]| list(ids.iter().map(|&id| rows.name_at(id)).collect::<BTreeSet<_>>());
    if let Some(ids) = those(&|id| length(&elements[id]).is_none()) {
        review.ask(
            Subject::Length,
            format!(
                "The model gives no length for {}. Add it to the Length of {}.",
                count(ids.len(), "pipe"),
                segments(&ids)
            ),
            &ids,
        );
    }
    let is_placed = |id: ElementId| {
        elements[id].cylinder.is_some() || elements[id].ports.iter().filter(|port| port.position.is_some()).count() > 1
    };
    if let Some(ids) = those(&|id| !is_placed(id)) {
        review.ask(
            Subject::Length,
            format!(
                "The model does not place both ends of {}. Check the Rise of {}.",
                count(ids.len(), "pipe"),
                segments(&ids)
            ),
            &ids,
        );
    }
    if let Some(ids) = those(&|id| elements[id].neighbors().count() > 2) {
        let text = format!(
            "Branches leave the side of {}. Each is taken to leave its far end. Check the Length of {}.",
            count(ids.len(), "pipe"),
            segments(&ids)
        );
        review.ask(Subject::Length, text, &ids);
    }
    if let Some(ids) = those(&|id| drawn_size(&elements[id]).is_none_or(|drawn| drawn.size.is_none())) {
        review.ask(
            Subject::Size,
            format!(
                "No nominal size was found for {}, so Drawn size is blank for {}. A run chooses the size there, and does not check the model's.",
                count(ids.len(), "pipe"),
                segments(&ids)
            ),
            &ids,
        );
    }
    let sized_by = |basis| {
        those(&|id| drawn_size(&elements[id]).is_some_and(|drawn| drawn.basis == basis && drawn.size.is_some()))
    };
    if let Some(ids) = sized_by(Basis::Outside) {
        let text = format!(
            "The diameter of {} was read as the outside one. Check the Drawn size of {}.",
            count(ids.len(), "pipe"),
            segments(&ids)
        );
        review.ask(Subject::Size, text, &ids);
    }
    if let Some(ids) = sized_by(Basis::Shape) {
        let text = format!(
            "No size is stated for {}, so the Drawn size is from the diameter that each is drawn at.",
            count(ids.len(), "pipe")
        );
        review.tell(Subject::Size, text, &ids);
    }
}

fn materials(rows: &Rows, review: &mut Review) {
    let mut by_description: BTreeMap<Vec<String>, Vec<ElementId>> = BTreeMap::new();
    for id in pipes(rows) {
        by_description.entry(material_texts(&rows.piping.model.elements[id])).or_default().push(id);
    }
    for (texts, ids) in by_description {
        let described = format!("\"{}\" ({})", texts.first().map_or("", String::as_str), count(ids.len(), "pipe"));
        match rows.chains.materials.get(&texts).copied().flatten() {
            Some(material) => review.tell(Subject::Material, format!("{described} was read as {material}."), &[]),
            None => {
                let text = format!(
                    "{described} does not say just which material it is, so its Material is blank and takes the Project sheet's."
                );
                review.ask(Subject::Material, text, &ids);
            }
        }
    }
}

fn model_faults(rows: &Rows, review: &mut Review) {
    let (model, forest) = (rows.piping.model, &rows.traced.forest);
    let joined = model.joined_by_position.iter().filter(|&&(a, b)| forest.has(a) || forest.has(b));
    let ends: Vec<ElementId> = joined.flat_map(|&(a, b)| [a, b]).collect();
    if !ends.is_empty() {
        let text = format!(
            "In {}, two ends touch but the model does not connect them. They were joined.",
            count(ends.len() / 2, "place")
        );
        review.ask(Subject::NotConnected, text, &ends);
    }
    let is_existing = |id: &ElementId| {
        model.elements[*id]
            .properties
            .text(Property::PhaseCreated)
            .is_some_and(|phase| key(phase).starts_with("existing"))
    };
    let existing: Vec<ElementId> = pipes(rows).chain(rows.fixtures.keys().copied()).filter(is_existing).collect();
    if !existing.is_empty() {
        let text = format!(
            "The model has {} in an existing phase, which came in as new work. Set their Status, and the Size of such pipe.",
            count(existing.len(), "element")
        );
        review.ask(Subject::Phase, text, &existing);
    }
}
