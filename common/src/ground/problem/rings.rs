//! Rings around a site. Summing the prices of the beads by their rings lets pricing rule out most sites, and most
//! reaches of the others.

use crate::ground::geometry::arc_bounds;

const MANTISSA_BITS: u32 = 52;
/// Rings widen outwards, for so many doublings of the squared distance. The rare disc beyond makes do with a last ring.
const DOUBLINGS: usize = 14;

/// The ring of a bead is the leading bits of its squared chord plus an offset, which is nearly a logarithm. That of a
/// reach is the last ring whose beads it may touch.
#[derive(Debug)]
pub(in crate::ground) struct Rings {
    offset: f64,
    shift: u32,
    /// For each ring, the least reach that may touch its beads.
    pub edges: Vec<f64>,
    /// For each ring, one after which every reach holds its beads whole.
    pub last: Vec<u16>,
    /// For each ring, about the reach that holds the centres of its beads.
    pub ends: Vec<f64>,
}

impl Rings {
    /// For beads of this `radius`. Two to the power of `fineness` rings fit into a doubling.
    pub fn new(usual_reach: f64, longest_reach: f64, radius: f64, fineness: u32) -> Self {
        // A power of two, so that the first ring begins at 0.
        let (offset, shift) =
            ((0.35 * usual_reach).max(1e-3).powi(2).log2().round().exp2(), MANTISSA_BITS - fineness);
        let furthest = (longest_reach + radius).powi(2) + offset;
        let count =
            (((furthest.to_bits() - offset.to_bits()) >> shift) as usize + 2).min(DOUBLINGS << fineness);
        let chord =
            |ring: usize| (f64::from_bits(offset.to_bits() + ((ring as u64) << shift)) - offset).sqrt();
        let edges = (0..count).map(|ring| arc_bounds((chord(ring) - radius).max(0.0)).0).collect();
        let ends = (1..=count).map(|ring| arc_bounds(chord(ring)).1).collect();
        let mut rings = Self { offset, shift, edges, ends, last: vec![count as u16 - 1; count] };
        for ring in 0..count - 1 {
            rings.last[ring] = rings.of_reach(arc_bounds(chord(ring + 1) + radius).1) as u16;
        }
        rings
    }

    #[inline]
    pub fn of_bead(&self, squared_chord: f64) -> u16 {
        (((squared_chord + self.offset).to_bits() - self.offset.to_bits()) >> self.shift)
            .min(self.edges.len() as u64 - 1) as u16
    }

    #[inline]
    pub fn of_reach(&self, reach: f64) -> usize {
        self.edges.partition_point(|&edge| edge <= reach).max(1) - 1
    }
}
