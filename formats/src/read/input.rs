//! What a table gave.

use super::titles::letters_and_digits;
use crate::unit::Unit;

#[derive(Debug)]
pub struct Input<R> {
    pub rows: R,
    /// The length, if the file carries one.
    pub length: Option<f64>,
    /// The unit that the table gives its diameters, as in "max_diameter (km)".
    pub diameter_unit: Option<Unit>,
    /// What was assumed or left out, for the user to see.
    pub notes: Vec<String>,
    /// With the sites that were passed over.
    pub(crate) row_count: usize,
    pub(super) left_out: Vec<String>,
}

impl<R> Input<R> {
    /// Whether the file has the column that `--ignore-column` or `--column` names so.
    pub fn has_left_out(&self, title: &str) -> bool {
        self.left_out.contains(&letters_and_digits(title))
    }

    pub(crate) fn map<S>(self, convert: impl FnOnce(R) -> S) -> Input<S> {
        let Self { rows, length, diameter_unit, notes, row_count, left_out } = self;
        Input { rows: convert(rows), length, diameter_unit, notes, row_count, left_out }
    }
}
