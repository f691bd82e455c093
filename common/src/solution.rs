//! What a search reports when it ends.

use crate::ground::Goal;
use crate::search::{Frontier, Model};
use crate::{Ground, Progress, Sensor, Status, Stretch, WorkerShare};

/// Copies of one row, laid side by side at one diameter.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// Counted from 1.
    pub row: usize,
    pub name: String,
    pub copies: u64,
    pub diameter: f64,
    /// Where the first copy begins.
    pub start: f64,
    /// The cost of one copy.
    pub cost: f64,
}

impl Placement {
    /// The centre of a copy, counted from 0.
    pub fn center(&self, copy: u64) -> f64 {
        self.start + (copy as f64 + 0.5) * self.diameter
    }
}

/// The best cover found, and what is proved about it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    pub status: Status,
    /// Infinite when there is no cover.
    pub cost: f64,
    /// No cover costs less, whatever the status. With a budget it is 0, unless all that is reachable is covered.
    pub lower_bound: f64,
    /// With a budget: no plan within it has a larger [`covered_share`](Self::covered_share).
    pub upper_bound: Option<f64>,
    /// Where the stock is too small and linecover looked further: a share that it can cover.
    pub stock_share: Option<f64>,
    /// Where linecover chose the spacing and looked further: no plan with sensors anywhere on the lines costs less.
    pub bound_anywhere: Option<f64>,
    pub length: f64,
    /// How far the whole stock reaches.
    pub reach: f64,
    /// The cover of a segment: in the order of the rows, from its start.
    pub placements: Vec<Placement>,
    /// The new sensors of a ground plan, in the order of their sites.
    pub sensors: Vec<Sensor>,
    /// The sensors that already stand, in the order of their sites. Plans stored by earlier releases lack them.
    pub installed: Vec<Sensor>,
    /// The length that a ground plan covers, and that which all sites together could. The second is NaN if a
    /// limit came before it was known what the sites see.
    pub covered: f64,
    pub reachable: f64,
    /// The shares of those two, where they are not plain shares of `length` or are known before the plan is laid out.
    #[doc(hidden)]
    pub shares: Option<[f64; 2]>,
    /// What a ground plan leaves out. Without a cover, what no site can reach.
    pub uncovered: Vec<Stretch>,
    /// What a ground plan is for.
    pub ground: Option<Ground>,
    pub nodes: u64,
    pub open_nodes: u64,
    /// The most branchings above any node.
    pub depth: u32,
    pub seconds: f64,
    pub workers: Vec<WorkerShare>,
}

impl Solution {
    /// A solution that has no cover yet.
    #[doc(hidden)]
    pub fn empty(status: Status, length: f64, reach: f64) -> Self {
        Self {
            status,
            cost: f64::INFINITY,
            lower_bound: f64::INFINITY,
            upper_bound: None,
            stock_share: None,
            shares: None,
            bound_anywhere: None,
            length,
            reach,
            placements: Vec::new(),
            sensors: Vec::new(),
            installed: Vec::new(),
            covered: 0.0,
            reachable: length,
            uncovered: Vec::new(),
            ground: None,
            nodes: 0,
            open_nodes: 0,
            depth: 0,
            seconds: 0.0,
            workers: Vec::new(),
        }
    }

    #[doc(hidden)]
    pub fn on_ground(status: Status, ground: &Ground) -> Self {
        Self { ground: Some(ground.clone()), ..Self::empty(status, ground.length(), ground.stock().reach()) }
    }

    /// That of a ground plan which was stopped before it was known what the sites see.
    #[doc(hidden)]
    pub fn not_begun(status: Status, ground: &Ground, seconds: f64) -> Self {
        Self { lower_bound: 0.0, reachable: f64::NAN, seconds, ..Self::on_ground(status, ground) }
    }

    /// Fills in the figures of a search. `out` subproblems, with the least bound `bound_out`, were taken from
    /// the pool and are not back.
    #[doc(hidden)]
    pub fn with_figures<M: Model>(
        self,
        problem: &M,
        frontier: &Frontier<M>,
        bound_out: f64,
        out: usize,
    ) -> Self {
        let is_proved = matches!(self.status, Status::Optimal | Status::Infeasible);
        let Progress { cost, lower_bound, covered_share, upper_bound, nodes, open_nodes, .. } =
            frontier.progress(problem, bound_out, out, 0.0);
        Self {
            cost,
            lower_bound,
            upper_bound,
            shares: self.shares.map(|[_, reachable]| [covered_share.unwrap_or(0.0), reachable]),
            nodes,
            open_nodes: if is_proved { 0 } else { open_nodes },
            depth: frontier.depth,
            ..self
        }
    }

    /// `(cost - lower_bound) / cost`, or with a budget `(upper_bound - covered_share) / upper_bound`.
    pub fn gap(&self) -> f64 {
        self.progress().gap()
    }

    /// Of the weighted length, from 0 to 1. A plan that meets its share never shows less for rounding.
    pub fn covered_share(&self) -> f64 {
        self.met(self.shares.map_or(self.covered / self.length, |[covered, _]| covered))
    }

    /// What all sites together could cover, whatever the counts in stock.
    pub fn reachable_share(&self) -> f64 {
        self.met(self.shares.map_or(self.reachable / self.length, |[_, reachable]| reachable))
    }

    fn met(&self, share: f64) -> f64 {
        let share = share.clamp(0.0, 1.0);
        match self.ground.as_ref().map(|ground| (ground.parts().goal, ground.parts().unit)) {
            Some((Goal::Share(asked), unit)) if (asked - share) * self.length * unit < 0.01 => {
                share.max(asked)
            }
            _ => share,
        }
    }

    pub fn progress(&self) -> Progress {
        let Self { cost, lower_bound, upper_bound, nodes, open_nodes, seconds, .. } = *self;
        let covered_share = upper_bound.filter(|_| cost.is_finite()).map(|_| self.covered_share());
        Progress { cost, lower_bound, covered_share, upper_bound, nodes, open_nodes, seconds, sight: None }
    }
}
