//! Lines, sites and areas from all the files of one command.

mod lines;
mod sites;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use linecover_common::ground::PrioritySource;
use linecover_common::{Area, Position};

use super::choice::{Chooser, Pick};
use super::crs::Vicinity;
use super::forbidden::Areas;
use super::kinds::{self, Loaded};
use super::layer::{Feature, Intake, Interest, Layer, Shape};
use super::numbering::SiteCount;
use super::options::{Flag, Flags, Role};
use super::placing::Placer;
use super::priorities::Priorities;
use super::report::report;
use super::{MapError, MapOptions, Source};
use crate::text::{joined, quoted};

/// Read the lines first, then the sites, then the areas, and call [`finish`](Self::finish) at the end.
/// Each result comes with notes on its file.
pub struct MapReader {
    flags: Flags,
    forbidden_files: Vec<PathBuf>,
    /// It can be read only once, and may be given for several things.
    standard_input: Option<Vec<u8>>,
    line_samples: Vec<Position>,
    straight_lines: Vec<Vec<Position>>,
    /// What the files so far have had, for when a flag fits none of them.
    layer_names: BTreeSet<String>,
    keys: Option<BTreeSet<String>>,
    site_count: SiteCount,
    vicinity: Vicinity,
    priorities: Priorities,
}

impl MapReader {
    pub fn new(options: &MapOptions) -> Result<Self, MapError> {
        let (forbidden_files, standard_input, layer_names, keys, site_count) = Default::default();
        Ok(Self {
            flags: Flags::parse(options)?,
            forbidden_files,
            standard_input,
            line_samples: Vec::new(),
            straight_lines: Vec::new(),
            layer_names,
            keys,
            site_count,
            vicinity: Vicinity::default(),
            priorities: Priorities::default(),
        })
    }

    /// Names the files that areas will be read from. If one also gives the lines, a flag that fits its
    /// polygons is for the areas.
    #[must_use]
    pub fn with_forbidden_files(self, paths: &[PathBuf]) -> Self {
        Self { forbidden_files: paths.iter().map(|path| identity(path)).collect(), ..self }
    }

    /// Names the properties that say how much each line matters.
    pub fn with_priorities(self, source: &PrioritySource) -> Result<Self, MapError> {
        Ok(Self { priorities: Priorities::new(source)?, ..self })
    }

    pub fn areas(&mut self, source: Source) -> Result<(Vec<Area>, Vec<String>), MapError> {
        let file = self.load(source)?;
        let (layers, notes) = self.parse(&file, Role::Forbid, None)?;
        let mut areas = Areas::new(&self.line_samples);
        let notes = self.visit(source, (&layers, notes), Role::Forbid, |placer, _, feature, shape| {
            if let Shape::Polygon(rings) = shape {
                let rings = rings.iter().map(|ring| placer.ring(ring));
                areas.add(rings.collect::<Result<_, _>>()?, feature.number);
            }
            Ok(())
        })?;
        let (areas, doubts) = areas.finish();
        Ok((areas, [notes, doubts].concat()))
    }

    /// Notes on the flags that had no effect. One that should have picked something, and did not, is an error.
    pub fn finish(self) -> Result<Vec<String>, MapError> {
        let all = |names: &BTreeSet<String>| joined(names.iter().map(|name| quoted(name)), 50);
        let without_effect = |name: &str, text: &str, reason: &str| {
            format!("--{name} {} has no effect, since {reason}", quoted(text))
        };
        let mut notes: Vec<String> = Flag::unused(&self.flags.crs)
            .map(|flag| {
                without_effect("crs", &flag.text, "it is only for files that lack a coordinate system")
            })
            .collect();
        for flag in Flag::unused(&self.flags.layers) {
            if !self.layer_names.is_empty() {
                return Err(MapError::NoSuchLayer {
                    wanted: flag.text.clone(),
                    found: all(&self.layer_names),
                });
            }
            notes.push(without_effect("layer", &flag.text, "no file has layers"));
        }
        for flag in Flag::unused(&self.flags.filters) {
            if let Some(keys) = &self.keys {
                let found = if keys.is_empty() {
                    "the maps have no properties".into()
                } else {
                    format!("the maps have {}", all(keys))
                };
                return Err(MapError::NoSuchKey { wanted: flag.text.clone(), found });
            }
            notes.push(without_effect("where", &flag.text, "no map is read"));
        }
        Ok(notes)
    }

    fn load<'a>(&mut self, source: Source<'a>) -> Result<Loaded<'a>, MapError> {
        match (source, &self.standard_input) {
            (Source::Path(path), Some(bytes)) if path == Path::new("-") => {
                Ok(Loaded { bytes: Cow::Owned(bytes.clone()), path: None })
            }
            (Source::Path(path), None) if path == Path::new("-") => {
                Loaded::new(source).inspect(|file| self.standard_input = Some(file.bytes.to_vec()))
            }
            _ => Loaded::new(source),
        }
    }

    fn parse(
        &mut self,
        file: &Loaded,
        role: Role,
        encoding: Option<&str>,
    ) -> Result<(Vec<Layer>, Vec<String>), MapError> {
        let filters =
            self.flags.filters.iter().map(|flag| &flag.value).chain(self.priorities.filters()).collect();
        let interest = if role == Role::Sites { Interest::Sites } else { Interest::Shapes };
        let mut intake = Intake::new(filters, interest, encoding);
        let layers = kinds::parse(file, &mut intake)?;
        self.layer_names
            .extend(layers.iter().map(|layer| layer.name.clone()).filter(|name| !name.is_empty()));
        self.keys.get_or_insert_default().extend(layers.iter().flat_map(|layer| layer.keys.iter().cloned()));
        Ok((layers, intake.notes))
    }

    /// Hands each chosen shape to `take`, and gives all the notes on the file.
    fn visit<'a>(
        &self,
        source: Source,
        (layers, mut notes): (&'a [Layer], Vec<String>),
        role: Role,
        mut take: impl FnMut(&mut Placer, &'a Layer, &'a Feature, &Shape) -> Result<(), MapError>,
    ) -> Result<Vec<String>, MapError> {
        let is_also_forbidden = role == Role::Route
            && matches!(source, Source::Path(path) if self.forbidden_files.contains(&identity(path)));
        let picks = Chooser { flags: &self.flags, role, is_also_forbidden }.choose(layers, &mut notes)?;
        let mut systems = BTreeSet::new();
        for &Pick { layer, kind, ref features } in &picks {
            let shapes = || {
                features
                    .iter()
                    .flat_map(|&feature| feature.shapes_of(kind).map(move |shape| (feature, shape)))
            };
            let in_layer = |cause: MapError| cause.in_layer(&layer.name);
            let vertices = shapes().flat_map(|(_, shape)| shape.vertices());
            let mut placer = Placer::new(&layer.system, vertices, &self.flags, role).map_err(in_layer)?;
            for (feature, shape) in shapes() {
                if let Err(cause) = take(&mut placer, layer, feature, shape) {
                    let placed = |cause: MapError| in_layer(cause.in_feature(feature.number));
                    let lines = if role == Role::Route { &Vicinity::default() } else { &self.vicinity };
                    placer.excuse((feature.number, shape.vertices()), lines, cause, placed)?;
                }
            }
            notes.extend(placer.excused(shapes().count(), "feature")?);
            systems.extend(placer.system());
            notes.extend(placer.notes());
        }
        notes.dedup();
        Ok([report(layers, &picks, role, &Vec::from_iter(systems)), notes].concat())
    }
}

fn identity(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.into())
}
