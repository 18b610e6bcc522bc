//! Pressure zones and their pressure budgets. A zone begins at the source and at each PRV, booster and tank.

mod boundary;
mod builder;
mod zone;

pub use builder::all;
pub use zone::{Budget, RunLength, Target, Zone};
