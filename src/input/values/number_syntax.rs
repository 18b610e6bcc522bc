//! Scans numbers as people type them: `1,250`, `3,8`, `1-1/4`, `1¼`, `1.5e3`.

/// Straightens quotes and dashes, spells out fractions, and lowers the case.
pub fn normalize(text: &str) -> String {
    if text.is_ascii() && !text.contains(['`', '\'']) {
        return text.trim().to_ascii_lowercase();
    }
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
pub fn split_sign(text: &str) -> (f64, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (-1.0, rest.trim_start()),
        None => (1.0, text.strip_prefix('+').unwrap_or(text).trim_start()),
    }
}

/// A number at the start of some text.
#[derive(Clone, Copy)]
pub struct LeadingNumber<'a> {
    pub value: f64,
    /// The other reading of `1,250` or `1.250`, where a separator could mark either thousands or decimals.
    pub alternative: Option<f64>,
    /// The text after the number.
    pub rest: &'a str,
}

/// Reads an unsigned decimal, fraction or mixed number.
pub fn leading_number(text: &str, decimal_comma: bool) -> Option<LeadingNumber<'_>> {
    if let Some((value, rest)) = fraction(text) {
        // `11/2` is refused: it could be 5.5, or 1-1/2 with the hyphen left out.
        return (value < 1.0).then_some(LeadingNumber { value, alternative: None, rest });
    }
    let end = decimal_end(text);
    let (mut value, alternative) = decimal(&text[..end].replace(' ', ""), decimal_comma)?;
    let mut rest = &text[end..];
    if let Some((power, after)) = exponent(rest) {
        (value, rest) = (value * 10f64.powi(power), after);
    } else if let Some((part, after)) = fraction(rest.trim_start_matches([' ', '-']))
        && part < 1.0
        && value.fract() == 0.0
    {
        (value, rest) = (value + part, after);
    }
    Some(LeadingNumber { value, alternative, rest: rest.trim_start() })
}

/// Where the decimal number at the start of `text` ends. Spaces may separate its thousands, as in `1 250,5`.
fn decimal_end(text: &str) -> usize {
    let end_of_run = |start: usize| {
        let length = text[start..].find(|c: char| !(c.is_ascii_digit() || c == ',' || c == '.'));
        length.map_or(text.len(), |length| start + length)
    };
    let has_spaced_group_at = |at: usize| {
        let group = text[at..].strip_prefix(' ').map(split_digits);
        group.is_some_and(|(group, rest)| group.len() == 3 && !rest.starts_with('/'))
    };
    let (first_group, _) = split_digits(text);
    let mut end = end_of_run(0);
    while (1..=3).contains(&first_group.len()) && !text[..end].contains([',', '.']) && has_spaced_group_at(end) {
        end = end_of_run(end + 1);
    }
    end
}

/// The leading digits, and the rest.
fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()))
}

/// Reads halves, quarters and eighths, and an inch's finer parts. Any other pair, such as `25/35`, is two figures.
fn fraction(text: &str) -> Option<(f64, &str)> {
    let (numerator, rest) = split_digits(text);
    let (denominator, rest) = split_digits(rest.strip_prefix('/')?);
    let (numerator, denominator, rest) =
        (numerator.parse::<u8>().ok()?, denominator.parse::<u8>().ok()?, rest.trim_start());
    let is_inches = rest.starts_with('"') || rest.starts_with("in");
    let is_fraction = denominator.is_power_of_two() && (is_inches || (denominator <= 8 && numerator % 2 == 1));
    is_fraction.then_some((f64::from(numerator) / f64::from(denominator), rest))
}

/// Reads `e+3`, and returns the power of ten and the rest.
fn exponent(text: &str) -> Option<(i32, &str)> {
    let (sign, rest) = split_sign(text.strip_prefix('e')?);
    let (power, rest) = split_digits(rest);
    Some((power.parse::<i32>().ok()? * sign as i32, rest))
}

/// The value of digits with commas and points, and its other reading if it has one.
fn decimal(text: &str, decimal_comma: bool) -> Option<(f64, Option<f64>)> {
    let read = |group: char, point: char| {
        let (whole, part) = text.split_once(point).unwrap_or((text, ""));
        let mut groups = whole.split(group);
        let first = groups.next()?;
        let grouped = (1..=3).contains(&first.len()) && !first.starts_with('0') && groups.all(|group| group.len() == 3);
        let is_valid = (grouped || !whole.contains(group)) && part.bytes().all(|byte| byte.is_ascii_digit());
        if !is_valid {
            return None;
        }
        format!("{}.{part}", whole.replace(group, "")).parse::<f64>().ok()
    };
    match (read(',', '.'), read('.', ',')) {
        (Some(with_point), Some(with_comma)) if with_point != with_comma => {
            Some(match (text.contains(','), decimal_comma) {
                (true, true) => (with_comma, None),
                (false, false) => (with_point, None),
                _ => (with_point, Some(with_comma)),
            })
        }
        (with_point, with_comma) => Some((with_point.or(with_comma)?, None)),
    }
}

/// Advice for a number such as `1,250` that has two readings.
pub fn ambiguity_advice(one: f64, other: f64) -> String {
    format!("That could be {one} or {other}. Write it without a thousands separator, with a point for decimals.")
}
