//! Judges whether a value that was not read could change the design.

use rustc_hash::FxHashSet;

use crate::hydraulics::material::Material;
use crate::input::book::CellValue;
use crate::input::values::{self, ParseContext, fixture_name, flushing, is_unit};
use crate::model::text::{key, name_key};
use crate::model::{Choice, System, Units, Use, WorkStatus};
use crate::project::Flushing;

/// A longer text is prose, whatever words it has.
const MAX_NAME_BYTES: usize = 80;

/// The names in the project's tables of segments.
#[derive(Default)]
pub struct SegmentNames {
    /// The names under `Segment` and `To`.
    names: FxHashSet<String>,
    /// The names under `From`.
    upstream_names: FxHashSet<String>,
}

impl SegmentNames {
    /// Takes each row's own names, and the name in its `From`.
    pub fn of<'a>(rows: impl Iterator<Item = (Vec<&'a CellValue>, Option<&'a CellValue>)>) -> Self {
        let mut all = Self::default();
        for (names, upstream) in rows {
            all.names.extend(names.into_iter().map(|name| name_key(&name.to_string())));
            all.upstream_names.extend(upstream.map(|name| name_key(&name.to_string())));
        }
        all
    }

    /// Whether it names a segment, a node, the source or a typical's inlet.
    pub fn has(&self, value: &CellValue) -> bool {
        let text = value.to_string();
        self.names.contains(&name_key(&text))
            || ["source", "inlet", "coldinlet", "hotinlet"].contains(&key(&text).as_str())
    }

    /// Whether it is the `From` of some segment.
    pub fn feeds(&self, value: &CellValue) -> bool {
        self.upstream_names.contains(&name_key(&value.to_string()))
    }
}

/// Whether a value is a number, a size or a quantity, however it is typed, or a formula that should have given one.
pub fn is_figure(value: &CellValue) -> bool {
    let text = match value {
        CellValue::Text(text) => {
            text.trim_start_matches(['(', '+', '-', '−', '~', '±', '$', '.', 'x', 'X', '×', 'ø', 'Ø', ' '])
        }
        CellValue::Date { .. } => return values::size(value, ParseContext::plain(Units::Us)).is_ok(),
        _ => return true,
    };
    let text = text.strip_prefix("DN").map_or(text, str::trim_start);
    if !text.starts_with(char::is_numeric) {
        return false;
    }
    let Some(last_digit) = text.rfind(char::is_numeric) else { return false };
    let (figures, unit) = text.split_at(last_digit);
    let unit = unit.trim_start_matches(char::is_numeric).trim_matches([' ', ')', '"', '\'', '”', '’', '.', 'ø', 'Ø']);
    let has_only_units =
        figures.split(|c: char| !c.is_alphabetic()).all(|word| word.is_empty() || word == "x" || is_unit(word));
    // A date, a phone number or a job number.
    let is_reference = figures.matches('-').count() > 1 || figures.matches('/').count() > 1;
    has_only_units && !is_reference && (unit.is_empty() || values::is_known_label(unit))
}

/// Whether a text is the name of a fixture that takes water, or of a device.
pub fn names_equipment(text: &str) -> bool {
    let is_fixture = || match fixture_name(text) {
        Ok(name) => name.kind.is_some() && name.leftovers.is_empty(),
        Err(_) => text.split(' ').count() <= 3 && flushing(text) != Flushing::NoValve,
    };
    text.len() <= MAX_NAME_BYTES
        && (is_fixture() || values::device_kind(&CellValue::Text(text.into()), ParseContext::plain(Units::Us)).is_ok())
}

/// If a value could affect the design, what to call a column of such values in a warning. `None` for prose.
pub fn significance(value: &CellValue, names: &SegmentNames) -> Option<&'static str> {
    if is_figure(value) {
        return Some("figures");
    }
    let text = value.as_text().filter(|text| text.len() <= MAX_NAME_BYTES)?;
    let is_material = ["copper", "cu", "pvc", "steel"].contains(&key(text).as_str())
        || (text.len() > 1 && values::material(value, Material::built_in()).is_ok());
    let is_choice = bool::from_name(text).is_some()
        || (text.len() > 1
            && (WorkStatus::from_name(text).is_some()
                || Use::from_name(text).is_some()
                || System::from_name(text).is_some()));
    let is_fittings = text.contains(char::is_alphabetic)
        && text.len() > 4
        && values::fittings(value, ParseContext::plain(Units::Us)).is_ok()
        && key(text) != "none";
    if names.has(value) {
        Some("the names of segments")
    } else if is_material {
        Some("pipe materials")
    } else if names_equipment(text) {
        Some("the names of fixtures or devices")
    } else if is_unit(text) {
        Some("units")
    } else if is_choice {
        Some("answers such as Yes, Public or Existing")
    } else if is_fittings {
        Some("fittings")
    } else {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_told_from_prose_and_references() {
        for text in ["12", "-3,5", "12'-6\"", "1-1/4\"", "DN32", "25/35", "(4)", "x4", "60 psi", "12 ft 6 in", "½"] {
            assert!(is_figure(&CellValue::Text(text.into())), "{text}");
        }
        for text in ["2nd floor", "1. Provide stops", "WC-1", "555-010-0199", "3/4/2026", "101A", "2021 IPC", "x"] {
            assert!(!is_figure(&CellValue::Text(text.into())), "{text}");
        }
    }
}
