//! What the page calls.

use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::extract::{DefaultBodyLimit, Path, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router};
use linecover_formats::read::Subject;
use linecover_formats::unit::Unit;
use serde_json::{Value, json};
use tokio::io::AsyncReadExt;
use tokio::time::timeout;
use tokio_util::io::ReaderStream;

use super::children::DEATH;
use super::order::{MOST_FILES, ORDER_FILE, Order};
use super::refusal::{Refusal, blocking};
use super::shelf::{READINGS, UPLOADS, is_map_data};
use super::{Page, example, state, uploads};

const MOST_ORDER_BYTES: usize = 4 << 20;
const MOST_ANSWER_BYTES: u64 = 128 << 20;
const LONGEST_READING: Duration = Duration::from_secs(300);
const INPUTS_ZIP: &str = "inputs.zip";

type Shared = State<Arc<Page>>;

pub fn api() -> Router<Arc<Page>> {
    Router::new()
        .route("/plan/api/about", get(about))
        .route("/plan/api/uploads", post(upload))
        .route("/plan/api/example", post(async |State(page): Shared| example::load(&page).await.map(Json)))
        .route("/plan/api/readings", post(read))
        .route("/plan/api/plans", get(async |State(page): Shared| Json(page.plans.list())).post(start))
        .route("/plan/api/plans/{id}", get(look).delete(delete))
        .route("/plan/api/plans/{id}/stop", post(stop))
        .route("/plan/api/plans/{id}/files/{name}", get(download))
        .layer(DefaultBodyLimit::max(MOST_ORDER_BYTES))
}

async fn about(State(page): Shared) -> Json<Value> {
    Json(json!({
        "keeps_plans": page.shelf.is_kept(),
        "most_bytes": uploads::MOST_BYTES,
        "most_files": MOST_FILES,
        "units": Unit::ALL.map(|unit| unit.symbol),
        "columns": {"stock": Subject::Stock.columns(), "sites": Subject::Sites.columns()},
    }))
}

async fn upload(State(page): Shared, body: Body) -> Result<Json<Value>, Refusal> {
    Ok(Json(json!({"upload": page.take_upload(body).await?})))
}

/// If the browser goes away, this is dropped, and so the child ends.
async fn read(State(page): Shared, Json(order): Json<Order>) -> Result<Response, Refusal> {
    let (order, _turn, shared) = (order.checked()?, page.readings.acquire().await, page.clone());
    let folder = blocking(move || {
        let folder = tempfile::tempdir_in(shared.shelf.folder(READINGS)?)?;
        order.lay_out(folder.path(), &shared.shelf.folder(UPLOADS)?, false).map(|()| folder)
    })
    .await?;
    let (mut child, mut answer) = (page.children.spawn("read", folder.path())?, Vec::new());
    let (_input, output) = (child.stdin.take(), child.stdout.take());
    let reading = async {
        output?
            .take(MOST_ANSWER_BYTES)
            .read_to_end(&mut answer)
            .await
            .ok()
            .filter(|&bytes| (bytes as u64) < MOST_ANSWER_BYTES)?;
        child.wait().await.ok().filter(|status| status.success())
    };
    let cause = match timeout(LONGEST_READING, reading).await {
        Ok(Some(_)) => return Ok(([(header::CONTENT_TYPE, "application/json")], answer).into_response()),
        Ok(None) => DEATH.into(),
        Err(_) => format!(
            "the files were not read in {} minutes; try a smaller part of them",
            LONGEST_READING.as_secs() / 60
        ),
    };
    Err(Refusal(StatusCode::UNPROCESSABLE_ENTITY, cause))
}

async fn start(State(page): Shared, Json(order): Json<Order>) -> Result<Json<state::State>, Refusal> {
    page.start_plan(order.checked()?).await.map(Json)
}

async fn look(State(page): Shared, Path(id): Path<String>) -> Result<Json<state::State>, Refusal> {
    Ok(Json(page.plans.find(&id)?.0))
}

async fn stop(State(page): Shared, Path(id): Path<String>) -> Result<StatusCode, Refusal> {
    page.plans.stop(&id).map(|()| StatusCode::NO_CONTENT)
}

async fn delete(State(page): Shared, Path(id): Path<String>) -> Result<StatusCode, Refusal> {
    page.delete_plan(id).await.map(|()| StatusCode::NO_CONTENT)
}

/// A file is always sent as a download: a drawing may hold names from an upload.
async fn download(
    State(page): Shared,
    Path((id, name)): Path<(String, String)>,
) -> Result<Response, Refusal> {
    let (state, folder) = page.plans.find(&id)?;
    let disposition = format!("attachment; filename=\"{name}\"");
    let file = if name == INPUTS_ZIP {
        blocking(move || page.pack_inputs(&folder)).await?.into()
    } else if name == ORDER_FILE || is_map_data(&name) || state.downloads.contains(&name) {
        tokio::fs::File::open(folder.join(name)).await.map_err(|_| Refusal::unknown("file"))?
    } else {
        return Err(Refusal::unknown("file"));
    };
    let headers = [
        (header::CONTENT_TYPE, "application/octet-stream".into()),
        (header::CONTENT_LENGTH, file.metadata().await?.len().to_string()),
        (header::CONTENT_DISPOSITION, disposition),
    ];
    Ok((headers, Body::from_stream(ReaderStream::with_capacity(file, 1 << 16))).into_response())
}
