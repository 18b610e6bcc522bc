//! The checks against the code, and the errors, warnings and notes.

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::json;
use tera::Value;

use super::report_section::{Part, ReportSection};
use crate::design::Design;
use crate::export::json_object::JsonObject;
use crate::export::table::{Builder, Table, Tone};
use crate::model::{CellRef, Finding, Severity, Units};
use crate::project::Name;

pub const SECTION: ReportSection = ReportSection {
    default_layout_title: None,
    parts: &[
        Part::table(checks).variable("checks").sheet("Summary").caption("Checks"),
        Part::table(findings_with_statements).variable("findings"),
        Part::table(findings_or_none).sheet("Findings"),
        Part::value("counts", counts),
    ],
    json: Some(add_json),
};

fn checks(design: &Design) -> Table {
    Table::of(design.project.settings.units, &design.checks)
        .text("name", "Check", |check| check.name.clone())
        .text("section", "Section", |check| check.section.clone())
        .text("limit", "Limit", |check| check.limit.clone())
        .text("worst", "Worst", |check| check.worst.clone())
        .text("at", "At", |check| check.at.clone())
        .text("result", "Result", |check| check.outcome())
        .toned(|check| check.fault.map_or(Tone::Plain, Tone::from))
}

fn findings(design: &Design) -> Builder<&Finding> {
    Table::of(Units::Us, &design.findings)
        .text("severity", "Severity", |finding| finding.severity.to_string())
        .text("cell", "Cell", |finding| finding.cell().unwrap_or_default())
        .text("message", "Finding", |finding| finding.message.clone())
        .text("code", "Kind", |finding| finding.code)
}

/// For templates: with what the submittal says of each, and what it concerns if it does not say.
fn findings_with_statements(design: &Design) -> Table {
    let subjects = subjects(design);
    let subject = |finding: &&Finding| {
        let place = finding.place.as_ref()?;
        let sheet = || finding.is_about_reading.then(|| format!("Input: {}", place.sheet));
        let subject = subjects.get(&(&*place.sheet, place.row)).cloned().or_else(sheet)?;
        let words = format!(" {} ", finding.statement).replace([',', ':'], " ").replace(". ", " ");
        (!words.contains(&format!(" {subject} "))).then_some(subject)
    };
    findings(design)
        .text("statement", "Statement", |finding| finding.for_submittal().unwrap_or_default().to_string())
        .text("subject", "Concerns", |finding| subject(finding).unwrap_or_default())
        .toned(|finding| finding.severity.into())
}

/// The name of the segment, fixture or device on each row of the input. A row that has several has an empty name.
fn subjects(design: &Design) -> FxHashMap<(&str, u32), String> {
    let rows = &design.project.rows;
    let segments = rows.segments.iter().map(|row| (&row.name.place, row.title()));
    let fixtures = rows.fixtures.iter().map(|row| (&row.place, row.title()));
    let devices = rows.devices.iter().map(|row| (&row.place, row.title()));
    let mut subjects = FxHashMap::default();
    for (place, name) in segments.chain(fixtures).chain(devices) {
        subjects.entry((&*place.sheet, place.row)).and_modify(String::clear).or_insert(name);
    }
    subjects
}

/// The findings, or one row that says that there are none.
fn findings_or_none(design: &Design) -> Table {
    if design.findings.is_empty() {
        Table::of(Units::Us, ["There are no findings."]).text("message", "Finding", |text| *text).done()
    } else {
        findings(design).toned(|finding| finding.severity.into())
    }
}

fn counts(design: &Design) -> Value {
    let count = |severity| design.findings.iter().filter(|finding| finding.severity == severity).count();
    Value::from_serializable(&json!({
        "errors": count(Severity::Error),
        "warnings": count(Severity::Warning),
        "notes": count(Severity::Note),
        "reading_warnings": design.reading_warnings(),
    }))
}

/// The findings that point at each row of the input, by sheet name and row number.
pub struct FindingsByRow<'a>(FxHashMap<(&'a str, u32), Vec<&'a Finding>>);

impl<'a> FindingsByRow<'a> {
    pub fn new(design: &'a Design) -> Self {
        let mut rows: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for finding in &design.findings {
            if let Some(place) = &finding.place {
                rows.entry((&*place.sheet, place.row)).or_default().push(finding);
            }
        }
        Self(rows)
    }

    fn at(&self, place: &'a CellRef) -> &[&'a Finding] {
        self.0.get(&(&*place.sheet, place.row)).map_or(&[], Vec::as_slice)
    }

    pub fn tone(&self, place: &'a CellRef) -> Tone {
        self.at(place).iter().map(|finding| finding.severity).min().unwrap_or(Severity::Note).into()
    }

    pub fn text(&self, place: &'a CellRef) -> String {
        self.at(place).iter().map(|finding| finding.message.as_str()).collect::<Vec<_>>().join(" ")
    }

    /// The findings of a stack's row that name one of its riser segments. `East cold 20` does not name `East cold 2`.
    pub fn naming(&self, riser: &'a Name) -> Self {
        let names_it = |finding: &&Finding| {
            finding.message.split(&riser.value).skip(1).any(|after| !after.starts_with(|c: char| c.is_ascii_digit()))
        };
        let found = self.at(&riser.place).iter().copied().filter(names_it).collect();
        Self(FxHashMap::from_iter([((&*riser.place.sheet, riser.place.row), found)]))
    }
}

#[derive(Serialize)]
struct FindingJson<'a> {
    severity: Severity,
    code: &'static str,
    message: &'a str,
    cell: Option<String>,
    about_reading: bool,
}

fn add_json(design: &Design, object: &mut JsonObject) {
    let findings = design.findings.iter().map(|finding| FindingJson {
        severity: finding.severity,
        code: finding.code,
        message: &finding.message,
        cell: finding.cell(),
        about_reading: finding.is_about_reading,
    });
    object.add("findings", findings.collect::<Vec<_>>());
}
