//! What is put on a page. Distances are in points, from the top left.

use compact_str::CompactString;
use smallvec::{SmallVec, smallvec};

use super::fonts::face;

/// (x, y), or (width, height).
pub type Point = (f32, f32);

/// Most lines have no more than one bend, and are then held without allocating.
pub type Polyline = SmallVec<[Point; 3]>;

/// 0xRRGGBB.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Color(pub u32);

impl Color {
    /// Body text.
    pub const INK: Self = Self(0x1A1A1A);
    pub const GRAY: Self = Self(0x5F6368);
    /// Thin lines, such as those between rows.
    pub const RULE: Self = Self(0xC9CED6);
    /// The fill of a total row.
    pub const TOTAL_FILL: Self = Self(0xEEF2F7);
    pub const WHITE: Self = Self(0xFFFFFF);
    pub const FAIL: Self = Self(0xB3261E);
    pub const COLD: Self = Self(0x1F4E9C);
    pub const HOT: Self = Self(0xC0392B);
}

/// How text is set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    pub size: f32,
    pub bold: bool,
    pub color: Color,
}

impl Style {
    pub const fn sized(size: f32) -> Self {
        Self { size, bold: false, color: Color::INK }
    }

    pub fn width(self, text: &str) -> f32 {
        face(self.bold).width(text, self.size)
    }

    /// The distance between lines.
    pub fn leading(self) -> f32 {
        self.size * 1.25
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    pub width: f32,
    pub color: Color,
    /// Lengths on and off; empty for a solid line.
    pub dash: &'static [f32],
}

impl Stroke {
    pub const fn solid(width: f32, color: Color) -> Self {
        Self { width, color, dash: &[] }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Align {
    Left,
    Center,
    Right,
}

impl Align {
    /// The distance from the left edge, given the `spare` width.
    pub fn offset(self, spare: f32) -> f32 {
        match self {
            Self::Left => 0.0,
            Self::Center => spare / 2.0,
            Self::Right => spare,
        }
    }
}

/// The boundary of a shape.
#[derive(Clone, Debug)]
pub struct Outline {
    pub points: Vec<Point>,
    /// Whether it is a [`circle`], whose points after the first are Bézier curves of two handles and an end. If not, they
    /// are corners.
    pub curved: bool,
}

impl Outline {
    /// Its center and radius, if it is a [`circle`].
    pub fn as_circle(&self) -> Option<(Point, f32)> {
        let (&(right, y), &(left, _)) = self.points.first().zip(self.points.get(6)).filter(|_| self.curved)?;
        Some((((left + right) / 2.0, y), (right - left) / 2.0))
    }
}

impl From<Vec<Point>> for Outline {
    fn from(points: Vec<Point>) -> Self {
        Self { points, curved: false }
    }
}

/// One thing that is drawn.
#[derive(Clone, Debug)]
pub enum Mark {
    /// `at` is the left end of the baseline.
    Text {
        at: Point,
        text: CompactString,
        style: Style,
    },
    Line {
        points: Polyline,
        stroke: Stroke,
    },
    Shape {
        figure: Outline,
        fill: Color,
        edge: Option<Stroke>,
    },
    Logo {
        at: Point,
        size: Point,
    },
    /// The page number of a section, once it is known. `at` is the right end of the baseline.
    PageOf {
        at: Point,
        section: usize,
        style: Style,
    },
}

impl Mark {
    /// Text whose baseline has its left end, middle or right end at the point.
    pub fn label((x, y): Point, text: impl Into<CompactString>, style: Style, align: Align) -> Self {
        let text = text.into();
        let width = if align == Align::Left { 0.0 } else { style.width(&text) };
        Self::Text { at: (x - align.offset(width), y), text, style }
    }

    pub fn line(from: Point, to: Point, stroke: Stroke) -> Self {
        Self::Line { points: smallvec![from, to], stroke }
    }

    /// A filled rectangle with its top left corner at `at`.
    pub fn block(at: Point, size: Point, fill: Color) -> Self {
        Self::solid(corners(at, size), fill)
    }

    pub fn solid(figure: impl Into<Outline>, fill: Color) -> Self {
        Self::Shape { figure: figure.into(), fill, edge: None }
    }

    /// A closed line through the points. It repeats the first side, so that the first corner is joined like the rest.
    pub fn outline(mut points: Vec<Point>, stroke: Stroke) -> Self {
        points.extend_from_within(..2);
        Self::Line { points: points.into(), stroke }
    }

    pub fn points(&mut self) -> &mut [Point] {
        match self {
            Self::Text { at, .. } | Self::Logo { at, .. } | Self::PageOf { at, .. } => std::slice::from_mut(at),
            Self::Line { points, .. } => points,
            Self::Shape { figure, .. } => &mut figure.points,
        }
    }

    /// With its position and its text size multiplied by `by`. Line widths are unchanged.
    pub fn scaled(mut self, by: f32) -> Self {
        for (x, y) in self.points() {
            (*x, *y) = (*x * by, *y * by);
        }
        if let Self::Text { style, .. } = &mut self {
            style.size = (style.size * by * 100.0).floor() / 100.0;
        }
        self
    }

    pub fn moved(mut self, (right, down): Point) -> Self {
        for point in self.points().iter_mut() {
            let (x, y) = *point;
            *point = (x + right, y + down);
        }
        self
    }
}

/// The corners of a rectangle, from its top left corner and its size.
pub fn corners((x, y): Point, (width, height): Point) -> Vec<Point> {
    vec![(x, y), (x + width, y), (x + width, y + height), (x, y + height)]
}

pub fn circle((x, y): Point, r: f32) -> Outline {
    // Handles this long bring a Bézier curve within 0.03% of a quarter circle.
    let k = 0.5523 * r;
    let half = [(r, k), (k, r), (0.0, r), (-k, r), (-r, k), (-r, 0.0)];
    let offsets = [(r, 0.0)].into_iter().chain(half).chain(half.map(|(across, down)| (-across, -down)));
    Outline { points: offsets.map(|(across, down)| (x + across, y + down)).collect(), curved: true }
}
