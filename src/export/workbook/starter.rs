//! A project workbook for typing into: headings, drop-down lists and a help sheet.

use rust_xlsxwriter::{DataValidation, DataValidationErrorStyle, Format, FormatAlign, Formula, Worksheet};

use super::cell_style::heading_format;
use super::copy::write_value;
use super::error::Result;
use super::help;
use super::print_setup::set_up_printing;
use super::sheet_writer::new_workbook;
use crate::codes::fixture_type::FixtureType;
use crate::hydraulics::material::Material;
use crate::input::book::{Book, ID_HEADINGS, Sheet};
use crate::input::columns::{Field, Role};
use crate::model::*;
use crate::project::Setting;

/// How far down the drop-down lists go.
const LAST_ROW: u32 = 2000;
/// The hidden sheet that holds the fixture names, which are too many for an inline drop-down list.
const LISTS: &str = "Lists";
/// Excel's limit on the message beside a cell.
const MAX_HINT_CHARS: usize = 255;
/// The widest column.
const MOST_CHARS_ACROSS: usize = 60;
const PRESSURE_HINT: &str = "In psi, or kPa in a Metric project.";

/// The bytes of an .xlsx file with the sheets of `book`, ready for editing.
pub fn starter(book: &Book) -> Result<Vec<u8>> {
    let mut workbook = new_workbook()?;
    for sheet in &book.sheets {
        workbook.push_worksheet(input_sheet(sheet)?);
    }
    workbook.push_worksheet(help::sheet()?);
    let lists = workbook.add_worksheet().set_name(LISTS)?.set_hidden(true);
    lists.write_column(0, 0, FixtureType::all().map(FixtureType::name))?;
    Ok(workbook.save_to_buffer()?)
}

/// Makes a drop-down list advisory: Excel accepts other entries after a notice, since the reader knows more spellings.
fn advisory(list: DataValidation) -> Result<DataValidation> {
    Ok(list
        .set_error_style(DataValidationErrorStyle::Information)
        .set_error_message("That is not on the list. Pipewright will say if it cannot read it.")?)
}

fn drop_down(names: Vec<&str>) -> Result<Option<DataValidation>> {
    Ok(Some(advisory(DataValidation::new().allow_list_strings(&names)?)?))
}

fn drop_down_from_range(formula: String) -> Result<Option<DataValidation>> {
    Ok(Some(advisory(DataValidation::new().allow_list_formula(Formula::new(formula)))?))
}

fn material_names() -> Vec<&'static str> {
    Material::built_in().iter().map(|material| material.name.as_str()).collect()
}

fn size_drop_down() -> Result<Option<DataValidation>> {
    // With its inch mark, Excel does not take a size for a date.
    let sizes: Vec<String> =
        Size::all().filter(|size| (0.3..=8.0).contains(&size.inches())).map(|size| format!("{size} in")).collect();
    drop_down(sizes.iter().map(String::as_str).collect())
}

/// The drop-down list or hint for a setting's value, if it has one.
fn setting_validation(setting: Setting) -> Result<Option<DataValidation>> {
    match setting {
        Setting::MinimumSize => size_drop_down(),
        Setting::Supply | Setting::MaxSupply | Setting::Margin => input_hint(PRESSURE_HINT),
        Setting::Material => drop_down(material_names()),
        _ => {
            let names = help::choices(setting);
            if names.is_empty() { Ok(None) } else { drop_down(names) }
        }
    }
}

/// The drop-down list or hint for the cells of a column, if it has one.
fn column_validation(role: Role, field: Field) -> Result<Option<DataValidation>> {
    match field {
        Field::Segment if role == Role::Segments => Ok(None),
        Field::Segment | Field::From | Field::TieTo | Field::Cold | Field::Hot => {
            drop_down_from_range(format!("Segments!$A$2:$A${LAST_ROW}"))
        }
        Field::Fixture => drop_down_from_range(format!("{LISTS}!$A$1:$A${}", FixtureType::all().count())),
        Field::Material => drop_down(material_names()),
        Field::Size | Field::DrawnSize => size_drop_down(),
        Field::System => drop_down(System::TYPED_NAMES.to_vec()),
        Field::Status => drop_down(WorkStatus::names()),
        Field::Use => drop_down(Use::names()),
        Field::Device => drop_down(DeviceKind::typed_names()),
        Field::FlushValve | Field::Dwelling => drop_down(bool::names()),
        Field::Length | Field::Rise | Field::Height => {
            input_hint("In ft, or m in a Metric project. A unit may be typed: 12'-6\".")
        }
        Field::Loss | Field::MinPressure | Field::MaxBoost | Field::CutIn | Field::CutOut | Field::Precharge => {
            input_hint(PRESSURE_HINT)
        }
        Field::AtFlow | Field::Continuous | Field::Flow => input_hint("In gpm, or L/s in a Metric project."),
        Field::Setting => {
            input_hint("The pressure at the outlet of a PRV, booster or tank; the temperature of a heater.")
        }
        Field::Standby => input_hint("How many of the Count are spare, and carry no flow."),
        Field::Volume => input_hint("Of one heater or tank. In gal, or L in a Metric project."),
        Field::Cv => input_hint("The flow coefficient of one unit, in place of a Loss."),
        Field::FlushVolume => input_hint("With its unit, such as 1.28 gpf or 4.8 Lpf."),
        Field::ColdLoad | Field::HotLoad | Field::TotalLoad => {
            input_hint("For one fixture. Leave it blank to take the code's.")
        }
        Field::Name => input_hint("A label for these copies, such as East or Level 2."),
        Field::Within => input_hint("The typical that these copies are inside, if any."),
        _ => match help::meaning(role, field) {
            Some(meaning) if meaning.chars().count() <= MAX_HINT_CHARS => input_hint(&meaning),
            _ => Ok(None),
        },
    }
}

/// Whether a column is formatted as text, so that Excel does not turn a name or a range such as 1-2 into a date.
fn is_text(field: Field) -> bool {
    use Field::*;
    match field {
        Size | DrawnSize => true,
        Fixture | Device | Material | System | Status | Use | FlushValve | Dwelling => false,
        _ => !field.is_figure(),
    }
}

/// A message shown beside the selected cell. Units go here, because a unit in the heading would be wrong once the
/// project's units changed.
fn input_hint(text: &str) -> Result<Option<DataValidation>> {
    Ok(Some(DataValidation::new().allow_any_value().set_input_message(text)?))
}

fn input_sheet(source: &Sheet) -> Result<Worksheet> {
    let mut sheet = Worksheet::new();
    let role = Role::from_name(&source.name).unwrap_or(Role::Project);
    sheet.set_name(&*source.name)?.set_freeze_panes(1, 1)?.set_repeat_rows(0, 0)?;
    let mut widths = Vec::new();
    if let Some(headings) = source.rows.get(&0) {
        for (column, heading) in headings.cells() {
            widths.push(write_column(&mut sheet, source, role, column, &heading.to_string())?);
        }
    }
    set_up_printing(&mut sheet, &widths)?;
    if source.is_import_review() {
        // Not every program fits a row to its wrapped text.
        for (&row, cells) in source.rows.range(1..) {
            let lines = cells.text(1).map_or(1, |text| text.chars().count().div_ceil(MOST_CHARS_ACROSS));
            sheet.set_row_height(row, (15.0 * lines as f64 + 4.0).min(400.0))?;
        }
        // The last column's long lists would run on across pages.
        let last_row = source.rows.keys().last().copied().unwrap_or(0);
        sheet.set_print_area(0, 0, last_row, widths.len().saturating_sub(2) as u16)?;
    }
    if role == Role::Project {
        for (&row, cells) in &source.rows {
            if let Some(setting) = cells.text(0).and_then(Setting::from_name)
                && let Some(validation) = setting_validation(setting)?
            {
                sheet.add_data_validation(row, 1, row, 1, &validation)?;
            }
        }
    }
    Ok(sheet)
}

/// Copies one column of `source`, and gives it a width, a format and any drop-down list. Returns the width.
fn write_column(sheet: &mut Worksheet, source: &Sheet, role: Role, column: u32, heading: &str) -> Result<f64> {
    let index = column as u16;
    let field = if role == Role::Project { None } else { Field::from_name(heading) };
    // Numbers are left-aligned too, under their heading and clear of the next column's text.
    let format = Format::new().set_align(FormatAlign::Left);
    let format = if field.is_some_and(is_text) { format.set_num_format("@") } else { format };
    let holds_ids = ID_HEADINGS.contains(&heading);
    let format = if source.is_import_review() { format.set_align(FormatAlign::Top) } else { format };
    let format = if source.is_import_review() && !holds_ids { format.set_text_wrap() } else { format };
    let mut widest = heading.len().max(6);
    for (&row, cells) in source.rows.range(1..) {
        if let Some(value) = cells.get(column) {
            write_value(sheet, (row, index), value, &format)?;
            widest = widest.max(value.to_string().chars().count());
        }
    }
    let width = widest.min(if holds_ids { 14 } else { MOST_CHARS_ACROSS }) as f64 + 3.0;
    sheet.set_column_width(index, width)?.set_column_format(index, &format)?;
    sheet.write_string_with_format(0, index, heading, &heading_format().set_background_color(0x595959))?;
    if let Some(field) = field
        && let Some(validation) = column_validation(role, field)?
    {
        sheet.add_data_validation(1, index, LAST_ROW, index, &validation)?;
    }
    Ok(width)
}
