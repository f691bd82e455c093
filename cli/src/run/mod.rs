//! Running a search, for `plan` and `solve` alike: on threads, on local workers or on a cluster.

mod curve;
mod single;

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use linecover_common::any::Task;
use linecover_common::ground::Limits;
use linecover_common::search::reason_to_stop;
use linecover_common::{Ground, Settings, Solution, Status, survey};
use linecover_formats::route::Route;

pub use self::curve::{Effort, TIMES_ONE_PLAN};
use self::single::Run;
use crate::failure::{Failure, exit_code};
use crate::finished::Finished;
use crate::host::Host;
use crate::interrupt::Interrupt;

use crate::machine::block_on;
use crate::options::{COORDINATOR_VARIABLE, ClientOptions, Delivery, OutputOptions, values, with_advice};
use crate::progress::ProgressView;
use crate::remarks;
use crate::report::Report;

/// A brief try ends before the search would start its threads.
const BRIEF_TIME: Duration = Duration::from_micros(1500);
const BRIEF_MEMORY: u64 = 64 << 20;

#[derive(clap::Args)]
pub struct RunOptions {
    #[command(flatten)]
    output: OutputOptions,
    /// Show no progress
    #[arg(long, short, help_heading = "Output")]
    quiet: bool,

    /// Stop after this many nodes with the best cover
    #[arg(long, value_name = "N", value_parser = values::whole, help_heading = "Search")]
    node_limit: Option<u64>,
    /// Memory for the search, such as 2GiB [default: half of what the machine or container allows]
    #[arg(long, value_name = "SIZE", value_parser = values::size, help_heading = "Search")]
    memory_limit: Option<u64>,

    /// Threads in this process, or in each of --workers [default: the cores allowed]
    #[arg(long, value_name = "N", value_parser = values::thread_count, help_heading = "Where to run")]
    threads: Option<NonZeroUsize>,
    /// Start a coordinator and N worker processes on this machine
    #[arg(long, value_name = "N", value_parser = values::thread_count, help_heading = "Where to run")]
    workers: Option<NonZeroUsize>,
    /// Use a running cluster [env: LINECOVER_COORDINATOR, unless --threads or --workers is given]
    #[arg(long, value_name = "URL", conflicts_with_all = ["threads", "workers"], help_heading = "Where to run")]
    coordinator: Option<String>,
    /// Print the id of the cluster job and return
    #[arg(long, conflicts_with_all = ["threads", "workers", "output", "plot"], help_heading = "Where to run")]
    detach: bool,
    #[command(flatten)]
    client: ClientOptions,
}

/// A command whose outputs are known to be writable, and whose input is yet to be read.
pub struct Pending<'a> {
    options: &'a RunOptions,
    host: &'a dyn Host,
    started: Instant,
    delivery: Delivery,
    interrupt: Option<Interrupt>,
}

/// A command whose input is read. A plan may take it several searches.
struct Runner<'a> {
    options: &'a RunOptions,
    host: &'a dyn Host,
    name: String,
    settings: Settings,
    started: Instant,
    interrupt: Interrupt,
}

/// What comes with a result.
#[derive(Default)]
struct Ending {
    job: Option<String>,
    failure: Option<Failure>,
}

impl RunOptions {
    pub fn begin<'a>(
        &'a self,
        inputs: &[&Path],
        has_route: bool,
        host: &'a dyn Host,
    ) -> Result<Pending<'a>, Failure> {
        if self.detach && self.coordinator().is_none() {
            return Err(Failure::usage("--detach needs --coordinator"));
        }
        self.begin_with(self.output.check(inputs, has_route)?, inputs, host)
    }

    fn begin_with<'a>(
        &'a self,
        delivery: Delivery,
        inputs: &[&Path],
        host: &'a dyn Host,
    ) -> Result<Pending<'a>, Failure> {
        let started = Instant::now();
        // While a pipe or a terminal is still being read there is no cover to print, and Ctrl-C should just end it.
        let interrupt = (host.stop_flag().is_some()
            || inputs.iter().all(|path| path.is_file() || path.is_dir()))
        .then(|| Interrupt::of(host))
        .transpose()?;
        Ok(Pending { options: self, host, started, delivery, interrupt })
    }

    /// The result, if it is wanted from this process and is proved in a moment.
    pub fn try_briefly(&self, task: &Task, settings: Settings) -> Option<Report> {
        if self.coordinator().is_some() || self.workers.is_some() || self.detach {
            return None;
        }
        let (delivery, mut settings) = (self.output.check(&[], false).ok()?, self.limit(settings));
        settings.threads = Some(NonZeroUsize::MIN);
        settings.time_limit = Some(settings.time_limit.unwrap_or(BRIEF_TIME).min(BRIEF_TIME));
        settings.memory_limit = settings.memory_limit.or(Some(BRIEF_MEMORY));
        let solution = task.run(&settings, &AtomicBool::new(false), |_| {}).ok()?;
        let outcome = matches!(solution.status, Status::Optimal | Status::Infeasible)
            .then(|| exit_code(solution.status))?;
        Some(Report::of_plan(Finished::new(solution, None, None), delivery, Ok(outcome)))
    }

    fn limit(&self, mut settings: Settings) -> Settings {
        (settings.threads, settings.node_limit, settings.memory_limit) =
            (self.threads, self.node_limit, self.memory_limit);
        settings
    }

    pub fn coordinator(&self) -> Option<String> {
        let runs_here = self.threads.is_some() || self.workers.is_some();
        self.coordinator.clone().or_else(|| {
            std::env::var(COORDINATOR_VARIABLE).ok().filter(|address| !runs_here && !address.is_empty())
        })
    }
}

impl<'a> Pending<'a> {
    /// For work before the search.
    pub fn must_stop(&self, settings: &Settings) -> impl Fn() -> bool + Sync {
        static NEVER: AtomicBool = AtomicBool::new(false);
        let (started, flag) = (self.started, self.interrupt.as_ref().map_or(&NEVER, Interrupt::flag));
        move || reason_to_stop(settings, started, flag).is_some()
    }

    /// A cluster job is named after the file `namesake`.
    pub fn solve(
        self,
        namesake: &Path,
        task: &Task,
        settings: Settings,
        route: Option<Route>,
    ) -> Result<Report, Failure> {
        let (runner, delivery) = self.into_runner(namesake, settings)?;
        let ended = runner.search(task)?;
        Ok(runner.report(ended, route, delivery))
    }

    pub fn plan(self, namesake: &Path, ground: &Ground, settings: Settings) -> Result<Report, Failure> {
        let (runner, delivery) = self.into_runner(namesake, settings)?;
        let ended = runner.plan(ground)?;
        Ok(runner.report(ended, None, delivery))
    }

    fn into_runner(self, namesake: &Path, settings: Settings) -> Result<(Runner<'a>, Delivery), Failure> {
        let Self { options, host, started, delivery, interrupt } = self;
        host.begin()?;
        let name = namesake.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let interrupt = interrupt.map_or_else(|| Interrupt::of(host), Ok)?;
        Ok((Runner { options, host, name, settings: options.limit(settings), started, interrupt }, delivery))
    }
}

impl Runner<'_> {
    /// What the sites see is worked out here, wherever the search runs.
    fn plan(&self, ground: &Ground) -> Result<(Solution, Ending), Failure> {
        let (host, started, interrupt) = (self.host, self.started, self.interrupt.flag());
        let mut settings = self.settings.clone();
        settings.threads = settings.threads.filter(|_| self.options.workers.is_none());
        let (view, mut is_first) = (ProgressView::new(host, started, self.options.quiet), true);
        let mut search = |ground: &Ground| {
            let surveyed = survey(ground, &settings, started, interrupt, &|progress| view.show(progress));
            let ground = match surveyed.map_err(with_advice)? {
                Ok(ground) => ground,
                Err(stopped) => return Ok((*stopped, Ending::default())),
            };
            if std::mem::take(&mut is_first) {
                host.note_all(remarks::on_offset(&ground).as_slice());
            }
            host.searching(&ground);
            let (mut solution, ending) = self.search(&Task::Ground(ground.clone()))?;
            // A cluster never had the terrain, which the map shows.
            solution.ground = Some(ground);
            Ok::<_, Failure>((solution, ending))
        };
        let ended = match self.options.detach {
            true => search(ground),
            false => ground.search_finely(Limits { settings: &settings, started, interrupt }, search),
        }?;
        host.note_all(&remarks::on_result(ground, &ended.0));
        Ok(ended)
    }

    fn search(&self, task: &Task) -> Result<(Solution, Ending), Failure> {
        let Self { options, host, ref name, started, ref interrupt, .. } = *self;
        let (settings, view) = (self.settings.clone(), ProgressView::new(host, started, options.quiet));
        let run = Run { name, task, settings, started, view, interrupt };
        match (options.coordinator(), options.workers) {
            (Some(address), _) => {
                let job = block_on(run.on_cluster(&address, &options.client, options.detach))?;
                job.lack().filter(|_| options.detach).inspect(|note| host.note(note));
                Ok((job.solution, Ending { job: Some(job.id), failure: None }))
            }
            (None, Some(workers)) => {
                let (solution, failure) = block_on(run.on_local_workers(workers))?;
                Ok((solution, Ending { job: None, failure }))
            }
            (None, None) => Ok((run.in_process()?, Ending::default())),
        }
    }

    fn report(
        &self,
        (solution, Ending { job, failure }): (Solution, Ending),
        route: Option<Route>,
        delivery: Delivery,
    ) -> Report {
        if let Some(id) = job.as_ref().filter(|_| self.options.detach) {
            return Report::of_document(
                serde_json::json!({"job": id}),
                format!("{id}\n"),
                self.options.output.json,
            );
        }
        let outcome = failure.map_or(Ok(exit_code(solution.status)), Err);
        Report::of_plan(Finished::new(solution, route, job), delivery, outcome)
    }
}
