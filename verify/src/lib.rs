//! Checks a plan by plain arithmetic. It uses nothing of the search.

mod coverage;
mod difference;
mod ground;
mod holes;
mod ledger;
mod measure;
mod rays;
mod segment;
mod shares;
mod stands;
mod steps;
mod tally;

pub use coverage::{Coverage, has_weights, redundancy_in_words};
pub use difference::{Difference, difference};
pub use ground::verify_ground;
pub use holes::Hole;
pub use ledger::Verdict;
pub use segment::{holes_along, verify};
pub use stands::installed_site;
