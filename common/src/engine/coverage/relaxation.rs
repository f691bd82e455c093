//! The coverage bound of a node, with the two sets that its fractional optimum mixes.

use super::ascent::{Peak, Probe, climb};
use super::node::Node;
use super::selection::Selection;
use crate::engine::ROUNDING;
use crate::engine::searcher::Context;

#[derive(Default)]
pub(super) struct Relaxation {
    /// As at the best price, unless the bound reached the cutoff.
    pub selection: Selection,
    /// The copies taken just below the best price, which fall short, and just above it.
    pub short: Vec<f64>,
    pub long: Vec<f64>,
    /// The weight of `long` in the mix that covers the length exactly.
    pub mix: f64,
    pub evaluations: usize,
}

impl Relaxation {
    pub fn solve(&mut self, node: &Node, price: f64, cutoff: f64) -> Probe {
        let mut last_price = price;
        let Peak { best, short, long } = climb(price, cutoff, |price| {
            let probe = self.selection.evaluate(node, price);
            if probe.falls_short() { &mut self.short } else { &mut self.long }
                .clone_from(&self.selection.taken);
            (last_price, self.evaluations) = (price, self.evaluations + 1);
            probe
        });
        if best.value >= cutoff {
            return best;
        }
        match (short, long) {
            (Some(short), Some(long)) => self.mix = short.slope / (short.slope - long.slope),
            (Some(_), None) => self.long.clone_from(&self.short),
            (None, _) => self.short.clone_from(&self.long),
        }
        if last_price != best.price {
            self.selection.evaluate(node, best.price);
        }
        best
    }

    /// Rounds the mix so that the count before every position is off by less than one.
    pub fn round_mix(&self, rounded: &mut Vec<f64>) {
        let (mut wanted, mut given) = (0.0_f64, 0.0);
        rounded.clear();
        rounded.extend(self.short.iter().zip(&self.long).map(|(&short, &long)| {
            wanted += self.mix * (long - short);
            let copies = (short + (wanted - given).round()).clamp(short.min(long), short.max(long));
            given += copies - short;
            copies
        }));
    }
}

/// Makes a set the incumbent if it is cheaper. Most are turned down by a bound, before any allocation.
pub(super) fn try_set(node: &Node, taken: &[f64], price: f64, context: &mut Context) -> bool {
    let cost_before = context.findings.best_cost;
    let to_beat = cost_before * (1.0 - ROUNDING);
    if climb(price, to_beat, |price| node.probe(price, taken)).best.value < to_beat {
        context.findings.offer(context.problem, node.picks(taken));
    }
    context.findings.best_cost < cost_before
}
