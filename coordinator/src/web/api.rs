//! The data behind the status page.

use std::sync::Arc;

use axum::Json;
use axum::extract::{Path, State};
use axum::http::StatusCode;
use linecover_formats::text::printable;
use linecover_formats::write::{stated_gap, stated_lower_bound};
use serde_json::{Value, json};

use crate::hub::{Hub, JobView, Sample};

/// Of the jobs that have ended. `linecover jobs` lists them all.
const MOST_ENDED_JOBS: usize = 100;

pub(super) async fn status(State(hub): State<Arc<Hub>>) -> Json<Value> {
    let (open, ended): (Vec<_>, Vec<_>) =
        hub.list().into_iter().rev().partition(|view| !view.summary().status.is_final());
    let jobs: Vec<Value> = open.iter().chain(ended.iter().take(MOST_ENDED_JOBS)).map(figures).collect();
    let (workers, now) =
        hub.schedule(|scheduler, now| (scheduler.workers().cloned().collect::<Vec<_>>(), now));
    let workers = workers.iter().map(|worker| {
        let last_seen = now.saturating_sub(worker.last_seen).as_secs_f64();
        json!({"name": &*worker.name, "threads": worker.threads, "nodes": worker.nodes, "busy": worker.is_busy(), "last_seen_seconds": last_seen})
    });
    Json(json!({
        "version": env!("CARGO_PKG_VERSION"),
        "nodes_per_second": hub.node_rate(),
        "checkpoint_age_seconds": hub.checkpoint_age().map(|age| age.as_secs_f64()),
        "saving_failure": hub.saving_failure(),
        "jobs": jobs,
        "workers": workers.collect::<Vec<_>>(),
    }))
}

pub(super) async fn job(
    State(hub): State<Arc<Hub>>,
    Path(id): Path<String>,
) -> Result<Json<Value>, StatusCode> {
    let view = hub.find(&id).map_err(|_| StatusCode::NOT_FOUND)?;
    let mut job = figures(&view);
    let sample = |Sample { seconds, cost, lower_bound, covered_share, upper_bound }| {
        json!({
            "seconds": seconds, "cost": cost, "lower_bound": lower_bound,
            "covered_share": covered_share, "upper_bound": upper_bound,
        })
    };
    job["history"] = view.samples().into_iter().map(sample).collect();
    Ok(Json(job))
}

fn figures(view: &JobView) -> Value {
    let solution = view.summary();
    json!({
        "id": view.id.to_string(),
        "name": printable(&view.header().name),
        "model": view.model(),
        "lacks_able_worker": view.lacks_able_worker(),
        "rows": view.header().rows,
        "status": solution.status.name(),
        "cost": solution.cost,
        "lower_bound": stated_lower_bound(solution),
        "covered_share": solution.progress().covered_share,
        "upper_bound": solution.upper_bound,
        "gap": stated_gap(solution),
        "nodes": solution.nodes,
        "open_nodes": solution.open_nodes,
        "nodes_per_second": view.node_rate(),
        "seconds": solution.seconds,
    })
}
