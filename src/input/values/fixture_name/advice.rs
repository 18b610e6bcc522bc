//! What to tell the engineer about a fixture name that was refused.

use super::matching::match_terms;
use super::terms::{Term, TermMeaning, keywords, terms};
use super::vocabulary::{WordKind, corrections};
use crate::codes::fixture_type::FixtureType;
use crate::model::Order;
use crate::model::text::{did_you_mean, either};

/// The types to choose between when a name has one of these words and no more.
const CHOICES: [(&str, &[&str]); 5] = [
    ("group", &["Bathroom group, flush tank", "Bathroom group, flush valve", "Half-bath group"]),
    ("closet", &["Water closet, flush tank", "Water closet, flush valve"]),
    ("urinal", &["Urinal, flush valve", "Urinal, flush tank"]),
    ("clinic", &["Clinic sink, faucet", "Clinic sink, flush valve"]),
    ("bathroom", &["Bathroom group, flush tank", "Bathroom group, flush valve", "Half-bath group"]),
];

/// Advice for a name that matched no single type. `tied_types` are the types that matched equally well.
pub fn for_refused(typed: &[Term], tied_types: &[FixtureType]) -> String {
    let which = |names: &[&str]| format!("Say which it is: {}.", either(names));
    let words = keywords(typed);
    let fixtures = keywords(typed.iter().filter(|term| term.names_a_fixture() && !term.follows_with));
    let mut names: Vec<&str> = tied_types.iter().map(|kind| kind.name()).collect();
    names.dedup();
    if let Some(device) = typed.iter().find(|term| term.is(WordKind::Device) && fixtures.is_empty()) {
        return if device.text.split(' ').next() == Some("wh") {
            "That is a wall hydrant or a water heater. Write \"Wall hydrant\", or put the heater on the Devices sheet."
        } else {
            "That goes on the Devices sheet."
        }
        .into();
    }
    let near = spelling_suggestions(typed);
    let choice = CHOICES.iter().find(|(word, _)| words.contains(word));
    if names.len() > 1 {
        which(&names)
    } else if !near.is_empty() {
        format!("That is not a fixture that Pipewright knows.{}", did_you_mean(&near))
    } else if fixtures.len() > 1 && !fixtures.contains("group") {
        "That names more than one fixture. Give each a row of its own, or give this row its Total WSFU.".into()
    } else if let Some((_, names)) = choice {
        which(names)
    } else if fixtures.contains("sink") {
        "Say what kind of sink it is, such as \"Kitchen sink\", \"Hand sink\" or \"Service sink\". If the code has \
         none like it, give its Total WSFU."
            .into()
    } else {
        "That is not a fixture that Pipewright knows. For one of your own, give its Total WSFU or its Continuous flow."
            .into()
    }
}

/// The types that the name would be, with nothing left over, if one misspelled word were corrected.
fn spelling_suggestions(typed: &[Term]) -> Vec<&'static str> {
    let mut names = Vec::new();
    for (index, term) in
        typed.iter().enumerate().filter(|(_, term)| matches!(term.meaning, TermMeaning::Unknown)).take(3)
    {
        for word in corrections(&term.text) {
            let mut words: Vec<&str> = typed.iter().map(|term| term.text.as_str()).collect();
            words[index] = word;
            let reading = match_terms(&terms(&words.join(" "))).ok().filter(|reading| reading.leftovers.is_empty());
            names.extend(reading.and_then(|reading| reading.kind).map(FixtureType::name));
        }
    }
    names.order();
    names.dedup();
    names
}
