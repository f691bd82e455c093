//! Budgets, priorities, redundancy, required sites and the curve, alone and together, against enumeration.

use std::num::NonZeroUsize;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use linecover_common::ground::{Goal, Limits};
use linecover_common::testing::{Bracket, MaskedOracle, random_wishful_ground};
use linecover_common::{Ground, Settings, Solution, Status, plan};

const GAP: f64 = 2e-3;
const MOST_NODES: u64 = 3000;

fn settings(gap: f64, node_limit: u64) -> Settings {
    let mut settings = Settings::default();
    (settings.gap, settings.threads, settings.node_limit) = (gap, NonZeroUsize::new(1), Some(node_limit));
    settings
}

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("LINECOVER_SEEDS").map_or(usual, |text| text.parse().unwrap())
}

/// The bound is weak where only some of the lines need their several sensors, and a proof can then take long.
fn nodes_for(ground: &Ground) -> u64 {
    let parts = ground.parts();
    if parts.redundancy > 1 && ![Goal::ALL, Goal::Reachable].contains(&parts.goal) { 24 } else { MOST_NODES }
}

/// The whole search, once it and the search at each smaller node limit have passed the `check`.
fn at_every_node_limit(ground: &Ground, seed: u64, check: impl Fn(&Solution)) -> Solution {
    let nodes = nodes_for(ground);
    let whole = plan(ground, &settings(GAP, nodes)).unwrap();
    check(&whole);
    let is_proved = matches!(whole.status, Status::Optimal | Status::Infeasible) && whole.gap() <= GAP;
    assert!(is_proved || (nodes < MOST_NODES && whole.status == Status::NodeLimit), "seed {seed}: {whole:?}");
    for limit in (0..whole.nodes).filter(|&limit| limit < 12 || limit.is_power_of_two()) {
        check(&plan(ground, &settings(GAP, limit)).unwrap());
    }
    check(&plan(ground, &settings(0.03, nodes)).unwrap());
    whole
}

fn within(value: f64, [least, most]: [f64; 2]) -> bool {
    least - 1e-6 <= value && value <= most + 1e-6
}

fn assert_as_stated(oracle: &MaskedOracle, solution: &Solution, seed: u64) {
    assert!(within(solution.reachable, oracle.reachable()), "seed {seed}: {solution:?}");
    if solution.cost.is_finite() {
        let (sensors, left_out) =
            (&solution.sensors, solution.uncovered.iter().map(|stretch| stretch.length).sum::<f64>());
        let is_alone =
            |index: usize| within(sensors[index].covers_alone.unwrap(), oracle.covered_alone(sensors, index));
        let facts = [
            oracle.allows(sensors),
            within(solution.covered, oracle.covered(sensors)),
            within(solution.covered_share(), oracle.covered_share(sensors)),
            within(solution.covered + left_out, [solution.length; 2]),
            within(sensors.iter().map(|sensor| sensor.cost).sum(), [solution.cost; 2]),
            (0..sensors.len()).all(is_alone),
        ];
        assert!(!facts.contains(&false), "seed {seed}: {facts:?} {solution:?}");
    }
}

fn assert_true_costs(Bracket { low, high }: Bracket, solution: &Solution, seed: u64) {
    let is_true = solution.lower_bound <= high * (1.0 + 1e-9) + 1e-9 && low * (1.0 - 1e-9) <= solution.cost;
    assert!(is_true, "seed {seed}: the optimum is from {low} to {high}\n{solution:?}");
    let Goal::Share(share) = solution.ground.as_ref().unwrap().parts().goal else { return };
    assert!(solution.cost.is_infinite() || solution.covered_share() >= share, "seed {seed}: {solution:?}");
}

#[test]
fn with_any_wishes_the_cheapest_plan_lies_between_bound_and_cost() {
    let (mut met, mut infeasible) = ([0; 5], 0);
    for seed in seeds(250) {
        let ground = random_wishful_ground(seed);
        let (oracle, parts) = (MaskedOracle::new(&ground), ground.parts());
        let bracket = oracle.bracket();
        let whole = at_every_node_limit(&ground, seed, |solution| {
            assert_true_costs(bracket, solution, seed);
            assert_as_stated(&oracle, solution, seed);
        });
        if let Some(share) = whole.stock_share {
            assert!(oracle.bracket_of([share; 2]).low.is_finite(), "seed {seed}: {whole:?}");
        }
        let wishes = [
            parts.has_priorities(),
            parts.priorities.iter().any(|priority| priority.must_cover),
            parts.redundancy > 1,
            parts.sites.iter().any(|site| site.required.is_some()),
            parts.sites.iter().any(|site| site.is_excluded),
        ];
        met.iter_mut()
            .zip(wishes)
            .for_each(|(count, has)| *count += u64::from(has && whole.status == Status::Optimal));
        infeasible += u64::from(whole.status == Status::Infeasible);
    }
    assert!(
        met.iter().chain([&infeasible]).all(|&count| count > seeds(250).end / 50),
        "{met:?} {infeasible}"
    );
}

#[test]
fn no_plan_within_a_budget_covers_more_than_the_upper_bound() {
    let (mut partial, mut complete, mut infeasible) = (0, 0, 0);
    for seed in seeds(150) {
        let ground = random_wishful_ground(seed);
        let oracle = MaskedOracle::new(&ground);
        // A plan for a share is a tighter witness than enumeration, and its cost is a budget that is just enough.
        let witness = plan(&ground, &settings(GAP, 50)).unwrap();
        let budget = match seed % 8 {
            0 => f64::INFINITY,
            1..5 if witness.cost.is_finite() => witness.cost,
            _ => 5.0 * (seed / 8 % 25) as f64,
        };
        let [least, everything] =
            [oracle.bracket_of([0.0; 2]), MaskedOracle::new(&ground.with_goal(Goal::Reachable)).bracket()];
        let whole = at_every_node_limit(&ground.with_goal(Goal::Budget(budget)), seed, |solution| {
            assert_as_stated(&oracle, solution, seed);
            let Some(bound) = solution.upper_bound else {
                return assert!(
                    solution.status == Status::Infeasible
                        && (least.high > budget || least.high.is_infinite()),
                    "seed {seed}: {solution:?}"
                );
            };
            let beyond = oracle.bracket_of([bound + 1e-5; 2]).high;
            let facts = [
                solution.cost.is_infinite()
                    || (solution.cost <= budget * (1.0 + 1e-15) && solution.covered_share() <= bound),
                beyond > budget || beyond.is_infinite(),
                witness.cost > budget || witness.covered_share() <= bound + 1e-5,
                solution.lower_bound <= everything.high * (1.0 + 1e-9) + 1e-9,
            ];
            assert!(!facts.contains(&false), "seed {seed}, budget {budget}: {facts:?} {solution:?}");
        });
        let is_complete = whole.covered_share() >= whole.reachable_share() - 1e-9;
        if everything.high * (1.0 + GAP) < budget && whole.status != Status::NodeLimit {
            assert!(
                is_complete && whole.cost * (1.0 - GAP) <= everything.high + 1e-9,
                "seed {seed}: {whole:?}"
            );
        }
        *(if whole.cost.is_infinite() {
            &mut infeasible
        } else if is_complete {
            &mut complete
        } else {
            &mut partial
        }) += 1;
    }
    assert!(
        [partial, complete, infeasible].iter().all(|&count| count > seeds(150).end / 20),
        "{partial} {complete} {infeasible}"
    );
}

#[test]
fn every_point_of_a_curve_is_a_plan_with_a_true_bound() {
    let mut drawn = 0;
    for seed in seeds(40) {
        let ground = random_wishful_ground(seed).with_goal(Goal::Budget(f64::INFINITY));
        let top = plan(&ground, &settings(0.01, 50)).unwrap();
        for nodes in [0, 1, 3, nodes_for(&ground)].into_iter().filter(|_| top.cost.is_finite()) {
            let limits = Limits {
                settings: &settings(0.01, nodes),
                started: Instant::now(),
                interrupt: &AtomicBool::new(false),
            };
            let points = ground.curve(&top, 4, (limits, None), &|_| {}).unwrap();
            for point in &points {
                let oracle = MaskedOracle::new(point.ground.as_ref().unwrap());
                assert_true_costs(oracle.bracket(), point, seed);
                assert_as_stated(&oracle, point, seed);
                assert!(nodes < MOST_NODES || point.status == Status::Optimal, "seed {seed}: {point:?}");
            }
            let rises = points.is_sorted_by(|a, b| a.cost <= b.cost && a.lower_bound <= b.lower_bound);
            assert!(
                rises && points[points.len() - 1].covered_share() >= top.covered_share() - 2e-6,
                "seed {seed}"
            );
            drawn += u64::from(points.len() == 4);
        }
    }
    assert!(drawn > seeds(40).end, "{drawn}");
}
