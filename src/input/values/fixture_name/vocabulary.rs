//! The words of fixture names, from the `fixture_words` table.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::tokens::{Separator, Token, tokens};
use crate::model::{Choice, choice};
use crate::tables::FIXTURE_WORDS;

choice!(
    /// The part that a word plays in a name.
    WordKind {
        Fixture = ["fixture"],
        // A fixture only when it stands alone: `Bath` is a tub, but `Unit bath` may be a room.
        Alone = ["alone"],
        Qualifier = ["qualifier"],
        // Makes a closet or urinal one that takes no water.
        Dry = ["dry"],
        Device = ["device"],
        // A drain or an accessory, which has a row of its own on some schedules.
        Accessory = ["accessory"],
        // A part of a fixture, which seldom has a row of its own.
        Part = ["part"],
        // Trim that a dimension before it belongs to, as in `1-1/2" top spud`.
        Sized = ["sized"],
        Trim = ["trim"],
        // Stands before a number that is not a count, as in `Room 12`.
        Label = ["label"],
        With = ["with"],
        Without = ["without"],
        Use = ["use"],
        Several = ["several"],
        Number = ["number"],
        // What a number counts within one fixture, as in `3 station`.
        Counted = ["counted"],
        // Makes a number a count of whole fixtures, as in `2 ea`.
        Times = ["times"],
        Over = ["over"],
        Unit = ["unit"],
    }
);

impl WordKind {
    /// Whether a word is of this kind only when it stands beside a figure.
    fn needs_figure(self) -> bool {
        matches!(self, Self::Label | Self::Counted | Self::Times | Self::Unit)
    }
}

/// One row of the `fixture_words` table.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub kind: WordKind,
    /// The canonical name that all of its spellings share.
    pub means: &'static str,
    /// The keywords of the fixtures whose load it does not change: `*` for all, `!x` for all but x.
    harmless_with: &'static str,
}

impl Word {
    /// Whether it can be ignored in a fixture's name. `has` tells whether that fixture has a given keyword.
    pub fn is_harmless_with(self, has: impl Fn(&str) -> bool) -> bool {
        let mut listed = self.harmless_with.split_whitespace();
        if self.harmless_with.starts_with('!') {
            listed.all(|word| !has(word.trim_start_matches('!')))
        } else {
            listed.any(|word| word == "*" || has(word))
        }
    }
}

/// The most tokens in one phrase.
const MAX_PHRASE_TOKENS: usize = 6;

/// Each word, with its phrases separated by `|`.
static WORDS: LazyLock<Vec<(Word, &str)>> = LazyLock::new(|| {
    let word = |row: crate::tables::FigureRow| {
        let kind = WordKind::from_name(row.text("kind")).expect("fixture_words has only known kinds");
        (Word { kind, means: row.text("means"), harmless_with: row.text("harmless_with") }, row.text("phrases"))
    };
    FIXTURE_WORDS.rows().map(word).collect()
});

/// By each phrase's letters and digits, so that `hose bibb`, `hose-bibb` and `hosebibb` are one.
static BY_PHRASE: LazyLock<FxHashMap<String, Vec<Word>>> = LazyLock::new(|| {
    let mut by_phrase: FxHashMap<String, Vec<Word>> = FxHashMap::default();
    for (word, phrases) in WORDS.iter() {
        for phrase in phrases.split('|').filter(|phrase| !phrase.is_empty()) {
            by_phrase.entry(tokens(phrase).into_iter().map(|token| token.text).collect()).or_default().push(*word);
        }
    }
    by_phrase
});

/// A phrase of the vocabulary, found at the start of some tokens.
#[derive(Clone, Copy)]
pub struct Phrase {
    pub word: Word,
    /// How many tokens it spans.
    pub length: usize,
}

/// The longest phrase at the start of `tokens`, leaving out the kinds that need a figure beside them.
pub fn longest_phrase(tokens: &[Token]) -> Option<Phrase> {
    longest(tokens, |kind| !kind.needs_figure())
}

/// As [`longest_phrase`], for one kind of word.
pub fn longest_phrase_of_kind(tokens: &[Token], wanted: WordKind) -> Option<Phrase> {
    longest(tokens, |kind| kind == wanted)
}

fn longest(tokens: &[Token], is_wanted: impl Fn(WordKind) -> bool) -> Option<Phrase> {
    let find = |phrase: &str| BY_PHRASE.get(phrase)?.iter().find(|word| is_wanted(word.kind)).copied();
    let mut phrase = String::new();
    let mut found = None;
    for (index, token) in tokens.iter().take(MAX_PHRASE_TOKENS).enumerate() {
        if index > 0 && token.separator == Separator::Clause {
            break;
        }
        phrase += &token.text;
        if let Some(word) = find(&phrase).or_else(|| singulars(&phrase).find_map(|singular| find(&singular))) {
            found = Some(Phrase { word, length: index + 1 });
        }
    }
    found
}

/// The possible singular forms of a phrase. A single letter is never one.
fn singulars(plural: &str) -> impl Iterator<Item = String> {
    [("s", ""), ("es", ""), ("ies", "y")]
        .into_iter()
        .filter_map(move |(suffix, replacement)| Some(format!("{}{replacement}", plural.strip_suffix(suffix)?)))
        .filter(|singular| singular.len() > 1)
}

/// The word whose [`Word::means`] is `means`.
pub fn word_meaning(means: &str) -> Option<Word> {
    WORDS.iter().map(|&(word, _)| word).find(|word| word.means == means)
}

/// The fixture words and qualifiers that `typed` could be a misspelling of.
pub fn corrections(typed: &str) -> Vec<&'static str> {
    let max_typos = match typed.len() {
        0..4 => return Vec::new(),
        4..9 => 1,
        _ => 2,
    };
    let naming = WORDS.iter().filter(|(word, _)| matches!(word.kind, WordKind::Fixture | WordKind::Qualifier));
    let words = naming.flat_map(|(_, phrases)| phrases.split(['|', ' ']));
    let is_near = |word: &&str| {
        word.len() > 3 && word.chars().next() == typed.chars().next() && strsim::osa_distance(word, typed) <= max_typos
    };
    words.filter(is_near).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_phrase_means_two_things_and_every_word_referred_to_exists() {
        for (phrase, words) in BY_PHRASE.iter() {
            let mut meanings =
                words.iter().filter(|word| !word.kind.needs_figure()).map(|word| (word.kind, word.means));
            let first = meanings.next();
            assert!(meanings.all(|other| Some(other) == first), "{phrase}");
        }
        for other in WORDS.iter().flat_map(|(word, _)| word.harmless_with.split_whitespace()) {
            assert!(other == "*" || word_meaning(other.trim_start_matches('!')).is_some(), "{other}");
        }
    }
}
