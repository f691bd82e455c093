//! The real scheduler and the real search on a virtual clock, under lost, late and repeated messages, worker
//! crashes and coordinator restarts.

mod checks;
mod world;

use linecover_common::Status;
use linecover_common::testing::{assert_valid_cover, at_most};

use self::world::{Tally, World};

#[test]
fn ten_thousand_faulty_schedules_lose_nothing_and_end_at_the_optimum() {
    let schedules = std::env::var("LINECOVER_SEEDS").map_or(10_000, |text| text.parse().unwrap());
    let mut tally = Tally::default();
    for seed in 0..schedules {
        let mut world = World::new(seed);
        world.run(&mut tally);
        for job in &world.jobs {
            let solution = job.result.as_ref().unwrap_or_else(|| panic!("seed {seed}: a job never ended"));
            assert_valid_cover(&job.instance, solution);
            assert_eq!(solution.status, Status::Optimal, "seed {seed}");
            assert!(
                at_most(solution.lower_bound, job.optimum) && solution.gap() <= 1e-9,
                "seed {seed}: {solution:?}"
            );
        }
    }
    // The faults must really have struck.
    let Tally { lost, repeated, crashes, restarts, late_reports, expired_leases } = tally;
    assert!(
        [lost, repeated, crashes, restarts, late_reports, expired_leases]
            .iter()
            .all(|&count| count > schedules / 2),
        "{tally:?}"
    );
}
