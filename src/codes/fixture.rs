//! What a code gives one fixture: its load, the least size of its supply, and the pressure it needs.

use std::ops::Add;

use super::counted::Counted;
use super::fixture_type::{FixtureType, Sides};
use super::rules::{DEFAULT_OUTLET_PRESSURE, Rule};
use crate::model::{Code, Gpm, Method, Ordered, Psi, Size, Use, Wsfu};
use crate::tables::{self, Citation, Row};

/// Fixture units on the cold supply, on the hot, and on a pipe that feeds both.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Load {
    pub cold: Wsfu,
    pub hot: Wsfu,
    pub total: Wsfu,
}

impl Load {
    /// Each side of a hot-and-cold fixture takes three quarters where a table gives only the total.
    pub fn from_total(total: Wsfu, sides: Sides) -> Self {
        let share = total * Rule::find("UPC", "Separate hot and cold").value();
        match sides {
            Sides::Cold => Self { cold: total, hot: Wsfu(0.0), total },
            Sides::Hot | Sides::Both => Self { cold: share, hot: share, total },
        }
    }

    pub fn times(self, number: f64) -> Self {
        Self { cold: self.cold * number, hot: self.hot * number, total: self.total * number }
    }

    fn read(row: Row, [cold, hot, total]: [&str; 3]) -> Option<Self> {
        let side = |column| Wsfu(row.optional(column).unwrap_or(0.0));
        Some(Self { cold: side(cold), hot: side(hot), total: Wsfu(row.optional(total)?) })
    }
}

impl Add for Load {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { cold: self.cold + other.cold, hot: self.hot + other.hot, total: self.total + other.total }
    }
}

/// A fixture's load under one code and use.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rating {
    /// The part of the load that does not depend on other fixtures.
    pub load: Load,
    pub counted: Option<Counted>,
    /// For a hose bibb that the code counts as a flow, and not in fixture units.
    pub hose_flow: Option<Gpm>,
    /// Whether it is a group that the code does not list for this use.
    pub is_sum_of_parts: bool,
    /// The rows that the figures came from.
    pub citations: Vec<Citation>,
    /// The similar fixture that stands in, when the code has no row for this one.
    pub taken_as: Option<&'static str>,
    /// Set when the code lists the fixture only for another use.
    pub other_use: Option<Use>,
}

/// The code's load for a fixture, or `None` when it has no row that could serve.
pub fn rating(kind: FixtureType, code: Code, method: Method, usage: Use) -> Option<Rating> {
    let entry = kind.row_in(code.pick("ipc", "upc", "npc"));
    let parts = kind.parts();
    // The codes list their groups for dwellings only.
    if parts != [kind] && (entry.is_empty() || usage != Use::Private) {
        return sum_of_parts(&parts, code, method, usage);
    }
    if entry.is_empty() {
        return None;
    }
    if kind.is_outdoor() && code == Code::Ipc && usage != Use::Private && method != Method::CodeTable {
        let row = flow_and_pressure_row(kind, None)?;
        let citations = vec![row.cite(row.text("fixture")), Rule::find("IPC", "Hose bibbs").cite()];
        return Some(Rating { hose_flow: Some(Gpm(row.number("flow_gpm"))), citations, ..Rating::default() });
    }
    let name = entry.trim_start_matches('~');
    let taken_as = name.split('/').next().filter(|_| name != entry);
    if let Some(counted) = counted_as(kind, code, method, usage) {
        return Some(Rating { counted: Some(counted), ..Rating::default() });
    }
    let in_order = match usage {
        Use::Private => [Use::Private, Use::Public, Use::Public],
        Use::Public => [Use::Public, Use::Private, Use::Private],
        Use::Assembly => [Use::Assembly, Use::Public, Use::Private],
    };
    in_order.into_iter().find_map(|listed| {
        let (load, citation) = match code {
            Code::Ipc => ipc_load(name, kind.sides(), listed),
            Code::Upc => upc_load(name, kind.sides(), listed),
            Code::Npc => npc_load(name, kind.sides(), listed),
        }?;
        // An assembly is a public use: only the UPC sets some of its fixtures apart.
        let same_use = listed == usage || (usage, listed) == (Use::Assembly, Use::Public);
        let other_use = (!same_use).then_some(listed);
        Some(Rating { load, citations: vec![citation], taken_as, other_use, ..Rating::default() })
    })
}

fn sum_of_parts(parts: &[FixtureType], code: Code, method: Method, usage: Use) -> Option<Rating> {
    parts.iter().try_fold(Rating { is_sum_of_parts: true, ..Rating::default() }, |mut sum, &kind| {
        let mut part = rating(kind, code, method, usage)?;
        if kind.sides() == Sides::Hot {
            part.load = Load { cold: Wsfu(0.0), hot: part.load.total, total: part.load.total };
        }
        sum.load = sum.load + part.load;
        sum.counted = sum.counted.or(part.counted);
        sum.other_use = sum.other_use.or(part.other_use);
        sum.citations.extend(part.citations);
        Some(sum)
    })
}

fn counted_as(kind: FixtureType, code: Code, method: Method, usage: Use) -> Option<Counted> {
    let valves_accumulate = code == Code::Npc || (code, method) == (Code::Upc, Method::CodeTable);
    if valves_accumulate && kind.is("closet") {
        Some(if usage == Use::Private && code == Code::Npc { Counted::PrivateCloset } else { Counted::PublicCloset })
    } else if valves_accumulate && kind.is("urinal") {
        Some(Counted::Urinal)
    } else {
        (code == Code::Upc && kind.is("bibb")).then_some(Counted::HoseBibb)
    }
}

/// `name` is a fixture, `fixture/control`, `fixture/occupancy`, or `IRC fixture`.
fn ipc_load(name: &str, sides: Sides, usage: Use) -> Option<(Load, Citation)> {
    const COLUMNS: [&str; 3] = ["cold_wsfu", "hot_wsfu", "total_wsfu"];
    if let Some(name) = name.strip_prefix("IRC ") {
        let row = tables::IRC_FIXTURE_UNITS.named(name).next()?;
        let load = Load::read(row, COLUMNS)?;
        let split = sides == Sides::Both && load.hot.0 == 0.0;
        return Some((if split { Load::from_total(load.total, sides) } else { load }, row.cite(name)));
    }
    let (fixture, detail) = name.split_once('/').unwrap_or((name, ""));
    let row = tables::IPC_FIXTURE_UNITS.named(fixture).find(|row| {
        let occupancy = row.text("occupancy");
        let serves = match occupancy {
            "Private" => usage == Use::Private,
            "Public or private" => usage != Use::Assembly,
            _ => usage == Use::Public,
        };
        serves && ["", row.text("supply_control"), occupancy].contains(&detail)
    })?;
    let figure = format!("{fixture}, {}, {}", row.text("occupancy"), row.text("supply_control"));
    Some((Load::read(row, COLUMNS)?, row.cite(figure)))
}

fn upc_load(name: &str, sides: Sides, usage: Use) -> Option<(Load, Citation)> {
    let row = tables::UPC_FIXTURE_UNITS.named(name).next()?;
    let total = row.optional(match usage {
        Use::Private => "private_wsfu",
        Use::Public => "public_wsfu",
        Use::Assembly => "assembly_wsfu",
    })?;
    Some((Load::from_total(Wsfu(total), sides), row.cite(name)))
}

/// `name` is a fixture, or `unlisted` and a supply size.
fn npc_load(name: &str, sides: Sides, usage: Use) -> Option<(Load, Citation)> {
    let (columns, unlisted) = match usage {
        Use::Private => (["private_cold", "private_hot", "private_total"], "private_units"),
        Use::Public => (["public_cold", "public_hot", "public_total"], "public_units"),
        Use::Assembly => return None,
    };
    if let Some(size) = name.strip_prefix("unlisted ") {
        let row = tables::NPC_UNLISTED_FIXTURE_UNITS.named(size).next()?;
        let figure = format!("{} in supply", row.size("supply_in"));
        return Some((Load::from_total(Wsfu(row.number(unlisted)), sides), row.cite(figure)));
    }
    let row = tables::NPC_FIXTURE_UNITS.named(name).next()?;
    Some((Load::read(row, columns)?, row.cite(name)))
}

/// What a fixture asks of the pipe that it connects to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Need {
    /// Flowing.
    pub pressure: Psi,
    /// Where the pressure comes from.
    pub source: &'static str,
    pub size: Option<Size>,
}

impl Need {
    /// For a fixture that no table lists.
    pub const DEFAULT: Self = Self { pressure: DEFAULT_OUTLET_PRESSURE, source: "default", size: None };

    /// The code's, for the most demanding of these fixtures.
    pub fn of(parts: &[FixtureType], code: Code) -> Self {
        let (pressure, source) = minimum_pressure(parts, code);
        Self { pressure, source, size: minimum_size(parts, code) }
    }
}

fn minimum_size(parts: &[FixtureType], code: Code) -> Option<Size> {
    let of_part = |part: FixtureType| {
        let (table, entry, column) = match code {
            Code::Ipc => (&tables::IPC_FIXTURE_MIN_SIZE, "ipc_size", "min_size_in"),
            Code::Upc => (&tables::UPC_FIXTURE_UNITS, "upc", "min_branch_in"),
            Code::Npc => (&tables::NPC_FIXTURE_UNITS, "npc", "min_supply_in"),
        };
        let name = part.row_in(entry).trim_start_matches('~');
        let unlisted = name.strip_prefix("unlisted ").and_then(|size| size.parse().ok());
        Size::from_inches(unlisted.or_else(|| table.named(name).next()?.optional(column))?)
    };
    parts.iter().copied().filter_map(of_part).max()
}

fn flow_and_pressure_row(kind: FixtureType, usage: Option<Use>) -> Option<Row> {
    let name = match kind.row_in("ipc_pressure") {
        "Lavatory, private" if usage.is_some_and(|usage| usage != Use::Private) => "Lavatory, public",
        name => name,
    };
    tables::IPC_FIXTURE_FLOW_PRESSURE.named(name).next()
}

fn minimum_pressure(parts: &[FixtureType], code: Code) -> (Psi, &'static str) {
    const UNLISTED: (Psi, &str) = (Need::DEFAULT.pressure, Need::DEFAULT.source);
    if code == Code::Upc {
        return (Rule::find("UPC", "Minimum pressure").pressure(), "UPC 608.1");
    }
    let of_part = |part| match flow_and_pressure_row(part, None).map(|row| Psi(row.number("flow_pressure_psi"))) {
        Some(listed) if code == Code::Ipc || listed > UNLISTED.0 => (listed, tables::IPC_FIXTURE_FLOW_PRESSURE.source),
        _ => UNLISTED,
    };
    parts.iter().copied().map(of_part).reduce(|a, b| if b.0.exceeds(a.0) { b } else { a }).unwrap_or(UNLISTED)
}

/// What the fixture draws when it runs: IPC Table 604.3, else the Water Demand Calculator's figure.
pub fn running_flow(kind: FixtureType, usage: Option<Use>) -> Option<Gpm> {
    let first = kind.parts()[0];
    let listed = flow_and_pressure_row(first, usage).map(|row| row.number("flow_gpm"));
    listed.or_else(|| Some(tables::WDC_FIXTURES.named(first.row_in("wdc")).next()?.number("max_flow_gpm"))).map(Gpm)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::model::Choice;

    fn load(name: &str, code: Code, usage: Use) -> [f64; 3] {
        let load = rating(FixtureType::named(name).unwrap(), code, Method::SegmentedLoss, usage).unwrap().load;
        [load.cold.0, load.hot.0, load.total.0]
    }

    #[test]
    fn one_name_takes_each_codes_own_row() {
        assert_eq!(load("Lavatory", Code::Ipc, Use::Private), [0.5, 0.5, 0.7]);
        assert_eq!(load("Lavatory", Code::Upc, Use::Public), [0.75, 0.75, 1.0]);
        assert_eq!(load("Lavatory", Code::Npc, Use::Public), [1.5, 1.5, 2.0]);
        assert_eq!(load("Water closet, flush valve", Code::Upc, Use::Assembly), [8.0, 0.0, 8.0]);
        assert_eq!(load("Hose bibb", Code::Ipc, Use::Private), [2.5, 0.0, 2.5]);
        // Bathtub 4, lavatory 1 and closet 2.5; the first two at three quarters on each side.
        assert_eq!(load("Bathroom group, flush tank", Code::Upc, Use::Private), [6.25, 3.75, 7.5]);
    }

    #[test]
    fn every_row_of_every_codes_table_belongs_to_a_type() {
        let reached = |code, source: &str| {
            let ratings = FixtureType::all()
                .flat_map(|kind| Use::all().filter_map(move |usage| rating(kind, code, Method::Velocity, usage)));
            let cited = ratings.flat_map(|rating| rating.citations).filter(|citation| citation.source == source);
            cited.map(|citation| citation.figure).collect::<BTreeSet<_>>().len()
        };
        let ipc = &tables::IPC_FIXTURE_UNITS;
        let upc = &tables::UPC_FIXTURE_UNITS;
        let npc = &tables::NPC_FIXTURE_UNITS;
        assert_eq!(reached(Code::Ipc, ipc.source), ipc.rows().count());
        // The rest are taken by count: further hose bibbs, and the NPC's two flush valves.
        assert_eq!(reached(Code::Upc, upc.source), upc.rows().count() - 1);
        assert_eq!(reached(Code::Npc, npc.source), npc.rows().count() - 2);
    }

    #[test]
    fn every_row_that_a_type_names_exists() {
        for kind in FixtureType::all() {
            for (code, column) in Code::all().zip(["ipc", "upc", "npc"]) {
                let rated = rating(kind, code, Method::Velocity, Use::Public).is_some();
                assert!(rated || kind.row_in(column).is_empty(), "{} under the {code}", kind.name());
            }
            let others = [
                ("ipc_pressure", &tables::IPC_FIXTURE_FLOW_PRESSURE),
                ("ipc_size", &tables::IPC_FIXTURE_MIN_SIZE),
                ("wdc", &tables::WDC_FIXTURES),
            ];
            for (column, table) in others {
                let name = kind.row_in(column);
                assert!(name.is_empty() || table.named(name).next().is_some(), "{name}");
            }
        }
    }

    #[test]
    fn each_code_sets_the_pressure_needed() {
        let need = |name, code| Need::of(FixtureType::named(name).as_slice(), code).pressure.0;
        assert_eq!(Code::all().map(|code| need("Lavatory", code)).collect::<Vec<_>>(), [8.0, 15.0, 15.0]);
        assert_eq!(Code::all().map(|code| need("Urinal, flush valve", code)).collect::<Vec<_>>(), [25.0, 15.0, 25.0]);
        assert_eq!(need("Ice maker", Code::Ipc), 15.0);
    }
}
