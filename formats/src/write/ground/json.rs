use std::io::{self, Write};

use linecover_common::ground::Goal;
use linecover_common::{Position, Stretch};
use serde::Serialize;
use serde_json::Value;

use super::listing::{GroundPlan, Installed, ListedSensor, ModelUse};
use crate::write::document::{SearchKeys, write_document};
use crate::write::{stated_gap, stated_lower_bound};

/// The keys that describe the plan as a whole.
#[derive(Serialize)]
pub struct Heading {
    status: &'static str,
    model: &'static str,
    /// Null while there is no cover, as JSON has no infinity.
    cost: f64,
    lower_bound: Option<f64>,
    gap: Option<f64>,
    length: f64,
    unit: &'static str,
    sites: usize,
    spacing: Option<f64>,
    offset: Option<f64>,
    margin: f64,
    /// Null while there is no cover.
    covered: Option<f64>,
    covered_share: Option<f64>,
    reachable_share: f64,
    /// A share, "reachable", or null with a budget.
    cover: Value,
    /// A cost, "unlimited", or null.
    budget: Value,
    upper_bound: Option<f64>,
    redundancy: u32,
    weight: Option<String>,
    must_cover: Vec<String>,
    /// These are null without terrain.
    terrain: Option<Vec<String>>,
    terrain_unit: Option<&'static str>,
    void_height: Option<f64>,
    height: Option<f64>,
    target_height: Option<f64>,
    refraction: Option<f64>,
    sight_step: Option<f64>,
}

#[derive(Serialize)]
pub struct Document<'a> {
    #[serde(flatten)]
    heading: Heading,
    /// Null if it was not looked for, or if there is no plan anywhere.
    bound_anywhere: Option<f64>,
    stock_share: Option<f64>,
    discs: Vec<ListedSensor<'a>>,
    installed: Vec<Installed>,
    summary: Vec<ModelUse>,
    uncovered: Vec<Uncovered>,
    #[serde(flatten)]
    search: SearchKeys<'a>,
}

#[derive(Serialize)]
struct Uncovered {
    length: f64,
    cause: &'static str,
    /// Of its middle.
    latitude: f64,
    longitude: f64,
    coordinates: Vec<[f64; 2]>,
}

impl Heading {
    pub fn new(plan: GroundPlan) -> Self {
        let (solution, parts) = (plan.solution, plan.ground.parts());
        let optics = parts.optics.as_ref();
        Self {
            status: solution.status.name(),
            model: "ground",
            cost: solution.cost,
            lower_bound: stated_lower_bound(solution),
            gap: stated_gap(solution),
            length: solution.length,
            unit: plan.unit().symbol,
            sites: plan.ground.site_count(),
            spacing: parts.spacing,
            offset: parts.offset,
            margin: parts.margin,
            covered: plan.has_cover().then_some(solution.covered),
            covered_share: plan.has_cover().then(|| solution.covered_share()),
            reachable_share: solution.reachable_share(),
            cover: match parts.goal {
                Goal::Share(share) => share.into(),
                Goal::Budget(_) => Value::Null,
                Goal::Reachable => "reachable".into(),
            },
            budget: plan.budget_value(),
            upper_bound: plan.upper_bound(),
            redundancy: parts.redundancy,
            weight: parts.priority_source.weight.clone(),
            must_cover: parts.priority_source.must_cover.clone(),
            terrain: optics.map(|optics| optics.source.names.clone()),
            terrain_unit: optics.map(|optics| if optics.source.is_in_feet { "ft" } else { "m" }),
            void_height: optics.and_then(|optics| optics.source.void_height),
            height: optics.map(|optics| optics.height),
            target_height: optics.map(|optics| optics.target_height),
            refraction: optics.map(|optics| optics.refraction),
            sight_step: optics.and_then(|optics| optics.step),
        }
    }
}

impl<'a> Document<'a> {
    pub fn new(plan: GroundPlan<'a>) -> Self {
        let uncovered = |stretch @ Stretch { line, length, cause, .. }: &Stretch| {
            let Position { longitude, latitude } = super::middle_of(stretch);
            let coordinates = line.iter().map(|position| [position.longitude, position.latitude]).collect();
            Uncovered { length: *length, cause: cause.name(), latitude, longitude, coordinates }
        };
        Self {
            heading: Heading::new(plan),
            bound_anywhere: plan.solution.bound_anywhere,
            stock_share: plan.solution.stock_share,
            discs: plan.sensors().collect(),
            installed: plan.installed().collect(),
            summary: plan.summary(),
            uncovered: plan.solution.uncovered.iter().map(uncovered).collect(),
            search: SearchKeys::new(plan.solution, plan.job),
        }
    }
}

pub fn write_json(out: &mut dyn Write, plan: GroundPlan) -> io::Result<()> {
    write_document(out, &Document::new(plan))
}
