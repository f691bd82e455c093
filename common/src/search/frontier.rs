//! The state of a whole search: the best cover, the open subproblems and what is proved.

use std::sync::Arc;

use super::{Bounded, Costed, Entry, Findings, Model, Pool, ROUNDING};
use crate::{Progress, Status};

#[derive(Debug)]
pub struct Frontier<M: Model> {
    pub incumbent: Option<Arc<M::Cover>>,
    pub pool: Pool<M::Subproblem>,
    /// The least bound among the parts of the tree that were discarded.
    pub closed_bound: f64,
    pub nodes: u64,
    pub depth: u32,
    pub next_id: u64,
}

impl<M: Model> Frontier<M> {
    pub fn new(incumbent: Option<Arc<M::Cover>>, memory_limit: Option<u64>) -> Self {
        let pool = Pool::new(memory_limit.unwrap_or(u64::MAX));
        Self { incumbent, pool, closed_bound: f64::INFINITY, nodes: 0, depth: 0, next_id: 0 }
    }

    /// Infinite while there is no cover.
    pub fn best_cost(&self) -> f64 {
        self.incumbent.as_ref().map_or(f64::INFINITY, |cover| cover.cost())
    }

    /// Numbers a new subproblem and puts it in the pool.
    pub fn open(&mut self, subproblem: M::Subproblem) -> Entry<M::Subproblem> {
        let entry = Entry { id: self.next_id, subproblem: Arc::new(subproblem) };
        self.next_id += 1;
        self.pool.push(entry.clone());
        entry
    }

    /// The next subproblem worth searching. Those overtaken by the incumbent go to `on_discard`.
    pub fn take(&mut self, problem: &M, mut on_discard: impl FnMut(u64)) -> Option<Entry<M::Subproblem>> {
        let cutoff = problem.cutoff(self.best_cost());
        loop {
            let entry = self.pool.pop()?;
            if entry.subproblem.bound() < cutoff {
                return Some(entry);
            }
            self.closed_bound = self.closed_bound.min(entry.subproblem.bound());
            on_discard(entry.id);
        }
    }

    /// Takes in the findings of a dive, and tells whether they improved the incumbent.
    pub fn merge(&mut self, problem: &M, findings: Findings<M::Cover>) -> bool {
        self.closed_bound = self.closed_bound.min(findings.closed_bound);
        self.nodes = self.nodes.saturating_add(findings.nodes);
        self.depth = self.depth.max(findings.depth);
        let Some(found) = findings.cover else { return false };
        let is_better = found.cost() < self.best_cost();
        let combined = self.incumbent.as_deref().and_then(|known| match is_better {
            true => problem.combine(&found, known),
            false => problem.combine(known, &found),
        });
        combined.or(is_better.then_some(found)).map(|cover| self.incumbent = Some(Arc::new(cover))).is_some()
    }

    /// The incumbent, for a model that builds on it.
    pub fn cover_to_share(&self, problem: &M) -> Option<Arc<M::Cover>> {
        self.incumbent.clone().filter(|_| problem.builds_on_covers())
    }

    /// `bound_out` is the least bound among the subproblems that were taken and are not back yet.
    pub fn lower_bound(&self, bound_out: f64) -> f64 {
        let bound = self.closed_bound.min(self.pool.bound()).min(bound_out);
        if bound >= self.best_cost() * (1.0 - ROUNDING) { self.best_cost() } else { bound }
    }

    /// What is proved, once no open subproblem can beat the incumbent by the gap of the problem.
    pub fn verdict(&self, problem: &M, bound_out: f64) -> Option<Status> {
        let status = if self.incumbent.is_some() { Status::Optimal } else { Status::Infeasible };
        (self.pool.bound().min(bound_out) >= problem.cutoff(self.best_cost())).then_some(status)
    }

    pub fn progress(&self, problem: &M, bound_out: f64, subproblems_out: usize, seconds: f64) -> Progress {
        let progress = Progress {
            cost: self.best_cost(),
            lower_bound: self.lower_bound(bound_out),
            nodes: self.nodes,
            open_nodes: (self.pool.len() + subproblems_out) as u64,
            seconds,
            ..Progress::default()
        };
        problem.restate(self.incumbent.as_deref(), progress)
    }
}

/// How many subproblems to hand out at once, so that small ones still fill a slice.
#[derive(Clone, Copy, Debug)]
pub struct BatchSize(f64);

impl Default for BatchSize {
    fn default() -> Self {
        Self(1.0)
    }
}

impl BatchSize {
    const MOST: f64 = 4096.0;

    /// The size to use, leaving enough in the pool for the other `takers`.
    pub fn get(self, pooled: usize, takers: usize) -> usize {
        (self.0 as usize).min(pooled / takers.max(1)).max(1)
    }

    /// Learns from a dive that started on `started` subproblems in this share of its slice.
    pub fn observe(&mut self, started: usize, share_of_slice: f64) {
        let would_fill = (started as f64 / share_of_slice.max(1e-6)).clamp(1.0, 4.0 * self.0);
        self.0 = (0.5 * (self.0 + would_fill)).min(Self::MOST);
    }
}
