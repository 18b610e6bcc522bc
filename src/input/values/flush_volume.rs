//! Flush volumes, which schedules often give in the same column as flows.

use super::number::{leading, normalise};
use super::quantity::unit_key;
use super::{Context, Parsed, positive};
use crate::input::book::Value;
use crate::model::{Gpm, LITRES_PER_GALLON};

/// The gallons in one of `unit`, if it is a unit of flush volume.
pub fn gallons_per_flush(unit: &str) -> Option<f64> {
    match unit_key(unit).as_str() {
        "gpf" | "gal/flush" | "gal" | "gallons" => Some(1.0),
        "lpf" | "l/flush" | "l" | "l/chasse" => Some(1.0 / LITRES_PER_GALLON),
        _ => None,
    }
}

/// Whether a heading's unit is `gpm/gpf` or the like: one for faucets and the other for closets.
pub fn is_flow_or_volume(unit: &str) -> bool {
    ["gpm/gpf", "gpf/gpm", "gpmorgpf", "gpforgpm"].contains(&unit_key(unit).as_str())
}

/// The figure and the unit that it was typed with. Of a dual flush such as `1.1/1.6`, the larger counts.
fn figure_and_unit(value: &Value, context: Context) -> Option<(f64, String)> {
    match value {
        Value::Number(number) => Some((*number, String::new())),
        Value::Labelled(number, label) => Some((*number, label.clone())),
        Value::Text(text) => {
            let text = normalise(text);
            let first = leading(&text, context.decimal_comma)?;
            let second = first.rest.strip_prefix('/').and_then(|rest| leading(rest.trim(), context.decimal_comma));
            Some(
                second.map_or((first.value, first.rest.into()), |last| (first.value.max(last.value), last.rest.into())),
            )
        }
        _ => None,
    }
}

/// In gallons. One in liters is rounded to the tenth that the codes use, so that 6 L is 1.6 gal.
pub fn flush_volume(value: &Value, context: Context) -> Parsed<f64> {
    let gallons = figure_and_unit(value, context).and_then(|(figure, unit)| {
        let unit = if unit.is_empty() { context.unit.unwrap_or(context.units.pick("gpf", "lpf")) } else { &unit };
        let each = gallons_per_flush(unit)?;
        Some(if each < 1.0 { (figure * each * 10.0).round() / 10.0 } else { figure })
    });
    gallons
        .filter(|gallons| (0.0..=10.0).contains(gallons))
        .ok_or("Give a flush volume such as 1.28 gpf or 6 Lpf.".into())
}

/// A cell of the `Flow` column: a flow, a flush volume, or under `gpm/gpf` both.
pub fn flow_or_flush_volume(value: &Value, context: Context) -> Parsed<(Option<Gpm>, Option<f64>)> {
    let is_either = context.unit.is_some_and(is_flow_or_volume);
    let context = if is_either { Context { unit: Some("gpm"), ..context } } else { context };
    let own_unit = figure_and_unit(value, context).map(|read| read.1).filter(|unit| !unit.is_empty());
    if own_unit.as_deref().or(context.unit).and_then(gallons_per_flush).is_some() {
        return Ok((None, Some(flush_volume(value, context)?)));
    }
    let flow: Gpm = positive(value, context)?;
    Ok((Some(flow), (is_either && own_unit.is_none()).then_some(flow.0)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Units;

    #[test]
    fn a_flow_column_may_hold_flush_volumes() {
        let read = |text: &str| flow_or_flush_volume(&Value::Text(text.into()), Context::plain(Units::Us));
        assert_eq!(read("1.28 GPF"), Ok((None, Some(1.28))));
        assert_eq!(read("1.1/1.6 gpf"), Ok((None, Some(1.6))));
        assert_eq!(read("6 Lpf"), Ok((None, Some(1.6))));
        assert_eq!(read("0.5 GPM"), Ok((Some(Gpm(0.5)), None)));
        assert!(read("0.5 psi").is_err());
    }
}
