//! What the returns and the devices in a loop must keep to.

use std::collections::BTreeSet;

use super::results::Recirculation;
use crate::design::Solution;
use crate::hydraulics::material::Family;
use crate::model::{DegF, DeviceKind, FindingCode, Findings, Ordered, System, Wording};
use crate::project::{PipeId, Project, Setting};

/// The hottest water that PEX may circulate (PDAM chapter 5).
const PEX_HOTTEST: DegF = DegF(140.0);

/// Gives whether any circulated PEX, supply or return, is too hot.
pub fn check_pex(solution: &Solution, found: &Recirculation, findings: &mut Findings) -> bool {
    let (project, units) = (&solution.project, solution.project.settings.units);
    let supplies =
        found.supplies.keys().map(|&pipe| &project.network.pipes[pipe]).map(|pipe| (pipe.row, pipe.temperature));
    let returns = project.network.returns.iter().map(|return_pipe| (return_pipe.row, return_pipe.temperature));
    let mut is_too_hot = false;
    for (row, hot) in supplies.chain(returns).map(|(row, hot)| (&project.rows.segments[row], hot)) {
        if row.material.family == Family::Pex && hot.exceeds(PEX_HOTTEST) {
            let [hottest, hot] = [PEX_HOTTEST, hot].map(|temperature| units.show(temperature));
            let message = format!("{} is PEX, which may circulate water at up to {hottest}, not {hot}.", row.title());
            findings.error(FindingCode::OverRating, &row.name.place, message);
            is_too_hot = true;
        }
    }
    is_too_hot
}

pub fn check(solution: &Solution, found: &Recirculation, findings: &mut Findings) {
    let project = &solution.project;
    let settings = &project.settings;
    report_circulators(project, found, findings);
    warn_of_hot_ties(project, findings);
    warn_of_shared_returns(project, findings);
    for return_pipe in &project.network.returns {
        if settings.drop >= return_pipe.temperature.above(settings.ambient) {
            let message = "The allowed Temperature drop would take the water down to the Ambient temperature, so the circulation figures mean little.";
            findings.warn(
                FindingCode::Recirculation,
                settings.cell(Setting::Drop).or(settings.cell(Setting::Ambient)),
                message,
            );
        }
    }
    for &index in found.supplies.keys().filter(|&&index| project.network.pipes[index].loop_start != Some(index)) {
        let devices = project.network.pipes[index].devices.iter().map(|&row| &project.rows.devices[row]);
        for device in devices.filter(|device| device.kind.regulates() || device.kind == DeviceKind::Mixer) {
            let message = format!(
                "{} is inside a circulated loop. The circulation figures leave out the change in pressure or temperature that it makes.",
                device.tag
            );
            findings.warn(FindingCode::Recirculation, &device.place, message);
        }
    }
}

/// Reports each listed circulator that is in no loop, or whose loops pass another.
fn report_circulators(project: &Project, found: &Recirculation, findings: &mut Findings) {
    let in_loops: BTreeSet<_> = found.circulators.iter().filter_map(|each| each.row).collect();
    let followed = found.circulators.iter().filter(|each| each.balanced.len() < each.loops.len());
    let followed: BTreeSet<_> = followed.filter_map(|each| each.row).collect();
    for (id, row) in project.rows.devices.iter_enumerated().filter(|(_, row)| row.kind == DeviceKind::Circulator) {
        if !in_loops.contains(&id) {
            let message =
                format!("{} is in no circulated loop, so it has no duty.", row.tag).with_advice("Put it on a return.");
            findings.note(FindingCode::Recirculation, &row.place, message);
        } else if followed.contains(&id) {
            let message =
                format!("{} shares a loop with another circulator, and each is scheduled for the whole head.", row.tag)
                    .with_advice("For pumps in parallel, give one row a Count and Standby.");
            findings.warn(FindingCode::Recirculation, &row.place, message);
        }
    }
}

/// Circulation and waits are worked on the tree as entered, which is right for a hot ring only if a return leaves both
/// of its ends.
fn warn_of_hot_ties(project: &Project, findings: &mut Findings) {
    let network = &project.network;
    let has_return = |pipe: PipeId| network.returns.iter().any(|return_pipe| return_pipe.starts.contains(&pipe));
    for tie in project.ties.all.iter().filter(|tie| network.pipes[tie.pipe].system == System::Hot) {
        let [row, other] = [tie.pipe, tie.joins].map(|pipe| project.segment(pipe));
        if !(has_return(tie.pipe) && has_return(tie.joins)) {
            let message = format!(
                "Recirculation and hot water waits are worked as if {} did not join {}.",
                row.title(),
                other.title()
            )
            .with_advice("To circulate both sides of the ring, list both in a return's From.");
            findings.warn(FindingCode::Recirculation, row.tie_to.as_ref().map(|name| &name.place), message);
        }
    }
}

/// Warns of the return in which loops of two temperatures meet.
fn warn_of_shared_returns(project: &Project, findings: &mut Findings) {
    let network = &project.network;
    for return_pipe in &network.returns {
        let from_pipes = return_pipe.starts.iter().map(|&pipe| network.pipes[pipe].temperature);
        let mut entering =
            from_pipes.chain(return_pipe.feeders.iter().map(|&feeder| network.returns[feeder].temperature));
        if let Some(cooler) = entering.find(|&temperature| return_pipe.temperature.exceeds(temperature)) {
            let row = &project.rows.segments[return_pipe.row];
            let [hotter, cooler] =
                [return_pipe.temperature, cooler].map(|temperature| project.settings.units.show(temperature));
            let message = format!(
                "Return {} joins loops at {hotter} and {cooler}, so the temperature shown for their return is \
                 the blend.",
                row.title()
            )
            .with_advice("Give each temperature a return of its own.");
            findings.warn(FindingCode::Recirculation, &row.name.place, message);
        }
    }
}
