//! Local search with weights on the rows. It holds a choice that is cheaper than the best cover, swaps columns to close
//! its holes, and makes each row weigh more for as long as it stays open.
//!
//! A row is looked at only once some choice has left it out, and so most never are.

use fastrand::Rng;

use super::Matrix;

const NOWHERE: u32 = u32::MAX;
const STEPS_BETWEEN_CHECKS: u64 = 256;

#[derive(Default)]
struct Row {
    holders: Vec<u32>,
    weight: i64,
    /// How many chosen columns hold it, and the exclusive or of those.
    count: u32,
    owner: u32,
    /// Its place among the holes.
    place: u32,
}

struct Search<'a> {
    matrix: &'a Matrix,
    rows: Vec<Row>,
    holes: Vec<u32>,
    chosen: Vec<u32>,
    cost: f64,
    stock: Vec<u64>,
    /// For each column: its rows, what it would gain or alone holds, and when it was last moved.
    rows_of: Vec<Vec<u32>>,
    scores: Vec<i64>,
    moved: Vec<u64>,
    is_chosen: Vec<bool>,
    step: u64,
    work: u64,
}

/// The cheapest cover that it finds from `start` in about `work` nanoseconds, if that costs at most `most`. It ends at
/// one that `is_enough`.
pub(crate) fn improve(
    matrix: &Matrix,
    start: &[usize],
    (mut most, work): (f64, u64),
    is_enough: &dyn Fn(f64) -> bool,
    rng: &mut Rng,
    must_stop: &dyn Fn() -> bool,
) -> Option<Vec<usize>> {
    let (mut search, mut best, mut latest) = (Search::new(matrix), None, NOWHERE);
    for &column in start {
        if search.stock[matrix.columns[column].kind as usize] > 0 && !search.is_chosen[column] {
            search.add(column as u32);
        }
    }
    while search.work < work && !(search.step % STEPS_BETWEEN_CHECKS == 0 && must_stop()) {
        search.step += 1;
        if search.holes.is_empty() && !search.find_holes() {
            if search.cost <= most {
                best = Some(search.chosen.iter().map(|&column| column as usize).collect());
                most = search.cost * (1.0 - 1e-9);
                if is_enough(search.cost) {
                    break;
                }
            }
            let Some(column) = search.least_missed(|_| true) else { break };
            search.remove(column);
            continue;
        }
        let hole = search.holes[rng.usize(..search.holes.len())];
        let Some(coming) = search.best_for(hole) else { break };
        let (cost, kind) = (matrix.columns[coming as usize].cost, matrix.columns[coming as usize].kind);
        if search.stock[kind as usize] == 0 {
            let is_alike = |column: u32| matrix.columns[column as usize].kind == kind;
            let leaving = search
                .least_missed(|column| is_alike(column) && column != latest)
                .or_else(|| search.least_missed(is_alike));
            let Some(leaving) = leaving else { break };
            search.remove(leaving);
        }
        search.add(coming);
        while search.cost > most {
            let leaving = search.least_missed(|column| cost > most || (column != coming && column != latest));
            search.remove(leaving.unwrap_or(coming));
            if leaving.is_none() {
                break;
            }
        }
        latest = coming;
        search.weigh_holes();
    }
    best
}

impl<'a> Search<'a> {
    fn new(matrix: &'a Matrix) -> Self {
        let columns = matrix.columns.len();
        Self {
            matrix,
            rows: Vec::new(),
            holes: Vec::new(),
            chosen: Vec::new(),
            cost: 0.0,
            stock: matrix.stock.clone(),
            rows_of: vec![Vec::new(); columns],
            scores: vec![0; columns],
            moved: vec![0; columns],
            is_chosen: vec![false; columns],
            step: 1,
            work: 0,
        }
    }

    /// Takes in a row from the middle of each hole. Returns whether there was any.
    fn find_holes(&mut self) -> bool {
        let runs = self.chosen.iter().flat_map(|&column| &self.matrix.columns[column as usize].runs);
        let mut runs: Vec<(u32, u32)> = runs.map(|run| (run.start, run.end)).collect();
        runs.sort_unstable();
        self.work += 20 * runs.len() as u64;
        let (mut reached, end) = (0, self.matrix.rows() as u32);
        let weight = 1 + self.rows.iter().map(|row| row.weight).sum::<i64>() / self.rows.len().max(1) as i64;
        for (start, end) in runs.into_iter().chain([(end, end)]) {
            if start > reached {
                let index = self.rows.len() as u32;
                let holders: Vec<u32> =
                    self.matrix.holders(reached.midpoint(start) as usize).map(|at| at as u32).collect();
                for &column in &holders {
                    self.rows_of[column as usize].push(index);
                    self.scores[column as usize] += weight;
                }
                self.work += 10 * holders.len() as u64;
                self.rows.push(Row { holders, weight, place: self.holes.len() as u32, ..Row::default() });
                self.holes.push(index);
            }
            reached = reached.max(end);
        }
        !self.holes.is_empty()
    }

    /// For each unit of cost. Among equals, the one that has waited longest wins.
    fn worth(&self, column: u32) -> f64 {
        self.scores[column as usize] as f64 / self.matrix.columns[column as usize].cost.max(1e-100)
    }

    fn least_missed(&mut self, may_go: impl Fn(u32) -> bool) -> Option<u32> {
        self.work += 3 * self.chosen.len() as u64;
        let ranked = self.chosen.iter().filter(|&&column| may_go(column));
        ranked.copied().min_by_key(|&column| (self.worth(column).to_bits(), self.moved[column as usize]))
    }

    /// One that has just left comes back only if no other can.
    fn best_for(&mut self, hole: u32) -> Option<u32> {
        let holders = &self.rows[hole as usize].holders;
        self.work += 50 + 3 * holders.len() as u64;
        holders.iter().copied().max_by_key(|&column| {
            let moved = self.moved[column as usize];
            (moved + 3 < self.step || moved == 0, self.worth(column).to_bits(), !moved)
        })
    }

    fn add(&mut self, column: u32) {
        let own = self.scores[column as usize];
        for &index in &self.rows_of[column as usize] {
            let row = &mut self.rows[index as usize];
            match row.count {
                0 => {
                    row.holders.iter().for_each(|&other| self.scores[other as usize] -= row.weight);
                    self.work += 10 + row.holders.len() as u64;
                }
                1 => self.scores[row.owner as usize] -= row.weight,
                _ => {}
            }
            (row.count, row.owner) = (row.count + 1, row.owner ^ column);
            if let (1, place) = (row.count, row.place) {
                self.holes.swap_remove(place as usize);
                self.holes
                    .get(place as usize)
                    .into_iter()
                    .for_each(|&moved| self.rows[moved as usize].place = place);
            }
        }
        self.chosen.push(column);
        self.stock[self.matrix.columns[column as usize].kind as usize] -= 1;
        self.mark(column, own);
    }

    fn remove(&mut self, column: u32) {
        let own = self.scores[column as usize];
        for &index in &self.rows_of[column as usize] {
            let row = &mut self.rows[index as usize];
            (row.count, row.owner) = (row.count - 1, row.owner ^ column);
            match row.count {
                0 => {
                    row.holders.iter().for_each(|&other| self.scores[other as usize] += row.weight);
                    self.work += 10 + row.holders.len() as u64;
                    row.place = self.holes.len() as u32;
                    self.holes.push(index);
                }
                1 => self.scores[row.owner as usize] += row.weight,
                _ => {}
            }
        }
        self.chosen.retain(|&other| other != column);
        self.stock[self.matrix.columns[column as usize].kind as usize] += 1;
        self.mark(column, own);
    }

    /// What a column gains as it comes is what it loses as it goes.
    fn mark(&mut self, column: u32, score: i64) {
        let index = column as usize;
        (self.scores[index], self.moved[index], self.is_chosen[index]) =
            (score, self.step, !self.is_chosen[index]);
        self.cost = self.chosen.iter().map(|&column| self.matrix.columns[column as usize].cost).sum();
        self.work += 4 * self.rows_of[index].len() as u64 + 2 * self.chosen.len() as u64;
    }

    fn weigh_holes(&mut self) {
        for &hole in &self.holes {
            let row = &mut self.rows[hole as usize];
            row.weight += 1;
            row.holders.iter().for_each(|&column| self.scores[column as usize] += 1);
            self.work += row.holders.len() as u64;
        }
    }
}
