//! The pipes that one fixture draws through, and how much of its hot water each carries.
//!
//! A fixture's water comes by its cold connection and its hot one, and the hot divides at each mixing valve with a
//! cold feed. What a pipe carries changes only where these routes begin, divide or meet, so only those pipes are listed.

use crate::model::Order;
use crate::project::{Ancestry, PerPipe, PipeId, Project};

/// Shares this close to the whole are the whole.
const SHARE_TOLERANCE: f64 = 1e-9;

/// What one pipe carries of one fixture. Its feeders carry the same, up to `until`.
#[derive(Clone, Copy, Debug)]
pub struct Draw {
    pub pipe: PipeId,
    /// The next pipe upstream that has a draw of its own.
    pub until: Option<PipeId>,
    /// Whether it feeds the fixture's cold connection.
    pub feeds_cold: bool,
    /// The share that it carries of the water at the fixture's hot connection.
    pub hot_share: f64,
}

impl Draw {
    /// The share that it carries of a flow that the fixture may take from either connection.
    pub fn share_of_flow(&self) -> f64 {
        if self.feeds_cold { 1.0 } else { self.hot_share }
    }
}

/// A mixing valve with a cold feed.
#[derive(Clone, Copy)]
struct Split {
    hot_feed: Option<PipeId>,
    cold_feed: PipeId,
    hot_share: f64,
}

pub struct Draws<'a> {
    project: &'a Project,
    pub ancestry: Ancestry<'a>,
    /// For each pipe, the nearest valve upstream of its far end.
    nearest_splits: PerPipe<Option<Split>>,
}

impl<'a> Draws<'a> {
    pub fn new(project: &'a Project) -> Self {
        let pipes = &project.network.pipes;
        let mut nearest_splits: PerPipe<Option<Split>> = PerPipe::with_capacity(pipes.len());
        for (index, pipe) in pipes.iter_enumerated() {
            let own = project.blend(index).map(|blend| Split {
                hot_feed: pipe.parent,
                cold_feed: blend.cold_feed,
                hot_share: blend.hot_share(),
            });
            nearest_splits.push(own.or_else(|| nearest_splits[pipe.parent?]));
        }
        Self { project, ancestry: Ancestry::new(pipes), nearest_splits }
    }

    /// The draws of a fixture with these connections.
    pub fn of(&self, cold: Option<PipeId>, hot: Option<PipeId>) -> Vec<Draw> {
        let changes = self.hot_share_changes(hot);
        let mut pipes: Vec<PipeId> = changes.iter().map(|&(pipe, _)| pipe).chain(cold).collect();
        pipes.order();
        // In depth-first order, all routes meet where neighbors do.
        let meetings: Vec<PipeId> =
            pipes.windows(2).filter_map(|pair| self.ancestry.common(pair[0], pair[1])).collect();
        pipes.extend(meetings);
        pipes.order();
        pipes.dedup();
        let feeds = |pipe: PipeId, fed: PipeId| self.project.network.pipes[pipe].subtree.contains(fed);
        let draw = |(position, &pipe): (usize, &PipeId)| {
            let share: f64 = changes.iter().filter(|&&(at, _)| feeds(pipe, at)).map(|(_, change)| change).sum();
            Draw {
                pipe,
                until: pipes[..position].iter().copied().rfind(|&upstream| feeds(upstream, pipe)),
                feeds_cold: cold.is_some_and(|cold| feeds(pipe, cold)),
                hot_share: if share > 1.0 - SHARE_TOLERANCE { 1.0 } else { share },
            }
        };
        pipes.iter().enumerate().map(draw).collect()
    }

    /// The share of a hot connection's water that is added at the far end of each pipe. Each valve moves its cold share
    /// from its hot feed to its cold feed.
    fn hot_share_changes(&self, hot: Option<PipeId>) -> Vec<(PipeId, f64)> {
        let Some(hot) = hot else { return Vec::new() };
        let (mut changes, mut share) = (vec![(hot, 1.0)], 1.0);
        for split in std::iter::successors(self.nearest_splits[hot], |split| self.nearest_splits[split.hot_feed?]) {
            let cold_share = share * (1.0 - split.hot_share);
            changes.push((split.cold_feed, cold_share));
            changes.extend(split.hot_feed.map(|hot_feed| (hot_feed, -cold_share)));
            share -= cold_share;
        }
        changes
    }
}
