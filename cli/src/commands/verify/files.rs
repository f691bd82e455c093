//! The drawings and the listings of a plan that was checked.

use std::path::Path;

use linecover_formats::write::Plan;
use linecover_verify::Verdict;

use super::Args;
use crate::failure::Failure;
use crate::host::Host;
use crate::options::{Delivery, OutputOptions};

/// They are known to be writable.
pub struct Files {
    drawings: Option<Delivery>,
    listings: Option<Delivery>,
}

impl Files {
    pub fn check(args: &Args) -> Result<Self, Failure> {
        let inputs: Vec<&Path> =
            args.input.paths().into_iter().chain(args.ground.paths()).chain(args.plans()).collect();
        let check = |options: OutputOptions| options.check(&inputs, args.input.has_route());
        let drawings = (!args.plot.is_empty()).then(|| check(OutputOptions::of_files(&[], &args.plot)));
        let listings = (!args.output.is_empty()).then(|| check(OutputOptions::of_files(&args.output, &[])));
        Ok(Self { drawings: drawings.transpose()?, listings: listings.transpose()? })
    }

    pub fn are_asked_for(&self) -> bool {
        self.drawings.is_some() || self.listings.is_some()
    }

    pub fn draw(&self, plan: Plan, verdict: &Verdict, host: &dyn Host) -> Result<(), Failure> {
        let plan = Plan { remarks: &verdict.faults, ..plan };
        self.drawings.as_ref().map_or(Ok(()), |drawings| drawings.save(plan, host))
    }

    /// Returns whether it was written. Only a plan that would then be valid is.
    pub fn list(&self, plan: Plan, verdict: &Verdict, host: &dyn Host) -> Result<bool, Failure> {
        match &self.listings {
            Some(listings) if verdict.holds => listings.save(plan, host).map(|()| true),
            Some(_) => {
                host.note("--output was not written, since more than the stated figures is wrong or missing");
                Ok(false)
            }
            None => Ok(false),
        }
    }
}
