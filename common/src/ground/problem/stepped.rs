//! The instance as a set cover, with diameters in steps, for general solvers.
//!
//! The discs cut the lines into stretches, and each stretch must lie in a chosen disc. So every solution is a real
//! cover, and none is cheaper than the optimum with continuous diameters.

use std::ops::Range;

use super::tariff::GRACE;
use crate::Error;
use crate::ground::Problem;
use crate::ground::geometry::{Position, Span, spans};
use crate::ground::instance::spacing::coarse_spacing;

/// A sensor that may be chosen. Its diameter is `steps` times the step, brought within its limits.
pub struct Choice {
    /// Counted from 0.
    pub site: usize,
    pub row: usize,
    pub steps: u64,
    pub cost: f64,
    /// The stretches that it holds.
    pub stretches: Vec<Range<usize>>,
}

pub struct Stepped {
    pub step: f64,
    /// In rising order of site.
    pub choices: Vec<Choice>,
    pub stretches: usize,
    /// The sensors that each needs.
    pub needs: Vec<f64>,
    /// If some may be left out: the weighted length of each, or `None` where it must be covered.
    pub worths: Option<Vec<Option<f64>>>,
    /// The weighted length that may be left out, unless there is a budget.
    pub spare: f64,
    pub budget: Option<f64>,
    /// The sites that must get a sensor.
    pub required: Vec<usize>,
    /// Of every site.
    pub positions: Vec<Position>,
}

impl Problem {
    /// The default step is about a fortieth of a usual diameter.
    pub fn stepped(&self, step: Option<f64>, most_choices: u64) -> Result<Stepped, Error> {
        let parts = self.ground.parts();
        let step = step.unwrap_or_else(|| 0.5 * coarse_spacing(parts, self.ground.length()));
        let is_required = |site: u32| self.spots[site as usize].is_required;
        let of_site = |site: u32| {
            let farthest = self.view(site).reach_for_all();
            self.tariffs(site).map(move |(kind, tariff)| {
                let steps = |reach: f64| self.diameter(site, kind, reach) / step;
                (site, kind, tariff, steps(0.0).floor() as u64..=steps(farthest).ceil() as u64)
            })
        };
        let ladders = || self.usable_sites().flat_map(of_site);
        let size = |(_, kind, _, steps): (u32, u32, _, std::ops::RangeInclusive<u64>)| {
            (steps.end() - steps.start()) as f64 * self.kinds[kind as usize].rows.len() as f64
        };
        let count = ladders().map(size).sum::<f64>() as u64;
        if count > most_choices {
            let advice = "give a larger --step or fewer sites";
            return Err(Error::TooMany { what: "variables", count, limit: most_choices, advice });
        }
        let mut discs: Vec<(u32, u32, u64, f64, Vec<Span>)> = Vec::new();
        for (site, kind, tariff, ladder) in ladders() {
            let mut last = f64::NAN;
            for steps in ladder {
                let reach = parts.reach_of(steps as f64 * step).clamp(tariff.least, tariff.most);
                // At its largest diameter a sensor has the same tolerance as in the search.
                let runs = self.held(site, kind, if reach == tariff.most { reach + GRACE } else { reach });
                let runs: Vec<Span> = spans::common(&runs, self.target.spans()).collect();
                if std::mem::replace(&mut last, reach) != reach && (!runs.is_empty() || is_required(site)) {
                    discs.push((
                        site,
                        kind,
                        steps,
                        self.cost(&crate::ground::Pick { site, kind, reach }),
                        runs,
                    ));
                }
            }
        }
        let runs = discs.iter().flat_map(|(.., runs)| runs);
        let parts_needed = self.target.parts();
        let uniform: Vec<Span> = parts_needed.iter().map(|&(span, _)| span).collect();
        let (middles, worths) = if self.allowance.may_skip() {
            let stretches = all_stretches(&uniform, runs.chain(&self.weights.must));
            let worth = |&stretch: &Span| {
                Some(self.weights.loss(&[stretch]) / parts.unit).filter(|worth| worth.is_finite())
            };
            (stretches.iter().map(Span::middle).collect(), Some(stretches.iter().map(worth).collect()))
        } else {
            (needed_stretches(&uniform, runs), None)
        };
        let held = |run: &Span| {
            middles.partition_point(|&at| at < run.from)..middles.partition_point(|&at| at < run.to)
        };
        let mut choices = Vec::new();
        for (site, kind, steps, cost, runs) in discs {
            let mut stretches: Vec<Range<usize>> =
                runs.iter().map(held).filter(|range| !range.is_empty()).collect();
            stretches.dedup_by(|next, last| (last.end == next.start).then(|| last.end = next.end).is_some());
            let rows =
                self.kinds[kind as usize].rows.iter().filter(|_| !stretches.is_empty() || is_required(site));
            choices.extend(rows.map(|&row| Choice {
                site: site as usize,
                row,
                steps,
                cost,
                stretches: stretches.clone(),
            }));
        }
        Ok(Stepped {
            step,
            choices,
            stretches: middles.len(),
            needs: middles
                .iter()
                .map(|&along| {
                    parts_needed[parts_needed
                        .partition_point(|(span, _)| span.to < along)
                        .min(parts_needed.len() - 1)]
                    .1
                })
                .collect(),
            worths,
            spare: self.allowance.spare / parts.unit,
            budget: self
                .allowance
                .budget
                .map(|most| parts.goal.budget().filter(|asked| asked.is_finite()).unwrap_or(most)),
            required: self.required.iter().map(|&site| site as usize).collect(),
            positions: self.spots.iter().map(|spot| spot.point.position).collect(),
        })
    }
}

fn all_stretches<'a>(target: &'a [Span], runs: impl Iterator<Item = &'a Span>) -> Vec<Span> {
    let mut edges: Vec<f64> = runs.chain(target).flat_map(|run| [run.from, run.to]).collect();
    edges.sort_unstable_by(f64::total_cmp);
    edges.dedup_by(|next, last| *next - *last <= spans::SHORTEST);
    let between = edges.windows(2).map(|pair| Span { from: pair[0], to: pair[1] });
    between
        .filter(|span| !spans::touching(target, Span { from: span.middle(), to: span.middle() }).is_empty())
        .collect()
}

/// The middles of the stretches that matter. Where no run ends before a stretch, or none starts after it, a
/// neighbour lies in fewer discs, and covering that one covers this one too.
pub(super) fn needed_stretches<'a>(target: &[Span], runs: impl Iterator<Item = &'a Span>) -> Vec<f64> {
    let mut edges: Vec<(f64, bool)> = runs.flat_map(|run| [(run.from, true), (run.to, false)]).collect();
    edges.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut middles, mut edges) = (Vec::new(), edges.into_iter().peekable());
    for span in target {
        // The latest stretch with an end before it, if no start has come since.
        let (mut from, mut follows_end, mut thinnest) = (span.from, true, None);
        loop {
            let edge = edges.next_if(|&(along, _)| along <= span.to);
            let (to, is_start) = edge.unwrap_or((span.to, true));
            if to - from > spans::SHORTEST && std::mem::take(&mut follows_end) {
                thinnest = Some(0.5 * (from + to));
            }
            if is_start {
                middles.extend(thinnest.take());
            }
            (from, follows_end) = (to, follows_end || !is_start);
            if edge.is_none() {
                break;
            }
        }
    }
    middles
}
