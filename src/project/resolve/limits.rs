//! Refuses a project that would take too much memory to size.

use rustc_hash::FxHashSet;

use crate::codes::calculator::{EndUse, MOST_DISTINCT_FLOWS};
use crate::model::{DemandBasis, FindingCode, Findings};
use crate::project::rows::Rows;
use crate::project::settings::Settings;

/// Each flow of hose bibb, and under the Water Demand Calculator of any fixture, is counted on each segment.
pub fn check_distinct_flows(rows: &Rows, settings: &Settings, findings: &mut Findings) {
    let mut distinct = FxHashSet::default();
    for row in &rows.fixtures {
        let end_use = if settings.demand == DemandBasis::Calculator { row.kind.and_then(EndUse::of) } else { None };
        distinct.extend(row.hose_flow.map(|flow| ("Hose bibb", flow.0.to_bits(), None)));
        let probability = row.probability.as_ref().map(|probability| probability.value.to_bits());
        let name = if probability.is_some() { Some(row.name.as_str()) } else { end_use.map(EndUse::name) };
        distinct.extend(name.zip(row.flow).map(|(name, flow)| (name, flow.0.to_bits(), probability)));
        if distinct.len() > MOST_DISTINCT_FLOWS {
            let message = format!(
                "With this row, the fixtures pass the limit of {MOST_DISTINCT_FLOWS} different \
                 flows. Round each Flow to the maker's rating."
            );
            return findings.error(FindingCode::TooLarge, &row.place, message);
        }
    }
}
