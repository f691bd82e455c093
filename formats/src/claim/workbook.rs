//! The sensors and the result in a workbook that `--output` wrote, and that a spreadsheet may have saved again.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxError};
use serde_json::Value;

use super::ClaimError;
use super::features::Feature;
use crate::read::check_unpacked_size;
use crate::write::{RESULT_SHEET, SENSORS_SHEET};

const INSTALLED_SHEET: &str = "Installed";

/// The cells that hold something, by column.
type Line = BTreeMap<u32, Value>;

pub(super) fn features(bytes: &[u8]) -> Result<Vec<Feature>, ClaimError> {
    check_unpacked_size(bytes)?;
    let mut workbook =
        Xlsx::new(Cursor::new(bytes)).map_err(|_| ClaimError::NotAPlan("an archive, but no workbook"))?;
    if !workbook.sheet_names().iter().any(|name| name == SENSORS_SHEET) {
        return Err(ClaimError::NotAPlan("a workbook without the sheet \"Sensors\""));
    }
    let [result, sensors, installed] = [RESULT_SHEET, SENSORS_SHEET, INSTALLED_SHEET]
        .map(|name| lines(&mut workbook, name).map_err(ClaimError::unreadable("a workbook")));
    let pairs = result?.into_iter().filter_map(|mut line| Some((key(line.get(&0)?)?, line.remove(&1)?)));
    let mut features = vec![Feature::new("route", pairs, None)];
    features.extend(rows("sensor", sensors?).chain(rows("installed", installed?)));
    Ok(features)
}

/// The first line has the titles.
fn rows(kind: &str, lines: Vec<Line>) -> impl Iterator<Item = Feature> {
    let mut lines = lines.into_iter();
    let titles = lines.next().unwrap_or_default();
    let keys: BTreeMap<u32, String> =
        titles.iter().filter_map(|(&column, title)| Some((column, key(title)?))).collect();
    lines.map(move |line| {
        let fields = line.into_iter().filter_map(|(column, value)| Some((keys.get(&column)?.clone(), value)));
        Feature::new(kind, fields, None)
    })
}

/// The key in JSON of a title such as "Diameter (km)".
fn key(title: &Value) -> Option<String> {
    let words = title.as_str()?.split('(').next()?.trim().to_lowercase();
    Some(match words.as_str() {
        "model" => "name".into(),
        "stock row" => "row".into(),
        "site row" => "site".into(),
        "kind of plan" => "model".into(),
        _ => words.replace(' ', "_"),
    })
}

fn lines(workbook: &mut Xlsx<Cursor<&[u8]>>, sheet: &str) -> Result<Vec<Line>, XlsxError> {
    let mut reader = match workbook.worksheet_cells_reader(sheet) {
        Err(XlsxError::WorksheetNotFound(_)) => return Ok(Vec::new()),
        reader => reader?,
    };
    let mut lines: BTreeMap<u32, Line> = BTreeMap::new();
    while let Some(cell) = reader.next_cell()? {
        let value = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Float(number) => Value::from(*number),
            DataRef::Int(number) => Value::from(*number),
            other => calamine::Data::from(other.clone()).to_string().into(),
        };
        let (row, column) = cell.get_position();
        lines.entry(row).or_default().insert(column, value);
    }
    Ok(lines.into_values().collect())
}
