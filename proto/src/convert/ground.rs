//! Ground instances and their plans.

use std::sync::Arc;

use linecover_common::any::Abilities;
use linecover_common::ground::{Goal, Parts, PrioritySource, Sight};
use linecover_common::search::Malformed;
use linecover_common::{Area, Cause, Ground, Position, Priority, Required, Sensor, Site, Stretch};

use super::{ConvertError, required};
use crate::v1;

impl From<&[Position]> for v1::Line {
    fn from(line: &[Position]) -> Self {
        let (longitude, latitude) =
            line.iter().map(|position| (position.longitude, position.latitude)).unzip();
        Self { longitude, latitude }
    }
}

impl TryFrom<v1::Line> for Vec<Position> {
    type Error = ConvertError;

    fn try_from(v1::Line { longitude, latitude }: v1::Line) -> Result<Self, ConvertError> {
        Malformed::unless(
            longitude.len() == latitude.len(),
            "a line does not have a latitude for each longitude",
        )?;
        Ok(longitude
            .into_iter()
            .zip(latitude)
            .map(|(longitude, latitude)| Position::new(longitude, latitude))
            .collect())
    }
}

impl From<&Ground> for v1::Ground {
    fn from(ground: &Ground) -> Self {
        Self { sight: ground.parts().sight.as_deref().map(Into::into), ..Self::without_sight(ground) }
    }
}

impl v1::Ground {
    pub(super) fn without_sight(ground: &Ground) -> Self {
        let parts = ground.parts();
        let lines = |lines: &[Vec<Position>]| lines.iter().map(|line| line[..].into()).collect();
        let site = |site: &Site| v1::Site {
            row: site.row.map(|row| row as u64),
            name: site.name.clone(),
            longitude: site.position.longitude,
            latitude: site.position.latitude,
            site_cost: site.cost,
            max_diameter: Some(site.max_diameter).filter(|limit| limit.is_finite()),
            installed_diameter: site.installed_diameter,
            height: site.height,
            required: site.required.as_ref().map(|required| match required {
                Required::Model(name) => name.clone(),
                _ => String::new(),
            }),
            excluded: site.is_excluded,
        };
        Self {
            stock: Some(v1::Instance::of_stock(&parts.stock, 0.0)),
            lines: lines(&parts.lines),
            sites: parts.sites.iter().map(site).collect(),
            forbidden: parts.forbidden.iter().map(|area| v1::Area { rings: lines(area.rings()) }).collect(),
            unit_metres: Some(parts.unit),
            margin: parts.margin,
            spacing: parts.spacing,
            offset: parts.offset,
            generated: Some(parts.generated().into()),
            cover: match parts.goal {
                Goal::Share(share) => (share < 1.0).then_some(v1::ground::Cover::Share(share)),
                Goal::Reachable => Some(v1::ground::Cover::Reachable(true)),
                Goal::Budget(budget) => Some(v1::ground::Cover::Budget(budget)),
            },
            weights: parts.priorities.iter().map(|priority| priority.weight).collect(),
            must_cover: parts.priorities.iter().map(|priority| priority.must_cover).collect(),
            weight_key: parts.priority_source.weight.clone(),
            must_cover_conditions: parts.priority_source.must_cover.clone(),
            redundancy: Some(parts.redundancy).filter(|&times| times > 1),
            optics: parts.optics.as_ref().map(|optics| v1::Optics::new(optics, &parts.stock)),
            sight: None,
            has_chosen_sites: parts.has_chosen_sites,
            needs: ground.needs().bits(),
        }
    }
}

impl TryFrom<v1::Ground> for Ground {
    type Error = ConvertError;

    fn try_from(message: v1::Ground) -> Result<Self, ConvertError> {
        let site = |message: v1::Site| {
            let mut site =
                Site::new(Position::new(message.longitude, message.latitude)).with_name(message.name);
            site.row = message.row.map(|row| row as usize);
            (site.cost, site.installed_diameter) = (message.site_cost, message.installed_diameter);
            (site.height, site.is_excluded) = (message.height, message.excluded);
            site.required = message
                .required
                .map(|name| if name.is_empty() { Required::AnyModel } else { Required::Model(name) });
            site.with_max_diameter(message.max_diameter.unwrap_or(f64::INFINITY))
        };
        let area = |message: v1::Area| {
            let mut rings = message.rings.into_iter().map(Vec::try_from);
            let outline = Area::new(required(rings.next(), "rings")??);
            rings.try_fold(outline, |area, hole| Ok::<_, ConvertError>(area.with_hole(hole?)))
        };
        let is_known = Abilities::from_bits(message.needs).bits() == message.needs;
        Malformed::unless(is_known, "the job needs a later release of linecover")?;
        let marked = message.weights.len().max(message.must_cover.len());
        Malformed::unless(marked <= message.lines.len(), "there are more weights or marks than lines")?;
        let priority = |line: usize| {
            Priority::new(message.weights.get(line).copied().unwrap_or(1.0))
                .with_must_cover(message.must_cover.get(line) == Some(&true))
        };
        let mut defaults = Parts::new(required(message.stock, "stock")?.try_into()?);
        let parts = Parts {
            goal: match message.cover {
                Some(v1::ground::Cover::Share(share)) => Goal::Share(share),
                Some(v1::ground::Cover::Reachable(true)) => Goal::Reachable,
                Some(v1::ground::Cover::Budget(budget)) => Goal::Budget(budget),
                _ => Goal::ALL,
            },
            priorities: (0..marked).map(priority).collect(),
            priority_source: PrioritySource {
                weight: message.weight_key,
                must_cover: message.must_cover_conditions,
            },
            redundancy: message.redundancy.unwrap_or(1),
            optics: message.optics.map(|optics| optics.unpack(&mut defaults.stock)).transpose()?,
            sight: message.sight.map(Sight::try_from).transpose()?.map(Arc::new),
            lines: message.lines.into_iter().map(Vec::try_from).collect::<Result<_, _>>()?,
            sites: message.sites.into_iter().map(site).collect(),
            forbidden: message.forbidden.into_iter().map(area).collect::<Result<_, _>>()?,
            has_chosen_sites: message.has_chosen_sites,
            unit: message.unit_metres.unwrap_or(defaults.unit),
            margin: message.margin,
            spacing: message.spacing,
            offset: message.offset,
            generated: message.generated.map(Vec::try_from).transpose()?,
            ..defaults
        };
        Ok(parts.try_into()?)
    }
}

impl v1::Ground {
    pub(super) fn without_names(mut self) -> Self {
        // A site requires a model by its name.
        if self.sites.iter().all(|site| site.required.as_ref().is_none_or(String::is_empty)) {
            self.stock.iter_mut().for_each(|stock| stock.name.clear());
        }
        self.sites.iter_mut().for_each(|site| site.name.clear());
        self.optics.iter_mut().for_each(|optics| optics.terrain.clear());
        self
    }
}

impl From<&Sensor> for v1::Sensor {
    fn from(sensor: &Sensor) -> Self {
        let Sensor { row, diameter, cost, position: Position { longitude, latitude }, site, .. } = *sensor;
        Self {
            row: row as u64,
            name: sensor.name.clone(),
            diameter,
            cost,
            longitude,
            latitude,
            site: site.map(|row| row as u64),
            covers: sensor.covers,
            covers_alone: sensor.covers_alone,
            height: sensor.height,
            ground_elevation: sensor.ground_elevation,
            stretches: sensor.stretches.iter().map(|line| line[..].into()).collect(),
        }
    }
}

impl TryFrom<v1::Sensor> for Sensor {
    type Error = ConvertError;

    fn try_from(message: v1::Sensor) -> Result<Self, ConvertError> {
        let mut sensor = Self::default();
        (sensor.row, sensor.name, sensor.site) =
            (message.row as usize, message.name, message.site.map(|row| row as usize));
        (sensor.diameter, sensor.cost) = (message.diameter, message.cost);
        sensor.position = Position::new(message.longitude, message.latitude);
        sensor.covers_alone = message.covers_alone;
        (sensor.covers, sensor.height, sensor.ground_elevation) =
            (message.covers, message.height, message.ground_elevation);
        sensor.stretches = message.stretches.into_iter().map(Vec::try_from).collect::<Result<_, _>>()?;
        Ok(sensor)
    }
}

impl From<&Stretch> for v1::Stretch {
    fn from(stretch: &Stretch) -> Self {
        let cause = if stretch.cause == Cause::Skipped { v1::Cause::Skipped } else { v1::Cause::Unreachable };
        Self {
            line: Some(stretch.line[..].into()),
            length: stretch.length,
            cause: cause.into(),
            must_cover: stretch.must_cover,
        }
    }
}

impl TryFrom<v1::Stretch> for Stretch {
    type Error = ConvertError;

    fn try_from(message: v1::Stretch) -> Result<Self, ConvertError> {
        let mut stretch = Self::default();
        stretch.cause =
            if message.cause() == v1::Cause::Skipped { Cause::Skipped } else { Cause::Unreachable };
        (stretch.line, stretch.length) = (required(message.line, "line")?.try_into()?, message.length);
        stretch.must_cover = message.must_cover;
        Malformed::unless(!stretch.line.is_empty(), "a stretch has no position")?;
        Ok(stretch)
    }
}
