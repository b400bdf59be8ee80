//! Reading files that were written for bash, which may source each other, and may themselves start this shell.

use std::path::PathBuf;

use super::Executor;
use crate::base::{ExitStatus, base_name};
use crate::state::{CommandOutcome, CommandSearch, ControlFlow};
use crate::sys::{FileId, Links};

pub struct StartUp {
    /// Each of these is read once, however many others source it.
    single_files: Vec<PathBuf>,
    already_read: Vec<FileId>,
    /// Whether the start-up files of another mxsh started this one, which shows that nothing in them ends the loop.
    is_restarted: bool,
    /// Whether a command line of this program leads to a prompt.
    leads_to_prompt: fn(&[&[u8]]) -> bool,
    has_declined_restart: bool,
}

impl StartUp {
    pub fn new(single_files: Vec<PathBuf>, is_restarted: bool, leads_to_prompt: fn(&[&[u8]]) -> bool) -> StartUp {
        StartUp { single_files, already_read: Vec::new(), is_restarted, leads_to_prompt, has_declined_restart: false }
    }
}

impl Executor {
    pub fn during_start_up<T>(&mut self, start_up: StartUp, read: impl FnOnce(&mut Executor) -> T) -> T {
        self.start_up = Some(Box::new(start_up));
        let result = read(self);
        self.start_up = None;
        result
    }

    fn id_of(&mut self, path: &[u8]) -> Option<FileId> {
        self.state.metadata(path, Links::Follow).ok().map(|metadata| metadata.id)
    }

    /// Notes that a file is about to be read, and says whether to leave it out.
    pub(super) fn repeats_start_up_file(&mut self, path: &[u8]) -> bool {
        let Some(start_up) = self.start_up.as_ref().filter(|_| self.state.context.is_top_level()) else { return false };
        let files = start_up.single_files.clone();
        let Some(id) = self.id_of(path) else { return false };
        let is_single = files.iter().any(|file| self.id_of(file.as_os_str().as_encoded_bytes()) == Some(id));
        let Some(start_up) = self.start_up.as_mut().filter(|_| is_single) else { return false };
        let is_repeated = start_up.already_read.contains(&id);
        start_up.already_read.push(id);
        is_repeated
    }

    /// Whether a command would only start the shell that is starting now, and so is to be passed over.
    #[inline]
    pub(super) fn declines_restart(&mut self, name: &[u8], arguments: &[&[u8]], is_exec: bool) -> bool {
        self.start_up.is_some() && self.state.context.is_top_level() && self.note_restart(name, arguments, is_exec)
    }

    #[cold]
    fn note_restart(&mut self, name: &[u8], arguments: &[&[u8]], is_exec: bool) -> bool {
        let Some(&StartUp { is_restarted, leads_to_prompt, .. }) = self.start_up.as_deref() else { return false };
        let words = [&[name], arguments].concat();
        // Other flags, and wrappers such as `ssh-agent`, make a different shell, so they get one turn.
        let is_restart = if is_restarted {
            let places = if is_exec || base_name(name) == b"env" { words.len() } else { 1 };
            (0..places).any(|at| leads_to_prompt(&words[at..]) && self.names_this_program(words[at]))
        } else {
            let is_plain = |flag: &&[u8]| matches!(*flag, b"-i" | b"-l" | b"-il" | b"-li" | b"--login" | b"--bash");
            let command = if base_name(name) == b"env" { arguments } else { &words };
            matches!(command, [name, flags @ ..] if flags.iter().all(is_plain) && self.names_this_program(name))
        };
        self.start_up.iter_mut().for_each(|start_up| start_up.has_declined_restart |= is_restart);
        is_restart
    }

    fn names_this_program(&mut self, name: &[u8]) -> bool {
        let Ok(path) = self.state.resolve_command_path(name, CommandSearch::Peek) else { return false };
        self.id_of(&path).is_some_and(|id| base_name(name) == b"mxsh" || self.id_of(b"/proc/self/exe") == Some(id))
    }

    /// In `mxsh; exit`, the `exit` was meant for the time after this shell. It ends only its file.
    pub(super) fn outlive_exit_after_restart(&mut self, outcome: CommandOutcome) -> CommandOutcome {
        let has_declined =
            self.start_up.as_mut().is_some_and(|start_up| std::mem::take(&mut start_up.has_declined_restart));
        match outcome {
            Err(ControlFlow::Exit(_)) if has_declined && self.state.context.is_top_level() => Ok(ExitStatus::SUCCESS),
            other => other,
        }
    }
}
