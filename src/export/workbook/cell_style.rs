//! The house style of result cells.

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder};

use super::print_setup::FONT_SIZE;
use crate::export::table::Tone;

pub const NAVY: u32 = 0x1F3A5F;

/// How a cell looks. It is quick to copy and compare, and becomes a [`Format`] once for each workbook.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CellStyle {
    Unformatted,
    /// The first cell of a sheet.
    Title,
    Heading {
        is_numeric: bool,
    },
    /// A bold line above a table.
    Caption {
        is_wrapped: bool,
    },
    /// A gray italic line.
    Remark {
        is_wrapped: bool,
    },
    /// A cell in the body of a table.
    Body(CellKind, Tone),
    /// The same in a result column. It sits at the bottom of a tall row, where Excel puts the user's own cells.
    BesideInput(CellKind, Tone),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CellKind {
    Text,
    /// Text that Excel would take for a formula if it were edited.
    Quoted,
    Wrapped,
    /// With this many decimals, or in the General format.
    Number(Option<u8>),
}

impl CellStyle {
    pub fn font_size(self) -> f64 {
        match self {
            Self::Title => 14.0,
            Self::Caption { .. } => 12.0,
            _ => FONT_SIZE,
        }
    }

    pub fn format(self) -> Format {
        let line = |format: Format, is_wrapped: bool| {
            let format = format.set_font_size(self.font_size());
            if is_wrapped { format.set_text_wrap().set_align(FormatAlign::Top) } else { format }
        };
        match self {
            Self::Unformatted => Format::new(),
            Self::Title => line(Format::new().set_bold().set_font_color(NAVY), false),
            Self::Heading { is_numeric: true } => heading_format().set_align(FormatAlign::Right),
            Self::Heading { is_numeric: false } => heading_format().set_align(FormatAlign::Left).set_indent(1),
            Self::Caption { is_wrapped } => line(Format::new().set_bold().set_font_color(NAVY), is_wrapped),
            Self::Remark { is_wrapped } => line(Format::new().set_italic().set_font_color(0x595959), is_wrapped),
            Self::Body(kind, tone) => body_format(kind, tone).set_align(FormatAlign::Top),
            Self::BesideInput(kind, tone) => body_format(kind, tone),
        }
    }
}

pub fn heading_format() -> Format {
    Format::new()
        .set_bold()
        .set_font_color(0xFFFFFF)
        .set_background_color(NAVY)
        .set_text_wrap()
        .set_align(FormatAlign::VerticalCenter)
}

fn body_format(kind: CellKind, tone: Tone) -> Format {
    let format = Format::new().set_border_bottom(FormatBorder::Thin).set_border_bottom_color(0xD9D9D9);
    let format = match kind {
        CellKind::Text => format.set_align(FormatAlign::Left).set_indent(1),
        CellKind::Quoted => format.set_align(FormatAlign::Left).set_indent(1).set_quote_prefix().set_text_wrap(),
        CellKind::Wrapped => format.set_align(FormatAlign::Left).set_indent(1).set_text_wrap(),
        CellKind::Number(None) => format,
        CellKind::Number(Some(0)) => format.set_num_format("0"),
        CellKind::Number(Some(decimals)) => format.set_num_format(format!("0.{}", "0".repeat(decimals.into()))),
    };
    match tone {
        Tone::Plain => format,
        Tone::Total => format.set_bold().set_background_color(0xEEF2F7),
        Tone::Changed => format.set_background_color(0xDDEBF7),
        Tone::Warning => format.set_background_color(0xFFF2CC),
        Tone::Fail => format.set_background_color(0xFFC7CE).set_font_color(0x9C0006),
    }
}
