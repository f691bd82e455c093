//! The rays from one place. Most get their verdict from a skim, and the rest from the exact walk.

use std::ops::Range;

use super::eight::{Instructions, Portable};
use super::patch::Patch;
use super::path::{Fan, Path, STRAY};
use super::ray::{Ray, TOUCH};
use super::scene::{Missing, Scene, Target};
use super::skim::{Beam, Profile};
use crate::Position;
use crate::ground::geometry::Point;

/// A question about one target.
#[derive(Clone, Debug, PartialEq)]
pub struct Look {
    pub target: usize,
    pub metres: f64,
    /// Those to try. The ones that are too low are taken off its start.
    pub masts: Range<usize>,
}

pub struct Eye<'a> {
    scene: &'a Scene<'a>,
    patch: Option<&'a Patch>,
    point: Point,
    /// Its elevation.
    pub ground: f64,
    /// East and north.
    axes: [[f64; 3]; 2],
    fans: Vec<Fan<'a>>,
    paths: Vec<Path>,
    beams: Vec<Option<Beam>>,
    /// The metres to where the last ray was blocked, if it was.
    blocker: Option<f32>,
}

impl<'a> Eye<'a> {
    /// It is quickest for targets within `reach` metres, and within the patch.
    pub fn new(scene: &'a Scene, patch: Option<&'a Patch>, position: Position, reach: f64) -> Result<Self, Missing> {
        let ((north, across), (y, x)) =
            (position.latitude.to_radians().sin_cos(), position.longitude.to_radians().sin_cos());
        Ok(Self {
            scene,
            patch,
            point: position.into(),
            ground: scene.terrain.elevation(position).ok_or(Missing(position))?,
            axes: [[-y, x, 0.0], [-north * x, -north * y, across]],
            fans: scene.layers.iter().map(|layer| Fan::new(layer.grid, position, reach)).collect(),
            paths: scene.layers.iter().map(|_| Path::default()).collect(),
            beams: Vec::new(),
            blocker: None,
        })
    }

    #[inline]
    pub fn distance(&self, target: usize) -> f64 {
        self.point.distance(&self.scene.targets[target].point)
    }

    /// The `masts` are in rising order. It is quickest if each target is next to the one before.
    pub fn answer(&mut self, looks: &mut [Look], masts: &[f64]) -> Result<(), Missing> {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = pulp::x86::V3::try_new() {
            // A closure would not be inlined, and so not be compiled for AVX2.
            struct Call<'a, 'b>(pulp::x86::V3, &'a mut Eye<'b>, &'a mut [Look], &'a [f64]);
            impl pulp::NullaryFnOnce for Call<'_, '_> {
                type Output = Result<(), Missing>;

                #[inline(always)]
                fn call(self) -> Self::Output {
                    self.1.answer_with(self.0, self.2, self.3)
                }
            }
            return avx2.vectorize(Call(avx2, self, looks, masts));
        }
        self.answer_with(Portable, looks, masts)
    }

    #[inline(always)]
    pub(super) fn answer_with(
        &mut self,
        instructions: impl Instructions,
        looks: &mut [Look],
        masts: &[f64],
    ) -> Result<(), Missing> {
        // In a loop of their own, the beams do not wait for each other's verdicts.
        self.beams.clear();
        self.beams.resize(looks.len(), None);
        if let Some(patch) = self.patch {
            let (layer, fan, tallest) = (&self.scene.layers[0], &self.fans[0], masts.last().copied().unwrap_or(0.0));
            let stray = STRAY / layer.grid.cell;
            for (at, &Look { target, metres, .. }) in looks.iter().enumerate() {
                let (Target { point, top }, end) = (&self.scene.targets[target], layer.targets[target]);
                let rise = self.scene.bulge * metres * metres;
                let profile = Profile { top: *top, ground: self.ground, tallest, rise };
                if let Some(cubic) = fan.near(metres, self.offset(point), end) {
                    self.beams[at] = Beam::new(patch, &cubic, end, stray, metres, profile);
                }
            }
        }
        for (at, look) in looks.iter_mut().enumerate() {
            let masts = &masts[look.masts.clone()];
            let plain = match (&self.beams[at], self.patch) {
                (Some(beam), Some(patch)) => beam.blind_masts(instructions, patch, masts, &mut self.blocker),
                _ => None,
            };
            look.masts.start += match plain {
                Some(blind) => blind,
                None => self.walk(look.target, look.metres, masts)?,
            };
        }
        Ok(())
    }

    /// The metres to the east and north.
    #[inline(always)]
    fn offset(&self, to: &Point) -> [f64; 2] {
        let ([x, y, z], from, [east, north]) = (to.xyz, self.point.xyz, self.axes);
        let (x, y, z) = (x - from[0], y - from[1], z - from[2]);
        [east[0] * x + east[1] * y, north[0] * x + north[1] * y + north[2] * z]
    }

    /// How many of the masts are too low.
    #[inline(never)]
    fn walk(&mut self, target: usize, metres: f64, masts: &[f64]) -> Result<usize, Missing> {
        let (Scene { layers, bulge, .. }, Target { point, top }) = (self.scene, &self.scene.targets[target]);
        let rise = bulge * metres * metres;
        if layers.is_empty() {
            return Ok(masts.partition_point(|mast| mast.sqrt() + top.sqrt() + TOUCH < rise.sqrt()));
        }
        let offset = self.offset(point);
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
            blocked_at: f64::from(self.blocker.unwrap_or(0.0)) / metres,
            missing_at: None,
        };
        let is_seen = (0..layers.len()).all(|layer| ray.walk(layer));
        if ray.blind > 0 {
            self.blocker = Some((ray.blocked_at * metres) as f32);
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
