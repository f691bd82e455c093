//! What a reading has found, file by file.

use std::path::Path;

use linecover_common::{Position, Stock};
use linecover_formats::limits::MAX_FILE_BYTES;
use linecover_formats::map::{LayerContents, Source, contents};
use linecover_formats::read::{Outline, Place, ReadOptions, Subject, read_bytes};
use linecover_formats::text::printable;
use linecover_formats::unit::Unit;
use serde::Serialize;
use serde_json::{Value, json};

use super::without_paths;
use crate::commands::plan::Args;
use crate::failure::Failure;
use crate::page::order::{Order, Role};

/// Rows with a note or an error are shown beyond these.
const MOST_ROWS: usize = 500;

pub struct Findings {
    files: Vec<File>,
    /// Those that are about no one file.
    general: Remarks,
    models: Vec<Value>,
    model_count: usize,
    /// The edits that are at no given site.
    pub added_sites: Vec<Position>,
}

#[derive(Default, Serialize)]
struct File {
    name: String,
    role: Option<Role>,
    #[serde(flatten)]
    remarks: Remarks,
    table: Option<Outline>,
    is_editable: bool,
    /// Whether another sheet of a stock's workbook has them.
    has_sites: bool,
    layers: Vec<LayerContents>,
}

#[derive(Default, Serialize)]
struct Remarks {
    notes: Vec<Remark>,
    errors: Vec<Remark>,
}

#[derive(PartialEq, Serialize)]
struct Remark {
    text: String,
    line: Option<usize>,
}

impl Remark {
    fn new(text: &str, file: &str) -> Self {
        let text = text.strip_prefix(file).and_then(|rest| rest.strip_prefix(": ")).unwrap_or(text);
        Self { text: printable(&without_paths(text)).into(), line: Place::line_in(text) }
    }
}

impl Findings {
    pub fn new(order: &Order) -> Self {
        let files = order.files.iter().map(|file| File {
            name: file.name.clone(),
            role: file.role,
            ..File::default()
        });
        Self {
            files: files.collect(),
            general: Remarks::default(),
            models: Vec::new(),
            model_count: 0,
            added_sites: Vec::new(),
        }
    }

    pub fn first(&self, role: Role) -> Option<usize> {
        self.files.iter().position(|file| file.role == Some(role))
    }

    pub fn is_refused(&self, file: usize) -> bool {
        !self.files[file].remarks.errors.is_empty()
    }

    /// A message starts with the name of its file, or with that and the name of a file within it.
    pub fn file_named_in(&self, message: &str) -> Option<usize> {
        (0..self.files.len()).find(|&at| {
            let File { name, role, .. } = &self.files[at];
            let is_named = message.strip_prefix(name).is_some_and(|rest| rest.starts_with([':', '/']));
            is_named && !self.is_refused(at) && *role != Some(Role::Unused)
        })
    }

    fn remarks(&mut self, file: Option<usize>) -> (&str, &mut Remarks) {
        match file.map(|at| &mut self.files[at]) {
            Some(File { name, remarks, .. }) => (name, remarks),
            None => ("", &mut self.general),
        }
    }

    pub fn note(&mut self, file: Option<usize>, text: &str) {
        let note = Remark::new(text, self.remarks(file).0);
        // The stock is read twice, and its notes do not name it.
        let is_known = |at: Option<usize>| at.is_some_and(|at| self.files[at].remarks.notes.contains(&note));
        if !is_known(file.or(self.first(Role::Stock))) {
            self.remarks(file).1.notes.push(note);
        }
    }

    /// A table's faults come as a count, and then one to a line.
    pub fn refuse(&mut self, file: Option<usize>, failure: &Failure) {
        let (name, remarks) = self.remarks(file);
        let lines = Vec::from_iter(failure.message().split("\n  "));
        for line in &lines[usize::from(lines.len() > 1 && lines[0].ends_with("faults:"))..] {
            let error = Remark::new(line, name);
            if !remarks.errors.contains(&error) {
                remarks.errors.push(error);
            }
        }
    }

    /// Adds what there is to show, and to choose among, in each file.
    pub fn describe(&mut self, args: &Args, stock: Option<&Stock>) {
        let options = args.read_options();
        let unit = options.unit.unwrap_or(Unit::ALL[0]).symbol;
        let of_sites = ReadOptions { sheet: None, ..options.clone() };
        for file in &mut self.files {
            let (path, Remarks { notes, errors }) = (Path::new(&file.name), &file.remarks);
            let wanted = |index, line| {
                index < MOST_ROWS || notes.iter().chain(errors).any(|remark| remark.line == Some(line))
            };
            let table = |subject, options| {
                Outline::of(&read_bytes(path, MAX_FILE_BYTES).ok()?, subject, options, &wanted)
            };
            if matches!(file.role, Some(Role::Route | Role::Sites | Role::Forbid)) {
                file.layers = contents(Source::Path(path)).unwrap_or_default();
            }
            let with_points = file.layers.iter().filter(|layer| layer.points > 0);
            let mut keys = Vec::from_iter(with_points.flat_map(|layer| layer.properties.keys().cloned()));
            keys.sort();
            keys.dedup();
            file.table = match file.role {
                Some(Role::Stock) => {
                    table(Subject::Stock, &options).or_else(|| Some(Outline::of_stock(stock?, unit, &wanted)))
                }
                Some(Role::Sites) if file.layers.is_empty() => table(Subject::Sites, &of_sites),
                Some(Role::Sites) => Some(Outline::of_properties(keys, &of_sites)),
                _ => None,
            };
            if let (Some(Role::Stock), Some(own)) = (file.role, &mut file.table) {
                file.is_editable =
                    !own.is_abridged && stock.is_none_or(|stock| own.settle_on(stock, &options));
                let sites = || table(Subject::Sites, &of_sites).filter(|sites| sites.sheet != own.sheet);
                file.has_sites =
                    own.sheets.len() > 1 && sites().is_some_and(|sites| sites.known_columns() > 2);
            }
        }
        if let Some(stock) = stock {
            self.model_count = stock.len();
            self.models = (0..stock.len().min(MOST_ROWS)).map(|row| model(stock, row)).collect();
        }
    }

    pub fn into_json(self, map: Option<Value>) -> Value {
        let Self { files, general: Remarks { notes, errors }, models, model_count, added_sites } = self;
        let added = Value::from_iter(
            added_sites.iter().map(|at| json!({"longitude": at.longitude, "latitude": at.latitude})),
        );
        json!({
            "files": files, "notes": notes, "errors": errors, "models": models, "model_count": model_count,
            "added_sites": added, "map": map,
        })
    }
}

/// What has no limit is null.
fn model(stock: &Stock, row: usize) -> Value {
    let disc = stock.disc(row);
    json!({
        "name": printable(&stock.name(row)), "least_range": 0.5 * disc.min_diameter, "range": 0.5 * disc.max_diameter,
        "least_cost": disc.cost(disc.min_diameter), "cost": disc.cost(disc.max_diameter),
        "count": (!disc.is_unlimited()).then_some(disc.count), "height": stock.height(row),
    })
}
