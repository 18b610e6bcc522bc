//! What a section of the report is made of.

use tera::Value;

pub use super::variables::Variables;
use crate::design::Design;
use crate::export::json_object::JsonObject;
use crate::export::table::{Table, Titled};

#[derive(Clone, Copy)]
pub struct ReportSection {
    /// For a section that no template lays out: the title under which the PDF prints its tables and remarks.
    pub default_layout_title: Option<&'static str>,
    /// In the order that they are written on their sheets.
    pub parts: &'static [Part],
    /// Adds the section's keys to the JSON.
    pub json: Option<fn(&Design, &mut JsonObject)>,
}

/// One piece of a section, and where it is shown. An output computes only the parts that it shows.
pub struct Part {
    pub content: Content,
    /// The name that templates know it by.
    pub variable: Option<&'static str>,
    /// The title of the workbook sheet that it goes on.
    pub sheet: Option<&'static str>,
    /// The line above a single table; empty for none.
    pub caption: &'static str,
}

pub enum Content {
    /// A table. One with no rows is not shown.
    Table(fn(&Design) -> Table),
    /// Any number of tables, each captioned by its own title.
    Tables(fn(&Design) -> Vec<Titled>),
    /// A sentence, when there is something to say.
    Remark(fn(&Design) -> Option<String>),
    /// A value of any shape, for templates only.
    Value(fn(&Design) -> Value),
    /// Sets several template variables, for those that share a calculation.
    Variables(fn(&Design, &mut Variables)),
    /// A whole sheet that the workbook lays out itself. No other part can go on it.
    CustomSheet(CustomSheet),
}

#[derive(Clone, Copy)]
pub enum CustomSheet {
    /// The critical paths in live formulas, with their chart.
    CriticalPath,
}

impl Part {
    const fn new(content: Content) -> Self {
        Self { content, variable: None, sheet: None, caption: "" }
    }

    pub const fn table(table: fn(&Design) -> Table) -> Self {
        Self::new(Content::Table(table))
    }

    pub const fn tables(tables: fn(&Design) -> Vec<Titled>) -> Self {
        Self::new(Content::Tables(tables))
    }

    pub const fn remark(remark: fn(&Design) -> Option<String>) -> Self {
        Self::new(Content::Remark(remark))
    }

    pub const fn value(variable: &'static str, value: fn(&Design) -> Value) -> Self {
        Self::new(Content::Value(value)).variable(variable)
    }

    pub const fn variables(set: fn(&Design, &mut Variables)) -> Self {
        Self::new(Content::Variables(set))
    }

    pub const fn custom_sheet(title: &'static str, sheet: CustomSheet) -> Self {
        Self::new(Content::CustomSheet(sheet)).sheet(title)
    }

    pub const fn variable(self, name: &'static str) -> Self {
        Self { variable: Some(name), ..self }
    }

    pub const fn sheet(self, title: &'static str) -> Self {
        Self { sheet: Some(title), ..self }
    }

    pub const fn caption(self, caption: &'static str) -> Self {
        Self { caption, ..self }
    }
}
