//! The processor time that sight takes on one thread, with the terrain in memory. It prints one line of JSON.
//!
//! Arguments: STOCK ROUTE SITES STEP m|ft TERRAIN...

mod ground_case;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use ground_case::{arguments, processor_time};
use linecover_common::Ground;
use linecover_common::ground::Optics;
use linecover_common::ground::Watch;
use linecover_formats::map::Source;
use linecover_formats::raster::{Extent, HeightUnit, TerrainOptions, read_terrain};

const REPEATS: usize = 5;

fn main() {
    let arguments = arguments();
    let [stock, route, sites, step, unit, files @ ..] = &arguments[..] else { return };
    let mut parts = ground_case::read([stock, route, sites]).parts().clone();
    let positions: Vec<_> = parts.sites.iter().map(|site| site.position).collect();
    let reach = parts.longest_reach();
    let extent = Extent { lines: &parts.lines, sites: &positions, reach, offset: 0.0 };
    let sources: Vec<_> = files.iter().map(Path::new).map(|path| (path, Source::Path(path))).collect();
    let unit = Some(if unit == "ft" { HeightUnit::Feet } else { HeightUnit::Metres });
    let options = TerrainOptions { unit, ..TerrainOptions::default() };
    let started = processor_time();
    parts.terrain = Some(read_terrain(&sources, &options, &extent, &|| false).unwrap().0);
    let reading = (processor_time() - started).as_secs_f64();
    parts.optics = Some(Optics { step: Some(step.parse().unwrap()), ..Optics::default() });
    let ground = Ground::new(parts, &|| false).unwrap();

    let survey = || {
        let started = processor_time();
        let watch = Watch { threads: 1, must_stop: &|| false, on_progress: &|_| {} };
        let surveyed = ground.surveyed(watch).unwrap().unwrap();
        let spent = processor_time() - started;
        // Tells whether a change to the rays has changed an answer.
        let mut digest = DefaultHasher::new();
        let outlooks = &surveyed.parts().sight.as_ref().unwrap().outlooks;
        outlooks.iter().for_each(|outlook| outlook.by_mast.hash(&mut digest));
        (spent, digest.finish())
    };
    let mut runs = [(); REPEATS].map(|()| survey());
    runs.sort_unstable();
    let (seconds, digest) = (runs[REPEATS / 2].0.as_secs_f64(), runs[0].1);
    println!(r#"{{"seconds":{seconds},"reading":{reading},"reach":{reach},"digest":"{digest:016x}"}}"#);
}
