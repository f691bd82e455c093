//! All that is wrong with a table, so that one run tells what to mend.

use super::{CellFault, ReadError};

/// Faults of rows beyond these are only counted.
const MOST_SHOWN: usize = 20;

#[derive(Default)]
pub(super) struct Faults {
    /// Each with the position of its column, if it has one.
    shown: Vec<(ReadError, Option<usize>)>,
    /// Those that `locate` has seen.
    located: usize,
    of_headers: Vec<String>,
    more: usize,
}

impl Faults {
    pub fn is_empty(&self) -> bool {
        self.shown.is_empty()
    }

    /// The rows of JSON and of maps each have a header, and mostly the same faults in it.
    pub fn add_of_header(&mut self, fault: ReadError) {
        let text = fault.to_string();
        if self.of_headers.len() < MOST_SHOWN && !self.of_headers.contains(&text) {
            self.of_headers.push(text);
            self.shown.push((fault, None));
        }
    }

    /// `fault` is only called if it will be shown, since finding its line takes time.
    pub fn add(&mut self, position: Option<usize>, fault: impl FnOnce() -> ReadError) {
        match self.shown.len() < MOST_SHOWN + self.of_headers.len() {
            true => self.shown.push((fault(), position)),
            false => self.more += 1,
        }
    }

    /// One flag settles all ambiguous numbers.
    pub fn repeats(&self, fault: &CellFault) -> bool {
        matches!(fault, CellFault::Ambiguous(_)) && self.shown.iter().any(|(shown, _)| shown.is_ambiguous())
    }

    /// Says where in its file each fault is that was added since the last call.
    #[inline]
    pub fn locate(&mut self, place: impl Fn(ReadError, Option<usize>) -> ReadError) {
        if self.located < self.shown.len() {
            let new = self.shown.split_off(self.located);
            self.shown.extend(new.into_iter().map(|(fault, at)| (place(fault, at), at)));
            self.located = self.shown.len();
        }
    }

    /// With a last fault, after which nothing more can be read.
    pub fn ending_in(mut self, fault: ReadError) -> ReadError {
        self.shown.push((fault, None));
        self.into_error()
    }

    pub fn into_error(self) -> ReadError {
        ReadError::of_all(self.shown.into_iter().map(|(fault, _)| fault).collect(), self.more)
    }
}
