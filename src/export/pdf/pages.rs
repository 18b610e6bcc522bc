//! Puts the strips on pages, between a header and a footer.

use super::blocks::section_title;
use super::error::Result;
use super::frame::Frame;
use super::logo::Logo;
use super::markup::Node;
use super::page_breaks::paginate;
use super::strip::Strip;
use super::text::PageNumber;
use crate::design::Design;
use crate::export::graphics::marks::{Align, Color, Mark, Point};

/// At the left and right of the page, in points.
const MARGIN: f32 = 40.0;
/// Above the header and under the footer.
const EDGE: f32 = 28.0;
/// Between the body and each of them.
const CLEARANCE: f32 = 6.0;
/// Keeps a sheet's scale positive even if the text above it fills the page.
const SMALLEST_SCALE: f32 = 0.1;

/// The laid-out pages, ready to draw.
pub struct Document {
    pub title: String,
    pub pages: Vec<Page>,
    /// One for each section, in order.
    pub bookmarks: Vec<Bookmark>,
}

pub struct Page {
    /// Width and height, in points.
    pub paper: Point,
    pub marks: Vec<Mark>,
}

/// Where a section begins.
pub struct Bookmark {
    pub title: String,
    /// From 1.
    pub page: usize,
    /// The distance from the top of the page to the top of the heading.
    pub top: f32,
}

/// The part of a page between its header and its footer.
#[derive(Clone, Copy)]
struct BodyArea {
    top: f32,
    height: f32,
}

/// Lays out the `<document>` element `root`.
pub fn lay_out(root: &Node, design: &Design, logo: Option<&Logo>) -> Result<Document> {
    root.check_attributes(&["paper", "title", "accent"])?;
    let paper = root.choice("paper", &[("Letter", (612.0, 792.0)), ("A4", (595.28, 841.89))])?;
    let accent = accent(root)?;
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
    let height = body_area(root, &frame, paper)?.height;
    assemble(root, &frame, paper, Frame { height, ..frame }.blocks(root)?)
}

/// Puts the strips on pages, which are of `usual_paper` unless a strip asks for another.
fn assemble(root: &Node, frame: &Frame, usual_paper: Point, strips: Vec<Strip>) -> Result<Document> {
    let usual_area = body_area(root, frame, usual_paper)?;
    let bodies = paginate(strips, usual_area.height);
    let total = bodies.len();
    let mut pages = Vec::with_capacity(total);
    let mut bookmarks = Vec::new();
    for (body, number) in bodies.into_iter().zip(1..) {
        let (paper, area) = match body.paper() {
            Some(paper) => (paper, body_area(root, frame, paper)?),
            None => (usual_paper, usual_area),
        };
        let page = PageNumber { number, total };
        let mut marks = Vec::with_capacity(body.strips.iter().map(|strip| strip.marks.len() + 1).sum());
        let mut place =
            |strip: Strip, y: f32| marks.extend(strip.marks.into_iter().map(|mark| mark.moved((MARGIN, y))));
        place(header_or_footer(root, "header", frame, paper, page)?, EDGE);
        let mut y = area.top;
        for mut strip in body.strips {
            let room = area.top + area.height - y;
            if strip.paper.is_some() && strip.height > room {
                let by = (room / strip.height).max(SMALLEST_SCALE);
                strip = strip.scaled(by);
            }
            if let Some(index) = strip.section {
                bookmarks.push(Bookmark { title: section_title(index, frame.sections[index]), page: number, top: y });
            }
            let height = strip.height;
            place(strip, y);
            y += height;
        }
        place(header_or_footer(root, "footer", frame, paper, page)?, area.top + area.height + CLEARANCE);
        pages.push(Page { paper, marks });
    }
    for mark in pages.iter_mut().flat_map(|page| &mut page.marks) {
        if let Mark::PageOf { at, section, style } = *mark {
            *mark = Mark::label(at, bookmarks[section].page.to_string(), style, Align::Right);
        }
    }
    Ok(Document { title: root.get("title").unwrap_or_default().into(), pages, bookmarks })
}

/// The document's elements called `name`, laid out for one page.
fn header_or_footer(root: &Node, name: &str, frame: &Frame, paper: Point, page: PageNumber) -> Result<Strip> {
    let frame = Frame { width: paper.0 - 2.0 * MARGIN, page: Some(page), ..*frame };
    let parts = root.children().filter(|node| node.name == name).map(|node| frame.blocks(node));
    Ok(Strip::stack(parts.collect::<Result<Vec<_>>>()?.into_iter().flatten()))
}

fn body_area(root: &Node, frame: &Frame, paper: Point) -> Result<BodyArea> {
    // The number of pages may not be known yet, so measure with the widest that is likely.
    let widest = PageNumber { number: 9999, total: 9999 };
    let header = header_or_footer(root, "header", frame, paper, widest)?.height;
    let footer = header_or_footer(root, "footer", frame, paper, widest)?.height;
    let height = paper.1 - 2.0 * (EDGE + CLEARANCE) - header - footer;
    if height < paper.1 / 3.0 {
        return Err(root.error(
            "The header and footer leave too little of the page. Shorten them, or the project's name and address.",
        ));
    }
    Ok(BodyArea { top: EDGE + header + CLEARANCE, height })
}

/// The color in the document's `accent` attribute.
fn accent(root: &Node) -> Result<Color> {
    let accent = root.get("accent").unwrap_or("#1F3A5F");
    let hex = accent.strip_prefix('#').filter(|hex| hex.len() == 6).and_then(|hex| u32::from_str_radix(hex, 16).ok());
    hex.map(Color).ok_or_else(|| root.error(format!("accent is \"{accent}\". Give a color such as #1F3A5F.")))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::export::graphics::marks::Style;
    use crate::export::pdf::markup;
    use crate::export::sections::test_section;

    const LETTER: Point = (612.0, 792.0);
    const TABLOID: Point = (1224.0, 792.0);

    /// Two sections, with a sheet `height` tall at the end of the second and a line of text after it.
    fn with_sheet(height: f32) -> Document {
        let root = markup::parse(
            r#"<document><header><p align="right">Head</p></header><footer><p>Page <page/> of <pages/></p></footer>
            <section title="First"><contents/></section>
            <section title="Second"><p keep="yes">About</p></section></document>"#,
        )
        .unwrap();
        let sections: Vec<&Node> = root.children().filter(|node| node.name == "section").collect();
        let design = &test_section::design();
        let frame = Frame {
            width: 532.0,
            height: 600.0,
            accent: Color::INK,
            page: None,
            sections: &sections,
            design,
            logo: None,
        };
        let text = |text: &str, y| Strip::new(y, vec![Mark::label((0.0, y), text, Style::sized(10.0), Align::Left)]);
        let mut strips = frame.blocks(&root).unwrap();
        strips.extend([Strip { paper: Some(TABLOID), ..text("Sheet", height) }, Strip::gap(10.0), text("After", 12.0)]);
        assemble(&root, &frame, LETTER, strips).unwrap()
    }

    /// The position and size of some text on a page.
    fn find(page: &Page, wanted: &str) -> (Point, f32) {
        let found = page.marks.iter().find_map(|mark| match mark {
            Mark::Text { at, text, style } if text == wanted => Some((*at, style.size)),
            _ => None,
        });
        found.unwrap_or_else(|| panic!("{wanted} is not on the page"))
    }

    #[test]
    fn a_sheet_takes_its_heading_to_a_page_of_its_own_size() {
        let Document { pages, bookmarks, .. } = with_sheet(TABLOID.1 - 170.0);
        assert_eq!(pages.iter().map(|page| page.paper).collect::<Vec<_>>(), [LETTER, TABLOID, LETTER]);
        assert_eq!(bookmarks.iter().map(|bookmark| bookmark.page).collect::<Vec<_>>(), [1, 2]);
        assert_eq!(bookmarks[0].top, bookmarks[1].top);
        find(&pages[0], "2");
        find(&pages[1], "About");
        find(&pages[2], "After");
        assert_eq!(find(&pages[1], "Sheet").1, 10.0);
        let header_x = |page: &Page| find(page, "Head").0.0;
        assert!((header_x(&pages[1]) - header_x(&pages[0]) - (TABLOID.0 - LETTER.0)).abs() < 0.01);
    }

    #[test]
    fn a_sheet_with_too_little_room_is_scaled_down() {
        let pages = with_sheet(TABLOID.1).pages;
        let ((_, bottom), size) = find(&pages[1], "Sheet");
        assert!((8.0..10.0).contains(&size) && bottom < TABLOID.1 - EDGE - 10.0, "{size} pt, at {bottom}");
    }
}
