//! A plan as layers of features with typed fields. Their names are the kinds of the GeoJSON.

use linecover_common::{Position, Sensor};
use serde_json::{Value, json};

use super::ground::GroundPlan;
use super::overview::{NewSensor, Overview};
use super::shapes;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Point,
    Lines,
    Polygons,
}

/// What is drawn of a sensor. Over terrain it has no disc, which would seem to cover what it cannot see.
#[derive(Clone, Copy)]
pub(super) enum Aspect {
    Centre,
    Disc,
    Rim,
    Stretches,
}

impl Aspect {
    fn shape(self) -> Shape {
        match self {
            Self::Centre => Shape::Point,
            Self::Disc => Shape::Polygons,
            Self::Rim | Self::Stretches => Shape::Lines,
        }
    }

    pub fn geometry(self, centre: Position, metres: f64, sensor: Option<&Sensor>) -> Value {
        match self {
            Self::Centre => shapes::point(centre),
            Self::Disc => shapes::disc(centre, metres),
            Self::Rim => shapes::rim(centre, metres),
            Self::Stretches => {
                shapes::lines(sensor.iter().flat_map(|sensor| &sensor.stretches).map(Vec::as_slice))
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum FieldType {
    Integer,
    Real,
    Text,
}

pub(super) type Field = (&'static str, FieldType);

pub(super) struct Layer<'a> {
    pub name: &'static str,
    pub description: &'static str,
    pub shape: Shape,
    pub fields: Vec<Field>,
    /// Made one at a time, since outlines are large.
    pub features: Box<dyn ExactSizeIterator<Item = Feature> + 'a>,
}

pub(super) struct Feature {
    /// As in GeoJSON.
    pub geometry: Value,
    /// An object with the keys of the fields.
    pub properties: Value,
}

impl Feature {
    /// The coordinates of each point, line or polygon.
    pub fn parts(&self) -> &[Value] {
        let is_several = self.geometry["type"].as_str().is_some_and(|name| name.starts_with("Multi"));
        let coordinates = &self.geometry["coordinates"];
        if is_several { items(coordinates) } else { std::slice::from_ref(coordinates) }
    }
}

pub(super) fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

pub(super) fn position(corner: &Value) -> Position {
    let [longitude, latitude] = [0, 1].map(|axis| corner[axis].as_f64().unwrap_or_default());
    Position::new(longitude, latitude)
}

/// From the bottom of the map to its top, without the empty ones.
pub(super) fn layers<'a>(plan: &'a Overview) -> Vec<Layer<'a>> {
    use FieldType::{Integer, Real, Text};
    let [ground, segment] = [plan.ground.is_some(), plan.ground.is_none()];
    let (has_sight, has_account, heading) = (plan.has_sight(), plan.needs_account(), plan.heading());
    let only = |applies: bool, fields: &[Field]| if applies { fields.to_vec() } else { Vec::new() };
    let number_or_word = |key| (key, if heading[key].is_string() { Text } else { Real });
    let route_fields = [
        vec![("status", Text), ("model", Text), ("cost", Real), ("lower_bound", Real), ("gap", Real)],
        vec![("length", Real), ("unit", Text)],
        only(ground, &[("sites", Integer), ("spacing", Real), ("offset", Real), ("margin", Real)]),
        only(has_account, &[number_or_word("cover"), ("covered", Real)]),
        only(has_account, &[("covered_share", Real), ("reachable_share", Real)]),
        only(
            has_sight,
            &[("terrain", Text), ("terrain_unit", Text), ("void_height", Real), ("height", Real)],
        ),
        only(has_sight, &[("target_height", Real), ("refraction", Real), ("sight_step", Real)]),
        only(has_account, &[number_or_word("budget"), ("upper_bound", Real), ("redundancy", Integer)]),
        only(has_account, &[("weight", Text), ("must_cover", Text)]),
    ];
    let seen = [
        only(has_sight, &[("height", Real), ("ground_elevation", Real)]),
        only(has_account, &[("covers", Real)]),
        only(ground, &[("covers_alone", Real)]),
    ];
    let new_fields = [
        vec![("number", Integer), ("row", Integer), ("name", Text), ("diameter", Real), ("range", Real)],
        only(segment, &[("center", Real)]),
        vec![("cost", Real), ("latitude", Real), ("longitude", Real)],
        only(ground, &[("site", Integer), ("site_name", Text)]),
        seen.concat(),
    ];
    let old_fields = [
        vec![("site", Integer), ("name", Text), ("diameter", Real), ("range", Real)],
        vec![("latitude", Real), ("longitude", Real)],
        seen.concat(),
    ];

    let new = |name, description, aspect: Aspect| {
        let features = plan.sensors.iter().enumerate().map(move |(index, sensor)| Feature {
            geometry: aspect.geometry(
                sensor.position.unwrap_or_default(),
                plan.radius_metres(sensor.diameter),
                plan.solution.sensors.get(index),
            ),
            properties: sensor_properties(index + 1, sensor),
        });
        Layer {
            name,
            description,
            shape: aspect.shape(),
            fields: new_fields.concat(),
            features: Box::new(features),
        }
    };
    let old = |name, description, aspect: Aspect| {
        let features = plan.installed.iter().enumerate().map(move |(index, old)| Feature {
            geometry: aspect.geometry(
                Position::new(old.longitude, old.latitude),
                plan.radius_metres(old.diameter),
                plan.solution.installed.get(index),
            ),
            properties: json!(old),
        });
        Layer {
            name,
            description,
            shape: aspect.shape(),
            fields: old_fields.concat(),
            features: Box::new(features),
        }
    };
    let lines = |name, description, fields, features: Vec<Feature>| Layer {
        name,
        description,
        shape: Shape::Lines,
        fields,
        features: Box::new(features.into_iter()),
    };
    let route = Feature { geometry: shapes::lines(plan.lines.iter().copied()), properties: heading };
    let route = lines("route", "The lines to cover, with the result", route_fields.concat(), vec![route]);
    let uncovered = plan.solution.uncovered.iter().map(|stretch| Feature {
        geometry: shapes::lines([&stretch.line[..]]),
        properties: json!({"length": stretch.length, "cause": stretch.cause.name()}),
    });
    let aspect = if has_sight { Aspect::Stretches } else { Aspect::Disc };
    let coverage = [
        old("installed_coverage", "What the installed sensors cover", aspect),
        new("coverage", "What the new sensors cover", aspect),
    ];
    let mut all = Vec::new();
    if has_sight {
        all.push(old("installed_range", "How far the installed sensors reach, seen or not", Aspect::Rim));
        all.extend([new("range", "How far the new sensors reach, seen or not", Aspect::Rim), route]);
        all.extend(coverage);
    } else {
        all.extend(coverage.into_iter().chain([route]));
    }
    let why = "What is left out: unreachable if no site can cover it, else skipped";
    let ranked = plan.on_ground.into_iter().flat_map(priorities).collect();
    all.extend([
        lines(
            "priority",
            "How much each line matters",
            vec![("weight", Real), ("must_cover", Integer)],
            ranked,
        ),
        lines("uncovered", why, vec![("length", Real), ("cause", Text)], uncovered.collect()),
        old("installed", "Sensors that already stand", Aspect::Centre),
        new("sensor", "The new sensors", Aspect::Centre),
    ]);
    all.into_iter().filter(|layer| layer.features.len() > 0).collect()
}

/// One feature for each line. `must_cover` is 1 or 0, which every format can hold.
pub(super) fn priorities(plan: GroundPlan) -> impl Iterator<Item = Feature> {
    plan.lines_by_priority().map(|(line, priority)| Feature {
        geometry: shapes::lines([line]),
        properties: json!({"weight": priority.weight, "must_cover": u8::from(priority.must_cover)}),
    })
}

fn sensor_properties(number: usize, sensor: &NewSensor) -> Value {
    let Position { longitude, latitude } = sensor.position.unwrap_or_default();
    json!({
        "number": number, "row": sensor.row, "name": sensor.name, "diameter": sensor.diameter,
        "center": sensor.center, "cost": sensor.cost, "latitude": latitude, "longitude": longitude,
        "site": sensor.site, "site_name": sensor.site_name,
        "height": sensor.height, "ground_elevation": sensor.ground_elevation, "covers": sensor.covers,
        "range": 0.5 * sensor.diameter, "covers_alone": sensor.covers_alone,
    })
}
