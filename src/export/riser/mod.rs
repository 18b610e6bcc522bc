//! The riser diagram, laid out once and written three ways: in the submittal, as SVG and as DXF.
//!
//! | Stage | Files |
//! |---|---|
//! | What is drawn | `scopes`, `supply_runs`, `contents` or `overview`, and `alike` give each drawing's [`piping`] |
//! | What goes side by side | `levels`, `pairing`, `groups` |
//! | Where it goes | `steps`, `tracks`, `label`, `layout` |
//! | Marks | `symbols`, `paint` and `legend` give a [`picture`] |
//! | Paper | `detail`, `sheets`; `split` and `cut` for a drawing that fits none |

mod alike;
mod contents;
mod cut;
mod detail;
mod dxf;
mod groups;
mod label;
mod layout;
mod legend;
mod levels;
mod overview;
mod paint;
mod pairing;
mod picture;
mod piping;
mod scopes;
mod sheets;
mod split;
mod steps;
mod supply_runs;
mod svg;
mod symbols;
#[cfg(test)]
mod tests;
mod tracks;

use std::collections::BTreeSet;

use self::picture::{Layer, Picture};
pub use self::piping::Water;
pub use self::sheets::Sheet;
pub use self::symbols::pipe_stroke;
use crate::design::Design;
use crate::export::graphics::marks::{Align, Color, Mark, Style};
use crate::project::Setting;

/// With more rows than this in its workbook, a job gets an overview.
const MOST_ROWS: usize = 1500;
/// The same, if it would take more sheets than this.
const MOST_SHEETS: usize = 12;
/// Around and between the sheets in the SVG and the DXF, in points.
const MARGIN: f32 = 18.0;

/// There is always at least one.
pub fn sheets(design: &Design) -> Vec<Sheet> {
    let (rows, settings) = (&design.project.rows, &design.project.settings);
    if rows.segments.len() + rows.fixtures.len() + rows.placements.len() <= MOST_ROWS {
        let drawings: Vec<_> = contents::drawings(design).into_iter().map(alike::drawn_once).collect();
        if let Some(sheets) = sheets::lay_out(&drawings, settings).filter(|sheets| sheets.len() <= MOST_SHEETS) {
            return sheets;
        }
    }
    let overview = overview::drawing(design);
    sheets::lay_out(std::slice::from_ref(&overview), settings)
        .unwrap_or_else(|| sheets::reduced_to_fit(&overview, settings))
}

pub fn svg(design: &Design) -> String {
    let (element, _) = svg_with_segments(design);
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{element}")
}

/// The `svg` element alone, and the full name of each segment in it.
pub fn svg_with_segments(design: &Design) -> (String, BTreeSet<String>) {
    let project = design.project.settings.describe(Setting::ProjectName);
    let prefix = if project.is_empty() { project } else { format!("{project}: ") };
    let picture = all_sheets(design);
    let element = svg::write(&picture, &format!("{prefix}Domestic water riser diagram"));
    (element, picture.elements.into_iter().filter_map(|element| element.segment.map(String::from)).collect())
}

pub fn dxf(design: &Design) -> String {
    dxf::write(&all_sheets(design))
}

/// What the submittal's page says around a sheet: whose job it is, and whether it fails.
fn heading(design: &Design) -> Picture {
    let settings = &design.project.settings;
    let known = [Setting::ProjectName, Setting::Date].map(|setting| settings.describe(setting));
    let job: Vec<String> = known.into_iter().filter(|text| !text.is_empty()).collect();
    let style = Style { bold: true, ..Style::sized(8.0) };
    let mut lines: Vec<_> = label::wrap(&job.join(", "), style, 450.0).into_iter().map(|line| (line, style)).collect();
    if !design.passes() {
        lines.push((
            "THIS DESIGN FAILS ITS CHECKS. NOT FOR CONSTRUCTION.".into(),
            Style { color: Color::FAIL, ..style },
        ));
    }
    let mut picture = Picture::default();
    for (line, style) in lines {
        let (width, height) = picture.size;
        picture.size = (width.max(style.width(&line)), height + 1.3 * style.size);
        picture.add(Layer::Notes, [Mark::label((0.0, height + style.size), line, style, Align::Left)]);
    }
    picture
}

/// One under another.
fn all_sheets(design: &Design) -> Picture {
    let mut all = Picture::default();
    all.place(heading(design), (MARGIN, MARGIN));
    for sheet in sheets(design) {
        let (_, height) = all.size;
        all.place(sheet.picture, (MARGIN, height + MARGIN));
    }
    let (width, height) = all.size;
    Picture { size: (width + MARGIN, height + MARGIN), ..all }
}
