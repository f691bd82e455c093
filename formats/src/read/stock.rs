//! The columns of a stock.

use linecover_common::{Disc, Field, Stock};

use super::CellFault;
use super::schema::{Column, Faulty, RENAME, Rows, Schema, means_reach};

const SPELLINGS: [(Column, &[&str]); 7] = [
    (Column::Name, &["name"]),
    (Column::Number(Field::FixedCost), &["fixedcost", "f"]),
    (Column::Number(Field::QuadraticCost), &["quadraticcost", "b"]),
    (Column::Number(Field::LinearCost), &["linearcost"]),
    (Column::Number(Field::MinDiameter), &["mindiameter", "minimumdiameter"]),
    (Column::Number(Field::MaxDiameter), &["maxdiameter", "maximumdiameter"]),
    (Column::Number(Field::Count), &["count"]),
];

impl Rows for Stock {
    const SCHEMA: Schema = Schema {
        noun: "disc",
        spellings: &SPELLINGS,
        other_spellings: &[],
        required: [Column::Number(Field::FixedCost), Column::Number(Field::QuadraticCost)],
        has_vendors: true,
        resemblance: |key| near_miss(key).map(|(field, advice)| (Column::Number(field), advice)),
    };

    fn count(&self) -> usize {
        self.len()
    }

    #[inline]
    fn add(
        &mut self,
        name: &str,
        numbers: impl Iterator<Item = (Column, Result<f64, CellFault>)>,
    ) -> Result<(), Faulty> {
        let mut disc = Disc::new(0.0, 0.0);
        let mut height = None;
        for (column, value) in numbers {
            match column {
                Column::Number(field) => set_field(&mut disc, field, value),
                _ => value.map(|metres| height = Some(metres)),
            }
            .map_err(|fault| (column, fault))?;
        }
        if disc.min_diameter > disc.max_diameter && is_rounding(disc.min_diameter, disc.max_diameter) {
            disc.min_diameter = disc.max_diameter;
        }
        self.push(name, disc).map_err(|cause| (Column::Number(cause.field()), cause.into()))?;
        height.map_or(Ok(()), |metres| {
            self.set_height(self.len() - 1, metres)
                .map_err(|_| (Column::Height, CellFault::NotAHeight(metres)))
        })
    }

    /// A closing sum without a label can only be pointed out, since it might be a real disc.
    fn closing_note(&self) -> Option<String> {
        let (rows, last) = (self.len(), self.disc(self.len() - 1));
        let is_sum = |field: fn(Disc) -> f64| {
            (self.discs().take(rows - 1).map(field).sum::<f64>() - field(last)).abs() <= 1e-9 * field(last)
        };
        (rows > 2 && is_sum(|disc| disc.fixed_cost) && is_sum(|disc| disc.quadratic_cost)).then(|| {
            "the last row is the sum of the others but was taken as a disc; remove it if it holds totals"
                .into()
        })
    }
}

#[inline]
fn set_field(disc: &mut Disc, field: Field, value: Result<f64, CellFault>) -> Result<(), CellFault> {
    match (field, value) {
        (Field::MaxDiameter, Err(CellFault::NotFinite(text))) => return Err(CellFault::InfiniteLimit(text)),
        (Field::FixedCost, value) => disc.fixed_cost = value?,
        (Field::QuadraticCost, value) => disc.quadratic_cost = value?,
        (Field::LinearCost, value) => disc.linear_cost = value?,
        (Field::MinDiameter, value) => disc.min_diameter = value?,
        (Field::MaxDiameter, value) => disc.max_diameter = value?,
        (_, Ok(count)) if count.round() < 0.0 => {
            return Err(linecover_common::DiscError::Negative { field, value: count }.into());
        }
        (_, Ok(count)) if (count - count.round()).abs() > 1e-9 && !is_rounding(count, count.round()) => {
            return Err(CellFault::NotWhole(count));
        }
        (_, count) => disc.count = count?.round() as u64,
    }
    Ok(())
}

/// Whether two numbers differ only as a spreadsheet's arithmetic makes them: 0.1 * 3 is not quite 0.3.
fn is_rounding(computed: f64, meant: f64) -> bool {
    (computed - meant).abs() <= 16.0 * f64::EPSILON * meant.abs()
}

const COUNT_TITLES: &str = "copies maxcount stockcount stock stocklevel stocked available availability inventory \
    units pieces pcs number num n amount supply owned anzahl menge stück stückzahl bestand quantité cantidad aantal \
    sensorcount unitcount countavailable numavailable numberavailable numunits";
const COUNT_PHRASES: [&str; 12] = [
    "qty",
    "quantit",
    "instock",
    "onhand",
    "numberof",
    "noofunits",
    "howmany",
    "unitsavail",
    "availableunits",
    "availablestock",
    "stockavail",
    "maxunits",
];
const LINEAR_TITLES: &str = "a variablecost costperlength costperunitlength";

fn near_miss(key: &str) -> Option<(Field, &'static str)> {
    let mentions = |words: &[&str]| words.iter().any(|word| key.contains(word));
    let limit =
        if mentions(&["min"]) && !mentions(&["nominal"]) { Field::MinDiameter } else { Field::MaxDiameter };
    let bounded = mentions(&["min", "max"]);
    let is_among = |titles: &str| titles.split(' ').any(|title| title == key);
    let is_price = mentions(&["cost", "price"]);
    let is_per_length = ["perkm", "perm", "permetre", "permeter", "permile", "perft", "costkm", "pricekm"]
        .iter()
        .any(|end| key.ends_with(end));
    if is_among(LINEAR_TITLES) || (is_price && is_per_length) {
        return Some((Field::LinearCost, RENAME));
    }
    if means_reach(key) || (bounded && mentions(&["range", "reach"])) {
        let advice = match limit {
            Field::MinDiameter => "call it min_range if it is a radius, or min_diameter if it is a diameter",
            _ => "call it range if it is a radius, or max_diameter if it is a diameter",
        };
        return Some((limit, advice));
    }
    if mentions(&["diam"])
        || [
            "min", "max", "minimum", "maximum", "minø", "maxø", "lo", "hi", "dmin", "dmax", "mindia",
            "maxdia", "minsize", "maxsize",
        ]
        .contains(&key)
    {
        return Some((if key == "lo" { Field::MinDiameter } else { limit }, RENAME));
    }
    if mentions(&COUNT_PHRASES) || is_among(COUNT_TITLES) {
        return Some((Field::Count, RENAME));
    }
    let resembles = |full: &str| match full.strip_suffix("cost") {
        Some(kind) => {
            key == kind
                || key.starts_with(full)
                || key == format!("cost{kind}")
                || strsim::osa_distance(key, full) <= 2
                || (key.starts_with(&kind[..3]) && key.ends_with("cost") && key.len() < full.len())
        }
        None if full == "count" => {
            strsim::osa_distance(key, full) <= 1 && !["county", "mount", "court"].contains(&key)
        }
        None => strsim::osa_distance(key, full) <= 2,
    };
    let candidates = SPELLINGS.iter().filter_map(|&(column, spellings)| match column {
        Column::Number(field) if resembles(spellings[0]) => {
            Some((strsim::osa_distance(key, spellings[0]), field))
        }
        _ => None,
    });
    candidates.min_by_key(|&(distance, _)| distance).map(|(_, field)| (field, RENAME))
}
