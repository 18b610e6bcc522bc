//! A project kept as text files in one folder, one for each sheet: `Segments.csv`, or `Clinic - Segments.txt`.

use std::path::{Path, PathBuf};

use super::delimited::{decode, parse};
use super::store::{FileStore, folder_of};
use crate::input::book::Book;
use crate::input::columns::Role;
use crate::model::Wording;
use crate::model::{Choice, Order};

/// Whether the file's extension is that of a delimited text file.
pub fn is_delimited(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| ["csv", "tsv", "txt"].iter().any(|name| extension.eq_ignore_ascii_case(name)))
}

/// Splits a name such as `Clinic - Segments.csv` into the project's name and the sheet's role.
fn split_name(path: &Path) -> Option<(String, Role)> {
    if !is_delimited(path) {
        return None;
    }
    let stem = path.file_stem()?.to_string_lossy();
    let word_starts = stem.char_indices().filter(|(_, c)| !c.is_alphanumeric()).map(|(at, c)| at + c.len_utf8());
    for start in std::iter::once(0).chain(word_starts) {
        if let Some(role) = Role::from_name(&stem[start..]) {
            return Some((stem[..start].trim_end_matches([' ', '-', '_', '.']).to_string(), role));
        }
    }
    None
}

/// The files of the project that `path` is one sheet of, its segments first. Empty when they hold no segments.
pub fn project_files(store: &dyn FileStore, path: &Path) -> Vec<PathBuf> {
    let Some((project, _)) = split_name(path) else { return Vec::new() };
    let (mut segment_files, mut other_files) = (Vec::new(), Vec::new());
    for name in store.names_in(folder_of(path)) {
        let file = path.with_file_name(name);
        match split_name(&file) {
            Some((name, _)) if !name.eq_ignore_ascii_case(&project) => {}
            Some((_, Role::Segments)) => segment_files.push(file),
            Some(_) => other_files.push(file),
            None => {}
        }
    }
    if segment_files.is_empty() {
        return Vec::new();
    }
    segment_files.order();
    other_files.order();
    [segment_files, other_files].concat()
}

/// What comes before the sheet's name in a text file's; it may be empty.
pub fn project_prefix(path: &Path) -> Option<String> {
    split_name(path).map(|(project, _)| project)
}

/// Reads all the files of the project that `path` is one sheet of.
pub fn read_project(store: &dyn FileStore, path: &Path) -> Result<Book, String> {
    // A missing or empty file is reported as such, before the others are looked for.
    store.read(path)?;
    let files = project_files(store, path);
    if files.is_empty() {
        return Err("a project in text files needs one for each sheet, side by side and named alike, such as \
                    \"Clinic Project.csv\", \"Clinic Segments.csv\" and \"Clinic Fixtures.csv\""
            .into());
    }
    let mut book = read_files(store, &files)?;
    book.warnings.extend(unread_file_names(store, path).into_iter().map(|name| {
        format!("{name} was not read.").with_advice(
            "A file is a sheet of this project only if its name ends in the sheet's, such as Fixtures or Devices.",
        )
    }));
    Ok(book)
}

/// The text files that begin with the project's name and mention a sheet, but belong to no project.
fn unread_file_names(store: &dyn FileStore, path: &Path) -> Vec<String> {
    let project = split_name(path).map(|(project, _)| project.to_lowercase()).unwrap_or_default();
    let is_unread = |file: &PathBuf| {
        let stem = file.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
        let sheets = ["fixture", "segment", "device", "equipment", "typical"];
        let rest =
            stem.strip_prefix(&project).filter(|rest| project.is_empty() || !rest.starts_with(char::is_alphanumeric));
        is_delimited(file)
            && rest.is_some_and(|rest| sheets.iter().any(|sheet| rest.contains(sheet)))
            && project_files(store, file).is_empty()
    };
    let files = store.names_in(folder_of(path)).into_iter().map(|name| folder_of(path).join(name));
    files.filter(is_unread).filter_map(|file| Some(file.file_name()?.to_string_lossy().into_owned())).collect()
}

/// The name of the sheet that a file holds.
pub fn sheet_name(file: &Path) -> String {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    let own = split_name(file).map(|(project, _)| stem[project.len()..].trim_start_matches([' ', '-', '_', '.']));
    own.unwrap_or(&stem).into()
}

/// Reads each file as one sheet of a book.
pub fn read_files(store: &dyn FileStore, files: &[PathBuf]) -> Result<Book, String> {
    let mut book = Book::default();
    for file in files {
        let file_name = file.file_name().unwrap_or_default().display();
        let name = &sheet_name(file);
        if book.sheets.iter().any(|sheet| sheet.name.eq_ignore_ascii_case(name)) {
            return Err(format!("two files hold its {name} sheet. Remove {file_name} or the other"));
        }
        let decoded = decode(&store.read(file).map_err(|cause| format!("{file_name}: {cause}"))?);
        if decoded.is_encoding_assumed {
            book.notes
                .push(format!("{file_name} is not Unicode, and was read as Windows-1252. Check any accented names."));
        }
        book.sheets.push(parse(name, &decoded.text).map_err(|cause| format!("{file_name}: {cause}"))?);
    }
    // The files of one project were saved in one locale, so a decimal comma in one applies to all.
    let decimal_comma = book.sheets.iter().any(|sheet| sheet.decimal_comma);
    for sheet in &mut book.sheets {
        sheet.decimal_comma = decimal_comma;
    }
    Ok(book)
}
