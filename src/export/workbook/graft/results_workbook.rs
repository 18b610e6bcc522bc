//! The workbook that rust_xlsxwriter writes for the results: their formats, and each sheet without its cells.

use std::collections::BTreeSet;

use rust_xlsxwriter::{Workbook, Worksheet};

use super::cell_markup::HostFormats;
use super::sheet_data::indexed_children;
use crate::export::workbook::cell_style::CellStyle;
use crate::export::workbook::error::Result;
use crate::export::workbook::sheet_cells::SheetCells;
use crate::ooxml::{Element, Package, SheetPart};

/// A sheet to add to the host.
pub struct NewSheet {
    /// What it shows, such as `Summary`.
    pub title: &'static str,
    pub cells: SheetCells,
}

/// An xlsx file. Its first sheet has one cell in each of `styles`, and the rest are the frames of the new sheets.
pub struct SavedFrames {
    bytes: Vec<u8>,
    styles: Vec<CellStyle>,
}

impl SavedFrames {
    /// `cells` are all those that will go in the host.
    pub fn new<'c>(frames: Vec<Worksheet>, cells: impl Iterator<Item = &'c SheetCells>) -> Result<Self> {
        let styles: BTreeSet<CellStyle> = cells.flat_map(|sheet| &sheet.styles).copied().collect();
        let mut workbook = Workbook::new();
        let samples = workbook.add_worksheet().set_name("» styles")?;
        for (column, style) in (0..).zip(&styles) {
            samples.write_number_with_format(0, column, 0, &style.format())?;
        }
        for frame in frames {
            workbook.push_worksheet(frame);
        }
        // The graft unpacks this file at once, so fast compression is enough.
        workbook.set_zip_compression_level(1);
        Ok(Self { bytes: workbook.save_to_buffer()?, styles: styles.into_iter().collect() })
    }
}

/// The results, opened for grafting.
pub struct ResultsWorkbook<'a> {
    pub(super) package: Package<'a>,
    /// Each new sheet, with its frame.
    pub(super) sheets: Vec<(SheetPart, NewSheet)>,
    /// The index in this workbook of the cell format for each style.
    pub(super) own_formats: Vec<(CellStyle, usize)>,
    /// `Graft::import_styles` fills it in.
    pub(super) host_formats: HostFormats,
}

impl<'a> ResultsWorkbook<'a> {
    /// The position of the first frame, after the sheet of styles.
    pub(super) const FIRST_FRAME: usize = 1;

    pub(super) fn open(saved: &'a SavedFrames, new_sheets: Vec<NewSheet>) -> Result<Self> {
        let mut package = Package::open(&saved.bytes)?;
        let mut parts = package.sheets()?;
        let sheets = parts.split_off(Self::FIRST_FRAME).into_iter().zip(new_sheets).collect();
        let samples = package.read(&parts[0].relationship.part)?;
        let cells = Element::root(&samples)?.list("sheetData").first().map(indexed_children).unwrap_or_default();
        let formats = cells.iter().map(|(_, cell)| cell.number("s").unwrap_or(0));
        let own_formats = saved.styles.iter().copied().zip(formats).collect();
        Ok(Self { package, sheets, own_formats, host_formats: HostFormats::default() })
    }
}
