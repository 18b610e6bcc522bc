//! The sizes that each pipe may still take, and the rule that excluded the smaller ones.

use typed_index_collections::ti_vec;

use super::velocity_limits::VelocityLimits;
use crate::codes::RuleKey;
use crate::design::Mode;
use crate::design::demand::Demands;
use crate::hydraulics::fittings::FittingLosses;
use crate::hydraulics::material::Tube;
use crate::hydraulics::run::PipeFlow;
use crate::model::{DeviceKind, Finding, FindingCode, Objective, Ordered, Size, choice};
use crate::project::{PerPipe, PerSegment, PipeId, Project, Setting};

choice!(
    /// Why a pipe is no smaller than it is.
    GovernedBy {
        Fixed = ["fixed"],
        Existing = ["existing"],
        Kept = ["kept"],
        MinimumSize = ["minimum size"],
        Stock = ["smallest stocked"],
        FixtureMinimum = ["fixture minimum"],
        ServiceMinimum = ["service minimum"],
        HeaterFeed = ["heater feed minimum"],
        BranchMinimum = ["branch minimum"],
        Velocity = ["velocity"],
        MaxFriction = ["max friction"],
        FrictionRate = ["friction rate"],
        CodeTable = ["code table"],
        Pressure = ["pressure"],
        Price = ["price"],
        Downstream = ["downstream size"],
    }
);

/// The sizes that one pipe may still take.
#[derive(Clone)]
pub struct AllowedSizes<'a> {
    /// Smallest first, and never empty. The first is the size that the pipe has so far.
    pub tubes: Vec<&'a Tube>,
    /// The rule that excluded the next smaller size.
    pub rule: GovernedBy,
    /// Whether the program chooses the size. False for a size that is fixed or kept.
    pub sized: bool,
}

impl AllowedSizes<'_> {
    pub fn size(&self) -> Size {
        self.tubes[0].size
    }

    /// Drops the sizes below the first that `is_adequate`, or all but the largest if none is. Returns whether any was
    /// dropped.
    pub fn raise(&mut self, rule: GovernedBy, is_adequate: impl Fn(&Tube) -> bool) -> bool {
        let first = self.tubes.iter().position(|tube| is_adequate(tube)).unwrap_or(self.tubes.len() - 1);
        if first > 0 {
            self.tubes.drain(..first);
            self.rule = rule;
        }
        first > 0
    }
}

/// The allowed sizes of every pipe. A method narrows them from the small end, and the smallest left is the result.
pub struct Choices<'a> {
    pub project: &'a Project,
    pub demands: &'a Demands,
    pub allowed: PerPipe<AllowedSizes<'a>>,
    fitting_losses: FittingLosses,
}

/// For each pipe, the least size that the code and the settings allow, and the rule that sets it.
pub fn minimum_sizes(project: &Project, demands: &Demands) -> PerPipe<(Size, GovernedBy)> {
    let settings = &project.settings;
    let network = &project.network;
    let mut least = network.per_pipe((settings.minimum_size, GovernedBy::MinimumSize));
    let mut require = |pipe: PipeId, size: Option<Size>, rule| {
        let (current, _) = least[pipe];
        if let Some(size) = size
            && size > current
        {
            least[pipe] = (size, rule);
        }
    };
    for (_, pipe, need) in project.needs() {
        require(pipe, need.size, GovernedBy::FixtureMinimum);
    }
    for pipe in network.pipes.keys().filter(|&pipe| demands.pipes[pipe].fixtures > 1) {
        require(pipe, settings.minimum_branch, GovernedBy::BranchMinimum);
    }
    for root in network.services() {
        require(root, settings.minimum_service(), GovernedBy::ServiceMinimum);
    }
    if let Some(limit) = settings.code.size_limit(RuleKey::MinSizeToHeater) {
        let heats_several = |&pipe: &PipeId| {
            let devices = &network.pipes[pipe].devices;
            demands.pipes[pipe].fixtures > 1
                && devices.iter().any(|&device| project.rows.devices[device].kind == DeviceKind::Heater)
        };
        let nearest = network.pipes.keys().filter(heats_several).min_by_key(|&pipe| network.upstream(pipe).count());
        if let Some(heater) = nearest {
            // The heater's own branch begins where the pipe stops feeding anything else.
            let is_heater_branch = |&pipe: &PipeId| demands.pipes[pipe].load <= demands.pipes[heater].load;
            for pipe in network.upstream(heater).skip_while(is_heater_branch) {
                require(pipe, Some(limit.value), GovernedBy::HeaterFeed);
            }
        }
    }
    least
}

impl<'a> Choices<'a> {
    /// Starts each pipe at the smallest size that meets its minimum size, velocity and friction limits and issued size.
    pub fn new(
        project: &'a Project,
        demands: &'a Demands,
        issued: &PerPipe<Option<Size>>,
        mode: Mode,
    ) -> Result<Self, Finding> {
        let settings = &project.settings;
        let limits = VelocityLimits::new(project, demands);
        let mut all = PerPipe::with_capacity(issued.len());
        for (pipe, (least, rule)) in minimum_sizes(project, demands).into_iter_enumerated() {
            let row = project.segment(pipe);
            let given = match (row.fixed_size(), issued[pipe]) {
                (Some(size), _) if row.existing => Some((size, GovernedBy::Existing)),
                (Some(size), _) => Some((size, GovernedBy::Fixed)),
                (None, Some(size)) if mode == Mode::KeepSizes => Some((size, GovernedBy::Kept)),
                (None, _) => None,
            };
            if let Some((size, rule)) = given
                && let Some(tube) = row.material.tube(size)
            {
                all.push(AllowedSizes { tubes: vec![tube], rule, sized: false });
                continue;
            }
            let is_available =
                |tube: &&Tube| tube.stocked && (settings.objective == Objective::Pipe || tube.price.is_some());
            let tubes: Vec<&Tube> = row
                .material
                .tubes
                .iter()
                .filter(|tube| is_available(tube) || issued[pipe] == Some(tube.size))
                .collect();
            if tubes.is_empty() {
                let message =
                    format!("Minimize is Cost, but the Prices sheet has no stocked size of {}.", row.material.name);
                return Err(Finding::error(FindingCode::NoPrices, settings.cell(Setting::Objective), message));
            }
            let mut allowed = AllowedSizes { tubes, rule, sized: true };
            allowed.raise(rule, |tube| tube.size >= least);
            allowed.rule = if allowed.size() > least { GovernedBy::Stock } else { rule };
            let limit = limits.of(pipe);
            if settings.method.is_tabular() {
                allowed
                    .raise(GovernedBy::Velocity, |tube| limits.allow_entered_flows(pipe, &limit, tube.inside_diameter));
            } else {
                allowed.raise(GovernedBy::Velocity, |tube| limits.allow(pipe, &limit, tube.inside_diameter));
            }
            if let Some(max_friction) = settings.max_friction {
                let (friction_model, flow) = (project.friction_model(pipe), demands.pipes[pipe].flow);
                allowed.raise(GovernedBy::MaxFriction, |tube| {
                    !friction_model.rate(flow, tube.inside_diameter).exceeds(max_friction)
                });
            }
            allowed.raise(GovernedBy::Kept, |tube| Some(tube.size) >= issued[pipe]);
            all.push(allowed);
        }
        let mut choices = Self { project, demands, allowed: all, fitting_losses: settings.fitting_losses() };
        choices.enforce_size_rules();
        Ok(choices)
    }

    /// A pipe's velocity and friction loss in `tube`, at its design flow.
    pub fn run(&self, pipe: PipeId, tube: &Tube) -> PipeFlow {
        let row = self.project.segment(pipe);
        self.project.friction_model(pipe).run(
            tube,
            self.demands.pipes[pipe].flow,
            row.length,
            &row.fittings,
            &self.fitting_losses,
        )
    }

    /// Each pipe at the size that it has so far.
    pub fn runs(&self) -> PerPipe<PipeFlow> {
        self.allowed.iter_enumerated().map(|(pipe, allowed)| self.run(pipe, allowed.tubes[0])).collect()
    }

    /// Whether a pipe may be no larger than its feeder: both are sized, and of one material. Within a ring,
    /// where each feeds the other in turn, each takes its own worst case. Nor does the hot feed of a mixing valve cap
    /// it, as that carries only a share.
    pub fn is_capped_by_feeder(&self, pipe: PipeId) -> bool {
        let material = |pipe| &self.project.segment(pipe).material.name;
        let feeder = self.project.network.pipes[pipe].parent;
        feeder.is_some_and(|feeder| {
            let is_two_way = |pipe: PipeId| self.project.ties.is_two_way(self.project.network.pipes[pipe].row);
            self.allowed[pipe].sized
                && self.allowed[feeder].sized
                && material(pipe) == material(feeder)
                && self.project.network.pipes[pipe].cold_feed.is_none()
                && !(is_two_way(pipe) && is_two_way(feeder))
        })
    }

    /// Raises sizes until all copies of a typical agree and no pipe is larger than its feeder.
    pub fn enforce_size_rules(&mut self) {
        let pipes = &self.project.network.pipes;
        loop {
            let mut largest: PerSegment<Option<(Size, GovernedBy)>> = ti_vec![None; self.project.rows.segments.len()];
            for (pipe, allowed) in pipes.iter().zip(&self.allowed).filter(|(pipe, _)| pipe.copy.is_some()) {
                largest[pipe.row] = largest[pipe.row].max(Some((allowed.size(), allowed.rule)));
            }
            let mut changed = false;
            for (index, pipe) in pipes.iter_enumerated().rev() {
                if let Some((size, rule)) = largest[pipe.row] {
                    changed |= self.allowed[index].raise(rule, |tube| tube.size >= size);
                }
                if let Some(feeder) = pipe.parent
                    && self.is_capped_by_feeder(index)
                {
                    let size = self.allowed[index].size();
                    changed |= self.allowed[feeder].raise(GovernedBy::Downstream, |tube| tube.size >= size);
                }
            }
            if !changed {
                return;
            }
        }
    }

    /// Each pipe at its final size, and the rule that governed it.
    pub fn finish(&self, issued: &PerPipe<Option<Size>>) -> (PerPipe<PipeFlow>, PerPipe<GovernedBy>) {
        let rule = |(allowed, issued): (&AllowedSizes, &Option<Size>)| {
            if *issued == Some(allowed.size()) { GovernedBy::Kept } else { allowed.rule }
        };
        (self.runs(), self.allowed.iter().zip(issued).map(rule).collect())
    }
}
