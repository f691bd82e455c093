//! Makes one ground of the sheets. Heights are known only between the centres of cells, so each sheet gets an apron
//! of one cell: that leaves no gap between two sheets, and gives ground to the outer half of a file's last cells.

use linecover_common::Terrain;
use linecover_common::terrain::{BLOCK, Heights};

use super::sheet::{Sheet, coarsest};
use super::voids::{Cell, SIDES, from_others, missing_cells, set};
use super::{Fault, Stop};
use crate::text::exact;

const CORNERS: [Cell; 4] = [[-1, -1], [1, -1], [-1, 1], [1, 1]];

pub(super) fn join(
    mut sheets: Vec<Sheet>,
    void_height: Option<f64>,
    stop: Stop,
    notes: &mut Vec<String>,
) -> Result<Terrain, Fault> {
    // A single sheet takes the height into its own cells. Several get one more sheet under them all.
    let own_height = void_height.filter(|_| sheets.len() == 1).map(|metres| metres as f32);
    let aprons = (0..sheets.len()).map(|own| apron(&sheets, own, own_height.is_some(), stop));
    let aprons: Vec<_> = aprons.collect::<Result<_, _>>()?;
    let (mut grids, mut has_gaps) = (Vec::new(), false);
    for (sheet, apron) in sheets.iter_mut().zip(aprons) {
        let mut heights = std::mem::replace(&mut sheet.heights, Heights::new(0, 0));
        apron.into_iter().for_each(|(cell, metres)| set(&mut heights, cell, metres));
        for [across, down] in heights.filled().collect::<Vec<_>>() {
            stop.check()?;
            let missing = own_height.filter(|_| sheet.needed.contains(&[down, across]));
            let (block, stand_in) = (heights.block_mut(across, down), missing.unwrap_or(f32::NAN));
            has_gaps |= missing.is_some() && !block.iter().all(|cell| cell.is_finite());
            block.iter_mut().for_each(|cell| *cell = if cell.is_finite() { *cell } else { stand_in });
        }
        grids.push(sheet.grid(heights));
    }
    if let (Some(metres), None, Some(at)) =
        (void_height, own_height, coarsest(sheets.iter().map(|sheet| sheet.sides)))
    {
        let [columns, rows] = grids[at].heights.size().map(|blocks| blocks * BLOCK);
        let mut heights = Heights::new(columns, rows);
        sheets[at]
            .needed
            .iter()
            .for_each(|&[down, across]| heights.block_mut(across, down).fill(metres as f32));
        grids.push(sheets[at].grid(heights));
        has_gaps = true;
    }
    if let Some(metres) = void_height.filter(|_| has_gaps) {
        notes.push(format!(
            "large voids, and any ground beyond the terrain's files, are taken to be at {} m",
            exact(metres)
        ));
    }
    // A terrain without grids would be a smooth earth.
    if grids.is_empty() {
        Err(Fault::NoTerrain("no cells near the lines".into()))
    } else {
        Ok(Terrain::of(grids))
    }
}

fn apron(
    sheets: &[Sheet],
    own: usize,
    only_beyond_files: bool,
    stop: Stop,
) -> Result<Vec<(Cell, f32)>, Fault> {
    let (heights, mut apron) = (&sheets[own].heights, Vec::new());
    for &block in &sheets[own].needed {
        stop.check()?;
        for [column, row] in missing_cells(heights, block) {
            if only_beyond_files && !heights.get(column, row).is_nan() {
                continue;
            }
            let mean = |steps: [Cell; 4]| {
                let known = steps.map(|[across, down]| heights.get(column + across, row + down));
                let known = known.iter().filter(|metres| metres.is_finite());
                let count = known.clone().count();
                (count > 0).then(|| known.sum::<f32>() / count as f32)
            };
            if let Some(rim) = mean(SIDES).or_else(|| mean(CORNERS)) {
                apron.push(([column, row], from_others(sheets, own, [column, row]).unwrap_or(rim)));
            }
        }
    }
    Ok(apron)
}
