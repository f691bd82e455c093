//! The ways that are kept, indexed so that one word answers for 64 of them whether they hold a row.

use super::table::{Table, Way, is_within, ones};

const LANES: usize = 4;
const GROUP: usize = 64 * LANES;
/// A way is compared with this many groups of the best, and with the latest. A needless one that stays does no harm.
const GROUPS_TRIED: usize = 16;
const SAMPLED: usize = 12;

pub(super) struct Frontier {
    pub kept: Table,
    /// For each group of ways and each slot, those that hold it.
    holders: Vec<[u64; LANES]>,
    /// The slots that few ways hold, which tell them apart soonest.
    rare: Vec<u64>,
    tested: Vec<u32>,
}

impl Frontier {
    /// For some of these ways.
    pub fn new(all: &Table) -> Self {
        let (mut once, mut twice, mut often) =
            (vec![0; all.words()], vec![0; all.words()], vec![0; all.words()]);
        for way in (0..all.ways.len()).step_by(all.ways.len().div_ceil(SAMPLED).max(1)) {
            for (at, word) in all.bits(way).iter().enumerate() {
                often[at] |= twice[at] & word;
                twice[at] |= once[at] & word;
                once[at] |= word;
            }
        }
        let rare = often.into_iter().map(|word: u64| !word).collect();
        Self { kept: Table::over(all.slots.clone()), holders: Vec::new(), rare, tested: Vec::new() }
    }

    pub fn keep(&mut self, way: Way, bits: &[u64]) {
        let (index, slots) = (self.kept.ways.len(), self.kept.slots.len());
        self.holders.resize((index / GROUP + 1) * slots, [0; LANES]);
        let group = &mut self.holders[index / GROUP * slots..];
        ones(bits.iter().copied()).for_each(|slot| group[slot][index % GROUP / 64] |= 1 << (index % 64));
        self.kept.push(way, bits.iter().copied());
    }

    /// Whether a kept way holds as much, for no more money and no more of the stock.
    pub fn beats(&mut self, way: &Way, bits: &[u64], work: &mut u64) -> bool {
        let Self { kept, holders, rare, tested } = self;
        let is_better = |index: usize| {
            let other = &kept.ways[index];
            other.cost <= way.cost
                && is_within(other.used, way.used)
                && kept.bits(index).iter().zip(bits).all(|(other, own)| own & !other == 0)
        };
        let count = kept.ways.len();
        if count <= 16 || is_better(count - 1) {
            return (0..count).rev().any(is_better);
        }
        tested.clear();
        for flip in [0, u64::MAX] {
            tested.extend(
                ones(bits.iter().zip(&*rare).map(|(word, rare)| word & (rare ^ flip)))
                    .map(|slot| slot as u32),
            );
        }
        let last = (count - 1) / GROUP;
        *work += tested.len() as u64;
        (0..last.min(GROUPS_TRIED)).chain([last]).any(|group| {
            let (own, mut left) = (&holders[group * kept.slots.len()..], [u64::MAX; LANES]);
            for slots in tested.chunks(4) {
                slots
                    .iter()
                    .for_each(|&slot| (0..LANES).for_each(|lane| left[lane] &= own[slot as usize][lane]));
                *work += 4;
                if left == [0; LANES] {
                    return false;
                }
            }
            ones(left.into_iter())
                .map(|at| group * GROUP + at)
                .take_while(|&index| index < count)
                .any(is_better)
        })
    }
}
