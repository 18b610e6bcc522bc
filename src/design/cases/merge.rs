//! One list of findings, and one table of checks, from those of each case.

use rustc_hash::FxHashMap;

use crate::design::checks::Check;
use crate::model::{Finding, Findings};
use crate::project::cases::CaseName;

/// A finding that only one case has is given that case's name, if a feed is shut in it.
pub fn merge_findings(cases: &[(&CaseName, &Findings)], merged: &mut Findings) {
    let mut counts: FxHashMap<&Finding, usize> = FxHashMap::default();
    for finding in cases.iter().flat_map(|(_, findings)| findings.iter()) {
        *counts.entry(finding).or_default() += 1;
    }
    for (name, findings) in cases {
        merged.extend(findings.iter().map(|finding| {
            let is_named = name.is_outage && counts[finding] == 1;
            if is_named { finding.reworded(|text| name.introduce(text)) } else { finding.clone() }
        }));
    }
}

/// Like checks stand together. A line that only one case has names that case.
pub fn merge_checks(cases: &[(&CaseName, &[Check])]) -> Vec<Check> {
    let all: Vec<(&CaseName, &Check)> =
        cases.iter().flat_map(|&(name, checks)| checks.iter().map(move |check| (name, check))).collect();
    let mut merged: Vec<Check> = Vec::new();
    for &(name, check) in &all {
        let is_shared = all.iter().filter(|(_, other)| *other == check).count() > 1;
        if !is_shared {
            merged.push(Check { at: format!("{} ({})", check.at, name.text), ..check.clone() });
        } else if !merged.contains(check) {
            merged.push(check.clone());
        }
    }
    merged.sort_by_cached_key(|check| all.iter().position(|(_, first)| first.name == check.name));
    merged
}
