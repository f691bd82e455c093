//! The sites of a table or a map.

use linecover_common::Site;

use super::MapReader;
use crate::map::kinds::{self, Loaded, SHAPEFILE};
use crate::map::layer::{Shape, System};
use crate::map::numbering::LayerRows;
use crate::map::options::Role;
use crate::map::placing::Placer;
use crate::map::{MapError, Source, zeros};
use crate::read::{Columns, Input, ReadError, ReadOptions, SiteTable, parse_site_table, sites_from_points};

impl MapReader {
    /// A table, or a map of points. The encoding and the decimal mark in `options` are the stock's, so here
    /// they only settle what the file leaves open.
    pub fn sites(&mut self, source: Source, options: &ReadOptions) -> Result<Input<Vec<Site>>, MapError> {
        let file = self.load(source)?;
        if !kinds::is_table(&file, options.encoding.as_deref()) {
            return self.points(source, &file, options);
        }
        match parse_site_table(&file.bytes, options) {
            Ok(table) => self.place(table),
            Err(refusal) => self.points_in_cells(source, &file, options, refusal),
        }
    }

    pub fn sites_of_columns(
        &mut self,
        table: &Columns,
        options: &ReadOptions,
    ) -> Result<Input<Vec<Site>>, MapError> {
        match table.sites(options) {
            Ok(table) => self.place(table),
            Err(refusal) => {
                let csv = table.to_csv()?;
                self.points_in_cells(
                    Source::Bytes(&csv),
                    &Loaded::new(Source::Bytes(&csv))?,
                    options,
                    refusal,
                )
            }
        }
    }

    /// A table that was refused for its header may have its positions as WKT.
    fn points_in_cells(
        &mut self,
        source: Source,
        file: &Loaded,
        options: &ReadOptions,
        refusal: ReadError,
    ) -> Result<Input<Vec<Site>>, MapError> {
        if !refusal.has(&|fault| {
            matches!(
                fault,
                ReadError::MissingColumn { .. } | ReadError::NearMiss { .. } | ReadError::TooLarge { .. }
            )
        }) {
            return Err(refusal.into());
        }
        self.points(source, file, options)
            .map_err(|cause| if matches!(cause, MapError::NotAMap) { refusal.into() } else { cause })
    }

    fn points(
        &mut self,
        source: Source,
        file: &Loaded,
        options: &ReadOptions,
    ) -> Result<Input<Vec<Site>>, MapError> {
        let (layers, notes) = self.parse(file, Role::Sites, options.encoding.as_deref())?;
        let (mut points, mut rows, mut formats) = (Vec::new(), LayerRows::default(), Vec::new());
        let notes = self.visit(source, (&layers, notes), Role::Sites, |placer, layer, feature, shape| {
            if let Shape::Point(xy) = shape {
                points.push((feature.number, placer.point(*xy)?, &feature.properties));
                rows.add(layer, feature);
                formats.push(layer.format);
            }
            Ok(())
        })?;
        let mut input = sites_from_points(&points, layers.iter().find_map(|layer| layer.delimiter), options)?;
        input.notes.splice(..0, notes);
        let of_shapefiles = input.rows.iter_mut().zip(formats).filter(|(_, format)| *format == SHAPEFILE);
        input.notes.extend(zeros::read_as_empty(of_shapefiles.map(|(site, _)| site).collect()));
        input.notes.extend(zeros::notes(&input.rows));
        rows.number(&mut input);
        self.site_count.count_on(&mut input);
        Ok(input)
    }

    /// Brings the sites of a table to WGS 84, from the system that is given for it.
    pub fn place(&mut self, table: SiteTable) -> Result<Input<Vec<Site>>, MapError> {
        let (mut input, system) = match table {
            SiteTable::Degrees(input) => (input, System::Presumed),
            SiteTable::Grid(input) => (
                input.map(|grid| grid.0),
                System::Missing("it has eastings and northings, or x and y, and no latitude and longitude"),
            ),
        };
        let given: Vec<_> =
            input.rows.iter().map(|site| [site.position.longitude, site.position.latitude]).collect();
        let mut placer = Placer::new(&system, given.iter(), &self.flags, Role::Sites)?;
        for ((mut site, xy), place) in std::mem::take(&mut input.rows).into_iter().zip(&given).zip(1..) {
            let row = *site.row.get_or_insert(place);
            match placer.point(*xy) {
                Ok(position) => {
                    site.position = position;
                    input.rows.push(site);
                }
                Err(cause) => {
                    let in_row = |cause: MapError| cause.within(format!("row {row}"));
                    placer.excuse((row, [xy].into_iter()), &self.vicinity, cause, in_row)?;
                }
            }
        }
        input.notes.extend(placer.excused(given.len(), "row")?);
        let read = placer.system().map(|system| format!("its sites were converted from {system}"));
        let unfiltered = self.flags.filters.iter().find(|flag| flag.role == Some(Role::Sites));
        let unfiltered = unfiltered.map(|_| "--where picks features of maps, and not rows of a table".into());
        input.notes.extend(read.into_iter().chain(placer.notes()).chain(unfiltered));
        input.notes.extend(zeros::notes(&input.rows));
        self.site_count.count_on(&mut input);
        Ok(input)
    }

    /// The rows of all files of sites so far. A further site has the next number.
    pub fn site_rows(&self) -> usize {
        self.site_count.rows()
    }
}
