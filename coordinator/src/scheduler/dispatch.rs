//! Who gets which work, and for how long.

use std::time::Duration;

use linecover_common::any::{Abilities, ToWorker};

use super::roster::Strength;
use super::{Output, Scheduler};

/// While threads wait for work, a slice only has to split its subproblem.
const HUNGRY_SLICE: Duration = Duration::from_millis(1);
/// But many busy threads on such short slices would swamp the coordinator.
const HUNGRY_SLICE_PER_THREAD: Duration = Duration::from_micros(100);
/// A young job gets short slices, because its first dives may be in the wrong place.
const SHORTEST_SLICE: Duration = Duration::from_millis(4);
/// Long enough to hide a round trip, short enough for a new job to get its turn at once.
const LONGEST_SLICE: Duration = Duration::from_millis(50);
/// On a large cluster slices grow, which holds the reports to 5,000 a second.
const SLICE_PER_THREAD: Duration = Duration::from_micros(200);
/// But never so far that a dead worker takes seconds of search with it.
const SLICE_CEILING: Duration = Duration::from_secs(2);

impl Scheduler {
    pub(super) fn dispatch(&mut self, now: Duration) {
        let mut class = None;
        while let Some(abilities) = self.roster.class_after(class) {
            self.serve(abilities, now);
            class = Some(abilities);
        }
    }

    /// Serves the hungry workers of a class, each from the job that has had the least search time.
    fn serve(&mut self, abilities: Abilities, now: Duration) {
        while let Some((worker, is_idle)) = self.roster.next_hungry(abilities) {
            let ready = self
                .jobs
                .iter_mut()
                .filter(|(_, job)| job.has_work() && abilities.meet(job.spec.problem.needs()));
            let Some((&id, job)) = ready.min_by_key(|(_, job)| job.service) else { return };
            let Strength { threads, idle_threads } = self.roster.able(job.spec.problem.needs());
            // Work queued at a busy worker is out of reach for the next idle one, so only a surplus is queued.
            // Nor may another job fill the queue, or no thread would ever fall idle for this one.
            // A long node would wait there while better ones come up.
            if !is_idle && (job.pooled() < threads || job.has_long_nodes()) {
                return;
            }

            let longest = (SLICE_PER_THREAD * threads as u32).clamp(LONGEST_SLICE, SLICE_CEILING);
            let others_would_wait = idle_threads > job.pooled();
            let slice = if others_would_wait {
                (HUNGRY_SLICE_PER_THREAD * (threads - idle_threads) as u32).clamp(HUNGRY_SLICE, longest)
            } else {
                (job.busy / threads as u32).clamp(SHORTEST_SLICE, longest)
            };
            // A job that could not use its share has no claim to it later.
            job.service = job.service.max(self.virtual_time.saturating_sub(longest));
            self.virtual_time = self.virtual_time.max(job.service);

            self.next_lease += 1;
            let Some(mut assignment) = job.lease(id, self.next_lease, slice, threads) else { continue };
            if job.has_long_nodes() {
                assignment.idle_threads = job.threads_to_spare(idle_threads.saturating_sub(1)) as u32;
            }
            if self.roster.grant(worker, id, assignment.lease, now) {
                let (problem, memory_limit) = (job.spec.problem.clone(), job.spec.memory_limit);
                self.outputs.push(Output::Send(worker, ToWorker::Problem { job: id, problem, memory_limit }));
            }
            self.outputs.push(Output::Send(worker, ToWorker::Assignment(assignment)));
        }
    }
}
