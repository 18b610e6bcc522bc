//! Advice on the building's meter: one that is missing, one that is larger than its service, and one whose next
//! size would save much pipe.

use crate::design::Solution;
use crate::design::circuit::Link;
use crate::design::sizing::GovernedBy;
use crate::hydraulics::devices::METERS;
use crate::model::{FindingCode, Findings, Ordered, Origin, Psi, Wording};

/// Adds the findings about the building's meter.
pub fn check(solution: &Solution, findings: &mut Findings) {
    warn_of_missing_meter(solution, findings);
    warn_of_meter_over_service(solution, findings);
    suggest_larger_meter(solution, findings);
}

/// Warns when one unit of the building's meter is larger than the pipe that leaves the source.
fn warn_of_meter_over_service(solution: &Solution, findings: &mut Findings) {
    let (project, units) = (&solution.project, solution.project.settings.units);
    let Some(at) = solution.circuit.meter() else { return };
    let meter = solution.circuit.device(at);
    let service = project.network.root_of(at.pipe);
    let service_size = solution.runs[service].size;
    if let Some(meter_size) = meter.size
        && meter_size > service_size
        && project.settings.origin == Origin::Service
    {
        let row = &project.rows.devices[meter.row];
        let message = format!(
            "{} is {}, but the service, {}, is only {}.",
            row.tag,
            units.show_size(meter_size),
            project.segment(service).title(),
            units.show_size(service_size)
        )
        .with_advice("Give the service a Size at least as large, or use a smaller meter.");
        findings.warn(FindingCode::MeterOverService, &row.place, message);
    }
}

/// A meter is chosen for its own loss alone. Where pressure governs the sizes, suggests the next size if that would add
/// half to the pressure available for friction.
fn suggest_larger_meter(solution: &Solution, findings: &mut Findings) {
    let settings = &solution.project.settings;
    let units = settings.units;
    let Some(at) = solution.circuit.meter() else { return };
    let meter = solution.circuit.device(at);
    if settings.method.is_tabular() || meter.table.is_none() {
        return;
    }
    let Some(larger) = METERS.sizes().find(|&size| Some(size) > meter.size) else { return };
    let row = &solution.project.rows.devices[meter.row];
    let Some(in_larger) = METERS.loss(larger, row.flow_per_unit(solution.flow(at.pipe)), settings.lookup) else {
        return;
    };
    let Some(budget) = solution.zones[0].budget else { return };
    let saving = meter.loss - in_larger.loss;
    let is_scarce = solution.controlling().is_short()
        || solution.governed_by.iter().any(|rule| matches!(rule, GovernedBy::Pressure | GovernedBy::FrictionRate));
    if is_scarce && saving.exceeds(budget.available.max(Psi(2.0)) / 2.0) {
        let message = format!(
            "Pressure is scarce, and a {} meter would lose {} less.",
            units.show_size(larger),
            units.show(saving)
        )
        .with_advice(format!("If the utility allows it, give that as the Size of {}.", row.tag));
        findings.warn(FindingCode::LargerMeter, &row.place, message);
    }
}

/// Warns when the source is a service and some outlet has no meter upstream of it.
fn warn_of_missing_meter(solution: &Solution, findings: &mut Findings) {
    let settings = &solution.project.settings;
    let flow = solution.demands.source.flow;
    let size = solution
        .table_steps
        .as_ref()
        .and_then(|table_steps| table_steps.meter)
        .or_else(|| METERS.recommend(flow, settings.meter_loss, settings.lookup));
    let recommended = size.and_then(|size| Some((size, METERS.loss(size, flow, settings.lookup)?.loss)));
    let has_meter = |link: &Link| u32::from(link.meters().next().is_some());
    let meters_upstream = solution.project.network.sum_downstream(|pipe| has_meter(&solution.circuit.links[pipe]));
    let is_unmetered = solution.outlets.iter().any(|outlet| meters_upstream[outlet.pipe] == 0);
    if let Some((size, loss)) = recommended
        && is_unmetered
        && settings.origin == Origin::Service
    {
        let (size, loss) = (settings.units.show_size(size), settings.units.show(loss));
        let lack = if solution.branch_meters().next().is_some() {
            "No meter is listed for the whole building, so some outlets have no meter loss counted"
        } else {
            "No meter is listed, so no meter loss is counted"
        };
        let message = format!(
            "{lack}. If the supply pressure is measured ahead of one, add a Meter on the \
             Devices sheet: {size} would lose about {loss}."
        )
        .stated_as(format!("{lack}. A {size} meter would lose about {loss}."));
        findings.warn(FindingCode::NoMeter, None, message);
    }
}
