//! The help sheet of a new workbook.

use rust_xlsxwriter::{Format, FormatAlign, Worksheet};

use super::cell_style::heading_format;
use super::error::Result;
use super::print_setup::set_up_printing;
use crate::input::book::Book;
use crate::input::columns::{Field, Role};
use crate::model::*;
use crate::project::Setting;

/// An outline with a sheet for each topic, and a row for each term and its meaning.
const HELP: &str = include_str!("../../../templates/help.txt");

/// Of the columns of terms and of meanings.
const WIDTHS: [f64; 2] = [26.0, 110.0];
/// About how many characters fit on one line of the column of meanings.
const CHARS_PER_LINE: usize = 105;
/// The height of one line of text, in points.
const LINE_HEIGHT: u16 = 15;

/// The values that a setting is chosen from; empty if it is not chosen from a list.
pub fn choices(setting: Setting) -> Vec<&'static str> {
    match setting {
        Setting::Code => crate::codes::names(),
        Setting::Origin => Origin::names(),
        Setting::Method => Method::names(),
        Setting::Demand => DemandBasis::names(),
        Setting::Lookup => Lookup::names(),
        Setting::Curve => CurveChoice::names(),
        Setting::Use => Use::names(),
        Setting::Friction => FrictionChoice::names(),
        Setting::PexSystem => PexSystem::names(),
        Setting::ShortSupplies => bool::names(),
        Setting::Objective => Objective::names(),
        Setting::EnergyCode => [EnergyCode::names(), vec!["None"]].concat(),
        Setting::PexSupport => PexSupport::names(),
        Setting::BuildingType => BuildingType::names(),
        Setting::Units => Units::names(),
        Setting::Paper => Paper::names(),
        Setting::DiagramPaper => DiagramPaper::names(),
        _ => Vec::new(),
    }
}

/// What the help says of a column, if the column has a row of its own there.
pub fn meaning(role: Role, field: Field) -> Option<String> {
    let topics = Book::from_outline(HELP).sheets;
    let topic = topics.iter().find(|topic| topic.name.starts_with(&format!("Sheet {role}")))?;
    let line = topic.rows.values().find(|line| line.text(0) == Some(role.heading(field)))?;
    line.text(1).map(String::from)
}

/// The `Help` sheet. Each topic is a heading over two columns: terms and their meanings.
pub fn sheet() -> Result<Worksheet> {
    let mut sheet = Worksheet::new();
    sheet
        .set_name("Help")?
        .set_screen_gridlines(false)
        .set_column_width(0, WIDTHS[0])?
        .set_column_width(1, WIDTHS[1])?;
    let text = Format::new().set_text_wrap().set_align(FormatAlign::Top);
    let mut row = 0;
    for topic in Book::from_outline(HELP).sheets {
        sheet.merge_range(row, 0, row, 1, &topic.name, &heading_format())?;
        for line in topic.rows.values() {
            row += 1;
            let name = line.text(0).unwrap_or_default();
            let listed = match Setting::from_name(name) {
                Some(setting) if topic.name.contains("Project") => choices(setting),
                _ => Vec::new(),
            };
            let values = if listed.is_empty() { String::new() } else { format!("{}. ", listed.join(", ")) };
            sheet.write_string_with_format(row, 0, name, &text.clone().set_bold())?;
            let meaning = values + line.text(1).unwrap_or_default();
            let line_count = meaning.len().div_ceil(CHARS_PER_LINE).max(1);
            sheet
                .set_row_height(row, LINE_HEIGHT * line_count as u16)?
                .write_string_with_format(row, 1, meaning, &text)?;
        }
        row += 2;
    }
    set_up_printing(&mut sheet, &WIDTHS)?;
    Ok(sheet)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_help_and_the_manual_name_every_setting_and_column() {
        let manual = include_str!("../../../docs/workbook.md");
        let columns = Role::OF_THE_BUILDING
            .into_iter()
            .flat_map(|role| role.fields().iter().map(move |&field| role.heading(field)));
        for name in Setting::names().into_iter().chain(columns) {
            assert!(HELP.contains(name), "the help lacks {name}");
            assert!(manual.contains(&format!("`{name}`")), "docs/workbook.md lacks {name}");
        }
    }
}
