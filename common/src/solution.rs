//! What a search reports, while it runs and when it ends.

/// How far a search has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// A cluster job that no worker has started on.
    Queued,
    Running,
    /// Proved to the gap that was asked for.
    Optimal,
    /// The whole stock does not reach the length.
    Infeasible,
    TimeLimit,
    NodeLimit,
    MemoryLimit,
    Interrupted,
    Cancelled,
}

impl Status {
    /// The name used in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Queued => "queued",
            Self::Running => "running",
            Self::Optimal => "optimal",
            Self::Infeasible => "infeasible",
            Self::TimeLimit => "time_limit",
            Self::NodeLimit => "node_limit",
            Self::MemoryLimit => "memory_limit",
            Self::Interrupted => "interrupted",
            Self::Cancelled => "cancelled",
        }
    }

    /// Whether the search has ended.
    pub fn is_final(self) -> bool {
        !matches!(self, Self::Queued | Self::Running)
    }
}

/// Copies of one row, laid side by side at one diameter.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// Counted from 1.
    pub row: usize,
    pub name: String,
    pub copies: u64,
    pub diameter: f64,
    /// Where the first copy begins.
    pub start: f64,
    /// The cost of one copy.
    pub cost: f64,
}

impl Placement {
    /// The centre of a copy, counted from 0.
    pub fn center(&self, copy: u64) -> f64 {
        self.start + (copy as f64 + 0.5) * self.diameter
    }
}

/// The nodes that one thread or worker process searched.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WorkerShare {
    pub name: String,
    pub nodes: u64,
}

impl WorkerShare {
    pub fn new(name: impl Into<String>, nodes: u64) -> Self {
        Self { name: name.into(), nodes }
    }
}

/// The best cover found, and what is proved about it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    pub status: Status,
    /// Infinite when the instance is infeasible.
    pub cost: f64,
    /// No cover costs less, whatever the status.
    pub lower_bound: f64,
    pub length: f64,
    /// How far the whole stock reaches.
    pub reach: f64,
    /// In the order of the rows, from the start of the segment.
    pub placements: Vec<Placement>,
    pub nodes: u64,
    pub open_nodes: u64,
    /// The most branchings above any node.
    pub depth: u32,
    pub seconds: f64,
    pub workers: Vec<WorkerShare>,
}

impl Solution {
    /// A solution that has no cover yet.
    #[doc(hidden)]
    pub fn empty(status: Status, length: f64, reach: f64) -> Self {
        Self {
            status,
            cost: f64::INFINITY,
            lower_bound: f64::INFINITY,
            length,
            reach,
            placements: Vec::new(),
            nodes: 0,
            open_nodes: 0,
            depth: 0,
            seconds: 0.0,
            workers: Vec::new(),
        }
    }

    /// `(cost - lower_bound) / cost`.
    pub fn gap(&self) -> f64 {
        self.progress().gap()
    }

    pub fn progress(&self) -> Progress {
        let Self { cost, lower_bound, nodes, open_nodes, seconds, .. } = *self;
        Progress { cost, lower_bound, nodes, open_nodes, seconds }
    }
}

/// The figures of a search at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    pub cost: f64,
    pub lower_bound: f64,
    pub nodes: u64,
    pub open_nodes: u64,
    pub seconds: f64,
}

impl Progress {
    /// `(cost - lower_bound) / cost`.
    pub fn gap(&self) -> f64 {
        if self.cost > self.lower_bound { (self.cost - self.lower_bound) / self.cost } else { 0.0 }
    }
}
