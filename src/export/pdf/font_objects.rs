//! The PDF objects that embed a font. printpdf makes them once for a subset, and each document gets a copy.

use std::collections::BTreeSet;

use lopdf::{Document, Object, ObjectId};
use printpdf::{FontId, Op, ParsedFont, PdfDocument, PdfFont, PdfFontHandle, PdfPage, Pt, TextItem};

use super::streams::{compress_streams, unpacked};

/// What a font's descriptor must give and printpdf does not know, in thousandths of an em.
pub struct Proportions {
    pub cap_height: i64,
    pub stem_width: i64,
}

pub struct FontObjects {
    /// A document with this font alone.
    source: Document,
    font: ObjectId,
}

impl FontObjects {
    pub fn new(font: &ParsedFont, characters: &BTreeSet<char>, proportions: Proportions) -> lopdf::Result<Self> {
        const NAME: &str = "F";
        let mut pdf = PdfDocument::new("");
        pdf.resources.fonts.map.insert(FontId(NAME.into()), PdfFont::new(font.clone()));
        // printpdf writes a font's widths and Unicode mappings only for the characters that it has been given as text.
        let every_character = vec![
            Op::SetFont { font: PdfFontHandle::External(FontId(NAME.into())), size: Pt(1.0) },
            Op::ShowText { items: vec![TextItem::Text(characters.iter().collect())] },
        ];
        pdf.pages.push(PdfPage::new(Pt(1.0).into(), Pt(1.0).into(), every_character));
        let mut source = unpacked(&pdf);
        let dictionaries = source.objects.values_mut().filter_map(|object| object.as_dict_mut().ok());
        for descriptor in dictionaries.filter(|dictionary| dictionary.has(b"FontName")) {
            descriptor.set("CapHeight", proportions.cap_height);
            descriptor.set("StemV", proportions.stem_width);
        }
        compress_streams(&mut source)?;
        let font = source.get_dictionary(font_list(&source)?)?.get(NAME.as_bytes())?.as_reference()?;
        Ok(Self { source, font })
    }

    /// Lets every page of `file` use the font by this name.
    pub fn add_to(&self, file: &mut Document, name: &str) -> lopdf::Result<()> {
        let mut font = Object::Reference(self.font);
        self.copy_referents(&mut font, file)?;
        file.get_dictionary_mut(font_list(file)?)?.set(name, font);
        Ok(())
    }

    /// Copies into `file` all that `object` refers to, and points it at the copies.
    fn copy_referents(&self, object: &mut Object, file: &mut Document) -> lopdf::Result<()> {
        match object {
            Object::Reference(id) => {
                let mut copy = self.source.get_object(*id)?.clone();
                self.copy_referents(&mut copy, file)?;
                *id = file.add_object(copy);
                Ok(())
            }
            Object::Array(items) => items.iter_mut().try_for_each(|item| self.copy_referents(item, file)),
            Object::Dictionary(entries) => entries.iter_mut().try_for_each(|(_, item)| self.copy_referents(item, file)),
            _ => Ok(()),
        }
    }
}

/// The dictionary of fonts, which printpdf has all the pages share.
fn font_list(file: &Document) -> lopdf::Result<ObjectId> {
    let page = file.page_iter().next().ok_or(lopdf::Error::PageNumberNotFound(1))?;
    file.get_dict_in_dict(file.get_dictionary(page)?, b"Resources")?.get(b"Font")?.as_reference()
}
