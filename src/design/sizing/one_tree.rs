//! Sizes one tree by the project's method.

use std::collections::BTreeSet;

use typed_index_collections::TiVec;

use super::choices::{Choices, GovernedBy};
use super::shared::SharedSizes;
use super::table_steps::TableSteps;
use super::{code_table, least_pipe, load_tables, uniform};
use crate::design::Mode;
use crate::design::circuit::{Circuit, DeviceAtFlow};
use crate::design::demand::Demands;
use crate::design::issued::{issued_sizes, meter_size};
use crate::hydraulics::run::PipeFlow;
use crate::model::text::{list, name_key};
use crate::model::{Finding, FindingCode, Findings, Method, Size, Wording};
use crate::project::{DeviceId, PerPipe, Project, SegmentRow};

/// The result of sizing.
pub struct Sizing {
    /// With each meter at its final size.
    pub circuit: Circuit,
    pub runs: PerPipe<PipeFlow>,
    pub governed_by: PerPipe<GovernedBy>,
    pub table_steps: Option<TableSteps>,
}

/// A network with its flows.
#[derive(Clone, Copy)]
pub struct Tree<'a> {
    pub project: &'a Project,
    pub demands: &'a Demands,
}

/// How far pipes are enlarged for pressure.
#[derive(Clone, Copy, PartialEq)]
pub enum PressureSearch {
    Run,
    /// The search for the least pipe is left out. A table or a uniform rate still applies.
    Skip,
    /// Only the minimum sizes, the velocity limit and `Max friction` apply.
    LimitsOnly,
}

/// Sizes every pipe by the project's method. Fails only when the method cannot be applied.
pub fn size(project: &Project, demands: &Demands, mode: Mode, findings: &mut Findings) -> Result<Sizing, Finding> {
    size_tree(Tree { project, demands }, mode, &SharedSizes::default(), PressureSearch::Run, findings)
}

/// The same, with no pipe or meter smaller than its `shared` size.
pub fn size_tree(
    Tree { project, demands }: Tree,
    mode: Mode,
    shared: &SharedSizes,
    search: PressureSearch,
    findings: &mut Findings,
) -> Result<Sizing, Finding> {
    let method = project.settings.method;
    let mut circuit = Circuit::new(project, demands);
    let issued = sizes_to_keep(project, mode, findings)?;
    let mut choices = Choices::new(project, demands, &issued, mode)?;
    shared.apply(&mut choices);
    resize_meters(project, demands, mode, shared, &mut circuit);
    // A code has a method's table whenever it offers the method, and a project with any other method was refused.
    let code = &project.settings.code;
    let table = match method {
        _ if search == PressureSearch::LimitsOnly => None,
        Method::CodeTable => code.size_table.as_ref().map(|table| {
            code_table::size(table, &mut choices, &mut circuit, mode, shared.table_meter(project), findings)
        }),
        Method::AverageLoss => {
            code.average_loss_table.map(|table| load_tables::average_loss(table, &mut choices, &circuit))
        }
        Method::DwellingTable => {
            code.dwelling_table.as_ref().map(|table| load_tables::dwelling(table, &mut choices, &circuit, findings))
        }
        Method::UniformFriction if mode == Mode::Resize => {
            uniform::size(&mut choices, &circuit);
            None
        }
        // The choices already start at the smallest size within the velocity limit.
        Method::Velocity if mode == Mode::Resize => None,
        Method::SegmentedLoss | Method::UniformFriction | Method::Velocity => {
            if search == PressureSearch::Run {
                least_pipe::size(&mut choices, &circuit, &issued);
            }
            None
        }
    };
    let table_steps = match table.transpose() {
        // On a rerun the issued sizes can still be checked, so the refusal becomes a finding.
        Err(refusal) if mode != Mode::Resize && project.earlier.is_some() => {
            let message = "The issued sizes fail, as they are now outside their table.".followed_by(refusal.wording());
            findings.error(refusal.kind, refusal.place.as_ref(), message);
            None
        }
        result => result?,
    };
    let (runs, governed_by) = choices.finish(&issued);
    Ok(Sizing { circuit, runs, governed_by, table_steps })
}

/// Gives each meter whose size is open the size that was issued, or else the larger one that another case needs.
fn resize_meters(project: &Project, demands: &Demands, mode: Mode, shared: &SharedSizes, circuit: &mut Circuit) {
    let issued_size = |row| if mode == Mode::Resize { None } else { meter_size(project, row) };
    let issued: TiVec<DeviceId, _> = project.rows.devices.iter().map(issued_size).collect();
    for ((link, pipe), demand) in circuit.links.iter_mut().zip(&project.network.pipes).zip(&demands.pipes) {
        for device in &mut link.devices {
            let (row, water) = (device.row, (demand.flow, pipe.temperature));
            let larger = shared.meters.get(&row).copied().filter(|&size| Some(size) > device.size);
            if let Some(size) = issued[row].or(larger) {
                *device = DeviceAtFlow::new(row, &project.rows.devices[row], Some(size), water, &project.settings);
            }
        }
    }
}

/// For each pipe, the earlier size that `mode` asks to keep.
fn sizes_to_keep(project: &Project, mode: Mode, findings: &mut Findings) -> Result<PerPipe<Option<Size>>, Finding> {
    let pipes = project.network.pipes.keys();
    let unsized_rows = pipes.clone().map(|pipe| project.segment(pipe)).filter(|row| row.size.is_none());
    if mode == Mode::Resize || !project.has_pipe_to_size() {
        return Ok(project.network.per_pipe(None));
    }
    let Some(sizes) = project.earlier.as_ref().map(issued_sizes) else {
        let message = "This workbook holds no earlier results, so it has no sizes to keep. Give the .sized workbook that a run wrote.";
        return Err(Finding::error(FindingCode::NoEarlierResults, None, message));
    };
    let size_of = |row: &SegmentRow| {
        sizes.get(&name_key(&row.title())).copied().filter(|&size| row.material.tube(size).is_some())
    };
    let new: BTreeSet<String> = unsized_rows.filter(|row| size_of(row).is_none()).map(|row| row.title()).collect();
    if !new.is_empty() {
        findings.warn(
            FindingCode::NewSegments,
            None,
            format!("With no issued size to keep, and so sized now: {}.", list(new)),
        );
    }
    let rows = pipes.map(|pipe| project.segment(pipe));
    Ok(rows.map(|row| if row.size.is_none() { size_of(row) } else { None }).collect())
}
