//! Runs the stages that make the PDF: templates, markup, layout and drawing.

use std::collections::BTreeSet;

use super::embedded_font::usual_characters;
use super::error::Result;
use super::font_subset::subset_of;
use super::logo::{Logo, LogoFile};
use super::metadata::Metadata;
use super::templates::Templates;
use super::{context, draw, markup, pages};
use crate::design::Design;
use crate::export::graphics::fonts;
use crate::export::sections;
use crate::model::text::list;

pub struct Submittal {
    pub bytes: Vec<u8>,
    /// Those that the font lacks.
    pub missing_characters: BTreeSet<char>,
}

/// Loads what every submittal needs. It is loaded on first use anyway, but a spare thread can do this while a project is
/// read.
pub fn warm_up(templates: &Templates) {
    fonts::face(false);
    templates.names_read();
    for bold in [false, true] {
        // Any error comes again, and is reported, when a submittal needs the subset.
        _ = subset_of(fonts::face(bold), usual_characters());
    }
}

/// Makes the submittal for a design.
pub fn write(design: &Design, templates: &Templates, logo: Option<&LogoFile>) -> Result<Submittal> {
    let logo = logo.map(Logo::decode).transpose()?;
    // Each stage's data is freed before the next is made, which keeps a large project's memory down.
    let (rendered, missing) = render(design, templates, logo.is_some())?;
    let document = pages::lay_out(&markup::parse(&rendered)?, design, logo.as_ref())?;
    drop(rendered);
    let metadata = Metadata::new(&document.title, &design.project.settings);
    Ok(Submittal { bytes: draw::pdf(document, &metadata, logo.as_ref())?, missing_characters: missing })
}

/// Returns the markup, and the characters in it that the font lacks. If there are any, the templates are rendered again
/// so that they can say so.
fn render(design: &Design, templates: &Templates, has_logo: bool) -> Result<(String, BTreeSet<char>)> {
    let mut variables = context::variables(design, sections::ALL, templates.names_read(), has_logo);
    let rendered = templates.render(&variables)?;
    let missing = fonts::missing_characters(&rendered);
    if missing.is_empty() {
        return Ok((rendered, missing));
    }
    variables.insert("missing_characters", &list(missing.iter().copied().map(fonts::code_point)));
    Ok((templates.render(&variables)?, missing))
}
