//! Sorts the piping into supply trees, which run from a source to the fixtures, and return trees, which run from a heater
//! out to the ends of its loops.

use rustc_hash::FxHashMap;

use super::model::{ElementId, PerElement};
use super::piping::Piping;
use super::review::{Review, Subject};
use super::roles::Role;
use super::sizes::length;
use super::source::{self, Likelihood};
use super::tree::Forest;
use crate::model::text::count;
use crate::model::{DeviceKind, Feet, Order, System, Units};

/// The first element of a supply tree.
#[derive(Clone, Copy)]
pub struct Root {
    pub element: ElementId,
    /// False for a piece that feeds fixtures but is not connected to the rest.
    pub is_source: bool,
}

pub struct Traced {
    pub forest: Forest,
    pub roots: Vec<Root>,
    /// For each mixing valve, the last element of its cold feed.
    pub cold_feeds: FxHashMap<ElementId, ElementId>,
    /// Each return element that a loop starts at, with the hot element that it leaves.
    pub loop_starts: Vec<(ElementId, ElementId)>,
}

/// A connected piece of piping, with the ends at which water could enter it.
struct Piece {
    elements: Vec<ElementId>,
    ends: Vec<(ElementId, Likelihood)>,
    fixtures: usize,
}

pub fn trace(piping: &Piping, units: Units, review: &mut Review) -> Traced {
    let mut traced = Traced {
        forest: Forest::new(piping),
        roots: Vec::new(),
        cold_feeds: FxHashMap::default(),
        loop_starts: Vec::new(),
    };
    for (index, piece) in pieces(piping).iter().enumerate() {
        if index == 0 || piece.fixtures > 0 {
            traced.add_supply(piping, piece, index == 0, units, review);
        }
    }
    traced.find_cold_feeds(piping);
    traced.release_returns(piping);
    traced.add_returns(piping);
    traced.report_left_out(piping, units, review);
    traced
}

fn is_supply(piping: &Piping, id: ElementId) -> bool {
    piping.is_water[id] && piping.systems[id] != Some(System::Return)
}

/// The one with the building's source first: it has a cold end, and of those it feeds the most fixtures.
fn pieces(piping: &Piping) -> Vec<Piece> {
    let mut is_seen = piping.model.per_element(false);
    let mut pieces = Vec::new();
    for id in piping.model.elements.keys() {
        if is_supply(piping, id) && piping.roles[id] == Role::Pipe && !is_seen[id] {
            let elements = piping.model.connected(id, &mut is_seen, |other| is_supply(piping, other));
            let fixtures = elements.iter().map(|&id| piping.fixtures_on(id).count()).sum();
            pieces.push(Piece { ends: source::candidates(piping, &elements), elements, fixtures });
        }
    }
    let rank = |piece: &Piece| {
        (
            piece.fixtures > 0,
            piece.ends.first().is_some_and(|(_, end)| end.is_cold),
            piece.fixtures,
            piece.elements.len(),
        )
    };
    pieces.order_by_key(|piece| std::cmp::Reverse(rank(piece)));
    pieces
}

/// Such as `3 pipes, 41.5 ft`.
fn describe(piping: &Piping, elements: &[ElementId], units: Units) -> String {
    let pipes = || elements.iter().filter(|&&id| piping.roles[id] == Role::Pipe);
    let total: Feet = pipes().filter_map(|&id| length(&piping.model.elements[id])).sum();
    format!("{}, {}", count(pipes().count(), "pipe"), units.show(total))
}

impl Traced {
    fn add_supply(&mut self, piping: &Piping, piece: &Piece, is_main: bool, units: Units, review: &mut Review) {
        let likeliest = piece.ends.first();
        let heater = piece.elements.iter().copied().find(|&id| piping.is_device(id, DeviceKind::Heater));
        let cold_end = likeliest.filter(|(_, end)| end.is_cold).map(|&(id, _)| id);
        let element = cold_end.or(heater).or(likeliest.map(|&(id, _)| id)).unwrap_or(piece.elements[0]);
        let is_source = is_main || likeliest.is_some_and(|(_, end)| end.is_cold && end.leads_to_meter);
        let is_hot = cold_end.is_none()
            && heater.is_none()
            && piece.elements.iter().any(|&id| piping.systems[id] == Some(System::Hot));
        self.forest.grow(piping, element, if is_hot { System::Hot } else { System::Cold }, |id| is_supply(piping, id));
        self.roots.push(Root { element, is_source });
        let (name, level) = (&piping.model.elements[element].name, piping.model.level_of(element));
        let place = if level.is_empty() { format!("\"{name}\"") } else { format!("\"{name}\" on {level}") };
        let others: Vec<ElementId> =
            piece.ends.iter().filter(|(id, end)| *id != element && end.is_cold).map(|&(id, _)| id).collect();
        if !is_source {
            let text = format!(
                "A piece ({}) feeds {} but is not connected to the source. Its first segment has a From of \"?\", and is \
                 taken to start at {place}. Give its feeder, or connect it in the model and import again.",
                describe(piping, &piece.elements, units),
                count(piece.fixtures, "fixture connection")
            );
            review.ask(Subject::NotConnected, text, &[element]);
        } else if !is_main {
            review.ask(Subject::Source, format!("A separate piece has its own meter or backflow preventer, and was taken for another service. It starts at {place}."), &[element]);
        } else if likeliest.is_none() {
            review.ask(
                Subject::Source,
                format!("No end of the piping is open, so the source is not known. It was put at {place}."),
                &[element],
            );
        } else if others.is_empty() {
            review.tell(Subject::Source, format!("The source is the only open cold end, at {place}."), &[element]);
        } else {
            let reason = if likeliest.is_some_and(|(_, end)| end.leads_to_meter) {
                "leads to a meter or backflow preventer"
            } else {
                "is the largest or the lowest"
            };
            let text = format!(
                "{} ends are open. The source was taken to be the one at {place}, which {reason}. If that is wrong, cap or remove it in the model.",
                others.len() + 1
            );
            review.ask(Subject::Source, text, &[element]);
            review.tell(Subject::Source, "These are the other open ends, the likeliest first.", &others);
        }
    }

    fn find_cold_feeds(&mut self, piping: &Piping) {
        let forest = &self.forest;
        let valves = forest
            .order
            .iter()
            .filter(|&&id| piping.is_device(id, DeviceKind::Mixer) && forest.systems[id] == Some(System::Hot));
        let feed = |&valve: &ElementId| {
            Some((valve, piping.neighbors(valve).find(|&other| forest.systems[other] == Some(System::Cold))?))
        };
        self.cold_feeds = valves.filter_map(feed).collect();
    }

    /// Takes out of the supply trees what feeds nothing and belongs to a return: the fittings and pump that lead to a pipe
    /// that is called one, and any pipe that runs from hot piping back to a heater or its cold feed.
    fn release_returns(&mut self, piping: &Piping) {
        let forest = &self.forest;
        let mut is_feed = piping.model.per_element(false);
        self.cold_feeds.values().for_each(|&id| is_feed[id] = true);
        let is_used =
            |id| is_feed[id] || piping.fixtures_on(id).next().is_some() || piping.is_device(id, DeviceKind::Heater);
        let is_loaded = forest.leads_to(is_used);
        let is_idle = |id: ElementId| piping.is_water[id] && !is_loaded[id];
        // Where the model names a return, the hot pipe ahead of it stays hot.
        let leads_to_hot = forest.leads_to(|id| piping.systems[id] == Some(System::Hot));
        let (mut is_seen, mut is_released) = (piping.model.per_element(false), piping.model.per_element(false));
        for &id in
            forest.order.iter().filter(|&&id| is_idle(id) && forest.parents[id].is_some_and(|parent| is_loaded[parent]))
        {
            if is_seen[id] {
                continue;
            }
            let idle = piping.model.connected(id, &mut is_seen, is_idle);
            let touched = || idle.iter().flat_map(|&id| piping.neighbors(id)).filter(|&other| is_loaded[other]);
            let is_heater = |other| piping.is_device(other, DeviceKind::Heater);
            let leaves_hot = touched().any(|other| forest.systems[other] == Some(System::Hot) && !is_heater(other));
            let comes_back = touched().any(|other| forest.systems[other] == Some(System::Cold) || is_heater(other));
            let is_named = idle.iter().any(|&id| piping.systems[id] == Some(System::Return));
            let is_return = leaves_hot && (comes_back || idle.iter().any(|&id| piping.is_pump(id)));
            for id in idle {
                is_released[id] = if is_named { !leads_to_hot[id] } else { is_return };
            }
        }
        self.forest.remove(|id| is_released[id]);
    }

    fn add_returns(&mut self, piping: &Piping) {
        let mut is_seen = piping.model.per_element(false);
        let supplies = self.forest.systems.clone();
        let is_free = |id: ElementId| piping.is_water[id] && supplies[id].is_none();
        let mut place: PerElement<usize> = piping.model.per_element(0);
        self.forest.order.iter().enumerate().for_each(|(index, &id)| place[id] = index);
        for id in piping.model.elements.keys() {
            if !is_free(id) || is_seen[id] {
                continue;
            }
            let piece = piping.model.connected(id, &mut is_seen, is_free);
            let joints = piece.iter().flat_map(|&id| piping.neighbors(id).map(move |other| (id, other)));
            let mut joints: Vec<(ElementId, ElementId)> =
                joints.filter(|&(_, other)| supplies[other].is_some()).collect();
            let is_loop_start =
                |other| supplies[other] == Some(System::Hot) && !matches!(piping.roles[other], Role::Device(_));
            joints.order_by_key(|&(_, other)| (is_loop_start(other), place[other]));
            let open_end = piece.iter().copied().find(|&id| piping.neighbors(id).count() == 1);
            // It ends at a heater or its feed; failing that, at an open end, or at the hot pipe nearest the heater.
            let root = match (&joints[..], open_end) {
                ([(root, other), ..], _) if !is_loop_start(*other) => *root,
                ([_, ..], Some(open_end)) => open_end,
                ([_, _, ..], None) => joints.remove(0).0,
                _ => continue,
            };
            joints.retain(|&(_, other)| is_loop_start(other));
            self.forest.grow(piping, root, System::Return, is_free);
            self.loop_starts.extend(joints);
        }
        let mut is_start = piping.model.per_element(false);
        self.loop_starts.iter().for_each(|&(id, _)| is_start[id] = true);
        let is_in_loop = self.forest.leads_to(|id| is_start[id]);
        self.forest.remove(|id| supplies[id].is_none() && !is_in_loop[id]);
    }

    fn report_left_out(&self, piping: &Piping, units: Units, review: &mut Review) {
        let mut is_seen = piping.model.per_element(false);
        let is_left_out = |id: ElementId| piping.is_water[id] && !self.forest.has(id);
        for id in piping.model.elements.keys() {
            if is_left_out(id)
                && !is_seen[id]
                && (piping.roles[id] == Role::Pipe || matches!(piping.roles[id], Role::Device(_)))
            {
                let piece = piping.model.connected(id, &mut is_seen, is_left_out);
                let is_return = piece.iter().any(|&id| piping.systems[id] == Some(System::Return));
                let touches = piece.iter().any(|&id| piping.neighbors(id).any(|other| self.forest.has(other)));
                let fault = if is_return || touches {
                    "is a return that no hot pipe leads into"
                } else {
                    "connects to nothing"
                };
                let text = format!("A piece ({}) {fault}, and was left out.", describe(piping, &piece, units));
                review.ask(Subject::NotConnected, text, &piece);
            }
        }
    }
}
