//! What is asked of a project: another supply pressure, and what to do with its issued sizes.

use crate::batch::job::Request;
use crate::design::Mode;
use crate::input::Override;
use crate::model::{Psi, Units};
use crate::project::Setting;

/// Each way to treat the issued sizes: its value in a form, its label, and how a result describes it.
pub const MODES: [(Mode, &str, &str, &str); 3] = [
    (Mode::KeepSizes, "keep", "Keep the issued sizes", "kept as issued"),
    (Mode::FewestChanges, "fewest", "Fewest changes", "fewest changes"),
    (Mode::Resize, "resize", "Resize", "resized"),
];

/// A supply pressure, or a change to one, as it was typed.
#[derive(Clone, PartialEq)]
pub struct Supply {
    pub typed: String,
    /// The units of a bare number. They are fixed when it is typed, so that it means the same to every project.
    pub units: Units,
}

impl Supply {
    pub fn blank(units: Units) -> Self {
        Self { typed: String::new(), units }
    }

    pub fn read(typed: &str, units: Units) -> Result<Self, String> {
        let supply = Self { typed: typed.trim().into(), units };
        if !supply.typed.is_empty() {
            Override::supply(&supply.typed)
                .map_err(|advice| format!("\"{}\" cannot be used as a pressure. {advice}", supply.typed))?;
        }
        Ok(supply)
    }

    /// With its unit. `None` if it is blank.
    pub fn text(&self) -> Option<String> {
        let is_bare = !self.typed.contains(char::is_alphabetic);
        let text = if is_bare { format!("{} {}", self.typed, self.units.symbol::<Psi>()) } else { self.typed.clone() };
        (!self.typed.is_empty()).then_some(text)
    }
}

#[derive(Clone, PartialEq)]
pub struct Question {
    /// `None` for the workbook's own.
    pub supply: Option<String>,
    pub mode: Mode,
}

impl Question {
    /// Gives `work` the question as a request.
    pub fn ask<T>(&self, work: impl FnOnce(&Request) -> T) -> T {
        let overrides = Vec::from_iter(self.supply.iter().map(|supply| Override::new(Setting::Supply, supply)));
        work(&Request { overrides: &overrides, mode: self.mode, is_strict: false, resizes_if_never_issued: true })
    }
}

/// How the sizes were found, when `asked` was asked for and `used` was used.
pub fn describe_sizes(asked: Mode, used: Mode) -> &'static str {
    let words = MODES.iter().find(|(mode, ..)| *mode == used).map_or("", |&(.., words)| words);
    if asked == used { words } else { "not issued yet, so sized as new" }
}
