//! The diagram as DXF, in inches at the size that it prints.
//!
//! It is release 12, which every CAD program opens and which needs only five kinds of entity. The `dxf` crate stamps
//! each file with the time and random identifiers, and the same input must give the same bytes.

use std::collections::BTreeSet;
use std::fmt::{Display, Write};

use super::picture::{Layer, Picture};
use super::piping::Water;
use super::symbols::{LEVEL_LINE, pipe_stroke};
use crate::export::graphics::marks::{Color, Mark, Outline, Point, Style};
use crate::model::Order;

const POINTS_PER_INCH: f32 = 72.0;
/// CAD gives the height of a capital letter, where a font size gives the em.
const CAP_HEIGHT: f32 = 0.716;

struct Writer {
    text: String,
    /// Of the picture, since CAD's y runs upward.
    height: f32,
}

pub fn write(picture: &Picture) -> String {
    let (width, height) = picture.size;
    let elements = || picture.elements.iter().filter(|element| element.layer != Layer::Highlight);
    let mut dxf = Writer { text: String::new(), height };
    dxf.header(width);
    dxf.tables(&elements().map(|element| element.layer).collect());
    let symbols: Vec<[Point; 2]> = elements().filter_map(|element| hollow_symbol(&element.mark)).collect();
    dxf.section("ENTITIES");
    for element in elements() {
        let layer = element.layer.name();
        match &element.mark {
            Mark::Text { at, text, style } => dxf.text(&layer, *at, text, *style),
            Mark::Line { points, stroke } if matches!(element.layer, Layer::Pipe { .. }) => {
                for [from, to] in points.windows(2).flat_map(|side| outside_symbols([side[0], side[1]], &symbols)) {
                    dxf.line(&layer, from, to, stroke.dash.is_empty());
                }
            }
            Mark::Line { points, stroke } => dxf.polyline(&layer, points, false, stroke.dash.is_empty()),
            Mark::Shape { figure, fill, .. } => dxf.shape(&layer, figure, *fill != Color::WHITE),
            Mark::Logo { .. } | Mark::PageOf { .. } => {}
        }
    }
    dxf.pair(0, "ENDSEC");
    dxf.pair(0, "EOF");
    dxf.text
}

/// The top left and bottom right corners of a symbol that hides the line behind it.
fn hollow_symbol(mark: &Mark) -> Option<[Point; 2]> {
    let Mark::Shape { figure, fill: Color::WHITE, .. } = mark else { return None };
    let corner = |pick: fn(f32, f32) -> f32| {
        figure.points.iter().copied().reduce(|(ax, ay), (bx, by)| (pick(ax, bx), pick(ay, by)))
    };
    Some([corner(f32::min)?, corner(f32::max)?])
}

/// The parts of a level or upright line that no symbol hides. In CAD, a symbol hides nothing.
fn outside_symbols([(ax, ay), (bx, by)]: [Point; 2], symbols: &[[Point; 2]]) -> Vec<[Point; 2]> {
    let is_level = ay == by;
    let along = |(x, y): Point| if is_level { x } else { y };
    let point = |at: f32| if is_level { (at, ay) } else { (ax, at) };
    let is_in_line = |&&[(left, top), (right, bottom)]: &&[Point; 2]| {
        if is_level { (top..bottom).contains(&ay) } else { (left..right).contains(&ax) }
    };
    let mut hidden: Vec<[f32; 2]> = symbols.iter().filter(is_in_line).map(|corners| corners.map(along)).collect();
    hidden.order_by(|[a, _], [b, _]| a.total_cmp(b));
    let (mut from, end) = (along((ax.min(bx), ay.min(by))), along((ax.max(bx), ay.max(by))));
    let mut parts = Vec::new();
    for [start, stop] in hidden.into_iter().chain([[end, end]]) {
        if start.min(end) > from {
            parts.push([point(from), point(start.min(end))]);
        }
        from = from.max(stop);
    }
    parts
}

/// The name of a layer's line type, and its dashes in points.
fn line_type(layer: Layer) -> (&'static str, &'static [f32]) {
    match layer {
        Layer::Pipe { water, .. } if water != Water::Cold => {
            let name = match water {
                Water::Tempered => "TEMPERED_WATER",
                Water::Return => "HOT_WATER_RETURN",
                _ => "HOT_WATER",
            };
            (name, pipe_stroke(water, false).dash)
        }
        Layer::Levels => ("LEVEL", LEVEL_LINE.dash),
        _ => ("CONTINUOUS", &[]),
    }
}

/// AutoCAD's color index.
fn color(layer: Layer) -> u8 {
    match layer {
        Layer::Pipe { is_existing: true, .. } | Layer::Levels | Layer::Highlight => 8,
        Layer::Pipe { water, .. } | Layer::PipeText(water) => match water {
            Water::Cold => 5,
            Water::Hot => 1,
            Water::Tempered => 30,
            Water::Return => 6,
        },
        Layer::Equipment | Layer::Fixtures | Layer::Notes => 7,
    }
}

/// CAD reads `%%`, `^`, `\U+` and `%<` as codes, so those characters are written as codes that stand for themselves.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '%' if matches!(characters.peek(), Some('%' | '<')) => escaped += "%%%",
            '^' => escaped += "^ ",
            '\\' => escaped += "\\U+005C",
            // Older CAD fonts lack these two.
            '×' => escaped.push('x'),
            '°' => escaped += "%%d",
            ' '..='~' => escaped.push(character),
            '\u{A0}'..='\u{FFFF}' => escaped += &format!("\\U+{:04X}", u32::from(character)),
            _ => escaped.push('?'),
        }
    }
    escaped
}

impl Writer {
    fn pair(&mut self, code: u16, value: impl Display) {
        // Writing to a string cannot fail.
        _ = write!(self.text, "{code:>3}\r\n{value}\r\n");
    }

    fn inches(&mut self, code: u16, points: f32) {
        self.pair(code, format_args!("{:.4}", points / POINTS_PER_INCH));
    }

    /// `code` is that of x; y's is 10 more.
    fn point(&mut self, code: u16, (x, y): Point) {
        self.inches(code, x);
        self.inches(code + 10, self.height - y);
    }

    fn section(&mut self, name: &str) {
        self.pair(0, "SECTION");
        self.pair(2, name);
    }

    fn header(&mut self, width: f32) {
        self.section("HEADER");
        self.pair(9, "$ACADVER");
        self.pair(1, "AC1009");
        for (name, corner) in [("$EXTMIN", (0.0, self.height)), ("$EXTMAX", (width, 0.0))] {
            self.pair(9, name);
            self.point(10, corner);
        }
        self.pair(0, "ENDSEC");
    }

    fn table(&mut self, name: &str, count: usize) {
        self.pair(0, "TABLE");
        self.pair(2, name);
        self.pair(70, count);
    }

    fn entry(&mut self, table: &str, name: &str) {
        self.pair(0, table);
        self.pair(2, name);
        self.pair(70, 0);
    }

    fn tables(&mut self, layers: &BTreeSet<Layer>) {
        self.section("TABLES");
        let mut line_types: Vec<_> = layers.iter().chain([&Layer::Notes]).map(|&layer| line_type(layer)).collect();
        line_types.order_by_key(|&(name, _)| name);
        line_types.dedup();
        self.table("LTYPE", line_types.len());
        for (name, dashes) in line_types {
            self.entry("LTYPE", name);
            self.pair(3, name);
            self.pair(72, 65);
            self.pair(73, dashes.len());
            self.inches(40, dashes.iter().fold(0.0, |sum, length| sum + length));
            for (length, sign) in dashes.iter().zip([1.0, -1.0].into_iter().cycle()) {
                self.inches(49, sign * length);
            }
        }
        self.pair(0, "ENDTAB");
        self.table("LAYER", layers.len());
        for &layer in layers {
            let (line_type, _) = line_type(layer);
            self.entry("LAYER", &layer.name());
            self.pair(62, color(layer));
            self.pair(6, line_type);
        }
        self.pair(0, "ENDTAB");
        self.table("STYLE", 2);
        for (name, font) in [("ARIAL", "arial.ttf"), ("ARIAL_BOLD", "arialbd.ttf")] {
            self.entry("STYLE", name);
            for (code, value) in [(40, "0.0"), (41, "1.0"), (50, "0.0"), (71, "0"), (42, "0.1"), (3, font), (4, "")] {
                self.pair(code, value);
            }
        }
        self.pair(0, "ENDTAB");
        self.pair(0, "ENDSEC");
    }

    /// One that `is_solid` has no dashes, whatever its layer.
    fn entity(&mut self, kind: &str, layer: &str, is_solid: bool) {
        self.pair(0, kind);
        self.pair(8, layer);
        if is_solid {
            self.pair(6, "CONTINUOUS");
        }
    }

    fn text(&mut self, layer: &str, at: Point, text: &str, style: Style) {
        self.entity("TEXT", layer, false);
        self.point(10, at);
        self.inches(40, style.size * CAP_HEIGHT);
        self.pair(1, escaped(text));
        self.pair(7, if style.bold { "ARIAL_BOLD" } else { "ARIAL" });
    }

    fn polyline(&mut self, layer: &str, points: &[Point], is_closed: bool, is_solid: bool) {
        if is_closed {
            // The last side joins the last point to the first.
            let sides = points.iter().zip(points.iter().cycle().skip(1));
            return sides.for_each(|(&from, &to)| self.line(layer, from, to, is_solid));
        }
        for side in points.windows(2) {
            self.line(layer, side[0], side[1], is_solid);
        }
    }

    fn line(&mut self, layer: &str, from: Point, to: Point, is_solid: bool) {
        self.entity("LINE", layer, is_solid);
        self.point(10, from);
        self.point(11, to);
    }

    fn shape(&mut self, layer: &str, figure: &Outline, is_filled: bool) {
        match (figure.as_circle(), &figure.points[..]) {
            (Some((center, radius)), _) if is_filled => self.disk(layer, center, radius),
            (Some((center, radius)), _) => {
                self.entity("CIRCLE", layer, true);
                self.point(10, center);
                self.inches(40, radius);
            }
            (None, &[a, b, c]) if is_filled => self.solid(layer, [a, b, c, c]),
            // A solid's corners go in a zigzag.
            (None, &[a, b, c, d]) if is_filled => self.solid(layer, [a, b, d, c]),
            (None, points) => self.polyline(layer, points, true, true),
        }
    }

    fn solid(&mut self, layer: &str, corners: [Point; 4]) {
        self.entity("SOLID", layer, true);
        for (code, corner) in (10..).zip(corners) {
            self.point(code, corner);
        }
    }

    /// As CAD draws one: two half circles, in a line as wide as the radius.
    fn disk(&mut self, layer: &str, (x, y): Point, radius: f32) {
        self.entity("POLYLINE", layer, true);
        self.pair(66, 1);
        self.point(10, (0.0, self.height));
        self.pair(70, 1);
        self.inches(40, radius);
        self.inches(41, radius);
        for offset in [-radius / 2.0, radius / 2.0] {
            self.entity("VERTEX", layer, false);
            self.point(10, (x + offset, y));
            self.pair(42, 1);
        }
        self.entity("SEQEND", layer, false);
    }
}
