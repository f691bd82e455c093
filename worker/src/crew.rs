//! The search threads of one session, and the jobs they know.

use std::collections::{BTreeSet, HashMap};
use std::io;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use linecover_common::any::Diver;
use linecover_common::any::{Assignment, FromWorker, ToWorker};
use linecover_common::search::messages::JobId;
use linecover_common::search::{Malformed, Model, spare_share};
use linecover_proto::v1::WorkerMessage;
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};

use crate::Config;
use crate::slice::{self, KnownJob};

/// A thread keeps its working memory for this many jobs, and frees that of ended jobs this often.
const DIVERS_KEPT: usize = 4;
const TIDY_INTERVAL: Duration = Duration::from_secs(1);

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Dropping it stops the threads. Each first reports what it has done.
pub(crate) struct Crew {
    jobs: HashMap<JobId, Arc<KnownJob>>,
    tasks: mpsc::Sender<Task>,
    leases: Arc<Mutex<BTreeSet<u64>>>,
    outgoing: UnboundedSender<WorkerMessage>,
    memory_limit: u64,
    threads: u64,
}

struct Task {
    job: Arc<KnownJob>,
    assignment: Assignment,
    _held: HeldLease,
}

/// Heartbeats renew a lease only while this lives, so a thread that dies cannot hold work for ever.
struct HeldLease(u64, Arc<Mutex<BTreeSet<u64>>>);

impl Drop for HeldLease {
    fn drop(&mut self) {
        lock(&self.1).remove(&self.0);
    }
}

impl Crew {
    pub fn start(config: &Config) -> io::Result<(Self, UnboundedReceiver<WorkerMessage>)> {
        let ((tasks, queue), (outgoing, to_send)) = (mpsc::channel(), unbounded_channel());
        let (queue, leases, size) =
            (Arc::new(Mutex::new(queue)), Arc::<Mutex<BTreeSet<u64>>>::default(), config.threads.get());
        for _ in 0..size {
            let (queue, outgoing, leases) = (queue.clone(), outgoing.clone(), leases.clone());
            let spare_threads = move || spare_share(size, lock(&leases).len());
            std::thread::Builder::new()
                .name("search".into())
                .spawn(move || work(&queue, &spare_threads, &outgoing))?;
        }
        let (memory_limit, threads) = (config.memory_limit, config.threads.get() as u64);
        Ok((Self { jobs: HashMap::new(), tasks, leases, outgoing, memory_limit, threads }, to_send))
    }

    pub fn receive(&mut self, message: ToWorker) -> Result<(), Malformed> {
        match message {
            ToWorker::Problem { job, problem, memory_limit } => {
                let scratch_bytes =
                    memory_limit.map_or(u64::MAX, |limit| limit / 2).min(self.memory_limit) / self.threads;
                self.jobs.entry(job).or_insert_with(|| Arc::new(KnownJob::new(problem, scratch_bytes)));
            }
            ToWorker::Assignment(assignment) => {
                let job = self
                    .jobs
                    .get(&assignment.job)
                    .ok_or(Malformed("an assignment came before its problem"))?
                    .clone();
                assignment
                    .subproblems
                    .iter()
                    .try_for_each(|subproblem| job.problem.check_subproblem(subproblem))?;
                lock(&self.leases).insert(assignment.lease);
                let held = HeldLease(assignment.lease, self.leases.clone());
                self.tasks
                    .send(Task { job, assignment, _held: held })
                    .map_err(|_| Malformed("no search thread is left"))?;
            }
            ToWorker::BestCost { job, cost } => {
                self.jobs.get(&job).into_iter().for_each(|job| job.learn_cost(cost))
            }
            ToWorker::Forget { job } => self.jobs.remove(&job).into_iter().for_each(|job| job.end()),
        }
        Ok(())
    }

    pub fn send_heartbeat(&self) {
        let leases = lock(&self.leases).iter().copied().collect();
        // If the session is over, its other half is about to say so.
        self.outgoing.send(FromWorker::Heartbeat { leases }.into()).ok();
    }

    pub fn is_busy(&self) -> bool {
        !lock(&self.leases).is_empty()
    }
}

impl Drop for Crew {
    fn drop(&mut self) {
        self.jobs.values().for_each(|job| job.end());
    }
}

fn work(
    queue: &Mutex<Receiver<Task>>,
    spare_threads: &dyn Fn() -> usize,
    outgoing: &UnboundedSender<WorkerMessage>,
) {
    let mut divers: Vec<(Arc<KnownJob>, Diver)> = Vec::new();
    loop {
        let next = lock(queue).recv_timeout(TIDY_INTERVAL);
        divers.retain(|(job, _)| !job.has_ended());
        let Task { job, assignment, _held } = match next {
            Ok(task) => task,
            Err(RecvTimeoutError::Timeout) => continue,
            Err(RecvTimeoutError::Disconnected) => return,
        };
        let kept = divers.iter().position(|(known, _)| Arc::ptr_eq(known, &job));
        let mut diver = kept.map_or_else(|| Diver::new(&job.problem), |at| divers.remove(at).1);
        slice::search(&job, assignment, &mut diver, spare_threads, &|message| {
            drop(outgoing.send(message.into()))
        });
        divers.insert(0, (job, diver));
        divers.truncate(DIVERS_KEPT);
    }
}
