use std::path::{Path, PathBuf};

use crate::advice::{
    Suspicion, far_areas, far_sites, forbidden_sites, huge_installed, idle_priorities, site_wishes,
    unknown_models, wrong_unit,
};
use linecover_common::ground::{Goal, Parts, PrioritySource};
use linecover_common::{Ground, Position};
use linecover_formats::claim::Claim;
use linecover_formats::map::MapReader;
use linecover_formats::read::ReadOptions;
use linecover_formats::unit::Unit;

use super::installed::Installer;
use super::places::Places;
use super::site_edits::edit_sites;
use super::stock::note_absent_columns;
use super::{GoalOptions, RouteOptions, StockOptions, TerrainOptions, values};
use crate::failure::Failure;
use crate::host::Host;

#[derive(clap::Args)]
pub struct GroundOptions {
    /// Where sensors may stand: a table with their coordinates, or a map of points; may be repeated
    #[arg(long, value_name = "FILE", requires = "route", help_heading = "Ground")]
    sites: Vec<PathBuf>,
    /// A table of sites that changes the others: a row at the place of a site says whether that one is required or
    /// excluded, and any other row is one more site
    #[arg(long, value_name = "FILE", requires = "route", help_heading = "Ground")]
    site_edits: Option<PathBuf>,
    /// Sites along the lines, D apart [default without --sites: chosen from the stock]
    #[arg(long, value_name = "D", requires = "route", help_heading = "Ground", value_parser = values::positive, allow_hyphen_values = true)]
    pub spacing: Option<f64>,
    /// Also sites on a grid up to D beside the lines
    #[arg(long, value_name = "D", requires = "route", help_heading = "Ground", value_parser = values::not_negative, allow_hyphen_values = true)]
    pub offset: Option<f64>,
    /// A map of polygons in which no new sensor may stand; may be repeated
    #[arg(long, value_name = "FILE", requires = "route", help_heading = "Ground")]
    forbid: Vec<PathBuf>,
    /// Reach this far beyond every point, as for half a river's width [default: 0]
    #[arg(long, value_name = "D", requires = "route", help_heading = "Ground", value_parser = values::not_negative, allow_hyphen_values = true)]
    pub margin: Option<f64>,
    /// An earlier plan whose sensors stand already, and cover for free; may be repeated
    #[arg(long, value_name = "PLAN", requires = "route", help_heading = "Ground")]
    installed: Vec<PathBuf>,
    #[command(flatten)]
    pub goal: GoalOptions,
    /// The property of the lines that says how much each km counts towards a share or a budget
    #[arg(long, value_name = "KEY", requires = "route", help_heading = "What to cover")]
    weight: Option<String>,
    /// Cover the lines with this property whatever the share or the budget; KEY alone means KEY=yes; may be repeated
    #[arg(long, value_name = "KEY=VALUE", requires = "route", help_heading = "What to cover")]
    must_cover: Vec<String>,
    #[command(flatten)]
    pub terrain: TerrainOptions,
}

/// What the parts no longer tell of their files.
pub struct Origins {
    /// For each file of forbidden areas.
    area_counts: Vec<usize>,
    /// Whether the stock names the unit of its diameters.
    has_stated_unit: bool,
    /// KML lines as earlier releases read them.
    pub straight_lines: Vec<Vec<Position>>,
}

impl GroundOptions {
    pub fn is_given(&self) -> bool {
        self.paths().next().is_some()
            || self.goal.is_given()
            || self.weight.is_some()
            || !self.must_cover.is_empty()
            || self.terrain.has_terrain()
            || self.spacing.or(self.offset).or(self.margin).is_some()
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let files = self.sites.iter().chain(&self.site_edits).chain(&self.forbid).chain(&self.installed);
        files.map(PathBuf::as_path).chain(self.terrain.paths())
    }

    /// What no flag says is taken from an `earlier` plan.
    fn priority_source(&self, earlier: &PrioritySource) -> PrioritySource {
        let must_cover = if self.must_cover.is_empty() { &earlier.must_cover } else { &self.must_cover };
        PrioritySource {
            weight: self.weight.clone().or(earlier.weight.clone()),
            must_cover: must_cover.clone(),
        }
    }

    pub fn read_options(&self, stock: &StockOptions, unit: Unit) -> ReadOptions {
        ReadOptions { heights: self.terrain.has_terrain(), ..stock.read_options(Some(unit)) }
    }

    /// Reads the files, and generates no sites. The unit is `fallback_unit`, or else km, if no flag gives one.
    pub fn read(
        &self,
        stock: &StockOptions,
        routes: &RouteOptions,
        fallback_unit: Option<Unit>,
        earlier: &PrioritySource,
        host: &dyn Host,
    ) -> Result<(Parts, Origins), Failure> {
        let unit = routes.unit.or(fallback_unit).unwrap_or(Unit::ALL[0]);
        let options = self.read_options(stock, unit);
        let input = stock.read(&options, host)?;
        let mut absent_columns = stock.absent_columns(&input);
        let has_stated_unit = input.diameter_unit.is_some();
        let mut parts = Parts {
            unit: unit.metres,
            margin: self.margin.unwrap_or(0.0),
            spacing: self.spacing,
            offset: self.offset,
            priority_source: self.priority_source(earlier),
            ..Parts::new(input.rows)
        };
        let maps = MapReader::new(&routes.map_options())
            .and_then(|maps| maps.with_priorities(&parts.priority_source));
        let mut maps = maps.map_err(Failure::usage)?.with_forbidden_files(&self.forbid);
        for path in routes.paths() {
            let (lines, notes) =
                maps.lines(host.source(path)).map_err(|cause| Failure::bad_file(path, cause))?;
            host.note_on(path, notes);
            parts.lines.extend(lines);
        }
        let (priorities, notes) = maps.take_priorities().map_err(Failure::usage)?;
        parts.priorities = priorities;
        host.note_all(&notes);
        for path in &self.sites {
            let input = match host.table(path) {
                Some(table) => maps.sites_of_columns(table, &options),
                None => maps.sites(host.source(path), &options),
            };
            let input = input.map_err(|cause| Failure::bad_file(path, cause))?;
            absent_columns.retain(|(_, title)| !input.has_left_out(title));
            host.note_on(path, input.notes);
            // Each file is judged by itself, or a good one would hide a bad one.
            if let Some(cause) = far_sites(&parts, &input.rows) {
                return Err(Failure::bad_file(path, cause));
            }
            host.note_on(path, huge_installed(&parts, &input.rows));
            host.note_on(path, site_wishes(&input.rows));
            let first = parts.sites.len();
            parts.sites.extend(input.rows);
            if let Some(cause) = unknown_models(&parts, first) {
                return Err(Failure::bad_file(path, cause));
            }
        }
        if !self.installed.is_empty() || self.site_edits.is_some() {
            parts.has_chosen_sites = self.sites.is_empty() && self.spacing.is_none();
            let mut places = Places::new(&mut parts, maps.site_rows());
            self.site_edits.iter().try_for_each(|path| edit_sites(&mut places, path, &options, host))?;
            let mut installer = Installer(places);
            self.installed.iter().try_for_each(|path| installer.add_plan(path, host))?;
        }
        note_absent_columns(absent_columns, host);
        let mut area_counts = Vec::new();
        for path in &self.forbid {
            let (areas, notes) =
                maps.areas(host.source(path)).map_err(|cause| Failure::bad_file(path, cause))?;
            host.note_on(path, notes);
            host.note_on(path, far_areas(&parts, &areas));
            area_counts.push(areas.len());
            parts.forbidden.extend(areas);
        }
        let straight_lines = maps.take_straight_lines();
        host.note_all(&maps.finish().map_err(Failure::usage)?);
        Ok((parts, Origins { area_counts, has_stated_unit, straight_lines }))
    }

    pub fn load(
        &self,
        stock: &StockOptions,
        routes: &RouteOptions,
        goal: Option<Goal>,
        host: &dyn Host,
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> Result<Ground, Failure> {
        let (mut parts, Origins { area_counts, has_stated_unit, .. }) =
            self.read(stock, routes, None, &PrioritySource::default(), host)?;
        match wrong_unit(&parts).filter(|_| !has_stated_unit) {
            Some(Suspicion::Certain(cause)) => return Err(Failure::bad_file(&stock.file, cause)),
            Some(Suspicion::Possible(note)) => host.note_on(&stock.file, [note]),
            None => {}
        }
        self.goal.apply(&mut parts, &Claim::default());
        parts.goal = goal.unwrap_or(parts.goal);
        host.note_all(idle_priorities(&parts).as_slice());
        self.terrain.apply(&mut parts, routes, &Claim::default(), host, must_stop)?;
        let ground = Ground::new(parts, must_stop).map_err(Failure::usage)?;
        let mut areas = &ground.parts().forbidden[..];
        for (path, count) in self.forbid.iter().zip(area_counts) {
            host.note_on(path, areas.split_off(..count).map(|areas| forbidden_sites(&ground, areas)));
        }
        host.note_all(&crate::remarks::on_ground(&ground));
        Ok(ground)
    }
}
