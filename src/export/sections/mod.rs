//! The sections of the report. Each file gives one section's tables, in the project's units, and its JSON.
//!
//! To add a section, write a file that exports a [`ReportSection`], declare it here and put it in [`ALL`]. The
//! workbook, the PDF and the JSON loop over that list.

mod cases;
mod code;
pub mod critical_paths;
pub mod design_basis;
mod energy_code;
pub mod equipment;
mod expansion;
pub mod findings;
pub mod fixture_tally;
mod hot_water_wait;
mod meter_worksheet;
mod mixing_valves;
mod outlets;
mod pressure_budget;
pub mod recirculation;
mod report_section;
pub mod revision;
pub mod segment_schedule;
pub mod size_chart;
pub mod stacks;
pub mod summary;
mod supports;
mod surge;
pub mod table_method;
mod take_off;
#[cfg(test)]
pub mod test_section;
mod variables;
mod zones;

pub use report_section::{Content, CustomSheet, Part, ReportSection};
pub use variables::{NamesRead, Variables};

/// Every section. The workbook's sheets come in the order that this list first mentions them.
pub const ALL: &[ReportSection] = &[
    summary::SECTION,
    cases::SECTION,
    findings::SECTION,
    revision::SECTION,
    fixture_tally::SECTION,
    table_method::SECTION,
    pressure_budget::SECTION,
    zones::SECTION,
    size_chart::SECTION,
    segment_schedule::SECTION,
    stacks::SECTION,
    critical_paths::SECTION,
    outlets::SECTION,
    mixing_valves::SECTION,
    equipment::SECTION,
    meter_worksheet::SECTION,
    design_basis::SECTION,
    code::SECTION,
    recirculation::SECTION,
    hot_water_wait::SECTION,
    energy_code::SECTION,
    take_off::SECTION,
    surge::SECTION,
    expansion::SECTION,
    supports::SECTION,
];
