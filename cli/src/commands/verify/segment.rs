//! The check of a plan for a length.

use linecover_common::{Instance, Placement, Solution, Status};
use linecover_formats::claim::Claim;
use linecover_formats::text::rounded;
use linecover_formats::write::Plan;
use linecover_verify::{Verdict, verify};
use serde_json::json;

use super::Args;
use super::files::Files;
use super::verdict::Finding;
use crate::failure::Failure;
use crate::finished::as_measured;
use crate::host::Host;
use crate::options::Loaded;

pub fn check(args: &Args, claim: &Claim, files: &Files, host: &dyn Host) -> Result<Finding, Failure> {
    let Loaded { instance, route } = args.input.load(claim.length, host)?;
    let unit = route.as_ref().map_or_else(String::new, |route| format!(" {}", route.unit.symbol));
    let (length, verdict) = (instance.length(), verify(&instance, claim, route.as_ref()));
    let mut is_written = false;
    if files.are_asked_for() {
        let mut solution = laid_out(&instance, claim, &verdict);
        // The first release measured a route differently, and its centres hold only on that.
        solution.length = claim.length.unwrap_or(length);
        let as_made = route.as_ref().and_then(|route| as_measured(route, &solution)).map(|(route, _)| route);
        if as_made.is_none() {
            solution.length = length;
        }
        let plan = Plan { route: as_made.as_ref().or(route.as_ref()), ..Plan::new(&solution) };
        files.draw(plan, &verdict, host)?;
        is_written = files.list(plan, &verdict, host)?;
    }
    let cover = format!("the length {}{unit} is covered", rounded(length, 10));
    Ok(Finding { verdict, cover, keys: json!({"length": length}), is_written })
}

/// Discs without centres lie side by side.
fn laid_out(instance: &Instance, claim: &Claim, verdict: &Verdict) -> Solution {
    let mut solution = Solution::empty(
        Status::Checked,
        instance.length(),
        claim.discs.iter().map(|disc| disc.diameter).sum(),
    );
    (solution.cost, solution.lower_bound) = (verdict.cost, 0.0);
    let mut end = 0.0;
    for (disc, entry) in claim.discs.iter().zip(&verdict.entries) {
        let start = disc.center.map_or(end, |center| center - 0.5 * disc.diameter);
        end = start + disc.diameter;
        let Some((row, cost)) = entry.filter(|_| disc.diameter >= 0.0 && end.is_finite()) else { continue };
        let mut placement = Placement::default();
        (placement.row, placement.name, placement.cost) = (row + 1, instance.stock().name(row).into(), cost);
        (placement.copies, placement.diameter, placement.start) = (1, disc.diameter, start);
        solution.placements.push(placement);
    }
    solution
}
