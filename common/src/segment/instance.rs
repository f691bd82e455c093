use std::borrow::Cow;

use crate::limits::{LARGEST_VALUE, SMALLEST_VALUE};
use crate::{Bound, Disc, Error, Settings, Stock};

/// A stock of discs and the length they are to cover.
#[derive(Clone, Debug, PartialEq)]
pub struct Instance {
    stock: Stock,
    length: f64,
}

impl Instance {
    pub fn new(stock: Stock, length: f64) -> Result<Self, Error> {
        Self::check_length(length)?;
        if stock.is_empty() {
            return Err(Error::NoDiscs);
        }
        Ok(Self { stock, length })
    }

    /// An instance of discs without names.
    pub fn from_discs(discs: impl IntoIterator<Item = Disc>, length: f64) -> Result<Self, Error> {
        let mut stock = Stock::new();
        for (index, disc) in discs.into_iter().enumerate() {
            stock.push("", disc).map_err(|cause| Error::Disc { row: index + 1, cause })?;
        }
        Self::new(stock, length)
    }

    pub fn stock(&self) -> &Stock {
        &self.stock
    }

    pub fn length(&self) -> f64 {
        self.length
    }

    /// How far the whole stock reaches at its largest diameters. It may be infinite.
    pub fn reach(&self) -> f64 {
        self.stock.reach()
    }

    /// An instance with the same optimum, which has only as many of each unlimited model as the length can use.
    #[doc(hidden)]
    pub fn with_useful_counts(&self) -> Result<Cow<'_, Self>, Error> {
        Ok(match self.stock.has_unlimited() {
            true => {
                Cow::Owned(Self { stock: self.stock.with_useful_counts(self.length)?, length: self.length })
            }
            false => Cow::Borrowed(self),
        })
    }

    pub(crate) fn check_length(length: f64) -> Result<(), Error> {
        if (SMALLEST_VALUE..=LARGEST_VALUE).contains(&length) { Ok(()) } else { Err(Error::Length(length)) }
    }
}

impl Settings {
    /// Checks that these settings make sense and can serve `instance`.
    pub fn validate(&self, instance: &Instance) -> Result<(), Error> {
        self.check_gap()?;
        if self.bound == Bound::Subgradient {
            for (index, disc) in instance.stock().discs().enumerate() {
                if let Some(field) = disc.field_beyond_paper() {
                    return Err(Error::OutsidePaperModel { row: index + 1, field });
                }
            }
        }
        Ok(())
    }
}
