//! Liberation Sans: its widths, and the characters that it lacks.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use super::glyphs::Glyphs;

/// Printed in place of a character that the font lacks.
const REPLACEMENT: char = '□';

/// One weight of the font.
pub struct Face {
    pub name: &'static str,
    pub bytes: &'static [u8],
    glyphs: Glyphs,
    /// The advance width of each ASCII character, in ems.
    ascii_widths: [f32; 128],
}

static REGULAR: LazyLock<Face> = LazyLock::new(|| {
    Face::new("LiberationSans", include_bytes!("../../../templates/fonts/LiberationSans-Regular.ttf"))
});
static BOLD: LazyLock<Face> = LazyLock::new(|| {
    Face::new("LiberationSans-Bold", include_bytes!("../../../templates/fonts/LiberationSans-Bold.ttf"))
});

pub fn face(bold: bool) -> &'static Face {
    if bold { &BOLD } else { &REGULAR }
}

impl Face {
    fn new(name: &'static str, bytes: &'static [u8]) -> Self {
        let glyphs = Glyphs::read(bytes).expect("the built-in font is valid");
        let mut face = Self { name, bytes, glyphs, ascii_widths: [0.0; 128] };
        face.ascii_widths = std::array::from_fn(|code| face.advance(char::from(code as u8)));
        face
    }

    pub fn glyph(&self, character: char) -> Option<u16> {
        self.glyphs.glyph(character)
    }

    fn advance(&self, character: char) -> f32 {
        self.glyphs.advance(self.printable(character)).unwrap_or(0.0)
    }

    /// The character, or the replacement if the font lacks it.
    pub fn printable(&self, character: char) -> char {
        if matches!(character, ' '..='~') || self.glyph(character).is_some() { character } else { REPLACEMENT }
    }

    fn advances(&self, text: &str) -> impl Iterator<Item = f32> {
        text.chars().map(|character| {
            self.ascii_widths.get(character as usize).copied().unwrap_or_else(|| self.advance(character))
        })
    }

    /// The width of `text` in points, at a font size in points.
    pub fn width(&self, text: &str, size: f32) -> f32 {
        size * self.advances(text).sum::<f32>()
    }

    /// The width that a PDF viewer gives `text`, in thousandths of an em. The embedded widths are truncated to whole
    /// thousandths.
    pub fn drawn_width(&self, text: &str) -> f32 {
        self.advances(text).map(|advance| (advance * 1000.0) as u32).sum::<u32>() as f32
    }
}

/// The characters in `text` that the font lacks.
pub fn missing_characters(text: &str) -> BTreeSet<char> {
    let not_ascii = text.lines().filter(|line| !line.is_ascii()).flat_map(str::chars).filter(|c| !c.is_ascii());
    not_ascii.filter(|&character| REGULAR.glyph(character).is_none()).collect()
}

/// Such as `U+6C34`.
pub fn code_point(character: char) -> String {
    format!("U+{:04X}", u32::from(character))
}
