//! The way back from kinds to the user's rows.

use super::{Cover, Frontier, Problem};
use crate::{Placement, Solution, Status};

/// A row of the instance, and the kind it became part of.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    pub kind: u32,
    /// Counted from 1.
    pub row: u32,
    pub count: u64,
    pub name: Option<Box<str>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Catalogue {
    /// In rising order of kind, then of row.
    pub sources: Vec<Source>,
    /// How far the whole stock reaches.
    pub reach: f64,
}

impl Catalogue {
    /// The figures of a search, without placements, time or workers.
    ///
    /// `out` subproblems, with the least bound `bound_out`, were taken from the pool and are not back.
    pub fn summary(
        &self,
        problem: &Problem,
        frontier: &Frontier,
        status: Status,
        bound_out: f64,
        out: usize,
    ) -> Solution {
        Solution {
            cost: frontier.incumbent.cost,
            lower_bound: frontier.lower_bound(bound_out),
            nodes: frontier.nodes,
            open_nodes: if status == Status::Optimal { 0 } else { (frontier.pool.len() + out) as u64 },
            depth: frontier.depth,
            ..Solution::empty(status, problem.length, self.reach)
        }
    }

    /// Lays the discs of a cover along the segment in the order of their rows.
    pub fn placements(&self, problem: &Problem, cover: &Cover) -> Vec<Placement> {
        let diameters = problem.diameters(&cover.picks).map(|diameters| diameters.each).unwrap_or_default();
        let mut placements = Vec::with_capacity(cover.picks.len());
        for (pick, diameter) in cover.picks.iter().zip(diameters) {
            let cost = problem.kinds[pick.kind as usize].cost(diameter);
            if diameter == 0.0 && cost == 0.0 {
                continue;
            }
            let first = self.sources.partition_point(|source| source.kind < pick.kind);
            let mut missing = pick.copies;
            for source in &self.sources[first..] {
                let copies = missing.min(source.count);
                if copies == 0 {
                    break;
                }
                missing -= copies;
                let name = source.name.as_deref().map_or_else(|| source.row.to_string(), str::to_owned);
                placements.push(Placement {
                    row: source.row as usize,
                    name,
                    copies,
                    diameter,
                    start: 0.0,
                    cost,
                });
            }
        }
        placements.sort_unstable_by_key(|placement| placement.row);
        let mut covered = 0.0;
        for placement in &mut placements {
            placement.start = covered;
            covered += placement.copies as f64 * placement.diameter;
        }
        placements
    }
}
