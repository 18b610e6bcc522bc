//! The accepted spellings of units, and their conversion to US units.

use super::number_syntax::normalize;
use crate::input::columns::Measured;
use crate::model::text::without_accents;
use crate::model::*;

/// The words that may follow a count or a load.
pub const COUNTING_WORDS: [&str; 10] = ["wsfu", "sfu", "fu", "ea", "each", "pc", "pcs", "no", "nos", "x"];

/// A quantity that can be read from a cell.
pub trait ParsableQuantity: Quantity {
    /// Completes "Give ...".
    const ADVICE: &'static str;
    /// Converts `number` of `unit`, which is a [`unit_key`], to US units. `None` for a unit of another kind.
    fn convert(number: f64, unit: &str) -> Option<f64>;
}

impl ParsableQuantity for Feet {
    const ADVICE: &'static str = "a length such as 12.5, 12'-6\" or 3.8 m";
    fn convert(number: f64, unit: &str) -> Option<f64> {
        Some(match unit {
            "ft" | "feet" | "foot" | "'" | "lf" | "linft" | "linearfeet" | "ftin" | "ft-in" | "pi" | "pieds" => number,
            "yd" | "yds" | "yards" => number * 3.0,
            "in" | "inch" | "inches" | "\"" | "po" => number / 12.0,
            "m" | "metre" | "metres" | "meter" | "meters" => number / METERS_PER_FOOT,
            "cm" => number / 100.0 / METERS_PER_FOOT,
            "mm" | "millimeters" | "millimetres" => number / 1000.0 / METERS_PER_FOOT,
            _ => return None,
        })
    }
}

impl ParsableQuantity for Inches {
    const ADVICE: &'static str = "a dimension such as 1.5, 1-1/2\" or 38 mm";
    fn convert(number: f64, unit: &str) -> Option<f64> {
        Feet::convert(number * 12.0, unit)
    }
}

impl ParsableQuantity for Psi {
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

impl ParsableQuantity for Gpm {
    const ADVICE: &'static str = "a flow such as 5, 5 gpm or 0.3 L/s";
    fn convert(number: f64, unit: &str) -> Option<f64> {
        Some(match unit {
            "gpm" | "usgpm" | "gal/min" => number,
            "gph" | "gal/h" | "gal/hr" => number / 60.0,
            "l/h" | "l/hr" | "lph" => number / 60.0 / LITERS_PER_GALLON,
            "l/s" | "lps" | "l/sec" => number * 60.0 / LITERS_PER_GALLON,
            "l/min" | "lpm" | "l/m" => number / LITERS_PER_GALLON,
            "m3/h" | "m³/h" | "m3/hr" | "m³/hr" => number * 1000.0 / 60.0 / LITERS_PER_GALLON,
            _ => return None,
        })
    }
}

impl ParsableQuantity for Gph {
    const ADVICE: &'static str = "an hourly use such as 20, 20 gph or 75 L/h";
    fn convert(number: f64, unit: &str) -> Option<f64> {
        Gpm::convert(number * 60.0, unit)
    }
}

impl ParsableQuantity for Gallons {
    const ADVICE: &'static str = "a volume such as 80, 80 gal or 300 L";
    fn convert(number: f64, unit: &str) -> Option<f64> {
        match unit {
            "gal" | "gals" | "gallon" | "gallons" | "usgal" => Some(number),
            "l" | "liter" | "liters" | "litre" | "litres" => Some(number / LITERS_PER_GALLON),
            "m3" | "m³" => Some(number * 1000.0 / LITERS_PER_GALLON),
            _ => None,
        }
    }
}

impl ParsableQuantity for Fps {
    const ADVICE: &'static str = "a velocity such as 8, 8 ft/s or 2.4 m/s";
    fn convert(number: f64, unit: &str) -> Option<f64> {
        match unit {
            "ft/s" | "fps" | "ft/sec" => Some(number),
            "m/s" | "mps" | "m/sec" => Some(number / METERS_PER_FOOT),
            _ => None,
        }
    }
}

impl ParsableQuantity for DeltaF {
    const ADVICE: &'static str = "a temperature difference such as 10, 10 °F or 5 °C";
    fn convert(number: f64, unit: &str) -> Option<f64> {
        match unit.trim_start_matches("deg") {
            "f" => Some(number),
            "c" => Some(number * 1.8),
            _ => None,
        }
    }
}

impl ParsableQuantity for DegF {
    const ADVICE: &'static str = "a temperature such as 120, 120 °F or 49 °C";
    fn convert(number: f64, unit: &str) -> Option<f64> {
        Some(DeltaF::convert(number, unit)? + if unit.ends_with('c') { 32.0 } else { 0.0 })
    }
}

impl ParsableQuantity for PsiPerFoot {
    const ADVICE: &'static str = "a pressure for each unit of height, such as 0.433 psi/ft or 9.8 kPa/m";
    fn convert(number: f64, unit: &str) -> Option<f64> {
        let (pressure, length) = unit.split_once('/').or_else(|| unit.split_once("per"))?;
        let (hundreds, length) = length.strip_prefix("100").map_or((1.0, length), |length| (100.0, length));
        Some(Psi::convert(number, pressure)? / Feet::convert(hundreds, length)?)
    }
}

impl ParsableQuantity for Rate {
    const ADVICE: &'static str = "a friction rate such as 5, 5 psi/100 ft or 1.1 kPa/m";
    fn convert(number: f64, unit: &str) -> Option<f64> {
        PsiPerFoot::convert(number * 100.0, unit)
    }
}

/// A unit in the form used for comparison: lower case, without accents, spaces, periods, degree signs or brackets.
pub fn unit_key(unit: &str) -> String {
    if unit.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'/') {
        return unit.to_ascii_lowercase();
    }
    // The `_` keeps `normalize` from dropping a leading apostrophe, which here means feet.
    without_accents(&normalize(&format!("_{unit}"))).chars().skip(1).filter(|c| !" .°º˚()[]".contains(*c)).collect()
}

/// Whether `text` is a known unit of any quantity.
pub fn is_unit(text: &str) -> bool {
    let known = [Feet::convert, Psi::convert, Gpm::convert, Fps::convert, DegF::convert, PsiPerFoot::convert];
    let unit = unit_key(text);
    unit == "%" || known.iter().any(|convert| convert(1.0, &unit).is_some())
}

/// Whether `unit` measures `wanted`. Always false unless that is a length, a pressure or a flow.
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

/// Whether the text that a number format shows is a unit, or a word that changes nothing.
pub fn is_known_label(label: &str) -> bool {
    let word = unit_key(&strip_diameter_marks(label));
    word.is_empty()
        || is_unit(word.trim_start_matches('/'))
        || COUNTING_WORDS.contains(&word.as_str())
        || word == "dn"
        || gallons_per_flush(label).is_some()
}

/// The gallons in one of `unit`, if it is a unit of flush volume.
pub fn gallons_per_flush(unit: &str) -> Option<f64> {
    match unit_key(unit).as_str() {
        "gpf" | "gal/flush" | "gal" | "gallons" => Some(1.0),
        "lpf" | "l/flush" | "l" | "l/chasse" => Some(1.0 / LITERS_PER_GALLON),
        _ => None,
    }
}

/// In lower case, without the marks that only say that it is a diameter.
pub fn strip_diameter_marks(text: &str) -> String {
    text.to_lowercase().replace(['ø', '⌀', '∅'], "").replace("dia.", "").replace("dia", "").replace("nps", "")
}
