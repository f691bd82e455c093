//! The JSON of a result.

use std::io::{self, Write};

use linecover_common::Status;
use serde::{Serialize, Serializer};

use super::document::{SearchKeys, write_document};
use super::{Plan, ground, stated_lower_bound};

#[derive(Serialize)]
struct Document<'a> {
    status: &'static str,
    /// These three are null for an infeasible instance, as JSON has no infinity.
    cost: f64,
    lower_bound: Option<f64>,
    gap: Option<f64>,
    length: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reach: Option<f64>,
    #[serde(serialize_with = "each_sensor")]
    discs: Plan<'a>,
    #[serde(flatten)]
    search: SearchKeys<'a>,
}

fn each_sensor<S: Serializer>(plan: &Plan, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(plan.sensors())
}

pub fn write_json(out: &mut dyn Write, plan: Plan) -> io::Result<()> {
    if let Some(plan) = plan.on_ground() {
        return ground::write_json(out, plan);
    }
    let solution = plan.solution;
    let infeasible = solution.status == Status::Infeasible;
    let document = Document {
        status: solution.status.name(),
        cost: solution.cost,
        lower_bound: stated_lower_bound(solution),
        gap: (!infeasible && solution.status != Status::Checked).then(|| solution.gap()),
        length: solution.length,
        unit: plan.route.map(|route| route.unit.symbol),
        reach: infeasible.then_some(solution.reach),
        discs: plan,
        search: SearchKeys::new(solution, plan.job),
    };
    write_document(out, &document)
}
