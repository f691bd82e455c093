use std::path::PathBuf;

use clap::ValueEnum;
use linecover_common::Stock;
use linecover_formats::read::{Decimal, Format, Input, ReadOptions, Renaming, read_stock};
use linecover_formats::text::quoted;
use linecover_formats::unit::Unit;

use crate::advice::{boundless_model, endless_model};
use crate::failure::Failure;
use crate::host::Host;

#[derive(clap::Args)]
pub struct StockOptions {
    /// The stock of sensors, or a price list: CSV, TSV, .xlsx, JSON, .rdr or .lat; - for standard input
    pub file: PathBuf,
    /// The format of FILE [default: detected]
    #[arg(long, help_heading = "Reading")]
    format: Option<FormatName>,
    /// The encoding of FILE, such as windows-1250 [default: detected]
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    encoding: Option<String>,
    /// The decimal mark in FILE [default: detected]
    #[arg(long, value_name = "MARK", help_heading = "Reading")]
    decimal: Option<DecimalName>,
    /// The sheet of a workbook [default: the first that holds models]
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    sheet: Option<String>,
    /// Leave out a column of FILE; may be repeated
    #[arg(long, value_name = "NAME", help_heading = "Reading")]
    ignore_column: Vec<String>,
    /// Read a column as if it had another title, as in 'Weite=Range (m)'; may be repeated. Put stock: or sites:
    /// in front to say which tables it is for
    #[arg(long, value_name = "OLD=NEW", help_heading = "Reading")]
    column: Vec<Renaming>,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormatName {
    #[value(alias = "tsv")]
    Csv,
    Xlsx,
    Json,
    #[value(alias = "lat")]
    Rdr,
}

#[derive(Clone, Copy, ValueEnum)]
enum DecimalName {
    Point,
    Comma,
}

/// A flag, and the title that it names.
type NamedColumn<'a> = (&'static str, &'a String);

pub fn note_absent_columns(columns: Vec<NamedColumn>, host: &dyn Host) {
    for (flag, title) in columns {
        host.note(&format!("{flag} {} has no effect, since there is no such column", quoted(title)));
    }
}

impl StockOptions {
    /// The stock, and the length if the file carries one. `unit` is that of the route, if there is one.
    pub fn load(&self, unit: Option<Unit>, host: &dyn Host) -> Result<(Stock, Option<f64>), Failure> {
        let input = self.read(&self.read_options(unit), host)?;
        note_absent_columns(self.absent_columns(&input), host);
        if let Some(cause) = endless_model(&input.rows) {
            return Err(Failure::bad_file(&self.file, cause));
        }
        Ok((input.rows, input.length))
    }

    pub fn read(&self, options: &ReadOptions, host: &dyn Host) -> Result<Input<Stock>, Failure> {
        let input = host
            .table(&self.file)
            .map_or_else(|| read_stock(&self.file, options), |table| table.stock(options))
            .map_err(|cause| Failure::bad_file(&self.file, cause))?;
        host.note_all(&input.notes);
        host.note_on(&self.file, options.unit.and_then(|_| boundless_model(&input.rows)));
        Ok(input)
    }

    /// Those of `--ignore-column` and `--column` that the stock does not have.
    pub fn absent_columns(&self, stock: &Input<Stock>) -> Vec<NamedColumn<'_>> {
        let ignored = self.ignore_column.iter().map(|title| ("--ignore-column", title));
        let renamed = self.column.iter().map(|renaming| ("--column", &renaming.old));
        ignored.chain(renamed).filter(|(_, title)| !stock.has_left_out(title)).collect()
    }

    pub fn read_options(&self, unit: Option<Unit>) -> ReadOptions {
        let format = self.format.map(|format| match format {
            FormatName::Csv => Format::Csv,
            FormatName::Xlsx => Format::Xlsx,
            FormatName::Json => Format::Json,
            FormatName::Rdr => Format::Rdr,
        });
        let decimal = self.decimal.map(|decimal| match decimal {
            DecimalName::Point => Decimal::Point,
            DecimalName::Comma => Decimal::Comma,
        });
        let (encoding, sheet, ignored_columns) =
            (self.encoding.clone(), self.sheet.clone(), self.ignore_column.clone());
        let renamings = self.column.clone();
        ReadOptions { format, encoding, decimal, sheet, ignored_columns, renamings, heights: false, unit }
    }
}
