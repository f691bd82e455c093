//! Prometheus metrics, read off the hub at each scrape.

use std::fmt;
use std::sync::Arc;

use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use linecover_common::Solution;
use prometheus_client::collector::Collector;
use prometheus_client::encoding::{DescriptorEncoder, text};
use prometheus_client::metrics::MetricType;
use prometheus_client::registry::Registry;

use crate::hub::Hub;

pub(super) async fn render(State(hub): State<Arc<Hub>>) -> Result<impl IntoResponse, StatusCode> {
    let (mut registry, mut body) = (Registry::with_prefix("linecover"), String::new());
    registry.register_collector(Box::new(Scrape(hub)));
    text::encode(&mut body, &registry).map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)?;
    Ok(([(header::CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8")], body))
}

struct Scrape(Arc<Hub>);

impl fmt::Debug for Scrape {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("Scrape")
    }
}

type JobGauge = (&'static str, &'static str, fn(&Solution) -> Option<f64>);

const JOB_GAUGES: [JobGauge; 6] = [
    ("job_gap", "Relative gap of an unfinished job", |job| Some(job.gap())),
    ("job_cost", "Best cost of an unfinished job", |job| Some(job.cost)),
    ("job_lower_bound", "Lower bound of an unfinished job", |job| Some(job.lower_bound)),
    ("job_open_nodes", "Open subproblems of an unfinished job", |job| Some(job.open_nodes as f64)),
    ("job_covered_share", "Best share of an unfinished job with a budget", |job| {
        job.progress().covered_share
    }),
    ("job_upper_bound", "Upper bound on that share", |job| job.upper_bound),
];

impl Collector for Scrape {
    fn encode(&self, mut encoder: DescriptorEncoder) -> fmt::Result {
        let hub = &self.0;
        let mut jobs = hub.list();
        jobs.retain(|view| !view.summary().status.is_final());
        let (counters, threads): (_, Vec<usize>) = hub.schedule(|scheduler, _| {
            (scheduler.counters(), scheduler.workers().map(|worker| worker.threads).collect())
        });
        let gauges = [
            ("jobs", "Unfinished jobs", jobs.len() as f64),
            (
                "open_nodes",
                "Open subproblems of all jobs",
                jobs.iter().map(|view| view.summary().open_nodes).sum::<u64>() as f64,
            ),
            (
                "gap",
                "Largest relative gap among unfinished jobs",
                jobs.iter().map(|view| view.summary().gap()).fold(0.0, f64::max),
            ),
            ("nodes_per_second", "Nodes searched a second, over the last three", hub.node_rate()),
            ("workers", "Connected workers", threads.len() as f64),
            (
                "worker_threads",
                "Search threads of the connected workers",
                threads.iter().sum::<usize>() as f64,
            ),
        ];
        let age = hub.checkpoint_age().map(|age| {
            ("checkpoint_age_seconds", "Time since the store was last up to date", age.as_secs_f64())
        });
        for (name, help, value) in gauges.into_iter().chain(age) {
            encoder.encode_descriptor(name, help, None, MetricType::Gauge)?.encode_gauge(&value)?;
        }
        for (name, help, value) in [
            ("nodes", "Nodes searched", counters.nodes),
            ("reports", "Reports accepted", counters.reports),
            ("late_reports", "Reports ignored because their lease had ended", counters.late_reports),
            ("rejected_reports", "Reports that were malformed or false", counters.rejected_reports),
            ("expired_leases", "Leases that ran out and returned to the pool", counters.expired_leases),
        ] {
            encoder
                .encode_descriptor(name, help, None, MetricType::Counter)?
                .encode_counter::<[(&str, &str); 0], _, u64>(&value, None)?;
        }
        for (name, help, value) in JOB_GAUGES {
            let mut family = encoder.encode_descriptor(name, help, None, MetricType::Gauge)?;
            for (view, value) in jobs.iter().filter_map(|view| Some((view, value(view.summary())?))) {
                // Prometheus keeps the label "job" for the scrape itself.
                family.encode_family(&[("job_id", view.id.to_string())])?.encode_gauge(&value)?;
            }
        }
        Ok(())
    }
}
