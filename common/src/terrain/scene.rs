//! A terrain with the targets on it.

use super::Terrain;
use super::ray::Layer;
use crate::Position;
use crate::ground::geometry::Point;

const EARTH_RADIUS: f64 = 6_371_000.0;

/// The metres by which the earth rises above a chord, for each square metre of its two parts multiplied.
pub fn bulge(refraction: f64) -> f64 {
    (1.0 - refraction) / (2.0 * EARTH_RADIUS)
}

/// A place where the terrain has no height.
#[derive(Clone, Copy, Debug)]
pub struct Missing(pub Position);

/// A terrain, made ready for many rays to the same targets.
pub struct Scene<'a> {
    pub(super) terrain: &'a Terrain,
    pub(super) bulge: f64,
    pub(super) layers: Vec<Layer<'a>>,
    pub(super) targets: Vec<Target>,
}

pub(super) struct Target {
    pub point: Point,
    /// Above the sea.
    pub top: f64,
}

impl<'a> Scene<'a> {
    pub fn new(terrain: &'a Terrain, refraction: f64) -> Self {
        let grids = terrain.grids();
        let area = |&index: &usize| {
            grids[index].heights.filled().count() as u64 * grids[index].cell.powi(2).ceil() as u64
        };
        let widest = (0..grids.len()).max_by_key(area);
        let layer = |(index, grid)| Layer::new(grid, Some(index) == widest);
        let layers = grids.iter().enumerate().map(layer).collect();
        Self { terrain, bulge: bulge(refraction), layers, targets: Vec::new() }
    }

    /// Adds a target `height` above the ground. They are counted from 0.
    pub fn add_target(&mut self, position: Position, height: f64) -> Result<(), Missing> {
        let mut ground = self.layers.is_empty().then_some(0.0);
        for Layer { grid, targets, .. } in &mut self.layers {
            let cell = (grid.locate)(position);
            ground = ground.or_else(|| Some(grid.heights.between(cell?)).filter(|metres| !metres.is_nan()));
            targets.push(cell.unwrap_or([f64::NAN; 2]));
        }
        self.targets.push(Target { point: position.into(), top: ground.ok_or(Missing(position))? + height });
        Ok(())
    }
}
