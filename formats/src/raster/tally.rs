//! Turns a file's values into metres, and keeps count of what they were.

use super::HeightUnit;
use super::header::Header;
use super::sheet::VOID;

/// No ground on earth is beyond these metres.
pub(super) const POSSIBLE: std::ops::RangeInclusive<f64> = -11_100.0..=8_900.0;
/// What programs write for a missing value. Anything beyond a million counts too.
const USUAL_NODATA: [f64; 11] = [
    -999_999.0, -99_999.0, -32_768.0, -32_767.0, -32_766.0, -9_999.0, 9_999.0, 32_767.0, 65_535.0, 99_999.0,
    999_999.0,
];
const AT_ONCE: usize = 256;
/// A sum with it has no fraction.
const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;

pub(super) struct Tally {
    nodata: f64,
    scale: f64,
    offset: f64,
    pub cells: u64,
    /// In metres, of the heights that are not 0.
    pub lowest: f64,
    pub highest: f64,
    pub zeros: u64,
    pub has_fractions: bool,
    /// A value that was taken for nodata, and how many cells had such.
    pub undeclared: Option<(f64, u64)>,
    /// Cells of a sparse file without nodata.
    pub left_out: u64,
}

impl Tally {
    pub fn new(header: &Header, given: Option<HeightUnit>) -> Self {
        let unit = header.unit.or(given.map(HeightUnit::metres)).unwrap_or(1.0);
        Self {
            nodata: header.nodata.unwrap_or(f64::NAN),
            scale: unit * header.scale.unwrap_or(1.0),
            offset: unit * header.offset.unwrap_or(0.0),
            cells: 0,
            lowest: f64::INFINITY,
            highest: f64::NEG_INFINITY,
            zeros: 0,
            has_fractions: false,
            undeclared: None,
            left_out: 0,
        }
    }

    pub fn convert(&mut self, values: &[f64], metres: &mut Vec<f32>) {
        metres.clear();
        for values in values.chunks(AT_ONCE) {
            if self.count_as_plain(values) {
                metres.extend(values.iter().map(|value| (value * self.scale + self.offset) as f32));
            } else {
                metres.extend(values.iter().map(|&value| self.metres(value)));
            }
        }
    }

    /// Counts them if the least and the greatest show that all are heights above the sea. That needs no branches.
    fn count_as_plain(&mut self, values: &[f64]) -> bool {
        let (fours, rest) = values.as_chunks::<4>();
        let (mut least, mut most, mut fractions) = ([values[0]; 4], [values[0]; 4], [0.0; 4]);
        let mut take = |lane: usize, value: f64| {
            least[lane] = if least[lane] < value { least[lane] } else { value };
            most[lane] = if most[lane] > value { most[lane] } else { value };
            fractions[lane] += (value + ROUNDER - ROUNDER - value).abs();
        };
        for four in fours {
            (0..4).for_each(|lane| take(lane, four[lane]));
        }
        rest.iter().for_each(|&value| take(0, value));
        let ends = [least.into_iter().fold(values[0], f64::min), most.into_iter().fold(values[0], f64::max)];
        let (metres, fractions) =
            (ends.map(|end| end * self.scale + self.offset), fractions.iter().sum::<f64>());
        let is_plain = fractions.is_finite()
            && ends.iter().all(|end| end.abs() < 1e9)
            && !(ends[0] as f32..=ends[1] as f32).contains(&(self.nodata as f32))
            && metres.iter().all(|&metres| metres > 0.0 && metres <= *POSSIBLE.end());
        if is_plain {
            self.cells += values.len() as u64;
            self.has_fractions |= fractions > 0.0;
            self.lowest = metres.into_iter().fold(self.lowest, f64::min);
            self.highest = metres.into_iter().fold(self.highest, f64::max);
        }
        is_plain
    }

    #[inline]
    fn metres(&mut self, value: f64) -> f32 {
        // Headers give nodata with more or fewer digits than the cells have.
        if !value.is_finite() || value as f32 == self.nodata as f32 {
            return VOID;
        }
        let metres = value * self.scale + self.offset;
        if !(-500.0..=*POSSIBLE.end()).contains(&metres) && self.is_undeclared(value, metres) {
            return VOID;
        }
        self.cells += 1;
        self.has_fractions |= f64::from(value as i32) != value;
        if metres == 0.0 {
            self.zeros += 1;
        } else {
            (self.lowest, self.highest) = (self.lowest.min(metres), self.highest.max(metres));
        }
        metres as f32
    }

    #[cold]
    fn is_undeclared(&mut self, value: f64, metres: f64) -> bool {
        let is_nodata = USUAL_NODATA.contains(&value) || (value.abs() >= 1e6 && !POSSIBLE.contains(&metres));
        // The least and the greatest number of 32 bits are often declared with too few digits.
        let is_declared = (value / self.nodata - 1.0).abs() < 1e-4;
        if is_nodata && !is_declared {
            self.undeclared.get_or_insert((value, 0)).1 += 1;
        }
        is_nodata
    }

    /// The least and the greatest height, in metres.
    pub fn range(&self) -> [f64; 2] {
        if self.zeros > 0 {
            [self.lowest.min(0.0), self.highest.max(0.0)]
        } else {
            [self.lowest, self.highest]
        }
    }
}
