//! Fixtures whose load depends on how many of them a pipe serves.

use crate::model::text::trimmed;
use crate::model::{Code, Wsfu};
use crate::tables::{Citation, NPC_FLUSH_VALVE_UNITS, UPC_FIXTURE_UNITS, UPC_FLUSHOMETER_UNITS};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Counted {
    PrivateCloset,
    PublicCloset,
    Urinal,
    HoseBibb,
}

/// How many of each [`Counted`] kind a pipe serves, in that enum's order.
pub type Counts = [u64; 4];

/// The units of the first, second ... fixture of a kind. The last value serves for each further one.
#[derive(Clone, Debug)]
pub struct Ladders {
    steps: [Vec<f64>; 4],
    valves: Citation,
}

/// The load of one family of counted fixtures, with its arithmetic.
#[derive(Clone, Debug)]
pub struct CountedLoad {
    pub name: &'static str,
    pub count: u64,
    pub load: Wsfu,
    pub working: String,
    pub citation: Citation,
}

impl Ladders {
    pub fn of(code: Code) -> Self {
        let (table, private, public) = match code {
            Code::Npc => (&NPC_FLUSH_VALVE_UNITS, "private_units", "public_units"),
            Code::Ipc | Code::Upc => (&UPC_FLUSHOMETER_UNITS, "individual_wsfu", "individual_wsfu"),
        };
        let ladder = |fixture, column| table.named(fixture).map(|row| row.number(column)).collect();
        let bibbs = UPC_FIXTURE_UNITS.rows().filter(|row| row.cells[0].starts_with("Hose bibb"));
        let bibbs = bibbs.map(|row| row.number("public_wsfu")).collect();
        let steps = [ladder("Water closet", private), ladder("Water closet", public), ladder("Urinal", public), bibbs];
        Self { steps, valves: table.cite() }
    }

    /// The (number, units each) terms for `count` fixtures of a kind that follow `before` others.
    fn terms(&self, kind: Counted, before: u64, count: u64) -> impl Iterator<Item = (u64, f64)> {
        let steps = &self.steps[kind as usize];
        let term = move |(step, &units): (usize, &f64)| {
            let end = if step + 1 == steps.len() { u64::MAX } else { step as u64 + 1 };
            (end.min(before + count).saturating_sub(before.max(step as u64)), units)
        };
        steps.iter().enumerate().map(term).filter(|term| term.0 > 0)
    }

    /// Private closets are counted first, so that the further valves take the higher, public value.
    fn families(&self, [private, public, urinals, bibbs]: Counts) -> [Vec<(u64, f64)>; 3] {
        let private_closets = self.terms(Counted::PrivateCloset, 0, private);
        [
            private_closets.chain(self.terms(Counted::PublicCloset, private, public)).collect(),
            self.terms(Counted::Urinal, 0, urinals).collect(),
            self.terms(Counted::HoseBibb, 0, bibbs).collect(),
        ]
    }

    pub fn load(&self, counts: Counts) -> Wsfu {
        self.families(counts).iter().map(|terms| sum(terms)).sum()
    }

    pub fn itemise(&self, counts: Counts) -> Vec<CountedLoad> {
        let bibb = UPC_FIXTURE_UNITS.named("Hose bibb, each additional").map(|row| row.cite("Hose bibb")).next();
        let families = [
            ("Flush valve water closets, by count", Some(self.valves.clone())),
            ("Flush valve urinals, by count", Some(self.valves.clone())),
            ("Hose bibbs, by count", bibb),
        ];
        let term = |&(number, units): &(u64, f64)| match number {
            1 => trimmed(units, 2),
            _ => format!("{number} × {}", trimmed(units, 2)),
        };
        let present = families.into_iter().zip(self.families(counts)).filter(|(_, terms)| !terms.is_empty());
        present
            .filter_map(|((name, citation), terms)| {
                let working = terms.iter().map(term).collect::<Vec<_>>().join(" + ");
                let count = terms.iter().map(|term| term.0).sum();
                Some(CountedLoad { name, count, load: sum(&terms), working, citation: citation? })
            })
            .collect()
    }
}

fn sum(terms: &[(u64, f64)]) -> Wsfu {
    terms.iter().map(|&(number, units)| Wsfu(number as f64 * units)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn valves_accumulate_as_the_tables_print_them() {
        let upc = Ladders::of(Code::Upc);
        let npc = Ladders::of(Code::Npc);
        for (closets, printed) in [(1, 40.0), (2, 70.0), (3, 90.0), (4, 105.0), (5, 115.0), (7, 135.0)] {
            assert_eq!(upc.load([0, closets, 0, 0]), Wsfu(printed));
        }
        assert_eq!(upc.load([0, 0, 6, 0]), Wsfu(63.0));
        assert_eq!(npc.load([5, 0, 0, 0]), Wsfu(111.0));
        assert_eq!(npc.load([4, 2, 1, 0]), Wsfu(105.0 + 20.0 + 20.0));
    }

    #[test]
    fn only_the_first_hose_bibb_counts_in_full() {
        let bibbs = Ladders::of(Code::Upc).itemise([0, 0, 0, 3]);
        assert_eq!((bibbs[0].load, bibbs[0].working.as_str()), (Wsfu(4.5), "2.5 + 2 × 1"));
    }
}
