//! The codes' printed sizing tables.

use crate::model::{Code, Feet, Fps, Ordered, Psi, Quantity, Size, Wsfu};
use crate::tables::{self, Table};

/// One row of a printed table, within one column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    /// The meter (UPC, IPC) or the service pipe (NPC), in the tables that have one.
    pub supply: Option<Size>,
    pub pipe: Size,
    pub load: Wsfu,
}

/// A range of pressure that heads one part of a table.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    /// As printed, such as `46-60` or `over 60`.
    pub name: &'static str,
    /// The least pressure that belongs to it.
    pub from: Psi,
}

impl Band {
    /// Whether a pressure is in this band or a higher one.
    pub fn takes(self, pressure: Psi) -> bool {
        !self.from.exceeds(pressure)
    }
}

/// UPC Table 610.4, IPC Table E201.1 or NPC Table A-2.6.3.1.(2)A.
#[derive(Clone, Copy)]
pub struct SizeTable {
    pub table: &'static Table,
    metric: bool,
}

impl SizeTable {
    pub fn of(code: Code) -> Self {
        let table = code.pick(&tables::IPC_SIZE_TABLE, &tables::UPC_SIZE_TABLE, &tables::NPC_SIZE_TABLE);
        Self { table, metric: code == Code::Npc }
    }

    pub fn pressure_unit(self) -> &'static str {
        Psi::SYMBOLS[usize::from(self.metric)]
    }

    /// The bands, lowest first.
    pub fn bands(self) -> Vec<Band> {
        let mut names: Vec<&'static str> = self.table.rows().map(|row| row.cells[0].as_str()).collect();
        names.dedup();
        let band = |name: &'static str| {
            let from = match name.strip_prefix("over ") {
                Some(limit) => limit.parse::<f64>().ok()? + 0.001,
                None => name.split('-').next()?.parse().ok()?,
            };
            Some(Band { name, from: if self.metric { Psi::from_kpa(from) } else { Psi(from) } })
        };
        names.into_iter().filter_map(band).collect()
    }

    /// A pressure between two printed bands takes the lower.
    pub fn band(self, pressure: Psi) -> Option<Band> {
        self.bands().into_iter().rfind(|band| band.takes(pressure))
    }

    /// Each length column's heading and length, shortest first.
    pub fn columns(self) -> impl Iterator<Item = (&'static str, Feet)> {
        self.table.headings().iter().filter_map(move |heading| {
            let length: f64 = heading.split_once('_')?.0.parse().ok()?;
            Some((heading.as_str(), if self.metric { Feet::from_metres(length) } else { Feet(length) }))
        })
    }

    /// The heading of the first column that is at least `length` long.
    pub fn column(self, length: Feet) -> Option<&'static str> {
        self.columns().find(|column| !length.exceeds(column.1)).map(|column| column.0)
    }

    pub fn entries(self, band: Band, column: &str) -> Vec<Entry> {
        let supply = if self.metric { "service_in" } else { "meter_in" };
        let rows = self.table.named(band.name);
        rows.map(|row| Entry {
            supply: Some(row.size(supply)),
            pipe: row.size("pipe_in"),
            load: Wsfu(row.number(column)),
        })
        .collect()
    }
}

/// The first row that carries `load` on a meter or service no larger than `supply`.
pub fn first_carrying(entries: &[Entry], load: Wsfu, supply: Option<Size>) -> Option<Entry> {
    entries.iter().copied().find(|entry| !load.exceeds(entry.load) && (supply.is_none() || entry.supply <= supply))
}

/// The fastest of the printed velocities, in m/s, that is within `limit`.
fn velocity_column<const N: usize>(printed: [&'static str; N], limit: Fps) -> Option<&'static str> {
    printed.into_iter().find(|speed| speed.parse().is_ok_and(|speed: f64| speed <= limit.metric() + 1e-6))
}

/// The velocity column of the NPC's average pressure loss table for `limit`, and its rows.
pub fn average_loss_entries(limit: Fps) -> Option<(&'static str, Vec<Entry>)> {
    let speed = velocity_column(["3.0", "2.4", "1.5", "1.2"], limit)?;
    let rows = tables::NPC_SIZE_FLOW_LOAD.rows().filter(|row| row.text("velocity_m_per_s") == speed);
    let entries =
        rows.map(|row| Entry { supply: None, pipe: row.size("size_in"), load: Wsfu(row.number("max_fixture_units")) });
    Some((speed, entries.collect()))
}

/// The velocity column of the NPC's table for dwellings for `limit`, and its rows.
pub fn dwelling_entries(limit: Fps) -> Option<(&'static str, Vec<Entry>)> {
    let speed = velocity_column(["3.0", "2.4", "1.5"], limit)?;
    let column = format!("max_fu_at_{speed}_m_per_s");
    let rows = tables::NPC_DWELLING_SIZES.rows();
    Some((
        speed,
        rows.map(|row| Entry { supply: None, pipe: row.size("size_in"), load: Wsfu(row.number(&column)) }).collect(),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pressure_between_bands_takes_the_lower() {
        let band = |psi| SizeTable::of(Code::Upc).band(Psi(psi)).map(|band| band.name);
        assert_eq!([29.9, 30.0, 45.5].map(band), [None, Some("30-45"), Some("30-45")]);
        assert_eq!([46.0, 60.0, 60.1].map(band), [Some("46-60"), Some("46-60"), Some("over 60")]);
    }

    #[test]
    fn a_length_takes_the_next_longer_column() {
        let column = |feet| SizeTable::of(Code::Ipc).column(Feet(feet));
        assert_eq!([100.0, 100.5, 501.0].map(column), [Some("100_ft"), Some("150_ft"), None]);
    }
}
