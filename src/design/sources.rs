//! The table behind each figure that a design used.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::Design;
use super::sizing::{self, minimums};
use crate::codes::calculator::{Formula, convolution_limit};
use crate::codes::counted::{Counted, Ladders};
use crate::codes::rules::{self, Rule};
use crate::hydraulics::fittings::{Fitting, Fittings, Value};
use crate::hydraulics::material::{Family, Material};
use crate::model::{Code, Method, Size, System};
use crate::project::{SegmentRow, Setting};
use crate::tables::{self, Citation};

/// One kind of listed fitting in one size and material, as the design counted it.
pub struct FittingUsed<'a> {
    pub material: &'a Material,
    pub size: Size,
    pub fitting: &'a Fitting,
    pub value: Value,
}

/// Each segment row with its size, returns included.
pub fn sized_rows(design: &Design) -> impl Iterator<Item = (&SegmentRow, Size)> {
    let supplies = design.shown.pipes.iter().map(|&pipe| (design.project.segment(pipe), design.runs[pipe].size));
    let returns = design.project.network.returns.iter().zip(&design.advice.recirculation.returns);
    supplies.chain(returns.map(|(back, result)| (&design.project.rows.segments[back.row], result.run.size)))
}

pub fn fittings_used(design: &Design) -> Vec<FittingUsed<'_>> {
    let valuer = design.project.settings.valuer();
    let mut used = BTreeMap::new();
    for (row, size) in sized_rows(design) {
        let (Fittings::List(list), Some(tube)) = (&row.fittings, row.material.tube(size)) else { continue };
        for fitting in list {
            used.entry((&row.material.name, size, fitting.kind, &fitting.ends)).or_insert_with(|| {
                let value = valuer.value(fitting, &row.material, tube);
                FittingUsed { material: &row.material, size, fitting, value }
            });
        }
    }
    used.into_values().collect()
}

pub fn citations(design: &Design) -> BTreeSet<Citation> {
    let project = &design.project;
    let code = project.settings.code;
    let mut cited: BTreeSet<Citation> = [rules::static_limit(code).cite(), rules::service_minimum(code).cite()].into();
    cited.extend(design.demands.curve_citation(project).cloned());
    cited.extend(Ladders::of(code).itemise(design.demands.counts).into_iter().map(|family| family.citation));
    let fixtures = || design.shown.outlets.iter().map(|outlet| outlet.fixture(project));
    for citation in fixtures().flat_map(|row| &row.citations) {
        if !cited.contains(citation) {
            cited.insert(citation.clone());
        }
    }
    if fixtures().any(|row| row.need.source == tables::IPC_FIXTURE_FLOW_PRESSURE.source) {
        cited.insert(tables::IPC_FIXTURE_FLOW_PRESSURE.cite());
    }
    cited.extend((code == Code::Ipc).then(|| tables::IPC_FIXTURE_MIN_SIZE.cite()));
    cited.extend(rules_used(design).into_iter().map(Rule::cite));
    let tubes: BTreeMap<_, &Material> =
        sized_rows(design).map(|(row, size)| ((&row.material.name, size), &*row.material)).collect();
    for ((_, size), material) in tubes {
        cited.extend(material.tube(size).and_then(|tube| tube.citation.clone()));
        cited.extend((material.family == Family::Pex).then(|| tables::PEX_RATINGS.cite()));
    }
    cited.extend(fittings_used(design).into_iter().map(|used| used.value.citation));
    let stages = design.shown.pipes.iter().flat_map(|&pipe| &design.circuit.links[pipe].stages);
    cited.extend(stages.filter_map(|stage| Some(stage.table.as_ref()?.citation.clone())));
    cited.extend(design.working.iter().flat_map(|working| working.citations.clone()));
    if let Some(estimate) = &design.demands.source.estimate {
        cited.extend(estimate.groups.iter().map(|(end_use, _)| end_use.cite()));
        cited.extend((estimate.outdoor.0 > 0.0).then(|| Rule::find("WDC", "Outdoor use").cite()));
        if estimate.formula != Formula::Convolution {
            let rules =
                [convolution_limit(), Rule::find("WDC", "99th percentile"), Rule::find("WDC", "Hunter number from")];
            cited.extend(rules.map(Rule::cite));
        }
    }
    cited
}

/// The single rules that bore on this design, besides those of its table or calculator.
fn rules_used(design: &Design) -> Vec<Rule> {
    let (project, settings) = (&design.project, &design.project.settings);
    let (is_ipc, is_upc) = (settings.code == Code::Ipc, settings.code == Code::Upc);
    let counts = design.demands.counts;
    let has_valves_by_count = counts[Counted::PublicCloset as usize] + counts[Counted::Urinal as usize] > 0;
    let fittings = fittings_used(design);
    let has_basis = |words: &str| fittings.iter().any(|used| used.value.basis.contains(words));
    let has_heater_feed = minimums(project, &design.demands).iter().any(|least| least.1 == sizing::Rule::HeaterFeed);
    let named = [
        (is_ipc && !settings.given.contains_key(&Setting::StaticHead), "IPC", "Static head"),
        (has_basis("× copper"), "IPC", "Multiplier for threaded"),
        (is_upc, "UPC", "Minimum pressure"),
        (is_upc, "UPC", "Separate hot"),
        (is_upc && counts[Counted::HoseBibb as usize] > 1, "UPC", "Reduced value"),
        (is_upc && has_valves_by_count, "UPC", "Flushometer values"),
        (is_upc && settings.method == Method::UniformFriction, "UPC", "Allowed loss"),
        (has_basis("as soldered"), "UPC", "Soldered fittings"),
        (has_heater_feed, "NPC", "Minimum size from the service"),
    ];
    let mut used: Vec<Rule> =
        named.into_iter().filter(|rule| rule.0).map(|(_, code, opening)| Rule::find(code, opening)).collect();
    let kinds: HashSet<(System, Family)> = design
        .shown
        .pipes
        .iter()
        .map(|&pipe| (project.network.pipes[pipe].system, project.segment(pipe).material.family))
        .collect();
    used.extend(kinds.iter().filter_map(|&(system, family)| Some(settings.velocity_ceiling(system, family)?.1)));
    used.extend(rules::hot_length_limit(settings.code).filter(|_| kinds.iter().any(|kind| kind.0 == System::Hot)));
    let is_excepted = design.outlets.iter().any(|outlet| outlet.is_exempt && outlet.at_rest > design.static_limit);
    used.extend(rules::static_exception(settings.code).filter(|_| is_excepted));
    used
}
