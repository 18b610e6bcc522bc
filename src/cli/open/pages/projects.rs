//! The folder's projects, worst first, with the question asked of them.

use serde_json::{Value, json};

use super::html::{self, link_to};
use crate::batch::job::ProjectResult;
use crate::batch::paths::project_name;
use crate::batch::summary;
use crate::cli::open::new_projects::default_folder;
use crate::cli::open::outputs::tally;
use crate::cli::open::question::{Supply, describe_sizes};
use crate::cli::open::workspace::{OUTPUT_FOLDER, Outcome, Shared, Workspace, Writing};
use crate::cli::samples;
use crate::design::Mode;
use crate::model::text::count;
use crate::model::{Choice, Psi, Units};

/// The width of the chart of margins.
const CHART: f64 = 150.0;

pub fn render(shared: &Shared) -> Result<String, String> {
    let page = variables(&shared.lock());
    html::render(shared, "projects.html", &page)
}

fn variables(workspace: &Workspace) -> Value {
    let (mut results, mut waiting, mut skipped) = (Vec::new(), Vec::new(), Vec::new());
    for (name, entry) in &workspace.entries {
        match &entry.outcome {
            Outcome::Ran(result) => results.push(ProjectResult::clone(result)),
            Outcome::Pending => waiting.push(project(workspace, name)),
            Outcome::NotAProject => skipped.push(name),
        }
    }
    for finding in results.iter_mut().flat_map(|result| &mut result.messages) {
        finding.message = std::mem::take(&mut finding.page_text).into();
    }
    summary::sort(&mut results);
    let table = summary::table(&results);
    let bars = bars(&results);
    let row = |(index, result): (usize, &ProjectResult)| {
        let mut row = project(workspace, &result.name);
        for column in &table.columns {
            row[column.key] = column.cells[index].to_string().into();
        }
        row["tone"] = json!(table.tones[index]);
        row["bar"] = bars[index].clone();
        row
    };
    let supply = workspace.supply.clone().unwrap_or_else(|| Supply::blank(workspace.units()));
    let unit = |units: Units| json!({ "value": units.name(), "label": units.symbol::<Psi>(), "is_chosen": units == supply.units });
    let found = workspace.surroundings.clone().unwrap_or_default();
    let folder = workspace.folder.clone().unwrap_or_else(default_folder);
    let has_output = found.written.iter().any(|&(folder, _)| folder == OUTPUT_FOLDER);
    let output_folder = workspace.output_folder_name();
    let is_replaced =
        |(folder, name): &&(&str, String)| *folder == output_folder && workspace.entries.contains_key(name);
    let replaced = found.written.iter().filter(is_replaced).count();
    // With no figures at all, the table's own units mean nothing.
    let has_figures = results.iter().any(|result| result.figures.is_some());
    let margins = table.columns.iter().find(|column| column.key == "margin").filter(|_| has_figures);
    json!({
        "version": workspace.version,
        "title": folder.file_name().unwrap_or(folder.as_os_str()).display().to_string(),
        "destination": folder.display().to_string(),
        "supply": supply.typed,
        "supply_units": Units::all().map(unit).collect::<Vec<_>>(),
        "unit": margins.map_or(workspace.units().symbol::<Psi>(), |column| column.unit),
        "rows": results.iter().enumerate().map(row).collect::<Vec<_>>(),
        "waiting": waiting,
        "skipped": skipped,
        "tally": tally(&results, workspace.mode),
        "progress": progress(workspace),
        "written": match &workspace.writing {
            Writing::Done { report, problems } => json!({ "report": report, "problems": problems }),
            _ => Value::Null,
        },
        "output_folder": output_folder,
        "replaced": (replaced > 0).then(|| count(replaced, "project")),
        "warnings": found.warnings,
        "models": found.models,
        "issued_folder": has_output.then(|| folder.join(OUTPUT_FOLDER).display().to_string()),
        "samples": samples::names(),
    })
}

/// What a row has even before its project has run.
fn project(workspace: &Workspace, name: &str) -> Value {
    let entry = &workspace.entries[name];
    let figures = if let Outcome::Ran(result) = &entry.outcome { result.figures.as_ref() } else { None };
    let sizes = figures.map_or("", |figures| match figures.mode {
        Mode::FewestChanges if figures.passes && figures.changes.is_empty() => "no change needed",
        used => describe_sizes(workspace.mode, used),
    });
    // Files that would share a name are given others, so each such row names its file.
    let path = &entry.input.path;
    let within = workspace.folder.as_ref().and_then(|folder| path.strip_prefix(folder).ok());
    let file = within.filter(|_| project_name(path) != name).map(|file| file.display().to_string());
    let own_supply = html::own_supply(workspace, entry);
    json!({ "name": name, "file": file, "link": link_to(name), "own_supply": own_supply, "sizes": sizes })
}

/// Each project's margin as a bar from a line at zero, all to one scale.
fn bars(results: &[ProjectResult]) -> Vec<Value> {
    let margins = || results.iter().map(|result| result.figures.as_ref().map(|figures| figures.margin.0));
    let (lowest, highest) = (margins().flatten().fold(0.0, f64::min), margins().flatten().fold(1.0, f64::max));
    let x = |margin: f64| (CHART * (margin - lowest) / (highest - lowest)).round();
    let bar = |margin: f64| {
        let (left, right) = (x(margin.min(0.0)), x(margin.max(0.0)));
        json!({ "chart": CHART, "zero": x(0.0), "left": left, "width": right - left, "is_short": margin < 0.0 })
    };
    margins().map(|margin| margin.map_or(Value::Null, bar)).collect()
}

fn progress(workspace: &Workspace) -> Value {
    let total = workspace.entries.len();
    match workspace.writing {
        _ if !workspace.is_busy() => Value::Null,
        Writing::Underway { done, total } => json!({ "doing": "Writing", "done": done, "total": total }),
        _ if workspace.surroundings.is_none() => json!({ "doing": "Looking for projects", "done": 0, "total": 0 }),
        _ => json!({ "doing": "Running", "done": total - workspace.pending(), "total": total }),
    }
}
