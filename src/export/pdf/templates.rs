//! The Tera templates: built in, or a firm's own in their place.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use tera::{Context, Tera};

use super::error::{Error, Result};
use crate::export::sections::NamesRead;

macro_rules! built_in {
    ($($name:literal),+ $(,)?) => { &[$(($name, include_str!(concat!("../../../templates/", $name)))),+] };
}

/// Each template's file name and text. The first is the one that is rendered.
pub const BUILT_IN: &[(&str, &str)] = built_in![
    "submittal.xml",
    "page.xml",
    "cover.xml",
    "revision.xml",
    "basis.xml",
    "tally.xml",
    "budget.xml",
    "schedule.xml",
    "paths.xml",
    "riser.xml",
    "equipment.xml",
    "meter_worksheet.xml",
    "checks.xml",
    "energy_code.xml",
    "hot_water.xml",
    "installation.xml",
    "other_sections.xml",
];

/// The built-in templates, compiled, and the names that they read.
static COMPILED: LazyLock<(Tera, NamesRead)> = LazyLock::new(|| {
    let tera = compile(&built_in_sources()).expect("the built-in templates are valid");
    (tera, NamesRead::Only(built_in_names()))
});

/// A compiled set of templates.
pub struct Templates {
    /// `None` for the built-in ones alone.
    custom: Option<Tera>,
}

impl Templates {
    /// The built-in templates and a firm's `custom` ones, given as (file name, text). A custom template replaces the
    /// built-in one of the same name.
    pub fn new(custom: Vec<(String, String)>) -> Result<Self> {
        if custom.is_empty() {
            return Ok(Self { custom: None });
        }
        let mut sources = built_in_sources();
        for (name, text) in custom {
            sources.insert(name, text.trim_start_matches('\u{feff}').into());
        }
        // Compile the text as it was written first, so that a syntax error is reported against that.
        let as_written = compile(&sources)?;
        for (name, text) in &mut sources {
            *text = with_origins(name, text);
        }
        Ok(Self { custom: Some(compile(&sources).unwrap_or(as_written)) })
    }

    /// A firm's templates may read any name, since they can look one up indirectly.
    pub(super) fn names_read(&self) -> &'static NamesRead {
        if self.custom.is_some() { &NamesRead::All } else { &COMPILED.1 }
    }

    pub(super) fn render(&self, variables: &Context) -> Result<String> {
        let (main, _) = BUILT_IN[0];
        self.custom.as_ref().unwrap_or_else(|| &COMPILED.0).render(main, variables).map_err(template_error)
    }
}

fn built_in_sources() -> BTreeMap<String, String> {
    BUILT_IN.iter().map(|(name, text)| (name.to_string(), text.to_string())).collect()
}

fn compile(sources: &BTreeMap<String, String>) -> Result<Tera> {
    let mut tera = Tera::new();
    tera.add_raw_templates(sources).map_err(template_error)?;
    Ok(tera)
}

/// Every word in the Tera code of the built-in templates.
fn built_in_names() -> BTreeSet<&'static str> {
    let mut names = BTreeSet::new();
    for (_, text) in BUILT_IN {
        for (start, _) in text.match_indices('{') {
            let after = &text[start + 1..];
            names.extend(after[..tera_code_length(after)].split(|c: char| !c.is_ascii_alphanumeric() && c != '_'));
        }
    }
    names
}

fn template_error(error: tera::Error) -> Error {
    Error::Template(match error.kind() {
        tera::ErrorKind::SyntaxError(report) | tera::ErrorKind::RenderingError(report) => {
            format!("template {}:{}: {}", report.filename(), report.span().start_line, report.message())
        }
        _ => format!("template: {error}"),
    })
}

/// Gives each element an `at` attribute with its file and line, so that a mistake in the markup can be traced back
/// through the rendering.
fn with_origins(name: &str, text: &str) -> String {
    let mut out = String::with_capacity(text.len() * 2);
    let mut rest = text;
    let mut line = 1;
    while let Some(start) = rest.find(['<', '{']) {
        let after = &rest[start + 1..];
        let is_tag = rest[start..].starts_with('<');
        let name_length = if is_tag { after.bytes().take_while(u8::is_ascii_alphanumeric).count() } else { 0 };
        let taken = start + 1 + if is_tag { name_length } else { tera_code_length(after) };
        line += rest[..taken].matches('\n').count();
        out.push_str(&rest[..taken]);
        if name_length > 0 {
            out.push_str(&format!(" at=\"{}:{line}\"", quick_xml::escape::escape(name)));
        }
        rest = &rest[taken..];
    }
    out + rest
}

/// The length of the Tera expression, statement or comment in `text`, which follows a `{`; 0 if there is none.
fn tera_code_length(text: &str) -> usize {
    let closer = match text.bytes().next() {
        Some(b'{') => "}}",
        Some(b'%') => "%}",
        Some(b'#') => "#}",
        _ => return 0,
    };
    text.find(closer).unwrap_or(text.len())
}
