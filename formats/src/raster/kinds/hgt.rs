//! SRTM tiles: big-endian metres from the north-west, whose outer rows and columns lie on whole degrees.

use std::io;

use super::{Sink, Window, runs};
use crate::map::crs::Crs;
use crate::raster::affine::Affine;
use crate::raster::header::{Header, Raster};
use crate::raster::store::Store;
use crate::raster::{Fault, Stop, srtm};

/// The cells to a degree are a multiple of this.
const STEP: usize = 60;

pub(super) fn header(name: &str, store: &Store) -> Result<Header, Fault> {
    let [west, south] = srtm::corner_in(name).ok_or(Fault::NoTileName)?;
    let bytes = store.size()? as usize;
    let side = (bytes / 2).isqrt();
    let size = match bytes {
        // Far from the equator, some tiles have half the columns.
        12_970_802 => [1801, 3601],
        _ if 2 * side * side == bytes && side > 1 && (side - 1).is_multiple_of(STEP) => [side; 2],
        _ => {
            let cause =
                format!("it has {bytes} bytes, where a tile has 2884802 or 25934402; is it cut short?");
            return Err(Fault::damaged("SRTM tile", cause));
        }
    };
    let affine = Affine::north_up([west, south + 1.0], size.map(|cells| ((cells - 1) as f64).recip()));
    Ok(Header {
        size,
        affine: Some(affine.starting_at([-0.5; 2])),
        crs: Some(Ok(Crs::Wgs84)),
        nodata: Some(-32768.0),
        unit: Some(1.0),
        ..Header::default()
    })
}

/// A row at a time, since memory for a whole tile takes longer to get than to fill.
pub(super) fn read(raster: &Raster, windows: &[Window], sink: Sink, stop: Stop) -> Result<(), Fault> {
    let [width, height] = raster.header.size;
    let (mut runs, mut cells, mut values) = (runs(windows).peekable(), vec![[0; 2]; width], Vec::new());
    let wrong_size = || match raster.store.is_packed() {
        true => Fault::damaged("archive", "a file is not of the size that it declares"),
        false => Fault::damaged("SRTM tile", "it is cut short"),
    };
    raster.store.stream(|source| {
        for row in 0..height {
            // An archive has its checksum at the end.
            if runs.peek().is_none() && !raster.store.is_packed() {
                return Ok(());
            }
            stop.check()?;
            match source.read_exact(cells.as_flattened_mut()) {
                Err(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => return Err(wrong_size()),
                result => result?,
            }
            while let Some((_, columns)) = runs.next_if(|run| run.0 == row) {
                values.clear();
                values.extend(cells[columns.clone()].iter().map(|&cell| f64::from(i16::from_be_bytes(cell))));
                sink(columns.start, row, &values);
            }
        }
        if source.fill_buf()?.is_empty() { Ok(()) } else { Err(wrong_size()) }
    })
}
