//! What a sheet holds, read in the same way from the host and from the scion.

use std::collections::BTreeMap;

use super::super::checksum;
use super::columns::numbered;
use super::scion::each_cell;
use super::{Graft, Result, Scion};
use crate::model::Area;
use crate::model::text::tidy;
use crate::ooxml::{Element, Package};

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    Text(String),
    Number(f64),
    /// Its checksum. Its result is left out, since programs recalculate or drop that.
    Formula(u32),
}

/// The cells that hold something, by (row, column).
pub type Contents = BTreeMap<(u32, u32), Content>;

/// The text of some markup, without its tags.
fn text_of(markup: &str) -> String {
    let text: String = markup.split('<').map(|piece| piece.split_once('>').map_or(piece, |split| split.1)).collect();
    quick_xml::escape::unescape(&text).map(String::from).unwrap_or(text)
}

/// `strings` is the markup of the shared strings.
fn content(kind: Option<&str>, markup: &str, strings: &[String]) -> Option<Content> {
    let first_tag = markup.trim_start().split(['>', ' ', '/']).next()?;
    if first_tag == "<f" || first_tag.ends_with(":f") {
        let formula = markup.split_once('>').and_then(|(_, rest)| rest.split('<').next()).unwrap_or_default();
        return Some(Content::Formula(checksum::of_formula(&text_of(formula))));
    }
    let text = text_of(markup);
    let text = match kind {
        Some("s") => text_of(strings.get(text.trim().parse::<usize>().ok()?)?),
        None | Some("n") => return text.trim().parse().ok().map(Content::Number),
        _ => text,
    };
    (!text.trim().is_empty()).then_some(Content::Text(text))
}

/// Stands for the cells of a sheet, and for how many charts, pictures, notes and tables it has.
pub fn fingerprint(contents: &Contents, package: &mut Package, part: &str) -> Result<String> {
    let mut objects = 0;
    for related in package.relationships(part)? {
        objects += match &*related.kind {
            "drawing" => package
                .read(&related.part)
                .map_or(Ok(0), |xml| Element::root(&xml).map(|root| root.children().len()))?,
            "comments" | "table" | "pivotTable" => 1,
            _ => 0,
        };
    }
    let mut crc = flate2::Crc::new();
    for (&(row, column), content) in contents {
        let value = match content {
            Content::Text(text) => checksum::of_text(&tidy(text)),
            Content::Number(number) => checksum::of_number(*number),
            Content::Formula(checksum) => *checksum,
        };
        crc.update([row, column, value].map(u32::to_le_bytes).as_flattened());
    }
    Ok(format!("{:08x}-{objects}", crc.sum()))
}

impl Graft<'_> {
    pub(super) fn contents(&mut self, part: &str) -> Result<Contents> {
        if self.strings.is_none() {
            let table = self.host.related(&self.workbook, "sharedStrings")?.and_then(|part| self.host.read(&part).ok());
            let root = table.as_deref().map(Element::root).transpose()?;
            self.strings =
                Some(root.iter().flat_map(Element::children).map(|string| string.inner_text().into()).collect());
        }
        let (xml, strings) = (self.host.read(part)?, self.strings.as_deref().unwrap_or_default());
        let mut contents = Contents::new();
        for (number, row) in Element::root(&xml)?.child("sheetData").iter().flat_map(numbered) {
            let read = |(column, cell): (u32, Element)| {
                Some(((number, column), content(cell.get("t").as_deref(), cell.inner_text(), strings)?))
            };
            contents.extend(numbered(&row).into_iter().filter_map(read));
        }
        Ok(contents)
    }
}

impl Scion<'_> {
    pub(super) fn contents(&mut self, part: &str) -> Result<Contents> {
        let (xml, mut cells) = (self.package.read(part)?, Vec::new());
        each_cell(&xml, |_, cell| {
            cells.extend(Area::parse_cell(cell.address).zip(content(cell.kind, cell.content, &self.strings)));
        })?;
        Ok(cells.into_iter().collect())
    }
}
