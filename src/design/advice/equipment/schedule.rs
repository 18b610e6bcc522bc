//! One line of the equipment schedule.

use crate::model::{Quantity, Units};
use crate::project::{DeviceRow, describe, qualified};

#[derive(Clone, Debug, PartialEq)]
pub struct ScheduleLine {
    /// The schedule mark; empty for equipment that the workbook does not list.
    pub tag: String,
    /// Such as `Booster pump`.
    pub equipment: &'static str,
    /// How many the building has, with any on standby.
    pub quantity: u32,
    /// The segment that it stands on.
    pub location: String,
    /// What it must do, in the project's units.
    pub duty: String,
    /// The make and model that were entered.
    pub product: String,
}

impl ScheduleLine {
    /// The line for a row of `Devices` that stands in `copies` places.
    pub fn of_row(row: &DeviceRow, equipment: &'static str, copies: u32, duty: String) -> Self {
        Self {
            tag: row.tag.clone(),
            equipment,
            quantity: row.count * copies,
            location: qualified(row.typical.as_ref(), &row.segment.value),
            duty: if row.is_existing { format!("Existing. Required: {duty}") } else { duty },
            product: describe::product(&row.product),
        }
    }

    /// What a rerun knows it by.
    pub fn title(&self) -> String {
        let name = if self.tag.is_empty() { self.equipment } else { &self.tag };
        format!("{name} on {}", self.location)
    }
}

/// A duty that is one unit's, with how many share the load.
pub fn each_of(row: &DeviceRow, duty: String) -> String {
    if row.count > 1 { format!("Each, with {} of {} on duty: {duty}", row.duty_count(), row.count) } else { duty }
}

/// A required minimum with its unit, rounded up to a whole number.
pub fn whole<Q: Quantity>(units: Units, quantity: Q) -> String {
    format!("{} {}", (units.value(quantity) - 1e-6).ceil() as u64, units.symbol::<Q>())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Gallons;

    #[test]
    fn a_minimum_is_rounded_up_and_zero_has_no_sign() {
        for (gallons, shown) in [(0.0, "0 gal"), (0.1, "1 gal"), (40.0, "40 gal"), (40.2, "41 gal")] {
            assert_eq!(whole(Units::Us, Gallons(gallons)), shown);
        }
    }
}
