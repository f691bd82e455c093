//! A plan as a GeoPackage: a table for each layer, and the summary by model.

use std::io::{self, Write};

use linecover_common::Disc;
use rusqlite::types::Value as Cell;
use rusqlite::{Connection, MAIN_DB, params, params_from_iter};
use serde_json::Value;

use super::Plan;
use super::layers::{FieldType, Layer, Shape, items, layers, position};
use super::overview::Overview;

const WGS_84: i32 = 4326;

/// West, east, south and north, as the header of a geometry orders them.
#[derive(Clone, Copy)]
struct Envelope([f64; 4]);

impl Envelope {
    const EMPTY: Self = Self([f64::INFINITY, f64::NEG_INFINITY, f64::INFINITY, f64::NEG_INFINITY]);

    fn include(&mut self, [west, east, south, north]: [f64; 4]) {
        let [a, b, c, d] = self.0;
        self.0 = [a.min(west), b.max(east), c.min(south), d.max(north)];
    }
}

/// The database is built in memory, so that it needs no temporary folder and leaves no journal.
pub(super) fn write_geopackage(out: &mut dyn Write, plan: Plan) -> io::Result<()> {
    let mut database = build(&Overview::of(plan)).map_err(io::Error::other)?;
    out.write_all(&database.serialize(MAIN_DB).map_err(io::Error::other)?)
}

fn build(plan: &Overview) -> rusqlite::Result<Connection> {
    let mut database = Connection::open_in_memory()?;
    database.execute_batch(include_str!("geopackage.sql"))?;
    let transaction = database.transaction()?;
    layers(plan).into_iter().try_for_each(|layer| add_layer(&transaction, layer))?;
    for model in &plan.models {
        let in_stock = model
            .in_stock
            .filter(|&count| count != Disc::UNLIMITED)
            .and_then(|count| i64::try_from(count).ok());
        let cells = params![model.row as i64, model.name, model.used as i64, in_stock, model.cost];
        transaction.execute("INSERT INTO summary VALUES (NULL, ?, ?, ?, ?, ?)", cells)?;
    }
    transaction.commit()?;
    Ok(database)
}

fn add_layer(database: &Connection, layer: Layer) -> rusqlite::Result<()> {
    let Layer { name, description, shape, fields, features } = layer;
    let shape_name = match shape {
        Shape::Point => "POINT",
        Shape::Lines => "MULTILINESTRING",
        Shape::Polygons => "MULTIPOLYGON",
    };
    let column = |&(key, field_type): &(&str, FieldType)| match field_type {
        FieldType::Integer => format!(", \"{key}\" INTEGER"),
        FieldType::Real => format!(", \"{key}\" REAL"),
        FieldType::Text => format!(", \"{key}\" TEXT"),
    };
    let columns: String = fields.iter().map(column).collect();
    database.execute_batch(&format!(
        "CREATE TABLE {name} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom {shape_name}{columns});
         CREATE VIRTUAL TABLE rtree_{name}_geom USING rtree(id, minx, maxx, miny, maxy)"
    ))?;
    let mut insert =
        database.prepare(&format!("INSERT INTO {name} VALUES (NULL, ?{})", ", ?".repeat(fields.len())))?;
    let mut index = database.prepare(&format!("INSERT INTO rtree_{name}_geom VALUES (?, ?, ?, ?, ?)"))?;
    let mut extent = Envelope::EMPTY;
    for feature in features {
        let geometry = Geometry::of(shape, feature.parts());
        let [west, east, south, north] = geometry.envelope.0;
        extent.include(geometry.envelope.0);
        let cells = fields.iter().map(|&(key, field_type)| cell(&feature.properties[key], field_type));
        let id =
            insert.insert(params_from_iter([Cell::Blob(geometry.into_blob())].into_iter().chain(cells)))?;
        if west <= east {
            index.execute(params![id, west, east, south, north])?;
        }
    }
    database.execute_batch(&include_str!("geopackage-index.sql").replace("LAYER", name))?;
    let [west, east, south, north] = extent.0.map(|edge| edge.is_finite().then_some(edge));
    database.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, description, min_x, min_y, max_x, max_y, srs_id)
         VALUES (?1, 'features', ?1, ?2, ?3, ?4, ?5, ?6, ?7)",
        params![name, description, west, south, east, north, WGS_84],
    )?;
    database.execute(
        "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)",
        params![name, shape_name, WGS_84],
    )?;
    Ok(())
}

fn cell(value: &Value, field_type: FieldType) -> Cell {
    match field_type {
        FieldType::Integer => value.as_i64().into(),
        FieldType::Real => value.as_f64().into(),
        FieldType::Text => value.as_str().map(String::from).into(),
    }
}

/// Well-known binary, little-endian.
struct Geometry {
    bytes: Vec<u8>,
    envelope: Envelope,
}

impl Geometry {
    fn of(shape: Shape, parts: &[Value]) -> Self {
        let mut geometry = Self { bytes: Vec::new(), envelope: Envelope::EMPTY };
        // The code of one part, and how deep its lists are nested. The code of several is 3 more.
        let (code, depth) = match shape {
            Shape::Point => (1, 0),
            Shape::Lines => (2, 1),
            Shape::Polygons => (3, 2),
        };
        if shape != Shape::Point {
            geometry.begin(code + 3);
            geometry.bytes.extend((parts.len() as u32).to_le_bytes());
        }
        for part in parts {
            geometry.begin(code);
            geometry.add(part, depth);
        }
        geometry
    }

    fn begin(&mut self, code: u32) {
        self.bytes.push(1);
        self.bytes.extend(code.to_le_bytes());
    }

    fn add(&mut self, coordinates: &Value, depth: u8) {
        if depth == 0 {
            let corner = position(coordinates);
            self.envelope.include([corner.longitude, corner.longitude, corner.latitude, corner.latitude]);
            self.bytes.extend([corner.longitude, corner.latitude].into_iter().flat_map(f64::to_le_bytes));
        } else {
            self.bytes.extend((items(coordinates).len() as u32).to_le_bytes());
            items(coordinates).iter().for_each(|item| self.add(item, depth - 1));
        }
    }

    /// The header has version 0, and the flags for little-endian and a flat envelope.
    fn into_blob(self) -> Vec<u8> {
        // What has no corners, as the cover of a sensor that sees nothing, is marked as empty and has no envelope.
        if self.envelope.0[0] > self.envelope.0[1] {
            return [&[b'G', b'P', 0, 0b1_0001], &WGS_84.to_le_bytes(), &self.bytes[..]].concat();
        }
        let header = [b'G', b'P', 0, 0b11].into_iter().chain(WGS_84.to_le_bytes());
        header.chain(self.envelope.0.into_iter().flat_map(f64::to_le_bytes)).chain(self.bytes).collect()
    }
}
