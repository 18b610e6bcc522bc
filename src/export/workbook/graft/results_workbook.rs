//! The workbook that rust_xlsxwriter writes for the results: their formats and their charts.

use std::collections::BTreeSet;

use rust_xlsxwriter::Workbook;

use super::cell_markup::HostFormats;
use super::sheet_data::indexed_children;
use crate::export::workbook::cell_style::CellStyle;
use crate::export::workbook::error::Result;
use crate::export::workbook::sheet_cells::SheetCells;
use crate::export::workbook::sheet_frame::SheetFrame;
use crate::ooxml::{Element, Package};

/// A sheet to add to the host.
pub struct NewSheet {
    /// What it shows, such as `Summary`.
    pub title: &'static str,
    pub frame: SheetFrame,
    pub cells: SheetCells,
}

/// An xlsx file. Its first sheet has one cell in each of `styles`, and the rest are the frames that have charts.
pub struct SavedFormats {
    bytes: Vec<u8>,
    styles: Vec<CellStyle>,
}

impl SavedFormats {
    /// `beside` are the cells that go on the host's own sheets.
    pub fn new<'c>(sheets: &'c [NewSheet], beside: impl Iterator<Item = &'c SheetCells>) -> Result<Self> {
        let cells = beside.chain(sheets.iter().map(|sheet| &sheet.cells));
        let styles: BTreeSet<CellStyle> = cells.flat_map(|sheet| &sheet.styles).copied().collect();
        let mut workbook = Workbook::new();
        let samples = workbook.add_worksheet().set_name("» styles")?;
        for (column, style) in (0..).zip(&styles) {
            samples.write_number_with_format(0, column, 0, &style.format())?;
        }
        for sheet in sheets.iter().filter(|sheet| sheet.frame.chart.is_some()) {
            workbook.push_worksheet(sheet.frame.worksheet()?);
        }
        // The graft unpacks this file at once, so fast compression is enough.
        workbook.set_zip_compression_level(1);
        Ok(Self { bytes: workbook.save_to_buffer()?, styles: styles.into_iter().collect() })
    }
}

/// The results, opened for grafting.
pub struct ResultsWorkbook<'a> {
    pub(super) package: Package<'a>,
    pub(super) sheets: Vec<NewSheet>,
    /// The index in this workbook of the cell format for each style.
    pub(super) own_formats: Vec<(CellStyle, usize)>,
    /// `Graft::import_styles` fills it in.
    pub(super) host_formats: HostFormats,
}

impl<'a> ResultsWorkbook<'a> {
    pub(super) fn open(saved: &'a SavedFormats, sheets: Vec<NewSheet>) -> Result<Self> {
        let mut package = Package::open(&saved.bytes)?;
        let samples = package.read("xl/worksheets/sheet1.xml")?;
        let cells = Element::root(&samples)?.list("sheetData").first().map(indexed_children).unwrap_or_default();
        let formats = cells.iter().map(|(_, cell)| cell.number("s").unwrap_or(0));
        let own_formats = saved.styles.iter().copied().zip(formats).collect();
        Ok(Self { package, sheets, own_formats, host_formats: HostFormats::default() })
    }

    /// The part that has the drawing of the sheet with this name, if it has a chart.
    pub(super) fn drawing_of(&mut self, name: &str) -> Result<Option<String>> {
        let Some(sheet) = self.package.sheets()?.into_iter().find(|sheet| sheet.name == name) else { return Ok(None) };
        Ok(self.package.related(&sheet.relationship.part, "drawing")?)
    }
}
