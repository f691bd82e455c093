//! Files that a browser sends, within limits that hold before a byte is read.

use std::collections::HashSet;
use std::fs;
use std::io::{self, ErrorKind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::http::StatusCode;
use linecover_formats::limits::MAX_FILE_BYTES;
use tokio::io::AsyncWriteExt;
use tokio::time::timeout;
use tokio_stream::StreamExt;

use super::Page;
use super::order::Order;
use super::refusal::{Refusal, blocking};
use super::shelf::{PLANS, UPLOADS, free_space, new_id};

pub const MOST_BYTES: u64 = MAX_FILE_BYTES;
pub const MOST_BYTES_IN_ALL: u64 = 20 << 30;
/// The jobs are saved on the same disk.
const BYTES_LEFT_FREE: u64 = 256 << 20;
const LONGEST_SILENCE: Duration = Duration::from_secs(30);
/// Then an upload that no plan has used is removed.
const UNUSED_FOR: Duration = Duration::from_secs(24 * 3600);

#[derive(Default)]
pub struct Uploads {
    /// The bytes that are promised to uploads under way.
    arriving: AtomicU64,
}

struct Promise<'a>(&'a AtomicU64, u64);

impl Drop for Promise<'_> {
    fn drop(&mut self) {
        self.0.fetch_sub(self.1, Ordering::Relaxed);
    }
}

impl Page {
    /// Returns the id of the upload.
    pub(super) async fn take_upload(self: &Arc<Self>, body: Body) -> Result<String, Refusal> {
        let no_length = || Refusal(StatusCode::LENGTH_REQUIRED, "an upload must state its length".into());
        let size = body.size_hint().exact().ok_or_else(no_length)?;
        if size > MOST_BYTES {
            let cause = format!("the file is larger than the limit of {} GiB", MOST_BYTES >> 30);
            return Err(Refusal(StatusCode::PAYLOAD_TOO_LARGE, cause));
        }
        let arriving = self.uploads.arriving.fetch_add(size, Ordering::Relaxed) + size;
        let _promise = Promise(&self.uploads.arriving, size);
        let page = self.clone();
        let (folder, draft) = blocking(move || {
            page.make_room(arriving)?;
            let folder = page.shelf.folder(UPLOADS)?;
            Ok((folder, tempfile::NamedTempFile::new_in(page.shelf.folder(super::shelf::READINGS)?)?))
        })
        .await?;

        let (file, draft) = draft.into_parts();
        let (mut file, mut chunks) = (tokio::fs::File::from_std(file), body.into_data_stream());
        let broken = || Refusal::bad("the upload broke off");
        while let Some(chunk) = timeout(LONGEST_SILENCE, chunks.next()).await.map_err(|_| broken())? {
            file.write_all(&chunk.map_err(|_| broken())?).await?;
        }
        file.flush().await?;
        if self.shelf.is_kept() {
            file.sync_all().await?;
        }
        let id = new_id()?;
        draft.persist(folder.join(&id)).map_err(|failed| failed.error)?;
        Ok(id)
    }

    fn make_room(&self, arriving: u64) -> Result<(), Refusal> {
        if self.sweep_uploads() + arriving > MOST_BYTES_IN_ALL {
            let cause = format!(
                "all uploads together may take {} GiB; delete plans that you no longer need",
                MOST_BYTES_IN_ALL >> 30
            );
            return Err(Refusal(StatusCode::INSUFFICIENT_STORAGE, cause));
        }
        self.require_space(arriving)
    }

    pub(super) fn require_space(&self, bytes: u64) -> Result<(), Refusal> {
        let has_space = free_space(&self.shelf.folder(UPLOADS)?) >= bytes + BYTES_LEFT_FREE;
        if has_space { Ok(()) } else { Err(io::Error::from(ErrorKind::StorageFull).into()) }
    }

    /// Removes the old uploads that no plan needs, and returns the bytes of the rest.
    pub(super) fn sweep_uploads(&self) -> u64 {
        let mut needed = None;
        let mut is_needed = |id: &String| {
            let of_plans = || {
                let orders =
                    self.shelf.list(PLANS).into_iter().filter_map(|(_, folder)| Order::read(&folder).ok());
                HashSet::<String>::from_iter(
                    orders.flat_map(|order| order.files).filter_map(|file| file.upload),
                )
            };
            needed.get_or_insert_with(of_plans).contains(id)
        };
        let size_if_kept = |(id, path)| {
            let facts = fs::metadata(&path).ok()?;
            let is_old = facts
                .modified()
                .ok()
                .and_then(|time| time.elapsed().ok())
                .is_some_and(|age| age > UNUSED_FOR);
            (!is_old || is_needed(&id) || fs::remove_file(&path).is_err()).then_some(facts.len())
        };
        self.shelf.list(UPLOADS).into_iter().filter_map(size_if_kept).sum()
    }
}
