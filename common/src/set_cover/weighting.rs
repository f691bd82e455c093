//! Local search with weights on the rows. It holds a choice that is cheaper than the best cover, swaps columns to close
//! its holes, and makes each row weigh more for as long as it stays open.
//!
//! A row is looked at only once some choice has left it out, and so most never are.

use fastrand::Rng;

use super::Matrix;

const NOWHERE: u32 = u32::MAX;
const STEPS_BETWEEN_CHECKS: u64 = 256;
/// It forgets its rows once they have this many holders.
const MOST_ENTRIES: usize = 10_000_000;

#[derive(Debug, Default)]
struct Row {
    holders: Vec<u32>,
    weight: i64,
    /// How many chosen columns hold it, and the exclusive or of those.
    count: u32,
    owner: u32,
    /// Its place among the holes.
    place: u32,
}

/// What it has learnt of one matrix lasts from call to call.
#[derive(Debug)]
pub(crate) struct LocalSearch {
    costs: Vec<f64>,
    kinds: Vec<u32>,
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
    /// The most that a cover could cost when it was last called.
    most: f64,
    entries: usize,
    step: u64,
    work: u64,
}

impl LocalSearch {
    pub fn new(matrix: &Matrix) -> Self {
        let columns = matrix.columns.len();
        Self {
            costs: matrix.columns.iter().map(|column| column.cost).collect(),
            kinds: matrix.columns.iter().map(|column| column.kind).collect(),
            rows: Vec::new(),
            holes: Vec::new(),
            chosen: Vec::new(),
            cost: 0.0,
            stock: matrix.stock.clone(),
            rows_of: vec![Vec::new(); columns],
            scores: vec![0; columns],
            moved: vec![0; columns],
            is_chosen: vec![false; columns],
            most: f64::INFINITY,
            entries: 0,
            step: 1,
            work: 0,
        }
    }

    /// The cheapest cover that it finds in about `work` nanoseconds, if that costs at most `most`. It ends at one that
    /// `is_enough`. It goes on where it was, unless `most` has fallen: then from `start`.
    pub fn improve(
        &mut self,
        matrix: &Matrix,
        start: &[usize],
        (mut most, work): (f64, u64),
        is_enough: &dyn Fn(f64) -> bool,
        rng: &mut Rng,
        must_stop: &dyn Fn() -> bool,
    ) -> Option<Vec<usize>> {
        if self.entries > MOST_ENTRIES {
            *self = Self::new(matrix);
        }
        if self.chosen.is_empty() || most < self.most {
            self.start_at(start);
        }
        self.most = most;
        let (mut best, mut latest, work) = (None, NOWHERE, self.work + work);
        while self.work < work && !(self.step.is_multiple_of(STEPS_BETWEEN_CHECKS) && must_stop()) {
            self.step += 1;
            if self.holes.is_empty() && !self.find_holes(matrix) {
                if self.cost <= most {
                    best = Some(self.chosen.iter().map(|&column| column as usize).collect());
                    most = self.cost * (1.0 - 1e-9);
                    if is_enough(self.cost) {
                        break;
                    }
                }
                let Some(column) = self.least_missed(|_| true) else { break };
                self.remove(column);
                continue;
            }
            let hole = self.holes[rng.usize(..self.holes.len())];
            let Some(coming) = self.best_for(hole) else { break };
            let (cost, kind) = (self.costs[coming as usize], self.kinds[coming as usize]);
            if self.stock[kind as usize] == 0 {
                let is_alike = |column: u32| matrix.columns[column as usize].kind == kind;
                let leaving = self
                    .least_missed(|column| is_alike(column) && column != latest)
                    .or_else(|| self.least_missed(is_alike));
                let Some(leaving) = leaving else { break };
                self.remove(leaving);
            }
            self.add(coming);
            while self.cost > most {
                let leaving =
                    self.least_missed(|column| cost > most || (column != coming && column != latest));
                self.remove(leaving.unwrap_or(coming));
                if leaving.is_none() {
                    break;
                }
            }
            latest = coming;
            self.weigh_holes();
        }
        best
    }

    fn start_at(&mut self, start: &[usize]) {
        while let Some(&column) = self.chosen.last() {
            self.remove(column);
        }
        for &column in start {
            if self.stock[self.kinds[column] as usize] > 0 && !self.is_chosen[column] {
                self.add(column as u32);
            }
        }
    }

    /// Takes in a row from the middle of each hole. Returns whether there was any.
    fn find_holes(&mut self, matrix: &Matrix) -> bool {
        let runs = self.chosen.iter().flat_map(|&column| &matrix.columns[column as usize].runs);
        let mut runs: Vec<(u32, u32)> = runs.map(|run| (run.start, run.end)).collect();
        runs.sort_unstable();
        self.work += 20 * runs.len() as u64;
        let (mut reached, end) = (0, matrix.rows() as u32);
        let weight = 1 + self.rows.iter().map(|row| row.weight).sum::<i64>() / self.rows.len().max(1) as i64;
        for (start, end) in runs.into_iter().chain([(end, end)]) {
            if start > reached {
                let index = self.rows.len() as u32;
                let holders: Vec<u32> =
                    matrix.holders(reached.midpoint(start) as usize).map(|at| at as u32).collect();
                for &column in &holders {
                    self.rows_of[column as usize].push(index);
                    self.scores[column as usize] += weight;
                }
                self.work += 10 * holders.len() as u64;
                self.entries += holders.len();
                self.rows.push(Row { holders, weight, place: self.holes.len() as u32, ..Row::default() });
                self.holes.push(index);
            }
            reached = reached.max(end);
        }
        !self.holes.is_empty()
    }

    /// For each unit of cost. Among equals, the one that has waited longest wins.
    fn worth(&self, column: u32) -> f64 {
        self.scores[column as usize] as f64 / self.costs[column as usize].max(1e-100)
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
        self.stock[self.kinds[column as usize] as usize] -= 1;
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
        self.stock[self.kinds[column as usize] as usize] += 1;
        self.mark(column, own);
    }

    /// What a column gains as it comes is what it loses as it goes.
    fn mark(&mut self, column: u32, score: i64) {
        let index = column as usize;
        (self.scores[index], self.moved[index], self.is_chosen[index]) =
            (score, self.step, !self.is_chosen[index]);
        self.cost = self.chosen.iter().map(|&column| self.costs[column as usize]).sum();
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
