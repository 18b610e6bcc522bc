//! Each pipe's material can take its water: the temperature, and the pressure at that temperature.

use std::collections::BTreeMap;

use super::Check;
use crate::design::Design;
use crate::design::circuit::Pressures;
use crate::model::{DegF, Findings, Ordered, Psi, Severity, System, least};
use crate::tables::PEX_RATINGS;

/// A segment row's static pressure against its material's rating, in the copy with the least to spare.
pub struct Rated {
    pressure: Psi,
    rating: Psi,
    temperature: DegF,
}

impl Rated {
    fn spare(&self) -> Psi {
        self.rating - self.pressure
    }

    pub fn is_over(&self) -> bool {
        self.pressure.exceeds(self.rating)
    }
}

/// By segment row, for the materials that have a rating.
pub fn pipe_ratings(design: &Design, pressures: &[Pressures]) -> BTreeMap<usize, Rated> {
    let project = &design.project;
    let supplies = project.network.pipes.iter().zip(pressures);
    let supplies = supplies.map(|(pipe, at)| (pipe.row, pipe.temperature, at.static_start.max(at.static_end)));
    let returns = project.network.returns.iter().map(|back| {
        let heater = &project.network.pipes[back.heater];
        let lowest = back.elevations.0.min(back.elevations.1);
        let pressure = pressures[back.heater].static_end + project.settings.static_head * (heater.elevation - lowest);
        (back.row, back.temperature, pressure)
    });
    let mut rated: BTreeMap<usize, Rated> = BTreeMap::new();
    for (row, temperature, pressure) in supplies.chain(returns) {
        let Some(rating) = project.rows.segments[row].material.rating(temperature) else { continue };
        let copy = Rated { pressure, rating, temperature };
        if rated.get(&row).is_none_or(|kept| copy.spare() < kept.spare()) {
            rated.insert(row, copy);
        }
    }
    rated
}

pub fn check(design: &Design, findings: &mut Findings) -> Vec<Check> {
    let project = &design.project;
    let units = project.settings.units;
    let hot_pipes = project.network.pipes.iter().filter(|pipe| pipe.system == System::Hot).map(|pipe| pipe.row);
    let hot_rows = hot_pipes.chain(project.network.returns.iter().map(|back| back.row));
    let mut unfit = None;
    for row in hot_rows.map(|row| &project.rows.segments[row]).filter(|row| !row.material.takes_hot_water) {
        let message =
            format!("{} is {}, which is not for hot water. Use CPVC, PEX or metal.", row.title(), row.material.name);
        findings.error("wrong-material", &row.name.place, message);
        unfit = unfit.or(Some(row));
    }
    let rated = pipe_ratings(design, &design.pressures);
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
        findings.error("over-rating", &row.name.place, message);
    }
    let rating = least(&rated, |(_, at)| at.spare()).map(|(&index, at)| Check {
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
        limit: "no PVC or HDPE".into(),
        worst: unfit.map_or("none".into(), |row| row.material.name.clone()),
        at: unfit.map(|row| row.title()).unwrap_or_default(),
        fault: unfit.map(|_| Severity::Error),
    });
    rating.into_iter().chain(hot).collect()
}
