//! No pipe runs faster than its limit.

use super::check::Check;
use crate::codes::{Limit, PipeSurface};
use crate::design::Solution;
use crate::design::sizing::{GovernedBy, VelocityLimit, VelocityLimits};
use crate::model::text::list;
use crate::model::{FindingCode, Findings, Fps, Message, Ordered, Severity, System, Wording, greatest};
use crate::project::{PipeId, Setting};
use crate::tables::Confirmation;

const COLD: &str = "Velocity, cold water";
pub(super) const HOT: &str = "Velocity, hot water";

/// Under this, water stays long in the pipe and does not scour it.
const SLOW: Fps = Fps(2.0);

/// Returns one line for the cold pipes and one for the hot.
pub fn check(solution: &Solution, findings: &mut Findings) -> Vec<Check> {
    let project = &solution.project;
    let limits = VelocityLimits::new(project, &solution.demands);
    let (mut checks, mut exempt) = (Vec::new(), Vec::new());
    for (system, setting) in [(System::Cold, Setting::VelocityCold), (System::Hot, Setting::VelocityHot)] {
        checks.extend(check_system(solution, &limits, system, setting, &mut exempt, findings));
    }
    let titles = |pipes: &[PipeId]| list(pipes.iter().map(|&pipe| project.segment(pipe).title()));
    if !exempt.is_empty() {
        let message =
            format!("Over the velocity limit, but allowed as short supplies to one fixture: {}.", titles(&exempt));
        findings.note(FindingCode::ShortSupply, None, message);
    }
    checks
}

pub fn note_slow_pipes(solution: &Solution, findings: &mut Findings) {
    let (project, units) = (&solution.project, solution.project.settings.units);
    let is_slow = |&pipe: &PipeId| {
        let velocity = solution.runs[pipe].velocity;
        velocity.0 > 0.0 && SLOW.exceeds(velocity)
    };
    let slow: Vec<PipeId> = solution.worst_case.pipes.iter().copied().filter(is_slow).collect();
    if !slow.is_empty() {
        let message = format!(
            "Under {} at the design flow: {}.",
            units.show(SLOW),
            list(slow.iter().map(|&pipe| project.segment(pipe).title()))
        );
        findings.note(FindingCode::LowVelocity, None, message);
    }
}

/// Checks the cold or the hot pipes. Short supplies that are over the limit but allowed are added to `exempt`.
fn check_system(
    solution: &Solution,
    limits: &VelocityLimits,
    system: System,
    setting: Setting,
    exempt: &mut Vec<PipeId>,
    findings: &mut Findings,
) -> Option<Check> {
    let project = &solution.project;
    let units = project.settings.units;
    let velocity = |pipe: PipeId| solution.runs[pipe].velocity;
    let mut checked = Vec::new();
    let mut fault: Option<Severity> = None;
    for &pipe in solution.worst_case.pipes.iter().filter(|&&pipe| project.network.pipes[pipe].system == system) {
        let (limit, run) = (limits.of(pipe), &solution.runs[pipe]);
        if !limits.allow(pipe, &limit, run.inside_diameter) {
            // A printed table's size is deemed to comply, so its computed velocity is only a warning.
            let meets_table =
                solution.table_steps.as_ref().is_some_and(|table_steps| run.size >= table_steps.sizes[pipe]);
            let is_allowed = meets_table && limits.allow_entered_flows(pipe, &limit, run.inside_diameter);
            let severity = if is_allowed { Severity::Warning } else { Severity::Error };
            // The most severe sorts first.
            fault = Some(fault.map_or(severity, |worst| worst.min(severity)));
            let message = describe_excess(solution, limits, pipe);
            findings.add(severity, FindingCode::HighVelocity, &project.segment(pipe).name.place, message);
        } else if run.velocity.exceeds(limit.governing()) {
            exempt.push(pipe);
            continue;
        }
        checked.push((pipe, limit));
    }
    if let Some((_, limit)) = checked.iter().find(|(_, limit)| limit.setting.exceeds(limit.governing())) {
        warn_of_lower_code_limit(solution, setting, limit, findings);
    }
    warn_of_brass(solution, system, findings);
    let (pipe, limit) = greatest(checked, |(pipe, limit)| velocity(*pipe) - limit.governing())?;
    Some(Check {
        name: if system == System::Cold { COLD } else { HOT }.into(),
        section: limit.rule().map_or(format!("Setting: {setting}"), |rule| rule.section.clone()),
        limit: format!("≤ {}", units.show(limit.governing())),
        worst: units.show(velocity(pipe)),
        at: project.segment(pipe).title(),
        fault,
    })
}

/// The message for a pipe over its limit, with the size that would be within it.
fn describe_excess(solution: &Solution, limits: &VelocityLimits, pipe: PipeId) -> Message {
    let limit = limits.of(pipe);
    let row = solution.project.segment(pipe);
    let run = solution.runs[pipe];
    let units = solution.project.settings.units;
    let enough = row.material.stocked().find(|tube| limits.allow(pipe, &limit, tube.inside_diameter));
    let advice = match enough.map(|tube| units.show_size(tube.size)) {
        Some(size) if solution.governed_by[pipe] == GovernedBy::CodeTable => {
            format!("That is the table's size; {size} would keep the limit.")
        }
        Some(size) => format!("It needs {size}."),
        None => format!(
            "No stocked size of {} is large enough: use another material, or split the flow.",
            row.material.name
        ),
    };
    let over = match limit.code_limit.filter(|code_limit| run.velocity.exceeds(code_limit.value)) {
        Some(Limit { value: code_limit, rule }) => format!("the {} of {}", units.show(code_limit), rule.section),
        None => format!("the limit of {}", units.show(limit.setting)),
    };
    format!("{} runs at {} in {}, over {over}.", row.title(), units.show(run.velocity), units.show_size(run.size))
        .with_advice(advice)
}

/// Warns that the project's limit is higher than the code's, which governs.
fn warn_of_lower_code_limit(solution: &Solution, setting: Setting, limit: &VelocityLimit, findings: &mut Findings) {
    let settings = &solution.project.settings;
    // Whoever entered a local limit, and left the setting alone, meant the limit to govern.
    if !settings.given.contains_key(&setting) && limit.rule().is_some_and(|rule| rule.checked == Confirmation::Entered)
    {
        return;
    }
    let [asked, kept] = [limit.setting, limit.governing()].map(|speed| settings.units.show(speed));
    let section = limit.rule().map(|rule| rule.section.clone()).unwrap_or_default();
    let message = format!("{setting} is {asked}, but the pipe that {section} covers is held to its {kept}.");
    findings.warn(FindingCode::CodeVelocity, settings.cell(setting), message);
}

/// Warns of pipe over the code's limit for copper alloy fittings, since only the engineer knows whether it has any.
fn warn_of_brass(solution: &Solution, system: System, findings: &mut Findings) {
    let project = &solution.project;
    let Some(Limit { value: limit, rule }) = project.settings.code.velocity_ceiling(PipeSurface::BrassFittings, system)
    else {
        return;
    };
    let is_unchecked = |&&pipe: &&PipeId| {
        let code_limit = || project.settings.velocity_ceiling(system, project.segment(pipe).material.family);
        project.network.pipes[pipe].system == system
            && solution.runs[pipe].velocity.exceeds(limit)
            && code_limit().is_some_and(|code_limit| code_limit.value.exceeds(limit))
    };
    let names = list(solution.worst_case.pipes.iter().filter(is_unchecked).map(|&pipe| project.segment(pipe).title()));
    if !names.is_empty() {
        let limit = project.settings.units.show(limit);
        let message = format!("Over the {limit} that {} allows through copper alloy fittings: {names}.", rule.section)
            .followed_by("None may be used there.");
        findings.warn(FindingCode::CodeVelocity, None, message);
    }
}
