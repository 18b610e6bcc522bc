//! The part of a font that a document embeds.

use std::collections::{BTreeSet, VecDeque};
use std::sync::{Arc, Mutex, PoisonError};

use allsorts::binary::read::ReadScope;
use allsorts::subset::{CmapTarget, SubsetProfile, subset};
use allsorts::tables::os2::Os2;
use allsorts::tables::{FontTableProvider, OpenTypeFont};
use allsorts::tag;
use printpdf::ParsedFont;

use super::error::{Error, Result};
use super::font_objects::{FontObjects, Proportions};
use crate::export::graphics::fonts::Face;
use crate::export::graphics::glyphs::Glyphs;

/// How many subsets are kept for the next documents.
const SUBSETS_KEPT: usize = 16;
static RECENT: Mutex<VecDeque<Arc<Subset>>> = Mutex::new(VecDeque::new());

pub struct Subset {
    face_name: &'static str,
    characters: BTreeSet<char>,
    /// As the subset numbers them.
    pub glyphs: Glyphs,
    pub objects: FontObjects,
}

/// The font cut down to these characters.
pub fn subset_of(face: &Face, characters: BTreeSet<char>) -> Result<Arc<Subset>> {
    let mut recent = RECENT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(same) = recent.iter().find(|kept| kept.face_name == face.name && kept.characters == characters) {
        return Ok(same.clone());
    }
    let subset = Arc::new(new_subset(face, characters)?);
    recent.push_front(subset.clone());
    recent.truncate(SUBSETS_KEPT);
    Ok(subset)
}

/// It keeps `cvt`, `fpgm` and `prep`, which the glyphs' instructions call (ISO 32000-1, 9.9).
fn new_subset(face: &Face, characters: BTreeSet<char>) -> Result<Subset> {
    let failed = |error: &dyn std::fmt::Display| Error::Drawing(format!("the font could not be embedded ({error})"));
    let glyphs: BTreeSet<u16> = characters.iter().filter_map(|&character| face.glyph(character)).chain([0]).collect();
    let file = ReadScope::new(face.bytes).read::<OpenTypeFont>().map_err(|error| failed(&error))?;
    let tables = file.table_provider(0).map_err(|error| failed(&error))?;
    let glyphs: Vec<u16> = glyphs.into_iter().collect();
    let bytes = subset(&tables, &glyphs, &SubsetProfile::Pdf, CmapTarget::Unicode).map_err(|error| failed(&error))?;
    let mut font =
        ParsedFont::from_bytes(&bytes, 0, &mut Vec::new()).ok_or_else(|| failed(&"its subset is unreadable"))?;
    // The six letters that mark a subset must differ between subsets, for when submittals are bound together.
    let hash = glyphs.iter().fold(17u32, |hash, &glyph| hash.wrapping_mul(31).wrapping_add(glyph.into()));
    let tag: String = (0..6).map(|place| char::from(b'A' + (hash / 26u32.pow(place) % 26) as u8)).collect();
    font.font_name = Some(format!("{tag}+{}", face.name));

    // A subset lacks the `OS/2` table.
    let os2 = tables.read_table_data(tag::OS_2).map_err(|error| failed(&error))?;
    let os2 = ReadScope::new(&os2).read_dep::<Os2>(os2.len()).map_err(|error| failed(&error))?;
    let cap_height = os2.version2to4.map_or(font.font_metrics.ascent as f64, |more| more.s_cap_height.into());
    let cap_height = (cap_height * 1000.0 / f64::from(font.units_per_em)).round() as i64;
    // No table has the width of a stem. This is the customary estimate from the weight.
    let stem_width = 50 + (f64::from(os2.us_weight_class) / 65.0).powi(2).round() as i64;
    let objects =
        FontObjects::new(&font, &characters, Proportions { cap_height, stem_width }).map_err(|error| failed(&error))?;
    let glyphs = Glyphs::read(&bytes).map_err(|error| failed(&error))?;
    Ok(Subset { face_name: face.name, characters, glyphs, objects })
}
