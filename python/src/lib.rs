//! `linecover._native`: the commands as calls. The package around it gives them keywords and types.

mod curve;
mod errors;
mod given;
mod plan;
mod run;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use linecover_formats::map::{MapOptions, MapReader, Source};
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        curve::{curve_text, save_curve},
        plan::Plan,
        run::Run,
    };

    #[pymodule_export]
    #[allow(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, and returns its exit code.
    #[pyfunction]
    fn main(python: Python, arguments: Vec<OsString>) -> u8 {
        python.detach(|| linecover_cli::main(arguments))
    }

    #[pyfunction]
    fn has_readable_lines(map: &[u8]) -> bool {
        MapReader::new(&MapOptions::default()).and_then(|mut reader| reader.lines(Source::Bytes(map))).is_ok()
    }

    /// Says how to start the command again, since this process is an interpreter.
    #[pyfunction]
    fn set_program(program: Vec<OsString>) {
        linecover_cli::set_program(program);
    }
}
