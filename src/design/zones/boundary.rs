//! The uniform friction rates on the two sides of a PRV, booster or tank. Together they never spend a psi twice.

use super::zone::{PathTotals, RunLength, Target, Zone};
use crate::design::circuit::{DeviceAt, DeviceAtFlow};
use crate::model::{DeviceKind, Feet, Ordered, Psi};
use crate::project::Project;

/// What lies downstream of a PRV, booster, tank or mixing valve.
pub(super) struct Downstream {
    /// The inlet pressure that the outlets require of the device, with no friction but that of fixed-size trunks.
    pub required: Psi,
    /// Without those trunks.
    pub longest: RunLength,
}

/// A PRV, booster or tank that feeds something, as the zone ahead of it sees it.
pub(super) struct Boundary<'a> {
    pub at: DeviceAt,
    pub device: &'a DeviceAtFlow,
    pub path: PathTotals,
    pub downstream: Downstream,
    /// The index of the zone that it begins.
    pub next_zone: usize,
}

impl Boundary<'_> {
    /// The developed length of the sized pipe that leads to it.
    fn sized_length(&self) -> Feet {
        self.path.developed - self.path.fixed.developed
    }

    /// Whether the rate of the zone ahead changes what reaches it.
    fn follows_sized_pipe(&self) -> bool {
        self.path.developed.exceeds(self.path.fixed.developed)
    }

    /// What that pipe may lose while `required` still reaches it.
    fn available(&self, ahead: &Zone, project: &Project, required: Psi) -> Psi {
        ahead.available_for_friction(project, self.path, required) - self.path.fixed.friction
    }
}

/// What the rate of a zone must allow for at the device that begins the next.
pub(super) struct DeviceTarget {
    pub target: Target,
    pub path: PathTotals,
    pub required: Psi,
    /// The run past the device that the rate must also serve.
    pub beyond: RunLength,
}

/// The targets that are weighed only after the outlets.
#[derive(Default)]
pub(super) struct LaterTargets {
    /// The PRVs that must get their setting. Each limits the rate by the run to it.
    pub regulating_prvs: Vec<DeviceTarget>,
    /// The devices that no sized pipe leads to, which no rate affects.
    pub unaffected: Vec<DeviceTarget>,
}

/// Makes each device a target of the zone ahead of it, or else returns it.
pub(super) fn consider_boundaries(zones: &mut [Zone], project: &Project, boundaries: &[Boundary]) -> LaterTargets {
    let mut feeds_open_prv = vec![false; zones.len()];
    for boundary in boundaries.iter().filter(|each| each.device.kind == DeviceKind::Prv && each.follows_sized_pipe()) {
        feeds_open_prv[boundary.path.zone] |= boundary.device.is_wide_open(zones[boundary.next_zone].inlet);
    }
    let mut later = LaterTargets::default();
    for boundary in boundaries {
        let (path, zone) = (boundary.path, &mut zones[boundary.path.zone]);
        if !boundary.follows_sized_pipe() {
            later.unaffected.push(device_target(zone, project, boundary, true));
            zone.consider_run(path, RunLength::default());
            continue;
        }
        let prv_may_open = feeds_open_prv[path.zone] || zone.budgeted_from.is_some();
        let for_rate = device_target(zone, project, boundary, prv_may_open);
        let is_open = matches!(for_rate.target, Target::OpenDevice(_));
        zone.consider_run(path, for_rate.beyond);
        if boundary.device.kind == DeviceKind::Prv && !is_open {
            later.regulating_prvs.push(for_rate);
        } else {
            zone.consider_target(project, for_rate.target, path, for_rate.required, Psi(0.0));
        }
        zones[boundary.next_zone].budgeted_from = is_open.then_some(path.zone);
    }
    later
}

/// The device that begins the next zone, as a target of `zone`.
///
/// A zone must deliver at least the set pressure to a PRV, and the minimum inlet pressure to a booster or tank. Where it
/// does not, the device is taken as wide open, and the budget is drawn for the outlets downstream of it. With
/// `prv_may_open`, so is a PRV that allows a higher rate that way.
fn device_target(zone: &Zone, project: &Project, boundary: &Boundary, prv_may_open: bool) -> DeviceTarget {
    let &Boundary { at, device, path, ref downstream, .. } = boundary;
    let required_to_regulate = if device.is_booster_or_tank() { device.required_inlet() } else { device.setting };
    let [available_regulating, available_open] =
        [required_to_regulate, downstream.required].map(|required| boundary.available(zone, project, required));
    let sized_length = boundary.sized_length();
    let is_wide_open = downstream.required.0.is_finite()
        && match device.kind {
            // The rates are cross-multiplied, since a length may be 0.
            DeviceKind::Prv => {
                prv_may_open
                    && available_regulating.0 * (sized_length + downstream.longest.developed).0
                        < available_open.0 * sized_length.0
            }
            _ => downstream.required.exceeds(required_to_regulate),
        };
    if is_wide_open {
        DeviceTarget { target: Target::OpenDevice(at), path, required: downstream.required, beyond: downstream.longest }
    } else {
        DeviceTarget { target: Target::Device(at), path, required: required_to_regulate, beyond: RunLength::default() }
    }
}

/// Gives a zone the rate of the one that feeds it, where that is worked out for the whole run and the device between
/// them stands wide open, or would with all the pipe ahead losing its rate. A zone that has less left keeps its own.
pub(super) fn share_rates(zones: &mut [Zone], project: &Project, boundaries: &[Boundary]) {
    // How much lower each zone would start, with all the pipe ahead losing its rate.
    let mut shortfalls = vec![Psi(0.0); zones.len()];
    let positive_rate = |zone: &Zone| zone.rate().filter(|rate| rate.0 > 0.0);
    for boundary in boundaries {
        let (device, index, next) = (boundary.device, boundary.path.zone, boundary.next_zone);
        let feeder = &zones[index];
        let at_scheduled_sizes = boundary.path.friction - boundary.path.fixed.friction;
        let spent = positive_rate(feeder).map_or(at_scheduled_sizes, |rate| rate * boundary.sized_length());
        let inlet = boundary.available(feeder, project, Psi(0.0)) - shortfalls[index] - spent;
        shortfalls[next] = (zones[next].start - device.residual_outlet(inlet)).max(Psi(0.0));
        let starts_lower = shortfalls[next].exceeds(Psi(0.0));
        // A shortfall that is handed on comes from a rate worked out for the run through both zones.
        if starts_lower && shortfalls[index].exceeds(Psi(0.0)) {
            zones[next].budgeted_from =
                if positive_rate(feeder).is_some() { Some(index) } else { feeder.budgeted_from };
        }
        let zone = &zones[next];
        if (starts_lower || device.is_wide_open(zone.inlet))
            && let Some(ahead) = zone.budgeted_from.and_then(|feeder| positive_rate(&zones[feeder]))
            && zone.rate().is_some_and(|own| !ahead.exceeds(own))
        {
            zones[next].shared_rate = Some(ahead);
        }
    }
}
