//! Each pipe's material is rated for its water temperature, and for its static pressure at that temperature.

use super::check::Check;
use crate::design::Solution;
use crate::design::static_limits::pipe_ratings;
use crate::model::{FindingCode, Findings, Severity, System, Wording, least};
use crate::tables::PEX_RATINGS;

pub fn check(solution: &Solution, findings: &mut Findings) -> Vec<Check> {
    let project = &solution.project;
    let units = project.settings.units;
    let hot_pipes = project.network.pipes.iter().filter(|pipe| pipe.system == System::Hot).map(|pipe| pipe.row);
    let hot_rows = hot_pipes.chain(project.network.returns.iter().map(|return_pipe| return_pipe.row));
    let mut first_unsuitable = None;
    for row in hot_rows.map(|row| &project.rows.segments[row]).filter(|row| !row.material.takes_hot_water) {
        let message = format!("{} is {}, which is not for hot water.", row.title(), row.material.name)
            .with_advice("Use one that is, such as copper, CPVC or PEX.");
        findings.error(FindingCode::WrongMaterial, &row.name.place, message);
        first_unsuitable = first_unsuitable.or(Some(row));
    }
    let rated = pipe_ratings(solution, &solution.pressures);
    for (&index, at) in rated.iter().filter(|(_, at)| at.is_over()) {
        let row = &project.rows.segments[index];
        let message = format!(
            "{} stands at {}, but {} is rated for {} at {}.",
            row.title(),
            units.show(at.pressure),
            row.material.name,
            units.show(at.rating),
            units.show(at.temperature)
        );
        findings.error(FindingCode::OverRating, &row.name.place, message);
    }
    let rating = least(&rated, |(_, at)| at.margin()).map(|(&index, at)| Check {
        name: "Pressure rating of PEX".into(),
        section: PEX_RATINGS.source.into(),
        limit: format!("≤ {} at {}", units.show(at.rating), units.show(at.temperature)),
        worst: units.show(at.pressure),
        at: project.rows.segments[index].title(),
        fault: at.is_over().then_some(Severity::Error),
    });
    let hot = project.network.pipes.iter().any(|pipe| pipe.system == System::Hot).then(|| Check {
        name: "Material on hot water".into(),
        section: "Pipe standards".into(),
        limit: "no cold-only pipe".into(),
        worst: first_unsuitable.map_or("none".into(), |row| row.material.name.clone()),
        at: first_unsuitable.map(|row| row.title()).unwrap_or_default(),
        fault: first_unsuitable.map(|_| Severity::Error),
    });
    rating.into_iter().chain(hot).collect()
}
