//! An expansion tank for each heater in a closed system.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::closed_parts::{ClosedParts, ListedTank};
use super::heaters::{Heater, Temperatures};
use super::limits::EquipmentLimit;
use super::schedule::{ScheduleLine, whole};
use crate::codes::{CodeProfile, RuleKey};
use crate::design::Solution;
use crate::design::advice::recirculation::Recirculation;
use crate::hydraulics::friction::volume;
use crate::hydraulics::tanks::{HeatedWater, expansion_tank};
use crate::model::{DeviceKind, FindingCode, Findings, Gallons, Ordered, Psi, Units, Wording, greatest};
use crate::project::{DeviceId, DeviceRow, PipeId, Project, qualified};
use crate::tables::Citation;

/// The highest pressure that expansion may bring the system to.
#[derive(Clone)]
pub struct Maximum {
    pub pressure: Psi,
    /// The code's section, when it is the code's limit.
    pub section: Option<String>,
    pub citation: Citation,
}

impl Maximum {
    pub fn under(code: &CodeProfile) -> Self {
        let limit = code.limit::<Psi>(RuleKey::MaxExpansionPressure);
        limit.map_or_else(Self::usual, |limit| Self {
            pressure: limit.value,
            section: Some(limit.rule.section.clone()),
            citation: limit.rule.cite(),
        })
    }

    /// Where the code sets none: a margin under a heater's relief valve.
    pub fn usual() -> Self {
        let limit = EquipmentLimit::ExpansionMaximum;
        Self { pressure: Psi(limit.value()), section: None, citation: limit.cite() }
    }
}

/// The tank for a row of heaters, in the copy that needs the largest.
#[derive(Clone)]
pub struct ExpansionTank {
    pub heater: DeviceId,
    /// The device that closes the system.
    pub closer: DeviceId,
    pub listed: Option<ListedTank>,
    /// What the heaters hold, standby units included.
    pub heater_volume: Gallons,
    pub circulated_volume: Gallons,
    pub water: HeatedWater,
    /// The highest static pressure at the tank.
    pub precharge: Psi,
    pub maximum: Maximum,
    /// How much more static pressure the lowest outlet has than the tank; 0 if none is lower.
    pub lowest_outlet_gain: Psi,
    /// In how many copies of the heater the system is closed.
    pub copies: u32,
    /// The lowest precharge of those copies.
    pub lowest_precharge: Psi,
}

impl ExpansionTank {
    /// `None` when the static pressure is already at the maximum.
    pub fn size(&self) -> Option<Gallons> {
        expansion_tank(self.water.expansion(), self.precharge, self.maximum.pressure)
    }

    /// The size that would hold the lowest outlet, and not only the tank, to the maximum.
    pub fn size_for_lowest_outlet(&self) -> Option<Gallons> {
        expansion_tank(self.water.expansion(), self.precharge, self.maximum.pressure - self.lowest_outlet_gain)
    }

    pub(super) fn schedule_line(&self, project: &Project) -> ScheduleLine {
        let (heater, units) = (&project.rows.devices[self.heater], project.settings.units);
        let precharge = describe_precharge([self.lowest_precharge, self.precharge], units);
        let [acceptance, maximum] =
            [units.show(units.round_up(self.water.expansion())), units.show(self.maximum.pressure)];
        let duty = match self.size() {
            Some(size) => format!(
                "For {}, holding {}: {} tank; {acceptance} acceptance; precharge {precharge}",
                heater.tag,
                whole(units, self.heater_volume),
                units.show(units.round_up(size))
            ),
            None => {
                format!("For {}: no size, since the static pressure is not under the {maximum} allowed", heater.tag)
            }
        };
        let name = "Expansion tank";
        match self.listed.map(|tank| &project.rows.devices[tank.row]) {
            Some(row) => ScheduleLine::of_row(row, name, if row.typical.is_some() { self.copies } else { 1 }, duty),
            None => ScheduleLine {
                tag: String::new(),
                equipment: name,
                quantity: self.copies,
                location: qualified(heater.typical.as_ref(), &heater.segment.value),
                duty,
                product: String::new(),
            },
        }
    }
}

fn describe_precharge([lowest, highest]: [Psi; 2], units: Units) -> String {
    if highest.exceeds(lowest) {
        format!("{} to {}, the static pressure at each", units.number(lowest), units.show(highest))
    } else {
        units.show(highest)
    }
}

pub fn all(
    solution: &Solution,
    trees: &[&Solution],
    recirculation: &Recirculation,
    heaters: &[Heater],
    findings: &mut Findings,
) -> Vec<ExpansionTank> {
    let project = &solution.project;
    if project.rows.devices.iter().all(|row| row.kind != DeviceKind::Heater) {
        return Vec::new();
    }
    let parts = ClosedParts::new(solution);
    let closed_in_a_case = closers_in_cases(solution, trees);
    let circulated = circulated_volumes(solution, recirculation);
    let maximum = Maximum::under(&project.settings.code);
    let mut copies_by_row: BTreeMap<DeviceId, Vec<ExpansionTank>> = BTreeMap::new();
    let mut unknown_volumes = BTreeMap::new();
    for (id, pipe) in project.network.pipes.iter_enumerated() {
        let as_entered = parts.closer(id).map(|at| project.network.pipes[at.pipe].devices[at.position]);
        let Some(closer) = as_entered.or_else(|| closed_in_a_case.get(pipe.id.as_str()).copied()) else { continue };
        let listed = parts.tank_for(id);
        let precharge = solution.pressures[listed.map_or(id, |tank| tank.pipe)].static_start;
        // Heaters on one segment share its circulated pipe, which is counted with the first.
        let mut circulated_volume = circulated.get(&id).copied().unwrap_or_default();
        for &heater in pipe.devices.iter().filter(|&&row| project.rows.devices[row].kind == DeviceKind::Heater) {
            let row = &project.rows.devices[heater];
            let Some(heater_volume) = heater_volume(row, heaters.iter().find(|sized| sized.row == heater)) else {
                if listed.is_none() {
                    let (_, [low, high]) = unknown_volumes.entry(heater).or_insert((closer, [precharge; 2]));
                    (*low, *high) = (low.min(precharge), high.max(precharge));
                }
                continue;
            };
            let Temperatures { cold, setting: hot, .. } = Temperatures::at(project, id, row);
            let tank = ExpansionTank {
                heater,
                closer,
                listed,
                heater_volume,
                circulated_volume,
                water: HeatedWater { volume: heater_volume + circulated_volume, cold, hot },
                precharge,
                maximum: maximum.clone(),
                lowest_outlet_gain: parts.highest_static(id).map_or(Psi(0.0), |most| (most - precharge).max(Psi(0.0))),
                copies: 1,
                lowest_precharge: precharge,
            };
            circulated_volume = Gallons(0.0);
            if tank.water.expansion().exceeds(Gallons(0.0)) {
                copies_by_row.entry(heater).or_default().push(tank);
            }
        }
    }
    note_unknown_volumes(project, &unknown_volumes, findings);
    warn_of_small_tanks(project, copies_by_row.values().flatten(), findings);
    let tanks: Vec<ExpansionTank> = copies_by_row.values().filter_map(|copies| largest(copies)).collect();
    for tank in tanks.iter().filter(|tank| tank.size().is_none()) {
        warn_of_high_static(project, tank, findings);
    }
    tanks
}

/// The `Volume` entered, else the tank that was sized. A tankless heater holds nothing unless it is said to.
fn heater_volume(row: &DeviceRow, sized: Option<&Heater>) -> Option<Gallons> {
    let each = match row.volume.filter(|volume| volume.0 > 0.0) {
        Some(volume) => volume,
        None if row.is_tankless => Gallons(0.0),
        None => sized?.storage()?.heater.tank() / f64::from(row.duty_count()),
    };
    Some(each * f64::from(row.count))
}

/// By the name of a heater's pipe, the device that closes its system when some feed of a tie is shut.
fn closers_in_cases<'a>(solution: &Solution, trees: &[&'a Solution]) -> FxHashMap<&'a str, DeviceId> {
    let mut closers = FxHashMap::default();
    for tree in trees.iter().filter(|&&tree| !std::ptr::eq(tree, solution)) {
        let (parts, pipes) = (ClosedParts::new(tree), &tree.project.network.pipes);
        for (id, pipe) in pipes.iter_enumerated().filter(|(id, pipe)| pipe.heater == Some(*id)) {
            closers.extend(parts.closer(id).map(|at| (pipe.id.as_str(), pipes[at.pipe].devices[at.position])));
        }
    }
    closers
}

/// For each heater's pipe, the water in the pipe that it keeps hot: circulated supplies and returns.
fn circulated_volumes(solution: &Solution, recirculation: &Recirculation) -> FxHashMap<PipeId, Gallons> {
    let project = &solution.project;
    let mut volumes: FxHashMap<PipeId, Gallons> = FxHashMap::default();
    for (&pipe, leg) in &recirculation.supplies {
        if let Some(heater) = project.network.pipes[pipe].heater {
            *volumes.entry(heater).or_default() += volume(leg.run.inside_diameter, project.segment(pipe).length);
        }
    }
    for (return_pipe, leg) in project.network.returns.iter().zip(&recirculation.returns) {
        let length = project.rows.segments[return_pipe.row].length;
        *volumes.entry(return_pipe.heater).or_default() += volume(leg.run.inside_diameter, length);
    }
    volumes
}

/// One that has no size counts as the largest.
fn largest(copies: &[ExpansionTank]) -> Option<ExpansionTank> {
    let worst = greatest(copies, |tank| tank.size().unwrap_or(Gallons(f64::MAX)))?;
    Some(ExpansionTank {
        copies: u32::try_from(copies.len()).unwrap_or(u32::MAX),
        lowest_precharge: copies.iter().map(|tank| tank.precharge).fold(worst.precharge, Psi::min),
        ..worst.clone()
    })
}

/// `heaters` gives, for each heater row, the device that closes its system and the range of its copies' static pressures.
fn note_unknown_volumes(
    project: &Project,
    heaters: &BTreeMap<DeviceId, (DeviceId, [Psi; 2])>,
    findings: &mut Findings,
) {
    let devices = &project.rows.devices;
    for (&heater, &(closer, precharge)) in heaters {
        let message = format!(
            "{} closes the system, so {} needs an expansion tank, precharged to {}.",
            devices[closer].tag,
            devices[heater].tag,
            describe_precharge(precharge, project.settings.units)
        )
        .with_advice("To size it, give the heater's Volume or set Building type.");
        findings.note(FindingCode::ExpansionControl, &devices[heater].place, message);
    }
}

/// Checks each listed tank's `Volume` against the sum for the heaters that it serves.
fn warn_of_small_tanks<'a>(project: &Project, tanks: impl Iterator<Item = &'a ExpansionTank>, findings: &mut Findings) {
    let mut required: BTreeMap<ListedTank, Gallons> = BTreeMap::new();
    for tank in tanks {
        if let Some((listed, size)) = tank.listed.zip(tank.size()) {
            *required.entry(listed).or_default() += size;
        }
    }
    let mut most: BTreeMap<DeviceId, Gallons> = BTreeMap::new();
    for (listed, size) in required {
        most.entry(listed.row).and_modify(|kept| *kept = kept.max(size)).or_insert(size);
    }
    let units = project.settings.units;
    for (row, size) in most {
        let row = &project.rows.devices[row];
        if let Some(entered) = row.volume.map(|each| each * f64::from(row.duty_count()))
            && size.exceeds(entered)
        {
            let [entered, size] = [entered, units.round_up(size)].map(|volume| units.show(volume));
            let message =
                format!("{} holds {entered}, under the {size} required.", row.tag).with_advice("Use a larger tank.");
            findings.warn(FindingCode::SmallExpansionTank, &row.place, message);
        }
    }
}

fn warn_of_high_static(project: &Project, tank: &ExpansionTank, findings: &mut Findings) {
    let (heater, units) = (&project.rows.devices[tank.heater], project.settings.units);
    let message = format!(
        "No expansion tank can serve {}: the static pressure there is {}, and the most allowed is {}{}.",
        heater.tag,
        units.show(tank.precharge),
        units.show(tank.maximum.pressure),
        tank.maximum.section.as_ref().map(|section| format!(" ({section})")).unwrap_or_default()
    )
    .with_advice("Lower the pressure ahead of it.");
    findings.warn(FindingCode::ExpansionPressure, &heater.place, message);
}
