//! Lays out the markup's blocks as strips.

use super::attributes::{ALIGNS, tone};
use super::error::Result;
pub use super::frame::Frame;
use super::markup::Node;
use super::strip::Strip;
use super::table_breaks::attach_note;
use super::text::{Line, Text};
use super::{pressure_profile, riser_figure, table};
use crate::export::graphics::marks::{Align, Color, Mark, Stroke, Style, corners};

const BLOCKS: [&str; 12] =
    ["section", "heading", "p", "table", "columns", "box", "figure", "contents", "logo", "space", "rule", "pagebreak"];
const BODY: Style = Style::sized(8.5);
const GUTTER: f32 = 14.0;

/// A section's number and title. `index` counts from zero.
pub fn section_title(index: usize, node: &Node) -> String {
    format!("{}  {}", index + 1, node.get("title").unwrap_or_default())
}

impl Frame<'_> {
    /// Lays out the children of `parent`, except the header and footer of the document.
    pub fn blocks(&self, parent: &Node) -> Result<Vec<Strip>> {
        parent.check_no_loose_text()?;
        let mut strips = Vec::new();
        for node in parent.children() {
            let is_header_or_footer = parent.name == "document" && matches!(node.name, "header" | "footer");
            if is_header_or_footer {
                continue;
            }
            let mut block = self.block(node)?;
            if node.name == "p" && !node.flag("keep", false)? {
                attach_note(&mut strips, &mut block);
            }
            strips.extend(block);
        }
        Ok(strips)
    }

    fn block(&self, node: &Node) -> Result<Vec<Strip>> {
        match node.name {
            "section" => self.section(node),
            "heading" => self.heading(node),
            "p" => self.paragraph(node),
            "table" => table::lay_out(node, self),
            "columns" => self.columns(node),
            "box" => self.boxed(node),
            "figure" => {
                node.check_attributes(&["name"])?;
                let is_riser = node.choice("name", &[("riser", true), ("profile", false)])?;
                Ok(if is_riser { riser_figure::figure(self) } else { pressure_profile::figure(self) })
            }
            "pagebreak" => Ok(vec![Strip { is_page_break: true, ..Strip::default() }]),
            "contents" => Ok(self.table_of_contents()),
            "logo" => self.logo(node),
            "space" => {
                node.check_attributes(&["height"])?;
                Ok(vec![Strip::gap(node.number("height", 6.0)?)])
            }
            "rule" => Ok(vec![Strip::new(
                4.0,
                vec![Mark::line((0.0, 1.5), (self.width, 1.5), Stroke::solid(0.6, self.accent))],
            )]),
            _ => Err(node.unexpected(&BLOCKS)),
        }
    }

    /// One strip for each line of the wrapped text.
    fn lines(&self, text: Text, size: f32, align: Align) -> Vec<Strip> {
        let strip = |line: Line| Strip::new(size * 1.28, line.marks((0.0, size), self.width, align).collect());
        if text.is_empty() { Vec::new() } else { text.wrap(self.width).into_iter().map(strip).collect() }
    }

    fn section(&self, node: &Node) -> Result<Vec<Strip>> {
        node.check_attributes(&["title"])?;
        let index = self.sections.iter().position(|section| std::ptr::eq(*section, node));
        let index = index.ok_or_else(|| node.error("A <section> must stand directly in the <document>."))?;
        let title = self.lines(
            Text::plain(&section_title(index, node), Style { size: 12.0, bold: true, color: self.accent }),
            12.0,
            Align::Left,
        );
        let rule = Strip::new(6.0, vec![Mark::line((0.0, 1.0), (self.width, 1.0), Stroke::solid(0.8, self.accent))]);
        let heading = Strip { section: Some(index), ..Strip::stack(title.into_iter().chain([rule])).kept() };
        Ok([Strip::gap(8.0), heading].into_iter().chain(self.blocks(node)?).collect())
    }

    fn heading(&self, node: &Node) -> Result<Vec<Strip>> {
        node.check_attributes(&[])?;
        let lines = self.lines(
            Text::of(node, Style { size: 9.0, bold: true, color: self.accent }, self.page)?,
            9.0,
            Align::Left,
        );
        Ok([Strip::gap(3.0)].into_iter().chain(lines).chain([Strip::gap(2.0)]).map(Strip::kept).collect())
    }

    fn paragraph(&self, node: &Node) -> Result<Vec<Strip>> {
        node.check_attributes(&["size", "align", "tone", "after", "keep"])?;
        let size = node.number("size", BODY.size)?.min(72.0);
        let (fill, style) = tone(node, Style { size, ..BODY })?;
        let inset = if fill.is_some() { size * 0.4 } else { 0.0 };
        let mut strips = Frame { width: self.width - 4.0 * inset, ..*self }.lines(
            Text::of(node, style, self.page)?,
            size,
            node.choice("align", &ALIGNS)?,
        );
        if let Some(fill) = fill
            && !strips.is_empty()
        {
            strips = [Strip::gap(inset)].into_iter().chain(strips).chain([Strip::gap(inset)]).collect();
            for strip in &mut strips {
                let text = std::mem::take(&mut strip.marks).into_iter().map(|mark| mark.moved((2.0 * inset, 0.0)));
                // Each line's fill overlaps the next a little, so that no seam shows.
                strip.marks =
                    [Mark::block((0.0, 0.0), (self.width, strip.height + 0.3), fill)].into_iter().chain(text).collect();
            }
        }
        // A short paragraph stays whole.
        let is_short = strips.len() <= 5;
        let space_after = node.number("after", 4.0)?;
        if !strips.is_empty() {
            strips.push(Strip::gap(space_after));
        }
        let last = strips.len().saturating_sub(if node.flag("keep", false)? { 0 } else { 2 });
        for strip in strips.iter_mut().take(last) {
            strip.keep_with_next = is_short;
        }
        Ok(strips)
    }

    /// Lays out columns side by side, or one after another if that would be taller than a page.
    fn columns(&self, node: &Node) -> Result<Vec<Strip>> {
        node.check_attributes(&[])?;
        node.check_no_loose_text()?;
        let mut shares = Vec::new();
        for column in node.children() {
            if column.name != "column" {
                return Err(column.unexpected(&["column"]));
            }
            column.check_attributes(&["width"])?;
            shares.push(column.number("width", 1.0)?.max(0.01));
        }
        let unit = (self.width - GUTTER * (shares.len() as f32 - 1.0)) / shares.iter().sum::<f32>();
        let (mut all, mut left) = (Strip::default(), 0.0);
        let mut has_own_page = false;
        for (column, share) in node.children().zip(shares) {
            let stacked = Strip::stack(Frame { width: share * unit, ..*self }.blocks(column)?);
            has_own_page |= stacked.paper.is_some();
            all.height = all.height.max(stacked.height);
            all.marks.extend(stacked.marks.into_iter().map(|mark| mark.moved((left, 0.0))));
            left += share * unit + GUTTER;
        }
        if all.height > self.height || has_own_page {
            let columns: Vec<_> = node.children().map(|column| self.blocks(column)).collect::<Result<_>>()?;
            return Ok(columns.into_iter().flatten().collect());
        }
        Ok(vec![all])
    }

    /// Draws a border around blocks, unless they are taller than a page.
    fn boxed(&self, node: &Node) -> Result<Vec<Strip>> {
        const INSET: f32 = 7.0;
        node.check_attributes(&["height"])?;
        let inner = Strip::stack(Frame { width: self.width - 2.0 * INSET, ..*self }.blocks(node)?);
        let height = (inner.height + 2.0 * INSET).max(node.number("height", 0.0)?.min(self.height));
        if height > self.height || inner.paper.is_some() {
            return self.blocks(node);
        }
        let border = Mark::outline(corners((0.0, 0.0), (self.width, height)), Stroke::solid(0.6, Color::GRAY));
        let marks = [border].into_iter().chain(inner.marks.into_iter().map(|mark| mark.moved((INSET, INSET))));
        Ok(vec![Strip::new(height, marks.collect()), Strip::gap(6.0)])
    }

    fn table_of_contents(&self) -> Vec<Strip> {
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
                Stroke::solid(0.3, Color::RULE),
            ));
            strip
        };
        self.sections.iter().enumerate().map(entry).collect()
    }

    fn logo(&self, node: &Node) -> Result<Vec<Strip>> {
        node.check_attributes(&["height", "align"])?;
        let max_height = node.number("height", 28.0)?;
        let align = node.choice("align", &ALIGNS)?;
        let Some(logo) = self.logo else { return Ok(Vec::new()) };
        let scale = (max_height / logo.height as f32).min(self.width / logo.width as f32);
        let (width, height) = (logo.width as f32 * scale, logo.height as f32 * scale);
        let mark = Mark::Logo { at: (align.offset(self.width - width), 0.0), size: (width, height) };
        Ok(vec![Strip::new(height + 2.0, vec![mark])])
    }
}
