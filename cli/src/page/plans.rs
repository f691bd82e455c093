//! The plans of the page: starting, following, stopping and deleting them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};
use std::{fs, io};

use axum::http::StatusCode;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::time::sleep;
use tokio_util::sync::CancellationToken;
use tracing::warn;

use super::Page;
use super::children::DEATH;
use super::order::Order;
use super::refusal::{Refusal, blocking};
use super::shelf::{PLANS, Shelf, UPLOADS, new_id};
use super::shell::CommandLine;
use super::state::{FORMAT_VERSION, Phase, State};

pub const MOST_RUNNING: usize = 8;
/// A service manager signals all processes at once, so a child's death may be the first sign of a shutdown.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(1);
/// It has a byte for each restart since the plan last got as far as a search.
const STARTS_FILE: &str = "starts";
const MOST_FALSE_STARTS: u64 = 3;

pub struct Plans(Mutex<HashMap<String, Entry>>);

struct Entry {
    state: State,
    folder: PathBuf,
    stop: CancellationToken,
}

impl Plans {
    /// What cannot be read is left as it is.
    pub fn load(shelf: &Shelf) -> Self {
        let entry = |(id, folder): (String, PathBuf)| match State::read(&folder) {
            Ok(state) if state.format_version <= FORMAT_VERSION => {
                Some((id, Entry { state, folder, stop: CancellationToken::new() }))
            }
            _ => {
                warn!(folder = %folder.display(), "passing over a plan of the page that is damaged, or of a newer release");
                None
            }
        };
        Self(Mutex::new(shelf.list(PLANS).into_iter().filter_map(entry).collect()))
    }

    fn entries(&self) -> MutexGuard<'_, HashMap<String, Entry>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn with<T>(&self, id: &str, look: impl FnOnce(&mut Entry) -> T) -> Result<T, Refusal> {
        self.entries().get_mut(id).map(look).ok_or_else(|| Refusal::unknown("plan"))
    }

    /// The newest first, and without their notes.
    pub fn list(&self) -> Vec<State> {
        let brief = |entry: &Entry| State {
            notes: Vec::new(),
            command: CommandLine::default(),
            ..entry.state.clone()
        };
        let mut states = Vec::from_iter(self.entries().values().map(brief));
        states.sort_by_key(|state| std::cmp::Reverse(state.created));
        states
    }

    pub fn find(&self, id: &str) -> Result<(State, PathBuf), Refusal> {
        self.with(id, |entry| (entry.state.clone(), entry.folder.clone()))
    }

    pub fn stop(&self, id: &str) -> Result<(), Refusal> {
        self.with(id, |entry| entry.stop.cancel())
    }
}

impl Page {
    pub(super) async fn start_plan(self: &Arc<Self>, order: Order) -> Result<State, Refusal> {
        let page = self.clone();
        // It runs to its end even if the browser goes away meanwhile.
        blocking(move || {
            let (state, folder) = page.enter(&order)?;
            let laid_out = order.lay_out(&folder, &page.shelf.folder(UPLOADS)?, page.shelf.is_kept());
            if let Err(refusal) = laid_out.and_then(|()| Ok(state.write(&folder)?)) {
                page.plans.entries().remove(&state.id);
                fs::remove_dir_all(&folder).ok();
                return Err(refusal);
            }
            tokio::spawn(page.see_through(state.id.clone(), false));
            Ok(state)
        })
        .await
    }

    fn enter(&self, order: &Order) -> Result<(State, PathBuf), Refusal> {
        self.require_space(0)?;
        let id = new_id()?;
        let folder = self.shelf.folder(PLANS)?.join(&id);
        let created = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as u64;
        let (name, kind, command) = (order.name.clone(), order.kind, CommandLine::of(order));
        let state = State {
            format_version: FORMAT_VERSION,
            id: id.clone(),
            name,
            kind,
            created,
            command,
            ..State::default()
        };
        let mut entries = self.plans.entries();
        if entries.values().filter(|entry| !entry.state.has_ended()).count() >= MOST_RUNNING {
            let cause = format!("{MOST_RUNNING} plans are under way already; stop one, or wait for it");
            return Err(Refusal(StatusCode::TOO_MANY_REQUESTS, cause));
        }
        entries.insert(
            id,
            Entry { state: state.clone(), folder: folder.clone(), stop: CancellationToken::new() },
        );
        Ok((state, folder))
    }

    /// Each submits the same requests again, and so finds its jobs where they were. Call it before serving.
    pub(super) fn resume_plans(self: &Arc<Self>) {
        for (id, entry) in self.plans.entries().iter_mut().filter(|(_, entry)| !entry.state.has_ended()) {
            // A container may be killed whole for the memory of one child, and must not be so at every start.
            if count_start(&entry.folder) > MOST_FALSE_STARTS {
                entry.state.fail(DEATH);
                entry.state.write(&entry.folder).ok();
                (self.children.cancel_jobs)(id);
            } else {
                tokio::spawn(self.clone().see_through(id.clone(), true));
            }
        }
    }

    async fn see_through(self: Arc<Self>, id: String, mut may_have_jobs: bool) {
        let Ok((mut state, folder, stop)) =
            self.plans.with(&id, |entry| (entry.state.clone(), entry.folder.clone(), entry.stop.clone()))
        else {
            return;
        };
        for is_last_try in [false, true] {
            if let Err(cause) = self.follow(&mut state, &folder, &stop, may_have_jobs).await {
                warn!(%cause, "cannot run a plan of the page");
                state.fail(format!("linecover could not start the plan ({})", cause.kind()));
            }
            // A failure at a shutdown may be only for that.
            if state.phase == Phase::Done || (state.has_ended() && !self.children.shutdown.is_cancelled()) {
                break;
            }
            if self.children.shutdown.run_until_cancelled(sleep(SHUTDOWN_GRACE)).await.is_none() {
                return;
            }
            // Only a child that got as far as a search leaves anything to save.
            may_have_jobs |= state.searches > 0;
            if is_last_try || !may_have_jobs {
                state.fail(DEATH);
                break;
            }
            state.phase = Phase::Reading;
        }
        (self.children.cancel_jobs)(&id);
        // The page hears of the end only once that is on the disk.
        let saved = state.clone();
        if blocking(move || Ok(saved.write(&folder)?)).await.is_err() {
            state.notes.push("this plan could not be saved; download it now".into());
        }
        self.plans.with(&id, |entry| entry.state = state).ok();
    }

    async fn follow(
        &self,
        state: &mut State,
        folder: &Path,
        stop: &CancellationToken,
        may_have_jobs: bool,
    ) -> io::Result<()> {
        let mut child = self.children.spawn("plan", folder)?;
        let (Some(mut input), Some(output)) = (child.stdin.take(), child.stdout.take()) else {
            return Ok(());
        };
        let (mut lines, mut is_told) = (BufReader::new(output).lines(), false);
        while !state.has_ended() {
            // The best plan of an earlier child can be kept only once this one is back at its job.
            let may_stop = !may_have_jobs || !matches!(state.phase, Phase::Reading | Phase::Sight);
            tokio::select! {
                line = lines.next_line() => {
                    let Some(Ok(next)) = line?.map(|line| serde_json::from_str(&line)) else { break };
                    if std::mem::replace(state, next).searches == 0 && state.searches > 0 {
                        tokio::fs::remove_file(folder.join(STARTS_FILE)).await.ok();
                    }
                    self.plans.with(&state.id, |entry| if !state.has_ended() { entry.state = state.clone() }).ok();
                }
                () = stop.cancelled(), if may_stop && !is_told => {
                    is_told = true;
                    input.write_all(b"\n").await.ok();
                    input.flush().await.ok();
                    if state.phase == Phase::Reading {
                        state.fail("it was stopped before the files were read");
                    }
                }
            }
        }
        // Windows cannot delete the folder of a process that still runs.
        child.kill().await.ok();
        Ok(())
    }

    pub(super) async fn delete_plan(self: &Arc<Self>, id: String) -> Result<(), Refusal> {
        let (state, folder) = self.plans.find(&id)?;
        if !state.has_ended() {
            return Err(Refusal(StatusCode::CONFLICT, "stop the plan before you delete it".into()));
        }
        let page = self.clone();
        blocking(move || {
            fs::remove_dir_all(folder)?;
            page.plans.entries().remove(&id);
            page.sweep_uploads();
            Ok(())
        })
        .await
    }
}

fn count_start(folder: &Path) -> u64 {
    let count = || {
        let mut file = fs::File::options().create(true).append(true).open(folder.join(STARTS_FILE))?;
        io::Write::write_all(&mut file, b".")?;
        file.metadata()
    };
    count().map_or(0, |facts| facts.len())
}
