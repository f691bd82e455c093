//! Sensors on their way to being a cover of some target.

use super::Pick;
use crate::ground::Problem;
use crate::ground::geometry::{Span, spans};
use crate::ground::problem::{Allowance, Demand};

pub(in crate::ground) struct Draft<'a> {
    pub(super) problem: &'a Problem,
    pub(super) target: &'a Demand,
    pub(super) allowance: Allowance,
    pub(super) picks: Vec<Pick>,
    /// What each of them holds.
    pub(super) runs: Vec<Vec<Span>>,
    /// The copies left of each kind.
    pub(super) stock: Vec<u64>,
}

impl<'a> Draft<'a> {
    pub fn new(problem: &'a Problem, target: &'a Demand, allowance: Allowance, stock: Vec<u64>) -> Self {
        Self { problem, target, allowance, picks: Vec::new(), runs: Vec::new(), stock }
    }

    /// Adds a sensor on a free site, unless its kind has run out.
    pub fn add(&mut self, pick: Pick) {
        if self.stock[pick.kind as usize] > 0 {
            self.stock[pick.kind as usize] -= 1;
            self.runs.push(self.problem.runs(&pick));
            self.picks.push(pick);
        }
    }

    /// Gives a required site the first of its `favourites` that is in stock, or else the cheapest sensor that is.
    pub fn require(&mut self, site: u32, favourites: impl Iterator<Item = Pick>) {
        let mut cheapest: Vec<_> = self.problem.tariffs(site).collect();
        cheapest.sort_by(|a, b| a.1.cost(0.0).total_cmp(&b.1.cost(0.0)));
        let others = cheapest.into_iter().map(|(kind, tariff)| Pick { site, kind, reach: tariff.least });
        if let Some(pick) = favourites.chain(others).find(|pick| self.stock[pick.kind as usize] > 0) {
            self.add(pick);
        }
    }

    pub(super) fn is_required(&self, index: usize) -> bool {
        self.problem.spots[self.picks[index].site as usize].is_required
    }

    pub(super) fn funds(&self) -> f64 {
        self.allowance.funds(self.problem.cost_of_all(&self.picks))
    }

    pub(super) fn replace(&mut self, index: usize, pick: Pick) {
        self.stock[self.picks[index].kind as usize] += 1;
        self.stock[pick.kind as usize] -= 1;
        (self.picks[index], self.runs[index]) = (pick, self.problem.runs(&pick));
    }

    pub(super) fn holes(&self) -> Demand {
        self.target.after(self.runs.iter().flatten().copied())
    }

    /// Whether these holes are within what is to spare.
    pub(super) fn can_leave(&self, holes: &Demand) -> bool {
        self.allowance.can_leave(self.problem.weights.loss(holes.spans()))
    }

    /// What would be lost without a sensor.
    pub(super) fn own(&self, index: usize, neighbours: &[usize]) -> Vec<Span> {
        let others = neighbours.iter().flat_map(|&other| &self.runs[other]).copied();
        let bare = self.target.within(&spans::around(&self.runs[index])).after(others);
        // What stays short of sensors even with this one does not count towards a share.
        let counts = if self.allowance.may_skip() { &bare.last_needs() } else { bare.spans() };
        spans::common(counts, &self.runs[index]).collect()
    }

    pub(super) fn take_out(&mut self, index: usize, is_kept: &mut [bool]) {
        self.stock[self.picks[index].kind as usize] += u64::from(std::mem::take(&mut is_kept[index]));
        self.runs[index].clear();
    }

    /// Gives up all that it can without a loss, and then what the allowance lets it or makes it.
    pub fn trimmed(mut self) -> Vec<Pick> {
        self.trim();
        self.picks
    }

    pub(super) fn trim(&mut self) {
        let (neighbours, mut is_kept) = (overlapping(&self.runs), vec![true; self.picks.len()]);
        self.shrink(&neighbours, &mut is_kept);
        if self.allowance.may_skip() && self.give_up(&neighbours, &mut is_kept) && self.target.is_redundant()
        {
            self.shrink(&neighbours, &mut is_kept);
        }
        let all = self.picks.drain(..).zip(self.runs.drain(..)).zip(is_kept);
        (self.picks, self.runs) = all.filter_map(|(sensor, is_kept)| is_kept.then_some(sensor)).unzip();
    }

    /// Shrinks each sensor to what it alone covers, the dearest metres first, and takes the cheapest kind for it.
    fn shrink(&mut self, neighbours: &[Vec<usize>], is_kept: &mut [bool]) {
        let problem = self.problem;
        let marginal_cost = |pick: &Pick| {
            problem.tariff(pick.site, pick.kind).map_or(0.0, |tariff| tariff.marginal_cost(pick.reach))
        };
        let mut order: Vec<usize> = (0..self.picks.len()).collect();
        order.sort_by(|&a, &b| marginal_cost(&self.picks[b]).total_cmp(&marginal_cost(&self.picks[a])));
        // Shrinking comes second, because it can make a needless sensor needed.
        for (index, may_shrink) in
            [false, true].into_iter().flat_map(|pass| order.iter().map(move |&index| (index, pass)))
        {
            let pick = self.picks[index];
            let own = self.own(index, &neighbours[index]);
            if own.is_empty() && !self.is_required(index) {
                self.take_out(index, is_kept);
            } else if may_shrink {
                let view = problem.view(pick.site);
                let reach = own.iter().map(|&span| view.reach_for(span)).fold(0.0, f64::max).min(pick.reach);
                let allowed = problem.tariffs(pick.site).filter(|&(kind, tariff)| {
                    let sees_all = || {
                        problem
                            .seen(pick.site, kind)
                            .is_none_or(|seen| spans::without(&own, &seen.of(&own)).is_empty())
                    };
                    kind == pick.kind || (self.stock[kind as usize] > 0 && reach <= tariff.most && sees_all())
                });
                if let Some((kind, tariff)) =
                    allowed.min_by(|a, b| a.1.cost(reach).total_cmp(&b.1.cost(reach)))
                {
                    self.replace(index, Pick { kind, reach: reach.max(tariff.least), ..pick });
                }
            }
        }
    }
}

/// For each list of runs, the others that it overlaps or nearly touches.
pub(super) fn overlapping(runs: &[Vec<Span>]) -> Vec<Vec<usize>> {
    let mut all: Vec<(Span, usize)> =
        runs.iter().zip(0..).flat_map(|(own, index)| own.iter().map(move |&run| (run, index))).collect();
    all.sort_unstable_by(|a, b| a.0.from.total_cmp(&b.0.from));
    let mut neighbours = vec![Vec::new(); runs.len()];
    for (position, &(run, index)) in all.iter().enumerate() {
        let later =
            all[position + 1..].iter().take_while(|(other, _)| other.from <= run.to + 2.0 * spans::SHORTEST);
        for &(_, other) in later.filter(|&&(_, other)| other != index) {
            neighbours[index].push(other);
            neighbours[other].push(index);
        }
    }
    for list in &mut neighbours {
        list.sort_unstable();
        list.dedup();
    }
    neighbours
}
