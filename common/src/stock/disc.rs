use crate::limits::{LARGEST_VALUE, PRICING_MARGIN, SMALLEST_VALUE};
use crate::{DiscError, Field};

/// A model of sensor. In use at diameter `x`, each copy costs `fixed + linear x + quadratic x²`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Disc {
    pub fixed_cost: f64,
    pub quadratic_cost: f64,
    pub linear_cost: f64,
    pub min_diameter: f64,
    /// Infinite when there is no limit.
    pub max_diameter: f64,
    /// Copies in stock.
    pub count: u64,
}

impl Disc {
    /// If its diameter makes no difference to it.
    pub(crate) fn only_cost(&self) -> Option<f64> {
        let is_flat = self.linear_cost == 0.0 && self.quadratic_cost == 0.0;
        (is_flat || self.min_diameter == self.max_diameter).then(|| self.cost(self.min_diameter))
    }

    /// The count of a model of which any number can be had.
    pub const UNLIMITED: u64 = 999_999_999_999;

    pub const fn is_unlimited(&self) -> bool {
        self.count == Self::UNLIMITED
    }

    /// One copy of a disc of any diameter, with no linear cost.
    pub const fn new(fixed_cost: f64, quadratic_cost: f64) -> Self {
        Self {
            fixed_cost,
            quadratic_cost,
            linear_cost: 0.0,
            min_diameter: 0.0,
            max_diameter: f64::INFINITY,
            count: 1,
        }
    }

    #[must_use]
    pub const fn with_linear_cost(self, linear_cost: f64) -> Self {
        Self { linear_cost, ..self }
    }

    #[must_use]
    pub const fn with_diameters(self, min_diameter: f64, max_diameter: f64) -> Self {
        Self { min_diameter, max_diameter, ..self }
    }

    #[must_use]
    pub const fn with_count(self, count: u64) -> Self {
        Self { count, ..self }
    }

    /// The cost of one copy in use at this diameter.
    #[inline]
    pub fn cost(&self, diameter: f64) -> f64 {
        self.fixed_cost + (self.linear_cost + self.quadratic_cost * diameter) * diameter
    }

    #[inline]
    pub(crate) fn validate(&self) -> Result<(), DiscError> {
        check(Field::FixedCost, self.fixed_cost)?;
        check(Field::QuadraticCost, self.quadratic_cost)?;
        check(Field::LinearCost, self.linear_cost)?;
        check(Field::MinDiameter, self.min_diameter)?;
        if self.max_diameter != f64::INFINITY {
            check(Field::MaxDiameter, self.max_diameter)?;
        }
        if self.min_diameter > self.max_diameter {
            return Err(DiscError::MinAboveMax { min: self.min_diameter, max: self.max_diameter });
        }
        Ok(())
    }

    /// The first field that the paper's model does not have.
    pub(crate) fn field_beyond_paper(&self) -> Option<Field> {
        [
            (self.linear_cost != 0.0, Field::LinearCost),
            (self.min_diameter != 0.0, Field::MinDiameter),
            (self.max_diameter.is_finite(), Field::MaxDiameter),
        ]
        .into_iter()
        .find_map(|(used, field)| used.then_some(field))
    }

    /// The largest diameter worth having: no disc needs to be longer than the segment.
    #[inline]
    pub(crate) fn useful_diameter(&self, length: f64) -> f64 {
        self.max_diameter.min(length).max(self.min_diameter)
    }

    /// Diameter gained per unit of price. Finite even without a quadratic cost, so that `0 * stretch` is 0.
    #[inline]
    pub(crate) fn stretch(&self) -> f64 {
        (0.5 / self.quadratic_cost).min(1e290)
    }

    /// The most profitable diameter when covered length sells at `price`.
    #[inline]
    pub(crate) fn diameter_at(&self, price: f64, length: f64) -> f64 {
        ((price - self.linear_cost) * self.stretch()).max(self.min_diameter).min(self.useful_diameter(length))
    }

    /// Cost less earnings at `price`: negative for a disc that pays for itself.
    #[inline]
    pub(crate) fn reduced_cost(&self, price: f64, length: f64) -> f64 {
        let diameter = self.diameter_at(price, length);
        self.cost(diameter) - price * (1.0 + PRICING_MARGIN) * diameter
    }

    /// The diameter with the least cost per unit of length.
    #[inline]
    pub(crate) fn thriftiest_diameter(&self, length: f64) -> f64 {
        // `min` drops the NaN of 0 / 0.
        (self.fixed_cost / self.quadratic_cost)
            .sqrt()
            .min(self.useful_diameter(length))
            .max(self.min_diameter)
    }

    /// Its count, or for an unlimited model as many as a cheapest cover of `length` can use. Beyond those that cover
    /// it at the thriftiest diameter, one fewer is never dearer.
    pub(crate) fn useful_count(&self, length: f64) -> u64 {
        match self.is_unlimited() {
            true if self.max_diameter == 0.0 => 0,
            true => ((length / self.thriftiest_diameter(length)) as u64).saturating_add(2).min(self.count),
            false => self.count,
        }
    }

    /// The price from which the disc pays for itself.
    #[inline]
    pub(crate) fn break_even_price(&self, length: f64) -> f64 {
        let diameter = self.thriftiest_diameter(length);
        if diameter > 0.0 { self.cost(diameter) / diameter } else { self.linear_cost }
    }

    /// The price from which the disc takes its largest useful diameter.
    pub(crate) fn full_price(&self, length: f64) -> f64 {
        let largest = self.useful_diameter(length);
        if largest > self.min_diameter { self.linear_cost + 2.0 * self.quadratic_cost * largest } else { 0.0 }
    }

    /// Whether a copy can be in use at no cost, by having no diameter.
    pub(crate) fn is_free_to_hold(&self) -> bool {
        self.fixed_cost == 0.0 && self.min_diameter == 0.0
    }

    /// Whether a copy can stand in for one of `other` at any diameter, at no extra cost.
    pub(crate) fn replaces(&self, other: &Self) -> bool {
        self.fixed_cost <= other.fixed_cost
            && self.quadratic_cost <= other.quadratic_cost
            && self.linear_cost <= other.linear_cost
            && self.min_diameter <= other.min_diameter
            && self.max_diameter >= other.max_diameter
    }
}

#[inline]
fn check(field: Field, value: f64) -> Result<(), DiscError> {
    if value == 0.0 || (SMALLEST_VALUE..=LARGEST_VALUE).contains(&value) {
        Ok(())
    } else if !value.is_finite() {
        Err(DiscError::NotFinite { field, value })
    } else if value < 0.0 {
        Err(DiscError::Negative { field, value })
    } else {
        Err(DiscError::OutOfRange { field, value })
    }
}
