//! Joins rows by the names typed in them, and reports duplicate names, unknown names and loops.

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};
use typed_index_collections::ti_vec;

use super::ids::{PerSegment, SegmentId, TypicalId};
use super::rows::{Name, PlacementRow, Rows, SegmentRow};
use super::scope::{PerScope, Scope};
use crate::model::text::{did_you_mean, key, list, name_key, nearest};
use crate::model::{FindingCode, Findings, System};

/// How many unknown names get a suggestion. Each suggestion costs a pass over every name.
const MOST_SUGGESTIONS: u32 = 100;

/// What `import` writes in `From` when the model does not show what feeds a segment.
pub const UNKNOWN_FEEDER: &str = "?";

/// What a name refers to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Feed {
    /// The source; in a typical, the cold or hot segment that it is placed on.
    Inlet(System),
    Row(SegmentId),
}

/// The segments of one scope.
#[derive(Default)]
pub struct ScopeSegments {
    /// The typical's name. Empty for the building.
    pub name: String,
    pub segments: Vec<SegmentId>,
    /// Whether the segments' `From` and `To` are nodes.
    uses_nodes: bool,
    by_name: FxHashMap<String, SegmentId>,
    /// The segments that end at each node.
    by_end: FxHashMap<String, Vec<SegmentId>>,
}

/// The connections between segment rows, before typicals are expanded.
pub struct Links<'a> {
    rows: &'a PerSegment<SegmentRow>,
    pub scopes: PerScope<ScopeSegments>,
    by_typical: FxHashMap<String, TypicalId>,
    /// What feeds each segment: one thing, several for a return, or none when the name was wrong.
    pub feeds: PerSegment<Vec<Feed>>,
    pub is_return: PerSegment<bool>,
    suggestions_left: Cell<u32>,
}

/// The inlet that a name stands for, if it is one of the reserved names.
fn inlet(name: &str) -> Option<System> {
    match key(name).as_str() {
        "source" | "inlet" | "coldinlet" => Some(System::Cold),
        "hotinlet" => Some(System::Hot),
        _ => name.is_empty().then_some(System::Cold),
    }
}

/// The inlet that feeds a segment that no other feeds. A hot segment takes the hot inlet unless it names the cold one.
fn inlet_feed(row: &SegmentRow) -> Feed {
    let from = &row.from.value;
    if row.entered_system() == Some(System::Hot) && key(from) != "coldinlet" {
        Feed::Inlet(System::Hot)
    } else {
        Feed::Inlet(inlet(from).unwrap_or(System::Cold))
    }
}

impl<'a> Links<'a> {
    pub fn new(rows: &'a Rows, findings: &mut Findings) -> Self {
        let mut links = Self {
            rows: &rows.segments,
            scopes: PerScope::default(),
            by_typical: FxHashMap::default(),
            feeds: PerSegment::new(),
            is_return: PerSegment::new(),
            suggestions_left: Cell::new(MOST_SUGGESTIONS),
        };
        for name in rows.typical_columns() {
            links.add_typical(name);
        }
        let risers: FxHashSet<SegmentId> = rows.placements.iter().flat_map(PlacementRow::risers).collect();
        for row in rows.segments.keys() {
            links.add_segment(row, risers.contains(&row), findings);
        }
        for row in rows.segments.keys() {
            let feeds = if risers.contains(&row) { Vec::new() } else { links.feeds_of(row, findings) };
            links.feeds.push(feeds);
        }
        links.mark_returns();
        links.feed_risers(rows, findings);
        links.keep_one_feeder_each(findings);
        links.report_nodes_fed_twice(findings);
        for scope in links.scopes.keys() {
            links.report_extra_starts(scope, findings);
        }
        links.report_loops(findings);
        links
    }

    /// The typical of this name, if any row belongs to it.
    pub fn typical(&self, name: &Name) -> Option<TypicalId> {
        self.by_typical.get(&name_key(&name.value)).copied()
    }

    /// The scope of a segment, fixture or placement row with this in its `Typical` column.
    pub fn scope(&self, typical: Option<&Name>) -> Scope {
        typical.and_then(|name| self.typical(name)).map_or(Scope::Building, Scope::Typical)
    }

    fn scope_of(&self, row: SegmentId) -> Scope {
        self.scope(self.rows[row].typical.as_ref())
    }

    fn add_typical(&mut self, name: &Name) {
        self.by_typical.entry(name_key(&name.value)).or_insert_with(|| {
            let segments = ScopeSegments { name: name.value.clone(), ..ScopeSegments::default() };
            self.scopes.typicals.push_and_get_key(segments)
        });
    }

    fn add_segment(&mut self, id: SegmentId, is_riser: bool, findings: &mut Findings) {
        let row = &self.rows[id];
        let scope = self.scope_of(id);
        let scope = &mut self.scopes[scope];
        scope.segments.push(id);
        let first = *scope.by_name.entry(name_key(&row.name.value)).or_insert(id);
        if first != id {
            let name = &row.name.value;
            let other = &self.rows[first].name.place;
            let message = format!("The name \"{name}\" is already used at {other}. Give each segment its own name.");
            findings.error(FindingCode::DuplicateName, &row.name.place, message);
        }
        if let Some(to) = &row.to {
            scope.uses_nodes = true;
            scope.by_end.entry(name_key(&to.value)).or_default().push(id);
        } else if is_riser {
            // Among nodes, a stack's riser segment ends at a node of its own name.
            scope.by_end.entry(name_key(&row.name.value)).or_default().push(id);
        }
    }

    /// A stack's risers are fed from its `Cold segment` and `Hot segment`, which are looked up as any placement's are.
    fn feed_risers(&mut self, rows: &Rows, findings: &mut Findings) {
        for floor in &rows.placements {
            for (riser, column) in [(floor.cold_riser, "Cold segment"), (floor.hot_riser, "Hot segment")] {
                let Some(riser) = riser else { continue };
                let feed = self.find(self.scope_of(riser), &self.rows[riser].from, column, findings);
                self.feeds[riser].extend(feed);
            }
        }
    }

    /// What a segment's `From` refers to. Empty when the name is unknown.
    fn feeds_of(&self, id: SegmentId, findings: &mut Findings) -> Vec<Feed> {
        let row = &self.rows[id];
        let from = &row.from.value;
        let scope = self.scope_of(id);
        let segments = &self.scopes[scope];
        if segments.uses_nodes {
            return match segments.by_end.get(&name_key(from)) {
                Some(feeders) => feeders.iter().copied().map(Feed::Row).collect(),
                None => vec![inlet_feed(row)],
            };
        }

        let named = |name: &str| segments.by_name.get(&name_key(name.trim())).copied().map(Feed::Row);
        let is_inlet = inlet(from).is_some();
        match named(from) {
            // A segment that is itself called "Source" is not its own feeder.
            Some(feed) if is_inlet && feed == Feed::Row(id) => return vec![inlet_feed(row)],
            Some(feed) => return vec![feed],
            None if is_inlet => return vec![inlet_feed(row)],
            None => {}
        }
        let merging: Option<Vec<Feed>> = from.split([',', ';', '+', '&']).map(named).collect();
        if let Some(feeds) = merging {
            return feeds;
        }
        if from == UNKNOWN_FEEDER {
            let message = format!(
                "From is \"{from}\": the import could not tell what feeds {}. Name the segment that feeds it, or \
                 connect it in the model and import again.",
                row.name.value
            );
            findings.error(FindingCode::UnknownSegment, &row.from.place, message);
            return Vec::new();
        }
        let hint = self.suggest(scope, from, " Name the segment that feeds this one, or write Source.");
        let message = format!("From is \"{from}\", but no segment{} has that name.{hint}", self.of_typical(scope));
        findings.error(FindingCode::UnknownSegment, &row.from.place, message);
        Vec::new()
    }

    fn is_from_return(&self, feed: Feed) -> bool {
        matches!(feed, Feed::Row(feeder) if self.is_return[feeder])
    }

    /// A segment with no `System` is a return when returns feed it.
    fn mark_returns(&mut self) {
        self.is_return = self.rows.iter().map(|row| row.entered_system() == Some(System::Return)).collect();
        let fed_rows = self.fed_rows();
        let mut stack: Vec<SegmentId> = self.rows.keys().filter(|&id| self.is_return[id]).collect();
        while let Some(feeder) = stack.pop() {
            for &id in &fed_rows[feeder] {
                let row = &self.rows[id];
                if self.is_return[id] || row.system.is_some() {
                    continue;
                }
                // At a node where a supply pipe also ends, the return stops and the supply continues.
                if row.to.is_none() || self.feeds[id].iter().all(|&feed| self.is_from_return(feed)) {
                    self.is_return[id] = true;
                    stack.push(id);
                }
            }
        }
    }

    /// For each segment, the segments that it feeds directly.
    fn fed_rows(&self) -> PerSegment<Vec<SegmentId>> {
        let mut fed = ti_vec![Vec::new(); self.rows.len()];
        for (row, feeds) in self.feeds.iter_enumerated() {
            for &feed in feeds {
                if let Feed::Row(feeder) = feed {
                    fed[feeder].push(row);
                }
            }
        }
        fed
    }

    /// Leaves each supply segment with at most one feeder, which is not a return.
    fn keep_one_feeder_each(&mut self, findings: &mut Findings) {
        for (id, row) in self.rows.iter_enumerated() {
            if self.is_return[id] {
                continue;
            }
            let feeds = &self.feeds[id];
            let mut feeder = feeds.iter().copied().find(|&feed| !self.is_from_return(feed));
            let names_only_returns = !feeds.is_empty() && feeder.is_none();
            if row.to.is_some() {
                feeder = feeder.or(Some(Feed::Inlet(System::Cold)));
            } else if feeds.len() > 1 || names_only_returns {
                let message = format!(
                    "From is \"{}\", but a cold or hot segment has one cold or hot feeder. Only returns merge. \
                     To close a ring, name the other side in Tie to.",
                    row.from.value
                );
                findings.error(FindingCode::Loop, &row.from.place, message);
            }
            self.feeds[id] = feeder.into_iter().collect();
        }
    }

    fn report_nodes_fed_twice(&self, findings: &mut Findings) {
        for ending_at_node in self.scopes.iter().flat_map(|scope| scope.by_end.values()) {
            let mut supplies = ending_at_node.iter().filter(|&&row| !self.is_return[row]);
            if let (Some(&first), Some(&second)) = (supplies.next(), supplies.next())
                && let Some(node) = &self.rows[second].to
            {
                let message = format!(
                    "Node \"{}\" is already fed by {}, so this makes a loop. If it is a ring, end this segment at a node \
                     of its own, and name the other in Tie to.",
                    node.value, self.rows[first].name.value
                );
                findings.error(FindingCode::Loop, &node.place, message);
            }
        }
    }

    /// A blank or misspelled `From` must not be taken as a second service. The building has one source, and a typical
    /// has a cold inlet and a hot one.
    fn report_extra_starts(&self, scope: Scope, findings: &mut Findings) {
        let (mut cold, mut hot) = (Vec::new(), Vec::new());
        for &row in &self.scopes[scope].segments {
            if !self.is_return[row]
                && let [Feed::Inlet(system)] = self.feeds[row][..]
            {
                let starts = if system == System::Hot && scope != Scope::Building { &mut hot } else { &mut cold };
                starts.push(&self.rows[row].from);
            }
        }
        for starts in [cold, hot] {
            self.report_all_but_first_start(scope, &starts, findings);
        }
    }

    /// `starts` holds the `From` of each segment at one inlet. Any number of them may name the inlet or the same node.
    fn report_all_but_first_start(&self, scope: Scope, starts: &[&Name], findings: &mut Findings) {
        let names_inlet = |from: &Name| !from.value.is_empty() && inlet(&from.value).is_some();
        let Some(first) = starts.iter().find(|from| names_inlet(from)).or(starts.first()) else { return };
        for from in starts {
            if names_inlet(from) || from.place == first.place || findings.has_error_at(&from.place) {
                continue;
            }
            let message = if from.value.is_empty() {
                let start = if scope == Scope::Building { "Source" } else { "Cold inlet or Hot inlet" };
                format!("From is blank, but {} is already the start. Name the feeder, or write {start}.", first.place)
            } else if name_key(&from.value) != name_key(&first.value) {
                let hint = self.suggest(scope, &from.value, "");
                format!("No segment ends at node \"{}\", and {} is already the start.{hint}", from.value, first.place)
            } else {
                continue;
            };
            findings.error(FindingCode::UnknownSegment, &from.place, message);
        }
    }

    /// The segment that feeds a supply segment. `None` at an inlet, and for a return.
    fn supply_feeder(&self, row: SegmentId) -> Option<SegmentId> {
        match self.feeds[row][..] {
            [Feed::Row(feeder)] if !self.is_return[row] => Some(feeder),
            _ => None,
        }
    }

    /// Walks upstream from each segment until it meets a visited one. A walk that meets itself has found a loop.
    fn report_loops(&self, findings: &mut Findings) {
        let mut visited_from: PerSegment<Option<SegmentId>> = ti_vec![None; self.rows.len()];
        for start in self.rows.keys() {
            let mut next = Some(start);
            while let Some(row) = next
                && visited_from[row].is_none()
            {
                visited_from[row] = Some(start);
                next = self.supply_feeder(row);
            }
            if let Some(row) = next
                && visited_from[row] == Some(start)
            {
                self.report_loop(row, findings);
            }
        }
    }

    fn report_loop(&self, first: SegmentId, findings: &mut Findings) {
        let next_in_loop = |&row: &SegmentId| self.supply_feeder(row).filter(|&feeder| feeder != first);
        let names = list(std::iter::successors(Some(first), next_in_loop).map(|row| &self.rows[row].name.value));
        let message = format!(
            "Following From goes round in a loop through {names} and never reaches the source. A ring is closed with Tie to."
        );
        findings.error(FindingCode::Loop, &self.rows[first].from.place, message);
    }

    /// The supply segment, or the inlet of a typical, that a fixture, device or placement names.
    pub fn find(&self, scope: Scope, name: &Name, column: &str, findings: &mut Findings) -> Option<Feed> {
        let segments = &self.scopes[scope];
        let wanted = name_key(&name.value);
        let by_name = segments.by_name.get(&wanted).copied();
        let ending_at_node = segments.by_end.get(&wanted).into_iter().flatten();
        let by_node = ending_at_node.copied().find(|&row| !self.is_return[row]);
        let problem = match (by_name, by_node) {
            (Some(row), _) if self.is_return[row] => "but that is a return. Name a cold or hot segment.".into(),
            (Some(row), Some(other)) if row != other => {
                "which is the name of one segment and the end node of another. Rename one of them.".into()
            }
            (Some(row), _) | (None, Some(row)) => return Some(Feed::Row(row)),
            (None, None) => {
                if scope != Scope::Building
                    && let Some(system) = inlet(&name.value)
                {
                    return Some(Feed::Inlet(system));
                }
                let hint = self.suggest(scope, &name.value, " Use a name from the Segment column.");
                format!("but no segment{} has that name.{hint}", self.of_typical(scope))
            }
        };
        findings.error(FindingCode::UnknownSegment, &name.place, format!("{column} is \"{}\", {problem}", name.value));
        None
    }

    /// The return of this name, if there is one.
    pub fn return_named(&self, scope: Scope, name: &Name) -> Option<SegmentId> {
        self.scopes[scope].by_name.get(&name_key(&name.value)).copied().filter(|&row| self.is_return[row])
    }

    /// Whether a cold or hot segment ends at a node of this name.
    pub fn is_supply_node(&self, scope: Scope, name: &Name) -> bool {
        self.scopes[scope].by_end.get(&name_key(&name.value)).into_iter().flatten().any(|&row| !self.is_return[row])
    }

    /// The return that a placement names as its `Return segment`.
    pub fn find_return(&self, scope: Scope, name: &Name, findings: &mut Findings) -> Option<SegmentId> {
        if let Some(row) = self.return_named(scope, name) {
            return Some(row);
        }
        let (code, problem) = if self.scopes[scope].by_name.contains_key(&name_key(&name.value)) {
            (FindingCode::BadReturn, "but that is not a return. Name a segment whose System is Return.".into())
        } else {
            let hint = self.suggest(scope, &name.value, " Use a name from the Segment column.");
            (FindingCode::UnknownSegment, format!("but no segment{} has that name.{hint}", self.of_typical(scope)))
        };
        findings.error(code, &name.place, format!("Return segment is \"{}\", {problem}", name.value));
        None
    }

    /// The words that place a segment in its typical. Empty for the building.
    fn of_typical(&self, scope: Scope) -> String {
        match scope {
            Scope::Building => String::new(),
            Scope::Typical(_) => format!(" of typical {}", self.scopes[scope].name),
        }
    }

    /// Suggests the segment and node names nearest to `typed`, or gives `fallback`.
    fn suggest(&self, scope: Scope, typed: &str, fallback: &str) -> String {
        let Some(left) = self.suggestions_left.get().checked_sub(1) else { return fallback.into() };
        self.suggestions_left.set(left);
        let rows = self.scopes[scope].segments.iter().map(|&row| &self.rows[row]);
        let names = rows.flat_map(|row| [&row.name].into_iter().chain(&row.to));
        let near = nearest(typed, names.map(|name| name.value.as_str()));
        if near.iter().any(|name| is_another_floor(typed, name)) {
            return " Check the floor. A stack with no First length has no riser to its first floor: name its feed."
                .into();
        }
        if near.is_empty() { fallback.into() } else { did_you_mean(&near) }
    }
}

/// Whether two names are those of one stack's riser at different floors, such as `East cold 2` and `East cold 3`.
fn is_another_floor(typed: &str, name: &str) -> bool {
    let [typed, name] = [typed, name].map(|name| name.trim_end_matches(|c: char| c.is_ascii_digit()).to_lowercase());
    typed == name && (name.ends_with(" cold ") || name.ends_with(" hot "))
}
