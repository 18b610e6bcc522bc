//! A row of the `Devices` sheet.

use super::entered::{Name, Product};
use super::rows::qualified;
use crate::hydraulics::loss_curve::LossCurve;
use crate::hydraulics::tanks::DrawdownTank;
use crate::model::{CellRef, DegF, DeviceKind, Gallons, Gpm, Psi, Size};

/// How a device's loss follows from its flow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DeviceLoss {
    Fixed(Psi),
    /// This loss at this flow, scaled as the flow squared.
    Rated(Psi, Gpm),
    Cv(f64),
    /// From the points in [`DeviceRow::curve`].
    Curve,
    /// From the table of taps or meters.
    Table,
    NotGiven,
}

/// What a meter's row says of the meter before the work.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ExistingMeter {
    /// The row is that meter.
    Remains,
    /// Its `Existing size`.
    OfSize(Size),
}

#[derive(Clone)]
pub struct DeviceRow {
    pub place: CellRef,
    pub typical: Option<Name>,
    /// The schedule mark, or the kind of device when it has none.
    pub tag: String,
    pub kind: DeviceKind,
    pub segment: Name,
    /// How many like units are in parallel. The size, loss and volume are those of one.
    pub count: u32,
    /// How many of the units are spare. Always less than `count`.
    pub standby: u32,
    pub size: Option<Size>,
    /// For a meter, what stood in its place before the work.
    pub existing_meter: Option<ExistingMeter>,
    pub loss: DeviceLoss,
    /// The maker's points, when the loss is [`DeviceLoss::Curve`].
    pub curve: Option<LossCurve>,
    /// What a heater or tank holds.
    pub volume: Option<Gallons>,
    pub is_existing: bool,
    /// Whether it is a heater that stores no water.
    pub is_tankless: bool,
    /// A booster's tank.
    pub drawdown_tank: Option<DrawdownTank>,
    /// The outlet pressure of a PRV, booster or tank.
    pub setting: Psi,
    /// Whether it is a booster whose setting is blank, and is to be worked out.
    pub has_open_setting: bool,
    /// A mixing valve's cold feed.
    pub cold_segment: Option<Name>,
    /// The outlet temperature of a heater or mixing valve.
    pub temperature: Option<DegF>,
    /// The required pressure at the inlet of a booster or tank.
    pub min_inlet: Psi,
    /// The most that a booster can add at the design flow.
    pub max_boost: Option<Psi>,
    pub product: Product,
}

impl DeviceRow {
    /// Its tag, prefixed with its typical's name if it belongs to one.
    pub fn title(&self) -> String {
        qualified(self.typical.as_ref(), &self.tag)
    }

    /// How many units share the flow.
    pub fn duty_count(&self) -> u32 {
        self.count - self.standby
    }

    /// The flow through each unit on duty, when `flow` passes through them all.
    pub fn flow_per_unit(&self, flow: Gpm) -> Gpm {
        flow / f64::from(self.duty_count())
    }
}
