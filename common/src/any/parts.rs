//! Subproblems and covers of any model.

use crate::search::{Bounded, Costed};
use crate::{ground, segment};

#[derive(Clone, Debug, PartialEq)]
pub enum Subproblem {
    Segment(segment::Subproblem),
    Ground(ground::Subproblem),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cover {
    Segment(segment::Cover),
    Ground(ground::Cover),
}

impl Bounded for Subproblem {
    fn bound(&self) -> f64 {
        match self {
            Self::Segment(own) => own.bound(),
            Self::Ground(own) => own.bound(),
        }
    }

    fn depth(&self) -> u32 {
        match self {
            Self::Segment(own) => own.depth(),
            Self::Ground(own) => own.depth(),
        }
    }

    fn bytes(&self) -> u64 {
        match self {
            Self::Segment(own) => own.bytes(),
            Self::Ground(own) => own.bytes(),
        }
    }

    fn is_errand(&self) -> bool {
        matches!(self, Self::Ground(own) if own.is_errand())
    }

    fn descends_from(&self, parent: &Self) -> bool {
        match (self, parent) {
            (Self::Segment(own), Self::Segment(parent)) => own.descends_from(parent),
            (Self::Ground(own), Self::Ground(parent)) => own.descends_from(parent),
            _ => false,
        }
    }
}

impl Costed for Cover {
    fn cost(&self) -> f64 {
        match self {
            Self::Segment(own) => own.cost(),
            Self::Ground(own) => own.cost(),
        }
    }
}

impl Cover {
    pub fn as_ground(&self) -> Option<&ground::Cover> {
        if let Self::Ground(own) = self { Some(own) } else { None }
    }
}
