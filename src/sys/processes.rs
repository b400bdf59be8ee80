//! The processes on this machine, as `/proc` lists them.

#[cfg(feature = "editor")]
use std::io::Read;

/// As much of a command line as anyone would show.
#[cfg(feature = "editor")]
const LONGEST_COMMAND: u64 = 200;

#[cfg(feature = "editor")]
pub struct Process {
    pub id: i32,
    /// Its arguments, with spaces between them.
    pub command: Vec<u8>,
}

/// Those that this one may send a signal to, apart from itself and the kernel's threads.
#[cfg(feature = "editor")]
pub fn signallable() -> Vec<Process> {
    let process = |entry: std::fs::DirEntry| {
        let id = entry.file_name().to_str()?.parse().ok().filter(|&id| id > 0 && id as u32 != std::process::id())?;
        nix::sys::signal::kill(nix::unistd::Pid::from_raw(id), None).ok()?;
        let mut command = Vec::new();
        std::fs::File::open(entry.path().join("cmdline")).ok()?.take(LONGEST_COMMAND).read_to_end(&mut command).ok()?;
        command.iter_mut().filter(|byte| **byte == 0).for_each(|byte| *byte = b' ');
        command.truncate(command.trim_ascii_end().len());
        (!command.is_empty()).then_some(Process { id, command })
    };
    std::fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(process).collect()
}

/// Whether the members of these groups are all zombies. Without `/proc`, that cannot be known.
pub fn have_all_ended(groups: &[super::Pid]) -> bool {
    let is_live_member = |entry: std::fs::DirEntry| {
        let stat = std::fs::read(entry.path().join("stat")).ok()?;
        let after_name = str::from_utf8(stat.rsplit(|&byte| byte == b')').next()?).ok()?;
        let mut fields = after_name.split_ascii_whitespace();
        let (state, group) = (fields.next()?, super::Pid(fields.nth(1)?.parse().ok()?));
        Some(state != "Z" && groups.contains(&group))
    };
    std::path::Path::new("/proc/self").exists()
        && std::fs::read_dir("/proc").is_ok_and(|all| !all.flatten().filter_map(is_live_member).any(|is_live| is_live))
}
