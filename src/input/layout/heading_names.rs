//! What one heading means.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::input::columns::{Field, Role};
use crate::input::values::is_unit;
use crate::model::Choice;
use crate::model::text::{key, without_accents};
use crate::tables::HEADING_WORDS;

/// A longer text is a sentence.
const LONGEST_HEADING: usize = 80;
/// The rank of a heading that is understood only from its words, after every listed name.
const WORDED: usize = 50;

/// A firm's own names for columns, by key. `None` marks a column to pass over.
pub type FirmColumns = HashMap<String, Option<Field>>;

#[derive(Clone, Debug, PartialEq)]
pub enum Meaning {
    Field(FieldHeading),
    /// For people, such as `Room` or `Remarks`.
    Harmless,
    /// On the firm's `Names` sheet.
    Ignored,
    Drainage,
    /// On drawings `CW` and `HW` are the sizes of a fixture's connections.
    ConnectionSize,
    /// The unit of the figures beside it.
    Unit,
    Unknown,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FieldHeading {
    pub field: Field,
    /// 0 for a proper name; higher for a loose one.
    pub looseness: usize,
    pub unit: Option<String>,
    pub load: LoadHeading,
}

/// What a heading of fixture units says about them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LoadHeading {
    pub basis: Basis,
    /// `FU` alone could as well be drainage units.
    pub may_be_drainage: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Basis {
    Each,
    #[default]
    Unstated,
    /// `Total WSFU`: cold and hot together for one fixture, unless another column gives that.
    Total,
    /// For all the fixtures of the row.
    Extended,
}

impl FieldHeading {
    pub fn new(field: Field, looseness: usize) -> Self {
        Self { field, looseness, unit: None, load: LoadHeading::default() }
    }
}

/// The words of a heading or label, in lower case. `F.U.` is one word, and `#` is `no`.
pub fn words(text: &str) -> Vec<String> {
    let text = without_accents(&text.to_lowercase()).replace('.', "").replace('#', " no ");
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
}

static WORD_KINDS: LazyLock<HashMap<&str, Vec<&str>>> = LazyLock::new(|| {
    let mut kinds: HashMap<&str, Vec<&str>> = HashMap::new();
    for row in HEADING_WORDS.rows() {
        for word in row.text("words").split(' ') {
            kinds.entry(word).or_default().push(row.text("kind"));
        }
    }
    kinds
});

/// Whether the `heading_words` table lists a word as one of these kinds.
fn is_listed(word: &str, kinds: &[&str]) -> bool {
    WORD_KINDS.get(word).is_some_and(|own| own.iter().any(|kind| kinds.contains(kind)))
}

/// Whether some word is of the `main` kinds, and every other is of the `filler` kind.
fn consists_of(words: &[String], main: &[&str], filler: &str) -> bool {
    words.iter().any(|word| is_listed(word, main))
        && words.iter().all(|word| is_listed(word, main) || is_listed(word, &[filler]))
}

/// Whether a label is one of a title block's, such as `Job No.` or `Checked by`.
pub fn is_title_label(text: &str) -> bool {
    consists_of(&words(text), &["title"], "title")
}

/// Whether a heading is one for people, such as `Room No.` or `Remarks`.
pub fn is_harmless(heading: &str) -> bool {
    let mut words = words(heading);
    if words.iter().any(|word| is_mounting(word)) {
        words.retain(|word| word != "height" && word != "ht");
    }
    // `Number of floors` counts something, where `Floor number` only names it.
    let counts = words.windows(2).any(|pair| ["no", "number"].contains(&pair[0].as_str()) && pair[1] == "of");
    !counts && consists_of(&words, &["remark", "place", "record"], "filler")
}

fn is_mounting(word: &str) -> bool {
    word == "mounting" || word == "rim"
}

pub fn is_remarks(heading: &str) -> bool {
    consists_of(&words(heading), &["remark"], "filler")
}

pub fn is_drainage(heading: &str) -> bool {
    let words = words(heading);
    words.iter().any(|word| is_listed(word, &["drainage"]))
        && !words.iter().any(|word| ["wsfu", "sfu", "supply", "cold", "hot", "cw", "hw"].contains(&word.as_str()))
}

/// Headings by key, with their looseness.
type ListedHeadings = HashMap<String, (Field, usize)>;

static NAMES: LazyLock<HashMap<Role, ListedHeadings>> = LazyLock::new(|| {
    let of_role = |role: Role| {
        let loose = (1..).zip(role.loose_names()).map(|(rank, (name, field))| (name.to_string(), (*field, rank)));
        let own = Field::SPELLINGS.iter().filter(|(field, _)| role.fields().contains(field));
        let proper = own.flat_map(|(field, spellings)| spellings.iter().map(|name| (key(name), (*field, 0))));
        (role, loose.chain(proper).collect())
    };
    Role::all().map(of_role).collect()
});

pub fn meaning(heading: &str, role: Role, firm: &FirmColumns) -> Meaning {
    if heading.len() > LONGEST_HEADING {
        return Meaning::Unknown;
    }
    let split = split_unit(heading);
    for (name, unit) in [(heading, None)].into_iter().chain(split.map(|(name, unit)| (name, Some(unit)))) {
        match firm.get(&key(name)) {
            Some(None) => return Meaning::Ignored,
            Some(Some(field)) if role.fields().contains(field) => {
                let unit = unit.or(split.map(|split| split.1).filter(|unit| is_unit(unit))).map(String::from);
                let load = LoadHeading { basis: Basis::Each, may_be_drainage: false };
                return Meaning::Field(FieldHeading { field: *field, looseness: 0, unit, load });
            }
            _ => {}
        }
    }
    if is_drainage(heading) {
        return Meaning::Drainage;
    }
    let words = words(heading);
    let name = split.map_or(heading, |split| split.0);
    let has_unit = split.is_some_and(|(_, unit)| is_unit(unit));
    let found = load_heading(&words)
        .filter(|found| role.fields().contains(&found.field))
        .or_else(|| listed_heading(heading, split, role))
        .or_else(|| worded_heading(&words).filter(|found| role.fields().contains(&found.field)));
    match found {
        Some(found) => Meaning::Field(found),
        None if matches!(words.last().map(String::as_str), Some("unit" | "units" | "uom" | "unite"))
            && words.len() < 3 =>
        {
            Meaning::Unit
        }
        None if role == Role::Fixtures && consists_of(&words, &["connection"], "connection filler") => {
            Meaning::ConnectionSize
        }
        None if role == Role::Fixtures && ["w", "v"].contains(&key(name).as_str()) => Meaning::Drainage,
        // `Level (ft)` is a height, but a mounting height is no part of the piping.
        None if is_harmless(name) && (!has_unit || words.iter().any(|word| is_mounting(word))) => Meaning::Harmless,
        None => Meaning::Unknown,
    }
}

fn listed_heading(heading: &str, split: Option<(&str, &str)>, role: Role) -> Option<FieldHeading> {
    let named = |text: &str| {
        let (field, looseness) = *NAMES[&role].get(&key(if text == "#" { "no" } else { text }))?;
        Some(FieldHeading::new(field, looseness))
    };
    let with_unit = split.and_then(|(name, unit)| Some(FieldHeading { unit: Some(unit.into()), ..named(name)? }));
    if split.is_some_and(|(_, unit)| is_unit(unit)) {
        // `Meter` under `Device` is a row, and `CW pipe (in)` is a size.
        return with_unit.filter(|found| found.field.measure().is_some()).or_else(|| rating_heading(heading, role));
    }
    named(heading).or_else(|| rating_heading(heading, role)).or(with_unit)
}

/// `GPM`, `Flow GPM/GPF` and the like, whose unit says what they hold.
fn rating_heading(heading: &str, role: Role) -> Option<FieldHeading> {
    let (field, unit) =
        match key(heading).trim_start_matches("max").trim_start_matches("flow").trim_start_matches("rate") {
            "gpm" => (Field::Flow, "gpm"),
            "gpmgpf" | "gpfgpm" | "gpmorgpf" => (Field::Flow, "gpm/gpf"),
            "gpf" | "galflush" | "gallonsperflush" => (Field::FlushVolume, "gpf"),
            "lpf" | "lflush" => (Field::FlushVolume, "lpf"),
            _ => return None,
        };
    (role == Role::Fixtures).then(|| FieldHeading { unit: Some(unit.into()), ..FieldHeading::new(field, WORDED) })
}

/// A heading of fixture units in any wording: `CWFU`, `Hot water supply fixture units`, `FU each`.
fn load_heading(words: &[String]) -> Option<FieldHeading> {
    const COLD: &[&str] = &["cold", "cw", "dcw", "cwfu", "cwsfu"];
    const HOT: &[&str] = &["hot", "hw", "dhw", "hwfu", "hwsfu"];
    const UNITS: &[&str] = &["wsfu", "wsfus", "sfu", "wfu", "twfu", "fu", "fus", "cwfu", "cwsfu", "hwfu", "hwsfu"];
    const EACH: &[&str] = &["each", "ea", "per"];
    const EXTENDED: &[&str] = &["extended", "ext", "extension", "sum", "subtotal", "row", "line"];
    const OTHER: &[&str] = &[
        "total", "combined", "water", "supply", "domestic", "fixture", "unit", "units", "load", "value", "values",
        "and",
    ];
    let count = |listed: &[&str]| words.iter().filter(|word| listed.contains(&word.as_str())).count();
    let has = |listed: &[&str]| count(listed) > 0;
    let is_known =
        |word: &String| [COLD, HOT, UNITS, EACH, EXTENDED, OTHER].iter().any(|list| list.contains(&word.as_str()));
    if !words.iter().all(is_known) || !(has(UNITS) || (has(&["fixture"]) && has(&["unit", "units"]))) {
        return None;
    }
    let field = match (has(COLD), has(HOT)) {
        (true, false) => Field::ColdLoad,
        (false, true) => Field::HotLoad,
        _ => Field::TotalLoad,
    };
    let basis = match count(&["total"]) {
        _ if has(EACH) => Basis::Each,
        _ if has(EXTENDED) => Basis::Extended,
        0 => Basis::Unstated,
        1 if field == Field::TotalLoad => Basis::Total,
        _ => Basis::Extended,
    };
    let is_supply =
        has(COLD) || has(HOT) || has(&["water", "supply", "domestic", "wsfu", "wsfus", "sfu", "wfu", "twfu"]);
    Some(FieldHeading { load: LoadHeading { basis, may_be_drainage: !is_supply }, ..FieldHeading::new(field, 0) })
}

/// A count or a connection in any wording: `# of fixtures`, `Total qty`, `DCW segment ID`.
fn worded_heading(words: &[String]) -> Option<FieldHeading> {
    let has = |listed: &[&str]| words.iter().any(|word| listed.contains(&word.as_str()));
    let has_only = |lists: &[&[&str]]| words.iter().all(|word| lists.iter().any(|list| list.contains(&word.as_str())));
    let counts: &[&str] = &["qty", "quantity", "quantities", "count", "quantite", "nombre"];
    let numbers: &[&str] = &["no", "number", "num"];
    if has_only(&[counts, numbers, &["of", "fixture", "fixtures", "total", "each", "ea", "copies"]]) {
        return (has(counts) || (has(numbers) && has(&["of", "fixtures"])))
            .then(|| FieldHeading::new(Field::Quantity, WORDED));
    }
    let links: &[&str] = &["segment", "seg", "node", "troncon"];
    let sides: [(Field, &[&str]); 2] =
        [(Field::Cold, &["cold", "cw", "dcw", "ef", "froide"]), (Field::Hot, &["hot", "hw", "dhw", "ec", "chaude"])];
    let fillers: &[&str] = &["water", "pipe", "supply", "id", "name", "no", "domestic", "eau"];
    let side = sides.iter().find(|(_, side)| has(side) && has(links) && has_only(&[side, links, fillers]))?;
    Some(FieldHeading::new(side.0, 0))
}

/// Parts `Length (m)`, `Length [m]`, `Length, m`, `Length in m` or `length_m` into the name and the unit.
pub fn split_unit(heading: &str) -> Option<(&str, &str)> {
    if let Some((name, unit)) = heading.strip_suffix([')', ']']).and_then(|text| text.rsplit_once(['(', '['])) {
        return Some((name, unit.trim()));
    }
    let gaps = heading.match_indices([' ', '_', ',']).map(|(at, _)| (&heading[..at], heading[at + 1..].trim()));
    let (name, unit) = gaps.into_iter().find(|(_, unit)| is_unit(unit))?;
    Some((name.strip_suffix(" in").unwrap_or(name), unit))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_fixtures(heading: &str) -> Meaning {
        meaning(heading, Role::Fixtures, &FirmColumns::new())
    }

    #[test]
    fn fixture_units_are_told_apart_by_side_and_by_what_they_are_for() {
        let headings = [
            ("C.W.F.U.", Field::ColdLoad, Basis::Unstated),
            ("Hot water supply fixture units", Field::HotLoad, Basis::Unstated),
            ("Fixture Units Each", Field::TotalLoad, Basis::Each),
            ("WSFU per fixture", Field::TotalLoad, Basis::Each),
            ("Total WSFU", Field::TotalLoad, Basis::Total),
            ("Total CWFU", Field::ColdLoad, Basis::Extended),
            ("Ext. WSFU", Field::TotalLoad, Basis::Extended),
        ];
        for (heading, field, basis) in headings {
            let Meaning::Field(found) = on_fixtures(heading) else { panic!("{heading}") };
            assert_eq!((found.field, found.load.basis), (field, basis), "{heading}");
        }
        for heading in ["Fixture units (DFU)", "Drainage fixture units", "D.F.U.", "Waste FU", "Vent (in)"] {
            assert_eq!(on_fixtures(heading), Meaning::Drainage, "{heading}");
        }
    }

    #[test]
    fn a_heading_is_harmless_only_if_all_of_its_words_are() {
        for heading in ["Room No.", "Level", "Remarks", "Mounting height (in)", "Basis of design", "Phase Created"] {
            assert_eq!(on_fixtures(heading), Meaning::Harmless, "{heading}");
        }
        for heading in ["Floor elevation", "Qty per room", "Level 2", "No. of floors", "Height", "Rooms"] {
            assert_eq!(on_fixtures(heading), Meaning::Unknown, "{heading}");
        }
    }
}
