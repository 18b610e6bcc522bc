//! Water hammer: the pressure wave from a valve that closes instantly (PDAM chapter 5).

use super::material::{Material, Tube};
use crate::model::{Fps, HEAD_FEET_PER_PSI, Psi};

/// The peak pressure that arresters are sized to hold.
pub const ARRESTER_TARGET: Psi = Psi(150.0);

/// The speed of a pressure wave in a water-filled elastic pipe.
///
/// `a = 4660 / √(1 + 300000·D/(E·t))`, with a in ft/s, the inside diameter D and the wall thickness t in the same unit,
/// and the pipe's tensile modulus E in psi.
///
/// Valid for a full pipe with t and E over zero. Source: PDAM chapter 5, which gives 1,520 ft/s in PEX and 4,240 ft/s
/// in copper.
pub fn wave_speed(diameter_to_wall: f64, modulus: Psi) -> Fps {
    Fps(4660.0 / (1.0 + 300_000.0 * diameter_to_wall / modulus.0).sqrt())
}

/// The wave speed in one pipe, and the inputs that it was computed from.
#[derive(Clone, Copy, Debug)]
pub struct Wave {
    /// Inside diameter ÷ wall thickness.
    pub diameter_to_wall: f64,
    /// The tensile modulus of the wall.
    pub modulus: Psi,
    pub speed: Fps,
}

impl Wave {
    /// `None` if the material's modulus or the tube's wall thickness is not known.
    pub fn in_pipe(material: &Material, tube: &Tube) -> Option<Self> {
        let wall = (tube.outside_diameter - tube.inside_diameter) / 2.0;
        if wall.0 <= 0.0 {
            return None;
        }
        let modulus = material.modulus?;
        let diameter_to_wall = tube.inside_diameter / wall;
        Some(Self { diameter_to_wall, modulus, speed: wave_speed(diameter_to_wall, modulus) })
    }
}

/// Joukowsky's equation for the pressure rise when a flow is stopped.
///
/// `ΔP = a·v / (2.31·g)`, with ΔP in psi, the wave speed a and the velocity v in ft/s, and g = 32.2 ft/s² as PDAM takes
/// it.
///
/// Valid for a valve that closes instantly; a slower one gives less. Source: PDAM chapter 5.
pub fn joukowsky(wave_speed: Fps, velocity: Fps) -> Psi {
    Psi(wave_speed.0 * velocity.0 / (HEAD_FEET_PER_PSI * 32.2))
}
