//! What every format says of a ground plan.

use std::collections::BTreeMap;

use linecover_common::{Disc, Ground, Position, Sensor, Solution, Status};
use serde::{Serialize, Serializer};

use crate::unit::Unit;

#[derive(Clone, Copy)]
pub struct GroundPlan<'a> {
    pub solution: &'a Solution,
    pub ground: &'a Ground,
    pub job: Option<&'a str>,
}

#[derive(Serialize)]
pub struct ListedSensor<'a> {
    pub row: usize,
    pub name: &'a str,
    pub diameter: f64,
    pub range: f64,
    pub cost: f64,
    pub latitude: f64,
    pub longitude: f64,
    /// Its row in the files of sites.
    pub site: Option<usize>,
    /// Its place among the given sites, counted from 0.
    #[serde(skip)]
    pub site_index: Option<usize>,
    pub site_name: Option<String>,
    pub height: Option<f64>,
    pub ground_elevation: Option<f64>,
    pub covers: Option<f64>,
    pub covers_alone: Option<f64>,
}

#[derive(Serialize)]
pub struct Installed {
    pub site: usize,
    /// That of its site.
    pub name: String,
    pub diameter: f64,
    pub range: f64,
    pub latitude: f64,
    pub longitude: f64,
    pub height: Option<f64>,
    pub ground_elevation: Option<f64>,
    pub covers: Option<f64>,
    pub covers_alone: Option<f64>,
}

/// One row of the stock.
#[derive(Serialize)]
pub struct ModelUse {
    pub row: usize,
    pub name: String,
    pub used: u64,
    #[serde(serialize_with = "null_if_unlimited")]
    pub in_stock: u64,
    /// With that of the sites.
    pub cost: f64,
}

fn null_if_unlimited<S: Serializer>(count: &u64, serializer: S) -> Result<S::Ok, S::Error> {
    (*count != Disc::UNLIMITED).then_some(count).serialize(serializer)
}

/// With more rows than this in stock, a summary has only those in use.
const MOST_MODELS_LISTED: usize = 50;

impl<'a> GroundPlan<'a> {
    pub fn unit(self) -> Unit {
        Unit::of_metres(self.ground.parts().unit)
    }

    pub fn has_cover(self) -> bool {
        self.solution.cost.is_finite()
    }

    /// Plans stored by earlier releases do not say what each sensor covers alone.
    pub fn knows_covers_alone(self) -> bool {
        self.solution
            .sensors
            .iter()
            .chain(&self.solution.installed)
            .any(|sensor| sensor.covers_alone.is_some())
    }

    pub fn is_infeasible(self) -> bool {
        self.solution.status == Status::Infeasible
    }

    pub fn site_name(self, index: usize) -> String {
        let parts = self.ground.parts();
        let given = parts.sites.get(index).map(|site| &site.name).filter(|name| !name.is_empty());
        given.cloned().unwrap_or_else(|| parts.site_row(index).to_string())
    }

    pub fn sensors(self) -> impl Iterator<Item = ListedSensor<'a>> {
        self.solution.sensors.iter().map(move |sensor| {
            let Sensor { row, diameter, cost, position: Position { longitude, latitude }, site, .. } =
                *sensor;
            let site_index = site.and_then(|place| place.checked_sub(1));
            let site = site_index.map(|index| self.ground.parts().site_row(index));
            let site_name = site_index.map(|index| self.site_name(index));
            let Sensor { height, ground_elevation, covers, covers_alone, .. } = *sensor;
            ListedSensor {
                row,
                name: &sensor.name,
                diameter,
                range: 0.5 * diameter,
                cost,
                latitude,
                longitude,
                site,
                site_index,
                site_name,
                height,
                ground_elevation,
                covers,
                covers_alone,
            }
        })
    }

    pub fn installed(self) -> impl Iterator<Item = Installed> {
        let mut measured = self.solution.installed.iter();
        self.ground.parts().sites.iter().enumerate().filter_map(move |(index, site)| {
            let (diameter, Position { longitude, latitude }) = (site.installed_diameter?, site.position);
            let (height, ground_elevation, covers, covers_alone) = measured
                .next()
                .map(|own| (own.height, own.ground_elevation, own.covers, own.covers_alone))
                .unwrap_or_default();
            Some(Installed {
                site: self.ground.parts().site_row(index),
                name: self.site_name(index),
                diameter,
                range: 0.5 * diameter,
                latitude,
                longitude,
                height,
                ground_elevation,
                covers,
                covers_alone,
            })
        })
    }

    pub fn summary(self) -> Vec<ModelUse> {
        let stock = self.ground.stock();
        let listed = if stock.len() <= MOST_MODELS_LISTED { stock.len() } else { 0 };
        let mut totals: BTreeMap<usize, (u64, f64)> = (1..=listed).map(|row| (row, (0, 0.0))).collect();
        for sensor in self.solution.sensors.iter().filter(|sensor| (1..=stock.len()).contains(&sensor.row)) {
            let (used, cost) = totals.entry(sensor.row).or_default();
            (*used, *cost) = (*used + 1, *cost + sensor.cost);
        }
        let model = |(row, (used, cost))| ModelUse {
            row,
            name: stock.name(row - 1).into(),
            used,
            in_stock: stock.disc(row - 1).count,
            cost,
        };
        totals.into_iter().map(model).collect()
    }
}
