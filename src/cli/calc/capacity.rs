//! `calc demand` and `calc chart`: between fixture units and flow.

use std::sync::Arc;

use clap::Args;
use serde_json::json;

use super::{Answer, Common, Status, choose, defaults, material, terminal};
use crate::codes::demand::{DemandCurves, default_lookup, square_root_rule};
use crate::design::chart;
use crate::export::view::Table;
use crate::export::view::charts::chart_table;
use crate::hydraulics::material::Material;
use crate::hydraulics::water::TEMPERATURES;
use crate::input::values::{self, Parsed, positive, within};
use crate::model::{Choice, Code, FrictionChoice, Lookup, Ordered, Rate, Wsfu};

#[derive(Args)]
pub struct Demand {
    /// The load in fixture units
    #[arg(long, value_name = "N")]
    wsfu: String,
    /// Interpolate or next-row [default: each code's own]
    #[arg(long, value_parser = choose::<Lookup>)]
    lookup: Option<Lookup>,
    #[command(flatten)]
    pub common: Common,
}

impl Demand {
    pub(super) fn answer(&self) -> Parsed<Answer> {
        let load = Wsfu(self.common.read("--wsfu", &self.wsfu, values::number)?);
        let on_curve = |(code, flush_valve): (Code, bool)| {
            let curves = DemandCurves::of(code);
            let lookup = self.lookup.unwrap_or(default_lookup(code));
            let how = if load.exceeds(curves.last_load(flush_valve)) {
                "extended past its last row".into()
            } else {
                lookup.name().to_lowercase()
            };
            let borrowed = match (code, flush_valve) {
                (Code::Npc, false) => "; the NPC prints no curve. Use this one for accumulated flush valve units",
                (Code::Npc, true) => "; only for a flush valve with flat units, such as a clinic sink",
                _ => "",
            };
            (
                code,
                if flush_valve { "flush valve" } else { "flush tank" },
                curves.flow(load, flush_valve, lookup),
                format!("{}, {how}{borrowed}", curves.source(flush_valve)),
            )
        };
        let curves: Vec<_> = Code::all().flat_map(|code| [(code, false), (code, true)]).map(on_curve).collect();
        let rough = (
            "Square-root rule".into(),
            square_root_rule(load),
            "7.5 √WSFU L/min: ROUGH, in no code, and not for a submittal".into(),
        );
        let table = Table::of(
            self.common.units,
            curves
                .iter()
                .map(|(code, curve, flow, source)| (format!("{code}, {curve}"), *flow, source.clone()))
                .chain([rough]),
        )
        .text("curve", "Curve", |line: &(String, _, String)| line.0.clone())
        .quantity("flow", "Demand", |line| line.1)
        .text("source", "From", |line| line.2.clone());
        let entries: Vec<_> = curves
            .iter()
            .map(|(code, curve, flow, source)| {
                json!({
                    "code": code.name(),
                    "curve": curve,
                    "flow_gpm": flow,
                    "source": source,
                })
            })
            .collect();
        let json = json!({ "wsfu": load, "curves": entries, "rough_square_root_gpm": square_root_rule(load) });
        Ok(Answer {
            text: format!("For {}:\n\n{}", self.common.units.show(load), terminal::table(table.done())),
            json,
            status: Status::Pass,
        })
    }
}

#[derive(Args)]
pub struct Chart {
    /// Such as "Copper L", PEX or CPVC
    #[arg(long, value_parser = material)]
    material: Arc<Material>,
    /// IPC, UPC or NPC
    #[arg(long, value_parser = choose::<Code>)]
    code: Code,
    /// The friction allowed, in psi per 100 ft or kPa/m
    #[arg(long)]
    rate: String,
    /// [default: 8 ft/s]
    #[arg(long, value_name = "V")]
    max_velocity_cold: Option<String>,
    /// [default: 5 ft/s]
    #[arg(long, value_name = "V")]
    max_velocity_hot: Option<String>,
    /// [default: 60 °F]
    #[arg(long, value_name = "T")]
    cold_temperature: Option<String>,
    /// [default: 120 °F]
    #[arg(long, value_name = "T")]
    hot_temperature: Option<String>,
    /// Interpolate or next-row [default: the code's own]
    #[arg(long, value_parser = choose::<Lookup>)]
    lookup: Option<Lookup>,
    /// Auto, Darcy-Weisbach or Hazen-Williams
    #[arg(long, value_name = "F", default_value = "Auto", value_parser = choose::<FrictionChoice>)]
    friction: FrictionChoice,
    #[command(flatten)]
    pub common: Common,
}

impl Chart {
    pub(super) fn answer(&self) -> Parsed<Answer> {
        let common = &self.common;
        let units = common.units;
        let mut settings = defaults(self.code);
        let water = || within(TEMPERATURES.0, TEMPERATURES.1);
        settings.velocity_cold = common
            .optional("--max-velocity-cold", &self.max_velocity_cold, positive)?
            .unwrap_or(settings.velocity_cold);
        settings.velocity_hot =
            common.optional("--max-velocity-hot", &self.max_velocity_hot, positive)?.unwrap_or(settings.velocity_hot);
        settings.cold_temperature = common
            .optional("--cold-temperature", &self.cold_temperature, water())?
            .unwrap_or(settings.cold_temperature);
        settings.hot_temperature =
            common.optional("--hot-temperature", &self.hot_temperature, water())?.unwrap_or(settings.hot_temperature);
        (settings.lookup, settings.friction) = (self.lookup.unwrap_or(settings.lookup), self.friction);
        let rate: Rate = common.read("--rate", &self.rate, positive)?;
        let curves = DemandCurves::of(self.code);
        let rows: Vec<chart::ChartRow> =
            self.material.tubes.iter().map(|tube| chart::row(&settings, &curves, &self.material, tube, rate)).collect();
        let entry = |row: &chart::ChartRow| {
            json!({
                "size": row.size.to_string(),
                "nominal_in": row.size.inches(),
                "inside_diameter_in": row.bore,
                "cold_gpm": row.cold,
                "hot_gpm": row.hot,
                "cold_tank_wsfu": row.cold_tank,
                "cold_valve_wsfu": row.cold_valve,
                "hot_wsfu": row.hot_load,
            })
        };
        let json = json!({
            "material": self.material.name,
            "code": self.code.name(),
            "rate_psi_per_100ft": rate,
            "rows": rows.iter().map(entry).collect::<Vec<_>>(),
        });
        let limits =
            format!("{} cold and {} hot", units.show(settings.velocity_cold), units.show(settings.velocity_hot));
        let steps = terminal::pairs([
            (
                "Flow",
                format!(
                    "the most within {} by {}, and within {limits}",
                    units.show(rate),
                    self.material.formula(self.friction).name()
                ),
            ),
            (
                "Load",
                format!(
                    "the most whose demand is within that flow: {}, {}. Accumulated flush valve units take the tank column",
                    curves.table.source,
                    settings.lookup.name().to_lowercase()
                ),
            ),
        ]);
        Ok(Answer {
            text: format!("{}\n{steps}\n{}", self.material.name, terminal::table(chart_table(units, rows))),
            json,
            status: Status::Pass,
        })
    }
}
