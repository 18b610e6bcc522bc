//! Opens files of each kind as a [`Book`].

mod appearance;
mod delimited;
#[cfg(fuzzing)]
pub mod fuzzing;
mod number_format;
mod ods;
mod paths;
mod spreadsheet;
mod xls;
mod xlsb;
mod xlsx;

use std::path::Path;

pub use delimited::{is_delimited, project_files, project_name, sheet_name};
pub use paths::relative_folder;
pub use spreadsheet::is_spreadsheet;

use super::book::Book;

/// The largest file that is opened at all.
const MOST_FILE_BYTES: u64 = 256 << 20;
/// The most cells that an ods may hold, or the sheets of an xls may span, since calamine fills in its empty ones.
const MOST_CELLS: usize = 5_000_000;

const APPEARANCE_UNKNOWN: &str = "This file does not tell its number formats, struck-through text or hidden rows, so \
    a unit or a deletion shown in that way was not seen. Save it as xlsx.";

pub struct Opened {
    pub book: Book,
    /// The file's bytes, when it is an xlsx or xlsm that results can be grafted onto.
    pub package: Option<Vec<u8>>,
}

/// Opens a workbook, or the text files of the project that `path` belongs to. An error says why it cannot be read.
pub fn open(path: &Path) -> Result<Opened, String> {
    if is_delimited(path) {
        return Ok(Opened { book: delimited::read_project(path)?, package: None });
    }
    spreadsheet::read(read_bytes(path)?)
}

/// Opens a workbook, or one text file on its own.
pub fn open_alone(path: &Path) -> Result<Book, String> {
    if is_delimited(path) { delimited::read_files(&[path.into()]) } else { Ok(open(path)?.book) }
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, String> {
    let explain = |error: std::io::Error| match error.kind() {
        std::io::ErrorKind::NotFound => "there is no such file".to_string(),
        _ => error.to_string(),
    };
    match path.metadata().map_err(explain)?.len() {
        0 => Err("it is empty".into()),
        length if length > MOST_FILE_BYTES => Err(format!("it is over the limit of {} MB", MOST_FILE_BYTES >> 20)),
        _ => std::fs::read(path).map_err(explain),
    }
}

/// The folder that holds a file; `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
