//! Paths that hold wherever a folder of projects is moved.

use std::path::{Component, Path, PathBuf};

/// The absolute path with its links followed, as far as it exists yet.
fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path.join(".")).unwrap_or_else(|_| path.into());
    let real = |start: &Path| Some(start.canonicalize().ok()?.join(path.strip_prefix(start).ok()?));
    path.ancestors().find_map(real).unwrap_or_else(|| path.clone())
}

/// The way from the folder `from` to the folder `to`, with forward slashes. There is none to another drive.
pub fn relative_folder(from: &Path, to: &Path) -> Option<String> {
    let [from, to] = [from, to].map(|folder| resolved(&Path::new(".").join(folder)));
    let [from, to]: [Vec<Component>; 2] = [from.components().collect(), to.components().collect()];
    let shared = from.iter().zip(&to).take_while(|(one, other)| one == other).count();
    let down = to[shared..].iter().map(|step| step.as_os_str().to_string_lossy() + "/");
    (shared > 0).then(|| "./".to_string() + &"../".repeat(from.len() - shared) + &down.collect::<String>())
}
