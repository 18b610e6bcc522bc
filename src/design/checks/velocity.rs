//! No pipe runs faster than its limit.

use super::Check;
use crate::codes::rules::velocity_ceiling;
use crate::design::Design;
use crate::design::sizing::{Rule, is_short_supply};
use crate::hydraulics::friction::velocity;
use crate::hydraulics::material::Family;
use crate::model::text::list;
use crate::model::{Findings, Fps, Ordered, Severity, System, greatest};
use crate::project::Setting;

/// Under this, water stays long in the pipe and does not scour it.
const SLOW: Fps = Fps(2.0);

pub fn check(design: &Design, findings: &mut Findings) -> Vec<Check> {
    let project = &design.project;
    let settings = &project.settings;
    let units = settings.units;
    let speed = |pipe: &usize| design.runs[*pipe].velocity;
    let titles = |pipes: &[usize]| list(pipes.iter().map(|&pipe| project.segment(pipe).title()));
    let (mut checks, mut excused) = (Vec::new(), Vec::new());
    for (system, setting) in [(System::Cold, Setting::VelocityCold), (System::Hot, Setting::VelocityHot)] {
        let limit = settings.velocity_limit(system, Family::Other);
        let pipes = design.shown.pipes.iter().copied().filter(|&pipe| project.network.pipes[pipe].system == system);
        let (short, held): (Vec<usize>, Vec<usize>) =
            pipes.partition(|pipe| speed(pipe).exceeds(limit) && is_short_supply(project, &design.demands, *pipe));
        excused.extend(short);
        // A printed table's size is the code's own answer, so the velocity that it computes to is only a warning.
        let by_table =
            |pipe: usize| design.working.as_ref().is_some_and(|working| design.runs[pipe].size >= working.sizes[pipe]);
        let severity = |pipe: usize| if by_table(pipe) { Severity::Warning } else { Severity::Error };
        let (fast, within): (Vec<usize>, Vec<usize>) = held.iter().partition(|pipe| speed(pipe).exceeds(limit));
        for &pipe in &fast {
            findings.add(
                severity(pipe),
                "high-velocity",
                &project.segment(pipe).name.place,
                too_fast(design, pipe, limit),
            );
        }
        for &pipe in &within {
            check_ceiling(design, pipe, findings);
        }
        checks.extend(greatest(held, speed).map(|pipe| {
            let ceiling =
                velocity_ceiling(settings.code, project.segment(pipe).material.family == Family::Copper, system);
            Check {
                name: format!("Velocity, {} water", system.to_string().to_lowercase()),
                section: ceiling
                    .filter(|ceiling| ceiling.0 == limit)
                    .map_or(format!("Setting: {setting}"), |ceiling| ceiling.1.section()),
                limit: format!("≤ {}", units.show(limit)),
                worst: units.show(speed(&pipe)),
                at: project.segment(pipe).title(),
                fault: fast.iter().map(|&pipe| severity(pipe)).min(),
            }
        }));
    }
    if !excused.is_empty() {
        findings.note(
            "short-supply",
            None,
            format!("Over the velocity limit, but allowed as short supplies to one fixture: {}.", titles(&excused)),
        );
    }
    let slow: Vec<usize> =
        design.shown.pipes.iter().copied().filter(|pipe| speed(pipe).0 > 0.0 && SLOW.exceeds(speed(pipe))).collect();
    if !slow.is_empty() {
        findings.note(
            "low-velocity",
            None,
            format!("Under {} at the design flow: {}.", units.show(SLOW), titles(&slow)),
        );
    }
    checks
}

fn too_fast(design: &Design, pipe: usize, limit: Fps) -> String {
    let row = design.project.segment(pipe);
    let run = design.runs[pipe];
    let units = design.project.settings.units;
    let enough = row.material.stocked().find(|tube| !velocity(design.flow(pipe), tube.bore).exceeds(limit));
    let advice = match enough.map(|tube| units.show_size(tube.size)) {
        Some(size) if design.rules[pipe] == Rule::CodeTable => {
            format!("That is the table's size; {size} would keep the limit.")
        }
        Some(size) => format!("It needs {size}."),
        None => format!(
            "No stocked size of {} is large enough: use another material, or split the flow.",
            row.material.name
        ),
    };
    format!(
        "{} runs at {} in {}, over the limit of {}. {advice}",
        row.title(),
        units.show(run.velocity),
        units.show_size(run.size),
        units.show(limit)
    )
}

/// A project's limit may be set higher than the code's own.
fn check_ceiling(design: &Design, pipe: usize, findings: &mut Findings) {
    let settings = &design.project.settings;
    let row = design.project.segment(pipe);
    let speed = design.runs[pipe].velocity;
    let system = design.project.network.pipes[pipe].system;
    let raised = settings.given.contains_key(if system == System::Cold {
        &Setting::VelocityCold
    } else {
        &Setting::VelocityHot
    });
    let ceiling =
        raised.then(|| velocity_ceiling(settings.code, row.material.family == Family::Copper, system)).flatten();
    if let Some((ceiling, rule)) = ceiling.filter(|ceiling| speed.exceeds(ceiling.0)) {
        let speed = settings.units.show(speed);
        let ceiling = settings.units.show(ceiling);
        let message = format!(
            "{} runs at {speed}: within the project's limit, but over the {ceiling} of {}.",
            row.title(),
            rule.section()
        );
        findings.warn("code-velocity", &row.name.place, message);
    }
}
