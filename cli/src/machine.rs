//! What this machine or container allows.

use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};
use tokio::runtime::Builder;

use crate::failure::Failure;

/// Half of the memory of the machine, or of the control group if that is less.
pub fn default_memory_limit() -> u64 {
    let Ok(mut system) = System::new() else { return u64::MAX };
    system.refresh_memory();
    let own_group = sysinfo::get_current_pid().ok().and_then(|pid| {
        system.refresh_processes_specifics(
            ProcessesToUpdate::Some(&[pid]),
            false,
            ProcessRefreshKind::nothing().without_tasks(),
        );
        system.process(pid)?.cgroup_limits()
    });
    let limits = own_group
        .or_else(|| system.cgroup_limits())
        .map(|limits| limits.total_memory)
        .into_iter()
        .chain([system.total_memory()]);
    limits.filter(|&bytes| bytes > 0).min().map_or(u64::MAX, |bytes| bytes / 2)
}

/// Each worker takes a file descriptor, and the usual soft limit is 1,024.
pub fn allow_many_connections() {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
        let limit = getrlimit(Resource::Nofile);
        setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit }).ok();
    }
}

/// Runs a future on this thread. Tasks that are left, such as a slow name look-up, do not hold up the exit.
pub fn block_on<T>(future: impl Future<Output = Result<T, Failure>>) -> Result<T, Failure> {
    run(Builder::new_current_thread(), future)
}

/// The same, with a thread for each core.
pub fn block_on_all_cores<T>(future: impl Future<Output = Result<T, Failure>>) -> Result<T, Failure> {
    run(Builder::new_multi_thread(), future)
}

fn run<T>(mut builder: Builder, future: impl Future<Output = Result<T, Failure>>) -> Result<T, Failure> {
    let runtime = builder.enable_all().build().map_err(Failure::runtime)?;
    let result = runtime.block_on(future);
    runtime.shutdown_background();
    result
}
