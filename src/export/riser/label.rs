//! The text beside a run or a terminal, and the room that it takes.

use std::borrow::Cow;
use std::rc::Rc;

use compact_str::CompactString;
use smallvec::SmallVec;

use super::piping::{Part, PerRun, Piping, Reference, Run, Terminal};
use super::symbols::pipe_stroke;
use crate::export::graphics::marks::{Color, Style};
use crate::model::text::is_single_spaced;

/// No text in the diagram is smaller.
pub const TEXT: Style = Style::sized(6.0);
const BOLD: Style = Style { bold: true, ..TEXT };
/// From one line of text to the next.
pub const LEADING: f32 = 7.0;
/// Text wraps at the first width, or as much wider as keeps its words whole, up to the second.
const USUAL_WIDTH: f32 = 54.0;
const WIDEST: f32 = 100.0;
/// The same as the first, for what stands at a terminal.
const TERMINAL_WIDTH: f32 = 40.0;
/// Past this many lines, one name is cut short.
const LINES_IN_A_NAME: usize = 4;
/// Past this many names, a terminal counts the rest.
const NAMES_IN_A_LIST: usize = 14;

/// The labels of a drawing that all its layouts share.
pub struct Labels {
    pub stacked: PerRun<Rc<Label>>,
    pub terminals: Vec<Rc<Label>>,
}

impl Labels {
    pub fn new(piping: &Piping) -> Self {
        Self {
            stacked: piping.runs.iter().map(|run| Rc::new(Label::stacked(run))).collect(),
            terminals: piping.terminals.iter().map(|terminal| Rc::new(Label::of_terminal(terminal))).collect(),
        }
    }
}

#[derive(Default)]
pub struct Label {
    pub lines: SmallVec<[(CompactString, Style); 2]>,
    pub width: f32,
}

impl Label {
    /// The name over the size, for above a horizontal line or a symbol.
    fn stacked(run: &Run) -> Self {
        let (name, detail) = styles(run);
        let mut label = Self::default();
        run.note.lines().for_each(|line| label.add(line, BOLD, USUAL_WIDTH));
        label.add(&run.name, name, USUAL_WIDTH);
        label.add(&run.detail, detail, WIDEST);
        label.add_reference(run.see);
        label
    }

    /// The name and the size on one line, for beside a riser.
    pub fn in_line(run: &Run) -> Self {
        let mut label = Self::default();
        run.note.lines().for_each(|line| label.add(line, BOLD, WIDEST));
        // A name that ends in a digit must not run into the size.
        let separator = if run.name.is_empty() || run.detail.is_empty() { "" } else { ": " };
        label.add(&format!("{}{separator}{}", run.name, run.detail), styles(run).0, 1.3 * WIDEST);
        label
    }

    fn of_terminal(terminal: &Terminal) -> Self {
        let mut label = Self::default();
        let shown = if terminal.words.len() > NAMES_IN_A_LIST { NAMES_IN_A_LIST - 1 } else { NAMES_IN_A_LIST };
        for words in terminal.words.iter().take(shown) {
            label.add(words, TEXT, TERMINAL_WIDTH);
        }
        if terminal.words.len() > shown {
            label.add(&format!("and {} more", terminal.words.len() - shown), TEXT, WIDEST);
        }
        label.add_reference(terminal.see);
        label
    }

    pub fn height(&self) -> f32 {
        self.lines.len() as f32 * LEADING
    }

    fn add_reference(&mut self, see: Option<Reference>) {
        if let Some(see) = see {
            self.add(&format!("see detail {}", see.detail), BOLD, WIDEST);
        }
    }

    fn add(&mut self, text: &str, style: Style, width: f32) {
        if is_single_spaced(text) && text.bytes().all(|byte| matches!(byte, b' '..=b'~')) && style.width(text) <= width
        {
            return self.add_line(text, style);
        }
        for line in wrap(text, style, width) {
            self.add_line(&line, style);
        }
    }

    fn add_line(&mut self, line: &str, style: Style) {
        self.width = self.width.max(style.width(line));
        self.lines.push((line.into(), style));
    }
}

/// Of its name and of its detail. A pipe's text takes the color of its line.
fn styles(run: &Run) -> (Style, Style) {
    let color = if run.part == Part::Pipe { pipe_stroke(run.water, run.is_existing).color } else { Color::INK };
    let (plain, bold) = (Style { color, ..TEXT }, Style { color, ..BOLD });
    if run.part == Part::Pipe { (plain, bold) } else { (bold, plain) }
}

/// Control characters, which no output can hold, become spaces.
pub fn wrap(text: &str, style: Style, width: f32) -> Vec<String> {
    let is_control = |each: char| each.is_control() || matches!(each, '\u{FFFE}' | '\u{FFFF}');
    let text: Cow<str> = if text.contains(is_control) { text.replace(is_control, " ").into() } else { text.into() };
    if style.width(&text) <= width {
        return if text.trim().is_empty() { Vec::new() } else { vec![text.trim().into()] };
    }
    let widest = WIDEST.max(width);
    let needed = text.split(' ').map(|word| style.width(word)).fold(style.width(&text) / 2.5, f32::max);
    let width = needed.clamp(width, widest);
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if style.width(&CompactString::from_iter([line, " ", word])) <= width => {
                line.extend([" ", word])
            }
            _ => lines.extend(pieces(word, style, widest)),
        }
        if lines.len() > LINES_IN_A_NAME {
            lines.truncate(LINES_IN_A_NAME);
            lines[LINES_IN_A_NAME - 1].push('…');
            break;
        }
    }
    lines
}

/// A word, cut wherever it would pass `width`.
fn pieces(word: &str, style: Style, width: f32) -> Vec<String> {
    if style.width(word) <= width {
        return vec![word.into()];
    }
    let mut pieces = vec![String::new()];
    for character in word.chars() {
        match pieces.last_mut() {
            Some(piece) if style.width(&format!("{piece}{character}")) <= width => piece.push(character),
            _ => pieces.push(character.into()),
        }
    }
    pieces
}
