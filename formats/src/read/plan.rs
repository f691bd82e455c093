//! A plan in CSV, as `--output` writes it or a spreadsheet saves it again.

use csv::StringRecord;
use serde::{Deserialize, Deserializer};
use serde_json::{Map, Value};

use super::cell::trim;
use super::delimited::{DELIMITERS, reader};
use super::numbers::{NumberReader, evidence};
use super::titles::{key_of, listed};
use super::{CellFault, Place, ReadError};
use crate::text::as_text_cell;
use crate::unit::Unit;

/// A disc needs its diameter or its range, and a row or a name. Whatever else it states is checked too.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct ClaimedDisc {
    pub row: Option<i64>,
    pub name: Option<String>,
    #[serde(default = "unstated")]
    pub diameter: f64,
    /// It stands in for a diameter that is not stated.
    #[serde(default, deserialize_with = "number_if_any")]
    pub range: Option<f64>,
    #[serde(alias = "centre")]
    pub center: Option<f64>,
    pub cost: Option<f64>,
    pub latitude: Option<f64>,
    pub longitude: Option<f64>,
    /// On the ground: its row in the sites.
    pub site: Option<i64>,
    pub site_name: Option<String>,
    /// Of its mast, in metres. It is not checked.
    #[serde(default, deserialize_with = "number_if_any")]
    pub height: Option<f64>,
}

fn unstated() -> f64 {
    f64::NAN
}

/// Another solver may use the key for something else.
pub(crate) fn number_if_any<'a, D: Deserializer<'a>>(deserializer: D) -> Result<Option<f64>, D::Error> {
    Value::deserialize(deserializer).map(|value| value.as_f64())
}

#[derive(Default)]
pub struct ListedDiscs {
    pub discs: Vec<ClaimedDisc>,
    /// Whether it has a column of sites.
    pub is_on_ground: bool,
    pub notes: Vec<String>,
    /// That in the title of its diameters or ranges.
    pub unit: Option<Unit>,
    /// What it repeats on every line about its goal, by the keys of the JSON.
    pub terms: Map<String, Value>,
}

const NUMBERS: [&str; 7] = ["row", "diameter", "center", "cost", "latitude", "longitude", "site"];
/// What a plan reports of a sensor, and what follows from its other columns.
const FINDINGS: [&str; 10] = [
    "range",
    "height",
    "groundelevation",
    "covers",
    "coversalone",
    "covered",
    "coveredshare",
    "upperbound",
    "skipped",
    "unreachable",
];

const TERMS: [&str; 4] = ["budget", "redundancy", "weight", "must_cover"];

/// No row has the number 0, so a fraction is reported as a row that does not exist.
fn whole(row: f64) -> i64 {
    if row.fract() == 0.0 { row as i64 } else { 0 }
}

fn key(title: &str) -> String {
    key_of(title).replace("centre", "center")
}

pub(crate) fn read_plan_csv(text: &str) -> Result<ListedDiscs, ReadError> {
    let first_record =
        |delimiter| reader(text, delimiter).into_records().next().and_then(Result::ok).unwrap_or_default();
    let delimiter =
        DELIMITERS.into_iter().rev().max_by_key(|&delimiter| first_record(delimiter).len()).unwrap_or(b',');
    let titles: Vec<String> = first_record(delimiter).iter().map(String::from).collect();
    let position = |name: &str| titles.iter().position(|title| key(title) == name);
    if let Some(at) = ["count", "copies", "quantity", "qty"].into_iter().find_map(position) {
        return Err(ReadError::CountInPlan(titles[at].clone()));
    }
    let (range_at, height_at) = (position("range"), position("height"));
    let size_at = position("diameter")
        .or(range_at)
        .ok_or_else(|| ReadError::MissingColumn { column: "diameter", found: listed(&titles) })?;
    let (name_at, numbers_at) = (position("name").or(position("model")), NUMBERS.map(position));
    let site_name_at = position("sitename");
    // In a table that linecover did not write, a weight may well be in kilograms.
    let terms_at = TERMS.map(|term| position("coversalone").and(position(&key(term))));
    fn cell(record: &StringRecord, at: Option<usize>) -> Option<&str> {
        Some(trim(record.get(at?)?)).filter(|text| !text.is_empty())
    }
    let records = || reader(text, delimiter).into_records().skip(1);
    let decimal = records()
        .map_while(Result::ok)
        .find_map(|record| numbers_at.iter().chain([&range_at]).find_map(|&at| evidence(cell(&record, at)?)));

    let (mut claim, mut numbers) = (
        ListedDiscs {
            unit: super::lengths::unit_in(&titles[size_at]),
            is_on_ground: position("site").or(site_name_at).is_some(),
            ..ListedDiscs::default()
        },
        NumberReader::new(decimal, Some(delimiter)),
    );
    for record in records() {
        let (record, place) = (record?, Place { row: claim.discs.len() + 1, line: None });
        if record.iter().all(|text| trim(text).is_empty()) {
            continue;
        }
        if record.len() > titles.len() {
            return Err(ReadError::ExtraCells { place, cells: record.len(), columns: titles.len() });
        }
        let bad = |column, fault| ReadError::Cell { place, column, fault };
        let [row, diameter, center, cost, latitude, longitude, site] = std::array::from_fn(|index| {
            cell(&record, numbers_at[index])
                .map(|text| numbers.read(text).map_err(|fault| bad(NUMBERS[index], fault)))
                .transpose()
        });
        let [range, height] =
            [range_at, height_at].map(|at| cell(&record, at).map(|text| numbers.read(text)));
        let (diameter, range) = match diameter? {
            Some(diameter) => (diameter, range.and_then(Result::ok)),
            None => {
                let range = range.ok_or_else(|| bad("diameter", CellFault::Empty))?;
                (2.0 * range.map_err(|fault| bad("range", fault))?, None)
            }
        };
        for (term, text) in
            TERMS.into_iter().zip(terms_at).filter_map(|(term, at)| Some((term, cell(&record, at)?)))
        {
            let number = TERMS[..2].contains(&term).then(|| numbers.read(text).ok()).flatten();
            let text = text.strip_prefix('\'').filter(|bare| as_text_cell(bare) == text).unwrap_or(text);
            claim.terms.entry(term).or_insert(number.map_or(text.into(), Value::from));
        }
        // The table that `plan` prints has a site's name in this column.
        let site_name = cell(&record, if site.is_err() { position("site") } else { site_name_at });
        claim.discs.push(ClaimedDisc {
            row: row?.map(whole),
            site: site.ok().flatten().map(whole),
            site_name: site_name.map(String::from),
            name: cell(&record, name_at).map(String::from),
            diameter,
            range,
            height: height.and_then(Result::ok),
            center: center?,
            cost: cost?,
            latitude: latitude?,
            longitude: longitude?,
        });
    }
    let unchecked: Vec<String> = titles
        .iter()
        .filter(|title| {
            !terms_at.contains(&position(&key(title)))
                && name_at != position(&key(title))
                && !["name", "sitename"].contains(&key(title).as_str())
                && !FINDINGS.contains(&key(title).as_str())
                && !NUMBERS.contains(&key(title).as_str())
        })
        .cloned()
        .collect();
    claim.notes.extend(
        (!unchecked.is_empty())
            .then(|| format!("these columns of the plan are not checked: {}", listed(&unchecked))),
    );
    claim.notes.extend(numbers.note);
    Ok(claim)
}
