//! Turns printpdf's document into the bytes of a PDF 1.7 file, and corrects what printpdf has no option for.

use lopdf::{Dictionary, Object, dictionary, text_string};
use printpdf::PdfDocument;

use super::error::{Error, Result};
use super::font_objects::FontObjects;
use super::metadata::{Metadata, file_id};
use super::pages::Bookmark;
use super::streams::{compress_streams, unpacked};

/// Serializes and compresses the document. Each of `fonts` has the name that its pages know it by.
pub fn save(
    pdf: &PdfDocument,
    metadata: &Metadata,
    bookmarks: &[Bookmark],
    fonts: &[(&str, &FontObjects)],
) -> Result<Vec<u8>> {
    let failed = |error: &dyn std::fmt::Display| Error::Drawing(error.to_string());
    let mut file = unpacked(pdf);
    file.version = "1.7".into();
    for (name, font) in fonts {
        font.add_to(&mut file, name).map_err(|error| failed(&error))?;
    }
    write_catalog(&mut file, pdf, bookmarks).map_err(|error| failed(&error))?;
    remove_empty_entries(&mut file);
    compress_streams(&mut file).map_err(|error| failed(&error))?;
    let info = metadata.dictionary();
    file.trailer.set("ID", file_id(&file, &info));
    let info_id = file.trailer.get(b"Info").and_then(Object::as_reference).map_err(|error| failed(&error))?;
    file.set_object(info_id, info);
    let mut bytes = Vec::new();
    file.save_to(&mut bytes).map_err(|error| failed(&error))?;
    Ok(bytes)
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
