//! Seeded instances and an oracle that shares no code with the search.

mod dive;
mod ground_instances;
mod ground_oracle;
mod instances;
mod masked;
mod masked_instances;
mod oracle;

pub use dive::{NodeBudget, Weighing, WholeDive};
pub use ground_instances::random_ground;
pub use ground_oracle::{Bracket, bracket};
pub use instances::{paper_base_class, random_instance};
pub use masked::MaskedOracle;
pub use masked_instances::{random_masked_ground, random_wishful_ground};
pub use oracle::{assert_valid_cover, enumerate};

/// Whether `a <= b`, up to the rounding that the solver and the oracle may differ by.
pub fn at_most(a: f64, b: f64) -> bool {
    a <= b * (1.0 + 2e-11)
}
