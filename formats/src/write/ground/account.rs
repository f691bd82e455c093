//! What a ground plan covers, what it leaves out, and why.

use linecover_common::ground::Goal;
use linecover_common::{Cause, Position, Stretch};

use super::GroundPlan;
use crate::text::{rounded, share_in_percent, shortened};

pub const CAUSES: [Cause; 2] = [Cause::Skipped, Cause::Unreachable];

impl GroundPlan<'_> {
    /// Whether sensors cover only what they see, so that a disc is no more than a range.
    pub fn has_sight(self) -> bool {
        self.ground.parts().optics.is_some()
    }

    /// Whether there is more to say than that the discs hold all lines.
    pub fn needs_account(self) -> bool {
        let parts = self.ground.parts();
        self.has_sight()
            || parts.goal != Goal::ALL
            || parts.redundancy > 1
            || parts.has_priorities()
            || self.leaves_out()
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
    pub fn reason(self, cause: Cause) -> String {
        match (cause, self.redundancy(), self.has_sight()) {
            (Cause::Skipped, 1, _) => "a site could cover it".into(),
            (Cause::Skipped, sites, _) => format!("{sites} sites could cover it"),
            (_, 1, true) => "no site in range sees it".into(),
            (_, 1, false) => "no site is in range".into(),
            (_, sites, true) => format!("fewer than {sites} sites in range see it"),
            (_, sites, false) => format!("fewer than {sites} sites are in range"),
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
            Goal::Budget(_) if self.covers_all_reachable() => ", which is all that any site can".into(),
            Goal::ALL | Goal::Budget(_) => String::new(),
            Goal::Share(share) => format!(", where {}% was asked for", rounded(100.0 * share, 8)),
            Goal::Reachable if self.covers_all_reachable() => ", which is all that any site can".into(),
            Goal::Reachable => String::new(),
        };
        let (length, mut share) =
            (self.with_unit(solution.covered, 5), share_in_percent(solution.covered_share()));
        if self.is_weighted() {
            share +=
                &format!(" by weight, {} by length", share_in_percent(solution.covered / solution.length));
        }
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

    fn covers_all_reachable(self) -> bool {
        self.solution.uncovered.iter().all(|stretch| stretch.cause != Cause::Skipped)
    }

    /// What the worst failure of one sensor, new or installed, would leave unwatched.
    pub fn worst_failure(self) -> Option<String> {
        let solution = self.solution;
        let all = solution.sensors.iter().chain(&solution.installed).filter(|_| self.has_cover());
        let losses = all.filter_map(|sensor| Some((sensor.covers_alone?, sensor)));
        let (lost, sensor) = losses.rev().max_by(|a, b| a.0.total_cmp(&b.0))?;
        if lost <= 0.0 {
            return Some("no single failure leaves anything unwatched".into());
        }
        let name = if sensor.row == 0 { "the installed sensor".into() } else { shortened(&sensor.name, 60) };
        // Sensors of an earlier plan go by the name of their model, which others may have too.
        let place = match sensor.site.and_then(|place| place.checked_sub(1)).filter(|_| sensor.row > 0) {
            Some(index) => format!("on site {}", shortened(&self.site_name(index), 40)),
            None => format!("at {:.6}, {:.6}", sensor.position.latitude, sensor.position.longitude),
        };
        Some(format!("at worst {} unwatched, if {name} {place} fails", self.with_unit(lost, 4)))
    }
}

/// A point that lies on it, by which it can be found.
pub fn middle_of(Stretch { line, .. }: &Stretch) -> Position {
    line[(line.len() - 1) / 2].between(line[line.len() / 2], 0.5)
}
