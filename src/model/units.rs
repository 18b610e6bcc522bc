//! Quantities as types. Values are held in US units; metric exists only where text is read or shown.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use serde::Serialize;

use super::text::{fixed, trimmed, trimmed_compact};
use super::{Size, Units};

pub const METERS_PER_FOOT: f64 = 0.3048;
pub const KPA_PER_PSI: f64 = 6.894_757_293_168;
pub const KG_PER_M3_IN_LB_PER_FT3: f64 = 16.018_463;
pub const LITERS_PER_GALLON: f64 = 3.785_411_784;
const OUNCES_PER_GALLON: f64 = 128.0;
/// Feet of water column that one psi supports.
pub const HEAD_FEET_PER_PSI: f64 = 2.31;

/// A physical quantity that can be shown in either system of units.
pub trait Quantity: Copy {
    /// The unit's symbol, US then metric.
    const SYMBOLS: [&'static str; 2];
    /// Decimals shown, US then metric.
    const DECIMALS: [usize; 2];
    fn from_us(value: f64) -> Self;
    /// The value in US units.
    fn us(self) -> f64;
    /// The value in metric units.
    fn metric(self) -> f64;
}

/// Declares a [`Quantity`] that wraps an `f64` in US units, with its arithmetic.
macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident, $symbols:expr, $decimals:expr, $to_metric:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, Serialize)]
        pub struct $name(pub f64);

        impl Quantity for $name {
            const SYMBOLS: [&'static str; 2] = $symbols;
            const DECIMALS: [usize; 2] = $decimals;
            fn from_us(value: f64) -> Self { Self(value) }
            fn us(self) -> f64 { self.0 }
            fn metric(self) -> f64 { ($to_metric)(self.0) }
        }
        impl Add for $name { type Output = Self; fn add(self, other: Self) -> Self { Self(self.0 + other.0) } }
        impl Sub for $name { type Output = Self; fn sub(self, other: Self) -> Self { Self(self.0 - other.0) } }
        impl Neg for $name { type Output = Self; fn neg(self) -> Self { Self(-self.0) } }
        impl AddAssign for $name { fn add_assign(&mut self, other: Self) { self.0 += other.0; } }
        impl Mul<f64> for $name { type Output = Self; fn mul(self, by: f64) -> Self { Self(self.0 * by) } }
        impl Div<f64> for $name { type Output = Self; fn div(self, by: f64) -> Self { Self(self.0 / by) } }
        impl Div for $name { type Output = f64; fn div(self, by: Self) -> f64 { self.0 / by.0 } }
        impl Sum for $name {
            fn sum<I: Iterator<Item = Self>>(items: I) -> Self { items.fold(Self(0.0), Add::add) }
        }
    };
}

quantity!(
    /// Pressure, or a pressure difference.
    Psi, ["psi", "kPa"], [2, 1], |psi| psi * KPA_PER_PSI
);
quantity!(
    /// Length or height.
    Feet, ["ft", "m"], [1, 2], |feet| feet * METERS_PER_FOOT
);
quantity!(
    /// Flow in US gallons a minute.
    Gpm, ["gpm", "L/s"], [2, 3], |gpm| gpm * LITERS_PER_GALLON / 60.0
);
quantity!(
    /// Hot water use in US gallons an hour.
    Gph, ["gph", "L/h"], [2, 1], |gph| gph * LITERS_PER_GALLON
);
quantity!(
    /// Velocity.
    Fps, ["ft/s", "m/s"], [2, 2], |fps| fps * METERS_PER_FOOT
);
quantity!(
    /// Temperature.
    DegF, ["°F", "°C"], [1, 1], |degrees| (degrees - 32.0) / 1.8
);
quantity!(
    /// A difference between two temperatures.
    DeltaF, ["°F", "°C"], [1, 1], |degrees| degrees / 1.8
);
quantity!(
    /// A diameter, thickness or other small dimension.
    Inches, ["in", "mm"], [3, 2], |inches| inches * 25.4
);
quantity!(
    /// Load in water supply fixture units.
    Wsfu, ["WSFU", "WSFU"], [3, 3], |load| load
);
quantity!(
    /// Friction loss in psi for each 100 ft.
    Rate, ["psi/100 ft", "kPa/m"], [2, 3], |rate| rate * KPA_PER_PSI / (100.0 * METERS_PER_FOOT)
);
quantity!(
    /// Pressure lost for each foot of height.
    PsiPerFoot, ["psi/ft", "kPa/m"], [4, 3], |head| head * KPA_PER_PSI / METERS_PER_FOOT
);
quantity!(
    /// Volume in US gallons.
    Gallons, ["gal", "L"], [2, 2], |gallons| gallons * LITERS_PER_GALLON
);
quantity!(
    /// A small volume, in US fluid ounces.
    FluidOunces, ["fl oz", "mL"], [2, 1], |ounces| ounces / OUNCES_PER_GALLON * LITERS_PER_GALLON * 1000.0
);
quantity!(
    /// Heat flow.
    BtuPerHour, ["Btu/h", "W"], [0, 0], |heat| heat * 0.293_071_07
);

/// Comparisons for quantities, which as floating-point numbers have no total order of their own.
pub trait Ordered: Quantity {
    fn max(self, other: Self) -> Self {
        Self::from_us(self.us().max(other.us()))
    }

    fn min(self, other: Self) -> Self {
        Self::from_us(self.us().min(other.us()))
    }

    /// Whether this is greater than `limit` by more than arithmetic noise.
    fn exceeds(self, limit: Self) -> bool {
        self.us() > limit.us() + 1e-6
    }
}

impl<Q: Quantity> Ordered for Q {}

/// The first item with the least key. Keys that differ only by rounding error count as equal.
pub fn least<T, Q: Quantity>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> Q) -> Option<T> {
    items.into_iter().reduce(|best, item| if key(&best).exceeds(key(&item)) { item } else { best })
}

/// The first item with the greatest key.
pub fn greatest<T, Q: Quantity>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> Q) -> Option<T> {
    least(items, |item| Q::from_us(-key(item).us()))
}

impl Psi {
    pub fn from_kpa(kpa: f64) -> Self {
        Self(kpa / KPA_PER_PSI)
    }

    /// This pressure as a pump's head.
    pub fn head(self) -> Feet {
        Feet(self.0 * HEAD_FEET_PER_PSI)
    }

    /// This pressure spread evenly over `length`.
    pub fn per(self, length: Feet) -> Rate {
        Rate(100.0 * self.0 / length.0)
    }
}

impl Feet {
    pub fn from_meters(meters: f64) -> Self {
        Self(meters / METERS_PER_FOOT)
    }

    pub fn abs(self) -> Self {
        Self(self.0.abs())
    }
}

impl From<Gallons> for FluidOunces {
    fn from(volume: Gallons) -> Self {
        Self(volume.0 * OUNCES_PER_GALLON)
    }
}

impl DegF {
    /// How much warmer this is than `other`; negative if it is colder.
    pub fn above(self, other: Self) -> DeltaF {
        DeltaF(self.0 - other.0)
    }
}

impl Mul<Feet> for Rate {
    type Output = Psi;
    fn mul(self, length: Feet) -> Psi {
        Psi(self.0 * length.0 / 100.0)
    }
}

impl Mul<Feet> for PsiPerFoot {
    type Output = Psi;
    fn mul(self, rise: Feet) -> Psi {
        Psi(self.0 * rise.0)
    }
}

impl Units {
    /// `us` or `metric`, whichever belongs to these units.
    pub fn pick<T>(self, us: T, metric: T) -> T {
        if self == Units::Us { us } else { metric }
    }

    /// The quantity as a number in these units.
    pub fn value<Q: Quantity>(self, quantity: Q) -> f64 {
        self.pick(quantity.us(), quantity.metric())
    }

    pub fn symbol<Q: Quantity>(self) -> &'static str {
        self.pick(Q::SYMBOLS[0], Q::SYMBOLS[1])
    }

    pub fn decimals<Q: Quantity>(self) -> usize {
        self.pick(Q::DECIMALS[0], Q::DECIMALS[1])
    }

    /// The decimals for a figure that others are worked from. A small flow in L/s takes more, to keep four digits.
    pub fn working_decimals<Q: Quantity>(self, quantity: Q) -> usize {
        let value = self.value(quantity).abs();
        let is_metric_flow = self == Units::Metric && Q::SYMBOLS == Gpm::SYMBOLS && value > 0.0;
        let extra = if is_metric_flow { [1.0, 0.1].into_iter().filter(|&limit| value < limit).count() } else { 0 };
        self.decimals::<Q>() + extra
    }

    /// As [`Self::show`], with [`Self::working_decimals`].
    pub fn show_working<Q: Quantity>(self, quantity: Q) -> String {
        format!("{} {}", trimmed(self.value(quantity), self.working_decimals(quantity)), self.symbol::<Q>())
    }

    /// The number alone, with all its decimals, for a column: `55.00`.
    pub fn figure<Q: Quantity>(self, quantity: Q) -> String {
        fixed(self.value(quantity), self.decimals::<Q>())
    }

    /// The number alone, without trailing zeros: `55`.
    pub fn number<Q: Quantity>(self, quantity: Q) -> String {
        trimmed(self.value(quantity), self.decimals::<Q>())
    }

    /// The number and its unit, for a sentence: `55 psi`.
    pub fn show<Q: Quantity>(self, quantity: Q) -> String {
        [&trimmed_compact(self.value(quantity), self.decimals::<Q>()), " ", self.symbol::<Q>()].concat()
    }

    /// Rounds a required minimum up to the decimals shown, so that the number shown is itself enough.
    pub fn round_up<Q: Quantity>(self, quantity: Q) -> Q {
        let shown = self.value(quantity);
        let scale = 10f64.powi(self.decimals::<Q>() as i32);
        let rounded = (shown * scale - 1e-7).ceil() / scale;
        if shown == 0.0 { quantity } else { Q::from_us(quantity.us() * rounded / shown) }
    }

    /// A nominal size for a column: `1-1/4` or `DN32`.
    pub fn size(self, size: Size) -> String {
        if self == Units::Us { size.to_string() } else { format!("DN{}", size.dn()) }
    }

    /// A nominal size for a sentence: `1-1/4 in` or `DN32`.
    pub fn show_size(self, size: Size) -> String {
        self.size(size) + self.pick(" in", "")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn metric_figures_match_the_standard_conversions() {
        let shown = Units::Metric;
        assert_eq!(shown.show(Psi(80.0)), "551.6 kPa");
        assert_eq!(shown.show(Feet(100.0)), "30.48 m");
        assert_eq!(shown.show(Gpm(100.0)), "6.309 L/s");
        assert_eq!(shown.show(DegF(140.0)), "60 °C");
        assert_eq!(shown.show(Rate(10.0)), "2.262 kPa/m");
    }

    #[test]
    fn a_threshold_rounds_up() {
        assert_eq!(Units::Us.show(Units::Us.round_up(Psi(51.601))), "51.61 psi");
        assert_eq!(Units::Us.show(Units::Us.round_up(Psi(51.6))), "51.6 psi");
    }
}
