//! What each technique of the ground search is worth. Usage: ground_techniques open|dense [STOCK ROUTE SITES]...

mod ground_case;

use std::sync::Arc;
use std::time::Duration;

use ground_case::processor_time;
use linecover_common::ground::{Prepared, Tuning, prepare};
use linecover_common::search::{Diver, Findings};
use linecover_common::testing::NodeBudget;
use linecover_common::{Ground, Settings};

const TIME_LIMIT: Duration = Duration::from_secs(10);

/// Seconds to the gap on one thread. On a time-out, the gap that is left.
fn search(ground: &Ground, gap: f64, switch_off: fn(&mut Tuning)) -> Result<f64, f64> {
    let (mut settings, started) = (Settings::default(), processor_time());
    settings.gap = gap;
    let Prepared { mut problem, mut frontier } = prepare(ground, &settings, &|| false).unwrap();
    switch_off(&mut problem.tuning);
    let mut diver = Diver::new(&problem);
    while let Some(entry) = frontier.take(&problem, drop) {
        let (mut stack, mut findings) =
            (vec![Arc::unwrap_or_clone(entry.subproblem)], Findings::new(frontier.best_cost()));
        diver.build_on(frontier.incumbent.clone());
        diver.dive(&problem, &mut stack, &mut findings, &mut NodeBudget(1));
        frontier.merge(&problem, findings);
        stack.into_iter().for_each(|open| _ = frontier.open(open));
        if processor_time() - started > TIME_LIMIT {
            return Err(1.0 - frontier.pool.bound() / frontier.best_cost());
        }
    }
    Ok((processor_time() - started).as_secs_f64())
}

fn main() {
    let arguments = ground_case::arguments();
    let [kind, files @ ..] = &arguments[..] else { return };
    let grounds: Vec<Ground> =
        files.as_chunks().0.iter().map(|files| ground_case::read(files.each_ref())).collect();
    type Variant = (&'static str, fn(&mut Tuning));
    let variants: [Variant; 9] = [
        ("everything", |_| {}),
        ("without rings", |tuning| tuning.rings = false),
        ("without glances", |tuning| tuning.glances = false),
        ("without the discount", |tuning| tuning.discount = false),
        ("without vector instructions", |tuning| tuning.vector_instructions = false),
        ("without closing sites", |tuning| tuning.closing_sites = false),
        ("without trial branching", |tuning| tuning.trial_branching = false),
        ("without dives", |tuning| tuning.dives = false),
        ("without re-planning", |tuning| tuning.replanning = false),
    ];
    if kind == "dense" {
        println!("| search | mean gap of {} dense cases after 10 s |\n| --- | --: |", grounds.len());
        for (name, switch_off) in variants {
            let gaps: f64 =
                grounds.iter().map(|ground| search(ground, 0.001, switch_off).err().unwrap_or(0.001)).sum();
            println!("| {name} | {:.2}% |", 100.0 * gaps / grounds.len() as f64);
        }
        return;
    }
    println!("| search | to 1% | proved of {0} | to 0.1% | proved of {0} |", grounds.len());
    println!("| --- | --: | --: | --: | --: |");
    for (name, switch_off) in variants {
        let cells = [0.01, 0.001].map(|gap| {
            let times: Vec<_> = grounds.iter().map(|ground| search(ground, gap, switch_off)).collect();
            let logs: f64 = times.iter().map(|time| time.unwrap_or(TIME_LIMIT.as_secs_f64()).ln()).sum();
            format!("{:.2} s | {}", (logs / times.len() as f64).exp(), times.iter().flatten().count())
        });
        println!("| {name} | {} |", cells.join(" | "));
    }
}
