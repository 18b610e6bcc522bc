//! One pressure zone, and its budget: the pressure available for friction on the way to its controlling target.

use crate::design::circuit::{Circuit, DeviceAt, DeviceAtFlow, Pressures};
use crate::model::{DeviceKind, Feet, Ordered, Psi, Rate, least};
use crate::project::{DeviceId, FixtureId, PerPipe, PipeId, Project};

/// Something that a zone must deliver pressure to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Target {
    /// An outlet, as its fixture row and its pipe.
    Outlet(FixtureId, PipeId),
    /// The inlet of the device that begins another zone.
    Device(DeviceAt),
    /// The same, where the device stands wide open and passes on what reaches it.
    OpenDevice(DeviceAt),
    /// The inlet of a PRV that stands wide open at these sizes, which must serve the outlets beyond it.
    OpenPrv(DeviceAt),
    /// The inlet of a mixing valve that has the higher pressure. The outlets beyond are budgeted by way of the other.
    MixingInlet {
        at: DeviceAt,
        /// How much less pressure the other inlet has.
        excess: Psi,
        /// What friction beyond the valve adds to the pressure that it requires; `None` if no pressure would do.
        friction_beyond: Option<Psi>,
    },
    /// The end of a pipe, which must not be under vacuum.
    HighPoint(PipeId),
    /// The outlet of a device, which must not be under vacuum either.
    PastDevice(DeviceAt),
}

/// Losses and lengths summed from the start of a zone to a point in it.
#[derive(Clone, Copy, Debug, Default)]
pub struct PathTotals {
    /// The index of the zone.
    pub(super) zone: usize,
    /// The devices' losses.
    pub devices: Psi,
    pub rise: Feet,
    /// Of an outlet, above the end of its segment.
    pub height: Feet,
    pub measured: Feet,
    /// With fittings.
    pub developed: Feet,
    pub friction: Psi,
    pub fixed: FixedPipe,
}

/// Pipe of a fixed size that feeds the whole of its zone. Its actual loss is known, so it has no share in the rate.
#[derive(Clone, Copy, Debug, Default)]
pub struct FixedPipe {
    pub friction: Psi,
    /// With fittings.
    pub developed: Feet,
}

/// The length of a run of pipe.
#[derive(Clone, Copy, Debug, Default)]
pub struct RunLength {
    pub measured: Feet,
    /// With fittings.
    pub developed: Feet,
    /// Whether it goes on into another zone, and leaves out the [`FixedPipe`] there.
    pub omits_fixed_pipe: bool,
}

/// The pressure budget from the start of a zone to one target.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub target: Target,
    /// From the start of the zone to the target.
    pub path: PathTotals,
    pub required: Psi,
    /// The project's `Pressure margin`; 0 for a target that is not an outlet.
    pub margin: Psi,
    /// For friction: start − devices − elevation loss − required − margin.
    pub available: Psi,
}

impl Budget {
    /// The target's margin: what is left after friction at the present sizes.
    pub fn remainder(&self) -> Psi {
        let past_mixing_valve = match self.target {
            Target::MixingInlet { excess, friction_beyond, .. } => excess + friction_beyond.unwrap_or_default(),
            _ => Psi(0.0),
        };
        self.available - self.path.friction - past_mixing_valve
    }

    /// The friction loss available to pipe whose size is not fixed.
    pub(super) fn available_to_sized_pipe(&self) -> Psi {
        self.available - self.path.fixed.friction
    }
}

/// The pipes whose pressure is set by the source, or by one PRV, booster or tank.
#[derive(Clone, Debug)]
pub struct Zone {
    /// The device at which it begins; `None` for the zone that the source feeds.
    pub device: Option<DeviceAt>,
    /// The flowing pressure that reaches that device.
    pub inlet: Psi,
    /// The flowing pressure that the zone starts with.
    pub start: Psi,
    /// For the target that sets the uniform rate, which mostly has the least pressure available. `None` when the zone
    /// feeds nothing.
    pub budget: Option<Budget>,
    /// For its outlet with the least margin.
    pub worst_outlet: Option<Budget>,
    /// For the inlet of a PRV, booster or tank, or a point under vacuum, with the least margin.
    pub worst_other: Option<Budget>,
    /// The run that the rate is worked out for: the longest, unless `is_run_to_target`.
    pub longest: RunLength,
    /// Whether a PRV sets the rate by the run to it, which is not the zone's longest.
    pub is_run_to_target: bool,
    /// The index of the zone that feeds it, if that zone's rate is worked out for the run through this one.
    pub budgeted_from: Option<usize>,
    /// That zone's rate, where the device between them stands wide open, or would at that rate.
    pub shared_rate: Option<Rate>,
    pub pipes: Vec<PipeId>,
}

impl Zone {
    /// The budget for the point with the least margin at the present sizes. A tie goes to an outlet.
    pub fn governing(&self) -> Option<Budget> {
        least(self.worst_outlet.into_iter().chain(self.worst_other), Budget::remainder).or(self.budget)
    }

    /// The allowable uniform friction rate: available pressure ÷ longest developed length, both less any [`FixedPipe`].
    /// A shared rate comes first.
    pub fn rate(&self) -> Option<Rate> {
        let budget = self.budget?;
        let length = self.longest.developed - budget.path.fixed.developed;
        self.shared_rate.or_else(|| length.exceeds(Feet(0.0)).then(|| budget.available_to_sized_pipe().per(length)))
    }

    /// The device at which the zone begins.
    pub fn head_device<'a>(&self, circuit: &'a Circuit) -> Option<&'a DeviceAtFlow> {
        self.device.map(|at| circuit.device(at))
    }

    /// The row of that device, which the copies of a zone in a typical share.
    pub fn head_row(&self, circuit: &Circuit) -> Option<DeviceId> {
        self.head_device(circuit).map(|device| device.row)
    }

    /// What a booster adds at the design flow.
    pub fn boost(&self, circuit: &Circuit) -> Option<Psi> {
        self.head_device(circuit)
            .filter(|device| device.kind == DeviceKind::Booster)
            .map(|device| self.start - (self.inlet - device.loss))
    }

    /// The devices between the start of the zone and `target`, in order.
    pub fn devices_to_target(
        target: Target,
        project: &Project,
        circuit: &Circuit,
        pressures: &PerPipe<Pressures>,
    ) -> Vec<DeviceAt> {
        let pipes = &project.network.pipes;
        // A pipe, the positions of the devices that are passed on it, and the pipe before it.
        let whole = |pipe: PipeId| {
            let link = &circuit.links[pipe];
            let first = if pressures[pipe].cold_governs() { link.last_position() } else { 0 };
            (pipe, first..link.devices.len(), pressures[pipe].governing_feeder(&pipes[pipe]))
        };
        let before = |at: DeviceAt| (at.pipe, 0..at.position, pipes[at.pipe].parent);
        let last = Some(match target {
            Target::MixingInlet { at, .. } if !pressures[at.pipe].cold_governs() => {
                (at.pipe, 0..0, pipes[at.pipe].cold_feed)
            }
            Target::Device(at) | Target::OpenDevice(at) | Target::OpenPrv(at) | Target::MixingInlet { at, .. } => {
                before(at)
            }
            Target::PastDevice(at)
                if circuit.device(at).kind == DeviceKind::Mixer && pipes[at.pipe].cold_feed.is_some() =>
            {
                whole(at.pipe)
            }
            Target::PastDevice(at) => before(DeviceAt { position: at.position + 1, ..at }),
            Target::Outlet(_, pipe) | Target::HighPoint(pipe) => whole(pipe),
        });
        let upstream = std::iter::successors(last, |(.., feeder)| feeder.map(whole))
            .flat_map(|(pipe, positions, _)| positions.rev().map(move |position| DeviceAt { pipe, position }));
        let mut devices: Vec<DeviceAt> = upstream.take_while(|&at| !circuit.device(at).kind.regulates()).collect();
        devices.reverse();
        devices
    }

    /// The pressure available for friction on a path that must end at `required`.
    pub(super) fn available_for_friction(&self, project: &Project, path: PathTotals, required: Psi) -> Psi {
        self.start - path.devices - project.settings.static_head * (path.rise + path.height) - required
    }

    pub(super) fn budget_to(
        &self,
        project: &Project,
        target: Target,
        path: PathTotals,
        required: Psi,
        margin: Psi,
    ) -> Budget {
        Budget {
            target,
            path,
            required,
            margin,
            available: self.available_for_friction(project, path, required + margin),
        }
    }

    /// Keeps the budget for `target` if it has less margin than any of its kind so far.
    pub(super) fn consider_margin(&mut self, project: &Project, target: Target, path: PathTotals, required: Psi) {
        let is_outlet = matches!(target, Target::Outlet(..));
        let margin = if is_outlet { project.settings.margin } else { Psi(0.0) };
        let budget = self.budget_to(project, target, path, required, margin);
        let kept = if is_outlet { &mut self.worst_outlet } else { &mut self.worst_other };
        *kept = least(kept.iter().copied().chain([budget]), Budget::remainder);
    }

    /// Makes `target` the one that sets the rate if it leaves less pressure for friction than any so far.
    pub(super) fn consider_target(
        &mut self,
        project: &Project,
        target: Target,
        path: PathTotals,
        required: Psi,
        margin: Psi,
    ) {
        let budget = self.budget_to(project, target, path, required, margin);
        // A tie goes to the target with more friction.
        let is_worse_than = |kept: Budget| {
            kept.available_to_sized_pipe().exceeds(budget.available_to_sized_pipe())
                || (!budget.available_to_sized_pipe().exceeds(kept.available_to_sized_pipe())
                    && path.friction.exceeds(kept.path.friction))
        };
        if self.budget.is_none_or(is_worse_than) {
            self.budget = Some(budget);
        }
    }

    /// Makes `target` the one that sets the rate if the run to it allows less than the rate so far. Spread over a longer
    /// run to somewhere else, the little that a PRV has to spare would oversize the whole zone.
    pub(super) fn consider_own_run(&mut self, project: &Project, target: Target, path: PathTotals, required: Psi) {
        let budget = self.budget_to(project, target, path, required, Psi(0.0));
        let rate = budget.available_to_sized_pipe().per(path.developed - path.fixed.developed);
        if self.rate().is_none_or(|kept| kept.exceeds(rate)) {
            self.is_run_to_target |= self.longest.developed.exceeds(path.developed);
            self.longest = RunLength { measured: path.measured, developed: path.developed, omits_fixed_pipe: false };
            self.budget = Some(budget);
        }
    }

    /// Makes `path`, with what lies `beyond` it, the longest run if its developed length is the greatest so far.
    pub(super) fn consider_run(&mut self, path: PathTotals, beyond: RunLength) {
        let developed = path.developed + beyond.developed;
        if developed > self.longest.developed {
            self.longest = RunLength { measured: path.measured + beyond.measured, developed, ..beyond };
        }
    }
}
