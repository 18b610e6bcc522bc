//! Makes a new tree from a network: with one side of a ring fed backward, or with only some of its roots.

use super::ids::{DeviceId, PerPipe, PipeId, Subtree};
use super::network::Network;
use super::parts::{Connection, Pipe, TypicalInstance};
use super::rows::Rows;

/// Which way the water runs in each pipe. A node is the far end of a pipe as it was entered, and has that pipe's id.
pub struct Wiring<'a> {
    network: &'a Network,
    /// For each node, the pipe that brings water to it; `None` if none does.
    supplier: PerPipe<Option<PipeId>>,
    direction: PerPipe<Direction>,
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Forward,
    Backward,
    Shut,
}

/// A tree made by [`Wiring::tree`], with the way back to the network that it was made from.
#[derive(Clone)]
pub struct Rewired {
    pub network: Network,
    /// For each of its pipes, the same pipe as entered.
    pub entered_pipe: PerPipe<PipeId>,
    /// For each of its pipes, whether the water runs from its far end to its start.
    pub is_reversed: PerPipe<bool>,
    /// For each of its fixture connections, the index of the same one as entered.
    pub entered_connection: Vec<usize>,
}

impl<'a> Wiring<'a> {
    /// Every pipe as it was entered, with every tie shut.
    pub fn as_entered(network: &'a Network) -> Self {
        Self {
            network,
            supplier: network.pipes.keys().map(Some).collect(),
            direction: network.per_pipe(Direction::Forward),
        }
    }

    /// Shuts the last pipe of `side`, and feeds the rest backward from the far end of `feeder`. `side` runs from the tie
    /// toward the source. Gives the device at which the water stops, if one passes none backward.
    pub fn feed_backward(&mut self, feeder: PipeId, side: &[PipeId], rows: &Rows) -> Option<DeviceId> {
        let mut supplier = Some(feeder);
        let mut blocked_by = None;
        for (position, &pipe) in side.iter().enumerate() {
            self.supplier[pipe] = supplier;
            let is_last = position + 1 == side.len();
            if supplier.is_some() && !is_last {
                // Devices stand at a pipe's start, so backward flow meets the last of them first.
                let mut devices = self.network.pipes[pipe].devices.iter().copied();
                blocked_by = devices.rfind(|&device| rows.devices[device].kind.is_one_way());
            }
            supplier = if is_last || blocked_by.is_some() { None } else { Some(pipe) };
            self.direction[pipe] = if supplier.is_some() { Direction::Backward } else { Direction::Shut };
        }
        blocked_by
    }

    /// The roots that are not shut.
    pub fn open_roots(&self) -> Vec<PipeId> {
        self.network.roots.iter().copied().filter(|&root| self.direction[root] == Direction::Forward).collect()
    }

    /// The pipe that feeds this one.
    fn feeder(&self, pipe: PipeId) -> Option<PipeId> {
        match self.direction[pipe] {
            Direction::Forward => self.supplier[self.network.pipes[pipe].parent?],
            Direction::Backward => self.supplier[pipe],
            Direction::Shut => None,
        }
    }

    /// What these roots feed, in depth-first order. It has no returns.
    pub fn tree(&self, roots: &[PipeId]) -> Rewired {
        let entered = self.network;
        let mut fed: PerPipe<Vec<PipeId>> = entered.per_pipe(Vec::new());
        for pipe in entered.pipes.keys() {
            if let Some(feeder) = self.feeder(pipe) {
                fed[feeder].push(pipe);
            }
        }
        let mut entered_pipe = PerPipe::new();
        let mut new_id: PerPipe<Option<PipeId>> = entered.per_pipe(None);
        let mut waiting: Vec<PipeId> = roots.iter().rev().copied().collect();
        while let Some(pipe) = waiting.pop() {
            new_id[pipe] = Some(entered_pipe.push_and_get_key(pipe));
            waiting.extend(fed[pipe].iter().rev());
        }

        let is_reversed: PerPipe<bool> =
            entered_pipe.iter().map(|&pipe| self.direction[pipe] == Direction::Backward).collect();
        let renumbered = |pipe: Option<PipeId>| new_id[pipe?];
        let at_node = |node: Option<PipeId>| renumbered(self.supplier[node?]);
        let mut network =
            Network { roots: roots.iter().filter_map(|&root| new_id[root]).collect(), ..Network::default() };
        for (id, &old_id) in entered_pipe.iter_enumerated() {
            let old = &entered.pipes[old_id];
            let (rise, elevation) =
                if is_reversed[id] { (-old.rise, old.elevation - old.rise) } else { (old.rise, old.elevation) };
            network.pipes.push(Pipe {
                parent: renumbered(self.feeder(old_id)),
                children: fed[old_id].iter().filter_map(|&child| new_id[child]).collect(),
                subtree: Subtree::leaf(id),
                rise,
                elevation,
                cold_feed: at_node(old.cold_feed),
                heater: renumbered(old.heater),
                loop_start: renumbered(old.loop_start),
                ..old.clone()
            });
        }
        network.complete_subtrees();
        network.find_flow_order();
        let copy = |copy: &TypicalInstance| TypicalInstance {
            cold: at_node(copy.cold),
            hot: at_node(copy.hot),
            ..copy.clone()
        };
        network.copies = entered.copies.iter().map(copy).collect();

        let mut entered_connection = Vec::new();
        for (index, placed) in entered.fixtures.iter().enumerate() {
            let moved = Connection { cold: at_node(placed.cold), hot: at_node(placed.hot), ..placed.clone() };
            for (now, was) in [moved.cold.zip(placed.cold), moved.hot.zip(placed.hot)].into_iter().flatten() {
                if entered_pipe[now] != was {
                    network.entered_on.insert((placed.row, now), entered.pipes[was].id.clone());
                }
            }
            if moved.pipes().next().is_some() {
                network.fixtures.push(moved);
                entered_connection.push(index);
            }
        }
        Rewired { network, entered_pipe, is_reversed, entered_connection }
    }
}
