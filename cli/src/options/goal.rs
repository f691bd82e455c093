use linecover_common::MAX_REDUNDANCY;
use linecover_common::ground::{Goal, Parts};
use linecover_formats::claim::{Claim, ClaimedCover};

use super::values;

#[derive(clap::Args)]
#[command(next_help_heading = "What to cover")]
pub struct GoalOptions {
    /// The share of the length to cover, such as 95% or 0.95; or `reachable`, all that any site can [default: 100%]
    #[arg(long, value_name = "SHARE", requires = "route", value_parser = cover, allow_hyphen_values = true)]
    cover: Option<Goal>,
    /// Cover as much as possible for at most this cost, such as 400000, 400k or `unlimited`
    #[arg(long, value_name = "COST", requires = "route", conflicts_with = "cover", value_parser = values::money, allow_hyphen_values = true)]
    budget: Option<f64>,
    /// A point is covered only if K sensors on different sites cover it [default: 1]
    #[arg(long, value_name = "K", requires = "route", value_parser = redundancy, allow_hyphen_values = true)]
    redundancy: Option<u32>,
}

fn cover(text: &str) -> Result<Goal, String> {
    match text.trim().eq_ignore_ascii_case("reachable") {
        true => Ok(Goal::Reachable),
        false => values::share(text).map(Goal::Share).map_err(|expected| expected + ", or reachable"),
    }
}

fn redundancy(text: &str) -> Result<u32, String> {
    let times = values::whole(text).ok().filter(|times| (1..=MAX_REDUNDANCY.into()).contains(times));
    times
        .map(|times| times as u32)
        .ok_or_else(|| format!("expected a whole number from 1 to {MAX_REDUNDANCY}"))
}

impl GoalOptions {
    pub fn is_given(&self) -> bool {
        self.goal().is_some() || self.redundancy.is_some()
    }

    pub fn goal(&self) -> Option<Goal> {
        self.cover.or(self.budget.map(Goal::Budget))
    }

    /// What no flag says is taken from an `earlier` plan.
    pub fn apply(&self, parts: &mut Parts, earlier: &Claim) {
        let claimed = earlier.cover.map(|cover| match cover {
            ClaimedCover::Share(share) => Goal::Share(share),
            ClaimedCover::Reachable => Goal::Reachable,
        });
        parts.goal = self.goal().or(earlier.budget.map(Goal::Budget)).or(claimed).unwrap_or(Goal::ALL);
        parts.redundancy = self.redundancy.or(earlier.redundancy).unwrap_or(1);
    }
}
