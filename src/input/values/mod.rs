//! Reads one cell as one value. An error is the advice that follows "Length is "abc"." in the message.

mod fittings;
mod fixture_name;
mod flush_volume;
mod number;
mod products;
mod quantity;
mod size;

pub use fittings::fittings;
pub use fixture_name::{FixtureName, Flushing, exact_fixture, fixture_name, flushing, has_qualifier, named_flow};
pub use flush_volume::{flow_or_flush_volume, flush_volume};
pub use number::{count, load, number, percent};
pub use products::{device_kind, material};
pub use quantity::{
    Measure, fits, is_known_label, is_unit, own_unit, positive, quantity, system_of, unit_key, within, zero_or_more,
};
pub use size::{size, sizes};

use super::book::Value;
use crate::model::text::{did_you_mean, either, nearest};
use crate::model::{Choice, Units};

pub type Parsed<T> = Result<T, String>;

/// What a bare number means where a cell stands.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub units: Units,
    /// The unit in the column's heading or beside the setting.
    pub unit: Option<&'a str>,
    pub decimal_comma: bool,
}

impl Context<'_> {
    pub fn plain(units: Units) -> Self {
        Self { units, unit: None, decimal_comma: false }
    }
}

pub fn text(value: &Value, _: Context) -> Parsed<String> {
    Ok(value.to_string())
}

pub fn choice<C: Choice>(value: &Value, _: Context) -> Parsed<C> {
    let typed = value.to_string();
    C::from_name(&typed).ok_or_else(|| offer(&typed, &C::names()))
}

/// The nearest of `names` if any is near, else all of them.
fn offer(typed: &str, names: &[&str]) -> String {
    match nearest(typed, names.iter().copied())[..] {
        [] => format!("Give {}.", either(names)),
        ref near => did_you_mean(near).trim_start().into(),
    }
}
