//! Drives a search on the threads of this process.

use std::num::NonZeroUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::{BatchSize, Bounded, Diver, Driver, Findings, Frontier, Model, Pilot};
use crate::{Progress, Settings, Status, WorkerShare};

/// An easy instance is solved before any thread is started, or the cores even counted.
const SOLO_TIME: Duration = Duration::from_millis(2);
const TICK: Duration = Duration::from_millis(10);
const TICKS_PER_REPORT: u32 = 10;

/// The cores that the affinity mask and the container's quota allow.
pub fn default_threads() -> NonZeroUsize {
    thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)
}

/// The idle threads that each busy one may borrow.
pub fn spare_share(threads: usize, busy: usize) -> usize {
    threads / busy.clamp(1, threads) - 1
}

/// The user's interrupt, or the time limit.
pub fn reason_to_stop(settings: &Settings, started: Instant, interrupt: &AtomicBool) -> Option<Status> {
    if interrupt.load(Relaxed) {
        return Some(Status::Interrupted);
    }
    settings.time_limit.filter(|&limit| started.elapsed() >= limit).map(|_| Status::TimeLimit)
}

pub(crate) struct Ended<M: Model> {
    pub frontier: Frontier<M>,
    pub status: Status,
    pub workers: Vec<WorkerShare>,
}

struct State<M: Model> {
    frontier: Frontier<M>,
    status: Status,
    seats: Vec<Seat>,
    /// Nodes that running slices may still use of the node limit.
    nodes_promised: u64,
}

/// What one thread has done, and what it holds now.
#[derive(Clone, Default)]
struct Seat {
    nodes: u64,
    held: usize,
    least_bound: f64,
}

impl<M: Model> State<M> {
    fn bound_out(&self) -> f64 {
        self.seats
            .iter()
            .filter(|seat| seat.held > 0)
            .fold(f64::INFINITY, |least, seat| least.min(seat.least_bound))
    }
}

struct Crew<'a, M: Model> {
    problem: &'a M,
    settings: &'a Settings,
    started: Instant,
    interrupt: &'a AtomicBool,
    state: Mutex<State<M>>,
    changed: Condvar,
    best_cost: AtomicU64,
    idle: AtomicUsize,
    busy: AtomicUsize,
    size: OnceLock<usize>,
    ended: AtomicBool,
    /// Set once a watcher looks after the clock, so that nodes need not read it.
    watched: AtomicBool,
}

pub(crate) fn search_on_threads<M: Model>(
    problem: &M,
    frontier: Frontier<M>,
    settings: &Settings,
    started: Instant,
    interrupt: &AtomicBool,
    on_progress: &(dyn Fn(&Progress) + Sync),
) -> Ended<M> {
    let crew = Crew {
        problem,
        settings,
        started,
        interrupt,
        best_cost: AtomicU64::new(frontier.best_cost().to_bits()),
        state: Mutex::new(State {
            seats: vec![Seat { nodes: frontier.nodes, ..Seat::default() }],
            frontier,
            status: Status::Running,
            nodes_promised: 0,
        }),
        changed: Condvar::new(),
        idle: AtomicUsize::new(0),
        busy: AtomicUsize::new(0),
        size: OnceLock::new(),
        ended: AtomicBool::new(false),
        watched: AtomicBool::new(false),
    };
    thread::scope(|scope| {
        let crew = &crew;
        let recruit = || {
            // If the system refuses a thread, those that did start do the work.
            let watching = thread::Builder::new().spawn_scoped(scope, || crew.watch(on_progress)).is_ok();
            crew.watched.store(watching, Relaxed);
            for seat in 1..crew.size() {
                crew.lock().seats.push(Seat::default());
                if thread::Builder::new().spawn_scoped(scope, move || crew.work(seat, None)).is_err() {
                    break;
                }
            }
        };
        crew.work(0, Some(&recruit));
    });
    let State { frontier, status, seats, .. } =
        crew.state.into_inner().unwrap_or_else(PoisonError::into_inner);
    let status = frontier.verdict(problem, f64::INFINITY).unwrap_or(status);
    let shares = seats
        .iter()
        .enumerate()
        .map(|(index, seat)| WorkerShare::new(format!("thread-{}", index + 1), seat.nodes));
    Ended { frontier, status, workers: shares.collect() }
}

impl<M: Model> Crew<'_, M> {
    fn lock(&self) -> MutexGuard<'_, State<M>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn size(&self) -> usize {
        *self.size.get_or_init(|| self.settings.threads.unwrap_or_else(default_threads).get())
    }

    fn end(&self, state: &mut State<M>, status: Status) {
        if !state.status.is_final() {
            state.status = status;
        }
        self.ended.store(true, Relaxed);
        self.changed.notify_all();
    }

    fn outside_reason_to_stop(&self) -> Option<Status> {
        reason_to_stop(self.settings, self.started, self.interrupt)
    }

    fn watch(&self, on_progress: &dyn Fn(&Progress)) {
        for tick in (0..TICKS_PER_REPORT).cycle() {
            let waited = self.changed.wait_timeout_while(self.lock(), TICK, |state| !state.status.is_final());
            let mut state = waited.unwrap_or_else(PoisonError::into_inner).0;
            if let Some(reason) = self.outside_reason_to_stop() {
                self.end(&mut state, reason);
            }
            if state.status.is_final() {
                return;
            }
            if tick == 0 {
                let held = state.seats.iter().map(|seat| seat.held).sum();
                let progress = state.frontier.progress(
                    self.problem,
                    state.bound_out(),
                    held,
                    self.started.elapsed().as_secs_f64(),
                );
                drop(state);
                on_progress(&progress);
            }
        }
    }

    fn work(&self, seat: usize, recruit: Option<&dyn Fn()>) {
        let _wake_others_on_panic = EndOnDrop(self);
        let mut diver = Diver::new(self.problem);
        let mut pilot = SlicePilot { crew: self, nodes: 0, threads: 1, recruit };
        let (mut stack, mut batch) = (Vec::new(), BatchSize::default());
        let mut state = self.lock();
        while let Some((holding, nodes)) = self.take_slice(state, seat, batch, &mut stack) {
            let mut findings = Findings::new(holding.frontier.best_cost());
            pilot.threads = holding.seats.len() as u64;
            diver.build_on(holding.frontier.cover_to_share(self.problem));
            drop(holding);
            pilot.nodes = nodes;
            let given = stack.len();
            self.busy.fetch_add(1, Relaxed);
            let untouched = diver.dive(self.problem, &mut stack, &mut findings, &mut pilot);
            self.busy.fetch_sub(1, Relaxed);
            batch.observe(given - untouched, findings.nodes as f64 / nodes as f64);

            state = self.lock();
            state.nodes_promised -= nodes;
            state.seats[seat] = Seat { nodes: state.seats[seat].nodes + findings.nodes, ..Seat::default() };
            state.frontier.merge(self.problem, findings);
            self.best_cost.fetch_min(state.frontier.best_cost().to_bits(), Relaxed);
            for subproblem in stack.drain(..) {
                state.frontier.open(subproblem);
            }
            if self.idle.load(Relaxed) > 0 {
                self.changed.notify_all();
            }
        }
    }

    /// Fills `stack`, best bound on top, and grants a number of nodes. `None` once the search has ended.
    fn take_slice<'a>(
        &self,
        mut state: MutexGuard<'a, State<M>>,
        seat: usize,
        batch: BatchSize,
        stack: &mut Vec<M::Subproblem>,
    ) -> Option<(MutexGuard<'a, State<M>>, u64)> {
        while !state.status.is_final() {
            let nodes_left =
                self.settings.node_limit.unwrap_or(u64::MAX).saturating_sub(state.frontier.nodes);
            if let Some(reason) = self.reason_to_stop(&state, nodes_left) {
                self.end(&mut state, reason);
                break;
            }
            // Slices are measured in nodes, so that one thread repeats its search exactly.
            let (shortest, longest) = self.problem.slice_nodes().into_inner();
            let nodes =
                (state.frontier.nodes / 8).clamp(shortest, longest).min(nodes_left - state.nodes_promised);
            let wanted = if nodes == 0 { 0 } else { batch.get(state.frontier.pool.len(), state.seats.len()) };
            let entries = std::iter::from_fn(|| state.frontier.take(self.problem, drop)).take(wanted);
            stack.extend(entries.map(|entry| Arc::unwrap_or_clone(entry.subproblem)));
            if !stack.is_empty() {
                stack.reverse();
                state.nodes_promised += nodes;
                state.seats[seat].held = stack.len();
                state.seats[seat].least_bound =
                    stack.iter().fold(f64::INFINITY, |least, open| least.min(open.bound()));
                return Some((state, nodes));
            }
            self.idle.fetch_add(1, Relaxed);
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            self.idle.fetch_sub(1, Relaxed);
        }
        None
    }

    fn reason_to_stop(&self, state: &State<M>, nodes_left: u64) -> Option<Status> {
        if let Some(verdict) = state.frontier.verdict(self.problem, state.bound_out()) {
            Some(verdict)
        } else if nodes_left == 0 {
            Some(Status::NodeLimit)
        } else if state.frontier.pool.is_over_limit() {
            Some(Status::MemoryLimit)
        } else {
            self.outside_reason_to_stop()
        }
    }
}

struct EndOnDrop<'a, M: Model>(&'a Crew<'a, M>);

impl<M: Model> Drop for EndOnDrop<'_, M> {
    fn drop(&mut self) {
        self.0.end(&mut self.0.lock(), Status::Interrupted);
    }
}

struct SlicePilot<'a, M: Model> {
    crew: &'a Crew<'a, M>,
    nodes: u64,
    threads: u64,
    /// Starts the other threads. Only the first thread has it, until it is used.
    recruit: Option<&'a dyn Fn()>,
}

impl<M: Model> Driver<M::Cover> for SlicePilot<'_, M> {
    fn carry_on(&mut self, findings: &mut Findings<M::Cover>) -> bool {
        if let Some(recruit) = self.recruit.take_if(|_| self.crew.started.elapsed() >= SOLO_TIME) {
            recruit();
        }
        // Costs are not negative, so their bits sort as they do.
        let (shared, own) = (self.crew.best_cost.load(Relaxed), findings.best_cost.to_bits());
        if own < shared {
            self.crew.best_cost.fetch_min(own, Relaxed);
        }
        findings.best_cost = f64::from_bits(shared.min(own));
        let others_wait =
            findings.nodes >= *self.crew.problem.slice_nodes().start() && self.crew.idle.load(Relaxed) > 0;
        findings.nodes < self.nodes && !others_wait && !self.must_stop()
    }
}

impl<M: Model> Pilot for SlicePilot<'_, M> {
    fn must_stop(&self) -> bool {
        let crew = self.crew;
        crew.ended.load(Relaxed) || (!crew.watched.load(Relaxed) && crew.outside_reason_to_stop().is_some())
    }

    fn idle_threads(&self) -> usize {
        self.crew.idle.load(Relaxed)
    }

    fn spare_threads(&self) -> usize {
        spare_share(self.crew.size(), self.crew.busy.load(Relaxed))
    }

    fn scratch_bytes(&self) -> u64 {
        self.crew.settings.memory_limit.unwrap_or(u64::MAX) / 2 / self.threads
    }
}
