//! The `Code rules` sheet: local amendments to the code's limits.

use std::sync::Arc;

use super::code_name::code_named;
use super::standards::each_line;
use crate::codes::rule_key::RuleKind;
use crate::codes::{self, Rule, RuleKey};
use crate::hydraulics::material::Material;
use crate::input::book::CellValue;
use crate::input::columns::{Field, Role};
use crate::input::ledger::Ledger;
use crate::input::row_reader::RowReader;
use crate::input::values::{self, ParsableQuantity, ParseContext, Parsed, choice, within};
use crate::model::text::{did_you_mean, key, nearest, rounded, trimmed};
use crate::model::{
    Choice, Feet, FindingCode, Findings, Fps, METERS_PER_FOOT, Order, Psi, PsiPerFoot, Rate, Units, Wording,
};
use crate::project::Amendment;
use crate::tables::Confirmation;

/// What an amendment with no section is cited as.
const NO_SECTION: &str = "Local amendment";

/// What the `Value` of a rule says.
struct RuleValue {
    /// In US units; 0 if the rule has no figure.
    figure: f64,
    printed: String,
}

/// The amendments of one workbook, which is in `units`. `shown_in` are the units of the results.
pub fn read(
    ledger: &Ledger,
    units: Units,
    shown_in: Units,
    materials: &[Arc<Material>],
    findings: &mut Findings,
) -> Vec<Amendment> {
    let mut rows: Vec<Amendment> = Vec::new();
    each_line(ledger, Role::CodeRules, units, findings, |line| {
        let Some(amendment) = read_row(line, shown_in, materials) else { return };
        if let Some(other) = rows.iter().find(|row| (row.key, row.code) == (amendment.key, amendment.code)) {
            let message = format!("{} is also amended at {}. Keep one.", amendment.key, other.place);
            line.findings.error(FindingCode::Conflict, &amendment.place, message);
        }
        rows.push(amendment);
    });
    warn_of_misnamed_sheets(ledger, findings);
    // A row for one code comes later, and so wins over a row for all.
    rows.order_by_key(|amendment| amendment.code.is_some());
    rows
}

/// Finds a sheet of amendments under another name: it has the heading `Rule`, and names a rule under it.
fn warn_of_misnamed_sheets(ledger: &Ledger, findings: &mut Findings) {
    const TITLE_ROWS: usize = 20;
    for sheet in ledger.sheets().map(|own| own.sheet).filter(|sheet| Role::from_name(&sheet.name).is_none()) {
        let mut top_cells = sheet.rows.values().take(TITLE_ROWS).flat_map(|row| row.cells());
        let Some((column, _)) = top_cells.find(|(_, value)| value.as_text().is_some_and(|text| key(text) == "rule"))
        else {
            continue;
        };
        if sheet.rows.values().filter_map(|row| row.text(column)).any(|name| RuleKey::from_name(name).is_some()) {
            let message = format!("Sheet \"{}\" was not read.", sheet.name)
                .with_advice(format!("Name it {} if it should be.", Role::CodeRules));
            findings.warn(FindingCode::SheetNotRead, None, message);
        }
    }
}

/// Excel drops the zero of 603.10 from a number, and makes a date of 12-6.
fn read_section(line: &mut RowReader) -> Option<String> {
    let section = line.text(Field::Section)?;
    match line.value(Field::Section) {
        Some(CellValue::Date { .. }) => {
            line.error(
                Field::Section,
                format!("Section is the date {section}. Type it as text, with an apostrophe first."),
            );
        }
        Some(CellValue::Number(number)) if number.fract() != 0.0 => {
            let message =
                format!("Section is a number, and is cited as {section}. If it ends in a zero, type it as text.");
            line.findings.note(FindingCode::BadValue, &line.place(Field::Section), message);
        }
        _ => {}
    }
    Some(section)
}

fn read_row(line: &mut RowReader, shown_in: Units, materials: &[Arc<Material>]) -> Option<Amendment> {
    let code = line.read(Field::Code, code_named).map(|code| code.name);
    let section = read_section(line);
    let key = line.require(Field::Rule, "Name the rule, such as Max static pressure.", amendable_rule)?;
    let advice = format!("Give {}, or delete the row to keep the code's own.", key.kind().example());
    let value =
        line.require(Field::RuleValue, &advice, |value, context| rule_value(key, value, context, shown_in, materials))?;

    let section = match section {
        // A bare number would be taken for a section of the model code.
        Some(number) if number.starts_with(|c: char| c.is_ascii_digit()) => format!("{NO_SECTION} {number}"),
        Some(section) => section,
        None => {
            let message =
                format!("{key} has no Section, so it is cited as \"{NO_SECTION}\". Give the one that sets it.");
            line.findings.note(FindingCode::MissingValue, &line.place(Field::Section), message);
            NO_SECTION.into()
        }
    };
    let rule = value.map(|RuleValue { figure, printed }| Rule {
        section: section.clone(),
        wording: key.name().into(),
        printed,
        value: figure,
        checked: Confirmation::Entered,
    });
    Some(Amendment { key, code, rule, section, place: line.place(Field::Rule) })
}

fn amendable_rule(value: &CellValue, _: ParseContext) -> Parsed<RuleKey> {
    const LIST: &str = "To list the rules: pipewright tables amendable_rules";
    let typed = value.to_string();
    match RuleKey::from_name(&typed) {
        Some(key) if key.meaning().is_some() => Ok(key),
        Some(RuleKey::StaticHead) => Err("That is a setting: give it on the Project sheet.".into()),
        Some(_) => Err(format!("That is a step of a method, and cannot be amended. {LIST}")),
        None => {
            let names = RuleKey::all().filter(|key| key.meaning().is_some()).map(RuleKey::name);
            Err(format!("There is no such rule.{} {LIST}", did_you_mean(&nearest(&typed, names))))
        }
    }
}

/// `None` removes the rule. Each range is wide enough for any code, and narrow enough to catch a wrong unit.
fn rule_value(
    rule: RuleKey,
    value: &CellValue,
    context: ParseContext,
    shown_in: Units,
    materials: &[Arc<Material>],
) -> Parsed<Option<RuleValue>> {
    let is_required =
        matches!(rule, RuleKey::MaxStaticPressure | RuleKey::MinOutletPressure | RuleKey::TableStaticHead);
    if !is_required && ["none", "nolimit"].contains(&key(&value.to_string()).as_str()) {
        return Ok(None);
    }
    let cell = ValueCell { value, context, shown_in };
    let read = match rule.kind() {
        RuleKind::Pressure if matches!(rule, RuleKey::MaxStaticPressure | RuleKey::MaxExpansionPressure) => {
            cell.quantity(Psi(30.0), Psi(200.0))?
        }
        RuleKind::Pressure => cell.quantity(Psi(4.0), Psi(80.0))?,
        RuleKind::Length => cell.quantity(Feet(1.0), Feet(5000.0))?,
        RuleKind::Velocity => cell.quantity(Fps(1.0), Fps(20.0))?,
        RuleKind::StaticHead => cell.quantity(PsiPerFoot(0.4), PsiPerFoot(0.6))?,
        RuleKind::FrictionRate => cell.quantity(Rate(0.1), Rate(100.0))?,
        RuleKind::Factor if rule == RuleKey::TablePrvFactor => cell.factor(0.1, 1.0)?,
        RuleKind::Factor => cell.factor(1.0, 3.0)?,
        RuleKind::Area => cell.area()?,
        RuleKind::Count => RuleValue::plain(f64::from(values::count(value, context)?)),
        RuleKind::Size => {
            let size = values::size(value, context)?;
            RuleValue { figure: size.inches(), printed: shown_in.show_size(size) }
        }
        RuleKind::Materials => {
            let mut names = Vec::new();
            for name in value.to_string().split([',', ';']).filter_map(CellValue::text) {
                if let Some(listed) = listed_in_a_code(&name.to_string()) {
                    names.push(listed);
                    continue;
                }
                let material = values::material(&name, materials)
                    .map_err(|advice| format!("\"{name}\" is no material. {advice}"))?;
                names.push(material.name.clone());
            }
            RuleValue { figure: 0.0, printed: names.join(", ") }
        }
        RuleKind::YesOrNo | RuleKind::Citation => {
            let applies: bool = choice(value, context)?;
            return Ok(applies.then(|| RuleValue { figure: 0.0, printed: String::new() }));
        }
    };
    Ok(Some(read))
}

/// A code may list a material that is not built in.
fn listed_in_a_code(name: &str) -> Option<String> {
    codes::all().find_map(|code| {
        let listed = code.rule(RuleKey::AllowedMaterials)?.materials().find(|listed| key(listed) == key(name));
        listed.map(String::from)
    })
}

impl RuleValue {
    fn plain(figure: f64) -> Self {
        Self { figure, printed: trimmed(figure, 3) }
    }
}

/// A `Value` cell, with the units that it is read in and shown in.
struct ValueCell<'a> {
    value: &'a CellValue,
    context: ParseContext<'a>,
    shown_in: Units,
}

impl ValueCell<'_> {
    fn quantity<Q: ParsableQuantity>(&self, lowest: Q, highest: Q) -> Parsed<RuleValue> {
        let quantity = within(lowest, highest)(self.value, self.context)?;
        Ok(RuleValue { figure: quantity.us(), printed: self.shown_in.show(quantity) })
    }

    /// Such as 0.8 or 80%.
    fn factor(&self, lowest: f64, highest: f64) -> Parsed<RuleValue> {
        let typed = self.value.to_string();
        let in_percent = typed.strip_suffix('%').and_then(|percent| percent.trim().parse::<f64>().ok());
        match in_percent.map(|percent| percent / 100.0).or(values::number(self.value, self.context).ok()) {
            Some(factor) if (lowest..=highest).contains(&factor) => Ok(RuleValue::plain(factor)),
            _ => Err(format!("Give a number from {lowest} to {highest}.")),
        }
    }

    /// The figure is in square meters, as the codes give it.
    fn area(&self) -> Parsed<RuleValue> {
        const ADVICE: &str = "Give an area, such as 6000 sq ft or 600 m².";
        let typed = self.value.to_string();
        let (number, unit) = typed.split_at(typed.find(char::is_alphabetic).unwrap_or(typed.len()));
        let number = values::number(&CellValue::text(number).ok_or(ADVICE)?, self.context).map_err(|_| ADVICE)?;
        let is_metric = match key(unit).as_str() {
            "" => self.context.units == Units::Metric,
            "m2" | "m²" | "sqm" => true,
            "ft2" | "ft²" | "sqft" | "sf" => false,
            _ => return Err(ADVICE.into()),
        };
        let figure = if is_metric { number } else { rounded(number * METERS_PER_FOOT.powi(2), 1) };
        Ok(RuleValue { figure, printed: format!("{figure} m²") })
    }
}
