//! A simulation: the real scheduler and the real search of a ground job, with up to 256 workers on a virtual clock.
//! Usage: ground_simulation STOCK ROUTE SITES SECONDS [WORKERS...]
//!
//! One worker searches for the seconds given. The others run until they have its bound, or have had three times as
//! long between them. Unlike the gap, the bound does not hang on a lucky cover.

mod ground_case;
mod virtual_cluster;

use std::cell::Cell;
use std::time::Duration;

use linecover_common::any::{Assignment, Cover, Diver, Findings, Report};
use linecover_common::search::{Driver, Pilot};
use linecover_common::{Ground, Settings, Solution, ground};
use linecover_coordinator::scheduler::SavedJob;

use ground_case::processor_time;

const GAP: f64 = 0.001;

/// A node of a ground job outlasts any slice.
struct OneNode {
    idle_threads: usize,
}

impl Driver<Cover> for OneNode {
    fn carry_on(&mut self, findings: &mut Findings) -> bool {
        findings.nodes == 0
    }
}

impl Pilot for OneNode {
    fn must_stop(&self) -> bool {
        false
    }

    fn idle_threads(&self) -> usize {
        self.idle_threads
    }

    fn scratch_bytes(&self) -> u64 {
        u64::MAX
    }
}

/// How the job ended, with the time of `prepare` in its seconds, and the share of them that workers were busy.
fn simulate(ground: &Ground, workers: u32, is_enough: &dyn Fn(&Solution) -> bool) -> (Solution, f64) {
    let (mut settings, started) = (Settings::default(), processor_time());
    settings.gap = GAP;
    let job = SavedJob::new(
        ground::prepare(ground, &settings, &|| false).unwrap().into(),
        &settings,
        Duration::ZERO,
    );
    let (preparing, problem, mut all_busy) = (processor_time() - started, job.spec.problem.clone(), 0.0);
    let mut diver = Diver::new(&problem);
    let search = |work: Assignment| {
        let (started, mut driver) = (processor_time(), OneNode { idle_threads: work.idle_threads as usize });
        let report = work.search(&problem, &mut diver, &mut driver);
        let busy = processor_time() - started;
        all_busy += busy.as_secs_f64();
        Report { busy, ..report }
    };
    let mut ended = virtual_cluster::run(job, workers, search, Some(is_enough));
    ended.seconds += preparing.as_secs_f64();
    let busy = (all_busy / (f64::from(workers) * ended.seconds)).min(1.0);
    (ended, busy)
}

fn main() {
    let arguments = ground_case::arguments();
    let [stock, route, sites, seconds, workers @ ..] = &arguments[..] else { return };
    let (ground, seconds): (_, f64) = (ground_case::read([stock, route, sites]), seconds.parse().unwrap());
    // It is timed when it first had its last bound, so that a lull at the end does not flatter the others.
    let first_had = Cell::new((0.0, 0.0));
    let (alone, _) = simulate(&ground, 1, &|job| {
        if job.lower_bound > first_had.get().0 {
            first_had.set((job.lower_bound, job.seconds));
            eprintln!("1 worker, {:.2} s: bound {:.0}, cost {:.0}", job.seconds, job.lower_bound, job.cost);
        }
        job.seconds >= seconds
    });
    let (bound, time) = first_had.get();
    println!("| workers | time to a bound of {bound:.0} | gap then | nodes | busy | speed-up | efficiency |");
    println!("| --: | --: | --: | --: | --: | --: | --: |");
    println!("| 1 | {time:.1} s | {:.2}% | {} | 100% | | |", 100.0 * alone.gap(), alone.nodes);
    for workers in workers.iter().map(|count| count.parse().unwrap()) {
        let allowed = 3.0 * seconds / f64::from(workers);
        let (ended, busy) =
            simulate(&ground, workers, &|job| job.lower_bound >= bound || job.seconds >= allowed);
        print!(
            "| {workers} | {:.1} s | {:.2}% | {} | {:.0}% | ",
            ended.seconds,
            100.0 * ended.gap(),
            ended.nodes,
            100.0 * busy
        );
        let speedup = time / ended.seconds;
        match ended.lower_bound >= bound {
            true => println!("{speedup:.1} | {:.0}% |", 100.0 * speedup / f64::from(workers)),
            false => println!("stopped at {:.0} | under 33% |", ended.lower_bound),
        }
    }
}
