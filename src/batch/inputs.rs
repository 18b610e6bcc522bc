//! Turns files, folders and patterns into a list of projects. Patterns are expanded here, since Windows shells do not.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::input::files::{is_delimited, is_spreadsheet, project_files};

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
        let is_pattern = !argument.exists() && argument.to_string_lossy().contains(['*', '?', '[']);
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
            Ok(paths) => paths.iter().for_each(|path| walk(path, &out, &mut files, &mut found.problems)),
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
            let stem = file.with_extension("");
            stem.extension().is_some_and(|mark| mark == "sized")
                && originals.contains(&stem.with_extension(""))
                && real(file).parent() == Some(&out)
        };
        for file in files.iter().filter(|file| !is_output(file)) {
            found.add(file.clone(), true);
        }
    }
    found
}

impl Found {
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
    let escaped = Path::new(&glob::Pattern::escape(&start.to_string_lossy()))
        .join(pattern.strip_prefix(start).unwrap_or(pattern));
    let options = glob::MatchOptions { case_sensitive: false, ..glob::MatchOptions::new() };
    let starts_in_out = real(&Path::new(".").join(start)).starts_with(out);
    let matches = glob::glob_with(&escaped.to_string_lossy(), options)?.flatten();
    Ok(matches.filter(|path| !is_passed_over(path) && (starts_in_out || !real(path).starts_with(out))).collect())
}

fn walk(path: &Path, out: &Path, files: &mut Vec<PathBuf>, problems: &mut Vec<String>) {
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
        Err(error) => return problems.push(format!("The folder {} cannot be read: {error}.", path.display())),
    };
    entries.sort();
    // A link to a folder could lead back up the tree.
    let is_entered =
        |entry: &&PathBuf| !is_passed_over(entry) && !(entry.is_dir() && (entry.is_symlink() || real(entry) == out));
    for entry in entries.iter().filter(is_entered) {
        walk(entry, out, files, problems);
    }
}
