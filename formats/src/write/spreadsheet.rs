//! A plan as CSV.

use std::io::{self, Write};

use super::Plan;
use crate::text::{exact, printable};

/// A name that a spreadsheet will not run as a formula: those it would get a leading apostrophe.
pub(crate) fn as_text_cell(name: &str) -> String {
    let name = printable(name);
    let starts_formula = name.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    format!("{}{name}", if starts_formula { "'" } else { "" })
}

pub fn write_csv(out: &mut dyn Write, plan: Plan) -> io::Result<()> {
    // Excel reads UTF-8 only behind a byte-order mark. Other readers prefer none, so ASCII goes without.
    if plan.solution.placements.iter().any(|placement| !placement.name.is_ascii()) {
        out.write_all("\u{feff}".as_bytes())?;
    }
    // Where the locale splits cells at semicolons, only quotes keep the rest of a name from starting a cell.
    let has_semicolon = plan.solution.placements.iter().any(|placement| placement.name.contains(';'));
    let quoting = if has_semicolon { csv::QuoteStyle::NonNumeric } else { csv::QuoteStyle::Necessary };
    let mut writer = csv::WriterBuilder::new().quote_style(quoting).from_writer(out);
    let titles = ["row", "name", "diameter", "center", "cost", "latitude", "longitude"];
    writer.write_record(&titles[..if plan.route.is_some() { 7 } else { 5 }])?;
    for sensor in plan.sensors() {
        let numbers = [sensor.diameter, sensor.center, sensor.cost]
            .into_iter()
            .chain(sensor.latitude)
            .chain(sensor.longitude);
        writer.write_record(
            [sensor.row.to_string(), as_text_cell(sensor.name)].into_iter().chain(numbers.map(exact)),
        )?;
    }
    writer.flush()
}
