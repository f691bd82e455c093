//! What can be seen from one place.
//!
//! Rays are taken eight at a time. Most are blocked where the ray to the same target was from the eye before, or where
//! the ray before was. The others are skimmed, and the few that are too close to call get the exact walk.

use std::ops::Range;

use super::beams::{CHORD_ERROR, Lamp};
use super::eight::{Instructions, Portable};
use super::masts::{Masts, Run, Verdict};
use super::patch::Patch;
use super::path::{Fan, Path};
use super::ray::{Ray, TOUCH};
use super::scene::{Missing, Scene, Target};
use super::skim::Skim;
use crate::Position;
use crate::ground::geometry::Point;

/// What an eye has from those before it. It changes no answer.
pub struct Help<'a> {
    pub(super) patch: &'a Patch,
    /// For each target and seven more, the strip in which a ray to it was last blocked, or else 0.
    pub(super) blockers: &'a mut [f32],
}

pub struct Eye<'a> {
    scene: &'a Scene<'a>,
    masts: &'a Masts,
    point: Point,
    /// Its elevation.
    pub ground: f64,
    /// East and north.
    axes: [[f64; 3]; 2],
    fans: Vec<Fan<'a>>,
    paths: Vec<Path>,
    help: Option<(Lamp<'a>, &'a mut [f32])>,
    /// The metres to where the last ray was blocked, or else 0.
    blocker: f64,
    /// The targets that some mast sees, in the order in which they were looked at.
    pub seen: Vec<Run>,
}

impl<'a> Eye<'a> {
    /// It is quickest for targets within `reach` metres.
    pub fn new(
        scene: &'a Scene,
        position: Position,
        masts: &'a Masts,
        reach: f64,
        help: Option<Help<'a>>,
    ) -> Result<Self, Missing> {
        let ((north, across), (y, x)) =
            (position.latitude.to_radians().sin_cos(), position.longitude.to_radians().sin_cos());
        let (point, axes) = (position.into(), [[-y, x, 0.0], [-north * x, -north * y, across]]);
        let ground = scene.terrain.elevation(position).ok_or(Missing(position))?;
        let fans: Vec<_> = scene.layers.iter().map(|layer| Fan::new(layer.grid, position, reach)).collect();
        let help = help.and_then(|Help { patch, blockers }| {
            Some((
                Lamp::new((scene, patch), (&point, axes, fans.first()?), ground, *masts.heights.last()?)?,
                blockers,
            ))
        });
        let paths = fans.iter().map(|_| Path::default()).collect();
        Ok(Self { scene, masts, point, ground, axes, fans, paths, help, blocker: 0.0, seen: Vec::new() })
    }

    pub fn look(&mut self, targets: Range<usize>) -> Result<(), Missing> {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = pulp::x86::V3::try_new() {
            // A closure would not be inlined, and so not be compiled for AVX2.
            struct Call<'a, 'b>(pulp::x86::V3, &'a mut Eye<'b>, Range<usize>);
            impl pulp::NullaryFnOnce for Call<'_, '_> {
                type Output = Result<(), Missing>;

                #[inline(always)]
                fn call(self) -> Self::Output {
                    self.1.look_with(self.0, self.2)
                }
            }
            return avx2.vectorize(Call(avx2, self, targets));
        }
        self.look_with(Portable, targets)
    }

    #[inline(always)]
    pub(super) fn look_with(
        &mut self,
        instructions: impl Instructions,
        mut targets: Range<usize>,
    ) -> Result<(), Missing> {
        let Some((lamp, blockers)) = self.help.take() else {
            return targets.try_for_each(|target| self.look_exactly(target));
        };
        for first in targets.clone().step_by(8) {
            let beams = lamp.beams(instructions, first);
            let nearest = beams.metres - beams.metres.load(&self.scene.columns.half, first);
            let (bands, tallest, room) = self.masts.sort(nearest);
            let plain = beams.sound & room.beyond((beams.metres + beams.metres - nearest) * CHORD_ERROR);
            let mut open = (1_u32 << (targets.end - first).min(8)) - 1;
            let known = nearest.load(blockers, first);
            if known.above(0.0) != 0 {
                open &= !(beams.blocked_at(lamp.patch, known, tallest) & plain);
            }
            let (strips, per_metre) = (beams.span + beams.behind + 0.5, beams.span / beams.metres);
            if open != 0 && self.blocker > 0.0 {
                let likely = (strips - per_metre * self.blocker as f32).floor();
                let blocked = beams.blocked_at(lamp.patch, likely, tallest) & plain & open;
                open &= !blocked;
                lanes(blocked).for_each(|lane| blockers[first + lane] = likely.1[lane]);
            }
            for lane in lanes(open) {
                if plain >> lane & 1 == 0 {
                    self.look_exactly(first + lane)?;
                    continue;
                }
                let band = bands.1[lane] as usize;
                let masts = self.masts.of_band(band);
                if masts.is_empty() {
                    continue;
                }
                let likely = if self.blocker > 0.0 {
                    (strips.1[lane] - per_metre.1[lane] * self.blocker as f32).floor()
                } else {
                    0.0
                };
                let mut skim = Skim::new(beams.only(lane), lamp.patch, &self.masts.heights[masts.clone()]);
                let Some(blind) = skim.blind_masts(likely) else {
                    self.look_exactly(first + lane)?;
                    continue;
                };
                let metres = (strips.1[lane] - 0.5 - skim.blocker) / per_metre.1[lane];
                self.blocker = if blind > 0 { metres.into() } else { 0.0 };
                blockers[first + lane] = if blind == masts.len() { skim.blocker } else { 0.0 };
                self.note(first + lane, Verdict { band, lowest: masts.start + blind });
            }
        }
        self.help = Some((lamp, blockers));
        Ok(())
    }

    #[inline(always)]
    fn note(&mut self, target: usize, verdict: Verdict) {
        match self.seen.last_mut() {
            _ if verdict.lowest == self.masts.of_band(verdict.band).end => {}
            Some(run) if run.targets.end == target && run.verdict == verdict => run.targets.end += 1,
            _ => self.seen.push(Run { targets: target..target + 1, verdict }),
        }
    }

    #[inline(never)]
    fn look_exactly(&mut self, target: usize) -> Result<(), Missing> {
        let (Target { point, half, .. }, masts) = (&self.scene.targets[target], self.masts);
        let metres = self.point.distance(point);
        let band = masts.band(metres - half);
        let tried = masts.of_band(band);
        if !tried.is_empty() {
            let lowest = tried.start + self.walk(target, metres, &masts.heights[tried])?;
            self.note(target, Verdict { band, lowest });
        }
        Ok(())
    }

    /// How many of the masts are too low.
    fn walk(&mut self, target: usize, metres: f64, masts: &[f64]) -> Result<usize, Missing> {
        let (Scene { layers, bulge, .. }, Target { point, top, .. }) =
            (self.scene, &self.scene.targets[target]);
        let rise = bulge * metres * metres;
        if layers.is_empty() {
            return Ok(masts.partition_point(|mast| mast.sqrt() + top.sqrt() + TOUCH < rise.sqrt()));
        }
        let offset =
            self.axes.map(|axis| (0..3).map(|at| axis[at] * (point.xyz[at] - self.point.xyz[at])).sum());
        for ((fan, path), layer) in self.fans.iter().zip(&mut self.paths).zip(layers) {
            fan.trace(metres, offset, point.position, layer.targets[target], path);
        }
        let mut ray = Ray {
            layers,
            paths: &self.paths,
            masts,
            ground: self.ground,
            top: *top,
            rise,
            blind: 0,
            blocked_at: self.blocker / metres,
            missing_at: None,
        };
        let is_seen = (0..layers.len()).all(|layer| ray.walk(layer));
        if ray.blind > 0 {
            self.blocker = ray.blocked_at * metres;
        }
        match ray.missing_at.filter(|_| is_seen) {
            Some(share) => {
                let azimuth = self.point.position.towards(point.position).1;
                Err(Missing(self.point.position.moved(share * metres, azimuth)))
            }
            None => Ok(ray.blind),
        }
    }
}

/// Those whose bits are set.
#[inline(always)]
fn lanes(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then_some(bits.trailing_zeros() as usize % 8);
        bits &= bits.wrapping_sub(1);
        lane
    })
}
