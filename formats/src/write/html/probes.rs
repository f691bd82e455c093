//! Rays to points of what a plan leaves out, with the ground below them, so that the map can show why.

use linecover_common::ground::Optics;
use linecover_common::ground::geometry::Point;
use linecover_common::terrain::bulge;
use linecover_common::{Ground, Position, Solution, Stretch, Terrain};
use rstar::RTree;
use rstar::primitives::GeomWithData;
use serde::Serialize;

/// How many probes a plan gets.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// Each stretch gets one, and this many more are spread over all.
    spread: f64,
    /// With more than this, only the longest stretches get any.
    most_stretches: usize,
}

impl Allowance {
    pub const FULL: Self = Self { spread: 400.0, most_stretches: 2000 };
    /// For each of the many plans of a curve.
    pub const SPARING: Self = Self { spread: 60.0, most_stretches: 40 };
}

/// The parts of a profile as it is drawn.
const PARTS: usize = 80;
/// The most places in each part at which the ground is held against the ray.
const MOST_TESTS: f64 = 40.0;
/// This many times more, for a ray in range that seems clear. It must graze a crest between two tests.
const CLOSER: usize = 32;

#[derive(Serialize)]
pub(super) struct Probe {
    /// Among the new sensors and then the installed ones. Without a cover, a ray may start at a site.
    sensor: Option<usize>,
    from: [f64; 2],
    to: [f64; 2],
    metres: f64,
    reach: f64,
    /// Above the sea.
    eye: f64,
    target: f64,
    /// Decimetres from each known height to the next, at equal distances.
    heights: Vec<Option<i64>>,
    block: Option<Block>,
    /// The least that would see the target.
    mast: f64,
}

/// Where the ground is furthest above the ray.
#[derive(Clone, Copy, Serialize)]
struct Block {
    metres: f64,
    excess: f64,
}

struct Lookout {
    sensor: Option<usize>,
    position: Position,
    height: f64,
    reach: f64,
}

struct Prober<'a> {
    terrain: &'a Terrain,
    optics: &'a Optics,
    lookouts: RTree<GeomWithData<[f64; 3], Lookout>>,
    /// Of sight, in metres.
    step: f64,
}

/// Those of each stretch that is left out. There are none without the terrain.
pub(super) fn probes(solution: &Solution, allowance: Allowance) -> Option<Vec<Vec<Probe>>> {
    let ground = solution.ground.as_ref()?;
    let (parts, stretches) = (ground.parts(), &solution.uncovered);
    let (terrain, optics) = (parts.terrain.as_ref()?, parts.optics.as_ref()?);
    let placed = lookouts(solution, ground)
        .into_iter()
        .map(|one| GeomWithData::new(Point::from(one.position).xyz, one));
    let step = optics.step? * parts.unit;
    let prober = Prober { terrain, optics, lookouts: RTree::bulk_load(placed.collect()), step };
    let mut lengths: Vec<f64> = stretches.iter().map(|stretch| stretch.length).collect();
    lengths.sort_by(|a, b| b.total_cmp(a));
    let spacing = (lengths.iter().sum::<f64>() * parts.unit / allowance.spread).max(step);
    let too_short = lengths.get(allowance.most_stretches).copied().unwrap_or(-1.0);
    let along = |stretch: &Stretch| {
        if stretch.length > too_short { prober.along(&stretch.line, spacing) } else { Vec::new() }
    };
    Some(stretches.iter().map(along).collect())
}

fn lookouts(solution: &Solution, ground: &Ground) -> Vec<Lookout> {
    let parts = ground.parts();
    let sensors =
        solution.sensors.iter().chain(&solution.installed).enumerate().map(|(index, sensor)| Lookout {
            sensor: Some(index),
            position: sensor.position,
            height: sensor.height.unwrap_or_default(),
            reach: parts.reach_of(sensor.diameter),
        });
    if solution.cost.is_finite() {
        return sensors.collect();
    }
    // With the best that the stock has.
    let (mast, longest) = (parts.masts().pop().unwrap_or_default(), parts.longest_reach());
    let free = parts.sites.iter().enumerate().filter(|&(index, _)| ground.is_free(index));
    let given =
        free.map(|(_, site)| (site.position, site.height.unwrap_or(mast), parts.reach_of(site.max_diameter)));
    let sites = given.chain(parts.generated().iter().map(|&position| (position, mast, longest)));
    let sites = sites.map(|(position, height, reach)| Lookout {
        sensor: None,
        position,
        height,
        reach: reach.min(longest),
    });
    sensors.chain(sites).collect()
}

impl Prober<'_> {
    fn along(&self, line: &[Position], spacing: f64) -> Vec<Probe> {
        let mut ends = vec![0.0];
        for leg in line.windows(2) {
            ends.push(ends[ends.len() - 1] + Point::from(leg[0]).distance(&leg[1].into()));
        }
        let length = ends[ends.len() - 1];
        let at = |metres: f64| match ends.partition_point(|&end| end <= metres) {
            next if next == line.len() => line[next - 1],
            next => {
                line[next - 1].between(line[next], (metres - ends[next - 1]) / (ends[next] - ends[next - 1]))
            }
        };
        let [steps, count] = [self.step, spacing].map(|part| (length / part).round().max(1.0));
        let probe = |index: u64| {
            // Sight is judged at the middle of a step. Where a stretch begins within one, that is a little aside.
            let step = ((index as f64 + 0.5) / count * steps).floor();
            let mut tries = [0.5, 0.25, 0.75, 0.02, 0.98]
                .into_iter()
                .filter_map(|share| self.probe(at((step + share) / steps * length)));
            let explains = |probe: &Probe| probe.block.is_some() || probe.metres > probe.reach;
            let first = tries.next()?;
            Some(if explains(&first) { first } else { tries.find(explains).unwrap_or(first) })
        };
        (0..count as u64).filter_map(probe).collect()
    }

    fn probe(&self, to: Position) -> Option<Probe> {
        let Lookout { sensor, position: from, height, reach } =
            self.lookouts.nearest_neighbor(Point::from(to).xyz)?.data;
        let (metres, azimuth) = Some(from.towards(to)).filter(|&(metres, _)| metres > 0.1)?;
        let (eye, target) =
            (self.terrain.elevation(from)? + height, self.terrain.elevation(to)? + self.optics.target_height);
        let knots: Vec<Position> =
            (0..=PARTS).map(|knot| from.moved(metres * knot as f64 / PARTS as f64, azimuth)).collect();
        let tests = self
            .terrain
            .cell()
            .map_or(4.0, |cell| (16.0 * metres / PARTS as f64 / cell).ceil().min(MOST_TESTS))
            as usize;
        let (mut block, mut lift) = (None::<Block>, 0.0_f64);
        for tests in [tests, CLOSER * tests] {
            for test in 1..PARTS * tests {
                let (part, share) = (test / tests, test as f64 / (PARTS * tests) as f64);
                let place = knots[part].between(knots[part + 1], (test % tests) as f64 / tests as f64);
                let Some(ground) = self.terrain.elevation(place) else { continue };
                let curve = bulge(self.optics.refraction) * metres * metres * share * (1.0 - share);
                let excess = ground + curve - (eye + share * (target - eye));
                lift = lift.max(excess / (1.0 - share));
                if excess > block.map_or(0.0, |worst| worst.excess) {
                    block = Some(Block { metres: share * metres, excess });
                }
            }
            if block.is_some() || metres > reach {
                break;
            }
        }
        let mut last = 0;
        let heights = knots.iter().map(|&knot| {
            let decimetres = (10.0 * self.terrain.elevation(knot)?).round() as i64;
            Some(decimetres - std::mem::replace(&mut last, decimetres))
        });
        let short = |metres: f64| (100.0 * metres).round() / 100.0;
        let [from, to] =
            [from, to].map(|at| [at.longitude, at.latitude].map(|degrees| (degrees * 1e7).round() / 1e7));
        let [metres, reach, eye, target, mast] = [metres, reach, eye, target, height + lift].map(short);
        let block = block.map(|block| Block { metres: short(block.metres), excess: short(block.excess) });
        Some(Probe { sensor, from, to, metres, reach, eye, target, heights: heights.collect(), block, mast })
    }
}
