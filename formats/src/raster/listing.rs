//! Finds the terrain files in what the user names: a file, a zip archive or a folder.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::affine::Xy;
use super::header::Raster;
use super::kinds::{self, Kind, SIDECARS, extension};
use super::store::{Bytes, Store};
use super::{Fault, Stop, TerrainError, srtm};
use crate::limits::{MAX_TERRAIN_FILES, MAX_UNPACKED_TERRAIN_BYTES};
use crate::map::Source;
use crate::text::{counted, joined, listed, printable};

const TERRAIN: [&str; 8] = ["tif", "tiff", "gtiff", "hgt", "asc", "txt", "grd", "zip"];
/// The last word in the names of rasters that come with terrain: masks, counts, errors and pictures.
const COMPANIONS: [&str; 27] = [
    "acm",
    "aspect",
    "att",
    "bitmask",
    "browse",
    "count",
    "datamask",
    "edm",
    "err",
    "flm",
    "hem",
    "hs",
    "mad",
    "mask",
    "matchtag",
    "msk",
    "num",
    "ortho",
    "qa",
    "ql",
    "roughness",
    "shade",
    "slope",
    "stk",
    "swb",
    "uncertainty",
    "wbm",
];
/// An archive may hold archives, but those no more.
const DEEPEST: usize = 2;

/// Files that lie together, by their names in lower case, with their names for messages.
type Shelf = BTreeMap<String, (String, Store)>;

pub(super) fn name_of(path: &Path) -> String {
    printable(&path.to_string_lossy()).into()
}

/// Every file that reading `path` may open.
fn files_of(path: &Path) -> Vec<PathBuf> {
    if path.is_dir() {
        let is_read = |file: &PathBuf| {
            let name = name_of(file).to_lowercase();
            may_be_terrain(&name) || SIDECARS.iter().any(|ending| name.ends_with(ending))
        };
        return files_under(path, Stop(&|| false)).unwrap_or_default().into_iter().filter(is_read).collect();
    }
    let names = SIDECARS.iter().flat_map(|ending| [ending.to_string(), ending.to_uppercase()]);
    let beside = names.flat_map(|ending| {
        [path.with_extension(""), path.into()].map(|stem| {
            let mut name = stem.into_os_string();
            name.push(&ending);
            PathBuf::from(name)
        })
    });
    [path.into()].into_iter().chain(beside.filter(|file| file != path && file.is_file())).collect()
}

fn files_under(root: &Path, stop: Stop) -> Result<Vec<PathBuf>, Fault> {
    let (mut files, mut folders, mut seen) = (Vec::new(), vec![root.to_owned()], HashSet::new());
    while let Some(folder) = folders.pop() {
        // A link may lead back to a folder above it.
        if !seen.insert(folder.canonicalize()?) {
            continue;
        }
        for entry in fs::read_dir(folder)? {
            stop.check()?;
            let entry = entry?;
            if !is_hidden(&entry.file_name().to_string_lossy()) {
                let path = entry.path();
                if path.is_dir() { &mut folders } else { &mut files }.push(path);
            }
            if files.len() + folders.len() > MAX_TERRAIN_FILES {
                return Err(too_many_files());
            }
        }
    }
    Ok(files)
}

fn too_many_files() -> Fault {
    Fault::TooLarge { what: "its number of files", limit: MAX_TERRAIN_FILES as u64 }
}

/// macOS adds a hidden twin of every file to an archive.
fn is_hidden(name: &str) -> bool {
    name.split('/').any(|part| part == "__MACOSX" || (part.starts_with('.') && part.len() > 2))
}

fn may_be_terrain(name: &str) -> bool {
    TERRAIN.contains(&extension(name.trim_end_matches(".gz")))
}

pub(crate) fn is_sidecar(path: &Path) -> bool {
    let name = name_of(path).to_lowercase();
    SIDECARS.iter().any(|ending| name.ends_with(ending))
}

/// Even if it is damaged. Only a text and an archive have to be opened to tell.
pub(crate) fn is_terrain(path: &Path) -> bool {
    let name = name_of(path).to_lowercase();
    let opens =
        || rasters(&[(path, Source::Path(path))], &|_| true, Stop(&|| false), &mut Vec::new()).is_ok();
    may_be_terrain(&name) && (!["txt", "zip"].contains(&extension(&name)) || opens())
}

fn file_name(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or(name)
}

fn is_companion(name: &str) -> bool {
    let mut words = file_name(name).rsplit(|letter: char| !letter.is_alphanumeric());
    file_name(name).contains("hillshade") || words.nth(1).is_some_and(|word| COMPANIONS.contains(&word))
}

fn on_disk(name: String, path: PathBuf) -> (String, (String, Store)) {
    let key = name.to_lowercase();
    match key.strip_suffix(".gz").filter(|inner| may_be_terrain(inner)) {
        Some(inner) => (inner.into(), (name, Store::Gzipped(path))),
        None => (key, (name, Store::Disk(path))),
    }
}

/// The headers, in the order of the sources. SRTM tiles that are not wanted are left unopened.
pub(super) fn rasters(
    sources: &[(&Path, Source)],
    is_wanted: &dyn Fn(Xy) -> bool,
    stop: Stop,
    notes: &mut Vec<String>,
) -> Result<Vec<Raster>, TerrainError> {
    let mut rasters = Vec::new();
    for (source, &(name, content)) in sources.iter().enumerate() {
        let name = name_of(name);
        let mut search = Search { source, is_wanted, stop, found: Found::default() };
        search.source(&name, content)?;
        let Found { rasters: own, unopened, companions, others, .. } = search.found;
        if own.is_empty() && unopened == 0 {
            let held = [companions, others].concat();
            return Err(
                Fault::NoTerrain(if held.is_empty() { "no files".into() } else { listed(&held) }).of(&name)
            );
        }
        if !companions.is_empty() {
            notes.push(format!(
                "{name}: passed over {} without heights, such as masks and hillshades: {}",
                counted(companions.len() as u64, "raster"),
                joined(companions.into_iter(), 4)
            ));
        }
        rasters.extend(own);
    }
    Ok(rasters)
}

#[derive(Default)]
struct Found {
    rasters: Vec<Raster>,
    unopened: usize,
    companions: Vec<String>,
    others: Vec<String>,
    files: usize,
    /// The bytes of archives within archives, which stay in memory.
    unpacked: u64,
}

struct Search<'a> {
    source: usize,
    is_wanted: &'a dyn Fn(Xy) -> bool,
    stop: Stop<'a>,
    found: Found,
}

impl Search<'_> {
    fn source(&mut self, name: &str, content: Source) -> Result<(), TerrainError> {
        let ((key, (_, store)), shelf) = match content {
            Source::Path(folder) if folder.is_dir() => {
                let files = files_under(folder, self.stop).map_err(|fault| fault.of(name))?;
                return self.shelf(&files.into_iter().map(|path| on_disk(name_of(&path), path)).collect(), 0);
            }
            Source::Path(path) => {
                let shelf = files_of(path).into_iter().map(|path| on_disk(name_of(&path), path)).collect();
                (on_disk(name_of(path), path.into()), shelf)
            }
            Source::Bytes(bytes) => (
                (name.to_lowercase(), (name.into(), Store::Memory(Bytes(bytes.to_vec().into())))),
                Shelf::new(),
            ),
        };
        match Kind::of(&key, &store).map_err(|fault| fault.of(name))? {
            None => self.archive(name, &store, 0),
            Some(kind) => {
                let raster = self.open(kind, &key, name, &store, &shelf).map_err(|fault| fault.of(name))?;
                self.found.rasters.push(raster);
                Ok(())
            }
        }
    }

    fn archive(&mut self, name: &str, store: &Store, depth: usize) -> Result<(), TerrainError> {
        if depth == DEEPEST {
            return Err(
                Fault::damaged("zip archive", "archives are nested too deeply; unpack it first").of(name)
            );
        }
        if store.is_packed() {
            self.found.unpacked =
                self.found.unpacked.saturating_add(store.size().map_err(|fault| fault.of(name))?);
            if self.found.unpacked > MAX_UNPACKED_TERRAIN_BYTES {
                let what = "the size in bytes of the archives within archives";
                return Err(Fault::TooLarge { what, limit: MAX_UNPACKED_TERRAIN_BYTES }.of(name));
            }
        }
        let members = store.members(self.stop).map_err(|fault| fault.of(name))?;
        self.found.files += members.len();
        if self.found.files > MAX_TERRAIN_FILES {
            return Err(too_many_files().of(name));
        }
        let shown = members.into_iter().filter(|(member, _)| !is_hidden(member));
        let named = |(member, store): (String, Store)| {
            (member.to_lowercase(), (format!("{name}/{}", printable(&member)), store))
        };
        self.shelf(&shown.map(named).collect(), depth + 1)
    }

    fn shelf(&mut self, shelf: &Shelf, depth: usize) -> Result<(), TerrainError> {
        for (key, (name, store)) in shelf {
            self.stop.check().map_err(|fault| fault.of(name))?;
            let short = file_name(name).to_owned();
            let tile = srtm::corner_in(file_name(key)).filter(|_| file_name(key).contains("hgt"));
            if !may_be_terrain(key) {
                self.found.others.push(short);
            } else if is_companion(key) && extension(key) != "zip" && extension(key) != "txt" {
                self.found.companions.push(short);
            } else if tile.is_some_and(|corner| !(self.is_wanted)(corner)) {
                self.found.unopened += 1;
            } else {
                let open = |kind: Option<Kind>| {
                    kind.map(|kind| self.open(kind, key, name, store, shelf)).transpose()
                };
                match Kind::of(key, store).and_then(open) {
                    Ok(None) => self.archive(name, store, depth)?,
                    Ok(Some(raster)) if !raster.header.is_plain_bytes() => self.found.rasters.push(raster),
                    Ok(Some(_)) | Err(Fault::Picture | Fault::NotPlaced) => self.found.companions.push(short),
                    Err(Fault::Unknown | Fault::OtherFormat(_))
                        if ["txt", "grd", "asc"].contains(&extension(key)) =>
                    {
                        self.found.others.push(short);
                    }
                    Err(fault) => return Err(fault.of(name)),
                }
            }
        }
        Ok(())
    }

    fn open(&self, kind: Kind, key: &str, name: &str, store: &Store, shelf: &Shelf) -> Result<Raster, Fault> {
        let stems = [key, key.rsplit_once('.').map_or(key, |(stem, _)| stem)];
        let beside =
            |ending: &str| stems.iter().find_map(|stem| Some(&shelf.get(&format!("{stem}{ending}"))?.1));
        let (kind, header) = kinds::header(kind, file_name(key), store, &beside, self.stop)?;
        Raster::new(name, self.source, store, kind, header)
    }
}
