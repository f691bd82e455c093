//! The half of a step that moves the prices of some consecutive cells.

use super::shares::{Shares, not_below_zero};

pub(super) struct Tile<'a> {
    pub first: usize,
    pub now: &'a mut [f64],
    pub stepped: &'a mut [f64],
}

impl<'a> Tile<'a> {
    pub fn split(now: &'a mut [f64], stepped: &'a mut [f64], count: usize) -> Vec<Self> {
        let length = now.len().div_ceil(count).max(1);
        let parts = now.chunks_mut(length).zip(stepped.chunks_mut(length)).enumerate();
        parts.map(|(index, (now, stepped))| Self { first: index * length, now, stepped }).collect()
    }

    /// Raises the prices of the cells that `parts` leave short. `needs` and `sizes` are for all cells.
    #[inline(always)]
    pub fn step(&mut self, parts: &[Shares], needs: &[f64], sizes: &[f64]) {
        self.stepped.fill(0.0);
        for part in parts {
            part.block.add_coverage(self.first, self.stepped);
        }
        let each = self.now.iter().zip(&needs[self.first..]).zip(&sizes[self.first..]);
        for (stepped, ((price, need), size)) in self.stepped.iter_mut().zip(each) {
            *stepped = not_below_zero(price + size * (need - *stepped));
        }
    }

    #[inline(always)]
    pub fn reflect(&mut self, anchor: &[f64], pull: f64) {
        for ((now, stepped), anchor) in self.now.iter_mut().zip(&*self.stepped).zip(&anchor[self.first..]) {
            let reflected = 2.0 * stepped - *now;
            *now = reflected + pull * (anchor - reflected);
        }
    }
}
