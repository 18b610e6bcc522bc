//! The entries by which an annotated workbook finds the files that its project was read with.

use std::path::Path;

use super::paths::relative_folder;
use crate::input::InputFiles;
use crate::input::files::folder_of;
use crate::project::{Entry, EntryKind, Setting, Settings};

/// The way from the folder `out` to the logo's or the standards' folder, and to standards that the command gave.
pub fn entries(settings: &Settings, files: &InputFiles, out: &Path) -> Vec<Entry> {
    let entry = |kind, name: String, folder: &Path| Entry {
        kind,
        name,
        text: relative_folder(out, folder).unwrap_or_default(),
        number: None,
    };
    let mut entries = Vec::new();
    if let Some(folder) = &files.folder {
        entries.push(entry(EntryKind::Folder, "Linked files".into(), folder));
    }
    if let Some(file) = &files.standards
        && settings.override_of(Setting::Standards).is_some()
    {
        let name = file.file_name().unwrap_or_default().to_string_lossy().into();
        entries.push(entry(EntryKind::Standards, name, folder_of(file)));
    }
    entries
}
