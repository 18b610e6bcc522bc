//! Where the water enters a piece of piping. Port directions are often missing or wrong, so they only break ties.

use super::model::{ElementId, Flow};
use super::piping::Piping;
use super::roles::Role;
use super::sizes::drawn_size;
use crate::model::{DeviceKind, Order, Size, System};

/// How many elements in from an open end a meter or backflow preventer may be, and still mark it as the service.
const SERVICE_REACH: usize = 60;

/// What speaks for an open end, from the strongest evidence to the weakest. The greatest is the likeliest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub struct Likelihood {
    pub is_cold: bool,
    /// The first device that is met is one that a service has.
    pub leads_to_meter: bool,
    /// It is the end of a line, and not a spare outlet of a fitting or a drain valve.
    pub is_line_end: bool,
    pub size: Option<Size>,
    pub flows_in: bool,
    /// Its elevation, negated.
    pub depth: f64,
}

/// The elements of a piece at which water could enter, the likeliest first.
pub fn candidates(piping: &Piping, piece: &[ElementId]) -> Vec<(ElementId, Likelihood)> {
    let is_end = |&&id: &&ElementId| {
        let is_return = piping.systems[id] == Some(System::Return);
        let is_last = piping.neighbors(id).count() <= 1 && piping.fixtures_on(id).next().is_none();
        let has_free_port = piping.model.elements[id].ports.iter().any(|port| port.joins.is_none());
        let is_open = is_last
            || piping.has_open_end(id)
            || (has_free_port && piping.roles[id] != Role::Pipe && piping.roles[id].is_piping());
        is_open && !is_return && !piping.is_device(id, DeviceKind::ExpansionTank)
    };
    let mut ends: Vec<(ElementId, Likelihood)> =
        piece.iter().filter(is_end).map(|&id| (id, likelihood(piping, id))).collect();
    ends.order_by(|(_, a), (_, b)| b.partial_cmp(a).unwrap_or(std::cmp::Ordering::Equal));
    ends
}

fn likelihood(piping: &Piping, end: ElementId) -> Likelihood {
    let element = &piping.model.elements[end];
    // From the end inward, as far as the first branch.
    let onward = |&(from, at): &(Option<ElementId>, ElementId)| {
        let mut ahead = piping.neighbors(at).filter(|&next| Some(next) != from);
        ahead.next().filter(|_| ahead.next().is_none()).map(|next| (Some(at), next))
    };
    let run: Vec<ElementId> =
        std::iter::successors(Some((None, end)), onward).take(SERVICE_REACH).map(|(_, at)| at).collect();
    let pipe = run.iter().copied().find(|&id| piping.roles[id] == Role::Pipe);
    let is_of_service =
        |&id: &ElementId| [DeviceKind::Meter, DeviceKind::Backflow].into_iter().any(|kind| piping.is_device(id, kind));
    let is_cap = piping.roles[end] == Role::Fitting(Some("cap"));
    let flows_in =
        element.ports.iter().any(|port| port.flow == if port.joins.is_some() { Flow::Out } else { Flow::In });
    Likelihood {
        is_cold: pipe.is_some_and(|pipe| piping.systems[pipe].is_none_or(|system| system == System::Cold)),
        leads_to_meter: run.iter().any(is_of_service),
        // Modelers often cap the service, so a cap does not count against an end.
        is_line_end: piping.roles[end] == Role::Pipe || is_cap || matches!(piping.roles[end], Role::Device(_)),
        size: pipe.and_then(|pipe| drawn_size(&piping.model.elements[pipe])?.size),
        flows_in,
        depth: -inlet_elevation(piping, end).unwrap_or_default(),
    }
}

/// Of the free end of the element at which water enters.
pub fn inlet_elevation(piping: &Piping, id: ElementId) -> Option<f64> {
    let element = &piping.model.elements[id];
    let joint = element.neighbors().find_map(|other| piping.joint(id, other));
    joint.and_then(|joint| piping.far_end(id, joint)).or(element.position).map(|at| at.z)
}
