//! The real binary, as a user runs it. Servers listen on loopback ports chosen by the system.
#![cfg(unix)]

mod access;
mod chosen_sites;
mod faults;
mod files;
mod ground_cases;
mod ground_files;
mod ground_jobs;
mod hardship;
mod http;
mod installed;
mod instances;
mod jobs;
mod limits;
mod price_lists;
mod protocol;
mod questions;
mod routes;
mod site_edits;
mod support;
mod terrain;
mod verifying;
