//! The folders of the page.
//!
//! `uploads/ID` is a file as it was sent. `plans/ID` holds the order, the inputs under their own names, the state and
//! the results of one plan. `readings` has such folders too, for as long as a reading takes.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::{fs, io};

use linecover_proto::transport::Token;
use tempfile::TempDir;

pub const UPLOADS: &str = "uploads";
pub const PLANS: &str = "plans";
pub const READINGS: &str = "readings";
const ID_DIGITS: usize = 16;

pub enum Shelf {
    Kept(PathBuf),
    /// It is made on first use, since most coordinators never need it and some have nowhere to write.
    Temporary(Mutex<Option<TempDir>>),
}

impl Shelf {
    pub fn new(state_dir: Option<&Path>) -> Self {
        let Some(root) = state_dir.map(|folder| folder.join("page")) else {
            return Self::Temporary(Mutex::default());
        };
        fs::remove_dir_all(root.join(READINGS)).ok();
        Self::Kept(root)
    }

    pub fn is_kept(&self) -> bool {
        matches!(self, Self::Kept(_))
    }

    /// Creates it if need be.
    pub fn folder(&self, name: &str) -> io::Result<PathBuf> {
        let folder = match self {
            Self::Kept(root) => root.join(name),
            Self::Temporary(root) => match &mut *root.lock().unwrap_or_else(PoisonError::into_inner) {
                Some(root) => root.path().join(name),
                none => none.insert(private_folder()?).path().join(name),
            },
        };
        fs::create_dir_all(&folder).map(|()| folder)
    }

    /// What is in a folder, by its ids. It creates nothing.
    pub fn list(&self, name: &str) -> Vec<(String, PathBuf)> {
        let root = match self {
            Self::Kept(root) => Some(root.clone()),
            Self::Temporary(root) => {
                root.lock().unwrap_or_else(PoisonError::into_inner).as_ref().map(|root| root.path().into())
            }
        };
        let entries =
            root.and_then(|root| fs::read_dir(root.join(name)).ok()).into_iter().flatten().flatten();
        entries
            .filter_map(|entry| {
                Some((entry.file_name().into_string().ok().filter(|id| is_id(id))?, entry.path()))
            })
            .collect()
    }

    pub fn close(&self) {
        if let Self::Temporary(root) = self {
            root.lock().unwrap_or_else(PoisonError::into_inner).take();
        }
    }
}

fn private_folder() -> io::Result<TempDir> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
    builder.prefix("linecover-").tempdir()
}

pub fn new_id() -> io::Result<String> {
    Ok(Token::random()?.reveal()[..ID_DIGITS].into())
}

/// Nothing else from a request may become part of a path.
pub fn is_id(text: &str) -> bool {
    text.len() == ID_DIGITS && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// A name for data of the map. None is used twice, so no file is replaced while it is being sent.
pub fn new_map_data() -> io::Result<String> {
    Ok(format!("map-{}.json", new_id()?))
}

pub fn is_map_data(name: &str) -> bool {
    name.strip_prefix("map-").and_then(|rest| rest.strip_suffix(".json")).is_some_and(is_id)
}

/// The bytes that can still be written there, where the system tells.
pub fn free_space(folder: &Path) -> u64 {
    #[cfg(unix)]
    if let Ok(disk) = rustix::fs::statvfs(folder) {
        return disk.f_bavail.saturating_mul(disk.f_frsize);
    }
    _ = folder;
    u64::MAX
}
