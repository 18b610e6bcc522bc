//! The duty of a water heater, by the fixture method of the ASHRAE Handbook (HVAC Applications, Service Water Heating)
//! and the ASPE Plumbing Engineering Design Handbook.

use super::heat::HEAT_PER_GPM_DEGREE;
use crate::model::{BtuPerHour, DegF, DeltaF, Gallons, Gph, Gpm};

/// The temperature at which the method's hourly figures are tabulated.
pub const TABLE_TEMPERATURE: DegF = DegF(140.0);
/// Btu to warm one gallon by 1 °F.
pub const BTU_PER_GALLON_DEGREE: f64 = 8.33;

/// What the fixture method starts from.
#[derive(Clone, Copy, Debug)]
pub struct StorageHeater {
    /// Σ count × hourly use, at [`TABLE_TEMPERATURE`].
    pub possible_demand: Gph,
    pub demand_factor: f64,
    pub storage_factor: f64,
    /// The share of a tank that can be drawn before it runs cool.
    pub usable_share: f64,
    /// The cold water that the fixtures mix with. It must be cooler than `setting` and than the table's temperature.
    pub cold: DegF,
    /// The water that reaches the heater: the cold, unless another heater is upstream.
    pub entering: DegF,
    pub setting: DegF,
}

impl StorageHeater {
    /// The gallons at the setting that hold the heat of one gallon at 140 °F: (140 − cold) ÷ (setting − cold).
    pub fn temperature_factor(&self) -> f64 {
        TABLE_TEMPERATURE.above(self.cold) / self.setting.above(self.cold)
    }

    /// Possible demand × demand factor × temperature factor. 1,104 gph at 0.30 and 140 °F is 331.2 gph.
    pub fn recovery(&self) -> Gph {
        self.possible_demand * self.demand_factor * self.temperature_factor()
    }

    /// Recovery × storage factor.
    pub fn usable_storage(&self) -> Gallons {
        Gallons(self.recovery().0 * self.storage_factor)
    }

    /// Usable storage ÷ usable share.
    pub fn tank(&self) -> Gallons {
        self.usable_storage() / self.usable_share
    }

    pub fn rise(&self) -> DeltaF {
        self.setting.above(self.entering)
    }

    /// Recovery in gph × 8.33 × rise in °F.
    pub fn output(&self) -> BtuPerHour {
        BtuPerHour(self.recovery().0 * BTU_PER_GALLON_DEGREE * self.rise().0)
    }
}

/// A heater that stores nothing, and so must heat the peak flow as it passes.
#[derive(Clone, Copy, Debug)]
pub struct TanklessHeater {
    pub flow: Gpm,
    pub entering: DegF,
    pub setting: DegF,
}

impl TanklessHeater {
    pub fn rise(&self) -> DeltaF {
        self.setting.above(self.entering)
    }

    /// 500 × flow in gpm × rise in °F. 5 gpm through 70 °F is 175,000 Btu/h.
    pub fn output(&self) -> BtuPerHour {
        BtuPerHour(HEAT_PER_GPM_DEGREE * self.flow.0 * self.rise().0)
    }
}
