//! The glyph and the width of each character in a TrueType font. printpdf can give these too, but it parses every
//! outline first.

use allsorts::binary::read::ReadScope;
use allsorts::error::ParseError;
use allsorts::font::read_cmap_subtable;
use allsorts::tables::cmap::Cmap;
use allsorts::tables::{FontTableProvider, HeadTable, HheaTable, HmtxTable, MaxpTable, OpenTypeFont};
use allsorts::tag;
use rustc_hash::FxHashMap;

pub struct Glyphs {
    by_code_point: FxHashMap<u32, u16>,
    /// By glyph, in ems. Any glyphs past the end are as wide as the last.
    advances: Vec<f32>,
}

impl Glyphs {
    pub fn read(font: &[u8]) -> Result<Self, ParseError> {
        let file = ReadScope::new(font).read::<OpenTypeFont>()?;
        let tables = file.table_provider(0)?;
        let table = |tag| tables.read_table_data(tag);

        let cmap = table(tag::CMAP)?;
        let (_, mappings) =
            read_cmap_subtable(&ReadScope::new(&cmap).read::<Cmap>()?)?.ok_or(ParseError::UnsuitableCmap)?;
        let mut by_code_point = FxHashMap::default();
        mappings.mappings_fn(|code_point, glyph| _ = by_code_point.insert(code_point, glyph))?;

        let em = f32::from(ReadScope::new(&table(tag::HEAD)?).read::<HeadTable>()?.units_per_em);
        let glyph_count = ReadScope::new(&table(tag::MAXP)?).read::<MaxpTable>()?.num_glyphs;
        let width_count = ReadScope::new(&table(tag::HHEA)?).read::<HheaTable>()?.num_h_metrics;
        let hmtx = table(tag::HMTX)?;
        let metrics = ReadScope::new(&hmtx).read_dep::<HmtxTable>((glyph_count.into(), width_count.into()))?;
        let advances = metrics.h_metrics.iter().map(|metric| f32::from(metric.advance_width) / em).collect();
        Ok(Self { by_code_point, advances })
    }

    /// `None` if the font lacks the character.
    pub fn glyph(&self, character: char) -> Option<u16> {
        self.by_code_point.get(&character.into()).copied().filter(|&glyph| glyph != 0)
    }

    /// In ems. `None` if the font lacks the character.
    pub fn advance(&self, character: char) -> Option<f32> {
        self.advances.get(usize::from(self.glyph(character)?)).or(self.advances.last()).copied()
    }
}

#[cfg(test)]
mod tests {
    use printpdf::ParsedFont;

    use super::*;
    use crate::export::graphics::fonts::face;

    /// Liberation Sans has Helvetica's widths, which Adobe's font metrics give in thousandths of an em.
    #[test]
    fn widths_are_those_of_helvetica() {
        for (bold, widths) in
            [(false, [278.0, 556.0, 667.0, 222.0, 400.0]), (true, [278.0, 556.0, 722.0, 278.0, 400.0])]
        {
            let glyphs = Glyphs::read(face(bold).bytes).unwrap();
            assert_eq!([' ', '0', 'A', 'i', '°'].map(|each| (glyphs.advance(each).unwrap() * 1000.0).round()), widths);
            assert_eq!(glyphs.advance('水'), None);
        }
    }

    #[test]
    fn every_character_has_the_glyph_and_width_that_printpdf_finds() {
        for bold in [false, true] {
            let ours = Glyphs::read(face(bold).bytes).unwrap();
            let theirs = ParsedFont::from_bytes(face(bold).bytes, 0, &mut Vec::new()).unwrap();
            for character in '\0'..='\u{FFFF}' {
                let glyph = theirs.lookup_glyph_index(character.into()).filter(|&glyph| glyph != 0);
                let units = glyph.map(|glyph| theirs.get_glyph_width(glyph).unwrap());
                assert_eq!(ours.glyph(character), glyph, "{character:?}");
                assert_eq!(
                    ours.advance(character),
                    units.map(|units| f32::from(units) / f32::from(theirs.units_per_em))
                );
            }
        }
    }
}
