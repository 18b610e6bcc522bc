//! The duty of each water heater, from the fixtures that it serves.

use std::collections::BTreeMap;

use super::hot_water_use::{self, Factors, FixtureUse, HourlyFigure};
use super::limits::EquipmentLimit;
use super::placed::{self, PlacedDevice};
use super::schedule::{ScheduleLine, each_of, whole};
use crate::design::Solution;
use crate::hydraulics::heater::{StorageHeater, TABLE_TEMPERATURE, TanklessHeater};
use crate::model::text::list;
use crate::model::{
    BtuPerHour, BuildingType, DegF, DeviceKind, FindingCode, Findings, Gallons, Gph, Order, Ordered, Wording, greatest,
};
use crate::project::{DeviceId, DeviceRow, FixtureId, PipeId, Project, Setting};
use crate::tables::Citation;

/// A row of heaters, in the copy and the case that ask the most of it.
pub struct Heater {
    pub row: DeviceId,
    pub duty: HeaterDuty,
}

pub enum HeaterDuty {
    Storage(StorageDuty),
    Tankless(TanklessHeater),
}

/// A storage heater with the figures that it was sized from.
pub struct StorageDuty {
    pub fixtures: Vec<FixtureUse>,
    pub factors: Factors,
    pub heater: StorageHeater,
}

/// The temperatures at a heater.
#[derive(Clone, Copy)]
pub struct Temperatures {
    pub cold: DegF,
    pub entering: DegF,
    pub setting: DegF,
}

impl Temperatures {
    pub(super) fn at(project: &Project, pipe: PipeId, row: &DeviceRow) -> Self {
        let (pipes, cold) = (&project.network.pipes, project.settings.cold_temperature);
        Self {
            cold,
            entering: pipes[pipe].parent.map_or(cold, |feeder| pipes[feeder].temperature),
            setting: row.temperature.unwrap_or(project.settings.hot_temperature),
        }
    }

    /// Whether the heater has anything to do, with water cold enough for the table's figures to mean something.
    pub fn can_be_sized(self) -> bool {
        self.setting.exceeds(self.entering.max(self.cold)) && TABLE_TEMPERATURE.exceeds(self.cold)
    }
}

impl StorageDuty {
    pub fn new(fixtures: Vec<FixtureUse>, factors: Factors, temperatures: Temperatures) -> Self {
        let Temperatures { cold, entering, setting } = temperatures;
        let heater = StorageHeater {
            possible_demand: fixtures.iter().map(FixtureUse::total).sum(),
            demand_factor: factors.demand.value,
            storage_factor: factors.storage.value,
            usable_share: EquipmentLimit::UsableShare.value(),
            cold,
            entering,
            setting,
        };
        Self { fixtures, factors, heater }
    }

    /// The fixtures that have no hourly figure.
    pub fn left_out(&self) -> impl Iterator<Item = &FixtureUse> {
        self.fixtures.iter().filter(|line| line.each().is_none())
    }

    pub fn citations(&self) -> Vec<Citation> {
        let mut cited = vec![EquipmentLimit::UsableShare.cite()];
        cited.extend(
            [&self.factors.demand, &self.factors.storage].into_iter().filter_map(|factor| factor.citation.clone()),
        );
        for line in &self.fixtures {
            if let HourlyFigure::Listed { citation, .. } = &line.figure {
                cited.push(citation.clone());
            }
        }
        cited
    }
}

impl Heater {
    pub fn storage(&self) -> Option<&StorageDuty> {
        match &self.duty {
            HeaterDuty::Storage(duty) => Some(duty),
            HeaterDuty::Tankless(_) => None,
        }
    }

    /// Of all its units on duty together.
    pub fn output(&self) -> BtuPerHour {
        match &self.duty {
            HeaterDuty::Storage(duty) => duty.heater.output(),
            HeaterDuty::Tankless(heater) => heater.output(),
        }
    }

    /// The `Volume` entered, times the units on duty, if that is less than the tank required.
    pub fn short_volume(&self, project: &Project) -> Option<Gallons> {
        let row = &project.rows.devices[self.row];
        let entered = row.volume? * f64::from(row.duty_count());
        self.storage()?.heater.tank().exceeds(entered).then_some(entered)
    }

    pub(super) fn schedule_line(&self, project: &Project, copies: u32) -> ScheduleLine {
        let (row, units) = (&project.rows.devices[self.row], project.settings.units);
        let share = 1.0 / f64::from(row.duty_count());
        let output = whole(units, self.output() * share);
        let (name, duty) = match &self.duty {
            HeaterDuty::Storage(duty) => {
                let heater = &duty.heater;
                let [rise, setting] = [units.show(heater.rise()), units.show(heater.setting)];
                let (recovery, tank) = (whole(units, heater.recovery() * share), whole(units, heater.tank() * share));
                let mut text = format!("{recovery} recovery at {rise} rise to {setting}; {tank} tank; {output} output");
                if duty.left_out().next().is_some() {
                    text += &format!(", not counting {}", list(duty.left_out().map(|line| &line.name)));
                }
                ("Water heater", text)
            }
            HeaterDuty::Tankless(heater) => {
                let [flow, rise] = [units.show(heater.flow * share), units.show(heater.rise())];
                let setting = units.show(heater.setting);
                (DeviceKind::TANKLESS, format!("{flow} at {rise} rise to {setting}; {output} output"))
            }
        };
        ScheduleLine::of_row(row, name, copies, each_of(row, duty))
    }
}

/// A tankless heater needs only its flow. A storage heater is sized when the project has a `Building type`.
pub fn all(project: &Project, trees: &[&Solution], findings: &mut Findings) -> Vec<Heater> {
    let factors = factors(project, findings);
    let mut heaters = Vec::new();
    let mut by_row = placed::by_row(trees, DeviceKind::Heater);
    by_row.retain(|&row, _| project.rows.devices[row].is_tankless || factors.is_some());
    let served = if by_row.is_empty() { Vec::new() } else { trees.iter().map(|tree| served_fixtures(tree)).collect() };
    let uses = factors.as_ref().map(|factors| uses_by_row(project, factors.building)).unwrap_or_default();
    let served_by = |placed: &PlacedDevice| {
        let tree = trees.iter().position(|&tree| std::ptr::eq(tree, placed.tree))?;
        served[tree].get(&placed.pipe)
    };
    for (row, copies) in by_row {
        let device = &project.rows.devices[row];
        let temperatures = |placed: &PlacedDevice| Temperatures::at(&placed.tree.project, placed.pipe, device);
        let heating = copies.iter().filter(|placed| temperatures(placed).can_be_sized());
        let duty = match &factors {
            Some(factors) if !device.is_tankless => {
                let loaded = heating.filter_map(|placed| Some((temperatures(placed), served_by(placed)?)));
                greatest(loaded, |(_, counts)| possible_demand(counts, &uses)).and_then(|(temperatures, counts)| {
                    warn_of_missing_figures(project, device, counts, &uses, findings);
                    warn_of_unblended_use(project, counts, temperatures, findings);
                    let duty = StorageDuty::new(fixture_lines(counts, &uses), factors.clone(), temperatures);
                    duty.heater.possible_demand.exceeds(Gph(0.0)).then_some(HeaterDuty::Storage(duty))
                })
            }
            _ => greatest(heating.filter(|placed| placed.flow.0 > 0.0), |placed| placed.flow).map(|placed| {
                let Temperatures { entering, setting, .. } = temperatures(placed);
                HeaterDuty::Tankless(TanklessHeater { flow: placed.flow, entering, setting })
            }),
        };
        match duty {
            Some(duty) => heaters.push(Heater { row, duty }),
            None => warn_of_unsized_heater(project, device, temperatures(&copies[0]), findings),
        }
    }
    for heater in &heaters {
        warn_of_small_tank(project, heater, findings);
    }
    heaters
}

fn factors(project: &Project, findings: &mut Findings) -> Option<Factors> {
    let settings = &project.settings;
    let Some(building) = settings.building_type else {
        if let Some(row) = project.rows.fixtures.iter().find(|row| row.hot_water_use.is_some()) {
            let message = "Hot water use was not used, since a storage heater is sized only when Building type is set.";
            findings.note(FindingCode::HeaterNotSized, &row.place, message);
        }
        return None;
    };
    let place = settings.cell(Setting::BuildingType);
    let factors = Factors::new(building, settings.heater_demand_factor, settings.heater_storage_factor);
    let heaters = || project.rows.devices.iter().filter(|row| row.kind == DeviceKind::Heater);
    if heaters().next().is_none() {
        let message = "Building type is set, but no Water heater is on the Devices sheet, so none was sized.";
        findings.note(FindingCode::HeaterNotSized, place, message);
    } else if factors.is_none() && heaters().any(|row| !row.is_tankless) {
        let message = "The fixture method has no figures for this type of building, so no storage heater was sized."
            .with_advice(
                "Set Heater demand factor and Heater storage factor, and give each hot fixture its Hot water \
                 use.",
            );
        findings.warn(FindingCode::HeaterNotSized, place, message);
    }
    factors
}

/// How many fixtures of each row.
type FixtureCounts = BTreeMap<FixtureId, u32>;
/// What one fixture of each row that takes hot water uses.
type UsesByRow = BTreeMap<FixtureId, Vec<FixtureUse>>;

/// For each pipe at which water is heated, the fixtures downstream, including any beyond a further heater.
fn served_fixtures(tree: &Solution) -> BTreeMap<PipeId, FixtureCounts> {
    let pipes = &tree.project.network.pipes;
    let mut served: BTreeMap<PipeId, FixtureCounts> = BTreeMap::new();
    for (placed, row) in tree.project.fixtures() {
        let nearest = placed.hot.and_then(|pipe| pipes[pipe].heater);
        for heater in std::iter::successors(nearest, |&heater| pipes[pipes[heater].parent?].heater) {
            *served.entry(heater).or_default().entry(placed.row).or_default() += row.quantity;
        }
    }
    served
}

fn uses_by_row(project: &Project, building: BuildingType) -> UsesByRow {
    let hot_rows = project.rows.fixtures.iter_enumerated().filter(|(_, row)| row.hot.is_some());
    hot_rows.map(|(id, row)| (id, hot_water_use::of_row(row, building))).collect()
}

/// Each fixture, or each part of a group, with its row and how many there are.
fn each_use<'a>(
    counts: &'a FixtureCounts,
    uses: &'a UsesByRow,
) -> impl Iterator<Item = (FixtureId, &'a FixtureUse, u32)> {
    counts.iter().flat_map(|(&row, &count)| uses.get(&row).into_iter().flatten().map(move |one| (row, one, count)))
}

fn possible_demand(counts: &FixtureCounts, uses: &UsesByRow) -> Gph {
    each_use(counts, uses).map(|(_, one, count)| one.total() * f64::from(count)).sum()
}

fn fixture_lines(counts: &FixtureCounts, uses: &UsesByRow) -> Vec<FixtureUse> {
    let mut lines = Vec::new();
    for (_, one, count) in each_use(counts, uses) {
        hot_water_use::add(&mut lines, one, count);
    }
    lines.order_by(|a, b| a.name.cmp(&b.name));
    lines
}

fn warn_of_missing_figures(
    project: &Project,
    heater: &DeviceRow,
    counts: &FixtureCounts,
    uses: &UsesByRow,
    findings: &mut Findings,
) {
    let missing = || each_use(counts, uses).filter(|(_, one, _)| one.each().is_none());
    let Some((first, ..)) = missing().next() else { return };
    let mut names: Vec<String> = Vec::new();
    for (row, one, _) in missing() {
        let tag = &project.rows.fixtures[row].tag;
        let name = if *tag == one.name { tag.clone() } else { format!("{tag} ({})", one.name) };
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let message = format!(
        "The duty of {} leaves out {}, for which the table has no hourly figure in this type of \
                 building.",
        heater.tag,
        list(names)
    )
    .with_advice("Give the Hot water use of each, or 0.");
    findings.warn(FindingCode::NoHotWaterUse, &project.rows.fixtures[first].place, message);
}

/// The method takes hotter water to be blended down to 140 °F, which a fixture that requires it hotter does not do.
fn warn_of_unblended_use(project: &Project, counts: &FixtureCounts, at: Temperatures, findings: &mut Findings) {
    let units = project.settings.units;
    for row in counts.keys().map(|&row| &project.rows.fixtures[row]) {
        if let Some((hourly, required)) = row.hot_water_use.zip(row.temperature.as_ref())
            && required.value.exceeds(TABLE_TEMPERATURE)
            && !required.value.exceeds(at.setting)
        {
            let equivalent = hourly * (required.value.above(at.cold) / TABLE_TEMPERATURE.above(at.cold));
            let [hourly, equivalent] = [hourly, equivalent].map(|each| units.show(each));
            let message =
                format!("The Hot water use of {} is taken to be at {}.", row.tag, units.show(TABLE_TEMPERATURE))
                    .with_advice(format!(
                        "If it draws {hourly} at {}, give {equivalent} instead.",
                        units.show(required.value)
                    ));
            findings.warn(FindingCode::UnblendedUse, &required.place, message);
        }
    }
}

fn warn_of_unsized_heater(project: &Project, row: &DeviceRow, at: Temperatures, findings: &mut Findings) {
    let units = project.settings.units;
    let reason = if at.can_be_sized() {
        "nothing that it serves has a hot water demand".into()
    } else {
        format!("it is set at {}, and the water reaches it at {}", units.show(at.setting), units.show(at.entering))
    };
    findings.warn(FindingCode::HeaterNotSized, &row.place, format!("{} was not sized: {reason}.", row.tag));
}

fn warn_of_small_tank(project: &Project, heater: &Heater, findings: &mut Findings) {
    let (row, units) = (&project.rows.devices[heater.row], project.settings.units);
    let Some((entered, duty)) = heater.short_volume(project).zip(heater.storage()) else { return };
    let message = format!(
        "{} holds {}{}, under the {} that the fixture method gives.",
        row.tag,
        units.show(entered),
        if row.count > 1 { " in its units on duty" } else { "" },
        whole(units, duty.heater.tank())
    )
    .with_advice("Use a larger tank, or confirm with the manufacturer that more recovery makes up for it.");
    findings.warn(FindingCode::SmallHeater, &row.place, message);
}
