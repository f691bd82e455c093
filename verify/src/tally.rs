//! Which shares of a leg are held from enough different sites.

pub(crate) struct Tally {
    times: usize,
    /// Each with its site.
    shares: Vec<(usize, f64, f64)>,
    /// The sites that hold all of the leg.
    whole: Vec<usize>,
}

impl Tally {
    pub fn new(times: u32) -> Self {
        Self { times: times as usize, shares: Vec::new(), whole: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.shares.clear();
        self.whole.clear();
    }

    pub fn add(&mut self, site: usize, shares: &[(f64, f64)]) {
        self.shares.extend(shares.iter().map(|&(from, to)| (site, from, to)));
        if shares == [(0.0, 1.0)] && !self.whole.contains(&site) {
            self.whole.push(site);
        }
    }

    /// Whether no further site could change anything.
    pub fn is_full(&self) -> bool {
        self.whole.len() >= self.times
    }

    /// In order.
    pub fn held(&mut self) -> Vec<(f64, f64)> {
        self.shares.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        self.shares.dedup_by(|next, last| {
            let is_joined = next.0 == last.0 && next.1 <= last.2;
            if is_joined {
                last.2 = last.2.max(next.2);
            }
            is_joined
        });
        let mut edges =
            Vec::from_iter(self.shares.iter().flat_map(|&(_, from, to)| [(from, false), (to, true)]));
        edges.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let (mut held, mut depth, mut start) = (Vec::new(), 0, 0.0);
        for (share, is_end) in edges {
            depth += usize::from(!is_end);
            match is_end {
                _ if depth != self.times => {}
                true => held.push((start, share)),
                false => start = share,
            }
            depth -= usize::from(is_end);
        }
        held
    }
}
