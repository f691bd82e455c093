use std::io::{self, Write};

use linecover_common::Position;
use serde_json::json;

use super::json::Heading;
use super::listing::GroundPlan;
use crate::write::layers::{Aspect, Feature, priorities};
use crate::write::shapes::{self, Collection};

pub fn write_geojson(out: &mut dyn Write, plan: GroundPlan) -> io::Result<()> {
    let (parts, solution, mut collection) = (plan.ground.parts(), plan.solution, Collection::open(out)?);
    let add_sensors = |collection: &mut Collection, [old_kind, new_kind]: [&str; 2], aspect: Aspect| {
        let radius = |diameter: f64| 0.5 * diameter * parts.unit;
        for (index, old) in plan.installed().enumerate() {
            let centre = Position::new(old.longitude, old.latitude);
            collection.add(
                old_kind,
                aspect.geometry(centre, radius(old.diameter), solution.installed.get(index)),
                &old,
            )?;
        }
        plan.sensors().zip(&solution.sensors).try_for_each(|(listed, new)| {
            collection.add(new_kind, aspect.geometry(new.position, radius(new.diameter), Some(new)), &listed)
        })
    };
    collection.add("route", shapes::lines(parts.lines.iter().map(Vec::as_slice)), &Heading::new(plan))?;
    for Feature { geometry, properties } in priorities(plan) {
        collection.add("priority", geometry, &properties)?;
    }
    // Circles first, so that a map draws the rest on top of them.
    if plan.has_sight() {
        add_sensors(&mut collection, ["installed_range", "range"], Aspect::Rim)?;
    }
    let aspect = if plan.has_sight() { Aspect::Stretches } else { Aspect::Disc };
    add_sensors(&mut collection, ["installed_coverage", "coverage"], aspect)?;
    for stretch in &solution.uncovered {
        let properties = json!({"length": stretch.length, "cause": stretch.cause.name()});
        collection.add("uncovered", shapes::lines([&stretch.line[..]]), &properties)?;
    }
    add_sensors(&mut collection, ["installed", "sensor"], Aspect::Centre)?;
    collection.close()
}
