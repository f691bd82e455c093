//! The checks that every plan gets: rows, limits, stock and costs.

use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap};

use linecover_common::{COVER_TOLERANCE, Stock};

use linecover_formats::claim::Claim;
use linecover_formats::read::ClaimedDisc;
use linecover_formats::text::{as_text_cell, exact, quoted, rounded};

/// Relative, for costs and for positions, which pile up the rounding of all discs before them.
pub(crate) const TOLERANCE: f64 = 1e-9;
pub(crate) const POSITION_TOLERANCE_METRES: f64 = 1.0;

#[derive(Debug, Default)]
pub struct Verdict {
    /// Empty for a valid plan.
    pub faults: Vec<String>,
    /// Recomputed from the stock.
    pub cost: f64,
    /// For each disc whose model is in the stock, its row, counted from 0, and its cost.
    pub entries: Vec<Option<(usize, f64)>>,
    /// Whether nothing is wrong but the figures that the plan states.
    pub holds: bool,
    /// There is then one fault, which says so.
    pub only_costs_are_stale: bool,
}

pub(crate) struct Ledger<'a> {
    stock: &'a Stock,
    claim: &'a Claim,
    by_name: OnceCell<HashMap<String, Option<usize>>>,
    used: BTreeMap<usize, u64>,
    /// The numbers of the discs that state another cost, or a row that has moved.
    stale: Vec<usize>,
    has_moved_rows: bool,
    /// The row that the plan gives with each name, or `None` if it gives several.
    stated_rows: HashMap<&'a str, Option<i64>>,
    verdict: Verdict,
}

impl<'a> Ledger<'a> {
    pub fn new(stock: &'a Stock, claim: &'a Claim) -> Self {
        let (by_name, used, stale, verdict) = Default::default();
        let mut stated_rows = HashMap::new();
        for (name, row) in claim.discs.iter().filter_map(|disc| Some((disc.name.as_deref()?, disc.row))) {
            stated_rows
                .entry(name)
                .and_modify(|known: &mut Option<i64>| *known = known.filter(|&known| Some(known) == row))
                .or_insert(row);
        }
        Self { stock, claim, by_name, used, stale, has_moved_rows: false, stated_rows, verdict }
    }

    /// `place_faults` are what is wrong with where the disc stands. Returns its row, counted from 0, and its cost.
    pub fn enter(
        &mut self,
        number: usize,
        claimed: &ClaimedDisc,
        site_cost: f64,
        place_faults: impl IntoIterator<Item = String>,
    ) -> Option<(usize, f64)> {
        let cost_as = |index: usize| site_cost + self.stock.disc(index).cost(claimed.diameter);
        let is_stale_as = |index: usize| claimed.cost.map(|stated| differs(stated, cost_as(index)));
        let moved = self.moved_row(claimed);
        let mut index = match moved.map_or_else(|| self.find_row(claimed), Ok) {
            Ok(index) => index,
            Err(fault) => {
                self.verdict.faults.push(format!("disc {number}: {fault}"));
                self.verdict.entries.push(None);
                return None;
            }
        };
        let mut faults = Vec::new();
        if let (Some(stated), Some(name)) = (&claimed.name, self.stock.given_name(index))
            && as_text_cell(stated) != as_text_cell(name)
        {
            let fault = format!("it is named {}, but that row is {}", quoted(stated), quoted(name));
            match self.row_named(stated) {
                // Its cost is still that of its row, so it is the name that was edited.
                Ok(named) if [index, named].map(is_stale_as) == [Some(false), Some(true)] => index = named,
                Ok(named) => {
                    faults.push(format!("{fault}; for {} give row {}, or no row", quoted(stated), named + 1))
                }
                Err(_) => faults.push(fault),
            }
        }
        let cost = cost_as(index);
        faults.splice(..0, diameter_fault(self.stock, index, claimed));
        let was_edited = || {
            self.find_row(claimed).is_ok_and(|row| [row, index].map(is_stale_as) == [Some(false), Some(true)])
        };
        if let Some(row) = claimed.row.filter(|_| moved.is_some() && !was_edited()) {
            faults.push(format!(
                "it is named {}, which is no longer row {row}",
                quoted(&self.stock.name(index))
            ));
            self.stale.push(number);
            self.has_moved_rows = true;
        } else if let Some(stated) = claimed.cost.filter(|&stated| differs(stated, cost)) {
            faults.push(format!("its cost is {}, not {}", exact(cost), exact(stated)));
            self.stale.push(number);
        }
        *self.used.entry(index).or_default() += 1;
        self.verdict.cost += cost;
        let faults = faults.into_iter().chain(place_faults);
        self.verdict.faults.extend(faults.map(|fault| format!("disc {number} (row {}): {fault}", index + 1)));
        self.verdict.entries.push(Some((index, cost)));
        Some((index, cost))
    }

    pub fn cost(&self) -> f64 {
        self.verdict.cost
    }

    pub fn has_stale_costs(&self) -> bool {
        !self.stale.is_empty() || self.stale_total().is_some()
    }

    fn stale_total(&self) -> Option<f64> {
        self.claim.cost.filter(|&stated| differs(stated, self.cost()))
    }

    /// `misstatements` are what the plan says wrongly of its cover.
    pub fn close(mut self, goal_faults: Vec<String>, misstatements: Vec<String>) -> Verdict {
        let (stock, cost, mut faults) = (self.stock, self.cost(), std::mem::take(&mut self.verdict.faults));
        for (index, copies) in self.used.iter().filter(|&(&index, &copies)| copies > stock.disc(index).count)
        {
            faults.push(format!(
                "row {} is used {copies} times, but its count in stock is {}",
                index + 1,
                stock.disc(*index).count
            ));
        }
        faults.extend(goal_faults);
        let holds = faults.len() == self.stale.len();
        let is_stale = holds && self.has_stale_costs();
        if is_stale {
            faults = vec![self.staleness()];
        } else {
            faults.extend(self.stale_total().map(|stated| {
                format!("the plan states a cost of {}, but its discs cost {}", exact(stated), exact(cost))
            }));
            let false_bound = self.claim.lower_bound.filter(|&bound| bound > cost && differs(bound, cost));
            faults.extend(false_bound.map(|bound| {
                format!(
                    "the plan states a lower bound of {}, above its own cost of {}",
                    exact(bound),
                    exact(cost)
                )
            }));
        }
        let only_costs_are_stale = is_stale && misstatements.is_empty();
        faults.extend(misstatements);
        Verdict { faults, holds, only_costs_are_stale, ..self.verdict }
    }

    fn staleness(&self) -> String {
        let listed: Option<f64> = self.claim.discs.iter().map(|disc| disc.cost).sum();
        let stated = self.stale_total().or(listed.filter(|&listed| differs(listed, self.cost())));
        let which: String = match self.stale[..] {
            [] => "the stated total is".into(),
            [number] => format!("the stated cost of disc {number} is"),
            ref several => format!("the stated costs of {} discs are", several.len()),
        };
        let instead = stated.map_or(String::new(), |stated| format!(", not {}", rounded(stated, 12)));
        let which = if self.has_moved_rows {
            "models have moved to other rows and are taken by their names, so the plan is".into()
        } else {
            which
        };
        format!("{which} stale: the discs cost {} in all{instead}", rounded(self.cost(), 12))
    }

    /// Where a model now is, if the stock has gained or lost rows since. The plan then gives one other row with its name.
    fn moved_row(&self, claimed: &ClaimedDisc) -> Option<usize> {
        let name = claimed.name.as_deref()?;
        let stated = (*self.stated_rows.get(name)?)?;
        let is_there = self.find_row(claimed).is_ok_and(|row| {
            self.stock.given_name(row).is_none_or(|own| as_text_cell(own) == as_text_cell(name))
        });
        let named = (!is_there).then(|| self.row_named(name).ok()).flatten()?;
        (self.stock.given_name(named).is_some() && named as i64 + 1 != stated).then_some(named)
    }

    fn find_row(&self, claimed: &ClaimedDisc) -> Result<usize, String> {
        let rows = self.stock.len();
        match (claimed.row, &claimed.name) {
            (Some(row), _) if (1..=rows as i64).contains(&row) => Ok(row as usize - 1),
            (Some(row), _) => Err(format!("there is no row {row}; the stock has rows 1 to {rows}")),
            (None, Some(name)) => self.row_named(name),
            (None, None) => Err("it has neither a row nor a name".into()),
        }
    }

    fn row_named(&self, name: &str) -> Result<usize, String> {
        match self.by_name.get_or_init(|| rows_by_name(self.stock)).get(&as_text_cell(name)) {
            Some(row) => {
                row.ok_or_else(|| format!("several rows are named {}; give the row number", quoted(name)))
            }
            None => Err(format!("no row is named {}", quoted(name))),
        }
    }
}

fn differs(stated: f64, actual: f64) -> bool {
    !(-TOLERANCE * actual.abs()..=TOLERANCE * actual.abs()).contains(&(stated - actual))
}

/// The row of each name, or `None` where rows share it.
fn rows_by_name(stock: &Stock) -> HashMap<String, Option<usize>> {
    let mut rows = HashMap::new();
    for index in 0..stock.len() {
        rows.entry(as_text_cell(&stock.name(index))).and_modify(|row| *row = None).or_insert(Some(index));
    }
    rows
}

fn diameter_fault(stock: &Stock, index: usize, claimed: &ClaimedDisc) -> Option<String> {
    let (disc, diameter) = (stock.disc(index), claimed.diameter);
    if !diameter.is_finite() || claimed.center.is_some_and(|center| !center.is_finite()) {
        Some("its diameter or center is not a finite number".into())
    } else if diameter < disc.min_diameter * (1.0 - COVER_TOLERANCE) {
        Some(format!("diameter {} is below min_diameter {}", exact(diameter), exact(disc.min_diameter)))
    } else if diameter > disc.max_diameter * (1.0 + COVER_TOLERANCE) {
        Some(format!("diameter {} is above max_diameter {}", exact(diameter), exact(disc.max_diameter)))
    } else {
        None
    }
}
