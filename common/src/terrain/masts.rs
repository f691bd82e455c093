//! The heights that an eye can have, and which of them look how far.

use std::ops::Range;

use super::eight::{Eight, Instructions};

/// A distance is in the *band* with the number of masts that fall short of it.
pub struct Masts {
    /// In rising order.
    pub heights: Vec<f64>,
    reaches: Vec<f64>,
    /// The least reach that is enough for each band, and the masts from the first to the last that have it.
    bands: Vec<(f64, Range<usize>)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Verdict {
    pub(super) band: usize,
    /// Of the masts that are tall enough.
    pub(super) lowest: usize,
}

/// Targets in a row with the same verdict.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    pub targets: Range<usize>,
    pub verdict: Verdict,
}

impl Masts {
    pub fn new(heights: Vec<f64>, reaches: Vec<f64>) -> Self {
        let mut rising = reaches.clone();
        rising.sort_by(f64::total_cmp);
        let band = |least: f64| {
            let is_enough = |&reach: &f64| reach >= least;
            let ends = reaches.iter().position(is_enough).zip(reaches.iter().rposition(is_enough));
            (least, ends.map_or(0..0, |(first, last)| first..last + 1))
        };
        let bands = rising.into_iter().map(band).chain([(f64::INFINITY, 0..0)]).collect();
        Self { heights, reaches, bands }
    }

    pub fn longest_reach(&self) -> f64 {
        self.reaches.iter().copied().fold(0.0, f64::max)
    }

    /// Those that see a target and reach it.
    pub fn seeing(&self, Verdict { band, lowest }: Verdict) -> impl Iterator<Item = usize> {
        let (least, masts) = &self.bands[band];
        (lowest..masts.end).filter(|&mast| self.reaches[mast] >= *least)
    }

    pub(super) fn band(&self, metres: f64) -> usize {
        self.bands.partition_point(|&(reach, _)| reach < metres)
    }

    #[inline(always)]
    pub(super) fn of_band(&self, band: usize) -> Range<usize> {
        self.bands[band].1.clone()
    }

    /// The band of each distance, its tallest mast, and the metres to the nearest other band.
    #[inline(always)]
    pub(super) fn sort<I: Instructions>(&self, metres: Eight<I>) -> (Eight<I>, Eight<I>, Eight<I>) {
        let (mut band, mut tallest, mut room) = (metres.all(0.0), metres.all(0.0), metres.all(f32::INFINITY));
        for (&height, &reach) in self.heights.iter().zip(&self.reaches) {
            let short = metres - reach as f32;
            band = short.choose(band + 1.0, band);
            tallest = short.choose(tallest, metres.all(height as f32));
            room = room.min(short.abs());
        }
        (band, tallest, room)
    }
}
