//! The words of fixture names, from the `fixture_words` table.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::tokens::{Gap, Token, tokens};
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
        // A part of a fixture, which seldom has.
        Part = ["part"],
        // Trim that a dimension before it belongs to, as in `1-1/2" top spud`.
        Sized = ["sized"],
        Trim = ["trim"],
        // Stands before a number that is no count, as in `Room 12`.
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

#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub kind: WordKind,
    /// One name for all of its spellings.
    pub means: &'static str,
    /// The fixtures whose load it leaves alone: `*` for all, `!x` for all but x.
    harmless_with: &'static str,
}

impl Word {
    /// Whether it may be passed over in the name of a fixture that is known by these words.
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
const LONGEST_PHRASE: usize = 6;

static WORDS: LazyLock<Vec<(Word, &str)>> = LazyLock::new(|| {
    let word = |row: crate::tables::Row| {
        let kind = WordKind::from_name(row.text("kind")).expect("fixture_words has only known kinds");
        (Word { kind, means: row.text("means"), harmless_with: row.text("harmless_with") }, row.text("phrases"))
    };
    FIXTURE_WORDS.rows().map(word).collect()
});

/// By each phrase's letters and digits, so that `hose bibb`, `hose-bibb` and `hosebibb` are one.
static BY_PHRASE: LazyLock<HashMap<String, Vec<Word>>> = LazyLock::new(|| {
    let mut by_phrase: HashMap<String, Vec<Word>> = HashMap::new();
    for (word, phrases) in WORDS.iter() {
        for phrase in phrases.split('|').filter(|phrase| !phrase.is_empty()) {
            by_phrase.entry(tokens(phrase).into_iter().map(|token| token.text).collect()).or_default().push(*word);
        }
    }
    by_phrase
});

/// The longest phrase at the start of `tokens`, and how many it takes.
pub fn word_at(tokens: &[Token]) -> Option<(Word, usize)> {
    longest(tokens, |kind| !kind.needs_figure())
}

/// As [`word_at`], for one kind of word.
pub fn word_of_kind(tokens: &[Token], wanted: WordKind) -> Option<(Word, usize)> {
    longest(tokens, |kind| kind == wanted)
}

fn longest(tokens: &[Token], is_wanted: impl Fn(WordKind) -> bool) -> Option<(Word, usize)> {
    let find = |phrase: &str| BY_PHRASE.get(phrase)?.iter().find(|word| is_wanted(word.kind)).copied();
    let mut phrase = String::new();
    let mut found = None;
    for (index, token) in tokens.iter().take(LONGEST_PHRASE).enumerate() {
        if index > 0 && token.gap == Gap::Clause {
            break;
        }
        phrase += &token.text;
        let singulars = [("s", ""), ("es", ""), ("ies", "y")].into_iter().filter(|_| phrase.len() > 2);
        let mut singulars = singulars.filter_map(|(end, stem)| Some(format!("{}{stem}", phrase.strip_suffix(end)?)));
        if let Some(word) = find(&phrase).or_else(|| singulars.find_map(|one| find(&one).filter(|_| one.len() > 1))) {
            found = Some((word, index + 1));
        }
    }
    found
}

/// The word that means `means`.
pub fn meaning(means: &str) -> Option<Word> {
    WORDS.iter().map(|entry| entry.0).find(|word| word.means == means)
}

/// The words that name a fixture and that `typed` is a slip of the hand for.
pub fn corrections(typed: &str) -> Vec<&'static str> {
    let slips = match typed.len() {
        0..4 => return Vec::new(),
        4..9 => 1,
        _ => 2,
    };
    let naming = WORDS.iter().filter(|(word, _)| matches!(word.kind, WordKind::Fixture | WordKind::Qualifier));
    let words = naming.flat_map(|(_, phrases)| phrases.split(['|', ' ']));
    let is_near = |word: &&str| {
        word.len() > 3 && word.chars().next() == typed.chars().next() && strsim::osa_distance(word, typed) <= slips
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
            assert!(other == "*" || meaning(other.trim_start_matches('!')).is_some(), "{other}");
        }
    }
}
