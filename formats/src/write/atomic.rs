//! Files that appear whole or not at all.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::thread::sleep;

use tempfile::{NamedTempFile, TempPath};

use super::platform::{self, Change};
use super::{OutputFormat, database};

const HELD: &str = "it is open in another program, such as Excel";

#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
pub struct WriteError {
    path: PathBuf,
    cause: io::Error,
}

/// A path that could be written when it was checked.
#[derive(Debug)]
pub struct Destination {
    path: PathBuf,
    /// With links followed, so that a link is written through and not replaced.
    target: PathBuf,
}

impl Destination {
    /// Finds out now, and not after a long solve, whether the path can be written. Changes nothing.
    pub fn check(path: &Path, inputs: &[&Path]) -> Result<Self, WriteError> {
        let target = fs::canonicalize(path).unwrap_or_else(|_| platform::new_file(path));
        let destination = Self { path: path.into(), target };
        let refusal = match fs::metadata(path) {
            Ok(existing) if existing.is_dir() => Some("it is a folder".into()),
            Ok(existing) if !existing.is_file() => Some("it is not a regular file".into()),
            Ok(existing) if existing.permissions().readonly() => Some("it is read-only".into()),
            Ok(_)
                if inputs
                    .iter()
                    .flat_map(|input| crate::map::files_of(input))
                    .any(|input| fs::canonicalize(input).is_ok_and(|input| input == destination.target)) =>
            {
                Some("it is an input of this command".into())
            }
            Ok(_) if destination.stays_held() => {
                Some(format!("{HELD}; close it there, or choose another name"))
            }
            Err(error) if error.kind() != io::ErrorKind::NotFound => Some(error.to_string()),
            _ if !destination.folder().is_dir() => Some("its folder does not exist".into()),
            _ => None,
        };
        let checked = refusal
            .map_or_else(|| destination.draft().map(drop), |reason: String| Err(io::Error::other(reason)));
        checked.map_err(|cause| destination.error(cause))?;
        Ok(destination)
    }

    pub fn write(&self, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), WriteError> {
        let replace = || {
            let draft = self.draft()?;
            let mut out = BufWriter::new(draft.as_file());
            contents(&mut out)?;
            out.into_inner()?.sync_all()?;
            if let Ok(existing) = fs::metadata(&self.target) {
                draft.as_file().set_permissions(existing.permissions())?;
            }
            let draft = draft.into_temp_path();
            match self.make_way(&draft) {
                Ok(true) => self.put_in_place(draft),
                Ok(false) => Ok(()),
                Err(cause) => Err(self.keep(draft, cause)),
            }
        };
        replace().map_err(|cause| self.error(cause))
    }

    /// Whether the draft still has to take the target's place.
    fn make_way(&self, draft: &Path) -> io::Result<bool> {
        if !self.is_database() {
            return Ok(true);
        }
        if database::copy_into(&self.target, draft)? {
            return Ok(false);
        }
        database::remove_logs(&self.target).map(|()| true)
    }

    fn put_in_place(&self, mut draft: TempPath) -> io::Result<()> {
        let mut pauses = platform::pauses();
        while let Err(failed) = draft.persist(&self.target) {
            draft = failed.path;
            let Some(pause) = pauses.next() else {
                let is_held = platform::is_held(&self.target, Change::Replace);
                return Err(self.keep(draft, if is_held { io::Error::other(HELD) } else { failed.error }));
            };
            sleep(pause);
        }
        Ok(())
    }

    fn stays_held(&self) -> bool {
        let change = if self.is_database() { Change::InPlace } else { Change::Replace };
        let is_held = || platform::is_held(&self.target, change);
        is_held() && platform::pauses().map(sleep).all(|()| is_held())
    }

    fn is_database(&self) -> bool {
        OutputFormat::from_path(&self.path).ok() == Some(OutputFormat::GeoPackage)
    }

    /// Gives a whole draft a free name beside the target, so that a long solve is not lost.
    fn keep(&self, mut draft: TempPath, cause: io::Error) -> io::Error {
        for number in 1..1000 {
            let mut name = self.path.file_stem().unwrap_or_default().to_owned();
            name.push(format!("-{number}."));
            name.push(self.path.extension().unwrap_or_default());
            let other = self.target.with_file_name(name);
            if database::logs_of(&other).iter().any(|log| log.exists()) {
                continue;
            }
            match draft.persist_noclobber(&other) {
                Ok(()) => {
                    return io::Error::other(format!("{cause}; wrote {} instead", platform::shown(&other)));
                }
                Err(failed) => draft = failed.path,
            }
        }
        cause
    }

    fn folder(&self) -> &Path {
        self.target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    fn draft(&self) -> io::Result<NamedTempFile> {
        // Opened the ordinary way, so that it gets the user's usual permissions and not a temporary file's.
        tempfile::Builder::new()
            .prefix(".linecover-")
            .make_in(self.folder(), |path| fs::File::create_new(path))
    }

    fn error(&self, cause: io::Error) -> WriteError {
        WriteError { path: self.path.clone(), cause }
    }
}
