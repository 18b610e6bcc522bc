//! Looks a fixture up for its use, or decides what to do when it has none.

use crate::codes::counted::Counted;
use crate::codes::fixture_type::{FixtureType, Sides};
use crate::codes::load::Load;
use crate::codes::rating::{Rating, rating};
use crate::model::{FindingCode, Findings, Use, Wording};
use crate::project::building::{Building, FixtureEntry};
use crate::project::figures::Figures;
use crate::project::settings::Setting;

/// A fixture's figures for one use.
pub struct Valuation {
    /// The row's own, filled out with the firm's.
    pub figures: Figures,
    /// What the firm cites for its figures.
    pub firm_section: Option<String>,
    /// The code's.
    pub rating: Option<Rating>,
}

impl Valuation {
    /// The load that the fixture would have as it is connected, and how it would be counted.
    fn load(&self, entry: &FixtureEntry) -> Option<(Load, Option<Counted>)> {
        if !self.figures.has_load() {
            return self.rating.as_ref().map(|rating| (rating.load, rating.counted));
        }
        let (has_cold, has_hot) = (entry.cold.is_some(), entry.hot.is_some());
        let own = self.figures.over(self.rating.as_ref().map(|rating| rating.load), has_cold, has_hot);
        Some((if has_cold && has_hot { own } else { Load::from_total(own.total, Sides::Cold) }, None))
    }

    fn has_same_load(&self, other: &Self, entry: &FixtureEntry) -> bool {
        match (self.load(entry), other.load(entry)) {
            (Some((a, a_counted)), Some((b, b_counted))) => {
                let gaps = [a.cold - b.cold, a.hot - b.hot, a.total - b.total];
                a_counted == b_counted && gaps.iter().all(|gap| gap.0.abs() < 1e-9)
            }
            (a, b) => a.is_none() && b.is_none(),
        }
    }

    fn rating_is(&self, test: impl Fn(&Rating) -> bool) -> bool {
        self.rating.as_ref().is_some_and(test)
    }
}

/// With no use given, the figures serve only if every use gives the same load.
pub fn valuation(
    entry: &FixtureEntry,
    building: &Building,
    name: &str,
    kind: Option<FixtureType>,
    usage: Option<Use>,
    findings: &mut Findings,
) -> Valuation {
    let (code, method) = (&building.settings.code, building.settings.method);
    let for_use = |usage: Use| {
        let firms = building.firm_values.value_of(name, code, usage);
        let figures = entry.figures.or(firms.map(|value| value.figures).unwrap_or_default());
        let rating = match kind {
            Some(kind) if building.is_code_known => {
                rating(kind.at_flow(figures.flow_of(Some(kind))), code, method, usage)
            }
            _ => None,
        };
        Valuation { figures, firm_section: firms.and_then(|value| value.section.clone()), rating }
    };
    if let Some(usage) = usage {
        return for_use(usage);
    }

    let [private, public, assembly] = [Use::Private, Use::Public, Use::Assembly].map(for_use);
    let is_flow = |valuation: &Valuation| valuation.rating_is(|rating| rating.hose_flow.is_some());
    if is_flow(&public) && !is_flow(&private) && !public.figures.has_load() {
        let message = format!(
            "Use is blank, so hose bibbs are counted as a flow, as the {} directs. Private ones take fixture units.",
            code.called
        );
        findings.note(FindingCode::OtherUse, &entry.use_cell, message);
        return public;
    }
    let use_matters = !private.has_same_load(&public, entry) || !public.has_same_load(&assembly, entry);
    let is_dwelling_group =
        kind.is_some_and(FixtureType::is_group) && private.rating_is(|rating| !rating.is_sum_of_parts);
    if use_matters && is_dwelling_group {
        let message =
            format!("Use is blank, so {name} takes the units of a dwelling's.").with_advice("If it is Public, say so.");
        findings.warn(FindingCode::MissingUse, &entry.use_cell, message);
        return private;
    }
    let is_setting_refused = || building.settings.cell(Setting::Use).is_some_and(|cell| findings.has_error_at(cell));
    if use_matters && !entry.has_bad_cell && !is_setting_refused() {
        let message = format!("Use is blank, and it changes the load of {name}.")
            .with_advice("Give Private, Public or Assembly, here or as the setting Use.");
        findings.error(FindingCode::MissingValue, &entry.use_cell, message);
    }
    if private.rating_is(|rating| rating.other_use.is_some()) { public } else { private }
}
