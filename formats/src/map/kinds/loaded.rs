//! The bytes of a map, within the size limits.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::signature::Signature;
use crate::limits::{MAX_BINARY_MAP_BYTES, MAX_ROUTE_BYTES};
use crate::map::source::{is_sidecar, sibling};
use crate::map::{MapError, Source};
use crate::read::{ReadError, read_bytes};

pub(in crate::map) struct Loaded<'a> {
    pub bytes: Cow<'a, [u8]>,
    /// Only of a regular file.
    pub path: Option<PathBuf>,
}

impl<'a> Loaded<'a> {
    pub fn new(source: Source<'a>) -> Result<Self, MapError> {
        match source {
            Source::Bytes(bytes) => match Signature::of(bytes).size_limit() {
                limit if bytes.len() as u64 > limit => {
                    Err(ReadError::TooLarge { what: "the file", limit }.into())
                }
                _ => Ok(Self { bytes: bytes.into(), path: None }),
            },
            Source::Path(path) if path == Path::new("-") || !path.is_file() => {
                Ok(Self { bytes: read_bytes(path, MAX_ROUTE_BYTES)?.into(), path: None })
            }
            Source::Path(path) => {
                let path = main_file(path)?;
                Ok(Self {
                    bytes: read_bytes(&path, signature(&path)?.size_limit())?.into(),
                    path: Some(path),
                })
            }
        }
    }

    /// Another file of a Shapefile.
    pub(super) fn sibling(&self, extension: &str) -> Result<Option<Vec<u8>>, MapError> {
        let read = |path: PathBuf| {
            read_bytes(&path, MAX_BINARY_MAP_BYTES)
                .map_err(|cause| MapError::from(cause).within(format!("its .{extension} file")))
        };
        self.path.as_deref().and_then(|path| sibling(path, extension)).map(read).transpose()
    }
}

fn signature(path: &Path) -> Result<Signature, ReadError> {
    let mut start = Vec::new();
    File::open(path)?.take(Signature::BYTES).read_to_end(&mut start)?;
    Ok(Signature::of(&start))
}

/// Any file of a Shapefile stands for its .shp.
fn main_file(path: &Path) -> Result<PathBuf, MapError> {
    if is_sidecar(path) { sibling(path, "shp").ok_or(MapError::NoShp) } else { Ok(path.into()) }
}
