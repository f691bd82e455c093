//! Where a map comes from, and the files that belong to it.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug)]
pub enum Source<'a> {
    /// A file, or standard input for `-`.
    Path(&'a Path),
    Bytes(&'a [u8]),
}

/// The files of a Shapefile that are read, and then others that a user may name in its place.
const SHAPEFILE_PARTS: [&str; 5] = ["shp", "shx", "dbf", "prj", "cpg"];
const SHAPEFILE_EXTRAS: [&str; 5] = ["sbn", "sbx", "qix", "qpj", "qmd"];

/// Every file that reading `path` may open.
pub fn files_of(path: &Path) -> Vec<PathBuf> {
    let parts = SHAPEFILE_PARTS.into_iter().filter(|_| is_shapefile_part(path));
    let parts = parts.filter_map(|extension| sibling(path, extension)).chain(write_ahead_log(path));
    [path.into()].into_iter().chain(parts.filter(|part| part != path)).collect()
}

pub(super) fn is_shapefile_part(path: &Path) -> bool {
    let mut extensions = SHAPEFILE_PARTS.iter().chain(&SHAPEFILE_EXTRAS);
    path.extension().is_some_and(|own| extensions.any(|extension| own.eq_ignore_ascii_case(extension)))
}

pub(crate) fn is_sidecar(path: &Path) -> bool {
    is_shapefile_part(path) && !path.extension().is_some_and(|own| own.eq_ignore_ascii_case("shp"))
}

/// The file of the same name with another extension. Files from Windows mix upper and lower case.
pub(super) fn sibling(path: &Path, extension: &str) -> Option<PathBuf> {
    let usual = [extension.into(), extension.to_uppercase()].map(|extension| path.with_extension(extension));
    let wanted = usual[0].file_name()?.to_owned();
    usual.into_iter().find(|path| path.is_file()).or_else(|| {
        let folder = path.parent().filter(|folder| *folder != OsStr::new("")).unwrap_or(Path::new("."));
        let mut entries = fs::read_dir(folder).ok()?.flatten();
        entries.find(|entry| entry.file_name().eq_ignore_ascii_case(&wanted)).map(|entry| entry.path())
    })
}

/// It holds the latest changes to a GeoPackage that is open in another program.
pub(super) fn write_ahead_log(path: &Path) -> Option<PathBuf> {
    let mut log = fs::canonicalize(path).ok()?.into_os_string();
    log.push("-wal");
    fs::metadata(&log).is_ok_and(|log| log.len() > 0).then(|| log.into())
}
