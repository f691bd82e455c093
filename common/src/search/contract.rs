//! What a model gives the search, and what it gets in return.

use std::fmt::Debug;
use std::ops::RangeInclusive;

use super::{Costed, Findings};
use crate::Progress;

/// A bound this close to a cost, relatively, is that cost. It leaves room for a model's own tolerances.
pub const ROUNDING: f64 = 4e-12;

/// The bound from which a subproblem is of no interest once a cover costs `cost`.
pub fn cutoff(cost: f64, gap: f64) -> f64 {
    // The margin keeps the reported gap from rounding to just above the one asked for.
    cost * (1.0 - (gap - 4.0 * f64::EPSILON).max(ROUNDING))
}

/// Data that no correct search produces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Malformed(pub &'static str);

impl Malformed {
    pub fn unless(holds: bool, fault: &'static str) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(Self(fault)) }
    }
}

/// A subproblem, as the search sees it.
pub trait Bounded: Clone + Debug + Send + Sync {
    /// No cover in it costs less.
    fn bound(&self) -> f64;
    /// The branchings above it.
    fn depth(&self) -> u32;
    /// The memory it takes, with an allowance for the allocator and the pool.
    fn bytes(&self) -> u64;
    /// Whether a search of `parent` could have left it open.
    fn descends_from(&self, parent: &Self) -> bool;
    /// Whether it only looks for a better cover, and is no part of the proof.
    fn is_errand(&self) -> bool {
        false
    }
}

/// A problem that is ready to be searched.
pub trait Model: Debug + Send + Sync + Sized {
    type Subproblem: Bounded;
    type Cover: Costed;
    /// The working memory of one thread.
    type Searcher;

    fn searcher(&self) -> Self::Searcher;

    /// See [`cutoff`].
    fn cutoff(&self, cost: f64) -> f64;

    /// The search takes whatever it minimises for a cost. A model that minimises something else says here what that means.
    fn restate(&self, _best: Option<&Self::Cover>, progress: Progress) -> Progress {
        progress
    }

    /// Processes one node, and hands what is left of it to `open`. The last is searched first.
    fn expand(
        searcher: &mut Self::Searcher,
        node: Self::Subproblem,
        context: &mut Context<Self>,
        open: &mut impl FnMut(Self::Subproblem),
    );

    /// Takes back a node that needs no processing.
    fn recycle(_searcher: &mut Self::Searcher, _node: Self::Subproblem) {}

    /// Checks a cover from outside the process, and computes its cost afresh.
    fn check_cover(&self, claimed: Self::Cover) -> Result<Self::Cover, Malformed>;

    /// Checks all that a searcher relies on in a subproblem from outside the process.
    fn check_subproblem(&self, subproblem: &Self::Subproblem) -> Result<(), Malformed>;

    /// The fewest and the most nodes that a thread searches before it turns to the pool again.
    fn slice_nodes(&self) -> RangeInclusive<u64>;

    /// Whether nodes want to see the incumbent itself, and not only its cost.
    fn builds_on_covers(&self) -> bool {
        false
    }

    /// A cover made of parts of these two, if it is cheaper than the better one.
    fn combine(&self, _better: &Self::Cover, _other: &Self::Cover) -> Option<Self::Cover> {
        None
    }
}

/// What a node may ask while it runs.
pub trait Pilot {
    /// Asked during long nodes. Once true, the node is cut short, and stays open with a true bound.
    fn must_stop(&self) -> bool;

    /// The memory that a node may use for its tables.
    fn scratch_bytes(&self) -> u64;

    /// About how many other threads have nothing to do.
    fn idle_threads(&self) -> usize {
        0
    }

    /// Those of them that are on this machine, and whose cores a node may borrow.
    fn spare_threads(&self) -> usize {
        0
    }
}

/// What a model works with while it processes a node.
pub struct Context<'a, M: Model> {
    pub problem: &'a M,
    pub findings: &'a mut Findings<M::Cover>,
    pub pilot: &'a dyn Pilot,
    /// The best cover at hand, if the model builds on covers.
    pub incumbent: Option<&'a M::Cover>,
    /// Others are short of work, so the node should leave open as much as it can for them.
    pub is_spreading: bool,
}

impl<M: Model> Context<'_, M> {
    pub fn cutoff(&self) -> f64 {
        self.problem.cutoff(self.findings.best_cost)
    }
}
