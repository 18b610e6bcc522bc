//! A project as text files, one for each sheet: `Segments.csv`, or `Clinic - Segments.txt` beside its fellows.

use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::input::book::{Book, Sheet};
use crate::input::columns::Role;
use crate::model::Choice;

pub fn is_delimited(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| ["csv", "tsv", "txt"].iter().any(|name| extension.eq_ignore_ascii_case(name)))
}

/// The start of a file's name and the sheet that its end names.
fn split_name(path: &Path) -> Option<(String, Role)> {
    let stem = path.file_stem().filter(|_| is_delimited(path))?.to_string_lossy();
    let word_starts = stem.char_indices().filter(|(_, c)| !c.is_alphanumeric()).map(|(at, c)| at + c.len_utf8());
    std::iter::once(0).chain(word_starts).find_map(|start| {
        Some((stem[..start].trim_end_matches([' ', '-', '_', '.']).to_string(), Role::from_name(&stem[start..])?))
    })
}

/// The files of the project that `path` is one sheet of, its segments first. Empty when they hold no segments.
pub fn project_files(path: &Path) -> Vec<PathBuf> {
    let Some((project, _)) = split_name(path) else { return Vec::new() };
    let folder = super::folder_of(path);
    let fellow = |entry: std::fs::DirEntry| {
        let file = path.with_file_name(entry.file_name());
        let (_, role) = split_name(&file).filter(|(other, _)| other.eq_ignore_ascii_case(&project))?;
        Some((role != Role::Segments, file))
    };
    let mut files: Vec<(bool, PathBuf)> =
        folder.read_dir().into_iter().flatten().flatten().filter_map(fellow).collect();
    files.sort();
    if files.first().is_some_and(|first| !first.0) {
        files.into_iter().map(|file| file.1).collect()
    } else {
        Vec::new()
    }
}

/// The start that the files' names share, else the name of their folder.
pub fn project_name(path: &Path) -> Option<String> {
    let (project, _) = split_name(path)?;
    let folder = || Some(path.canonicalize().ok()?.parent()?.file_name()?.to_string_lossy().into_owned());
    if project.is_empty() { folder() } else { Some(project) }
}

pub fn read_project(path: &Path) -> Result<Book, String> {
    super::read_bytes(path)?;
    let files = project_files(path);
    if files.is_empty() {
        return Err("a project in text files needs one for each sheet, side by side and named alike, such as \
                    \"Clinic Project.csv\", \"Clinic Segments.csv\" and \"Clinic Fixtures.csv\""
            .into());
    }
    let mut book = read_files(&files)?;
    book.warnings.extend(strays(path).into_iter().map(|name| {
        format!("{name} was not read. A file is a sheet of this project only if its name ends in the sheet's, such as Fixtures or Devices.")
    }));
    Ok(book)
}

/// The text files that begin with the project's name and mention a sheet, but belong to no project.
fn strays(path: &Path) -> Vec<String> {
    let project = split_name(path).map(|(project, _)| project.to_lowercase()).unwrap_or_default();
    let is_stray = |file: &PathBuf| {
        let stem = file.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
        let sheets = ["fixture", "segment", "device", "equipment", "typical"];
        let rest =
            stem.strip_prefix(&project).filter(|rest| project.is_empty() || !rest.starts_with(char::is_alphanumeric));
        is_delimited(file)
            && rest.is_some_and(|rest| sheets.iter().any(|sheet| rest.contains(sheet)))
            && project_files(file).is_empty()
    };
    let files = super::folder_of(path).read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    files.filter(is_stray).filter_map(|file| Some(file.file_name()?.to_string_lossy().into_owned())).collect()
}

/// The name of the sheet that a file holds.
pub fn sheet_name(file: &Path) -> String {
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    let own = split_name(file).map(|(project, _)| stem[project.len()..].trim_start_matches([' ', '-', '_', '.']));
    own.unwrap_or(&stem).into()
}

pub fn read_files(files: &[PathBuf]) -> Result<Book, String> {
    let mut book = Book::default();
    for file in files {
        let file_name = file.file_name().unwrap_or_default().display();
        let name = &sheet_name(file);
        if book.sheets.iter().any(|sheet| sheet.name.eq_ignore_ascii_case(name)) {
            return Err(format!("two files hold its {name} sheet. Remove {file_name} or the other"));
        }
        let (text, guessed) = decode(&super::read_bytes(file).map_err(|cause| format!("{file_name}: {cause}"))?);
        if guessed {
            book.notes
                .push(format!("{file_name} is not Unicode, and was read as Windows-1252. Check any accented names."));
        }
        book.sheets.push(parse(name, &text).map_err(|cause| format!("{file_name}: {cause}"))?);
    }
    // The files of one project come from one machine.
    let decimal_comma = book.sheets.iter().any(|sheet| sheet.decimal_comma);
    for sheet in &mut book.sheets {
        sheet.decimal_comma = decimal_comma;
    }
    Ok(book)
}

/// The text, and whether its code page had to be assumed.
pub(super) fn decode(bytes: &[u8]) -> (String, bool) {
    let unmarked = match bytes {
        [1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, ..] => Some(UTF_16BE),
        _ => std::str::from_utf8(bytes).ok().map(|_| encoding_rs::UTF_8),
    };
    let known = Encoding::for_bom(bytes).map(|found| found.0).or(unmarked);
    (known.unwrap_or(WINDOWS_1252).decode(bytes).0.into_owned(), known.is_none())
}

fn records(text: &str, delimiter: u8) -> csv::StringRecordsIntoIter<&[u8]> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes())
        .into_records()
}

/// The delimiter that parts the most lines. Commas also stand in numbers and names, so they win only outright.
fn sniff(text: &str) -> u8 {
    let parted = |delimiter| records(text, delimiter).take(50).flatten().filter(|record| record.len() > 1).count();
    [b',', b'|', b';', b'\t'].into_iter().max_by_key(|&delimiter| parted(delimiter)).unwrap_or(b',')
}

pub(super) fn parse(name: &str, text: &str) -> Result<Sheet, String> {
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let text = text.trim_end_matches('\u{1a}');
    // Excel takes a first line such as `sep=;` as the delimiter, and does not show it.
    let (declared, text) = match text.as_bytes() {
        [b's', b'e', b'p', b'=', delimiter, b'\n', ..] => (Some(*delimiter), &text[6..]),
        _ => (None, text),
    };
    let delimiter = declared.unwrap_or_else(|| sniff(text));
    let (mut sheet, mut row) = (Sheet::new(name), 0);
    for record in records(text, delimiter) {
        let record = record.map_err(|error| error.to_string())?;
        // The reader passes over empty lines, but they are rows in Excel.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        row += text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count() as u32;
        for (column, field) in (0..).zip(&record) {
            if field.lines().skip(1).any(|line| line.matches(char::from(delimiter)).count() > 1) {
                return Err(format!(
                    "a quotation mark in row {} is never closed, which would swallow later rows",
                    row + 1
                ));
            }
            sheet.decimal_comma |= has_decimal_comma(field.trim());
            sheet.set_text(row, column, field);
        }
        row += 1;
    }
    Ok(sheet)
}

/// Whether this is a number whose comma cannot be marking thousands.
fn has_decimal_comma(field: &str) -> bool {
    let number = field.trim_start_matches('-').split(' ').next().unwrap_or("");
    let digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    number.split_once(',').is_some_and(|(whole, part)| digits(whole) && digits(part) && part.len() != 3)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::book::Value;

    #[test]
    fn rows_keep_their_numbers_and_inch_marks() {
        let sheet = parse("S", "Title\r\n\r\nSegment;Length;Size\r\nA;12'-6\";1 1/4\"\r\n\r\nB;3,5;\r\n").unwrap();
        assert_eq!(sheet.get(3, 1), Value::text("12'-6\"").as_ref());
        assert_eq!(sheet.get(5, 1), Value::text("3,5").as_ref());
        assert!(sheet.decimal_comma);
    }

    #[test]
    fn an_unclosed_quote_is_refused() {
        assert!(parse("S", "a,b,c\n1,\"2,3\n4,5,6\n").unwrap_err().contains("row 2"));
    }
}
