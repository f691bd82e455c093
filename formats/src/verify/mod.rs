//! Checks a plan against the stock by plain arithmetic. It uses nothing of the search.

mod claim;

use std::collections::{BTreeMap, HashMap};

pub use claim::{Claim, ClaimedDisc};
use linecover_common::{COVER_TOLERANCE, Instance, Stock};

use crate::route::{Point, Route};
use crate::text::{exact, quoted};
use crate::write::as_text_cell;

/// Relative, for costs and for positions, which pile up the rounding of all discs before them.
const TOLERANCE: f64 = 1e-9;
const POSITION_TOLERANCE_METRES: f64 = 1.0;

#[derive(Debug)]
pub struct Verdict {
    /// Empty for a valid plan.
    pub faults: Vec<String>,
    /// Recomputed from the stock.
    pub cost: f64,
}

pub fn verify(instance: &Instance, claim: &Claim, route: Option<&Route>) -> Verdict {
    let stock = instance.stock();
    let by_name = rows_by_name(stock, claim);
    let (mut faults, mut cost) = (Vec::new(), 0.0);
    let mut used: BTreeMap<usize, u64> = BTreeMap::new();
    for (claimed, number) in claim.discs.iter().zip(1_usize..) {
        match find_row(stock, claimed, &by_name) {
            Ok(index) => {
                *used.entry(index).or_default() += 1;
                cost += stock.disc(index).cost(claimed.diameter);
                let own = disc_faults(stock, index, claimed, route);
                faults.extend(
                    own.into_iter().map(|fault| format!("disc {number} (row {}): {fault}", index + 1)),
                );
            }
            Err(fault) => faults.push(format!("disc {number}: {fault}")),
        }
    }
    for (index, copies) in used.into_iter().filter(|&(index, copies)| copies > stock.disc(index).count) {
        faults.push(format!(
            "row {} is used {copies} times, but its count in stock is {}",
            index + 1,
            stock.disc(index).count
        ));
    }
    faults.extend(coverage_faults(instance.length(), &claim.discs));
    if let Some(stated) = claim.cost.filter(|&stated| differs(stated, cost)) {
        faults.push(format!(
            "the plan states a cost of {}, but its discs cost {}",
            exact(stated),
            exact(cost)
        ));
    }
    if let Some(bound) = claim.lower_bound.filter(|&bound| bound > cost && differs(bound, cost)) {
        faults.push(format!(
            "the plan states a lower bound of {}, above its own cost of {}",
            exact(bound),
            exact(cost)
        ));
    }
    Verdict { faults, cost }
}

fn differs(stated: f64, actual: f64) -> bool {
    !(-TOLERANCE * actual.abs()..=TOLERANCE * actual.abs()).contains(&(stated - actual))
}

/// The row of each name, or `None` where rows share it. Built only if some disc has no row number.
fn rows_by_name(stock: &Stock, claim: &Claim) -> HashMap<String, Option<usize>> {
    let mut rows = HashMap::new();
    if claim.discs.iter().any(|disc| disc.row.is_none()) {
        for index in 0..stock.len() {
            rows.entry(as_text_cell(&stock.name(index))).and_modify(|row| *row = None).or_insert(Some(index));
        }
    }
    rows
}

fn find_row(
    stock: &Stock,
    claimed: &ClaimedDisc,
    by_name: &HashMap<String, Option<usize>>,
) -> Result<usize, String> {
    match (claimed.row, &claimed.name) {
        (Some(row), _) if (1..=stock.len() as i64).contains(&row) => Ok(row as usize - 1),
        (Some(row), _) => Err(format!("there is no row {row}; the stock has rows 1 to {}", stock.len())),
        (None, Some(name)) => match by_name.get(&as_text_cell(name)) {
            Some(row) => {
                row.ok_or_else(|| format!("several rows are named {}; give the row number", quoted(name)))
            }
            None => Err(format!("no row is named {}", quoted(name))),
        },
        (None, None) => Err("it has neither a row nor a name".into()),
    }
}

fn disc_faults(stock: &Stock, index: usize, claimed: &ClaimedDisc, route: Option<&Route>) -> Vec<String> {
    let (disc, diameter, mut faults) = (stock.disc(index), claimed.diameter, Vec::new());
    if !diameter.is_finite() || claimed.center.is_some_and(|center| !center.is_finite()) {
        faults.push("its diameter or center is not a finite number".into());
    } else if diameter < disc.min_diameter * (1.0 - COVER_TOLERANCE) {
        faults.push(format!(
            "diameter {} is below min_diameter {}",
            exact(diameter),
            exact(disc.min_diameter)
        ));
    } else if diameter > disc.max_diameter * (1.0 + COVER_TOLERANCE) {
        faults.push(format!(
            "diameter {} is above max_diameter {}",
            exact(diameter),
            exact(disc.max_diameter)
        ));
    }
    if let (Some(stated), Some(name)) = (&claimed.name, stock.given_name(index))
        && as_text_cell(stated) != as_text_cell(name)
    {
        faults.push(format!("it is named {}, but that row is {}", quoted(stated), quoted(name)));
    }
    if let Some(stated) = claimed.cost.filter(|&stated| differs(stated, disc.cost(diameter))) {
        faults.push(format!("its cost is {}, not {}", exact(disc.cost(diameter)), exact(stated)));
    }
    if let (Some(route), Some(center), Some(latitude), Some(longitude)) =
        (route, claimed.center, claimed.latitude, claimed.longitude)
    {
        let (metres, _) = route.point_at(center).towards(Point { longitude, latitude });
        if metres.is_nan() || metres > POSITION_TOLERANCE_METRES {
            faults.push(format!("its latitude and longitude are {metres:.0} m from its center on the route"));
        }
    }
    faults
}

/// Discs without centres are taken to lie side by side.
fn coverage_faults(length: f64, discs: &[ClaimedDisc]) -> Vec<String> {
    let total = pairwise_sum(discs);
    // The solver may use all of the tolerance, so its own rounding needs a little more.
    if total < length * (1.0 - 1.01 * COVER_TOLERANCE) {
        return vec![format!(
            "the diameters add up to {}, which does not cover the length {}",
            exact(total),
            exact(length)
        )];
    }
    let span = |disc: &ClaimedDisc| {
        disc.center.map(|center| (center - 0.5 * disc.diameter, center + 0.5 * disc.diameter))
    };
    let mut spans: Vec<(f64, f64)> = discs.iter().filter_map(span).collect();
    if spans.is_empty() {
        return Vec::new();
    }
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut covered, mut faults) = (0.0_f64, Vec::new());
    for (start, end) in spans.into_iter().filter(|&(start, _)| start < length).chain([(length, length)]) {
        if start - covered > TOLERANCE * length {
            faults.push(format!(
                "there is a gap: no disc covers the stretch from {} to {}",
                exact(covered),
                exact(start)
            ));
        }
        covered = covered.max(end);
    }
    faults
}

/// A plain sum of a million diameters can be off by more than the cover tolerance.
fn pairwise_sum(discs: &[ClaimedDisc]) -> f64 {
    if discs.len() <= 8 {
        return discs.iter().fold(0.0, |sum, disc| sum + disc.diameter);
    }
    let (first, second) = discs.split_at(discs.len() / 2);
    pairwise_sum(first) + pairwise_sum(second)
}
