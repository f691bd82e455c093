//! How much each line matters, by the properties of its feature.

use std::collections::BTreeSet;

use linecover_common::ground::{Priority, PrioritySource};

use super::MapError;
use super::filter::Filter;
use super::layer::Layer;
use crate::read::{CellFault, Properties, TextTable, lone_number, yes_or_no};
use crate::text::{counted, exact, joined, listed, quoted};

/// As a weight, these mark a line that must be covered.
const MUSTS: [&str; 2] = ["must", "required"];
/// One more than a message shows.
const MOST_VALUES: usize = 13;

/// One `--must-cover`.
struct Condition {
    text: String,
    filter: Filter,
    /// Whether any way to say yes will do.
    wants_yes: bool,
    has_marked: bool,
    /// Some that its property has.
    values: BTreeSet<String>,
}

#[derive(Default)]
pub(super) struct Priorities {
    /// The key as it was given.
    weight: Option<(String, Filter)>,
    conditions: Vec<Condition>,
    of_lines: Vec<Priority>,
    unweighted: usize,
    /// Of the layers that lines came from.
    keys: BTreeSet<String>,
}

impl Condition {
    fn parse(text: &str) -> Result<Self, MapError> {
        let whole = if text.contains('=') { text.into() } else { format!("{text}=yes") };
        let filter = Filter::parse(&whole).map_err(|_| MapError::NotAMark(text.into()))?;
        let wants_yes = ["yes", "true"].contains(&filter.value.as_str());
        Ok(Self { text: text.into(), filter, wants_yes, has_marked: false, values: BTreeSet::new() })
    }

    fn marks(&mut self, properties: &Properties) -> bool {
        let value = self.filter.value_in(properties);
        let says_yes = self.wants_yes && value.as_deref().and_then(yes_or_no) == Some(true);
        if self.values.len() < MOST_VALUES {
            self.values.extend(value.map(String::from));
        }
        let holds = says_yes || self.filter.holds(properties);
        self.has_marked |= holds;
        holds
    }
}

impl Priorities {
    pub fn new(source: &PrioritySource) -> Result<Self, MapError> {
        Ok(Self {
            weight: source.weight.as_ref().map(|key| (key.clone(), Filter::of_key(key))),
            conditions: source
                .must_cover
                .iter()
                .map(|text| Condition::parse(text))
                .collect::<Result<_, _>>()?,
            ..Self::default()
        })
    }

    /// They tell which properties to keep.
    pub fn filters(&self) -> impl Iterator<Item = &Filter> {
        let weight = self.weight.iter().map(|(_, filter)| filter);
        weight.chain(self.conditions.iter().map(|condition| &condition.filter))
    }

    /// For the next `lines`, which are of one feature.
    pub fn add(&mut self, layer: &Layer, properties: &Properties, lines: usize) -> Result<(), MapError> {
        if lines == 0 || self.filters().next().is_none() {
            return Ok(());
        }
        if !layer.keys.is_subset(&self.keys) {
            self.keys.extend(layer.keys.iter().cloned());
        }
        let mut priority = Priority::USUAL;
        if let Some((key, filter)) = &self.weight {
            match filter.value_in(properties).filter(|text| !TextTable::is_missing(text)) {
                Some(text) => priority = of_weight(key, text.trim())?,
                None => self.unweighted += lines,
            }
        }
        for condition in &mut self.conditions {
            priority.must_cover |= condition.marks(properties);
        }
        self.of_lines.extend(std::iter::repeat_n(priority, lines));
        Ok(())
    }

    /// One for each line, or none if no flag asks for them; and notes.
    pub fn finish(self) -> Result<(Vec<Priority>, Vec<String>), MapError> {
        let properties = || match self.keys.is_empty() {
            true => "the lines have no properties".into(),
            false => format!("the lines have {}", joined(self.keys.iter().map(|key| quoted(key)), 50)),
        };
        let (lines, mut notes) = (self.of_lines.len(), Vec::new());
        if let Some((key, _)) = &self.weight {
            if self.unweighted == lines {
                return Err(MapError::NoWeights { key: key.clone(), found: properties() });
            }
            let weights = || self.of_lines.iter().map(|priority| priority.weight);
            let (least, most) = (weights().fold(f64::INFINITY, f64::min), weights().fold(0.0, f64::max));
            notes.push(match least < most {
                true => {
                    format!("the weights in {} are from {} to {}", quoted(key), exact(least), exact(most))
                }
                false => format!("the weights in {} are all {}", quoted(key), exact(most)),
            });
            notes.extend((self.unweighted > 0).then(|| {
                format!(
                    "{} without {} got the weight 1",
                    counted(self.unweighted as u64, "line"),
                    quoted(key)
                )
            }));
        }
        if let Some(Condition { text, filter, values, .. }) =
            self.conditions.iter().find(|one| !one.has_marked)
        {
            let found = match values.is_empty() {
                true => properties(),
                false => format!(
                    "{} has the values {}",
                    quoted(&filter.key),
                    listed(&Vec::from_iter(values.clone()))
                ),
            };
            return Err(MapError::NothingMarked { wanted: text.clone(), found });
        }
        let marked = self.of_lines.iter().filter(|priority| priority.must_cover).count();
        notes.extend(
            (marked > 0).then(|| format!("{marked} of {} must be covered", counted(lines as u64, "line"))),
        );
        Ok((self.of_lines, notes))
    }
}

fn of_weight(key: &str, text: &str) -> Result<Priority, MapError> {
    if MUSTS.iter().any(|must| text.eq_ignore_ascii_case(must)) {
        return Ok(Priority::USUAL.with_must_cover(true));
    }
    let cause = match lone_number(text) {
        Ok(weight) if weight >= 0.0 => return Ok(Priority::new(weight + 0.0)),
        Ok(_) => "is negative",
        Err(CellFault::Ambiguous(_)) => {
            "may have a decimal comma or a thousands separator; write it with a point, or with neither"
        }
        Err(_) => "is neither a number nor \"must\"",
    };
    Err(MapError::Weight { key: key.into(), text: text.into(), cause })
}
