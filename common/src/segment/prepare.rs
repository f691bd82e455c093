//! From an instance to a problem with a first cover and an open root.

use fixedbitset::FixedBitSet;

use super::root_heuristic::{Start, greedy_start};
use super::tolerance::required_reach;
use super::{Catalogue, CopyRange, Pick, Problem, Source, Subproblem, arrange, grid, subgradient};
use crate::numeric::accurate_sum;
use crate::search::{Frontier, Model};
use crate::{Bound, Disc, Error, Instance, Settings};

#[derive(Debug)]
pub struct Prepared {
    pub problem: Problem,
    pub catalogue: Catalogue,
    pub frontier: Frontier<Problem>,
}

/// Returns `None` if the stock cannot cover the length.
pub fn prepare(instance: &Instance, settings: &Settings) -> Result<Option<Prepared>, Error> {
    settings.validate(instance)?;
    let instance = &*instance.with_useful_counts()?;
    let mut prepared = match settings.bound {
        Bound::Coverage => for_coverage(instance, settings),
        Bound::Subgradient => for_subgradient(instance, settings),
    };
    // A root that is fathomed here is a node that no searcher will count.
    if let Some(Prepared { problem, frontier, .. }) = &mut prepared {
        frontier.nodes =
            u64::from(frontier.verdict(problem, f64::INFINITY).is_some() && settings.node_limit != Some(0));
    }
    Ok(prepared)
}

fn for_coverage(instance: &Instance, settings: &Settings) -> Option<Prepared> {
    let (stock, length) = (instance.stock(), instance.length());
    let Start { rows: mut used, cost, price } = greedy_start(instance)?;
    let earnings = stock.discs().map(|disc| disc.count as f64 * disc.reduced_cost(price, length).min(0.0));
    let bound = price * required_reach(length) + accurate_sum(earnings);

    // A row whose reduced cost alone exceeds the gap is in no better cover.
    let mut kept = FixedBitSet::with_capacity(stock.len());
    kept.extend(used.iter().map(|&(row, _)| row as usize));
    for (row, disc) in stock.discs().enumerate() {
        if disc.reduced_cost(price, length) < cost - bound && disc.count > 0 && disc.max_diameter > 0.0 {
            kept.insert(row);
        }
    }
    let rows = arrange::by_size(instance, kept.ones().map(|row| row as u32).collect(), price);
    let (mut problem, catalogue) = merge_equal_rows(instance, settings, &rows);
    problem.weights = grid::weights(&problem, price, problem.cutoff(cost) - bound);

    used.sort_unstable();
    let mut picks: Vec<Pick> = Vec::with_capacity(used.len());
    for source in &catalogue.sources {
        let Ok(at) = used.binary_search_by_key(&(source.row - 1), |&(row, _)| row) else { continue };
        match picks.last_mut() {
            Some(last) if last.kind == source.kind => last.copies += used[at].1,
            _ => picks.push(Pick { kind: source.kind, copies: used[at].1 }),
        }
    }
    let mut frontier = Frontier::new(Some(problem.cover(picks).ok()?.into()), settings.memory_limit);
    let mut root = Subproblem::root(problem.kinds.len(), bound.max(0.0), price);
    // Left undecided, such copies would satisfy every limit on a count for nothing.
    for (kind, disc) in (0..).zip(&problem.kinds).filter(|(_, disc)| disc.is_free_to_hold()) {
        root.narrow(&problem, CopyRange { kind, min: disc.count, max: disc.count });
    }
    frontier.open(root);
    Some(Prepared { problem, catalogue, frontier })
}

fn for_subgradient(instance: &Instance, settings: &Settings) -> Option<Prepared> {
    let stock = instance.stock();
    let in_stock = (0..stock.len() as u32).filter(|&row| stock.disc(row as usize).count > 0).collect();
    let (problem, catalogue) = merge_equal_rows(instance, settings, &arrange::by_fixed_cost(stock, in_stock));
    let (incumbent, root) = subgradient::seed(&problem)?;
    let mut frontier = Frontier::new(Some(incumbent.into()), settings.memory_limit);
    frontier.open(root);
    Some(Prepared { problem, catalogue, frontier })
}

/// Equal rows become one kind with their counts added, so that no branching tells copies apart.
fn merge_equal_rows(instance: &Instance, settings: &Settings, rows: &[u32]) -> (Problem, Catalogue) {
    let stock = instance.stock();
    let mut kinds: Vec<Disc> = Vec::with_capacity(rows.len());
    let mut sources = Vec::with_capacity(rows.len());
    for &row in rows {
        let disc = stock.disc(row as usize);
        match kinds.last_mut() {
            Some(last) if last.with_count(disc.count) == disc => last.count += disc.count,
            _ => kinds.push(disc),
        }
        let name = stock.given_name(row as usize).map(Box::from);
        sources.push(Source { kind: kinds.len() as u32 - 1, row: row + 1, count: disc.count, name });
    }
    (Problem::of_kinds(kinds, instance.length(), settings), Catalogue { sources, reach: instance.reach() })
}
