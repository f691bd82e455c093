//! What to tell a user whose instance has no cover.

use linecover_common::ground::Goal;
use linecover_common::{Ground, Solution, Stretch};

use super::GroundPlan;
use super::shortage::shortage_for_required_sites;
use crate::text::{counted, exact, rounded, share_in_percent};

/// The cause in one line, then a line for each of the longest stretches out of reach.
pub fn why_infeasible(solution: &Solution, ground: &Ground) -> Vec<String> {
    let (plan, parts) = (GroundPlan { solution, ground, job: None }, ground.parts());
    let falls_short = match parts.goal {
        Goal::Share(share) if share < 1.0 || plan.is_weighted() => solution.reachable_share() < share,
        Goal::Share(_) => !solution.uncovered.is_empty(),
        Goal::Reachable | Goal::Budget(_) => false,
    };
    let musts: Vec<&Stretch> = solution.uncovered.iter().filter(|stretch| stretch.must_cover).collect();
    let mut lines = if let Some(shortage) = shortage_for_required_sites(plan) {
        vec![shortage]
    } else if parts.stock.discs().all(|disc| disc.count == 0) {
        vec!["the stock is too small, since every count is 0".into()]
    } else if !musts.is_empty() {
        out_of_reach(plan, musts, "the lines that must be covered", ", or fewer such lines (--must-cover)")
    } else if falls_short {
        out_of_reach(plan, solution.uncovered.iter().collect(), "the lines", &reachable_cover(plan))
    } else if let Some(budget) = plan.budget() {
        vec![over_budget(plan, budget)]
    } else {
        vec![small_stock(plan)]
    };
    lines[0].insert_str(0, "infeasible: ");
    lines
}

fn more_sites(plan: GroundPlan) -> &'static str {
    let parts = plan.ground.parts();
    match (parts.spacing, &parts.forbidden[..]) {
        _ if plan.solution.bound_anywhere == Some(f64::INFINITY) => {
            "sites beside the lines (--offset), since no position on them would do"
        }
        _ if parts.has_chosen_sites => {
            "closer sites (--spacing), since this verdict is only for those that were chosen"
        }
        (_, []) if parts.optics.is_some() => "more sites on high ground (--offset)",
        (_, [_, ..]) => "more sites outside the areas of --forbid (--offset)",
        (Some(_), []) if parts.redundancy > 1 => "more sites (a smaller --spacing, or an --offset)",
        (Some(_), []) => "other sites (a --spacing that divides the diameters, or an --offset)",
        (None, []) => "more sites (--spacing)",
    }
}

/// What every plan must have, whatever its share or budget.
fn demands(plan: GroundPlan) -> Option<&'static str> {
    let has_required = plan.ground.parts().sites.iter().any(|site| site.requirement().is_some());
    match (has_required, plan.must_cover_count() > 0) {
        (true, true) => Some("the required sites and the lines that must be covered"),
        (true, false) => Some("the required sites"),
        (false, true) => Some("the lines that must be covered"),
        (false, false) => None,
    }
}

fn has_limited_stock(plan: GroundPlan) -> bool {
    plan.ground.stock().discs().any(|disc| disc.count > 0 && !disc.is_unlimited())
}

fn times_over(plan: GroundPlan) -> String {
    if plan.redundancy() > 1 { format!(" {} times over", plan.redundancy()) } else { String::new() }
}

fn over_budget(plan: GroundPlan, budget: f64) -> String {
    let demands = demands(plan).unwrap_or("the sensors that every plan needs").to_owned();
    let demands = if plan.must_cover_count() > 0 { demands + &times_over(plan) } else { demands };
    if budget.is_infinite() {
        return format!(
            "the stock is too small for {demands}; it takes more or larger sensors, or {}",
            more_sites(plan)
        );
    }
    let advice = if has_limited_stock(plan) {
        ", or the stock cannot supply them; --budget unlimited tells which"
    } else {
        "; it takes a larger --budget"
    };
    format!("{demands} cost more than the budget of {}{advice}", rounded(budget, 10))
}

fn small_stock(plan: GroundPlan) -> String {
    let solution = plan.solution;
    let wanted = match plan.share_asked() {
        Some(share) if plan.is_weighted() => format!("{}% by weight", rounded(100.0 * share, 8)),
        Some(share) => plan.with_unit(share * solution.length, 4),
        None => plan.with_unit(solution.reachable, 4),
    };
    let fault = if has_limited_stock(plan) {
        "the stock is too small to cover"
    } else {
        "no choice of one sensor for each site can cover"
    };
    let sites = counted(plan.ground.site_count() as u64, "site");
    let part = if solution.uncovered.is_empty() { "every point is" } else { "that much is" };
    let enough = if plan.redundancy() > 1 { plan.redundancy().to_string() } else { "one".into() };
    let share =
        solution.stock_share.map(|share| (1000.0 * share).floor() / 10.0).filter(|&share| share > 0.0);
    let less = match (share.map(exact), demands(plan)) {
        (Some(share), _) => {
            format!("it can cover {share}% with --cover {share}%, and --budget unlimited gives the most")
        }
        (None, None) => "--budget unlimited gives the most that it can cover".into(),
        (None, Some(demands)) => {
            format!("--budget unlimited gives the most that it can cover, if it suffices for {demands}")
        }
    };
    let unit_hint = if solution.reach < 0.05 * solution.length {
        "; check --unit, the unit of the diameters"
    } else {
        ""
    };
    format!(
        "{fault} {wanted}{}{} from these {sites}, though {part} in reach of {enough}; {less}; what was asked for takes more or larger sensors, or {}{unit_hint}",
        if plan.must_cover_count() > 0 { " and the lines that must be covered" } else { "" },
        times_over(plan),
        more_sites(plan)
    )
}

/// Reads on from what it takes.
fn reachable_cover(plan: GroundPlan) -> String {
    // Rounding must not turn a small hole into 100%.
    match share_in_percent(plan.solution.reachable_share().min(1.0 - 1e-6)) {
        none if none == "0%" => String::new(),
        share => {
            format!(
                "; these sites allow --cover {share}, or --cover reachable, if the counts in stock suffice"
            )
        }
    }
}

fn out_of_reach(plan: GroundPlan, mut stretches: Vec<&Stretch>, lines: &str, otherwise: &str) -> Vec<String> {
    const MOST_LISTED: usize = 10;
    stretches.sort_by(|a, b| b.length.total_cmp(&a.length));
    let total = plan.with_unit(stretches.iter().map(|stretch| stretch.length).sum(), 4);
    let places = counted(stretches.len() as u64, "place");
    let sites = counted(plan.ground.site_count() as u64, "site");
    let (sensors, verb) = if plan.has_sight() {
        ("larger sensors, taller masts", "see and reach")
    } else {
        ("larger sensors", "reach")
    };
    let advice = if plan.ground.parts().longest_reach() <= 0.0 {
        "no diameter in stock spans twice the margin; check --margin and --unit".into()
    } else if plan.ground.site_count() < plan.redundancy() as usize {
        format!("it takes {}{otherwise}", more_sites(plan))
    } else {
        format!("it takes {sensors} or {}{otherwise}", more_sites(plan))
    };
    let too_few = match plan.redundancy() {
        1 => "no site".into(),
        wanted => format!("fewer than {wanted} sites"),
    };
    let listed = stretches.iter().take(MOST_LISTED).map(|Stretch { length, line, .. }| {
        format!("  {} from {} to {}", plan.with_unit(*length, 4), line[0], line[line.len() - 1])
    });
    let rest = stretches.len().checked_sub(MOST_LISTED + 1).map(|more| format!("  and {} more", more + 1));
    [format!(
        "{too_few} can {verb} {total} of {lines}, which stay uncovered in {places} ({sites} in all); {advice}"
    )]
    .into_iter()
    .chain(listed)
    .chain(rest)
    .collect()
}
