//! Sheets that are ready to read and to print. Numbers keep all their digits, and only look rounded.

use rust_xlsxwriter::utility::cell_range;
use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Formula, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

use crate::text::shortened;

/// Excel takes 32,767 units of UTF-16 in a cell, and a character can be two.
const MOST_CHARACTERS: usize = 16_383;
const MOST_WIDTH: usize = 50;

pub(in crate::write) enum Entry {
    Empty,
    Number(f64),
    Text(String),
}

impl From<f64> for Entry {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for Entry {
    fn from(text: &str) -> Self {
        Self::Text(shortened(text, MOST_CHARACTERS))
    }
}

impl<T: Into<Self>> From<Option<T>> for Entry {
    fn from(entry: Option<T>) -> Self {
        entry.map_or(Self::Empty, Into::into)
    }
}

impl Entry {
    fn number(&self) -> f64 {
        if let Self::Number(number) = self { *number } else { 0.0 }
    }

    /// With room for separators and decimals.
    fn width(&self) -> usize {
        match self {
            Self::Text(text) => text.width(),
            _ => (self.number().abs().max(1.0).log10() * 4.0 / 3.0) as usize + 8,
        }
    }

    fn write(&self, sheet: &mut Worksheet, row: u32, column: u16, format: &Format) -> Result<(), XlsxError> {
        match self {
            Self::Empty => sheet.write_blank(row, column, format),
            Self::Number(number) => sheet.write_number_with_format(row, column, *number, format),
            Self::Text(text) => sheet.write_string_with_format(row, column, text, format),
        }
        .map(drop)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::write) enum Look {
    Text,
    Plain,
    Count,
    Money,
    Length,
    Metres,
    Degrees,
    Share,
}

impl Look {
    /// For numbers up to `largest`. Fixed decimals would show small ones as 0. With a `unit`, lengths show theirs.
    fn format(self, largest: f64, unit: &str) -> Format {
        let pattern = match self {
            // The prefix keeps a name text even when somebody edits its cell.
            Self::Text => return Format::new().set_quote_prefix().set_align(FormatAlign::Left).set_indent(1),
            Self::Count => "#,##0",
            Self::Money if largest >= 10.0 => "#,##0.00",
            Self::Length if largest >= 1.0 => "#,##0.000",
            Self::Metres => "#,##0.0",
            Self::Degrees => "0.000000",
            Self::Share if largest >= 1e-4 || largest == 0.0 => "0.000%",
            Self::Share => "0.000000000%",
            _ => "General",
        };
        Format::new().set_num_format(match self {
            _ if unit.is_empty() => pattern.into(),
            Self::Length => format!("{pattern}\" {unit}\""),
            Self::Metres => format!("{pattern}\" m\""),
            _ => pattern.into(),
        })
    }
}

pub(in crate::write) struct Column {
    title: String,
    look: Look,
    entries: Vec<Entry>,
    is_summed: bool,
}

impl Column {
    pub fn new(title: &str, look: Look, entries: impl Iterator<Item = Entry>) -> Self {
        Self { title: title.into(), look, entries: entries.collect(), is_summed: false }
    }

    pub fn summed(self) -> Self {
        Self { is_summed: true, ..self }
    }

    /// Puts the entries of a column with the same title below its own.
    pub fn append(&mut self, more: Self) {
        self.entries.extend(more.entries);
    }
}

/// Titles that stay in view, and below the entries a line of totals or else filters on them.
pub(in crate::write) fn table(name: &str, columns: Vec<Column>) -> Result<Worksheet, XlsxError> {
    let mut sheet = Worksheet::new();
    sheet
        .set_name(name)?
        .set_freeze_panes(1, 0)?
        .set_repeat_rows(0, 0)?
        .set_landscape()
        .set_print_fit_to_pages(1, 0);
    let (last_row, has_totals) =
        (columns[0].entries.len() as u32, columns.iter().any(|column| column.is_summed));
    if !has_totals {
        sheet.autofilter(0, 0, last_row, columns.len() as u16 - 1)?;
    }
    for (Column { title, look, entries, is_summed }, at) in columns.into_iter().zip(0..) {
        let format = look.format(entries.iter().map(Entry::number).fold(0.0, f64::max), "");
        let side = if look == Look::Text { FormatAlign::Left } else { FormatAlign::Right };
        // The button of a filter would hide the end of a title on the right.
        let indent = if look == Look::Text { 1 } else { 2 * u8::from(!has_totals) };
        let heading = Format::new().set_bold().set_font_color("#ffffff").set_background_color("#1c2733");
        sheet.write_string_with_format(0, at, &title, &heading.set_align(side).set_indent(indent))?;
        entries.iter().zip(1..).try_for_each(|(entry, row)| entry.write(&mut sheet, row, at, &format))?;

        let total = Entry::Number(if is_summed { entries.iter().map(Entry::number).sum() } else { 0.0 });
        let width = entries.iter().chain([&total]).map(Entry::width).fold(title.len() + 2, usize::max);
        sheet.set_column_width(at, (width.min(MOST_WIDTH) + 3) as f64)?;
        let format = format.set_bold().set_border_top(FormatBorder::Thin);
        if is_summed && last_row > 0 {
            // With its result, for the programs that do not calculate.
            let sum = Formula::new(format!("=SUM({})", cell_range(1, at, last_row, at)));
            sheet.write_formula_with_format(
                last_row + 1,
                at,
                sum.set_result(total.number().to_string()),
                &format,
            )?;
        } else if has_totals {
            let entry = if is_summed { Entry::Number(0.0) } else { (at == 0).then_some("Total").into() };
            entry.write(&mut sheet, last_row + 1, at, &format)?;
        }
    }
    Ok(sheet)
}

/// A title, a value and a remark on each line. Those without a value are left out.
pub(in crate::write) fn pairs(
    name: &str,
    lines: &[(&str, Entry, Look, &str)],
    unit: &str,
) -> Result<Worksheet, XlsxError> {
    let mut sheet = Worksheet::new();
    sheet.set_name(name)?.set_column_width(0, 18)?.set_column_width(1, 22)?.set_column_width(2, 44)?;
    let stated = lines.iter().filter(|line| !matches!(line.1, Entry::Empty));
    for ((title, entry, look, remark), row) in stated.zip(0..) {
        sheet.write_string_with_format(row, 0, *title, &Format::new().set_bold())?;
        entry.write(
            &mut sheet,
            row,
            1,
            &look.format(entry.number(), unit).set_align(FormatAlign::Right).set_indent(0),
        )?;
        sheet.write_string_with_format(
            row,
            2,
            *remark,
            &Format::new().set_font_color("#556666").set_indent(1),
        )?;
    }
    Ok(sheet)
}
