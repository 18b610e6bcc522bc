//! The trees that a network with ties or several services is sized as.
//!
//! Fixture-unit flows do not add, so a ring cannot be balanced. It is sized as it must work with a valve shut: each tie
//! gives two cases, one with each of its feeds shut and every other tie shut too. A service with no tie is one case.

use std::collections::BTreeSet;

use super::ancestry::Ancestry;
use super::ids::{DeviceId, FixtureId, PipeId};
use super::resolved::Project;
use super::rewiring::{Rewired, Wiring};
use crate::model::Origin;

pub struct CaseName {
    /// Such as `CW-2 shut` or `Service S-2` for a service with no tie.
    pub text: String,
    /// Whether a feed is shut.
    pub is_outage: bool,
}

impl CaseName {
    /// `text` with this case named ahead of it.
    pub fn introduce(&self, text: &str) -> String {
        format!("{}{}: {text}", if self.is_outage { "With " } else { "" }, self.text)
    }
}

/// `text`, with its case named ahead of it if it has one.
pub fn in_case(case: Option<&CaseName>, text: String) -> String {
    match case {
        Some(case) => case.introduce(&text),
        None => text,
    }
}

pub struct Case {
    pub name: CaseName,
    /// The whole building in this case. Loads are summed on this, since a fixture may draw on two services.
    pub building: Rewired,
    /// The part that one service feeds, which is what is sized.
    pub tree: Rewired,
    /// The fixtures that get no water, if any.
    pub cut_off: Option<CutOff>,
}

pub struct CutOff {
    /// It passes no water backward.
    pub device: DeviceId,
    pub fixtures: BTreeSet<FixtureId>,
}

/// Empty for a plain tree. Several tees into existing pipe are a plain tree too, unless they are tied.
pub fn all(project: &Project) -> Vec<Case> {
    let network = &project.network;
    let has_several_services = network.services().count() > 1 && project.settings.origin == Origin::Service;
    if project.ties.all.is_empty() && !has_several_services {
        return Vec::new();
    }
    let ancestry = Ancestry::new(&network.pipes);
    let mut cases = Vec::new();
    let mut tied_roots = BTreeSet::new();
    for &tie in &project.ties.all {
        let [own_side, other_side] = tie.sides(network, &ancestry);
        for (feeder, shut_side) in [(tie.joins, own_side), (tie.pipe, other_side)] {
            let mut wiring = Wiring::as_entered(network);
            let blocked_by = wiring.feed_backward(feeder, &shut_side, &project.rows);
            let shut = &network.pipes[shut_side.last().copied().unwrap_or(feeder)].id;
            let name = CaseName { text: format!("{shut} shut"), is_outage: true };
            tied_roots.insert(network.root_of(feeder));
            cases.push(Case::new(project, &wiring, network.root_of(feeder), name, blocked_by));
        }
    }
    tell_apart(&mut cases, project);
    let as_entered = Wiring::as_entered(network);
    for &root in network.roots.iter().filter(|root| !tied_roots.contains(root)) {
        let name = CaseName { text: format!("Service {}", network.pipes[root].id), is_outage: false };
        cases.push(Case::new(project, &as_entered, root, name, None));
    }
    cases
}

/// Two rings may share a feed. Such a case's name then says which tie is open.
fn tell_apart(cases: &mut [Case], project: &Project) {
    let names: Vec<String> = cases.iter().map(|case| case.name.text.clone()).collect();
    for (pair, tie) in cases.chunks_mut(2).zip(&project.ties.all) {
        for case in pair.iter_mut().filter(|case| names.iter().filter(|name| **name == case.name.text).count() > 1) {
            case.name.text += &format!(" and tie {} open", project.network.pipes[tie.pipe].id);
        }
    }
}

impl Case {
    fn new(project: &Project, wiring: &Wiring, root: PipeId, name: CaseName, blocked_by: Option<DeviceId>) -> Self {
        let building = wiring.tree(&wiring.open_roots());
        let mut tree = wiring.tree(&[root]);
        if tree.network.fixtures.is_empty() {
            // A tree with no outlet cannot be solved by itself.
            tree = building.clone();
        }
        let cut_off = blocked_by.map(|device| CutOff { device, fixtures: dry_fixtures(project, &building) });
        Self { name, building, tree, cut_off: cut_off.filter(|cut_off| !cut_off.fixtures.is_empty()) }
    }
}

/// The fixture rows that have lost a connection, or whose mixing valve has lost its cold feed.
fn dry_fixtures(project: &Project, building: &Rewired) -> BTreeSet<FixtureId> {
    let entered = &project.network.fixtures;
    let mut connections_left = vec![0; entered.len()];
    for (placed, &index) in building.network.fixtures.iter().zip(&building.entered_connection) {
        connections_left[index] = placed.pipes().count();
    }
    for (pipe, &as_entered) in building.network.pipes.iter().zip(&building.entered_pipe) {
        if pipe.cold_feed.is_none() && project.network.pipes[as_entered].cold_feed.is_some() {
            let placed = building.network.fixtures.iter().zip(&building.entered_connection);
            for (_, &index) in placed.filter(|(placed, _)| placed.hot.is_some_and(|hot| pipe.subtree.contains(hot))) {
                connections_left[index] = 0;
            }
        }
    }
    let dry = entered.iter().zip(connections_left).filter(|(placed, left)| *left < placed.pipes().count());
    dry.map(|(placed, _)| placed.row).collect()
}
