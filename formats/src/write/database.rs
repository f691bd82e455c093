//! Replacing a GeoPackage that a program such as QGIS has open, or has left its logs beside.
//!
//! SQLite finds a database's logs by name, and would apply those of the old file to a new one that took its place.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use rusqlite::backup::{Backup, StepResult};
use rusqlite::{Connection, ErrorCode, OpenFlags};

use super::platform;

/// How long another program may take to finish what it is writing.
const PATIENCE: Duration = Duration::from_secs(5);

/// Copies `draft` into `target` in one transaction, so that whoever has it open sees the new contents. Returns
/// false if it is no database that can be changed so, and a new file has to take its place.
pub(super) fn copy_into(target: &Path, draft: &Path) -> io::Result<bool> {
    if is_open_here(target) {
        return Ok(false);
    }
    let locked = || Err(io::Error::other("another program keeps it locked"));
    match copy(target, draft) {
        Ok(StepResult::Done) => Ok(true),
        Ok(_) => locked(),
        Err(error) if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy) => locked(),
        Err(_) => Ok(false),
    }
}

fn copy(target: &Path, draft: &Path) -> rusqlite::Result<StepResult> {
    let source = Connection::open_with_flags(draft, OpenFlags::SQLITE_OPEN_READ_ONLY)?;
    let mut database = Connection::open_with_flags(target, OpenFlags::SQLITE_OPEN_READ_WRITE)?;
    database.busy_timeout(PATIENCE)?;
    let outcome = Backup::new(&source, &mut database)?.step(-1)?;
    if outcome == StepResult::Done {
        // The file alone should hold the plan. Another program may prevent either step, and then the log counts.
        database.execute_batch("PRAGMA wal_checkpoint(TRUNCATE)").ok();
        database.busy_timeout(Duration::ZERO)?;
        database.execute_batch("PRAGMA journal_mode = DELETE").ok();
    }
    Ok(outcome)
}

/// As by GDAL in a Python program. Locks belong to the process, so two copies of SQLite in it cannot share a file.
#[cfg(unix)]
fn is_open_here(path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    let identity = |path: &Path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    let mut open = fs::read_dir("/dev/fd").into_iter().flatten().flatten();
    identity(path).is_some_and(|file| open.any(|entry| identity(&entry.path()) == Some(file)))
}

#[cfg(not(unix))]
fn is_open_here(_: &Path) -> bool {
    false
}

pub(super) fn logs_of(database: &Path) -> [PathBuf; 3] {
    ["-wal", "-shm", "-journal"].map(|suffix| {
        let mut name = database.as_os_str().to_owned();
        name.push(suffix);
        name.into()
    })
}

pub(super) fn remove_logs(database: &Path) -> io::Result<()> {
    logs_of(database).iter().try_for_each(|log| match fs::remove_file(log) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => {
            Err(io::Error::other(format!("{} cannot be removed ({error})", platform::shown(log))))
        }
        _ => Ok(()),
    })
}
