//! Grafts the results onto the user's workbook (the host). rust_xlsxwriter writes their formats and charts as a workbook
//! of their own, and their sheets and cells go straight into the host.
//!
//! No library can edit a workbook without losing something. So the host's parts are copied as they are, and only
//! the annotated sheets and their tables, references to results, the styles, the workbook, its
//! relationships and the content types are edited, in place.
//!
//! `host` defines [`Graft`], and each other step adds its methods in a file of its own. `workbook::annotate` calls the
//! steps in order.

mod cell_markup;
mod cell_values;
mod chart;
mod column_placement;
mod column_widths;
mod columns;
mod finish;
mod formulas;
mod frame_markup;
mod host;
mod old_sheets;
mod page_setup;
mod parts;
mod printed_size;
mod printing;
mod references;
mod results_workbook;
mod sheet_data;
mod sheets;
mod styles;
mod tables;

pub use host::Graft;
pub use old_sheets::OldResultSheet;
pub use printing::PrintedTables;
pub use results_workbook::{NewSheet, SavedFormats};
