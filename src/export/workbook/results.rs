//! Writes the result columns and the sheets of results, ready to be grafted.

use std::collections::BTreeSet;

use super::cell_style::CellStyle;
use super::copy::COPY_NOTE;
use super::critical_path;
use super::error::Result;
use super::graft::{NewSheet, OldResultSheet, SavedFormats};
use super::result_columns::{OVERRIDE_NOTE, ResultColumns, share_wrapped_rows};
use super::sheet_cells::{Value, WrittenSheet};
use super::sheet_writer::SheetWriter;
use crate::design::Design;
use crate::export::sections::findings::FindingsByRow;
use crate::export::sections::{self, Content, CustomSheet, Part, ReportSection};
use crate::input::book::RECORD_TITLE;
use crate::input::{InputFiles, Source};
use crate::model::Choice;
use crate::model::text::count;
use crate::project::{Entry, Record, Setting};

/// The sheet that has a banner above its tables and footnotes below them.
const SUMMARY_TITLE: &str = "Summary";
/// Excel's limit.
const MAX_SHEET_NAME_LENGTH: usize = 31;

pub struct Results {
    pub result_columns: Vec<ResultColumns>,
    pub sheets: Vec<NewSheet>,
    pub formats: SavedFormats,
}

/// What decides the name of each sheet of results.
pub struct SheetNames<'a> {
    /// The names of the sheets already in the workbook.
    pub taken: &'a [String],
    /// The sheets of results that an earlier run wrote.
    pub earlier: &'a [OldResultSheet],
    /// The titles of the sheets that the engineer's formulas read, which must stay even with nothing to show.
    pub referred_to: &'a BTreeSet<String>,
}

impl Results {
    pub fn write(
        design: &Design,
        files: &InputFiles,
        source: &Source,
        names: &SheetNames,
        links: Vec<Entry>,
    ) -> Result<Self> {
        let by_row = FindingsByRow::new(design);
        let mut result_columns = Vec::new();
        for (index, location) in files.locations.iter().enumerate() {
            let Some(sheet) = source.book.sheets.iter().find(|sheet| sheet.name == location.sheet) else { continue };
            result_columns.push(ResultColumns::write(design, &by_row, sheet, &files.locations, index)?);
        }
        share_wrapped_rows(&mut result_columns);
        let mut sheets = ResultSheets { design, names, sheets: Vec::new() };
        sheets.add_sections(sections::ALL, source.package.is_none())?;
        let column_entries = result_columns.iter().flat_map(|columns| columns.record.iter().cloned());
        let entries = design.record().entries.into_iter().chain(links).chain(column_entries);
        let record = record_sheet(entries, &sheets.name(RECORD_TITLE, "Pipewright record"))?;
        sheets.push(RECORD_TITLE, record);
        let formats = SavedFormats::new(&sheets.sheets, result_columns.iter().map(|columns| &columns.cells))?;
        Ok(Self { result_columns, sheets: sheets.sheets, formats })
    }
}

/// Gathers the sheets of results, in order.
struct ResultSheets<'a> {
    design: &'a Design,
    names: &'a SheetNames<'a>,
    sheets: Vec<NewSheet>,
}

impl ResultSheets<'_> {
    /// The name that the sheet of this title had in an earlier run, or else a name like `usual` that no sheet has.
    fn name(&self, title: &str, usual: &str) -> String {
        if let Some(earlier) = self.names.earlier.iter().find(|sheet| sheet.title == title) {
            return earlier.name.clone();
        }
        let is_available = |name: &String| {
            name.len() <= MAX_SHEET_NAME_LENGTH
                && !self.names.taken.iter().any(|taken| taken.eq_ignore_ascii_case(name))
        };
        let preferred = [usual.to_string(), format!("{usual} (Pipewright)")];
        let numbered = (2..).map(|number| format!("{usual} ({number})"));
        preferred.into_iter().chain(numbered).find(is_available).unwrap_or_default()
    }

    fn push(&mut self, title: &'static str, WrittenSheet { frame, cells }: WrittenSheet) {
        self.sheets.push(NewSheet { title, frame, cells });
    }

    /// Adds a sheet if it has a table on it, or if the engineer has renamed it or refers to it.
    fn push_if_needed(&mut self, title: &'static str, mut writer: SheetWriter) -> Result<()> {
        let is_renamed = self.names.earlier.iter().any(|sheet| sheet.title == title && !sheet.name.starts_with(title));
        if !writer.has_tables() {
            if !is_renamed && !self.names.referred_to.contains(title) {
                return Ok(());
            }
            writer.remark("There is nothing to show in this run.");
        }
        self.push(title, writer.finish()?);
        Ok(())
    }

    /// Adds each sheet that the sections mention, in the order of first mention.
    fn add_sections(&mut self, sections: &[ReportSection], is_copy: bool) -> Result<()> {
        let design = self.design;
        let all_parts = || sections.iter().flat_map(|section| section.parts);
        let mut titles = Vec::new();
        for title in all_parts().filter_map(|part| part.sheet) {
            if !titles.contains(&title) {
                titles.push(title);
            }
        }
        for title in titles {
            let parts: Vec<&Part> = all_parts().filter(|part| part.sheet == Some(title)).collect();
            if let Content::CustomSheet(custom) = parts[0].content {
                let name = self.name(title, title);
                let sheet = match custom {
                    CustomSheet::CriticalPath => critical_path::sheet(design, &name, title)?,
                };
                self.push(title, sheet);
                continue;
            }
            let mut writer = SheetWriter::new(&self.name(title, title), title);
            if title == SUMMARY_TITLE {
                write_summary_banner(design, &mut writer);
            }
            for part in parts {
                write_part(design, part, &mut writer);
            }
            if title == SUMMARY_TITLE {
                write_summary_footnotes(design, is_copy, &mut writer);
            }
            self.push_if_needed(title, writer)?;
        }
        Ok(())
    }
}

fn write_part(design: &Design, part: &Part, writer: &mut SheetWriter) {
    match part.content {
        Content::Table(table) => writer.table(part.caption, table(design)),
        Content::Tables(tables) => {
            for table in tables(design) {
                writer.table(&table.title, table.rows);
            }
        }
        Content::Remark(remark) => {
            if let Some(remark) = remark(design) {
                writer.remark(&remark);
            }
        }
        Content::Value(_) | Content::Variables(_) | Content::CustomSheet(_) => {}
    }
}

/// Names the project, and points out overrides and warnings about how the input was read.
fn write_summary_banner(design: &Design, writer: &mut SheetWriter) {
    let settings = &design.project.settings;
    let identity = [Setting::ProjectName, Setting::ProjectNumber, Setting::Address];
    let identity: Vec<_> = identity.iter().filter_map(|setting| settings.words.get(setting).cloned()).collect();
    writer.row = 1;
    writer.remark(&identity.join(", "));
    if !settings.overridden.is_empty() {
        writer.remark(&format!("{OVERRIDE_NOTE}: {}.", settings.describe_overrides()));
    }
    if design.reading_warnings() > 0 {
        let warnings = count(design.reading_warnings(), "warning");
        writer.caption(&format!("{warnings} about how this workbook was read: see the sheet Findings."));
    }
    writer.row += 1;
}

fn write_summary_footnotes(design: &Design, is_copy: bool, writer: &mut SheetWriter) {
    if design.required_supply.is_some() && !design.advice.equipment.boosters.is_empty() {
        writer.remark("The lowest workable supply pressure holds only if each worked-out boost is raised to suit.");
    }
    if is_copy {
        writer.remark(COPY_NOTE);
    }
    writer.remark(
        "A rerun writes these results again. A sheet of them that you have typed in is kept, marked as superseded.",
    );
}

/// The hidden sheet that the next run reads, to find what has changed.
fn record_sheet(entries: impl Iterator<Item = Entry>, name: &str) -> Result<WrittenSheet> {
    let SheetWriter { mut frame, mut cells, .. } = SheetWriter::new(name, RECORD_TITLE);
    frame.is_hidden = true;
    cells.write(0, 1, CellStyle::Unformatted, Value::number(Record::FORMAT));
    for (row, entry) in (1..).zip(entries) {
        let texts = [entry.kind.name(), &entry.name, &entry.text].map(Value::text);
        for (column, value) in (0..).zip(texts.into_iter().chain(entry.number.map(Value::number))) {
            if !matches!(value, Value::Blank) {
                cells.write(row, column, CellStyle::Unformatted, value);
            }
        }
    }
    Ok(WrittenSheet { frame, cells: cells.sorted()? })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::export::sections::test_section;

    #[test]
    fn a_new_section_gets_its_sheet_after_those_before_it() {
        let design = test_section::design();
        let names = SheetNames { taken: &[], earlier: &[], referred_to: &BTreeSet::new() };
        let mut sheets = ResultSheets { design: &design, names: &names, sheets: Vec::new() };
        sheets.add_sections(&[sections::ALL, &[test_section::SECTION]].concat(), false).unwrap();
        let last = sheets.sheets.last().unwrap();
        assert_eq!(last.title, "Lengths");

        let shown = |value: &Value| match value {
            Value::Text(text) => text.to_string(),
            Value::Number(number) => number.to_string(),
            other => panic!("{other:?}"),
        };
        let below_title: Vec<String> = last.cells.cells[1..].iter().map(|cell| shown(&cell.value)).collect();
        assert_eq!(below_title, ["Each pipe", "Pipe", "Run (ft)", "Main", "20", "Measured & rounded."]);
    }
}
