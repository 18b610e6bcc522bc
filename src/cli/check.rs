//! The `check` command.

use std::path::Path;

use serde_json::json;

use super::arguments::CheckArguments;
use super::batch_run::{self, BatchRun};
use super::compare::compare;
use super::overrides::{ProjectOverrides, find_inputs};
use super::status::{CommandResult, Status};
use super::terminal;
use crate::batch::disk;
use crate::batch::inputs::FoundInputs;
use crate::batch::panics::catch_panics;
use crate::batch::paths::project_name;
use crate::batch::{job, key_figures, names, summary};
use crate::design::Design;
use crate::export::json;
use crate::export::sections::findings::FindingsByRow;
use crate::export::sections::segment_schedule;
use crate::export::sections::summary::brief_headline;
use crate::export::sections::table_method;
use crate::model::Finding;

pub fn check(arguments: &CheckArguments) -> CommandResult {
    let found = find_inputs(&arguments.inputs, Path::new("output"), &arguments.options);
    terminal::inputs(&found);
    let ([input], []) = (&found.inputs[..], &found.problems[..]) else { return check_several(arguments, &found) };
    let name = [project_name(&input.path)];
    let project_overrides = ProjectOverrides::new(&arguments.options, &found, &name)?;
    project_overrides.warn_of_unlisted([0]);
    let overrides = project_overrides.overrides(0);
    let checked = catch_panics(|| {
        let source = disk::open(&input.path)?.strict(arguments.options.read.strict);
        if arguments.compare {
            return compare(&source, &overrides, arguments.json);
        }
        let (design, _) = job::design(&source, &overrides, arguments.options.mode())?;
        terminal::result(if arguments.json { json::write(&design) } else { describe(&design) });
        Ok(Status::of(design.passes()))
    });
    Ok(checked.unwrap_or_else(|problems| terminal::problems(&input.path, &problems)))
}

fn check_several(arguments: &CheckArguments, found: &FoundInputs) -> CommandResult {
    if arguments.compare && found.inputs.len() > 1 {
        return Err(format!("--compare takes one project, and there are {}.", found.inputs.len()));
    }
    let names = names::distinct(found, |_| true);
    let batch = BatchRun {
        options: &arguments.options,
        found,
        names: &names,
        threads: None,
        keeps_every_error: arguments.json,
    };
    let mut results = batch.run(&(0..names.len()).collect::<Vec<_>>(), None)?;
    summary::sort(&mut results);
    let worst = batch_run::worst_status(found, &results)?;
    if arguments.json {
        terminal::result(json::pretty(
            &json!({ "format": json::FORMAT, "projects": results.iter().map(project_json).collect::<Vec<_>>() }),
        ));
    } else if !results.is_empty() {
        terminal::result(batch_run::table(&results) + &batch_run::tally(&results, arguments.options.mode()));
    }
    Ok(if found.problems.is_empty() { worst } else { Status::Unusable })
}

fn project_json(result: &job::ProjectResult) -> serde_json::Value {
    let figures = result.figures.as_ref();
    let finding = |finding: &Finding| {
        let severity = finding.severity.to_string();
        json!({ "severity": severity, "code": finding.code, "message": finding.message, "cell": finding.cell() })
    };
    json!({
        "name": result.name,
        "status": key_figures::status(figures).to_lowercase(),
        "supply_psi": figures.map(|figures| figures.supply),
        "demand_gpm": figures.map(|figures| figures.demand),
        "service_size": figures.map(|figures| figures.service.to_string()),
        "meter_size": figures.and_then(|figures| Some(figures.meter?.to_string())),
        "margin_psi": figures.map(|figures| figures.margin),
        "required_supply_psi": figures.and_then(|figures| figures.required_supply),
        "findings": result.messages.iter().map(finding).collect::<Vec<_>>(),
    })
}

/// The text that `check` prints for one project.
fn describe(design: &Design) -> String {
    let figures = brief_headline(design);
    let columns = ["id", "system", "load", "flow", "size", "was", "velocity", "friction", "end", "governed_by"];
    let segments = segment_schedule::in_one_table(design, &FindingsByRow::new(design), &columns);
    let steps = table_method::steps(design);
    let mut parts = vec![terminal::pairs(figures.map(|figure| (figure.name, figure.with_unit())))];
    if !steps.is_empty() {
        parts.push(terminal::table(steps));
    }
    parts.push(terminal::table(segments));
    parts.push(design.findings.iter().map(|finding| format!("{finding}\n")).collect());
    parts.join("\n")
}
