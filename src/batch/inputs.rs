//! Turns files, folders and patterns into a list of projects. Patterns are expanded here, since Windows shells do not.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use walkdir::WalkDir;

use super::paths::{canonical, project_name};
use crate::batch::disk::project_files;
use crate::input::files::{is_delimited, is_spreadsheet};
use crate::model::text::list;

/// Where the page writes results at another pressure. Like the output folder, it is not searched for projects.
pub const WHAT_IF_FOLDER: &str = "what-if output";

/// A file to run.
#[derive(Clone, Debug)]
pub struct Input {
    /// For a project in several text files, the file of its segments.
    pub path: PathBuf,
    /// Whether it came from a folder, a pattern or a list of files. It may then be a standards workbook or a summary,
    /// which is skipped without an error.
    pub incidental: bool,
}

/// The result of searching for inputs.
#[derive(Default)]
pub struct FoundInputs {
    pub inputs: Vec<Input>,
    /// One for each argument that led to no project.
    pub problems: Vec<String>,
    /// Messages about files that were skipped, or that may not be what the user meant.
    pub warnings: Vec<String>,
    /// The canonical path of every file that no output may replace.
    pub protected: FxHashSet<PathBuf>,
}

fn file_name(path: &Path) -> std::borrow::Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

/// Excel's `~$` lock files, and hidden files and folders.
fn is_ignored(path: &Path) -> bool {
    ["~$", "."].iter().any(|start| file_name(path).starts_with(start))
}

/// Finds the projects that `arguments` name. `out` is the output folder. `others` are files given for another purpose,
/// such as the list of pressures, which are neither run nor replaced.
pub fn find(arguments: &[PathBuf], out: &Path, others: &[&Path]) -> FoundInputs {
    let out = canonical(out);
    let mut found =
        FoundInputs { protected: others.iter().map(|path| canonical(path)).collect(), ..FoundInputs::default() };
    for argument in arguments {
        let is_pattern = !argument.exists() && is_pattern(&argument.to_string_lossy());
        if is_pattern || argument.is_dir() {
            found.add_folder_or_pattern(argument, is_pattern, &out);
            continue;
        }
        let is_one_of_several = arguments.len() > 1;
        // A shell that expands *.xlsx passes the lock files too.
        if !(is_one_of_several && file_name(argument).starts_with("~$")) {
            let path = project_files(argument).into_iter().next().unwrap_or_else(|| argument.clone());
            found.add(path, is_one_of_several);
        }
    }
    found.warn_of_sized_copies();
    found
}

/// Whether the file is named like an annotated workbook: `NAME.sized.xlsx`.
pub fn is_sized_copy(path: &Path) -> bool {
    path.with_extension("").extension().is_some_and(|mark| mark == "sized")
}

/// Brackets are part of a name, as in `[2024] Clinic.xlsx`, unless they hold ranges, two characters, or
/// several in rising order.
fn has_character_class(text: &str) -> bool {
    let is_class = |inside: &str| {
        let characters: Vec<char> = inside.trim_start_matches('!').chars().collect();
        characters.len() == 2
            || (characters.len() > 2 && characters.is_sorted_by(|a, b| a < b))
            || inside.starts_with('!')
            || characters.chunks(3).all(|range| matches!(range, [_, '-', _]))
    };
    text.split('[').skip(1).any(|rest| rest.split_once(']').is_some_and(|(inside, _)| is_class(inside)))
}

fn is_pattern(text: &str) -> bool {
    text.contains(['*', '?']) || has_character_class(text)
}

impl FoundInputs {
    fn add_folder_or_pattern(&mut self, argument: &Path, is_pattern: bool, out: &Path) {
        let matches = if is_pattern { expand(argument, out) } else { Ok(vec![argument.into()]) };
        let paths = matches.unwrap_or_else(|error| {
            self.problems.push(format!("{} is not a valid pattern: {}.", argument.display(), error.msg));
            Vec::new()
        });
        let mut files = Vec::new();
        for path in paths {
            if path.is_dir() {
                files.extend(self.search_folder(&path, out));
            } else {
                files.extend(project_file(&path));
            }
        }
        if files.is_empty() {
            let verb = if is_pattern { "matches" } else { "holds" };
            self.problems.push(format!("{} {verb} no workbook.", argument.display()));
        }
        // When outputs are written beside their inputs, they must not be taken for inputs on the next run.
        let originals: FxHashSet<PathBuf> = files.iter().map(|file| file.with_extension("")).collect();
        let is_output = |file: &PathBuf| {
            is_sized_copy(file)
                && originals.contains(&file.with_extension("").with_extension(""))
                && canonical(file).parent() == Some(out)
        };
        let (outputs, projects): (Vec<PathBuf>, Vec<PathBuf>) = files.into_iter().partition(is_output);
        if !outputs.is_empty() {
            let names = list(outputs.iter().map(|file| file.display()));
            self.warnings.push(format!("Not run, but replaced by the results of the workbook beside it: {names}."));
        }
        for file in projects {
            self.add(file, true);
        }
    }

    /// The project files in a folder and its subfolders, in order of name. The output folder is not entered.
    fn search_folder(&mut self, folder: &Path, out: &Path) -> Vec<PathBuf> {
        let mut files = Vec::new();
        let mut entries = WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter();
        while let Some(entry) = entries.next() {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    let name = error.path().unwrap_or(folder).display();
                    let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
                    self.problems.push(format!("The folder {name} cannot be read: {cause}."));
                    continue;
                }
            };
            let (path, is_folder) = (entry.path(), entry.file_type().is_dir());
            let name = path.display();
            if is_ignored(path) {
                if is_folder {
                    entries.skip_current_dir();
                }
            } else if entry.path_is_symlink() && path.is_dir() {
                // It could lead back up the tree.
                self.warnings
                    .push(format!("{name} is a link to a folder, and was not entered. Name it to run its projects."));
            } else if !is_folder {
                files.extend(project_file(path));
            } else if canonical(path) == out || file_name(path) == WHAT_IF_FOLDER {
                entries.skip_current_dir();
                if holds_other_workbooks(path) {
                    self.warnings.push(format!("{name} is the output folder, so the workbooks in it were not run."));
                }
            }
        }
        files
    }

    fn warn_of_sized_copies(&mut self) {
        let key = |input: &Input| project_name(&input.path).to_lowercase();
        let (copies, jobs): (Vec<&Input>, Vec<&Input>) =
            self.inputs.iter().partition(|input| is_sized_copy(&input.path));
        let jobs: FxHashMap<String, &Input> = jobs.into_iter().map(|job| (key(job), job)).collect();
        for (copy, job) in copies.into_iter().filter_map(|copy| Some((copy, jobs.get(&key(copy))?))) {
            let [job, copy] = [job, copy].map(|input| input.path.display());
            self.warnings.push(format!("Both {job} and its sized copy {copy} were found. Each is run as a project."));
        }
    }

    fn add(&mut self, path: PathBuf, incidental: bool) {
        if self.protected.insert(canonical(&path)) {
            self.inputs.push(Input { path, incidental });
        }
    }
}

/// The paths that a pattern matches. Those in the output folder are left out, unless the pattern itself starts there.
fn expand(pattern: &Path, out: &Path) -> Result<Vec<PathBuf>, glob::PatternError> {
    let is_plain = |start: &&Path| {
        !start.to_string_lossy().contains(['*', '?']) && (start.is_dir() || start.as_os_str().is_empty())
    };
    let start = pattern.ancestors().find(is_plain).unwrap_or(Path::new(""));
    // The folders that exist are taken as typed, so that one called "[2026] Jobs" is not read as a pattern.
    let start_as_typed = PathBuf::from(glob::Pattern::escape(&start.to_string_lossy()));
    let rest = pattern.strip_prefix(start).unwrap_or(pattern).to_string_lossy();
    let options = glob::MatchOptions { case_sensitive: false, ..glob::MatchOptions::new() };
    let starts_in_out = canonical(&Path::new(".").join(start)).starts_with(out);
    let matching = |rest: &str| glob::glob_with(&start_as_typed.join(rest).to_string_lossy(), options);
    let mut matches: Vec<PathBuf> = matching(&rest.replace('[', "[[]"))?.flatten().collect();
    if matches.is_empty() && has_character_class(&rest) {
        matches.extend(matching(&rest)?.flatten());
    }
    Ok(matches
        .into_iter()
        .filter(|path| !is_ignored(path) && (starts_in_out || !canonical(path).starts_with(out)))
        .collect())
}

/// The main file of the project that `file` belongs to; `None` if it belongs to none.
fn project_file(file: &Path) -> Option<PathBuf> {
    if is_delimited(file) { project_files(file).into_iter().next() } else { is_spreadsheet(file).then(|| file.into()) }
}

/// Whether a folder holds any workbook that is not named like one of Pipewright's outputs.
fn holds_other_workbooks(folder: &Path) -> bool {
    let Ok(entries) = folder.read_dir() else { return false };
    let mut files = entries.flatten().map(|entry| entry.path());
    files.any(|file| is_spreadsheet(&file) && !is_ignored(&file) && !is_output_name(&file))
}

fn is_output_name(path: &Path) -> bool {
    is_sized_copy(path) || file_name(path).starts_with("summary") || file_name(path).ends_with(".sweep.xlsx")
}
