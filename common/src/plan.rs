//! Planning on the ground in this process.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use crate::ground::{Limits, Prepared, Watch, prepare};
use crate::search::{default_threads, reason_to_stop, search_on_threads};
use crate::{Error, Ground, Progress, Settings, Solution, Status};

/// Finds the cheapest plan, or the best one within the limits of `settings`. Start those from
/// [`Settings::for_plans`]: on real lines the last digits of a proof can take for ever.
///
/// ```
/// use linecover_common::{Disc, Ground, Position, Settings, Status, Stock, plan};
/// let mut stock = Stock::new();
/// stock.push("radar", Disc::new(18_000.0, 410.0).with_diameters(1.0, 6.0).with_count(10))?;
/// let river = [(19.20, 45.20), (19.26, 45.23), (19.21, 45.25)].map(|(east, north)| Position::new(east, north));
/// let ground = Ground::builder(stock).line(river).spacing(0.5).build()?;
/// let solution = plan(&ground, &Settings::for_plans())?;
/// assert_eq!((solution.status, solution.sensors.len()), (Status::Optimal, 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn plan(ground: &Ground, settings: &Settings) -> Result<Solution, Error> {
    plan_with(ground, settings, &AtomicBool::new(false), |_| {})
}

/// Like [`plan`], but stops soon after `interrupt` is set, and reports progress about ten times a second.
pub fn plan_with(
    ground: &Ground,
    settings: &Settings,
    interrupt: &AtomicBool,
    on_progress: impl Fn(&Progress) + Sync,
) -> Result<Solution, Error> {
    let started = Instant::now();
    let search = |ground: &Ground| Ok((search_here(ground, settings, started, interrupt, &on_progress)?, ()));
    ground.search_finely(Limits { settings, started, interrupt }, search).map(|(solution, ())| solution)
}

/// On the sites as they are. It is not generic, so that the search is compiled once, and here.
pub(crate) fn search_here(
    ground: &Ground,
    settings: &Settings,
    started: Instant,
    interrupt: &AtomicBool,
    on_progress: &(dyn Fn(&Progress) + Sync),
) -> Result<Solution, Error> {
    settings.check_gap()?;
    let ground = &match survey(ground, settings, started, interrupt, on_progress)? {
        Ok(surveyed) => surveyed,
        Err(stopped) => return Ok(*stopped),
    };
    let must_stop = || reason_to_stop(settings, started, interrupt).is_some();
    let Prepared { problem, frontier } = prepare(ground, settings, &must_stop)?;
    let ended = search_on_threads(&problem, frontier, settings, started, interrupt, on_progress);
    let mut solution =
        problem.blank_solution(ended.status).with_figures(&problem, &ended.frontier, f64::INFINITY, 0);
    problem.lay_out(ended.frontier.incumbent.as_deref(), &mut solution);
    Ok(Solution { workers: ended.workers, seconds: started.elapsed().as_secs_f64(), ..solution })
}

/// Works out what the sites see, if that is yet to be done. The inner error is the result if a limit comes first.
pub fn survey(
    ground: &Ground,
    settings: &Settings,
    started: Instant,
    interrupt: &AtomicBool,
    on_progress: &dyn Fn(&Progress),
) -> Result<Result<Ground, Box<Solution>>, Error> {
    if ground.parts().optics.is_none() || ground.parts().sight.is_some() {
        return Ok(Ok(ground.clone()));
    }
    let watch = Watch {
        threads: settings.threads.unwrap_or_else(default_threads).get(),
        must_stop: &|| reason_to_stop(settings, started, interrupt).is_some(),
        on_progress: &|share| on_progress(&Progress::of_sight(share, started.elapsed().as_secs_f64())),
    };
    Ok(ground.surveyed(watch)?.ok_or_else(|| {
        let status = reason_to_stop(settings, started, interrupt).unwrap_or(Status::Interrupted);
        Box::new(Solution::not_begun(status, ground, started.elapsed().as_secs_f64()))
    }))
}
