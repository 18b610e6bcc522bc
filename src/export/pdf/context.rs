//! The variables that templates see. Every figure is text, rounded and in the project's units.

use std::collections::BTreeMap;

use serde::Serialize;
use serde_json::json;
use tera::Context;

use crate::design::Design;
use crate::export::sections::{Content, NamesRead, Part, ReportSection, Variables};
use crate::export::table::{Column, Table, Tone};
use crate::hydraulics::material::FrictionFormula;
use crate::model::{BtuPerHour, Choice, DegF, Feet, Fps, Gallons, Gpm, Inches, Psi, Rate, Section};
use crate::project::{PipeId, Setting};

pub fn variables(design: &Design, sections: &[ReportSection], names_read: &NamesRead, has_logo: bool) -> Context {
    let mut variables = Variables { context: document_variables(design, has_logo), names_read };
    let mut other_sections = Vec::new();
    for section in sections {
        let mut layout = section.default_layout_title.map(DefaultLayout::new);
        for part in section.parts {
            add_part(design, part, &mut variables, layout.as_mut());
        }
        other_sections.extend(layout.filter(|layout| !layout.is_empty()));
    }
    variables.insert("other_sections", &other_sections);
    variables.context
}

/// Gives a part to the templates: as its variable, and in its section's default layout if there is one.
fn add_part(design: &Design, part: &Part, variables: &mut Variables, layout: Option<&mut DefaultLayout>) {
    let variable = part.variable.filter(|name| variables.names_read.include(name));
    let is_shown = variable.is_some() || layout.is_some();
    match part.content {
        Content::Table(table) if is_shown => {
            let table = table(design);
            if let Some(layout) = layout {
                layout.add_table(part.caption, &table);
            }
            if let Some(name) = variable {
                variables.insert_table(name, table);
            }
        }
        Content::Tables(tables) if is_shown => {
            let tables = tables(design);
            if let Some(layout) = layout {
                for table in &tables {
                    layout.add_table(&table.title, &table.rows);
                }
            }
            if let Some(name) = variable {
                variables.insert_tables(name, tables);
            }
        }
        Content::Remark(remark) if is_shown => {
            let remark = remark(design);
            if let Some(name) = variable {
                variables.insert(name, remark.as_deref().unwrap_or_default());
            }
            if let Some(layout) = layout {
                layout.remarks.extend(remark);
            }
        }
        Content::Value(value) => {
            if let Some(name) = variable {
                variables.context.insert_value(name, value(design));
            }
        }
        Content::Variables(set) => set(design, variables),
        Content::Table(_) | Content::Tables(_) | Content::Remark(_) | Content::CustomSheet(_) => {}
    }
}

/// A section that no template lays out, as `other_sections.xml` sees it.
#[derive(Serialize)]
struct DefaultLayout {
    title: &'static str,
    tables: Vec<DefaultLayoutTable>,
    remarks: Vec<String>,
}

#[derive(Serialize)]
struct DefaultLayoutTable {
    caption: String,
    headings: Vec<String>,
    rows: Vec<DefaultLayoutRow>,
}

#[derive(Serialize)]
struct DefaultLayoutRow {
    tone: Tone,
    cells: Vec<String>,
}

impl DefaultLayout {
    fn new(title: &'static str) -> Self {
        Self { title, tables: Vec::new(), remarks: Vec::new() }
    }

    fn is_empty(&self) -> bool {
        self.tables.is_empty() && self.remarks.is_empty()
    }

    fn add_table(&mut self, caption: &str, table: &Table) {
        if table.is_empty() {
            return;
        }
        let headings = table.columns.iter().map(Column::heading).collect();
        let mut rows = Vec::new();
        for (index, &tone) in table.tones.iter().enumerate() {
            let cells = table.columns.iter().map(|column| column.cells[index].to_string()).collect();
            rows.push(DefaultLayoutRow { tone, cells });
        }
        self.tables.push(DefaultLayoutTable { caption: caption.into(), headings, rows });
    }
}

/// The variables that belong to no one section.
fn document_variables(design: &Design, has_logo: bool) -> Context {
    let settings = &design.project.settings;
    let units = settings.units;
    let project: BTreeMap<_, _> =
        Setting::all().map(|setting| (variable_name(setting.name()), settings.describe(setting))).collect();
    let show: BTreeMap<_, _> =
        Section::all().map(|section| (variable_name(section.name()), settings.shows(section))).collect();
    let unit = json!({
        "pressure": units.symbol::<Psi>(),
        "length": units.symbol::<Feet>(),
        "flow": units.symbol::<Gpm>(),
        "velocity": units.symbol::<Fps>(),
        "rate": units.symbol::<Rate>(),
        "temperature": units.symbol::<DegF>(),
        "small": units.symbol::<Inches>(),
        "size": units.pick("in", ""),
        "volume": units.symbol::<Gallons>(),
        "heat": units.symbol::<BtuPerHour>(),
    });
    let rows = || design.installation().sized_rows().map(|(row, _)| row);
    let uses_formula = |formula| rows().any(|row| row.material.formula(settings.friction) == formula);
    let uses = json!({
        "hazen_williams": uses_formula(FrictionFormula::HazenWilliams),
        "darcy_weisbach": uses_formula(FrictionFormula::DarcyWeisbach),
        "several_materials": rows().any(|row| row.material.name != design.project.segment(PipeId::FIRST).material.name),
        "existing_pipe": rows().any(|row| row.existing),
        // Every job has one. Released templates ask.
        "riser_diagram": true,
    });
    let mut variables = Context::new();
    variables.insert("has_logo", &has_logo);
    variables.insert("missing_characters", "");
    variables.insert("version", env!("CARGO_PKG_VERSION"));
    variables.insert("project", &project);
    variables.insert("show", &show);
    variables.insert("unit", &unit);
    variables.insert("uses", &uses);
    variables
}

/// `Project name` is `project_name`.
fn variable_name(name: &str) -> String {
    name.to_lowercase().replace([' ', '-'], "_")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::export::pdf::{Templates, markup};
    use crate::export::sections::{ALL, test_section};

    #[test]
    fn a_section_that_no_template_lays_out_is_printed_in_the_default_layout() {
        let sections = [ALL, &[test_section::SECTION]].concat();
        let variables = variables(&test_section::design(), &sections, &NamesRead::All, false);
        let rendered = Templates::new(Vec::new()).unwrap().render(&variables).unwrap();
        let (_, section) = rendered.split_once(r#"<section title="Pipe lengths">"#).unwrap();
        for expected in [
            "<heading>Each pipe</heading>",
            "<tr><th>Pipe</th><th>Run (ft)</th></tr>",
            r#"<tr tone="warning"><td>Main</td><td>20.0</td></tr>"#,
            "Measured &amp; rounded.",
        ] {
            assert!(section.contains(expected), "{expected} is not in {section}");
        }
        assert!(markup::parse(&rendered).is_ok());
    }

    #[test]
    fn the_built_in_templates_print_the_same_with_only_the_names_that_they_read() {
        let templates = Templates::new(Vec::new()).unwrap();
        assert!(!templates.names_read().include("drawn_is"));
        for outline in
            [include_str!("../../../samples/source/hotel.txt"), include_str!("../../../samples/source/hospital.txt")]
        {
            let design = crate::test_support::design(outline);
            let render = |names| templates.render(&variables(&design, ALL, names, false)).unwrap();
            assert_eq!(render(templates.names_read()), render(&NamesRead::All));
        }
    }
}
