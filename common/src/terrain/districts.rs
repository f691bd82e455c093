//! The order in which sites are surveyed. Those of one square of the grid come together, and share a patch.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::eye::Help;
use super::patch::Patch;
use super::path::Cell;
use super::scene::Scene;
use crate::Position;

/// Of a district, in cells.
const SIDE: f64 = 1024.0;
const BAND: f64 = 8.0;
/// So many cells are copied in the time that a skim saves on one ray.
const CELLS_PER_RAY: f64 = 100.0;
/// Cells differ in size over a grid.
const STRETCH: f64 = 1.1;
/// Targets in a row that have one box.
const GROUP: usize = 32;

/// The least and the greatest column and row.
type Bounds = [Cell; 2];

fn bounds(cells: impl IntoIterator<Item = Cell>) -> Bounds {
    cells.into_iter().fold([[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]], |[least, most], [x, y]| {
        [[least[0].min(x), least[1].min(y)], [most[0].max(x), most[1].max(y)]]
    })
}

struct District {
    bounds: Bounds,
    sites: usize,
    /// It lives while a thread is at work here.
    patch: Mutex<Weak<Option<Patch>>>,
}

pub struct Districts<'a> {
    scene: &'a Scene<'a>,
    /// In cells.
    reach: f64,
    targets: Vec<Bounds>,
    districts: Vec<District>,
    /// Each site, with its district.
    order: Vec<(usize, usize)>,
}

/// One thread's way through the districts.
pub struct Visit<'a> {
    districts: &'a Districts<'a>,
    current: Option<(usize, Arc<Option<Patch>>)>,
    blockers: Vec<f32>,
}

impl<'a> Districts<'a> {
    /// For sites that look `reach` metres far. Only the first grid gets patches.
    pub fn new(scene: &'a Scene, sites: impl Iterator<Item = Option<Position>>, reach: f64) -> Self {
        let layer = scene.layers.first();
        let cells: Vec<Option<Cell>> = sites.map(|site| (layer?.grid.locate)(site?)).collect();
        let [corner, _] = bounds(cells.iter().flatten().copied());
        let square = |cell: Cell| [0, 1].map(|axis| ((cell[axis] - corner[axis]) / SIDE) as u32);
        // To and fro in narrow bands, so that each site is near the one before.
        let turn = |cell: Cell| {
            let band = ((cell[0] - corner[0]) / BAND) as i64;
            [band, cell[1] as i64 * (1 - band % 2 * 2)]
        };
        let key = |(site, cell): (usize, &Option<Cell>)| (cell.map(square), cell.map(turn), site);
        let mut sites: Vec<_> = cells.iter().enumerate().map(key).collect();
        sites.sort_unstable();
        let (mut districts, mut order) = (Vec::new(), Vec::with_capacity(sites.len()));
        for sites in sites.chunk_by(|a, b| a.0 == b.0) {
            order.extend(sites.iter().map(|&(.., site)| (site, districts.len())));
            let bounds = bounds(sites.iter().filter_map(|&(.., site)| cells[site]));
            districts.push(District { bounds, sites: sites.len(), patch: Mutex::default() });
        }
        let groups = layer.into_iter().flat_map(|layer| layer.targets.chunks(GROUP));
        Self {
            scene,
            reach: layer.map_or(0.0, |layer| STRETCH * reach / layer.grid.cell),
            targets: groups.map(|cells| bounds(cells.iter().copied())).collect(),
            districts,
            order,
        }
    }

    pub fn visit(&self) -> Visit<'_> {
        Visit { districts: self, current: None, blockers: vec![0.0; self.scene.targets.len() + 7] }
    }

    /// `None` if it would not pay.
    fn patch(&self, district: &District) -> Option<Patch> {
        let (layer, [least, most]) = (self.scene.layers.first()?, district.bounds);
        let is_near = |[low, high]: Bounds| {
            (0..2).all(|axis| high[axis] >= least[axis] - self.reach && low[axis] <= most[axis] + self.reach)
        };
        let groups =
            self.targets.iter().zip(layer.targets.chunks(GROUP)).filter(|(group, _)| is_near(**group));
        let near = groups.flat_map(|(_, cells)| cells).copied().filter(|&cell| is_near([cell; 2]));
        let rays = near.clone().count() as f64 * district.sites as f64;
        Patch::new(&layer.grid.heights, bounds(near.chain([least, most])), CELLS_PER_RAY * rays)
    }
}

impl Visit<'_> {
    /// The site whose turn it is.
    pub fn turn(&mut self, turn: usize) -> (usize, Option<Help<'_>>) {
        let (site, index) = self.districts.order[turn];
        self.current.take_if(|(current, _)| *current != index);
        let (_, patch) = self.current.get_or_insert_with(|| {
            let district = &self.districts.districts[index];
            let mut shared = district.patch.lock().unwrap_or_else(PoisonError::into_inner);
            let patch = shared.upgrade().unwrap_or_else(|| Arc::new(self.districts.patch(district)));
            *shared = Arc::downgrade(&patch);
            (index, patch)
        });
        (site, (**patch).as_ref().map(|patch| Help { patch, blockers: &mut self.blockers }))
    }
}
