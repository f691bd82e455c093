//! Which column is which.

use linecover_common::Field;

use super::cell::{Cell, is_number};
use super::lengths::{Lengths, split_cell};
use super::price_list::{self, Found, PRICE, RANGE};
use super::renaming::{Renaming, renamed};
use super::schema::{Column, RENAME, Schema};
use super::titles::{letters_and_digits, listed, split_unit};
use super::{ReadError, ReadOptions, heights, vendor};
use crate::text::quoted;
use crate::unit::Unit;

const RATES: [Column; 2] = [Column::Number(Field::LinearCost), Column::Number(Field::QuadraticCost)];

#[derive(Debug, Default)]
pub(super) struct Header {
    /// The known columns and their positions.
    pub columns: Vec<(usize, Column)>,
    /// Those in which no cell may be empty.
    pub required: Vec<Column>,
    pub width: usize,
    pub ignored: Vec<String>,
    /// The titles that `--ignore-column` or `--column` has found, as letters and digits.
    pub left_out: Vec<String>,
    pub lengths: Lengths,
    pub wanted_unit: Option<Unit>,
    /// The metres in the unit of the heights.
    pub height_unit: f64,
    /// The title of the heights, if they are not wanted.
    pub idle_height: Option<String>,
    pub warning: Option<String>,
    /// Whether it is a stock that lacks `fixed_cost` or `quadratic_cost` under those names.
    pub is_price_list: bool,
    /// The columns that go by another name than ours.
    pub vendor_titles: Vec<(Column, String)>,
    /// How those were read.
    pub phrases: Vec<String>,
    /// In spite of these the cells are read, for the faults that they have.
    pub faults: Vec<ReadError>,
}

impl Header {
    /// It fails only if the rows are not worth reading. Other faults are in `faults`.
    pub fn parse(schema: &Schema, titles: &[String], options: &ReadOptions) -> Result<Self, ReadError> {
        match Self::find(schema, titles, options) {
            (header, true) => Ok(header),
            (header, false) => Err(ReadError::of_all(header.faults, 0)),
        }
    }

    /// What can be made of the titles, and whether the rows are worth reading.
    pub fn find(schema: &Schema, titles: &[String], options: &ReadOptions) -> (Self, bool) {
        let mut header = Self { width: titles.len(), wanted_unit: options.unit, ..Self::default() };
        let is_used = |renaming: &&Renaming| titles.iter().any(|title| renaming.fits(schema, title));
        header
            .left_out
            .extend(options.renamings.iter().filter(is_used).map(|used| letters_and_digits(&used.old)));
        let titles = &*renamed(schema, titles, &options.renamings);
        let mut unknown = header.find_own_columns(schema, titles, options);
        let resembled = |header: &Self, title: &str| {
            let height = (options.heights && heights::is_misspelt(title)).then_some((Column::Height, RENAME));
            schema.near_miss(title).or(height).filter(|&(column, _)| header.position(column).is_none())
        };
        let has_required = schema.required.iter().all(|&column| header.position(column).is_some());
        // What fits without a vendor's titles keeps its meaning, even if it has a column "Price".
        let is_classic = !schema.has_vendors
            || (has_required && unknown.iter().all(|(_, title)| resembled(&header, title).is_none()));
        header.is_price_list = schema.has_vendors && !has_required;
        let Found { ranges, mut faulty, faults } =
            if is_classic { Found::default() } else { price_list::find_columns(&mut header, &mut unknown) };
        header.faults.extend(faults);
        let settled = faulty.clone();
        for &(_, title) in &unknown {
            let is_excused = |column| {
                settled.contains(&column)
                    || (header.is_price_list && vendor::is_beside_the_point(title, column))
            };
            if let Some((column, advice)) =
                resembled(&header, title).filter(|&(column, _)| !is_excused(column))
            {
                header.faults.push(ReadError::NearMiss {
                    found: title.trim().into(),
                    column: column.name(),
                    advice,
                });
                faulty.push(column);
            }
        }
        header.ignored = unknown.iter().map(|(_, title)| title.trim().to_owned()).collect();
        header.require(schema, titles, &faulty);
        if schema.required.iter().chain(&ranges).all(|&column| header.position(column).is_none()) {
            return (header, false);
        }
        header.read_units(titles, &ranges, is_classic);
        (header, true)
    }

    /// Gives the other titles, with their positions.
    fn find_own_columns<'a>(
        &mut self,
        schema: &Schema,
        titles: &'a [String],
        options: &ReadOptions,
    ) -> Vec<(usize, &'a String)> {
        let left_out: Vec<String> =
            options.ignored_columns.iter().map(|title| letters_and_digits(title)).collect();
        let kept: Vec<&String> =
            titles.iter().filter(|title| !left_out.contains(&letters_and_digits(title))).collect();
        let best_height = kept.iter().filter_map(|title| heights::rank(title)).min();
        let mut unknown = Vec::new();
        for (position, title) in titles.iter().enumerate().filter(|(_, title)| !title.trim().is_empty()) {
            if left_out.contains(&letters_and_digits(title)) {
                self.left_out.push(letters_and_digits(title));
                continue;
            }
            let is_height = best_height.is_some() && heights::rank(title) == best_height;
            if is_height && !options.heights {
                self.idle_height = Some(title.trim().to_owned());
                continue;
            }
            let column = schema.recognise(title).filter(|_| !schema.is_outranked(title, &kept));
            match column.or(is_height.then_some(Column::Height)).map(|column| (column, self.position(column)))
            {
                None => unknown.push((position, title)),
                Some((column, None)) => self.columns.push((position, column)),
                Some((column, Some(earlier))) => self.faults.push(ReadError::DuplicateColumn {
                    column: column.name(),
                    first: titles[earlier].clone(),
                    second: title.clone(),
                }),
            }
        }
        unknown
    }

    /// A column that a fault speaks of is not said to be missing too.
    fn require(&mut self, schema: &Schema, titles: &[String], faulty: &[Column]) {
        let lacks = |column: &Column| self.position(*column).is_none() && !faulty.contains(column);
        let missing: Vec<ReadError> = if self.is_price_list {
            let no_price = lacks(&PRICE).then(|| ReadError::NoPrice(listed(titles)));
            let no_range =
                (lacks(&RANGE) && RATES.iter().all(lacks)).then(|| ReadError::NoRange(listed(titles)));
            no_price.into_iter().chain(no_range).collect()
        } else {
            let missing =
                |column: &Column| ReadError::MissingColumn { column: column.name(), found: listed(titles) };
            schema.required.iter().filter(|column| lacks(column)).map(missing).collect()
        };
        self.faults.extend(missing);
        self.required = if self.is_price_list { vec![PRICE] } else { schema.required.into() };
    }

    fn read_units(&mut self, titles: &[String], ranges: &[Column], is_classic: bool) {
        if let Some(at) = self.position(Column::Height) {
            self.height_unit = heights::metres_per_unit(&titles[at]).unwrap_or_else(|fault| {
                self.faults.push(fault);
                1.0
            });
            self.phrases.extend(self.is_price_list.then(|| format!("{} is the mast", quoted(&titles[at]))));
        }
        let title_of = |column| Some(&titles[self.position(column)?]);
        let costs = [PRICE, RATES[0], RATES[1]].into_iter().filter_map(title_of);
        let costs = Vec::from_iter(costs.filter_map(|title| Some((title, split_unit(title).1?))));
        match Lengths::of_titles(title_of, ranges, is_classic, self.wanted_unit) {
            Ok(lengths) => self.lengths = lengths,
            Err(fault) => self.faults.push(fault),
        }
        // Only the money matters in "€ per km²".
        let money = |unit: &str| unit.split(['/', ' ']).next().unwrap_or_default().to_lowercase();
        if let Some(pair) = costs.windows(2).find(|pair| money(pair[0].1) != money(pair[1].1)) {
            let (first, second) = (quoted(pair[0].0), quoted(pair[1].0));
            self.warning = Some(format!(
                "{first} and {second} seem to be in different units, and no money is converted"
            ));
        }
        if self.position(Column::Easting).is_some_and(|at| letters_and_digits(&titles[at]).contains('x')) {
            // Surveyors in Germany, Poland and Japan, among others, have it the other way round.
            self.warning = Some("x was read as the easting, and y as the northing".into());
        }
    }

    /// Whether a row without a range is no sensor, but a heading, a footnote or an accessory.
    #[inline]
    pub fn needs_range(&self) -> bool {
        self.is_price_list
            && self.lengths.is_range(RANGE)
            && RATES.iter().all(|&column| self.position(column).is_none())
    }

    /// Whether these cells could be a row of the table.
    pub fn fits<'a>(&self, cell: impl Fn(usize) -> Cell<'a>) -> bool {
        let columns = self.required.iter().copied().chain(self.needs_range().then_some(RANGE));
        columns.filter_map(|column| Some((column, cell(self.position(column)?)))).all(|found| match found {
            (RANGE, Cell::Text(text)) => is_number(split_cell(text).map_or(text, |(digits, _)| digits)),
            (_, Cell::Text(text)) => is_number(text),
            (_, Cell::Number(_)) => true,
        })
    }

    #[inline]
    pub fn position(&self, column: Column) -> Option<usize> {
        self.columns.iter().find(|&&(_, known)| known == column).map(|&(position, _)| position)
    }
}

/// How much a row looks like the header. Of rows with no known title, the one with the most words is the best guess.
pub(super) fn rank(schema: &Schema, titles: &[String], options: &ReadOptions) -> (usize, usize) {
    match likeness(schema, &renamed(schema, titles, &options.renamings)) {
        0 => (0, titles.iter().filter(|title| !title.is_empty() && !is_number(title)).count()),
        likeness => (likeness, 0),
    }
}

/// A title or a row of data scores nothing.
fn likeness(schema: &Schema, titles: &[String]) -> usize {
    // A station may well be called Diamond Brook.
    let may_be_header = titles.len() > 1 && !titles.iter().any(|title| is_number(title));
    let own = Vec::from_iter(titles.iter().map(|title| schema.recognise(title)));
    if schema.required.iter().all(|&column| own.contains(&Some(column))) {
        return CERTAIN;
    }
    let of_vendor =
        |title: &String| vendor::meaning(title).filter(|_| schema.has_vendors).map(vendor::Meaning::column);
    let columns = Vec::from_iter(titles.iter().zip(own).map(|(title, own)| own.or_else(|| of_vendor(title))));
    let has = |&column: &Column| columns.contains(&Some(column));
    if has(&PRICE) && (has(&RANGE) || RATES.iter().any(has)) {
        return PRICE_LIST;
    }
    let score = |(title, column): (&String, &Option<Column>)| match column {
        Some(column) if schema.required.contains(column) && (may_be_header || of_vendor(title).is_none()) => {
            4
        }
        Some(_) => 1,
        None => usize::from(may_be_header && schema.near_miss(title).is_some()),
    };
    titles.iter().zip(&columns).map(score).sum::<usize>().min(PRICE_LIST - 1)
}

/// The likeness of a row that has every required column.
pub(super) const CERTAIN: usize = 1000;
/// That of a row with a price and a range. It gives way to a later row or sheet with our own titles.
pub(super) const PRICE_LIST: usize = CERTAIN - 1;
/// The header is looked for among this many rows that are not empty.
pub(super) const HEADER_SEARCH_ROWS: usize = 100;
