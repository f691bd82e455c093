//! Seeded instances and an oracle that shares no code with the search.

mod instances;
mod oracle;

pub use instances::{paper_base_class, random_instance};
pub use oracle::{assert_valid_cover, enumerate};

use crate::engine::{Findings, Pilot};

/// A pilot that allows a number of nodes and never reads a clock.
pub struct NodeBudget(pub u64);

impl Pilot for NodeBudget {
    fn carry_on(&mut self, findings: &mut Findings) -> bool {
        findings.nodes < self.0
    }

    fn must_stop(&self) -> bool {
        false
    }

    fn scratch_bytes(&self) -> u64 {
        64 << 20
    }
}

/// Whether `a <= b`, up to the rounding that the solver and the oracle may differ by.
pub fn at_most(a: f64, b: f64) -> bool {
    a <= b * (1.0 + 2e-11)
}
