//! Cost against cover: plans on the same sites for a rising share.

mod listing;
mod workbook;

use std::io::{self, Write};

use linecover_common::{Solution, Status};
use serde::Serialize;

pub use self::listing::write_curve_table;
use super::ground::GroundPlan;
use super::html::write_curve_html;
use super::svg::write_curve_svg;
use super::{OutputFormat, Plan, TileServer, stated_gap, stated_lower_bound};

#[derive(Clone, Copy)]
pub struct Curve<'a> {
    /// Whole ground plans, in rising order of the share that was asked of them.
    pub points: &'a [&'a Solution],
    pub seconds: f64,
    /// For the background of the map, in place of the public servers.
    pub tiles: Option<&'a TileServer>,
}

/// What every format says of a point. Its keys are a contract, like those of a plan.
#[derive(Serialize)]
pub(super) struct Figures {
    /// Counted from 1.
    point: usize,
    /// The share that was asked for. `None` for all that is reachable.
    #[serde(serialize_with = "share_or_reachable")]
    cover: Option<f64>,
    covered_share: Option<f64>,
    covered: Option<f64>,
    cost: Option<f64>,
    lower_bound: Option<f64>,
    gap: Option<f64>,
    sensors: usize,
    /// Of each per cent that it covers beyond the point before. `None` if it covers no more.
    cost_per_percent: Option<f64>,
    status: &'static str,
}

const REACHABLE: &str = "reachable";
/// Shares that differ by less are the same but for rounding.
const LEAST_GAIN: f64 = 1e-9;

fn share_or_reachable<S: serde::Serializer>(share: &Option<f64>, serializer: S) -> Result<S::Ok, S::Error> {
    match *share {
        Some(share) => serializer.serialize_f64(share),
        None => serializer.serialize_str(REACHABLE),
    }
}

impl<'a> Curve<'a> {
    pub(super) fn plans(self) -> impl Iterator<Item = Plan<'a>> {
        self.points.iter().map(move |solution| Plan { tiles: self.tiles, ..Plan::new(solution) })
    }

    /// It speaks for all in what they share: the lines, the sites and the terms.
    pub(super) fn first(self) -> io::Result<GroundPlan<'a>> {
        let first = self.plans().next().and_then(Plan::on_ground);
        first.ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, "the curve has no points"))
    }

    /// Optimal if every point is, and else the gravest reason why one is not.
    fn status(self) -> Status {
        let gravity = |status: &Status| match status {
            Status::Optimal => 0,
            Status::NodeLimit => 1,
            Status::Interrupted => 3,
            _ => 2,
        };
        self.points.iter().map(|point| point.status).max_by_key(gravity).unwrap_or(Status::Optimal)
    }

    pub(super) fn figures(self) -> Vec<Figures> {
        let mut last_cover: Option<&Solution> = None;
        let of_point = |(index, &point): (usize, &&'a Solution)| {
            let has_cover = point.cost.is_finite();
            let before = if has_cover { last_cover.replace(point) } else { None };
            let step = before
                .map(|before| (point.cost - before.cost, point.covered_share() - before.covered_share()));
            Figures {
                point: index + 1,
                cover: Plan::new(point).on_ground().and_then(GroundPlan::share_asked),
                covered_share: has_cover.then(|| point.covered_share()),
                covered: has_cover.then_some(point.covered),
                cost: has_cover.then_some(point.cost),
                lower_bound: stated_lower_bound(point),
                gap: stated_gap(point),
                sensors: point.sensors.len(),
                cost_per_percent: step
                    .filter(|&(_, gain)| gain > LEAST_GAIN)
                    .map(|(cost, gain)| cost / (100.0 * gain)),
                status: point.status.name(),
            }
        };
        self.points.iter().enumerate().map(of_point).collect()
    }
}

impl OutputFormat {
    /// Fails before it writes anything if the format is not among `CURVE_LISTINGS` or `DRAWINGS`.
    pub fn write_curve(self, out: &mut dyn Write, curve: Curve) -> io::Result<()> {
        match self {
            Self::Json => listing::write_json(out, curve),
            Self::Csv => listing::write_csv(out, curve),
            Self::Xlsx => workbook::write(out, curve),
            Self::Svg => write_curve_svg(out, curve),
            Self::Html => write_curve_html(out, curve),
            Self::GeoJson | Self::Kml | Self::GeoPackage => Err(io::Error::new(
                io::ErrorKind::InvalidInput,
                format!("{} cannot hold a curve", self.name()),
            )),
        }
    }
}
