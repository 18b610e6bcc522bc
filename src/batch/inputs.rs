//! Turns files, folders and patterns into a list of projects. Patterns are expanded here, since Windows shells do not.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::names;
use crate::input::files::{is_delimited, is_spreadsheet, project_files};
use crate::model::text::list;

#[derive(Clone, Debug)]
pub struct Input {
    /// For a project in text files, that of its segments.
    pub path: PathBuf,
    /// Whether it came from a folder, a pattern or a list, in which a standards workbook or a summary may also stand.
    pub incidental: bool,
}

#[derive(Default)]
pub struct Found {
    pub inputs: Vec<Input>,
    /// One for each argument that led to no project.
    pub problems: Vec<String>,
    /// What was passed over, or may not be what was meant.
    pub warnings: Vec<String>,
    /// The real path of every file that no output may replace.
    pub protected: HashSet<PathBuf>,
}

pub fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

fn file_name(path: &Path) -> std::borrow::Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

/// Excel's `~$` lock files, and hidden files and folders.
fn is_passed_over(path: &Path) -> bool {
    ["~$", "."].iter().any(|start| file_name(path).starts_with(start))
}

/// `others` are files given for another purpose, such as the list of pressures.
pub fn find(arguments: &[PathBuf], out: &Path, others: &[&Path]) -> Found {
    let out = real(out);
    let mut found = Found { protected: others.iter().map(|path| real(path)).collect(), ..Found::default() };
    for argument in arguments {
        let is_pattern = !argument.exists() && is_pattern(&argument.to_string_lossy());
        if !is_pattern && !argument.is_dir() {
            // A shell that expands *.xlsx passes the lock files too.
            if arguments.len() == 1 || !file_name(argument).starts_with("~$") {
                found.add(
                    project_files(argument).into_iter().next().unwrap_or_else(|| argument.clone()),
                    arguments.len() > 1,
                );
            }
            continue;
        }
        let mut files = Vec::new();
        match if is_pattern { expand(argument, &out) } else { Ok(vec![argument.clone()]) } {
            Ok(paths) => paths.iter().for_each(|path| walk(path, &out, &mut files, &mut found)),
            Err(error) => found.problems.push(format!("{} is not a valid pattern: {}.", argument.display(), error.msg)),
        }
        if files.is_empty() {
            found.problems.push(format!(
                "{} {} no workbook.",
                argument.display(),
                if is_pattern { "matches" } else { "holds" }
            ));
        }
        // Where outputs are written beside their inputs, they are not inputs in their turn.
        let originals: HashSet<PathBuf> = files.iter().map(|file| file.with_extension("")).collect();
        let is_output = |file: &PathBuf| {
            is_sized_copy(file)
                && originals.contains(&file.with_extension("").with_extension(""))
                && real(file).parent() == Some(&out)
        };
        let (outputs, projects): (Vec<&PathBuf>, Vec<&PathBuf>) = files.iter().partition(|file| is_output(file));
        if !outputs.is_empty() {
            let names = list(outputs.iter().map(|file| file.display()));
            found.warnings.push(format!("Not run, but replaced by the results of the workbook beside it: {names}."));
        }
        projects.into_iter().for_each(|file| found.add(file.clone(), true));
    }
    found.warn_of_sized_copies();
    found
}

fn is_sized_copy(path: &Path) -> bool {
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

impl Found {
    fn warn_of_sized_copies(&mut self) {
        let key = |input: &Input| names::project(&input.path).to_lowercase();
        let (copies, jobs): (Vec<&Input>, Vec<&Input>) =
            self.inputs.iter().partition(|input| is_sized_copy(&input.path));
        let jobs: HashMap<String, &Input> = jobs.into_iter().map(|job| (key(job), job)).collect();
        for (copy, job) in copies.into_iter().filter_map(|copy| Some((copy, jobs.get(&key(copy))?))) {
            let [job, copy] = [job, copy].map(|input| input.path.display());
            self.warnings.push(format!("Both {job} and its sized copy {copy} were found. Each is run as a project."));
        }
    }

    fn add(&mut self, path: PathBuf, incidental: bool) {
        if self.protected.insert(real(&path)) {
            self.inputs.push(Input { path, incidental });
        }
    }
}

/// What a pattern matches, less what is in the output folder, unless the pattern itself starts there.
fn expand(pattern: &Path, out: &Path) -> Result<Vec<PathBuf>, glob::PatternError> {
    let is_plain = |start: &&Path| {
        !start.to_string_lossy().contains(['*', '?']) && (start.is_dir() || start.as_os_str().is_empty())
    };
    let start = pattern.ancestors().find(is_plain).unwrap_or(Path::new(""));
    // The folders that exist are taken as typed, so that one called "[2026] Jobs" is not read as a pattern.
    let start_as_typed = PathBuf::from(glob::Pattern::escape(&start.to_string_lossy()));
    let rest = pattern.strip_prefix(start).unwrap_or(pattern).to_string_lossy();
    let options = glob::MatchOptions { case_sensitive: false, ..glob::MatchOptions::new() };
    let starts_in_out = real(&Path::new(".").join(start)).starts_with(out);
    let matching = |rest: &str| glob::glob_with(&start_as_typed.join(rest).to_string_lossy(), options);
    let mut matches: Vec<PathBuf> = matching(&rest.replace('[', "[[]"))?.flatten().collect();
    if matches.is_empty() && has_character_class(&rest) {
        matches.extend(matching(&rest)?.flatten());
    }
    Ok(matches
        .into_iter()
        .filter(|path| !is_passed_over(path) && (starts_in_out || !real(path).starts_with(out)))
        .collect())
}

fn walk(path: &Path, out: &Path, files: &mut Vec<PathBuf>, found: &mut Found) {
    if !path.is_dir() {
        let project = if is_delimited(path) {
            project_files(path).into_iter().next()
        } else {
            is_spreadsheet(path).then(|| path.into())
        };
        return files.extend(project);
    }
    let mut entries: Vec<PathBuf> = match path.read_dir() {
        Ok(entries) => entries.flatten().map(|entry| entry.path()).collect(),
        Err(error) => return found.problems.push(format!("The folder {} cannot be read: {error}.", path.display())),
    };
    entries.sort();
    for entry in entries.iter().filter(|entry| !is_passed_over(entry)) {
        let name = entry.display();
        if entry.is_dir() && entry.is_symlink() {
            // It could lead back up the tree.
            found
                .warnings
                .push(format!("{name} is a link to a folder, and was not entered. Name it to run its projects."));
        } else if entry.is_dir() && real(entry) == out {
            let is_other = |file: &PathBuf| is_spreadsheet(file) && !is_passed_over(file) && !is_output_name(file);
            if entry.read_dir().into_iter().flatten().flatten().any(|file| is_other(&file.path())) {
                found.warnings.push(format!("{name} is the output folder, so the workbooks in it were not run."));
            }
        } else {
            walk(entry, out, files, found);
        }
    }
}

fn is_output_name(path: &Path) -> bool {
    is_sized_copy(path) || file_name(path).starts_with("summary") || file_name(path).ends_with(".sweep.xlsx")
}
