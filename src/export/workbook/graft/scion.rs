//! The workbook of results, with its cells made ready for the host.

use super::Result;
use crate::model::column_letters;
use crate::ooxml::{Element, Package, SheetPart};

pub struct Scion<'a> {
    pub package: Package<'a>,
    pub sheets: Vec<SheetPart>,
    /// The content of each shared string. They go into the cells, so that the host's table is left alone.
    strings: Vec<String>,
    /// The host's index for each of the scion's cell formats.
    pub(super) formats: Vec<usize>,
}

impl<'a> Scion<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut package = Package::open(bytes)?;
        let table = package.read("xl/sharedStrings.xml")?;
        let strings = Element::root(&table)?.children()?.iter().map(|string| string.inner_text().to_string()).collect();
        Ok(Self { sheets: package.sheets()?, package, strings, formats: Vec::new() })
    }

    /// Appends a cell as the host needs it, at (row, column).
    pub fn write_cell(&self, cell: &Element, (row, column): (u32, u32), out: &mut String) {
        let (mut format, mut kind) = (0, None);
        for (name, value) in cell.attributes() {
            match name {
                "s" => format = value.parse().unwrap_or(0),
                "t" => kind = Some(value),
                _ => {}
            }
        }
        let (content, format) = (cell.inner_text(), self.formats.get(format).copied().unwrap_or(0));
        out.extend(["<c r=\"", &column_letters(column), &(row + 1).to_string(), "\" s=\"", &format.to_string(), "\""]);
        let shared = content
            .strip_prefix("<v>")
            .and_then(|index| self.strings.get(index.strip_suffix("</v>")?.parse::<usize>().ok()?));
        match (kind.as_deref(), shared) {
            (Some("s"), Some(string)) => out.extend([" t=\"inlineStr\"><is>", string, "</is></c>"]),
            (Some(kind), _) => out.extend([" t=\"", kind, "\">", content, "</c>"]),
            (None, _) if content.is_empty() => out.push_str("/>"),
            (None, _) => out.extend([">", content, "</c>"]),
        }
    }
}

/// The children of `sheetData` or of a row, each with its index. One that does not state it follows the one before.
pub fn numbered<'a>(parent: &Element<'a>) -> Result<Vec<(u32, Element<'a>)>> {
    let mut next = 0;
    let index = |child: Element<'a>| {
        let stated = child.get("r").and_then(|name| match child.is("row") {
            true => name.trim().parse::<u32>().ok()?.checked_sub(1),
            false => Some(crate::model::Area::parse_cell(&name)?.1),
        });
        let index = stated.unwrap_or(next);
        next = index.saturating_add(1);
        (index, child)
    };
    Ok(parent.children()?.into_iter().filter(|child| child.is("row") || child.is("c")).map(index).collect())
}
