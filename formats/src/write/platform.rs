//! Where replacing a file on Windows differs: open files stay put, and full paths have a prefix.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(Clone, Copy)]
pub(super) enum Change {
    Replace,
    InPlace,
}

/// Whether another program has the file open in a way that bars the change.
#[cfg(windows)]
pub(super) fn is_held(path: &Path, change: Change) -> bool {
    use std::os::windows::fs::OpenOptionsExt;
    const SHARING_VIOLATION: i32 = 32;
    let mut options = fs::File::options();
    match change {
        // Any reader stands in the way, whatever it allows others.
        Change::Replace => options.read(true).share_mode(0),
        Change::InPlace => options.write(true),
    };
    options.open(path).is_err_and(|error| error.raw_os_error() == Some(SHARING_VIOLATION))
}

#[cfg(not(windows))]
pub(super) fn is_held(_: &Path, _: Change) -> bool {
    false
}

/// The waits between tries. Virus scanners and the search index hold a new file for a moment.
pub(super) fn pauses() -> impl Iterator<Item = Duration> {
    std::iter::repeat_n(Duration::from_millis(50), if cfg!(windows) { 10 } else { 0 })
}

/// The path of a file that is yet to be made. Windows renames to a long path only in its canonical form.
pub(super) fn new_file(path: &Path) -> PathBuf {
    let canonical = || {
        let full = std::path::absolute(path).ok()?;
        Some(fs::canonicalize(full.parent()?).ok()?.join(full.file_name()?))
    };
    cfg!(windows).then(canonical).flatten().unwrap_or_else(|| path.into())
}

/// A canonical path as people write it.
pub(super) fn shown(path: &Path) -> String {
    let text = path.display().to_string();
    match text.strip_prefix(r"\\?\") {
        Some(rest) => rest.strip_prefix(r"UNC\").map_or_else(|| rest.into(), |share| format!(r"\\{share}")),
        None => text,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_are_shown_without_the_prefix() {
        assert_eq!(shown(Path::new(r"\\?\C:\Râul Prut\plan.xlsx")), r"C:\Râul Prut\plan.xlsx");
        assert_eq!(shown(Path::new(r"\\?\UNC\office\plans\plan.xlsx")), r"\\office\plans\plan.xlsx");
        assert_eq!(shown(Path::new("/home/ana/plan.xlsx")), "/home/ana/plan.xlsx");
    }
}
