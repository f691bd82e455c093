//! The given sites by their positions.

use std::collections::HashMap;

use linecover_common::ground::Parts;
use linecover_common::ground::geometry::Point;
use linecover_common::{Position, Site};

/// Positions that are within this many metres are one.
const SAME_PLACE: f64 = 1.0;

pub struct Places<'a> {
    pub parts: &'a mut Parts,
    /// The sites in each cube of that size.
    cubes: HashMap<[i64; 3], Vec<usize>>,
    /// The number of the last site.
    row: usize,
}

impl<'a> Places<'a> {
    /// Further sites are numbered on from the `rows` of the files of sites.
    pub fn new(parts: &'a mut Parts, rows: usize) -> Self {
        let mut cubes: HashMap<_, Vec<_>> = HashMap::new();
        for (index, site) in parts.sites.iter().enumerate() {
            cubes.entry(cube(site.position)).or_default().push(index);
        }
        Self { parts, cubes, row: rows }
    }

    /// The sites at a position, and the squares of their distances.
    pub fn near(&self, position: Position) -> impl Iterator<Item = (usize, f64)> {
        let (point, [x, y, z]) = (Point::from(position), cube(position));
        let around = (0..27).map(move |step| [x + step % 3 - 1, y + step / 3 % 3 - 1, z + step / 9 - 1]);
        let sites = around.filter_map(|cube| self.cubes.get(&cube)).flatten();
        sites
            .map(move |&index| {
                (index, point.chord_squared(&Point::from(self.parts.sites[index].position).xyz))
            })
            .filter(|&(_, squared)| squared <= SAME_PLACE * SAME_PLACE)
    }

    /// Returns its index.
    pub fn add(&mut self, mut site: Site) -> usize {
        let index = self.parts.sites.len();
        self.row += 1;
        site.row = Some(self.row).filter(|&row| row != index + 1);
        self.cubes.entry(cube(site.position)).or_default().push(index);
        self.parts.sites.push(site);
        index
    }
}

fn cube(position: Position) -> [i64; 3] {
    Point::from(position).xyz.map(|metres| (metres / SAME_PLACE).floor() as i64)
}
