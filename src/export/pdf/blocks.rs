//! Lays out the markup's blocks as strips.

use super::logo::Logo;
use super::marks::{Align, Colour, Mark, Strip, Stroke, Style, corners};
use super::markup::Node;
use super::text::{Line, Text};
use super::{Result, profile, riser, table};
use crate::design::Design;

pub const ALIGNS: [(&str, Align); 3] = [("left", Align::Left), ("center", Align::Centre), ("right", Align::Right)];
const BLOCKS: [&str; 12] =
    ["section", "heading", "p", "table", "columns", "box", "figure", "contents", "logo", "space", "rule", "pagebreak"];
const BODY: Style = Style::sized(8.5);
const GUTTER: f32 = 14.0;

/// The room that blocks are laid out in, and what they may draw on.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    pub width: f32,
    /// The most that one strip may be.
    pub height: f32,
    pub accent: Colour,
    /// In a header or footer, the page's number and the number of pages.
    pub page: Option<(usize, usize)>,
    /// Every `<section>`, in order.
    pub sections: &'a [&'a Node<'a>],
    pub design: &'a Design,
    pub logo: Option<&'a Logo>,
}

/// The fill and the text style that an element's `tone` gives it.
pub fn tone(node: &Node, style: Style) -> Result<(Option<Colour>, Style)> {
    let filled = |fill, colour, bold: bool| (Some(Colour(fill)), Style { colour, bold: bold || style.bold, ..style });
    node.choice(
        "tone",
        &[
            ("plain", (None, style)),
            ("quiet", (None, Style { colour: Colour::GREY, ..style })),
            ("total", filled(Colour::WASH.0, style.colour, true)),
            ("changed", filled(0xDDEBF7, style.colour, false)),
            ("warning", filled(0xFFF4D6, style.colour, false)),
            ("pass", filled(0xE3F3E6, Colour(0x1B5E20), true)),
            ("fail", filled(0xFDE3E1, Colour::FAIL, true)),
        ],
    )
}

pub fn section_title(index: usize, node: &Node) -> String {
    format!("{}  {}", index + 1, node.get("title").unwrap_or_default())
}

impl Frame<'_> {
    /// The children of `parent`, but for its header and footer.
    pub fn blocks(&self, parent: &Node) -> Result<Vec<Strip>> {
        parent.no_loose_text()?;
        let own =
            parent.children().filter(|node| parent.name != "document" || !["header", "footer"].contains(&node.name));
        Ok(own.map(|node| self.block(node)).collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    fn block(&self, node: &Node) -> Result<Vec<Strip>> {
        match node.name {
            "section" => self.section(node),
            "heading" => {
                node.allow(&[])?;
                let lines = self.lines(
                    Text::of(node, Style { size: 9.0, bold: true, colour: self.accent }, self.page)?,
                    9.0,
                    Align::Left,
                );
                Ok([Strip::gap(3.0)].into_iter().chain(lines).chain([Strip::gap(2.0)]).map(Strip::kept).collect())
            }
            "p" => self.paragraph(node),
            "table" => table::lay_out(node, self),
            "columns" => self.columns(node),
            "box" => self.boxed(node),
            "figure" => {
                node.allow(&["name"])?;
                Ok(if node.choice("name", &[("riser", true), ("profile", false)])? {
                    riser::figure(self)
                } else {
                    profile::figure(self)
                })
            }
            "pagebreak" => Ok(vec![Strip { new_page: true, ..Strip::default() }]),
            "contents" => Ok(self.contents()),
            "logo" => self.logo(node),
            "space" => node.allow(&["height"]).and(node.number("height", 6.0)).map(|height| vec![Strip::gap(height)]),
            "rule" => Ok(vec![Strip::new(
                4.0,
                vec![Mark::line((0.0, 1.5), (self.width, 1.5), Stroke::solid(0.6, self.accent))],
            )]),
            _ => Err(node.unknown(&BLOCKS)),
        }
    }

    fn lines(&self, text: Text, size: f32, align: Align) -> Vec<Strip> {
        let strip = |line: Line| Strip::new(size * 1.28, line.marks((0.0, size), self.width, align).collect());
        if text.is_empty() { Vec::new() } else { text.wrap(self.width).into_iter().map(strip).collect() }
    }

    fn section(&self, node: &Node) -> Result<Vec<Strip>> {
        node.allow(&["title"])?;
        let index = self.sections.iter().position(|section| std::ptr::eq(*section, node));
        let index = index.ok_or_else(|| node.error("A <section> must stand directly in the <document>."))?;
        let title = self.lines(
            Text::plain(&section_title(index, node), Style { size: 12.0, bold: true, colour: self.accent }),
            12.0,
            Align::Left,
        );
        let rule = Strip::new(6.0, vec![Mark::line((0.0, 1.0), (self.width, 1.0), Stroke::solid(0.8, self.accent))]);
        let heading = Strip { section: Some(index), ..Strip::stack(title.into_iter().chain([rule])).kept() };
        Ok([vec![Strip::gap(8.0), heading], self.blocks(node)?].concat())
    }

    fn paragraph(&self, node: &Node) -> Result<Vec<Strip>> {
        node.allow(&["size", "align", "tone", "after", "keep"])?;
        let size = node.number("size", BODY.size)?.min(72.0);
        let (fill, style) = tone(node, Style { size, ..BODY })?;
        let inset = if fill.is_some() { size * 0.4 } else { 0.0 };
        let mut strips = Frame { width: self.width - 4.0 * inset, ..*self }.lines(
            Text::of(node, style, self.page)?,
            size,
            node.choice("align", &ALIGNS)?,
        );
        if let Some(fill) = fill.filter(|_| !strips.is_empty()) {
            strips = [vec![Strip::gap(inset)], strips, vec![Strip::gap(inset)]].concat();
            for strip in &mut strips {
                let text = std::mem::take(&mut strip.marks).into_iter().map(|mark| mark.moved((2.0 * inset, 0.0)));
                // Each line's fill laps the next a little, so that no seam shows.
                strip.marks =
                    [Mark::block((0.0, 0.0), (self.width, strip.height + 0.3), fill)].into_iter().chain(text).collect();
            }
        }
        // A short paragraph stays whole.
        let short = strips.len() <= 5;
        strips.extend((!strips.is_empty()).then_some(Strip::gap(node.number("after", 4.0)?)));
        let last = strips.len().saturating_sub(if node.flag("keep", false)? { 0 } else { 2 });
        for strip in strips.iter_mut().take(last) {
            strip.keep = short;
        }
        Ok(strips)
    }

    /// Side by side; one after another if that would be taller than a page.
    fn columns(&self, node: &Node) -> Result<Vec<Strip>> {
        node.allow(&[])?;
        node.no_loose_text()?;
        let share = |column: &Node| {
            if column.name == "column" {
                column.allow(&["width"]).and(column.number("width", 1.0))
            } else {
                Err(column.unknown(&["column"]))
            }
        };
        let shares: Vec<f32> = node.children().map(|column| Ok(share(column)?.max(0.01))).collect::<Result<_>>()?;
        let unit = (self.width - GUTTER * (shares.len() as f32 - 1.0)) / shares.iter().sum::<f32>();
        let (mut all, mut left) = (Strip::default(), 0.0);
        for (column, share) in node.children().zip(shares) {
            let stacked = Strip::stack(Frame { width: share * unit, ..*self }.blocks(column)?);
            all.height = all.height.max(stacked.height);
            all.marks.extend(stacked.marks.into_iter().map(|mark| mark.moved((left, 0.0))));
            left += share * unit + GUTTER;
        }
        if all.height > self.height {
            return Ok(node.children().map(|column| self.blocks(column)).collect::<Result<Vec<_>>>()?.concat());
        }
        Ok(vec![all])
    }

    fn boxed(&self, node: &Node) -> Result<Vec<Strip>> {
        const INSET: f32 = 7.0;
        node.allow(&["height"])?;
        let inner = Strip::stack(Frame { width: self.width - 2.0 * INSET, ..*self }.blocks(node)?);
        let height = (inner.height + 2.0 * INSET).max(node.number("height", 0.0)?.min(self.height));
        if height > self.height {
            return self.blocks(node);
        }
        let border = Mark::outline(corners((0.0, 0.0), (self.width, height)), Stroke::solid(0.6, Colour::GREY));
        let marks = [border].into_iter().chain(inner.marks.into_iter().map(|mark| mark.moved((INSET, INSET))));
        Ok(vec![Strip::new(height, marks.collect()), Strip::gap(6.0)])
    }

    fn contents(&self) -> Vec<Strip> {
        let entry = |(section, node): (usize, &&Node)| {
            let title = Frame { width: self.width - 24.0, ..*self }.lines(
                Text::plain(&section_title(section, node), BODY),
                BODY.size,
                Align::Left,
            );
            let mut strip = Strip::stack([Strip::gap(1.0)].into_iter().chain(title).chain([Strip::gap(1.5)]));
            strip.marks.push(Mark::PageOf { at: (self.width, 1.0 + BODY.size), section, style: BODY });
            strip.marks.push(Mark::line(
                (0.0, strip.height),
                (self.width, strip.height),
                Stroke::solid(0.3, Colour::RULE),
            ));
            strip
        };
        self.sections.iter().enumerate().map(entry).collect()
    }

    fn logo(&self, node: &Node) -> Result<Vec<Strip>> {
        node.allow(&["height", "align"])?;
        let most = node.number("height", 28.0)?;
        let align = node.choice("align", &ALIGNS)?;
        let strip = |logo: &Logo| {
            let scale = (most / logo.height as f32).min(self.width / logo.width as f32);
            let size = (logo.width as f32 * scale, logo.height as f32 * scale);
            Strip::new(size.1 + 2.0, vec![Mark::Logo { at: (align.offset(self.width - size.0), 0.0), size }])
        };
        Ok(self.logo.map(strip).into_iter().collect())
    }
}
