//! The design as tables in the project's units. The workbook, the PDF and the terminal all show these.

pub mod advice;
pub mod basis;
pub mod budget;
pub mod charts;
pub mod loads;
pub mod schedule;
pub mod summary;
mod table;

pub use table::{Cell, Column, Table, Titled, Tone};
