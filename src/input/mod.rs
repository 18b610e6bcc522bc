//! From files to a `Building`. Every problem is reported in one pass, with its cell.

pub mod book;
pub mod columns;
#[cfg(test)]
mod edit_tests;
pub mod files;
mod heading_names;
mod implied;
mod layout;
mod ledger;
mod linked_files;
mod overrides;
mod row_reader;
mod sheets;
mod source;
mod table;
pub mod values;

pub use overrides::Override;
pub use row_reader::interpret;
pub use sheets::code_name::code_named;
pub use sheets::pressures;
pub use source::{InputFiles, Source};
pub use table::TableLocation;

/// Builds the lists of words that reading needs. They are built on first use anyway, but a spare thread can do this
/// while the first file is unpacked.
pub fn warm_up() {
    heading_names::meaning("Length", columns::Role::Segments, &heading_names::FirmColumns::default());
    _ = values::fixture_name("Lavatory");
}
