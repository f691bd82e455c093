//! What a kind of table holds: its columns, and where its rows go.

use linecover_common::{Field, Site};

use super::CellFault;
use super::titles::key_of;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    Name,
    Number(Field),
    Latitude,
    Longitude,
    Easting,
    Northing,
    SiteCost,
    InstalledDiameter,
    Height,
    Required,
    Excluded,
}

impl Column {
    pub fn name(self) -> &'static str {
        match self {
            Self::Name => "name",
            Self::Number(field) => field.name(),
            Self::Latitude => "latitude",
            Self::Longitude => "longitude",
            Self::Easting => "easting",
            Self::Northing => "northing",
            Self::SiteCost => "site_cost",
            Self::InstalledDiameter => "installed_diameter",
            Self::Height => "height",
            Self::Required => "required",
            Self::Excluded => "excluded",
        }
    }

    pub fn holds_numbers(self) -> bool {
        !matches!(self, Self::Name | Self::Required | Self::Excluded)
    }

    #[inline]
    pub fn is_diameter(self) -> bool {
        matches!(self, Self::Number(Field::MinDiameter | Field::MaxDiameter) | Self::InstalledDiameter)
    }
}

/// The column that an unknown title was probably meant to be, and how to mend it.
pub(super) type NearMiss = Option<(Column, &'static str)>;
pub(super) const RENAME: &str = "rename it";

/// Whether a normalised title is one that people give to how far a sensor sees. "Frequency range" is not.
pub(super) fn means_reach(key: &str) -> bool {
    const KINDS: [&str; 16] = [
        "",
        "detection",
        "sensor",
        "sensing",
        "radar",
        "camera",
        "coverage",
        "effective",
        "nominal",
        "operating",
        "rated",
        "instrumented",
        "usable",
        "allowed",
        "permitted",
        "existing",
    ];
    const WORDS: [&str; 9] =
        ["range", "reach", "coverage", "footprint", "span", "reichweite", "portée", "alcance", "bereik"];
    const UNITS: [&str; 11] = ["", "km", "m", "mi", "nm", "nmi", "ft", "inkm", "inm", "miles", "limit"];
    let is_reach = |word: &&str| {
        key.split_once(word).is_some_and(|(kind, unit)| KINDS.contains(&kind) && UNITS.contains(&unit))
    };
    key.contains("radius") || key.contains("radii") || WORDS.iter().any(is_reach)
}

pub struct Schema {
    /// What one row is.
    pub noun: &'static str,
    /// Each column's spellings once normalised, the full one first.
    pub spellings: &'static [(Column, &'static [&'static str])],
    /// Spellings that count only in a table which has the column under none of the above.
    pub other_spellings: &'static [(Column, &'static [&'static str])],
    pub required: [Column; 2],
    /// Whether a table that does not fit may be a vendor's price list.
    pub has_vendors: bool,
    /// It is given a normalised title.
    pub resemblance: fn(&str) -> NearMiss,
}

impl Schema {
    pub fn recognise(&self, title: &str) -> Option<Column> {
        let key = key_of(title);
        (self.spellings.iter().chain(self.other_spellings))
            .find(|(_, spellings)| spellings.contains(&key.as_str()))
            .map(|&(column, _)| column)
    }

    /// Whether it is one of the other spellings, and one of the `titles` has a better claim to its column.
    pub fn is_outranked(&self, title: &str, titles: &[&String]) -> bool {
        let rank = |title: &str| {
            let key = key_of(title);
            let mut all = self.other_spellings.iter().flat_map(|(_, spellings)| *spellings);
            all.position(|spelling| *spelling == key)
        };
        rank(title).is_some()
            && titles
                .iter()
                .any(|other| self.recognise(other) == self.recognise(title) && rank(other) < rank(title))
    }

    pub fn near_miss(&self, title: &str) -> NearMiss {
        Some(key_of(title)).filter(|key| key.len() <= 64).and_then(|key| (self.resemblance)(&key))
    }
}

pub type Faulty = (Column, CellFault);

pub trait Rows: Default {
    const SCHEMA: Schema;

    /// Whether rows are places. One without a position is then passed over, and the others keep their numbers.
    const ARE_PLACES: bool = false;

    fn count(&self) -> usize;

    /// The last row, if rows are places.
    fn last_site(&mut self) -> Option<&mut Site> {
        None
    }

    /// Adds a row, given the numbers in those of its cells that are not empty.
    fn add(
        &mut self,
        name: &str,
        numbers: impl Iterator<Item = (Column, Result<f64, CellFault>)>,
    ) -> Result<(), Faulty>;

    /// Whether a row labelled "Total" that has these columns filled is a summary.
    fn is_summary(_is_filled: impl Fn(Column) -> bool) -> bool {
        true
    }

    /// What the user should know about the rows as a whole.
    fn closing_note(&self) -> Option<String> {
        None
    }
}
