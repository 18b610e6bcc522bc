//! Fixture names as schedules write them. A name that could mean two loads is refused, never guessed.
//!
//! A name is cut into words and its abbreviations are spelt out. It then means the known name that covers the most of
//! those words, provided that no word left over points at some other fixture.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use super::Parsed;
use super::number::normalise;
use crate::codes::fixture_type::FixtureType;
use crate::model::text::{did_you_mean, either, key, nearest};
use crate::model::{LITRES_PER_GALLON, Use};

#[derive(Clone, Copy)]
pub struct FixtureName {
    pub kind: FixtureType,
    /// The use, where the name gives one.
    pub usage: Option<Use>,
}

type Words = BTreeSet<String>;

/// Words that say nothing about which fixture it is.
const IDLE: [&str; 13] =
    ["water", "flush", "with", "or", "and", "per", "each", "the", "of", "a", "w", "type", "electric"];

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

fn spelt_out(word: &str) -> &str {
    match word {
        "wc" | "toilet" | "watercloset" | "closets" | "toilets" => "closet",
        "fv" | "flushvalve" | "valves" => "valve",
        "ft" | "flushtank" => "tank",
        "lav" | "lavs" | "lavatories" | "lavy" => "lavatory",
        "ur" | "urinals" => "urinal",
        "tub" | "bath" | "bt" | "bathtubs" | "tubs" => "bathtub",
        "sh" | "shr" | "shwr" | "showers" => "shower",
        "showerhead" => "shower head",
        "ewc" => "cooler",
        "df" => "drinking fountain",
        "hb" | "hosebibb" | "hosebib" => "hose bibb",
        "bib" | "bibbs" | "bibs" => "bibb",
        "dw" | "dishwashers" => "dishwasher",
        "ks" => "kitchen sink",
        "kit" => "kitchen",
        "sinks" => "sink",
        "clinical" => "clinic",
        "janitors" => "janitor",
        "washers" => "washer",
        "fountains" => "fountain",
        other => other,
    }
}

/// The words of a name, and the flush volume or flow that it states as (figure, `gpf` or `gpm`).
fn words(name: &str) -> (Words, Option<(f64, &'static str)>) {
    let mut text = normalise(name).replace("l/min", "lpm").replace('"', " in ");
    for (short, long) in [
        ("f/t", "tank"),
        ("f/v", "valve"),
        ("f.t.", "tank "),
        ("f.v.", "valve "),
        ("w.c.", "wc "),
        ("w/o", "without"),
        ("blow out", "blowout"),
        ("blow-out", "blowout"),
    ] {
        text = text.replace(short, long);
    }
    let is_figure = |c: char| c.is_ascii_digit() || c == '.' || c == '/';
    let letters: Vec<char> = text.chars().collect();
    let runs = letters.chunk_by(|a, b| (a.is_alphabetic() && b.is_alphabetic()) || (is_figure(*a) && is_figure(*b)));
    let tokens: Vec<String> = runs.map(String::from_iter).filter(|run| run.contains(char::is_alphanumeric)).collect();
    let (mut found, mut rating) = (Words::new(), None::<(f64, &str)>);
    let mut tokens = tokens.iter().map(String::as_str).peekable();
    while let Some(token) = tokens.next() {
        let unit = tokens.next_if(|unit| {
            token.starts_with(is_figure) && ["gpf", "lpf", "gpm", "lpm", "in", "inch", "lb", "kg"].contains(unit)
        });
        // A dual-flush closet is written 1.1/1.6; the larger counts.
        let figure = token.split('/').filter_map(|figure| figure.parse::<f64>().ok()).fold(0.0, f64::max);
        match unit {
            Some(unit @ ("gpf" | "gpm")) => rating = Some((figure, if unit == "gpf" { "gpf" } else { "gpm" })),
            Some(unit @ ("lpf" | "lpm")) => {
                let gallons = (figure / LITRES_PER_GALLON * 10.0).round() / 10.0;
                rating = Some((gallons, if unit == "lpf" { "gpf" } else { "gpm" }));
            }
            Some(unit) => drop(found.insert(format!("{token}{}", &unit[..2]))),
            None => found.extend(spelt_out(token).split(' ').filter(|word| !IDLE.contains(word)).map(String::from)),
        }
    }
    let over = found.remove("over") | found.remove("greater");
    (found, rating.map(|(figure, unit)| (if over { figure + 0.05 } else { figure }, unit)))
}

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
        return Ok(FixtureName { kind, usage: None });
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
            return Ok(FixtureName { kind: rating.map_or(*kind, |(figure, unit)| kind.rated(figure, unit)), usage });
        }
    }
    Err(advice(text, &typed))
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
        ];
        for (typed, meant, usage) in names {
            let read = fixture_name(typed).unwrap_or_else(|advice| panic!("{typed}: {advice}"));
            assert_eq!((read.kind.name(), read.usage), (meant, usage), "{typed}");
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
            "Commercial dishwasher",
        ];
        for typed in unclear {
            assert!(fixture_name(typed).is_err(), "{typed}");
        }
        assert!(fixture_name("Lavatroy").err().unwrap().contains("Did you mean \"Lavatory\"?"));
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
