//! Reads one cell as one value. An error is the advice that follows "Length is "abc"." in the message.

mod fittings;
mod fixture_name;
mod number;
mod quantity;
mod size;

use std::sync::Arc;

pub use fittings::fittings;
pub use fixture_name::{Doubt, FixtureName, exact_fixture, fixture_name};
pub use number::{count, number, percent};
pub use quantity::{Measure, is_unit, positive, quantity, within, zero_or_more};
pub use size::{size, sizes};

use super::book::Value;
use crate::hydraulics::material::Material;
use crate::model::text::{did_you_mean, either, key, nearest};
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

/// Reads `Copper L`, `Type L Cu` and the like: the words may come in any order.
pub fn material(value: &Value, known: &[Arc<Material>]) -> Parsed<Arc<Material>> {
    fn words(text: &str) -> Vec<String> {
        let text = text.to_lowercase().replace("sch40", "sch 40").replace("sch80", "sch 80");
        let plain = |word| match word {
            "cu" | "cop" => "copper",
            "schedule" | "sched" => "sch",
            "galv" | "galvanised" => "galvanized",
            other => other,
        };
        let idle = ["", "type", "pipe", "piping", "tube", "tubing", "hard", "soft", "drawn", "astm", "b88", "f876"];
        let mut words: Vec<String> = text
            .split(|c: char| !c.is_alphanumeric())
            .filter(|word| !idle.contains(word))
            .map(|word| plain(word).into())
            .collect();
        words.sort();
        words
    }
    let typed = value.to_string();
    let typed_key = key(&typed);
    let exact = |found: &&Arc<Material>| found.name.eq_ignore_ascii_case(&typed);
    let alike = |found: &&Arc<Material>| {
        let mut names = found.nicknames.iter().copied().chain([found.name.as_str()]);
        key(&found.name) == typed_key || names.any(|name| words(name) == words(&typed))
    };
    let names = || known.iter().map(|found| found.name.as_str()).collect::<Vec<_>>();
    known.iter().find(exact).or_else(|| known.iter().find(alike)).cloned().ok_or_else(|| offer(&typed, &names()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn materials_answer_to_their_trade_names_but_not_to_half_a_name() {
        let read = |text| material(&Value::text(text).unwrap(), Material::built_in()).map(|found| found.name.clone());
        for (typed, meant) in [("Type L Cu", "Copper L"), ("sch. 80 CPVC", "CPVC Sch 80"), ("PEX-a", "PEX")] {
            assert_eq!(read(typed).unwrap(), meant);
        }
        assert_eq!(read("Copper").unwrap_err(), r#"Did you mean "Copper K", "Copper L" or "Copper M"?"#);
    }
}
