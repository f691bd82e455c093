use std::path::{Path, PathBuf};

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use linecover_common::Instance;
use linecover_formats::read::{Decimal, Format, Input, ReadOptions, read_stock};
use linecover_formats::route::{Route, Unit};
use linecover_formats::text::exact;

use super::values;
use crate::failure::Failure;
use crate::terminal;

#[derive(clap::Args)]
pub struct InputOptions {
    /// The discs: CSV, TSV, .xlsx, JSON, .rdr or .lat; - for standard input
    pub file: PathBuf,
    /// The length to cover, in the unit of the diameters [default: the file's own, or 1]
    #[arg(long, value_parser = values::positive, allow_hyphen_values = true, conflicts_with = "route")]
    length: Option<f64>,
    #[command(flatten)]
    route: RouteOptions,
    /// The format of FILE [default: detected]
    #[arg(long, help_heading = "Reading")]
    format: Option<FormatName>,
    /// The encoding of FILE, such as windows-1250 [default: detected]
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    encoding: Option<String>,
    /// The decimal mark in FILE [default: detected]
    #[arg(long, value_name = "MARK", help_heading = "Reading")]
    decimal: Option<DecimalName>,
    /// The sheet of a workbook [default: the first that holds discs]
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    sheet: Option<String>,
    /// Leave out a column of FILE; may be repeated
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    ignore_column: Vec<String>,
}

#[derive(clap::Args)]
pub struct RouteOptions {
    /// A river or road as a GeoJSON LineString, whose geodesic length is the length to cover
    #[arg(long, value_name = "FILE")]
    route: Option<PathBuf>,
    /// The unit of the diameters, in which the route is measured [default: km]
    #[arg(long, value_parser = PossibleValuesParser::new(Unit::ALL.map(|unit| unit.symbol)).try_map(|symbol| Unit::from_symbol(&symbol).ok_or("no such unit")))]
    unit: Option<Unit>,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    #[value(alias = "tsv")]
    Csv,
    Xlsx,
    Json,
    #[value(alias = "lat")]
    Rdr,
}

#[derive(Clone, Copy, ValueEnum)]
enum DecimalName {
    Point,
    Comma,
}

pub struct Loaded {
    pub instance: Instance,
    pub route: Option<Route>,
}

impl RouteOptions {
    pub fn path(&self) -> Option<&Path> {
        self.route.as_deref()
    }

    pub fn load(&self) -> Result<Option<Route>, Failure> {
        if self.unit.is_some() && self.route.is_none() {
            return Err(Failure::usage("--unit needs --route"));
        }
        let read = |path| {
            Route::read(path, self.unit.unwrap_or(Unit::ALL[0]))
                .map_err(|cause| Failure::bad_file(path, cause))
        };
        self.path().map(read).transpose()
    }
}

impl InputOptions {
    /// The files that this reads, which no output may replace.
    pub fn paths(&self) -> Vec<&Path> {
        [self.file.as_path()].into_iter().chain(self.route.path()).collect()
    }

    pub fn has_route(&self) -> bool {
        self.route.path().is_some()
    }

    /// `fallback_length`, or else 1, holds if neither the flags nor the file give a length.
    pub fn load(&self, fallback_length: Option<f64>) -> Result<Loaded, Failure> {
        let route = self.route.load()?;
        let bad_file = |cause: &dyn std::fmt::Display| Failure::bad_file(&self.file, cause);
        let Input { stock, length: own_length, diameter_unit, notes } =
            read_stock(&self.file, &self.read_options()).map_err(|cause| bad_file(&cause))?;
        notes.iter().for_each(|note| terminal::note(note));
        if let (Some(route), Some(stated)) = (&route, diameter_unit.as_deref().and_then(Unit::from_symbol))
            && stated != route.unit
        {
            let (stated, used) = (stated.symbol, route.unit.symbol);
            return Err(bad_file(&format_args!(
                "its diameters are in {stated}, but the route is measured in {used}; give --unit {stated}"
            )));
        }
        let given_length = route.as_ref().map(Route::length).or(self.length);
        if let (Some(given), Some(own)) = (given_length, own_length)
            && given != own
        {
            terminal::note(&format!(
                "the length is {}, in place of the file's own {}",
                exact(given),
                exact(own)
            ));
        }
        let length = given_length.or(own_length).or(fallback_length);
        // The paper's model is meant for length 1. Discs with real sizes hardly ever are.
        if length.is_none() && stock.discs().any(|disc| disc.max_diameter.is_finite()) {
            terminal::note("the length is 1, as neither --length nor --route is given");
        }
        let instance = Instance::new(stock, length.unwrap_or(1.0)).map_err(Failure::usage)?;
        Ok(Loaded { instance, route })
    }

    fn read_options(&self) -> ReadOptions {
        let format = self.format.map(|format| match format {
            FormatName::Csv => Format::Csv,
            FormatName::Xlsx => Format::Xlsx,
            FormatName::Json => Format::Json,
            FormatName::Rdr => Format::Rdr,
        });
        let decimal = self.decimal.map(|decimal| match decimal {
            DecimalName::Point => Decimal::Point,
            DecimalName::Comma => Decimal::Comma,
        });
        let (encoding, sheet, ignored_columns) =
            (self.encoding.clone(), self.sheet.clone(), self.ignore_column.clone());
        ReadOptions { format, encoding, decimal, sheet, ignored_columns }
    }
}
