//! What is to be covered, with what, and from where.

mod borders;
mod builder;
mod goal;
mod lookouts;
mod parts;
mod refinement;
mod site;
mod siting;
pub(super) mod spacing;
mod survey;

use std::sync::Arc;

pub use self::builder::GroundBuilder;
pub use self::goal::{Goal, Priority, PrioritySource};
pub use self::parts::Parts;
pub use self::refinement::{Limits, NEAR_ENOUGH};
pub use self::site::{Required, Site};
pub use self::survey::Watch;
use crate::any::Abilities;
use crate::ground::Sight;
use crate::ground::geometry::{Area, Lines, Position, Span, spans};
use crate::{Error, Stock, Terrain};

/// A smooth earth has no cells to go by.
const METRES_OF_FLAT_STEP: f64 = 100.0;

/// Lines to cover, a stock of sensors, and the sites where they may stand. It is cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub struct Ground(Arc<(Parts, Derived)>);

#[derive(Clone, Debug)]
struct Derived {
    length: f64,
    /// What runs over an earlier line, on the axis.
    repeats: Vec<Span>,
    /// For each given site.
    is_forbidden: Vec<bool>,
    forbidden_generated: Vec<Position>,
    generated_off_terrain: usize,
}

/// It follows from the parts, or only tells how they were made.
impl PartialEq for Derived {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl TryFrom<Parts> for Ground {
    type Error = Error;

    fn try_from(parts: Parts) -> Result<Self, Error> {
        Self::new(parts, &|| false)
    }
}

impl Ground {
    /// Once it `must_stop`, generated sites no longer look for high ground.
    #[doc(hidden)]
    pub fn new(mut parts: Parts, must_stop: &dyn Fn() -> bool) -> Result<Self, Error> {
        parts.validate()?;
        if let Some(optics) = &mut parts.optics {
            let cell = parts.terrain.as_ref().and_then(Terrain::cell);
            optics.step.get_or_insert(cell.unwrap_or(METRES_OF_FLAT_STEP) / parts.unit);
        }
        let lines = parts.cut_lines()?;
        let repeats = lines.repeats(&parts.precedence());
        let counted = spans::without(&lines.spans, &repeats);
        let (length, mut made) = (spans::length(&counted) / parts.unit, siting::Generated::default());
        if parts.generated.is_none() {
            parts.has_chosen_sites |= parts.spacing.is_none() && parts.sites.is_empty();
            let is_along = parts.spacing.is_some() || parts.has_chosen_sites;
            if is_along || parts.offset.is_some() {
                let spacing = parts.spacing.unwrap_or_else(|| spacing::default_spacing(&parts, length));
                made = siting::generate(&parts, &lines, &counted, spacing * parts.unit, is_along, must_stop)?;
                parts.spacing = Some(spacing);
            }
            parts.generated = Some(made.sites);
        }
        let sites = parts.sites.len() + parts.generated().len();
        if parts
            .sight
            .as_ref()
            .is_some_and(|sight| parts.optics.is_none() || !sight.fits(sites, parts.masts().len()))
        {
            return Err(Error::Sight);
        }
        let positions: Vec<Position> = parts.sites.iter().map(|site| site.position).collect();
        let is_forbidden = Area::any_holds(&parts.forbidden, &positions);
        if let Some(site) =
            (0..positions.len()).find(|&site| is_forbidden[site] && parts.sites[site].requirement().is_some())
        {
            return Err(parts.conflict(site, "it is required, and lies in a forbidden area".into()));
        }
        if (0..parts.lines.len()).all(|line| parts.priority(line).weight == 0.0) {
            return Err(Error::NoWeight);
        }
        let derived = Derived {
            length,
            repeats,
            is_forbidden,
            forbidden_generated: made.forbidden,
            generated_off_terrain: made.off_terrain,
        };
        Ok(Self(Arc::new((parts, derived))))
    }

    pub fn stock(&self) -> &Stock {
        &self.parts().stock
    }

    /// Of all lines, in the unit of the diameters. Where they overlap, it counts once.
    pub fn length(&self) -> f64 {
        self.0.1.length
    }

    /// The given and the generated sites, but for the empty ones that are barred. A bound holds for these.
    pub fn site_count(&self) -> usize {
        let given = self.parts().sites.iter().enumerate();
        let counts =
            |&(index, site): &(usize, &Site)| site.installed_diameter.is_some() || self.is_free(index);
        given.filter(counts).count() + self.parts().generated().len()
    }

    /// Between the generated sites, if there are any.
    pub fn spacing(&self) -> Option<f64> {
        self.parts().spacing
    }

    #[doc(hidden)]
    pub fn parts(&self) -> &Parts {
        &self.0.0
    }

    /// Whether a given site, counted from 0, is in a forbidden area.
    #[doc(hidden)]
    pub fn is_forbidden(&self, site: usize) -> bool {
        self.0.1.is_forbidden[site]
    }

    /// Whether a site, counted from 0 with the given ones first, can take a new sensor.
    #[doc(hidden)]
    pub fn is_free(&self, site: usize) -> bool {
        let given = self.parts().sites.get(site);
        given.is_none_or(|own| {
            own.installed_diameter.is_none() && !own.is_excluded && !self.is_forbidden(site)
        })
    }

    /// The sites that were generated in this process and then fell into forbidden areas.
    #[doc(hidden)]
    pub fn forbidden_generated(&self) -> &[Position] {
        &self.0.1.forbidden_generated
    }

    /// How many more would have been generated where the terrain has no ground.
    #[doc(hidden)]
    pub fn generated_off_terrain(&self) -> usize {
        self.0.1.generated_off_terrain
    }

    #[doc(hidden)]
    pub fn repeated_length(&self) -> f64 {
        spans::length(&self.0.1.repeats) / self.parts().unit
    }

    /// The lines without their repeats.
    #[doc(hidden)]
    pub fn counted(&self, lines: &Lines) -> Vec<Span> {
        spans::without(&lines.spans, &self.0.1.repeats)
    }

    /// For each line, the metres from its start over which it repeats an earlier one.
    #[doc(hidden)]
    pub fn repeats(&self) -> Result<Vec<Vec<Span>>, Error> {
        if self.0.1.repeats.is_empty() {
            return Ok(vec![Vec::new(); self.parts().lines.len()]);
        }
        let lines = self.parts().cut_lines()?;
        let of_lines = lines.given.iter().map(|line| {
            let Span { from: start, to: end } = line.span;
            spans::union(spans::common(&[line.span], &self.0.1.repeats).map(|Span { from, to }| {
                match line.is_reversed {
                    true => Span { from: end - to, to: end - from },
                    false => Span { from: from - start, to: to - start },
                }
            }))
        });
        Ok(of_lines.collect())
    }

    /// What a worker or a client must know of.
    #[doc(hidden)]
    pub fn needs(&self) -> Abilities {
        let parts = self.parts();
        let has_wishes = parts.goal.budget().is_some()
            || parts.has_priorities()
            || parts.redundancy > 1
            || parts.sites.iter().any(|site| site.required.is_some() || site.is_excluded);
        Abilities::GROUND
            .and_if(parts.optics.is_some(), Abilities::SIGHT)
            .and_if(parts.goal != Goal::ALL, Abilities::SHARE)
            .and_if(has_wishes, Abilities::WISHES)
    }

    /// The same sites and sight. The goal must be a valid one.
    #[doc(hidden)]
    pub fn with_goal(&self, goal: Goal) -> Self {
        Self(Arc::new((Parts { goal, ..self.parts().clone() }, self.0.1.clone())))
    }

    fn with_sight(&self, sight: Sight) -> Self {
        Self(Arc::new((Parts { sight: Some(Arc::new(sight)), ..self.parts().clone() }, self.0.1.clone())))
    }
}
