//! Workbooks: the annotated one, a new project, and the summaries of a batch or a sweep.

mod annotate;
mod cell_style;
mod checksum;
mod column_fit;
mod copy;
mod critical_path;
mod error;
mod graft;
mod help;
mod new_project;
mod old_columns;
mod overview;
mod print_setup;
mod result_columns;
mod results;
mod sheet_cells;
mod sheet_frame;
mod sheet_writer;
mod starter;

pub use annotate::{annotate, extension};
pub use copy::COPY_NOTE;
pub use new_project::new_project_book;
pub use overview::{summary, sweep};
#[cfg(test)]
pub use sheet_writer::new_workbook;
pub use starter::starter;
