//! The pressure wave from a valve that shuts at once (PDAM chapter 5).

use super::material::{Material, Tube};
use crate::model::{Fps, HEAD_FEET_PER_PSI, Psi};

/// The peak pressure that arrestors are sized to hold.
pub const ARRESTOR_TARGET: Psi = Psi(150.0);

/// a = 4660 / √(1 + 300000·D/(E·t)) ft/s, with D the bore, t the wall and E the pipe's tensile modulus.
pub fn wave_speed(bore_to_wall: f64, modulus: Psi) -> Fps {
    Fps(4660.0 / (1.0 + 300_000.0 * bore_to_wall / modulus.0).sqrt())
}

/// The wave speed in a pipe, for a material whose modulus is sourced.
pub fn wave_speed_in(material: &Material, tube: &Tube) -> Option<Fps> {
    let wall = (tube.outside - tube.bore) / 2.0;
    material.modulus.filter(|_| wall.0 > 0.0).map(|modulus| wave_speed(tube.bore / wall, modulus))
}

/// Joukowsky's rise: a·v / (2.31·g) psi, with g = 32.2 ft/s² as PDAM takes it.
pub fn joukowsky(wave_speed: Fps, velocity: Fps) -> Psi {
    Psi(wave_speed.0 * velocity.0 / (HEAD_FEET_PER_PSI * 32.2))
}
