//! All that can be checked of a worker's report without repeating its search.

use linecover_common::engine::messages::Report;
use linecover_common::engine::{Cover, Malformed, Problem, Subproblem};

use super::job::Lease;

/// Both sides compute a cost with the same arithmetic, so even this much is generous.
const COST_TOLERANCE: f64 = 1e-12;

fn require(holds: bool, fault: &'static str) -> Result<(), Malformed> {
    if holds { Ok(()) } else { Err(Malformed(fault)) }
}

pub(super) fn recompute(problem: &Problem, claimed: Cover) -> Result<Cover, Malformed> {
    let cover = problem.cover(claimed.picks)?;
    require(
        (cover.cost - claimed.cost).abs() <= COST_TOLERANCE * cover.cost,
        "the cover does not cost what is claimed",
    )?;
    Ok(cover)
}

/// Returns the report with its cover recomputed.
pub(super) fn check(
    problem: &Problem,
    best_cost: f64,
    lease: &Lease,
    mut report: Report,
) -> Result<Report, Malformed> {
    let findings = &mut report.findings;
    let best_cost = findings.cover.as_ref().map_or(best_cost, |cover| cover.cost.min(best_cost));
    findings.cover = findings.cover.take().map(|claimed| recompute(problem, claimed)).transpose()?;
    require(
        findings.closed_bound >= problem.cutoff(best_cost),
        "a subproblem was fathomed below the best known cost",
    )?;
    require(findings.nodes <= lease.most_nodes, "more nodes were searched than the lease allows")?;
    require(report.untouched <= lease.entries.len(), "more subproblems came back than were leased")?;

    let Some(parent) = lease.entries.get(report.untouched) else {
        return require(report.open.is_empty(), "a subproblem came back that has no parent").map(|()| report);
    };
    require(
        findings.nodes > 0 || findings.closed_bound.is_finite(),
        "subproblems were dropped without a search",
    )?;
    for child in &report.open {
        child.validate(problem)?;
        require(
            descends_from(child, &parent.subproblem),
            "a subproblem is not a part of the one that was leased",
        )?;
    }
    Ok(report)
}

fn descends_from(child: &Subproblem, parent: &Subproblem) -> bool {
    child.depth > parent.depth
        && child.bound >= parent.bound
        && parent.on.is_subset(&child.on)
        && child.available.is_subset(&parent.available)
}
