//! Writes each stack out as ordinary rows: a placement on each floor, and the riser segments that reach it.
//!
//! The stack `East` has the segments `East cold 3` and `East hot 3`, which end at its copy `East floor 3`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::expand::MAX_SEGMENTS;
use super::ids::SegmentId;
use super::placement_row::Stack;
use super::rows::{At, Name, PlacementRow, Rows, SegmentRow};
use super::settings::Settings;
use crate::hydraulics::fittings::Fittings;
use crate::model::text::name_key;
use crate::model::{CellRef, Feet, FindingCode, Findings, Wording};

/// The cell that took each segment name, by the keys of its typical and its name.
type TakenNames = FxHashMap<(Option<String>, String), CellRef>;

/// A stack that cannot be written out is reported and placed once, so that its names are still checked.
pub fn write_out(rows: &mut Rows, settings: &Settings, findings: &mut Findings) {
    if rows.placements.iter().all(|row| row.stack.is_none()) {
        return;
    }
    let mut taken: TakenNames = rows.segments.iter().map(|row| (scoped_key(row), row.name.place.clone())).collect();
    warn_of_shared_starts(&rows.placements.raw, findings);
    for mut row in std::mem::take(&mut rows.placements) {
        let Some(stack) = row.stack.take() else {
            rows.placements.push(row);
            continue;
        };
        if rows.segments.len().max(rows.placements.len()) > MAX_SEGMENTS {
            let message = format!("With its stacks written out, the project passes the limit of {MAX_SEGMENTS} rows.");
            findings.error(FindingCode::TooLarge, None, message);
            rows.placements.push(row);
            continue;
        }
        let first_riser = rows.segments.next_key();
        add_floors(rows, &row, &stack, settings);
        if let Some(message) = name_clash(&rows.segments[first_riser..].raw, &mut taken) {
            findings.error(FindingCode::BadStack, &stack.floors.place, message);
            rows.segments.truncate(first_riser.into());
            rows.placements.truncate(rows.placements.len() - stack.floors.value.numbers().len());
            rows.placements.push(row);
        }
    }
}

/// With no `First length`, a stack's first floor is at the end of its feed. Two different floors cannot both be there.
fn warn_of_shared_starts(placements: &[PlacementRow], findings: &mut Findings) {
    let mut first_floors = FxHashMap::default();
    for row in placements {
        let Some(stack) = row.stack.as_ref().filter(|stack| stack.first_length.is_none()) else { continue };
        let Some(feed) = row.cold.as_ref().or(row.hot.as_ref()) else { continue };
        let key = (row.within.as_ref().map(|within| name_key(&within.value)), name_key(&feed.value));
        let floor = stack.floors.value.first;
        let other = *first_floors.entry(key).or_insert(floor);
        if other != floor {
            let message =
                format!("Floor {floor} is at the end of {}, and so is floor {other} of another stack.", feed.value)
                    .with_advice("Give the First length and First rise that reach it.");
            findings.warn(FindingCode::BadStack, &stack.floors.place, message);
        }
    }
}

impl Rows {
    /// The `Floors` cell of each stack, which stands for all of its riser segments.
    pub fn stack_cells(&self) -> FxHashSet<&CellRef> {
        self.placements.iter().flat_map(PlacementRow::risers).map(|riser| &self.segments[riser].name.place).collect()
    }
}

fn scoped_key(row: &SegmentRow) -> (Option<String>, String) {
    (row.typical.as_ref().map(|typical| name_key(&typical.value)), name_key(&row.name.value))
}

/// Takes the names of one stack's risers, or says which of them was already taken.
fn name_clash(risers: &[SegmentRow], taken: &mut TakenNames) -> Option<String> {
    for riser in risers {
        if let Some(other) = taken.get(&scoped_key(riser)) {
            let name = &riser.name.value;
            return Some(format!(
                "This stack has a segment \"{name}\", but that name is already used at {other}. Give the stack its own Name."
            ));
        }
    }
    taken.extend(risers.iter().map(|riser| (scoped_key(riser), riser.name.place.clone())));
    None
}

/// The pipe that reaches one floor.
struct Step {
    length: Feet,
    rise: Option<At<Feet>>,
}

fn add_floors(rows: &mut Rows, entered: &PlacementRow, stack: &Stack, settings: &Settings) {
    let stack_name = entered.label.as_ref().unwrap_or(&entered.typical.value);
    // Each floor's `cold` and `hot` feed the risers to the next.
    let mut floor = entered.clone();
    for number in stack.floors.value.numbers() {
        floor.floor = Some(number);
        floor.label = Some(format!("{stack_name} floor {number}"));
        if let Some(step) = step_to(number, stack) {
            let mut add_riser = |end: &mut Option<Name>, side: &str| -> Option<SegmentId> {
                let end = end.as_mut()?;
                let from = end.clone();
                end.value = format!("{stack_name} {side} {number}");
                Some(rows.segments.push_and_get_key(SegmentRow {
                    name: At { value: end.value.clone(), place: stack.floors.place.clone() },
                    typical: entered.within.clone(),
                    from,
                    to: None,
                    length: step.length,
                    rise: step.rise.clone(),
                    elevation: None,
                    material: stack.material.clone(),
                    fittings: Fittings::Allowance(settings.allowance),
                    size: None,
                    drawn_size: None,
                    system: None,
                    is_tempered: false,
                    tie_to: None,
                    existing: false,
                    insulation: settings.insulation,
                }))
            };
            floor.cold_riser = add_riser(&mut floor.cold, "cold");
            floor.hot_riser = add_riser(&mut floor.hot, "hot");
        }
        rows.placements.push(floor.clone());
    }
}

/// `None` for a first floor that is at the far ends of the named segments.
fn step_to(number: u32, stack: &Stack) -> Option<Step> {
    let floors = stack.floors.value;
    if number == floors.first {
        return Some(Step { length: stack.first_length?, rise: stack.first_rise.clone() });
    }
    let height = stack.floor_height.value;
    let rise = if floors.is_down_fed() { Feet(-height.0) } else { height };
    Some(Step { length: height, rise: Some(At { value: rise, place: stack.floor_height.place.clone() }) })
}
