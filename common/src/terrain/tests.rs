//! No short cut changes an answer: the quick ways against a plain walk that tests every crossing.

use fastrand::Rng;

use super::eight::Portable;
use super::masts::Run;
use super::*;

const CELLS: usize = 200;
const TARGETS: usize = 150;
const EYES: usize = 12;

/// Flat, terraced, rolling or jagged, perhaps with voids, on a lattice that is sheared and bent.
fn random_grid(rng: &mut Rng, centre: Position, metres: f64, has_voids: bool) -> Grid {
    let relief = [0.0, 1.0, 5.0, 60.0][rng.usize(..4)];
    let (sea, noise, is_terraced) = (3000.0 * f64::from(rng.u8(..2)), rng.f64().powi(4), rng.bool());
    let waves = [0.03, 0.1, 0.4].map(|pace| [pace * rng.f64(), pace * rng.f64(), 7.0 * rng.f64()]);
    let mut heights = Heights::new(CELLS, CELLS);
    for (column, row) in (0..CELLS * CELLS).map(|cell| (cell % CELLS, cell / CELLS)) {
        let hills: f64 =
            waves.iter().map(|[x, y, phase]| (x * column as f64 + y * row as f64 + phase).sin()).sum();
        let height = sea + relief * (hills + noise * rng.f64());
        heights.set(column, row, if is_terraced { height.round() } else { height } as f32);
    }
    for _ in 0..if has_voids { 12 } else { 0 } {
        let (column, row, side) = (rng.usize(..CELLS - 6), rng.usize(..CELLS - 6), rng.usize(1..6));
        (0..side * side).for_each(|cell| heights.set(column + cell % side, row + cell / side, f32::NAN));
    }
    let [shear, bend] = [0.2, 5e-5].map(|most| if rng.bool() { most * rng.f64() } else { 0.0 });
    let locate = move |position: Position| {
        let east = centre.degrees_east_to(position) * centre.latitude.to_radians().cos();
        let [x, y] = [east, centre.latitude - position.latitude].map(|degrees| degrees * 111e3 / metres);
        Some([x + shear * y + bend * y * y, y + bend * x * y].map(|cells| cells + 0.5 * CELLS as f64))
    };
    Grid { heights, locate: Box::new(locate), cell: metres }
}

type Answer = Result<Vec<Run>, Position>;

/// Returns how many targets were seen, how many were not, and how many eyes met missing ground.
fn compare(seed: u64) -> [usize; 3] {
    let rng = &mut Rng::with_seed(seed);
    let centre = Position::new(20.0, [0.0, 45.0, -78.0][rng.usize(..3)]);
    let (metres, voids) = ([2.0, 30.0, 100.0][rng.usize(..3)], rng.u8(..4));
    let mut grids = vec![random_grid(rng, centre, metres, voids < 2)];
    grids.extend((voids % 2 == 1).then(|| random_grid(rng, centre, 1.7 * metres, false)));
    let terrain = Terrain::of(grids);
    // On the centres of cells, rays run along rows and diagonals and through corners.
    let (is_snapped, refraction) = (rng.u8(..4) == 0, [0.25, 1.0][rng.usize(..2)]);
    let place = |cells: [f64; 2]| {
        let [x, y] = cells.map(|cells| if is_snapped { cells.round() } else { cells } * metres / 111e3);
        Position::new(centre.longitude + x / centre.latitude.to_radians().cos(), centre.latitude + y)
    };
    let wander = |rng: &mut Rng, count: usize, stride: f64| {
        let mut at = [0.0; 2];
        let mut next = |_| {
            let stride = if rng.u8(..20) == 0 { 150.0 } else { stride };
            at = at.map(|cells: f64| (cells + stride * (2.0 * rng.f64() - 1.0)).clamp(-78.0, 78.0));
            place(at)
        };
        (0..count).map(&mut next).filter(|&at| terrain.elevation(at).is_some()).collect::<Vec<_>>()
    };
    let (targets, eyes) = (wander(rng, TARGETS, 3.0), wander(rng, EYES, 20.0));
    let target_height = [0.0, 2.0, 2.0, 10.0][rng.usize(..4)];
    let [quick, mut plain] = [(); 2].map(|()| {
        let mut scene = Scene::new(&terrain, refraction);
        targets.iter().for_each(|&at| scene.add_target(at, target_height, metres).unwrap());
        scene
    });
    plain.layers.iter_mut().for_each(|layer| layer.pyramid.clear());
    let reach = 230.0 * metres;
    let districts = Districts::new(&quick, eyes.iter().copied().map(Some), reach);
    let (mut visit, mut counts) = (districts.visit(), [0; 3]);
    for turn in 0..eyes.len() {
        // Close masts make it likely that one is a near thing.
        let (lowest, apart) = ([0.0, 2.0, 20.0][rng.usize(..3)], [0.01, 1.0, 15.0][rng.usize(..3)]);
        let heights: Vec<f64> = (0..rng.u8(1..12)).map(|mast| lowest + apart * f64::from(mast)).collect();
        let reaches = heights.iter().map(|_| reach * rng.f64().sqrt()).collect();
        let (masts, (site, help)) = (Masts::new(heights, reaches), visit.turn(turn));
        let answer = |scene: &Scene, help: Option<Help>| -> Answer {
            let mut eye = Eye::new(scene, eyes[site], &masts, reach, help).unwrap();
            let all = 0..targets.len();
            let result = if turn % 3 == 0 { eye.look_with(Portable, all) } else { eye.look(all) };
            result.map(|()| eye.seen).map_err(|Missing(position)| position)
        };
        assert!(help.is_some() || eyes.len() * targets.len() < 600, "seed {seed}");
        let known = answer(&plain, None);
        for found in [answer(&quick, None), answer(&quick, help)] {
            assert_eq!(found.ok(), known.clone().ok(), "seed {seed}, site {site}");
        }
        match known.map(|runs| runs.iter().map(|run| run.targets.len()).sum::<usize>()) {
            Ok(seen) => counts = [counts[0] + seen, counts[1] + targets.len() - seen, counts[2]],
            Err(_) => counts[2] += 1,
        }
    }
    counts
}

#[test]
fn the_quick_ways_agree_with_the_plain_walk() {
    let seeds: u64 = std::env::var("LINECOVER_SEEDS").map_or(400, |text| text.parse().unwrap());
    let sum = |sums: [usize; 3], counts: [usize; 3]| [0, 1, 2].map(|at| sums[at] + counts[at]);
    let [seen, hidden, missing] = (0..seeds).map(compare).fold([0; 3], sum);
    assert!(
        seen.min(hidden) > 200 * seeds as usize && missing > seeds as usize / 4,
        "{seen} {hidden} {missing}"
    );
}
