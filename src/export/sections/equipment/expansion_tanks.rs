//! The working and the JSON for each expansion tank.

use serde_json::{Value, json};

use super::working::Working;
use crate::design::Design;
use crate::design::advice::equipment::expansion_tanks::{ExpansionTank, Maximum};
use crate::export::table::{Titled, Tone};
use crate::hydraulics::tanks::{ATMOSPHERE, HeatedWater, expansion_tank};
use crate::hydraulics::water::Water;
use crate::model::text::trimmed;
use crate::model::{DegF, Gallons, KG_PER_M3_IN_LB_PER_FT3, Ordered, Psi, Units};

pub fn working(design: &Design, tank: &ExpansionTank) -> Titled {
    let (devices, units) = (&design.project.rows.devices, design.project.settings.units);
    let heater = &devices[tank.heater];
    let mut working = Working::default();
    let volume = format!(
        "{} in the heater{} + {} in circulated pipe. {} closes the system",
        units.number(tank.heater_volume),
        if heater.volume.is_none_or(|volume| volume.0 == 0.0) && !heater.is_tankless { ", as sized," } else { "" },
        units.number(tank.circulated_volume),
        devices[tank.closer].tag
    );
    working.step("Water heated", volume, units.show(tank.water.volume));
    add_expansion(&mut working, &tank.water, units);
    working.answer("Precharge", "The highest static pressure at the tank", units.show(tank.precharge));
    add_tank(&mut working, tank.water.expansion(), tank.precharge, &tank.maximum, units);
    if tank.maximum.section.is_some() && tank.size().is_some() && tank.lowest_outlet_gain.exceeds(Psi(1.0)) {
        let at_tank = tank.maximum.pressure - tank.lowest_outlet_gain;
        let formula = format!(
            "It has {} more than the tank. To hold it to the maximum too: {}",
            units.show(tank.lowest_outlet_gain),
            tank_formula(tank.water.expansion(), tank.precharge, at_tank, units)
        );
        working.step(
            "Lowest outlet",
            formula,
            tank.size_for_lowest_outlet().map_or("none".into(), |size| units.show(units.round_up(size))),
        );
    }
    working.titled(format!("Expansion tank for {}", heater.tag))
}

pub fn add_expansion(working: &mut Working, water: &HeatedWater, units: Units) {
    let density =
        |at: DegF| trimmed(Water::at(at).density * units.pick(1.0, KG_PER_M3_IN_LB_PER_FT3), units.pick(4, 3));
    let formula = format!(
        "{} × ({} ÷ {} − 1): densities in {} at {} and {}",
        units.number(water.volume),
        density(water.cold),
        density(water.hot),
        units.pick("lb/ft³", "kg/m³"),
        units.show(water.cold),
        units.show(water.hot)
    );
    working.answer("Expansion", formula, exact_volume(water.expansion(), units));
}

pub fn add_tank(working: &mut Working, expansion: Gallons, precharge: Psi, maximum: &Maximum, units: Units) {
    let source = maximum.section.as_deref().unwrap_or("A margin under the relief valve's setting");
    working.step("Maximum pressure", source, units.show(maximum.pressure));
    let Some(size) = expansion_tank(expansion, precharge, maximum.pressure) else {
        return working.toned(Tone::Warning, "Tank", "The precharge is not under the maximum", "no size");
    };
    let formula = tank_formula(expansion, precharge, maximum.pressure, units);
    working.answer("Tank", formula, units.show(units.round_up(size)));
}

/// The pressures have three decimals, because the answer turns on the small difference between them.
fn tank_formula(expansion: Gallons, precharge: Psi, maximum: Psi, units: Units) -> String {
    let [low, high, air] = [precharge, maximum, ATMOSPHERE].map(|pressure| trimmed(units.value(pressure), 3));
    format!("{} ÷ (1 − ({low} + {air}) ÷ ({high} + {air}))", trimmed(units.value(expansion), 4))
}

/// With enough decimals to give the tank again.
fn exact_volume(volume: Gallons, units: Units) -> String {
    format!("{} {}", trimmed(units.value(volume), 4), units.symbol::<Gallons>())
}

pub fn json(design: &Design, tank: &ExpansionTank) -> Value {
    let devices = &design.project.rows.devices;
    json!({
        "heater": devices[tank.heater].tag,
        "tag": tank.listed.map(|listed| &devices[listed.row].tag),
        "volume_gal": tank.water.volume,
        "expansion_gal": tank.water.expansion(),
        "tank_gal": tank.size(),
        "precharge_psi": tank.precharge,
        "maximum_psi": tank.maximum.pressure,
    })
}
