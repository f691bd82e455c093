//! What this machine or container allows.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::process::Command;
use std::sync::OnceLock;

use bytesize::ByteSize;
use linecover_common::search::default_threads;
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};
use tokio::runtime::Builder;

use crate::console::Console;
use crate::failure::Failure;
use crate::host::Host;

/// That of a thread that Rust starts, and a little for its guard and its signal handlers.
const STACK_BYTES: u64 = (2 << 20) + (128 << 10);

static PROGRAM: OnceLock<Vec<OsString>> = OnceLock::new();

/// The words that start the command again, for a process that is an interpreter.
pub fn set_program(words: Vec<OsString>) {
    PROGRAM.get_or_init(|| words);
}

pub fn own_program() -> std::io::Result<Command> {
    let Some([program, arguments @ ..]) = PROGRAM.get().map(Vec::as_slice) else {
        return std::env::current_exe().map(Command::new);
    };
    let mut command = Command::new(program);
    command.args(arguments);
    Ok(command)
}

/// This program, apart from the terminal's Ctrl-C and from the settings that are meant for this process.
pub fn own_child() -> std::io::Result<Command> {
    let mut command = own_program()?;
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("LINECOVER_"))
    {
        command.env_remove(name);
    }
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    #[cfg(windows)]
    crate::windows::console_events::set_apart(&mut command);
    Ok(command)
}

/// Lets all else on the machine come first, for the processor and for memory.
pub fn give_way() {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, Rlimit, getrlimit, nice, setrlimit};
        // Any lower, and a search on all cores would starve it.
        nice(3).ok();
        let limit = getrlimit(Resource::Data);
        let current = Some((memory().free / 2).min(limit.current.unwrap_or(u64::MAX)));
        setrlimit(Resource::Data, Rlimit { current, ..limit }).ok();
        std::fs::write("/proc/self/oom_score_adj", "1000").ok();
    }
}

/// The memory for a search: what was asked for or else half of all, but no more than `ulimit` leaves.
pub fn memory_limit(asked: Option<u64>, host: &dyn Host) -> u64 {
    let most = room_under_ulimit().map_or(u64::MAX, |room| room / 2);
    if asked.is_some_and(|asked| asked > most) {
        host.note(&format!("--memory-limit is lowered to {}, to stay within ulimit", ByteSize(most)));
    }
    asked.unwrap_or_else(|| memory().total / 2).min(most)
}

/// The threads asked for, or fewer if their stacks would take more than an eighth of what `ulimit` leaves.
pub fn thread_limit(asked: Option<NonZeroUsize>, host: &dyn Host) -> Option<NonZeroUsize> {
    let Some(room) = room_under_ulimit() else { return asked };
    let most = NonZeroUsize::MIN.saturating_add((room / 8 / STACK_BYTES) as usize);
    if asked.is_some_and(|asked| asked > most) {
        host.note(&format!("--threads is lowered to {most}, to stay within ulimit"));
    }
    Some(asked.unwrap_or_else(default_threads).min(most))
}

/// The bytes that `ulimit -v` and `ulimit -d` still allow.
fn room_under_ulimit() -> Option<u64> {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, getrlimit};
        let used = |field| Some(1024 * own_status(field)?.trim_end_matches(" kB").parse::<u64>().ok()?);
        let room = |(resource, field)| {
            // The thread that watches the clock is yet to be started.
            Some(getrlimit(resource).current?.saturating_sub(used(field).unwrap_or(0) + STACK_BYTES))
        };
        [(Resource::As, "VmSize"), (Resource::Data, "VmData")].into_iter().filter_map(room).min()
    }
    #[cfg(not(unix))]
    None
}

/// glibc reserves 64 MiB of addresses for each thread that allocates, and `ulimit -v` counts them. Only a variable
/// that is set before the start can cap that, so under such a limit the program starts itself again.
#[cfg_attr(not(all(target_os = "linux", target_env = "gnu")), expect(unused_variables))]
pub fn restart_with_few_arenas(arguments: &[OsString]) {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        use std::env;
        use std::os::unix::process::CommandExt;
        const ARENAS: &str = "MALLOC_ARENA_MAX";
        if let Some(limit) = rustix::process::getrlimit(rustix::process::Resource::As).current
            && env::var_os(ARENAS).is_none()
            && let Ok(mut again) = own_program()
        {
            // It returns only if it fails, and then this process does as well as it can.
            _ = again.args(arguments).env(ARENAS, (limit >> 30).max(1).to_string()).exec();
        }
    }
}

/// A field of what Linux tells about this process.
#[cfg(unix)]
pub fn own_status(field: &str) -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.lines().find_map(|line| Some(line.strip_prefix(field)?.strip_prefix(':')?.trim().into()))
}

struct Memory {
    total: u64,
    /// With what only caches files.
    #[cfg_attr(not(unix), expect(dead_code))]
    free: u64,
}

/// Of the machine, or of the control group if that is less.
fn memory() -> Memory {
    let Ok(mut system) = System::new() else { return Memory { total: u64::MAX, free: u64::MAX } };
    system.refresh_memory();
    let own_group = sysinfo::get_current_pid().ok().and_then(|pid| {
        system.refresh_processes_specifics(
            ProcessesToUpdate::Some(&[pid]),
            false,
            ProcessRefreshKind::nothing().without_tasks(),
        );
        system.process(pid)?.cgroup_limits()
    });
    let group = own_group.or_else(|| system.cgroup_limits());
    let least = |of_group: Option<u64>, of_machine| {
        of_group.into_iter().chain([of_machine]).filter(|&bytes| bytes > 0).min().unwrap_or(u64::MAX)
    };
    Memory {
        total: least(group.as_ref().map(|group| group.total_memory), system.total_memory()),
        free: least(
            group.map(|group| group.total_memory.saturating_sub(group.rss)),
            system.available_memory(),
        ),
    }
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
    let mut builder = Builder::new_multi_thread();
    if let Some(threads) = thread_limit(None, &Console::default()) {
        builder.worker_threads(threads.get());
    }
    run(builder, future)
}

fn run<T>(mut builder: Builder, future: impl Future<Output = Result<T, Failure>>) -> Result<T, Failure> {
    let runtime = builder.enable_all().build().map_err(Failure::runtime)?;
    let result = runtime.block_on(future);
    runtime.shutdown_background();
    result
}
