//! Takes the best of two covers. Searchers improve different places of the same cover at once, and would
//! otherwise undo each other's work.

use super::draft::overlapping;
use super::{Cover, Pick};
use crate::ground::Problem;

impl Problem {
    /// A cover that is cheaper than `better`, with parts of `other`.
    pub(in crate::ground) fn crossed(&self, better: &Cover, other: &Cover) -> Option<Cover> {
        let only_in = |own: &Cover, other: &Cover| -> Vec<Pick> {
            let is_shared = |pick: &Pick| {
                other
                    .picks
                    .binary_search_by_key(&pick.site, |other| other.site)
                    .is_ok_and(|at| other.picks[at] == *pick)
            };
            own.picks.iter().copied().filter(|pick| !is_shared(pick)).collect()
        };
        let (ours, theirs) = (only_in(better, other), only_in(other, better));
        let differing = [&ours[..], &theirs[..]].concat();
        let neighbours = overlapping(&differing.iter().map(|pick| self.runs(pick)).collect::<Vec<_>>());

        // Where the differing sensors overlap in a cluster, either cover's half of it does the same job.
        let (mut stock, mut picks) = (self.stock(), better.picks.clone());
        picks.iter().for_each(|pick| stock[pick.kind as usize] -= 1);
        let (mut is_seen, mut has_gained) = (vec![false; differing.len()], false);
        for first in 0..differing.len() {
            let (mut open, mut leaving, mut coming) = (vec![first], Vec::new(), Vec::new());
            while let Some(index) = open.pop() {
                if !std::mem::replace(&mut is_seen[index], true) {
                    if index < ours.len() { &mut leaving } else { &mut coming }.push(differing[index]);
                    open.extend(&neighbours[index]);
                }
            }
            let copies =
                |picks: &[Pick], kind: u32| picks.iter().filter(|pick| pick.kind == kind).count() as u64;
            let is_in_stock = |pick: &Pick| {
                copies(&coming, pick.kind) <= stock[pick.kind as usize] + copies(&leaving, pick.kind)
            };
            if self.cost_of_all(&coming) < self.cost_of_all(&leaving) && coming.iter().all(is_in_stock) {
                leaving.iter().for_each(|pick| stock[pick.kind as usize] += 1);
                coming.iter().for_each(|pick| stock[pick.kind as usize] -= 1);
                picks.retain(|pick| !leaving.contains(pick));
                picks.extend(coming);
                has_gained = true;
            }
        }
        picks.sort_by_key(|pick| pick.site);
        has_gained.then(|| self.cover(picks).ok()).flatten().filter(|cover| cover.value < better.value)
    }
}
