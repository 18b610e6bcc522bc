//! What one heading means.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::input::columns::{Field, Role};
use crate::input::values::is_unit;
use crate::model::Choice;
use crate::model::text::{key, without_accents};
use crate::tables::HEADING_WORDS;

/// A longer text is a sentence, not a heading.
const MAX_HEADING_BYTES: usize = 80;
/// The rank of a heading that is inferred from its words. It ranks after every listed name.
const INFERRED_NAME_RANK: usize = 50;

/// A firm's own names for columns, by key. `None` marks a column to ignore.
pub type FirmColumns = FxHashMap<String, Option<Field>>;

/// What a heading says that its column holds.
#[derive(Clone, Debug, PartialEq)]
pub enum HeadingMeaning {
    /// An input that Pipewright reads.
    Field(FieldHeading),
    /// Information for people, such as `Room` or `Remarks`.
    Harmless,
    /// Listed as `Ignore` on the firm's `Names` sheet.
    Ignored,
    /// About the drainage system, such as `DFU` or `Vent`.
    Drainage,
    /// On drawings `CW` and `HW` are the sizes of a fixture's connections.
    ConnectionSize,
    /// The unit of the figures beside it.
    Unit,
    Unknown,
}

/// A heading that names a field.
#[derive(Clone, Debug, PartialEq)]
pub struct FieldHeading {
    pub field: Field,
    /// 0 for an exact name of the field, and higher for a looser one. The column with the lowest rank is read.
    pub name_rank: usize,
    /// The unit in the heading, as in `Length (m)`.
    pub unit: Option<String>,
    /// Only meaningful for a column of fixture units.
    pub load: LoadHeading,
}

/// What a heading of fixture units says about them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LoadHeading {
    pub basis: LoadBasis,
    /// `FU` alone could as well be drainage units.
    pub may_be_drainage: bool,
}

/// How many fixtures a column of fixture units is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum LoadBasis {
    /// For one fixture.
    Each,
    #[default]
    Unstated,
    /// `Total WSFU`: cold and hot together for one fixture, unless another column gives that.
    Total,
    /// For all the fixtures of the row.
    Extended,
}

impl FieldHeading {
    pub fn new(field: Field, name_rank: usize) -> Self {
        Self { field, name_rank, unit: None, load: LoadHeading::default() }
    }
}

/// The words of a heading or label, in lower case. `F.U.` is one word, and `#` is `no`.
pub fn words(text: &str) -> Vec<String> {
    let mut text = if text.is_ascii() { text.to_ascii_lowercase() } else { without_accents(&text.to_lowercase()) };
    if text.contains(['.', '#']) {
        text = text.replace('.', "").replace('#', " no ");
    }
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
}

/// The kinds that the `heading_words` table gives each word.
static WORD_KINDS: LazyLock<FxHashMap<&str, Vec<&str>>> = LazyLock::new(|| {
    let mut kinds: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    for row in HEADING_WORDS.rows() {
        for word in row.text("words").split(' ') {
            kinds.entry(word).or_default().push(row.text("kind"));
        }
    }
    kinds
});

/// Whether the `heading_words` table lists a word as one of these kinds.
fn is_listed(word: &str, kinds: &[&str]) -> bool {
    WORD_KINDS.get(word).is_some_and(|listed| listed.iter().any(|kind| kinds.contains(kind)))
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

/// Whether a word makes a height that of the fixture itself, as in `Mounting height` or `Rim ht`.
fn is_mounting(word: &str) -> bool {
    word == "mounting" || word == "rim"
}

/// Whether a heading is one such as `Remarks` or `Notes`.
pub fn is_remarks(heading: &str) -> bool {
    consists_of(&words(heading), &["remark"], "filler")
}

/// Whether a heading is about drainage, and not about water supply.
pub fn is_drainage(heading: &str) -> bool {
    names_drainage(&words(heading))
}

fn names_drainage(words: &[String]) -> bool {
    words.iter().any(|word| is_listed(word, &["drainage"]))
        && !words.iter().any(|word| ["wsfu", "sfu", "supply", "cold", "hot", "cw", "hw"].contains(&word.as_str()))
}

/// Headings by key, with their field and [`FieldHeading::name_rank`].
type ListedHeadings = FxHashMap<String, (Field, usize)>;

static LISTED_HEADINGS: LazyLock<FxHashMap<Role, ListedHeadings>> =
    LazyLock::new(|| Role::all().map(|role| (role, listed_headings(role))).collect());

/// The role's loose names, ranked from 1 in their order, and its fields' exact spellings, which have rank 0.
fn listed_headings(role: Role) -> ListedHeadings {
    let mut headings = ListedHeadings::default();
    for (rank, (name, field)) in (1..).zip(role.loose_names()) {
        headings.insert(name.to_string(), (*field, rank));
    }
    for (field, spellings) in Field::SPELLINGS {
        if role.fields().contains(field) {
            headings.extend(spellings.iter().map(|name| (key(name), (*field, 0))));
        }
    }
    headings
}

/// What a heading means in a table of this role. The firm's own names come first.
pub fn meaning(heading: &str, role: Role, firm: &FirmColumns) -> HeadingMeaning {
    if heading.len() > MAX_HEADING_BYTES {
        return HeadingMeaning::Unknown;
    }
    let split = split_unit(heading);
    if !firm.is_empty()
        && let Some(meaning) = firm_meaning(heading, split, role, firm)
    {
        return meaning;
    }
    let words = words(heading);
    if names_drainage(&words) {
        return HeadingMeaning::Drainage;
    }
    let belongs_to_role = |found: &FieldHeading| role.fields().contains(&found.field);
    let found = load_heading(&words)
        .filter(belongs_to_role)
        .or_else(|| listed_heading(heading, split, role))
        .or_else(|| inferred_heading(&words).filter(belongs_to_role));
    if let Some(found) = found {
        return HeadingMeaning::Field(found);
    }

    let name = split.map_or(heading, |(name, _)| name);
    let has_unit = split.is_some_and(|(_, unit)| is_unit(unit));
    let ends_in_unit = matches!(words.last().map(String::as_str), Some("unit" | "units" | "uom" | "unite"));
    if ends_in_unit && words.len() < 3 {
        HeadingMeaning::Unit
    } else if role == Role::Fixtures && consists_of(&words, &["connection"], "connection filler") {
        HeadingMeaning::ConnectionSize
    } else if role == Role::Fixtures && ["w", "v"].contains(&key(name).as_str()) {
        // Waste and vent.
        HeadingMeaning::Drainage
    } else if is_harmless(name) && (!has_unit || words.iter().any(|word| is_mounting(word))) {
        // A unit makes `Level (ft)` an elevation, which matters. A mounting height has nothing to do with the piping.
        HeadingMeaning::Harmless
    } else {
        HeadingMeaning::Unknown
    }
}

/// What the firm's `Names` sheet says that a heading means, with or without its unit.
fn firm_meaning(heading: &str, split: Option<(&str, &str)>, role: Role, firm: &FirmColumns) -> Option<HeadingMeaning> {
    for (name, unit) in [(heading, None)].into_iter().chain(split.map(|(name, unit)| (name, Some(unit)))) {
        let Some(entry) = firm.get(&key(name)) else { continue };
        match entry {
            None => return Some(HeadingMeaning::Ignored),
            Some(field) if role.fields().contains(field) => {
                let unit = unit.or(split.map(|(_, unit)| unit).filter(|unit| is_unit(unit))).map(String::from);
                let load = LoadHeading { basis: LoadBasis::Each, may_be_drainage: false };
                return Some(HeadingMeaning::Field(FieldHeading { field: *field, name_rank: 0, unit, load }));
            }
            _ => {}
        }
    }
    None
}

/// A heading that is one of the listed names of the role's columns. `split` is its [`split_unit`].
fn listed_heading(heading: &str, split: Option<(&str, &str)>, role: Role) -> Option<FieldHeading> {
    let named = |text: &str| {
        let (field, name_rank) = *LISTED_HEADINGS[&role].get(&key(if text == "#" { "no" } else { text }))?;
        Some(FieldHeading::new(field, name_rank))
    };
    let with_unit = split.and_then(|(name, unit)| Some(FieldHeading { unit: Some(unit.into()), ..named(name)? }));
    if split.is_some_and(|(_, unit)| is_unit(unit)) {
        // Only a field that is measured can have a unit: `CW pipe (in)` is a size, not the name of a segment.
        return with_unit
            .filter(|found| found.field.measure().is_some())
            .or_else(|| flow_rating_heading(heading, role));
    }
    named(heading).or_else(|| flow_rating_heading(heading, role)).or(with_unit)
}

/// `GPM`, `Flow GPM/GPF` and the like, whose unit says what they hold.
fn flow_rating_heading(heading: &str, role: Role) -> Option<FieldHeading> {
    if role != Role::Fixtures {
        return None;
    }
    let (field, unit) =
        match key(heading).trim_start_matches("max").trim_start_matches("flow").trim_start_matches("rate") {
            "gpm" => (Field::Flow, "gpm"),
            "gpmgpf" | "gpfgpm" | "gpmorgpf" => (Field::Flow, "gpm/gpf"),
            "gpf" | "galflush" | "gallonsperflush" => (Field::FlushVolume, "gpf"),
            "lpf" | "lflush" => (Field::FlushVolume, "lpf"),
            _ => return None,
        };
    Some(FieldHeading { unit: Some(unit.into()), ..FieldHeading::new(field, INFERRED_NAME_RANK) })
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
    let totals = count(&["total"]);
    let basis = if has(EACH) {
        LoadBasis::Each
    } else if has(EXTENDED) {
        LoadBasis::Extended
    } else if totals == 0 {
        LoadBasis::Unstated
    } else if totals == 1 && field == Field::TotalLoad {
        LoadBasis::Total
    } else {
        LoadBasis::Extended
    };
    let is_supply =
        has(COLD) || has(HOT) || has(&["water", "supply", "domestic", "wsfu", "wsfus", "sfu", "wfu", "twfu"]);
    Some(FieldHeading { load: LoadHeading { basis, may_be_drainage: !is_supply }, ..FieldHeading::new(field, 0) })
}

/// A count or a connection in any wording: `# of fixtures`, `Total qty`, `DCW segment ID`.
fn inferred_heading(words: &[String]) -> Option<FieldHeading> {
    let has = |listed: &[&str]| words.iter().any(|word| listed.contains(&word.as_str()));
    let has_only = |lists: &[&[&str]]| words.iter().all(|word| lists.iter().any(|list| list.contains(&word.as_str())));
    let counts: &[&str] = &["qty", "quantity", "quantities", "count", "quantite", "nombre"];
    let numbers: &[&str] = &["no", "number", "num"];
    if has_only(&[counts, numbers, &["of", "fixture", "fixtures", "total", "each", "ea", "copies"]]) {
        return (has(counts) || (has(numbers) && has(&["of", "fixtures"])))
            .then(|| FieldHeading::new(Field::Quantity, INFERRED_NAME_RANK));
    }
    let segment_words: &[&str] = &["segment", "seg", "node", "troncon"];
    let sides: [(Field, &[&str]); 2] =
        [(Field::Cold, &["cold", "cw", "dcw", "ef", "froide"]), (Field::Hot, &["hot", "hw", "dhw", "ec", "chaude"])];
    let fillers: &[&str] = &["water", "pipe", "supply", "id", "name", "no", "domestic", "eau"];
    let &(field, _) =
        sides.iter().find(|(_, side)| has(side) && has(segment_words) && has_only(&[side, segment_words, fillers]))?;
    Some(FieldHeading::new(field, 0))
}

/// Splits `Length (m)`, `Length [m]`, `Length, m`, `Length in m` or `length_m` into the name and the unit. Any text in
/// final brackets is returned as the unit, whether or not it is one.
pub fn split_unit(heading: &str) -> Option<(&str, &str)> {
    if let Some((name, unit)) = heading.strip_suffix([')', ']']).and_then(|text| text.rsplit_once(['(', '['])) {
        return Some((name, unit.trim()));
    }
    let mut splits = heading.match_indices([' ', '_', ',']).map(|(at, _)| (&heading[..at], heading[at + 1..].trim()));
    let (name, unit) = splits.find(|(_, unit)| is_unit(unit))?;
    Some((name.strip_suffix(" in").unwrap_or(name), unit))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_fixtures(heading: &str) -> HeadingMeaning {
        meaning(heading, Role::Fixtures, &FirmColumns::default())
    }

    #[test]
    fn fixture_units_are_told_apart_by_side_and_by_what_they_are_for() {
        let headings = [
            ("C.W.F.U.", Field::ColdLoad, LoadBasis::Unstated),
            ("Hot water supply fixture units", Field::HotLoad, LoadBasis::Unstated),
            ("Fixture Units Each", Field::TotalLoad, LoadBasis::Each),
            ("WSFU per fixture", Field::TotalLoad, LoadBasis::Each),
            ("Total WSFU", Field::TotalLoad, LoadBasis::Total),
            ("Total CWFU", Field::ColdLoad, LoadBasis::Extended),
            ("Ext. WSFU", Field::TotalLoad, LoadBasis::Extended),
        ];
        for (heading, field, basis) in headings {
            let HeadingMeaning::Field(found) = on_fixtures(heading) else { panic!("{heading}") };
            assert_eq!((found.field, found.load.basis), (field, basis), "{heading}");
        }
        for heading in ["Fixture units (DFU)", "Drainage fixture units", "D.F.U.", "Waste FU", "Vent (in)"] {
            assert_eq!(on_fixtures(heading), HeadingMeaning::Drainage, "{heading}");
        }
    }

    #[test]
    fn a_heading_is_harmless_only_if_all_of_its_words_are() {
        for heading in ["Room No.", "Level", "Remarks", "Mounting height (in)", "Basis of design", "Phase Created"] {
            assert_eq!(on_fixtures(heading), HeadingMeaning::Harmless, "{heading}");
        }
        for heading in ["Floor elevation", "Qty per room", "Level 2", "No. of floors", "Height", "Rooms"] {
            assert_eq!(on_fixtures(heading), HeadingMeaning::Unknown, "{heading}");
        }
    }
}
