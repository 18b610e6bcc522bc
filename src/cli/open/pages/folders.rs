//! The folder chooser. A browser will not tell a page where a folder is, so the names of folders are listed here.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::html::{self, encoded};
use crate::cli::open::workspace::Shared;
use crate::model::Order;

/// Lists the folders in `typed` or, if that is blank, in the open folder or the user's own.
pub fn render(shared: &Shared, typed: &str) -> Result<String, String> {
    let open_folder = shared.lock().folder.clone();
    let here = if typed.is_empty() { open_folder.or_else(std::env::home_dir) } else { Some(PathBuf::from(typed)) };
    let here = std::path::absolute(here.unwrap_or(".".into())).unwrap_or_default();
    let listing = here.read_dir();
    let problem = listing.as_ref().err().map(|error| format!("This folder cannot be read: {error}."));
    let entries = listing.into_iter().flatten().flatten();
    let visible = entries.filter(|entry| !entry.file_name().to_string_lossy().starts_with(['.', '$']));
    let mut folders: Vec<PathBuf> = visible.map(|entry| entry.path()).filter(|path| path.is_dir()).collect();
    folders.order_by_key(|folder| folder.to_string_lossy().to_lowercase());
    let mut above: Vec<Value> = here.ancestors().map(link).collect();
    above.reverse();
    let drives = ('C'..='Z').filter(|_| cfg!(windows)).map(|letter| PathBuf::from(format!("{letter}:\\")));
    let page = json!({
        "here": here.display().to_string(),
        "problem": problem,
        "above": above,
        "folders": folders.iter().map(|folder| link(folder)).collect::<Vec<_>>(),
        "drives": drives.filter(|drive| drive.is_dir()).map(|drive| link(&drive)).collect::<Vec<_>>(),
    });
    html::render(shared, "folders.html", &page)
}

fn link(folder: &Path) -> Value {
    let name = folder.file_name().unwrap_or(folder.as_os_str());
    json!({ "name": name.display().to_string(), "link": format!("folders?name={}", encoded(&folder.to_string_lossy())) })
}
