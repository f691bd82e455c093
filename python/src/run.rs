//! A command on a thread of its own. Python polls it, and so stays free to run signal handlers and callbacks.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use linecover_cli::{Answer, Failure, Given, Host, answer, answer_at_once};
use linecover_common::Progress;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{exception, without_panic};
use crate::given::given;
use crate::plan::{Figures, Plan, figures};

/// That of a main thread, on which the command does the same work.
const STACK_BYTES: usize = 8 << 20;

#[pyclass(frozen, module = "linecover._native")]
pub struct Run(Arc<Shared>);

struct Shared {
    given: Vec<(PathBuf, Given)>,
    token: Option<String>,
    stop: Arc<AtomicBool>,
    news: Mutex<News>,
    ended: Condvar,
}

#[derive(Default)]
struct News {
    notes: Vec<String>,
    progress: Option<Progress>,
    has_begun: bool,
    answer: Option<Result<Answer, Failure>>,
}

impl Shared {
    fn news(&self) -> MutexGuard<'_, News> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn end(&self, answer: Result<Answer, Failure>) {
        self.news().answer = Some(answer);
        self.ended.notify_all();
    }

    fn start(self: &Arc<Self>, arguments: Vec<OsString>) -> Result<(), Failure> {
        if let Some(answer) = answer_at_once(&arguments, &**self) {
            self.news().answer = Some(Ok(answer));
            return Ok(());
        }
        *self.news() = News::default();
        let shared = self.clone();
        let work = move || shared.end(without_panic(|| answer(&arguments, &*shared)));
        std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).map(drop).map_err(Failure::runtime)
    }
}

impl Host for Shared {
    fn note(&self, text: &str) {
        self.news().notes.push(text.into());
    }

    fn show(&self, progress: &Progress) {
        self.news().progress = Some(*progress);
    }

    fn given(&self, path: &Path) -> Option<&Given> {
        self.given.iter().find(|(name, _)| name.as_os_str() == path).map(|(_, given)| given)
    }

    fn token(&self) -> Option<&str> {
        self.token.as_deref()
    }

    fn stop_flag(&self) -> Option<Arc<AtomicBool>> {
        Some(self.stop.clone())
    }

    fn may_begin(&self) -> bool {
        let mut news = self.news();
        news.has_begun = !self.stop.load(Ordering::Relaxed);
        news.has_begun
    }
}

#[pymethods]
impl Run {
    #[new]
    fn new(arguments: Vec<OsString>, given: &Bound<PyDict>, token: Option<String>) -> PyResult<Self> {
        let copy = |(name, contents): (Bound<PyAny>, Bound<PyAny>)| {
            let name: String = name.extract()?;
            self::given(&name, &contents).map(|given| (name.into(), given))
        };
        let shared = Arc::new(Shared {
            given: given.iter().map(copy).collect::<PyResult<_>>()?,
            token,
            stop: Arc::default(),
            news: Mutex::default(),
            ended: Condvar::new(),
        });
        given.py().detach(|| without_panic(|| shared.start(arguments))).map_err(exception)?;
        Ok(Self(shared))
    }

    /// Whether it has ended.
    fn wait(&self, python: Python, seconds: f64) -> bool {
        let (shared, most) = (&self.0, Duration::try_from_secs_f64(seconds).unwrap_or_default());
        let has_ended = || shared.news().answer.is_some();
        if !has_ended() {
            python.detach(|| {
                drop(shared.ended.wait_timeout_while(shared.news(), most, |news| news.answer.is_none()))
            });
        }
        has_ended()
    }

    /// Returns whether the search has begun. If not, it never will.
    fn stop(&self) -> bool {
        let news = self.0.news();
        self.0.stop.store(true, Ordering::Relaxed);
        news.has_begun
    }

    fn take_notes(&self) -> Vec<String> {
        std::mem::take(&mut self.0.news().notes)
    }

    fn take_progress(&self) -> Option<Figures> {
        self.0.news().progress.take().as_ref().map(figures)
    }

    fn take_answer(&self, python: Python) -> PyResult<Py<PyAny>> {
        let answer =
            self.0.news().answer.take().unwrap_or_else(|| Err(Failure::runtime("there is no answer")));
        match answer.map_err(exception)? {
            Answer::Plan(finished) => Plan(finished).into_py_any(python),
            Answer::Curve(points) => {
                Vec::from_iter(points.into_iter().map(Box::new).map(Plan)).into_py_any(python)
            }
            Answer::Json(text) => text.into_py_any(python),
        }
    }
}
