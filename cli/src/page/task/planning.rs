//! Runs an order as the command would, and writes the result in every format.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use linecover_common::Status;
use linecover_formats::write::{
    OutputFormat, stated_gap, stated_lower_bound, write_map_curve, write_map_ground, write_map_plan,
};

use super::reporter::Reporter;
use super::without_paths;
use crate::failure::Failure;
use crate::finished::{Finished, save_curve, with_curve};
use crate::host::Host;
use crate::options::TileOptions;
use crate::page::order::Order;
use crate::page::state::{Phase, State};
use crate::report::Answer;

pub fn plan(order: &Order, folder: PathBuf, stop: Arc<AtomicBool>) -> Result<(), Failure> {
    let state = State::read(&folder).map_err(Failure::runtime)?;
    let reporter = Reporter::new(state, folder.clone(), stop, TileOptions::from_variables().server());
    let answer =
        crate::call::answer(&Vec::from_iter(order.arguments().into_iter().map(OsString::from)), &reporter);
    reporter.update(|state| state.phase = Phase::Writing);
    match answer {
        Ok(Answer::Plan(finished)) => keep_plan(&finished, &folder, &reporter),
        Ok(Answer::Curve(points)) => keep_curve(&Vec::from_iter(&points), &folder, &reporter),
        Ok(Answer::Json(_)) => return Err(Failure::runtime("the command gave no plan")),
        Err(failure) => reporter.update(|state| state.fail(without_paths(failure.message()))),
    }
    Ok(())
}

fn keep_plan(finished: &Finished, folder: &Path, reporter: &Reporter) {
    let (plan, solution) = (finished.plan(), &finished.solution);
    let formats = OutputFormat::ALL.iter().filter(|format| format.has_content(plan));
    let ground = reporter.insist(|| reporter.write_data(true, |out| write_map_ground(out, plan)));
    let map = reporter.insist(|| reporter.write_data(true, |out| write_map_plan(out, plan)));
    let downloads = save_each(formats, "plan", reporter, |name| finished.save(&folder.join(name)));
    let has_plan = solution.cost.is_finite();
    reporter.update(|state| {
        *state = State {
            phase: Phase::Done,
            status: Some(solution.status.name().into()),
            cost: has_plan.then_some(solution.cost),
            lower_bound: stated_lower_bound(solution),
            covered_share: has_plan.then(|| solution.covered_share()),
            upper_bound: solution.upper_bound,
            gap: stated_gap(solution),
            sensors: has_plan.then_some(solution.sensors.len()),
            ground,
            map,
            downloads,
            ..std::mem::take(state)
        }
    });
}

fn keep_curve(points: &[&Finished], folder: &Path, reporter: &Reporter) {
    let formats = OutputFormat::CURVE_LISTINGS.iter().chain(OutputFormat::DRAWINGS);
    let map = reporter
        .insist(|| reporter.write_data(true, |out| with_curve(points, |curve| write_map_curve(out, curve))));
    let downloads = save_each(formats, "curve", reporter, |name| save_curve(points, &folder.join(name)));
    let open = points.iter().map(|point| point.solution.status).find(|&status| status != Status::Optimal);
    let status = Some(open.unwrap_or(Status::Optimal).name().into());
    reporter.update(|state| {
        *state = State { phase: Phase::Done, status, map, downloads, ..std::mem::take(state) }
    });
}

/// Returns the names of those that were written.
fn save_each<'a>(
    formats: impl Iterator<Item = &'a OutputFormat>,
    stem: &str,
    reporter: &Reporter,
    save: impl Fn(&str) -> Result<(), Failure>,
) -> Vec<String> {
    let is_saved = |name: &String| match save(name) {
        Ok(()) => true,
        // All else can be made from that one.
        Err(_) if name.ends_with(".json") => reporter.insist(|| save(name).ok()).is_some(),
        Err(failure) => {
            reporter.note(failure.message());
            false
        }
    };
    formats.map(|format| format!("{stem}.{}", format.extension())).filter(is_saved).collect()
}
