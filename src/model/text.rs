//! Names as people type them, and numbers and lists as people read them.

use std::borrow::Cow;
use std::cmp::Ordering;

use compact_str::{CompactString, format_compact};

use super::Order;

fn power_of_ten(exponent: usize) -> f64 {
    [1.0, 1e1, 1e2, 1e3, 1e4, 1e5].get(exponent).copied().unwrap_or_else(|| 10f64.powi(exponent as i32))
}

/// `value` as a whole number of its last decimal place.
fn in_last_places(value: f64, decimals: usize) -> f64 {
    // The nudge lifts 1.005, stored as 1.00499..., over the half.
    (value * power_of_ten(decimals) * (1.0 + 4.0 * f64::EPSILON)).round()
}

/// `value` rounded half away from zero, as a calculator or Excel would.
pub fn rounded(value: f64, decimals: usize) -> f64 {
    // Adding zero turns -0 into 0.
    in_last_places(value, decimals) / power_of_ten(decimals) + 0.0
}

/// Exactly `decimals` decimals, with trailing zeros.
pub fn fixed(value: f64, decimals: usize) -> String {
    fixed_compact(value, decimals).into()
}

/// At most `decimals` decimals, without trailing zeros.
pub fn trimmed(value: f64, decimals: usize) -> String {
    trimmed_compact(value, decimals).into()
}

/// [`fixed`], without allocating.
pub fn fixed_compact(value: f64, decimals: usize) -> CompactString {
    exact_digits(value, decimals).unwrap_or_else(|| format_compact!("{:.decimals$}", rounded(value, decimals)))
}

/// [`trimmed`], without allocating.
pub fn trimmed_compact(value: f64, decimals: usize) -> CompactString {
    match exact_digits(value, decimals) {
        Some(digits) if decimals > 0 => digits.trim_end_matches('0').trim_end_matches('.').into(),
        Some(digits) => digits,
        None => format_compact!("{}", rounded(value, decimals)),
    }
}

/// Prints the rounded value by way of an integer, which is several times faster than printing a float. `None` if it
/// has more than the 15 digits that a float is sure to hold.
fn exact_digits(value: f64, decimals: usize) -> Option<CompactString> {
    const MAX_DIGITS: usize = 15;
    let places = in_last_places(value, decimals);
    if !(places.abs() < 1e15 && decimals <= MAX_DIGITS) {
        return None;
    }
    let mut text = [b'0'; MAX_DIGITS + 3];
    let (mut start, mut rest) = (text.len(), places.abs() as u64);
    for place in 0.. {
        if place > decimals && rest == 0 {
            break;
        }
        if place == decimals && place > 0 {
            start -= 1;
            text[start] = b'.';
        }
        start -= 1;
        text[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    if places < 0.0 {
        start -= 1;
        text[start] = b'-';
    }
    CompactString::from_utf8(&text[start..]).ok()
}

/// The letters and digits of a heading or keyword, in lower case: `Min. Pressure` is `minpressure`.
pub fn key(text: &str) -> String {
    let mut key = String::with_capacity(text.len());
    for character in text.chars().filter(|character| character.is_alphanumeric()) {
        if character.is_ascii() {
            key.push(character.to_ascii_lowercase());
        } else {
            key.extend(character.to_lowercase());
        }
    }
    key
}

/// Lower-case text with its French accents removed.
pub fn without_accents(text: &str) -> String {
    if text.is_ascii() {
        return text.into();
    }
    let plain = |letter: char| match letter {
        'à' | 'â' | 'ä' => 'a',
        'é' | 'è' | 'ê' | 'ë' => 'e',
        'î' | 'ï' => 'i',
        'ô' | 'ö' => 'o',
        'ù' | 'û' | 'ü' => 'u',
        'ç' => 'c',
        other => other,
    };
    let is_combining_accent = |letter: &char| ('\u{300}'..='\u{36f}').contains(letter);
    text.replace('œ', "oe").chars().filter(|letter| !is_combining_accent(letter)).map(plain).collect()
}

/// A name that the user chose, normalized for comparing. Case and the kind of dash are ignored; punctuation is not.
pub fn name_key(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    text.to_lowercase().replace(['‐', '‑', '–', '—', '−'], "-")
}

/// Trims, and turns each run of spaces, line breaks and control characters into one space.
pub fn tidy(text: &str) -> String {
    tidied(text).into_owned()
}

/// [`tidy`], which borrows plain text that needs no change.
pub fn tidied(text: &str) -> Cow<'_, str> {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) && is_single_spaced(text) {
        return text.into();
    }
    let gap = |c: char| c.is_whitespace() || c.is_control();
    let visible = text.replace(['\u{200b}', '\u{feff}', '\u{ad}', '\u{200e}', '\u{200f}', '\u{fffe}', '\u{ffff}'], "");
    visible.split(gap).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ").into()
}

/// Whether the text has words, and no ASCII white space but one space between each two.
pub fn is_single_spaced(text: &str) -> bool {
    let mut previous = b' ';
    for byte in text.bytes() {
        if byte.is_ascii_whitespace() && (byte != b' ' || previous == b' ') {
            return false;
        }
        previous = byte;
    }
    previous != b' '
}

/// Up to three of `names` that `typed` could be a misspelling or the start of, nearest first.
pub fn nearest<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    /// Bounds the time that the edit distance takes.
    const MAX_COMPARED_CHARS: usize = 60;
    let typed: String = key(typed).chars().take(MAX_COMPARED_CHARS).collect();
    let length = typed.chars().count();
    let max_distance = (length / 3).max(1);
    let mut candidates = Vec::new();
    for name in names {
        let candidate: String = key(name).chars().take(MAX_COMPARED_CHARS).collect();
        let edit_distance = strsim::osa_distance(&typed, &candidate);
        let is_prefix = length >= 4 && candidate.starts_with(&typed);
        if edit_distance <= max_distance || is_prefix {
            candidates.push((edit_distance, name));
        }
    }
    candidates.order();
    candidates.dedup();
    candidates.into_iter().take(3).map(|(_, name)| name).collect()
}

/// ` Did you mean "x" or "y"?`, or nothing when there is no name to offer.
pub fn did_you_mean(names: &[&str]) -> String {
    if names.is_empty() { String::new() } else { format!(" Did you mean {}?", either(names)) }
}

/// `"a", "b" or "c"`.
pub fn either(names: &[&str]) -> String {
    join(&names.iter().map(|name| format!("\"{name}\"")).collect::<Vec<_>>(), "or")
}

/// `a, b and c`; a long list ends `and 12 more`.
pub fn list<S: ToString>(items: impl IntoIterator<Item = S>) -> String {
    const SHOWN: usize = 8;
    let (mut shown, mut more) = (Vec::new(), 0);
    for item in items {
        if shown.len() < SHOWN {
            shown.push(item.to_string());
        } else {
            more += 1;
        }
    }
    join_with_more(shown, more)
}

fn join_with_more(mut shown: Vec<String>, more: usize) -> String {
    if more > 0 {
        shown.push(format!("{more} more"));
    }
    join(&shown, "and")
}

fn join(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., last] => format!("{} {conjunction} {last}", most.join(", ")),
    }
}

/// The start of a text that may be too long for a message.
pub fn clipped(text: &str) -> String {
    const SHOWN: usize = 60;
    text.char_indices().nth(SHOWN).map_or_else(|| text.into(), |(end, _)| format!("{}…", &text[..end]))
}

/// `1 segment`, `2 segments`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Orders names so that `R2` comes before `R10`.
pub fn natural_order(a: &str, b: &str) -> Ordering {
    /// A run of digits or of other characters. The derived order puts numbers before text, and short numbers first.
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    enum Chunk<'a> {
        Number { length: usize, digits: &'a [u8] },
        Text(&'a [u8]),
    }
    fn chunks(text: &str) -> impl Iterator<Item = Chunk<'_>> {
        let runs = text.as_bytes().chunk_by(|x, y| x.is_ascii_digit() == y.is_ascii_digit());
        runs.map(|run| {
            if run[0].is_ascii_digit() { Chunk::Number { length: run.len(), digits: run } } else { Chunk::Text(run) }
        })
    }
    chunks(a).cmp(chunks(b))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::test_support::seeded;

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn figures_print_as_the_standard_library_prints_them(
            digits in prop_oneof![-10.0..10.0, (-2000..2000).prop_map(|n| f64::from(n) / 200.0), Just(f64::NAN)],
            power in -18..18,
            decimals in 0..17usize,
        ) {
            let value = digits * 10f64.powi(power);
            prop_assert_eq!(fixed(value, decimals), format!("{:.decimals$}", rounded(value, decimals)));
            prop_assert_eq!(trimmed(value, decimals), rounded(value, decimals).to_string());
        }

        #[test]
        fn tidy_text_has_single_spaces_between_its_words(text in "[ ab\t\u{a0}é]{0,8}") {
            prop_assert_eq!(tidy(&text), text.split_whitespace().collect::<Vec<_>>().join(" "));
        }
    }

    #[test]
    fn rounds_as_a_calculator_does() {
        assert_eq!(fixed(1.005, 2), "1.01");
        assert_eq!(fixed(0.125, 2), "0.13");
        assert_eq!(fixed(-0.001, 2), "0.00");
        assert_eq!(trimmed(2.50, 2), "2.5");
    }

    #[test]
    fn suggests_only_near_names() {
        assert_eq!(nearest("Lenght", ["Length", "Rise"]), ["Length"]);
        assert!(nearest("Remarks", ["Length", "Rise"]).is_empty());
    }

    #[test]
    fn numbers_in_names_sort_by_value() {
        assert_eq!(natural_order("R2", "R10"), Ordering::Less);
    }
}
