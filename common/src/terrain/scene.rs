//! A terrain with the targets on it.

use super::Terrain;
use super::path::Cell;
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
    pub(super) columns: Columns,
}

pub(super) struct Target {
    pub point: Point,
    /// Above the sea.
    pub top: f64,
    /// Half the length of the line that it stands for.
    pub half: f64,
}

/// The targets again, to be loaded eight at a time. Each column has spare values at its end for that.
#[derive(Default)]
pub(super) struct Columns {
    pub xyz: [[Vec<f32>; 2]; 3],
    /// In the first grid.
    pub cell: [[Vec<f32>; 2]; 2],
    pub top: Vec<f32>,
    pub half: Vec<f32>,
}

/// Two numbers that add up to it.
pub(super) fn split_metres(metres: f64) -> [f32; 2] {
    [metres as f32, (metres - f64::from(metres as f32)) as f32]
}

/// The whole cells and the rest.
pub(super) fn split_cell(cells: f64) -> [f32; 2] {
    [cells.floor() as f32, (cells - cells.floor()) as f32]
}

impl Columns {
    fn push(&mut self, target: &Target, cell: Cell) {
        let push = |column: &mut Vec<f32>, value: f32| {
            column.truncate(column.len().saturating_sub(7));
            column.extend([value; 8]);
        };
        let pairs = target.point.xyz.map(split_metres).into_iter().chain(cell.map(split_cell));
        let columns = self.xyz.iter_mut().chain(&mut self.cell).flatten();
        columns.zip(pairs.flatten()).for_each(|(column, value)| push(column, value));
        push(&mut self.top, target.top as f32);
        push(&mut self.half, target.half as f32);
    }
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
        Self { terrain, bulge: bulge(refraction), layers, targets: Vec::new(), columns: Columns::default() }
    }

    /// Adds a target `height` above the ground, in the middle of a `length` of line. They are counted from 0.
    pub fn add_target(&mut self, position: Position, height: f64, length: f64) -> Result<(), Missing> {
        let mut ground = self.layers.is_empty().then_some(0.0);
        for Layer { grid, targets, .. } in &mut self.layers {
            let cell = (grid.locate)(position);
            ground = ground.or_else(|| Some(grid.heights.between(cell?)).filter(|metres| !metres.is_nan()));
            targets.push(cell.unwrap_or([f64::NAN; 2]));
        }
        let target = Target {
            point: position.into(),
            top: ground.ok_or(Missing(position))? + height,
            half: 0.5 * length,
        };
        if let Some(layer) = self.layers.first() {
            self.columns.push(&target, layer.targets[self.targets.len()]);
        }
        self.targets.push(target);
        Ok(())
    }
}
