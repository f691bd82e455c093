//! What a command runs in: a terminal, or a program that calls it.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use linecover_common::{Ground, Progress, Site, Solution};
use linecover_formats::map::Source;
use linecover_formats::read::Columns;

use crate::failure::Failure;

/// What a program holds in memory in place of a file.
pub enum Given {
    File(Vec<u8>),
    Table(Columns),
}

pub trait Host: Sync {
    fn note(&self, text: &str);

    /// Says why there is no cover.
    fn explain(&self, text: &str) {
        self.note(text);
    }

    fn show(&self, progress: &Progress);

    /// Those of `--site-edits` that are at no given site.
    fn added(&self, _sites: &[Site]) {}

    /// A search on these sites begins.
    fn searching(&self, _ground: &Ground) {}

    /// A job on a cluster, each time that there is news of it.
    fn follow(&self, _job: &Solution) {}

    /// With a name, a search that was submitted under it before is not submitted again, but taken up.
    fn request_name(&self) -> Option<&str> {
        None
    }

    fn given(&self, _path: &Path) -> Option<&Given> {
        None
    }

    /// The cluster's token, in place of any from a file or a variable.
    fn token(&self) -> Option<&str> {
        None
    }

    /// It ends a search. Without one, signals do.
    fn stop_flag(&self) -> Option<Arc<AtomicBool>> {
        None
    }

    /// Asked once the input is read: whether the answer is still wanted.
    fn may_begin(&self) -> bool {
        true
    }
}

impl dyn Host + '_ {
    pub(crate) fn begin(&self) -> Result<(), Failure> {
        if self.may_begin() { Ok(()) } else { Err(Failure::runtime("interrupted")) }
    }

    pub(crate) fn note_all(&self, notes: &[String]) {
        notes.iter().for_each(|note| self.note(note));
    }

    pub(crate) fn note_on(&self, path: &Path, notes: impl IntoIterator<Item = String>) {
        notes.into_iter().for_each(|note| self.note(&format!("{}: {note}", path.display())));
    }

    pub(crate) fn source<'a>(&'a self, path: &'a Path) -> Source<'a> {
        match self.given(path) {
            Some(Given::File(bytes)) => Source::Bytes(bytes),
            _ => Source::Path(path),
        }
    }

    pub(crate) fn table(&self, path: &Path) -> Option<&Columns> {
        match self.given(path)? {
            Given::Table(columns) => Some(columns),
            Given::File(_) => None,
        }
    }
}
