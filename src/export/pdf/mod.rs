//! The submittal. Tera turns the design into a small XML markup, which is laid out here and drawn by printpdf.

mod blocks;
mod context;
mod draw;
mod embedded;
mod fonts;
mod logo;
mod marks;
mod markup;
mod pages;
mod profile;
mod riser;
mod table;
mod templates;
mod text;

use std::path::Path;

pub use templates::{BUILT_IN as TEMPLATE_FILES, Templates};

use crate::design::Design;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The message begins with the template's file and line.
    #[error("{0}")]
    Template(String),
    #[error("the logo {0} cannot be used: {1}. Give a PNG or JPEG")]
    Logo(String, String),
    #[error("the PDF could not be drawn: {0}")]
    Drawing(String),
}

pub type Result<T> = std::result::Result<T, Error>;

pub struct Submittal {
    pub bytes: Vec<u8>,
    /// Says which characters the font lacks, if it lacks any.
    pub missing: Option<String>,
}

pub fn write(design: &Design, templates: &Templates, logo: Option<&Path>) -> Result<Submittal> {
    let logo = logo.map(logo::Logo::read).transpose()?;
    // Each stage's data is freed before the next is made, which keeps a large project's memory down.
    let (rendered, missing) = render(design, templates, logo.is_some())?;
    let document = pages::lay_out(&markup::parse(&rendered)?, design, logo.as_ref())?;
    drop(rendered);
    Ok(Submittal { bytes: draw::pdf(document, logo.as_ref())?, missing })
}

/// The markup, and the characters in it that the font lacks.
fn render(design: &Design, templates: &Templates, has_logo: bool) -> Result<(String, Option<String>)> {
    let mut variables = context::variables(design, has_logo);
    let rendered = templates.render(&variables)?;
    let Some(missing) = fonts::describe_missing(&rendered) else { return Ok((rendered, None)) };
    variables.insert("missing_characters", &missing);
    Ok((templates.render(&variables)?, Some(missing)))
}
