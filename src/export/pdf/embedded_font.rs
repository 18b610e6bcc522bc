//! Turns text into the glyphs of the font that a document embeds.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::error::Result;
use super::font_subset::{Subset, subset_of};
use super::pages::Document;
use crate::export::graphics::fonts::{Face, face};
use crate::export::graphics::marks::Mark;

/// ASCII, and the symbols in Pipewright's own text. Every document embeds them all, so most need the same subset.
pub fn usual_characters() -> BTreeSet<char> {
    (' '..='~').chain("°²³·×÷–…−√≤≥ΠΣεμπρ".chars()).collect()
}

/// One weight of the font, cut down to the usual characters and any others in a document.
pub struct EmbeddedFont {
    pub face: &'static Face,
    pub subset: Arc<Subset>,
    ascii_glyphs: [u16; 128],
}

impl EmbeddedFont {
    pub fn new(document: &Document, bold: bool) -> Result<Self> {
        let face = face(bold);
        let mut characters = usual_characters();
        for mark in document.pages.iter().flat_map(|page| &page.marks) {
            if let Mark::Text { text, style, .. } = mark
                && style.bold == bold
                && !text.bytes().all(|byte| matches!(byte, b' '..=b'~'))
            {
                let others = text.chars().filter(|character| !matches!(character, ' '..='~'));
                characters.extend(others.map(|character| face.printable(character)));
            }
        }
        let mut font = Self { face, subset: subset_of(face, characters)?, ascii_glyphs: [0; 128] };
        font.ascii_glyphs = std::array::from_fn(|code| font.look_up(char::from(code as u8)));
        Ok(font)
    }

    pub fn glyphs(&self, text: &str) -> impl Iterator<Item = u16> {
        let glyph =
            |character| self.ascii_glyphs.get(character as usize).copied().unwrap_or_else(|| self.look_up(character));
        text.chars().map(glyph)
    }

    fn look_up(&self, character: char) -> u16 {
        self.subset.glyphs.glyph(self.face.printable(character)).unwrap_or(0)
    }
}
