//! What a ground plan covers, what it leaves out, and why.

use linecover_common::ground::Goal;
use linecover_common::{Cause, Position, Stretch};

use super::GroundPlan;
use crate::text::{rounded, share_in_percent};

pub const CAUSES: [Cause; 2] = [Cause::Skipped, Cause::Unreachable];

impl GroundPlan<'_> {
    /// Whether sensors cover only what they see, so that a disc is no more than a range.
    pub fn has_sight(self) -> bool {
        self.ground.parts().optics.is_some()
    }

    /// Whether there is more to say than that the discs hold all lines.
    pub fn needs_account(self) -> bool {
        self.has_sight() || self.ground.parts().goal != Goal::ALL || self.leaves_out()
    }

    /// Whether it is a plan for less than all of the lines.
    pub fn leaves_out(self) -> bool {
        self.solution.cost.is_finite() && !self.solution.uncovered.is_empty()
    }

    pub fn left_out(self, cause: Cause) -> f64 {
        let stretches = self.solution.uncovered.iter().filter(|stretch| stretch.cause == cause);
        stretches.fold(0.0, |sum, stretch| sum + stretch.length)
    }

    /// Reads on from the name of the cause.
    pub fn reason(self, cause: Cause) -> &'static str {
        match cause {
            Cause::Skipped => "a site could cover it",
            _ if self.has_sight() => "no site in range sees it",
            _ => "no site is in range",
        }
    }

    pub fn with_unit(self, length: f64, digits: usize) -> String {
        format!("{} {}", rounded(length, digits), self.unit().symbol)
    }

    /// A line for what is covered, and one for each cause that leaves something out.
    pub fn account(self) -> Vec<String> {
        let solution = self.solution;
        if !self.needs_account() || !solution.cost.is_finite() {
            return Vec::new();
        }
        let asked = match self.ground.parts().goal {
            Goal::ALL => String::new(),
            Goal::Share(share) => format!(", where {}% was asked for", rounded(100.0 * share, 8)),
            Goal::Budget(budget) => format!(", for a budget of {}", rounded(budget, 10)),
            Goal::Reachable => ", which is all that any site can".into(),
        };
        let (length, share) =
            (self.with_unit(solution.covered, 5), share_in_percent(solution.covered_share()));
        let causes = CAUSES.into_iter().filter_map(|cause| {
            let stretches = match solution.uncovered.iter().filter(|stretch| stretch.cause == cause).count() {
                0 => return None,
                1 => "1 stretch".into(),
                count => format!("{count} stretches"),
            };
            let length = self.with_unit(self.left_out(cause), 4);
            Some(format!("{:<13}{length} in {stretches}: {}", cause.name(), self.reason(cause)))
        });
        [format!("covered      {length} ({share}){asked}")].into_iter().chain(causes).collect()
    }
}

/// A point that lies on it, by which it can be found.
pub fn middle_of(Stretch { line, .. }: &Stretch) -> Position {
    line[(line.len() - 1) / 2].between(line[line.len() / 2], 0.5)
}
