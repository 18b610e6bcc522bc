//! The table behind each figure that a design used.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::advice::Advice;
use super::advice::recirculation::Recirculation;
use super::sizing::{self, minimum_sizes};
use super::solution::Solution;
use crate::codes::calculator::DemandFormula;
use crate::codes::counted::Counted;
use crate::codes::requirement::PressureSource;
use crate::codes::{Rule, RuleKey};
use crate::hydraulics::fittings::{Fitting, FittingLoss, Fittings, SOLDERED_FACTOR, THREADED_FACTOR};
use crate::hydraulics::material::{Family, Material};
use crate::model::{Method, Section, Size, System};
use crate::project::{SegmentRow, Setting};
use crate::tables::{self, Citation};

/// One kind of listed fitting in one size and material, as the design counted it.
pub struct FittingUsed<'a> {
    pub material: &'a Material,
    pub size: Size,
    pub fitting: &'a Fitting,
    pub value: FittingLoss,
}

/// All the pipe that has a size: a solution's supplies, and the returns, which the advice sizes.
#[derive(Clone, Copy)]
pub struct Installation<'a> {
    pub solution: &'a Solution,
    pub advice: &'a Advice,
}

impl<'a> Installation<'a> {
    pub fn new(solution: &'a Solution, advice: &'a Advice) -> Self {
        Self { solution, advice }
    }

    /// Each segment row with its size, returns included.
    pub fn sized_rows(self) -> impl Iterator<Item = (&'a SegmentRow, Size)> {
        let solution = self.solution;
        let supplies =
            solution.worst_case.pipes.iter().map(|&pipe| (solution.project.segment(pipe), solution.runs[pipe].size));
        supplies.chain(self.sized_returns())
    }

    /// Each return row with its size.
    pub fn sized_returns(self) -> impl Iterator<Item = (&'a SegmentRow, Size)> {
        let project = &self.solution.project;
        let Recirculation { worst_returns, returns: legs, .. } = &self.advice.recirculation;
        worst_returns
            .iter()
            .map(move |&id| (&project.rows.segments[project.network.returns[id].row], legs[id].run.size))
    }

    pub fn fittings_used(self) -> Vec<FittingUsed<'a>> {
        let solution = self.solution;
        let fitting_losses = solution.project.settings.fitting_losses();
        let mut used = BTreeMap::new();
        for (row, size) in self.sized_rows() {
            let (Fittings::List(list), Some(tube)) = (&row.fittings, row.material.tube(size)) else { continue };
            for fitting in list {
                used.entry((&row.material.name, size, fitting.kind, &fitting.ends)).or_insert_with(|| {
                    let value = fitting_losses.value(fitting, &row.material, tube);
                    FittingUsed { material: &row.material, size, fitting, value }
                });
            }
        }
        used.into_values().collect()
    }

    pub fn citations(self) -> BTreeSet<Citation> {
        let solution = self.solution;
        let project = &solution.project;
        let code = &project.settings.code;
        let mut cited: BTreeSet<Citation> = self.rules_used().into_iter().map(Rule::cite).collect();
        cited.extend(solution.demands.curve_citation(project).cloned());
        cited.extend(code.counted.itemize(solution.demands.counts).into_iter().map(|family| family.citation));
        let fixtures = || solution.worst_case.outlets.iter().map(|outlet| outlet.fixture(project));
        for citation in fixtures().flat_map(|row| &row.citations) {
            if !cited.contains(citation) {
                cited.insert(citation.clone());
            }
        }
        let mut whole_tables = code.always_cited.clone();
        for row in fixtures() {
            if let PressureSource::Table(table) = row.need.source
                && whole_tables.iter().all(|listed| listed.name != table.name)
            {
                whole_tables.push(table);
            }
        }
        cited.extend(whole_tables.into_iter().map(|table| table.cite()));
        let tubes: BTreeMap<_, &Material> =
            self.sized_rows().map(|(row, size)| ((&row.material.name, size), &*row.material)).collect();
        for ((_, size), material) in tubes {
            cited.extend(material.tube(size).and_then(|tube| tube.citation.clone()));
            cited.extend((material.family == Family::Pex).then(|| tables::PEX_RATINGS.cite()));
        }
        cited.extend(self.fittings_used().into_iter().map(|used| used.value.citation));
        let devices = solution.worst_case.pipes.iter().flat_map(|&pipe| &solution.circuit.links[pipe].devices);
        cited.extend(devices.filter_map(|device| Some(device.table.as_ref()?.citation.clone())));
        cited.extend(solution.table_steps.iter().flat_map(|table_steps| table_steps.citations.clone()));
        cited.extend(self.advice.equipment.citations.iter().cloned());
        cited.extend(self.advice.pipe_volumes.iter().map(|volume| volume.class.citation()));
        if project.settings.shows(Section::MeterWorksheet) {
            cited.extend(self.advice.load_change.iter().flat_map(|change| change.citations.iter().cloned()));
        }
        if let Some(estimate) = &solution.demands.source.estimate {
            cited.extend(estimate.groups.iter().filter_map(|(usage, _)| Some(usage.listed()?.cite())));
        }
        cited
    }

    /// The code's single rules that applied to this design, besides the steps of a size table.
    fn rules_used(self) -> Vec<&'a Rule> {
        let solution = self.solution;
        let (project, settings) = (&solution.project, &solution.project.settings);
        let count = |kind: Counted| solution.demands.counts[kind as usize];
        let fittings = self.fittings_used();
        let has_factor = |factor: f64| fittings.iter().any(|used| used.value.factor == factor);
        let has_heater_feed =
            minimum_sizes(project, &solution.demands).iter().any(|&(_, rule)| rule == sizing::GovernedBy::HeaterFeed);
        let has_exempt_outlet =
            solution.outlets.iter().any(|outlet| outlet.is_exempt && outlet.at_rest > solution.static_limit);
        let estimate = solution.demands.source.estimate.as_ref();
        let uses_wistort = estimate.is_some_and(|estimate| estimate.formula != DemandFormula::Convolution);
        let kinds_of_pipe: FxHashSet<(System, Family)> = solution
            .worst_case
            .pipes
            .iter()
            .map(|&pipe| (project.network.pipes[pipe].system, project.segment(pipe).material.family))
            .collect();

        let applied = [
            (RuleKey::MaxStaticPressure, true),
            (RuleKey::MinServiceSize, true),
            (RuleKey::MinOutletPressure, true),
            (RuleKey::AllowedMaterials, true),
            (RuleKey::SeparateLoadShare, settings.method != Method::DwellingTable),
            (RuleKey::StaticHead, !settings.given.contains_key(&Setting::StaticHead)),
            (RuleKey::ThreadedFittingFactor, has_factor(THREADED_FACTOR)),
            (RuleKey::SolderedFittingFactor, has_factor(SOLDERED_FACTOR)),
            (RuleKey::AdditionalHoseBibbs, count(Counted::HoseBibb) > 1),
            (RuleKey::FlushValvesByCount, count(Counted::PublicCloset) + count(Counted::Urinal) > 0),
            (RuleKey::UniformFrictionRate, settings.method == Method::UniformFriction),
            (RuleKey::MinSizeToHeater, has_heater_feed),
            (RuleKey::MaxHotLength, kinds_of_pipe.iter().any(|&(system, _)| system == System::Hot)),
            (RuleKey::SillCocksExempt, has_exempt_outlet),
            (RuleKey::CalculatorOutdoorUse, estimate.is_some_and(|estimate| estimate.outdoor.0 > 0.0)),
            (RuleKey::CalculatorConvolutionLimit, uses_wistort),
            (RuleKey::CalculatorZ, uses_wistort),
            (RuleKey::CalculatorWistortLimit, uses_wistort),
        ];
        let keys = applied.into_iter().filter(|&(_, did_apply)| did_apply).map(|(key, _)| key);
        let mut used: Vec<&Rule> = keys.filter_map(|key| settings.code.rule(key)).collect();
        for (system, family) in kinds_of_pipe {
            used.extend(settings.velocity_ceiling(system, family).map(|ceiling| ceiling.rule));
        }
        used
    }
}
