//! A ground case from the files on the command line, and the clock that times it.

use std::path::Path;
use std::time::Duration;

use linecover_common::Ground;
use linecover_formats::map::{MapOptions, MapReader, Source};
use linecover_formats::read::{ReadOptions, read_stock};
use rustix::time::{ClockId, clock_gettime};

pub fn arguments() -> Vec<String> {
    std::env::args().skip(1).filter(|argument| argument != "--bench").collect()
}

pub fn read([stock, route, sites]: [&String; 3]) -> Ground {
    let options = ReadOptions { heights: true, ..ReadOptions::default() };
    let mut maps = MapReader::new(&MapOptions::default()).unwrap();
    let lines = maps.lines(Source::Path(Path::new(route))).unwrap().0;
    let builder = Ground::builder(read_stock(Path::new(stock), &options).unwrap().rows)
        .sites(maps.sites(Source::Path(Path::new(sites)), &options).unwrap().rows);
    lines.into_iter().fold(builder, |builder, line| builder.line(line)).build().unwrap()
}

/// Unlike the wall clock, it does not count what else the machine is doing.
pub fn processor_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap()
}
