//! How much memory a process uses and may use.

use std::sync::OnceLock;

use rustix::process::{Resource, getrlimit};
use sysinfo::{Pid, Process, ProcessRefreshKind, ProcessesToUpdate, System};

/// Whether `extra` more bytes fit under `limit`, or else under what the machine can give.
pub(crate) fn has_room(extra: u64, limit: Option<u64>) -> bool {
    static PHYSICAL: OnceLock<u64> = OnceLock::new();
    // The spare shares absorb a solver that doubles a table between two checks.
    let ceiling = limit.unwrap_or_else(|| *PHYSICAL.get_or_init(physical_ceiling) / 4 * 3);
    let [address_space, data] = [Resource::As, Resource::Data].map(|kind| getrlimit(kind).current.unwrap_or(u64::MAX));
    let (resident, mapped) = own_usage();
    resident.saturating_add(extra) <= ceiling.min(address_space.min(data) / 3 * 2)
        && mapped.saturating_add(extra) <= address_space
}

/// The resident bytes of this process.
pub(super) fn resident() -> u64 {
    own_usage().0
}

/// The resident bytes of a process and all its descendants.
#[cfg(feature = "external")]
pub(crate) fn resident_with_children(pid: u32) -> u64 {
    let Some(system) = processes(ProcessesToUpdate::All) else { return 0 };
    let parent = |pid: &Pid| system.process(*pid)?.parent();
    let descends = |process: &&Process| {
        std::iter::successors(Some(process.pid()), parent).take(system.processes().len()).any(|up| up.as_u32() == pid)
    };
    system.processes().values().filter(descends).map(Process::memory).sum()
}

/// The resident and the virtual bytes.
fn own_usage() -> (u64, u64) {
    let pid = Pid::from_u32(std::process::id());
    let system = processes(ProcessesToUpdate::Some(&[pid]));
    system.and_then(|system| system.process(pid).map(|own| (own.memory(), own.virtual_memory()))).unwrap_or_default()
}

fn processes(which: ProcessesToUpdate) -> Option<System> {
    let mut system = System::new().ok()?;
    system.refresh_processes_specifics(which, false, ProcessRefreshKind::nothing().without_tasks().with_memory());
    Some(system)
}

fn physical_ceiling() -> u64 {
    let Some(mut system) = processes(ProcessesToUpdate::Some(&[Pid::from_u32(std::process::id())])) else {
        return u64::MAX;
    };
    system.refresh_memory();
    let groups = system.processes().values().filter_map(Process::cgroup_limits).chain(system.cgroup_limits());
    let ceilings = groups.map(|group| group.total_memory).chain([system.total_memory()]);
    ceilings.filter(|&bytes| bytes > 0).min().unwrap_or(u64::MAX)
}
