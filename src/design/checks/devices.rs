//! Each device works within its range.

use std::collections::BTreeMap;

use super::check::Check;
use super::{inlet_pressure, meters};
use crate::design::circuit::DeviceAtFlow;
use crate::design::governing;
use crate::design::{Mode, Solution, issued};
use crate::model::{DeviceKind, FindingCode, Findings, Gpm, Ordered, Psi, Units, Wording};
use crate::project::{DeviceId, DeviceLoss, PipeId, Setting};

/// One copy of a device, and the residual pressure that reaches it.
struct DeviceInlet<'a> {
    pipe: PipeId,
    device: &'a DeviceAtFlow,
    inlet: Psi,
}

/// Checks each device row in its worst copy. Returns a line for each booster and tank.
pub fn check(solution: &Solution, findings: &mut Findings) -> Vec<Check> {
    let mut checks = Vec::new();
    for DeviceInlet { pipe, device, inlet } in worst_copies(solution).into_values() {
        warn_of_loss(solution, pipe, device, findings);
        note_chosen_size(solution, pipe, device, findings);
        warn_of_idle_booster(solution, device, inlet, findings);
        warn_of_likely_mistakes(solution, pipe, device, inlet, findings);
        if device.is_booster_or_tank() {
            checks.push(inlet_pressure::check(solution, pipe, device, inlet - device.loss, findings));
        }
        if device.kind.regulates() {
            note_device_order(solution, pipe, findings);
        }
    }
    meters::check(solution, findings);
    checks
}

/// For each device row, the copy with the lowest inlet pressure.
fn worst_copies(solution: &Solution) -> BTreeMap<DeviceId, DeviceInlet<'_>> {
    let mut worst: BTreeMap<DeviceId, DeviceInlet> = BTreeMap::new();
    for (pipe, link) in solution.circuit.links.iter_enumerated() {
        for (device, inlet) in link.inlets(solution.pressures[pipe].inlet) {
            if worst.get(&device.row).is_none_or(|kept| inlet < kept.inlet) {
                worst.insert(device.row, DeviceInlet { pipe, device, inlet });
            }
        }
    }
    worst
}

/// A sentence on how many copies of a PRV get less than its setting; empty if it has only one copy.
fn count_open_copies(solution: &Solution, prv: &DeviceAtFlow) -> String {
    let links = solution.circuit.links.iter().zip(&solution.pressures);
    let copies = links.flat_map(|(link, at)| link.inlets(at.inlet)).filter(|(device, _)| device.row == prv.row);
    let are_open: Vec<bool> = copies.map(|(_, inlet)| prv.setting.exceeds(inlet)).collect();
    let open = are_open.iter().filter(|&&is_open| is_open).count();
    if are_open.len() > 1 {
        format!(" That is true of {open} of its {} copies.", are_open.len())
    } else {
        String::new()
    }
}

/// The flow at which a device's loss was taken.
fn describe_flow(solution: &Solution, pipe: PipeId, device: &DeviceAtFlow) -> String {
    let row = &solution.project.rows.devices[device.row];
    let flow = solution.project.settings.units.show(row.flow_per_unit(solution.flow(pipe)));
    if row.count > 1 { format!("{flow} per unit") } else { flow }
}

/// One warning for a flow past the end of a device's table or `Loss curve`, for a meter that loses too much, or for both.
fn warn_of_loss(solution: &Solution, pipe: PipeId, device: &DeviceAtFlow, findings: &mut Findings) {
    let (row, settings) = (&solution.project.rows.devices[device.row], &solution.project.settings);
    let units = settings.units;
    let (tag, flow, loss) = (&row.tag, describe_flow(solution, pipe, device), units.show(device.loss));
    let is_over_limit = device.kind == DeviceKind::Meter
        && device.loss.exceeds(settings.meter_loss)
        && (device.table.is_some() || settings.given.contains_key(&Setting::MeterLoss));
    let over_limit = if is_over_limit {
        format!(", over the Max meter loss of {}", units.show(settings.meter_loss))
    } else {
        String::new()
    };
    let scaled_up = |source: &str, last: Gpm| {
        let last = units.show(last);
        format!("{tag} carries {flow}, but {source} ends at {last}. Its loss was scaled up to {loss}{over_limit}.")
    };
    if let Some(last) = device.table.as_ref().and_then(|table| table.beyond) {
        let size = device.size.map(|size| units.show_size(size)).unwrap_or_default();
        let message = scaled_up(&format!("the table for {size}"), last)
            .with_advice("Use a larger one, or give the maker's Loss.");
        findings.warn(FindingCode::PastTable, &row.place, message);
    } else if let Some(curve) = &row.curve
        && row.flow_per_unit(solution.flow(pipe)).exceeds(curve.last().flow)
    {
        let message = scaled_up("its Loss curve", curve.last().flow).with_advice("Add a point, or use a larger one.");
        findings.warn(FindingCode::PastTable, &row.place, message);
    } else if is_over_limit {
        let message = format!("{tag} loses {loss} at {flow}{over_limit}.")
            .with_advice("Give it a larger Size, or the maker's Loss.");
        findings.warn(FindingCode::MeterLoss, &row.place, message);
    }
}

/// Notes a size that the program chose.
fn note_chosen_size(solution: &Solution, pipe: PipeId, device: &DeviceAtFlow, findings: &mut Findings) {
    let (project, units) = (&solution.project, solution.project.settings.units);
    let row = &project.rows.devices[device.row];
    if row.loss == DeviceLoss::Table && row.size.is_none() {
        let size = device.size.map(|size| units.show_size(size)).unwrap_or_default();
        let is_kept = solution.mode != Mode::Resize && issued::meter_size(project, row) == device.size;
        let how = if is_kept { "was issued" } else { "is recommended" };
        let message = format!(
            "{} has no Size. {size} {how}, and its typical loss of {} at {} is counted.",
            row.tag,
            units.show(device.loss),
            describe_flow(solution, pipe, device)
        );
        findings.note(FindingCode::MeterSize, &row.place, message);
    }
}

/// Warns of a booster whose suction pressure is already over its setting.
fn warn_of_idle_booster(solution: &Solution, device: &DeviceAtFlow, inlet: Psi, findings: &mut Findings) {
    let suction = inlet - device.loss;
    if device.kind == DeviceKind::Booster && suction.exceeds(device.setting) {
        let (row, units) = (&solution.project.rows.devices[device.row], solution.project.settings.units);
        let message = format!(
            "{} adds nothing. Its Setting, {}, is the pressure at its outlet, and {} already reaches it.",
            row.tag,
            units.show(device.setting),
            units.show(suction)
        );
        findings.warn(FindingCode::IdleBooster, &row.place, message);
    }
}

/// States the order assumed for several devices on one segment.
fn note_device_order(solution: &Solution, pipe: PipeId, findings: &mut Findings) {
    let (project, devices) = (&solution.project, &solution.circuit.links[pipe].devices);
    if devices.len() > 1 {
        let tags: Vec<&str> = devices.iter().map(|device| project.rows.devices[device.row].tag.as_str()).collect();
        let order = tags.join(", then ");
        let message = format!("On {} the water passes {order}.", project.segment(pipe).title())
            .with_advice("For another order, put them on separate segments.");
        findings.note(FindingCode::DeviceOrder, None, message);
    }
}

/// Warns of a PRV that cannot reach its setting, a backflow preventer with only a Cv, and like devices in series.
fn warn_of_likely_mistakes(
    solution: &Solution,
    pipe: PipeId,
    device: &DeviceAtFlow,
    inlet: Psi,
    findings: &mut Findings,
) {
    let (devices, settings) = (&solution.project.rows.devices, &solution.project.settings);
    let (row, units) = (&devices[device.row], settings.units);
    let tag = &row.tag;
    let first_of_kind = solution.circuit.links[pipe].devices.iter().find(|other| other.kind == device.kind);
    match device.kind {
        DeviceKind::Prv if device.setting.exceeds(inlet) => {
            let message = format!(
                "{} cannot hold its {}: only {} reaches it at the design flow. It is taken to stand wide open.{}",
                governing::copy_name(&solution.project, device.row, pipe),
                units.show(device.setting),
                units.show(inlet),
                count_open_copies(solution, device)
            );
            findings.warn(FindingCode::PrvOpen, &row.place, message);
        }
        DeviceKind::Backflow if matches!(row.loss, DeviceLoss::Cv(_)) => {
            let message = format!("{tag} has only a Cv, which leaves out the load of its springs.")
                .with_advice("Give the maker's Loss.");
            findings.warn(FindingCode::BackflowCv, &row.place, message);
        }
        _ => {}
    }
    let is_seldom_in_series =
        matches!(device.kind, DeviceKind::Backflow | DeviceKind::Meter | DeviceKind::Heater | DeviceKind::Softener);
    if let Some(first) = first_of_kind.filter(|first| first.row != device.row && is_seldom_in_series) {
        let message = format!(
            "{} and {tag} are on one segment, so they are in series and both losses are counted.",
            devices[first.row].tag
        )
        .with_advice("If they are in parallel, give one row with their Count and the loss of one.");
        findings.warn(FindingCode::DevicesInSeries, &row.place, message);
    }
}

/// States each booster setting that was worked out, and how.
pub fn note_booster_settings(solution: &Solution, findings: &mut Findings) {
    let project = &solution.project;
    for row in project.rows.devices.iter().filter(|row| row.has_open_setting) {
        let setting = project.settings.units.show(row.setting);
        let setting =
            project.settings.units.pick(setting.clone(), format!("{setting} ({})", Units::Us.show(row.setting)));
        let how = if solution.mode != Mode::Resize && issued::setting(project, row).is_some() {
            "as it was issued"
        } else if project.settings.max_friction.is_some() {
            "the least whole psi that serves its zone at the sizes that velocity and Max friction give"
        } else {
            "the least whole psi that serves its zone at the sizes that velocity gives"
        };
        findings.note(
            FindingCode::BoosterSetting,
            &row.place,
            format!("{} has no Setting, and is set at {setting}: {how}.", row.tag),
        );
    }
}
