//! The searches of a curve: the most that can be covered, and then every share below that.

use std::path::Path;

use linecover_common::any::Task;
use linecover_common::ground::Limits;
use linecover_common::search::reason_to_stop;
use linecover_common::{Ground, Settings, Solution, Status};
use linecover_formats::text::{counted, percent};
use linecover_formats::write::OutputFormat;

use super::{Pending, RunOptions, Runner};
use crate::failure::{Failure, SUCCESS, exit_code};
use crate::finished::Finished;
use crate::host::Host;
use crate::machine::{memory_limit, thread_limit};
use crate::progress::ProgressView;
use crate::report::{Body, Report};

/// A curve takes no more than this many times as long as its first plan, unless it is to prove every point.
pub const TIMES_ONE_PLAN: u32 = 5;
/// Its searches end this much sooner, to leave time for laying out and writing the plans.
const SHARE_FOR_SEARCH: f64 = 0.6;

#[derive(Clone, Copy)]
pub struct Effort {
    pub points: usize,
    pub proves_all: bool,
    pub has_own_time_limit: bool,
}

impl RunOptions {
    pub fn begin_curve<'a>(&'a self, inputs: &[&Path], host: &'a dyn Host) -> Result<Pending<'a>, Failure> {
        if self.detach {
            return Err(Failure::usage(
                "a curve is several jobs, which this command has to follow; leave out --detach",
            ));
        }
        self.begin_with(self.output.check_among(OutputFormat::CURVE_LISTINGS, inputs, true)?, inputs, host)
    }
}

impl Pending<'_> {
    /// The `ground` has an unlimited budget.
    pub fn curve(
        self,
        namesake: &Path,
        ground: &Ground,
        settings: Settings,
        effort: Effort,
    ) -> Result<Report, Failure> {
        let (mut runner, delivery) = self.into_runner(namesake, settings)?;
        let (whole_time, started) = (runner.settings.time_limit, runner.started);
        // The first plan leaves time for the others, also where the sight has taken much of it.
        runner.settings.time_limit =
            whole_time.map(|limit| limit / if effort.has_own_time_limit { 2 } else { TIMES_ONE_PLAN });
        let (top, ending) = runner.plan(ground)?;
        runner.settings.time_limit = whole_time;
        let (Some(ground), true, None) = (top.ground.as_ref(), top.cost.is_finite(), &ending.failure) else {
            // Its files are for a curve, so only the cause is given.
            return Ok(runner.report((top, ending), None, delivery.without_files(runner.host)));
        };

        let is_here = runner.options.coordinator().is_none() && runner.options.workers.is_none();
        let is_hasty = !(is_here && effort.proves_all);
        let enough = is_hasty.then(|| {
            started.elapsed().mul_f64(if is_here {
                SHARE_FOR_SEARCH * f64::from(TIMES_ONE_PLAN)
            } else {
                1.0
            })
        });
        let mut settings = runner.settings.clone();
        settings.memory_limit = Some(memory_limit(settings.memory_limit, runner.host) / effort.points as u64);
        settings.threads = thread_limit(settings.threads, runner.host);
        let view = ProgressView::new(runner.host, started, runner.options.quiet);
        let limits = Limits { settings: &settings, started, interrupt: runner.interrupt.flag() };
        let mut points = ground
            .curve(&top, effort.points, (limits, enough), &|progress| view.show(progress))
            .map_err(Failure::usage)?;
        let proved =
            if is_here { Ok(()) } else { points.iter_mut().try_for_each(|point| runner.prove(point)) };

        let open: Vec<&Solution> = points.iter().filter(|point| point.status != Status::Optimal).collect();
        let is_as_asked =
            is_here && !effort.proves_all && open.iter().all(|point| point.status == Status::NodeLimit);
        if let Some(widest) = open.iter().map(|point| point.gap()).reduce(f64::max).filter(|_| is_as_asked) {
            let count = counted(open.len() as u64, "point");
            runner.host.note(&format!("to be quick, the curve leaves {count} with a gap of up to {}; --gap 0.01 goes on until every point is within 1%", percent(widest)));
        }
        let code = open.first().filter(|_| !is_as_asked).map_or(SUCCESS, |point| exit_code(point.status));
        let finished = |point| Finished { tiles: delivery.tiles.clone(), ..Finished::new(point, None, None) };
        let points = points.into_iter().map(finished).collect();
        Ok(Report { body: Body::Curve(points, delivery), remark: None, outcome: proved.map(|()| code) })
    }
}

impl Runner<'_> {
    /// Searches a point as a job of its own, and keeps the better plan and the better bound.
    fn prove(&self, point: &mut Solution) -> Result<(), Failure> {
        let Some(ground) = point.ground.clone().filter(|_| point.status != Status::Optimal) else {
            return Ok(());
        };
        if let Some(status) = reason_to_stop(&self.settings, self.started, self.interrupt.flag()) {
            point.status = status;
            return Ok(());
        }
        self.host.searching(&ground);
        let (found, ending) = self.search(&Task::Ground(ground.clone()))?;
        let (status, bound) = (found.status, found.lower_bound.max(point.lower_bound));
        if found.cost < point.cost {
            *point = found;
        }
        (point.status, point.lower_bound, point.ground) = (status, bound.min(point.cost), Some(ground));
        point.seconds = self.started.elapsed().as_secs_f64();
        ending.failure.map_or(Ok(()), Err)
    }
}
