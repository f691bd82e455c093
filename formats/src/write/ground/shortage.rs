//! Why the required sites alone may rule out every plan.

use std::collections::BTreeMap;

use super::GroundPlan;
use crate::text::{counted, quoted, rounded};

/// What counting sensors and adding up their least costs can show.
pub(super) fn shortage_for_required_sites(plan: GroundPlan) -> Option<String> {
    let (parts, stock) = (plan.ground.parts(), plan.ground.stock());
    let least_cost = |row: usize| stock.disc(row).cost(stock.disc(row).min_diameter);
    let in_stock = (0..stock.len()).filter(|&row| stock.disc(row).count > 0);
    let cheapest = in_stock.map(least_cost).fold(f64::INFINITY, f64::min);
    let (mut sites, mut cost, mut by_row) = (0, 0.0, BTreeMap::<usize, u64>::new());
    for (index, site) in parts.sites.iter().enumerate().filter(|(_, site)| site.requirement().is_some()) {
        let row = parts.required_row(index).ok().flatten();
        (sites, cost) = (sites + 1, cost + site.cost + row.map_or(cheapest, least_cost));
        if let Some(row) = row {
            *by_row.entry(row).or_default() += 1;
        }
    }
    let remedy = "it takes a larger count, or fewer required sites";
    if let Some((row, wanted)) = by_row.into_iter().find(|&(row, wanted)| wanted > stock.disc(row).count) {
        let (name, count) = (quoted(&stock.name(row)), stock.disc(row).count);
        return Some(format!(
            "{name} is required on {}, and the stock has {count}; {remedy}",
            counted(wanted, "site")
        ));
    }
    let sensors = stock.discs().map(|disc| disc.count).fold(0, u64::saturating_add);
    if sites > sensors && sensors > 0 {
        return Some(format!(
            "{sites} sites are required, and the stock has {}; {remedy}",
            counted(sensors, "sensor")
        ));
    }
    let budget = plan.budget().filter(|&budget| sensors > 0 && cost > budget)?;
    let [cost, budget] = [cost, budget].map(|figure| rounded(figure, 10));
    Some(format!(
        "the required sites cost at least {cost}, and the budget is {budget}; it takes a larger --budget, or fewer required sites"
    ))
}
