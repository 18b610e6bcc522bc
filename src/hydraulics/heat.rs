//! Heat lost from hot pipe, and the water that carries it (PDAM chapter 5).

use std::f64::consts::PI;

use super::material::{Material, Tube};
use crate::model::{BtuPerHour, DegF, DeltaF, Gpm, Inches, Size};
use crate::tables::IECC_INSULATION;

/// The thermal conductivity of fiberglass at 100 °F, in Btu·in/(h·ft²·°F).
pub const INSULATION_CONDUCTIVITY: f64 = 0.24;
/// The film coefficient of still air on the outside surface, in Btu/(h·ft²·°F).
pub const AIR_FILM: f64 = 1.761;
/// Btu/h that one gpm takes up or gives up for each °F.
pub const HEAT_PER_GPM_DEGREE: f64 = 500.0;
/// The temperature that hot and cold are mixed to at a fixture.
pub const MIXED_TEMPERATURE: DegF = DegF(110.0);

/// The thermal resistances of one foot of pipe, in h·ft·°F/Btu.
#[derive(Clone, Copy, Debug)]
pub struct ThermalResistances {
    pub wall: f64,
    pub insulation: f64,
    /// Of the air film on the outside surface.
    pub film: f64,
}

impl ThermalResistances {
    /// The resistances of a tube with that thickness of insulation. A wall whose conductivity is not known is given no
    /// resistance, which overstates the loss.
    pub fn of(material: &Material, tube: &Tube, insulation: Inches) -> Self {
        let jacket_diameter = tube.outside_diameter + insulation * 2.0;
        let wall = match material.conductivity {
            Some(conductivity) => wall_resistance(tube.inside_diameter, tube.outside_diameter, conductivity),
            None => 0.0,
        };
        Self {
            wall,
            insulation: insulation_resistance(tube.outside_diameter, jacket_diameter),
            film: film_resistance(jacket_diameter),
        }
    }

    /// The heat lost by one foot of pipe whose water is `above_ambient` warmer than the air.
    ///
    /// `q = ΔT / (R_wall + R_insulation + R_film)`, with q in Btu/h and ΔT in °F.
    ///
    /// Valid in the steady state. Source: PDAM chapter 5.
    pub fn loss_per_foot(self, above_ambient: DeltaF) -> BtuPerHour {
        BtuPerHour(above_ambient.0 / (self.wall + self.insulation + self.film))
    }
}

/// The resistance of one foot of pipe wall to conduction.
///
/// `R = ln(Do/Di) / (2π·k)`, with R in h·ft·°F/Btu and k in Btu/(h·ft·°F).
///
/// Valid for steady radial conduction through a cylinder. Source: PDAM chapter 5.
fn wall_resistance(inside_diameter: Inches, outside_diameter: Inches, conductivity: f64) -> f64 {
    (outside_diameter / inside_diameter).ln() / (2.0 * PI * conductivity)
}

/// As [`wall_resistance`], for fiberglass insulation. Its conductivity is quoted per inch, so `k = 0.24/12`.
fn insulation_resistance(pipe_diameter: Inches, jacket_diameter: Inches) -> f64 {
    (jacket_diameter / pipe_diameter).ln() / (2.0 * PI * INSULATION_CONDUCTIVITY / 12.0)
}

/// The resistance of the air film on one foot of pipe.
///
/// `R = 1 / (π·D·h)`, with R in h·ft·°F/Btu, the outermost diameter D in feet and h = [`AIR_FILM`].
///
/// Valid in still air. Source: PDAM chapter 5.
fn film_resistance(diameter: Inches) -> f64 {
    1.0 / (PI * diameter.0 / 12.0 * AIR_FILM)
}

/// The flow that gives up `heat` as it cools by `drop`.
///
/// `Q = q / (500·ΔT)`, with Q in gpm, q in Btu/h and ΔT in °F.
///
/// Valid for water and a drop over zero. Source: PDAM chapter 5.
pub fn flow_to_carry(heat: BtuPerHour, drop: DeltaF) -> Gpm {
    Gpm(heat.0 / (HEAT_PER_GPM_DEGREE * drop.0))
}

/// How far `flow` cools as it gives up `heat`: `ΔT = q / (500·Q)`, or 0 with no flow. The inverse of [`flow_to_carry`],
/// with the same units and source.
pub fn cooling(heat: BtuPerHour, flow: Gpm) -> DeltaF {
    DeltaF(if flow.0 > 0.0 { heat.0 / (HEAT_PER_GPM_DEGREE * flow.0) } else { 0.0 })
}

/// The fraction of a fixture's flow that is hot water, when it is mixed to [`MIXED_TEMPERATURE`].
///
/// `share = (110 − cold) / (hot − cold)`, in °F.
///
/// Valid for cold under 110 °F and hot over it; otherwise all of the flow is taken as hot. Source: PDAM chapter 5.
pub fn hot_share(hot: DegF, cold: DegF) -> f64 {
    if hot > MIXED_TEMPERATURE && cold < MIXED_TEMPERATURE {
        MIXED_TEMPERATURE.above(cold) / hot.above(cold)
    } else {
        1.0
    }
}

/// The minimum insulation thickness in IECC Table C403.12.3; zero under the table's lowest temperature.
pub fn iecc_insulation(size: Size, temperature: DegF) -> Inches {
    /// Each column's heading, after the nominal size in inches that its pipes are under.
    const COLUMNS: [(f64, &str); 5] = [
        (1.0, "pipe_under_1in_thickness_in"),
        (1.5, "pipe_1_to_under_1.5in_thickness_in"),
        (4.0, "pipe_1.5_to_under_4in_thickness_in"),
        (8.0, "pipe_4_to_under_8in_thickness_in"),
        (f64::INFINITY, "pipe_8in_up_thickness_in"),
    ];
    // The table's ranges are in whole degrees. A temperature between two ranges belongs to the hotter one.
    let row = IECC_INSULATION.rows().find(|row| temperature.0 > row.number("fluid_min_f") - 1.0 + 1e-6);
    let column = COLUMNS.iter().find(|(under, _)| size.inches() < *under);
    match (row, column) {
        (Some(row), Some((_, heading))) => Inches(row.number(heading)),
        _ => Inches(0.0),
    }
}
