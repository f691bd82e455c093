//! Where a geodesic runs in a grid. It is bent there, and following it point by point would take longer than
//! testing the ground. So it is a cubic, which is right to some millimetres.

use super::Grid;
use crate::Position;

/// A column and a row.
pub(super) type Cell = [f64; 2];

/// The metres by which a path may miss the geodesic.
pub(super) const STRAY: f64 = 2e-3;
const WIDEST_FAN: f64 = 60e3;
const NARROWEST_FAN: f64 = 200.0;
const MOST_ARCS: f64 = 512.0;

/// For each axis, the factors of 1, t, t² and t³.
type Cubic = [[f64; 4]; 2];

/// Equal arcs from the eye at 0 to the target at 1. None if the grid has no place for it.
#[derive(Default)]
pub(super) struct Path {
    arcs: Vec<Cubic>,
    /// A part of length t strays at most this times t² cells from its chord.
    pub bend: f64,
}

impl Path {
    pub fn is_lost(&self) -> bool {
        self.arcs.is_empty()
    }

    #[inline]
    pub fn at(&self, share: f64) -> Cell {
        let (arc, t) = match &self.arcs[..] {
            [only] => (only, share),
            arcs => {
                let scaled = share * arcs.len() as f64;
                let index = (scaled as usize).min(arcs.len().saturating_sub(1));
                (arcs.get(index).unwrap_or(&[[f64::NAN; 4]; 2]), scaled - index as f64)
            }
        };
        arc.map(|[a, b, c, d]| a + t * (b + t * (c + t * d)))
    }

    fn measure(&mut self) {
        let bends = self.arcs.iter().flatten().map(|[.., c, d]| 0.25 * (c.abs() + 3.0 * d.abs()));
        let sum: f64 = self.arcs.iter().flatten().flatten().sum();
        self.bend = bends.fold(0.0, f64::max) * (self.arcs.len() as f64).powi(2);
        if !sum.is_finite() {
            self.arcs.clear();
        }
    }
}

/// The geodesics from one place, as the terms of second and third order in the metres east and north.
pub(super) struct Fan<'a> {
    pub grid: &'a Grid,
    centre: Position,
    pub origin: Cell,
    /// As far as the terms are right. They are for this unit of length.
    pub radius: f64,
    /// For each axis, the factors of e², en and n², and of e³, e²n, en² and n³.
    pub terms: [([f64; 3], [f64; 4]); 2],
}

impl<'a> Fan<'a> {
    pub fn new(grid: &'a Grid, centre: Position, reach: f64) -> Self {
        let origin = (grid.locate)(centre).unwrap_or([f64::NAN; 2]);
        let radius = reach.clamp(NARROWEST_FAN, WIDEST_FAN);
        let mut fan = Self { grid, centre, origin, radius, terms: Default::default() };
        while !fan.fit() && fan.radius > NARROWEST_FAN {
            fan.radius *= 0.6;
        }
        fan
    }

    fn cell_at(&self, metres: f64, azimuth: f64) -> Cell {
        (self.grid.locate)(self.centre.moved(metres, azimuth)).unwrap_or([f64::NAN; 2])
    }

    /// Returns whether the terms are right out to the radius.
    fn fit(&mut self) -> bool {
        let ends =
            |share: f64, azimuth: f64| [share, -share].map(|side| self.cell_at(side * self.radius, azimuth));
        let samples = [(1.0, 90.0), (1.0, 0.0), (1.0, 45.0), (1.0, -45.0), (0.5, 90.0), (0.5, 0.0)]
            .map(|(share, azimuth)| ends(share, azimuth));
        self.terms = [0, 1].map(|axis| {
            let even = samples.map(|[ahead, behind]| 0.5 * (ahead[axis] + behind[axis]) - self.origin[axis]);
            let odd = samples.map(|[ahead, behind]| 0.5 * (ahead[axis] - behind[axis]));
            let cubed = [0, 1].map(|way| (odd[way] - 2.0 * odd[way + 4]) / 0.75);
            let [east, north] = [0, 1].map(|way| odd[way] - cubed[way]);
            let root = std::f64::consts::SQRT_2;
            let (right, left) = (root * odd[2] - east - north, root * odd[3] + east - north);
            (
                [even[0], even[2] - even[3], even[1]],
                [cubed[0], right + left - cubed[1], right - left - cubed[0], cubed[1]],
            )
        });
        [20.0_f64, 250.0].into_iter().all(|azimuth| {
            let (east, north) = azimuth.to_radians().sin_cos();
            let cubic = self.cubic([east, north], self.cell_at(self.radius, azimuth));
            let middle = self.cell_at(0.5 * self.radius, azimuth);
            let miss = |axis: usize| {
                cubic[axis].iter().rev().fold(0.0, |sum, factor| 0.5 * sum + factor) - middle[axis]
            };
            miss(0).hypot(miss(1)) * self.grid.cell <= 0.5 * STRAY
        })
    }

    #[inline]
    fn cubic(&self, [e, n]: [f64; 2], end: Cell) -> Cubic {
        [0, 1].map(|axis| {
            let (two, three) = &self.terms[axis];
            let second = (two[0] * e + two[1] * n) * e + two[2] * n * n;
            let third = (three[0] * e + three[1] * n) * e * e + (three[2] * e + three[3] * n) * n * n;
            [self.origin[axis], end[axis] - self.origin[axis] - second - third, second, third]
        })
    }

    /// To a target that is `metres` away, and by `offset` to the east and north.
    #[inline]
    pub fn trace(&self, metres: f64, offset: [f64; 2], target: Position, end: Cell, path: &mut Path) {
        path.arcs.clear();
        if metres <= self.radius {
            path.arcs.push(self.cubic(offset.map(|part| part / self.radius), end));
        } else {
            self.trace_far(target, path);
        }
        path.measure();
    }

    /// Each arc goes through four points of the geodesic.
    fn trace_far(&self, target: Position, path: &mut Path) {
        let (metres, azimuth) = self.centre.towards(target);
        let arcs = (metres / (1.3 * self.radius)).ceil().min(MOST_ARCS);
        let mut start = self.origin;
        for arc in 0..arcs as u32 {
            let rest = [1, 2, 3]
                .map(|third| self.cell_at(metres * f64::from(3 * arc + third) / (3.0 * arcs), azimuth));
            path.arcs.push([0, 1].map(|axis| {
                let [p, q, r] = rest.map(|cell| cell[axis] - start[axis]);
                [start[axis], 9.0 * p - 4.5 * q + r, -22.5 * p + 18.0 * q - 4.5 * r, 13.5 * (p - q) + 4.5 * r]
            }));
            start = rest[2];
        }
    }
}
