//! The order in which the programme takes the rows: from the tips of a network to its root.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Matrix;

/// Each part that shares no column with the others has its own root, at one of its ends.
pub(super) fn towards_root(matrix: &Matrix) -> Vec<u32> {
    let (mut scout, mut walk, mut order) = (Walk::new(matrix), Walk::new(matrix), Vec::new());
    for row in 0..matrix.rows() as u32 {
        if let Some(&root) = scout.outwards_from(row).last() {
            order.extend(walk.outwards_from(root).into_iter().rev());
        }
    }
    order
}

struct Walk<'a> {
    matrix: &'a Matrix,
    distances: Vec<f64>,
    is_reached: Vec<bool>,
    is_crossed: Vec<bool>,
}

impl<'a> Walk<'a> {
    fn new(matrix: &'a Matrix) -> Self {
        Self {
            matrix,
            distances: vec![f64::INFINITY; matrix.rows()],
            is_reached: vec![false; matrix.rows()],
            is_crossed: vec![false; matrix.columns.len()],
        }
    }

    /// The rows not reached before, by about the length of the way there from column to column.
    fn outwards_from(&mut self, start: u32) -> Vec<u32> {
        let Self { matrix, distances, is_reached, is_crossed } = self;
        let (mut reached, mut queue) = (Vec::new(), BinaryHeap::from([Reverse((0, start))]));
        while let Some(Reverse((bits, row))) = queue.pop() {
            if std::mem::replace(&mut is_reached[row as usize], true) {
                continue;
            }
            reached.push(row);
            let here = matrix.places[row as usize];
            let fresh = matrix
                .holders(row as usize)
                .filter(|&column| !std::mem::replace(&mut is_crossed[column], true));
            for other in
                fresh.flat_map(|column| matrix.columns[column].rows()).filter(|&other| !is_reached[other])
            {
                let squares = (0..3).map(|axis| (matrix.places[other][axis] - here[axis]).powi(2));
                let distance = f64::from_bits(bits) + squares.sum::<f64>().sqrt();
                if distance < distances[other] {
                    distances[other] = distance;
                    // Distances are not negative, so their bits sort as they do.
                    queue.push(Reverse((distance.to_bits(), other as u32)));
                }
            }
        }
        reached
    }
}
