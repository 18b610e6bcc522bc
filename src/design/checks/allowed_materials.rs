//! New distribution pipe is of a material that the code lists, where it has such a list.

use super::check::Check;
use crate::codes::RuleKey;
use crate::design::solution::Solution;
use crate::hydraulics::material::Material;
use crate::model::text::key;
use crate::model::{FindingCode, Findings, Origin, Severity, Wording};
use crate::project::{PipeId, SegmentRow};
use crate::tables::Confirmation;

pub fn check(solution: &Solution, findings: &mut Findings) -> Vec<Check> {
    let Some(rule) = solution.project.settings.code.rule(RuleKey::AllowedMaterials) else { return Vec::new() };
    let mut worst: Option<(Severity, &SegmentRow)> = None;
    for row in distribution_rows(solution).filter(|row| !row.existing) {
        let name = &row.material.name;
        if rule.materials().any(|listed| key(listed) == key(name)) {
            continue;
        }
        // A firm's own material may be a listed one under another name, unless the firm wrote the list too.
        let is_built_in = Material::built_in()
            .iter()
            .any(|material| material.name == *name && material.is_replaceable == row.material.is_replaceable);
        let (severity, advice) = if is_built_in || rule.checked == Confirmation::Entered {
            (Severity::Error, "Use one of those. One that is not built in goes on the Materials sheet.")
        } else {
            (Severity::Warning, "Confirm that it is one of those.")
        };
        let message = format!(
            "{} is {name}, and {} allows only these for distribution pipe: {}.",
            row.title(),
            rule.section,
            rule.printed
        )
        .with_advice(advice);
        findings.add(severity, FindingCode::WrongMaterial, &row.name.place, message);
        if worst.is_none_or(|(so_far, _)| severity < so_far) {
            worst = Some((severity, row));
        }
    }
    vec![Check {
        name: "Material of distribution pipe".into(),
        section: rule.section.clone(),
        limit: "listed materials".into(),
        worst: worst.map_or("all listed".into(), |(_, row)| row.material.name.clone()),
        at: worst.map(|(_, row)| row.title()).unwrap_or_default(),
        fault: worst.map(|(severity, _)| severity),
    }]
}

/// Every segment but the service, which is the first from the source and any others ahead of the building's meter.
fn distribution_rows(solution: &Solution) -> impl Iterator<Item = &SegmentRow> {
    let (project, network) = (&solution.project, &solution.project.network);
    let mut service = Vec::new();
    if project.settings.origin == Origin::Service {
        service.extend(network.services());
        service.extend(solution.circuit.meter().into_iter().flat_map(|meter| network.upstream(meter.pipe).skip(1)));
        if solution.service_meters.len() > 1 {
            for &root in solution.service_meters.keys() {
                service.extend(ahead_of_meter(solution, root));
            }
        }
    }
    let supplies = solution.worst_case.pipes.iter().filter(move |pipe| !service.contains(pipe));
    let returns = network.returns.iter().map(|return_pipe| &project.rows.segments[return_pipe.row]);
    supplies.map(|&pipe| project.segment(pipe)).chain(returns)
}

/// The unbranched pipes from one of several services to its meter; none if it branches first.
fn ahead_of_meter(solution: &Solution, service: PipeId) -> Vec<PipeId> {
    let only_child = |&pipe: &PipeId| match solution.project.network.pipes[pipe].children[..] {
        [child] => Some(child),
        _ => None,
    };
    let has_meter = |&pipe: &PipeId| solution.circuit.links[pipe].meters().next().is_some();
    let mut run: Vec<PipeId> = std::iter::successors(Some(service), only_child).collect();
    run.truncate(run.iter().position(has_meter).unwrap_or(0));
    run
}
