//! How a sheet is printed: on which paper, and how far it may shrink.

use rust_xlsxwriter::{Chart, ChartFont, Worksheet};

use super::error::Result;
use crate::model::Paper;

/// The smallest that text may print, in points.
const LEGIBLE_SIZE: f64 = 7.0;
/// The size of the text that Pipewright writes, and of a new workbook's default font.
pub const FONT_SIZE: f64 = 11.0;
/// A column's width counts digits of the workbook's default font. This is a digit's width in ems in the widest font
/// that is commonly put in the place of a missing one, DejaVu Sans. Calibri's is 0.51.
pub const DIGIT_WIDTH: f64 = 0.645;
/// At the left and right, in inches.
pub const SIDE_MARGIN: f64 = 0.4;
pub const TOP_MARGIN: f64 = 0.6;
pub const BOTTOM_MARGIN: f64 = 0.7;
/// From the edge of the paper to the header or footer.
pub const FOOTER_MARGIN: f64 = 0.3;
pub const FOOTER: &str = "&L&F, &A&RPage &P of &N";
/// The greatest total of column widths that is legible on one landscape page of either paper.
pub const PAGE_WIDTH: f64 = (11.0 - 2.0 * SIDE_MARGIN) * 72.0 / (DIGIT_WIDTH * least_scale(FONT_SIZE) * FONT_SIZE);
/// What rust_xlsxwriter adds to each column width that it is given.
pub const COLUMN_PADDING: f64 = 5.0 / 7.0;

/// The least that text of this size may be multiplied by, in whole hundredths, with a little to spare for rounding.
pub const fn least_scale(font_size: f64) -> f64 {
    ((LEGIBLE_SIZE + 0.1) / font_size * 100.0).ceil().min(100.0) / 100.0
}

/// The least scale for Pipewright's own sheets.
pub fn least_percent() -> u16 {
    (least_scale(FONT_SIZE) * 100.0).round() as u16
}

/// The paper's number in a `paperSize` attribute.
pub fn paper_code(paper: Paper) -> u8 {
    match paper {
        Paper::Letter => 1,
        Paper::A4 => 9,
    }
}

/// Landscape, with a footer. A sheet with columns of these `widths` prints one page wide if that is legible. If not, it
/// prints at the smallest legible scale, with its first column on every page.
pub fn set_up_printing(sheet: &mut Worksheet, widths: &[f64]) -> Result<()> {
    sheet.set_landscape().set_footer(FOOTER);
    sheet.set_margins(SIDE_MARGIN, SIDE_MARGIN, TOP_MARGIN, BOTTOM_MARGIN, FOOTER_MARGIN, FOOTER_MARGIN);
    if fits_page(widths) {
        sheet.set_print_fit_to_pages(1, 0);
    } else {
        sheet.set_print_scale(least_percent()).set_page_order(false).set_repeat_columns(0, 0)?;
    }
    Ok(())
}

/// Whether columns of these `widths` are legible on one page.
pub fn fits_page(widths: &[f64]) -> bool {
    total_width(widths) <= PAGE_WIDTH
}

/// Whether they take nearly all of a page, or more.
pub fn fills_page(widths: &[f64]) -> bool {
    total_width(widths) > 0.9 * PAGE_WIDTH
}

pub fn total_width(widths: &[f64]) -> f64 {
    widths.iter().map(|width| width + COLUMN_PADDING).sum()
}

/// Makes a chart's text as large as the cells', so that it is legible wherever they are.
pub fn enlarge_text(chart: &mut Chart) {
    let font = ChartFont::new().set_size(FONT_SIZE).clone();
    chart.legend().set_font(&font);
    chart.x_axis().set_font(&font).set_name_font(&font);
    chart.y_axis().set_font(&font).set_name_font(&font);
}
