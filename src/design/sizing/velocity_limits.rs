//! Each pipe's velocity limit, and the setting or code rule that gives it.

use crate::codes::{Limit, Rule};
use crate::design::demand::Demands;
use crate::hydraulics::friction::velocity;
use crate::hydraulics::material::Family;
use crate::model::{Feet, Fps, Inches, Ordered, System};
use crate::project::{FixtureRow, PerPipe, PipeId, Project, Settings};

/// The longest one-fixture supply that may be excused the velocity limit (PDAM chapter 4).
const SHORT_SUPPLY: Feet = Feet(25.0);
/// How many segments of one fixture's supply are followed.
const MOST_SEGMENTS_IN_A_SUPPLY: usize = 100;

/// The limits of one pipe.
#[derive(Clone, Copy)]
pub struct VelocityLimit<'a> {
    /// The project's own.
    pub setting: Fps,
    /// The code's limit, which has no exemption.
    pub code_limit: Option<Limit<'a, Fps>>,
    /// Whether the flow from the demand curve is exempt from the project's limit. A fixture's own flow never is.
    pub is_short_supply: bool,
}

impl<'a> VelocityLimit<'a> {
    /// For a pipe that is not a short supply.
    pub fn new(settings: &'a Settings, system: System, family: Family) -> Self {
        Self {
            setting: settings.velocity_setting(system, family),
            code_limit: settings.velocity_ceiling(system, family),
            is_short_supply: false,
        }
    }

    /// The lower of the project's limit and the code's.
    pub fn governing(&self) -> Fps {
        self.code_limit.map_or(self.setting, |code_limit| self.setting.min(code_limit.value))
    }

    /// The code's rule, when it is the lower of the two or equals the setting.
    pub fn rule(&self) -> Option<&'a Rule> {
        self.code_limit.filter(|code_limit| !code_limit.value.exceeds(self.setting)).map(|code_limit| code_limit.rule)
    }
}

/// Looks up and tests the velocity limit of any pipe.
pub struct VelocityLimits<'a> {
    project: &'a Project,
    demands: &'a Demands,
    /// For each pipe, whether it feeds a group, or any fixture whose load is not the code's. It is then not a short
    /// supply.
    feeds_group: PerPipe<bool>,
}

impl<'a> VelocityLimits<'a> {
    pub fn new(project: &'a Project, demands: &'a Demands) -> Self {
        let mut feeds_group = project.network.per_pipe(false);
        if project.settings.short_supplies {
            // One row of `Other tenants`, or a bathroom group, is many fixtures.
            let is_single =
                |row: &FixtureRow| row.kind.is_some_and(|kind| kind.parts().len() == 1) && row.has_code_load;
            for (placed, _) in project.fixtures().filter(|(_, row)| !is_single(row)) {
                placed.pipes().for_each(|pipe| feeds_group[pipe] = true);
            }
            project.network.sum_upstream(&mut feeds_group, |feeder, fed| *feeder |= fed);
        }
        Self { project, demands, feeds_group }
    }

    pub fn of(&self, pipe: PipeId) -> VelocityLimit<'a> {
        let settings = &self.project.settings;
        let (system, family) = (self.project.network.pipes[pipe].system, self.project.segment(pipe).material.family);
        VelocityLimit { is_short_supply: self.is_short_supply(pipe), ..VelocityLimit::new(settings, system, family) }
    }

    /// Whether the design flow keeps a pipe's limits in this inside diameter.
    pub fn allow(&self, pipe: PipeId, limit: &VelocityLimit, inside_diameter: Inches) -> bool {
        let design_velocity = velocity(self.demands.pipes[pipe].flow, inside_diameter);
        if limit.is_short_supply {
            self.allow_entered_flows(pipe, limit, inside_diameter)
                && limit.code_limit.is_none_or(|code_limit| !design_velocity.exceeds(code_limit.value))
        } else {
            !design_velocity.exceeds(limit.governing())
        }
    }

    /// Whether the entered flows, as opposed to those estimated from a load, are within the limits. No method or
    /// setting exempts them.
    pub fn allow_entered_flows(&self, pipe: PipeId, limit: &VelocityLimit, inside_diameter: Inches) -> bool {
        let demand = &self.demands.pipes[pipe];
        !velocity(demand.own_flow + demand.added(), inside_diameter).exceeds(limit.governing())
    }

    /// Whether a pipe is part of a supply to one fixture that is short enough to be excused the project's limit.
    fn is_short_supply(&self, pipe: PipeId) -> bool {
        let (project, network) = (self.project, &self.project.network);
        let feeds_one_fixture = |pipe: &PipeId| self.demands.pipes[*pipe].fixtures == 1 && !self.feeds_group[*pipe];
        let first = || network.upstream(pipe).take_while(feeds_one_fixture).take(MOST_SEGMENTS_IN_A_SUPPLY).last();
        let length = |first: PipeId| {
            let supply = network.pipes[first].subtree.pipes().filter(feeds_one_fixture).take(MOST_SEGMENTS_IN_A_SUPPLY);
            supply.map(|pipe| project.segment(pipe).length).sum::<Feet>()
        };
        project.settings.short_supplies && first().is_some_and(|first| !length(first).exceeds(SHORT_SUPPLY))
    }
}
