//! Joins the elements of the trees into segments.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use typed_index_collections::TiVec;

use super::fittings::FittingReader;
use super::model::{ElementId, PerElement};
use super::piping::Piping;
use super::review::Review;
use super::roles::Role;
use super::sizes::{drawn_size, length, material_in, material_texts};
use super::source::inlet_elevation;
use super::trace::Traced;
use crate::hydraulics::fittings::FittingKind;
use crate::model::{DeviceKind, Feet, Size, System, id};

id!(
    /// A segment that is made from the model. Each comes after its parent.
    ChainId
);

/// Elements in series. A return's run outward from the heater, against its flow.
pub struct Chain {
    pub parent: Option<ChainId>,
    pub system: System,
    /// Its pipes, fittings and valves.
    pub elements: Vec<ElementId>,
    /// The devices at its start.
    pub devices: Vec<ElementId>,
    pub fittings: BTreeMap<FittingKind, u32>,
    /// Of its pipes.
    pub length: Feet,
    pub size: Option<Size>,
    pub material: Option<&'static str>,
    pub has_pipe: bool,
    /// In feet, at its start and its end.
    pub start: f64,
    pub end: f64,
}

pub struct Chains {
    pub all: TiVec<ChainId, Chain>,
    pub of_element: PerElement<Option<ChainId>>,
    /// Each fixture connection, with the chain that ends at it.
    pub connections: Vec<(ElementId, ChainId)>,
    /// The material that each description was read as.
    pub materials: BTreeMap<Vec<String>, Option<&'static str>>,
}

struct Builder<'a> {
    piping: &'a Piping<'a>,
    traced: &'a Traced,
    chains: Chains,
    fittings: FittingReader<'a>,
    /// For each element, how many things leave it: children, fixtures, loops and feeds.
    outlets: PerElement<usize>,
}

pub fn chains<'a>(piping: &'a Piping<'a>, traced: &'a Traced, review: &mut Review) -> Chains {
    let forest = &traced.forest;
    let loop_starts: FxHashSet<&(ElementId, ElementId)> = traced.loop_starts.iter().collect();
    let mut outlets = piping.model.per_element(0);
    for &id in &forest.order {
        let beyond = piping.neighbors(id).filter(|&other| forest.has(other) && Some(other) != forest.parents[id]);
        // A mixing valve's cold feed and a heater's return enter it, and are no outlets.
        let is_device = matches!(piping.roles[id], Role::Device(_));
        let is_outlet = |&other: &ElementId| {
            let is_child = forest.parents[other] == Some(id);
            if forest.systems[id] == Some(System::Return) {
                // Traced against its flow, the heater or feed that it ends at is behind it.
                is_child || loop_starts.contains(&(id, other))
            } else {
                is_child || !is_device
            }
        };
        outlets[id] = beyond.filter(is_outlet).count() + piping.fixtures_on(id).count();
    }
    let chains = Chains {
        all: TiVec::new(),
        of_element: piping.model.per_element(None),
        connections: Vec::new(),
        materials: BTreeMap::new(),
    };
    let mut builder = Builder { piping, traced, chains, fittings: FittingReader::new(piping), outlets };
    for id in depth_first(traced) {
        builder.add(id);
    }
    builder.add_tees_at_loop_starts();
    builder.fittings.report(review);
    builder.chains
}

/// So that segments are numbered along each branch in turn.
fn depth_first(traced: &Traced) -> Vec<ElementId> {
    let mut children: FxHashMap<Option<ElementId>, Vec<ElementId>> = FxHashMap::default();
    for &id in traced.forest.order.iter().rev() {
        children.entry(traced.forest.parents[id]).or_default().push(id);
    }
    let mut stack = children.remove(&None).unwrap_or_default();
    let mut order = Vec::new();
    while let Some(id) = stack.pop() {
        order.push(id);
        stack.extend(children.remove(&Some(id)).unwrap_or_default());
    }
    order
}

impl Builder<'_> {
    fn add(&mut self, id: ElementId) {
        let (piping, parent) = (self.piping, self.traced.forest.parents[id]);
        let Some(system) = self.traced.forest.systems[id] else { return };
        let element = &piping.model.elements[id];
        let is_pipe = piping.roles[id] == Role::Pipe;
        let (size, material) =
            if is_pipe { (drawn_size(element).and_then(|drawn| drawn.size), self.material(id)) } else { (None, None) };
        let upstream = parent.and_then(|parent| self.chains.of_element[parent]);
        let continues = |&chain: &ChainId| {
            let chain = &self.chains.all[chain];
            let is_unlike = is_pipe && chain.has_pipe && (chain.size != size || chain.material != material);
            let is_in_order = match piping.roles[id] {
                Role::Device(kind) => system == System::Return || self.may_follow(chain, kind),
                Role::Fitting(Some("reducer")) => !self.leads_to_smaller_pipe(id, chain),
                _ => true,
            };
            parent.is_some_and(|parent| self.outlets[parent] == 1)
                && (chain.system == system || !chain.has_pipe)
                && !is_unlike
                && is_in_order
        };
        let chain_id = upstream.filter(continues).unwrap_or_else(|| self.start_chain(upstream, parent, id, system));
        self.chains.of_element[id] = Some(chain_id);
        let (fitting, end) = (self.fittings.in_line(id, parent, self.outlets[id]), self.end_elevation(id, parent));
        let chain = &mut self.chains.all[chain_id];
        (chain.system, chain.end) = (system, end.unwrap_or(chain.end));
        if matches!(piping.roles[id], Role::Device(_)) { &mut chain.devices } else { &mut chain.elements }.push(id);
        if let Some(kind) = fitting {
            *chain.fittings.entry(kind).or_default() += 1;
        }
        if is_pipe {
            (chain.size, chain.material, chain.has_pipe) = (size, material, true);
            chain.length += length(element).unwrap_or_default();
        }
        for fixture in piping.fixtures_on(id).filter(|_| system != System::Return) {
            self.chains.connections.push((fixture, chain_id));
        }
    }

    /// A reducer's loss goes by the smaller of its sizes, so it belongs to the segment of that pipe.
    fn leads_to_smaller_pipe(&self, reducer: ElementId, chain: &Chain) -> bool {
        let piping = self.piping;
        let next_in_line = |&id: &ElementId| {
            let child = piping.neighbors(id).find(|&other| self.traced.forest.parents[other] == Some(id))?;
            (self.outlets[id] == 1 && piping.roles[child].is_piping()).then_some(child)
        };
        let pipe = std::iter::successors(Some(reducer), next_in_line).find(|&id| piping.roles[id] == Role::Pipe);
        let beyond = pipe.and_then(|pipe| drawn_size(&piping.model.elements[pipe])?.size);
        beyond.zip(chain.size).is_some_and(|(beyond, size)| beyond < size)
    }

    /// A return that leaves a tee of the hot piping passes through that tee, as any other segment does.
    fn add_tees_at_loop_starts(&mut self) {
        for &(start, hot) in &self.traced.loop_starts {
            let tee = self.fittings.leaving_tee(hot, self.traced.forest.parents[hot], start, self.outlets[hot]);
            if let (Some(kind), Some(chain)) = (tee, self.chains.of_element[start]) {
                *self.chains.all[chain].fittings.entry(kind).or_default() += 1;
            }
        }
    }

    /// A device stands at the start of its segment, where water passes devices in the order of their kinds.
    fn may_follow(&self, chain: &Chain, kind: DeviceKind) -> bool {
        let is_earlier = |&other: &ElementId| matches!(self.piping.roles[other], Role::Device(other) if other < kind);
        !chain.has_pipe && chain.devices.iter().all(is_earlier)
    }

    fn start_chain(
        &mut self,
        upstream: Option<ChainId>,
        parent: Option<ElementId>,
        first: ElementId,
        system: System,
    ) -> ChainId {
        let start =
            upstream.map(|chain| self.chains.all[chain].end).or_else(|| self.root_elevation(first)).unwrap_or_default();
        let tee = parent.and_then(|parent| {
            self.fittings.leaving_tee(parent, self.traced.forest.parents[parent], first, self.outlets[parent])
        });
        self.chains.all.push_and_get_key(Chain {
            parent: upstream,
            system,
            elements: Vec::new(),
            devices: Vec::new(),
            fittings: tee.into_iter().map(|kind| (kind, 1)).collect(),
            length: Feet(0.0),
            size: None,
            material: None,
            has_pipe: false,
            start,
            end: start,
        })
    }

    /// Where a return meets the supply, or else the free end of a tree's first element.
    fn root_elevation(&self, root: ElementId) -> Option<f64> {
        let forest = &self.traced.forest;
        let is_return = forest.systems[root] == Some(System::Return);
        let is_outlet = |other: &ElementId| {
            forest.systems[*other].is_some_and(|system| system != System::Return)
                && !self.traced.loop_starts.contains(&(root, *other))
        };
        let joint = self
            .piping
            .neighbors(root)
            .find(is_outlet)
            .filter(|_| is_return)
            .and_then(|other| self.piping.joint(root, other));
        joint.map(|at| at.z).or_else(|| inlet_elevation(self.piping, root))
    }

    /// Where water leaves an element: the middle of a tee, or its joint with what comes next, or its far end.
    fn end_elevation(&self, id: ElementId, parent: Option<ElementId>) -> Option<f64> {
        let (piping, forest) = (self.piping, &self.traced.forest);
        if self.outlets[id] > 1 && matches!(piping.roles[id], Role::Fitting(_)) {
            return self.fittings.middle(id).map(|at| at.z);
        }
        let child = piping.neighbors(id).find(|&other| forest.parents[other] == Some(id));
        let next = child.or_else(|| piping.fixtures_on(id).next());
        let far_end = || piping.far_end(id, piping.joint(id, parent?)?);
        next.and_then(|next| piping.joint(id, next)).or_else(far_end).map(|at| at.z)
    }

    fn material(&mut self, pipe: ElementId) -> Option<&'static str> {
        let texts = material_texts(&self.piping.model.elements[pipe]);
        *self.chains.materials.entry(texts).or_insert_with_key(|texts| texts.iter().find_map(|text| material_in(text)))
    }
}
