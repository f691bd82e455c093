//! The JSON of a result. Its keys are a contract: add to them, rename none.

use std::io::{self, Write};

use linecover_common::Status;
use serde::{Serialize, Serializer};

use super::Plan;

const FORMAT_VERSION: u32 = 1;

#[derive(Serialize)]
struct Document<'a> {
    status: &'static str,
    /// These three are null for an infeasible instance, as JSON has no infinity.
    cost: f64,
    lower_bound: f64,
    gap: Option<f64>,
    length: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reach: Option<f64>,
    #[serde(serialize_with = "each_sensor")]
    discs: Plan<'a>,
    nodes: u64,
    open_nodes: u64,
    depth: u32,
    seconds: f64,
    workers: Vec<Worker<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    job: Option<&'a str>,
    format_version: u32,
}

#[derive(Serialize)]
struct Worker<'a> {
    name: &'a str,
    nodes: u64,
}

fn each_sensor<S: Serializer>(plan: &Plan, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(plan.sensors())
}

pub fn write_json(out: &mut dyn Write, plan: Plan) -> io::Result<()> {
    let solution = plan.solution;
    let infeasible = solution.status == Status::Infeasible;
    let document = Document {
        status: solution.status.name(),
        cost: solution.cost,
        lower_bound: solution.lower_bound,
        gap: (!infeasible).then(|| solution.gap()),
        length: solution.length,
        unit: plan.route.map(|route| route.unit.symbol),
        reach: infeasible.then_some(solution.reach),
        discs: plan,
        nodes: solution.nodes,
        open_nodes: solution.open_nodes,
        depth: solution.depth,
        seconds: solution.seconds,
        workers: solution
            .workers
            .iter()
            .map(|worker| Worker { name: &worker.name, nodes: worker.nodes })
            .collect(),
        job: plan.job,
        format_version: FORMAT_VERSION,
    };
    document.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, InertStrings))?;
    writeln!(out)
}

/// Also escapes what JSON allows in a string but a terminal would obey.
struct InertStrings;

impl serde_json::ser::Formatter for InertStrings {
    fn write_string_fragment<W: ?Sized + Write>(&mut self, out: &mut W, fragment: &str) -> io::Result<()> {
        if !fragment.contains(crate::text::steers_display) {
            return out.write_all(fragment.as_bytes());
        }
        fragment.chars().try_for_each(|character| match crate::text::steers_display(character) {
            true => write!(out, "\\u{:04x}", u32::from(character)),
            false => write!(out, "{character}"),
        })
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.begin_array_value(out, first)
    }

    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        out.write_all(if first { b"" } else { b", " })
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }
}
