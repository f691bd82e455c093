//! Dynamic programming over the rows.
//!
//! The rows that are done make regions, and each region has a table of the ways to cover it. Taking a row joins the
//! tables that may hold it, and gives each way that lacks it one of its columns. Tables keep only their best ways. So
//! a narrow pass gives a cover and a bound, and one that is wide enough is exact.

use super::prices::{Prices, Relaxation};
use super::table::{FREE, MOST_COPIES, MOST_COUNTED, Table, Way, is_within, ones};
use super::{Matrix, order};

/// More than the relative rounding of the sums in a bound.
const SUM_ROUNDING: f64 = 1e-10;
/// The share by which the prices may fall short of the fractional cover.
const SETTLED: f64 = 7e-4;
/// Pairs of ways are made for this many times the width.
const PAIRS: usize = 12;
/// A trail with this bit is a column, and any other is a place in the list of joined trails.
const COLUMN: u32 = 1 << 31;
const NO_TRAIL: u32 = 0;

#[derive(Debug)]
pub(crate) struct Programme {
    order: Vec<u32>,
    relaxation: Relaxation,
    prices: Prices,
    /// The kinds that a cover has been seen to use up. The stock of the others is not looked at.
    counted: Vec<u32>,
}

pub(crate) struct Pass {
    /// No cover costs less. Infinite if there is none.
    pub bound: f64,
    /// The columns of a cover. It breaks the stock only if too many kinds are scarce.
    pub cover: Option<Vec<usize>>,
    /// About the nanoseconds that it took.
    pub work: u64,
}

impl Programme {
    pub fn new(matrix: &Matrix) -> Self {
        let relaxation = Relaxation::new(matrix);
        Self {
            order: order::towards_root(matrix),
            prices: relaxation.prices(matrix),
            relaxation,
            counted: Vec::new(),
        }
    }

    /// Works on the prices for about `work` nanoseconds, or until they are near their optimum.
    pub fn improve_prices(&mut self, matrix: &Matrix, work: u64, must_stop: &dyn Fn() -> bool) {
        for _ in (0..=work / Relaxation::work_of_round(matrix).max(1)).take_while(|_| !must_stop()) {
            self.relaxation.take_round(matrix);
            let prices = self.relaxation.prices(matrix);
            if prices.bound(matrix) > self.prices.bound(matrix) {
                self.prices = prices;
            }
            if self.rules_out_covers(matrix)
                || (self.relaxation.estimate(matrix) - self.prices.bound(matrix)).abs()
                    <= SETTLED * self.prices.bound(matrix)
            {
                break;
            }
        }
    }

    /// The bound of the prices alone.
    pub fn floor(&self, matrix: &Matrix) -> f64 {
        self.prices.bound(matrix)
    }

    /// Whether the prices ask far more than all columns cost. They would go on rising for ever.
    fn rules_out_covers(&self, matrix: &Matrix) -> bool {
        let rounding = SUM_ROUNDING * self.prices.rows.iter().sum::<f64>();
        self.floor(matrix) - rounding > 2.0 * matrix.columns.iter().map(|column| column.cost).sum::<f64>()
    }

    /// Looks for a cover that costs at most `most`, with `width` ways in a table. `None` if it had to stop.
    pub fn pass(
        &mut self,
        matrix: &Matrix,
        most: f64,
        width: usize,
        must_stop: &dyn Fn() -> bool,
    ) -> Option<Pass> {
        let mut work = 0;
        if self.rules_out_covers(matrix) {
            return Some(Pass { bound: f64::INFINITY, cover: None, work });
        }
        loop {
            let pass = Run::new(self, matrix, most, width).through(&self.order, must_stop)?;
            work += pass.work;
            let copies = |kind: u32| {
                pass.cover.iter().flatten().filter(|&&at| matrix.columns[at].kind == kind).count()
            };
            let is_overdrawn = |&kind: &u32| {
                (..=MOST_COPIES).contains(&matrix.stock[kind as usize])
                    && copies(kind) as u64 > matrix.stock[kind as usize]
            };
            match (0..matrix.stock.len() as u32).find(is_overdrawn) {
                Some(kind) if self.counted.len() < MOST_COUNTED => self.counted.push(kind),
                _ => return Some(Pass { work, ..pass }),
            }
        }
    }
}

struct Run<'a> {
    matrix: &'a Matrix,
    prices: &'a Prices,
    most: f64,
    /// More than that of any bound.
    rounding: f64,
    width: usize,
    /// What a copy of each kind adds to the counts of a way, and the most that those may be.
    copy: Vec<u64>,
    stock: u64,
    tables: Vec<Table>,
    /// For each row, the tables in which it has had a slot.
    tables_of: Vec<Vec<u32>>,
    is_done: Vec<bool>,
    /// Working memory: the slot of each row in the table at hand.
    slots: Vec<u32>,
    trails: Vec<[u32; 2]>,
    /// The price of the open rows less the tolls on the stock, plus the least score of each table that is stored.
    floor: f64,
    /// The least bound of any way that was given up.
    dropped: f64,
    work: u64,
}

impl<'a> Run<'a> {
    fn new(programme: &'a Programme, matrix: &'a Matrix, most: f64, width: usize) -> Self {
        let rounding = SUM_ROUNDING * programme.prices.rows.iter().sum::<f64>();
        let (mut copy, mut stock) = (vec![0; matrix.stock.len()], 0);
        for (place, &kind) in programme.counted.iter().enumerate() {
            copy[kind as usize] = 1 << (16 * place);
            stock += matrix.stock[kind as usize] << (16 * place);
        }
        Self {
            matrix,
            prices: &programme.prices,
            most: most + 2.0 * rounding,
            rounding,
            width,
            copy,
            stock,
            tables: Vec::new(),
            tables_of: vec![Vec::new(); matrix.rows()],
            is_done: vec![false; matrix.rows()],
            slots: vec![FREE; matrix.rows()],
            trails: vec![[NO_TRAIL; 2]],
            floor: programme.prices.bound(matrix),
            dropped: f64::INFINITY,
            work: 0,
        }
    }

    fn through(mut self, order: &[u32], must_stop: &dyn Fn() -> bool) -> Option<Pass> {
        let mut is_alive = true;
        for &row in order {
            if is_alive && !self.is_done[row as usize] {
                if must_stop() {
                    return None;
                }
                is_alive = self.take(row);
            }
        }
        let stored = (0..self.tables.len() as u32).filter(|&id| !self.tables[id as usize].ways.is_empty());
        let whole = is_alive.then(|| stored.collect()).map(|ids| self.joined(ids).1);
        let best = whole.and_then(|table| table.ways.into_iter().min_by(|a, b| a.cost.total_cmp(&b.cost)));
        let bound = (self.dropped - self.rounding).min(best.map_or(f64::INFINITY, |way| way.cost));
        Some(Pass { bound, cover: best.map(|way| self.columns_on(way.trails[0])), work: self.work })
    }

    /// Returns whether any way is left.
    fn take(&mut self, row: u32) -> bool {
        let ids = self.tables_with(row);
        let (id, mut table) = self.joined(ids);
        let columns: Vec<usize> = self.matrix.holders(row as usize).collect();
        let rows = columns.iter().flat_map(|&column| self.matrix.columns[column].rows());
        self.admit(id, &mut table, [row as usize].into_iter().chain(rows));
        let mut choices = Table::over(table.slots.clone());
        for index in columns {
            let column = &self.matrix.columns[index];
            let open = || column.rows().filter(|&row| !self.is_done[row]);
            let score = column.cost + self.prices.tolls[column.kind as usize]
                - open().map(|row| self.prices.rows[row]).sum::<f64>();
            let way = Way {
                cost: column.cost,
                score,
                used: self.copy[column.kind as usize],
                trails: [COLUMN | index as u32, NO_TRAIL],
            };
            choices.push_slots(way, open().map(|row| self.slots[row] as usize));
            self.work += 5 * column.size() as u64;
        }
        let slot = self.slots[row as usize] as usize;
        self.forget_slots(&table);
        let choices = choices.sifted(usize::MAX, &mut self.work).0;
        let (holding, lacking): (Vec<usize>, Vec<usize>) =
            (0..table.ways.len()).partition(|&way| table.holds(way, slot));
        let mut grown = self.pairs(&table, &lacking, &choices);
        holding.into_iter().for_each(|way| grown.push(table.ways[way], table.bits(way).iter().copied()));
        grown.close(slot, self.prices.rows[row as usize]);
        self.finish(row);
        let mut table = self.settled(grown);
        let (held_by_all, is_alive) = (table.tidy(), !table.ways.is_empty());
        self.floor += if is_alive { table.least_score() } else { 0.0 };
        self.tables[id as usize] = table;
        held_by_all.into_iter().for_each(|row| self.finish(row));
        is_alive
    }

    fn tables_with(&mut self, row: u32) -> Vec<u32> {
        let mut ids = std::mem::take(&mut self.tables_of[row as usize]);
        ids.retain(|&id| self.tables[id as usize].slot_of(row).is_some());
        ids
    }

    /// The row is covered, whichever ways are chosen.
    fn finish(&mut self, row: u32) {
        let price = self.prices.rows[row as usize];
        (self.is_done[row as usize], self.floor) = (true, self.floor - price);
        for id in self.tables_with(row) {
            let table = &mut self.tables[id as usize];
            let before = table.least_score();
            table.slot_of(row).into_iter().for_each(|slot| table.close(slot, price));
            self.floor += table.least_score() - before;
            self.work += 4 * table.ways.len() as u64;
        }
    }

    /// Takes these tables out of the store, as one. Returns it with its place there.
    fn joined(&mut self, mut ids: Vec<u32>) -> (u32, Table) {
        ids.sort_by_key(|&id| self.tables[id as usize].ways.len());
        let Some(id) = ids.pop() else {
            let mut table = Table::default();
            table.push(Way::default(), std::iter::empty());
            self.tables.push(Table::default());
            return (self.tables.len() as u32 - 1, table);
        };
        let mut table = self.withdraw(id);
        for other in ids {
            let other = self.withdraw(other);
            self.admit(
                id,
                &mut table,
                other.slots.iter().filter(|&&row| row != FREE).map(|&row| row as usize),
            );
            let mut aligned = Table::over(table.slots.clone());
            for (index, &way) in other.ways.iter().enumerate() {
                let rows = ones(other.bits(index).iter().copied()).map(|slot| other.slots[slot] as usize);
                aligned.push_slots(way, rows.map(|row| self.slots[row] as usize));
            }
            self.forget_slots(&table);
            let pairs = self.pairs(&table, &Vec::from_iter(0..table.ways.len()), &aligned);
            table = self.settled(pairs);
        }
        (id, table)
    }

    fn withdraw(&mut self, id: u32) -> Table {
        let table = std::mem::take(&mut self.tables[id as usize]);
        self.floor -= table.least_score();
        table
    }

    /// Gives these rows slots in a table if they are open, and notes the slot of each row.
    fn admit(&mut self, id: u32, table: &mut Table, rows: impl Iterator<Item = usize>) {
        let note = |table: &Table, slots: &mut [u32]| {
            table
                .slots
                .iter()
                .zip(0..)
                .filter(|&(&row, _)| row != FREE)
                .for_each(|(&row, slot)| slots[row as usize] = slot)
        };
        note(table, &mut self.slots);
        let mut fresh = Vec::new();
        for row in rows {
            if !self.is_done[row] && self.slots[row] == FREE {
                self.slots[row] = 0;
                fresh.push(row as u32);
                if !self.tables_of[row].contains(&id) {
                    self.tables_of[row].push(id);
                }
            }
        }
        table.take_in(&fresh);
        note(table, &mut self.slots);
    }

    fn forget_slots(&mut self, table: &Table) {
        table.slots.iter().filter(|&&row| row != FREE).for_each(|&row| self.slots[row as usize] = FREE);
    }

    /// Some ways of `table`, each with each of `others`, as far as they may be of use.
    fn pairs(&mut self, table: &Table, ways: &[usize], others: &Table) -> Table {
        let mut order: Vec<(f64, usize)> = others.ways.iter().map(|way| way.score).zip(0..).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        let price = |&row: &u32| self.prices.rows.get(row as usize).copied().unwrap_or(0.0);
        let prices: Vec<f64> = table.slots.iter().map(price).collect();
        let priced: Vec<u64> = prices
            .chunks(64)
            .map(|word| word.iter().rfold(0, |bits, &price| bits << 1 | u64::from(price > 0.0)))
            .collect();
        let most_pairs = self.width.saturating_mul(PAIRS.max(order.len().min(4 * PAIRS)));
        let scores: Vec<f64> = ways.iter().map(|&way| table.ways[way].score).collect();
        let (highest, mut pairs) = (
            highest_sum(&scores, &order, most_pairs).min(self.most - self.floor),
            Table::over(table.slots.clone()),
        );
        for &index in ways {
            let (way, bits) = (table.ways[index], table.bits(index));
            for &(score, at) in &order {
                if way.score + score > highest || pairs.ways.len() > 2 * most_pairs {
                    self.dropped = self.dropped.min(self.floor + way.score + score);
                    break;
                }
                let (other, other_bits) = (others.ways[at], others.bits(at));
                let twice = bits
                    .iter()
                    .zip(other_bits)
                    .zip(&priced)
                    .map(|((own, other), priced)| own & other & priced);
                let (score, used) = (
                    way.score + score + ones(twice).map(|slot| prices[slot]).sum::<f64>(),
                    way.used + other.used,
                );
                self.work += 15 + 3 * bits.len() as u64;
                if self.floor + score > self.most {
                    self.dropped = self.dropped.min(self.floor + score);
                } else if is_within(used, self.stock) {
                    let pair = Way {
                        cost: way.cost + other.cost,
                        score,
                        used,
                        trails: [way.trails[0], other.trails[0]],
                    };
                    pairs.push(pair, bits.iter().zip(other_bits).map(|(own, other)| own | other));
                }
            }
        }
        pairs
    }

    /// The ways that are worth keeping, each with a trail of its own.
    fn settled(&mut self, table: Table) -> Table {
        let (mut table, dropped) = table.sifted(self.width, &mut self.work);
        self.dropped = self.dropped.min(self.floor + dropped);
        for way in table.ways.iter_mut().filter(|way| way.trails[1] != NO_TRAIL) {
            self.trails.push(way.trails);
            way.trails = [self.trails.len() as u32 - 1, NO_TRAIL];
        }
        table
    }

    fn columns_on(&self, trail: u32) -> Vec<usize> {
        let (mut open, mut columns) = (vec![trail], Vec::new());
        while let Some(trail) = open.pop() {
            match trail {
                NO_TRAIL => {}
                _ if trail & COLUMN != 0 => columns.push((trail & !COLUMN) as usize),
                _ => open.extend(self.trails[trail as usize]),
            }
        }
        columns.sort_unstable();
        columns.dedup();
        columns
    }
}

/// About the sum of two scores that only `count` pairs stay within. `others` are in rising order.
fn highest_sum(scores: &[f64], others: &[(f64, usize)], count: usize) -> f64 {
    if scores.len() * others.len() <= count {
        return f64::INFINITY;
    }
    let (least, most) = scores.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), &score| {
        (least.min(score), most.max(score))
    });
    let (mut low, mut high) = (least + others[0].0, most + others[others.len() - 1].0);
    for _ in 0..12 {
        let middle = 0.5 * (low + high);
        let within: usize =
            scores.iter().map(|score| others.partition_point(|other| score + other.0 <= middle)).sum();
        *(if within > count { &mut high } else { &mut low }) = middle;
    }
    high
}
