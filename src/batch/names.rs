//! Names the outputs, so that no two projects share a name and no output replaces an input.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::disk;
use super::inputs::FoundInputs;
use super::paths::{canonical, project_name};

/// The suffixes that a run adds to a project's name.
pub const RUN_SUFFIXES: &[&str] = &[".sized.xlsx", ".sized.xlsm", ".submittal.pdf", ".json", ".inp", ".svg", ".dxf"];
/// The suffixes that a sweep adds to a project's name.
pub const SWEEP_SUFFIXES: &[&str] = &[".sweep.xlsx"];

/// A distinct name for each input, such that no output in `out` with one of these `endings` replaces an input.
pub fn for_outputs(found: &FoundInputs, out: &Path, endings: &[&str]) -> Vec<String> {
    distinct(found, |name| endings.iter().all(|ending| is_safe(found, out, &format!("{name}{ending}"))))
}

/// Inputs that would share a name are told apart by their folder, and failing that by a number.
pub fn distinct(found: &FoundInputs, is_allowed: impl Fn(&str) -> bool) -> Vec<String> {
    let mut folders_by_name: FxHashMap<String, Vec<PathBuf>> = FxHashMap::default();
    let folder = |path: &Path| canonical(path).parent().map(PathBuf::from).unwrap_or_default();
    for input in &found.inputs {
        folders_by_name.entry(project_name(&input.path).to_lowercase()).or_default().push(folder(&input.path));
    }
    let mut taken = FxHashSet::default();
    let mut names = Vec::new();
    for input in &found.inputs {
        let mut wanted = project_name(&input.path);
        let own_folder = folder(&input.path);
        if folders_by_name[&wanted.to_lowercase()].iter().any(|other| *other != own_folder) {
            wanted = format!("{}-{wanted}", own_folder.file_name().unwrap_or_default().display());
        }
        let name = first_free_name(&wanted, |name| is_allowed(name) && !taken.contains(&name.to_lowercase()));
        taken.insert(name.to_lowercase());
        names.push(name);
    }
    names
}

/// The file name of a batch's summary.
pub fn summary(found: &FoundInputs, out: &Path) -> String {
    // An earlier summary is among the inputs when the output folder is, but is no project.
    let is_earlier_summary =
        |name: &str| disk::open(&out.join(name)).is_ok_and(|source| source.book.user_sheets().next().is_none());
    first_free_name("summary", |name| {
        is_safe(found, out, &format!("{name}.xlsx")) || is_earlier_summary(&format!("{name}.xlsx"))
    }) + ".xlsx"
}

/// Whether writing `file` in `out` would leave every input intact.
fn is_safe(found: &FoundInputs, out: &Path, file: &str) -> bool {
    !found.protected.contains(&canonical(&out.join(file)))
}

/// The first of `wanted`, `wanted-2`, `wanted-3` and so on that is free.
fn first_free_name(wanted: &str, is_free: impl Fn(&str) -> bool) -> String {
    [wanted.to_string()]
        .into_iter()
        .chain((2..).map(|number| format!("{wanted}-{number}")))
        .find(|name| is_free(name))
        .unwrap_or_default()
}
