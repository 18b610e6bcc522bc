//! Writes files so that each appears whole or not at all, and a failure leaves the earlier ones as they were.

use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::sync::RwLock;

use tempfile::NamedTempFile;

use super::inputs::real;
use crate::input::files::folder_of;

/// Held for reading while files are being written.
static WRITING: RwLock<()> = RwLock::new(());

/// Waits for the files being written, then ends the process. For an interrupt.
pub fn exit_cleanly(status: i32) -> ! {
    let _no_more = WRITING.write();
    std::process::exit(status)
}

/// Writes every file under a temporary name first, and renames them only once all are written and none is in use.
pub fn write_all(folder: &Path, files: &[(String, Vec<u8>)]) -> Result<(), String> {
    let _writing = WRITING.read();
    std::fs::create_dir_all(folder)
        .map_err(|error| format!("The folder {} cannot be made: {}.", folder.display(), explain(&error)))?;
    let failed = |name: &str, error: &io::Error| {
        format!("{} cannot be written: {}.", folder.join(name).display(), explain(error))
    };
    // Only a canonical path may be over 260 characters in every call that Windows is given.
    let folder = &real(folder);
    let ready = |(name, bytes): &(String, Vec<u8>)| {
        let staged = check_free(folder, name).and_then(|()| stage(folder, bytes));
        staged.map_err(|error| failed(name, &error) + " Earlier outputs are as they were.")
    };
    let staged: Vec<_> = files.iter().map(ready).collect::<Result<_, _>>()?;
    staged.into_iter().zip(files).try_for_each(|(file, (name, _))| {
        file.persist(folder.join(name)).map(drop).map_err(|error| failed(name, &error.error))
    })
}

/// Writes one file that must not exist yet.
pub fn write_new(path: &Path, bytes: &[u8]) -> Result<(), String> {
    let folder = folder_of(path);
    let written = std::fs::create_dir_all(folder).and_then(|()| stage(&real(folder), bytes)).and_then(|file| {
        file.persist_noclobber(real(folder).join(path.file_name().unwrap_or_default()))
            .map(drop)
            .map_err(|error| error.error)
    });
    written.map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => {
            format!("{} already exists, and was left alone. Choose another name.", path.display())
        }
        _ => format!("{} cannot be written: {}.", path.display(), explain(&error)),
    })
}

/// Writes a temporary file, with the permissions that any new file would have.
fn stage(folder: &Path, bytes: &[u8]) -> io::Result<NamedTempFile> {
    let mut file = tempfile::Builder::new()
        .prefix(".pipewright-")
        .suffix(".tmp")
        .make_in(folder, |path| File::create_new(path))?;
    file.as_file_mut().write_all(bytes)?;
    Ok(file)
}

/// Windows refuses to open a file that Excel has open. Elsewhere only the lock file beside it tells.
fn check_free(folder: &Path, name: &str) -> io::Result<()> {
    let locks = [format!("~${name}"), format!(".~lock.{name}#")];
    match OpenOptions::new().write(true).open(folder.join(name)) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        Ok(_) if !cfg!(windows) && locks.iter().any(|lock| folder.join(lock).exists()) => {
            Err(ErrorKind::ResourceBusy.into())
        }
        opened => opened.map(drop),
    }
}

fn explain(error: &io::Error) -> String {
    const SHARING_AND_LOCK_VIOLATIONS: [i32; 2] = [32, 33];
    let in_use = cfg!(windows) && error.raw_os_error().is_some_and(|code| SHARING_AND_LOCK_VIOLATIONS.contains(&code));
    match if in_use { ErrorKind::ResourceBusy } else { error.kind() } {
        ErrorKind::ResourceBusy => "it is open in Excel or another program. Close it and run again".into(),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => "the disk is full".into(),
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "it is read-only, or open in another program".into()
        }
        ErrorKind::IsADirectory => "a folder has that name".into(),
        ErrorKind::AlreadyExists | ErrorKind::NotADirectory => "a file has that name".into(),
        _ => error.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_disk_is_named_in_plain_words() {
        assert_eq!(explain(&ErrorKind::StorageFull.into()), "the disk is full");
    }
}
