//! Chooses the paper, and packs the drawings onto sheets.

use super::detail::{Detail, Layouts};
use super::legend::legend;
use super::picture::Picture;
use super::piping::Piping;
use super::split;
use crate::export::graphics::marks::Point;
use crate::model::{DiagramPaper, Order, Paper, Units};
use crate::project::Settings;

/// The width and the height of a sheet that its margins, header, footer and heading take, in points.
const BORDER: Point = (80.0, 170.0);
/// Between two drawings.
const SPACING: f32 = 14.0;
/// A sheet with room to spare is enlarged by up to this much.
const MOST_ENLARGEMENT: f32 = 1.6;
/// Added to each level, on a sheet of its own that has the room.
const HEADROOM: f32 = 12.0;
/// A diagram is cut into no more drawings than this.
const MOST_PARTS: usize = 40;

const LETTER: Point = (612.0, 792.0);
const TABLOID: Point = (792.0, 1224.0);
const A4: Point = (595.28, 841.89);
const A3: Point = (841.89, 1190.55);
const ARCH_D: Point = (1728.0, 2592.0);

pub struct Sheet {
    /// Its width and height; `None` if it is an ordinary page of the submittal, which it may share.
    pub paper: Option<Point>,
    pub picture: Picture,
}

fn turned((width, height): Point) -> Point {
    (height, width)
}

fn page(settings: &Settings) -> Point {
    if settings.paper == Paper::A4 { A4 } else { LETTER }
}

/// The papers to try, smallest first.
fn papers(settings: &Settings) -> Vec<Point> {
    let either_way = |paper| vec![paper, turned(paper)];
    match settings.diagram_paper {
        DiagramPaper::Auto => {
            let double = if settings.paper == Paper::A4 { A3 } else { TABLOID };
            vec![page(settings), turned(page(settings)), turned(double), double, turned(ARCH_D)]
        }
        DiagramPaper::Letter => either_way(LETTER),
        DiagramPaper::A4 => either_way(A4),
        DiagramPaper::Tabloid => either_way(turned(TABLOID)),
        DiagramPaper::A3 => either_way(turned(A3)),
        DiagramPaper::ArchD => vec![turned(ARCH_D)],
    }
}

/// A paper with its legend, and the room that is left under that.
struct Blank {
    paper: Point,
    legend: Picture,
    room: Point,
}

impl Blank {
    fn new(paper: Point, drawings: &[Piping]) -> Self {
        let ((width, height), (side_borders, end_borders)) = (paper, BORDER);
        let legend = legend(drawings, width - side_borders);
        let (_, legend_height) = legend.size;
        Self { paper, legend, room: (width - side_borders, height - end_borders - legend_height - SPACING) }
    }
}

/// A rectangle on a sheet.
#[derive(Clone, Copy)]
struct Space {
    sheet: usize,
    at: Point,
    size: Point,
}

/// Only a drawing that fits no paper is cut. `None` if even that fails.
pub fn lay_out(drawings: &[Piping], settings: &Settings) -> Option<Vec<Sheet>> {
    let whole: Vec<Layouts> = drawings.iter().map(Layouts::new).collect();
    if let Some(sheets) = on_best_paper(drawings, &whole, 1, settings) {
        return Some(sheets);
    }
    let widest = papers(settings).into_iter().max_by(|(a, _), (b, _)| a.total_cmp(b))?;
    let (width, height) = Blank::new(widest, drawings).room;
    // A cut adds to the legend, and to the titles of the parts.
    let room = (width, height - 2.0 * SPACING);
    let fits = |layouts: &Layouts| layouts.can_fit(room, MOST_PARTS, settings.units);
    let mut parts = Vec::new();
    for (drawing, layouts) in drawings.iter().zip(&whole) {
        let mut own = if fits(layouts) {
            vec![drawing.clone()]
        } else {
            split::to_fit(drawing, MOST_PARTS, &|part| fits(&Layouts::new(part)))?
        };
        split::number_references(&mut own, parts.len() + 1);
        parts.extend(own);
    }
    on_best_paper(&parts, &parts.iter().map(Layouts::new).collect::<Vec<_>>(), 1, settings)
}

/// The smallest paper that takes the fewest sheets, counting one of the largest as two. Under `Auto`, a last sheet of
/// small details then gets a smaller paper of its own. The drawings are numbered from `first`.
fn on_best_paper(drawings: &[Piping], layouts: &[Layouts], first: usize, settings: &Settings) -> Option<Vec<Sheet>> {
    let tight = details(layouts, first, 0.0, settings.units);
    let packing = |paper| {
        let blank = Blank::new(paper, drawings);
        pack(&tight, blank.room).map(|spaces| (blank, spaces))
    };
    let cost = |(blank, spaces): &(Blank, Vec<Space>)| {
        sheet_count(spaces).max(if blank.paper == turned(ARCH_D) { 2 } else { 1 })
    };
    let (blank, spaces) = papers(settings).into_iter().filter_map(packing).min_by_key(cost)?;
    let on_last = spaces.partition_point(|space| space.sheet + 1 < sheet_count(&spaces));
    if settings.diagram_paper == DiagramPaper::Auto && on_last > 0 && blank.paper != page(settings) {
        let mut sheets = draw(&tight[..on_last], &spaces[..on_last], &blank, settings);
        sheets.extend(on_best_paper(&drawings[on_last..], &layouts[on_last..], first + on_last, settings)?);
        return Some(sheets);
    }
    if blank.paper != page(settings) {
        let roomy = details(layouts, first, HEADROOM, settings.units);
        if let Some(spaces) = pack(&roomy, blank.room).filter(|roomy| sheet_count(roomy) == sheet_count(&spaces)) {
            return Some(draw(&roomy, &spaces, &blank, settings));
        }
    }
    Some(draw(&tight, &spaces, &blank, settings))
}

/// One drawing on the largest paper allowed, reduced if it must be.
pub fn reduced_to_fit(drawing: &Piping, settings: &Settings) -> Vec<Sheet> {
    let drawings = std::slice::from_ref(drawing);
    let blank = Blank::new(papers(settings).pop().unwrap_or(LETTER), drawings);
    draw(
        &details(&[Layouts::new(drawing)], 1, 0.0, settings.units),
        &[Space { sheet: 0, at: (0.0, 0.0), size: blank.room }],
        &blank,
        settings,
    )
}

fn details<'a>(drawings: &'a [Layouts], first: usize, headroom: f32, units: Units) -> Vec<Detail<'a>> {
    drawings.iter().zip(first..).map(|(layouts, number)| Detail::new(layouts, number, headroom, units)).collect()
}

fn sheet_count(spaces: &[Space]) -> usize {
    spaces.iter().map(|space| space.sheet + 1).max().unwrap_or(0)
}

/// Puts each drawing in the first free space on the last sheet that holds it, and leaves free what is to its right and
/// below it. `None` if one does not fit an empty sheet.
fn pack(details: &[Detail], room: Point) -> Option<Vec<Space>> {
    let mut free: Vec<Space> = Vec::new();
    let mut used: Vec<Space> = Vec::new();
    for detail in details {
        let space = match free.iter().position(|space| detail.size_in(space.size).is_some()) {
            Some(position) => free.remove(position),
            None => {
                free.clear();
                Space { sheet: sheet_count(&used), at: (0.0, 0.0), size: room }
            }
        };
        let (width, height) = detail.size_in(space.size)?;
        let Space { at: (x, y), size: (space_width, space_height), .. } = space;
        free.push(Space { at: (x + width + SPACING, y), size: (space_width - width - SPACING, height), ..space });
        free.push(Space {
            at: (x, y + height + SPACING),
            size: (space_width, space_height - height - SPACING),
            ..space
        });
        // From the top down, then from left to right.
        free.order_by(|Space { at: (ax, ay), .. }, Space { at: (bx, by), .. }| ay.total_cmp(by).then(ax.total_cmp(bx)));
        used.push(space);
    }
    Some(used)
}

fn draw(details: &[Detail], spaces: &[Space], blank: &Blank, settings: &Settings) -> Vec<Sheet> {
    let mut pictures = vec![Picture::default(); sheet_count(spaces)];
    for (detail, space) in details.iter().zip(spaces) {
        pictures[space.sheet].place(detail.picture(space.size), space.at);
    }
    let paper = Some(blank.paper).filter(|&paper| paper != page(settings));
    let finish = |drawings: Picture| {
        let ((width, height), (room_width, room_height)) = (drawings.size, blank.room);
        // On an ordinary page, spare height is better left to what follows.
        let most = if paper.is_some() { MOST_ENLARGEMENT } else { 1.2 };
        let mut picture = drawings.scaled((room_width / width).min(room_height / height).min(most));
        let (_, height) = picture.size;
        picture.place(blank.legend.clone(), (0.0, height + SPACING / 2.0));
        Sheet { paper, picture }
    };
    pictures.into_iter().map(finish).collect()
}
