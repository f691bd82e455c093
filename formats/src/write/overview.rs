//! A plan of either model in the same terms, for the formats that treat both alike.

use std::collections::BTreeMap;

use linecover_common::{Ground, Position, Solution};
use serde_json::{Value, json};

use super::ground::{GroundPlan, Heading, Installed};
use super::{Plan, TileServer, stated_gap, stated_lower_bound};
use crate::unit::Unit;

pub(super) struct Overview<'a> {
    pub solution: &'a Solution,
    pub ground: Option<&'a Ground>,
    pub on_ground: Option<GroundPlan<'a>>,
    /// `None` for a bare length.
    pub unit: Option<Unit>,
    pub lines: Vec<&'a [Position]>,
    pub sensors: Vec<NewSensor<'a>>,
    pub installed: Vec<Installed>,
    /// In the order of the stock. Those of a ground plan may be unused.
    pub models: Vec<ModelTotal>,
    pub tiles: Option<&'a TileServer>,
    pub remarks: &'a [String],
    /// The status that a drawing shows.
    pub verdict: &'static str,
    job: Option<&'a str>,
}

pub(super) struct NewSensor<'a> {
    pub row: usize,
    pub name: &'a str,
    pub diameter: f64,
    /// With that of its site.
    pub cost: f64,
    pub site_cost: f64,
    /// Along a segment.
    pub center: Option<f64>,
    pub position: Option<Position>,
    pub site: Option<usize>,
    pub site_name: Option<String>,
    /// Over terrain, in metres.
    pub height: Option<f64>,
    pub ground_elevation: Option<f64>,
    pub covers: Option<f64>,
    pub covers_alone: Option<f64>,
}

pub(super) struct ModelTotal {
    pub row: usize,
    pub name: String,
    pub used: u64,
    /// The result of a segment does not keep its stock.
    pub in_stock: Option<u64>,
    /// With that of the sites.
    pub cost: f64,
    pub site_cost: f64,
    /// The least and the greatest in use.
    pub diameters: Option<[f64; 2]>,
}

impl<'a> Overview<'a> {
    pub fn of(plan: Plan<'a>) -> Self {
        let Plan { solution, route, job, tiles, remarks } = plan;
        let (ground, on_ground) = (solution.ground.as_ref(), plan.on_ground());
        let sensors = new_sensors(plan);
        Self {
            solution,
            ground,
            on_ground,
            unit: on_ground.map(|plan| plan.unit()).or(route.map(|route| route.unit)),
            lines: match ground {
                Some(ground) => ground.parts().lines.iter().map(Vec::as_slice).collect(),
                None => route.iter().map(|route| route.points()).collect(),
            },
            installed: on_ground.iter().flat_map(|plan| plan.installed()).collect(),
            models: model_totals(plan, &sensors),
            sensors,
            tiles,
            remarks,
            verdict: plan.verdict(),
            job,
        }
    }

    pub fn has_sight(&self) -> bool {
        self.on_ground.is_some_and(GroundPlan::has_sight)
    }

    pub fn needs_account(&self) -> bool {
        self.on_ground.is_some_and(GroundPlan::needs_account)
    }

    pub fn radius_metres(&self, diameter: f64) -> f64 {
        0.5 * diameter * self.unit.map_or(1.0, |unit| unit.metres)
    }

    /// What describes the plan as a whole, by the keys of the JSON. What does not apply is null.
    pub fn heading(&self) -> Value {
        let solution = self.solution;
        let mut heading = match self.on_ground {
            Some(plan) => json!(Heading::new(plan)),
            None => json!({
                "status": solution.status.name(),
                "model": "segment",
                "cost": solution.cost,
                "lower_bound": stated_lower_bound(solution),
                "gap": stated_gap(solution),
                "length": solution.length,
                "unit": self.unit.map(|unit| unit.symbol),
            }),
        };
        let optics = self.ground.and_then(|ground| ground.parts().optics.as_ref());
        heading["terrain"] = json!(optics.map(|optics| match &optics.source.names[..] {
            [] => "unnamed".into(),
            names => names.join("; "),
        }));
        heading["must_cover"] = json!(self.on_ground.and_then(GroundPlan::must_cover_text));
        heading["job"] = json!(self.job);
        heading
    }
}

fn new_sensors(plan: Plan<'_>) -> Vec<NewSensor<'_>> {
    let Some(plan) = plan.on_ground() else {
        let listed = plan.sensors().map(|sensor| NewSensor {
            row: sensor.row,
            name: sensor.name,
            diameter: sensor.diameter,
            cost: sensor.cost,
            site_cost: 0.0,
            center: Some(sensor.center),
            position: sensor.longitude.zip(sensor.latitude).map(|(east, north)| Position::new(east, north)),
            site: None,
            site_name: None,
            height: None,
            ground_elevation: None,
            covers: None,
            covers_alone: None,
        });
        return listed.collect();
    };
    let site_cost = |index: usize| Some(plan.ground.parts().sites.get(index)?.cost);
    let listed = plan.sensors().map(|sensor| NewSensor {
        row: sensor.row,
        name: sensor.name,
        diameter: sensor.diameter,
        cost: sensor.cost,
        site_cost: sensor.site_index.and_then(site_cost).unwrap_or(0.0),
        center: None,
        position: Some(Position::new(sensor.longitude, sensor.latitude)),
        site: sensor.site,
        site_name: sensor.site_name,
        height: sensor.height,
        ground_elevation: sensor.ground_elevation,
        covers: sensor.covers,
        covers_alone: sensor.covers_alone,
    });
    listed.collect()
}

fn model_totals(plan: Plan, sensors: &[NewSensor]) -> Vec<ModelTotal> {
    let unused = |row, name, in_stock| ModelTotal {
        row,
        name,
        in_stock,
        used: 0,
        cost: 0.0,
        site_cost: 0.0,
        diameters: None,
    };
    let stock = plan.on_ground().into_iter().flat_map(|plan| plan.summary());
    let mut totals: BTreeMap<usize, ModelTotal> =
        stock.map(|model| (model.row, unused(model.row, model.name, Some(model.in_stock)))).collect();
    for sensor in sensors {
        let total = totals.entry(sensor.row).or_insert_with(|| unused(sensor.row, sensor.name.into(), None));
        let [least, greatest] = total.diameters.unwrap_or([sensor.diameter; 2]);
        total.used += 1;
        total.cost += sensor.cost;
        total.site_cost += sensor.site_cost;
        total.diameters = Some([least.min(sensor.diameter), greatest.max(sensor.diameter)]);
    }
    totals.into_values().collect()
}
