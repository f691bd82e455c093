//! What a search reports while it runs.

/// How far a search has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// A cluster job that no worker has started on.
    Queued,
    Running,
    /// Proved to the gap that was asked for.
    Optimal,
    /// It is proved that there is no cover.
    Infeasible,
    TimeLimit,
    NodeLimit,
    MemoryLimit,
    Interrupted,
    Cancelled,
    /// The sites that linecover chose allow no cover, and it could not prove that no others on the lines would.
    Undecided,
    /// A plan that was measured and not searched for. It has no bound.
    #[doc(hidden)]
    Checked,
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
            Self::Undecided => "undecided",
            Self::Checked => "checked",
        }
    }

    /// Whether the search has ended.
    pub fn is_final(self) -> bool {
        !matches!(self, Self::Queued | Self::Running)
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

/// The figures of a search at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    pub cost: f64,
    pub lower_bound: f64,
    /// With a budget: the share that the best plan covers, and one that no plan exceeds.
    pub covered_share: Option<f64>,
    pub upper_bound: Option<f64>,
    pub nodes: u64,
    pub open_nodes: u64,
    pub seconds: f64,
    /// While sight is worked out, before the search: the share of the sites that is done.
    pub sight: Option<f64>,
}

impl Progress {
    #[doc(hidden)]
    pub fn of_sight(share: f64, seconds: f64) -> Self {
        Self { cost: f64::INFINITY, seconds, sight: Some(share), ..Self::default() }
    }

    /// `(cost - lower_bound) / cost`, or with a budget `(upper_bound - covered_share) / upper_bound`. It is 1 while
    /// there is no cover.
    pub fn gap(&self) -> f64 {
        if let (Some(share), Some(bound)) = (self.covered_share, self.upper_bound) {
            // Less is the rounding of a share of 0.
            return if bound > share + 1e-12 { (bound - share) / bound } else { 0.0 };
        }
        // `min` drops the NaN of an infinite cost.
        if self.cost > self.lower_bound { ((self.cost - self.lower_bound) / self.cost).min(1.0) } else { 0.0 }
    }
}
