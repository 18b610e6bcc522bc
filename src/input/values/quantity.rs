//! Numbers with units.

use super::flush_volume::gallons_per_flush;
use super::number::{COUNTING_WORDS, LARGEST, doubtful, leading, normalise, sign};
use super::size::bare_size;
use super::{Context, Parsed};
use crate::input::book::Value;
use crate::input::columns::Measured;
use crate::model::text::without_accents;
use crate::model::*;

/// A quantity that can be typed.
pub trait Measure: Quantity {
    /// Completes "Give ...".
    const ADVICE: &'static str;
    /// The value in US units of `number` of `unit`, which has no spaces, points or degree signs.
    fn convert(number: f64, unit: &str) -> Option<f64>;
}

impl Measure for Feet {
    const ADVICE: &'static str = "a length such as 12.5, 12'-6\" or 3.8 m";
    fn convert(number: f64, unit: &str) -> Option<f64> {
        Some(match unit {
            "ft" | "feet" | "foot" | "'" | "lf" | "linft" | "linearfeet" | "ftin" | "ft-in" | "pi" | "pieds" => number,
            "yd" | "yds" | "yards" => number * 3.0,
            "in" | "inch" | "inches" | "\"" | "po" => number / 12.0,
            "m" | "metre" | "metres" | "meter" | "meters" => number / METRES_PER_FOOT,
            "cm" => number / 100.0 / METRES_PER_FOOT,
            "mm" | "millimeters" | "millimetres" => number / 1000.0 / METRES_PER_FOOT,
            _ => return None,
        })
    }
}

impl Measure for Inches {
    const ADVICE: &'static str = "a dimension such as 1.5, 1-1/2\" or 38 mm";
    fn convert(number: f64, unit: &str) -> Option<f64> {
        Feet::convert(number * 12.0, unit)
    }
}

impl Measure for Psi {
    const ADVICE: &'static str = "a pressure such as 60, 60 psi, 415 kPa or 140 ft w.c";
    fn convert(number: f64, unit: &str) -> Option<f64> {
        Some(match unit {
            "psi" | "psig" | "psid" | "lb/in2" | "lb/in²" | "lb/po2" | "lb/po²" => number,
            "kpa" | "kpag" => number / KPA_PER_PSI,
            "mpa" => number * 1000.0 / KPA_PER_PSI,
            "bar" | "bars" | "barg" => number * 100.0 / KPA_PER_PSI,
            head => {
                let columns = ["head", "hd", "wc", "wg", "h2o", "h₂o", "water", "watercolumn", "ce", "d'eau"];
                let length = columns.iter().find_map(|column| head.strip_suffix(column))?;
                Feet::convert(number, length.trim_end_matches("of").trim_end_matches('-'))? / HEAD_FEET_PER_PSI
            }
        })
    }
}

impl Measure for Gpm {
    const ADVICE: &'static str = "a flow such as 5, 5 gpm or 0.3 L/s";
    fn convert(number: f64, unit: &str) -> Option<f64> {
        Some(match unit {
            "gpm" | "usgpm" | "gal/min" => number,
            "gph" => number / 60.0,
            "l/s" | "lps" | "l/sec" => number * 60.0 / LITRES_PER_GALLON,
            "l/min" | "lpm" | "l/m" => number / LITRES_PER_GALLON,
            "m3/h" | "m³/h" | "m3/hr" | "m³/hr" => number * 1000.0 / 60.0 / LITRES_PER_GALLON,
            _ => return None,
        })
    }
}

impl Measure for Fps {
    const ADVICE: &'static str = "a velocity such as 8, 8 ft/s or 2.4 m/s";
    fn convert(number: f64, unit: &str) -> Option<f64> {
        match unit {
            "ft/s" | "fps" | "ft/sec" => Some(number),
            "m/s" | "mps" | "m/sec" => Some(number / METRES_PER_FOOT),
            _ => None,
        }
    }
}

impl Measure for DeltaF {
    const ADVICE: &'static str = "a temperature difference such as 10, 10 °F or 5 °C";
    fn convert(number: f64, unit: &str) -> Option<f64> {
        match unit.trim_start_matches("deg") {
            "f" => Some(number),
            "c" => Some(number * 1.8),
            _ => None,
        }
    }
}

impl Measure for DegF {
    const ADVICE: &'static str = "a temperature such as 120, 120 °F or 49 °C";
    fn convert(number: f64, unit: &str) -> Option<f64> {
        Some(DeltaF::convert(number, unit)? + if unit.ends_with('c') { 32.0 } else { 0.0 })
    }
}

impl Measure for PsiPerFoot {
    const ADVICE: &'static str = "a pressure for each unit of height, such as 0.433 psi/ft or 9.8 kPa/m";
    fn convert(number: f64, unit: &str) -> Option<f64> {
        let (pressure, length) = unit.split_once('/').or_else(|| unit.split_once("per"))?;
        let (hundreds, length) = length.strip_prefix("100").map_or((1.0, length), |length| (100.0, length));
        Some(Psi::convert(number, pressure)? / Feet::convert(hundreds, length)?)
    }
}

impl Measure for Rate {
    const ADVICE: &'static str = "a friction rate such as 5, 5 psi/100 ft or 1.1 kPa/m";
    fn convert(number: f64, unit: &str) -> Option<f64> {
        PsiPerFoot::convert(number * 100.0, unit)
    }
}

pub fn unit_key(unit: &str) -> String {
    without_accents(&normalise(&format!("_{unit}"))).chars().skip(1).filter(|c| !" .°º˚()[]".contains(*c)).collect()
}

/// Whether `text` is the unit of anything.
pub fn is_unit(text: &str) -> bool {
    let known = [Feet::convert, Psi::convert, Gpm::convert, Fps::convert, DegF::convert, PsiPerFoot::convert];
    let unit = unit_key(text);
    unit == "%" || known.iter().any(|convert| convert(1.0, &unit).is_some())
}

/// Whether a unit is one of length, pressure or flow, as wanted.
pub fn fits(unit: &str, wanted: Measured) -> bool {
    let convert = match wanted {
        Measured::Length => Feet::convert,
        Measured::Pressure => Psi::convert,
        Measured::Flow => Gpm::convert,
        Measured::Diameter | Measured::Other => return false,
    };
    convert(1.0, &unit_key(unit)).is_some()
}

/// The system that a unit of length, pressure or flow belongs to.
pub fn system_of(unit: &str) -> Option<Units> {
    let key = unit_key(unit);
    let is_metric = ["m", "cm", "kpa", "bar", "l/", "lp"].iter().any(|start| key.starts_with(start));
    let is_known = [Feet::convert, Psi::convert, Gpm::convert].iter().any(|convert| convert(1.0, &key).is_some());
    is_known.then_some(if is_metric { Units::Metric } else { Units::Us })
}

/// What is typed or shown after the number in a cell.
pub fn own_unit(value: &Value) -> Option<String> {
    match value {
        Value::Labelled(_, label) => Some(label.clone()),
        Value::Text(text) => leading(sign(&normalise(text)).1, false).map(|read| read.rest.to_string()),
        _ => None,
    }
    .filter(|unit| !unit.is_empty())
}

/// Whether the text that a number format shows is a unit, or a word that changes nothing.
pub fn is_known_label(label: &str) -> bool {
    let word = unit_key(&bare_size(label));
    word.is_empty()
        || is_unit(word.trim_start_matches('/'))
        || COUNTING_WORDS.contains(&word.as_str())
        || word == "dn"
        || gallons_per_flush(label).is_some()
}

/// A quantity of either sign.
pub fn quantity<Q: Measure>(value: &Value, context: Context) -> Parsed<Q> {
    let advice = || format!("Give {}.", Q::ADVICE);
    let bare = |number: f64| match context.unit {
        Some(unit) => Q::convert(number, &unit_key(unit))
            .ok_or_else(|| format!("Its unit is given as \"{unit}\", which does not fit. {}", advice())),
        None => Q::convert(number, &unit_key(context.units.symbol::<Q>())).ok_or_else(advice),
    };
    let us = match value {
        Value::Labelled(number, label) if is_known_label(label) => Q::convert(*number, &unit_key(label))
            .ok_or_else(|| format!("Its number format shows \"{label}\", which does not fit. {}", advice()))?,
        Value::Number(number) | Value::Labelled(number, _) => bare(*number)?,
        Value::Text(text) => {
            let text = normalise(text);
            let (sign, text) = sign(&text);
            let read = leading(text, context.decimal_comma).ok_or_else(advice)?;
            let unit = unit_key(read.rest);
            let heading = context.unit.map_or_else(|| unit_key(context.units.symbol::<Q>()), unit_key);
            // Nobody measures thousands of metres or litres a second, but a comma with them is often a decimal.
            let small = ["m", "l/s", "m/s", "bar", "kpa/m"].contains(&if unit.is_empty() { &*heading } else { &*unit });
            match (read.doubt, inches_after_feet(read.rest, context)) {
                (Some(other), _) if small || context.decimal_comma => return Err(doubtful(read.value, other)),
                (_, Some(inches)) => Q::convert(sign * (read.value + inches / 12.0), "ft").ok_or_else(advice)?,
                // `5/8` is a fraction of an inch, but two pressures or flows.
                _ if text.contains("/8") && Q::convert(1.0, "ft").is_none() => return Err(advice()),
                _ if unit.is_empty() => bare(sign * read.value)?,
                _ => Q::convert(sign * read.value, &unit).ok_or_else(advice)?,
            }
        }
        _ => return Err(advice()),
    };
    if us.abs() <= LARGEST { Ok(Q::from_us(us)) } else { Err(advice()) }
}

/// The inches of `12'-6"` or `12 ft 6 in`, given what follows the feet.
fn inches_after_feet(text: &str, context: Context) -> Option<f64> {
    let rest = ["'", "feet", "ft.", "ft"].iter().find_map(|mark| text.strip_prefix(mark))?;
    let inches = leading(rest.trim_start_matches([' ', '-']), context.decimal_comma)?;
    (matches!(&*unit_key(inches.rest), "" | "\"" | "in" | "inch" | "inches") && inches.value < 12.0)
        .then_some(inches.value)
}

pub fn zero_or_more<Q: Measure>(value: &Value, context: Context) -> Parsed<Q> {
    quantity(value, context)
        .and_then(|read: Q| if read.us() >= 0.0 { Ok(read) } else { Err("It cannot be negative.".into()) })
}

pub fn positive<Q: Measure>(value: &Value, context: Context) -> Parsed<Q> {
    quantity(value, context)
        .and_then(|read: Q| if read.us() > 1e-9 { Ok(read) } else { Err("It must be more than 0.".into()) })
}

/// A parser for a quantity that makes sense only from `least` to `most`.
pub fn within<Q: Measure>(least: Q, most: Q) -> impl Fn(&Value, Context) -> Parsed<Q> {
    move |value, context| {
        let read: Q = quantity(value, context)?;
        let units = context.units;
        if read.exceeds(most) || least.exceeds(read) {
            return Err(format!("That is {}. Give {} to {}.", units.show(read), units.number(least), units.show(most)));
        }
        Ok(read)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn read<Q: Measure>(text: &str) -> Parsed<f64> {
        quantity::<Q>(&Value::Text(text.into()), Context::plain(Units::Us)).map(Q::us)
    }

    #[test]
    fn lengths_are_read_as_drawings_write_them() {
        let written = [
            ("12'-6\"", 12.5),
            ("12’ 6”", 12.5),
            ("12 ft 6 in", 12.5),
            ("-3' - 5 1/2\"", -(3.0 + 5.5 / 12.0)),
            ("-0'-6\"", -0.5),
            ("18\"", 1.5),
            ("3,048 mm", 10.0),
            ("3,81 m", 12.5),
            ("1,250", 1250.0),
            ("1 250,5", 1250.5),
            ("1.250,5", 1250.5),
            ("10½", 10.5),
            ("1.25E+01", 12.5),
            ("'12", 12.0),
        ];
        for (text, feet) in written {
            assert!((read::<Feet>(text).unwrap() - feet).abs() < 1e-9, "{text}");
        }
    }

    #[test]
    fn what_is_unclear_is_refused() {
        for text in
            ["TBD", "12 psi", "10-12", "1,250 m", "12'-14\"", "1/0", "11/2", "1e999", "NaN", "1.2.3", "12 13", "."]
        {
            assert!(read::<Feet>(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_pair_of_figures_is_not_a_fraction() {
        for text in ["25/35", "15/16", "20/32", "2/4", "5/8", "8/15 psi"] {
            assert!(read::<Psi>(text).is_err(), "{text}");
        }
        assert_eq!(read::<Psi>("1/2"), Ok(0.5));
        assert_eq!(read::<Feet>("1' 3/16\""), Ok(1.0 + 3.0 / 16.0 / 12.0));
    }

    #[test]
    fn other_units_convert() {
        for head in ["23.1 ft w.c.", "23.1 ft H2O", "23.1 feet of water"] {
            assert!((read::<Psi>(head).unwrap() - 10.0).abs() < 1e-9, "{head}");
        }
        assert!((read::<Psi>("689.4757 kPa").unwrap() - 100.0).abs() < 1e-4);
        assert!((read::<Psi>("23.1 ft head").unwrap() - 10.0).abs() < 1e-9);
        assert!((read::<Gpm>("1 L/s").unwrap() - 15.8503).abs() < 1e-4);
        assert_eq!(read::<DegF>("60°C").unwrap(), 140.0);
        assert_eq!(read::<Rate>("5 psi/100 ft").unwrap(), 5.0);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(512))]
        #[test]
        fn any_text_gives_a_finite_number_or_advice(text in "[-+0-9.,/ '\"e½’mftin]{1,12}|\\PC{1,12}") {
            prop_assert!(read::<Feet>(&text).map_or_else(|advice| !advice.is_empty(), f64::is_finite));
        }

        #[test]
        fn feet_and_inches_read_back(feet in 0..999u32, inches in 0..12u32, eighths in 1..8u32, gap in " ?-? ?") {
            let expected = f64::from(feet) + (f64::from(inches) + f64::from(eighths) / 8.0) / 12.0;
            let found = read::<Feet>(&format!("-{feet}'{gap}{inches} {eighths}/8\"")).unwrap();
            prop_assert!((found + expected).abs() < 1e-9);
        }

        #[test]
        fn a_pressure_shown_in_either_units_reads_back(psi in 0.0..900.0f64) {
            for units in [Units::Us, Units::Metric] {
                prop_assert!((read::<Psi>(&units.show(Psi(psi))).unwrap() - psi).abs() < 0.008);
            }
        }
    }
}
