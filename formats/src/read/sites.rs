//! The columns of a table of sites.

use linecover_common::{Position, Site};

use super::CellFault;
use super::schema::{Column, Faulty, NearMiss, RENAME, Rows, Schema, means_reach};
use super::site_titles::{GRID_SPELLINGS, MAX_DIAMETER, OTHER_GRID_SPELLINGS, OTHER_SPELLINGS, SPELLINGS};

/// Sites whose positions hold an easting and a northing, until they are converted.
#[derive(Debug, Default)]
pub struct GridSites(pub(crate) Vec<Site>);

impl Rows for GridSites {
    const SCHEMA: Schema = Schema {
        noun: "site",
        spellings: &GRID_SPELLINGS,
        other_spellings: &OTHER_GRID_SPELLINGS,
        required: [Column::Easting, Column::Northing],
        has_vendors: false,
        resemblance: |key| {
            near_miss(key).filter(|(column, _)| !matches!(column, Column::Latitude | Column::Longitude))
        },
    };

    const ARE_PLACES: bool = true;

    fn count(&self) -> usize {
        self.0.len()
    }

    fn last_site(&mut self) -> Option<&mut Site> {
        self.0.last_mut()
    }

    fn add(
        &mut self,
        name: &str,
        numbers: impl Iterator<Item = (Column, Result<f64, CellFault>)>,
    ) -> Result<(), Faulty> {
        let mut position = Position::default();
        let others = numbers.filter(|number| {
            match *number {
                (Column::Easting, Ok(value)) => position.longitude = value,
                (Column::Northing, Ok(value)) => position.latitude = value,
                _ => return true,
            }
            false
        });
        self.0.add(name, others)?;
        self.0.last_mut().into_iter().for_each(|site| site.position = position);
        Ok(())
    }

    fn is_summary(is_filled: impl Fn(Column) -> bool) -> bool {
        !is_filled(Column::Northing)
    }

    fn closing_note(&self) -> Option<String> {
        self.0.closing_note()
    }
}

impl Rows for Vec<Site> {
    const SCHEMA: Schema = Schema {
        noun: "site",
        spellings: &SPELLINGS,
        other_spellings: &OTHER_SPELLINGS,
        required: [Column::Latitude, Column::Longitude],
        has_vendors: false,
        resemblance: near_miss,
    };

    const ARE_PLACES: bool = true;

    fn count(&self) -> usize {
        self.len()
    }

    fn last_site(&mut self) -> Option<&mut Site> {
        self.last_mut()
    }

    fn add(
        &mut self,
        name: &str,
        numbers: impl Iterator<Item = (Column, Result<f64, CellFault>)>,
    ) -> Result<(), Faulty> {
        let mut site = Site::new(Position::default()).with_name(name);
        for (column, value) in numbers {
            let value = match (column, value) {
                (MAX_DIAMETER, Err(CellFault::NotFinite(text))) => Err(CellFault::InfiniteLimit(text)),
                (_, value) => value,
            };
            let value = value.map_err(|fault| (column, fault))?;
            match column {
                Column::Latitude => site.position.latitude = value,
                Column::Longitude => site.position.longitude = value,
                Column::SiteCost => site.cost = value,
                Column::Excluded => site.is_excluded = value != 0.0,
                Column::Height => site.height = Some(value + 0.0),
                // A spreadsheet that allows no blanks has 0 where nothing is installed.
                Column::InstalledDiameter => {
                    site.installed_diameter = Some(value).filter(|&diameter| diameter != 0.0)
                }
                _ => site.max_diameter = value,
            }
            if site.fault().is_some() {
                let is_angle = matches!(column, Column::Latitude | Column::Longitude);
                return Err((
                    column,
                    if is_angle { CellFault::NotDegrees(value) } else { CellFault::NotAnAmount(value) },
                ));
            }
        }
        self.push(site);
        Ok(())
    }

    /// A filling station may well be named Total.
    fn is_summary(is_filled: impl Fn(Column) -> bool) -> bool {
        !is_filled(Column::Latitude)
    }

    fn closing_note(&self) -> Option<String> {
        let (last, others) = self.split_last().filter(|(_, others)| others.len() > 1)?;
        let is_sum = |part: fn(&Site) -> f64| {
            (others.iter().map(part).sum::<f64>() - part(last)).abs() < 1e-9 * part(last).abs()
        };
        (is_sum(|site| site.position.latitude) && is_sum(|site| site.position.longitude)).then(|| {
            "the last row is the sum of the others but was taken as a site; remove it if it holds totals"
                .into()
        })
    }
}

fn near_miss(key: &str) -> NearMiss {
    let mentions = |words: &[&str]| words.iter().any(|word| key.contains(word));
    let diameter = if mentions(&["install", "exist"]) { Column::InstalledDiameter } else { MAX_DIAMETER };
    if means_reach(key)
        || (mentions(&["max", "install"]) && mentions(&["range", "reach"]) && !mentions(&["id", "code"]))
    {
        return Some((diameter, "give diameters (twice the radius) under that name"));
    }
    let column = match key {
        _ if mentions(&["diam"]) => diameter,
        "installed" | "existing" | "installedsensor" | "existingsensor" => Column::InstalledDiameter,
        "max" | "maximum" => MAX_DIAMETER,
        "rent" | "rental" | "lease" | "fee" | "siterent" | "sitefee" | "kosten" => Column::SiteCost,
        "y" => Column::Latitude,
        "x" => Column::Longitude,
        _ if mentions(&["cost", "price"]) => Column::SiteCost,
        _ if mentions(&["latitude"]) => Column::Latitude,
        _ if mentions(&["longitude"]) => Column::Longitude,
        _ => {
            SPELLINGS[1..6]
                .iter()
                .find(|(_, spellings)| strsim::osa_distance(key, spellings[0]) <= 2 && key != "altitude")?
                .0
        }
    };
    Some((column, RENAME))
}
