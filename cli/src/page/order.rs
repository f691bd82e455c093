//! What the page asks for: files and flags, which make a command line.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use axum::http::StatusCode;
use linecover_formats::text::quoted;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::file_name::harmless;
use super::refusal::Refusal;
use super::shelf::is_id;

pub const ORDER_FILE: &str = "order.json";
/// Its name among the downloaded inputs, by which the page knows them again.
pub const PACKED_ORDER: &str = "linecover-page.json";
pub const INPUTS: &str = "inputs";
pub const MOST_FILES: usize = 500;
const LONGEST_NAME: usize = 150;

/// None of these names a file or a machine.
const FLAGS: [&str; 18] = [
    "budget",
    "column",
    "cover",
    "crs",
    "decimal",
    "encoding",
    "gap",
    "layer",
    "margin",
    "must-cover",
    "offset",
    "points",
    "redundancy",
    "sheet",
    "spacing",
    "time-limit",
    "unit",
    "weight",
];
const TERRAIN_FLAGS: [&str; 6] =
    ["height", "refraction", "sight-step", "target-height", "terrain-unit", "void-height"];
/// The value of these may start with the role that it is for.
const SCOPED_FLAGS: [&str; 4] = ["column", "crs", "layer", "where"];

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Order {
    #[serde(default)]
    pub name: String,
    #[serde(default)]
    pub kind: Kind,
    pub files: Vec<Input>,
    /// Each flag without its dashes, and its value.
    #[serde(default)]
    pub flags: Vec<(String, String)>,
    /// What the page needs to show these inputs again. It means nothing here.
    #[serde(default)]
    pub draft: Value,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    #[default]
    Plan,
    Curve,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Input {
    pub name: String,
    /// A reading guesses it, if there is none.
    pub role: Option<Role>,
    pub upload: Option<String>,
    /// In place of an upload.
    pub text: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    Stock,
    Route,
    Sites,
    SiteEdits,
    Forbid,
    Terrain,
    Installed,
    /// It only lies beside the others, as the .dbf of a Shapefile does.
    Sidecar,
    Unused,
}

impl Role {
    fn flag(self) -> Option<&'static str> {
        Some(match self {
            Self::Route => "route",
            Self::Sites => "sites",
            Self::SiteEdits => "site-edits",
            Self::Forbid => "forbid",
            Self::Terrain => "terrain",
            Self::Installed => "installed",
            Self::Stock | Self::Sidecar | Self::Unused => return None,
        })
    }
}

impl Order {
    /// Makes the names of the files harmless, and refuses all else that is not.
    pub fn checked(mut self) -> Result<Self, Refusal> {
        if self.files.len() > MOST_FILES {
            return Err(Refusal::bad(format!(
                "a plan takes at most {MOST_FILES} files; put tiles of terrain in a zip"
            )));
        }
        self.name = linecover_formats::text::shortened(&self.name, LONGEST_NAME);
        let mut taken = HashMap::new();
        for file in &mut self.files {
            file.name = harmless(&file.name);
            if file.upload.as_deref().map_or(file.text.is_none(), |id| !is_id(id)) {
                return Err(Refusal::bad(format!("{} is neither an upload nor a text", quoted(&file.name))));
            }
            let content = (file.name.clone(), file.upload.clone(), file.text.clone());
            if *taken.entry(file.name.to_lowercase()).or_insert_with(|| content.clone()) != content {
                return Err(Refusal::bad(format!(
                    "two different files are called {}; rename one",
                    quoted(&file.name)
                )));
            }
        }
        for (flag, value) in &self.flags {
            if ![&FLAGS[..], &TERRAIN_FLAGS, &SCOPED_FLAGS].concat().contains(&flag.as_str()) {
                return Err(Refusal::bad(format!("the page has no setting {}", quoted(flag))));
            }
            if value.contains(char::is_control) && flag != "column" {
                return Err(Refusal::bad(format!("--{flag} must be one line of text")));
            }
        }
        Ok(self)
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &Input> {
        self.files.iter().filter(move |file| file.role == Some(role))
    }

    /// The words after `linecover`, for the folder of the inputs. Flags for files that it lacks are left out.
    pub fn arguments(&self) -> Vec<String> {
        let has = |role| self.with_role(role).next().is_some();
        let is_idle = |flag: &str, value: &str| {
            let is_for = |role: &Role| {
                role.flag().is_some_and(|scope| value.split_once(':').is_some_and(|(own, _)| own == scope))
            };
            let scope = [Role::Sites, Role::Forbid, Role::Terrain].into_iter().find(is_for);
            (TERRAIN_FLAGS.contains(&flag) && !has(Role::Terrain))
                || (SCOPED_FLAGS.contains(&flag) && scope.is_some_and(|role| !has(role)))
        };
        let files = self.files.iter().filter_map(|file| Some((file.role?.flag()?, file.name.as_str())));
        let flags = self.flags.iter().map(|(flag, value)| (flag.as_str(), value.as_str()));
        let words =
            files.chain(flags.filter(|(flag, value)| !is_idle(flag, value))).flat_map(|(flag, value)| {
                // Or it would pass for the next flag.
                if value.starts_with('-') {
                    vec![format!("--{flag}={value}")]
                } else {
                    vec![format!("--{flag}"), value.into()]
                }
            });
        let command = if self.kind == Kind::Curve { "curve" } else { "plan" };
        [command.into()]
            .into_iter()
            .chain(self.with_role(Role::Stock).map(|file| file.name.clone()))
            .chain(words)
            .collect()
    }

    /// Puts the order into a folder, and beside it the inputs under their own names.
    pub fn lay_out(&self, folder: &Path, uploads: &Path, is_lasting: bool) -> Result<(), Refusal> {
        let write = |path: &Path, bytes: &[u8]| {
            let mut file = File::create(path)?;
            file.write_all(bytes)?;
            if is_lasting { file.sync_all() } else { Ok(()) }
        };
        fs::create_dir_all(folder.join(INPUTS))?;
        for Input { name, upload, text, .. } in &self.files {
            let path = folder.join(INPUTS).join(name);
            let placed = match upload.as_ref().map(|id| uploads.join(id)) {
                _ if path.exists() => Ok(()),
                Some(upload) => fs::hard_link(&upload, &path).or_else(|_| fs::copy(&upload, &path).map(drop)),
                None => write(&path, text.as_deref().unwrap_or_default().as_bytes()),
            };
            placed.map_err(|cause| match cause.kind() {
                ErrorKind::NotFound => Refusal(
                    StatusCode::GONE,
                    format!("linecover no longer has {}; drop it in again", quoted(name)),
                ),
                _ => cause.into(),
            })?;
        }
        Ok(write(&folder.join(ORDER_FILE), &serde_json::to_vec(self).map_err(io::Error::from)?)?)
    }

    pub fn read(folder: &Path) -> io::Result<Self> {
        Ok(serde_json::from_slice(&fs::read(folder.join(ORDER_FILE))?)?)
    }
}
