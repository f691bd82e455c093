//! A table as it is written, and what its columns are taken for. It is to be shown, and is there even if reading fails.

use linecover_common::{Field, Site, Stock};
use serde::Serialize;

use super::header::Header;
use super::schema::{Column, Rows, Schema};
use super::sites::GridSites;
use super::{
    Decimal, Format, ReadOptions, Subject, decode, delimited, detect_text_format, parse_stock, workbook,
};

const RANGE: &str = "Range";
const MIN_RANGE: &str = "Min range";
/// A small workbook can repeat one long text in every cell.
pub(super) const MOST_COLUMNS: usize = 200;
const LONGEST_CELL: usize = 500;

#[derive(Debug, Default, Serialize)]
pub struct Outline {
    /// Of a workbook.
    pub sheets: Vec<String>,
    pub sheet: Option<String>,
    /// With these, the cells can be written as a text. The properties of a map have neither.
    pub delimiter: Option<char>,
    pub decimal: Option<Decimal>,
    pub titles: Vec<String>,
    /// For each title, the one of [`Subject::columns`] that it is read as.
    pub uses: Vec<Option<&'static str>>,
    /// The rows that were asked for, each with its line.
    pub rows: Vec<(usize, Vec<String>)>,
    pub row_count: usize,
    /// Whether a row or a part of one is not among the `rows`.
    pub is_abridged: bool,
}

/// Whether a row is wanted, by its index and its line.
pub type Wanted<'a> = &'a dyn Fn(usize, usize) -> bool;

impl Subject {
    /// A title for each column that is read.
    pub fn columns(self) -> Vec<&'static str> {
        let own = |schema: Schema| schema.spellings.iter().map(|(column, _)| column.name());
        match self {
            Self::Stock => own(Stock::SCHEMA).chain([RANGE, MIN_RANGE, Column::Height.name()]).collect(),
            Self::Sites => {
                let others = [Column::Easting, Column::Northing, Column::Height];
                own(Vec::<Site>::SCHEMA).chain(others.map(Column::name)).collect()
            }
        }
    }

    fn schemas(self) -> &'static [Schema] {
        match self {
            Self::Stock => &[Stock::SCHEMA],
            Self::Sites => &[Vec::<Site>::SCHEMA, GridSites::SCHEMA],
        }
    }
}

impl Outline {
    /// `None` for anything but a workbook or a text with delimiters.
    pub fn of(bytes: &[u8], subject: Subject, options: &ReadOptions, wanted: Wanted) -> Option<Self> {
        let of_schema = |schema: &Schema| {
            let outline = if bytes.starts_with(b"PK\x03\x04") {
                workbook::outline(schema, bytes, options, wanted).ok()?
            } else {
                let (text, _) = decode(bytes, options.encoding.as_deref()).ok()?;
                (detect_text_format(&text) == Format::Csv)
                    .then(|| delimited::outline(schema, &text, options, wanted))??
            };
            Some(outline.with_uses(schema, options))
        };
        subject.schemas().iter().rev().filter_map(of_schema).max_by_key(Self::known_columns)
    }

    /// That of the properties of a map's points.
    pub fn of_properties(keys: Vec<String>, options: &ReadOptions) -> Self {
        let position = [Column::Longitude, Column::Latitude].map(|column| column.name().to_owned());
        let titles = [&position[..], &keys].concat();
        let mut whole = Self { titles, ..Self::default() }.with_uses(&Vec::<Site>::SCHEMA, options);
        Self { titles: keys, uses: whole.uses.split_off(position.len()), ..whole }
    }

    /// A stock with a column for all that it says.
    pub fn of_stock(stock: &Stock, unit: &str, wanted: Wanted) -> Self {
        let titles = [
            "name",
            "fixed_cost",
            "linear_cost",
            "quadratic_cost",
            "min_diameter",
            "max_diameter",
            "count",
            "height",
        ];
        let with_unit = |title: &str| {
            if title.ends_with("diameter") { format!("{title} ({unit})") } else { title.into() }
        };
        let mut outline = Self {
            titles: titles.map(with_unit).into(),
            uses: titles.map(Some).into(),
            delimiter: Some(','),
            decimal: Some(Decimal::Point),
            ..Self::default()
        };
        let number = |value: f64| if value.is_finite() { crate::text::exact(value) } else { String::new() };
        for (row, disc) in stock.discs().enumerate() {
            outline.push(row + 2, wanted, || {
                let numbers = [
                    disc.fixed_cost,
                    disc.linear_cost,
                    disc.quadratic_cost,
                    disc.min_diameter,
                    disc.max_diameter,
                ];
                let count =
                    if disc.is_unlimited() { crate::text::UNLIMITED.into() } else { disc.count.to_string() };
                let height = stock.height(row).map(number).unwrap_or_default();
                [stock.name(row).to_string()]
                    .into_iter()
                    .chain(numbers.map(number))
                    .chain([count, height])
                    .collect()
            });
        }
        outline
    }

    pub fn known_columns(&self) -> usize {
        self.uses.iter().flatten().count()
    }

    /// Whether its cells, written as a text, are that stock. Only then can they stand in for their file. If that
    /// hangs on the decimal mark, this settles it, so that changing one cell cannot change what the others mean.
    pub fn settle_on(&mut self, stock: &Stock, options: &ReadOptions) -> bool {
        let marks = [Decimal::Point, Decimal::Comma].map(Some);
        let fitting = Vec::from_iter(marks.into_iter().filter(|&mark| self.reads_as(stock, mark, options)));
        if let (None, [only]) = (self.decimal, &fitting[..]) {
            self.decimal = *only;
        }
        self.reads_as(stock, self.decimal, options)
    }

    fn reads_as(&self, stock: &Stock, decimal: Option<Decimal>, options: &ReadOptions) -> bool {
        let delimiter = self.delimiter.map_or(b',', |delimiter| delimiter as u8);
        let mut writer =
            csv::WriterBuilder::new().delimiter(delimiter).flexible(true).from_writer(Vec::new());
        let mut rows = [&self.titles].into_iter().chain(self.rows.iter().map(|(_, cells)| cells));
        let text = rows
            .try_for_each(|cells| writer.write_record(cells))
            .ok()
            .and_then(|()| writer.into_inner().ok());
        let options = ReadOptions { decimal, encoding: None, ..options.clone() };
        text.and_then(|text| parse_stock(&text, &options).ok()).is_some_and(|input| input.rows == *stock)
    }

    pub(super) fn push(&mut self, line: usize, wanted: Wanted, cells: impl FnOnce() -> Vec<String>) {
        let mut cells = wanted(self.row_count, line).then(cells);
        self.is_abridged |= cells.as_mut().is_none_or(abridge);
        self.rows.extend(cells.map(|cells| (line, cells)));
        self.row_count += 1;
    }

    fn with_uses(mut self, schema: &Schema, options: &ReadOptions) -> Self {
        let options = ReadOptions { heights: true, ..options.clone() };
        let header = Header::find(schema, &self.titles, &options).0;
        let mut uses = vec![None; self.titles.len()];
        for &(position, column) in &header.columns {
            uses[position] = Some(match (column, header.lengths.is_range(column)) {
                (Column::Number(Field::MaxDiameter), true) => RANGE,
                (Column::Number(Field::MinDiameter), true) => MIN_RANGE,
                _ => column.name(),
            });
        }
        self.is_abridged |= abridge(&mut self.titles);
        Self { uses, ..self }
    }
}

/// Returns whether anything was cut.
fn abridge(cells: &mut Vec<String>) -> bool {
    let is_long = cells.len() > MOST_COLUMNS || cells.iter().any(|cell| cell.len() > LONGEST_CELL);
    if is_long {
        *cells = cells
            .iter()
            .take(MOST_COLUMNS)
            .map(|cell| cell[..cell.floor_char_boundary(LONGEST_CELL)].into())
            .collect();
    }
    is_long
}
