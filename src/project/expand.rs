//! Expands every copy of every typical into its own pipes and fixtures, so that each can be checked at its own pressure.

use rustc_hash::{FxHashMap, FxHashSet};
use typed_index_collections::{TiVec, ti_vec};

use super::ids::{DeviceId, FixtureId, InstanceId, PerSegment, PlacementId, SegmentId, TypicalId, UnorderedPipeId};
use super::link::{Feed, Links};
use super::parts::{Connection, TypicalInstance};
use super::rows::{DeviceRow, Name, PlacementRow, Rows};
use super::scope::{PerScope, Scope};
use crate::model::text::{did_you_mean, nearest};
use crate::model::{DeviceKind, FindingCode, Findings, Order, System};

/// The most segments in one project, with its typicals expanded.
pub const MAX_SEGMENTS: usize = 200_000;
/// How deep typicals may be nested. Each level lengthens the name of everything in it.
const MOST_NESTING: usize = 50;
/// The most characters in a copy's name, with those of the copies that it is in.
const LONGEST_COPY_NAME: usize = 2000;

/// What feeds a pipe.
#[derive(Clone, Copy)]
pub enum Feeder {
    Source,
    Pipe(UnorderedPipeId),
    /// The feeder was not found, which has been reported.
    Unknown,
}

impl Feeder {
    pub fn pipe(self) -> Option<UnorderedPipeId> {
        match self {
            Self::Pipe(pipe) => Some(pipe),
            Self::Source | Self::Unknown => None,
        }
    }
}

/// A pipe before the network is put in order.
pub struct UnorderedPipe {
    pub row: SegmentId,
    pub id: String,
    pub copy: Option<InstanceId>,
    pub feeder: Feeder,
    pub devices: Vec<DeviceId>,
}

#[derive(Default)]
pub struct Expanded {
    pub pipes: TiVec<UnorderedPipeId, UnorderedPipe>,
    pub fixtures: Vec<Connection<UnorderedPipeId>>,
    pub copies: TiVec<InstanceId, TypicalInstance<UnorderedPipeId>>,
    /// The devices on each segment row, in the order that water passes them.
    pub devices: PerSegment<Vec<DeviceId>>,
}

impl Expanded {
    fn is_too_large(&self) -> bool {
        self.pipes.len() > MAX_SEGMENTS || self.copies.len() > MAX_SEGMENTS || self.fixtures.len() / 2 > MAX_SEGMENTS
    }

    /// `copy`, the copy that it is in, and so on outward.
    fn enclosing(&self, copy: Option<InstanceId>) -> impl Iterator<Item = InstanceId> {
        std::iter::successors(copy, |&copy| self.copies[copy].within)
    }
}

/// Where a fixture or a placement takes its water. Either side may be absent.
#[derive(Clone, Copy)]
struct Supplies {
    cold: Option<Feed>,
    hot: Option<Feed>,
}

/// A fixture row with its names resolved.
struct LinkedFixture {
    row: FixtureId,
    supplies: Supplies,
}

/// A placement row with its names resolved.
struct LinkedPlacement {
    row: PlacementId,
    typical: TypicalId,
    supplies: Supplies,
}

/// The rows of one scope.
#[derive(Default)]
struct Contents {
    /// The cold and hot segments. Returns are written out by `return_copies`.
    segments: Vec<SegmentId>,
    fixtures: Vec<LinkedFixture>,
    placements: Vec<LinkedPlacement>,
    /// `None` when no placement of the typical says whether it is a dwelling.
    is_dwelling: Option<bool>,
}

struct Expander<'a> {
    rows: &'a Rows,
    links: &'a Links<'a>,
    contents: &'a PerScope<Contents>,
    /// Each segment row's position among those of its scope.
    positions: PerSegment<usize>,
    expanded: Expanded,
}

/// The building, or the one copy of a typical, that is being expanded.
struct Expansion {
    /// `None` for the building.
    copy: Option<InstanceId>,
    /// The start of the name of everything in it.
    prefix: String,
    /// How many pipes come before its own.
    pipes_before: usize,
    /// The copy that is the dwelling it is part of.
    dwelling: Option<InstanceId>,
}

/// `None` when the building is too large.
pub fn expand(rows: &Rows, links: &Links, findings: &mut Findings) -> Option<Expanded> {
    let contents = contents_of_scopes(rows, links, findings);
    let mut positions = ti_vec![0; rows.segments.len()];
    for scope in contents.iter() {
        for (position, &row) in scope.segments.iter().enumerate() {
            positions[row] = position;
        }
    }
    let expanded = Expanded { devices: devices_on_segments(rows, links, findings), ..Expanded::default() };
    let mut expander = Expander { rows, links, contents: &contents, positions, expanded };

    // Breadth first: expanding the building or a copy appends the copies placed in it.
    expander.expand_one(None, findings);
    for copy in (0..).map(InstanceId::from) {
        if expander.expanded.is_too_large() {
            let message = format!(
                "With its typicals written out, the project passes the limit of {MAX_SEGMENTS} segments or {} fixture rows.",
                2 * MAX_SEGMENTS
            );
            findings.error(FindingCode::TooLarge, None, message);
            return None;
        }
        if copy == expander.expanded.copies.next_key() {
            break;
        }
        expander.expand_one(Some(copy), findings);
    }
    report_unplaced(rows, links, findings);
    Some(expander.expanded)
}

fn contents_of_scopes(rows: &Rows, links: &Links, findings: &mut Findings) -> PerScope<Contents> {
    let mut contents = links.scopes.map(|scope| {
        let segments = scope.segments.iter().copied().filter(|&row| !links.is_return[row]).collect();
        Contents { segments, ..Contents::default() }
    });
    for (id, row) in rows.fixtures.iter_enumerated() {
        let scope = links.scope(row.typical.as_ref());
        if let Some(supplies) = find_supplies(links, scope, row.cold.as_ref(), row.hot.as_ref(), findings) {
            contents[scope].fixtures.push(LinkedFixture { row: id, supplies });
        }
    }
    for (id, row) in rows.placements.iter_enumerated() {
        let scope = links.scope(row.within.as_ref());
        let supplies = find_supplies(links, scope, row.cold.as_ref(), row.hot.as_ref(), findings);
        let Some(typical) = known_typical(links, &row.typical, findings) else { continue };
        if let Some(supplies) = supplies {
            contents[scope].placements.push(LinkedPlacement { row: id, typical, supplies });
        }
        let Some(is_dwelling) = &row.dwelling else { continue };
        let first_answer = *contents.typicals[typical].is_dwelling.get_or_insert(is_dwelling.value);
        if is_dwelling.value != first_answer {
            let message =
                format!("Another row says otherwise of {}: it is a dwelling or it is not.", row.typical.value);
            findings.error(FindingCode::Conflict, &is_dwelling.place, message);
        }
    }
    contents
}

/// `None` when either name is wrong. Both are looked up, so that both errors are reported.
fn find_supplies(
    links: &Links,
    scope: Scope,
    cold_name: Option<&Name>,
    hot_name: Option<&Name>,
    findings: &mut Findings,
) -> Option<Supplies> {
    let cold = cold_name.and_then(|name| links.find(scope, name, "Cold segment", findings));
    let hot = hot_name.and_then(|name| links.find(scope, name, "Hot segment", findings));
    let are_found = cold.is_some() == cold_name.is_some() && hot.is_some() == hot_name.is_some();
    are_found.then_some(Supplies { cold, hot })
}

/// Reports a name that no typical has.
fn known_typical(links: &Links, name: &Name, findings: &mut Findings) -> Option<TypicalId> {
    let typical = links.typical(name);
    if typical.is_none() {
        let known_names = links.scopes.typicals.iter().map(|scope| scope.name.as_str());
        let hint = did_you_mean(&nearest(&name.value, known_names));
        let message = format!("No segment or fixture row has \"{}\" in its Typical column.{hint}", name.value);
        findings.error(FindingCode::UnknownTypical, &name.place, message);
    }
    typical
}

fn devices_on_segments(rows: &Rows, links: &Links, findings: &mut Findings) -> PerSegment<Vec<DeviceId>> {
    let mut on_row = ti_vec![Vec::new(); rows.segments.len()];
    for (index, device) in rows.devices.iter_enumerated() {
        let scope = match &device.typical {
            None => Some(Scope::Building),
            Some(name) => known_typical(links, name, findings).map(Scope::Typical),
        };
        let Some(scope) = scope else { continue };
        if let Some(row) = links.return_named(scope, &device.segment)
            && !links.is_supply_node(scope, &device.segment)
        {
            check_suits_return(device, findings);
            on_row[row].push(index);
            continue;
        }
        match links.find(scope, &device.segment, "Segment", findings) {
            Some(Feed::Row(row)) => on_row[row].push(index),
            Some(Feed::Inlet(_)) => {
                let message = "A device sits on a segment. Name the typical's first segment instead of its inlet.";
                findings.error(FindingCode::UnknownSegment, &device.segment.place, message);
            }
            None => {}
        }
    }
    for devices in &mut on_row {
        // Of two PRVs in series, the higher setting comes first.
        devices.order_by(|&a, &b| {
            let (a, b) = (&rows.devices[a], &rows.devices[b]);
            a.kind.cmp(&b.kind).then(b.setting.0.total_cmp(&a.setting.0)).then(a.tag.cmp(&b.tag))
        });
    }
    on_row
}

fn check_suits_return(device: &DeviceRow, findings: &mut Findings) {
    use DeviceKind::{CheckValve, Circulator, ExpansionTank, Other, Strainer};
    if !matches!(device.kind, Circulator | CheckValve | Strainer | ExpansionTank | Other) {
        let message = format!(
            "Segment is \"{}\", which is a return, and a {} cannot be on one. A return takes a {Circulator}, \
             {CheckValve}, {Strainer}, {ExpansionTank} or {Other}.",
            device.segment.value, device.kind
        );
        findings.error(FindingCode::BadReturn, &device.segment.place, message);
    }
}

fn report_unplaced(rows: &Rows, links: &Links, findings: &mut Findings) {
    let mut placed_or_reported: FxHashSet<TypicalId> =
        rows.placements.iter().filter_map(|row| links.typical(&row.typical)).collect();
    for typical in rows.typical_columns() {
        if let Some(id) = links.typical(typical)
            && placed_or_reported.insert(id)
        {
            let placed_names = rows.placements.iter().map(|row| row.typical.value.as_str());
            let hint = did_you_mean(&nearest(&typical.value, placed_names));
            let message = format!(
                "Typical \"{}\" is never placed, so its rows would count for nothing.{hint} Give it a row on the \
                 Typicals sheet, with a Count of 0 if it is not used.",
                typical.value
            );
            findings.error(FindingCode::UnknownTypical, &typical.place, message);
        }
    }
}

impl Expander<'_> {
    /// Adds the pipes and fixtures of the building or of one copy, and queues the copies placed in it.
    fn expand_one(&mut self, copy: Option<InstanceId>, findings: &mut Findings) {
        let instance = copy.map(|copy| &self.expanded.copies[copy]);
        let scope = instance.map_or(Scope::Building, |instance| Scope::Typical(instance.typical));
        let expansion = Expansion {
            copy,
            prefix: instance.map_or(String::new(), |instance| format!("{} / ", instance.label)),
            pipes_before: self.expanded.pipes.len(),
            dwelling: instance.and_then(|instance| instance.dwelling),
        };
        let contents = &self.contents[scope];
        for &row in &contents.segments {
            self.add_pipe(&expansion, row, findings);
        }
        for fixture in &contents.fixtures {
            let [cold, hot] = self.supply_pipes(&expansion, fixture.supplies, findings);
            let connection = Connection { row: fixture.row, cold, hot, copy, dwelling: expansion.dwelling };
            self.expanded.fixtures.push(connection);
        }
        let mut label_counts = FxHashMap::default();
        for placement in &contents.placements {
            self.add_copies(&expansion, placement, &mut label_counts, findings);
        }
    }

    fn add_pipe(&mut self, expansion: &Expansion, row: SegmentId, findings: &mut Findings) {
        let feeder = match self.links.feeds[row].first() {
            Some(&feed) => self.feeder(expansion, feed, findings),
            None => Feeder::Unknown,
        };
        let id = format!("{}{}", expansion.prefix, self.rows.segments[row].name.value);
        let devices = self.expanded.devices[row].clone();
        self.expanded.pipes.push(UnorderedPipe { row, id, copy: expansion.copy, feeder, devices });
    }

    /// `label_counts` holds how many copies in this expansion have each base label so far.
    fn add_copies(
        &mut self,
        expansion: &Expansion,
        placement: &LinkedPlacement,
        label_counts: &mut FxHashMap<String, u32>,
        findings: &mut Findings,
    ) {
        let row = &self.rows.placements[placement.row];
        let typical = placement.typical;
        if self.expanded.enclosing(expansion.copy).any(|copy| self.expanded.copies[copy].typical == typical) {
            let message = format!("{} is placed inside itself.", row.typical.value);
            findings.error(FindingCode::Loop, &row.typical.place, message);
            return;
        }
        let [cold, hot] = self.supply_pipes(expansion, placement.supplies, findings);
        let base_label = base_label(row);
        let depth = self.expanded.enclosing(expansion.copy).count();
        if depth >= MOST_NESTING || expansion.prefix.len() + base_label.len() > LONGEST_COPY_NAME {
            let message = format!(
                "Typicals may be nested to a limit of {MOST_NESTING} deep, with {LONGEST_COPY_NAME} characters in all \
                 their names. This one passes it."
            );
            findings.error(FindingCode::TooLarge, &row.typical.place, message);
            return;
        }

        let is_dwelling = self.contents.typicals[typical].is_dwelling == Some(true);
        // One copy over the limit is enough for the project to be refused.
        let room = (MAX_SEGMENTS + 1).saturating_sub(self.expanded.copies.len());
        let number = label_counts.entry(base_label.clone()).or_default();
        for _ in (0..row.count).take(room) {
            *number += 1;
            let suffix = if row.count > 1 || *number > 1 { format!(" #{number}") } else { String::new() };
            let id = self.expanded.copies.next_key();
            self.expanded.copies.push(TypicalInstance {
                placement: placement.row,
                typical,
                label: format!("{}{base_label}{suffix}", expansion.prefix),
                within: expansion.copy,
                cold,
                hot,
                dwelling: expansion.dwelling.or(is_dwelling.then_some(id)),
            });
        }
    }

    /// The cold pipe and the hot pipe that `supplies` stand for in this expansion.
    fn supply_pipes(
        &self,
        expansion: &Expansion,
        supplies: Supplies,
        findings: &mut Findings,
    ) -> [Option<UnorderedPipeId>; 2] {
        [supplies.cold, supplies.hot].map(|feed| self.feeder(expansion, feed?, findings).pipe())
    }

    /// What `feed` stands for in this expansion. Reports an inlet that the copy's placement leaves unconnected.
    fn feeder(&self, expansion: &Expansion, feed: Feed, findings: &mut Findings) -> Feeder {
        let system = match feed {
            Feed::Row(row) => return Feeder::Pipe(UnorderedPipeId::from(expansion.pipes_before + self.positions[row])),
            Feed::Inlet(system) => system,
        };
        let Some(copy) = expansion.copy else { return Feeder::Source };
        let instance = &self.expanded.copies[copy];
        let inlet = if system == System::Cold { instance.cold } else { instance.hot };
        if let Some(pipe) = inlet {
            return Feeder::Pipe(pipe);
        }
        let typical = &self.rows.placements[instance.placement].typical;
        let message = format!("{} takes water from its {system} inlet. Give a {system} segment.", typical.value);
        findings.error(FindingCode::MissingValue, &typical.place, message);
        Feeder::Unknown
    }
}

/// The label of a placement's copies, before they are numbered.
fn base_label(row: &PlacementRow) -> String {
    let segment = row.cold.as_ref().or(row.hot.as_ref()).map_or("", |segment| &segment.value);
    row.label.clone().unwrap_or_else(|| format!("{} on {segment}", row.typical.value))
}
