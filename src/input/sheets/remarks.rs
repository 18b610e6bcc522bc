//! Warns when a fixture's tag, remarks or group heading say something other than its row does.

use crate::input::columns::Field;
use crate::input::heading_names::words;
use crate::input::implied::{Implied, implied, lists_several_tags, tag_means_several};
use crate::input::row_reader::RowReader;
use crate::input::values::{fixture_name, has_qualifier};
use crate::model::text::clipped;
use crate::model::{Choice, FindingCode, Use, Wording};

/// Warns of a remark that says the row is removed, or that it stands for a number that its `quantity` does not
/// account for. For a row of any sheet.
pub fn check_row(row: &mut RowReader, quantity: u32) {
    check_remarks(row, &[quantity], Implied::Several(None).advice());
}

/// As [`check_row`], for a device. A remark may count all of its units, or those on duty.
pub fn check_device(row: &mut RowReader, count: u32, standby: u32) {
    let advice = "For like units in parallel, give their Count. For one in each of several places, make it a typical.";
    check_remarks(row, &[count, count - standby], advice);
}

/// A number in a remark is accounted for by any of `quantities`.
fn check_remarks(row: &mut RowReader, quantities: &[u32], advice_for_several: &str) {
    for remark in row.remarks() {
        let Some(implied) = implied(&remark.value) else { continue };
        let is_accounted_for = match implied {
            Implied::Several(Some(number)) => quantities.iter().any(|quantity| quantity.is_multiple_of(number)),
            Implied::Several(None) => quantities.iter().any(|&quantity| quantity > 1),
            Implied::Removed => false,
        };
        if !is_accounted_for {
            let advice = if implied == Implied::Removed { implied.advice() } else { advice_for_several };
            let message = format!("\"{}\" was read as a remark, and changes nothing.", clipped(&remark.value))
                .with_advice(advice);
            row.findings.warn(FindingCode::RemarkNotRead, &remark.place, message);
        }
    }
}

/// Every check, for a fixture that is on a segment. `project_use` is the project's setting `Use`.
pub fn check_fixture(row: &mut RowReader, quantity: u32, project_use: Option<Use>) {
    check_row(row, quantity);
    let text = |field| row.value(field).map(ToString::to_string).unwrap_or_default();
    let tag = text(Field::Tag);
    let name = text(Field::Fixture);
    if quantity == 1 && tag_means_several(&tag) {
        warn_counted_as_one(row, Field::Tag, &tag);
    }
    if quantity == 1 && lists_several_tags(&name) {
        warn_counted_as_one(row, Field::Fixture, &name);
    }
    for remark in row.remarks() {
        if let Some(column) = column_for_remark(row, &name, &remark.value) {
            let message = format!("\"{}\" was read as a remark, and changes nothing.", clipped(&remark.value))
                .with_advice(format!("If it should, say so under {column}."));
            row.findings.warn(FindingCode::RemarkNotRead, &remark.place, message);
        }
    }
    if let Some(project_use) = project_use {
        check_group_heading(row, &name, project_use);
    }
}

fn warn_counted_as_one(row: &mut RowReader, field: Field, text: &str) {
    let message = format!("\"{}\" was counted as one fixture.", clipped(text))
        .with_advice("If it is several, give their number as Qty. If it is one, reword it so that it has no count.");
    row.warn(FindingCode::RemarkNotRead, field, message);
}

/// The column in which a remark on the fixture `name` should have been stated, if it would change the design.
fn column_for_remark(row: &RowReader, name: &str, remark: &str) -> Option<Field> {
    let words = words(remark);
    let has = |listed: &[&str]| words.iter().any(|word| listed.contains(&word.as_str()));
    let column = if has(&["psi", "kpa"]) && has(&["min", "minimum", "requires", "required", "needs"]) {
        Some(Field::MinPressure)
    } else if has(&["continuous"]) && has(&["gpm"]) {
        Some(Field::Continuous)
    } else {
        None
    };
    if column.is_some_and(|column| row.value(column).is_none()) {
        return column;
    }

    // A qualifier such as `flush valve` may make it another type of fixture.
    if !has_qualifier(remark) {
        return None;
    }
    let fixture_type = |text: &str| fixture_name(text).ok()?.kind;
    let type_as_named = fixture_type(name)?;
    let changes_type = match fixture_type(&format!("{name}, {remark}")) {
        Some(type_with_remark) => type_with_remark != type_as_named,
        None => words.len() <= 3,
    };
    changes_type.then_some(Field::Fixture)
}

/// Warns if the row takes the project's use although the heading of its group names the other use.
fn check_group_heading(row: &mut RowReader, name: &str, project_use: Use) {
    let Some(heading) = row.group_heading() else { return };
    let other_use = if project_use == Use::Private { Use::Public } else { Use::Private };
    if !words(&heading.value).contains(&other_use.name().to_lowercase()) {
        return;
    }
    let states_own_use =
        row.value(Field::Use).is_some() || fixture_name(name).is_ok_and(|reading| reading.usage.is_some());
    if !states_own_use {
        let message = format!(
            "\"{}\" was read as a heading, so the rows under it take the project's Use, {project_use}.",
            clipped(&heading.value)
        )
        .with_advice(format!("If they are {other_use}, say so in a column Use."));
        row.findings.warn(FindingCode::RemarkNotRead, &heading.place, message);
    }
}
