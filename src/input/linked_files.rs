//! The other files that a project's settings name: its standards workbook and its logo.

use std::path::{Path, PathBuf};

use super::book::Book;
use super::files;
use super::overrides::Override;
use super::sheets::entries::Entries;
use crate::model::Findings;
use crate::project::{EntryKind, Record, Setting, Settings};

/// Finds the files that settings name: beside the workbook, else beside the one it was annotated from.
pub struct FileFinder<'a> {
    folders: Vec<PathBuf>,
    overrides: &'a [Override],
    pub found_in: Option<PathBuf>,
}

impl<'a> FileFinder<'a> {
    pub fn new(workbook: &Path, earlier: Option<&Record>, overrides: &'a [Override]) -> Self {
        let recorded = earlier
            .into_iter()
            .flat_map(|record| record.of_kind(EntryKind::Folder))
            .map(|entry| PathBuf::from(&entry.text));
        Self {
            folders: workbook.parent().map(PathBuf::from).into_iter().chain(recorded).collect(),
            overrides,
            found_in: None,
        }
    }

    fn find(&mut self, setting: Setting, name: &str) -> Option<PathBuf> {
        let name = name.trim_matches('"').replace('\\', std::path::MAIN_SEPARATOR_STR);
        if self.overrides.iter().any(|change| change.setting == setting) {
            return Some(PathBuf::from(name)).filter(|path| path.is_file());
        }
        let folder = self.folders.iter().find(|folder| folder.join(&name).is_file())?;
        self.found_in = self.found_in.take().or_else(|| std::path::absolute(folder.join(".")).ok());
        Some(folder.join(name))
    }

    pub fn standards(&mut self, own: &Entries, findings: &mut Findings) -> Option<Book> {
        let cell = own.typed.get(&Setting::Standards);
        let commanded = self.overrides.iter().rfind(|change| change.setting == Setting::Standards);
        let name =
            commanded.map_or(cell.and_then(|cell| cell.value.as_ref()), |change| change.value.as_ref())?.to_string();
        let path = self.find(Setting::Standards, &name).ok_or("there is no such file".to_string());
        match path.and_then(|path| Ok((files::open_alone(&path)?, path))) {
            Ok((mut book, path)) => {
                // Its cells are cited as Excel cites another workbook's.
                let file = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
                for sheet in &mut book.sheets {
                    sheet.cited_as = Some(format!("[{file}]{}", sheet.name).into());
                }
                book.file_name = file;
                self.folders.extend(path.parent().map(PathBuf::from));
                Some(book)
            }
            Err(cause) => {
                let place = cell.and_then(|cell| cell.place.as_ref()).filter(|_| commanded.is_none());
                findings.error(
                    "unreadable",
                    place,
                    format!("The standards workbook \"{name}\" cannot be read: {cause}."),
                );
                None
            }
        }
    }

    pub fn logo(&mut self, settings: &Settings, findings: &mut Findings) -> Option<PathBuf> {
        let name = settings.words.get(&Setting::Logo)?;
        let path = self.find(Setting::Logo, name);
        if path.is_none() {
            findings.error(
                "unreadable",
                settings.cell(Setting::Logo),
                format!("Logo is \"{name}\", but there is no such file beside the workbook."),
            );
        }
        path
    }
}
