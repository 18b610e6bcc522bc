//! Water in pipes: pure functions, each named for its source.

pub mod devices;
pub mod expansion;
pub mod fittings;
pub mod friction;
pub mod heat;
pub mod material;
pub mod run;
pub mod surge;
pub mod water;
