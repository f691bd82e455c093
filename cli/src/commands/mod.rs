//! One module for each command: its flags, and what it does with them.

pub mod coordinator;
pub mod export;
pub mod generate;
pub mod identical;
pub mod jobs;
pub mod solve;
pub mod verify;
pub mod worker;

const COORDINATOR_VARIABLE: &str = "LINECOVER_COORDINATOR";
const DEFAULT_COORDINATOR: &str = "http://127.0.0.1:7420";
