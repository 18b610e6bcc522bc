//! The lowest supply pressure at which a design's sizes pass every check.

use super::Design;
use super::checks::{Rated, pipe_ratings};
use super::circuit::Circuit;
use super::outlets::{self, Outlet};
use super::sizing::{VelocityLimits, minimums};
use crate::hydraulics::run::frictions;
use crate::model::{Method, Ordered, Psi, Severity, greatest};

/// `None` when no supply is enough, when one that is enough breaks a static limit, or when the sizes fail a check that
/// pressure has no part in.
pub fn lowest(design: &Design) -> Option<Psi> {
    let (network, friction) = (&design.project.network, frictions(&design.runs));
    let is_deemed_to_comply = design.project.settings.method.is_deemed_to_comply();
    let calculated = if is_deemed_to_comply {
        design.circuit.without_outlet_needs().supply_needed(network, &friction)?
    } else {
        design.circuit.supply_needed(network, &friction)?
    };
    let supply =
        design.working.as_ref().map_or(Some(calculated), |working| Some(calculated.max(working.lowest_supply?)))?;
    let circuit = design.circuit.at_supply(supply);
    (!fails_at_any_pressure(design)
        && !design.advice.recirculation.is_too_hot_for_pex
        && !is_over_a_pipe_rating(design, &circuit)
        && highest_over_static_limit(design, &circuit).is_none())
    .then_some(supply)
}

pub fn is_over_a_pipe_rating(design: &Design, circuit: &Circuit) -> bool {
    let pressures = circuit.pressures(&design.project.network, &frictions(&design.runs));
    pipe_ratings(design, &pressures).values().any(Rated::is_over)
}

fn fails_at_any_pressure(design: &Design) -> bool {
    let has_error =
        |code: &str| design.findings.iter().any(|each| each.severity == Severity::Error && each.code == code);
    let (project, runs) = (&design.project, &design.runs);
    let table = design.working.as_ref().filter(|_| project.settings.method == Method::CodeTable);
    let is_too_small = if table.is_some_and(|table| runs.iter().zip(&table.sizes).any(|(run, size)| run.size < *size)) {
        // A size under the table's may be right in a higher band, so only what binds in every band counts.
        let (limits, least) = (VelocityLimits::new(project, &design.demands), minimums(project, &design.demands));
        let breaks_limit = |pipe: usize| !limits.allow_entered_flows(pipe, &limits.of(pipe), runs[pipe].bore);
        (0..runs.len()).any(|pipe| runs[pipe].size < least[pipe].0 || breaks_limit(pipe))
    } else {
        has_error("high-velocity") || has_error("undersized")
    };
    is_too_small || has_error("wrong-material") || has_error("outside-table")
}

/// The outlet that would be farthest over the code's static limit in this circuit, if any would be.
pub fn highest_over_static_limit(design: &Design, circuit: &Circuit) -> Option<Outlet> {
    let pressures = circuit.pressures(&design.project.network, &frictions(&design.runs));
    let over =
        outlets::all(&design.project, &pressures).into_iter().filter(|outlet| outlet.is_over(design.static_limit));
    greatest(over, |outlet| outlet.at_rest)
}
