//! The summary of a batch, and the table and chart of a sweep.

use rust_xlsxwriter::{Chart, ChartAxisLabelPosition, ChartLine, ChartType, Url};

use super::cell_style::NAVY;
use super::error::Result;
use super::print_setup::enlarge_text;
use super::sheet_writer::{SheetWriter, new_workbook};
use crate::export::table::{Cell, Table};

const SWEEP_SHEET: &str = "Sweep";

/// The summary workbook of a batch. `files` has, for each row, the names of its outputs, which are linked to in the
/// same folder.
pub fn summary(table: Table, remark: &str, files: &[Vec<String>], warnings: Table) -> Result<Vec<u8>> {
    let mut workbook = new_workbook()?;
    let mut writer = SheetWriter::new("Summary", "Projects, worst first");
    let table = table.filled();
    writer.row = 1;
    writer.remark(remark);
    let top = writer.row;
    let first_link = table.columns.len() as u16;
    writer.table("", table);
    let mut links = Vec::new();
    for (row, names) in (top + 1..).zip(files) {
        for (column, name) in (first_link..).zip(names) {
            // In a link, # would begin a place within the file and % an escape.
            let target = name.replace('%', "%25").replace('#', "%23").replace(' ', "%20");
            writer.heading(top, column, "File", false);
            links.push((row, column, Url::new(format!("file:///{target}")).set_text(name)));
            writer.widen(column, name.chars().count());
        }
    }
    writer.close_tables();
    let mut sheet = writer.finish()?.into_worksheet()?;
    for (row, column, link) in links {
        sheet.write_url(row, column, link)?;
    }
    workbook.push_worksheet(sheet);
    let mut writer = SheetWriter::new("Warnings", "Every project's warnings");
    writer.table("", warnings);
    if writer.has_tables() {
        workbook.push_worksheet(writer.finish()?.into_worksheet()?);
    }
    Ok(workbook.save_to_buffer()?)
}

/// The workbook of a sweep: the results at each pressure with their charts, and the pressures at which sizes change.
pub fn sweep(name: &str, remark: &str, pressures: Table, steps: Table) -> Result<Vec<u8>> {
    let mut workbook = new_workbook()?;
    let mut writer = SheetWriter::new(SWEEP_SHEET, &format!("Sweep of {name}"));
    let table = pressures.filled();
    writer.row = 1;
    writer.remark(remark);
    let first = writer.row + 1;
    let last = writer.row + table.tones.len() as u32;
    let charts: Vec<Chart> =
        ["kept_margin", "pipe"].into_iter().filter_map(|key| sweep_chart(&table, key, first, last)).collect();
    writer.table("", table);
    let under_table = writer.row;
    let mut sheet = writer.finish()?.into_worksheet()?;
    for (chart, offset) in charts.iter().zip([0, 470]) {
        sheet.insert_chart_with_offset(under_table, 0, chart, offset, 0)?;
    }
    workbook.push_worksheet(sheet);
    let mut writer = SheetWriter::new("Steps", "Where sizes step");
    writer.table("", steps);
    if writer.has_tables() {
        workbook.push_worksheet(writer.finish()?.into_worksheet()?);
    }
    Ok(workbook.save_to_buffer()?)
}

/// Plots the column `key` against supply pressure, if the table has it. Its values are in rows `first` to `last`.
fn sweep_chart(table: &Table, key: &str, first: u32, last: u32) -> Option<Chart> {
    let heading_and_range = |key: &str| {
        let (column, index) = table.columns.iter().zip(0u16..).find(|(column, _)| column.key == key)?;
        Some((column.heading(), (SWEEP_SHEET, first, index, last, index)))
    };
    let (x_title, pressures) = heading_and_range("supply")?;
    let (title, values) = heading_and_range(key)?;
    let mut chart = Chart::new(ChartType::ScatterStraightWithMarkers);
    chart
        .add_series()
        .set_categories(pressures)
        .set_values(values)
        .set_format(ChartLine::new().set_color(NAVY).set_width(1.75));
    chart.title().set_name(&title);
    chart.legend().set_hidden();
    chart.x_axis().set_name(&x_title).set_num_format("0").set_label_position(ChartAxisLabelPosition::Low);
    if let Some(Cell::Fixed(lowest, _)) = table.cell("supply", table.tones.len() - 1) {
        chart.x_axis().set_min(lowest.floor());
    }
    chart.y_axis().set_num_format("0");
    enlarge_text(&mut chart);
    chart.set_width(460).set_height(290);
    Some(chart)
}
