//! The table behind each figure that a design used.

use std::collections::{BTreeMap, BTreeSet};

use super::Design;
use crate::codes::calculator::{Formula, convolution_limit};
use crate::codes::counted::{Counted, Ladders};
use crate::codes::rules::{self, Rule};
use crate::hydraulics::fittings::{self, Fitting, Fittings, Value};
use crate::hydraulics::material::{Family, Material};
use crate::model::{Code, Size};
use crate::project::SegmentRow;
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
    let mut used = BTreeMap::new();
    for (row, size) in sized_rows(design) {
        let (Fittings::List(list), Some(tube)) = (&row.fittings, row.material.tube(size)) else { continue };
        for fitting in list {
            used.entry((&row.material.name, size, fitting.kind, &fitting.ends)).or_insert_with(|| {
                let value = fittings::value(fitting, &row.material, tube, design.project.settings.pex_system);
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
    match code {
        Code::Ipc => cited.extend([tables::IPC_FIXTURE_MIN_SIZE.cite()]),
        Code::Upc => {
            cited.extend([Rule::find("UPC", "Minimum pressure").cite(), Rule::find("UPC", "Separate hot").cite()])
        }
        Code::Npc => {}
    }
    if design.demands.counts[Counted::HoseBibb as usize] > 1 {
        cited.insert(Rule::find("UPC", "Reduced value").cite());
    }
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
        cited.extend((estimate.formula != Formula::Convolution).then(|| convolution_limit().cite()));
    }
    cited
}
