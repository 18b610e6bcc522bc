//! `Code table`: sizes from the code's table of pressure, length and load, by the code's own steps.

use std::collections::BTreeMap;

use super::adjusted_pressure::AdjustedPressures;
use super::choices::Choices;
use super::table_steps::{TableSteps, length_to_most_remote_outlet, lowest_supply, refusal, refuse_continuous_flow};
use crate::codes::size_table::{PressureBand, SizeEntry, SizeTable, first_carrying};
use crate::codes::{Rule, RuleKey};
use crate::design::circuit::{Circuit, DeviceAt, DeviceAtFlow};
use crate::design::{Mode, issued};
use crate::model::{Feet, Finding, FindingCode, Findings, Order, Origin, Psi, Size, Wording, Wsfu};
use crate::project::{PerPipe, PipeId, Project, SegmentId};

/// One length column of the table, in each pressure band.
struct LengthColumn<'a> {
    table: &'a SizeTable,
    name: &'static str,
    bands: Vec<(PressureBand, Vec<SizeEntry>)>,
}

impl LengthColumn<'_> {
    fn band(&self, pressure: Psi) -> Option<&(PressureBand, Vec<SizeEntry>)> {
        self.bands.iter().rfind(|(band, _)| band.takes(pressure))
    }

    fn title(&self, band: PressureBand) -> String {
        format!(
            "{}, {} {}, {}",
            self.table.table.source,
            band.name,
            self.table.pressure_unit(),
            self.name.replace('_', " ")
        )
    }
}

/// The meter or service that the table gives, and each pipe's size.
struct TableSizes {
    /// The smallest meter, or service pipe, that carries the load.
    min_meter_or_service: Option<Size>,
    /// The size of the building supply.
    main: Size,
    sizes: PerPipe<Size>,
    /// Whether the listed meter is large enough, if there is one.
    is_meter_adequate: bool,
}

/// Why the table cannot be read. `head` is the first pipe of the branch, or `None` for the whole building.
enum OutOfTable {
    /// The adjusted pressure is under the lowest band.
    Pressure { head: Option<PipeId>, pressure: Psi },
    /// The load is over the capacity of the column's last row.
    Load { head: Option<PipeId>, load: Wsfu, capacity: Wsfu },
}

/// Raises `choices` to the table's sizes, gives the meter in `circuit` its size, and returns the worked steps.
/// `shared_meter` is the meter that another case of the same service needs.
pub fn size(
    table: &SizeTable,
    choices: &mut Choices,
    circuit: &mut Circuit,
    mode: Mode,
    shared_meter: Option<Size>,
    findings: &mut Findings,
) -> Result<TableSteps, Finding> {
    let project = choices.project;
    let load = choices.demands.source.load;
    let (settings, units) = (&project.settings, project.settings.units);
    refuse_continuous_flow(project)?;
    if let Some(device) = circuit.links.iter().flat_map(|link| &link.devices).find(|device| device.is_booster_or_tank())
    {
        let kind = device.kind.to_string().to_lowercase();
        return Err(refusal(project, format!("its table does not cover a building with a {kind}")));
    }
    let mut table_steps = TableSteps { citations: vec![table.table.cite()], ..TableSteps::default() };
    let pressures = AdjustedPressures::new(project, table, circuit);
    let adjusted = pressures.show_steps(None, circuit.supply, &mut table_steps);
    let band = table
        .band(adjusted)
        .ok_or_else(|| refuse(project, &pressures, OutOfTable::Pressure { head: None, pressure: adjusted }))?;
    table_steps.step("Pressure band", format!("{} {}", band.name, table.pressure_unit()));
    let column = length_column(project, table, &mut table_steps)?;
    table_steps.step("Total load", units.show(load));

    // The meter is the one entered, else the one issued, else the table's.
    let meter = if table.gives_meter { circuit.meter() } else { None };
    let meter_row = meter.map(|at| &project.rows.devices[circuit.device(at).row]);
    let entered_meter = meter_row.and_then(|row| row.size);
    let is_kept = entered_meter.is_none() && mode != Mode::Resize && table.gives_meter;
    let given_meter = if is_kept { issued::building_meter(project) } else { entered_meter };
    let read_with = |meter: Option<Size>| {
        read_table(choices, &column, &pressures, circuit.supply, meter)
            .map_err(|outside| refuse(project, &pressures, outside))
    };
    let mut table_sizes = read_with(given_meter)?;
    let is_replaceable = given_meter.is_none() || (is_kept && mode == Mode::FewestChanges);
    let larger_meter =
        shared_meter.filter(|&size| is_replaceable && Some(size) > table_sizes.min_meter_or_service.max(given_meter));
    if larger_meter.is_some() {
        table_sizes = read_with(larger_meter)?;
    }
    let shown = |size: Option<Size>| size.map(|size| units.show_size(size)).unwrap_or_default();
    if !table_sizes.is_meter_adequate {
        let message = format!(
            "The {} meter is too small: for {}, {} calls for {}.",
            shown(given_meter),
            units.show(load),
            table.table.source,
            shown(table_sizes.min_meter_or_service)
        );
        let place = meter_row.map(|row| &row.place);
        if is_kept && mode == Mode::FewestChanges {
            findings.warn(FindingCode::MeterChanged, place, message + " It is changed to that.");
        } else {
            findings.error(FindingCode::MeterTooSmall, place, message);
        }
    }
    warn_of_conditions(project, table, &mut table_steps, findings);
    if !table.gives_meter {
        table_steps.step(
            "Water service pipe, from the first row that carries the load",
            shown(table_sizes.min_meter_or_service),
        );
    } else {
        let kept =
            if table_sizes.is_meter_adequate || (is_kept && mode == Mode::KeepSizes) { given_meter } else { None };
        table_steps.meter = larger_meter.or(kept).or(table_sizes.min_meter_or_service);
        let services = project.network.roots.iter().map(|&root| project.network.pipes[root].row);
        table_steps.least_meters = services.filter_map(|row| Some((row, table_sizes.min_meter_or_service?))).collect();
        let wording = match kept {
            _ if larger_meter.is_some() => "Meter, as another case needs it",
            Some(_) if is_kept => "Meter, as issued",
            Some(_) => "Meter, as listed",
            None => "Meter, from the first row that carries the load",
        };
        table_steps.step(wording, shown(table_steps.meter));
    }
    table_steps.step("Building supply", shown(Some(table_sizes.main)));
    table_steps.columns.push((column.title(band), table.entries(band, column.name)));
    show_branches(&column, &pressures, circuit.supply, &mut table_steps);
    table_steps.apply(table_sizes.sizes, choices);

    // Find the lowest supply at which the table still allows these sizes and this meter.
    let installed = entered_meter.or(table_steps.meter);
    let main_loss = settings.supply - circuit.supply;
    table_steps.lowest_supply = lowest_supply(settings.supply, |supply| {
        read_table(choices, &column, &pressures, supply - main_loss, installed).is_ok_and(|at| {
            at.is_meter_adequate && choices.allowed.iter().zip(at.sizes).all(|(allowed, size)| allowed.size() >= size)
        })
    });
    // Count the meter's loss at its final size.
    if let Some((DeviceAt { pipe, position }, row)) = meter.zip(meter_row) {
        let device = &mut circuit.links[pipe].devices[position];
        let water = (choices.demands.pipes[pipe].flow, project.network.pipes[pipe].temperature);
        *device = DeviceAtFlow::new(device.row, row, table_steps.meter, water, settings);
    }
    Ok(table_steps)
}

/// Finds the first column at or past the developed length, and writes the steps to it.
fn length_column<'a>(
    project: &Project,
    table: &'a SizeTable,
    table_steps: &mut TableSteps,
) -> Result<LengthColumn<'a>, Finding> {
    let units = project.settings.units;
    let length = developed_length(project, table_steps);
    let Some(name) = table.column(length) else {
        let longest = table.columns().last().map(|(_, length)| units.show(length)).unwrap_or_default();
        let reason =
            format!("the developed length is {}, and {} ends at {longest}", units.show(length), table.table.source);
        return Err(refusal(project, reason));
    };
    table_steps.step("Length column", name.replace('_', " "));
    let bands = table.bands().into_iter().map(|band| (band, table.entries(band, name))).collect();
    Ok(LengthColumn { table, name, bands })
}

/// Each pipe takes the first row that carries its own load on the chosen meter, in the band of its own branch.
fn read_table(
    choices: &Choices,
    column: &LengthColumn,
    pressures: &AdjustedPressures,
    supply: Psi,
    meter: Option<Size>,
) -> Result<TableSizes, OutOfTable> {
    let (project, demands) = (choices.project, choices.demands);
    let is_service = project.settings.origin == Origin::Service;
    let least = project.settings.minimum_service();
    let (building, by_pipe) = pressures.all(supply);
    let entries_at = |head: Option<PipeId>| {
        let pressure = head.map_or(building, |pipe| by_pipe[pipe]);
        column.band(pressure).map(|(_, entries)| entries.as_slice()).ok_or(OutOfTable::Pressure { head, pressure })
    };
    let first_row = |head: Option<PipeId>, entries: &[SizeEntry]| {
        let load = head.map_or(&demands.source, |pipe| &demands.pipes[pipe]).load;
        let capacity = entries.last().map(|entry| entry.load).unwrap_or_default();
        first_carrying(entries, load, None).ok_or(OutOfTable::Load { head, load, capacity })
    };
    let mains: Vec<SizeEntry> = entries_at(None)?.iter().copied().filter(|entry| Some(entry.pipe) >= least).collect();
    let mut min_meter_or_service = first_row(None, &mains)?.supply;
    for &head in pressures.branch_heads() {
        min_meter_or_service = min_meter_or_service.max(first_row(Some(head), entries_at(Some(head))?)?.supply);
    }
    let is_meter_adequate = meter.is_none() || meter >= min_meter_or_service;
    let chosen = if is_meter_adequate { meter.or(min_meter_or_service) } else { min_meter_or_service };
    let main = first_carrying(&mains, demands.source.load, chosen).unwrap_or(first_row(None, &mains)?).pipe;
    let mut sizes = PerPipe::with_capacity(by_pipe.len());
    for (pipe, demand) in demands.pipes.iter_enumerated() {
        let entries = entries_at(Some(pipe))?;
        let size = first_carrying(entries, demand.load, chosen).map_or(main, |entry| entry.pipe);
        sizes.push(if std::ptr::eq(entries, entries_at(None)?) { size.min(main) } else { size });
    }
    // A branch in a lower band needs its size all the way from the source.
    project.network.sum_upstream(&mut sizes, |feeder, fed| *feeder = (*feeder).max(*fed));
    if let [root] = &project.network.roots[..]
        && is_service
        && !column.table.gives_meter
    {
        sizes[*root] = sizes[*root].max(chosen.unwrap_or(main)).max(main);
    }
    let main = pressures.branch_heads().iter().map(|&head| sizes[head]).fold(main, Size::max);
    Ok(TableSizes { min_meter_or_service, main, sizes, is_meter_adequate })
}

/// The finding that says why the table cannot be used.
fn refuse(project: &Project, pressures: &AdjustedPressures, outside: OutOfTable) -> Finding {
    let (table, units) = (pressures.table, project.settings.units);
    let place =
        |head: Option<PipeId>| head.map(|head| format!(" beyond {}", pressures.device_tags(head))).unwrap_or_default();
    let source = table.table.source;
    refusal(
        project,
        match outside {
            OutOfTable::Pressure { head, pressure } => {
                let least = units.show(table.bands()[0].from);
                format!(
                    "the adjusted pressure{} is {}, and {source} begins at {least}",
                    place(head),
                    units.show(pressure)
                )
            }
            OutOfTable::Load { head, load, capacity } => {
                format!(
                    "the load{} is {}, and this column of {source} ends at {}",
                    place(head),
                    units.show(load),
                    units.show(capacity)
                )
            }
        },
    )
}

/// Writes the steps for each branch that has a device. Of a typical's copies, the one with the least pressure is shown.
fn show_branches(column: &LengthColumn, pressures: &AdjustedPressures, supply: Psi, table_steps: &mut TableSteps) {
    let (building, by_pipe) = pressures.all(supply);
    let pipes = &pressures.project.network.pipes;
    let mut worst: BTreeMap<SegmentId, PipeId> = BTreeMap::new();
    for &head in pressures.branch_heads() {
        let kept = worst.entry(pipes[head].row).or_insert(head);
        if by_pipe[head] < by_pipe[*kept] {
            *kept = head;
        }
    }
    let mut heads: Vec<PipeId> = worst.into_values().collect();
    heads.order();
    for head in heads {
        let Some((band, entries)) = column.band(by_pipe[head]) else { continue };
        let (devices, units) = (pressures.device_tags(head), pressures.project.settings.units);
        if column.band(building).is_some_and(|(own, _)| own.name == band.name) {
            table_steps.step(
                format!("Beyond {devices}, the adjusted pressure is in the same band"),
                units.show(by_pipe[head]),
            );
            continue;
        }
        table_steps.step(format!("Beyond {devices}, on {}:", pipes[head].id), "");
        if pressures.show_steps(Some(head), supply, table_steps) > by_pipe[head] {
            table_steps.step("Held to that of the pipe that feeds it", units.show(by_pipe[head]));
        }
        table_steps.step(
            "Pressure band, for this branch and for its load on the way from the source",
            format!("{} {}", band.name, column.table.pressure_unit()),
        );
        if table_steps.columns.iter().all(|(title, _)| *title != column.title(*band)) {
            table_steps.columns.push((column.title(*band), entries.clone()));
        }
    }
}

/// The length to the most remote outlet, times the code's factor for fittings if it has one. Writes the steps.
fn developed_length(project: &Project, table_steps: &mut TableSteps) -> Feet {
    let units = project.settings.units;
    let measured = length_to_most_remote_outlet(project);
    table_steps.step("Length to the most remote outlet", units.show(measured));
    let Some(factor) = project.settings.code.rule(RuleKey::TableLengthFactor) else { return measured };
    let developed = measured * factor.value;
    table_steps.step(format!("Developed length: × {} for fittings", factor.value), units.show(developed));
    table_steps.citations.push(factor.cite());
    developed
}

/// A table may be only for buildings up to some height or area, which the project does not state.
fn warn_of_conditions(project: &Project, table: &SizeTable, table_steps: &mut TableSteps, findings: &mut Findings) {
    let mut limits = Vec::new();
    for (key, singular, plural) in [(RuleKey::TableMaxStories, "story", "stories"), (RuleKey::TableMaxArea, "m²", "m²")]
    {
        let rule = project.settings.code.rule(key);
        limits.extend(rule.map(|rule| format!("{} {}", rule.value, if rule.value == 1.0 { singular } else { plural })));
        table_steps.citations.extend(rule.map(Rule::cite));
    }
    if !limits.is_empty() {
        let message = format!("{} is for up to {}.", table.called, limits.join(" and "))
            .with_advice("Confirm that this building is one.");
        findings.warn(FindingCode::MethodConditions, None, message);
    }
}
