//! What the files know beyond this shell's list: each command's facts, and the commands of other live shells.

use std::path::PathBuf;
use std::rc::Rc;
use std::time::SystemTime;

use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::{self, Digest, LARGEST_FILE, Record, Run};
use super::{file, format};
use crate::exec::Executor;
use crate::state::{History, LiveFile, ReadMark};

/// How much of the end of a rewritten history file is searched for other shells' commands.
const MOST_COMPARED: u64 = 256 << 10;

pub struct SharedCommand {
    pub text: Vec<u8>,
    /// How many of this shell's entries came after it.
    own_after: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Folder(usize);

/// Nothing is read until the first `refresh`.
#[derive(Default)]
pub struct Archive {
    path: PathBuf,
    facts: Facts,
    shared: Vec<SharedCommand>,
    /// The history file's length and time, and this shell's place in it, when `shared` was read.
    shared_at: Option<(u64, SystemTime, u64)>,
}

#[derive(Default)]
struct Facts {
    mark: ReadMark,
    names: Vec<Rc<[u8]>>,
    folders: FxHashMap<Rc<[u8]>, Folder>,
    last_folder: FxHashMap<Digest, Folder>,
    runs: FxHashMap<(Digest, Folder), Run>,
}

impl Facts {
    fn add(&mut self, Record { mut run, folder, command }: Record<'_>) {
        let folder = self.folders.get(folder).copied().unwrap_or_else(|| {
            let (name, new) = (Rc::<[u8]>::from(folder), Folder(self.names.len()));
            self.names.push(name.clone());
            self.folders.insert(name, new);
            new
        });
        self.last_folder.insert(command, folder);
        let known = self.runs.entry((command, folder)).or_insert(run);
        // It may have failed because its files were gone already.
        if !run.status.is_success() {
            run.files.0 |= known.files.0;
        }
        *known = run;
    }

    fn read(&mut self, path: &std::path::Path) {
        let resumed = self.mark.offset.saturating_sub(self.mark.before.len() as u64);
        let start = |length: u64| resumed.max(length.saturating_sub(2 * LARGEST_FILE));
        let Ok((text, end)) = file::read_from(path, start) else { return };
        let Some(added) = text.strip_prefix(self.mark.before.as_slice()) else {
            *self = Facts::default();
            return self.read(path);
        };
        let count = memchr::memchr_iter(b'\n', added).count();
        self.runs.reserve(count);
        self.last_folder.reserve(count);
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', added) {
            if let Some(record) = Record::parse(&added[std::mem::replace(&mut start, end + 1)..end]) {
                self.add(record);
            }
        }
        // The last line may still be being written.
        let unfinished = added.len() - start;
        self.mark = file::mark_after(&text[..text.len() - unfinished], end - unfinished as u64);
    }
}

/// What `history -n` would add, which is left for it to add.
fn shared_commands(live: &LiveFile, history: &History, bare_lines: format::BareLines) -> Option<Vec<SharedCommand>> {
    let mark = &live.mark;
    let (mut text, _) = file::read_from(&live.path, |_| mark.offset.saturating_sub(mark.before.len() as u64)).ok()?;
    let commands = |text| format::records(text, bare_lines).into_iter().map(move |it| &text[it.text]);
    let marked: Vec<(&[u8], bool)> = if text.starts_with(&mark.before) {
        let mut own = mark.written_since.iter().peekable();
        commands(&text[mark.before.len()..]).map(|it| (it, own.next_if(|own| *own == it).is_some())).collect()
    } else {
        text = file::read_from(&live.path, |length| length.saturating_sub(MOST_COMPARED)).ok()?.0;
        let known: FxHashSet<&[u8]> = history.iter().collect();
        commands(&text).map(|it| (it, known.contains(it))).skip_while(|(_, is_own)| !is_own).collect()
    };
    let mut own_after = 0;
    let shared = marked.into_iter().rev().filter_map(|(text, is_own)| {
        own_after += usize::from(is_own);
        (!is_own).then(|| SharedCommand { text: text.into(), own_after })
    });
    Some(shared.collect())
}

/// A command of this shell's list, or of the archive.
#[derive(Clone, Copy)]
pub enum Place {
    Own(u32),
    Shared(u32),
}

impl Archive {
    /// Reads what has been written since the last time. Places from before are then out of date.
    pub fn refresh(&mut self, shell: &Executor) {
        let history = &shell.state.history;
        let Some(live) = &history.live_file else { return *self = Archive::default() };
        if self.path != live.path {
            *self = Archive { path: live.path.clone(), ..Archive::default() };
        }
        self.facts.read(&facts::path_beside(&live.path));
        let now = live.path.metadata().and_then(|it| Ok((it.len(), it.modified()?, live.mark.offset))).ok();
        if std::mem::replace(&mut self.shared_at, now) != now {
            self.shared = shared_commands(live, history, shell.bare_lines()).unwrap_or_default();
        }
    }

    /// Other shells' commands, the latest first.
    pub fn shared(&self) -> &[SharedCommand] {
        &self.shared
    }

    /// Every command, the latest first.
    pub fn places(&self, history: &History) -> impl Iterator<Item = Place> {
        let (length, mut own, mut shared) = (history.len(), 0, 0);
        std::iter::from_fn(move || {
            if self.shared.get(shared).is_some_and(|next| next.own_after <= own || own == length) {
                shared += 1;
                return Some(Place::Shared(shared as u32 - 1));
            }
            own += 1;
            Some(Place::Own(length.checked_sub(own)? as u32))
        })
    }

    pub fn text<'a>(&'a self, history: &'a History, place: Place) -> &'a [u8] {
        match place {
            Place::Own(index) => history.at(index as usize).unwrap_or_default(),
            Place::Shared(index) => self.shared.get(index as usize).map_or(&[], |it| &it.text),
        }
    }

    /// `None` if nothing has run there.
    pub fn folder(&self, path: &[u8]) -> Option<Folder> {
        self.facts.folders.get(&facts::escaped(path)[..]).copied()
    }

    /// With tabs, newlines and backslashes escaped.
    pub fn folder_name(&self, folder: Folder) -> &[u8] {
        &self.facts.names[folder.0]
    }

    pub fn last_folder(&self, command: Digest) -> Option<Folder> {
        self.facts.last_folder.get(&command).copied()
    }

    pub fn last_run(&self, command: Digest, folder: Option<Folder>) -> Option<Run> {
        self.facts.runs.get(&(command, folder?)).copied()
    }
}
