//! The numbers of sites: their rows in the layers and files that are read, laid end to end.

use linecover_common::Site;

use super::layer::{Feature, Layer};
use crate::read::Input;

/// The row of each point of one file.
#[derive(Default)]
pub(super) struct LayerRows<'a> {
    layer: Option<&'a Layer>,
    /// Of the layers so far.
    count: usize,
    rows: Vec<usize>,
}

impl<'a> LayerRows<'a> {
    pub fn add(&mut self, layer: &'a Layer, feature: &Feature) {
        if !self.layer.replace(layer).is_some_and(|before| std::ptr::eq(before, layer)) {
            self.count += layer.rows;
        }
        self.rows.push(self.count - layer.rows + feature.number);
    }

    pub fn number(self, input: &mut Input<Vec<Site>>) {
        input.rows.iter_mut().zip(self.rows).for_each(|(site, row)| site.row = Some(row));
        input.row_count = self.count;
    }
}

/// Of the files so far.
#[derive(Default)]
pub(super) struct SiteCount {
    rows: usize,
    sites: usize,
}

impl SiteCount {
    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn count_on(&mut self, input: &mut Input<Vec<Site>>) {
        for (site, place) in input.rows.iter_mut().zip(1..) {
            site.row = Some(self.rows + site.row.unwrap_or(place)).filter(|&row| row != self.sites + place);
        }
        self.rows += input.row_count;
        self.sites += input.rows.len();
    }
}
