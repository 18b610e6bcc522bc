//! `Code table`: UPC 610.4, IPC E201.1 and NPC A-2.6.3.1.(2)A, by each code's own steps.

use super::choices::Choices;
use super::working::{Working, lowest_supply, refusal, refuse_continuous_flow, remotest};
use crate::codes::rules::{Rule, service_minimum};
use crate::codes::size_table::{Band, Entry, SizeTable, first_carrying};
use crate::design::circuit::{Circuit, Stage};
use crate::design::demand::Demand;
use crate::model::text::trimmed;
use crate::model::{Code, DeviceKind, Feet, Finding, Findings, Ordered, Origin, Psi, PsiPerFoot, Size, greatest};
use crate::project::Project;

/// The meter or service that the table gives, and each pipe's size.
struct Reading {
    entries: Vec<Entry>,
    main: Entry,
    sizes: Vec<Size>,
    /// Whether the existing meter is large enough, if there is one.
    meter_serves: bool,
}

pub fn size(choices: &mut Choices, circuit: &mut Circuit, findings: &mut Findings) -> Result<Working, Finding> {
    let project = choices.project;
    let load = choices.demands.source.load;
    let settings = &project.settings;
    let units = settings.units;
    let table = SizeTable::of(project.settings.code);
    refuse_continuous_flow(project)?;
    if let Some(stage) = circuit.links.iter().flat_map(|link| &link.stages).find(|stage| stage.draws()) {
        return Err(refusal(
            project,
            format!("its table does not cover a building with a {}", stage.kind.to_string().to_lowercase()),
        ));
    }
    let mut working = Working { citations: vec![table.table.cite()], ..Working::default() };
    let adjusted = adjusted_pressure(project, circuit, &mut working);
    let band = table.band(adjusted).ok_or_else(|| {
        let adjusted = units.show(adjusted);
        let least = units.show(table.bands()[0].from);
        refusal(project, format!("the adjusted pressure is {adjusted}, and {} begins at {least}", table.table.source))
    })?;
    working.step("Pressure band", format!("{} {}", band.name, table.pressure_unit()));
    let length = developed_length(project, &mut working);
    let column = table.column(length).ok_or_else(|| {
        let longest = table.columns().last().map(|column| units.show(column.1)).unwrap_or_default();
        refusal(
            project,
            format!("the developed length is {}, and {} ends at {longest}", units.show(length), table.table.source),
        )
    })?;
    working.step("Length column", column.replace('_', " "));
    working.step("Total load", units.show(load));

    let meter = circuit.meter().filter(|_| settings.code != Code::Npc);
    let meter_row = meter.map(|(pipe, position)| &project.rows.devices[circuit.links[pipe].stages[position].row]);
    let existing = meter_row.and_then(|row| row.size);
    let read_band = |choices: &Choices, band: Band| read(choices, table.entries(band, column), existing);
    let Reading { entries, main, sizes, meter_serves } = read_band(choices, band).ok_or_else(|| {
        let most = table.entries(band, column).last().map(|entry| units.show(entry.load)).unwrap_or_default();
        refusal(
            project,
            format!("the load is {}, and this column of {} ends at {most}", units.show(load), table.table.source),
        )
    })?;
    let shown = |size: Option<Size>| size.map(|size| units.show_size(size)).unwrap_or_default();
    if !meter_serves {
        let message = format!(
            "The {} meter is too small: for {}, {} calls for {}.",
            shown(existing),
            units.show(load),
            table.table.source,
            shown(main.supply)
        );
        findings.error("meter-too-small", meter_row.map(|row| &row.place), message);
    }
    if settings.code == Code::Npc {
        working.step("Water service pipe, from the first row that carries the load", shown(main.supply));
        let [storeys, area] = ["Small building method: maximum storeys", "Small building method: maximum area"]
            .map(|rule| Rule::find("NPC", rule).value());
        findings.warn("method-conditions", None, format!("The NPC's small building method is for up to {storeys} storeys and {area} m². Confirm that this building is one."));
    } else {
        working.meter = existing.filter(|_| meter_serves).or(main.supply);
        working.step(
            if existing.is_some() && meter_serves {
                "Meter, as listed"
            } else {
                "Meter, from the first row that carries the load"
            },
            shown(working.meter),
        );
    }
    working.step("Building supply", shown(Some(main.pipe)));
    working.columns.push((
        format!("{}, {} {}, {}", table.table.source, band.name, table.pressure_unit(), column.replace('_', " ")),
        entries,
    ));
    working.apply(sizes, choices);

    let allows = |band: &Band| {
        read_band(choices, *band).is_some_and(|at| {
            at.meter_serves && choices.open.iter().zip(at.sizes).all(|(open, size)| open.size() >= size)
        })
    };
    working.lowest_supply = table.bands().into_iter().find(allows).and_then(|band| {
        lowest_supply(|supply| {
            adjusted_pressure(project, &circuit.at_supply(supply), &mut Working::default()) >= band.from
        })
    });
    if let Some(((pipe, position), row)) = meter.zip(meter_row) {
        let stage = &mut circuit.links[pipe].stages[position];
        let water = (choices.demands.pipes[pipe].flow, project.network.pipes[pipe].temperature);
        *stage = Stage::new(stage.row, row, working.meter, water, settings);
    }
    Ok(working)
}

/// Each pipe takes the first row that carries its own load on the chosen meter. `None` when the load is past the table.
fn read(choices: &Choices, entries: Vec<Entry>, meter: Option<Size>) -> Option<Reading> {
    let project = choices.project;
    let load = choices.demands.source.load;
    let is_service = project.settings.origin == Origin::Service;
    let least = Size::from_inches(service_minimum(project.settings.code).value()).filter(|_| is_service);
    let mains: Vec<Entry> = entries.iter().copied().filter(|entry| Some(entry.pipe) >= least).collect();
    let on_meter = first_carrying(&mains, load, meter);
    let main = on_meter.or_else(|| first_carrying(&mains, load, None))?;
    let supply = on_meter.and(meter).or(main.supply);
    let branch = |demand: &Demand| {
        first_carrying(&entries, demand.load, supply).map_or(main.pipe, |entry| entry.pipe.min(main.pipe))
    };
    let mut sizes: Vec<Size> = choices.demands.pipes.iter().map(branch).collect();
    if let ([root], Code::Npc, true) = (&project.network.roots[..], project.settings.code, is_service) {
        sizes[*root] = main.supply.unwrap_or(main.pipe).max(main.pipe);
    }
    Some(Reading { entries, main, sizes, meter_serves: on_meter.is_some() })
}

fn adjusted_pressure(project: &Project, circuit: &Circuit, working: &mut Working) -> Psi {
    let settings = &project.settings;
    let units = settings.units;
    let code = settings.code;
    let mut pressure = circuit.supply;
    working.step(
        if settings.flow_test.is_some() {
            "Supply pressure at the demand, from the flow test"
        } else {
            "Lowest supply pressure"
        },
        units.show(pressure),
    );
    let valves = circuit.links.iter().flat_map(|link| &link.stages).filter(|stage| stage.kind == DeviceKind::Prv);
    if let Some(set) = valves.map(|valve| valve.setting).reduce(Psi::min) {
        let rule = match code {
            Code::Ipc => Some(Rule::find("IPC", "With reducing valve")),
            Code::Upc => Some(Rule::find("UPC", "Share of the reduced")),
            Code::Npc => None,
        };
        let share = rule.map_or(1.0, Rule::value);
        let set_at = units.show(set);
        let percent = trimmed(share * 100.0, 0);
        let wording;
        (pressure, wording) = match code {
            Code::Ipc => (
                set.min(pressure * share),
                format!("With a PRV: the lower of its {set_at} and {percent}% of the supply"),
            ),
            Code::Upc => (
                set.min(pressure) * share,
                format!("With a PRV: {percent}% of the lower of its {set_at} and the supply"),
            ),
            Code::Npc => (set.min(pressure), format!("With a PRV: the lower of its {set_at} and the supply")),
        };
        working.step(wording, units.show(pressure));
        working.citations.extend(rule.map(Rule::cite));
    }

    let (height, datum) = highest_outlet(project, circuit);
    let per_foot = match code {
        Code::Ipc => Some(Rule::find("IPC", "Deduct per foot")),
        Code::Upc => Some(Rule::find("UPC", "Elevation correction")),
        Code::Npc => None,
    };
    let head = per_foot.map_or(settings.static_head, |rule| PsiPerFoot(rule.value()));
    working.citations.extend(per_foot.map(Rule::cite));
    // The UPC's and IPC's tables allow for the tap and the building's meter, and their share of the pressure for a PRV.
    let meter = circuit.meter();
    let in_table = |pipe: usize, position: usize, stage: &Stage| {
        code != Code::Npc
            && (matches!(stage.kind, DeviceKind::Tap | DeviceKind::Prv) || meter == Some((pipe, position)))
    };
    let equipment = project.network.sum_downstream(|pipe| {
        circuit.links[pipe]
            .stages
            .iter()
            .enumerate()
            .filter(|(position, stage)| !in_table(pipe, *position, stage))
            .map(|(_, stage)| stage.loss)
            .sum::<Psi>()
    });
    let special = Rule::find("IPC", "Deduct special fixture");
    let neediest = project
        .needs()
        .map(|(.., need)| need.pressure)
        .filter(|_| code == Code::Ipc)
        .fold(special.pressure(), Psi::max);
    let deductions = [
        (format!("Less the highest outlet{datum}: {} × {}", units.show(height), units.show(head)), head * height),
        (
            "Less equipment, on the path that has the most".into(),
            project.needs().fold(Psi(0.0), |most, (_, pipe, _)| most.max(equipment[pipe])),
        ),
        (format!("Less a fixture's need over {}", units.show(special.pressure())), neediest - special.pressure()),
        ("Less the pressure margin".into(), settings.margin),
    ];
    for (index, (wording, deduction)) in deductions.into_iter().enumerate() {
        if index == 0 || deduction.0 != 0.0 {
            working.step(wording, units.show(deduction));
            pressure = pressure - deduction;
        }
    }
    working.citations.extend(match code {
        Code::Ipc => vec![special.cite(), Rule::find("IPC", "Choose pressure band").cite()],
        Code::Upc => vec![Rule::find("UPC", "Branches use their own").cite()],
        Code::Npc => Vec::new(),
    });
    working.step("Adjusted pressure", units.show(pressure));
    pressure
}

/// The codes measure from the source. But a PRV throws away what the water gained on its way down to it, so an
/// outlet beyond a PRV that stands lower is measured from there. The words say when that decided the height.
fn highest_outlet(project: &Project, circuit: &Circuit) -> (Feet, &'static str) {
    let pipes = &project.network.pipes;
    let mut datums: Vec<Feet> = Vec::with_capacity(pipes.len());
    for (pipe, link) in pipes.iter().zip(&circuit.links) {
        let datum = pipe.parent.map_or(Feet(0.0), |parent| datums[parent]);
        let is_reduced = link.stages.iter().any(|stage| stage.kind == DeviceKind::Prv);
        datums.push(if is_reduced { datum.min(pipe.elevation - pipe.rise) } else { datum });
    }
    let height = |pipe: &usize| pipes[*pipe].elevation - datums[*pipe];
    match greatest(project.fixtures().flat_map(|(placed, _)| placed.pipes()), height) {
        Some(pipe) if datums[pipe].0 < 0.0 => (height(&pipe), ", above its PRV"),
        highest => (highest.as_ref().map(height).unwrap_or_default(), ""),
    }
}

fn developed_length(project: &Project, working: &mut Working) -> Feet {
    let units = project.settings.units;
    let measured = remotest(project);
    working.step("Length to the most remote outlet", units.show(measured));
    if project.settings.code != Code::Ipc {
        return measured;
    }
    let factor = Rule::find("IPC", "Developed length");
    working.step(format!("Developed length: × {} for fittings", factor.value()), units.show(measured * factor.value()));
    working.citations.push(factor.cite());
    measured * factor.value()
}
