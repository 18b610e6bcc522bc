//! The other files that a project's settings name: its standards workbook and its logo.

use std::path::{Path, PathBuf};

use super::book::Book;
use super::files::{self, FileStore};
use super::overrides::Override;
use super::sheets::entries::TypedSettings;
use crate::model::{FindingCode, Findings};
use crate::project::{EntryKind, Record, Setting, Settings};

/// Finds the files that settings name: beside the workbook, else beside the one it was annotated from.
pub struct FileFinder<'a> {
    store: &'a dyn FileStore,
    /// The folders to search, in order.
    folders: Vec<PathBuf>,
    overrides: &'a [Override],
    /// The folder in which the first file was found.
    pub found_in: Option<PathBuf>,
    /// The standards workbook, once it has been opened.
    pub standards_file: Option<PathBuf>,
}

/// The standards workbook that an earlier run was given by its command, unless this run or the workbook names another.
pub fn remembered_standards(
    store: &dyn FileStore,
    workbook: &Path,
    earlier: Option<&Record>,
    (project, overrides): (&TypedSettings, &[Override]),
    findings: &mut Findings,
) -> Option<Override> {
    let entry = earlier?.of_kind(EntryKind::Standards).next()?;
    let is_typed = project.typed.get(&Setting::Standards).is_some_and(|cell| cell.value.is_some());
    if is_typed || overrides.iter().any(|change| change.setting == Setting::Standards) {
        return None;
    }
    // Look in the folder that was recorded, and then beside the workbook.
    let places = [entry.text.as_str(), ""].map(|folder| files::folder_of(workbook).join(folder).join(&entry.name));
    let found = places.into_iter().find(|path| store.is_file(path));
    if found.is_none() {
        let message = format!(
            "This was sized with the standards workbook {}, which is no longer where it was. Give it with --standards, \
             or go without it with --set \"Standards=\".",
            entry.name
        );
        findings.error(FindingCode::Unreadable, None, message);
    }
    Some(Override::exact(Setting::Standards, &found?.to_string_lossy()))
}

impl<'a> FileFinder<'a> {
    /// `earlier` is the record of the run that annotated `workbook`, if one did.
    pub fn new(store: &'a dyn FileStore, workbook: &Path, earlier: Option<&Record>, overrides: &'a [Override]) -> Self {
        let mut folders = Vec::new();
        folders.extend(workbook.parent().map(PathBuf::from));
        if let Some(record) = earlier {
            for entry in record.of_kind(EntryKind::Folder) {
                folders.push(files::folder_of(workbook).join(&entry.text));
            }
        }
        Self { folders, store, overrides, found_in: None, standards_file: None }
    }

    /// The path of the file that `setting` names. A name from the command is used as it stands, with no search.
    fn find(&mut self, setting: Setting, name: &str) -> Option<PathBuf> {
        let name = name.trim_matches('"').replace('\\', std::path::MAIN_SEPARATOR_STR);
        if self.overrides.iter().any(|change| change.setting == setting) {
            let path = PathBuf::from(name);
            return self.store.is_file(&path).then_some(path);
        }
        let folder = self.folders.iter().find(|folder| self.store.is_file(&folder.join(&name)))?;
        self.found_in.get_or_insert_with(|| folder.clone());
        Some(folder.join(name))
    }

    /// Opens the standards workbook that the command or the project names. One that cannot be read is reported.
    pub fn standards(&mut self, project: &TypedSettings, findings: &mut Findings) -> Option<Book> {
        let (name, place) = match self.overrides.iter().rfind(|change| change.setting == Setting::Standards) {
            Some(change) => (change.value.as_ref()?.to_string(), None),
            None => {
                let cell = project.typed.get(&Setting::Standards)?;
                (cell.value.as_ref()?.to_string(), cell.place.as_ref())
            }
        };
        match self.open_standards(&name) {
            Ok(book) => Some(book),
            Err(cause) => {
                let message = format!("The standards workbook \"{name}\" cannot be read: {cause}.");
                findings.error(FindingCode::Unreadable, place, message);
                None
            }
        }
    }

    /// Also adds the workbook's folder to those searched, since it may name a logo that is beside it.
    fn open_standards(&mut self, name: &str) -> Result<Book, String> {
        let path = self.find(Setting::Standards, name).ok_or("there is no such file")?;
        let mut book = files::open_single_file(self.store, &path)?;
        // Its cells are cited as Excel cites another workbook's.
        let file = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        for sheet in &mut book.sheets {
            sheet.cited_as = Some(format!("[{file}]{}", sheet.name).into());
        }
        book.file_name = file;
        self.folders.extend(path.parent().map(PathBuf::from));
        self.standards_file = Some(path);
        Ok(book)
    }

    /// The path of the logo, if one is named. One that is missing is reported.
    pub fn logo(&mut self, settings: &Settings, findings: &mut Findings) -> Option<PathBuf> {
        let name = settings.words.get(&Setting::Logo)?;
        let path = self.find(Setting::Logo, name);
        if path.is_none() {
            findings.error(
                FindingCode::Unreadable,
                settings.cell_unless_overridden(Setting::Logo),
                format!("Logo is \"{name}\", but there is no such file beside the workbook."),
            );
        }
        path
    }
}
