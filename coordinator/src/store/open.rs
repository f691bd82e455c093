//! Creating and recognising a store. Nothing here writes to a file that is already there.

use std::fs::{self, File};
use std::path::Path;

use rusqlite::{Connection, OpenFlags};

use super::Fault;
use super::database::Database;
use super::lock::Lock;
use super::version::{FIRST_VERSION, FORMAT_VERSION};

pub(super) const DATABASE_FILE: &str = "jobs.sqlite";
/// "LCOV".
pub(super) const APPLICATION_ID: i64 = 0x4c43_4f56;

pub(super) fn lock_and_connect(folder: &Path, path: &Path) -> Result<(Lock, Database), Fault> {
    fs::create_dir_all(folder)?;
    let lock = Lock::take(folder)?;
    if !path.try_exists()? {
        create(folder, path)?;
    }
    let connection = Connection::open_with_flags(
        path,
        OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX,
    )?;
    let number = |pragma| connection.pragma_query_value(None, pragma, |row| row.get::<_, i64>(0));
    match (number("application_id")?, number("user_version")?) {
        (APPLICATION_ID, FIRST_VERSION..=FORMAT_VERSION) => {}
        (APPLICATION_ID, version) if version > FORMAT_VERSION => return Err(Fault::Newer(version)),
        _ => return Err(Fault::damaged("it is empty or not a linecover store")),
    }
    let verdict: String = connection.query_row("PRAGMA integrity_check(1)", [], |row| row.get(0))?;
    if verdict != "ok" {
        return Err(Fault::damaged(verdict.replace('\n', " ")));
    }
    Ok((lock, Database::around(connection, path)?))
}

/// Builds the store under another name, so that an empty file under the real one always means damage.
fn create(folder: &Path, path: &Path) -> Result<(), Fault> {
    let draft = path.with_extension("new");
    File::create(&draft)?;
    Connection::open(&draft)?.execute_batch(&format!(
        "PRAGMA journal_mode = OFF;
         PRAGMA page_size = 4096;
         PRAGMA auto_vacuum = FULL;
         PRAGMA application_id = {APPLICATION_ID};
         PRAGMA user_version = {FIRST_VERSION};
         CREATE TABLE records (
             job INTEGER NOT NULL, part INTEGER NOT NULL, number INTEGER NOT NULL,
             checksum INTEGER NOT NULL, body BLOB NOT NULL,
             PRIMARY KEY (job, part, number)
         );"
    ))?;
    // Windows syncs only a file that is open for writing.
    File::options().write(true).open(&draft)?.sync_all()?;
    fs::rename(&draft, path)?;
    // Not every system can sync a folder.
    File::open(folder).and_then(|folder| folder.sync_all()).ok();
    Ok(())
}
