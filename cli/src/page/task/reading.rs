//! Reads an order as the command would, and tells what it found in each file. One bad file hides no other.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use linecover_common::ground::{Parts, PrioritySource};
use linecover_common::{Ground, Position, Progress, Site, Solution, Status, Stock};
use linecover_formats::map::{MapError, MapReader, Source};
use linecover_formats::read::{Cells, Columns, Entry};
use linecover_formats::write::{Plan, write_map_ground, write_map_plan};
use serde_json::{Value, json};

use super::findings::Findings;
use super::roles::guess_roles;
use crate::call::without_usage;
use crate::command::{Cli, Command};
use crate::commands::plan::Args;
use crate::failure::Failure;
use crate::host::{Given, Host};
use crate::options::TileOptions;
use crate::page::order::{Input, Kind, Order, Role};

/// In place of a stock or lines that are not there yet. No upload can have this name.
const STAND_IN: &str = "<stand-in>";

struct Listener {
    notes: Mutex<Vec<String>>,
    added: Mutex<Vec<Position>>,
    /// One model without a limit, which no site is too far for.
    stock: Option<Given>,
}

impl Host for Listener {
    fn note(&self, text: &str) {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner).push(text.into());
    }

    fn show(&self, _: &Progress) {}

    fn added(&self, sites: &[Site]) {
        *self.added.lock().unwrap_or_else(PoisonError::into_inner) =
            sites.iter().map(|site| site.position).collect();
    }

    fn given(&self, path: &Path) -> Option<&Given> {
        self.stock.as_ref().filter(|_| path == Path::new(STAND_IN))
    }
}

impl Listener {
    fn new() -> Self {
        let mut columns = Columns::default();
        let add = |title: &str| columns.add(title.into(), Cells::Mixed(vec![Entry::Number(1.0)]));
        let filled = ["fixed_cost", "quadratic_cost"].into_iter().try_for_each(add);
        Self {
            notes: Mutex::default(),
            added: Mutex::default(),
            stock: filled.ok().map(|()| Given::Table(columns)),
        }
    }

    fn take_notes(&self) -> Vec<String> {
        std::mem::take(&mut self.notes.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

pub fn read(mut order: Order) -> Value {
    order.kind = Kind::Plan;
    guess_roles(&mut order);
    let (mut found, host) = (Findings::new(&order), Listener::new());
    let args = match parse(&order) {
        Ok(args) => args,
        Err(failure) => {
            found.refuse(None, &failure);
            return found.into_json(None);
        }
    };
    let stock = read_stock(&args, &mut found, &host);
    let ground = read_ground(&order, stock.is_some(), &mut found, &host);
    if ground.is_none() {
        read_without_lines(&args, &order, &mut found);
    }
    found.added_sites = host.added.into_inner().unwrap_or_default();
    found.describe(&args, stock.as_ref());
    found.into_json(ground.as_ref().map(map_of))
}

fn parse(order: &Order) -> Result<Box<Args>, Failure> {
    let mut order = order.clone();
    for role in [Role::Stock, Role::Route] {
        if order.with_role(role).next().is_none() {
            order.files.push(Input { name: STAND_IN.into(), role: Some(role), upload: None, text: None });
        }
    }
    match Cli::read(&Vec::from_iter(order.arguments().into_iter().map(OsString::from)))
        .map_err(without_usage)?
        .command
    {
        Command::Plan(args) => Ok(args),
        _ => Err(Failure::usage("the order is not for a plan")),
    }
}

fn read_stock(args: &Args, found: &mut Findings, host: &Listener) -> Option<Stock> {
    let file = found.first(Role::Stock)?;
    let input = args.stock.read(&args.read_options(), host);
    let notes = host.take_notes();
    notes.iter().for_each(|note| found.note(Some(file), note));
    let input = input.inspect_err(|failure| found.refuse(Some(file), failure)).ok()?;
    // On a command line, --unit is typed for just that. On the page it may be taken for a way to show lengths.
    if let (None, Some(unit)) = (input.diameter_unit, args.routes.unit)
        && !notes.iter().any(|note| note.contains("--unit"))
    {
        found.note(
            Some(file),
            &format!("its lengths name no unit, and are taken to be in {} (--unit)", unit.symbol),
        );
    }
    Some(input.rows)
}

/// Tries again without each file that is refused.
fn read_ground(order: &Order, has_stock: bool, found: &mut Findings, host: &Listener) -> Option<Ground> {
    let (mut order, has_terrain) = (order.clone(), order.with_role(Role::Terrain).next().is_some());
    loop {
        for (at, file) in order.files.iter_mut().enumerate() {
            // How much terrain is read depends on the stock.
            if found.is_refused(at) || (!has_stock && file.role == Some(Role::Terrain)) {
                file.role = None;
            }
        }
        order.with_role(Role::Route).next()?;
        let has_stock = order.with_role(Role::Stock).next().is_some();
        let loaded = parse(&order).and_then(|args| load(&args, has_stock, host));
        let mut notes = host.take_notes();
        notes.retain(|note| !(has_terrain && note.ends_with("only with --terrain")));
        let failure = match loaded {
            Ok(ground) => {
                // What is said of all files together may be about the stand-in.
                let is_true = |note: &&String| {
                    !note.starts_with(STAND_IN) && (has_stock || found.file_named_in(note).is_some())
                };
                for note in Vec::from_iter(notes.iter().filter(is_true)) {
                    found.note(found.file_named_in(note), note);
                }
                return Some(ground);
            }
            Err(failure) => failure,
        };
        let named = found.file_named_in(failure.message());
        found.refuse(named, &failure);
        // Most causes that name no file are the terrain's, and the map can do without that.
        let without_terrain =
            order.files.iter_mut().filter(|file| named.is_none() && file.role == Some(Role::Terrain));
        if without_terrain.map(|file| file.role = None).count() == 0 && named.is_none() {
            return None;
        }
    }
}

fn load(args: &Args, has_stock: bool, host: &dyn Host) -> Result<Ground, Failure> {
    if has_stock {
        return args.ground.load(&args.stock, &args.routes, None, host, &|| false);
    }
    let (parts, _) = args.ground.read(&args.stock, &args.routes, None, &PrioritySource::default(), host)?;
    Parts { generated: Some(Vec::new()), ..parts }.try_into().map_err(Failure::usage)
}

fn read_without_lines(args: &Args, order: &Order, found: &mut Findings) {
    let Ok(mut maps) = MapReader::new(&args.routes.map_options()) else { return };
    for (at, file) in order.files.iter().enumerate() {
        let source = Source::Path(Path::new(&file.name));
        let notes: Result<_, MapError> = match file.role {
            _ if found.is_refused(at) => continue,
            Some(Role::Sites) => maps.sites(source, &args.read_options()).map(|input| input.notes),
            Some(Role::Forbid) => maps.areas(source).map(|(_, notes)| notes),
            _ => continue,
        };
        match notes {
            Ok(notes) => notes.iter().for_each(|note| found.note(Some(at), note)),
            Err(cause) => found.refuse(Some(at), &Failure::usage(cause)),
        }
    }
}

/// The data of the map as texts, which the page can compare without parsing them.
fn map_of(ground: &Ground) -> Value {
    let (solution, tiles) =
        (Solution::not_begun(Status::Queued, ground, 0.0), TileOptions::from_variables().server());
    let text = |write: fn(&mut dyn Write, Plan) -> io::Result<()>| {
        let mut bytes = Vec::new();
        write(&mut bytes, Plan { tiles: tiles.as_ref(), ..Plan::new(&solution) }).ok()?;
        String::from_utf8(bytes).ok()
    };
    json!({"ground": text(write_map_ground), "plan": text(write_map_plan)})
}
