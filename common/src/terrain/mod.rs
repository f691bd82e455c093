//! The height of the ground, and rays over it. Files are read elsewhere, and the search never sees any of this.

mod beams;
mod districts;
mod eight;
mod eye;
mod heights;
mod masts;
mod patch;
mod path;
mod ray;
mod scene;
mod skim;
#[cfg(test)]
mod tests;

use std::fmt;
use std::sync::Arc;

pub use heights::{BLOCK, Block, Heights};
pub use scene::bulge;
pub(crate) use {
    districts::Districts,
    eye::{Eye, Help},
    masts::Masts,
    scene::{Missing, Scene},
};

use crate::{Error, Position};

/// Finds the column and the row of a position. The centres of cells are at whole numbers.
pub type Locator = Box<dyn Fn(Position) -> Option<[f64; 2]> + Send + Sync>;

/// Heights on one lattice.
pub struct Grid {
    pub heights: Heights,
    /// It must be smooth, and go on beyond the heights.
    pub locate: Locator,
    /// The shorter side of a cell, in metres.
    pub cell: f64,
}

/// The ground that sensors look over. It is cheap to clone.
#[derive(Clone)]
pub struct Terrain(Arc<[Grid]>);

impl Terrain {
    /// A smooth earth, on which only the horizon hides anything.
    pub fn flat() -> Self {
        Self::of(Vec::new())
    }

    /// Heights in metres, row by row from the north, with NaN for missing ground. `north_west` is the centre of
    /// the first cell, and `cell` its width and height in degrees.
    pub fn in_degrees(
        north_west: Position,
        cell: [f64; 2],
        columns: usize,
        metres: &[f32],
    ) -> Result<Self, Error> {
        let rows = metres.len().checked_div(columns).unwrap_or(0);
        let half = [cell[0] * columns as f64, cell[1] * rows as f64].map(|degrees| 0.5 * degrees);
        let middle = Position::new(north_west.longitude + half[0], north_west.latitude - half[1]);
        let is_sound = columns.min(rows) > 1
            && rows * columns == metres.len()
            && cell.iter().all(|&side| side > 0.0)
            && north_west.is_valid()
            && middle.latitude.abs() < 90.0
            && half[0].is_finite()
            && !metres.iter().any(|height| height.is_infinite());
        if !is_sound {
            return Err(Error::Grid);
        }
        let mut heights = Heights::new(columns, rows);
        metres.iter().enumerate().for_each(|(at, &height)| heights.set(at % columns, at / columns, height));
        let locate = move |position: Position| {
            let east = middle.degrees_east_to(position) + half[0];
            Some([east / cell[0], (north_west.latitude - position.latitude) / cell[1]])
        };
        let sides = [(cell[0], 0.0), (0.0, cell[1])].map(|(east, north)| {
            middle.towards(Position::new(middle.longitude + east, middle.latitude + north)).0
        });
        Ok(Self::of(vec![Grid { heights, locate: Box::new(locate), cell: sides[0].min(sides[1]) }]))
    }

    /// The first grid that has a value counts.
    #[doc(hidden)]
    pub fn of(grids: Vec<Grid>) -> Self {
        Self(grids.into())
    }

    /// None for a smooth earth.
    #[doc(hidden)]
    pub fn grids(&self) -> &[Grid] {
        &self.0
    }

    /// In metres, unless the ground is missing there.
    pub fn elevation(&self, position: Position) -> Option<f64> {
        let on = |grid: &Grid| {
            Some(grid.heights.between((grid.locate)(position)?)).filter(|metres| !metres.is_nan())
        };
        if self.0.is_empty() { Some(0.0) } else { self.0.iter().find_map(on) }
    }

    /// The shortest side of a cell, in metres.
    #[doc(hidden)]
    pub fn cell(&self) -> Option<f64> {
        self.0.iter().map(|grid| grid.cell).reduce(f64::min)
    }
}

impl PartialEq for Terrain {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Terrain {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "Terrain of {} grids", self.0.len())
    }
}
