//! The format of a store, kept as SQLite's `user_version`. A new version needs a test on a store of each older one.

use linecover_common::any::Abilities;

/// Segment jobs only. A store stays at this version for as long as it can, so that the release before opens it.
pub(super) const FIRST_VERSION: i64 = 1;
/// The same records, which may hold ground jobs.
const GROUND_VERSION: i64 = 2;
/// The same records, which may hold jobs with terrain or a share.
const SIGHT_VERSION: i64 = 3;
/// The same records, which may hold jobs with a budget, priorities, redundancy, or required or excluded sites.
pub(super) const FORMAT_VERSION: i64 = 4;

/// The first version whose readers know of all that a job needs.
pub(super) fn needed_for(needs: Abilities) -> i64 {
    match needs {
        Abilities::NONE => FIRST_VERSION,
        Abilities::GROUND => GROUND_VERSION,
        _ if !needs.meet(Abilities::WISHES) => SIGHT_VERSION,
        _ => FORMAT_VERSION,
    }
}
