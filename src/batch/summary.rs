//! One row a project, worst first.

use std::path::Path;

use super::job::{Digest, Outcome, status};
use crate::export::view::{Cell, Table, Tone};
use crate::input::files::{folder_of, relative_folder};
use crate::model::{Severity, Units};

/// Those that could not be used, then those that fail, then by margin.
pub fn sort(outcomes: &mut [Outcome]) {
    let rank = |outcome: &Outcome| outcome.digest.as_ref().map(|digest| (digest.passes, digest.margin));
    outcomes.sort_by(|a, b| {
        rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal).then_with(|| a.name.cmp(&b.name))
    });
}

/// In metric units if every project is metric, else in US units.
pub fn table(outcomes: &[Outcome]) -> Table {
    let all_metric =
        outcomes.iter().filter_map(|outcome| outcome.digest.as_ref()).all(|digest| digest.units == Units::Metric);
    let units = if all_metric { Units::Metric } else { Units::Us };
    let lines = outcomes.iter().map(|outcome| (outcome, outcome.digest.as_ref()));
    let words = |digest: Option<&Digest>, text: fn(&Digest) -> &String| digest.map(text).cloned().unwrap_or_default();
    let tally = |count: usize| if count == 0 { Cell::Blank } else { Cell::Fixed(count as f64, 0) };
    Table::of(units, lines)
        .text("name", "Project", |(outcome, _)| outcome.name.clone())
        .text("status", "Status", |(_, digest)| status(*digest))
        .optional("supply", "Supply", |(_, digest)| digest.map(|digest| digest.supply))
        .optional("demand", "Demand", |(_, digest)| digest.map(|digest| digest.demand))
        .size("service", "Service", |(_, digest)| digest.map(|digest| digest.service))
        .optional("margin", "Margin", |(_, digest)| digest.map(|digest| digest.margin))
        .optional("required", "Required supply", |(_, digest)| {
            (*digest)?.required_supply.map(|supply| units.round_up(supply))
        })
        .cells("resized", "Sizes changed", "", |(_, digest)| {
            digest.and_then(|digest| digest.resized).map_or(Cell::Blank, |count| Cell::Fixed(count as f64, 0))
        })
        .cells("warnings", "Warnings", "", |(outcome, _)| tally(outcome.warnings().count()))
        .cells("reading", "Reading warnings", "", |(outcome, _)| {
            tally(outcome.warnings().filter(|warning| warning.is_about_reading).count())
        })
        .size("meter", "Meter", |(_, digest)| (*digest)?.meter)
        .text("boosts", "Boost", |(_, digest)| words(*digest, |digest| &digest.boosts))
        .text("standards", "Standards", |(_, digest)| words(*digest, |digest| &digest.standards))
        .text("title", "Project name", |(_, digest)| words(*digest, |digest| &digest.title))
        .text("overrides", "Overrides", |(_, digest)| words(*digest, |digest| &digest.overrides))
        .text("problem", "Problem", |(outcome, _)| {
            let mut errors = outcome.messages.iter().filter(|finding| finding.severity == Severity::Error);
            let first = errors
                .next()
                .map(|first| first.cell().map_or(first.message.clone(), |cell| format!("{cell}: {}", first.message)));
            first.unwrap_or_default()
                + &Some(errors.count())
                    .filter(|more| *more > 0)
                    .map(|more| format!(" (And {more} more.)"))
                    .unwrap_or_default()
        })
        .text("input", "Input", |(outcome, _)| shown_path(&outcome.path))
        .text("changes", "Changes", |(_, digest)| words(*digest, |digest| &digest.changes))
        .toned(|(_, digest)| match digest {
            None => Tone::Warning,
            Some(digest) if !digest.passes => Tone::Fail,
            Some(digest) if digest.resized > Some(0) => Tone::Changed,
            Some(_) => Tone::Plain,
        })
}

/// As it was given, but never from the root of the machine.
fn shown_path(path: &Path) -> String {
    if path.is_relative() {
        return path.display().to_string();
    }
    let folder = relative_folder(Path::new("."), folder_of(path)).unwrap_or_default();
    format!("{}{}", folder.strip_prefix("./").unwrap_or(&folder), path.file_name().unwrap_or_default().display())
}

/// Every warning of every project.
pub fn warnings(outcomes: &[Outcome]) -> Table {
    let lines = outcomes.iter().flat_map(|outcome| outcome.warnings().map(move |finding| (outcome, finding)));
    Table::of(Units::Us, lines)
        .text("name", "Project", |(outcome, _)| outcome.name.clone())
        .text("cell", "Cell", |(_, finding)| finding.cell().unwrap_or_default())
        .text("message", "Finding", |(_, finding)| finding.message.clone())
        .text("about", "About", |(_, finding)| if finding.is_about_reading { "reading" } else { "design" })
        .done()
}
