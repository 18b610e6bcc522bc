//! One device at its pipe's design flow: its pressure loss, and the pressure on each side of it.

use crate::codes::tap_losses;
use crate::hydraulics::devices::{METERS, TableLoss};
use crate::hydraulics::friction::cv_loss;
use crate::hydraulics::water::Water;
use crate::model::{DegF, DeviceKind, Gpm, Ordered, Psi, Size};
use crate::project::{DeviceId, DeviceLoss, DeviceRow, PipeId, Settings};

/// A required pressure that no supply can meet.
pub const IMPOSSIBLE: Psi = Psi(f64::INFINITY);

/// A required pressure that any supply meets.
pub const NO_REQUIREMENT: Psi = Psi(f64::NEG_INFINITY);

/// Where one device stands in the network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DeviceAt {
    pub pipe: PipeId,
    /// Among that pipe's devices, in the order that water passes them.
    pub position: usize,
}

/// A device at the flow of its pipe.
#[derive(Clone, Debug)]
pub struct DeviceAtFlow {
    pub row: DeviceId,
    pub kind: DeviceKind,
    /// The size entered, or the one chosen for a meter.
    pub size: Option<Size>,
    pub loss: Psi,
    /// The set pressure of a PRV, booster or tank.
    pub setting: Psi,
    /// The pressure at which a booster with a drawdown tank stops, and which the piping then holds.
    pub cut_out: Option<Psi>,
    /// The lowest suction pressure of a booster or tank, allowing for any `Max boost`.
    pub min_inlet: Psi,
    /// Set when the loss came from the table of taps or meters.
    pub table: Option<TableLoss>,
}

impl DeviceAtFlow {
    /// `size` is used for a meter whose row has no `Size`. With neither, the recommended size is taken.
    ///
    /// `flow` is that of the pipe. Units in parallel share it equally, and lose what one does at its share.
    ///
    /// A loss rated at one flow scales as loss × (Q / Q rated)², in psi and gpm.
    pub fn new(
        row: DeviceId,
        input: &DeviceRow,
        size: Option<Size>,
        (flow, temperature): (Gpm, DegF),
        settings: &Settings,
    ) -> Self {
        let flow = input.flow_per_unit(flow);
        let from_table = input.loss == DeviceLoss::Table;
        let mut size = input.size.or(if from_table { size } else { None });
        if from_table && size.is_none() {
            size = METERS.recommend(flow, settings.meter_loss, settings.lookup);
        }
        let tables = if input.kind == DeviceKind::Tap { tap_losses() } else { METERS };
        let table = if from_table { size.and_then(|size| tables.loss(size, flow, settings.lookup)) } else { None };
        let loss = match input.loss {
            DeviceLoss::Fixed(loss) => loss,
            // A backflow preventer's loss is the load of its springs, which does not fall with the flow.
            DeviceLoss::Rated(loss, at) if input.kind == DeviceKind::Backflow => loss * (flow / at).powi(2).max(1.0),
            DeviceLoss::Rated(loss, at) => loss * (flow / at).powi(2),
            DeviceLoss::Cv(cv) => cv_loss(flow, cv, Water::at(temperature)),
            DeviceLoss::Curve => match &input.curve {
                Some(curve) if input.kind == DeviceKind::Backflow => curve.loss(flow.max(curve.first().flow)),
                Some(curve) => curve.loss(flow),
                None => Psi(0.0),
            },
            DeviceLoss::Table | DeviceLoss::NotGiven => table.as_ref().map_or(Psi(0.0), |table| table.loss),
        };
        let min_inlet = input.max_boost.map_or(input.min_inlet, |most| input.min_inlet.max(input.setting - most));
        Self {
            row,
            kind: input.kind,
            size,
            loss,
            setting: input.setting,
            cut_out: input.drawdown_tank.map(|tank| tank.cut_out),
            min_inlet,
            table,
        }
    }

    /// The static pressure at its outlet.
    pub fn static_outlet(&self, inlet: Psi) -> Psi {
        let held = self.regulated(inlet);
        self.cut_out.map_or(held, |cut_out| held.max(cut_out))
    }

    /// The pressure that its setting leaves, before any loss.
    fn regulated(&self, inlet: Psi) -> Psi {
        match self.kind {
            DeviceKind::Prv => inlet.min(self.setting),
            DeviceKind::Booster => inlet.max(self.setting),
            DeviceKind::Tank => self.setting,
            _ => inlet,
        }
    }

    /// The residual pressure at its outlet at the design flow. A booster or tank takes its loss on the inlet side.
    pub fn residual_outlet(&self, inlet: Psi) -> Psi {
        if self.is_booster_or_tank() { self.regulated(inlet - self.loss) } else { self.regulated(inlet) - self.loss }
    }

    /// Whether it is a PRV or booster that passes on what reaches it, less its loss.
    pub fn is_wide_open(&self, inlet: Psi) -> bool {
        match self.kind {
            DeviceKind::Prv => !inlet.exceeds(self.setting),
            DeviceKind::Booster => !self.setting.exceeds(inlet - self.loss),
            _ => false,
        }
    }

    /// Whether it is a booster or tank, which has a required inlet pressure as a fixture does.
    pub fn is_booster_or_tank(&self) -> bool {
        matches!(self.kind, DeviceKind::Booster | DeviceKind::Tank)
    }

    /// The pressure that a booster or tank requires upstream of its own loss.
    pub fn required_inlet(&self) -> Psi {
        if self.is_booster_or_tank() { self.min_inlet + self.loss } else { NO_REQUIREMENT }
    }

    /// The lowest inlet pressure that delivers `outlet`, or [`IMPOSSIBLE`] if its setting is too low.
    pub fn inlet_required_for(&self, outlet: Psi) -> Psi {
        match self.kind {
            DeviceKind::Prv if (outlet + self.loss).0 > self.setting.0 + 1e-9 => IMPOSSIBLE,
            DeviceKind::Booster | DeviceKind::Tank if outlet.0 <= self.setting.0 + 1e-9 => self.required_inlet(),
            DeviceKind::Tank => IMPOSSIBLE,
            _ => (outlet + self.loss).max(self.required_inlet()),
        }
    }
}
