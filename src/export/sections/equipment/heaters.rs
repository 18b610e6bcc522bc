//! The working and the JSON for each water heater.

use serde_json::{Value, json};

use super::working::Working;
use crate::design::Design;
use crate::design::advice::equipment::heaters::{Heater, HeaterDuty, StorageDuty};
use crate::design::advice::equipment::hot_water_use::{Factor, FixtureUse, HourlyFigure};
use crate::export::table::{Titled, Tone};
use crate::hydraulics::heat::HEAT_PER_GPM_DEGREE;
use crate::hydraulics::heater::{BTU_PER_GALLON_DEGREE, TABLE_TEMPERATURE, TanklessHeater};
use crate::model::text::trimmed;
use crate::model::{BtuPerHour, DegF, DeltaF, Gph, Gpm, Quantity, Units};
use crate::tables::Confirmation;

pub fn working(design: &Design, heater: &Heater) -> Titled {
    let (row, units) = (&design.project.rows.devices[heater.row], design.project.settings.units);
    let mut working = match &heater.duty {
        HeaterDuty::Storage(duty) => storage_working(duty, units),
        HeaterDuty::Tankless(heater) => tankless_working(heater, "The design flow through it", units),
    };
    if row.duty_count() > 1 {
        let formula = format!("{} ÷ {} on duty", units.number(heater.output()), row.duty_count());
        working.step("Output of each", formula, units.show(heater.output() / f64::from(row.duty_count())));
    }
    if let Some(each) = row.volume.filter(|_| heater.storage().is_some()) {
        let is_short = heater.short_volume(&design.project).is_some();
        let (tone, verdict) = if is_short { (Tone::Warning, "under") } else { (Tone::Plain, "at least") };
        let formula = format!("{} on duty × {}: {verdict} the tank required", row.duty_count(), units.show(each));
        working.toned(tone, "Tank entered", formula, units.show(each * f64::from(row.duty_count())));
    }
    working.titled(format!("Water heater {}", row.tag))
}

pub fn storage_working(duty: &StorageDuty, units: Units) -> Working {
    let (heater, building) = (&duty.heater, duty.factors.building.to_string());
    let mut working = Working::default();
    for line in &duty.fixtures {
        add_fixture(&mut working, line, &building, units);
    }
    let at_table = units.show(TABLE_TEMPERATURE);
    working.step("Possible demand", format!("The sum, at {at_table}"), units.show(heater.possible_demand));
    let mut recovery = format!("{} × {}", units.number(heater.possible_demand), factor(&duty.factors.demand, "demand"));
    if (heater.temperature_factor() - 1.0).abs() > 1e-9 {
        let [table, cold, setting] = [TABLE_TEMPERATURE, heater.cold, heater.setting].map(|each| degrees(each, units));
        recovery += &format!(" × ({table} − {cold}) ÷ ({setting} − {cold})");
    }
    working.answer(format!("Recovery at {}", units.show(heater.setting)), recovery, units.show(heater.recovery()));
    let storage = format!("{} × {}", units.number(heater.recovery()), factor(&duty.factors.storage, "storage"));
    working.step("Usable storage", storage, units.show(heater.usable_storage()));
    let tank = format!("{} ÷ {} usable", units.number(heater.usable_storage()), heater.usable_share);
    working.answer("Tank", tank, units.show(heater.tank()));
    let constant = heat_constant::<Gph>(BTU_PER_GALLON_DEGREE, units);
    let output =
        format!("{} × {constant} × {}", units.number(heater.recovery()), rise(heater.entering, heater.setting, units));
    working.answer("Output", output + NOT_IN_OUTPUT, units.show(heater.output()));
    working
}

const NOT_IN_OUTPUT: &str = ", before efficiency and any circulation loss";

/// `source` says where the flow comes from.
pub fn tankless_working(heater: &TanklessHeater, source: &str, units: Units) -> Working {
    let mut working = Working::default();
    working.answer("Peak hot flow", source, units.show(heater.flow));
    working.answer("Rise", rise(heater.entering, heater.setting, units), units.show(heater.rise()));
    let constant = heat_constant::<Gpm>(HEAT_PER_GPM_DEGREE, units);
    let output = format!("{constant} × {} × {}", units.number(heater.flow), trimmed(units.value(heater.rise()), 2));
    working.answer("Output", output + NOT_IN_OUTPUT, units.show(heater.output()));
    working
}

fn add_fixture(working: &mut Working, line: &FixtureUse, building: &str, units: Units) {
    let source = match &line.figure {
        HourlyFigure::Entered(_) => "entered".into(),
        HourlyFigure::Listed { row, up_to: None, .. } => format!("{building}: {row}"),
        HourlyFigure::Listed { row, each, up_to: Some(most), .. } => {
            format!("{building}: {row}, the low end of {} to {}", units.number(*each), units.number(*most))
        }
        HourlyFigure::Missing => {
            return working.toned(
                Tone::Warning,
                &line.name,
                format!("{}, with no hourly figure", line.count),
                "not counted",
            );
        }
    };
    let formula = format!("{} × {} ({source})", line.count, units.show(line.each().unwrap_or_default()));
    working.step(&line.name, formula, units.show(line.total()));
}

/// Such as `0.8 storage factor (unconfirmed)`.
fn factor(factor: &Factor, name: &str) -> String {
    let status = match &factor.citation {
        None => " (entered)",
        Some(citation) if citation.checked == Confirmation::Unconfirmed => " (unconfirmed)",
        Some(_) => "",
    };
    format!("{} {name} factor{status}", trimmed(factor.value, 4))
}

fn rise(entering: DegF, setting: DegF, units: Units) -> String {
    format!("({} − {})", degrees(setting, units), degrees(entering, units))
}

/// A temperature in a formula. 60 °F is 15.56 °C, and with one decimal the formula would not give its answer.
fn degrees(temperature: DegF, units: Units) -> String {
    trimmed(units.value(temperature), 2)
}

/// The heat for one unit of `Flow` and one degree, in the project's units. `us` is the figure in US units.
fn heat_constant<Flow: Quantity>(us: f64, units: Units) -> String {
    trimmed(units.value(BtuPerHour(us)) / units.value(Flow::from_us(1.0)) / units.value(DeltaF(1.0)), 4)
}

pub fn json(design: &Design, heater: &Heater) -> Value {
    let mut object = json!({ "tag": design.project.rows.devices[heater.row].tag });
    if let (Value::Object(object), Value::Object(duty)) = (&mut object, duty_json(&heater.duty)) {
        object.extend(duty);
    }
    object
}

/// The duty of all its units on duty together. A figure that its kind of heater lacks is null.
pub fn duty_json(duty: &HeaterDuty) -> Value {
    match duty {
        HeaterDuty::Storage(duty) => json!({
            "tankless": false,
            "recovery_gph": duty.heater.recovery(),
            "storage_gal": duty.heater.usable_storage(),
            "tank_gal": duty.heater.tank(),
            "output_btu_per_h": duty.heater.output(),
            "flow_gpm": null,
            "rise_f": duty.heater.rise(),
            "possible_demand_gph": duty.heater.possible_demand,
            "not_counted": duty.left_out().map(|line| &line.name).collect::<Vec<_>>(),
        }),
        HeaterDuty::Tankless(heater) => json!({
            "tankless": true,
            "recovery_gph": null,
            "storage_gal": null,
            "tank_gal": null,
            "output_btu_per_h": heater.output(),
            "flow_gpm": heater.flow,
            "rise_f": heater.rise(),
            "possible_demand_gph": null,
            "not_counted": [],
        }),
    }
}
