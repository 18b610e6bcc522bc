//! Every outlet gets its required pressure, and no flowing pipe is under vacuum.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::check::Check;
use super::remedy;
use crate::codes::CodeProfile;
use crate::codes::requirement::{DEFAULT_OUTLET_PRESSURE, PressureSource};
use crate::design::outlets::Outlet;
use crate::design::{Solution, paths};
use crate::model::text::list;
use crate::model::{FindingCode, Findings, Ordered, Psi, Severity, System, Wording, least};
use crate::project::{DeviceId, PipeId};

/// Many flush valves will not reseat on less, whatever the code allows.
const FLUSH_VALVE_PRESSURE: Psi = Psi(25.0);

/// Checks the residual pressure at every outlet. Must run after the other checks, since a remedy depends on what else
/// fails.
pub fn check(solution: &Solution, findings: &mut Findings) -> Vec<Check> {
    let project = &solution.project;
    let settings = &project.settings;
    let units = settings.units;
    let (severity, table_note) = if settings.method.is_deemed_to_comply() {
        (Severity::Warning, " The code accepts its table's sizes all the same.")
    } else {
        (Severity::Error, "")
    };
    for outlet in solution.worst_case.outlets.iter().filter(|outlet| outlet.is_short()) {
        // The three figures must add up as they are printed, but no shortfall prints as none.
        let least_shown = units.round_up(Psi(1e-5));
        let [residual, required, short] =
            [outlet.residual, outlet.required_with_margin(), (-outlet.margin).max(least_shown)]
                .map(|pressure| units.show(pressure));
        let message = format!(
            "{} gets {residual} and needs {required}: it is {short} short.{table_note}",
            outlet.title(project)
        )
        .stated_as(format!(
            "{} has a residual pressure of {residual} and requires {required}: it is {short} short.{table_note}",
            outlet.title(project)
        ));
        findings.add(severity, FindingCode::LowPressure, &outlet.fixture(project).place, message);
    }
    remedy::for_shortfalls(solution, severity, findings);

    let vacuum = check_vacuum(solution, severity, findings);
    warn_of_flush_valves(solution, findings);
    let worst = solution.controlling();
    report_default_pressures(solution, findings);
    let friction: Psi = paths::upstream(solution, worst.pipe).map(|pipe| solution.runs[pipe].friction).sum();
    if friction.exceeds(settings.supply / 2.0) && solution.zones.len() == 1 {
        let message = format!(
            "Friction takes {} on the way to {}, over half the supply. Pressure there will swing with use.",
            units.show(friction),
            worst.title(project)
        );
        findings.note(FindingCode::HighFriction, None, message);
    }
    let outlets = Check {
        name: "Flowing pressure at outlets".into(),
        section: section_for(worst.source(project), &settings.code),
        limit: format!("≥ {}", units.show(worst.required_with_margin())),
        worst: units.show(worst.residual),
        at: worst.title(project),
        fault: worst.is_short().then_some(severity),
    };
    [outlets].into_iter().chain(vacuum).collect()
}

/// Warns of flush valves that meet their required pressure but get less than [`FLUSH_VALVE_PRESSURE`].
fn warn_of_flush_valves(solution: &Solution, findings: &mut Findings) {
    let (project, units) = (&solution.project, solution.project.settings.units);
    let is_low = |outlet: &&Outlet| {
        outlet.fixture(project).flush_valve
            && outlet.system == System::Cold
            && !outlet.is_short()
            && FLUSH_VALVE_PRESSURE.exceeds(outlet.residual)
    };
    let low: Vec<&Outlet> = solution.worst_case.outlets.iter().filter(is_low).collect();
    let Some(worst) = least(&low, |outlet| outlet.residual) else { return };
    let mut seen = FxHashSet::default();
    let tags = list(low.iter().map(|outlet| &outlet.fixture(project).tag).filter(|tag| seen.insert(*tag)));
    let limit = units.show(FLUSH_VALVE_PRESSURE);
    let lowest = units.show(worst.residual);
    let message = format!("Flush valves get under {limit}, as little as {lowest}: {tags}.")
        .with_advice("Confirm that the maker allows it, or give a Min pressure.");
    findings.warn(FindingCode::FlushValvePressure, &worst.fixture(project).place, message);
}

/// The code's section on outlet pressure, with the source of the figure if that is not the code.
fn section_for(source: PressureSource, code: &CodeProfile) -> String {
    match source {
        PressureSource::CodeMinimum => source.describe(code).into(),
        PressureSource::Table(table) if code.owns(table) => code.sections.outlet_pressure.clone(),
        _ => format!("{}; required by: {}", code.sections.outlet_pressure, source.describe(code)),
    }
}

/// A pressure under zero is an error under every method. `shortfall` is the severity of an outlet that is short.
fn check_vacuum(solution: &Solution, shortfall: Severity, findings: &mut Findings) -> Option<Check> {
    let project = &solution.project;
    let units = project.settings.units;
    let (place, pressure, cell) = match least(vacuum_points(solution), |point| point.pressure) {
        _ if Psi(0.0).exceeds(solution.circuit.supply) => ("in the main".into(), solution.circuit.supply, None),
        Some(VacuumPoint { past_device: Some(row), pressure, .. }) => {
            let device = &project.rows.devices[row];
            (format!("just past {}", device.tag), pressure, Some(&device.place))
        }
        Some(VacuumPoint { pipe, past_device: None, pressure }) => (
            format!("at the end of {}", project.network.pipes[pipe].id),
            pressure,
            Some(&project.segment(pipe).name.place),
        ),
        None => return None,
    };
    // An outlet that fails has been reported, and its remedy covers this.
    if shortfall != Severity::Error || !solution.controlling().is_short() {
        let remedy =
            remedy::supply_remedy(solution, &solution.circuit.without_outlet_requirements(), -pressure, findings);
        let message = format!(
            "The pressure {place} falls to {}: the water cannot be driven past that point.",
            units.show(pressure)
        )
        .followed_by(remedy);
        findings.error(FindingCode::Vacuum, cell, message);
    }
    Some(Check {
        name: "Flowing pressure anywhere".into(),
        section: "No vacuum".into(),
        limit: format!("≥ {}", units.show(Psi(0.0))),
        worst: units.show(pressure),
        at: place,
        fault: Some(Severity::Error),
    })
}

/// Says where the default required pressure was used, since it is Pipewright's figure and not the fixture's.
fn report_default_pressures(solution: &Solution, findings: &mut Findings) {
    let project = &solution.project;
    let worst = solution.controlling();
    let is_default = |outlet: &&Outlet| outlet.source(project).is_default();
    let names: BTreeSet<&str> =
        solution.worst_case.outlets.iter().filter(is_default).map(|outlet| &*outlet.fixture(project).name).collect();
    let taken = project.settings.units.show(DEFAULT_OUTLET_PRESSURE);
    if !names.is_empty() {
        let message = format!(
            "With no Min pressure and no higher figure in the code's table, {taken} is taken for {}.",
            list(names)
        );
        findings.note(FindingCode::DefaultPressure, None, message);
    }
    if is_default(&worst)
        && worst.fixture(project).kind.is_none_or(|kind| project.settings.code.fixture_rows.flows.of(kind).is_none())
    {
        let message = format!("{} controls the design at the default of {taken}.", worst.title(project))
            .with_advice("Give its own Min pressure.");
        findings.warn(FindingCode::DefaultPressure, &worst.fixture(project).place, message);
    }
}

/// A point at which the residual pressure is under zero.
struct VacuumPoint {
    pipe: PipeId,
    /// The device at whose outlet it is; `None` at the end of the pipe.
    past_device: Option<DeviceId>,
    pressure: Psi,
}

/// Every such point in the pipes that have flow.
fn vacuum_points(solution: &Solution) -> Vec<VacuumPoint> {
    let mut points = Vec::new();
    for ((pipe, link), at) in solution.circuit.links.iter_enumerated().zip(&solution.pressures) {
        if link.min_pressure != Psi(0.0) {
            continue;
        }
        let mut check = |past_device, pressure| {
            if Psi(0.0).exceeds(pressure) {
                points.push(VacuumPoint { pipe, past_device, pressure });
            }
        };
        for (device, inlet) in link.governing_inlets(at) {
            check(Some(device.row), device.residual_outlet(inlet));
        }
        check(None, at.end);
    }
    points
}
