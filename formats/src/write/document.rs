//! What the JSON of every result has. Its keys are a contract: add to them, rename none.

use std::io::{self, Write};

use linecover_common::Solution;
use serde::Serialize;

pub(super) const FORMAT_VERSION: u32 = 1;

/// The last keys of a result.
#[derive(Serialize)]
pub(super) struct SearchKeys<'a> {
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

impl<'a> SearchKeys<'a> {
    pub fn new(solution: &'a Solution, job: Option<&'a str>) -> Self {
        let Solution { nodes, open_nodes, depth, seconds, .. } = *solution;
        let workers = solution
            .workers
            .iter()
            .map(|worker| Worker { name: &worker.name, nodes: worker.nodes })
            .collect();
        Self { nodes, open_nodes, depth, seconds, workers, job, format_version: FORMAT_VERSION }
    }
}

pub(super) fn write_document(out: &mut dyn Write, document: &impl Serialize) -> io::Result<()> {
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
