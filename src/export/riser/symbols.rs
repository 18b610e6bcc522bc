//! Line styles and symbols.

use super::piping::{TerminalKind, Water};
use crate::export::graphics::marks::{Align, Color, Mark, Outline, Point, Stroke, Style, circle, corners};
use crate::model::DeviceKind;

/// Half the height of a device's symbol.
pub const RADIUS: f32 = 4.8;
/// Half the width of the widest.
pub const HALF_WIDTH: f32 = 6.5;
/// Laid under a critical path.
pub const HIGHLIGHT: Stroke = Stroke::solid(3.6, Color(0xF6E3A1));
pub const LEVEL_LINE: Stroke = Stroke { width: 0.4, color: Color(0x9AA0A6), dash: &[9.0, 2.0, 1.5, 2.0] };
const OUTLINE: Stroke = Stroke::solid(0.7, Color::INK);

/// The dashes tell the systems apart in black and white. Existing pipe is thin and gray.
pub fn pipe_stroke(water: Water, is_existing: bool) -> Stroke {
    let (color, dash): (Color, &[f32]) = match water {
        Water::Cold => (Color::COLD, &[]),
        Water::Hot => (Color::HOT, &[5.0, 1.5]),
        Water::Tempered => (Color(0xB45F06), &[5.0, 1.2, 1.2, 1.2]),
        Water::Return => (Color(0x7B3FA0), &[1.6, 1.2]),
    };
    if is_existing { Stroke { width: 0.5, color: Color::GRAY, dash } } else { Stroke { width: 1.0, color, dash } }
}

fn outlined(figure: impl Into<Outline>) -> Mark {
    Mark::Shape { figure: figure.into(), fill: Color::WHITE, edge: Some(OUTLINE) }
}

/// A triangle around a point, with its tip `size` away in the direction `(across, down)`, which is one long.
pub fn arrow((x, y): Point, (across, down): Point, size: f32, fill: Color) -> Mark {
    let at = |along: f32, aside: f32| {
        (x + size * (along * across - aside * down), y + size * (along * down + aside * across))
    };
    Mark::solid(vec![at(-0.5, -0.87), at(1.0, 0.0), at(-0.5, 0.87)], fill)
}

pub fn dot(at: Point, color: Color) -> Mark {
    Mark::solid(circle(at, 1.5), color)
}

/// `flow` is 1 where the water runs to the right, and −1 where it runs to the left.
pub fn device(kind: DeviceKind, (x, y): Point, flow: f32) -> Vec<Mark> {
    let r = RADIUS;
    let letter = |text: &str| Mark::label((x, y + 2.2), text, Style { bold: true, ..Style::sized(6.0) }, Align::Center);
    let round = |text| vec![outlined(circle((x, y), r)), letter(text)];
    let square = |text| vec![outlined(corners((x - r, y - r), (2.0 * r, 2.0 * r))), letter(text)];
    let bow_tie = || outlined(vec![(x - 5.5, y - 3.2), (x + 5.5, y + 3.2), (x + 5.5, y - 3.2), (x - 5.5, y + 3.2)]);
    let pump = |fill| vec![outlined(circle((x, y), r)), arrow((x, y), (flow, 0.0), r, fill)];
    let check = |from: f32| {
        let points = vec![(x + flow * from, y - 2.3), (x + flow * (from + 3.0), y), (x + flow * from, y + 2.3)];
        Mark::Line { points: points.into(), stroke: OUTLINE }
    };
    match kind {
        DeviceKind::Circulator => pump(Color::GRAY),
        DeviceKind::Booster => pump(Color::INK),
        DeviceKind::Tap => vec![bow_tie()],
        DeviceKind::Prv => vec![bow_tie(), Mark::solid(vec![(x, y), (x - 2.2, y - r), (x + 2.2, y - r)], Color::INK)],
        DeviceKind::Backflow => {
            vec![outlined(corners((x - HALF_WIDTH, y - 3.8), (2.0 * HALF_WIDTH, 7.6))), check(-4.0), check(1.0)]
        }
        DeviceKind::CheckValve => vec![outlined(corners((x - 4.0, y - 3.8), (8.0, 7.6))), check(-1.5)],
        DeviceKind::Meter => round("M"),
        DeviceKind::Heater => round("H"),
        DeviceKind::Mixer => round("X"),
        DeviceKind::ExpansionTank => round("E"),
        DeviceKind::Tank => square("T"),
        DeviceKind::Filter => square("F"),
        DeviceKind::Softener => square("S"),
        DeviceKind::Strainer => square("Y"),
        DeviceKind::Other => square("D"),
    }
}

/// At the end of a line that runs in the direction `toward`.
pub fn terminal(kind: TerminalKind, (x, y): Point, toward: Point, color: Color) -> Mark {
    match kind {
        TerminalKind::Fixtures => {
            Mark::Shape { figure: circle((x, y), 1.7), fill: Color::WHITE, edge: Some(Stroke::solid(0.7, color)) }
        }
        TerminalKind::Typical => Mark::block((x - 1.8, y - 1.8), (3.6, 3.6), color),
        TerminalKind::Continuation => arrow((x, y), toward, 2.6, color),
    }
}
