//! The one note that says how the columns of a table were read.

use super::Place;
use super::header::Header;
use super::price_list::{COUNT, RANGE};
use crate::text::{counted, joined, quoted};
use crate::unit::Unit;

/// The rows of JSON may all have other keys.
const MOST_PHRASES: usize = 20;
const MOST_NAMED: usize = 5;

#[derive(Default)]
pub(super) struct Reading {
    phrases: Vec<String>,
    /// As the first header says, for all rows.
    kind: Option<Kind>,
    has_counts: bool,
    has_range: bool,
    /// That of the plan.
    wanted: Option<Unit>,
    stated: Option<Unit>,
    /// That of the first cell that names one.
    pub unit_of_cells: Option<Unit>,
    pub rows_without_count: u64,
    rows_without_range: (u64, Vec<String>),
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    PriceList,
    Other,
}

impl Reading {
    pub fn add(&mut self, header: &Header) {
        for phrase in header.phrases.iter().chain(&header.lengths.phrases) {
            if self.phrases.len() < MOST_PHRASES && !self.phrases.contains(phrase) {
                self.phrases.push(phrase.clone());
            }
        }
        self.kind.get_or_insert(if header.is_price_list { Kind::PriceList } else { Kind::Other });
        self.has_counts |= header.position(COUNT).is_some();
        self.has_range |= header.lengths.is_range(RANGE);
        (self.wanted, self.stated) = (header.wanted_unit, self.stated.or(header.lengths.stated));
    }

    #[inline]
    pub fn is_price_list(&self) -> bool {
        self.kind == Some(Kind::PriceList)
    }

    /// The unit that the table gives its diameters.
    pub fn unit(&self) -> Option<Unit> {
        self.stated.or(self.unit_of_cells)
    }

    pub fn pass_over(&mut self, name: &str, place: impl FnOnce() -> Place) {
        let (count, names) = &mut self.rows_without_range;
        *count += 1;
        if names.len() <= MOST_NAMED {
            names.push(if name.is_empty() { place().to_string() } else { quoted(name) });
        }
    }

    pub fn has_passed_over(&self) -> bool {
        self.rows_without_range.0 > 0
    }

    pub fn notes(mut self) -> impl Iterator<Item = String> {
        let is_plain = self.phrases.is_empty() && self.unit_of_cells.is_none() && !self.is_price_list();
        self.phrases.extend(self.on_unit().into_iter().chain(self.on_counts()));
        let opening = if self.is_price_list() { "read as a price list" } else { "in its columns" };
        let columns = (!is_plain && !self.phrases.is_empty())
            .then(|| format!("{opening}: {}", self.phrases.join("; ")));
        let (count, names) = self.rows_without_range;
        let passed_over = (count > 0).then(|| {
            format!(
                "{} without a range passed over: {}",
                counted(count, "row"),
                joined(names.into_iter(), MOST_NAMED)
            )
        });
        columns.into_iter().chain(passed_over)
    }

    fn on_unit(&self) -> Option<String> {
        match (self.wanted, self.unit()) {
            (None, Some(own)) => Some(format!(
                "without --route there is no unit to convert to, so the length and the diameters are in {}",
                own.symbol
            )),
            (Some(wanted), None) if self.has_range => {
                Some(format!("the range names no unit, and is taken to be in {} (--unit)", wanted.symbol))
            }
            (Some(wanted), _) => self
                .unit_of_cells
                .map(|_| format!("cells that name a unit are converted to {}", wanted.symbol)),
            (None, None) => None,
        }
    }

    fn on_counts(&self) -> Option<String> {
        match (self.is_price_list(), self.has_counts) {
            (true, false) => Some("with no column of counts, every model is unlimited".into()),
            (true, true) if self.rows_without_count > 0 => {
                Some(format!("an empty count is unlimited, in {}", counted(self.rows_without_count, "row")))
            }
            (false, false) if self.has_range => {
                Some("with no column of counts, there is one of each model".into())
            }
            _ => None,
        }
    }
}
