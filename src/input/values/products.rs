//! The names of pipe materials and of devices. A name is known only if every one of its words is.

use std::sync::{Arc, LazyLock};

use super::context::{ParseContext, Parsed};
use crate::hydraulics::material::Material;
use crate::input::book::CellValue;
use crate::model::text::{did_you_mean, either, key, without_accents};
use crate::model::{Choice, DeviceKind, Order};
use crate::tables::PRODUCT_WORDS;

/// The phrases of one row of the `product_words` table.
fn phrases(row: crate::tables::FigureRow) -> impl Iterator<Item = &'static str> {
    row.text("phrases").split('|')
}

/// A name's words in alphabetical order, with abbreviations spelled out and filler words dropped.
fn words(text: &str, product: &str) -> Vec<String> {
    let text = without_accents(&text.to_lowercase()).replace("sch40", "sch 40").replace("sch80", "sch 80");
    let text = text.replace("sdr", "sdr ").replace("dr9", "dr 9").replace("dr11", "dr 11");
    let spelled_out = |word: &str| {
        let row = PRODUCT_WORDS.named(product).find(|row| phrases(*row).any(|phrase| phrase == word));
        row.map_or(word, |row| row.text("means")).to_string()
    };
    let mut words: Vec<String> = text.split(|c: char| !c.is_alphanumeric()).map(spelled_out).collect();
    words.retain(|word| !word.is_empty());
    words.order();
    words.dedup();
    words
}

/// Advice for an unknown name: the names that `typed` begins or misspells, otherwise all of them. A different first
/// letter or number is not a typo: `PVC` does not suggest `CPVC`, nor `40` `80`.
fn suggest_products(typed: &str, names: &[&str]) -> String {
    let typed = key(typed);
    let digits = |text: &str| text.chars().filter(char::is_ascii_digit).collect::<String>();
    let is_near = |name: &&str| {
        let name = key(name);
        let is_typo = typed.len() > 4
            && typed.chars().next() == name.chars().next()
            && digits(&typed) == digits(&name)
            && typed.len() < 40
            && strsim::osa_distance(&typed, &name) <= 1;
        is_typo || (typed.len() > 2 && typed != "water" && name.starts_with(&typed))
    };
    match names.iter().copied().filter(is_near).collect::<Vec<_>>()[..] {
        [] => format!("Give {}.", either(names)),
        ref near => did_you_mean(near).trim_start().into(),
    }
}

/// Reads `Copper L`, `Type L Cu` and the like: the words may come in any order.
pub fn material(value: &CellValue, known: &[Arc<Material>]) -> Parsed<Arc<Material>> {
    let typed = value.to_string();
    if let Some(exact) = known.iter().find(|found| found.name.eq_ignore_ascii_case(&typed)) {
        return Ok(exact.clone());
    }
    let (typed_key, typed_words) = (key(&typed), words(&typed, "material"));
    let is_alike = |found: &&Arc<Material>| {
        let mut names = found.aliases.iter().copied().chain([found.name.as_str()]);
        key(&found.name) == typed_key
            || (!typed_words.is_empty() && names.any(|name| words(name, "material") == typed_words))
    };
    let names = || known.iter().map(|found| found.name.as_str()).collect::<Vec<_>>();
    known.iter().find(is_alike).cloned().ok_or_else(|| suggest_products(&typed, &names()))
}

/// Every accepted name of a device, as its [`words`].
static DEVICE_NAMES: LazyLock<Vec<(Vec<String>, DeviceKind)>> = LazyLock::new(|| {
    let mut names = Vec::new();
    for (kind, spellings) in DeviceKind::SPELLINGS {
        let listed = PRODUCT_WORDS.named("device name").filter(|row| row.text("means") == kind.name());
        names.extend(
            spellings.iter().copied().chain(listed.flat_map(phrases)).map(|name| (words(name, "device"), *kind)),
        );
    }
    names
});

/// Reads `RPZ`, `Gas-fired water heater` or `Backflow preventer (RPZ)`, whose parts must agree.
pub fn device_kind(value: &CellValue, _: ParseContext) -> Parsed<DeviceKind> {
    let typed = value.to_string();
    let kind_named = |text: &str| {
        let typed = words(text, "device");
        DEVICE_NAMES.iter().find(|(name, _)| *name == typed).map(|&(_, kind)| kind)
    };
    let by_parts = || {
        let mut kinds =
            typed.split(['(', ')', ',', '/']).filter(|part| !words(part, "device").is_empty()).map(kind_named);
        let first = kinds.next()??;
        kinds.all(|other| other == Some(first)).then_some(first)
    };
    let found = DeviceKind::from_name(&typed).or_else(|| kind_named(&typed)).or_else(by_parts);
    found.ok_or_else(|| suggest_products(&typed, &DeviceKind::typed_names()))
}

/// Whether the name of a heater says that it stores no water.
pub fn is_tankless(name: &str) -> bool {
    words(name, "device")
        .iter()
        .any(|word| ["tankless", "instantaneous", "demand", "instantane"].contains(&word.as_str()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Units;

    #[test]
    fn materials_answer_to_their_trade_names_but_not_to_half_a_name() {
        let read =
            |text| material(&CellValue::text(text).unwrap(), Material::built_in()).map(|found| found.name.clone());
        let names = [
            ("Type L Cu", "Copper L"),
            ("Cuivre type K", "Copper K"),
            ("Copper tube, ASTM B88 Type L, press", "Copper L"),
            ("sch. 80 CPVC", "CPVC Sch 80"),
            ("FlowGuard Gold", "CPVC"),
            ("PEX-a", "PEX"),
            ("316 stainless steel Sch 10S", "Stainless"),
            ("HDPE DR9", "HDPE DR 9"),
            ("DIP", "Ductile iron"),
            ("Cement-lined ductile iron pipe, AWWA C151, Class 52", "Ductile iron"),
            ("PPR", "PP-R"),
            ("PP-R SDR 7.4", "PP-R"),
            ("PP-RCT SDR11", "PP-R SDR 11"),
            ("PE-RT tubing, ASTM F2769", "PE-RT"),
        ];
        for (typed, meant) in names {
            assert_eq!(read(typed).as_deref(), Ok(meant));
        }
        assert_eq!(read("Copper").unwrap_err(), r#"Did you mean "Copper K", "Copper L" or "Copper M"?"#);
        for other in [
            "CPVC Sch 40",
            "PEX-AL-PEX",
            "PP-R SDR 17.6",
            "Cast iron",
            "Ductile iron class 56",
            "PE",
            "Stainless Sch 40",
        ] {
            assert!(read(other).unwrap_err().starts_with("Give"), "{other}");
        }
    }

    #[test]
    fn devices_answer_to_their_trade_names_but_not_to_another_product() {
        use DeviceKind::*;
        let read = |text| device_kind(&CellValue::text(text).unwrap(), ParseContext::plain(Units::Us));
        let names = [
            ("Reduced pressure zone assembly", Backflow),
            ("Backflow preventer (RPZ)", Backflow),
            ("DAr", Backflow),
            ("Gas-fired storage water heater", Heater),
            ("Chauffe-eau", Heater),
            ("Domestic water meter", Meter),
            ("Master mixing valve", Mixer),
            ("Domestic water booster system", Booster),
            ("Réducteur de pression", Prv),
            ("Y-strainer", Strainer),
            ("Swing check valve", CheckValve),
            ("Double check valve", Backflow),
            ("Hot water recirculation pump", Circulator),
            ("Thermal expansion tank", ExpansionTank),
            ("Tankless water heater", Heater),
        ];
        for (typed, meant) in names {
            assert_eq!(read(typed), Ok(meant), "{typed}");
        }
        for other in ["Expansion joint", "Sump pump", "Water hammer", "Pressure relief valve", "Meter/RPZ", "Gas meter"]
        {
            assert!(read(other).unwrap_err().starts_with("Give"), "{other}");
        }
    }
}
