//! A chart of the pressure along each critical path, with its outlet's required pressure.

use super::frame::Frame;
use super::strip::Strip;
use super::text::Text;
use crate::design::{Design, paths};
use crate::export::graphics::marks::{Align, Color, Mark, Stroke, Style, circle};
use crate::export::graphics::svg;
use crate::export::riser::{Water, pipe_stroke};
use crate::model::text::trimmed;
use crate::model::{Feet, Psi, System, Units};
use crate::project::cases::in_case;

const PLOT_HEIGHT: f32 = 130.0;
const LEFT: f32 = 34.0;
const TOP: f32 = 14.0;
const BOTTOM: f32 = TOP + PLOT_HEIGHT;
const LABEL: Style = Style::sized(7.0);

/// Round-numbered ticks that cover `low` to `high`.
fn ticks(low: f64, high: f64) -> Vec<f64> {
    let rough = (high - low).max(1.0) / 7.0;
    let power = 10f64.powf(rough.log10().floor());
    let step =
        [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|step| *step >= rough).unwrap_or(10.0 * power);
    let first = (low / step).floor() as i64;
    let last = (high / step).ceil() as i64;
    (first..=last.max(first + 1)).map(|index| index as f64 * step).collect()
}

/// The axes of the chart: distance across, pressure up.
struct Axes {
    x_ticks: Vec<f64>,
    y_ticks: Vec<f64>,
    /// The right edge of the plot, in points.
    right: f32,
}

impl Axes {
    /// Axes that cover zero and every (distance, pressure) in `points`.
    fn covering(points: &[(f64, f64)], right: f32) -> Self {
        let distances = points.iter().map(|&(distance, _)| distance);
        let pressures = points.iter().map(|&(_, pressure)| pressure);
        Self {
            x_ticks: ticks(0.0, distances.fold(0.0, f64::max)),
            y_ticks: ticks(pressures.clone().fold(0.0, f64::min), pressures.fold(0.0, f64::max)),
            right,
        }
    }

    fn x(&self, distance: f64) -> f32 {
        LEFT + fraction_along(distance, &self.x_ticks) * (self.right - LEFT)
    }

    fn y(&self, pressure: f64) -> f32 {
        BOTTOM - fraction_along(pressure, &self.y_ticks) * PLOT_HEIGHT
    }

    /// The axis titles, grid lines and tick labels.
    fn marks(&self, units: Units) -> Vec<Mark> {
        let grid = Stroke::solid(0.3, Color::RULE);
        let y_title = format!("Flowing pressure, {}", units.symbol::<Psi>());
        let x_title = format!("Length from the source, {}", units.symbol::<Feet>());
        let mut marks = vec![
            Mark::label((0.0, 7.0), y_title, LABEL, Align::Left),
            Mark::label(((LEFT + self.right) / 2.0, BOTTOM + 19.0), x_title, LABEL, Align::Center),
        ];
        for &tick in &self.y_ticks {
            let y = self.y(tick);
            marks.push(Mark::line((LEFT, y), (self.right, y), grid));
            marks.push(Mark::label((LEFT - 4.0, y + 2.4), trimmed(tick, 2), LABEL, Align::Right));
        }
        for &tick in &self.x_ticks {
            let x = self.x(tick);
            marks.push(Mark::line((x, TOP), (x, BOTTOM), grid));
            marks.push(Mark::label((x, BOTTOM + 9.0), trimmed(tick, 2), LABEL, Align::Center));
        }
        marks
    }
}

/// 0 at the first tick, 1 at the last.
fn fraction_along(value: f64, ticks: &[f64]) -> f32 {
    ((value - ticks[0]) / (ticks[ticks.len() - 1] - ticks[0])) as f32
}

pub fn figure(frame: &Frame) -> Vec<Strip> {
    let (height, marks) = chart(frame.design, frame.width);
    vec![Strip::new(height, marks), Strip::gap(6.0)]
}

/// The same chart as an `svg` element.
pub fn pressure_profile_svg(design: &Design) -> String {
    const WIDTH: f32 = 380.0;
    let (height, marks) = chart(design, WIDTH);
    let body: String = marks.iter().filter_map(|mark| svg::markup(mark, None)).collect();
    svg::element((WIDTH, height + 3.0), "Pressure along the critical paths", &body)
}

/// The chart's height and its marks, with a legend line for each path.
fn chart(design: &Design, width: f32) -> (f32, Vec<Mark>) {
    let case = design.controlling_case();
    let design = case.map_or(design, |case| &case.design);
    let units = design.project.settings.units;
    let paths = paths::critical(design);
    let trace = |path: &paths::Path| -> Vec<(f64, f64)> {
        let steps = path.steps.iter().map(|step| (step.distance, step.after));
        [(Feet(0.0), design.circuit.supply)]
            .into_iter()
            .chain(steps)
            .map(|(distance, pressure)| (units.value(distance), units.value(pressure)))
            .collect()
    };
    let required_pressure = |path: &paths::Path| path.outlet.residual - path.outlet.margin;
    let mut points: Vec<(f64, f64)> = paths.iter().flat_map(trace).collect();
    points.extend(paths.iter().map(|path| (0.0, units.value(required_pressure(path)))));
    let right = width - 12.0;
    let axes = Axes::covering(&points, right);

    let mut marks = axes.marks(units);
    let mut height = BOTTOM + 24.0;
    for path in &paths {
        let water = if path.outlet.system == System::Hot { Water::Hot } else { Water::Cold };
        let stroke: Stroke = pipe_stroke(water, false);
        let points: Vec<_> =
            trace(path).into_iter().map(|(distance, pressure)| (axes.x(distance), axes.y(pressure))).collect();
        let dotted = Stroke { width: 0.6, dash: &[1.0, 1.5], ..stroke };
        let level = axes.y(units.value(required_pressure(path)));
        marks.extend(points.last().map(|&end| Mark::solid(circle(end, 2.2), stroke.color)));
        marks.extend([
            Mark::Line { points: points.into(), stroke: Stroke { width: 1.3, ..stroke } },
            Mark::line((LEFT, level), (right, level), dotted),
        ]);
        marks.push(Mark::line((LEFT, height + 4.0), (LEFT + 22.0, height + 4.0), Stroke { width: 1.3, ..stroke }));
        let residual = units.show(path.outlet.residual);
        let required = units.show(required_pressure(path));
        let legend = format!(
            "{} water: {}, {residual} residual, {required} required (dotted).",
            path.outlet.system,
            path.outlet.title(&design.project)
        );
        let legend = in_case(case.map(|case| &case.name), legend);
        for line in Text::plain(&legend, LABEL).wrap(right - LEFT - 28.0).into_iter().take(4) {
            marks.extend(line.marks((LEFT + 28.0, height + 6.5), 0.0, Align::Left));
            height += LABEL.leading();
        }
    }
    (height, marks)
}
