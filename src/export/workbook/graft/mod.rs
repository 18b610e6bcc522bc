//! Grafts cells and sheets written by rust_xlsxwriter (the scion) onto the engineer's own file (the host).
//!
//! No library can edit a workbook without losing something. So the host's parts are copied as they are, and only
//! the annotated sheets, the styles, the workbook, its relationships and the content types are edited, in place.

mod chart;
mod columns;
mod lists;
mod scion;
mod sheets;
mod styles;

pub use scion::Scion;

use super::Result;
use crate::ooxml::Package;

pub struct Graft<'a> {
    host: Package<'a>,
    /// The name of the host's workbook part.
    workbook: String,
    /// Whether the host is in the Strict form of the format, which has its own namespaces.
    strict: bool,
}

impl<'a> Graft<'a> {
    pub fn onto(bytes: &'a [u8]) -> Result<Self> {
        let mut host = Package::open(bytes)?;
        let workbook = host.workbook_part()?;
        let strict = host.read(&workbook)?.contains("\"http://purl.oclc.org/ooxml/spreadsheetml/main\"");
        Ok(Self { host, workbook, strict })
    }

    pub fn sheet_names(&mut self) -> Result<Vec<String>> {
        Ok(self.host.sheets()?.into_iter().map(|sheet| sheet.name).collect())
    }

    pub fn finish(self) -> Result<Vec<u8>> {
        Ok(self.host.finish()?)
    }

    /// A part of the scion, in the host's form of the format.
    fn in_host_form(&self, xml: String) -> String {
        const PAIRS: [(&str, &str); 5] = [
            ("http://schemas.openxmlformats.org/spreadsheetml/2006/", "http://purl.oclc.org/ooxml/spreadsheetml/"),
            ("http://schemas.openxmlformats.org/officeDocument/2006/", "http://purl.oclc.org/ooxml/officeDocument/"),
            ("http://schemas.openxmlformats.org/drawingml/2006/", "http://purl.oclc.org/ooxml/drawingml/"),
            ("<left/>", "<start/>"),
            ("<right/>", "<end/>"),
        ];
        if self.strict { PAIRS.iter().fold(xml, |xml, (usual, strict)| xml.replace(usual, strict)) } else { xml }
    }

    /// A name for a new part, in the workbook's folder, such as `xl/worksheets/pipewright3.xml`.
    fn free_part(&self, folder: &str) -> String {
        let root = &self.workbook[..self.workbook.rfind('/').map_or(0, |slash| slash + 1)];
        (1..)
            .map(|number| format!("{root}{folder}/pipewright{number}.xml"))
            .find(|name| !self.host.has(name))
            .unwrap_or_default()
    }
}
