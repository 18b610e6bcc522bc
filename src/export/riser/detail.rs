//! One numbered drawing, laid out in a few proportions so that one may suit the room on a sheet.

use std::cell::OnceCell;

use super::groups::Groups;
use super::label::{Labels, wrap};
use super::layout::Layout;
use super::paint::{Heights, paint};
use super::picture::{Layer, Picture};
use super::piping::Piping;
use super::steps::{self, Step};
use crate::export::graphics::marks::{Align, Color, Mark, Point, Stroke, Style};
use crate::model::Units;

/// From the tallest layout to the widest.
const SLACKS: [f32; 3] = [0.0, 70.0, f32::INFINITY];
const TITLE: Style = Style { bold: true, ..Style::sized(8.0) };
/// A title wraps at this width, or at that of its drawing if it is more.
const TITLE_WIDTH: f32 = 220.0;

/// A drawing's layouts, one for each of `SLACKS`. Each is made when it is first needed.
pub struct Layouts<'a> {
    piping: &'a Piping,
    groups: Groups,
    labels: Labels,
    steps: Vec<Step>,
    layouts: [OnceCell<Layout>; SLACKS.len()],
}

impl<'a> Layouts<'a> {
    pub fn new(piping: &'a Piping) -> Self {
        let groups = Groups::new(piping);
        Self {
            piping,
            steps: steps::in_order(piping, &groups),
            groups,
            labels: Labels::new(piping),
            layouts: Default::default(),
        }
    }

    fn variants(&self, number: usize, headroom: f32, units: Units) -> impl Iterator<Item = Variant<'_>> {
        self.layouts.iter().zip(SLACKS).map(move |(layout, slack)| {
            let layout =
                layout.get_or_init(|| Layout::new(self.piping, &self.groups, &self.labels, &self.steps, slack));
            let heights = Heights::new(layout, &self.groups, headroom, units);
            let (width, height) = heights.size;
            let title = wrap(&format!("Detail {number}: {}", self.piping.title), TITLE, width.max(TITLE_WIDTH));
            let size =
                (title.iter().map(|line| TITLE.width(line)).fold(width, f32::max), title_height(&title) + height);
            Variant { layout, heights, title, size }
        })
    }

    /// Whether any of them fits, under that number and with no headroom.
    pub fn can_fit(&self, room: Point, number: usize, units: Units) -> bool {
        self.variants(number, 0.0, units).any(|variant| variant.area_in(room).is_some())
    }
}

pub struct Detail<'a> {
    piping: &'a Piping,
    variants: Vec<Variant<'a>>,
}

struct Variant<'a> {
    layout: &'a Layout,
    heights: Heights,
    title: Vec<String>,
    size: Point,
}

impl Variant<'_> {
    /// `None` if it does not fit.
    fn area_in(&self, (room_width, room_height): Point) -> Option<f32> {
        let (width, height) = self.size;
        (width <= room_width && height <= room_height).then_some(width * height)
    }
}

impl<'a> Detail<'a> {
    pub fn new(layouts: &'a Layouts, number: usize, headroom: f32, units: Units) -> Self {
        Self { piping: layouts.piping, variants: layouts.variants(number, headroom, units).collect() }
    }

    /// The most compact layout that fits.
    fn best(&self, room: Point) -> Option<&Variant<'a>> {
        let fitting = self.variants.iter().filter_map(|variant| Some((variant.area_in(room)?, variant)));
        fitting.min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, variant)| variant)
    }

    /// The size that it takes in this room; `None` if it does not fit.
    pub fn size_in(&self, room: Point) -> Option<Point> {
        self.best(room).map(|variant| variant.size)
    }

    /// In the tallest layout, if none fits.
    pub fn picture(&self, room: Point) -> Picture {
        let Variant { layout, heights, title, size: (width, _) } = self.best(room).unwrap_or(&self.variants[0]);
        let mut picture = Picture { size: (*width, 0.0), ..Picture::default() };
        for (line, number) in title.iter().zip(1u8..) {
            picture.add(
                Layer::Notes,
                [Mark::label((0.0, f32::from(number) * TITLE.leading() - 2.0), line, TITLE, Align::Left)],
            );
        }
        let under = title_height(title) - 4.0;
        picture.add(Layer::Notes, [Mark::line((0.0, under), (*width, under), Stroke::solid(0.7, Color::INK))]);
        picture.place(paint(self.piping, layout, heights), (0.0, title_height(title)));
        picture
    }
}

fn title_height(lines: &[String]) -> f32 {
    lines.len() as f32 * TITLE.leading() + 5.0
}
