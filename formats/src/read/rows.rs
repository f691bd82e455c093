//! From rows of cells to a stock or to sites, whatever file they came from.

use super::answers::requirement;
use super::cell::{Cell, EMPTY, is_missing, summary_label, trim};
use super::faults::Faults;
use super::header::Header;
use super::numbers::NumberReader;
use super::price_list::{COUNT, RANGE};
use super::reading::Reading;
use super::schema::{Column, Faulty, Rows};
use super::titles::listed;
use super::{CellFault, Input, Place, ReadError, values};
use crate::limits::{MAX_ALL_NAMES_BYTES, MAX_NAME_BYTES, MAX_ROWS};
use crate::text::{counted, quoted};

const MOST_NOTES: usize = 10;
/// A header and this many rows fill a sheet of the old or of today's Excel, which drops the rest.
const FULL_SHEETS: [usize; 2] = [65_535, 1_048_575];

pub(super) struct Builder<R> {
    rows: R,
    /// The rows so far that are no site, but have a number.
    passed_over: usize,
    /// They count only once another row follows.
    empty_rows: usize,
    /// The first row without a position, and how many there are.
    unplaced: Option<(Place, u64)>,
    numbers: NumberReader,
    name_bytes: usize,
    ignored: Vec<String>,
    left_out: Vec<String>,
    reading: Reading,
    pub faults: Faults,
    faulty_rows: usize,
    notes: Vec<String>,
}

impl<R: Rows> Builder<R> {
    pub fn new(numbers: NumberReader) -> Self {
        Self {
            rows: R::default(),
            passed_over: 0,
            empty_rows: 0,
            unplaced: None,
            numbers,
            name_bytes: 0,
            ignored: Vec::new(),
            left_out: Vec::new(),
            reading: Reading::default(),
            faults: Faults::default(),
            faulty_rows: 0,
            notes: Vec::new(),
        }
    }

    pub fn rows(&mut self) -> &mut R {
        &mut self.rows
    }

    pub fn next_place(&self, line: Option<usize>) -> Place {
        Place { row: self.rows.count() + self.faulty_rows + self.passed_over + self.empty_rows + 1, line }
    }

    /// A spreadsheet, a GIS and pandas all count a row whose cells are empty, so the numbers of sites do too.
    pub fn skip_empty_rows(&mut self, count: usize) {
        self.empty_rows += if R::ARE_PLACES { count } else { 0 };
    }

    /// Takes its faults.
    pub fn note_header(&mut self, header: &mut Header) {
        header.faults.drain(..).for_each(|fault| self.faults.add_of_header(fault));
        self.reading.add(header);
        let idle = header.idle_height.iter();
        let idle = idle.map(|title| format!("the column {} counts only with --terrain", quoted(title)));
        for warning in header.warning.iter().chain(&header.lengths.warning).cloned().chain(idle) {
            if !self.notes.contains(&warning) {
                self.note(|| warning);
            }
        }
        for title in &header.left_out {
            if !self.left_out.contains(title) {
                self.left_out.push(title.clone());
            }
        }
        for title in &header.ignored {
            if self.ignored.len() < 100 && !self.ignored.contains(title) {
                self.ignored.push(title.clone());
            }
        }
    }

    /// Sorting a sheet together with its header puts rows there.
    pub fn note_row_above_header(&mut self, line: usize) {
        self.note(|| {
            format!(
                "line {line} looks like a {}, but was left out: only what is below the header counts",
                R::SCHEMA.noun
            )
        });
    }

    /// Counts a row that cannot be read at all.
    pub fn refuse_row(&mut self, fault: impl FnOnce(usize) -> ReadError) {
        let row = self.next_place(None).row;
        self.faults.add(None, || fault(row));
        self.faulty_rows += 1;
    }

    /// Adds a row that is not empty, or its faults. `line` is only called to report on it. Only a limit is an error.
    #[inline]
    pub fn push<'a>(
        &mut self,
        header: &Header,
        cell: impl Fn(usize) -> Cell<'a>,
        line: impl Fn() -> Option<usize>,
    ) -> Result<(), ReadError> {
        if self.rows.count() + self.faulty_rows == MAX_ROWS {
            return Err(ReadError::TooManyRows);
        }
        self.passed_over += std::mem::take(&mut self.empty_rows);
        let name = &*header.position(Column::Name).map_or(EMPTY, &cell).text();
        let is_filled = |column| !matches!(header.position(column).map_or(EMPTY, &cell), Cell::Text(text) if trim(text).is_empty());
        if let Some(label) = [Cell::Text(name), cell(0)].into_iter().find_map(summary_label)
            && R::is_summary(is_filled)
        {
            let row = self.next_place(None).row;
            self.note(|| {
                format!(
                    "the row {} after row {} was left out as a summary, not a {}",
                    quoted(label),
                    row - 1,
                    R::SCHEMA.noun
                )
            });
            self.passed_over += usize::from(R::ARE_PLACES);
            return Ok(());
        }
        let lacks = |&column: &Column| is_missing(header.position(column).map_or(EMPTY, &cell));
        if header.needs_range() && lacks(&RANGE) {
            let (place, label) = (self.next_place(None), cell(0).text());
            self.reading
                .pass_over(if name.is_empty() { &label } else { name }, || Place { line: line(), ..place });
            return Ok(());
        }
        if R::ARE_PLACES && R::SCHEMA.required.iter().all(lacks) {
            let (first, count) = self.unplaced.unwrap_or_else(|| (self.next_place(line()), 0));
            self.unplaced = Some((first, count + 1));
            self.passed_over += 1;
            return Ok(());
        }
        self.name_bytes += name.len();
        if self.name_bytes > MAX_ALL_NAMES_BYTES {
            return Err(ReadError::TooLarge {
                what: "the text of all names",
                limit: MAX_ALL_NAMES_BYTES as u64,
            });
        }
        self.reading.rows_without_count += u64::from(self.reading.is_price_list() && !is_filled(COUNT));
        let added = match name.len() <= MAX_NAME_BYTES {
            true => self.rows.add(name, values::of_row(header, &cell, &mut self.numbers, &mut self.reading)),
            false => Err((Column::Name, CellFault::LongName)),
        };
        let row = self.rows.count() + self.passed_over;
        if let Err(first) = added {
            self.add_faults(first, header, &cell, &line);
        } else if let Some(site) = self.rows.last_site() {
            site.row = (self.passed_over > 0).then_some(row);
            site.required = header.position(Column::Required).and_then(|at| requirement(&cell(at).text()));
        }
        Ok(())
    }

    /// Tries the row again without each faulty cell, to find the next.
    #[cold]
    fn add_faults<'a>(
        &mut self,
        first: Faulty,
        header: &Header,
        cell: &dyn Fn(usize) -> Cell<'a>,
        line: &dyn Fn() -> Option<usize>,
    ) {
        let (row, mut faulty, mut next) = (self.next_place(None).row, Vec::new(), Some(first));
        while let Some((column, fault)) = next.filter(|(column, _)| !faulty.contains(column)) {
            faulty.push(column);
            if !self.faults.repeats(&fault) {
                self.faults.add(header.position(column), || {
                    let place = Place { row, line: line() };
                    match header.vendor_titles.iter().find(|(titled, _)| *titled == column) {
                        Some((_, title)) => ReadError::TitledCell { place, title: title.clone(), fault },
                        None => ReadError::Cell { place, column: column.name(), fault },
                    }
                });
            }
            let values = values::of_row(header, cell, &mut self.numbers, &mut self.reading);
            next = R::default().add("", values.filter(|(column, _)| !faulty.contains(column))).err();
        }
        self.faulty_rows += 1;
    }

    /// Notes something about the file. A thousand rows with the same fault must not bury the result.
    pub fn note(&mut self, text: impl FnOnce() -> String) {
        if self.notes.len() < MOST_NOTES {
            self.notes.push(text());
        }
    }

    pub fn finish(mut self, length: Option<f64>) -> Result<Input<R>, ReadError> {
        if !self.faults.is_empty() {
            return Err(self.faults.into_error());
        }
        if self.rows.count() == 0 && self.reading.has_passed_over() {
            return Err(ReadError::NoRanges);
        }
        if self.rows.count() == 0 {
            return Err(self.unplaced.map_or(ReadError::NoRows(R::SCHEMA.noun), |_| ReadError::NoPositions));
        }
        self.notes.extend(self.unplaced.map(|(first, count)| {
            format!("{} without a position passed over; the first is {first}", counted(count, "row"))
        }));
        // A price list has no sum of ranges, and one price may well be that of the others together.
        self.notes.extend(self.rows.closing_note().filter(|_| !self.reading.is_price_list()));
        let diameter_unit = self.reading.unit();
        self.notes.splice(..0, self.reading.notes());
        if FULL_SHEETS.contains(&self.rows.count()) {
            self.notes.push(format!(
                "there are {} rows, just as many as fit a spreadsheet; check that none were cut off",
                self.rows.count()
            ));
        }
        if !self.ignored.is_empty() {
            self.notes.push(format!("these columns are not used: {}", listed(&self.ignored)));
        }
        self.notes.extend(self.numbers.note);
        Ok(Input {
            row_count: self.rows.count() + self.passed_over,
            rows: self.rows,
            length,
            diameter_unit,
            notes: self.notes,
            left_out: self.left_out,
        })
    }
}
