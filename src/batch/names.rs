//! Names the outputs, so that no two projects share a name and no output replaces an input.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::inputs::{Found, Input, real};
use crate::input::Source;
use crate::input::files::project_name;

/// Everything that may follow a project's name in the outputs of a run, and of a sweep.
pub const OF_A_RUN: &[&str] = &[".sized.xlsx", ".sized.xlsm", ".submittal.pdf", ".json", ".inp"];
pub const OF_A_SWEEP: &[&str] = &[".sweep.xlsx"];

fn stem(path: &Path) -> String {
    project_name(path).unwrap_or_else(|| path.file_stem().unwrap_or_default().to_string_lossy().into())
}

/// The file's name without its extension, and without the `.sized` of an earlier run.
pub fn project(path: &Path) -> String {
    let stem = stem(path);
    stem.strip_suffix(".sized").filter(|name| !name.is_empty()).unwrap_or(&stem).into()
}

/// A name for each input, under which no output replaces an input.
pub fn for_all(found: &Found, out: &Path, endings: &[&str]) -> Vec<String> {
    distinct(found, |name| endings.iter().all(|ending| is_safe(found, out, &format!("{name}{ending}"))))
}

/// Inputs that would share a name are told apart by their folder, and failing that by a number.
pub fn distinct(found: &Found, is_allowed: impl Fn(&str) -> bool) -> Vec<String> {
    let mut namesakes: HashMap<String, Vec<PathBuf>> = HashMap::new();
    let folder = |path: &Path| real(path).parent().map(PathBuf::from).unwrap_or_default();
    for input in &found.inputs {
        namesakes.entry(project(&input.path).to_lowercase()).or_default().push(folder(&input.path));
    }
    let mut taken = HashSet::new();
    let name = |input: &Input| {
        let plain = project(&input.path);
        let home = folder(&input.path);
        let elsewhere = namesakes[&plain.to_lowercase()].iter().any(|other| *other != home);
        let wanted =
            if elsewhere { format!("{}-{plain}", home.file_name().unwrap_or_default().display()) } else { plain };
        free(&wanted, |name| is_allowed(name) && taken.insert(name.to_lowercase()))
    };
    found.inputs.iter().map(name).collect()
}

pub fn summary(found: &Found, out: &Path) -> String {
    // An earlier summary is among the inputs when the output folder is, but is no project.
    let is_ours =
        |name: &str| Source::open(&out.join(name)).is_ok_and(|source| source.book.own_sheets().next().is_none());
    free("summary", |name| is_safe(found, out, &format!("{name}.xlsx")) || is_ours(&format!("{name}.xlsx"))) + ".xlsx"
}

fn is_safe(found: &Found, out: &Path, file: &str) -> bool {
    !found.protected.contains(&real(&out.join(file)))
}

fn free(wanted: &str, mut is_free: impl FnMut(&str) -> bool) -> String {
    [wanted.to_string()]
        .into_iter()
        .chain((2..).map(|number| format!("{wanted}-{number}")))
        .find(|name| is_free(name))
        .unwrap_or_default()
}
