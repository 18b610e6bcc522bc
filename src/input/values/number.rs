//! Numbers as people type them: `1,250`, `3,8`, `1-1/4`, `1¼`, `1.5e3`.

use super::{Context, Parsed, is_unit};
use crate::input::book::Value;
use crate::model::Wsfu;
use crate::model::text::key;

/// No figure in a building is larger, and sums of such figures stay exact.
pub const LARGEST: f64 = 1e7;

/// The words that may follow a count or a load.
pub const COUNTING_WORDS: [&str; 10] = ["wsfu", "sfu", "fu", "ea", "each", "pc", "pcs", "no", "nos", "x"];

/// Straightens quotes and dashes, spells out fractions, and lowers the case.
pub fn normalise(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in text.to_lowercase().chars() {
        match c {
            '‘' | '’' | '′' | '´' | '`' => out.push('\''),
            '“' | '”' | '″' => out.push('"'),
            '−' | '–' | '—' | '‐' | '‑' => out.push('-'),
            '⁄' => out.push('/'),
            '¼' | '½' | '¾' | '⅛' | '⅜' | '⅝' | '⅞' => {
                let index = "¼½¾⅛⅜⅝⅞".chars().position(|fraction| fraction == c).unwrap_or(0);
                out.push_str(if out.ends_with(|c: char| c.is_ascii_digit()) { " " } else { "" });
                out.push_str(["1/4", "1/2", "3/4", "1/8", "3/8", "5/8", "7/8"][index]);
            }
            other => out.push(other),
        }
    }
    // A leading apostrophe is how Excel is told to keep a number as text.
    out.replace("''", "\"").trim_start_matches('\'').trim().to_string()
}

/// Splits off a leading sign, as -1 or 1.
pub fn sign(text: &str) -> (f64, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (-1.0, rest.trim_start()),
        None => (1.0, text.strip_prefix('+').unwrap_or(text).trim_start()),
    }
}

/// A number at the start of some text.
#[derive(Clone, Copy)]
pub struct Leading<'a> {
    pub value: f64,
    /// The other reading of `1,250` or `1.250`, where a separator could mark either thousands or decimals.
    pub doubt: Option<f64>,
    pub rest: &'a str,
}

/// Reads an unsigned decimal, fraction or mixed number.
pub fn leading(text: &str, decimal_comma: bool) -> Option<Leading<'_>> {
    if let Some((value, rest)) = fraction(text) {
        // `11/2` is 1-1/2 with its gap lost as often as it is five and a half.
        return (value < 1.0).then_some(Leading { value, doubt: None, rest });
    }
    let mut end = text.find(|c: char| !(c.is_ascii_digit() || c == ',' || c == '.')).unwrap_or(text.len());
    let spaced_group = |at: usize| {
        let group = text[at..].strip_prefix(' ').map(digits);
        group.is_some_and(|(group, rest)| group.len() == 3 && !rest.starts_with('/'))
    };
    while (1..=3).contains(&digits(text).0.len()) && !text[..end].contains([',', '.']) && spaced_group(end) {
        end = text[end + 1..]
            .find(|c: char| !(c.is_ascii_digit() || c == ',' || c == '.'))
            .map_or(text.len(), |at| end + 1 + at);
    }
    let (mut value, doubt) = decimal(&text[..end].replace(' ', ""), decimal_comma)?;
    let mut rest = &text[end..];
    if let Some((power, after)) = exponent(rest) {
        (value, rest) = (value * 10f64.powi(power), after);
    } else if let Some((part, after)) =
        fraction(rest.trim_start_matches([' ', '-'])).filter(|part| part.0 < 1.0 && value.fract() == 0.0)
    {
        (value, rest) = (value + part, after);
    }
    Some(Leading { value, doubt, rest: rest.trim_start() })
}

fn digits(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()))
}

/// Reads halves, quarters and eighths, and an inch's finer parts. Any other pair, such as `25/35`, is two figures.
fn fraction(text: &str) -> Option<(f64, &str)> {
    let (top, rest) = digits(text);
    let (bottom, rest) = digits(rest.strip_prefix('/')?);
    let (top, bottom, rest) = (top.parse::<u8>().ok()?, bottom.parse::<u8>().ok()?, rest.trim_start());
    let is_inches = rest.starts_with('"') || rest.starts_with("in");
    let is_fraction = bottom.is_power_of_two() && (is_inches || (bottom <= 8 && top % 2 == 1));
    is_fraction.then_some((f64::from(top) / f64::from(bottom), rest))
}

fn exponent(text: &str) -> Option<(i32, &str)> {
    let (sign, rest) = sign(text.strip_prefix('e')?);
    let (power, rest) = digits(rest);
    Some((power.parse::<i32>().ok()? * sign as i32, rest))
}

/// The value of digits with commas and points, and its other reading if it has one.
fn decimal(text: &str, decimal_comma: bool) -> Option<(f64, Option<f64>)> {
    let read = |group: char, point: char| {
        let (whole, part) = text.split_once(point).unwrap_or((text, ""));
        let mut groups = whole.split(group);
        let first = groups.next()?;
        let grouped = (1..=3).contains(&first.len()) && !first.starts_with('0') && groups.all(|group| group.len() == 3);
        let valid = (grouped || !whole.contains(group)) && part.bytes().all(|byte| byte.is_ascii_digit());
        format!("{}.{part}", whole.replace(group, "")).parse::<f64>().ok().filter(|_| valid)
    };
    match (read(',', '.'), read('.', ',')) {
        (Some(english), Some(continental)) if english != continental => {
            Some(match (text.contains(','), decimal_comma) {
                (true, true) => (continental, None),
                (false, false) => (english, None),
                _ => (english, Some(continental)),
            })
        }
        (english, continental) => Some((english.or(continental)?, None)),
    }
}

pub fn doubtful(one: f64, other: f64) -> String {
    format!("That could be {one} or {other}. Write it without a thousands separator, with a point for decimals.")
}

/// A number with no unit.
pub fn number(value: &Value, context: Context) -> Parsed<f64> {
    let found = match value {
        Value::Labelled(_, label) if is_unit(label) => {
            return Err(format!("Its number format shows \"{label}\", which does not fit. Give a plain number."));
        }
        Value::Number(number) | Value::Labelled(number, _) => Some(*number),
        Value::Text(text) => {
            let text = normalise(text);
            let (sign, text) = sign(text.trim_start_matches('$').trim_start());
            match leading(text, context.decimal_comma)
                .filter(|read| read.rest.is_empty() || COUNTING_WORDS.contains(&&*key(read.rest)))
            {
                Some(Leading { value, doubt: Some(other), .. }) if context.decimal_comma => {
                    return Err(doubtful(value, other));
                }
                read => read.map(|read| sign * read.value),
            }
        }
        _ => None,
    };
    found.filter(|number| (0.0..=LARGEST).contains(number)).ok_or("Give a number, 0 or more.".into())
}

/// Water supply fixture units.
pub fn load(value: &Value, context: Context) -> Parsed<Wsfu> {
    let text = if let Value::Labelled(_, label) = value { label } else { value.as_text().unwrap_or_default() };
    if key(text).ends_with("dfu") {
        return Err("Those are drainage fixture units. Give supply units, or leave it blank for the code's.".into());
    }
    number(value, context).map(Wsfu)
}

/// A whole number of things.
pub fn count(value: &Value, context: Context) -> Parsed<u32> {
    let whole =
        number(value, context).ok().filter(|number| (number - number.round()).abs() < 1e-9 && *number <= 100_000.0);
    whole.map(|number| number.round() as u32).ok_or("Give a whole number from 0 to 100000.".into())
}

/// A percentage, as a share: `25%`, `25` and `0.25` are all a quarter.
pub fn percent(value: &Value, context: Context) -> Parsed<f64> {
    let marked = value.as_text().and_then(|text| Value::text(text.strip_suffix('%')?));
    let share = match (value, marked) {
        (Value::Percent(share), _) => Some(*share),
        (Value::Labelled(number, label), _) if label == "%" => Some(number / 100.0),
        (_, Some(figure)) => number(&figure, context).ok().map(|number| number / 100.0),
        _ => match number(value, context) {
            // 0.25 can only mean a quarter, but 1.5 might be 1.5%, 150% or a factor on the length.
            Ok(bare) if (1.0..=3.0).contains(&bare) => return Err("Write it with a percent sign, such as 50%.".into()),
            bare => bare.ok().map(|bare| if bare < 1.0 { bare } else { bare / 100.0 }),
        },
    };
    share.filter(|share| (0.0..=3.0).contains(share)).ok_or("Give a percentage from 0% to 300%, such as 25%.".into())
}
