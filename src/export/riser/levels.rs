//! Sorts the runs of a drawing into levels by their elevation.

use super::piping::{PerRun, Piping, RunId};
use crate::model::{Feet, Order, Ordered, Units};

/// Runs that end within this height of each other are on one level, unless the higher is a floor of a stack.
const LEVEL_DEPTH: Feet = Feet(6.0);

#[derive(Clone, Copy)]
struct Level {
    low: Feet,
    high: Feet,
    floor: Option<u32>,
}

pub struct Levels {
    /// Counted from the lowest.
    pub of_run: PerRun<usize>,
    levels: Vec<Level>,
    datum: Option<Feet>,
}

impl Levels {
    pub fn new(piping: &Piping) -> Self {
        let mut runs: Vec<RunId> = piping.runs.keys().collect();
        runs.order_by(|&a, &b| piping.runs[a].elevation.0.total_cmp(&piping.runs[b].elevation.0));
        let mut of_run = piping.per_run(0);
        let mut levels: Vec<Level> = Vec::new();
        for id in runs {
            let (elevation, floor) = (piping.runs[id].elevation, piping.runs[id].floor);
            let belongs = |level: &Level| {
                let is_other_floor = floor.is_some() && level.floor != floor && elevation.exceeds(level.high);
                !(elevation - level.low).exceeds(LEVEL_DEPTH) && !is_other_floor
            };
            match levels.last_mut() {
                Some(level) if belongs(level) => {
                    *level = Level { high: elevation, floor: level.floor.or(floor), ..*level }
                }
                _ => levels.push(Level { low: elevation, high: elevation, floor }),
            }
            of_run[id] = levels.len() - 1;
        }
        Self { of_run, levels, datum: piping.datum }
    }

    /// Such as `Floor 3, 28 ft` or `10 to 14 ft`. A typical on one level needs none.
    pub fn label(&self, level: usize, units: Units) -> Option<String> {
        if self.datum.is_some() && self.levels.len() == 1 {
            return None;
        }
        let Level { low, high, floor } = self.levels[level];
        let [low, high] = [low, high].map(|elevation| elevation - self.datum.unwrap_or_default());
        let floor = floor.filter(|_| self.datum.is_none()).map(|floor| format!("Floor {floor}, ")).unwrap_or_default();
        let from =
            if units.number(low) == units.number(high) { String::new() } else { format!("{} to ", units.number(low)) };
        Some(format!("{floor}{from}{}", units.show(high)))
    }
}
