//! The settings of a project.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::codes::{CodeProfile, Limit, PipeSurface, RuleKey};
use crate::hydraulics::devices::FlowTest;
use crate::hydraulics::fittings::FittingLosses;
use crate::hydraulics::material::{Family, Material};
use crate::model::text::{list, trimmed};
use crate::model::*;

choice!(
    /// The rows of the `Project` sheet. Those from `ProjectName` on do not enter the calculation.
    Setting {
        Code = ["Code", "Plumbing code", "Governing code"],
        Supply = [
            "Supply pressure", "Minimum supply pressure", "Min supply pressure", "Static pressure", "Street pressure",
            "Design pressure", "Minimum static pressure",
        ],
        MaxSupply = ["Maximum supply pressure", "Max supply pressure", "Maximum pressure", "Max pressure"],
        TestStatic = ["Flow test static", "Flow test static pressure"],
        TestResidual = ["Flow test residual", "Flow test residual pressure"],
        TestFlow = ["Flow test flow"],
        Origin = ["Source"],
        Method = ["Method", "Sizing method"],
        Demand = ["Demand", "Demand method"],
        Dwellings = ["Dwellings", "Dwelling units", "Number of dwellings"],
        Lookup = ["Demand lookup"],
        Curve = ["Demand curve"],
        HoseBibbs = ["Hose bibbs at once", "Hose bibs at once", "Simultaneous hose bibbs"],
        Use = ["Use", "Occupancy"],
        Friction = ["Friction", "Friction formula"],
        Material = ["Material", "Pipe material"],
        Allowance = ["Fitting allowance", "Fittings allowance"],
        PexSystem = ["PEX fittings"],
        VelocityCold = ["Max velocity cold", "Maximum velocity cold", "Max cold velocity", "Cold velocity"],
        VelocityHot = ["Max velocity hot", "Maximum velocity hot", "Max hot velocity", "Hot velocity"],
        MaxFriction = ["Max friction", "Maximum friction", "Max friction loss", "Maximum friction loss"],
        ShortSupplies = ["Short fixture supplies"],
        ColdTemperature = ["Cold temperature", "Cold water temperature", "Cold temp"],
        HotTemperature = ["Hot temperature", "Hot water temperature", "Hot temp"],
        MinimumSize = ["Minimum size", "Min size", "Minimum pipe size"],
        MinimumBranch = ["Minimum branch size", "Min branch size"],
        MinimumReturn = ["Minimum return size", "Min return size"],
        ExtraSizes = ["Extra sizes"],
        StaticHead = ["Static head"],
        Margin = ["Pressure margin", "Safety margin"],
        MeterLoss = ["Max meter loss", "Maximum meter loss"],
        Objective = ["Minimize", "Minimise"],
        Insulation = ["Insulation"],
        EnergyCode = ["Energy code", "Energy conservation code"],
        Ambient = ["Ambient temperature"],
        Drop = ["Temperature drop", "Allowed temperature drop"],
        MinLoopFlow = ["Min loop flow", "Minimum loop flow"],
        BalancingValveLoss = ["Balancing valve loss", "Balancing valve drop"],
        VelocityReturn = ["Max velocity return", "Maximum velocity return"],
        PexSupport = ["PEX support"],
        BuildingType = ["Building type", "Type of building"],
        HeaterDemandFactor = ["Heater demand factor"],
        HeaterStorageFactor = ["Heater storage factor"],
        Units = ["Units", "Unit system"],
        ProjectName = ["Project name", "Project", "Job name"],
        ProjectNumber = ["Project number", "Project no", "Job number", "Job no"],
        Address = ["Address", "Job address", "Project address"],
        Client = ["Client", "Owner"],
        Firm = ["Firm", "Company"],
        Engineer = ["Engineer", "Engineer of record"],
        License = ["License number", "Licence number", "License no", "License"],
        Jurisdiction = ["Jurisdiction", "AHJ"],
        Edition = ["Code edition", "Edition"],
        PressureSource = ["Pressure source"],
        Date = ["Date"],
        Revision = ["Revision", "Rev"],
        Paper = ["Paper", "Paper size"],
        DiagramPaper = ["Diagram paper", "Diagram paper size", "Riser diagram paper"],
        Logo = ["Logo"],
        SizeChart = ["Size chart"],
        Omit = ["Omit sections"],
        Standards = ["Standards", "Standards workbook"],
    }
);

impl Setting {
    pub fn enters_calculation(self) -> bool {
        self < Self::ProjectName
    }
}

/// A setting that the command changed without editing the workbook.
#[derive(Clone, Debug)]
pub struct Overridden {
    pub setting: Setting,
    /// What the workbook gives, or `blank`.
    pub was: String,
}

#[derive(Clone)]
pub struct Settings {
    pub units: Units,
    pub code: Arc<CodeProfile>,
    pub supply: Psi,
    pub max_supply: Psi,
    pub flow_test: Option<FlowTest>,
    pub origin: Origin,
    pub method: Method,
    pub demand: DemandBasis,
    pub dwellings: Option<u32>,
    pub lookup: Lookup,
    pub curve: CurveChoice,
    /// How many hose bibbs run at once, where they are counted as a flow. `None` is all.
    pub hose_bibbs: Option<u32>,
    pub usage: Option<Use>,
    pub friction: FrictionChoice,
    pub material: Arc<Material>,
    pub allowance: f64,
    pub pex_system: PexSystem,
    pub velocity_cold: Fps,
    pub velocity_hot: Fps,
    pub max_friction: Option<Rate>,
    pub short_supplies: bool,
    pub cold_temperature: DegF,
    pub hot_temperature: DegF,
    pub minimum_size: Size,
    /// For a pipe that feeds two fixtures or more.
    pub minimum_branch: Option<Size>,
    /// `None` takes `minimum_size`.
    pub minimum_return: Option<Size>,
    pub extra_sizes: Vec<Size>,
    pub static_head: PsiPerFoot,
    pub margin: Psi,
    pub meter_loss: Psi,
    pub objective: Objective,
    /// `None` takes the IECC's thickness for each size.
    pub insulation: Option<Inches>,
    pub energy_code: Option<EnergyCode>,
    pub ambient: DegF,
    pub drop: DeltaF,
    /// The least flow in a circulated loop.
    pub min_loop_flow: Gpm,
    /// What a loop's balancing valve loses when wide open.
    pub balancing_valve_loss: Psi,
    pub velocity_return: Fps,
    pub pex_support: PexSupport,
    pub building_type: Option<BuildingType>,
    /// `None` takes the table's, as does `heater_storage_factor`.
    pub heater_demand_factor: Option<f64>,
    pub heater_storage_factor: Option<f64>,
    pub paper: Paper,
    pub diagram_paper: DiagramPaper,
    pub size_chart: SizeChart,
    pub omitted: BTreeSet<Section>,
    /// The settings that are only words, such as `Address`.
    pub words: BTreeMap<Setting, String>,
    /// The settings that were given rather than left to their defaults, each with its cell if it has one.
    pub given: BTreeMap<Setting, Option<CellRef>>,
    pub overridden: Vec<Overridden>,
}

impl Settings {
    /// The fastest that PEX may carry in a return (PDAM chapter 4).
    pub const PEX_RETURN_VELOCITY: Fps = Fps(2.0);

    /// Every setting at its default.
    pub fn new(code: Arc<CodeProfile>, supply: Psi, material: Arc<Material>) -> Self {
        Self {
            units: Units::Us,
            lookup: code.demand.lookup,
            code,
            supply,
            max_supply: supply,
            flow_test: None,
            origin: Origin::Service,
            method: Method::SegmentedLoss,
            demand: DemandBasis::FixtureUnits,
            dwellings: None,
            curve: CurveChoice::Auto,
            hose_bibbs: Some(2),
            usage: None,
            friction: FrictionChoice::Auto,
            material,
            allowance: 0.25,
            pex_system: PexSystem::F1960,
            velocity_cold: Fps(8.0),
            velocity_hot: Fps(5.0),
            max_friction: None,
            short_supplies: false,
            cold_temperature: DegF(60.0),
            hot_temperature: DegF(120.0),
            minimum_size: Size::HALF,
            minimum_branch: None,
            minimum_return: None,
            extra_sizes: Vec::new(),
            static_head: PsiPerFoot(0.433),
            margin: Psi(0.0),
            meter_loss: Psi(10.0),
            objective: Objective::Pipe,
            insulation: None,
            energy_code: None,
            ambient: DegF(70.0),
            drop: DeltaF(10.0),
            min_loop_flow: Gpm(0.5),
            balancing_valve_loss: Psi(1.0),
            velocity_return: Fps(3.0),
            pex_support: PexSupport::Bare,
            building_type: None,
            heater_demand_factor: None,
            heater_storage_factor: None,
            paper: Paper::Letter,
            diagram_paper: DiagramPaper::Auto,
            size_chart: SizeChart::Auto,
            omitted: BTreeSet::new(),
            words: BTreeMap::new(),
            given: BTreeMap::new(),
            overridden: Vec::new(),
        }
    }

    pub fn fitting_losses(&self) -> FittingLosses {
        FittingLosses::new(self.code.fittings, self.pex_system)
    }

    /// The code's own ceiling on velocity in such pipe. F1807 fittings are brass.
    pub fn velocity_ceiling(&self, system: System, family: Family) -> Option<Limit<'_, Fps>> {
        let surface = match family {
            Family::Copper => PipeSurface::Copper,
            Family::Pex if self.pex_system == PexSystem::F1807 => PipeSurface::BrassFittings,
            _ => PipeSurface::Other,
        };
        self.code.velocity_ceiling(surface, system)
    }

    /// The lower of the project's limit and the code's ceiling.
    pub fn velocity_limit(&self, system: System, family: Family) -> Fps {
        let own = self.velocity_setting(system, family);
        self.velocity_ceiling(system, family).map_or(own, |ceiling| own.min(ceiling.value))
    }

    pub fn velocity_setting(&self, system: System, family: Family) -> Fps {
        match (system, family) {
            (System::Cold, _) => self.velocity_cold,
            (System::Hot, _) => self.velocity_hot,
            (System::Return, Family::Pex) => self.velocity_return.min(Self::PEX_RETURN_VELOCITY),
            (System::Return, _) => self.velocity_return,
        }
    }

    /// The code's minimum size of service. A project that starts at an existing tee has none.
    pub fn minimum_service(&self) -> Option<Size> {
        match self.origin {
            Origin::Service => self.code.size_limit(RuleKey::MinServiceSize).map(|limit| limit.value),
            Origin::ExistingTee => None,
        }
    }

    /// Set when `Code edition` names an edition that the code's figures are not from.
    pub fn other_edition_remark(&self) -> Option<String> {
        self.code.other_edition_remark(self.words.get(&Setting::Edition)?)
    }

    pub fn temperature(&self, system: System) -> DegF {
        if system == System::Cold { self.cold_temperature } else { self.hot_temperature }
    }

    pub fn shows(&self, section: Section) -> bool {
        !self.omitted.contains(&section)
    }

    pub fn cell(&self, setting: Setting) -> Option<&CellRef> {
        self.given.get(&setting)?.as_ref()
    }

    /// The same, but `None` if this run took the setting from somewhere else.
    pub fn cell_unless_overridden(&self, setting: Setting) -> Option<&CellRef> {
        self.cell(setting).filter(|_| self.override_of(setting).is_none())
    }

    pub fn override_of(&self, setting: Setting) -> Option<&Overridden> {
        self.overridden.iter().find(|change| change.setting == setting)
    }

    /// Such as `Supply pressure = 52 psi`; empty when nothing is overridden.
    pub fn describe_overrides(&self) -> String {
        self.overridden
            .iter()
            .map(|change| format!("{} = {}", change.setting, self.describe(change.setting)))
            .collect::<Vec<_>>()
            .join("; ")
    }

    /// The value in force, as an engineer would write it. Empty when the setting has none.
    pub fn describe(&self, setting: Setting) -> String {
        let units = self.units;
        match setting {
            Setting::Code => self.code.name.into(),
            Setting::Supply => units.show(self.supply),
            Setting::MaxSupply => units.show(self.max_supply),
            Setting::TestStatic => {
                let stands_apart = |test: &FlowTest| test.at_rest != self.supply || self.given.contains_key(&setting);
                self.flow_test.filter(stands_apart).map(|test| units.show(test.at_rest)).unwrap_or_default()
            }
            Setting::TestResidual => self.flow_test.map(|test| units.show(test.residual)).unwrap_or_default(),
            Setting::TestFlow => self.flow_test.map(|test| units.show(test.flow)).unwrap_or_default(),
            Setting::Origin => self.origin.to_string(),
            Setting::Method => self.method.to_string(),
            Setting::Demand => self.demand.to_string(),
            Setting::Dwellings => self.dwellings.map(|number| number.to_string()).unwrap_or_default(),
            Setting::Lookup => self.lookup.to_string(),
            Setting::Curve => self.curve.to_string(),
            Setting::HoseBibbs => self.hose_bibbs.map_or("All".into(), |number| number.to_string()),
            Setting::Use => self.usage.map(|usage| usage.to_string()).unwrap_or_default(),
            Setting::Friction => self.friction.to_string(),
            Setting::Material => self.material.name.clone(),
            Setting::Allowance => format!("{}%", trimmed(self.allowance * 100.0, 2)),
            Setting::PexSystem => self.pex_system.to_string(),
            Setting::VelocityCold => units.show(self.velocity_cold),
            Setting::VelocityHot => units.show(self.velocity_hot),
            Setting::ShortSupplies => self.short_supplies.name().into(),
            Setting::ColdTemperature => units.show(self.cold_temperature),
            Setting::HotTemperature => units.show(self.hot_temperature),
            Setting::MinimumSize => units.show_size(self.minimum_size),
            Setting::MaxFriction => self.max_friction.map(|rate| units.show(rate)).unwrap_or_default(),
            Setting::MinimumBranch => self.minimum_branch.map(|size| units.show_size(size)).unwrap_or_default(),
            Setting::MinimumReturn => self.minimum_return.map(|size| units.show_size(size)).unwrap_or_default(),
            Setting::ExtraSizes => list(self.extra_sizes.iter().map(|&size| units.show_size(size))),
            Setting::StaticHead => units.show(self.static_head),
            Setting::Margin => units.show(self.margin),
            Setting::MeterLoss => units.show(self.meter_loss),
            Setting::Objective => self.objective.to_string(),
            Setting::Insulation => self.insulation.map_or("IECC".into(), |thickness| units.show(thickness)),
            Setting::EnergyCode => self.energy_code.map(|code| code.to_string()).unwrap_or_default(),
            Setting::Ambient => units.show(self.ambient),
            Setting::Drop => units.show(self.drop),
            Setting::MinLoopFlow => units.show(self.min_loop_flow),
            Setting::BalancingValveLoss => units.show(self.balancing_valve_loss),
            Setting::VelocityReturn => units.show(self.velocity_return),
            Setting::PexSupport => self.pex_support.to_string(),
            Setting::BuildingType => self.building_type.map(|building| building.to_string()).unwrap_or_default(),
            Setting::HeaterDemandFactor => {
                self.heater_demand_factor.map(|factor| trimmed(factor, 4)).unwrap_or_default()
            }
            Setting::HeaterStorageFactor => {
                self.heater_storage_factor.map(|factor| trimmed(factor, 4)).unwrap_or_default()
            }
            Setting::Units => units.to_string(),
            Setting::Paper => self.paper.to_string(),
            Setting::DiagramPaper => self.diagram_paper.to_string(),
            Setting::SizeChart => self.size_chart.to_string(),
            Setting::Omit => list(&self.omitted),
            // A file's folders are the machine's own, and go in no output.
            Setting::Standards | Setting::Logo => {
                let name = self.words.get(&setting).and_then(|path| path.trim_matches('"').rsplit(['/', '\\']).next());
                name.unwrap_or_default().into()
            }
            words => self.words.get(&words).cloned().unwrap_or_default(),
        }
    }
}
