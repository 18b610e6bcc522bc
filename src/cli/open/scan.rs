//! Searches the chosen folder for projects that are new, saved or gone.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::workspace::{Entry, OUTPUT_FOLDER, Outcome, Shared, Surroundings, Workspace};
use crate::batch::disk::project_files;
use crate::batch::inputs::{self, FoundInputs, Input, WHAT_IF_FOLDER, is_sized_copy};
use crate::batch::names;
use crate::batch::paths::{canonical, is_model, project_name};
use crate::cli::snapshot::Snapshot;
use crate::model::Order;

/// The projects in a folder and its subfolders, apart from links that lead out of it.
pub fn find(folder: &Path) -> FoundInputs {
    let mut found = inputs::find(&[folder.into()], &folder.join(OUTPUT_FOLDER), &[]);
    if found.inputs.is_empty() {
        // The last says that there is no workbook, which the page says for itself.
        found.problems.pop();
    }
    let root = canonical(folder);
    let leads_out = |input: &mut Input| {
        project_files(&input.path).iter().chain([&input.path]).any(|file| !canonical(file).starts_with(&root))
    };
    for input in found.inputs.extract_if(.., leads_out) {
        found
            .warnings
            .push(format!("{} is a link to a file in another folder, and was not run.", input.path.display()));
    }
    found
}

pub fn scan(shared: &Shared) {
    let _searching = shared.searching.lock();
    let Some(folder) = shared.lock().folder.clone() else { return };
    let found = find(&folder);
    let names = names::for_outputs(&found, &folder.join(OUTPUT_FOLDER), names::RUN_SUFFIXES);
    let surroundings = Surroundings {
        warnings: [found.problems, found.warnings].concat(),
        models: models_to_import(&folder),
        written: [OUTPUT_FOLDER, WHAT_IF_FOLDER]
            .into_iter()
            .flat_map(|name| files_in(&folder.join(name)).map(move |file| (name, file)))
            .filter_map(|(name, file)| is_sized_copy(&file).then(|| (name, project_name(&file))))
            .collect(),
    };
    let with_snapshot = |(name, input): (String, Input)| {
        let earlier = shared
            .lock()
            .entries
            .get(&name)
            .filter(|entry| entry.input.path == input.path)
            .map(|entry| entry.snapshot.clone());
        let snapshot = Snapshot::take(&input.path, &[], earlier.as_ref());
        (name, input, snapshot)
    };
    let projects: Vec<(String, Input, Snapshot)> = names.into_iter().zip(found.inputs).map(with_snapshot).collect();
    let is_known = |workspace: &Workspace| {
        workspace.surroundings.as_ref() == Some(&surroundings)
            && workspace.entries.len() == projects.len()
            && projects.iter().all(|(name, _, snapshot)| is_unchanged(workspace, name, snapshot))
    };
    if is_known(&shared.lock()) {
        return;
    }
    shared.change(|workspace| {
        if workspace.folder.as_ref() == Some(&folder) {
            workspace.surroundings = Some(surroundings);
            replace_entries(workspace, projects);
        }
    });
}

fn is_unchanged(workspace: &Workspace, name: &str, snapshot: &Snapshot) -> bool {
    workspace.entries.get(name).is_some_and(|entry| entry.snapshot == *snapshot)
}

fn replace_entries(workspace: &mut Workspace, projects: Vec<(String, Input, Snapshot)>) {
    let names: HashSet<&String> = projects.iter().map(|(name, ..)| name).collect();
    workspace.entries.retain(|name, _| names.contains(name));
    for (name, input, snapshot) in projects {
        if is_unchanged(workspace, &name, &snapshot) {
            continue;
        }
        let earlier = workspace.entries.remove(&name).filter(|entry| entry.input.path == input.path);
        let units = earlier.and_then(|entry| entry.units);
        let entry = Entry { input, snapshot, units, outcome: Outcome::Pending, version: 0 };
        workspace.entries.insert(name.clone(), entry);
        workspace.run_again(&name);
    }
}

fn files_in(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file())).map(|entry| entry.path())
}

fn models_to_import(folder: &Path) -> Vec<String> {
    let models = files_in(folder).filter(|file| is_model(file) && !file.with_extension("xlsx").exists());
    let mut names: Vec<String> = models.filter_map(|file| Some(file.file_name()?.to_str()?.into())).collect();
    names.order();
    names
}
