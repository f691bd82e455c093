//! A result in the user's terms.

use std::collections::HashMap;

use super::Demand;
use crate::ground::covers::Cover;
use crate::ground::geometry::{Position, Span, spans};
use crate::ground::{Pick, Problem};
use crate::{Solution, Status};

/// A sensor of a ground plan.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Sensor {
    /// Of the stock, counted from 1. An installed sensor has 0.
    pub row: usize,
    pub name: String,
    pub diameter: f64,
    /// With that of its site.
    pub cost: f64,
    pub position: Position,
    /// Its place among the given sites, counted from 1. `None` on a generated site.
    pub site: Option<usize>,
    /// The length that it covers, in the unit of the diameters. Plans stored by earlier releases lack it.
    pub covers: Option<f64>,
    /// The length that no other sensor covers, and that is lost if it fails.
    pub covers_alone: Option<f64>,
    /// Over terrain: the metres of its eye above the ground, and of the ground above the sea.
    pub height: Option<f64>,
    pub ground_elevation: Option<f64>,
    /// Over terrain: what it covers.
    pub stretches: Vec<Vec<Position>>,
}

/// A part of the lines that a plan leaves out.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Stretch {
    pub line: Vec<Position>,
    /// In the unit of the diameters.
    pub length: f64,
    pub cause: Cause,
    /// Whether some of it is marked as one that must be covered. There is no plan then.
    pub must_cover: bool,
}

/// Why a stretch is left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// No site can cover it with any sensor in stock, or fewer than the redundancy asks for.
    #[default]
    Unreachable,
    /// Some site could, but the plan does without.
    Skipped,
}

impl Cause {
    /// The name used in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unreachable => "unreachable",
            Self::Skipped => "skipped",
        }
    }
}

impl Problem {
    /// A result without figures or a cover.
    pub(crate) fn blank_solution(&self, status: Status) -> Solution {
        let shares = self.allowance.budget.map(|_| [0.0, self.reachable_worth() / self.whole_worth]);
        Solution { shares, ..Solution::on_ground(status, &self.ground) }
    }

    /// Adds the sensors of a cover to a result, and what is covered and left out.
    pub(crate) fn lay_out(&self, cover: Option<&Cover>, solution: &mut Solution) {
        let picks: Vec<Pick> =
            cover.iter().flat_map(|cover| &cover.picks).map(|&pick| self.at_free_range(pick)).collect();
        let held: Vec<Vec<Span>> = picks.iter().map(|pick| self.tolerant_runs(pick)).collect();
        solution.sensors = self.new_sensors(&picks, &held);
        let may_lack = self.is_partial() || solution.status == Status::Infeasible;
        self.account(cover.map(|_| &held[..]), may_lack, solution);
        solution.upper_bound = solution.upper_bound.map(|bound| bound.max(solution.covered_share()));
    }

    /// A sensor whose range costs nothing gets all of it, if that has an end.
    fn at_free_range(&self, pick: Pick) -> Pick {
        let disc = &self.kinds[pick.kind as usize].disc;
        let has_end = disc.max_diameter.min(self.spots[pick.site as usize].max_diameter).is_finite();
        let is_free = disc.linear_cost == 0.0 && disc.quadratic_cost == 0.0 && has_end;
        let tariff = self.tariff(pick.site, pick.kind).filter(|_| is_free);
        Pick { reach: tariff.map_or(pick.reach, |tariff| tariff.most.max(pick.reach)), ..pick }
    }

    fn site_finder(&self) -> impl Fn(&Sensor) -> Option<usize> {
        let parts = self.ground.parts();
        let generated: HashMap<_, usize> =
            parts.generated().iter().map(|at| at.key()).zip(parts.sites.len()..).collect();
        move |sensor| {
            sensor.site.map(|row| row - 1).or_else(|| generated.get(&sensor.position.key()).copied())
        }
    }

    /// The way back from the sensors of a result on the same ground. At its largest, each has all the tolerance.
    pub(in crate::ground) fn picks_of(&self, sensors: &[Sensor]) -> Vec<Pick> {
        let site_of = self.site_finder();
        let pick = |sensor: &Sensor| {
            let site = site_of(sensor)? as u32;
            let kind =
                self.kinds.iter().position(|kind| kind.rows.binary_search(&(sensor.row - 1)).is_ok())? as u32;
            let (tariff, reach) =
                (self.tariff(site, kind)?, self.ground.parts().reach_of(sensor.diameter).max(0.0));
            Some(Pick { site, kind, reach: if reach >= tariff.most { tariff.limit() } else { reach } })
        };
        sensors.iter().filter_map(pick).collect()
    }

    /// Measures any sensors, whatever the goal and the stock. Each is on a given site or a generated one.
    pub fn assess(&self, sensors: &[Sensor]) -> Solution {
        let parts = self.ground.parts();
        let (site_of, masts) = (self.site_finder(), parts.masts());
        let measured = sensors.iter().filter_map(|sensor| {
            let (site, height) = (site_of(sensor)?, parts.mast_of(sensor.row - 1));
            let runs = self.runs_of_any(site, masts.partition_point(|&mast| mast < height), sensor.diameter);
            let Sensor { row, diameter, cost, ref name, .. } = *sensor;
            Some((
                Sensor { row, diameter, cost, name: name.clone(), ..self.sensor_on(site, height, &runs) },
                runs,
            ))
        });
        let (sensors, held): (Vec<Sensor>, Vec<Vec<Span>>) = measured.unzip();
        let cost = sensors.iter().map(|sensor| sensor.cost).sum();
        let mut solution = Solution {
            sensors,
            cost,
            lower_bound: 0.0,
            ..Solution::on_ground(Status::Checked, &self.ground)
        };
        self.account(Some(&held), true, &mut solution);
        solution
    }

    /// Adds the installed sensors, and what they and the runs that are `held` cover and leave out.
    fn account(&self, held: Option<&[Vec<Span>]>, may_lack: bool, solution: &mut Solution) {
        let (installed, standing): (Vec<Sensor>, Vec<Vec<Span>>) = self.installed_sensors().unzip();
        solution.installed = installed;
        let unreachable = if may_lack { self.unreachable() } else { &[] };
        let counted =
            |spans: &[Span]| spans::without(&Vec::from_iter(spans::common(spans, &self.counted)), &[]);
        let skipped = held.map_or(Vec::new(), |held| {
            counted(self.bare.without(unreachable).after(held.iter().flatten().copied()).spans())
        });
        let unreachable = counted(unreachable);
        solution.reachable = (self.ground.length() - self.in_units(&unreachable)).max(0.0);
        solution.covered = held.map_or(0.0, |_| (solution.reachable - self.in_units(&skipped)).max(0.0));
        if solution.shares.is_some() || self.ground.parts().has_priorities() {
            let [lost, given_up] =
                [&unreachable, &skipped].map(|holes| self.weights.worth(holes) / self.whole_worth);
            solution.shares = Some([held.map_or(0.0, |_| 1.0 - lost - given_up), 1.0 - lost]);
        }
        let all = || held.into_iter().flatten().chain(&standing);
        let thin = Demand::new(self.counted.clone(), 2).after(all().flatten().copied());
        for (sensor, runs) in solution.sensors.iter_mut().chain(&mut solution.installed).zip(all()) {
            sensor.covers_alone = Some(self.in_units(&Vec::from_iter(spans::common(runs, thin.spans()))));
        }
        let stretches = |holes: Vec<Span>, cause: Cause| {
            holes.into_iter().map(move |hole| Stretch {
                line: self.lines.trace(hole),
                length: self.in_units(&[hole]),
                cause,
                must_cover: self.weights.loss(&[hole]).is_infinite(),
            })
        };
        solution.uncovered =
            stretches(unreachable, Cause::Unreachable).chain(stretches(skipped, Cause::Skipped)).collect();
    }

    fn in_units(&self, spans: &[Span]) -> f64 {
        // An empty sum is -0.
        spans::length(spans) / self.ground.parts().unit + 0.0
    }

    /// In the order of the sites. Equal rows of the stock are used up one after another.
    fn new_sensors(&self, picks: &[Pick], held: &[Vec<Span>]) -> Vec<Sensor> {
        let stock = self.ground.stock();
        let copies = |&row: &usize| std::iter::repeat_n(row, stock.disc(row).count as usize);
        let mut rows: Vec<_> = self.kinds.iter().map(|kind| kind.rows.iter().flat_map(copies)).collect();
        let sensors = picks.iter().zip(held).filter_map(|(pick, runs)| {
            let row = rows[pick.kind as usize].next()?;
            Some(Sensor {
                row: row + 1,
                name: stock.name(row).into_owned(),
                diameter: self.diameter(pick.site, pick.kind, pick.reach),
                cost: self.cost(pick),
                ..self.sensor_on(pick.site as usize, self.ground.parts().mast_of(row), runs)
            })
        });
        sensors.collect()
    }

    fn installed_sensors(&self) -> impl Iterator<Item = (Sensor, Vec<Span>)> + '_ {
        let parts = self.ground.parts();
        parts.sites.iter().enumerate().filter_map(move |(index, site)| {
            let diameter = site.installed_diameter?;
            let runs = self.runs_of_any(index, 0, diameter);
            let mast = parts.optics.as_ref().map_or(0.0, |optics| optics.height);
            Some((Sensor { name: site.name.clone(), diameter, ..self.sensor_on(index, mast, &runs) }, runs))
        })
    }

    fn sensor_on(&self, site: usize, mast: f64, runs: &[Span]) -> Sensor {
        let (given, sight) = (self.ground.parts().sites.get(site), self.sight());
        let covered: Vec<Span> = spans::common(runs, &self.counted).collect();
        Sensor {
            position: self.spots[site].point.position,
            site: given.map(|_| site + 1),
            covers: Some(self.in_units(&covered)),
            height: sight.map(|_| given.and_then(|site| site.height).unwrap_or(mast)),
            ground_elevation: sight.map(|sight| sight.outlooks[site].elevation),
            stretches: covered
                .iter()
                .filter(|_| sight.is_some())
                .map(|&span| self.lines.trace(span))
                .collect(),
            ..Sensor::default()
        }
    }
}
