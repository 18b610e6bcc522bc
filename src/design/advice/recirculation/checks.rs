//! What the returns and the devices in a loop must keep to.

use super::Recirculation;
use crate::design::Design;
use crate::hydraulics::material::Family;
use crate::model::{DegF, Findings, Ordered, System};
use crate::project::Setting;

/// The hottest water that PEX may circulate (PDAM chapter 5).
const PEX_HOTTEST: DegF = DegF(140.0);

pub fn check(design: &Design, found: &Recirculation, findings: &mut Findings) {
    let project = &design.project;
    let settings = &project.settings;
    let units = settings.units;
    for (back, leg) in project.network.returns.iter().zip(&found.returns) {
        let row = &project.rows.segments[back.row];
        let hot = project.network.pipes[back.heater].temperature;
        let limit = settings.velocity_limit(System::Return, row.material.family);
        if leg.run.velocity.exceeds(limit) {
            let speed = units.show(leg.run.velocity);
            let size = units.show_size(leg.run.size);
            let limit = units.show(limit);
            findings.error(
                "high-velocity",
                &row.name.place,
                format!("Return {} runs at {speed} in {size}, over its limit of {limit}. Enlarge it.", row.title()),
            );
        }
        if row.material.family == Family::Pex && hot.exceeds(PEX_HOTTEST) {
            let message = format!(
                "Return {} is PEX, which may circulate water at up to {}, not {}.",
                row.title(),
                units.show(PEX_HOTTEST),
                units.show(hot)
            );
            findings.error("over-rating", &row.name.place, message);
        }
        if settings.drop >= hot.above(settings.ambient) {
            let message = "The allowed Temperature drop would take the water down to the Ambient temperature, so the circulation figures mean little.";
            findings.warn("recirculation", settings.cell(Setting::Drop).or(settings.cell(Setting::Ambient)), message);
        }
    }
    for &index in found.supplies.keys().filter(|&&index| project.network.pipes[index].heater != Some(index)) {
        let devices = project.network.pipes[index].devices.iter().map(|&row| &project.rows.devices[row]);
        for device in devices.filter(|device| device.kind.regulates() || device.temperature.is_some()) {
            let message = format!(
                "{} is inside a circulated loop. The circulation figures leave out the change in pressure or temperature that it makes.",
                device.tag
            );
            findings.warn("recirculation", &device.place, message);
        }
    }
}
