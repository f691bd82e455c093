//! The host of a plan for the page: it tells the parent how things stand, and keeps the data of the map up to date.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use linecover_common::{Ground, Progress, Solution, Status};
use linecover_formats::write::{Plan, TileServer, write_map_ground, write_map_plan};

use super::without_paths;
use crate::host::Host;
use crate::page::order::Kind;
use crate::page::shelf::{is_map_data, new_map_data};
use crate::page::state::{Phase, State};
use crate::terminal;

const PAUSE: Duration = Duration::from_millis(200);
const FETCHED_WITHIN: Duration = Duration::from_secs(3);
/// Together they make a day.
const RETRY: Duration = Duration::from_secs(2);
const MOST_TRIES: u32 = 43_200;
/// The map may take up one part in this many of the time.
const MAP_PATIENCE: u32 = 5;

pub struct Reporter {
    id: String,
    folder: PathBuf,
    stop: Arc<AtomicBool>,
    tiles: Option<TileServer>,
    started: Instant,
    known: Mutex<Known>,
}

struct Known {
    state: State,
    next_report: Instant,
    next_map: Instant,
    /// The cost and the cover of the plan on the map.
    drawn: Option<(f64, f64)>,
}

impl Reporter {
    pub fn new(state: State, folder: PathBuf, stop: Arc<AtomicBool>, tiles: Option<TileServer>) -> Self {
        let (id, started) = (state.id.clone(), Instant::now());
        let known = Mutex::new(Known { state, next_report: started, next_map: started, drawn: None });
        Self { id, folder, stop, tiles, started, known }
    }

    /// A new phase is told at once, and all else now and then.
    pub fn update(&self, change: impl FnOnce(&mut State)) {
        self.with(|known| change(&mut known.state));
    }

    fn with(&self, change: impl FnOnce(&mut Known)) {
        let known = &mut *self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let phase = known.state.phase;
        change(known);
        if known.state.phase != phase || Instant::now() >= known.next_report {
            (known.state.seconds, known.next_report) =
                (self.started.elapsed().as_secs_f64(), Instant::now() + PAUSE);
            terminal::print_line(serde_json::json!(known.state)).ok();
        }
    }

    /// Removes the data of earlier maps, unless the page may be about to fetch it.
    fn sweep(&self, state: &State) {
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            let name =
                Some(entry.file_name().to_string_lossy().into_owned()).filter(|name| is_map_data(name));
            let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
            if name.is_some()
                && name != state.ground
                && name != state.map
                && age().is_some_and(|age| age > FETCHED_WITHIN)
            {
                fs::remove_file(entry.path()).ok();
            }
        }
    }

    /// Tries until it works, since a result should outlast a full disk.
    pub fn insist<T>(&self, write: impl Fn() -> Option<T>) -> Option<T> {
        for _ in 0..MOST_TRIES {
            if let Some(written) = write() {
                self.update(|state| state.phase = Phase::Writing);
                return Some(written);
            }
            self.update(|state| state.phase = Phase::Blocked);
            std::thread::sleep(RETRY);
        }
        None
    }

    /// Returns the name of the new file.
    pub fn write_data(
        &self,
        is_final: bool,
        contents: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Option<String> {
        let name = new_map_data().ok()?;
        let write = |path: &Path| {
            let mut out = BufWriter::new(File::create(path)?);
            contents(&mut out)?;
            let file = out.into_inner()?;
            if is_final { file.sync_all() } else { Ok(()) }
        };
        let path = self.folder.join(&name);
        write(&path).inspect_err(|_| drop(fs::remove_file(&path))).ok().map(|()| name)
    }
}

impl Host for Reporter {
    fn note(&self, text: &str) {
        self.update(|state| state.notes.push(without_paths(text)));
    }

    fn explain(&self, text: &str) {
        self.update(|state| state.causes.push(without_paths(text)));
    }

    fn show(&self, progress: &Progress) {
        self.update(|state| {
            state.sight = progress.sight;
            if progress.sight.is_some() {
                state.phase = Phase::Sight;
            } else if progress.cost.is_finite() && state.kind == Kind::Plan {
                (state.cost, state.gap) = (Some(progress.cost), Some(progress.gap()));
                (state.lower_bound, state.upper_bound) = (Some(progress.lower_bound), progress.upper_bound);
            }
        });
    }

    fn searching(&self, ground: &Ground) {
        let solution = Solution::not_begun(Status::Queued, ground, 0.0);
        let plan = Plan { tiles: self.tiles.as_ref(), ..Plan::new(&solution) };
        self.with(|known| {
            (known.state.phase, known.state.searches) = (Phase::Searching, known.state.searches + 1);
            if known.state.kind == Kind::Plan {
                known.state.ground = self.write_data(false, |out| write_map_ground(out, plan));
            }
        });
    }

    fn follow(&self, solution: &Solution) {
        self.with(|known| {
            known.state.phase =
                if solution.status == Status::Queued { Phase::Waiting } else { Phase::Searching };
            let (now, cover) = (Instant::now(), Some((solution.cost, solution.covered)));
            if known.state.kind == Kind::Plan
                && !solution.sensors.is_empty()
                && cover != known.drawn
                && now >= known.next_map
            {
                self.sweep(&known.state);
                known.state.map = self.write_data(false, |out| write_map_plan(out, Plan::new(solution)));
                (known.state.sensors, known.state.covered_share) =
                    (Some(solution.sensors.len()), Some(solution.covered_share()));
                (known.drawn, known.next_map) = (cover, now + PAUSE.max(MAP_PATIENCE * now.elapsed()));
            }
        });
    }

    fn request_name(&self) -> Option<&str> {
        Some(&self.id)
    }

    fn stop_flag(&self) -> Option<Arc<AtomicBool>> {
        Some(self.stop.clone())
    }
}
