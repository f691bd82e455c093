//! What differs between two plans for the same lines.

use linecover_common::Sensor;
use linecover_common::ground::Parts;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::coverage::Coverage;
use crate::holes::{Hole, in_space};
use crate::ledger::POSITION_TOLERANCE_METRES;
use crate::measure::metres_of;
use crate::stands::is_same_place;

/// Relative. A table may have rounded a diameter.
const DIAMETER_ROUNDING: f64 = 1e-6;
/// A sensor is taken to have moved to one of this many nearest, at most.
const NEIGHBOURS: usize = 16;

/// From the first plan to the second. Lengths are in the unit of the diameters.
#[derive(Debug, Default)]
pub struct Difference<'a> {
    pub added: Vec<&'a Sensor>,
    pub removed: Vec<&'a Sensor>,
    /// Of the same model, and no further apart than one of them reaches.
    pub moved: Vec<[&'a Sensor; 2]>,
    /// In the same place, with another model or diameter.
    pub changed: Vec<[&'a Sensor; 2]>,
    /// With those of the first plan that are installed in the second.
    pub unchanged: usize,
    /// What only the second plan covers, and what only the first does.
    pub gained: f64,
    pub lost: f64,
}

/// `parts` are those of the second plan.
pub fn difference<'a>(parts: &Parts, first: &'a Coverage, second: &'a Coverage) -> Difference<'a> {
    let neither = common_metres(&first.left_out, &second.left_out);
    let [gained, lost] = [first, second].map(|plan| {
        // To a millimetre, as the two plans cut the lines in different places.
        (1e3 * (metres_of(&plan.left_out) - neither)).max(0.0).round() / 1e3 / parts.unit
    });
    let installed = Vec::from_iter(parts.sites.iter().filter(|site| site.installed_diameter.is_some()));
    let (standing, others): (Vec<&Sensor>, Vec<&Sensor>) = first
        .sensors
        .iter()
        .partition(|old| installed.iter().any(|site| is_same_place(site.position, old.position)));
    let mut difference = Difference { gained, lost, unchanged: standing.len(), ..Difference::default() };
    let (partners, is_taken) = partners(parts.unit, &others, &second.sensors);
    for (old, partner) in others.into_iter().zip(partners) {
        match partner.map(|index| &second.sensors[index]) {
            None => difference.removed.push(old),
            Some(new) if !is_same_place(old.position, new.position) => difference.moved.push([old, new]),
            Some(new) if !is_same_model(old, new) || !is_same_size(old, new) => {
                difference.changed.push([old, new])
            }
            Some(_) => difference.unchanged += 1,
        }
    }
    difference.added =
        second.sensors.iter().zip(is_taken).filter(|(_, is_taken)| !is_taken).map(|(new, _)| new).collect();
    difference
}

fn is_same_model(a: &Sensor, b: &Sensor) -> bool {
    (a.row, &a.name) == (b.row, &b.name)
}

fn is_same_size(a: &Sensor, b: &Sensor) -> bool {
    (a.diameter - b.diameter).abs() <= DIAMETER_ROUNDING * a.diameter.abs()
}

/// For each of the `old` sensors the new one that it became, and for each of the `new` whether it is such a one.
/// The nearest pairs go first.
fn partners(unit: f64, old: &[&Sensor], new: &[Sensor]) -> (Vec<Option<usize>>, Vec<bool>) {
    let tree = RTree::bulk_load(
        new.iter()
            .zip(0..)
            .map(|(sensor, index)| GeomWithData::new(in_space(sensor.position), index))
            .collect(),
    );
    let mut pairs: Vec<(f64, usize, usize)> = Vec::new();
    for (from, before) in old.iter().enumerate() {
        for to in
            tree.nearest_neighbor_iter(in_space(before.position)).take(NEIGHBOURS).map(|found| found.data)
        {
            let after: &Sensor = &new[to];
            let (metres, reach) =
                (before.position.towards(after.position).0, 0.5 * unit * before.diameter.max(after.diameter));
            if metres <= POSITION_TOLERANCE_METRES || (is_same_model(before, after) && metres <= reach) {
                pairs.push((metres, from, to));
            }
        }
    }
    let is_alike = |&(_, from, to): &(f64, usize, usize)| {
        is_same_model(old[from], &new[to]) && is_same_size(old[from], &new[to])
    };
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0).then(is_alike(b).cmp(&is_alike(a))));
    let (mut partners, mut is_taken) = (vec![None; old.len()], vec![false; new.len()]);
    for (_, from, to) in pairs {
        if partners[from].is_none() && !is_taken[to] {
            (partners[from], is_taken[to]) = (Some(to), true);
        }
    }
    (partners, is_taken)
}

/// Both are in the order of the lines, and along each.
fn common_metres(mut first: &[Hole], mut second: &[Hole]) -> f64 {
    let (start, mut metres) = (|hole: &Hole| hole.parts[0].along, 0.0);
    let end = |hole: &Hole| start(hole) + hole.metres;
    while let ([a, after_a @ ..], [b, after_b @ ..]) = (first, second) {
        if a.line() == b.line() {
            metres += (end(a).min(end(b)) - start(a).max(start(b))).max(0.0);
        }
        if (a.line(), end(a)) < (b.line(), end(b)) { first = after_a } else { second = after_b }
    }
    metres
}
