//! Single limits and method steps, read from the `code_rules` table.

use crate::model::{Code, Feet, Fps, METRES_PER_FOOT, Psi, System};
use crate::tables::{CODE_RULES, Citation, Row};

/// What an outlet needs when no table lists it, and the UPC's least pressure.
pub const DEFAULT_OUTLET_PRESSURE: Psi = Psi(15.0);
/// Many flush valves will not reseat on less, whatever the code allows.
pub const FLUSH_VALVE_PRESSURE: Psi = Psi(25.0);
/// The longest one-fixture supply that may be excused the velocity limit (PDAM chapter 4).
pub const SHORT_SUPPLY: Feet = Feet(25.0);

#[derive(Clone, Copy)]
pub struct Rule(Row);

impl Rule {
    /// The rule of `code` whose wording begins with `opening`.
    pub fn find(code: &str, opening: &str) -> Self {
        let row = CODE_RULES.named(code).find(|row| row.text("rule").starts_with(opening));
        Self(row.unwrap_or_else(|| panic!("code_rules has no {code} rule that begins {opening:?}")))
    }

    pub fn value(self) -> f64 {
        self.0.number("value")
    }

    pub fn pressure(self) -> Psi {
        if self.0.text("unit") == "kPa" { Psi::from_kpa(self.value()) } else { Psi(self.value()) }
    }

    /// The rule's length or velocity, in feet or feet a second.
    pub fn feet(self) -> f64 {
        if self.0.text("unit").starts_with('m') { self.value() / METRES_PER_FOOT } else { self.value() }
    }

    /// Such as `IPC 604.8`.
    pub fn section(self) -> String {
        format!("{} {}", self.0.text("code"), self.0.text("section")).trim_end().to_string()
    }

    pub fn cite(self) -> Citation {
        let figure = format!("{} {} {}", self.0.text("rule"), self.0.text("value"), self.0.text("unit"));
        let figure = figure.replace(" ratio", "").trim_end().to_string();
        Citation { source: self.section(), ..self.0.cite(figure) }
    }
}

pub fn static_limit(code: Code) -> Rule {
    match code {
        Code::Ipc => Rule::find("IPC", "Static pressure above"),
        Code::Upc => Rule::find("UPC", "Static pressure above"),
        Code::Npc => Rule::find("NPC", "Maximum static pressure"),
    }
}

pub fn service_minimum(code: Code) -> Rule {
    match code {
        Code::Ipc => Rule::find("IPC", "Minimum water service"),
        Code::Upc => Rule::find("UPC", "Minimum building supply"),
        Code::Npc => Rule::find("NPC", "Minimum water service"),
    }
}

/// What the code's ceiling on velocity depends on.
#[derive(Clone, Copy, PartialEq)]
pub enum Wetted {
    Copper,
    CopperAlloyFittings,
    Other,
}

/// The code's own ceiling on velocity, which binds whatever the project's settings. The IPC has none.
pub fn velocity_ceiling(code: Code, wetted: Wetted, system: System) -> Option<(Fps, Rule)> {
    let rule = match (code, wetted, system) {
        (Code::Ipc, ..) => return None,
        (Code::Upc, Wetted::Copper, System::Cold) => Rule::find("UPC", "Maximum velocity, copper, cold"),
        (Code::Upc, Wetted::Copper, _) => Rule::find("UPC", "Maximum velocity, copper, hot"),
        (Code::Upc, Wetted::CopperAlloyFittings, System::Cold) => {
            Rule::find("UPC", "Maximum velocity, copper alloy fittings in other pipe, cold")
        }
        (Code::Upc, Wetted::CopperAlloyFittings, _) => {
            Rule::find("UPC", "Maximum velocity, copper alloy fittings in other pipe, hot")
        }
        (Code::Upc, Wetted::Other, _) => Rule::find("UPC", "Maximum velocity under"),
        (Code::Npc, ..) => Rule::find("NPC", "Maximum velocity"),
    };
    Some((Fps(rule.feet()), rule))
}

/// The code's exception from its static limit for sill cocks and outside hydrants, if it has one.
pub fn static_exception(code: Code) -> Option<Rule> {
    (code == Code::Ipc).then(|| Rule::find("IPC", "Sill cocks"))
}

/// The code's limit on the length of hot water pipe from its source to a fixture, if it has one.
pub fn hot_length_limit(code: Code) -> Option<Rule> {
    (code == Code::Ipc).then(|| Rule::find("IPC", "Maximum hot water piping"))
}

/// Where the code sets the pressure that an outlet needs.
pub fn outlet_pressure_section(code: Code) -> &'static str {
    match code {
        Code::Ipc => "IPC 604.3",
        Code::Upc => "UPC 608.1",
        Code::Npc => "NPC 2.6.3.1",
    }
}

/// Where the code sets the least size of a fixture's supply.
pub fn fixture_size_section(code: Code) -> &'static str {
    match code {
        Code::Ipc => "IPC 604.5",
        Code::Upc => "UPC Table 610.3",
        Code::Npc => "NPC 2.6.3.4",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hydraulics::fittings::{SOLDERED_SHARE, THREADED_MULTIPLE};
    use crate::hydraulics::material::Material;
    use crate::project::Settings;

    #[test]
    fn the_figures_that_stand_in_the_source_are_those_that_are_cited() {
        let settings = Settings::new(Code::Ipc, Psi(60.0), Material::built_in()[0].clone());
        assert_eq!(settings.static_head.0, Rule::find("IPC", "Static head").value());
        assert_eq!(THREADED_MULTIPLE, Rule::find("IPC", "Multiplier for threaded").value());
        assert_eq!(SOLDERED_SHARE, Rule::find("UPC", "Soldered fittings").value());
        assert_eq!(DEFAULT_OUTLET_PRESSURE, Rule::find("UPC", "Minimum pressure").pressure());
    }
}
