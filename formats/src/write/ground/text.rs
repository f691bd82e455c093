//! A ground plan as a table for people.

use std::io::{self, Write};

use linecover_common::Status;

use super::account::middle_of;
use super::listing::{GroundPlan, ListedSensor};
use crate::text::{counted, exact, percent, printable, rounded, shortened, stock_count};
use crate::write::cells::columns;
use crate::write::{stated_gap, stated_lower_bound};

pub fn write_table(out: &mut dyn Write, plan: GroundPlan) -> io::Result<()> {
    let (solution, unit) = (plan.solution, plan.unit().symbol);
    if !solution.sensors.is_empty() {
        writeln!(out, "{}\n{}", sensor_table(plan), summary_table(plan))?;
    }
    if plan.leaves_out() {
        writeln!(out, "{}", left_out_table(plan))?;
    }
    if let Some(job) = plan.job {
        writeln!(out, "job          {}", printable(job))?;
    }
    // A plan that was only checked has had no search.
    let is_searched = solution.status != Status::Checked;
    let remark = match stated_gap(solution) {
        _ if !is_searched => String::new(),
        Some(gap) => format!(" (gap {})", percent(gap)),
        None if plan.is_infeasible() => String::new(),
        None => " (no cover found yet, so no gap)".into(),
    };
    writeln!(out, "status       {}{remark}", solution.status.name())?;
    let costs =
        [("cost", plan.has_cover().then_some(solution.cost)), ("lower bound", stated_lower_bound(solution))];
    let costs = costs.into_iter().filter_map(|(title, figure)| Some((title, rounded(figure?, 10))));
    costs.chain(plan.budget_terms()).try_for_each(|(title, words)| writeln!(out, "{title:<13}{words}"))?;
    write!(out, "length       {} {unit}", rounded(solution.length, 7))?;
    if solution.cost.is_finite() {
        let (new, installed) = (solution.sensors.len() as u64, plan.installed().count());
        let part = if plan.leaves_out() { "partly " } else { "" };
        match installed {
            0 => write!(out, ", {part}covered by {}", counted(new, "sensor"))?,
            _ => write!(out, ", {part}covered by {} and {installed} installed", counted(new, "new sensor"))?,
        }
    }
    plan.account().iter().try_for_each(|line| write!(out, "\n{line}"))?;
    let failure = plan.worst_failure().map(|words| ("one failure", words));
    plan.cover_terms().chain(failure).try_for_each(|(title, words)| write!(out, "\n{title:<13}{words}"))?;
    writeln!(out, "\nsites        {}", sites(plan))?;
    if !is_searched {
        return Ok(());
    }
    writeln!(out, "search       {} in {} s", counted(solution.nodes, "node"), rounded(solution.seconds, 3))
}

fn sites(plan: GroundPlan) -> String {
    let (ground, parts) = (plan.ground, plan.ground.parts());
    let mut text = ground.site_count().to_string();
    if let Some(spacing) = parts.spacing {
        let which = if parts.sites.is_empty() {
            String::new()
        } else {
            format!("{} of them ", parts.generated().len())
        };
        text += &format!(", {which}generated at a spacing of {} {}", exact(spacing), plan.unit().symbol);
    }
    let required = parts.sites.iter().filter(|site| site.requirement().is_some()).count();
    let barred = parts
        .sites
        .iter()
        .enumerate()
        .filter(|&(index, site)| site.installed_diameter.is_none() && !ground.is_free(index));
    let (excluded, forbidden): (Vec<_>, Vec<_>) = barred.partition(|(_, site)| site.is_excluded);
    for (count, before, after) in [
        (required, "", "required"),
        (excluded.len(), "and ", "more excluded"),
        (forbidden.len(), "and ", "more in forbidden areas"),
    ] {
        if count > 0 {
            text += &format!(", {before}{count} {after}");
        }
    }
    text
}

fn sensor_table(plan: GroundPlan) -> String {
    let [diameter, range, covers, alone] =
        ["diameter", "range", "covers", "alone"].map(|title| format!("{title} ({})", plan.unit().symbol));
    let titles = [
        ("row", true),
        ("name", true),
        (&diameter, true),
        (&range, true),
        ("cost", true),
        ("latitude", true),
        ("longitude", true),
        ("height (m)", plan.has_sight()),
        ("ground (m)", plan.has_sight()),
        (&covers, plan.needs_account()),
        (&alone, plan.knows_covers_alone()),
        ("site", !plan.ground.parts().sites.is_empty()),
    ];
    let line = |sensor: ListedSensor| {
        let [diameter, range, cost] =
            [sensor.diameter, sensor.range, sensor.cost].map(|number| rounded(number, 7));
        let [latitude, longitude] =
            [sensor.latitude, sensor.longitude].map(|degrees| format!("{degrees:.6}"));
        let [height, ground, covers, alone] = [
            sensor.height,
            sensor.ground_elevation.map(|metres| metres.round() + 0.0),
            sensor.covers,
            sensor.covers_alone,
        ]
        .map(|number| number.map_or("-".into(), |number| rounded(number, 4)));
        let (name, site) =
            (shortened(sensor.name, 60), shortened(sensor.site_name.as_deref().unwrap_or("-"), 40));
        [
            sensor.row.to_string(),
            name,
            diameter,
            range,
            cost,
            latitude,
            longitude,
            height,
            ground,
            covers,
            alone,
            site,
        ]
    };
    let shown: Vec<usize> = (0..titles.len()).filter(|&column| titles[column].1).collect();
    let rows = [titles.map(|(title, _)| title.to_owned())].into_iter().chain(plan.sensors().map(line));
    let rows: Vec<_> =
        rows.map(|cells| shown.iter().map(|&column| cells[column].clone()).collect()).collect();
    columns(&rows, &[1, shown.partition_point(|&column| column < titles.len() - 1)])
}

/// The longest stretches, each with a point on it.
fn left_out_table(plan: GroundPlan) -> String {
    const MOST_LISTED: usize = 5;
    let mut stretches: Vec<_> = plan.solution.uncovered.iter().collect();
    stretches.sort_by(|a, b| b.length.total_cmp(&a.length));
    let length = format!("length ({})", plan.unit().symbol);
    let mut rows = vec![["left out", &length, "latitude", "longitude"].map(String::from).to_vec()];
    for stretch in stretches.iter().take(MOST_LISTED) {
        let middle = middle_of(stretch);
        let [latitude, longitude] =
            [middle.latitude, middle.longitude].map(|degrees| format!("{degrees:.6}"));
        rows.push(vec![stretch.cause.name().into(), rounded(stretch.length, 4), latitude, longitude]);
    }
    rows.extend(
        stretches.get(MOST_LISTED).map(|_| vec![format!("and {} more", stretches.len() - MOST_LISTED)]),
    );
    columns(&rows, &[0])
}

fn summary_table(plan: GroundPlan) -> String {
    let titles = ["row", "model", "used", "in stock", "cost"].map(String::from).to_vec();
    let models = plan.summary().into_iter().map(|model| {
        let [used, in_stock] = [model.used.to_string(), stock_count(model.in_stock)];
        vec![model.row.to_string(), shortened(&model.name, 60), used, in_stock, rounded(model.cost, 7)]
    });
    columns(&[titles].into_iter().chain(models).collect::<Vec<_>>(), &[1])
}
