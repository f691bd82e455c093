//! Depth-first search below a batch of subproblems.

use super::coverage::CoverageBound;
use super::subgradient::SubgradientBound;
use super::{CopyRange, CountLimit, Findings, Problem, Subproblem, Tuning};
use crate::Bound;

/// Whoever drives a dive: it shares the incumbent and says when to come back.
pub trait Pilot {
    /// Asked before each node. It may lower `findings.best_cost` to that of a cover found elsewhere.
    fn carry_on(&mut self, findings: &mut Findings) -> bool;

    /// Asked during long nodes. Once true, the node is cut short, and stays open with a true bound.
    fn must_stop(&self) -> bool;

    /// The memory that a node may use for its tables.
    fn scratch_bytes(&self) -> u64;
}

/// What a bound works with while it processes a node.
pub(super) struct Context<'a> {
    pub problem: &'a Problem,
    pub findings: &'a mut Findings,
    pub pilot: &'a dyn Pilot,
}

impl Context<'_> {
    pub fn cutoff(&self) -> f64 {
        self.problem.cutoff(self.findings.best_cost)
    }
}

/// One side of a branching.
#[derive(Clone, Copy, Debug)]
pub(super) enum Restriction {
    Copies(CopyRange),
    Count(CountLimit),
    Weight { min: u64, max: u64 },
}

impl Restriction {
    /// Splits a range in the middle, the upper half first.
    pub fn halves(range: CopyRange) -> [Self; 2] {
        let middle = range.min + (range.max - range.min) / 2;
        [CopyRange { min: middle + 1, ..range }, CopyRange { max: middle, ..range }].map(Self::Copies)
    }

    fn apply(self, problem: &Problem, subproblem: &mut Subproblem) {
        match self {
            Self::Copies(range) => subproblem.narrow(problem, range),
            Self::Count(limit) => subproblem.limit_count(limit),
            Self::Weight { min, max } => subproblem.limit_weight(min, max),
        }
    }
}

/// The two children of a node, the more promising first, or `None` if the node is fathomed.
pub(super) type Branching = Option<[Restriction; 2]>;

enum Method {
    Coverage(Box<CoverageBound>),
    Subgradient(Box<SubgradientBound>),
}

/// The working memory of one thread on one problem. Nodes reuse it and allocate nothing.
pub struct Searcher {
    method: Method,
    spares: Vec<Subproblem>,
    spreading: u32,
}

impl Searcher {
    const MOST_SPARES: usize = 256;

    pub fn new(problem: &Problem) -> Self {
        Self::tuned(problem, Tuning::default())
    }

    pub fn tuned(problem: &Problem, tuning: Tuning) -> Self {
        let method = match problem.bound {
            Bound::Coverage => Method::Coverage(Box::new(CoverageBound::new(tuning))),
            Bound::Subgradient => {
                Method::Subgradient(Box::new(SubgradientBound::new(problem, tuning.instructions)))
            }
        };
        Self { method, spares: Vec::new(), spreading: 0 }
    }

    /// Follows the second child at the next `branchings`. In a lopsided tree that is the larger one, and a plain
    /// dive would leave nearly all the work in it, as one subproblem that only one worker can take.
    pub fn spread(&mut self, branchings: u32) {
        self.spreading = branchings;
    }

    /// Searches from the top of `stack` until it is empty or the pilot calls. What is left open stays on it.
    ///
    /// Returns how many subproblems at the bottom of the stack were never touched.
    pub fn dive(
        &mut self,
        problem: &Problem,
        stack: &mut Vec<Subproblem>,
        findings: &mut Findings,
        pilot: &mut impl Pilot,
    ) -> usize {
        let mut untouched = stack.len();
        while !stack.is_empty() && pilot.carry_on(findings) {
            let Some(mut node) = stack.pop() else { break };
            untouched = untouched.min(stack.len());
            match self.process(&mut node, &mut Context { problem, findings, pilot }) {
                Some([first, second]) => {
                    node.depth = node.depth.saturating_add(1);
                    let mut sibling = self.spares.pop().unwrap_or_default();
                    sibling.copy_from(&node);
                    second.apply(problem, &mut sibling);
                    first.apply(problem, &mut node);
                    stack.extend(if self.spreading > 0 { [node, sibling] } else { [sibling, node] });
                    self.spreading = self.spreading.saturating_sub(1);
                }
                None if self.spares.len() < Self::MOST_SPARES => self.spares.push(node),
                None => {}
            }
        }
        untouched
    }

    fn process(&mut self, node: &mut Subproblem, context: &mut Context) -> Branching {
        if node.bound >= context.cutoff() {
            context.findings.close(node.bound);
            return None;
        }
        context.findings.nodes += 1;
        context.findings.depth = context.findings.depth.max(node.depth);
        match &mut self.method {
            Method::Coverage(bound) => bound.process(node, context),
            Method::Subgradient(bound) => bound.process(node, context),
        }
    }
}
