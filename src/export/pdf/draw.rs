//! Draws the pages with printpdf. Nothing random or dated goes in, so the same input gives the same bytes.

use printpdf::*;

use super::embedded::Embedded;
use super::logo::Logo;
use super::marks::{self, Colour, Mark, Stroke, Style};
use super::pages::Document;
use super::{Error, Result};

const FONT_IDS: [&str; 2] = ["R", "B"];
const LOGO_ID: &str = "Logo";

pub fn pdf(document: Document, logo: Option<&Logo>) -> Result<Vec<u8>> {
    let mut pdf = PdfDocument::new(&document.title);
    pdf.metadata.info.producer = "Pipewright".into();
    let mut fonts = [Embedded::new(&document, false)?, Embedded::new(&document, true)?];
    for page in document.pages {
        let ops = Vec::with_capacity(page.len());
        let ops =
            Painter { height: document.paper.1, ops, fill: None, stroke: None, font: None }.page(&page, &mut fonts);
        pdf.pages.push(PdfPage::new(Pt(document.paper.0).into(), Pt(document.paper.1).into(), ops));
    }
    for (id, embedded) in FONT_IDS.into_iter().zip(fonts) {
        pdf.resources.fonts.map.insert(FontId(id.into()), PdfFont::new(embedded.font));
    }
    if let Some(logo) = logo {
        pdf.resources.xobjects.map.insert(XObjectId(LOGO_ID.into()), XObject::External(image(logo)));
    }
    for (index, (name, page)) in document.bookmarks.iter().enumerate() {
        pdf.bookmarks
            .map
            .insert(PageAnnotId(format!("{index:06}")), PageAnnotation { name: name.clone(), page: *page });
    }
    let options = PdfSaveOptions { optimize: false, subset_fonts: false, secure: false, ..PdfSaveOptions::default() };
    let mut file = pdf.to_lopdf_document(&options, &mut Vec::new());
    file.trailer.remove(b"ID");
    // printpdf writes the page mode as a string, where the format wants a name.
    if let Ok(catalog) = file.catalog_mut() {
        catalog.set("PageMode", "UseOutlines");
    }
    // lopdf's own compression is fixed at its slowest level, which takes an eighth of the whole job.
    for stream in file
        .objects
        .values_mut()
        .filter_map(|object| object.as_stream_mut().ok())
        .filter(|stream| !stream.dict.has(b"Filter"))
    {
        stream.set_content(deflate(&stream.content).map_err(|error| Error::Drawing(error.to_string()))?);
        stream.dict.set("Filter", "FlateDecode");
    }
    let mut bytes = Vec::new();
    file.save_to(&mut bytes).map_err(|error| Error::Drawing(error.to_string()))?;
    Ok(bytes)
}

fn deflate(bytes: &[u8]) -> std::io::Result<Vec<u8>> {
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut encoder, bytes)?;
    encoder.finish()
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

fn colour(Colour(hex): Colour) -> Color {
    let channel = |shift: u32| ((hex >> shift & 0xFF) as f32 / 0.255).round() / 1000.0;
    Color::Rgb(Rgb::new(channel(16), channel(8), channel(0), None))
}

/// Writes one page's operations, and sets a colour, stroke or font only when it changes.
struct Painter {
    height: f32,
    ops: Vec<Op>,
    fill: Option<Colour>,
    stroke: Option<Stroke>,
    font: Option<(bool, f32)>,
}

impl Painter {
    /// Text goes on last, over everything else.
    fn page(mut self, marks: &[Mark], fonts: &mut [Embedded; 2]) -> Vec<Op> {
        for mark in marks {
            match mark {
                Mark::Line { points, stroke } => {
                    self.set_stroke(*stroke);
                    self.ops.push(Op::DrawLine { line: Line { points: self.points(points, false), is_closed: false } });
                }
                Mark::Shape { figure, fill, edge } => {
                    self.set_fill(*fill);
                    if let Some(edge) = edge {
                        self.set_stroke(*edge);
                    }
                    let mode = if edge.is_some() { PaintMode::FillStroke } else { PaintMode::Fill };
                    let rings = vec![PolygonRing { points: self.points(&figure.points, figure.curved) }];
                    self.ops.push(Op::DrawPolygon {
                        polygon: Polygon { rings, mode, winding_order: WindingOrder::NonZero },
                    });
                }
                Mark::Logo { at, size } => {
                    let Point { x, y } = self.point((at.0, at.1 + size.1));
                    let (scale_x, scale_y) = (Some(size.0), Some(size.1));
                    let transform = XObjectTransform {
                        translate_x: Some(x),
                        translate_y: Some(y),
                        scale_x,
                        scale_y,
                        no_auto_scale: true,
                        ..Default::default()
                    };
                    self.ops.push(Op::UseXobject { id: XObjectId(LOGO_ID.into()), transform });
                }
                Mark::Text { .. } | Mark::PageOf { .. } => {}
            }
        }
        self.text(marks, fonts);
        self.ops
    }

    fn text(&mut self, marks: &[Mark], fonts: &mut [Embedded; 2]) {
        self.ops.push(Op::StartTextSection);
        let mut cursor = Point { x: Pt(0.0), y: Pt(0.0) };
        let mut pen = 0.0;
        for mark in marks {
            let Mark::Text { at, text, style } = mark else { continue };
            let font = &mut fonts[usize::from(style.bold)];
            let here = self.point(*at);
            self.set_font(*style);
            let glyphs = font.glyphs(text);
            let width = font.face.drawn_width(text) * style.size / 1000.0;
            // A row's cells go in one operation, because printpdf's time goes by their number.
            if let Some(Op::Unknown { value, .. }) = self.ops.last_mut()
                && let [DictItem::Array(row)] = &mut value[..]
                && glyphs.is_some()
                && here.y == cursor.y
                && style.size > 0.0
            {
                let gap = ((here.x.0 - pen) * 1000.0 / style.size).round();
                row.extend([DictItem::Int(-gap as i64)].into_iter().chain(glyphs));
                pen += gap * style.size / 1000.0 + width;
                continue;
            }
            // Each move is from the last, which is shorter to write and packs better down a column.
            let by = |to: Pt, from: Pt| Pt(((to.0 - from.0) * 100.0).round() / 100.0);
            self.ops.push(Op::SetTextCursor { pos: Point { x: by(here.x, cursor.x), y: by(here.y, cursor.y) } });
            self.ops.push(match glyphs {
                Some(glyphs) => Op::Unknown { key: "TJ".into(), value: vec![DictItem::Array(vec![glyphs])] },
                None => font.declare(text),
            });
            (cursor, pen) = (here, here.x.0 + width);
        }
        self.ops.push(Op::EndTextSection);
    }

    fn point(&self, (x, y): marks::Point) -> Point {
        let hundredths = |value: f32| Pt((value * 100.0).round() / 100.0);
        Point { x: hundredths(x), y: hundredths(self.height - y) }
    }

    fn points(&self, points: &[marks::Point], curved: bool) -> Vec<LinePoint> {
        let placed = |(index, &point)| LinePoint { p: self.point(point), bezier: curved && index % 3 != 0 };
        points.iter().enumerate().map(placed).collect()
    }

    fn set_fill(&mut self, fill: Colour) {
        if self.fill.replace(fill) != Some(fill) {
            self.ops.push(Op::SetFillColor { col: colour(fill) });
        }
    }

    fn set_stroke(&mut self, stroke: Stroke) {
        let last = self.stroke.replace(stroke);
        if last.is_none_or(|last| last.colour != stroke.colour) {
            self.ops.push(Op::SetOutlineColor { col: colour(stroke.colour) });
        }
        if last.is_none_or(|last| last.width != stroke.width) {
            self.ops.push(Op::SetOutlineThickness { pt: Pt(stroke.width) });
        }
        if last.is_none_or(|last| last.dash != stroke.dash) {
            self.ops
                .push(Op::SetLineDashPattern { dash: LineDashPattern { offset: 0.0, pattern: stroke.dash.into() } });
        }
    }

    fn set_font(&mut self, style: Style) {
        self.set_fill(style.colour);
        if self.font.replace((style.bold, style.size)) != Some((style.bold, style.size)) {
            let font = PdfFontHandle::External(FontId(FONT_IDS[usize::from(style.bold)].into()));
            self.ops.push(Op::SetFont { font, size: Pt(style.size) });
        }
    }
}
