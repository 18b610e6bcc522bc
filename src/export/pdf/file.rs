//! Turns printpdf's document into the bytes of a PDF 1.7 file, and corrects what printpdf has no option for.

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use lopdf::{Dictionary, Object, dictionary, text_string};
use printpdf::{PdfDocument, PdfSaveOptions};

use super::error::{Error, Result};
use super::font_subset::Subset;
use super::metadata::{Metadata, file_id};
use super::pages::Bookmark;

/// Serializes and compresses the document. Its last page is there only to list the characters, and is left out.
pub fn save(pdf: &PdfDocument, metadata: &Metadata, bookmarks: &[Bookmark], fonts: &[&Subset]) -> Result<Vec<u8>> {
    let failed = |error: &dyn std::fmt::Display| Error::Drawing(error.to_string());
    let options = PdfSaveOptions { optimize: false, subset_fonts: false, secure: false, ..PdfSaveOptions::default() };
    let mut file = pdf.to_lopdf_document(&options, &mut Vec::new());
    file.version = "1.7".into();
    remove_last_page(&mut file).map_err(|error| failed(&error))?;
    write_catalog(&mut file, pdf, bookmarks).map_err(|error| failed(&error))?;
    remove_empty_entries(&mut file);
    let mut compressor = ZlibEncoder::new(Vec::new(), Compression::fast());
    for object in file.objects.values_mut() {
        match object {
            Object::Dictionary(dictionary) => correct_font_descriptor(dictionary, fonts),
            // lopdf's own compression is fixed at its slowest level.
            Object::Stream(stream) if !stream.dict.has(b"Filter") => {
                let deflated = match fonts.iter().find(|subset| subset.font.original_bytes == stream.content) {
                    Some(subset) => Ok(subset.deflated.clone()),
                    None => compressor.write_all(&stream.content).and_then(|()| compressor.reset(Vec::new())),
                };
                stream.set_content(deflated.map_err(|error| failed(&error))?);
                stream.dict.set("Filter", "FlateDecode");
            }
            _ => {}
        }
    }
    let info = metadata.dictionary();
    file.trailer.set("ID", file_id(&file, &info));
    let info_id = file.trailer.get(b"Info").and_then(Object::as_reference).map_err(|error| failed(&error))?;
    file.set_object(info_id, info);
    let mut bytes = Vec::new();
    file.save_to(&mut bytes).map_err(|error| failed(&error))?;
    Ok(bytes)
}

fn remove_last_page(file: &mut lopdf::Document) -> lopdf::Result<()> {
    let tree = file.get_dictionary_mut(file.catalog()?.get(b"Pages")?.as_reference()?)?;
    let pages = tree.get_mut(b"Kids")?.as_array_mut()?;
    let (last, count) = (pages.pop().unwrap_or(Object::Null).as_reference()?, pages.len() as i64);
    tree.set("Count", count);
    for part in ["Contents", "Resources"] {
        let id = file.get_dictionary(last)?.get(part.as_bytes())?.as_reference()?;
        file.objects.remove(&id);
    }
    file.objects.remove(&last);
    Ok(())
}

/// Adds the bookmarks, and says how the file opens. printpdf's own bookmarks name a page but no place on it.
fn write_catalog(file: &mut lopdf::Document, pdf: &PdfDocument, bookmarks: &[Bookmark]) -> lopdf::Result<()> {
    let catalog = file.catalog_mut()?;
    catalog.set("Lang", text_string("en-US"));
    catalog.set("ViewerPreferences", dictionary! { "DisplayDocTitle" => true });
    if bookmarks.is_empty() {
        return Ok(());
    }
    let pages = file.get_pages();
    let root = file.new_object_id();
    let ids: Vec<_> = bookmarks.iter().map(|_| file.new_object_id()).collect();
    for (index, bookmark) in bookmarks.iter().enumerate() {
        let top = (pdf.pages[bookmark.page - 1].media_box.height.0 - bookmark.top).ceil() as i64;
        let place = vec![pages[&(bookmark.page as u32)].into(), "XYZ".into(), 0.into(), top.into(), Object::Null];
        let mut entry = dictionary! { "Title" => text_string(&bookmark.title), "Parent" => root, "Dest" => place };
        if index > 0 {
            entry.set("Prev", ids[index - 1]);
        }
        if let Some(&next) = ids.get(index + 1) {
            entry.set("Next", next);
        }
        file.set_object(ids[index], entry);
    }
    let (first, last, count) = (ids[0], ids[ids.len() - 1], ids.len() as i64);
    file.set_object(root, dictionary! { "Type" => "Outlines", "First" => first, "Last" => last, "Count" => count });
    let catalog = file.catalog_mut()?;
    catalog.set("Outlines", root);
    catalog.set("PageMode", "UseOutlines");
    Ok(())
}

/// Removes the empty lists of annotations and resources that printpdf gives every page.
fn remove_empty_entries(file: &mut lopdf::Document) {
    let is_empty = |object: &Object| object.as_dict().is_ok_and(Dictionary::is_empty);
    let empty: Vec<_> = file.objects.iter().filter(|(_, object)| is_empty(object)).map(|(&id, _)| id).collect();
    file.objects.retain(|id, _| !empty.contains(id));
    for dictionary in file.objects.values_mut().filter_map(|object| object.as_dict_mut().ok()) {
        dictionary.as_hashmap_mut().retain(|_, value| match value {
            Object::Reference(id) => !empty.contains(id),
            Object::Array(items) => !items.is_empty(),
            _ => true,
        });
    }
}

fn correct_font_descriptor(dictionary: &mut Dictionary, fonts: &[&Subset]) {
    let Ok(name) = dictionary.get(b"FontName").and_then(Object::as_name) else { return };
    if let Some(font) = fonts.iter().find(|font| font.name.as_bytes() == name) {
        dictionary.set("CapHeight", font.cap_height);
        dictionary.set("StemV", font.stem_width);
    }
}
