//! A building with its code applied and its rows joined into a network.

use super::ids::PipeId;
use super::mixing::Blend;
use super::network::Network;
use super::parts::Connection;
use super::record::Record;
use super::removed::Removed;
use super::rows::{FixtureRow, Rows, SegmentRow};
use super::settings::{Setting, Settings};
use super::ties::Ties;
use crate::codes::demand::DemandCurves;
use crate::codes::requirement::Requirement;
use crate::hydraulics::run::FrictionModel;
use crate::model::{Findings, Psi};

#[derive(Clone)]
pub struct Project {
    pub settings: Settings,
    pub rows: Rows,
    pub network: Network,
    pub ties: Ties,
    pub removed: Removed,
    pub curves: DemandCurves,
    /// Each way in which the firm's sheets depart from the built-in tables, in words.
    pub local_rules: Vec<String>,
    /// Those of them that are for another code. They are recorded with the rest, but not printed.
    pub rules_for_other_codes: Vec<String>,
    /// The results that the workbook held from an earlier run.
    pub earlier: Option<Record>,
    /// Warnings and notes from reading.
    pub findings: Findings,
}

impl Project {
    /// Whether any supply pipe has no fixed size.
    pub fn has_pipe_to_size(&self) -> bool {
        self.network.pipes.keys().any(|pipe| self.segment(pipe).size.is_none())
    }

    /// The name of the standards workbook, or `none`.
    pub fn standards_used(&self) -> String {
        Some(self.settings.describe(Setting::Standards)).filter(|name| !name.is_empty()).unwrap_or("none".into())
    }

    /// The row that a pipe of the network was typed as.
    pub fn segment(&self, pipe: PipeId) -> &SegmentRow {
        &self.rows.segments[self.network.pipes[pipe].row]
    }

    /// A pipe's material, with its water and its friction formula.
    pub fn friction_model(&self, pipe: PipeId) -> FrictionModel<'_> {
        FrictionModel::new(&self.segment(pipe).material, self.network.pipes[pipe].temperature, self.settings.friction)
    }

    /// What the pipe's mixing valve mixes, if it has a cold feed.
    pub fn blend(&self, pipe: PipeId) -> Option<Blend> {
        let pipes = &self.network.pipes;
        Blend::new(pipe, pipes[pipe].cold_feed?, pipes, &self.rows, &self.settings)
    }

    /// Each placed fixture with its row.
    pub fn fixtures(&self) -> impl Iterator<Item = (&Connection, &FixtureRow)> + Clone {
        self.network.fixtures.iter().map(|placed| (placed, &self.rows.fixtures[placed.row]))
    }

    /// The static head from the far ends of a fixture's segments up to its outlets.
    pub fn lift_to(&self, placed: &Connection) -> Psi {
        self.settings.static_head * self.rows.fixtures[placed.row].height
    }

    /// Each connection of each placed fixture: its pipe, and what it needs there.
    pub fn needs(&self) -> impl Iterator<Item = (&Connection, PipeId, Requirement)> {
        self.fixtures().flat_map(move |(placed, row)| {
            placed.pipes().map(move |pipe| (placed, pipe, row.need_on(self.network.pipes[pipe].system)))
        })
    }
}
