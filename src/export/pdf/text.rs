//! Breaks text into lines.

use compact_str::CompactString;
use smallvec::SmallVec;

use super::error::Result;
use super::markup::{Content, Node};
use crate::export::graphics::marks::{Align, Mark, Style};
use crate::model::text::is_single_spaced;

/// The values of `<page/>` and `<pages/>`.
#[derive(Clone, Copy)]
pub struct PageNumber {
    /// Counts from one.
    pub number: usize,
    pub total: usize,
}

/// Text in one style. Runs of spaces are already single.
#[derive(Clone, Debug)]
struct Span {
    text: CompactString,
    style: Style,
}

/// One line of text. Before wrapping, it is everything between two `<br/>`.
#[derive(Clone, Debug, Default)]
pub struct Line {
    spans: SmallVec<[Span; 1]>,
    pub width: f32,
}

impl Line {
    fn push(&mut self, text: &str, style: Style) {
        self.width += style.width(text);
        match self.spans.last_mut().filter(|last| last.style == style) {
            Some(last) => last.text.push_str(text),
            None => self.spans.push(Span { text: text.into(), style }),
        }
    }

    fn ends_with_space(&self) -> bool {
        self.spans.last().is_none_or(|last| last.text.ends_with(' '))
    }

    fn trim(&mut self) {
        if let Some(last) = self.spans.last_mut().filter(|last| last.text.ends_with(' ')) {
            last.text.pop();
            self.width -= last.style.width(" ");
        }
        self.spans.retain(|span| !span.text.is_empty());
    }

    /// The line on a baseline, aligned within `room` from `left`.
    pub fn marks(self, (left, baseline): (f32, f32), room: f32, align: Align) -> impl Iterator<Item = Mark> {
        let mut x = left + align.offset(room - self.width);
        let last = self.spans.len();
        self.spans.into_iter().zip(1..).map(move |(Span { text, style }, number)| {
            let at = (x, baseline);
            x += if number < last { style.width(&text) } else { 0.0 };
            Mark::Text { at, text, style }
        })
    }
}

/// Most text is one line, in one style, and is then held without allocating.
pub type Lines = SmallVec<[Line; 1]>;

/// The text of a paragraph or a cell.
#[derive(Clone, Debug)]
pub struct Text(Lines);

impl Text {
    pub fn plain(text: &str, style: Style) -> Self {
        if is_single_spaced(text) {
            return Self([Line { spans: [Span { text: text.into(), style }].into(), width: style.width(text) }].into());
        }
        let mut all = Self([Line::default()].into());
        all.add(text, style);
        all.finish()
    }

    /// The text inside an element. `<page/>` and `<pages/>` are allowed only if `page` is given.
    pub fn of(node: &Node, style: Style, page: Option<PageNumber>) -> Result<Self> {
        if node.content.is_empty() {
            return Ok(Self::plain(&node.leading_text, style));
        }
        let mut all = Self([Line::default()].into());
        all.add_content(node, style, page)?;
        Ok(all.finish())
    }

    fn finish(mut self) -> Self {
        self.0.iter_mut().for_each(Line::trim);
        self
    }

    fn add_content(&mut self, node: &Node, style: Style, page: Option<PageNumber>) -> Result<()> {
        self.add(&node.leading_text, style);
        for content in &node.content {
            match content {
                Content::Text(text) => self.add(text, style),
                Content::PlainCell(text) => self.add(text, style),
                Content::Node(inner) => match (inner.name, page) {
                    ("b", _) => self.add_content(inner, Style { bold: true, ..style }, page)?,
                    ("br", _) => self.0.push(Line::default()),
                    ("page", Some(page)) => self.add(&page.number.to_string(), style),
                    ("pages", Some(page)) => self.add(&page.total.to_string(), style),
                    (_, Some(_)) => return Err(inner.unexpected(&["b", "br", "page", "pages"])),
                    (_, None) => return Err(inner.unexpected(&["b", "br"])),
                },
            }
        }
        Ok(())
    }

    /// Appends text to the last line, collapsing each run of white space to one space.
    fn add(&mut self, text: &str, style: Style) {
        let Some(line) = self.0.last_mut().filter(|_| !text.is_empty()) else { return };
        if is_single_spaced(text) {
            return line.push(text, style);
        }
        for (index, word) in text.split(|c: char| c.is_ascii_whitespace()).enumerate() {
            if index > 0 && !line.ends_with_space() {
                line.push(" ", style);
            }
            if !word.is_empty() {
                line.push(word, style);
            }
        }
    }

    fn spans(&self) -> impl Iterator<Item = &Span> {
        self.0.iter().flat_map(|line| &line.spans)
    }

    pub fn is_empty(&self) -> bool {
        self.spans().next().is_none()
    }

    /// Whether it is a number or a size, which a column aligns to the right.
    pub fn is_numeric(&self) -> bool {
        self.spans().all(|span| {
            span.text.trim_start_matches("DN").bytes().all(|byte| byte.is_ascii_digit() || b"-./".contains(&byte))
        })
    }

    /// Its width without wrapping.
    pub fn width(&self) -> f32 {
        self.0.iter().fold(0.0, |widest, line| line.width.max(widest))
    }

    /// The least width that it can wrap to without breaking a word.
    pub fn widest_word(&self) -> f32 {
        match &self.0[..] {
            [Line { spans, width }] if spans.len() == 1 && !spans[0].text.bytes().any(|byte| byte == b' ') => *width,
            _ => self
                .spans()
                .flat_map(|span| span.text.split(' ').map(|word| span.style.width(word)))
                .fold(0.0, f32::max),
        }
    }

    /// Breaks at spaces, and within a word that is wider than `room`.
    pub fn wrap(self, room: f32) -> Lines {
        let room = room + 0.01;
        if self.width() <= room {
            return self.0;
        }
        let mut lines = Lines::new();
        for unwrapped in self.0 {
            let mut line = Line::default();
            for (word, style) in
                unwrapped.spans.iter().flat_map(|span| span.text.split_inclusive(' ').map(|word| (word, span.style)))
            {
                let width = style.width(word.trim_end());
                for piece in word.split_inclusive(|_| width > room) {
                    if !line.spans.is_empty() && piece != " " && line.width + style.width(piece.trim_end()) > room {
                        lines.push(std::mem::take(&mut line));
                    }
                    line.push(piece, style);
                }
            }
            lines.push(line);
        }
        Self(lines).finish().0
    }
}
