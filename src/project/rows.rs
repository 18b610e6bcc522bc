//! The rows of a project, one type for each sheet.

use std::cmp::Ordering;
use std::sync::Arc;

use typed_index_collections::TiVec;

pub use super::device_row::{DeviceLoss, DeviceRow, ExistingMeter};
pub use super::entered::{At, Name, Product};
use super::ids::{DeviceId, FixtureId, PlacementId, SegmentId};
pub use super::placement_row::PlacementRow;
use crate::codes::counted::Counted;
use crate::codes::fixture_type::FixtureType;
use crate::codes::load::Load;
use crate::codes::requirement::Requirement;
use crate::hydraulics::fittings::Fittings;
use crate::hydraulics::material::Material;
use crate::model::{CellRef, DegF, Feet, Gph, Gpm, Inches, Size, System, Use};
use crate::tables::Citation;

#[derive(Clone, Default)]
pub struct Rows {
    pub segments: TiVec<SegmentId, SegmentRow>,
    pub fixtures: TiVec<FixtureId, FixtureRow>,
    pub devices: TiVec<DeviceId, DeviceRow>,
    pub placements: TiVec<PlacementId, PlacementRow>,
}

impl Rows {
    /// Each cell that makes a segment, fixture or placement row part of a typical.
    pub(super) fn typical_columns(&self) -> impl Iterator<Item = &Name> {
        let segments = self.segments.iter().map(|row| &row.typical);
        let fixtures = self.fixtures.iter().map(|row| &row.typical);
        let placements = self.placements.iter().map(|row| &row.within);
        segments.chain(fixtures).chain(placements).flatten()
    }
}

#[derive(Clone)]
pub struct SegmentRow {
    pub name: Name,
    pub typical: Option<Name>,
    /// Empty for the service.
    pub from: Name,
    /// Present when `from` and `to` are node names.
    pub to: Option<Name>,
    pub length: Feet,
    pub rise: Option<At<Feet>>,
    pub elevation: Option<At<Feet>>,
    pub material: Arc<Material>,
    pub fittings: Fittings,
    pub size: Option<At<Size>>,
    /// The size in the model or on the drawings. It is compared with the computed size, and never changes it.
    pub drawn_size: Option<Size>,
    pub system: Option<At<System>>,
    /// Whether `system` was typed as Tempered, which is hot water past a mixing valve.
    pub is_tempered: bool,
    /// The segment whose far end this one's far end joins.
    pub tie_to: Option<Name>,
    pub existing: bool,
    pub insulation: Option<Inches>,
}

impl SegmentRow {
    /// Its name, prefixed with its typical's name if it belongs to one.
    pub fn title(&self) -> String {
        qualified(self.typical.as_ref(), &self.name.value)
    }

    /// The value in its `System` column.
    pub fn entered_system(&self) -> Option<System> {
        self.system.as_ref().map(|system| system.value)
    }

    /// How its drawn size compares with `computed`, if it has one.
    pub fn drawn_against(&self, computed: Size) -> Option<Ordering> {
        self.drawn_size.map(|drawn| drawn.cmp(&computed))
    }

    pub fn fixed_size(&self) -> Option<Size> {
        self.size.as_ref().map(|size| size.value)
    }
}

/// `Typical / name` for a row of a typical, and `name` for a row of the building.
pub fn qualified(typical: Option<&Name>, name: &str) -> String {
    typical.map_or_else(|| name.to_string(), |typical| format!("{} / {name}", typical.value))
}

#[derive(Clone)]
pub struct FixtureRow {
    pub place: CellRef,
    pub typical: Option<Name>,
    /// The schedule mark, or the fixture's name when it has none.
    pub tag: String,
    /// The name of the fixture type that the row was read as.
    pub name: String,
    /// Its name as it was typed, or its tag when it has none.
    pub typed_name: String,
    pub kind: Option<FixtureType>,
    /// The type that its name gives, which special equipment keeps even when its own figures leave it no `kind`.
    pub named_kind: Option<FixtureType>,
    pub usage: Option<Use>,
    pub quantity: u32,
    pub cold: Option<Name>,
    pub hot: Option<Name>,
    /// The load of one fixture, as it is connected.
    pub load: Load,
    pub counted: Option<Counted>,
    pub has_code_load: bool,
    /// The table that gave the load, or a note that the engineer or the firm gave it.
    pub load_source: String,
    /// The rows of that table, in the code's words; none for a load that the code did not give.
    pub code_rows: Vec<String>,
    pub citations: Vec<Citation>,
    pub flush_valve: bool,
    /// The continuous flow of one fixture.
    pub continuous: Gpm,
    /// The flow of one hose bibb, where the code counts it as a flow.
    pub hose_flow: Option<Gpm>,
    /// The flow entered for one fixture: on the row, in its name, or in the firm's standards.
    pub flow: Option<Gpm>,
    /// The flow of one running fixture: `flow` if there is one, or else its type's.
    pub running_flow: Option<Gpm>,
    /// The required pressure and minimum supply size.
    pub need: Requirement,
    /// Less than `need` for a group whose most demanding fixture takes only cold water.
    pub hot_need: Requirement,
    /// How far its outlets are above the far ends of its segments. It adds static head, and no friction.
    pub height: Feet,
    /// The hot water that it requires.
    pub temperature: Option<At<DegF>>,
    /// The chance that it is running at the peak, for the Water Demand Calculator.
    pub probability: Option<At<f64>>,
    /// Of one fixture at 140 °F, in place of the table's.
    pub hot_water_use: Option<Gph>,
    pub product: Product,
    pub existing: bool,
}

impl FixtureRow {
    /// Its tag, prefixed with its typical's name if it belongs to one.
    pub fn title(&self) -> String {
        qualified(self.typical.as_ref(), &self.tag)
    }

    pub fn need_on(&self, system: System) -> Requirement {
        if system == System::Hot { self.hot_need } else { self.need }
    }

    /// The minimum design flow of every pipe that feeds it, whatever its load. `None` for a continuous flow or a hose
    /// flow, which is added to the demand instead.
    pub fn least_pipe_flow(&self) -> Option<Gpm> {
        if self.continuous == Gpm(0.0) && self.hose_flow.is_none() { self.flow } else { None }
    }

    /// Whether its units are read on the flush valve curve. Units that accumulate already stand for the valve's flow.
    pub fn takes_valve_curve(&self) -> bool {
        self.flush_valve && self.counted.is_none()
    }
}
