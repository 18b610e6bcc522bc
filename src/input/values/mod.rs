//! Parsers that read one cell as one value. Most have the form `fn(&CellValue, ParseContext) -> Parsed<T>`.

mod choice;
mod context;
mod fittings;
mod fixture_name;
mod flush_volume;
mod loss_curve;
mod number;
mod number_syntax;
mod products;
mod quantity;
mod size;
mod units;

pub use choice::{choice, suggest_names, text};
pub use context::{ParseContext, Parsed};
pub use fittings::fittings;
pub use fixture_name::{exact_fixture, fixture_name, flushing, has_qualifier, named_flow};
pub use flush_volume::{flow_or_flush_volume, flush_volume};
pub use loss_curve::loss_curve;
pub use number::{count, demand_factor, load, number, percent, probability, storage_factor};
pub use products::{device_kind, is_tankless, material};
pub use quantity::{positive, quantity, unit_in_cell, within, zero_or_more};
pub use size::{is_millimeters, size, sizes};
pub use units::{ParsableQuantity, fits, is_known_label, is_unit, system_of, unit_key};
