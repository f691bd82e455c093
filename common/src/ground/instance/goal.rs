//! What a plan is to achieve.

/// How much of the lines is to be covered.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    /// Of their weighted length, from 0 to 1.
    Share(f64),
    /// All that any site can.
    Reachable,
    /// The most for at most this cost, which may be infinite. If that is all that any site can, as cheaply as possible.
    Budget(f64),
}

impl Goal {
    pub const ALL: Self = Self::Share(1.0);

    pub fn budget(self) -> Option<f64> {
        if let Self::Budget(budget) = self { Some(budget) } else { None }
    }
}

/// How much a line matters.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Priority {
    /// What each unit of its length counts towards a share or a budget.
    pub weight: f64,
    /// Whether it must be covered whatever the share or the budget.
    pub must_cover: bool,
}

impl Priority {
    pub const USUAL: Self = Self::new(1.0);

    pub const fn new(weight: f64) -> Self {
        Self { weight, must_cover: false }
    }

    #[must_use]
    pub const fn with_must_cover(self, must_cover: bool) -> Self {
        Self { must_cover, ..self }
    }
}

/// Where the priorities came from, as the user said it. It is for the record only.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PrioritySource {
    pub weight: Option<String>,
    pub must_cover: Vec<String>,
}
