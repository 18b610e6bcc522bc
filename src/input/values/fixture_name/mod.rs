//! Fixture names as schedules write them. A name that could mean two loads is refused, never guessed.
//!
//! A name is cut into words and its abbreviations are spelt out. It then means the known name that covers the most of
//! those words, provided that no word left over points at some other fixture.

mod words;

use std::sync::LazyLock;

use self::words::{UNITS, Words, is_figure, spelt_out, tokens, words};
use super::Parsed;
use crate::codes::fixture_type::FixtureType;
use crate::model::Use;
use crate::model::text::{did_you_mean, either, key, nearest};

#[derive(Clone, Copy)]
pub struct FixtureName {
    pub kind: FixtureType,
    /// The use, where the name gives one.
    pub usage: Option<Use>,
    /// Something in the name that this reading does not account for.
    pub doubt: Option<Doubt>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Doubt {
    /// It seems to count several, as `3-station lavatory` does.
    Several,
    /// It was known only by a word that other equipment shares, as `Glass washer` is.
    OtherEquipment,
}

/// Words that make a name something other than the fixture it seems to be.
const TELLING: [&str; 37] = [
    "closet",
    "urinal",
    "lavatory",
    "shower",
    "bathtub",
    "bidet",
    "sink",
    "dishwasher",
    "washer",
    "bibb",
    "hydrant",
    "fountain",
    "group",
    "drain",
    "heater",
    "emergency",
    "safety",
    "eyewash",
    "eye",
    "waterless",
    "carrier",
    "pump",
    "ice",
    "trap",
    "blowout",
    "tank",
    "flushometer",
    "gang",
    "column",
    "trough",
    "multi",
    "double",
    "pot",
    "scullery",
    "extractor",
    "dryer",
    "fire",
];

struct Known {
    /// Each type's own name, then the names of its rows in the codes' tables, as keys.
    exact: Vec<(String, FixtureType)>,
    worded: Vec<(Words, FixtureType)>,
}

static KNOWN: LazyLock<Known> = LazyLock::new(|| {
    let mut exact: Vec<(String, FixtureType)> = FixtureType::all().map(|kind| (key(kind.name()), kind)).collect();
    for column in ["upc", "npc", "ipc", "wdc"] {
        let own_rows = FixtureType::all().filter(|kind| !kind.row_in(column).starts_with(['~', 'u']));
        exact.extend(own_rows.map(|kind| (key(kind.row_in(column).trim_start_matches("IRC ")), kind)));
    }
    exact.retain(|(name, _)| !name.is_empty());
    let names =
        FixtureType::all().flat_map(|kind| kind.nicknames().chain([kind.name()]).map(move |name| (words(name), kind)));
    // Types that differ only by a rating are reached through the rating.
    Known { exact, worded: names.filter(|(words, _)| words.1.is_none()).map(|(words, kind)| (words.0, kind)).collect() }
});

/// The type whose name, or whose row in a code's table, is exactly `text`.
pub fn exact_fixture(text: &str) -> Option<FixtureType> {
    let typed = key(text);
    KNOWN.exact.iter().find(|(name, _)| *name == typed).map(|found| found.1)
}

pub fn fixture_name(text: &str) -> Parsed<FixtureName> {
    if let Some(kind) = exact_fixture(text) {
        return Ok(FixtureName { kind, usage: None, doubt: None });
    }
    let (mut typed, rating) = words(text);
    let uses = [("private", Use::Private), ("public", Use::Public), ("assembly", Use::Assembly)];
    let named: Vec<Use> = uses.into_iter().filter(|(word, _)| typed.remove(*word)).map(|found| found.1).collect();
    // "Valve assembly" is hardware, so that word counts only in brackets or after a colon or comma.
    let set_apart = ["(assembly", ":assembly", ": assembly", ", assembly", "- assembly"]
        .iter()
        .any(|mark| text.to_lowercase().contains(mark));
    let usage = match named[..] {
        [Use::Assembly] if !set_apart => None,
        [Use::Public, Use::Assembly] if set_apart => Some(Use::Assembly),
        [only] | [only, Use::Assembly] => Some(only),
        _ => None,
    };
    let covered: Vec<&(Words, FixtureType)> = KNOWN.worded.iter().filter(|(name, _)| name.is_subset(&typed)).collect();
    let is_widest = |name: &Words| !covered.iter().any(|(other, _)| other.len() > name.len() && name.is_subset(other));
    let widest: Vec<_> = covered.iter().filter(|(name, _)| is_widest(name)).collect();
    if let Some((_, kind)) = widest.first().filter(|first| widest.iter().all(|other| other.1 == first.1)) {
        let spare = |word: &&String| {
            !covered.iter().any(|(name, other)| other == kind && name.contains(*word))
                && !widest.iter().any(|(name, _)| name.contains(*word))
        };
        let telling = |word: &String| {
            TELLING.contains(&word.as_str())
                || (word == "valve" && kind.name().contains("tank"))
                || (word == "commercial" && kind.is("quick"))
        };
        if !typed.iter().filter(spare).any(telling) {
            let kind = rating.map_or(*kind, |(figure, unit)| kind.rated(figure, unit));
            return Ok(FixtureName { kind, usage, doubt: doubt(text, widest.iter().map(|(name, _)| name)) });
        }
    }
    Err(advice(text, &typed))
}

/// `matched` are the known names that the text was taken for.
fn doubt<'a>(text: &str, mut matched: impl Iterator<Item = &'a Words>) -> Option<Doubt> {
    const COUNTED: [&str; 7] = ["station", "stations", "person", "user", "bowl", "heads", "faucets"];
    let tokens = tokens(text);
    let is_count = |token: &String| {
        token.parse::<u8>().is_ok_and(|count| (2..=30).contains(&count))
            || ["two", "three", "four", "five", "six", "twin", "triple"].contains(&token.as_str())
    };
    let is_plural = |token: &String| token.ends_with('s') && spelt_out(token) != token && token != "ks";
    let is_sink = tokens.iter().any(|token| token == "sink");
    let counts = |pair: &[String]| {
        // The bowls of a sink share its faucet.
        let counted = COUNTED.contains(&pair[1].as_str()) && !(is_sink && pair[1] == "bowl");
        is_count(&pair[0]) && (counted || is_plural(&pair[1]))
    };
    let measures = |token: &str| UNITS.contains(&token) || token == "bowl" || token.starts_with("comp");
    let leads = matches!(&tokens[..], [count, next, ..] if is_count(count) && !measures(next) && next != "x");
    let is_name = |token: &str| !token.starts_with(is_figure) && !measures(token);
    let trails = matches!(&tokens[..], [.., name, times, count] if times == "x" && is_count(count) && is_name(name));
    if leads || trails || tokens.windows(2).any(counts) {
        return Some(Doubt::Several);
    }
    let qualified =
        |pair: &[String]| ["washer", "cooler"].contains(&spelt_out(&pair[1])) && pair[0] != "water" && pair[1] != "ewc";
    (matched.all(|name| name.len() == 1) && tokens.windows(2).any(qualified)).then_some(Doubt::OtherEquipment)
}

fn advice(text: &str, typed: &Words) -> String {
    let has = |word: &str| typed.contains(word);
    let which = |names: &[&str]| format!("Say which it is: {}.", either(names));
    if has("wh") {
        return "That is a wall hydrant or a water heater. Write \"Wall hydrant\", or put the heater on the Devices sheet.".into();
    } else if has("heater") {
        return "A water heater goes on the Devices sheet.".into();
    } else if has("closet") {
        return which(&["Water closet, flush tank", "Water closet, flush valve"]);
    } else if has("urinal") && !has("waterless") {
        return which(&["Urinal, flush valve", "Urinal, flush tank"]);
    }
    let mut near = nearest(text, FixtureType::all().map(FixtureType::name));
    let resembles = |word: &String| {
        typed.iter().any(|other| other.len() > 3 && strsim::osa_distance(word, other) <= 1 + other.len() / 7)
    };
    let shared = |name: &Words| name.iter().filter(|word| resembles(word)).count();
    let most = KNOWN.worded.iter().map(|(name, _)| shared(name)).max().unwrap_or(0);
    if near.is_empty() && most > 0 {
        near = KNOWN.worded.iter().filter(|(name, _)| shared(name) == most).map(|(_, kind)| kind.name()).collect();
        near.dedup();
        near.truncate(4);
    }
    format!(
        "That is not a fixture that Pipewright knows.{} For one of your own, give its Total WSFU.",
        did_you_mean(&near)
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tables::{NPC_FIXTURE_UNITS, UPC_FIXTURE_UNITS};

    #[test]
    fn schedule_names_are_understood() {
        let names = [
            ("WATER CLOSET FV (1.28GPF)", "Water closet, flush valve", None),
            ("WATER CLOSET (F/T) (PRIVATE)", "Water closet, flush tank", Some(Use::Private)),
            ("Water Closet - Flush Valve - Wall Mounted:Public", "Water closet, flush valve", Some(Use::Public)),
            ("WC, tank, 3.5 gpf", "Water closet, flush tank, over 1.6 gpf", None),
            ("Toilet, tank type, 6 LPF", "Water closet, flush tank", None),
            ("WC flushometer tank, ADA", "Water closet, flushometer tank", None),
            ("Urinal, 1\" flush valve", "Urinal, 1 in flush valve", None),
            ("URINAL - 3/4\" FLUSH VALVE ASSEMBLY", "Urinal, flush valve", None),
            ("LAV", "Lavatory", None),
            ("EWC", "Drinking fountain", None),
            ("ELECTRIC WATER COOLER (BI-LEVEL)", "Drinking fountain", None),
            ("MOP BASIN", "Service sink", None),
            ("TUB/SHOWER", "Bathtub", None),
            ("Laundry tub", "Laundry sink", None),
            ("Wall hydrant (freezeproof)", "Hose bibb", None),
            ("Washing machine (15 lb)", "Clothes washer, 15 lb", None),
            ("Bathtub (no shower)", "Bathtub, no shower", None),
            ("WC tank 13,2 LPF", "Water closet, flush tank, over 1.6 gpf", None),
            ("WC tank 4,8 LPF", "Water closet, flush tank", None),
            ("WC FV 3.5 G.P.F.", "Water closet, flush valve, over 1.6 gpf", None),
            ("Washing machine, 15 lbs", "Clothes washer, 15 lb", None),
            ("Full bath", "Bathroom group, flush tank", None),
            ("Full size tub", "Bathtub", None),
            ("Lavatory (non-public)", "Lavatory", Some(Use::Private)),
            ("Toilet, tank, w/ angle valve", "Water closet, flush tank", None),
            ("WC-1 FT", "Water closet, flush tank", None),
            ("Bathtub, 5 ft", "Bathtub", None),
        ];
        for (typed, meant, usage) in names {
            let read = fixture_name(typed).unwrap_or_else(|advice| panic!("{typed}: {advice}"));
            assert_eq!((read.kind.name(), read.usage, read.doubt), (meant, usage, None), "{typed}");
        }
    }

    #[test]
    fn a_name_that_could_mean_two_loads_is_refused() {
        let unclear = [
            "WH",
            "Water closet",
            "Urinal",
            "Sink",
            "Emergency shower",
            "Shower drain",
            "WC tank or valve",
            "Toilet w/ angle valve",
            "WC, 5 ft, wall hung",
            "Commercial dishwasher",
        ];
        for typed in unclear {
            assert!(fixture_name(typed).is_err(), "{typed}");
        }
        assert!(fixture_name("Lavatroy").err().unwrap().contains("Did you mean \"Lavatory\"?"));
    }

    #[test]
    fn a_count_or_other_equipment_in_a_name_raises_a_doubt() {
        let doubts = |names: &[&str], doubt| {
            names.iter().for_each(|name| assert_eq!(fixture_name(name).unwrap().doubt, doubt, "{name}"))
        };
        doubts(&["3-station lavatory", "4 lavatories", "(2) LAV", "Lav x4", "Shower, two heads"], Some(Doubt::Several));
        doubts(&["Glass washer", "Evaporative cooler"], Some(Doubt::OtherEquipment));
        doubts(
            &["Lavatory 2", "2 bowl kitchen sink", "Lavatory 20 x 18", "8 lb clothes washer", "Washer", "ADA EWC"],
            None,
        );
    }

    #[test]
    fn every_row_of_the_codes_tables_is_a_name() {
        for (table, column) in [(&UPC_FIXTURE_UNITS, "upc"), (&NPC_FIXTURE_UNITS, "npc")] {
            for name in table.rows().map(|row| row.text("fixture")).filter(|name| !name.ends_with("additional")) {
                assert_eq!(fixture_name(name).map(|read| read.kind.row_in(column)), Ok(name));
            }
        }
    }
}
