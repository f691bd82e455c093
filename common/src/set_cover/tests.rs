//! Every rule against enumeration, on random matrices with ties and scarce kinds.

use fastrand::Rng;

use super::{Column, LocalSearch, Matrix, Programme};

const NEVER: &dyn Fn() -> bool = &|| false;

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("LINECOVER_SEEDS").map_or(1500, |text| text.parse().unwrap())
}

fn random_matrix(rng: &mut Rng) -> Matrix {
    let (rows, kinds) = (if rng.bool() { rng.u32(1..16) } else { rng.u32(16..128) }, rng.u32(1..7));
    let stock = (0..kinds).map(|_| [1, 2, 3, 99][rng.usize(..4)]).collect();
    let (spread, is_scattered) = ([0.0, 0.0, 1.0][rng.usize(..3)], rng.bool());
    let prices: Vec<f64> = (0..kinds).map(|_| f64::from(rng.u8(..4))).collect();
    let mut columns = Vec::new();
    for label in 0..rng.u32(4..14) {
        let kind = rng.u32(..kinds);
        let mut column =
            Column { label, kind, cost: prices[kind as usize] + spread * rng.f64(), runs: Vec::new() };
        let (middle, reach) = (rng.u32(..rows), rng.u32(..=rows / 2));
        let is_held = |&row: &u32| if is_scattered { rng.u8(..5) < 2 } else { row.abs_diff(middle) <= reach };
        (0..rows).filter(is_held).for_each(|row| column.push(row..row + 1));
        columns.push(column);
    }
    let places = (0..rows).map(|row| [f64::from(row), f64::from(rows) * rng.f64(), 0.0]).collect();
    let matrix = Matrix::new(columns, places, stock);
    let is_held: Vec<bool> = (0..matrix.rows()).map(|row| matrix.holders(row).next().is_some()).collect();
    matrix.keeping(&is_held, &vec![true; matrix.columns.len()])
}

/// Infinite unless they hold every row and keep to the stock.
fn cost_of(matrix: &Matrix, chosen: &[usize]) -> f64 {
    let columns = || chosen.iter().map(|&at| &matrix.columns[at]);
    let held = columns().flat_map(|column| &column.runs).map(|run| (1_u128 << run.end) - (1 << run.start));
    let is_whole = held.fold(0, |all, own| all | own).count_ones() as usize == matrix.rows();
    let fits = |(&stock, kind)| columns().filter(|column| column.kind == kind).count() as u64 <= stock;
    if is_whole && matrix.stock.iter().zip(0..).all(fits) {
        columns().map(|column| column.cost).sum()
    } else {
        f64::INFINITY
    }
}

fn optimum(matrix: &Matrix) -> f64 {
    let count = matrix.columns.len();
    let cost = |set: u32| cost_of(matrix, &Vec::from_iter((0..count).filter(|at| set >> at & 1 == 1)));
    (0..1 << count).map(cost).fold(f64::INFINITY, f64::min)
}

fn is_same(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() < 1e-7
}

#[test]
fn reduction_keeps_the_optimum_and_its_covers_hold_the_rows_that_it_dropped() {
    let mut shrunk = 0;
    for seed in seeds() {
        let [whole, copy] = [(); 2].map(|()| random_matrix(&mut Rng::with_seed(seed)));
        let small = copy.reduced(NEVER).unwrap();
        assert!(is_same(optimum(&whole), optimum(&small)), "seed {seed}");
        shrunk += u64::from(small.entries() < whole.entries());
        let cover = Programme::new(&small).pass(&small, f64::INFINITY, 4, NEVER).unwrap().cover;
        if let Some(cover) = cover.filter(|cover| cost_of(&small, cover).is_finite()) {
            let find =
                |&at: &usize| whole.columns.iter().position(|own| own.label == small.columns[at].label);
            assert!(
                cost_of(&whole, &Vec::from_iter(cover.iter().filter_map(find))).is_finite(),
                "seed {seed}"
            );
        }
    }
    assert!(shrunk > seeds().end / 2);
}

#[test]
fn every_pass_gives_a_true_bound_and_a_wide_one_the_optimum() {
    let (mut proved, mut infeasible) = (0, 0);
    for seed in seeds() {
        let rng = &mut Rng::with_seed(seed);
        let matrix = random_matrix(rng);
        let (known, mut programme) = (optimum(&matrix), Programme::new(&matrix));
        for width in [1, 2, 5, 10_000] {
            for most in [f64::INFINITY, known, known - 0.5, known + 1.0] {
                let pass = programme.pass(&matrix, most, width, NEVER).unwrap();
                assert!(pass.bound <= known + 1e-9, "seed {seed}, width {width}: {} > {known}", pass.bound);
                if width == 10_000 && most >= known && matrix.stock.len() <= 3 {
                    let cost = pass.cover.map_or(f64::INFINITY, |cover| cost_of(&matrix, &cover));
                    assert!(is_same(cost, known) && is_same(pass.bound, known), "seed {seed}");
                    *(if known.is_finite() { &mut proved } else { &mut infeasible }) += 1;
                }
            }
            programme.improve_prices(&matrix, rng.u64(..300_000), NEVER);
            assert!(programme.floor(&matrix) <= known + 1e-7, "seed {seed}");
        }
    }
    assert!(proved > seeds().end / 2 && infeasible > seeds().end / 20, "{proved} {infeasible}");
}

#[test]
fn local_search_gives_only_true_covers_and_mostly_the_best() {
    let (mut feasible, mut best) = (0, 0);
    for seed in seeds() {
        let rng = &mut Rng::with_seed(seed);
        let matrix = random_matrix(rng);
        let (known, start) =
            (optimum(&matrix), Vec::from_iter((0..matrix.columns.len()).filter(|_| rng.bool())));
        let cover = LocalSearch::new(&matrix).improve(
            &matrix,
            &start,
            (f64::INFINITY, 100_000),
            &|cost| cost <= known,
            rng,
            NEVER,
        );
        let cost = cover.map(|cover| cost_of(&matrix, &cover));
        assert!(cost.is_none_or(f64::is_finite), "seed {seed}");
        feasible += u32::from(known.is_finite());
        best += u32::from(cost.is_some_and(|cost| is_same(cost, known)));
    }
    assert!(10 * best > 8 * feasible, "{best} of {feasible}");
}
