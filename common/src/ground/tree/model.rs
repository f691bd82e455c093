//! The ground as a model for the search.

use std::ops::RangeInclusive;

use super::node;
use crate::Progress;
use crate::ground::covers::Cover;
use crate::ground::{Problem, Subproblem};
use crate::search::{Context, Malformed, Model};

impl Model for Problem {
    type Subproblem = Subproblem;
    type Cover = Cover;
    /// A node is long, so it can afford to start from nothing.
    type Searcher = ();

    fn searcher(&self) {}

    fn cutoff(&self, cost: f64) -> f64 {
        self.cutoff_at(cost)
    }

    fn restate(&self, best: Option<&Cover>, progress: Progress) -> Progress {
        self.restated(best, progress)
    }

    fn expand((): &mut (), node: Subproblem, context: &mut Context<Self>, open: &mut impl FnMut(Subproblem)) {
        node::process(node, context).into_iter().for_each(open);
    }

    fn check_cover(&self, claimed: Cover) -> Result<Cover, Malformed> {
        self.cover(claimed.picks)
    }

    fn check_subproblem(&self, subproblem: &Subproblem) -> Result<(), Malformed> {
        subproblem.validate(self)
    }

    fn slice_nodes(&self) -> RangeInclusive<u64> {
        1..=1
    }

    fn builds_on_covers(&self) -> bool {
        true
    }

    fn combine(&self, better: &Cover, other: &Cover) -> Option<Cover> {
        self.crossed(better, other)
    }
}
