//! Each pipe's material can take its water: the temperature, and the pressure at that temperature.

use std::collections::BTreeMap;

use super::Check;
use crate::design::Design;
use crate::model::{Findings, Ordered, Psi, Severity, System, least};
use crate::tables::PEX_RATINGS;

pub fn check(design: &Design, findings: &mut Findings) -> Vec<Check> {
    let project = &design.project;
    let units = project.settings.units;
    let pipes = project.network.pipes.iter().enumerate();
    let supplies = pipes.map(|(index, pipe)| {
        (
            pipe.row,
            pipe.system,
            pipe.temperature,
            design.pressures[index].static_start.max(design.pressures[index].static_end),
        )
    });
    let returns = project.network.returns.iter().map(|back| {
        let heater = &project.network.pipes[back.heater];
        let lowest = back.elevations.0.min(back.elevations.1);
        let pressure =
            design.pressures[back.heater].static_end + project.settings.static_head * (heater.elevation - lowest);
        (back.row, System::Return, heater.temperature, pressure)
    });
    let mut unfit = None;
    // For each row, the pressure and rating of the copy with the least to spare.
    let mut rated: BTreeMap<usize, (Psi, Psi, String)> = BTreeMap::new();
    for (index, system, temperature, pressure) in supplies.chain(returns) {
        let row = &project.rows.segments[index];
        if system != System::Cold && !row.material.takes_hot_water {
            findings.error(
                "wrong-material",
                &row.name.place,
                format!(
                    "{} is {}, which is not for hot water. Use CPVC, PEX or metal.",
                    row.title(),
                    row.material.name
                ),
            );
            unfit = unfit.or(Some(row));
        }
        if let Some(rating) = row.material.rating(temperature)
            && rated.get(&index).is_none_or(|kept| rating - pressure < kept.1 - kept.0)
        {
            rated.insert(index, (pressure, rating, units.show(temperature)));
        }
    }
    for (&index, (pressure, rating, temperature)) in rated.iter().filter(|(_, at)| at.0.exceeds(at.1)) {
        let row = &project.rows.segments[index];
        let message = format!(
            "{} stands at {}, but {} is rated for {} at {temperature}.",
            row.title(),
            units.show(*pressure),
            row.material.name,
            units.show(*rating)
        );
        findings.error("over-rating", &row.name.place, message);
    }
    let rating = least(&rated, |(_, at)| at.1 - at.0).map(|(&index, (pressure, rating, temperature))| Check {
        name: "Pressure rating of PEX".into(),
        section: PEX_RATINGS.source.into(),
        limit: format!("≤ {} at {temperature}", units.show(*rating)),
        worst: units.show(*pressure),
        at: project.rows.segments[index].title(),
        fault: pressure.exceeds(*rating).then_some(Severity::Error),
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
