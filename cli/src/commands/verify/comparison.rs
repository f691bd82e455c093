//! Two plans, and what differs from the first to the second.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};

use linecover_common::{Progress, Sensor};
use linecover_formats::claim::Claim;
use linecover_formats::text::{printable, rounded, share_in_percent, shortened};
use linecover_formats::unit::Unit;
use linecover_formats::write::columns;
use linecover_verify::{Difference, difference};
use serde_json::{Value, json};

use super::Args;
use super::files::Files;
use super::ground::{self, Checked};
use crate::failure::Failure;
use crate::host::{Given, Host};
use crate::report::Report;

/// Of each kind of change.
const MOST_SENSORS_SHOWN: usize = 20;

pub fn run(args: &Args, plans: [(&Path, &Claim); 2], host: &dyn Host) -> Result<Report, Failure> {
    plans.iter().try_for_each(|(path, claim)| ground::require_inputs(args, path, claim))?;
    let [first_unit, second_unit] =
        plans.map(|(_, claim)| claim.unit.as_deref().unwrap_or(Unit::ALL[0].symbol));
    if args.input.route.unit.is_none() && first_unit != second_unit {
        return Err(Failure::usage(format_args!(
            "the first plan is in {} and the second in {}; if both are in one unit, give it as --unit",
            shortened(first_unit, 20),
            shortened(second_unit, 20)
        )));
    }
    // Each plan states its own margin, weights and sight, so each reads the inputs.
    let (files, host) = (Files::check(args)?, &NotesOnce { host, said: Mutex::default() });
    let first = ground::check(args, plans[0].1, None, host)?;
    let second = ground::check(args, plans[1].1, Some(&files), host)?;
    let comparison = Comparison {
        difference: difference(second.ground.parts(), &first.coverage, &second.coverage),
        plans: [&first, &second],
        unit: Unit::of_metres(second.ground.parts().unit),
    };
    let verdicts = plans.iter().zip(comparison.plans).map(|((path, _), plan)| {
        format!("{}: {}", printable(&path.display().to_string()), plan.finding.text())
    });
    let text = verdicts.collect::<String>() + "\n" + &comparison.text();
    let document = json!({
        "valid": first.finding.is_valid() && second.finding.is_valid(),
        "plans": comparison.plans.map(|plan| plan.finding.json()),
        "difference": comparison.json(),
    });
    let outcome = Ok(u8::from(!(first.finding.is_success() && second.finding.is_success())));
    Ok(Report { outcome, ..Report::of_document(document, text, args.json) })
}

struct Comparison<'a> {
    plans: [&'a Checked; 2],
    difference: Difference<'a>,
    unit: Unit,
}

impl Comparison<'_> {
    /// By row and name, how many each plan has.
    fn models(&self) -> BTreeMap<(usize, &str), [usize; 2]> {
        let mut counts: BTreeMap<_, [usize; 2]> = BTreeMap::new();
        for (which, plan) in self.plans.iter().enumerate() {
            for sensor in &plan.coverage.sensors {
                counts.entry((sensor.row, sensor.name.as_str())).or_default()[which] += 1;
            }
        }
        counts
    }

    fn costs(&self) -> [f64; 2] {
        self.plans.map(|plan| plan.finding.verdict.cost)
    }

    fn shares(&self) -> [f64; 2] {
        self.plans.map(|plan| plan.coverage.share)
    }

    fn distance(&self, [from, to]: [&Sensor; 2]) -> f64 {
        from.position.towards(to.position).0 / self.unit.metres
    }

    /// The row of its site, in the inputs that both plans share.
    fn site(&self, sensor: &Sensor) -> Option<usize> {
        sensor.site.map(|site| self.plans[1].ground.parts().site_row(site - 1))
    }

    fn json(&self) -> Value {
        let Difference { added, removed, moved, changed, unchanged, gained, lost } = &self.difference;
        let row = |row: usize| (row > 0).then_some(row);
        let sensor = |sensor: &Sensor| {
            json!({
                "row": row(sensor.row), "name": sensor.name, "diameter": sensor.diameter, "cost": sensor.cost,
                "latitude": sensor.position.latitude, "longitude": sensor.position.longitude, "site": self.site(sensor),
            })
        };
        let pair = |&pair @ [from, to]: &[&Sensor; 2]| json!({"from": sensor(from), "to": sensor(to), "distance": self.distance(pair)});
        let models = self
            .models()
            .into_iter()
            .map(|((number, name), used)| json!({"row": row(number), "name": name, "used": used}));
        let [cost, share] = [self.costs(), self.shares()].map(|[first, second]| second - first);
        json!({
            "added": Value::from_iter(added.iter().copied().map(sensor)),
            "removed": Value::from_iter(removed.iter().copied().map(sensor)),
            "moved": Value::from_iter(moved.iter().map(pair)),
            "changed": Value::from_iter(changed.iter().map(pair)),
            "unchanged": unchanged, "models": Value::from_iter(models),
            "cost": cost, "covered_share": share, "gained": gained, "lost": lost,
        })
    }

    fn text(&self) -> String {
        let Difference { added, removed, moved, changed, unchanged, gained, lost } = &self.difference;
        let signed = |change: f64, digits| {
            format!("{}{}", if change > 0.0 { "+" } else { "" }, rounded(change + 0.0, digits))
        };
        let (costs, shares) = (self.costs(), self.shares());
        let points = (1e4 * (shares[1] - shares[0])).round() / 100.0;
        // The same costs in another order may not add up to the same last digit.
        let dearer =
            Some(costs[1] - costs[0]).filter(|change| change.abs() > 1e-12 * costs[0]).unwrap_or(0.0);
        let sensors = self.plans.map(|plan| plan.coverage.sensors.len());
        let counts = |title: String, [first, second]: [usize; 2]| {
            [title, first.to_string(), second.to_string(), signed(second as f64 - first as f64, 15)]
        };
        let mut rows = vec![
            ["", "first", "second", "change"].map(String::from),
            ["cost".into(), rounded(costs[0], 10), rounded(costs[1], 10), signed(dearer, 7)],
            [
                "covered".into(),
                share_in_percent(shares[0]),
                share_in_percent(shares[1]),
                signed(points, 5) + " points",
            ],
            counts("new sensors".into(), sensors),
        ];
        rows.extend(
            self.models()
                .into_iter()
                .map(|((_, name), used)| counts(format!("  {}", shortened(name, 40)), used)),
        );
        let mut text = columns(&Vec::from_iter(rows.into_iter().map(Vec::from)), &[0]);
        text += &format!("\ncover gained {}, lost {}\n", self.length(*gained), self.length(*lost));

        let placed = |sensor: &&Sensor| format!("{} at {}", self.model(sensor), self.place(sensor));
        text += &section("added", added.iter().map(placed));
        text += &section("removed", removed.iter().map(placed));
        text += &section(
            "moved",
            moved.iter().map(|&pair @ [from, to]| {
                let resized = Some(self.length(to.diameter)).filter(|new| *new != self.length(from.diameter));
                let resized = resized.map_or(String::new(), |new| format!(", now Ø {new}"));
                format!(
                    "{} by {} to {}{resized}",
                    self.model(from),
                    self.length(self.distance(pair)),
                    self.place(to)
                )
            }),
        );
        text += &section(
            "changed",
            changed.iter().map(|[from, to]| format!("{} to {}", self.model(from), placed(to))),
        );
        text + &format!("unchanged: {unchanged}\n")
    }

    fn length(&self, length: f64) -> String {
        format!("{} {}", rounded(length, 5), self.unit.symbol)
    }

    fn model(&self, sensor: &Sensor) -> String {
        format!("{} (Ø {})", shortened(&sensor.name, 40), self.length(sensor.diameter))
    }

    fn place(&self, sensor: &Sensor) -> String {
        let site = self.site(sensor).map_or(String::new(), |row| format!("site {row}, "));
        format!("{site}{}", sensor.position)
    }
}

fn section(title: &str, lines: impl ExactSizeIterator<Item = String>) -> String {
    let count = lines.len();
    let mut text = if count == 0 { String::new() } else { format!("{title}: {count}\n") };
    text.extend(lines.take(MOST_SENSORS_SHOWN).map(|line| format!("  {line}\n")));
    if count > MOST_SENSORS_SHOWN {
        text += &format!("  and {} more, which --json lists\n", count - MOST_SENSORS_SHOWN);
    }
    text
}

/// Passes no note on twice.
struct NotesOnce<'a> {
    host: &'a dyn Host,
    said: Mutex<HashSet<String>>,
}

impl Host for NotesOnce<'_> {
    fn note(&self, text: &str) {
        if self.said.lock().unwrap_or_else(PoisonError::into_inner).insert(text.into()) {
            self.host.note(text);
        }
    }

    fn show(&self, progress: &Progress) {
        self.host.show(progress);
    }

    fn given(&self, path: &Path) -> Option<&Given> {
        self.host.given(path)
    }

    fn stop_flag(&self) -> Option<Arc<AtomicBool>> {
        self.host.stop_flag()
    }
}
