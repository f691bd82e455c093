//! Ground plans written and checked again.

use linecover_common::ground::Parts;
use linecover_common::testing::{random_ground, random_wishful_ground};
use linecover_common::{Ground, Settings, plan};
use linecover_formats::claim::Claim;
use linecover_formats::write::{Plan, write_csv, write_geojson, write_json, write_svg};
use linecover_verify::{Difference, difference, verify_ground};

#[test]
fn every_plan_verifies_in_every_format_and_fails_with_any_free_sensor_a_little_smaller() {
    let mut shrunk = 0;
    for seed in 0..300 {
        let (ground, mut settings) = (random_ground(seed), Settings::for_plans());
        settings.gap = if seed % 2 == 0 { 0.0 } else { 0.01 };
        settings.threads = Some(std::num::NonZeroUsize::MIN);
        let solution = plan(&ground, &settings).unwrap();
        let [json, csv, map, svg] = [write_json, write_csv, write_geojson, write_svg].map(|write| {
            let mut bytes = Vec::new();
            write(&mut bytes, Plan::new(&solution)).unwrap();
            String::from_utf8(bytes).unwrap()
        });
        assert!(
            roxmltree::Document::parse(&svg).is_ok() && !svg.contains("NaN") && !svg.contains("inf "),
            "seed {seed}: {svg}"
        );
        for text in [&json, &csv, &map] {
            let claim = Claim::parse(text).unwrap();
            let (verdict, coverage) = verify_ground(&ground, &claim).unwrap();
            let is_right = if solution.cost.is_finite() {
                verdict.faults.is_empty()
            } else {
                !coverage.holes.is_empty()
            };
            assert!(claim.is_on_ground() && is_right, "seed {seed}: {verdict:?}\n{text}");
        }
        for (index, sensor) in solution.sensors.iter().enumerate() {
            let (disc, smaller) = (ground.stock().disc(sensor.row - 1), sensor.diameter - 2e-4);
            let would_save =
                disc.cost(sensor.diameter) - disc.cost(smaller) > solution.cost - solution.lower_bound;
            if would_save && smaller >= disc.min_diameter {
                let mut claim = Claim::parse(&json).unwrap();
                claim.discs[index].diameter = smaller;
                assert!(
                    !verify_ground(&ground, &claim).unwrap().1.holes.is_empty(),
                    "seed {seed}: 10 cm of disc {index} cover nothing"
                );
                shrunk += 1;
            }
        }
    }
    assert!(shrunk > 100);
}

#[test]
fn the_search_and_the_check_agree_on_budgets_priorities_redundancy_and_required_sites() {
    let (mut checked, mut thinned) = (0, 0);
    for seed in 0..300 {
        // Its sight is made up, and no terrain would give it.
        let parts = Parts { optics: None, sight: None, ..random_wishful_ground(seed).parts().clone() };
        let (ground, mut settings) = (Ground::try_from(parts).unwrap(), Settings::for_plans());
        (settings.threads, settings.node_limit) = (Some(std::num::NonZeroUsize::MIN), Some(30));
        let (solution, mut json) = (plan(&ground, &settings).unwrap(), Vec::new());
        if !solution.cost.is_finite() {
            continue;
        }
        write_json(&mut json, Plan::new(&solution)).unwrap();
        let mut claim = Claim::from_bytes(&json).unwrap();
        let (verdict, coverage) = verify_ground(&ground, &claim).unwrap();
        let errors = [
            coverage.share - solution.covered_share(),
            (coverage.covered - solution.covered) / ground.length(),
        ];
        assert!(
            verdict.faults.is_empty() && errors.iter().all(|error| error.abs() < 2e-3),
            "seed {seed}: {errors:?} {verdict:?}"
        );
        checked += 1;
        if let Some(alone) = solution
            .sensors
            .last()
            .and_then(|sensor| sensor.covers_alone)
            .filter(|_| ground.parts().redundancy == 1)
        {
            claim.discs.pop();
            let thinner = verify_ground(&ground, &claim).unwrap().1;
            let Difference { removed, gained, lost, .. } = difference(ground.parts(), &coverage, &thinner);
            let is_right =
                removed.len() == 1 && gained < 1e-5 && (lost - alone).abs() < 2e-3 * ground.length();
            assert!(is_right, "seed {seed}: gained {gained}, lost {lost}, alone {alone}");
            thinned += 1;
        }
    }
    assert!(checked > 100 && thinned > 30, "{checked} {thinned}");
}
