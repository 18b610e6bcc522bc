//! The user's workbook while it is being edited.

use crate::export::workbook::error::Result;
use crate::ooxml::Package;

/// An edit of the user's workbook, in progress.
pub struct Graft<'a> {
    /// The user's workbook.
    pub(super) host: Package<'a>,
    /// The name of the host's workbook part.
    pub(super) workbook: String,
    /// Whether the host is Strict Open XML, which has different namespaces from the usual Transitional form.
    is_strict: bool,
    /// The markup of the host's shared strings. It is read on first use.
    pub(super) shared_strings: Option<Vec<String>>,
    /// The size of the host's default font, and that of each cell format. They are read on first use.
    pub(super) font_sizes: Option<(f64, Vec<f64>)>,
    /// Messages for the user about what the edit did or could not do.
    pub(super) warnings: Vec<String>,
}

impl<'a> Graft<'a> {
    /// Opens the xlsx or xlsm that is to receive the results.
    pub fn onto(bytes: &'a [u8]) -> Result<Self> {
        let mut host = Package::open(bytes)?;
        let workbook = host.workbook_part()?;
        let is_strict = host.read(&workbook)?.contains("\"http://purl.oclc.org/ooxml/spreadsheetml/main\"");
        Ok(Self { host, workbook, is_strict, shared_strings: None, font_sizes: None, warnings: Vec::new() })
    }

    pub fn sheet_names(&mut self) -> Result<Vec<String>> {
        Ok(self.host.sheets()?.into_iter().map(|sheet| sheet.name).collect())
    }

    /// Converts markup from rust_xlsxwriter to Strict Open XML, if the host is in that form.
    pub(super) fn in_host_form(&self, xml: String) -> String {
        const TRANSITIONAL_TO_STRICT: [(&str, &str); 5] = [
            ("http://schemas.openxmlformats.org/spreadsheetml/2006/", "http://purl.oclc.org/ooxml/spreadsheetml/"),
            ("http://schemas.openxmlformats.org/officeDocument/2006/", "http://purl.oclc.org/ooxml/officeDocument/"),
            ("http://schemas.openxmlformats.org/drawingml/2006/", "http://purl.oclc.org/ooxml/drawingml/"),
            ("<left/>", "<start/>"),
            ("<right/>", "<end/>"),
        ];
        if self.is_strict {
            TRANSITIONAL_TO_STRICT.iter().fold(xml, |xml, (usual, strict)| xml.replace(usual, strict))
        } else {
            xml
        }
    }

    /// A name for a new part, in the workbook's folder, such as `xl/worksheets/pipewright3.xml`.
    pub(super) fn unused_part_name(&self, folder: &str) -> String {
        let root = &self.workbook[..self.workbook.rfind('/').map_or(0, |slash| slash + 1)];
        (1..)
            .map(|number| format!("{root}{folder}/pipewright{number}.xml"))
            .find(|name| !self.host.has(name))
            .unwrap_or_default()
    }
}
