//! Cuts a fixture's name into words, and spells out its abbreviations.

use std::collections::BTreeSet;

use crate::input::values::number::normalise;
use crate::model::LITRES_PER_GALLON;

pub type Words = BTreeSet<String>;

/// Words that say nothing about which fixture it is.
const IDLE: [&str; 13] =
    ["water", "flush", "with", "or", "and", "per", "each", "the", "of", "a", "w", "type", "electric"];

pub fn spelt_out(word: &str) -> &str {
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

pub const UNITS: [&str; 10] = ["gpf", "lpf", "gpm", "lpm", "in", "inch", "ft", "lb", "lbs", "kg"];

/// Phrases that would mislead word by word, and what they mean.
const PHRASES: [(&str, &str); 25] = [
    ("l/min", "lpm"),
    ("l/flush", "lpf"),
    ("gal/flush", "gpf"),
    ("g.p.f", "gpf"),
    ("g.p.m", "gpm"),
    ("l.p.f", "lpf"),
    ("\"", " in "),
    ("f/t", "tank"),
    ("f/v", "valve"),
    ("f.t.", "tank "),
    ("f.v.", "valve "),
    ("w.c.", "wc "),
    ("w/o", "without"),
    ("blow out", "blowout"),
    ("blow-out", "blowout"),
    ("non-public", "private"),
    ("non public", "private"),
    ("nonpublic", "private"),
    ("non-private", "public"),
    ("angle valve", "stop"),
    ("stop valve", "stop"),
    ("supply valve", "stop"),
    ("off valve", "stop"),
    ("isolation valve", "stop"),
    ("ball valve", "stop"),
];

/// A name's runs of letters and its figures, in order. A comma between digits is a decimal comma.
pub fn tokens(name: &str) -> Vec<String> {
    let text = PHRASES.iter().fold(normalise(name), |text, (phrase, meant)| text.replace(phrase, meant));
    let mut letters: Vec<char> = text.chars().collect();
    for at in 1..letters.len().saturating_sub(1) {
        let before_whole = !letters.get(at + 2).is_some_and(|&after| after == '.' || after == '/');
        if letters[at] == ',' && letters[at - 1].is_ascii_digit() && letters[at + 1].is_ascii_digit() && before_whole {
            letters[at] = '.';
        }
    }
    let runs = letters.chunk_by(|a, b| (a.is_alphabetic() && b.is_alphabetic()) || (is_figure(*a) && is_figure(*b)));
    runs.map(String::from_iter).filter(|run| run.contains(char::is_alphanumeric)).collect()
}

pub fn is_figure(character: char) -> bool {
    character.is_ascii_digit() || character == '.' || character == '/'
}

/// The words of a name, and the flush volume or flow that it states as (figure, `gpf` or `gpm`).
pub fn words(name: &str) -> (Words, Option<(f64, &'static str)>) {
    let tokens = tokens(name);
    let mut found = Words::new();
    let mut rating = None::<(f64, &str)>;
    let tokens_in_order = |pair: &[&str]| tokens.windows(2).any(|found| found == pair);
    let mut tokens = tokens.iter().map(String::as_str).peekable();
    while let Some(token) = tokens.next() {
        // After a flush volume or a mark, as in `1.28 FT` or `WC-1 FT`, those letters still mean a flush tank.
        let is_length = token.parse::<u8>().is_ok() && name.to_lowercase().contains(&format!(" {token} ft"));
        let unit =
            tokens.next_if(|unit| token.starts_with(is_figure) && UNITS.contains(unit) && (*unit != "ft" || is_length));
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
    if tokens_in_order(&["full", "bath"]) || tokens_in_order(&["full", "bathroom"]) {
        found.extend(["bathtub", "group"].map(String::from));
    }
    let over = found.remove("over") | found.remove("greater");
    (found, rating.map(|(figure, unit)| (if over { figure + 0.05 } else { figure }, unit)))
}
