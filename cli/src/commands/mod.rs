//! One module for each command: its flags, and what it does with them.

pub mod coordinator;
pub mod curve;
pub mod export;
pub mod generate;
pub mod identical;
pub mod jobs;
pub mod plan;
pub mod salvage;
pub mod serve;
pub mod solve;
pub mod verify;
pub mod worker;
