//! A result, kept in Rust until Python asks for a form of it.

use std::path::PathBuf;

use linecover_cli::{Failure, Finished, Packed};
use linecover_common::Progress;
use pyo3::prelude::*;

use crate::errors::{exception, without_panic};

pub type Figures = (f64, f64, f64, u64, u64, f64, Option<f64>, Option<f64>);

pub fn figures(progress: &Progress) -> Figures {
    let Progress { cost, lower_bound, nodes, open_nodes, seconds, covered_share, upper_bound, .. } =
        *progress;
    (cost, lower_bound, progress.gap(), nodes, open_nodes, seconds, covered_share, upper_bound)
}

#[pyclass(frozen, module = "linecover._native")]
pub struct Plan(pub Box<Finished>);

impl Plan {
    fn detached<T: Send>(
        &self,
        python: Python,
        work: impl FnOnce(&Finished) -> Result<T, Failure> + Send,
    ) -> PyResult<T> {
        python.detach(|| without_panic(|| work(&self.0))).map_err(exception)
    }
}

#[pymethods]
impl Plan {
    /// Pickles hold these arguments, so later releases must take them too.
    #[new]
    fn new(solution: &[u8], route: Option<(Vec<(f64, f64)>, String)>, job: Option<String>) -> PyResult<Self> {
        without_panic(|| Finished::unpack((solution.into(), route, job)))
            .map(Box::new)
            .map(Self)
            .map_err(exception)
    }

    fn __getnewargs__(&self) -> Packed {
        self.0.pack()
    }

    #[getter]
    fn status(&self) -> &'static str {
        self.0.solution.status.name()
    }

    #[getter]
    fn cost(&self) -> f64 {
        self.0.solution.cost
    }

    #[getter]
    fn has_map(&self) -> bool {
        self.0.has_map()
    }

    #[getter]
    fn progress(&self) -> Figures {
        figures(&self.0.solution.progress())
    }

    fn table(&self, python: Python) -> PyResult<String> {
        self.detached(python, Finished::table)
    }

    fn text(&self, python: Python, extension: &str) -> PyResult<String> {
        self.detached(python, |finished| finished.text(extension))
    }

    fn save(&self, python: Python, path: PathBuf) -> PyResult<()> {
        self.detached(python, |finished| finished.save(&path))
    }
}
