//! The short cuts that only many sites, many legs, fixed ranges or spare threads set off.

use std::num::NonZeroUsize;
use std::sync::Arc;

use fastrand::Rng;
use linecover_common::ground::{Goal, Prepared, Tuning, prepare};
use linecover_common::search::{Diver, Driver, Findings, Pilot};
use linecover_common::testing::{Bracket, bracket, random_ground};
use linecover_common::{Disc, Ground, Position, Settings, Status, Stock, plan};

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("LINECOVER_SEEDS").map_or(usual, |text| text.parse().unwrap())
}

/// Returns whether it has a cover.
fn check(seed: u64, ground: &Ground, Bracket { low, high }: Bracket, must_end: bool) -> bool {
    let mut settings = Settings::default();
    (settings.gap, settings.threads) = (1e-3, NonZeroUsize::new(1));
    for limit in [0, 1, 2, 5, if must_end { 3000 } else { 20 }] {
        settings.node_limit = Some(limit);
        let found = plan(ground, &settings).unwrap();
        let is_true = found.lower_bound <= high * (1.0 + 1e-9) + 1e-9 && low * (1.0 - 1e-9) <= found.cost;
        assert!(is_true, "seed {seed}: the optimum is from {low} to {high}\n{found:?}");
        if matches!(found.status, Status::Optimal | Status::Infeasible) {
            return found.cost.is_finite();
        }
    }
    assert!(!must_end, "seed {seed} has no verdict");
    false
}

#[test]
fn models_of_fixed_range_agree_with_enumeration() {
    let mut feasible = 0;
    for seed in seeds(600) {
        let mut parts = random_ground(seed).parts().clone();
        let mut stock = Stock::new();
        for disc in parts.stock.discs() {
            let size = disc.max_diameter.min(9.0);
            stock.push("", disc.with_diameters(size, size)).unwrap();
        }
        parts.stock = stock;
        let ground = parts.try_into().unwrap();
        feasible += u64::from(check(seed, &ground, bracket(&ground), true));
    }
    assert!(feasible > seeds(600).end / 4, "{feasible}");
}

/// Of two discs on one spot the larger is enough, and a vertex on a leg changes nothing.
#[test]
fn dearer_copies_of_the_sites_and_more_vertices_leave_the_optimum() {
    let mut feasible = 0;
    for seed in seeds(120) {
        let (small, rng) = (random_ground(seed), &mut Rng::with_seed(seed));
        let mut parts = small.parts().clone();
        let free = small.parts().sites.iter().filter(|site| site.installed_diameter.is_none());
        for site in free.cycle().take([60, 500][rng.usize(..2)]) {
            parts.sites.push(site.clone().with_cost(site.cost + rng.f64().powi(4)));
        }
        rng.shuffle(&mut parts.sites);
        let cuts = [1, 7, 400][rng.usize(..3)];
        for line in &mut parts.lines {
            let cut = |leg: &[Position]| {
                Vec::from_iter((1..=cuts).map(|at| leg[0].between(leg[1], f64::from(at) / f64::from(cuts))))
            };
            *line = [line[0]].into_iter().chain(line.windows(2).flat_map(cut)).collect();
        }
        feasible += u64::from(check(seed, &parts.try_into().unwrap(), bracket(&small), false));
    }
    assert!(feasible > seeds(120).end / 5, "{feasible}");
}

struct OneNode {
    spare_threads: usize,
}

impl<Cover> Driver<Cover> for OneNode {
    fn carry_on(&mut self, findings: &mut Findings<Cover>) -> bool {
        findings.nodes == 0
    }
}

impl Pilot for OneNode {
    fn must_stop(&self) -> bool {
        false
    }

    fn scratch_bytes(&self) -> u64 {
        u64::MAX
    }

    fn spare_threads(&self) -> usize {
        self.spare_threads
    }
}

/// The bound and the cost at a gap of 1%, or after many nodes.
fn search(ground: &Ground, spare_threads: usize, tune: fn(&mut Tuning)) -> (f64, f64) {
    let mut settings = Settings::default();
    settings.gap = 0.01;
    let Prepared { mut problem, mut frontier } = prepare(ground, &settings, &|| false).unwrap();
    tune(&mut problem.tuning);
    let mut diver = Diver::new(&problem);
    for _ in 0..60 {
        let Some(entry) = frontier.take(&problem, drop) else { break };
        let (mut stack, mut findings) =
            (vec![Arc::unwrap_or_clone(entry.subproblem)], Findings::new(frontier.best_cost()));
        diver.build_on(frontier.incumbent.clone());
        diver.dive(&problem, &mut stack, &mut findings, &mut OneNode { spare_threads });
        frontier.merge(&problem, findings);
        stack.into_iter().for_each(|open| _ = frontier.open(open));
    }
    (frontier.lower_bound(f64::INFINITY), frontier.best_cost())
}

fn river(seed: u64, km: u32, spacing: f64) -> Ground {
    let (mut rng, mut at, mut heading) = (Rng::with_seed(seed), Position::new(10.0, 20.0), 90.0);
    let line = (0..2 * km).map(|_| {
        heading = 90.0 + 0.8 * (heading - 90.0) + 100.0 * (rng.f64() - 0.5);
        at = at.moved(500.0, heading);
        at
    });
    let mut stock = Stock::new();
    stock.push("", Disc::new(30.0, 4.0).with_diameters(0.0, 3.0).with_count(km.into())).unwrap();
    stock.push("", Disc::new(50.0, 1.0).with_diameters(0.0, 8.0).with_count(u64::from(km / 20))).unwrap();
    let mut parts = Ground::builder(stock).line(line).spacing(spacing).build().unwrap().parts().clone();
    parts.goal = if seed.is_multiple_of(2) { Goal::ALL } else { Goal::Share(0.8) };
    parts.try_into().unwrap()
}

fn assert_agree(seed: u64, one: (f64, f64), other: (f64, f64)) {
    let is_close = |(bound, cost): (f64, f64)| bound >= 0.97 * cost;
    assert!(
        one.0.max(other.0) <= one.1.min(other.1) && is_close(one) && is_close(other),
        "seed {seed}: {one:?} {other:?}"
    );
}

#[test]
fn no_bound_with_the_short_cuts_passes_a_cover_without_them() {
    for seed in seeds(6) {
        let ground = river(seed, 60, 0.1);
        let plain = search(&ground, 0, |tuning| {
            (tuning.rings, tuning.glances, tuning.discount) = (false, false, false)
        });
        assert_agree(seed, search(&ground, 0, |_| {}), plain);
    }
}

#[test]
fn threads_that_share_a_node_agree_with_one() {
    for seed in seeds(2) {
        let ground = river(seed, 8000, 0.4);
        assert_agree(seed, search(&ground, 1 + seed as usize % 2, |_| {}), search(&ground, 0, |_| {}));
    }
}
