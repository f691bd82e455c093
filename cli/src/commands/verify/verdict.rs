//! What was found about one plan, in words and in JSON.

use linecover_formats::text::{counted, rounded};
use linecover_verify::Verdict;
use serde_json::{Value, json};

const MOST_FAULTS_SHOWN: usize = 50;

pub struct Finding {
    pub verdict: Verdict,
    /// Reads on with "by 3 discs".
    pub cover: String,
    /// Those of its model.
    pub keys: Value,
    /// Whether it was written with fresh figures.
    pub is_written: bool,
}

impl Finding {
    pub fn is_valid(&self) -> bool {
        self.verdict.faults.is_empty()
    }

    pub fn is_success(&self) -> bool {
        self.is_valid() || self.is_written
    }

    pub fn json(&self) -> Value {
        let (mut keys, Verdict { faults, cost, entries, only_costs_are_stale, .. }) =
            (self.keys.clone(), &self.verdict);
        (keys["valid"], keys["cost"]) = (json!(self.is_valid()), json!(cost));
        (keys["discs"], keys["faults"]) = (json!(entries.len()), json!(faults));
        keys["only_costs_are_stale"] = json!(only_costs_are_stale);
        keys
    }

    pub fn text(&self) -> String {
        let Verdict { faults, cost, entries, holds, only_costs_are_stale } = &self.verdict;
        let discs = counted(entries.len() as u64, "disc");
        let valid = format!("{} by {discs} at a cost of {}", self.cover, rounded(*cost, 10));
        if self.is_valid() {
            return format!("valid: {valid}\n");
        }
        if self.is_written {
            let figures = if *only_costs_are_stale { "costs" } else { "figures" };
            return format!("written with fresh {figures}: {valid}\n");
        }
        if *only_costs_are_stale {
            return format!(
                "invalid: {}; all else holds, and --output writes it with fresh costs\n",
                faults[0]
            );
        }
        let mut text = format!("invalid: {}\n", counted(faults.len() as u64, "fault"));
        text.extend(faults.iter().take(MOST_FAULTS_SHOWN).map(|fault| format!("  {fault}\n")));
        if let more @ 1.. = faults.len().saturating_sub(MOST_FAULTS_SHOWN) {
            text += &format!("  and {more} more, which --json lists\n");
        }
        if *holds {
            text += "all else holds, and --output writes it with fresh figures\n";
        }
        text
    }
}
