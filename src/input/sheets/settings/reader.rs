//! Merges the project's settings with the firm's and the command's, and parses one setting at a time.

use std::collections::BTreeMap;

use crate::input::book::CellValue;
use crate::input::overrides::Override;
use crate::input::row_reader::{KeepingParser, interpret, kept_by, unknown_label};
use crate::input::sheets::entries::{TypedSetting, TypedSettings};
use crate::input::values::{ParseContext, Parsed, choice};
use crate::model::{CellRef, FindingCode, Findings, Units};
use crate::project::{Overridden, Setting};

/// The settings as typed, with the command's overrides in place.
pub struct SettingsReader {
    pub(super) typed: BTreeMap<Setting, TypedSetting>,
    /// The settings that the command changed, each with its value in the workbook.
    pub(super) overridden: Vec<Overridden>,
    /// What the command adds to the supply pressure.
    pub(super) supply_change: Option<TypedSetting>,
    /// The supply pressure before any override.
    pub(super) workbook_supply: Option<TypedSetting>,

    /// The heading of the settings, cited for one that is missing. `None` if there is no sheet of settings.
    pub(super) heading: Option<CellRef>,
    /// The units of the results, and of numbers in overrides.
    pub units: Units,
    /// The units of the workbook's numbers. They differ from `units` only when the command overrides the setting
    /// `Units`.
    pub workbook_units: Units,
}

impl SettingsReader {
    /// `firm` holds the standards workbook's settings, which are used where the `project`'s are blank.
    pub fn new(project: TypedSettings, firm: TypedSettings, overrides: &[Override], findings: &mut Findings) -> Self {
        let stated_units = project.units();
        let heading = project.location.map(|location| {
            CellRef::new(&location.sheet, location.heading_row, location.last_column.saturating_sub(1))
        });
        let mut reader = Self {
            typed: project.typed,
            overridden: Vec::new(),
            supply_change: None,
            workbook_supply: None,
            heading,
            units: Units::Us,
            workbook_units: Units::Us,
        };
        for (setting, default) in firm.typed {
            if reader.typed.get(&setting).is_none_or(|typed| typed.value.is_none()) && default.value.is_some() {
                reader.typed.insert(setting, default);
            }
        }
        reader.workbook_supply = reader.typed.get(&Setting::Supply).cloned();
        for (index, change) in overrides.iter().enumerate() {
            let is_superseded = overrides[index + 1..].iter().any(|later| later.setting == change.setting);
            if !is_superseded {
                reader.apply_override(change);
            }
        }
        reader.units = reader.get(Setting::Units, findings, choice).unwrap_or(Units::Us);
        reader.workbook_units = stated_units.unwrap_or(reader.units);
        reader
    }

    /// Puts an override in place of the workbook's value. Call it only once for each setting.
    fn apply_override(&mut self, change: &Override) {
        let original = self.typed.get(&change.setting);
        let was = match original {
            Some(TypedSetting { value: Some(value), unit, .. }) => {
                format!("{value} {}", unit.as_deref().unwrap_or("")).trim().into()
            }
            _ => "blank".into(),
        };
        self.overridden.push(Overridden { setting: change.setting, was });

        // A new value with no unit takes that of the value it replaces. An amount to add does not.
        let inherited_unit = if change.is_relative() { None } else { original.and_then(|typed| typed.unit.clone()) };
        let typed = TypedSetting {
            value: change.value.clone(),
            unit: change.unit.clone().or(inherited_unit),
            decimal_comma: false,
            units: None,
            place: original.and_then(|typed| typed.place.clone()),
        };
        if change.is_relative() {
            self.supply_change = Some(typed);
        } else {
            self.typed.insert(change.setting, typed);
        }
    }

    /// Parses `typed` as a value of `setting`. `None` if it is blank, or if it is bad, which is reported.
    pub(super) fn parse<T>(
        &self,
        setting: Setting,
        typed: &TypedSetting,
        findings: &mut Findings,
        parse: impl Fn(&CellValue, ParseContext) -> Parsed<T>,
    ) -> Option<T> {
        kept_by(parse, |parse| self.parse_with(setting, typed, findings, parse))
    }

    fn parse_with(&self, setting: Setting, typed: &TypedSetting, findings: &mut Findings, parse: KeepingParser) {
        let Some(value) = &typed.value else { return };
        let units = typed.units.unwrap_or(self.units);
        let context = ParseContext { units, unit: typed.unit.as_deref(), decimal_comma: typed.decimal_comma };
        let (subject, place) = if self.is_overridden(setting) {
            (format!("{setting}, as overridden,"), None)
        } else {
            (setting.to_string(), typed.place.as_ref())
        };
        if let Err(message) = interpret(&subject, value, context, parse) {
            findings.error(FindingCode::BadValue, place, message);
        } else if setting.enters_calculation()
            && let Some(message) = unknown_label(&subject, value)
        {
            findings.warn(FindingCode::UnknownUnit, place, message);
        }
    }

    /// The parsed value of a setting. `None` if it is not given, or if it is bad, which is reported.
    pub fn get<T>(
        &self,
        setting: Setting,
        findings: &mut Findings,
        parse: impl Fn(&CellValue, ParseContext) -> Parsed<T>,
    ) -> Option<T> {
        self.parse(setting, self.typed.get(&setting)?, findings, parse)
    }

    pub(super) fn is_overridden(&self, setting: Setting) -> bool {
        self.overridden.iter().any(|change| change.setting == setting)
    }

    pub(super) fn is_given(&self, setting: Setting) -> bool {
        self.typed.get(&setting).is_some_and(|typed| typed.value.is_some())
    }

    /// The cell to cite for a setting: its own, else the heading.
    pub(super) fn place(&self, setting: Setting) -> Option<&CellRef> {
        self.typed.get(&setting).and_then(|typed| typed.place.as_ref()).or(self.heading.as_ref())
    }

    /// Reports a setting that is not given. A missing sheet is reported once elsewhere, so then this says nothing.
    pub(super) fn require(&self, setting: Setting, advice: &str, findings: &mut Findings) {
        if !self.is_given(setting) && self.heading.is_some() {
            findings.error(
                FindingCode::MissingValue,
                self.place(setting),
                format!("The setting {setting} is not given. {advice}"),
            );
        }
    }
}
