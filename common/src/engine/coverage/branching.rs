//! Branches on how many discs are used among the kinds before a position.
//!
//! Barring one disc only lets its twin take over. Kinds are in order of size, so a limit on a count moves
//! all twins at once. The count of all discs goes first, then the position with the widest step in size.

use super::node::Node;
use super::relaxation::Relaxation;
use crate::engine::searcher::Restriction;
use crate::engine::{CountLimit, Problem};

/// A branching that excludes both sets of the relaxation's mix, or `None` if they are the same set.
pub(super) fn on_count(problem: &Problem, node: &Node, relaxation: &Relaxation) -> Option<[Restriction; 2]> {
    let diameters = &relaxation.selection.diameters[..node.free_len()];
    let (mut short, mut long) = (0.0, 0.0);
    let (mut widest, mut chosen) = (-1.0, None);
    for (index, diameter) in diameters.iter().enumerate() {
        short += relaxation.short[index];
        long += relaxation.long[index];
        let step = diameters.get(index + 1).map_or(f64::INFINITY, |next| (diameter - next).abs());
        if short != long && step > widest {
            (widest, chosen) = (step, Some((index, short, long)));
        }
    }
    let (index, short, long) = chosen?;
    let end =
        if index + 1 == diameters.len() { problem.kinds.len() as u32 } else { node.ranges[index].kind + 1 };
    let count = short + relaxation.mix * (long - short);
    let below = count.floor().clamp(short.min(long), short.max(long) - 1.0);
    let split = node.held_before(end) + below as u64;
    let fewer = Restriction::Count(CountLimit { end, min: 0, max: split });
    let more = Restriction::Count(CountLimit { end, min: split + 1, max: u64::MAX });
    Some(if count - below < 0.5 { [fewer, more] } else { [more, fewer] })
}
