//! The lines of a file.

use linecover_common::Position;
use linecover_common::ground::Priority;

use super::MapReader;
use crate::map::fixes::{Fixes, Origin};
use crate::map::geodesics::Geodesics;
use crate::map::kinds::{GPX, KML};
use crate::map::layer::{Layer, Shape};
use crate::map::options::Role;
use crate::map::outline::{Holes, lines_of};
use crate::map::{MapError, Source};

/// Of each file of lines, this many positions tell where the plan is.
const LINE_SAMPLES: usize = 1000;

impl MapReader {
    /// No line is empty, and none repeats a position at once.
    pub fn lines(&mut self, source: Source) -> Result<(Vec<Vec<Position>>, Vec<String>), MapError> {
        self.lines_with(source, Holes::Covered)
    }

    pub(crate) fn lines_with(
        &mut self,
        source: Source,
        holes: Holes,
    ) -> Result<(Vec<Vec<Position>>, Vec<String>), MapError> {
        let (mut lines, mut hole_count) = (Vec::new(), 0);
        let (mut fixes, mut geodesics) = (Fixes::default(), Geodesics::default());
        let file = self.load(source)?;
        let (layers, notes) = self.parse(&file, Role::Route, None)?;
        // Each shape's layer and feature, and how many lines it gave.
        let mut sources = Vec::new();
        let mut notes =
            self.visit(source, (&layers, notes), Role::Route, |placer, layer, feature, shape| {
                let before = lines.len();
                if let Shape::Line(line) = shape {
                    let line = fixes.sift(placer.line(line)?, origin_of(layer), feature.number);
                    let line = if layer.format == KML { geodesics.follow(line)? } else { line };
                    lines.extend(Some(line).filter(|line| !line.is_empty()));
                } else if let Shape::Polygon(rings) = shape {
                    hole_count += rings.len() - 1;
                    for ring in &rings[..if holes == Holes::Covered { rings.len() } else { 1 }] {
                        lines.extend(lines_of(placer.ring(ring)?));
                    }
                }
                sources.push((layer, feature, lines.len() - before));
                Ok(())
            })?;
        for (layer, feature, count) in sources {
            let added = self.priorities.add(layer, &feature.properties, count);
            added.map_err(|cause| cause.in_feature(feature.number).in_layer(&layer.name))?;
        }
        notes.extend(fixes.notes().chain(geodesics.note()));
        if lines.is_empty() {
            return Err(MapError::NoShape { wanted: "line", need: "a route must be one", remarks: notes });
        }
        self.straight_lines.extend(geodesics.into_given());
        let vertices: usize = lines.iter().map(Vec::len).sum();
        self.line_samples.extend(lines.iter().flatten().step_by(1 + vertices / LINE_SAMPLES));
        notes.extend(holes.note(hole_count));
        self.vicinity.add(&lines);
        Ok((lines, notes))
    }

    /// The lines of KML files with long legs as earlier releases read them: straight in longitude and latitude.
    pub fn take_straight_lines(&mut self) -> Vec<Vec<Position>> {
        std::mem::take(&mut self.straight_lines)
    }

    /// Once all lines are read: one for each, or none without `with_priorities`; and notes on them.
    pub fn take_priorities(&mut self) -> Result<(Vec<Priority>, Vec<String>), MapError> {
        std::mem::take(&mut self.priorities).finish()
    }
}

fn origin_of(layer: &Layer) -> Origin {
    match layer.format {
        GPX => Origin::Recorded,
        KML => Origin::Either,
        _ => Origin::Drawn,
    }
}
