//! A node of the search tree, or an errand that looks for a better cover.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use crate::ground::Problem;
use crate::ground::covers::Pick;
use crate::search::{Bounded, Malformed};

/// How many sensors may stand on some sites.
#[derive(Clone, Debug, PartialEq)]
pub struct Tally {
    /// In rising order. Empty for all sites.
    pub sites: Vec<u32>,
    /// `None` counts every kind.
    pub kind: Option<u32>,
    pub min: u32,
    pub max: u32,
}

/// One side of a branching.
#[derive(Clone, Debug, PartialEq)]
pub enum Decision {
    Tally(Tally),
    /// The metres that the sensor on a site may reach, if it has one.
    Reach {
        site: u32,
        min: f64,
        max: f64,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// A part of the covers, to be bounded and split.
    #[default]
    Tree,
    /// Fixes the sensors that the prices favour until they make a cover. Like the next, it only repeats covers
    /// that the tree holds, so it may be dropped at any time.
    Dive,
    /// Plans neighbourhoods of the best cover afresh.
    Replan,
}

/// Where the work on the prices goes on. Any values give a true bound.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Start {
    /// Where each cell ends on the lines' axis, and its price for a metre.
    pub cells: Vec<(f64, f64)>,
    /// Discs, and their shares in the fractional cover.
    pub columns: Vec<(Pick, f64)>,
    pub tolls: Vec<f64>,
    /// The balance between steps in the prices and steps in the shares, or 0.
    pub balance: f64,
    /// With a budget that is proved to fall short: the cost that a unit of worth may have. Otherwise 0.
    pub rate: f64,
    /// The bound after each of the last rounds, by which to tell that it has stalled.
    pub recent_bounds: Vec<f64>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Subproblem {
    /// No cover in the subproblem has a lower value.
    pub bound: f64,
    pub depth: u32,
    /// The nodes above it, with those that only went on with a long one.
    pub steps: u64,
    pub role: Role,
    pub seed: u64,
    pub decisions: Vec<Decision>,
    /// The sites that are in no cover worth finding. It may end early.
    pub closed: FixedBitSet,
    pub start: Arc<Start>,
    /// The best cost that the nodes above it knew, and about how many errands have failed to beat that.
    pub known_cost: f64,
    pub failures: u64,
}

impl Subproblem {
    pub(in crate::ground) fn validate(&self, problem: &Problem) -> Result<(), Malformed> {
        let is_amount = |value: f64| value.is_finite() && value >= 0.0;
        let (sites, kinds) = (problem.spots.len() as u32, problem.kinds.len() as u32);
        Malformed::unless(is_amount(self.bound), "a bound is negative or not finite")?;
        Malformed::unless(
            self.closed.len() <= sites.next_multiple_of(8) as usize,
            "a subproblem has the wrong size",
        )?;
        let fits = |decision: &Decision| match *decision {
            Decision::Tally(Tally { sites: ref listed, kind, min, max }) => {
                listed.is_sorted_by(|a, b| a < b)
                    && listed.last().is_none_or(|&last| last < sites)
                    && kind.is_none_or(|kind| kind < kinds)
                    && min <= max
            }
            Decision::Reach { site, min, max } => site < sites && is_amount(min) && min <= max,
        };
        Malformed::unless(
            self.decisions.iter().all(fits),
            "a decision does not fit the sites and the stock",
        )?;
        let Start { cells, columns, tolls, balance, rate, recent_bounds } = &*self.start;
        let is_sound = cells.iter().all(|&(end, price)| is_amount(end) && is_amount(price))
            && cells.is_sorted_by(|a, b| a.0 <= b.0)
            && columns.iter().all(|&(pick, share)| {
                pick.site < sites && pick.kind < kinds && is_amount(pick.reach) && is_amount(share)
            })
            && tolls.iter().chain(recent_bounds).all(|value| value.is_finite())
            && is_amount(*balance)
            && is_amount(*rate);
        Malformed::unless(is_sound, "the prices of a subproblem make no sense")
    }
}

impl Bounded for Subproblem {
    fn bound(&self) -> f64 {
        self.bound
    }

    fn depth(&self) -> u32 {
        self.depth
    }

    fn bytes(&self) -> u64 {
        let listed = |decision: &Decision| match decision {
            Decision::Tally(tally) => size_of_val(&tally.sites[..]) + 16,
            Decision::Reach { .. } => 0,
        };
        let Start { cells, columns, tolls, .. } = &*self.start;
        let start = size_of::<Start>()
            + size_of_val(&cells[..])
            + size_of_val(&columns[..])
            + size_of_val(&tolls[..]);
        let decisions = size_of_val(&self.decisions[..]) + self.decisions.iter().map(listed).sum::<usize>();
        (2 * size_of::<Self>() + size_of_val(self.closed.as_slice()) + start + decisions) as u64
    }

    fn is_errand(&self) -> bool {
        self.role != Role::Tree
    }

    fn descends_from(&self, parent: &Self) -> bool {
        let is_narrower =
            self.decisions.starts_with(&parent.decisions) && parent.closed.is_subset(&self.closed);
        self.steps > parent.steps
            && self.bound >= parent.bound
            && (self.role != Role::Tree || (parent.role == Role::Tree && is_narrower))
    }
}
