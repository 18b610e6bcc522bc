//! The pressure at which a code's size table is entered: the supply, less what the code's own steps take off.
//!
//! A device counts only for what it feeds. Those that all the water passes count for the building, and each on a
//! branch gives that branch a pressure of its own.

use super::table_steps::TableSteps;
use crate::codes::size_table::SizeTable;
use crate::codes::{PrvFactorBase, Rule, RuleKey};
use crate::design::circuit::{Circuit, DeviceAt};
use crate::model::text::{list, trimmed};
use crate::model::{DeviceKind, Feet, Order, Ordered, Psi, PsiPerFoot};
use crate::project::{PerPipe, PipeId, Project};

/// The devices from the source to some pipe, its own included.
#[derive(Clone, Copy, Default)]
struct UpstreamDevices {
    /// The lowest setting of any PRV.
    setting: Option<Psi>,
    /// The losses that the table does not allow for.
    equipment: Psi,
    /// The elevation that height is measured from. The codes use the source, but a PRV discards the pressure gained on
    /// the way down to it, so downstream of a lower PRV it is that PRV's elevation.
    datum: Feet,
}

impl UpstreamDevices {
    /// For a mixing valve: the worse of each figure at its two inlets.
    fn worst_with(self, other: Self) -> Self {
        Self {
            setting: self.setting.into_iter().chain(other.setting).reduce(Psi::min),
            equipment: self.equipment.max(other.equipment),
            datum: self.datum.min(other.datum),
        }
    }
}

/// The outlets that some pipe feeds.
#[derive(Clone, Copy)]
struct DownstreamOutlets {
    /// The elevation of the highest.
    highest: Feet,
    /// The highest required pressure that the code or the engineer gave.
    required: Psi,
}

/// What the adjusted pressure at one point depends on.
#[derive(Clone, Copy)]
struct Conditions {
    upstream: UpstreamDevices,
    downstream: DownstreamOutlets,
}

/// Works out the adjusted pressure of the building and of each branch, at any supply pressure.
pub struct AdjustedPressures<'a> {
    pub table: &'a SizeTable,
    pub project: &'a Project,
    /// For the building, and for each pipe.
    building: Conditions,
    pipes: PerPipe<Conditions>,
    /// The pipes that have a device and feed some outlets, but not all.
    branch_heads: Vec<PipeId>,
}

impl<'a> AdjustedPressures<'a> {
    pub fn new(project: &'a Project, table: &'a SizeTable, circuit: &Circuit) -> Self {
        let network = &project.network;
        let no_outlets = DownstreamOutlets { highest: Feet(f64::NEG_INFINITY), required: Psi(0.0) };
        let join = |all: &mut DownstreamOutlets, more: &DownstreamOutlets| {
            *all =
                DownstreamOutlets { highest: all.highest.max(more.highest), required: all.required.max(more.required) };
        };
        let (mut downstream, mut building) =
            (network.per_pipe(no_outlets), Conditions { upstream: UpstreamDevices::default(), downstream: no_outlets });
        for (placed, pipe, need) in project.needs() {
            let required = if need.source.is_default() { Psi(0.0) } else { need.pressure };
            let highest = network.pipes[pipe].elevation + project.rows.fixtures[placed.row].height;
            let outlet = DownstreamOutlets { highest, required };
            join(&mut downstream[pipe], &outlet);
            join(&mut building.downstream, &outlet);
        }
        network.join_upstream(&mut downstream, join);
        let meter = circuit.meter();
        let mut pipes = network.per_pipe(building);
        let mut branch_heads = Vec::new();
        for index in network.flow_order() {
            let (pipe, link) = (&network.pipes[index], &circuit.links[index]);
            let mut upstream = pipe.parent.map(|parent| pipes[parent].upstream).unwrap_or_default();
            for (position, device) in link.devices.iter().enumerate() {
                if let Some(cold_feed) = pipe.cold_feed
                    && device.kind == DeviceKind::Mixer
                {
                    upstream = upstream.worst_with(pipes[cold_feed].upstream);
                }
                if device.kind == DeviceKind::Prv {
                    upstream.setting = Some(upstream.setting.map_or(device.setting, |set| set.min(device.setting)));
                    upstream.datum = upstream.datum.min(pipe.elevation - pipe.rise);
                }
                // A table that gives the meter allows for it and for the tap, and has its factor for a PRV.
                let is_in_table = matches!(device.kind, DeviceKind::Tap | DeviceKind::Prv)
                    || meter == Some(DeviceAt { pipe: index, position });
                if !table.gives_meter || !is_in_table {
                    upstream.equipment += device.loss;
                }
            }
            if circuit.is_trunk[index] {
                building.upstream = upstream;
            } else if !link.devices.is_empty() && downstream[index].highest.0.is_finite() {
                branch_heads.push(index);
            }
            pipes[index] = Conditions { upstream, downstream: downstream[index] };
        }
        branch_heads.order();
        Self { project, building, pipes, branch_heads, table }
    }

    fn rule(&self, key: RuleKey) -> Option<&'a Rule> {
        self.project.settings.code.rule(key)
    }

    /// The table allows for this much pressure at a fixture. What one requires over it is deducted.
    fn allowed_fixture_pressure(&self) -> Option<Psi> {
        self.rule(RuleKey::TableFixturePressure).map(|rule| Psi(rule.value))
    }

    pub fn branch_heads(&self) -> &[PipeId] {
        &self.branch_heads
    }

    /// The tags of a pipe's devices.
    pub fn device_tags(&self, pipe: PipeId) -> String {
        list(self.project.network.pipes[pipe].devices.iter().map(|&row| &self.project.rows.devices[row].tag))
    }

    /// The adjusted pressure of the building, and of each pipe. No branch's is higher than its feeder's.
    pub fn all(&self, supply: Psi) -> (Psi, PerPipe<Psi>) {
        let building = self.adjusted(self.building, supply);
        let mut by_pipe: PerPipe<Psi> = PerPipe::with_capacity(self.pipes.len());
        for (index, pipe) in self.project.network.pipes.iter_enumerated() {
            let fed_at = pipe.parent.map_or(building, |parent| by_pipe[parent]);
            let is_head = self.branch_heads.binary_search(&index).is_ok();
            by_pipe.push(if is_head { fed_at.min(self.adjusted(self.pipes[index], supply)) } else { fed_at });
        }
        (building, by_pipe)
    }

    fn adjusted(&self, Conditions { upstream, downstream }: Conditions, supply: Psi) -> Psi {
        self.after_prv(upstream, supply) - self.deductions(upstream, downstream).into_iter().sum()
    }

    /// The supply pressure as the code reduces it for a PRV, if there is one.
    fn after_prv(&self, upstream: UpstreamDevices, supply: Psi) -> Psi {
        let factor = self.rule(RuleKey::TablePrvFactor).map_or(1.0, |rule| rule.value);
        match (upstream.setting, self.table.prv_factor_base) {
            (None, _) => supply,
            (Some(setting), PrvFactorBase::Supply) => setting.min(supply * factor),
            (Some(setting), PrvFactorBase::ReducedPressure) => setting.min(supply) * factor,
        }
    }

    fn static_head(&self) -> PsiPerFoot {
        self.rule(RuleKey::TableStaticHead).map_or(self.project.settings.static_head, |rule| PsiPerFoot(rule.value))
    }

    /// The deductions for height, equipment, a fixture with a high required pressure, and the margin, in that order.
    fn deductions(&self, upstream: UpstreamDevices, downstream: DownstreamOutlets) -> [Psi; 4] {
        let special =
            self.allowed_fixture_pressure().map_or(Psi(0.0), |allowed| (downstream.required - allowed).max(Psi(0.0)));
        [
            self.static_head() * (downstream.highest - upstream.datum),
            upstream.equipment,
            special,
            self.project.settings.margin,
        ]
    }

    /// Writes the steps for the building, or for the branch that begins at a pipe. Gives their result.
    pub fn show_steps(&self, head: Option<PipeId>, supply: Psi, table_steps: &mut TableSteps) -> Psi {
        let settings = &self.project.settings;
        let units = settings.units;
        let Conditions { upstream, downstream } = head.map_or(self.building, |pipe| self.pipes[pipe]);
        let start = if settings.flow_test.is_some() {
            "Supply pressure at the demand, from the flow test"
        } else {
            "Lowest supply pressure"
        };
        table_steps.step(start, units.show(supply));
        if let Some(set) = upstream.setting.map(|set| units.show(set)) {
            let factor = self.rule(RuleKey::TablePrvFactor);
            let wording = match (factor.map(|rule| trimmed(rule.value * 100.0, 1)), self.table.prv_factor_base) {
                (Some(percent), PrvFactorBase::Supply) => {
                    format!("With a PRV: the lower of its {set} and {percent}% of the supply")
                }
                (Some(percent), PrvFactorBase::ReducedPressure) => {
                    format!("With a PRV: {percent}% of the lower of its {set} and the supply")
                }
                (None, _) => format!("With a PRV: the lower of its {set} and the supply"),
            };
            table_steps.step(wording, units.show(self.after_prv(upstream, supply)));
            table_steps.citations.extend(factor.map(Rule::cite));
        }
        let datum = if upstream.datum.0 < 0.0 { ", above its PRV" } else { "" };
        let allowed_pressure = self.allowed_fixture_pressure().map(|allowed| units.show(allowed)).unwrap_or_default();
        let wordings = [
            format!(
                "Less the highest outlet{datum}: {} × {}",
                units.show(downstream.highest - upstream.datum),
                units.show(self.static_head())
            ),
            format!("Less equipment that all {} water passes", if head.is_some() { "its" } else { "the" }),
            format!("Less a fixture's need over {allowed_pressure}"),
            "Less the pressure margin".into(),
        ];
        for (index, (wording, deduction)) in wordings.into_iter().zip(self.deductions(upstream, downstream)).enumerate()
        {
            if index == 0 || deduction.0 != 0.0 {
                table_steps.step(wording, units.show(deduction));
            }
        }
        let adjusted = self.adjusted(Conditions { upstream, downstream }, supply);
        table_steps.step("Adjusted pressure", units.show(adjusted));
        let steps = [
            RuleKey::TableStaticHead,
            RuleKey::TableFixturePressure,
            RuleKey::TableEquipmentStep,
            RuleKey::TableBandStep,
            RuleKey::TableBranchStep,
        ];
        table_steps.citations.extend(steps.into_iter().filter_map(|key| self.rule(key)).map(Rule::cite));
        adjusted
    }
}
