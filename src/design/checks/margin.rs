//! Notes on how little pressure the design has to spare.

use crate::design::Solution;
use crate::model::{FindingCode, Findings, Ordered, Psi, Wording};
use crate::project::Setting;

/// Less than this is easily lost to a few fittings that the drawings do not show.
const LOW_MARGIN: Psi = Psi(2.0);

/// Counts the project's `Pressure margin` as part of what is to spare.
pub fn note_if_low(solution: &Solution, findings: &mut Findings) {
    let (settings, worst) = (&solution.project.settings, solution.controlling());
    let spare = worst.margin + settings.margin;
    if !worst.is_short() && LOW_MARGIN.exceeds(spare) {
        let message = format!("{} has only {} to spare.", worst.title(&solution.project), settings.units.show(spare))
            .with_advice("To keep more in reserve, set Pressure margin.");
        findings.note(FindingCode::LowMargin, settings.cell(Setting::Margin), message);
    }
}
