//! `check --compare`: one project sized by every method that its code has.

use serde_json::json;

use super::status::Status;
use super::terminal;
use crate::batch::job;
use crate::design::{Design, Mode};
use crate::export::json;
use crate::export::table::{Cell, Table};
use crate::input::{Override, Source};
use crate::model::{Choice, Finding, Method, Units};
use crate::project::Setting;

/// A method with its design, or with the reason that it cannot size the project.
type MethodResult = (Method, Result<Design, String>);

/// The exit status is that of the project's own method.
pub fn compare(source: &Source, overrides: &[Override], as_json: bool) -> Result<Status, Vec<Finding>> {
    let (project, _) = source.interpret(overrides)?;
    terminal::reading_warnings(&source.path, &project.findings.clone().into_sorted());
    let settings = &project.settings;
    let size_by = |method: Method| {
        let designed =
            job::design(source, &[overrides, &[Override::new(Setting::Method, method.name())]].concat(), Mode::Resize);
        (method, designed.map(|(design, _)| design).map_err(|problems| problems[0].message.clone()))
    };
    let all: Vec<MethodResult> = Method::all().filter(|method| settings.code.offers(*method)).map(size_by).collect();
    terminal::result(if as_json { to_json(&all) } else { to_text(&all, settings.units) });
    let own = all.iter().find(|(method, _)| *method == settings.method).and_then(|(_, design)| design.as_ref().ok());
    Ok(own.map_or(Status::Unusable, |design| Status::of(design.passes())))
}

fn to_json(all: &[MethodResult]) -> String {
    let entry = |(method, design): &MethodResult| match design {
        Ok(design) => json!({
            "method": method.name(),
            "status": design.status(),
            "service_size": design.service().to_string(),
            "pipe_in_ft": design.pipe_used(),
            "margin_psi": design.controlling().margin,
            "required_supply_psi": design.required_supply,
        }),
        Err(reason) => json!({ "method": method.name(), "status": "refused", "reason": reason }),
    };
    json::pretty(&json!({ "format": json::FORMAT, "methods": all.iter().map(entry).collect::<Vec<_>>() }))
}

fn to_text(all: &[MethodResult], units: Units) -> String {
    let table = Table::of(units, all.iter().map(|(method, design)| (method, design.as_ref().ok())))
        .text("method", "Method", |(method, _)| method.name())
        .text("status", "Status", |(_, design)| {
            design.map_or("refused".into(), |design| design.status().to_uppercase())
        })
        .size("service", "Service", |(_, design)| design.map(|design| design.service()))
        .cells("pipe", "Pipe used", units.pick("in·ft", "in·m"), |(_, design)| {
            design.map_or(Cell::Blank, |design| Cell::Fixed(units.value(design.pipe_used()), 1))
        })
        .optional("margin", "Worst margin", |(_, design)| design.map(|design| design.controlling().margin))
        .optional("required", "Required supply", |(_, design)| {
            (*design)?.required_supply.map(|supply| units.round_up(supply))
        });
    let reasons: String =
        all.iter().filter_map(|(_, design)| design.as_ref().err()).map(|reason| format!("{reason}\n")).collect();
    format!("{}\nPipe used is the sum of length × nominal size.\n{reasons}", terminal::table(table.done()))
}
