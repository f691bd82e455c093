use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use linecover_common::Status;
use linecover_formats::limits::MAX_LISTED_SENSORS;
use linecover_formats::text::exact;
use linecover_formats::write::why_infeasible;
use linecover_formats::write::{
    Curve, Destination, OutputFormat, Plan, TileServer, write_curve_table, write_json, write_table,
};

use super::TileOptions;
use crate::failure::Failure;
use crate::host::Host;
use crate::interrupt::has_hung_up;
use crate::terminal;

#[derive(Default, clap::Args)]
pub struct OutputOptions {
    /// Print the result as JSON
    #[arg(long, help_heading = "Output")]
    pub json: bool,
    /// Also write the plan to a .json, .csv, .xlsx, .geojson, .kml or .gpkg file; may be repeated
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    output: Vec<PathBuf>,
    /// Draw the plan, as a map to explore (.html) or a picture (.svg); may be repeated
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    plot: Vec<PathBuf>,
    #[command(flatten)]
    tiles: TileOptions,
}

/// Where a result is to go, known to be writable.
pub struct Delivery {
    prints_json: bool,
    /// Whether a file gets the plan, and not only its drawing.
    lists_plan: bool,
    files: Vec<(Destination, OutputFormat)>,
    pub tiles: Option<TileServer>,
}

/// In lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

impl OutputOptions {
    pub fn of_files(output: &[PathBuf], plot: &[PathBuf]) -> Self {
        Self { output: output.into(), plot: plot.into(), tiles: TileOptions::from_variables(), json: false }
    }

    pub fn needs_geometry(&self) -> bool {
        let mut paths = self.output.iter().chain(&self.plot);
        paths.any(|path| OutputFormat::from_path(path).is_ok_and(OutputFormat::needs_route))
    }

    pub fn check(&self, inputs: &[&Path], has_route: bool) -> Result<Delivery, Failure> {
        self.check_among(OutputFormat::LISTINGS, inputs, has_route)
    }

    pub fn check_among(
        &self,
        listings: &'static [OutputFormat],
        inputs: &[&Path],
        has_route: bool,
    ) -> Result<Delivery, Failure> {
        let listings = self.output.iter().map(|path| (path, "--output", listings));
        let drawings = self.plot.iter().map(|path| (path, "--plot", OutputFormat::DRAWINGS));
        let mut files = Vec::new();
        for (path, flag, formats) in listings.chain(drawings) {
            let format = OutputFormat::among(formats, path)
                .map_err(|cause| Failure::bad_file(path, format_args!("the name of {flag} {cause}")))?;
            if format.needs_route() && !has_route {
                return Err(Failure::bad_file(
                    path,
                    format_args!("a plan in {} needs --route", format.name()),
                ));
            }
            files.push((Destination::check(path, inputs).map_err(Failure::usage)?, format));
        }
        Ok(Delivery {
            prints_json: self.json,
            lists_plan: !self.output.is_empty(),
            files,
            tiles: self.tiles.server(),
        })
    }
}

impl Delivery {
    pub fn without_files(self, host: &dyn Host) -> Self {
        if !self.files.is_empty() {
            host.note("there is no curve, so no file was written");
        }
        Self { files: Vec::new(), lists_plan: false, ..self }
    }
    /// Tries every destination even if one fails, so that a long solve is not lost.
    pub fn deliver(&self, plan: Plan, host: &dyn Host) -> Result<(), Failure> {
        if plan.sensor_count() > MAX_LISTED_SENSORS && (self.prints_json || !self.files.is_empty()) {
            terminal::print(|out| write_table(out, plan))?;
            let count = plan.sensor_count();
            return Err(Failure::runtime(format_args!(
                "the plan has {count} discs, and JSON and files take at most {MAX_LISTED_SENSORS}; only the table was printed"
            )));
        }
        let saved = self.save(plan, host);
        let printed = terminal::try_print(|out| {
            if self.prints_json { write_json(out, plan) } else { write_table(out, plan) }
        });
        saved.and(match printed {
            Err(_) if has_hung_up() && self.lists_plan => Ok(()),
            Err(_) if has_hung_up() => rescue(plan),
            printed => terminal::judge(printed),
        })
    }

    pub fn deliver_curve(&self, curve: Curve) -> Result<(), Failure> {
        let saved = self.save_curve(curve);
        saved.and(terminal::print(|out| {
            if self.prints_json {
                OutputFormat::Json.write_curve(out, curve)
            } else {
                write_curve_table(out, curve)
            }
        }))
    }

    pub fn save_curve(&self, curve: Curve) -> Result<(), Failure> {
        let each = self.files.iter().map(|(file, format)| file.write(|out| format.write_curve(out, curve)));
        Vec::from_iter(each).into_iter().try_for_each(|saved| saved.map_err(Failure::runtime))
    }

    /// All but the printing.
    pub fn save(&self, plan: Plan, host: &dyn Host) -> Result<(), Failure> {
        let solution = plan.solution;
        match &solution.ground {
            // These sites allow no plan, but closer ones might.
            Some(ground)
                if solution.status != Status::Infeasible && solution.lower_bound == f64::INFINITY =>
            {
                for line in why_infeasible(solution, ground) {
                    host.explain(&line.replacen("infeasible", "no plan on these sites", 1));
                }
            }
            _ if solution.status != Status::Infeasible => {}
            Some(ground) => why_infeasible(solution, ground).iter().for_each(|line| host.explain(line)),
            None => {
                let (reach, length, unit) =
                    (exact(solution.reach), exact(solution.length), plan.unit_suffix());
                host.explain(&format!(
                    "infeasible: all discs together reach {reach}{unit}, short of the length {length}{unit}"
                ));
            }
        }
        let (wanted, skipped): (Vec<_>, Vec<_>) =
            self.files.iter().partition(|(_, format)| format.has_content(plan));
        if !skipped.is_empty() {
            let names = BTreeSet::from_iter(skipped.iter().map(|(_, format)| format.name()));
            let which =
                if wanted.is_empty() { String::new() } else { Vec::from_iter(names).join(" or ") + " " };
            host.note(&format!("there is no plan, so no {which}file was written"));
        }
        let results: Vec<_> = wanted
            .iter()
            .map(|(file, format)| file.write(|out| format.write(out, plan)).map_err(Failure::runtime))
            .collect();
        results.into_iter().collect()
    }
}

/// Keeps a result that had nowhere to go but a terminal that is closed.
fn rescue(plan: Plan) -> Result<(), Failure> {
    let path = PathBuf::from(format!("linecover-{}.json", std::process::id()));
    let file = Destination::check(&path, &[]).map_err(Failure::runtime)?;
    file.write(|out| write_json(out, plan)).map_err(Failure::runtime)?;
    terminal::note(&format!("the terminal is closed, so the result is in {}", path.display()));
    Ok(())
}
