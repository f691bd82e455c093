//! A solution as a list of sensors to install.

use linecover_common::{Placement, Solution, Status};
use serde::Serialize;

use super::TileServer;
use super::ground::GroundPlan;
use crate::route::Route;

#[derive(Clone, Copy)]
pub struct Plan<'a> {
    pub solution: &'a Solution,
    pub route: Option<&'a Route>,
    /// The id of the cluster job that it came from.
    pub job: Option<&'a str>,
    /// For the background of a map, in place of the public servers.
    pub tiles: Option<&'a TileServer>,
    /// Notes that a drawing shows before all else. Those of a plan that was only checked are its faults.
    pub remarks: &'a [String],
}

/// One copy in use.
#[derive(Clone, Copy, Debug, Serialize)]
pub struct Sensor<'a> {
    pub row: usize,
    pub name: &'a str,
    pub diameter: f64,
    /// Half the diameter.
    pub range: f64,
    pub center: f64,
    pub cost: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub latitude: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub longitude: Option<f64>,
}

impl<'a> Plan<'a> {
    pub fn new(solution: &'a Solution) -> Self {
        Self { solution, route: None, job: None, tiles: None, remarks: &[] }
    }

    /// The status that a drawing shows.
    pub(super) fn verdict(self) -> &'static str {
        match self.solution.status {
            Status::Checked if !self.remarks.is_empty() => "invalid",
            status => status.name(),
        }
    }

    pub(super) fn on_ground(self) -> Option<GroundPlan<'a>> {
        Some(GroundPlan { solution: self.solution, ground: self.solution.ground.as_ref()?, job: self.job })
    }

    /// Those of a segment. Made one at a time, so that a million copies take no memory.
    pub fn sensors(self) -> impl Iterator<Item = Sensor<'a>> + Clone {
        let copies = move |placement: &'a Placement| {
            (0..placement.copies).map(move |copy| self.sensor(placement, copy))
        };
        self.solution.placements.iter().flat_map(copies)
    }

    pub fn sensor(self, placement: &'a Placement, copy: u64) -> Sensor<'a> {
        let center = placement.center(copy);
        let point = self.route.map(|route| route.point_at(center));
        let (latitude, longitude) = (point.map(|point| point.latitude), point.map(|point| point.longitude));
        Sensor {
            row: placement.row,
            name: &placement.name,
            diameter: placement.diameter,
            range: 0.5 * placement.diameter,
            center,
            cost: placement.cost,
            latitude,
            longitude,
        }
    }

    pub fn sensor_count(self) -> u64 {
        self.solution.placements.iter().map(|placement| placement.copies).sum()
    }

    /// " km", or nothing without a route.
    pub fn unit_suffix(self) -> String {
        self.route.map_or_else(String::new, |route| format!(" {}", route.unit.symbol))
    }
}
