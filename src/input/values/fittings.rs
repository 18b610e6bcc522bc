//! The `Fittings` cell: a list, an equivalent length, a percentage, or `none`.

use super::choice::suggest_names;
use super::context::{ParseContext, Parsed};
use super::number::percent;
use super::number_syntax::normalize;
use super::quantity::zero_or_more;
use super::size::size;
use crate::hydraulics::fittings::{Fitting, FittingKind, Fittings, is_listed_tee};
use crate::input::book::CellValue;
use crate::model::{Choice, Feet, Units};

/// Reads the cell as an allowance or an equivalent length if it can, and otherwise as a list of fittings.
pub fn fittings(value: &CellValue, context: ParseContext) -> Parsed<Fittings> {
    let text = normalize(&value.to_string());
    if text == "none" {
        return Ok(Fittings::Length(Feet(0.0)));
    }
    if text.ends_with('%') || context.unit == Some("%") || matches!(value, CellValue::Labeled(_, label) if label == "%")
    {
        return percent(value, context).map(Fittings::Allowance);
    }
    match zero_or_more(value, context) {
        Err(_) if text.chars().filter(|c| c.is_alphabetic()).count() > 1 => {
            let items = text.replace(" and ", ",");
            let items = items.split([',', ';', '+', '&']).map(str::trim).filter(|item| !item.is_empty());
            items.map(fitting).collect::<Parsed<_>>().map(Fittings::List)
        }
        length => length.map(Fittings::Length),
    }
}

/// Reads `elbow`, `3 elbows`, `(3) 90° elbow`, `elbow x3` or `2 tee branch 1 x 1 x 1/2`.
fn fitting(item: &str) -> Parsed<Fitting> {
    let spaced = item.replace(['(', ')', '°'], " ").replace('×', "x").replace("degree", " ").replace("deg", " ");
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let (words, ends) = split_tee_sizes(&words);
    let number = |word: &str| word.trim_matches('x').parse::<u32>().ok().filter(|count| *count <= 10_000);
    let kind_named = |words: &[&str]| {
        let name = words.iter().filter(|word| **word != "x").map(|word| word.trim_end_matches('s')).collect::<String>();
        FittingKind::from_name(&name)
    };
    if let [first @ ("45" | "90"), name] = words
        && name.ends_with('s')
        && !item.contains(['°', 'd'])
        && kind_named(words).is_some()
    {
        return Err(format!("\"{item}\" could be a count or an angle. Write both, such as \"2 {first} elbow\"."));
    }
    let without_count = kind_named(words).map(|kind| (1, kind));
    let count_first = || number(words.first()?).zip(kind_named(&words[1..]));
    let count_last = || number(words.last()?).zip(kind_named(&words[..words.len() - 1]));
    let Some((count, kind)) = without_count.or_else(count_first).or_else(count_last) else {
        let name: Vec<&str> = words.iter().copied().filter(|word| number(word).is_none()).collect();
        let advice = match name[..] {
            ["tee" | "tees"] => "Say whether the water takes the \"tee run\" or the \"tee branch\".".into(),
            [.., "ft" | "feet" | "m"] => "Give a list of fittings or an equivalent length, but not both.".into(),
            _ => suggest_names(&name.join(" "), &FittingKind::names()),
        };
        return Err(format!("\"{item}\" is not a fitting that Pipewright knows. {advice}"));
    };
    let kind = match (kind, &ends) {
        (FittingKind::TeeRun, Some(_)) => FittingKind::ReducingRun,
        (FittingKind::TeeBranch, Some(_)) => FittingKind::ReducingBranch,
        _ => kind,
    };
    match ends {
        Some(ends) if !is_listed_tee(kind, &ends) => Err(format!(
            "No {kind} {ends} is listed. Leave the sizes out, or see: pipewright tables pex_f1960_fittings"
        )),
        ends => Ok(Fitting { kind, count, ends }),
    }
}

/// Splits off the three sizes at the end of a reducing tee, written as its table writes them.
fn split_tee_sizes<'a>(words: &'a [&'a str]) -> (&'a [&'a str], Option<String>) {
    let start =
        words.iter().rposition(|word| word.chars().any(|c| c.is_alphabetic() && c != 'x')).map_or(0, |last| last + 1);
    let read =
        |text: &str| size(&CellValue::text(text)?, ParseContext::plain(Units::Us)).ok().map(|size| size.to_string());
    match words[start..].join(" ").split('x').map(read).collect::<Option<Vec<String>>>() {
        Some(ends) if ends.len() == 3 => (&words[..start], Some(ends.join(" x "))),
        _ => (words, None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Parsed<Fittings> {
        fittings(&CellValue::Text(text.into()), ParseContext::plain(Units::Us))
    }

    fn listed(text: &str) -> Vec<(u32, FittingKind)> {
        let Ok(Fittings::List(list)) = read(text) else { panic!("{text}: {:?}", read(text)) };
        list.iter().map(|fitting| (fitting.count, fitting.kind)).collect()
    }

    #[test]
    fn a_list_has_counts_and_kinds() {
        use FittingKind::*;
        assert_eq!(listed("3 elbow, 1 tee branch, ball valve"), [(3, Elbow), (1, TeeBranch), (1, Ball)]);
        assert_eq!(listed("(2) 45° elbows; Elbow x4 + 45 elbow"), [(2, Elbow45), (4, Elbow), (1, Elbow45)]);
        assert_eq!(listed("2 tee branch 1x1x1/2"), [(2, ReducingBranch)]);
    }

    #[test]
    fn a_length_or_a_share_stands_for_the_list() {
        assert_eq!(read("12 ft").unwrap(), Fittings::Length(Feet(12.0)));
        assert_eq!(read("None").unwrap(), Fittings::Length(Feet(0.0)));
        assert_eq!(read("50%").unwrap(), Fittings::Allowance(0.5));
    }

    #[test]
    fn an_unclear_fitting_is_refused() {
        assert!(read("2 tee").unwrap_err().contains("tee branch"));
        assert!(read("2 elbwo").unwrap_err().contains("Did you mean \"elbow\"?"));
        assert!(read("45 elbows").unwrap_err().contains("count or an angle"));
    }
}
