//! Checkpoints. These calls block on the disk.

use std::time::Duration;

use tracing::{error, info};

use super::{Hub, lock};
use crate::store::{Checkpoint, Store, StoreError};

pub(super) struct Saver {
    pub store: Option<Store>,
    /// Taken from the scheduler but not yet written. Later ones build on it, so it is tried until it succeeds.
    pending: Option<Checkpoint>,
}

impl Saver {
    pub fn new(store: Option<Store>) -> Self {
        Self { store, pending: None }
    }
}

#[derive(Default)]
pub(super) struct SavingHealth {
    last_success: Duration,
    failure: Option<String>,
}

impl Hub {
    /// Writes all that has happened so far. After a failure the search goes on, and the next call catches up.
    pub fn save(&self) -> Result<(), StoreError> {
        self.save_with(&mut lock(&self.saver))
    }

    pub(super) fn save_with(&self, saver: &mut Saver) -> Result<(), StoreError> {
        let saved = self.write_pending(saver).and_then(|()| {
            saver.pending = self.unsaved.as_ref().map(|unsaved| {
                self.schedule(|scheduler, now| Checkpoint {
                    changed: scheduler.checkpoint(now),
                    ended: std::mem::take(&mut lock(unsaved)),
                })
            });
            self.write_pending(saver)
        });
        let (mut health, failure) = (lock(&self.health), saved.as_ref().err().map(ToString::to_string));
        match &failure {
            Some(cause) if health.failure != failure => {
                error!(cause, "cannot save; running jobs go on in memory, and saving is tried again")
            }
            None if health.failure.is_some() => info!("saving works again"),
            _ => {}
        }
        if failure.is_none() {
            health.last_success = self.uptime();
        }
        health.failure = failure;
        saved
    }

    fn write_pending(&self, saver: &mut Saver) -> Result<(), StoreError> {
        let (Some(store), Some(checkpoint)) = (&mut saver.store, &saver.pending) else { return Ok(()) };
        store.apply(checkpoint)?;
        for record in checkpoint.ended.iter().filter_map(|(id, _)| self.jobs.get(id)) {
            record.is_settled.send_replace(true);
        }
        saver.pending = None;
        Ok(())
    }

    /// How far behind the store may be. `None` without a store.
    pub fn checkpoint_age(&self) -> Option<Duration> {
        self.unsaved.as_ref().map(|_| self.uptime().saturating_sub(lock(&self.health).last_success))
    }

    pub fn saving_failure(&self) -> Option<String> {
        lock(&self.health).failure.clone()
    }
}
