use std::io::{self, Write};
use std::path::{Path, PathBuf};

use linecover_common::Status;
use linecover_formats::text::exact;
use linecover_formats::write::{
    Destination, Plan, write_csv, write_geojson, write_json, write_svg, write_table,
};

use crate::failure::Failure;
use crate::terminal;

#[derive(clap::Args)]
pub struct OutputOptions {
    /// Print the result as JSON
    #[arg(long, help_heading = "Output")]
    pub json: bool,
    /// Also write the plan to a .json, .csv or .geojson file; may be repeated
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    output: Vec<PathBuf>,
    /// Draw the plan
    #[arg(long, value_name = "FILE.svg", help_heading = "Output")]
    plot: Option<PathBuf>,
}

type Writer = fn(&mut dyn Write, Plan) -> io::Result<()>;

/// Where a result is to go, known to be writable.
pub struct Delivery {
    printed: Writer,
    files: Vec<(Destination, Writer)>,
}

/// In lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

impl OutputOptions {
    pub fn check(&self, inputs: &[&Path], has_route: bool) -> Result<Delivery, Failure> {
        let mut files: Vec<(&Path, Writer)> = Vec::new();
        for path in &self.output {
            let writer: Writer = match extension(path).as_str() {
                "json" => write_json,
                "csv" => write_csv,
                "geojson" if has_route => {
                    |out, plan| plan.route.map_or(Ok(()), |route| write_geojson(out, plan, route))
                }
                "geojson" => return Err(Failure::bad_file(path, "a GeoJSON plan needs --route")),
                _ => {
                    return Err(Failure::bad_file(
                        path,
                        "the name of --output must end in .json, .csv or .geojson",
                    ));
                }
            };
            files.push((path, writer));
        }
        if let Some(path) = &self.plot {
            if extension(path) != "svg" {
                return Err(Failure::bad_file(path, "the name of --plot must end in .svg"));
            }
            files.push((path, write_svg));
        }
        let checked = files
            .into_iter()
            .map(|(path, writer)| Destination::check(path, inputs).map(|destination| (destination, writer)));
        Ok(Delivery {
            printed: if self.json { write_json } else { write_table },
            files: checked.collect::<Result<_, _>>().map_err(Failure::usage)?,
        })
    }
}

impl Delivery {
    /// Tries every destination even if one fails, so that a long solve is not lost.
    pub fn deliver(&self, plan: Plan) -> Result<(), Failure> {
        let solution = plan.solution;
        let mut results = Vec::new();
        if solution.status == Status::Infeasible {
            let unit = plan.unit_suffix();
            let (reach, length) = (exact(solution.reach), exact(solution.length));
            terminal::tell(&format!(
                "infeasible: all discs together reach {reach}{unit}, short of the length {length}{unit}"
            ));
            if !self.files.is_empty() {
                terminal::note("there is no plan, so no file was written");
            }
        } else {
            results.extend(
                self.files
                    .iter()
                    .map(|(file, write)| file.write(|out| write(out, plan)).map_err(Failure::runtime)),
            );
        }
        results.push(terminal::print(|out| (self.printed)(out, plan)));
        results.into_iter().collect()
    }
}
