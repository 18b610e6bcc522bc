//! Turns text into the glyphs of the font that a document embeds.

use std::collections::BTreeSet;

use printpdf::{Op, ParsedFont, TextItem};

use super::error::Result;
use super::font_subset::{FontDescription, subset_of};
use super::pages::Document;
use crate::export::graphics::fonts::{Face, face};
use crate::export::graphics::marks::Mark;

/// One weight of the font, cut down to a document's characters.
pub struct EmbeddedFont {
    pub face: &'static Face,
    pub font: ParsedFont,
    pub description: FontDescription,
    /// The glyph of each ASCII character that printpdf has been given as text, and otherwise zero. It writes widths and
    /// Unicode mappings only for those.
    declared: [u8; 128],
}

impl EmbeddedFont {
    pub fn new(document: &Document, bold: bool) -> Result<Self> {
        let face = face(bold);
        let mut seen_ascii = [false; 128];
        let mut used = BTreeSet::new();
        for mark in document.pages.iter().flat_map(|page| &page.marks) {
            if let Mark::Text { text, style, .. } = mark
                && style.bold == bold
            {
                for character in text.chars() {
                    // Nearly all text is ASCII, and the array is much faster to test than the set.
                    match seen_ascii.get_mut(character as usize) {
                        Some(true) => continue,
                        Some(seen) => *seen = true,
                        None => {}
                    }
                    used.insert(face.printable(character));
                }
            }
        }
        let (font, description) = subset_of(face, &used)?;
        Ok(Self { face, font, description, declared: [0; 128] })
    }

    /// The text's glyph ids, if all its characters are declared. This is several times faster than printpdf's own
    /// encoding.
    pub fn glyphs(&self, text: &str) -> Option<impl Iterator<Item = u8>> {
        let glyph = |code: u8| self.declared.get(usize::from(code)).copied().unwrap_or(0);
        text.bytes().all(|code| glyph(code) != 0).then(|| text.bytes().map(glyph))
    }

    /// An operation that has printpdf encode the text itself, which declares its characters.
    pub fn declare(&mut self, text: &str) -> Op {
        let text: String = text.chars().map(|character| self.face.printable(character)).collect();
        for code in text.bytes().filter(u8::is_ascii) {
            let glyph = self.font.lookup_glyph_index(code.into()).and_then(|glyph| u8::try_from(glyph).ok());
            self.declared[usize::from(code)] = glyph.filter(u8::is_ascii).unwrap_or(0);
        }
        Op::ShowText { items: vec![TextItem::Text(text)] }
    }
}
