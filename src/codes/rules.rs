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

/// The code's own ceiling on velocity, which the project's settings do not move. The IPC has none.
pub fn velocity_ceiling(code: Code, copper: bool, system: System) -> Option<(Fps, Rule)> {
    let rule = match (code, copper, system) {
        (Code::Ipc, ..) => return None,
        (Code::Upc, true, System::Cold) => Rule::find("UPC", "Maximum velocity, copper, cold"),
        (Code::Upc, true, _) => Rule::find("UPC", "Maximum velocity, copper, hot"),
        (Code::Upc, false, _) => Rule::find("UPC", "Maximum velocity under"),
        (Code::Npc, ..) => Rule::find("NPC", "Maximum velocity"),
    };
    Some((Fps(rule.feet()), rule))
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
