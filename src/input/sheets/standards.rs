//! A firm's own rules: its names, fixture values and demand curve, from a standards workbook or the project's sheets.

use rustc_hash::FxHashMap;

use super::code_name::code_named;
use super::figures;
use crate::input::book::{Book, Sheet};
use crate::input::columns::{Field, Role};
use crate::input::heading_names::FirmColumns;
use crate::input::layout::standards_tables;
use crate::input::ledger::{Ledger, is_figure};
use crate::input::row_reader::RowReader;
use crate::input::values::{self, choice, exact_fixture, fixture_name, flushing, positive};
use crate::model::text::{did_you_mean, key, list};
use crate::model::{Choice, FindingCode, Findings, Gpm, Units, Use, Wording};
use crate::project::{FirmValues, FixtureName, FixtureValue, NameMeaning, NameReading};
use crate::tables::Curve;

/// On the `Names` sheet, marks a name as that of a drain or an accessory.
const NO_LOAD: &str = "noload";

#[derive(Default)]
pub struct Standards {
    pub columns: FirmColumns,
    /// What each of the firm's fixture names means, by key.
    fixture_names: FxHashMap<String, String>,
    pub values: FirmValues,
}

/// Calls `read` for each row of the sheets of `role`.
pub fn each_line(
    ledger: &Ledger,
    role: Role,
    units: Units,
    findings: &mut Findings,
    mut read: impl FnMut(&mut RowReader),
) {
    for table in standards_tables(ledger, role, units, findings) {
        table.each(findings, &mut read);
    }
}

/// Warns of what was not read from a firm's standards workbook, once its sheets have been.
pub fn check_workbook(book: &Book, ledger: &Ledger, is_assumed_metric: bool, findings: &mut Findings) {
    let file = &book.file_name;
    for warning in &book.warnings {
        findings.warn(FindingCode::FileNotRead, None, format!("{file}:").followed_by(warning.clone()));
    }
    let has_figures = |sheet: &Sheet| sheet.rows.values().flat_map(|row| &row.0).any(|cell| is_figure(&cell.1));
    let unread = ledger.sheets().filter(|own| own.is_untouched() && has_figures(own.sheet));
    let unread = list(unread.map(|own| format!("\"{}\"", own.sheet.name)));
    let names = list(Role::all().filter(|role| role.is_standard() && *role != Role::Pressures));
    if ledger.sheets().all(|own| own.is_untouched()) {
        let message = format!("Nothing was read from the standards workbook {file}.")
            .with_advice(format!("Its sheets must be named Project, {names}."));
        findings.warn(FindingCode::SheetNotRead, None, message);
    } else if !unread.is_empty() {
        let message = format!("Sheet {unread} of {file} has figures, but was not read.")
            .with_advice(format!("Standards are on Project, {names}."));
        findings.warn(FindingCode::SheetNotRead, None, message);
    }
    if is_assumed_metric && ledger.sheets().any(|own| own.has_read_a_bare_number()) {
        let message =
            format!("{file} does not state its Units, so its bare numbers were read as metric, like this project's.")
                .with_advice("Give Units on its Project sheet.");
        findings.warn(FindingCode::MixedUnits, None, message);
    }
    ledger.close(findings);
}

impl Standards {
    /// Adds the rules of one workbook, which is in `units`. Those read later win.
    pub fn read(&mut self, ledger: &Ledger, units: Units, findings: &mut Findings) {
        each_line(ledger, Role::FixtureValues, units, findings, |line| self.read_value(line, units));
        each_line(ledger, Role::Names, units, findings, |line| self.read_name(line));
        self.read_curves(ledger, units, findings);
    }

    fn read_curves(&mut self, ledger: &Ledger, units: Units, findings: &mut Findings) {
        let (mut tank, mut valve) = (Vec::new(), Vec::new());
        let mut last_cell = None;
        each_line(ledger, Role::Curve, units, findings, |line| {
            last_cell = Some(line.place(Field::TotalLoad));
            if let Some(section) = line.text(Field::Section) {
                self.values.curve_section = Some(section);
            }
            let Some(load) = line.require(Field::TotalLoad, "Give the load.", values::number) else { return };
            for (points, field) in [(&mut tank, Field::TankFlow), (&mut valve, Field::ValveFlow)] {
                let Some(Gpm(flow)) = line.read(field, positive) else { continue };
                if points.last().is_some_and(|&(last_load, last_flow)| load <= last_load || flow <= last_flow) {
                    line.error(field, "Load and flow must both be higher than in the row above.");
                }
                points.push((load, flow));
            }
        });
        let FirmValues { tank_curve, valve_curve, descriptions, .. } = &mut self.values;
        for (kind, points, curve) in [("tank", tank, tank_curve), ("valve", valve, valve_curve)] {
            if points.is_empty() {
                continue;
            }
            if points.len() == 1 {
                findings.error(FindingCode::BadValue, last_cell.as_ref(), "A demand curve needs at least two rows.");
            }
            let rows: Vec<String> =
                points.iter().map(|(load, flow)| format!("{load} = {}", units.number(Gpm(*flow)))).collect();
            let unit = units.symbol::<Gpm>();
            descriptions.push(format!("Flush {kind} demand curve, WSFU = {unit}: {}", rows.join(", ")));
            *curve = Some(Curve(points));
        }
    }

    fn read_value(&mut self, line: &mut RowReader, units: Units) {
        let code = line.read(Field::Code, code_named).map(|code| code.name);
        let usage = line.read(Field::Use, choice::<Use>);
        let figures = figures::read(line);
        let section = line.text(Field::Section);
        let Some(typed) = line.require(Field::Fixture, "Name the fixture.", values::text) else { return };
        let name = exact_fixture(&typed).map_or(typed.as_str(), |kind| kind.name());
        if exact_fixture(&typed).is_none() && !figures.has_load() {
            let hint =
                fixture_name(&typed).ok().filter(|meant| meant.leftovers.is_empty()).and_then(|meant| meant.kind);
            let hint = did_you_mean(hint.map(|kind| kind.name()).as_slice());
            line.error(
                Field::Fixture,
                format!("\"{typed}\" is not a built-in name, so it needs its own Total WSFU.{hint}"),
            );
        }
        let loads = [("cold", figures.cold), ("hot", figures.hot), ("total", figures.total)];
        let stated = loads.into_iter().filter_map(|(side, load)| Some(format!("{side} {}", units.show(load?)))).chain(
            [
                figures.flush_valve.map(|valve| format!("flush valve: {}", valve.name())),
                figures.flow.map(|flow| format!("flow {}", units.show(flow))),
                figures.min_pressure.map(|pressure| format!("needs {}", units.show(pressure))),
                figures.min_size.map(|size| format!("supply {}", units.show_size(size))),
            ]
            .into_iter()
            .flatten(),
        );
        let scope: String = code.into_iter().chain(usage.map(Use::name)).map(|word| format!(", {word}")).collect();
        let description = format!("{name}{scope}: {}", list(stated));
        self.values.descriptions.push(description.clone());
        self.values.fixtures.push(FixtureValue { name: key(name), code, usage, figures, section, description });
    }

    fn read_name(&mut self, line: &mut RowReader) {
        let name = line.require(Field::Name, "Give the firm's name for the column or fixture.", values::text);
        let means = line.require(Field::Means, "Give Pipewright's name for it, No load, or Ignore.", values::text);
        let Some((name, means)) = name.zip(means) else { return };
        if key(&means) == "ignore" {
            self.columns.insert(key(&name), None);
        } else if let Some(field) = Field::from_name(&means) {
            self.columns.insert(key(&name), Some(field));
        } else if key(&means) == NO_LOAD {
            self.fixture_names.insert(key(&name), means);
        } else if let (false, Err(advice)) = (self.values.defines(&means), fixture_name(&means)) {
            line.error(Field::Means, format!("Means is \"{means}\", which is no column's name. {advice}"));
        } else {
            self.fixture_names.insert(key(&name), means);
        }
    }

    /// Reads a fixture's name as the firm means it.
    pub fn read_fixture_name(&self, name: &str) -> NameReading {
        let firm_name = self.fixture_names.get(&key(name)).cloned();
        NameReading { meaning: self.meaning(name, firm_name.as_deref()), firm_name, flushing: flushing(name) }
    }

    fn meaning(&self, name: &str, firm_name: Option<&str>) -> NameMeaning {
        let meant = firm_name.unwrap_or(name);
        if key(meant) == NO_LOAD {
            return NameMeaning::Understood(FixtureName::default());
        }
        // A fixture that the firm defined under a name of its own is not taken for one that sounds like it.
        if self.values.defines(meant) && exact_fixture(meant).is_none() {
            return NameMeaning::NotBuiltIn;
        }
        let mut understood = match fixture_name(meant) {
            Ok(understood) => understood,
            Err(advice) => return NameMeaning::Refused(advice),
        };
        if firm_name.is_some() {
            understood.leftovers.clear();
            understood.usage = understood.usage.or_else(|| fixture_name(name).ok()?.usage);
        }
        NameMeaning::Understood(understood)
    }
}
