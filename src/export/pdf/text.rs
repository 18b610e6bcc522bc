//! Breaks text into lines.

use super::Result;
use super::marks::{Align, Mark, Style};
use super::markup::{Content, Node};

/// Text in one style. Runs of spaces are already single.
#[derive(Clone, Debug)]
struct Span {
    text: String,
    style: Style,
}

/// One line, or before wrapping, what stands between two `<br/>`.
#[derive(Clone, Debug, Default)]
pub struct Line {
    spans: Vec<Span>,
    pub width: f32,
}

impl Line {
    fn push(&mut self, text: &str, style: Style) {
        self.width += style.width(text);
        match self.spans.last_mut().filter(|last| last.style == style) {
            Some(last) => last.text.push_str(text),
            None => {
                // Most lines have one span, and a first push would make room for four.
                self.spans.reserve_exact(1);
                self.spans.push(Span { text: text.into(), style });
            }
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

/// The text of a paragraph or a cell.
#[derive(Clone, Debug)]
pub struct Text(Vec<Line>);

impl Text {
    pub fn plain(text: &str, style: Style) -> Self {
        let mut all = Self(vec![Line::default()]);
        all.add(text, style);
        all.finish()
    }

    /// `page` is the page's number and the number of pages, where they are known.
    pub fn of(node: &Node, style: Style, page: Option<(usize, usize)>) -> Result<Self> {
        let mut all = Self(vec![Line::default()]);
        all.gather(node, style, page)?;
        Ok(all.finish())
    }

    fn finish(mut self) -> Self {
        self.0.iter_mut().for_each(Line::trim);
        self
    }

    fn gather(&mut self, node: &Node, style: Style, page: Option<(usize, usize)>) -> Result<()> {
        for content in &node.content {
            match (content, page) {
                (Content::Text(text), _) => self.add(text, style),
                (Content::Node(inner), _) if inner.name == "b" => {
                    self.gather(inner, Style { bold: true, ..style }, page)?
                }
                (Content::Node(inner), _) if inner.name == "br" => self.0.push(Line::default()),
                (Content::Node(inner), Some((number, _))) if inner.name == "page" => {
                    self.add(&number.to_string(), style)
                }
                (Content::Node(inner), Some((_, count))) if inner.name == "pages" => {
                    self.add(&count.to_string(), style)
                }
                (Content::Node(inner), _) => {
                    return Err(inner.unknown(&["b", "br", "page", "pages"][..if page.is_some() { 4 } else { 2 }]));
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, text: &str, style: Style) {
        let Some(line) = self.0.last_mut() else { return };
        let is_tidy =
            text.split(' ').all(|word| !word.is_empty() && !word.bytes().any(|byte| byte.is_ascii_whitespace()));
        if is_tidy {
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
    pub fn is_figure(&self) -> bool {
        self.spans().all(|span| {
            span.text.trim_start_matches("DN").bytes().all(|byte| byte.is_ascii_digit() || b"-./".contains(&byte))
        })
    }

    /// Its width without wrapping.
    pub fn width(&self) -> f32 {
        self.0.iter().fold(0.0, |widest, line| line.width.max(widest))
    }

    pub fn widest_word(&self) -> f32 {
        match &self.0[..] {
            [Line { spans, width }] if spans.len() == 1 && !spans[0].text.contains(' ') => *width,
            _ => self
                .spans()
                .flat_map(|span| span.text.split(' ').map(|word| span.style.width(word)))
                .fold(0.0, f32::max),
        }
    }

    /// Breaks at spaces, and within a word that is wider than `room`.
    pub fn wrap(self, room: f32) -> Vec<Line> {
        let room = room + 0.01;
        if self.width() <= room {
            return self.0;
        }
        let mut lines = Vec::new();
        for long in self.0 {
            let mut line = Line::default();
            for (word, style) in
                long.spans.iter().flat_map(|span| span.text.split_inclusive(' ').map(|word| (word, span.style)))
            {
                let width = style.width(word.trim_end());
                let pieces: Vec<&str> =
                    if width > room { word.split_inclusive(|_| true).collect() } else { vec![word] };
                for piece in pieces {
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
