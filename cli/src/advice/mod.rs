//! Mistakes that leave every file valid.

mod areas;
mod terrain;
mod wishes;

pub use areas::{far_areas, forbidden_sites};
use linecover_common::ground::Parts;
use linecover_common::ground::geometry::{Lines, Point};
use linecover_common::{Disc, Position, Site, Stock};
use linecover_formats::text::{quoted, rounded};
use linecover_formats::unit::Unit;
pub use terrain::on_terrain;
pub use wishes::{idle_priorities, site_wishes, unknown_models};

/// No planner means a site to be this many metres, and ten times a sensor's reach, from the lines.
const FAR: f64 = 100e3;
/// Hardly any sensor has a least diameter of this many metres, or a limit as loose as the second.
const HUGE_MINIMUM: f64 = 100e3;
const HUGE_MAXIMUM: f64 = 500e3;
/// Enough sites to tell which way they are wrong.
const SAMPLE: usize = 200;

type Mend = (fn(Position) -> Position, &'static str);
const MENDS: [Mend; 3] = [
    (|at| Position::new(at.latitude, at.longitude), "latitude and longitude seem to be swapped"),
    (
        |at| Position::new(-at.longitude, at.latitude),
        "the longitudes seem to have the wrong sign (west is negative)",
    ),
    (
        |at| Position::new(at.longitude, -at.latitude),
        "the latitudes seem to have the wrong sign (south is negative)",
    ),
];

#[derive(Debug, PartialEq)]
pub enum Suspicion {
    Certain(String),
    Possible(String),
}

/// Whether the diameters are in another unit than the lines are measured in.
pub fn wrong_unit(parts: &Parts) -> Option<Suspicion> {
    let unit = Unit::of_metres(parts.unit);
    let in_stock = || parts.stock.discs().filter(|disc| disc.count > 0);
    let breadth = |line: &[Position]| {
        let start = Point::from(line[0]);
        line.iter()
            .map(|&position| start.chord_squared(&Point::from(position).xyz))
            .fold(0.0, f64::max)
            .sqrt()
    };
    let start = Point::from(*parts.lines.first()?.first()?);
    let from_start =
        parts.lines.iter().flatten().map(|&position| start.chord_squared(&Point::from(position).xyz));
    let extent = from_start.fold(0.0, f64::max).sqrt();
    let least = |field: fn(Disc) -> f64| Some(in_stock().map(field).reduce(f64::min)? * unit.metres);
    let (least_minimum, least_maximum) = (least(|disc| disc.min_diameter)?, least(|disc| disc.max_diameter)?);
    let reach: f64 = in_stock().map(|disc| disc.count as f64 * disc.max_diameter * unit.metres).sum();
    let [across, all] =
        [extent, reach].map(|metres| format!("{} {}", rounded(metres / unit.metres, 3), unit.symbol));
    let huge = |metres: f64, what: &str| {
        let diameter = format!("{} {}", rounded(metres / unit.metres, 6), unit.symbol);
        format!(
            "every model {what} {diameter} or more, for lines that are {across} across; if the diameters are in another unit, such as metres, give --unit m"
        )
    };
    if least_minimum >= HUGE_MINIMUM.max(2.0 * extent) {
        Some(Suspicion::Certain(huge(least_minimum, "has a min_diameter of")))
    } else if least_maximum.is_finite() && least_maximum >= HUGE_MAXIMUM {
        let is_wider_than_earth =
            in_stock().any(|disc| disc.min_diameter * unit.metres >= 10.0 * HUGE_MAXIMUM);
        let text = huge(least_maximum, "can span");
        Some(if is_wider_than_earth { Suspicion::Certain(text) } else { Suspicion::Possible(text) })
    } else if let Some(most) = in_stock()
        .map(|disc| disc.max_diameter * unit.metres)
        .find(|&most| most.is_finite() && most >= HUGE_MAXIMUM.max(100.0 * least_maximum))
    {
        Some(Suspicion::Possible(format!(
            "one model spans {} {}, over a hundred times as much as another; are all in the same unit?",
            rounded(most / unit.metres, 6),
            unit.symbol
        )))
    } else {
        let widest = parts.lines.iter().map(|line| breadth(line)).fold(0.0, f64::max);
        let has_installed = parts.sites.iter().any(|site| site.installed_diameter.is_some());
        (unit.metres <= 1.0 && reach > 0.0 && reach < 0.02 * widest && !has_installed).then(|| {
            Suspicion::Certain(format!("the whole stock spans {all}, for lines that are {across} across; if the diameters are in another unit, such as km, give --unit km"))
        })
    }
}

/// A note if a model costs the same at any size and has no limit, so that one sensor covers any lines.
pub fn boundless_model(stock: &Stock) -> Option<String> {
    let is_flat = |disc: Disc| disc.linear_cost == 0.0 && disc.quadratic_cost == 0.0;
    let index =
        stock.discs().position(|disc| disc.count > 0 && is_flat(disc) && disc.max_diameter.is_infinite())?;
    let model = model_of(stock, index);
    Some(format!(
        "{model} costs the same at any diameter and has no max_diameter, so one sensor can cover everything; give it twice its range as max_diameter"
    ))
}

/// What is wrong if ever more and smaller copies of a model are ever cheaper, so that no cover of a length is best.
pub fn endless_model(stock: &Stock) -> Option<String> {
    let is_endless = |disc: Disc| {
        let is_free = disc.fixed_cost == 0.0 && disc.min_diameter == 0.0;
        disc.is_unlimited() && is_free && disc.quadratic_cost > 0.0 && disc.max_diameter > 0.0
    };
    let model = model_of(stock, stock.discs().position(is_endless)?);
    Some(format!(
        "{model} is unlimited and has no fixed cost, so more and smaller sensors are always cheaper; give it a count, a fixed_cost or a min_diameter"
    ))
}

fn model_of(stock: &Stock, index: usize) -> String {
    stock.given_name(index).map_or(format!("row {}", index + 1), |name| format!("the model {}", quoted(name)))
}

/// A note if an installed sensor is so large that its diameter may be in another unit.
pub fn huge_installed(parts: &Parts, sites: &[Site]) -> Option<String> {
    let largest = sites.iter().filter_map(|site| site.installed_diameter).reduce(f64::max)?;
    (largest * parts.unit >= HUGE_MAXIMUM).then(|| {
        let (diameter, unit) = (rounded(largest, 6), Unit::of_metres(parts.unit).symbol);
        format!("an installed sensor spans {diameter} {unit}; is installed_diameter in another unit than the stock?")
    })
}

/// What seems wrong with these sites, if all of them are far from the lines.
pub fn far_sites(parts: &Parts, sites: &[Site]) -> Option<String> {
    let lines = Lines::new(&parts.lines, 1.0).ok()?;
    let installed =
        sites.iter().filter_map(|site| site.installed_diameter).map(|diameter| parts.reach_of(diameter));
    let largest =
        parts.stock.discs().filter(|disc| disc.count > 0).map(|disc| parts.reach_of(disc.max_diameter));
    // A sensor without a limit reaches the lines from anywhere, at a price.
    let reach = largest.filter(|&reach| reach < 1e7).chain(installed).fold(0.0, f64::max);
    let distance = |position: Position| lines.least_distance(&position.into());
    let nearest = sites
        .iter()
        .map(|site| distance(site.position))
        .reduce(f64::min)
        .filter(|&nearest| nearest > reach)?;
    let sample = || sites.iter().step_by(sites.len().div_ceil(SAMPLE));
    let helps = |mend: fn(Position) -> Position| {
        sample()
            .map(|site| mend(site.position))
            .any(|at| at.is_valid() && distance(at) <= reach.max(1e3).min(0.1 * nearest))
    };
    let cause = MENDS.into_iter().find(|&(mend, _)| helps(mend)).map(|(_, cause)| cause);
    let guess = "are latitude and longitude swapped, or are these the sites of other lines?";
    let (unit, is_far) = (Unit::of_metres(parts.unit), nearest > FAR.max(10.0 * reach));
    (is_far || (cause.is_some() && nearest > 0.2 * FAR)).then(|| {
        let nearest = rounded(nearest / unit.metres, 2);
        format!(
            "every site is far from the lines, the nearest by about {nearest} {}; {}",
            unit.symbol,
            cause.unwrap_or(guess)
        )
    })
}
