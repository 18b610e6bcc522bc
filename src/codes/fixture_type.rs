//! The kinds of fixture that the program knows, each tied to its row in every code's tables.

use crate::model::Gpm;
use crate::tables::{FIXTURE_TYPES, Row};

/// Which supplies a fixture takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sides {
    Cold,
    /// Usually hot alone, as a dishwasher.
    Hot,
    Both,
}

/// A row of the `fixture_types` table.
#[derive(Clone, Copy)]
pub struct FixtureType(Row);

impl FixtureType {
    pub fn all() -> impl Iterator<Item = Self> {
        FIXTURE_TYPES.rows().map(Self)
    }

    pub fn named(name: &str) -> Option<Self> {
        FIXTURE_TYPES.named(name).next().map(Self)
    }

    pub fn name(self) -> &'static str {
        self.0.text("fixture")
    }

    /// Everyday names for it.
    pub fn nicknames(self) -> impl Iterator<Item = &'static str> {
        self.0.text("also_called").split('|').filter(|name| !name.is_empty())
    }

    /// The row that it takes in one of the tables, as `fixture_types` writes it. Empty when it has none.
    pub fn row_in(self, column: &str) -> &'static str {
        self.0.text(column)
    }

    pub fn sides(self) -> Sides {
        match self.0.text("sides") {
            "cold" => Sides::Cold,
            "hot" => Sides::Hot,
            _ => Sides::Both,
        }
    }

    /// Whether it is marked `closet`, `urinal`, `valve`, `bibb`, `outdoor`, `quick`, `special` or `steady`.
    pub fn is(self, mark: &str) -> bool {
        self.0.text("traits").split(' ').any(|word| word == mark)
    }

    /// Whether it is a hose bibb, a sill cock or a hydrant.
    pub fn is_outdoor(self) -> bool {
        self.is("bibb") || self.is("outdoor")
    }

    /// The fixtures that make up a group; a single fixture is its own one part.
    pub fn parts(self) -> Vec<Self> {
        let parts: Vec<Self> = self.0.text("parts").split(" + ").filter_map(Self::named).collect();
        if parts.is_empty() { vec![self] } else { parts }
    }

    /// The type that a fixture of this kind is when it is rated at `rating` of `unit` (`gpf`, `gpm` or `lb`).
    pub fn rated(self, rating: f64, unit: &str) -> Self {
        let larger = self.0.text("larger").split_once('>').and_then(|(limit, name)| {
            let limit: f64 = limit.strip_suffix(unit)?.trim().parse().ok()?;
            Self::named(name).filter(|_| rating > limit + 1e-9)
        });
        larger.map_or(self, |larger| larger.rated(rating, unit))
    }

    /// The NPC loads a faucet or shower by its flow.
    pub fn at_flow(self, flow: Option<Gpm>) -> Self {
        flow.map_or(self, |flow| self.rated(flow.0, "gpm"))
    }
}

impl PartialEq for FixtureType {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}
