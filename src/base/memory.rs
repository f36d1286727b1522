//! How much memory a process uses and may use, as Linux tells it. Elsewhere both are unknown.

use std::fs;
use std::sync::OnceLock;

/// Whether `extra` more bytes fit under `limit`, or else under what the machine can give.
pub(crate) fn has_room(extra: u64, limit: Option<u64>) -> bool {
    static CEILINGS: OnceLock<(u64, u64)> = OnceLock::new();
    // The spare share absorbs a solver that doubles a table between two looks.
    let &(physical, address_space) =
        CEILINGS.get_or_init(|| (physical_ceiling() / 4 * 3, address_space_ceiling() / 3 * 2));
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let fits = |field: &str, ceiling: u64| kilobyte_field(&status, field).unwrap_or(0).saturating_add(extra) <= ceiling;
    fits("VmRSS:", limit.unwrap_or(physical)) && fits("VmData:", address_space)
}

/// The resident bytes of this process.
pub(super) fn resident() -> u64 {
    kilobyte_field(&fs::read_to_string("/proc/self/status").unwrap_or_default(), "VmRSS:").unwrap_or(0)
}

/// The resident bytes of a process and all its descendants.
#[cfg(feature = "external")]
pub(crate) fn resident_with_children(pid: u32) -> u64 {
    let status = fs::read_to_string(format!("/proc/{pid}/status")).unwrap_or_default();
    let threads = fs::read_dir(format!("/proc/{pid}/task")).into_iter().flatten().flatten();
    let children: Vec<String> =
        threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok()).collect();
    let below = children.iter().flat_map(|list| list.split_whitespace()).filter_map(|child| child.parse().ok());
    kilobyte_field(&status, "VmRSS:").unwrap_or(0) + below.map(resident_with_children).sum::<u64>()
}

fn physical_ceiling() -> u64 {
    let installed = fs::read_to_string("/proc/meminfo").ok().and_then(|text| kilobyte_field(&text, "MemTotal:"));
    let membership = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let own_group = membership.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or("");
    let group_limits = [
        format!("/sys/fs/cgroup{own_group}/memory.max"),
        "/sys/fs/cgroup/memory.max".to_owned(),
        "/sys/fs/cgroup/memory/memory.limit_in_bytes".to_owned(),
    ];
    let granted = group_limits.iter().filter_map(|path| fs::read_to_string(path).ok()?.trim().parse().ok());
    granted.chain(installed).min().unwrap_or(u64::MAX)
}

/// What `ulimit -v` and `ulimit -d` allow.
fn address_space_ceiling() -> u64 {
    let limits = fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let soft_limit = |name: &str| first_number_after(&limits, name);
    ["Max address space", "Max data size"].into_iter().filter_map(soft_limit).min().unwrap_or(u64::MAX)
}

fn kilobyte_field(text: &str, name: &str) -> Option<u64> {
    Some(first_number_after(text, name)? * 1024)
}

fn first_number_after(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}
