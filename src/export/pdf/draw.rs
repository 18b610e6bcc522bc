//! Draws the pages with printpdf. Nothing random goes in, nor the time of the run, so the same input gives the same
//! bytes.

use printpdf::{
    DictItem, ExternalStream, ExternalXObject, Op, PdfDocument, PdfPage, Pt, XObject, XObjectId, XObjectTransform,
};

use super::embedded_font::EmbeddedFont;
use super::error::Result;
use super::file;
use super::logo::Logo;
use super::metadata::Metadata;
use super::operators::{Hundredths, Operators};
use super::pages::Document;
use crate::export::graphics::marks::{Color, Mark, Point, Stroke, Style};

/// Regular and bold.
const FONT_IDS: [&str; 2] = ["R", "B"];
/// Enough for most pages.
const BYTES_PER_MARK: usize = 40;
const LOGO_ID: &str = "Logo";

/// The bytes of the PDF file.
pub fn pdf(document: Document, metadata: &Metadata, logo: Option<&Logo>) -> Result<Vec<u8>> {
    let mut pdf = PdfDocument::new(&document.title);
    let fonts = [EmbeddedFont::new(&document, false)?, EmbeddedFont::new(&document, true)?];
    for page in document.pages {
        let ((width, height), page) = (page.paper, page.marks);
        let painter = Painter {
            height,
            out: Operators::with_capacity(BYTES_PER_MARK * page.len()),
            fill: None,
            stroke: None,
            font: None,
        };
        pdf.pages.push(PdfPage::new(Pt(width).into(), Pt(height).into(), painter.page(&page, &fonts)));
    }
    if let Some(logo) = logo {
        pdf.resources.xobjects.map.insert(XObjectId(LOGO_ID.into()), XObject::External(image(logo)));
    }
    file::save(
        &pdf,
        metadata,
        &document.bookmarks,
        &[0, 1].map(|weight| (FONT_IDS[weight], &fonts[weight].subset.objects)),
    )
}

fn image(logo: &Logo) -> ExternalXObject {
    let name = |name: &str| DictItem::Name(name.into());
    let entries = [
        ("Type", name("XObject")),
        ("Subtype", name("Image")),
        ("ColorSpace", name("DeviceRGB")),
        ("BitsPerComponent", DictItem::Int(8)),
        ("Width", DictItem::Int(logo.width.into())),
        ("Height", DictItem::Int(logo.height.into())),
    ];
    let dict = entries.into_iter().map(|(key, value)| (key.to_string(), value)).collect();
    ExternalXObject {
        stream: ExternalStream { dict, content: logo.pixels.clone(), compress: true },
        width: None,
        height: None,
        dpi: None,
    }
}

/// Writes one page's operations, and sets a color, stroke or font only when it changes.
struct Painter {
    height: f32,
    out: Operators,
    fill: Option<Color>,
    stroke: Option<Stroke>,
    /// Whether it is bold, and its size.
    font: Option<(bool, f32)>,
}

impl Painter {
    /// Text goes on last, over everything else.
    fn page(mut self, marks: &[Mark], fonts: &[EmbeddedFont; 2]) -> Vec<Op> {
        for mark in marks {
            match mark {
                Mark::Line { points, stroke } => {
                    self.set_stroke(*stroke);
                    self.path(points);
                    self.out.operator(&[], "S");
                }
                Mark::Shape { figure, fill, edge } => {
                    self.set_fill(*fill);
                    if let Some(edge) = edge {
                        self.set_stroke(*edge);
                    }
                    let paint = if edge.is_some() { "b" } else { "f" };
                    if let Some((center, radius)) = figure.as_circle() {
                        self.out.circle(self.point(center), Hundredths::of(radius), paint);
                    } else {
                        self.path(&figure.points);
                        self.out.operator(&[], paint);
                    }
                }
                &Mark::Logo { at: (left, top), size: (width, height) } => {
                    let [translate_x, translate_y] = self.point((left, top + height)).map(|at| Some(Pt(at.points())));
                    let transform = XObjectTransform {
                        translate_x,
                        translate_y,
                        scale_x: Some(width),
                        scale_y: Some(height),
                        no_auto_scale: true,
                        ..Default::default()
                    };
                    self.out.push(Op::UseXobject { id: XObjectId(LOGO_ID.into()), transform });
                }
                Mark::Text { .. } | Mark::PageOf { .. } => {}
            }
        }
        self.text(marks, fonts);
        self.out.finish()
    }

    fn path(&mut self, points: &[Point]) {
        let Some((&first, rest)) = points.split_first() else { return };
        self.out.operator(&self.point(first), "m");
        for &point in rest {
            self.out.operator(&self.point(point), "l");
        }
    }

    fn text(&mut self, marks: &[Mark], fonts: &[EmbeddedFont; 2]) {
        self.out.operator(&[], "BT");
        // Where the last text operation began, the x at which its text ended, and whether it can take more.
        let mut cursor = [Hundredths(0); 2];
        let mut end_x = 0.0;
        let mut open_style: Option<Style> = None;
        for mark in marks {
            let Mark::Text { at, text, style } = mark else { continue };
            let font = &fonts[usize::from(style.bold)];
            let [x, y] = self.point(*at);
            let [cursor_x, cursor_y] = cursor;
            let width = font.face.drawn_width(text) * style.size / 1000.0;
            // A row's cells go in one operation, which is shorter, and is copied from a viewer as one line.
            if open_style == Some(*style) && y == cursor_y && style.size > 0.0 {
                let gap = ((x.points() - end_x) * 1000.0 / style.size).round();
                self.out.integer(-gap as i64);
                self.out.glyphs(font.glyphs(text));
                end_x += gap * style.size / 1000.0 + width;
                continue;
            }
            if open_style.is_some() {
                self.out.operator(&[], "]TJ");
            }
            self.set_font(*style);
            // Each move is relative to the last, which is shorter to write and compresses better down a column.
            self.out.operator(&[Hundredths(x.0 - cursor_x.0), Hundredths(y.0 - cursor_y.0)], "Td");
            (cursor, end_x) = ([x, y], x.points() + width);
            self.out.write("[");
            self.out.glyphs(font.glyphs(text));
            open_style = Some(*style);
        }
        if open_style.is_some() {
            self.out.operator(&[], "]TJ");
        }
        self.out.operator(&[], "ET");
    }

    /// Converts to PDF coordinates, which run up from the bottom left.
    fn point(&self, (x, y): Point) -> [Hundredths; 2] {
        [x, self.height - y].map(Hundredths::of)
    }

    fn set_fill(&mut self, fill: Color) {
        if self.fill.replace(fill) != Some(fill) {
            self.out.color(fill, "rg");
        }
    }

    fn set_stroke(&mut self, stroke: Stroke) {
        let last = self.stroke.replace(stroke);
        if last.is_none_or(|last| last.color != stroke.color) {
            self.out.color(stroke.color, "RG");
        }
        if last.is_none_or(|last| last.width != stroke.width) {
            self.out.operator(&[Hundredths::of(stroke.width)], "w");
        }
        if last.is_none_or(|last| last.dash != stroke.dash) {
            let lengths: Vec<Hundredths> = stroke.dash.iter().copied().map(Hundredths::of).collect();
            self.out.write("[");
            self.out.operator(&lengths, "] 0 d");
        }
    }

    fn set_font(&mut self, style: Style) {
        self.set_fill(style.color);
        if self.font.replace((style.bold, style.size)) != Some((style.bold, style.size)) {
            for piece in ["/", FONT_IDS[usize::from(style.bold)], " "] {
                self.out.write(piece);
            }
            self.out.operator(&[Hundredths::of(style.size)], "Tf");
        }
    }
}
