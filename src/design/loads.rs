//! The load on each pipe: the sum over the fixtures that it feeds.

use super::draws::{Draw, Draws};
use crate::codes::counted::{CountedUnits, Counts};
use crate::model::{CurveChoice, Gpm, Order, Ordered, System, Wsfu};
use crate::project::{Connection, FixtureRow, PipesAndSource, Project};

/// Loads are summed in whole millionths, so that neither the order of the rows nor rounding can move a pipe to
/// another row of a table.
const SCALE: f64 = 1e6;

/// The fixtures that one pipe feeds, summed in integers.
#[derive(Clone, Copy, Debug, Default)]
pub struct ConnectedLoad {
    /// Fixture units × `SCALE`.
    units: i128,
    /// Continuous flow, in gpm × `SCALE`².
    continuous: i128,
    /// How many there are of each kind of fixture whose load depends on the count.
    counts: [i64; 4],
    /// How many call for the flush valve curve.
    flush_valves: i64,
    pub fixtures: i64,
}

impl ConnectedLoad {
    /// Adds `other` this many times. A negative `times` subtracts.
    pub fn add(&mut self, other: &Self, times: i64) {
        self.units += other.units * i128::from(times);
        self.continuous += other.continuous * i128::from(times);
        for (count, more) in self.counts.iter_mut().zip(other.counts) {
            *count += more * times;
        }
        self.flush_valves += other.flush_valves * times;
        self.fixtures += other.fixtures * times;
    }

    /// This share of its units and continuous flow. What is counted by the fixture is not divided.
    pub fn share(&self, share: f64) -> Self {
        if share == 1.0 {
            return *self;
        }
        let part = |whole: i128| (whole as f64 * share).round() as i128;
        Self { units: part(self.units), continuous: part(self.continuous), ..*self }
    }

    pub fn counts(&self) -> Counts {
        self.counts.map(i64::unsigned_abs)
    }

    pub fn load(&self, counted_units: &CountedUnits) -> Wsfu {
        let counted = if self.counts == [0; 4] { 0.0 } else { counted_units.load(self.counts()).0 };
        Wsfu((self.units as f64 + (counted * SCALE).round()) / SCALE)
    }

    pub fn continuous(&self) -> Gpm {
        Gpm(self.continuous as f64 / (SCALE * SCALE))
    }

    pub fn has_flush_valve(&self) -> bool {
        self.flush_valves > 0
    }

    /// One fixture with `load` as its units. It is counted as a flush valve or hose bibb only on its primary side: the
    /// cold one, if it has two.
    fn of_fixture(row: &FixtureRow, load: Wsfu, is_primary_side: bool) -> Self {
        let mut counts = [0; 4];
        if is_primary_side && let Some(kind) = row.counted {
            counts[kind as usize] = 1;
        }
        let units = (load.0 * SCALE).round() as i128;
        let continuous = (row.continuous.0 * SCALE * SCALE).round() as i128;
        Self {
            units,
            continuous,
            counts,
            flush_valves: i64::from(row.takes_valve_curve() && is_primary_side && row.cold.is_some()),
            fixtures: 1,
        }
    }

    /// What one fixture puts on its cold or its hot connection.
    pub fn of_side(row: &FixtureRow, system: System) -> Self {
        if row.cold.is_none() || row.hot.is_none() {
            Self::of_fixture(row, row.load.total, true)
        } else if system == System::Cold {
            Self::of_fixture(row, row.load.cold, true)
        } else {
            Self::of_fixture(row, row.load.hot, false)
        }
    }

    /// What a pipe carries of one fixture: its cold load and its share of the hot, but never more than its total.
    fn of_draw(row: &FixtureRow, has_both_sides: bool, draw: &Draw) -> Self {
        let total = Self::of_fixture(row, row.load.total, true);
        if !has_both_sides {
            return total.share(draw.share_of_flow());
        }
        let cold = Self::of_fixture(row, row.load.cold, true);
        let hot = Self::of_fixture(row, row.load.hot, false).share(draw.hot_share);
        match (draw.feeds_cold, draw.hot_share) {
            (false, _) => hot,
            (true, 0.0) => cold,
            (true, 1.0) => total,
            (true, _) => Self { units: total.units.min(cold.units + hot.units), ..total },
        }
    }
}

/// A load and its flow on the demand curve.
pub struct CurveReading {
    pub load: Wsfu,
    /// Whether the flush valve curve was read.
    pub flush_valve: bool,
    pub flow: Gpm,
}

/// Converts a connected load to a flow on the project's demand curve.
pub fn read_curve(project: &Project, connected: &ConnectedLoad) -> CurveReading {
    let settings = &project.settings;
    let load = connected.load(&settings.code.counted);
    let flush_valve =
        settings.curve == CurveChoice::Valve || (settings.curve == CurveChoice::Auto && connected.has_flush_valve());
    CurveReading { load, flush_valve, flow: project.curves.flow(load, flush_valve, settings.lookup) }
}

/// The load on each pipe and on the source, from the fixtures that `includes` accepts.
///
/// A pipe carries a fixture's total if it feeds both connections, otherwise the cold or the hot value. Upstream of
/// a mixing valve with a cold feed, the hot value is shared between the valve's two inlets.
pub fn connected_loads(
    project: &Project,
    includes: impl Fn(&Connection, &FixtureRow) -> bool,
) -> PipesAndSource<ConnectedLoad> {
    let network = &project.network;
    let draws = Draws::new(project);
    let mut pipes = network.per_pipe(ConnectedLoad::default());
    let mut source = ConnectedLoad::default();
    for (placed, row) in project.fixtures().filter(|(placed, row)| includes(placed, row)) {
        let quantity = i64::from(row.quantity);
        source.add(&ConnectedLoad::of_fixture(row, row.load.total, true), quantity);
        for draw in draws.of(placed.cold, placed.hot) {
            let load = ConnectedLoad::of_draw(row, placed.cold.is_some() && placed.hot.is_some(), &draw);
            pipes[draw.pipe].add(&load, quantity);
            if let Some(until) = draw.until {
                pipes[until].add(&load, -quantity);
            }
        }
    }
    network.sum_upstream(&mut pipes, |feeder, fed| feeder.add(fed, 1));
    PipesAndSource { pipes, source }
}

/// For each pipe and the source, the largest of the flows of the fixtures that it feeds. Each inlet of a mixing valve
/// takes its share of a flow.
pub fn largest_flows<'a>(
    project: &Project,
    fixtures: impl IntoIterator<Item = (&'a Connection, Gpm)>,
) -> PipesAndSource<Gpm> {
    let draws = Draws::new(project);
    let mut largest = project.network.per_pipe_and_source(Gpm(0.0));
    for (placed, flow) in fixtures {
        for draw in draws.of(placed.cold, placed.hot) {
            largest.pipes[draw.pipe] = largest.pipes[draw.pipe].max(flow * draw.share_of_flow());
        }
        largest.source = largest.source.max(flow);
    }
    for (index, pipe) in project.network.pipes.iter_enumerated().rev() {
        let Some(feeder) = pipe.parent else { continue };
        let drawn = largest.pipes[index] * project.blend(index).map_or(1.0, |blend| blend.hot_share());
        largest.pipes[feeder] = largest.pipes[feeder].max(drawn);
    }
    largest
}

/// For each pipe and the source, the largest flow that one fixture below it must get.
pub fn largest_own_flows(project: &Project) -> PipesAndSource<Gpm> {
    let own_flows = project.fixtures().filter_map(|(placed, row)| Some((placed, row.least_pipe_flow()?)));
    largest_flows(project, own_flows)
}

/// For each pipe and the source, the flow of the largest hose bibbs below it, as many as run at once.
pub fn hose_flows(project: &Project) -> PipesAndSource<Gpm> {
    let mut rates: Vec<Gpm> = project.rows.fixtures.iter().filter_map(|row| row.hose_flow).collect();
    rates.order_by(|a, b| b.0.total_cmp(&a.0));
    rates.dedup();
    let mut flows = project.network.per_pipe_and_source(Gpm(0.0));
    let mut may_still_run = flows.map(|_| project.settings.hose_bibbs.map_or(i64::MAX, i64::from));
    for rate in rates {
        let bibbs = connected_loads(project, |_, row| row.hose_flow == Some(rate));
        for ((flow, may_still_run), bibbs) in flows.iter_mut().zip(may_still_run.iter_mut()).zip(bibbs.iter()) {
            let running = bibbs.fixtures.min(*may_still_run);
            *may_still_run -= running;
            *flow += rate * running as f64;
        }
    }
    flows
}
