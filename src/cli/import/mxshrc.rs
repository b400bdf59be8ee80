//! The lines that an import adds to the user's mxshrc.

use std::fs::{self, OpenOptions};
use std::io;
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::Path;

use super::{Step, failure, read_text, shown};
use crate::cli::startup::{BASH_PROFILES, user_rc_files};
use crate::exec::Executor;
use crate::sys::without_write_signals;

/// The dialect has to be known before the profiles, which come before any mxshrc, so start-up looks for this line.
const MARK: &str = "# mxsh --import bash";

const LINES: &str = "\
# With the line above, a login reads bash's profiles too, and no file of bash's is read twice.
set -o bash
if [ -f /etc/bash.bashrc ]; then . /etc/bash.bashrc; fi
if [ -f ~/.bashrc ]; then . ~/.bashrc; fi
";

fn has_mark(text: &[u8]) -> bool {
    text.split(|&byte| byte == b'\n').any(|line| line.trim_ascii() == MARK.as_bytes())
}

fn is_marked(path: &Path) -> bool {
    matches!(read_text(path), Ok(Some(text)) if has_mark(&text))
}

pub fn has_imported_bash(shell: &Executor) -> bool {
    user_rc_files(shell).into_iter().flatten().any(|path| is_marked(&path))
}

pub fn set_up_for_bash(shell: &Executor, home: &Path) -> Vec<Step> {
    let Some([in_config, in_home]) = user_rc_files(shell) else { return Vec::new() };
    let is_there = |path: &Path| path.symlink_metadata().is_ok();

    let files = match [&in_config, &in_home].map(|path| belongs_to_bash(path, home)) {
        [true, true] => {
            return vec![Err(format!("{}: is a link to a file of bash's; remove it first", shown(&in_config)))];
        }
        [true, false] => vec![in_home],
        [false, true] => vec![in_config],
        _ if is_marked(&in_home) || is_there(&in_home) && !is_there(&in_config) => vec![in_home],
        _ if in_config.starts_with(home.join(".config/mxsh")) => vec![in_config],
        // XDG_CONFIG_HOME may come from a profile, and then a login does not know it yet.
        _ => vec![in_config, in_home],
    };
    let mut steps: Vec<Step> = files.iter().map(|path| add_lines(path).map_err(|it| failure(path, &it))).collect();
    if steps.iter().all(Result::is_ok) {
        let profile = BASH_PROFILES.iter().map(|name| home.join(name)).find(|path| path.exists());
        let profile = profile.map_or(String::new(), |path| format!(" and {}", shown(&path)));
        steps.push(Ok(format!("A login reads /etc/profile{profile}, as bash does.")));
    }
    steps
}

/// They go first, so that the user's own lines have the last word, as they do after a login's profiles.
fn add_lines(path: &Path) -> io::Result<String> {
    let old = read_text(path)?.unwrap_or_default();
    if has_mark(&old) {
        return Ok(format!("{} is already set up for bash.", shown(path)));
    }
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        return Err(io::Error::other("not a regular file"));
    }
    let gap = if old.is_empty() { "" } else { "\n" };
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    grow_in_place(path, &[format!("{MARK}\n{LINES}{gap}").as_bytes(), &old].concat())?;
    Ok(format!("Added `set -o bash` and the sourcing of ~/.bashrc to {}.", shown(path)))
}

/// Keeps the file's links, owner and mode. The new end is written first, so a full disk leaves the old text whole.
fn grow_in_place(path: &Path, text: &[u8]) -> io::Result<()> {
    let file = OpenOptions::new().write(true).create(true).truncate(false).open(path)?;
    let length = file.metadata()?.len();
    let (start, end) = text.split_at_checked(length as usize).ok_or_else(|| io::Error::other("changed meanwhile"))?;
    without_write_signals(|| file.write_all_at(end, length)).inspect_err(|_| drop(file.set_len(length)))?;
    file.write_all_at(start, 0)?;
    file.sync_all()
}

/// Whether the file is one of bash's under another name.
fn belongs_to_bash(path: &Path, home: &Path) -> bool {
    let id = |path: &Path| path.metadata().ok().map(|found| (found.dev(), found.ino()));
    let mut names = BASH_PROFILES.iter().chain(&[".bashrc", ".bash_aliases"]);
    id(path).is_some() && names.any(|name| id(&home.join(name)) == id(path))
}
