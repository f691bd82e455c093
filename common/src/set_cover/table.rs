//! The ways to cover one region, each known by its cost and by the open rows around the region that it holds too.

use super::frontier::Frontier;

pub(super) const FREE: u32 = u32::MAX;
/// The copies of this many kinds fit into [`Way::used`].
pub(super) const MOST_COUNTED: usize = 4;
pub(super) const MOST_COPIES: u64 = 0x3fff;
const GUARDS: u64 = 0x8000_8000_8000_8000;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Way {
    pub cost: f64,
    /// Its cost and tolls, less the price of the open rows that it holds.
    pub score: f64,
    /// Sixteen bits for the copies of each kind that is counted.
    pub used: u64,
    /// The two trails that it joins. Once it is settled, its own is the first.
    pub trails: [u32; 2],
}

/// Whether no count in `used` is above that in `most`.
#[inline]
pub(super) fn is_within(used: u64, most: u64) -> bool {
    ((most | GUARDS) - used) & GUARDS == GUARDS
}

#[derive(Default)]
pub(super) struct Table {
    /// The row of each bit, or [`FREE`]. There are 64 for each word.
    pub slots: Vec<u32>,
    /// Once they are sifted, the lowest score comes first.
    pub ways: Vec<Way>,
    bits: Vec<u64>,
}

pub(super) fn ones(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(index, mut word)| {
        std::iter::from_fn(move || {
            let bit = (word != 0).then(|| 64 * index + word.trailing_zeros() as usize);
            word &= word.wrapping_sub(1);
            bit
        })
    })
}

impl Table {
    /// Without any way.
    pub fn over(slots: Vec<u32>) -> Self {
        Self { slots, ..Self::default() }
    }

    #[inline]
    pub fn words(&self) -> usize {
        self.slots.len() / 64
    }

    #[inline]
    pub fn bits(&self, way: usize) -> &[u64] {
        &self.bits[way * self.words()..][..self.words()]
    }

    #[inline]
    pub fn holds(&self, way: usize, slot: usize) -> bool {
        self.bits(way)[slot / 64] >> (slot % 64) & 1 == 1
    }

    #[inline]
    pub fn push(&mut self, way: Way, bits: impl Iterator<Item = u64>) {
        self.ways.push(way);
        self.bits.extend(bits);
    }

    pub fn push_slots(&mut self, way: Way, slots: impl Iterator<Item = usize>) {
        let first = self.bits.len();
        self.push(way, std::iter::repeat_n(0, self.words()));
        slots.for_each(|slot| self.bits[first + slot / 64] |= 1 << (slot % 64));
    }

    pub fn slot_of(&self, row: u32) -> Option<usize> {
        self.slots.iter().position(|&own| own == row)
    }

    pub fn least_score(&self) -> f64 {
        self.ways.iter().map(|way| way.score).fold(f64::INFINITY, f64::min)
    }

    /// Gives a slot to each of these rows, which have none.
    pub fn take_in(&mut self, rows: &[u32]) {
        let lacking = rows.len().saturating_sub(self.slots.iter().filter(|&&row| row == FREE).count());
        if lacking > 0 {
            let more = lacking.div_ceil(64);
            let wider = (0..self.ways.len())
                .flat_map(|way| self.bits(way).iter().copied().chain(std::iter::repeat_n(0, more)));
            self.bits = wider.collect();
            self.slots.resize(self.slots.len() + 64 * more, FREE);
        }
        self.slots.iter_mut().filter(|row| **row == FREE).zip(rows).for_each(|(slot, &row)| *slot = row);
    }

    /// Forgets a row that has this price.
    pub fn close(&mut self, slot: usize, price: f64) {
        let (words, bit) = (self.words(), 1 << (slot % 64));
        for (way, word) in self.ways.iter_mut().zip(self.bits.iter_mut().skip(slot / 64).step_by(words)) {
            way.score += if *word & bit != 0 { price } else { 0.0 };
            *word &= !bit;
        }
        self.slots[slot] = FREE;
    }

    /// Frees the slots that no way holds. Returns the rows that every way holds.
    pub fn tidy(&mut self) -> Vec<u32> {
        let (mut any, mut all) = (vec![0; self.words()], vec![u64::MAX; self.words()]);
        for way in 0..self.ways.len() {
            for ((any, all), word) in any.iter_mut().zip(&mut all).zip(self.bits(way)) {
                (*any, *all) = (*any | word, *all & word);
            }
        }
        ones(any.iter().map(|word| !word)).for_each(|slot| self.slots[slot] = FREE);
        ones(all.iter().zip(&any).map(|(all, any)| all & any)).map(|slot| self.slots[slot]).collect()
    }

    /// The best `width` of the ways that no other makes needless, and the least score of the rest of those.
    pub fn sifted(self, width: usize, work: &mut u64) -> (Self, f64) {
        // Whatever makes a way needless has no higher score and holds no less, and so comes before it.
        let key = |way: usize| {
            let (bits, score) = (self.bits(way), self.ways[way].score.to_bits() as i64);
            let held: u32 = bits.iter().map(|word| word.count_ones()).sum();
            let digest = bits.iter().fold(0_u64, |digest, word| {
                (digest ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29)
            });
            let rank = (score ^ ((score >> 63) | i64::MIN)) as u64;
            u128::from(rank) << 64
                | u128::from(!(held as u16)) << 48
                | u128::from(digest as u16) << 32
                | way as u128
        };
        let mut order: Vec<u128> = (0..self.ways.len()).map(key).collect();
        order.sort_unstable();
        *work += (60 + 6 * self.words() as u64) * order.len() as u64;
        let mut frontier = Frontier::new(&self);
        let mut dropped = f64::INFINITY;
        for way in order.into_iter().map(|key| key as u32 as usize) {
            if !frontier.beats(&self.ways[way], self.bits(way), work) {
                if frontier.kept.ways.len() == width {
                    dropped = self.ways[way].score;
                    break;
                }
                frontier.keep(self.ways[way], self.bits(way));
            }
        }
        (frontier.kept, dropped)
    }
}
