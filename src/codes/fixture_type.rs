//! The kinds of fixture that the program knows, whatever the code.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::folders::common_table;
use crate::model::{Choice, Gpm, choice};
use crate::tables::FigureRow;

/// Which supplies a fixture takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sides {
    Cold,
    /// Usually hot alone, as a dishwasher.
    Hot,
    Both,
}

choice!(
    /// What the column `traits` may say of a type. No code lists `Special` equipment under every name, so the engineer
    /// may have to give its load; a `SteadyFlow` is given as a continuous flow.
    Trait {
        ValveCloset = ["closet"],
        ValveUrinal = ["urinal"],
        FlushValve = ["valve"],
        HoseBibb = ["bibb"],
        Lavatory = ["lavatory"],
        Outdoor = ["outdoor"],
        QuickClosing = ["quick"],
        Special = ["special"],
        SteadyFlow = ["steady"],
    }
);

/// A row of the `fixture_types` table.
#[derive(Clone, Copy)]
pub struct FixtureType(FigureRow);

impl FixtureType {
    pub fn all() -> impl Iterator<Item = Self> {
        common_table("fixture_types").rows().map(Self)
    }

    pub fn named(name: &str) -> Option<Self> {
        static BY_NAME: LazyLock<FxHashMap<&str, FixtureType>> =
            LazyLock::new(|| FixtureType::all().map(|kind| (kind.name(), kind)).collect());
        BY_NAME.get(name).copied()
    }

    pub fn name(self) -> &'static str {
        self.0.text("fixture")
    }

    /// Everyday names for it.
    pub fn aliases(self) -> impl Iterator<Item = &'static str> {
        self.0.text("also_called").split('|').filter(|name| !name.is_empty())
    }

    /// The name of its row in the Water Demand Calculator's table, if it has one.
    pub(super) fn calculator_row(self) -> Option<&'static str> {
        Some(self.0.text("wdc")).filter(|name| !name.is_empty())
    }

    pub fn sides(self) -> Sides {
        match self.0.text("sides") {
            "cold" => Sides::Cold,
            "hot" => Sides::Hot,
            _ => Sides::Both,
        }
    }

    pub fn is(self, wanted: Trait) -> bool {
        self.0.text("traits").split(' ').any(|word| word == wanted.name())
    }

    /// Whether it is a hose bibb, a sill cock or a hydrant.
    pub fn is_outdoor(self) -> bool {
        self.is(Trait::HoseBibb) || self.is(Trait::Outdoor)
    }

    /// Whether it is several fixtures, as a bathroom group is.
    pub fn is_group(self) -> bool {
        !self.0.text("parts").is_empty()
    }

    /// The fixtures that make up a group; a single fixture is its own one part.
    pub fn parts(self) -> Vec<Self> {
        if self.is_group() { self.0.text("parts").split(" + ").filter_map(Self::named).collect() } else { vec![self] }
    }

    /// The type that a fixture of this kind is when it is rated at `rating` of `unit` (`gpf`, `gpm` or `lb`).
    pub fn rated(self, rating: f64, unit: &str) -> Self {
        match self.next_larger(unit) {
            Some((limit, larger)) if rating > limit + 1e-9 => larger.rated(rating, unit),
            _ => self,
        }
    }

    /// The highest rating in `unit` that this type covers, and the type above it. The table writes `1.6 gpf>Name`.
    fn next_larger(self, unit: &str) -> Option<(f64, Self)> {
        let (limit, name) = self.0.text("larger").split_once('>')?;
        Some((limit.strip_suffix(unit)?.trim().parse().ok()?, Self::named(name)?))
    }

    /// Some codes load a faucet or a shower by its flow.
    pub fn at_flow(self, flow: Option<Gpm>) -> Self {
        flow.map_or(self, |flow| self.rated(flow.0, "gpm"))
    }
}

impl PartialEq for FixtureType {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}
