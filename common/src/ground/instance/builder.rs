use super::{Goal, Ground, Parts, Priority, Site};
use crate::ground::Optics;
use crate::{Area, Error, Position, Stock, Terrain};

/// Collects the parts of a [`Ground`]. Lengths are in the unit of the diameters, by default km.
#[derive(Clone, Debug)]
#[must_use]
pub struct GroundBuilder(Parts, Optics);

impl GroundBuilder {
    /// Adds a line. Lines may branch, loop and overlap. A leg is straight in longitude and latitude.
    pub fn line(mut self, positions: impl IntoIterator<Item = Position>) -> Self {
        self.0.lines.push(positions.into_iter().collect());
        self
    }

    /// Adds a line that matters more or less than usual.
    pub fn line_with(mut self, positions: impl IntoIterator<Item = Position>, priority: Priority) -> Self {
        self.0.priorities.resize(self.0.lines.len(), Priority::USUAL);
        self.0.priorities.push(priority);
        self.line(positions)
    }

    pub fn sites(mut self, sites: impl IntoIterator<Item = Site>) -> Self {
        self.0.sites.extend(sites);
        self
    }

    /// Adds sites along the lines, this far apart. Without any sites, a spacing is chosen from the stock, and
    /// [`plan`](crate::plan) takes a finer one if that could help.
    pub fn spacing(self, spacing: f64) -> Self {
        Self(Parts { spacing: Some(spacing), ..self.0 }, self.1)
    }

    /// Adds sites on a grid up to this far beside the lines.
    pub fn offset(self, offset: f64) -> Self {
        Self(Parts { offset: Some(offset), ..self.0 }, self.1)
    }

    /// No new sensor may stand in this area. Lines through it are still covered.
    pub fn forbid(mut self, area: Area) -> Self {
        self.0.forbidden.push(area);
        self
    }

    /// Sensors must reach this far beyond every point, as for half a river's width.
    pub fn margin(self, margin: f64) -> Self {
        Self(Parts { margin, ..self.0 }, self.1)
    }

    /// The unit of the diameters, in metres.
    pub fn unit(self, metres: f64) -> Self {
        Self(Parts { unit: metres, ..self.0 }, self.1)
    }

    /// Cover only this share of the length, from 0 to 1.
    pub fn cover(self, share: f64) -> Self {
        Self(Parts { goal: Goal::Share(share), ..self.0 }, self.1)
    }

    /// Cover all that any site can, and leave the rest.
    pub fn cover_reachable(self) -> Self {
        Self(Parts { goal: Goal::Reachable, ..self.0 }, self.1)
    }

    /// Cover the most for at most this cost, in place of a share.
    pub fn budget(self, budget: f64) -> Self {
        Self(Parts { goal: Goal::Budget(budget), ..self.0 }, self.1)
    }

    /// A point is covered only if this many sensors on different sites hold it.
    pub fn redundancy(self, redundancy: u32) -> Self {
        Self(Parts { redundancy, ..self.0 }, self.1)
    }

    /// A sensor then covers only what it sees, and the sites of an offset go to high ground.
    pub fn terrain(self, terrain: Terrain) -> Self {
        Self(Parts { terrain: Some(terrain), ..self.0 }, self.1)
    }

    /// The metres of a mast where neither its model nor its site has a height. The default is 10.
    pub fn height(self, height: f64) -> Self {
        Self(self.0, Optics { height, ..self.1 })
    }

    /// The metres above the ground at which the lines must be seen. The default is 2.
    pub fn target_height(self, target_height: f64) -> Self {
        Self(self.0, Optics { target_height, ..self.1 })
    }

    /// The default of 0.25 is for radio. Light has 0.13.
    pub fn refraction(self, refraction: f64) -> Self {
        Self(self.0, Optics { refraction, ..self.1 })
    }

    /// Sight is tested in steps of at most this length. The default is the shorter side of a cell.
    pub fn sight_step(self, step: f64) -> Self {
        Self(self.0, Optics { step: Some(step), ..self.1 })
    }

    pub fn build(self) -> Result<Ground, Error> {
        Parts { optics: self.0.terrain.is_some().then_some(self.1), ..self.0 }.try_into()
    }
}

impl Ground {
    pub fn builder(stock: Stock) -> GroundBuilder {
        GroundBuilder(Parts::new(stock), Optics::default())
    }
}
