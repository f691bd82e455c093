//! A result that owns all its parts, in each of its forms.

use std::io::{self, Write};
use std::path::Path;

use linecover_common::{Position, Solution};
use linecover_formats::route::Route;
use linecover_formats::unit::Unit;
use linecover_formats::write::{
    Curve, Destination, OutputFormat, Plan, TileServer, write_curve_table, write_table,
};
use linecover_proto::v1;
use prost::Message;

use crate::failure::Failure;

pub struct Finished {
    pub solution: Solution,
    pub(crate) route: Option<Route>,
    pub(crate) job: Option<String>,
    pub(crate) tiles: Option<TileServer>,
}

/// The solution as its gRPC message, the route's longitudes and latitudes with its unit, and the job.
pub type Packed = (Vec<u8>, Option<(Vec<(f64, f64)>, String)>, Option<String>);

impl Finished {
    pub(crate) fn new(solution: Solution, route: Option<Route>, job: Option<String>) -> Self {
        Self { solution, route, job, tiles: None }
    }

    pub(crate) fn plan(&self) -> Plan<'_> {
        Plan {
            solution: &self.solution,
            route: self.route.as_ref(),
            job: self.job.as_deref(),
            tiles: self.tiles.as_ref(),
            remarks: &[],
        }
    }

    pub fn has_map(&self) -> bool {
        !OutputFormat::Html.lacks_route(self.plan()) && OutputFormat::Html.has_content(self.plan())
    }

    pub fn table(&self) -> Result<String, Failure> {
        text_of(|out| write_table(out, self.plan()))
    }

    pub fn text(&self, extension: &str) -> Result<String, Failure> {
        let format =
            OutputFormat::from_path(&Path::new("plan").with_extension(extension)).map_err(Failure::usage)?;
        text_of(|out| format.write(out, self.plan()))
    }

    pub fn save(&self, path: &Path) -> Result<(), Failure> {
        let format = OutputFormat::from_path(path)
            .map_err(|cause| Failure::bad_file(path, format_args!("the name {cause}")))?;
        if format.lacks_route(self.plan()) {
            return Err(Failure::bad_file(path, format_args!("a plan in {} needs a route", format.name())));
        }
        if format != OutputFormat::Json && !format.has_content(self.plan()) {
            return Err(Failure::bad_file(path, "there is no plan to write"));
        }
        let file = Destination::check(path, &[]).map_err(Failure::usage)?;
        file.write(|out| format.write(out, self.plan())).map_err(Failure::runtime)
    }

    pub fn pack(&self) -> Packed {
        let route = self.route.as_ref().map(|route| {
            (route.points().iter().map(|at| (at.longitude, at.latitude)).collect(), route.unit.symbol.into())
        });
        (v1::Solution::from(&self.solution).encode_to_vec(), route, self.job.clone())
    }

    pub fn unpack((solution, route, job): Packed) -> Result<Self, Failure> {
        let solution = v1::Solution::decode(&solution[..]).map_err(Failure::usage)?;
        let solution = Solution::try_from(solution).map_err(Failure::usage)?;
        let route = route.map(|(points, symbol)| {
            let unit = Unit::from_symbol(&symbol).ok_or_else(|| Failure::usage("the unit is unknown"))?;
            let line =
                points.into_iter().map(|(longitude, latitude)| Position { longitude, latitude }).collect();
            let route = Route::join(vec![line], Vec::new(), unit).map_err(Failure::usage)?;
            let measured = as_measured(&route, &solution).map(|(route, _)| route);
            Ok(measured.unwrap_or(route))
        });
        let route = route.transpose()?;
        Ok(Self::new(solution, route, job))
    }
}

pub(crate) fn with_curve<T>(points: &[&Finished], with: impl FnOnce(Curve) -> T) -> T {
    let solutions: Vec<&Solution> = points.iter().map(|point| &point.solution).collect();
    let seconds = solutions.iter().map(|solution| solution.seconds).fold(0.0, f64::max);
    with(Curve { points: &solutions, seconds, tiles: points.first().and_then(|point| point.tiles.as_ref()) })
}

/// The extension `txt` gives the table.
pub fn curve_text(points: &[&Finished], extension: &str) -> Result<String, Failure> {
    if extension == "txt" {
        return with_curve(points, |curve| text_of(|out| write_curve_table(out, curve)));
    }
    let format =
        OutputFormat::from_path(&Path::new("curve").with_extension(extension)).map_err(Failure::usage)?;
    with_curve(points, |curve| text_of(|out| format.write_curve(out, curve)))
}

pub fn save_curve(points: &[&Finished], path: &Path) -> Result<(), Failure> {
    let format = OutputFormat::among(OutputFormat::DRAWINGS, path)
        .or_else(|_| OutputFormat::among(OutputFormat::CURVE_LISTINGS, path));
    let format = format
        .map_err(|_| Failure::bad_file(path, "the name must end in .json, .csv, .xlsx, .html or .svg"))?;
    let file = Destination::check(path, &[]).map_err(Failure::usage)?;
    with_curve(points, |curve| file.write(|out| format.write_curve(out, curve))).map_err(Failure::runtime)
}

/// The route with the length that is covered, and whether that is along geodesics, as in the first release.
pub(crate) fn as_measured(route: &Route, solution: &Solution) -> Option<(Route, bool)> {
    let fits = |route: &Route| (route.length() / solution.length - 1.0).abs() <= 1e-12;
    match fits(route) {
        true => Some((route.clone(), false)),
        false => Some(route.along_geodesics()).filter(fits).map(|earlier| (earlier, true)),
    }
}

fn text_of(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<String, Failure> {
    let mut bytes = Vec::new();
    write(&mut bytes).map_err(Failure::usage)?;
    String::from_utf8(bytes).map_err(Failure::usage)
}
