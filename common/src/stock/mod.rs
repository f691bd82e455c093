//! Models of sensor, and the stock they form.

mod cost_unit;
mod disc;

use std::borrow::Cow;

pub(crate) use cost_unit::CostUnit;
pub use disc::Disc;

use crate::limits::{HIGHEST_MAST, MAX_COUNT};
use crate::numeric::accurate_sum;
use crate::{DiscError, Error};

/// The rows of discs to choose from. Every row in it is valid.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stock {
    fixed_cost: Vec<f64>,
    quadratic_cost: Vec<f64>,
    // These end at the last row that differs from the default, so that an absent column takes no memory.
    linear_cost: Vec<f64>,
    min_diameter: Vec<f64>,
    max_diameter: Vec<f64>,
    count: Vec<u64>,
    height: Vec<Option<f64>>,
    name_ends: Vec<usize>,
    names: String,
    /// Of the rows that are not unlimited.
    copies: u64,
}

const DEFAULT: Disc = Disc::new(0.0, 0.0);

impl Stock {
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes room for this many more rows.
    pub fn reserve(&mut self, rows: usize) {
        self.fixed_cost.reserve(rows);
        self.quadratic_cost.reserve(rows);
    }

    /// Adds a row. With an empty name it goes by its row number.
    #[inline]
    pub fn push(&mut self, name: &str, disc: Disc) -> Result<(), DiscError> {
        disc.validate()?;
        self.count_copies(if disc.is_unlimited() { 0 } else { disc.count })?;
        let index = self.len();
        // Adding zero turns -0 into 0, which keeps divisions and sorting well behaved.
        self.fixed_cost.push(disc.fixed_cost + 0.0);
        self.quadratic_cost.push(disc.quadratic_cost + 0.0);
        push_sparse(&mut self.linear_cost, index, disc.linear_cost, DEFAULT.linear_cost);
        push_sparse(&mut self.min_diameter, index, disc.min_diameter, DEFAULT.min_diameter);
        push_sparse(&mut self.max_diameter, index, disc.max_diameter + 0.0, DEFAULT.max_diameter);
        push_sparse(&mut self.count, index, disc.count, DEFAULT.count);
        let start = self.names.len();
        self.names.push_str(name);
        push_sparse(&mut self.name_ends, index, self.names.len(), start);
        Ok(())
    }

    #[inline]
    fn count_copies(&mut self, count: u64) -> Result<(), DiscError> {
        let all = self.copies.checked_add(count).filter(|&all| all <= MAX_COUNT);
        self.copies = all.ok_or(DiscError::TooManyCopies)?;
        Ok(())
    }

    pub(crate) fn has_unlimited(&self) -> bool {
        self.count.contains(&Disc::UNLIMITED)
    }

    /// With as many of each unlimited model as a cover of `length` can use.
    pub(crate) fn with_useful_counts(&self, length: f64) -> Result<Self, Error> {
        let mut stock = self.clone();
        for (index, disc) in self.discs().enumerate().filter(|(_, disc)| disc.is_unlimited()) {
            stock.count[index] = disc.useful_count(length);
            stock.count_copies(stock.count[index]).map_err(|cause| Error::Disc { row: index + 1, cause })?;
        }
        Ok(stock)
    }

    /// Gives the row at `index`, counted from 0, a mast: the metres from the ground to its eye. Only terrain
    /// makes it matter.
    pub fn set_height(&mut self, index: usize, metres: f64) -> Result<(), Error> {
        if index >= self.len() || !(0.0..=HIGHEST_MAST).contains(&metres) {
            return Err(Error::Height { row: index + 1, metres });
        }
        self.height.resize(self.height.len().max(index + 1), None);
        self.height[index] = Some(metres + 0.0);
        Ok(())
    }

    /// That of the mast of the row at `index`, if it was given one.
    pub fn height(&self, index: usize) -> Option<f64> {
        *self.height.get(index)?
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.fixed_cost.len()
    }

    pub fn is_empty(&self) -> bool {
        self.fixed_cost.is_empty()
    }

    /// The disc at `index`, counted from 0. Panics beyond the last row.
    #[inline]
    pub fn disc(&self, index: usize) -> Disc {
        Disc {
            fixed_cost: self.fixed_cost[index],
            quadratic_cost: self.quadratic_cost[index],
            linear_cost: self.linear_cost.get(index).copied().unwrap_or(DEFAULT.linear_cost),
            min_diameter: self.min_diameter.get(index).copied().unwrap_or(DEFAULT.min_diameter),
            max_diameter: self.max_diameter.get(index).copied().unwrap_or(DEFAULT.max_diameter),
            count: self.count.get(index).copied().unwrap_or(DEFAULT.count),
        }
    }

    pub fn discs(&self) -> impl ExactSizeIterator<Item = Disc> + Clone + '_ {
        (0..self.len()).map(|index| self.disc(index))
    }

    /// The sum of the largest diameters of all copies.
    pub(crate) fn reach(&self) -> f64 {
        let in_stock = self.discs().filter(|disc| disc.count > 0);
        accurate_sum(in_stock.map(|disc| disc.count as f64 * disc.max_diameter))
    }

    /// The name that the row at `index` was given, if any.
    pub fn given_name(&self, index: usize) -> Option<&str> {
        let end = *self.name_ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |previous| self.name_ends[previous]);
        (start < end).then(|| &self.names[start..end])
    }

    /// The given name, or else the row number counted from 1.
    pub fn name(&self, index: usize) -> Cow<'_, str> {
        self.given_name(index).map_or_else(|| Cow::Owned((index + 1).to_string()), Cow::Borrowed)
    }
}

#[inline]
fn push_sparse<T: Copy + PartialEq>(column: &mut Vec<T>, index: usize, value: T, default: T) {
    if value != default {
        column.resize(index, default);
        column.push(value);
    }
}
