//! What a sensor holds, and what is left for new sensors to cover.

use super::tariff::GRACE;
use super::{Allowance, Demand, Problem};
use crate::ground::geometry::{Span, View, spans};
use crate::ground::sight::Seen;
use crate::ground::{Goal, Sight};

/// Runs are joined whenever this many have gathered.
const RUNS_AT_ONCE: usize = 1 << 18;

impl Problem {
    pub(in crate::ground) fn sight(&self) -> Option<&Sight> {
        self.ground.parts().sight.as_deref()
    }

    /// Whether sight, the goal or weights may leave holes anywhere, even in a cover.
    pub(in crate::ground) fn is_partial(&self) -> bool {
        self.sight().is_some()
            || self.ground.parts().goal != Goal::ALL
            || self.ground.parts().has_priorities()
    }

    /// Kinds with the same number see the same from a site, and those with a higher one no less.
    #[inline]
    pub(in crate::ground) fn mast(&self, site: u32, kind: u32) -> usize {
        let lists = self.sight().map_or(1, |sight| sight.outlooks[site as usize].by_mast.len());
        if lists > 1 { self.kinds[kind as usize].mast } else { 0 }
    }

    /// `None` if it sees everything.
    #[inline]
    pub(in crate::ground) fn seen(&self, site: u32, kind: u32) -> Option<Seen<'_>> {
        Some(self.sight()?.seen(site as usize, self.kinds[kind as usize].mast))
    }

    /// What is both in a sensor's disc and in its sight.
    pub(in crate::ground) fn held(&self, site: u32, kind: u32, reach: f64) -> Vec<Span> {
        match self.seen(site, kind) {
            Some(seen) if seen.is_empty() => Vec::new(),
            Some(seen) => seen.of(&self.view(site).runs(reach)),
            None => self.view(site).runs(reach),
        }
    }

    /// Like [`Self::held`], for a sensor that the search does not place. It has all the tolerance.
    pub(super) fn runs_of_any(&self, site: usize, mast: usize, diameter: f64) -> Vec<Span> {
        let reach = self.ground.parts().reach_of(diameter) + GRACE;
        if reach <= 0.0 {
            return Vec::new();
        }
        let point = &self.spots[site].point;
        let runs =
            View { lines: &self.lines, site: point, near: &self.lines.chunks_near(point, reach) }.runs(reach);
        match self.sight() {
            Some(sight) => sight.seen(site, mast).of(&runs),
            None => runs,
        }
    }

    /// What `target` keeps after each site has had the widest of the kinds that it `offers`, with their reaches.
    pub(in crate::ground) fn beyond<Offers: Iterator<Item = (u32, f64)>>(
        &self,
        target: &Demand,
        offers: impl Iterator<Item = (u32, Offers)>,
    ) -> Vec<Span> {
        let (mut left, mut runs, mut own) = (target.clone(), Vec::new(), Vec::new());
        for (count, (site, offers)) in offers.enumerate() {
            own.clear();
            own.extend(offers.map(|(kind, reach)| (self.mast(site, kind), reach, kind)));
            own.sort_unstable_by(|a, b| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
            let (mut widest, first) = (f64::NEG_INFINITY, runs.len());
            for &(_, reach, kind) in &own {
                let is_of_use =
                    |seen: Seen| seen.spans().any(|run| !spans::touching(left.spans(), run).is_empty());
                if reach > widest && self.seen(site, kind).is_none_or(is_of_use) {
                    runs.extend(self.held(site, kind, reach));
                }
                widest = widest.max(reach);
            }
            if target.is_redundant() {
                // A site counts once, whatever it could hold with which mast.
                let once = spans::union(runs.drain(first..));
                runs.extend(once);
            }
            // Most sites then see nothing that is left.
            if runs.len() > RUNS_AT_ONCE || (count + 1).is_power_of_two() {
                left = left.after(runs.drain(..));
            }
        }
        left.after(runs).spans().to_vec()
    }

    /// What too few sites can cover, with any sensors.
    pub(in crate::ground) fn unreachable(&self) -> &[Span] {
        self.unreachable.get_or_init(|| {
            let offers = |site: u32| (site, self.tariffs(site).map(|(kind, tariff)| (kind, tariff.limit())));
            self.beyond(&self.bare, self.usable_sites().map(offers))
        })
    }

    /// Sets the target, and what a cover is allowed.
    pub(super) fn aim(&mut self) {
        let parts = self.ground.parts();
        let installed = parts
            .sites
            .iter()
            .enumerate()
            .filter_map(|(index, site)| Some(self.runs_of_any(index, 0, site.installed_diameter?)));
        // A repeat may lie a centimetre beside its original, and so a full cover holds it too.
        let lines = if self.is_partial() { &self.counted } else { &self.lines.spans };
        self.bare = Demand::new(lines.clone(), parts.redundancy).after(installed.flatten());
        self.target = self.bare.without(&self.weights.idle);
        // If the goal cannot be had, the target stays one that plainly has no cover.
        if parts.goal == Goal::ALL || self.weights.loss(self.unreachable()).is_infinite() {
            return;
        }
        let allowance = match parts.goal {
            Goal::Share(share) => self.allowance_for(share),
            Goal::Reachable => Some(Allowance::default()),
            Goal::Budget(budget) => Some(Allowance {
                spare: 0.0,
                budget: Some(self.cost_unit.round_down(budget.min(self.dearest_cover()))),
            }),
        };
        let Some(allowance) = allowance else { return };
        (self.target, self.allowance) = (self.target.without(self.unreachable()), allowance);
        let optional = spans::without(self.target.spans(), &self.weights.must);
        if allowance.spare > 0.0 && allowance.spare >= self.weights.worth(&optional) {
            (self.target, self.allowance) = (self.target.within(&self.weights.must), Allowance::default());
        }
    }

    /// `None` if the sites cannot cover that share.
    pub(in crate::ground) fn allowance_for(&self, share: f64) -> Option<Allowance> {
        let spare = self.reachable_worth() - share * self.whole_worth + spans::SHORTEST;
        (spare >= 0.0).then(|| Allowance::of_spare(if spare > 2.0 * spans::SHORTEST { spare } else { 0.0 }))
    }

    /// No cover needs more, so a larger budget is as good as this one.
    fn dearest_cover(&self) -> f64 {
        let (mut of_kinds, mut of_sites) = (vec![0.0_f64; self.kinds.len()], 0.0);
        for site in self.usable_sites() {
            let (farthest, mut dearest) = (self.view(site).reach_for_all(), 0.0_f64);
            for (kind, tariff) in self.tariffs(site) {
                of_kinds[kind as usize] = of_kinds[kind as usize].max(tariff.cost(farthest));
                dearest = dearest.max(tariff.cost(farthest));
            }
            of_sites += dearest;
        }
        let of_stock: f64 =
            of_kinds.iter().zip(self.stock()).map(|(cost, copies)| cost * copies as f64).sum();
        (1.0 + 1e-9) * of_stock.min(of_sites)
    }
}
