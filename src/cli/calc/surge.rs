//! `calc surge`: the water hammer from a valve that closes instantly.

use clap::Args;
use serde_json::json;

use super::common::{Answer, CommonArgs, FlowOrVelocityArgs, PipeArgs};
use crate::hydraulics::friction::velocity;
use crate::hydraulics::surge::{ARRESTER_TARGET, Wave, joukowsky};
use crate::input::values::{Parsed, zero_or_more};
use crate::model::text::trimmed;
use crate::model::{Fps, Psi, Units};

#[derive(Args)]
pub struct SurgeCommand {
    #[command(flatten)]
    pipe: PipeArgs,
    #[command(flatten)]
    flow_or_velocity: FlowOrVelocityArgs,
    /// The static pressure, to add the surge to
    #[arg(long, value_name = "P")]
    pressure: Option<String>,
    #[command(flatten)]
    pub common: CommonArgs,
}

impl SurgeCommand {
    pub(super) fn answer(&self) -> Parsed<Answer> {
        let common = &self.common;
        let material = &self.pipe.material;
        let tube = self.common.tube(&self.pipe)?;
        let no_modulus = || format!("There is no sourced modulus for {}; only for copper and PEX.", material.name);
        let Wave { speed: wave_speed, modulus, .. } = Wave::in_pipe(material, tube).ok_or_else(no_modulus)?;
        let water_velocity = velocity(self.flow_or_velocity.flow(common, tube)?, tube.inside_diameter);
        let surge = joukowsky(wave_speed, water_velocity);
        let wall = Units::Us.number((tube.outside_diameter - tube.inside_diameter) / 2.0);
        let peak =
            common.read_optional("--pressure", &self.pressure, zero_or_more::<Psi>)?.map(|pressure| pressure + surge);
        let mut steps = vec![
            common.pipe_step(&self.pipe, tube),
            ("Velocity", common.show_with_us(water_velocity)),
            (
                "Wave speed",
                format!(
                    "4660 / √(1 + 300000 D / (E t)) = 4660 / √(1 + 300000 × {} / ({} × {wall})) = {}",
                    tube.inside_diameter.0,
                    modulus.0,
                    common.show_with_us(Fps(wave_speed.0.round()))
                ),
            ),
            (
                "Surge",
                format!(
                    "a v / (2.31 g) = {} × {} / (2.31 × 32.2) = {}",
                    wave_speed.0.round(),
                    trimmed(water_velocity.0, 3),
                    common.show_with_us(surge)
                ),
            ),
        ];
        if let Some(peak) = peak {
            let comparison = if peak > ARRESTER_TARGET { "over" } else { "within" };
            let target = common.units.show(ARRESTER_TARGET);
            steps.push((
                "Peak",
                format!("{}: {comparison} the {target} that arresters aim at", common.show_with_us(peak)),
            ));
        }
        Ok(Answer::new(
            steps,
            json!({ "velocity_fps": water_velocity, "wave_speed_fps": wave_speed, "surge_psi": surge, "peak_psi": peak }),
        ))
    }
}
