use crate::{COVER_TOLERANCE, Disc, Instance, Solution};

/// The optimum, by trying every number of copies of every row. `None` if nothing covers the length.
pub fn enumerate(instance: &Instance) -> Option<f64> {
    let discs: Vec<Disc> = instance.stock().discs().collect();
    let mut best = f64::INFINITY;
    extend(&discs, &mut Vec::new(), instance.length(), &mut best);
    best.is_finite().then_some(best)
}

fn extend(rest: &[Disc], set: &mut Vec<Disc>, length: f64, best: &mut f64) {
    let Some((&disc, rest)) = rest.split_first() else {
        *best = best.min(set_cost(set, length));
        return;
    };
    extend(rest, set, length, best);
    for copies in 1..=disc.count {
        set.push(disc.with_count(copies));
        extend(rest, set, length, best);
        set.pop();
    }
}

/// Bisects on the bits of the marginal cost, then blends the diameters at the two neighbouring values.
fn set_cost(set: &[Disc], length: f64) -> f64 {
    let sum = |of: &dyn Fn(&Disc) -> f64| set.iter().map(|disc| disc.count as f64 * of(disc)).sum::<f64>();
    let largest = |disc: &Disc| disc.max_diameter.min(length).max(disc.min_diameter);
    if sum(&largest) < length * (1.0 - COVER_TOLERANCE) {
        return f64::INFINITY;
    }
    let diameter = |disc: &Disc, bits: u64| {
        let margin = f64::from_bits(bits) - disc.linear_cost;
        if margin <= 0.0 {
            disc.min_diameter
        } else {
            (margin / (2.0 * disc.quadratic_cost)).clamp(disc.min_diameter, largest(disc))
        }
    };
    let covered = |bits: u64| set.iter().map(|disc| disc.count as f64 * diameter(disc, bits)).sum::<f64>();
    let (mut low, mut high) = (0, 1e200_f64.to_bits());
    while high - low > 1 {
        let middle = low + (high - low) / 2;
        if covered(middle) < length { low = middle } else { high = middle }
    }
    let growth = covered(high) - covered(low);
    let share = if growth > 0.0 { ((length - covered(low)) / growth).clamp(0.0, 1.0) } else { 0.0 };
    sum(&|disc| disc.cost(diameter(disc, low) + share * (diameter(disc, high) - diameter(disc, low))))
}

/// Panics unless the placements are in stock, within their limits, cover the length and cost what is claimed.
pub fn assert_valid_cover(instance: &Instance, solution: &Solution) {
    let (mut covered, mut cost) = (0.0, 0.0);
    assert!(solution.placements.is_sorted_by(|a, b| a.row < b.row));
    for placement in &solution.placements {
        let disc = instance.stock().disc(placement.row - 1);
        assert!((1..=disc.count).contains(&placement.copies), "{placement:?}");
        assert!((disc.min_diameter..=disc.max_diameter).contains(&placement.diameter), "{placement:?}");
        assert_eq!(placement.start, covered);
        covered += placement.copies as f64 * placement.diameter;
        cost += placement.copies as f64 * disc.cost(placement.diameter);
    }
    assert!(covered >= instance.length() * (1.0 - 1.01 * COVER_TOLERANCE), "covers only {covered}");
    assert!((cost - solution.cost).abs() <= 1e-12 * cost, "costs {cost}, not {}", solution.cost);
}
