//! Gives every token of a name a meaning. What has none is [`Meaning::Unknown`], and is never dropped.

use super::tokens::{Gap, Token, tokens};
use super::vocabulary::{Word, WordKind, meaning, word_at, word_of_kind};
use crate::model::LITRES_PER_GALLON;

const POUNDS_PER_KILOGRAM: f64 = 2.204_62;
/// From this many inches on, a figure is the size of the fixture and not of its supply.
const LEAST_DIMENSION: f64 = 3.0;

#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    Word(Word),
    /// A flush volume in `gpf`, a flow in `gpm` or a capacity in `lb`.
    Rating(f64, &'static str),
    /// A decimal with no unit, which may be a flush volume.
    Decimal(f64),
    /// The fixture's own size, in inches.
    Dimension(f64),
    /// A number of whole fixtures.
    Count(u32),
    /// A mark, a model number, a voltage or the like.
    Harmless,
    Unknown,
}

/// A word, a phrase or a figure with its unit.
#[derive(Clone, Debug)]
pub struct Term {
    pub meaning: Meaning,
    /// For messages.
    pub text: String,
    /// How many commas, brackets and dashes stand before it.
    pub clause: usize,
    /// Whether it comes after `with`.
    pub is_attached: bool,
}

impl Term {
    pub fn word(&self) -> Option<Word> {
        if let Meaning::Word(word) = self.meaning { Some(word) } else { None }
    }

    pub fn is(&self, kind: WordKind) -> bool {
        self.word().is_some_and(|word| word.kind == kind)
    }

    pub fn names_a_fixture(&self) -> bool {
        self.is(WordKind::Fixture) || self.is(WordKind::Alone)
    }

    /// What it means, if it is a word that fixture types are known by.
    pub fn key_word(&self) -> Option<&'static str> {
        self.word().filter(|_| self.names_a_fixture() || self.is(WordKind::Qualifier)).map(|word| word.means)
    }
}

pub fn terms(name: &str) -> Vec<Term> {
    let tokens = tokens(name);
    let mut terms: Vec<Term> = Vec::new();
    let (mut at, mut clause, mut is_attached) = (0, 0, false);
    while at < tokens.len() {
        let rest = &tokens[at..];
        let (meaning, length) = term_at(rest);
        clause += usize::from(at > 0 && rest[0].gap == Gap::Clause);
        let words: Vec<&str> = rest[..length].iter().map(|token| token.text.as_str()).collect();
        let term = Term { meaning, text: words.join(" "), clause, is_attached };
        is_attached |= term.is(WordKind::With) || term.is(WordKind::Without);
        terms.push(term);
        at += length;
    }
    join_neighbors(&mut terms);
    terms
}

/// The meaning of the first tokens, and how many of them it takes.
fn term_at(tokens: &[Token]) -> (Meaning, usize) {
    let word = word_at(tokens);
    let first = &tokens[0];
    if first.is_figure() {
        return word.map_or_else(|| figure_at(tokens), |(word, length)| (Meaning::Word(word), length));
    }
    if let Some((number, length)) = word.filter(|(word, _)| word.kind == WordKind::Number) {
        return count(number.means.parse().unwrap_or(1), length, tokens);
    }
    if let Some((_, length)) = word_of_kind(tokens, WordKind::Times)
        && let Some(number) = tokens.get(length).and_then(Token::whole_number)
    {
        return (Meaning::Count(number), length + 1);
    }
    let length = word.map_or(1, |found| found.1);
    let is_label = word_of_kind(tokens, WordKind::Label).is_some_and(|label| label.1 == length);
    let letters: usize = tokens[..length].iter().map(|token| token.text.len()).sum();
    let mark = mark_length(&tokens[length..], is_label).filter(|_| is_label || letters <= 4);
    match (word, mark) {
        (Some((word, _)), _) => (Meaning::Word(word), length + mark.unwrap_or(0)),
        (None, Some(mark)) => (Meaning::Harmless, length + mark),
        (None, None) if is_label => (Meaning::Harmless, length),
        (None, None) => (Meaning::Unknown, 1),
    }
}

/// How many tokens end a mark such as `WC-1A`, or a label such as `Type B`.
fn mark_length(tokens: &[Token], is_label: bool) -> Option<usize> {
    let first = tokens.first().filter(|first| first.gap == Gap::Joined || (is_label && first.gap == Gap::Space))?;
    let is_letter = |token: &Token| token.text.len() == 1 && !token.is_figure() && token.text != "x";
    if is_label && is_letter(first) && word_at(tokens).is_none_or(|found| found.1 == 1) && first.text != "w" {
        return Some(1);
    }
    first.whole_number()?;
    let rest = &tokens[1..];
    if rest.first().is_some_and(|suffix| suffix.gap == Gap::Joined && is_letter(suffix) && suffix.text != "l") {
        return Some(2);
    }
    // In `WC-1 FT`, those letters mean a flush tank.
    let has_unit = after_figure(rest, WordKind::Unit).is_some_and(|(unit, _)| unit.means != "ft");
    let begins_phrase = word_at(tokens).is_some();
    (!has_unit && !begins_phrase && after_figure(rest, WordKind::Counted).is_none()).then_some(1)
}

fn after_figure(tokens: &[Token], kind: WordKind) -> Option<(Word, usize)> {
    word_of_kind(tokens, kind).filter(|_| tokens[0].gap != Gap::Clause)
}

/// A number of fixtures, or of stations or heads within one.
fn count(number: u32, length: usize, tokens: &[Token]) -> (Meaning, usize) {
    let rest = &tokens[length..];
    match (after_figure(rest, WordKind::Counted), after_figure(rest, WordKind::Times)) {
        (Some((_, more)), _) if number > 1 => (Meaning::Unknown, length + more),
        (_, Some((_, more))) => (Meaning::Count(number), length + more),
        _ => (Meaning::Count(number), length),
    }
}

fn figure_at(tokens: &[Token]) -> (Meaning, usize) {
    let text = &tokens[0].text;
    let whole = tokens[0].whole_number();
    // In `1.28 FT`, those letters mean a flush tank.
    let unit = after_figure(&tokens[1..], WordKind::Unit).filter(|(unit, _)| unit.means != "ft" || whole.is_some());
    let length = 1 + unit.map_or(0, |found| found.1);
    if tokens.get(length).is_some_and(|next| next.text == "x") && tokens.get(length + 1).is_some_and(Token::is_figure) {
        return dimensions(tokens);
    }
    // A dual-flush closet is written 1.1/1.6, and the larger counts.
    let largest = text.split('/').filter_map(|figure| figure.parse::<f64>().ok()).fold(0.0, f64::max);
    let gallons = |liters: f64| (liters / LITRES_PER_GALLON * 10.0).round() / 10.0;
    let fraction = fraction(text);
    let figure = fraction.unwrap_or(largest);
    let meaning = match (unit.map(|found| found.0.means), whole) {
        (Some("gpf"), _) => Meaning::Rating(figure, "gpf"),
        (Some("lpf"), _) => Meaning::Rating(gallons(largest), "gpf"),
        (Some("gpm"), _) => Meaning::Rating(figure, "gpm"),
        (Some("lpm"), _) => Meaning::Rating(gallons(figure), "gpm"),
        (Some("lps"), _) => Meaning::Rating(gallons(figure * 60.0), "gpm"),
        (Some("lb"), _) => Meaning::Rating(figure, "lb"),
        (Some("kg"), _) => Meaning::Rating(figure * POUNDS_PER_KILOGRAM, "lb"),
        (Some("other"), _) => Meaning::Harmless,
        (Some(unit), _) => size(inches(figure, unit)),
        (None, _) if fraction.is_some() => size(figure),
        (None, Some(number)) if number < 100 => return count(number, 1, tokens),
        // A room number or a model number.
        (None, _) if largest >= 100.0 => Meaning::Harmless,
        (None, _) => Meaning::Decimal(largest),
    };
    (meaning, length)
}

/// The value of `3/4` or `1-1/2`.
fn fraction(text: &str) -> Option<f64> {
    let (whole, part) = text.split_once(['-', ' ']).unwrap_or(("0", text));
    let (top, bottom) = part.split_once('/')?;
    let [whole, top, bottom] = [whole, top, bottom].map(|figure| figure.parse::<u8>().ok().map(f64::from));
    (top? < bottom? && [2.0, 4.0, 8.0].contains(&bottom?)).then_some(whole? + top? / bottom?)
}

fn inches(figure: f64, unit: &str) -> f64 {
    match unit {
        "ft" => figure * 12.0,
        "cm" => figure / 2.5,
        // Nominal sizes: 20 mm is 3/4 in, and 25 mm is 1 in.
        "mm" => (figure / 25.0 * 4.0).round() / 4.0,
        _ => figure,
    }
}

fn size(inches: f64) -> Meaning {
    let supply = |means| meaning(means).map_or(Meaning::Unknown, Meaning::Word);
    match inches {
        0.75 => supply("3/4in"),
        1.0 => supply("1in"),
        ..0.75 => Meaning::Harmless,
        LEAST_DIMENSION.. => Meaning::Dimension(inches),
        _ => Meaning::Unknown,
    }
}

/// Such as `24" x 24" x 10"`. The first is the width.
fn dimensions(tokens: &[Token]) -> (Meaning, usize) {
    let mut length = 0;
    let mut last_unit = None;
    loop {
        length += 1;
        if let Some((unit, more)) = after_figure(&tokens[length..], WordKind::Unit) {
            (last_unit, length) = (Some(unit.means), length + more);
        }
        if !matches!(&tokens[length..], [times, figure, ..] if times.text == "x" && figure.is_figure()) {
            break;
        }
        length += 1;
    }
    let width = tokens[0].text.parse().unwrap_or(0.0);
    let unit = last_unit.unwrap_or(if width > 150.0 { "mm" } else { "in" });
    (Meaning::Dimension(inches(width, unit)), length)
}

/// Settles the terms whose meaning depends on the next one.
fn join_neighbors(terms: &mut [Term]) {
    for next in 1..terms.len() {
        let [term, after] = &mut terms[next - 1..=next] else { continue };
        let is_trim = [WordKind::Accessory, WordKind::Part, WordKind::Sized].into_iter().any(|kind| after.is(kind));
        let is_size = term.text.starts_with(|c: char| c.is_ascii_digit())
            && (term.text.ends_with(" in") || term.text.ends_with(" mm") || term.text.contains('/'));
        if let (true, Meaning::Rating(figure, unit)) = (term.is(WordKind::Over), after.meaning) {
            (term.meaning, after.meaning) = (Meaning::Harmless, Meaning::Rating(figure + 0.05, unit));
        } else if term.is(WordKind::Without) && after.key_word().is_some() {
            // What is said to be absent must not be taken as present.
            (term.meaning, after.meaning) = (Meaning::Harmless, Meaning::Harmless);
        } else if is_size && is_trim && term.clause == after.clause && !is_supply(after) {
            term.meaning = Meaning::Harmless;
        }
    }
}

/// In `3/4" supply` or `3/4" hose`, the size is still the fixture's.
fn is_supply(term: &Term) -> bool {
    ["suppl", "hose", "valve", "stop"].iter().any(|word| term.text.contains(word))
}
