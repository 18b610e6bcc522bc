//! Text descriptions of rows, for the reports and for the record of a run.

use super::rows::{DeviceLoss, DeviceRow, FixtureRow, Product, SegmentRow};
use crate::hydraulics::fittings::Fittings;
use crate::model::text::trimmed;
use crate::model::{Gpm, Units};

/// Joins the parts that are present and not empty.
fn comma_separated(parts: impl IntoIterator<Item = Option<String>>) -> String {
    let mut joined = String::with_capacity(64);
    for part in parts.into_iter().flatten().filter(|part| !part.is_empty()) {
        joined += if joined.is_empty() { "" } else { ", " };
        joined += &part;
    }
    joined
}

/// The loss of one unit as it was entered. Empty if none was.
pub fn loss(row: &DeviceRow, units: Units) -> String {
    match row.loss {
        DeviceLoss::Fixed(loss) => format!("{} fixed", units.show(loss)),
        DeviceLoss::Rated(loss, flow) => format!("{} at {}", units.show(loss), units.show(flow)),
        DeviceLoss::Cv(cv) => format!("Cv {}", trimmed(cv, 2)),
        DeviceLoss::Curve => {
            let points = row.curve.iter().flat_map(|curve| curve.points());
            let shown = points.map(|point| Some(format!("{} {}", units.show(point.flow), units.show(point.loss))));
            format!("curve {}", comma_separated(shown))
        }
        DeviceLoss::Table | DeviceLoss::NotGiven => String::new(),
    }
}

pub fn fittings(fittings: &Fittings, units: Units) -> String {
    match fittings {
        Fittings::Allowance(share) => format!("{}%", trimmed(share * 100.0, 2)),
        Fittings::Length(length) => units.show(*length),
        Fittings::List(list) => {
            comma_separated(list.iter().map(|fitting| Some(format!("{} {}", fitting.count, fitting.title()))))
        }
    }
}

pub fn segment(row: &SegmentRow, units: Units) -> String {
    let from = if row.from.value.is_empty() { "Source" } else { &row.from.value };
    comma_separated([
        Some(format!("from {from}")),
        row.tie_to.as_ref().map(|other| format!("tied to {}", other.value)),
        Some(units.show(row.length)),
        row.rise.as_ref().map(|rise| format!("rise {}", units.show(rise.value))),
        row.elevation.as_ref().map(|elevation| format!("elevation {}", units.show(elevation.value))),
        Some(row.material.name.clone()),
        Some(format!("fittings {}", fittings(&row.fittings, units))),
        row.fixed_size().map(|size| format!("fixed at {}", units.show_size(size))),
        row.is_tempered.then(|| "tempered".into()),
    ])
}

pub fn fixture(row: &FixtureRow, units: Units) -> String {
    let load = match row.hose_flow {
        Some(flow) => units.show(flow),
        None if row.counted.is_some() => "by count".into(),
        None => units.show(row.load.total),
    };
    comma_separated([
        Some(format!("{} × {}", row.quantity, row.name)),
        Some(load),
        (row.continuous > Gpm(0.0)).then(|| format!("{} continuous", units.show(row.continuous))),
        Some(format!("needs {}", units.show(row.need.pressure))),
        (row.height.0 != 0.0).then(|| format!("{} above its segment", units.show(row.height))),
        row.temperature.as_ref().map(|temperature| format!("at {}", units.show(temperature.value))),
        row.hot_water_use.map(|hourly| format!("uses {}", units.show(hourly))),
        row.probability.as_ref().map(|probability| format!("probability {}%", trimmed(probability.value * 100.0, 4))),
    ])
}

/// The pressure or temperature that a device is set to, if it has one.
pub fn setting(row: &DeviceRow, units: Units) -> Option<String> {
    if row.kind.regulates() {
        Some(units.show(row.setting))
    } else {
        row.temperature.map(|degrees| units.show(degrees))
    }
}

pub fn device(row: &DeviceRow, units: Units) -> String {
    comma_separated([
        Some(row.kind.to_string()),
        row.size.map(|size| units.show_size(size)),
        (row.count > 1).then(|| format!("{} in parallel", row.count)),
        (row.standby > 0).then(|| format!("{} on standby", row.standby)),
        row.volume.map(|volume| units.show(volume)),
        Some(loss(row, units)),
        if row.has_open_setting { None } else { setting(row, units).map(|set| format!("set at {set}")) },
        row.max_boost.map(|most| format!("adds at most {}", units.show(most))),
        row.drawdown_tank.map(|tank| {
            let [precharge, cut_in, cut_out] = [tank.precharge, tank.cut_in, tank.cut_out].map(|each| units.show(each));
            format!("{} tank, precharge {precharge}, cut-in {cut_in}, cut-out {cut_out}", units.show(tank.volume))
        }),
        row.cold_segment.as_ref().map(|cold| format!("cold from {}", cold.value)),
    ])
}

pub fn product(product: &Product) -> String {
    format!("{} {}", product.make, product.model).trim().into()
}
