//! The Tera templates: built in, or a firm's own in their place.

use std::collections::BTreeMap;
use std::path::Path;

use tera::{Context, Tera};

use super::{Error, Result};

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
    "checks.xml",
    "hot_water.xml",
    "installation.xml",
];

pub struct Templates(Tera);

impl Templates {
    /// The `.xml` files in `folder` replace the built-in ones of the same name, and may add to them.
    pub fn load(folder: Option<&Path>) -> Result<Self> {
        let mut sources: BTreeMap<String, String> =
            BUILT_IN.iter().map(|(name, text)| (name.to_string(), text.to_string())).collect();
        if let Some(folder) = folder {
            let failed = |path: &Path, error: std::io::Error| Error::Template(format!("{}: {error}", path.display()));
            let files = folder.read_dir().map_err(|error| failed(folder, error))?.flatten().map(|entry| entry.path());
            let files: Vec<_> =
                files.filter(|path| path.extension().is_some_and(|extension| extension == "xml")).collect();
            if files.is_empty() {
                return Err(Error::Template(format!(
                    "{} holds no templates. Start from: pipewright templates FOLDER",
                    folder.display()
                )));
            }
            for path in files {
                let text = std::fs::read_to_string(&path).map_err(|error| failed(&path, error))?;
                sources.insert(
                    path.file_name().unwrap_or_default().to_string_lossy().into(),
                    text.trim_start_matches('\u{feff}').into(),
                );
            }
            let plain = Self::of(&sources)?;
            for (name, text) in &mut sources {
                *text = with_origins(name, text);
            }
            return Ok(Self::of(&sources).unwrap_or(plain));
        }
        Self::of(&sources)
    }

    fn of(sources: &BTreeMap<String, String>) -> Result<Self> {
        let mut tera = Tera::new();
        tera.add_raw_templates(sources).map_err(explain)?;
        Ok(Self(tera))
    }

    pub(super) fn render(&self, variables: &Context) -> Result<String> {
        self.0.render(BUILT_IN[0].0, variables).map_err(explain)
    }
}

fn explain(error: tera::Error) -> Error {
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
        let closer = [("{", "}}"), ("%", "%}"), ("#", "#}")]
            .into_iter()
            .find(|(opener, _)| rest[start..].starts_with('{') && after.starts_with(opener));
        let tag = if rest[start..].starts_with('<') {
            after.bytes().take_while(u8::is_ascii_alphanumeric).count()
        } else {
            0
        };
        let taken = start + 1 + closer.map_or(tag, |(_, closer)| after.find(closer).unwrap_or(after.len()));
        line += rest[..taken].matches('\n').count();
        out.push_str(&rest[..taken]);
        if tag > 0 {
            out.push_str(&format!(" at=\"{}:{line}\"", quick_xml::escape::escape(name)));
        }
        rest = &rest[taken..];
    }
    out + rest
}
