//! Grafts cells and sheets written by rust_xlsxwriter (the scion) onto the engineer's own file (the host).
//!
//! No library can edit a workbook without losing something. So the host's parts are copied as they are, and only
//! the annotated sheets and their tables, references to results, the styles, the workbook, its
//! relationships and the content types are edited, in place.

mod chart;
mod columns;
mod contents;
mod formulas;
mod lists;
mod own_sheets;
mod references;
mod scion;
mod sheets;
mod styles;
mod tables;
mod whole;

pub use own_sheets::OwnSheet;
pub use scion::Scion;

use super::Result;
use crate::ooxml::Package;

pub struct Graft<'a> {
    host: Package<'a>,
    /// The name of the host's workbook part.
    workbook: String,
    /// Whether the host is in the Strict form of the format, which has its own namespaces.
    strict: bool,
    /// The markup of the host's shared strings, once it has been needed.
    strings: Option<Vec<String>>,
    warnings: Vec<String>,
}

impl<'a> Graft<'a> {
    pub fn onto(bytes: &'a [u8]) -> Result<Self> {
        let mut host = Package::open(bytes)?;
        let workbook = host.workbook_part()?;
        let strict = host.read(&workbook)?.contains("\"http://purl.oclc.org/ooxml/spreadsheetml/main\"");
        Ok(Self { host, workbook, strict, strings: None, warnings: Vec::new() })
    }

    pub fn sheet_names(&mut self) -> Result<Vec<String>> {
        Ok(self.host.sheets()?.into_iter().map(|sheet| sheet.name).collect())
    }

    /// The file, and what the engineer should know about it.
    pub fn finish(mut self) -> Result<(Vec<u8>, Vec<String>)> {
        self.ask_for_recalculation()?;
        self.make_a_workbook_of_a_template()?;
        self.remove_signatures()?;
        Ok((self.host.finish()?, self.warnings))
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
