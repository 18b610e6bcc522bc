//! The workbook of results, with its cells made ready for the host.

use super::Result;
use crate::ooxml::{Element, Error, Package, SheetPart};

pub struct Scion<'a> {
    pub package: Package<'a>,
    pub sheets: Vec<SheetPart>,
    /// The content of each shared string. They go into the cells, so that the host's table is left alone.
    pub(super) strings: Vec<String>,
    /// The host's index for each of the scion's cell formats.
    pub(super) formats: Vec<String>,
}

impl<'a> Scion<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let mut package = Package::open(bytes)?;
        let table = package.read("xl/sharedStrings.xml")?;
        let strings = Element::root(&table)?.children().iter().map(|string| string.inner_text().to_string()).collect();
        Ok(Self { sheets: package.sheets()?, package, strings, formats: Vec::new() })
    }

    /// Appends a cell as the host needs it, at `address`.
    pub fn write_cell(&self, cell: &Cell, address: &str, out: &mut String) {
        let format = self.formats.get(cell.format).map_or("0", String::as_str);
        out.extend(["<c r=\"", address, "\" s=\"", format, "\""]);
        let shared =
            || self.strings.get(cell.content.strip_prefix("<v>")?.strip_suffix("</v>")?.parse::<usize>().ok()?);
        match (cell.kind, cell.kind.filter(|kind| *kind == "s").and_then(|_| shared())) {
            (_, Some(string)) => out.extend([" t=\"inlineStr\"><is>", string, "</is></c>"]),
            (Some(kind), _) => out.extend([" t=\"", kind, "\">", cell.content, "</c>"]),
            (None, _) if cell.content.is_empty() => out.push_str("/>"),
            (None, _) => out.extend([">", cell.content, "</c>"]),
        }
    }
}

/// A cell of one of the scion's sheets.
pub struct Cell<'x> {
    pub address: &'x str,
    format: usize,
    pub kind: Option<&'x str>,
    pub content: &'x str,
}

/// Calls `visit` with each cell of a scion's sheet and the markup before it, and gives the markup after the last.
///
/// rust_xlsxwriter writes every cell in one form, so they are read by that form: parsing them as XML takes a fifth of
/// the whole job. A cell in any other form is an error.
pub fn each_cell<'x>(sheet: &'x str, mut visit: impl FnMut(&'x str, Cell<'x>)) -> Result<&'x str> {
    const OPENING: &str = "<c ";
    let mut rest = sheet;
    while let Some(start) = if rest.starts_with(OPENING) { Some(0) } else { rest.find(OPENING) } {
        let (cell, after) =
            read_cell(&rest[start + 2..]).ok_or_else(|| Error::damaged("a result cell is unreadable"))?;
        visit(&rest[..start], cell);
        rest = after;
    }
    Ok(rest)
}

/// Reads on from `<c`, and gives what follows the cell.
fn read_cell(mut text: &str) -> Option<(Cell<'_>, &str)> {
    let mut attribute = |opening: &str| {
        let value = text.strip_prefix(opening)?;
        let end = value.bytes().position(|byte| byte == b'"')?;
        text = &value[end + 1..];
        Some(&value[..end])
    };
    let address = attribute(" r=\"")?;
    let format = attribute(" s=\"");
    let kind = attribute(" t=\"");
    let (content, after) = match text.strip_prefix("/>") {
        Some(after) => ("", after),
        None => {
            let inner = text.strip_prefix('>')?;
            let end = inner.as_bytes().windows(4).position(|tag| tag == b"</c>")?;
            (&inner[..end], &inner[end + 4..])
        }
    };
    Some((Cell { address, format: format.map_or(Ok(0), str::parse).ok()?, kind, content }, after))
}
