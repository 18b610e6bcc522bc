//! One project: its result, findings, changes, pressure profile, riser diagram and schedule.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::html::{self, encoded};
use crate::batch::panics::catch_panics;
use crate::batch::render::SizedProject;
use crate::cli::open::outputs::Task;
use crate::cli::open::question::{Supply, describe_sizes};
use crate::cli::open::workspace::Shared;
use crate::design::Design;
use crate::export::sections::findings::FindingsByRow;
use crate::export::sections::segment_schedule::{self, Scheduled};
use crate::export::sections::{revision, summary};
use crate::export::table::{Table, Tone};
use crate::export::{pdf, riser, workbook};
use crate::model::text::count;
use crate::model::{Finding, Order, Severity, Units};
use crate::project::Setting;

/// The most rows of a table that the page lists. The workbook has them all.
const MOST_ROWS: usize = 1000;
/// A pipe's other figures are shown when it is picked in the diagram.
const SCHEDULE_COLUMNS: [&str; 15] = [
    "id",
    "from",
    "size",
    "was",
    "governed_by",
    "system",
    "load",
    "flow",
    "velocity",
    "length",
    "friction",
    "devices",
    "static",
    "end",
    "findings",
];

pub fn render(shared: &Shared, name: &str) -> Result<String, String> {
    let workspace = shared.lock();
    let mut page = json!({ "name": name, "version": html::version(&workspace, Some(name)), "file": null });
    let Ok(entry) = workspace.entry(name) else {
        drop(workspace);
        return html::render(shared, "project.html", &page);
    };
    page["file"] = entry.input.path.display().to_string().into();
    page["own_supply"] = html::own_supply(&workspace, entry);
    page["supply_for_all"] = workspace.supply.as_ref().and_then(Supply::text).into();
    let task = Task::named(&workspace, name)?;
    drop(workspace);
    (page["result"], page["findings"]) = catch_panics(|| {
        let project = task.design()?;
        Ok((result(&task, &project), findings(&project.design.findings)))
    })
    .unwrap_or_else(|problems| (Value::Null, findings(&problems)));
    html::render(shared, "project.html", &page)
}

fn result(task: &Task, SizedProject { source, design, .. }: &SizedProject) -> Value {
    let figures = summary::brief_headline(design).filter(|figure| !["status", "sizes"].contains(&figure.key));
    let figures = figures.map(|figure| (figure.name, figure.with_unit()));
    let figures = figures.chain([("Sizes", describe_sizes(task.question.mode, design.mode).into())]);
    let counted = |severity, noun| {
        let number = design.findings.iter().filter(|finding| finding.severity == severity).count();
        (number > 0).then(|| count(number, noun))
    };
    let mut changes = revision::changed_tables(design);
    changes.retain(|each| !each.rows.is_empty());
    changes.order_by_key(|each| each.title != "Sizes");
    let by_row = FindingsByRow::new(design);
    let schedule = segment_schedule::in_one_table(design, &by_row, &SCHEDULE_COLUMNS);
    let (diagram, drawn) = riser::svg_with_segments(design);
    let file = |ending: &str| format!("files/{}", encoded(&format!("{}.{ending}", task.name)));
    json!({
        "title": design.project.settings.describe(Setting::ProjectName),
        "passes": design.passes(),
        "errors": counted(Severity::Error, "error"),
        "warnings": counted(Severity::Warning, "warning"),
        "figures": figures.map(|(name, value)| json!({ "name": name, "value": value })).collect::<Vec<_>>(),
        "pdf": file("submittal.pdf"),
        "workbook": file(&format!("sized.{}", workbook::extension(source))),
        "dxf": file("dxf"),
        "changes": changes.into_iter().map(|each| shortened(&each.title, each.rows)).collect::<Vec<_>>(),
        "profile": pdf::pressure_profile_svg(design),
        "diagram": diagram,
        "pipes": pipes(design, &by_row, &drawn),
        "schedule": shortened("", schedule),
    })
}

fn findings(findings: &[Finding]) -> Value {
    let table = Table::of(Units::Us, findings)
        .text("severity", "Kind", |finding| finding.severity.to_string())
        .text("cell", "Cell", |finding| finding.cell().unwrap_or_default())
        .text("message", "Finding", |finding| finding.page_text.to_string())
        .toned(|finding| Tone::from(finding.severity));
    shortened("", table)
}

fn shortened(title: &str, mut table: Table) -> Value {
    let more = table.tones.len().saturating_sub(MOST_ROWS);
    table.tones.truncate(MOST_ROWS);
    let mut shown = html::table(title, table);
    shown["more"] = more.into();
    shown
}

/// The figures of each pipe that is drawn, in the copy that is drawn, as pairs of a heading and a value.
fn pipes<'a>(design: &'a Design, by_row: &FindingsByRow<'a>, drawn: &BTreeSet<String>) -> Vec<Value> {
    let network = &design.project.network;
    let supplies = network.pipes.iter_enumerated().filter(|(_, pipe)| drawn.contains(&pipe.id));
    let returns = network.returns.iter_enumerated().filter(|(_, pipe)| drawn.contains(&pipe.id));
    let (names, lines): (Vec<&String>, Vec<Scheduled>) = supplies
        .map(|(id, pipe)| (&pipe.id, Scheduled::supply(design, id)))
        .chain(returns.map(|(id, pipe)| (&pipe.id, Scheduled::of_return(design, id))))
        .unzip();
    let table = segment_schedule::segments(design, by_row, lines);
    let pipe = |(index, name): (usize, &String)| {
        let columns = table.columns.iter().filter(|column| !["id", "copy"].contains(&column.key));
        let figures = columns.filter_map(|column| {
            let value = column.cells[index].to_string();
            (!value.is_empty()).then(|| json!([column.title, format!("{value} {}", column.unit).trim_end()]))
        });
        json!({ "name": name, "figures": Value::from_iter(figures).to_string() })
    };
    names.into_iter().enumerate().map(pipe).collect()
}
