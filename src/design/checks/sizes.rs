//! No pipe is under a minimum size, or under the size that a printed table gives it.

use super::check::Check;
use crate::codes::RuleKey;
use crate::design::Solution;
use crate::design::sizing::{GovernedBy, minimum_sizes};
use crate::design::sources::Installation;
use crate::model::text::list;
use crate::model::{FindingCode, Findings, Severity, Size, System, Wording};
use crate::project::{FixtureId, PerPipe, PipeId, Setting};

/// The name of the line for `Minimum size`, where returns have a line of their own.
pub const SMALLEST_SUPPLY: &str = "Smallest supply pipe";

/// The smallest size that one rule allows one pipe.
#[derive(Clone, Copy)]
struct SizeLimit {
    pipe: PipeId,
    minimum: Size,
    rule: GovernedBy,
}

/// Reports every undersized pipe, and returns one line for each kind of minimum that applies.
pub fn check(solution: &Solution, findings: &mut Findings) -> Vec<Check> {
    let project = &solution.project;
    let (settings, network) = (&project.settings, &project.network);
    let governing: Vec<SizeLimit> = minimum_sizes(project, &solution.demands)
        .into_iter_enumerated()
        .map(|(pipe, (minimum, rule))| SizeLimit { pipe, minimum, rule })
        .collect();
    let mut by_table = Vec::new();
    if let Some(table_steps) = &solution.table_steps {
        for (pipe, &minimum) in table_steps.sizes.iter_enumerated() {
            by_table.push(SizeLimit { pipe, minimum, rule: GovernedBy::CodeTable });
        }
    }
    for &limit in governing.iter().chain(&by_table) {
        report_if_undersized(solution, limit, findings);
    }
    warn_of_small_feeders(solution, findings);
    warn_of_steps_up(solution, findings);

    let services = network.services().filter_map(|pipe| {
        Some(SizeLimit { pipe, minimum: settings.minimum_service()?, rule: GovernedBy::ServiceMinimum })
    });
    let supplies = project
        .needs()
        .filter_map(|(_, pipe, need)| Some(SizeLimit { pipe, minimum: need.size?, rule: GovernedBy::FixtureMinimum }));
    let heater_feeds = governing.iter().copied().filter(|limit| limit.rule == GovernedBy::HeaterFeed);
    let branches = governing.iter().copied().filter(|limit| limit.rule == GovernedBy::BranchMinimum);
    let every_pipe = network.pipes.keys().map(|pipe| SizeLimit {
        pipe,
        minimum: settings.minimum_size,
        rule: GovernedBy::MinimumSize,
    });
    let has_returns = project.rows.segments.iter().any(|row| row.entered_system() == Some(System::Return));
    let lines = [
        tightest(solution, "Size of the service", services),
        tightest(solution, "Size of fixture supplies", supplies),
        tightest(solution, "Size ahead of the water heater", heater_feeds),
        tightest(solution, "Size of branches", branches),
        tightest(solution, if has_returns { SMALLEST_SUPPLY } else { "Smallest pipe" }, every_pipe),
        tightest(solution, "Sizes against the table", by_table.into_iter()),
    ];
    lines.into_iter().flatten().collect()
}

/// Reports every undersized return, and gives the line for the smallest. A return under `Minimum return size` is an
/// error. Where that is not given, one under `Minimum size` is a warning.
pub fn check_returns(installation: Installation, findings: &mut Findings) -> Option<Check> {
    let settings = &installation.solution.project.settings;
    let units = settings.units;
    let (minimum, setting, severity) = match settings.minimum_return {
        Some(minimum) => (minimum, Setting::MinimumReturn, Severity::Error),
        None => (settings.minimum_size, Setting::MinimumSize, Severity::Warning),
    };
    let section = format!("Setting: {setting}");
    for (row, size) in installation.sized_returns().filter(|&(_, size)| size < minimum) {
        let [size, minimum] = [size, minimum].map(|size| units.show_size(size));
        let must = if severity == Severity::Error { "must" } else { "should" };
        let message = format!("Return {} is {size}, under the {minimum} it {must} be ({section}).", row.title());
        let place = row.size.as_ref().map_or(&row.name.place, |size| &size.place);
        findings.add(severity, FindingCode::Undersized, place, message);
    }
    let (row, size) = installation.sized_returns().min_by_key(|&(_, size)| size)?;
    Some(Check {
        name: "Smallest return".into(),
        section,
        limit: format!("≥ {}", units.show_size(minimum)),
        worst: units.show_size(size),
        at: row.title(),
        fault: (size < minimum).then_some(severity),
    })
}

/// The code section, table or setting behind a rule.
fn section(solution: &Solution, rule: GovernedBy) -> String {
    let code = &solution.project.settings.code;
    let section_of = |key| code.rule(key).map(|rule| rule.section.clone()).unwrap_or_default();
    match rule {
        GovernedBy::FixtureMinimum => code.sections.fixture_size.clone(),
        GovernedBy::ServiceMinimum => section_of(RuleKey::MinServiceSize),
        GovernedBy::HeaterFeed => section_of(RuleKey::MinSizeToHeater),
        GovernedBy::CodeTable => {
            // A column's title begins with the name of its table.
            let column = solution.table_steps.as_ref().and_then(|table_steps| table_steps.columns.first());
            column.and_then(|(title, _)| title.split(", ").next()).unwrap_or_default().to_string()
        }
        GovernedBy::BranchMinimum => "Setting: Minimum branch size".to_string(),
        _ => "Setting: Minimum size".to_string(),
    }
}

fn report_if_undersized(solution: &Solution, limit: SizeLimit, findings: &mut Findings) {
    let size = solution.runs[limit.pipe].size;
    if size < limit.minimum {
        let (row, units) = (solution.project.segment(limit.pipe), solution.project.settings.units);
        let message = format!(
            "{} is {}, under the {} it must be ({}).",
            row.title(),
            units.show_size(size),
            units.show_size(limit.minimum),
            section(solution, limit.rule)
        );
        findings.error(FindingCode::Undersized, row.size.as_ref().map_or(&row.name.place, |size| &size.place), message);
    }
}

/// The line for the pipe that is nearest its minimum, or farthest under it. A tie goes to the larger minimum.
fn tightest(solution: &Solution, name: &str, limits: impl Iterator<Item = SizeLimit>) -> Option<Check> {
    let units = solution.project.settings.units;
    let size = |pipe: PipeId| solution.runs[pipe].size;
    let eighths_over = |limit: &SizeLimit| ((size(limit.pipe).inches() - limit.minimum.inches()) * 8.0) as i32;
    let SizeLimit { pipe, minimum, rule } =
        limits.min_by_key(|limit| (eighths_over(limit), std::cmp::Reverse(limit.minimum)))?;
    Some(Check {
        name: name.into(),
        section: section(solution, rule),
        limit: format!("≥ {}", units.show_size(minimum)),
        worst: units.show_size(size(pipe)),
        at: solution.project.segment(pipe).title(),
        fault: (size(pipe) < minimum).then_some(Severity::Error),
    })
}

/// Warns of a feeder smaller than the minimum supply size of a fixture downstream. That can happen when it is of
/// another material, or has a fixed size.
fn warn_of_small_feeders(solution: &Solution, findings: &mut Findings) {
    let project = &solution.project;
    let units = project.settings.units;
    // For each pipe, the largest supply that a fixture beyond it needs, and that fixture's row.
    let mut largest_supply: PerPipe<Option<(Size, FixtureId)>> = project.network.per_pipe(None);
    for (placed, pipe, need) in project.needs() {
        if let Some((feeder, size)) = project.network.pipes[pipe].parent.zip(need.size) {
            largest_supply[feeder] = largest_supply[feeder].max(Some((size, placed.row)));
        }
    }
    project.network.sum_upstream(&mut largest_supply, |feeder, fed| *feeder = (*feeder).max(*fed));
    for &pipe in &solution.worst_case.pipes {
        let row = project.segment(pipe);
        let size = solution.runs[pipe].size;
        if let Some((minimum, fixture)) = largest_supply[pipe].filter(|(minimum, _)| size < *minimum) {
            let message = format!(
                "{} is {}, but feeds {}, whose own supply must be {}.",
                row.title(),
                units.show_size(size),
                project.rows.fixtures[fixture].tag,
                units.show_size(minimum)
            )
            .with_advice("Consider giving it that Size.");
            findings.warn(FindingCode::SmallFeeder, &row.name.place, message);
        }
    }
}

/// Warns of a pipe two sizes over its feeder. Only pipes of one material are capped by their feeder, so the search
/// can choose a small service followed by a large main.
fn warn_of_steps_up(solution: &Solution, findings: &mut Findings) {
    let project = &solution.project;
    let units = project.settings.units;
    for &pipe in solution
        .worst_case
        .pipes
        .iter()
        .filter(|&&pipe| matches!(solution.governed_by[pipe], GovernedBy::Pressure | GovernedBy::Downstream))
    {
        let Some(feeder) = project.network.pipes[pipe].parent else { continue };
        let own = &project.network.pipes[pipe];
        if project.ties.is_two_way(own.row) || own.cold_feed.is_some() {
            // It carries more than this feeder does, in another case or from its cold feed.
            continue;
        }
        let row = project.segment(pipe);
        let feeder_row = project.segment(feeder);
        let run = solution.runs[pipe];
        let next_up = feeder_row.material.stocked().find(|tube| tube.size > solution.runs[feeder].size);
        let is_sized =
            !matches!(solution.governed_by[feeder], GovernedBy::Fixed | GovernedBy::Existing | GovernedBy::Kept);
        if is_sized && next_up.is_some_and(|tube| run.size > tube.size && run.inside_diameter > tube.inside_diameter) {
            let [size, fed_by] = [run.size, solution.runs[feeder].size].map(|size| units.show_size(size));
            let message = format!(
                "{} is {size}, after {} at {fed_by}. A larger Size on {1} may let the rest be smaller.",
                row.title(),
                feeder_row.title()
            );
            findings.warn(FindingCode::SmallFeeder, &feeder_row.name.place, message);
        }
    }
}

/// Warns of pipes so enlarged for pressure that they run under 1 ft/s, or under 2 ft/s from 3 in up.
pub fn warn_of_very_large_pipes(solution: &Solution, findings: &mut Findings) {
    let is_oversized = |&&pipe: &&PipeId| {
        let run = solution.runs[pipe];
        let slowest = if run.size.inches() >= 3.0 { 2.0 } else { 1.0 };
        matches!(solution.governed_by[pipe], GovernedBy::Pressure | GovernedBy::FrictionRate)
            && run.velocity.0 < slowest
    };
    let names: Vec<String> = solution
        .worst_case
        .pipes
        .iter()
        .filter(is_oversized)
        .map(|&pipe| solution.project.segment(pipe).title())
        .collect();
    if !names.is_empty() {
        let message =
            format!("So little pressure is left for friction that {} had to be made very large.", list(names))
                .with_advice("A booster may serve better.");
        findings.warn(FindingCode::VeryLargePipe, None, message);
    }
}
