//! The files of a curve, which Python holds as a list of its plans.

use std::path::PathBuf;

use linecover_cli::Finished;
use pyo3::prelude::*;

use crate::errors::{exception, without_panic};
use crate::plan::Plan;

fn finished(points: &[Py<Plan>]) -> Vec<&Finished> {
    points.iter().map(|point| &*point.get().0).collect()
}

#[pyfunction]
pub fn curve_text(python: Python, points: Vec<Py<Plan>>, extension: &str) -> PyResult<String> {
    python
        .detach(|| without_panic(|| linecover_cli::curve_text(&finished(&points), extension)))
        .map_err(exception)
}

#[pyfunction]
pub fn save_curve(python: Python, points: Vec<Py<Plan>>, path: PathBuf) -> PyResult<()> {
    python
        .detach(|| without_panic(|| linecover_cli::save_curve(&finished(&points), &path)))
        .map_err(exception)
}
