//! The NPC's `Average pressure loss` method and its `Dwelling table`: sizes by load and velocity, on conditions.

use super::choices::Choices;
use super::working::{Working, lowest_supply, refusal, refuse_continuous_flow, remotest};
use crate::codes::rules::Rule;
use crate::codes::size_table::{Entry, average_loss_entries, dwelling_entries, first_carrying};
use crate::design::circuit::Circuit;
use crate::design::demand::Demand;
use crate::model::{Feet, Finding, Findings, Fps, Ordered, Psi, Size, System, Use};
use crate::project::Pipe;
use crate::tables::{NPC_DWELLING_SIZES, NPC_SIZE_FLOW_LOAD, Table};

pub fn average_loss(choices: &mut Choices, circuit: &Circuit) -> Result<Working, Finding> {
    let project = choices.project;
    let units = choices.project.settings.units;
    refuse_continuous_flow(project)?;
    let [least, factor] = ["Average pressure loss method: minimum", "Average pressure loss method: fitting"]
        .map(|rule| Rule::find("NPC", rule));
    let measured = remotest(project);
    let least_rate = Psi::from_kpa(least.value()).per(Feet::from_metres(1.0));
    let length = measured * factor.value();
    let left = |circuit: &Circuit| {
        let bare = circuit.pressures(&project.network, &circuit.frictionless());
        bare.iter().zip(&circuit.links).map(|(at, link)| at.end - link.need).fold(Psi(f64::INFINITY), Psi::min)
    };
    let rate = left(circuit).per(length);
    let mut working = Working { citations: vec![least.cite(), factor.cite()], ..Working::default() };
    working.step("Least pressure that any outlet has left for friction", units.show(left(circuit)));
    working.step("Length to the most remote outlet", units.show(measured));
    working.step(format!("Developed length: × {} for fittings", factor.value()), units.show(length));
    working.step("Average pressure loss available", units.show(rate));
    working.step("Least for which the table may be used", units.show(least_rate));
    if least_rate.exceeds(rate) {
        return Err(refusal(
            project,
            format!("only {} is available for friction, and it needs {}", units.show(rate), units.show(least_rate)),
        ));
    }
    working.lowest_supply =
        lowest_supply(project.settings.supply, |supply| left(&circuit.at_supply(supply)).per(length) >= least_rate);
    by_load(choices, &NPC_SIZE_FLOW_LOAD, average_loss_entries, working)
}

pub fn dwelling(choices: &mut Choices, circuit: &Circuit, findings: &mut Findings) -> Result<Working, Finding> {
    let project = choices.project;
    let units = choices.project.settings.units;
    refuse_continuous_flow(project)?;
    let [pressure, longest] =
        ["Dwelling table: minimum entry", "Dwelling table: maximum length"].map(|rule| Rule::find("NPC", rule));
    let at_entry = |circuit: &Circuit| {
        let bare = circuit.pressures(&project.network, &circuit.frictionless());
        project.network.roots.iter().map(|&root| bare[root].end).fold(Psi(f64::INFINITY), Psi::min)
    };
    let marked =
        project.network.copies.iter().enumerate().filter(|(index, copy)| copy.dwelling == Some(*index)).count();
    let dwellings = marked.max(project.settings.dwellings.unwrap_or(1) as usize);
    let entry = at_entry(circuit);
    let length = remotest(project);
    let most = Feet(longest.feet());
    let public = project.fixtures().find(|(_, row)| row.usage.is_some_and(|usage| usage != Use::Private));
    let faults = [
        (dwellings > 2).then(|| format!("it is for one or two dwellings, and there are {dwellings}")),
        public.map(|(_, row)| format!("it is for private use, and {} is not", row.tag)),
        pressure.pressure().exceeds(entry).then(|| {
            format!(
                "it needs {} at the building's entry, and there is {}",
                units.show(pressure.pressure()),
                units.show(entry)
            )
        }),
        length.exceeds(most).then(|| {
            format!("it is for up to {} of pipe, and the longest run is {}", units.show(most), units.show(length))
        }),
    ];
    if let Some(fault) = faults.into_iter().flatten().next() {
        return Err(refusal(project, fault));
    }
    let message = "NPC Table 2.6.3.4 is for one or two dwellings, or row houses with their own services. Confirm that this building is one.";
    findings.note("method-conditions", None, message);
    let mut working = Working { citations: vec![pressure.cite(), longest.cite()], ..Working::default() };
    working.step(
        format!("Pressure at the end of the service, before friction (at least {})", units.show(pressure.pressure())),
        units.show(entry),
    );
    working.step(format!("Length to the most remote outlet (at most {})", units.show(most)), units.show(length));
    working.step("Separate hot and cold loads, as a share of the total", "100%");
    working.lowest_supply =
        lowest_supply(project.settings.supply, |supply| at_entry(&circuit.at_supply(supply)) >= pressure.pressure());
    by_load(choices, &NPC_DWELLING_SIZES, dwelling_entries, working)
}

/// Gives each pipe the first size that carries its load, in the fastest column within its velocity limit.
fn by_load(
    choices: &mut Choices,
    table: &'static Table,
    column: impl Fn(Fps) -> Option<(&'static str, Vec<Entry>)>,
    mut working: Working,
) -> Result<Working, Finding> {
    let project = choices.project;
    let settings = &choices.project.settings;
    for (system, limit) in [(System::Cold, settings.velocity_cold), (System::Hot, settings.velocity_hot)] {
        let slow =
            || refusal(project, format!("{} has no column as slow as {}", table.source, settings.units.show(limit)));
        let (speed, entries) = column(limit).ok_or_else(slow)?;
        working.step(
            format!("{system} water: the fastest column within {}", settings.units.show(limit)),
            format!("{speed} m/s"),
        );
        working
            .columns
            .push((format!("{}, {} water at {speed} m/s", table.source, system.to_string().to_lowercase()), entries));
    }
    let size = |(pipe, demand): (&Pipe, &Demand)| {
        let entry = first_carrying(&working.columns[pipe.system as usize].1, demand.load, None);
        entry.map(|entry| entry.pipe).ok_or_else(|| {
            refusal(
                project,
                format!("the {} on {} is past the end of {}", settings.units.show(demand.load), pipe.id, table.source),
            )
        })
    };
    let sizes: Vec<Size> =
        project.network.pipes.iter().zip(&choices.demands.pipes).map(size).collect::<Result<_, _>>()?;
    working.citations.push(table.cite());
    working.apply(sizes, choices);
    Ok(working)
}
