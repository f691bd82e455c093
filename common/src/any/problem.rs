//! Passes each call of the search on to the model that a problem belongs to.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{Abilities, Cover, Subproblem};
use crate::search::{Context, Findings, Frontier, Malformed, Model};
use crate::{Progress, Solution, Status, ground, segment};

const OTHER_MODEL: Malformed = Malformed("a subproblem or a cover is of another model than its job");

#[derive(Clone, Debug)]
pub enum Problem {
    /// A worker's catalogue is empty.
    Segment(segment::Problem, segment::Catalogue),
    Ground(Arc<ground::Problem>),
}

pub enum Searcher {
    Segment(segment::Searcher),
    Ground,
}

/// A problem, and the start of its search.
#[derive(Debug)]
pub struct Prepared {
    pub problem: Problem,
    pub frontier: Frontier<Problem>,
}

impl From<segment::Prepared> for Prepared {
    fn from(segment::Prepared { problem, catalogue, frontier }: segment::Prepared) -> Self {
        let frontier = widened(frontier, Cover::Segment, Subproblem::Segment);
        Self { problem: Problem::Segment(problem, catalogue), frontier }
    }
}

impl From<ground::Prepared> for Prepared {
    fn from(ground::Prepared { problem, frontier }: ground::Prepared) -> Self {
        Self {
            problem: Problem::Ground(Arc::new(problem)),
            frontier: widened(frontier, Cover::Ground, Subproblem::Ground),
        }
    }
}

fn widened<M: Model>(
    mut own: Frontier<M>,
    cover: fn(M::Cover) -> Cover,
    subproblem: fn(M::Subproblem) -> Subproblem,
) -> Frontier<Problem> {
    let incumbent = own.incumbent.take().map(|own| Arc::new(cover(Arc::unwrap_or_clone(own))));
    let mut frontier = Frontier { nodes: own.nodes, ..Frontier::new(incumbent, None) };
    while let Some(entry) = own.pool.pop() {
        frontier.open(subproblem(Arc::unwrap_or_clone(entry.subproblem)));
    }
    frontier
}

impl Problem {
    /// A result without figures or a cover.
    pub fn blank_solution(&self, status: Status) -> Solution {
        match self {
            Self::Segment(own, catalogue) => Solution::empty(status, own.length, catalogue.reach),
            Self::Ground(own) => own.blank_solution(status),
        }
    }

    /// Adds the cover to a result, or the reason why there is none, in the user's terms.
    pub fn lay_out(&self, cover: Option<&Cover>, solution: &mut Solution) {
        match (self, cover) {
            (Self::Segment(own, catalogue), Some(Cover::Segment(cover))) => {
                solution.placements = catalogue.placements(own, cover)
            }
            (Self::Segment(..), _) => {}
            (Self::Ground(own), cover) => own.lay_out(cover.and_then(Cover::as_ground), solution),
        }
    }

    /// What a worker must be able to do for it.
    pub fn needs(&self) -> Abilities {
        match self {
            Self::Segment(..) => Abilities::NONE,
            Self::Ground(own) => own.ground.needs(),
        }
    }
}

impl Model for Problem {
    type Subproblem = Subproblem;
    type Cover = Cover;
    type Searcher = Searcher;

    fn searcher(&self) -> Searcher {
        match self {
            Self::Segment(own, _) => Searcher::Segment(own.searcher()),
            Self::Ground(_) => Searcher::Ground,
        }
    }

    fn cutoff(&self, cost: f64) -> f64 {
        match self {
            Self::Segment(own, _) => own.cutoff(cost),
            Self::Ground(own) => own.cutoff(cost),
        }
    }

    fn restate(&self, best: Option<&Cover>, progress: Progress) -> Progress {
        let Self::Ground(own) = self else { return progress };
        own.restate(best.and_then(Cover::as_ground), progress)
    }

    fn expand(
        searcher: &mut Searcher,
        node: Subproblem,
        context: &mut Context<Self>,
        open: &mut impl FnMut(Subproblem),
    ) {
        match (context.problem, searcher, node) {
            (Self::Segment(own, _), Searcher::Segment(searcher), Subproblem::Segment(node)) => {
                expand_as(own, searcher, node, None, context, Cover::Segment, &mut |child| {
                    open(Subproblem::Segment(child))
                })
            }
            (Self::Ground(own), _, Subproblem::Ground(node)) => {
                let incumbent = context.incumbent.and_then(Cover::as_ground);
                expand_as(&**own, &mut (), node, incumbent, context, Cover::Ground, &mut |child| {
                    open(Subproblem::Ground(child))
                })
            }
            _ => unreachable!("subproblems are checked before they are searched"),
        }
    }

    fn check_cover(&self, claimed: Cover) -> Result<Cover, Malformed> {
        match (self, claimed) {
            (Self::Segment(own, _), Cover::Segment(claimed)) => own.check_cover(claimed).map(Cover::Segment),
            (Self::Ground(own), Cover::Ground(claimed)) => own.check_cover(claimed).map(Cover::Ground),
            _ => Err(OTHER_MODEL),
        }
    }

    fn check_subproblem(&self, subproblem: &Subproblem) -> Result<(), Malformed> {
        match (self, subproblem) {
            (Self::Segment(own, _), Subproblem::Segment(subproblem)) => own.check_subproblem(subproblem),
            (Self::Ground(own), Subproblem::Ground(subproblem)) => own.check_subproblem(subproblem),
            _ => Err(OTHER_MODEL),
        }
    }

    fn builds_on_covers(&self) -> bool {
        matches!(self, Self::Ground(own) if own.builds_on_covers())
    }

    fn combine(&self, better: &Cover, other: &Cover) -> Option<Cover> {
        let Self::Ground(own) = self else { return None };
        own.combine(better.as_ground()?, other.as_ground()?).map(Cover::Ground)
    }

    fn slice_nodes(&self) -> RangeInclusive<u64> {
        match self {
            Self::Segment(own, _) => own.slice_nodes(),
            Self::Ground(own) => own.slice_nodes(),
        }
    }
}

fn expand_as<M: Model>(
    problem: &M,
    searcher: &mut M::Searcher,
    node: M::Subproblem,
    incumbent: Option<&M::Cover>,
    outer: &mut Context<Problem>,
    widen: fn(M::Cover) -> Cover,
    open: &mut impl FnMut(M::Subproblem),
) {
    let Context { pilot, is_spreading, .. } = *outer;
    let mut findings = Findings::new(outer.findings.best_cost);
    M::expand(
        searcher,
        node,
        &mut Context { problem, findings: &mut findings, pilot, incumbent, is_spreading },
        open,
    );
    outer.findings.close(findings.closed_bound);
    if let Some(cover) = findings.cover {
        outer.findings.offer(widen(cover));
    }
}
