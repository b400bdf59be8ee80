//! What the process of a test or benchmark holds.

use std::path::PathBuf;

use super::terminal::stat_of;

pub fn descriptors() -> Vec<(String, PathBuf)> {
    let entries = std::fs::read_dir("/proc/self/fd").unwrap().map(|entry| entry.unwrap().path());
    entries.filter_map(|path| Some((path.display().to_string(), path.read_link().ok()?))).collect()
}

pub fn children() -> Vec<String> {
    let names = std::fs::read_dir("/proc").unwrap().filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    names.filter(|name| stat_of(name).is_some_and(|stat| stat[1] == std::process::id().to_string())).collect()
}

pub fn heap_bytes() -> usize {
    // SAFETY: the call takes no argument, and locks what it reads.
    let usage = unsafe { libc::mallinfo2() };
    usage.uordblks + usage.hblkhd
}

pub fn resident_kilobytes() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap();
    line.trim_end_matches("kB").trim().parse().unwrap()
}
