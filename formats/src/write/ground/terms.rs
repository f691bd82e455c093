//! What a ground plan was asked for beyond a share: a budget, redundancy, weights and lines that must be covered.

use linecover_common::ground::Goal;
use linecover_common::{Position, Priority, Status};
use serde_json::Value;

use super::GroundPlan;
use crate::text::{UNLIMITED, bound_in_percent, counted, quoted, rounded, shortened};

impl<'a> GroundPlan<'a> {
    pub fn share_asked(self) -> Option<f64> {
        if let Goal::Share(share) = self.ground.parts().goal { Some(share) } else { None }
    }

    pub fn budget(self) -> Option<f64> {
        self.ground.parts().goal.budget()
    }

    /// A number, "unlimited", or null.
    pub fn budget_value(self) -> Value {
        match self.budget() {
            Some(f64::INFINITY) => UNLIMITED.into(),
            budget => budget.into(),
        }
    }

    pub fn budget_text(self) -> Option<String> {
        self.budget().map(|budget| if budget.is_finite() { rounded(budget, 10) } else { UNLIMITED.into() })
    }

    pub fn upper_bound(self) -> Option<f64> {
        let is_stated = !matches!(self.solution.status, Status::Checked | Status::Infeasible);
        self.solution.upper_bound.filter(|_| is_stated)
    }

    pub fn redundancy(self) -> u32 {
        self.ground.parts().redundancy
    }

    /// Whether shares are of a weighted length.
    pub fn is_weighted(self) -> bool {
        self.ground.parts().priorities.iter().any(|priority| priority.weight != 1.0)
    }

    /// Reads on from a share.
    pub fn by_weight(self) -> &'static str {
        if self.is_weighted() { " by weight" } else { "" }
    }

    pub fn must_cover_count(self) -> usize {
        self.ground.parts().priorities.iter().filter(|priority| priority.must_cover).count()
    }

    /// The conditions as one text, if there are any.
    pub fn must_cover_text(self) -> Option<String> {
        Some(self.ground.parts().priority_source.must_cover.join("; ")).filter(|text| !text.is_empty())
    }

    /// Every line with its priority, unless all are usual.
    pub fn lines_by_priority(self) -> impl Iterator<Item = (&'a [Position], Priority)> {
        let parts = self.ground.parts();
        let lines = if parts.has_priorities() { &parts.lines[..] } else { &[] };
        lines.iter().enumerate().map(|(index, line)| (&line[..], parts.priority(index)))
    }

    /// The least and the greatest, if lines have weights.
    pub fn weight_range(self) -> Option<[f64; 2]> {
        let weights = self.lines_by_priority().map(|(_, priority)| priority.weight);
        self.is_weighted().then(|| {
            weights.fold([f64::INFINITY, 0.0], |[least, greatest], weight| {
                [least.min(weight), weight.max(greatest)]
            })
        })
    }

    /// A title and some words for the budget and for its bound.
    pub fn budget_terms(self) -> impl Iterator<Item = (&'static str, String)> {
        let bound = self.upper_bound().map(|bound| {
            let rival =
                if self.budget() == Some(f64::INFINITY) { "with this stock" } else { "within the budget" };
            format!(
                "{}{}: no plan on these sites {rival} covers more",
                bound_in_percent(bound),
                self.by_weight()
            )
        });
        [("budget", self.budget_text()), ("upper bound", bound)].into_iter().filter_map(stated)
    }

    /// The same for what decides whether a stretch is covered, and how much it counts.
    pub fn cover_terms(self) -> impl Iterator<Item = (&'static str, String)> {
        let sensors = self.redundancy();
        let redundancy = (sensors > 1)
            .then(|| format!("{sensors}: a point is covered only if {sensors} sensors watch it"));
        let weights = self.weight_range().map(|range| {
            let [least, greatest] = range.map(|weight| rounded(weight, 4));
            let key = self.ground.parts().priority_source.weight.as_deref();
            let key = key.map_or(String::new(), |key| format!("{}, ", quoted(key)));
            format!("{key}from {least} to {greatest}: shares are of length times weight")
        });
        let must_cover = (self.must_cover_count() > 0).then(|| {
            let which = self
                .must_cover_text()
                .map_or(String::new(), |text| format!(" with {}", shortened(&text, 100)));
            let goal = if self.budget().is_some() { "budget" } else { "share" };
            format!("{}{which}, whatever the {goal}", counted(self.must_cover_count() as u64, "line"))
        });
        [("redundancy", redundancy), ("weight", weights), ("must cover", must_cover)]
            .into_iter()
            .filter_map(stated)
    }
}

fn stated((title, words): (&'static str, Option<String>)) -> Option<(&'static str, String)> {
    Some((title, words?))
}
