//! Works out what each site sees of the lines, on all threads.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::thread;
use std::time::{Duration, Instant};

use super::{Ground, Parts, Site};
use crate::Error;
use crate::ground::geometry::{Lines, Point, Position, Span, View, spans};
use crate::ground::sight::{Optics, Outlook, Sight};
use crate::limits::{MAX_RAYS, MAX_STEPS};
use crate::terrain::{Districts, Eye, Help, Masts, Missing, Scene, Terrain};

const SAMPLED_SITES: usize = 128;
const RAYS_BETWEEN_CHECKS: usize = 2048;
/// The chunks near a site are looked up for this share of its reach more, so that they serve the next sites too.
const SPARE_LOOKUP: f64 = 0.15;
const NEAR_CUTS: usize = 16;
const BETWEEN_REPORTS: Duration = Duration::from_millis(100);
/// More than any tolerance on a reach.
const SPARE_REACH: f64 = 0.1;

/// Whoever waits for a survey.
#[derive(Clone, Copy)]
pub struct Watch<'a> {
    pub threads: usize,
    pub must_stop: &'a (dyn Fn() -> bool + Sync),
    /// Hears what share of the sites is done.
    pub on_progress: &'a dyn Fn(f64),
}

impl From<Missing> for Error {
    fn from(Missing(position): Missing) -> Self {
        Self::MissingGround(position)
    }
}

impl Ground {
    /// The same ground, which knows what its sites see. `None` if it had to stop first.
    #[doc(hidden)]
    pub fn surveyed(&self, watch: Watch) -> Result<Option<Self>, Error> {
        let parts = self.parts();
        let (None, Some(terrain), Some(optics)) = (&parts.sight, &parts.terrain, &parts.optics) else {
            // Reading the terrain may have been given up.
            return Ok((parts.optics.is_none() || parts.sight.is_some() || !(watch.must_stop)())
                .then(|| self.clone()));
        };
        let survey = Survey::new(self, terrain, optics)?;
        let site = |index: usize| match parts.sites.get(index) {
            Some(site) if !self.is_free(index) && site.installed_diameter.is_none() => None,
            Some(site) => Some(site.clone()),
            None => Some(Site::new(parts.generated()[index - parts.sites.len()])),
        };
        let outlooks = survey.of_all(parts.sites.len() + parts.generated().len(), &site, watch)?;
        Ok(outlooks.map(|outlooks| self.with_sight(Sight { cuts: survey.cuts, outlooks })))
    }
}

pub(super) struct Survey<'a> {
    parts: &'a Parts,
    optics: &'a Optics,
    pub lines: Lines,
    scene: Scene<'a>,
    /// The heights in stock, in rising order, and how far a sensor on each reaches.
    masts: Vec<f64>,
    reaches: Vec<f64>,
    /// The ends of the steps, and how many targets are before each.
    cuts: Vec<f64>,
    targets_before: Vec<u32>,
    /// Of each target. Only the steps that count have one.
    steps: Vec<u32>,
}

/// The chunks of the lines within a ball.
pub(super) struct Lookup {
    centre: [f64; 3],
    radius: f64,
    chunks: Vec<Range<u32>>,
}

impl<'a> Survey<'a> {
    pub fn new(ground: &'a Ground, terrain: &'a Terrain, optics: &'a Optics) -> Result<Self, Error> {
        let parts = ground.parts();
        let (lines, masts) = (parts.cut_lines()?, parts.masts());
        let mut reaches = vec![0.0_f64; masts.len()];
        for (row, disc) in parts.stock.discs().enumerate().filter(|(_, disc)| disc.count > 0) {
            let mast = masts.partition_point(|&height| height < parts.mast_of(row));
            reaches[mast] = reaches[mast].max(parts.reach_of(disc.max_diameter));
        }
        let cuts = cut_into_steps(&lines, optics.step.unwrap_or(f64::INFINITY) * parts.unit)?;
        let (counted, mut scene) = (ground.counted(&lines), Scene::new(terrain, optics.refraction));
        let (mut targets_before, mut steps) = (vec![0], Vec::with_capacity(cuts.len()));
        for (step, index) in cuts.windows(2).map(|ends| Span { from: ends[0], to: ends[1] }).zip(0..) {
            if !spans::touching(&counted, step).is_empty() {
                scene.add_target(lines.position_at(step.middle()), optics.target_height, step.length())?;
                steps.push(index);
            }
            targets_before.push(steps.len() as u32);
        }
        Ok(Self { parts, optics, lines, scene, masts, reaches, cuts, targets_before, steps })
    }

    fn of_all(
        &self,
        count: usize,
        site: &(dyn Fn(usize) -> Option<Site> + Sync),
        watch: Watch,
    ) -> Result<Option<Vec<Outlook>>, Error> {
        let stride = count.div_ceil(SAMPLED_SITES).max(1);
        let sample = (0..count).step_by(stride).filter_map(site);
        let rays = stride as u64
            * sample
                .flat_map(|site| {
                    self.steps_near(site.position, self.masts_on(&site).longest_reach(), &mut None)
                })
                .map(|steps| steps.len() as u64)
                .sum::<u64>();
        if rays > MAX_RAYS {
            let advice = "give a larger --sight-step or fewer sites, and a max_diameter for every model";
            return Err(Error::TooMany { what: "rays", count: rays, limit: MAX_RAYS, advice });
        }
        let positions = (0..count).map(|index| site(index).map(|site| site.position));
        let districts = Districts::new(&self.scene, positions, self.parts.longest_reach());
        let (next, has_failed, must_stop) = (AtomicUsize::new(0), AtomicBool::new(false), watch.must_stop);
        let work = |after_each: &mut dyn FnMut(usize)| {
            let (mut done, mut visit, mut lookup) = (Vec::new(), districts.visit(), None);
            while !has_failed.load(Relaxed)
                && let turn = next.fetch_add(1, Relaxed)
                && turn < count
            {
                let (index, help) = visit.turn(turn);
                let outlook = site(index).map_or(Ok(Some(Outlook::default())), |site| {
                    self.outlook(&site, help, &mut lookup, must_stop)
                });
                has_failed.fetch_or(!matches!(outlook, Ok(Some(_))), Relaxed);
                done.push((index, outlook));
                after_each(turn);
            }
            done
        };
        let mut done =
            thread::scope(|scope| {
                // If the system refuses a thread, those that did start do the work.
                let spawn = |_| thread::Builder::new().spawn_scoped(scope, || work(&mut |_| {})).ok();
                let helpers: Vec<_> = (1..watch.threads.min(count)).filter_map(spawn).collect();
                let mut reported = Instant::now();
                let mut done = work(&mut |turn| {
                    if reported.elapsed() >= BETWEEN_REPORTS {
                        reported = Instant::now();
                        (watch.on_progress)(turn as f64 / count as f64);
                    }
                });
                done.extend(helpers.into_iter().flat_map(|helper| {
                    helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                }));
                done
            });
        done.sort_unstable_by_key(|&(index, _)| index);
        Ok(done.into_iter().map(|(_, outlook)| outlook).collect::<Result<_, Missing>>()?)
    }

    /// The heights that an eye can have on a site, and how far each looks.
    fn masts_on(&self, site: &Site) -> Masts {
        let allowed = |reach: f64| reach.min(self.parts.reach_of(site.max_diameter));
        let (masts, reaches) = match (site.installed_diameter, site.height) {
            (Some(diameter), height) => {
                (vec![height.unwrap_or(self.optics.height)], vec![self.parts.reach_of(diameter)])
            }
            (None, Some(height)) => (vec![height], vec![allowed(self.parts.longest_reach())]),
            (None, None) => (self.masts.clone(), self.reaches.iter().copied().map(allowed).collect()),
        };
        Masts::new(masts, reaches.into_iter().map(|reach: f64| reach.max(0.0) + SPARE_REACH).collect())
    }

    /// Those of which a sensor there can hold a part, in rising order.
    fn steps_near(&self, site: Position, reach: f64, lookup: &mut Option<Lookup>) -> Vec<Range<usize>> {
        let point = Point::from(site);
        lookup.take_if(|last| point.chord_squared(&last.centre).sqrt() + reach > last.radius);
        let Lookup { chunks, .. } = lookup.get_or_insert_with(|| {
            let radius = reach * (1.0 + SPARE_LOOKUP);
            Lookup { centre: point.xyz, radius, chunks: self.lines.chunks_near(&point, radius) }
        });
        let runs = View { lines: &self.lines, site: &point, near: chunks }.runs(reach);
        let mut end = 0;
        let steps = |run: Span| {
            let start = self.first_cut(end, |cut| cut > run.from).saturating_sub(1).max(end);
            end = self.first_cut(start, |cut| cut >= run.to).min(self.targets_before.len() - 1);
            start..end
        };
        runs.into_iter().map(steps).filter(|steps| !steps.is_empty()).collect()
    }

    /// Looks near `from` first, since the runs of a network are short and close together.
    fn first_cut(&self, from: usize, is_far_enough: impl Fn(f64) -> bool) -> usize {
        let rest = &self.cuts[from..];
        let near = rest.get(..NEAR_CUTS).filter(|near| is_far_enough(near[NEAR_CUTS - 1]));
        from + match near {
            Some(near) => near.iter().filter(|&&cut| !is_far_enough(cut)).count(),
            None => rest.partition_point(|&cut| !is_far_enough(cut)),
        }
    }

    /// `None` if it had to stop.
    pub fn outlook(
        &self,
        site: &Site,
        help: Option<Help>,
        lookup: &mut Option<Lookup>,
        must_stop: &dyn Fn() -> bool,
    ) -> Result<Option<Outlook>, Missing> {
        let masts = self.masts_on(site);
        let near = self.steps_near(site.position, masts.longest_reach(), lookup);
        let longest = masts.longest_reach() + self.optics.step.unwrap_or(0.0) * self.parts.unit;
        let mut eye = match Eye::new(&self.scene, site.position, &masts, longest, help) {
            Err(_) if near.is_empty() => return Ok(Some(Outlook::default())),
            eye => eye?,
        };
        let before = |step: usize| self.targets_before[step] as usize;
        for joined in near.chunk_by(|a, b| before(a.end) == before(b.start)) {
            let end = before(joined[joined.len() - 1].end);
            for first in (before(joined[0].start)..end).step_by(RAYS_BETWEEN_CHECKS) {
                if must_stop() {
                    return Ok(None);
                }
                eye.look(first..end.min(first + RAYS_BETWEEN_CHECKS))?;
            }
        }
        let mut by_mast = vec![Vec::<[u32; 2]>::new(); masts.heights.len()];
        for seen in &eye.seen {
            for steps in self.steps[seen.targets.clone()].chunk_by(|a, b| a + 1 == *b) {
                let (from, to) = (steps[0], steps[0] + steps.len() as u32);
                for mast in masts.seeing(seen.verdict) {
                    match by_mast[mast].last_mut() {
                        Some(run) if run[1] == from => run[1] = to,
                        _ => by_mast[mast].push([from, to]),
                    }
                }
            }
        }
        if by_mast.iter().all(Vec::is_empty) {
            by_mast.clear();
        }
        Ok(Some(Outlook { elevation: eye.ground, by_mast: by_mast.into_iter().map(Into::into).collect() }))
    }
}

/// Each line, as it was given, into the fewest equal steps of at most `longest` metres. What lies between two
/// chains becomes a step too.
fn cut_into_steps(lines: &Lines, longest: f64) -> Result<Vec<f64>, Error> {
    let mut given: Vec<Span> =
        lines.given.iter().map(|line| line.span).filter(|span| span.length() > 0.0).collect();
    given.sort_by(|a, b| a.from.total_cmp(&b.from));
    let steps = |span: &Span| (span.length() / longest * (1.0 - 1e-9)).ceil().max(1.0);
    let count = given.iter().map(steps).sum::<f64>() as u64;
    if count > MAX_STEPS {
        return Err(Error::TooMany {
            what: "steps of sight",
            count,
            limit: MAX_STEPS,
            advice: "give a larger --sight-step",
        });
    }
    let ends = |span: Span| {
        let count = steps(&span);
        (0..count as u64).map(move |step| span.from + span.length() * step as f64 / count).chain([span.to])
    };
    let mut cuts: Vec<f64> = given.into_iter().flat_map(ends).collect();
    cuts.dedup();
    Ok(cuts)
}
