//! High ground beside the lines: where generated sites go, and whether it would help to have some there.

use super::survey::Survey;
use super::{Ground, Site};
use crate::ground::geometry::{Position, spans};
use crate::ground::sight::Outlook;
use crate::terrain::Terrain;

/// A plot is searched on a grid of this many points to each side, and then ever more finely around the best.
const FIRST_SEARCH: i32 = 3;
const MOST_HALVINGS: usize = 6;
const TRIED_STATIONS: usize = 24;

/// A rectangle beside a line, within some distance of a station on it. Lengths are in metres.
pub(super) struct Plot {
    pub station: Position,
    /// Of its middle from the station.
    pub azimuth: f64,
    pub distance: f64,
    /// Half its size, outwards and along the line.
    pub half: [f64; 2],
    pub furthest: f64,
}

impl Plot {
    pub fn middle(&self) -> Position {
        self.station.moved(self.distance, self.azimuth)
    }

    /// Its middle, unless some other point is higher. `None` if it has no ground.
    pub fn summit(&self, terrain: &Terrain) -> Option<Position> {
        let (middle, half) = (self.middle(), self.half.map(|half| half.min(self.furthest)));
        let [out, along] = [0, 1].map(|axis| middle.moved(half[axis], self.azimuth + 90.0 * axis as f64));
        let place = |[a, b]: [f64; 2]| {
            let east = a * middle.degrees_east_to(out) + b * middle.degrees_east_to(along);
            let north = a * (out.latitude - middle.latitude) + b * (along.latitude - middle.latitude);
            middle.between(Position::new(middle.longitude + east, middle.latitude + north), 1.0)
        };
        let height = |at: [f64; 2]| {
            let is_inside = at.iter().all(|share| share.abs() <= 1.0)
                && (self.distance + at[0] * half[0]).hypot(at[1] * half[1]) <= 0.995 * self.furthest;
            is_inside.then(|| terrain.elevation(place(at))).flatten()
        };
        let (mut best, mut stride) = (([0.0; 2], terrain.elevation(middle)), 1.0 / f64::from(FIRST_SEARCH));
        for round in 0..=MOST_HALVINGS {
            let (centre, side) = (best.0, if round == 0 { FIRST_SEARCH } else { 1 });
            for (a, b) in (-side..=side).flat_map(|a| (-side..=side).map(move |b| (a, b))) {
                let at = [centre[0] + stride * f64::from(a), centre[1] + stride * f64::from(b)];
                let metres = height(at);
                best = if metres > best.1 { (at, metres) } else { best };
            }
            if stride * half[0].max(half[1]) < 0.5 * terrain.cell().unwrap_or(f64::INFINITY) {
                break;
            }
            stride *= 0.5;
        }
        // Near a pole, degrees are no flat map even of a plot.
        let is_near = |&summit: &Position| self.station.towards(summit).0 <= self.furthest;
        best.1.map(|_| Some(place(best.0)).filter(is_near).unwrap_or(middle))
    }
}

impl Ground {
    /// How many times as much of the lines good sites see on high ground within `offset`, as the good ones among
    /// its own sites do. It is an estimate from a few sites, for a ground that has been surveyed.
    #[doc(hidden)]
    pub fn gain_from_offset(&self, offset: f64) -> Option<f64> {
        let parts = self.parts();
        let (terrain, sight) = (parts.terrain.as_ref()?, parts.sight.as_ref()?);
        let survey = Survey::new(self, terrain, parts.optics.as_ref()?).ok()?;
        let (counted, furthest) = (self.counted(&survey.lines), offset * parts.unit);
        let apart = spans::length(&counted) / TRIED_STATIONS as f64;
        let (mut ahead, mut lookouts) = (0.5 * apart, Vec::new());
        for span in counted {
            while ahead < span.length() {
                let station = survey.lines.position_at(span.from + ahead);
                let plot = Plot { station, azimuth: 0.0, distance: 0.0, half: [furthest; 2], furthest };
                lookouts.extend(
                    plot.summit(terrain)
                        .and_then(|at| survey.outlook(&Site::new(at), None, &mut None, &|| false).ok()?),
                );
                ahead += apart;
            }
            ahead -= span.length();
        }
        let good = |outlooks: &[Outlook]| {
            let metres = |runs: &[[u32; 2]]| {
                runs.iter().map(|run| sight.cuts[run[1] as usize] - sight.cuts[run[0] as usize]).sum()
            };
            let most =
                |outlook: &Outlook| outlook.by_mast.iter().map(|runs| metres(runs)).fold(0.0, f64::max);
            let mut seen: Vec<f64> = outlooks.iter().map(most).filter(|&metres| metres > 0.0).collect();
            seen.sort_by(|a, b| b.total_cmp(a));
            seen.get(seen.len() / 8).copied()
        };
        Some(good(&lookouts)? / good(&sight.outlooks)?)
    }
}
