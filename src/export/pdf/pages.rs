//! Deals strips onto pages, between a header and a footer.

use super::Result;
use super::blocks::{Frame, section_title};
use super::logo::Logo;
use super::marks::{Align, Colour, Mark, Point, Strip};
use super::markup::Node;
use crate::design::Design;

const MARGIN: f32 = 40.0;
/// Above the header and under the footer.
const EDGE: f32 = 28.0;
/// Between the body and each of them.
const CLEARANCE: f32 = 6.0;

pub struct Document {
    pub title: String,
    pub paper: Point,
    pub pages: Vec<Vec<Mark>>,
    /// Each section's title and its page, from 1.
    pub bookmarks: Vec<(String, usize)>,
}

pub fn lay_out(root: &Node, design: &Design, logo: Option<&Logo>) -> Result<Document> {
    root.allow(&["paper", "title", "accent"])?;
    let paper = root.choice("paper", &[("Letter", (612.0, 792.0)), ("A4", (595.28, 841.89))])?;
    let accent = root.get("accent").unwrap_or("#1F3A5F");
    let hex = accent.strip_prefix('#').filter(|hex| hex.len() == 6).and_then(|hex| u32::from_str_radix(hex, 16).ok());
    let accent =
        Colour(hex.ok_or_else(|| root.error(format!("accent is \"{accent}\". Give a colour such as #1F3A5F.")))?);
    let sections: Vec<&Node> = root.children().filter(|node| node.name == "section").collect();
    let frame = Frame {
        width: paper.0 - 2.0 * MARGIN,
        height: paper.1 / 4.0,
        accent,
        page: None,
        sections: &sections,
        design,
        logo,
    };
    let margin_strip = |name: &str, page: (usize, usize)| -> Result<Strip> {
        let parts = root
            .children()
            .filter(|node| node.name == name)
            .map(|node| Frame { page: Some(page), ..frame }.blocks(node));
        Ok(Strip::stack(parts.collect::<Result<Vec<_>>>()?.concat()))
    };
    let header = margin_strip("header", (9999, 9999))?.height;
    let footer = margin_strip("footer", (9999, 9999))?.height;
    let top = EDGE + header + CLEARANCE;
    let height = paper.1 - 2.0 * (EDGE + CLEARANCE) - header - footer;
    if height < paper.1 / 3.0 {
        return Err(root.error(
            "The header and footer leave too little of the page. Shorten them, or the project's name and address.",
        ));
    }
    let (bodies, starts) = paginate(Frame { height, ..frame }.blocks(root)?, height);
    let count = bodies.len();
    let finish = |(body, number): (Vec<Mark>, usize)| -> Result<Vec<Mark>> {
        let parts = [
            (margin_strip("header", (number, count))?.marks, EDGE),
            (body, top),
            (margin_strip("footer", (number, count))?.marks, top + height + CLEARANCE),
        ];
        let placed =
            parts.into_iter().flat_map(|(marks, y)| marks.into_iter().map(move |mark| mark.moved((MARGIN, y))));
        let numbered = |mark| match mark {
            Mark::PageOf { at, section, style } => Mark::label(at, starts[section].to_string(), style, Align::Right),
            other => other,
        };
        Ok(placed.map(numbered).collect())
    };
    let pages = bodies.into_iter().zip(1..).map(finish).collect::<Result<_>>()?;
    let bookmarks =
        sections.iter().enumerate().map(|(index, node)| (section_title(index, node), starts[index])).collect();
    Ok(Document { title: root.get("title").unwrap_or_default().into(), paper, pages, bookmarks })
}

/// The marks of each page, and the page on which each section starts.
fn paginate(strips: Vec<Strip>, height: f32) -> (Vec<Vec<Mark>>, Vec<usize>) {
    // The height of each strip with all those that it is kept with.
    let mut needs = vec![0.0; strips.len() + 1];
    for (index, strip) in strips.iter().enumerate().rev() {
        needs[index] = strip.height + if strip.keep { needs[index + 1] } else { 0.0 };
    }
    let mut pages = Vec::new();
    let mut page = Vec::new();
    let mut starts = Vec::new();
    let mut y = 0.0;
    for (strip, need) in strips.into_iter().zip(needs) {
        let need = if need > height { strip.height } else { need };
        if strip.marks.is_empty() {
            y += if y > 0.0 { strip.height + if strip.new_page { height } else { 0.0 } } else { 0.0 };
            continue;
        }
        if y > 0.0 && y + need > height + 0.01 {
            pages.push(std::mem::take(&mut page));
            y = strip.heading.as_ref().map_or(0.0, |heading| heading.height);
            page.extend(strip.heading.iter().flat_map(|heading| heading.marks.clone()));
        }
        starts.extend(strip.section.map(|_| pages.len() + 1));
        page.extend(strip.marks.into_iter().map(|mark| mark.moved((0.0, y))));
        y += strip.height;
    }
    pages.push(page);
    (pages, starts)
}
