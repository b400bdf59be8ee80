//! Process groups and the terminal.

use std::rc::Rc;

use super::subshell::SubshellPlan;
use crate::exec::{Executor, Interests};
use crate::state::{ExecutionContextKind, Job, OpenFile, Options, ProcessScope};
use crate::sys::InterruptWatcher;
use crate::sys::terminal::{self, TerminalModes};
use crate::sys::{Directory, Disposition, Inheritance, OpenMode, Pid, ProcessGroupPlan, Signal, SignalSet};

const STOP_SIGNALS: SignalSet = SignalSet::of(&[Signal::TSTP, Signal::TTIN, Signal::TTOU]);
const KEYBOARD_SIGNALS: SignalSet = SignalSet::of(&[Signal::INT, Signal::QUIT]);

/// Present while `set -m` is in effect. Jobs get their own groups even if there is no terminal.
pub(super) struct JobControl {
    terminal: Option<Terminal>,
    is_paused: bool,
    /// Only while an interactive shell runs a loop.
    watcher: Option<InterruptWatcher>,
}

struct Terminal {
    file: Rc<OpenFile>,
    /// Who had the terminal before the shell, and gets it back.
    previous_owner: Pid,
    shell_group: Pid,
    /// The modes that commands start with.
    modes: Option<TerminalModes>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    Foreground,
    Background,
    /// Part of the shell's own work, such as a substitution, and no job.
    WithShell,
}

/// What to do with the modes that a job left the terminal in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Modes {
    /// The job ended normally, and may have been `stty`.
    Adopt,
    Restore,
}

impl Executor {
    pub fn has_job_control(&self) -> bool {
        self.processes.job_control.as_ref().is_some_and(|control| !control.is_paused)
            && self.processes.in_place.is_empty()
    }

    /// Runs commands as part of the shell's own work, leaving the terminal alone.
    #[cfg(feature = "editor")]
    pub fn without_job_control<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        self.processes.job_control.iter_mut().for_each(|control| control.is_paused = true);
        let result = run(self);
        self.processes.job_control.iter_mut().for_each(|control| control.is_paused = false);
        result
    }

    fn terminal(&self) -> Option<&Terminal> {
        self.processes.job_control.as_ref()?.terminal.as_ref()
    }

    /// Decides the process group and the ignored signals of a subshell or a program.
    pub(super) fn subshell_plan(
        &self,
        kind: ExecutionContextKind,
        placement: Placement,
        leader: Option<Pid>,
    ) -> SubshellPlan {
        let is_job = self.has_job_control() && placement != Placement::WithShell;
        let terminal = self.terminal().filter(|_| is_job && placement == Placement::Foreground).map(|it| it.file.fd);
        // Cancelling a run, or dropping a host's shell, has to reach the children's children too.
        let has_own_group = is_job
            || self.driver.wants(Interests::CANCELLING)
            || placement == Placement::Background && self.state.context.process_scope == ProcessScope::Shared;
        let group = if has_own_group { ProcessGroupPlan::Join { leader, terminal } } else { ProcessGroupPlan::Inherit };
        let ignored = match placement {
            _ if is_job => SignalSet::default(),
            Placement::Background => KEYBOARD_SIGNALS,
            // Nothing could resume what is no job, so Ctrl-Z must not stop it.
            _ if self.processes.job_control.is_some() && self.state.is_set(Options::INTERACTIVE) => STOP_SIGNALS,
            _ => SignalSet::default(),
        };
        SubshellPlan { kind, group, ignored }
    }

    /// Brings signals and job control into line with the options.
    pub fn apply_options(&mut self) {
        if self.state.context.process_scope != ProcessScope::Owned {
            return;
        }
        match (self.state.is_set(Options::MONITOR), self.processes.job_control.is_some()) {
            (true, false) => self.start_job_control(),
            (false, true) => self.release_terminal(),
            _ => {}
        }
    }

    /// An interactive shell survives the keyboard's signals, and tidies up after a hang-up.
    pub fn protect_interactive_shell(&mut self) {
        let (dialect, traps) = (self.state.dialect(), &mut self.state.traps);
        traps.require(SignalSet::of(&[Signal::INT, Signal::HUP]), Disposition::Catch);
        // A builtin's failed write should not log the user out.
        if dialect.survives_failed_writes() {
            traps.require(SignalSet::of(&[Signal::PIPE, Signal::XFSZ]), Disposition::Catch);
        }
        traps.require(SignalSet::of(&[Signal::QUIT, Signal::TERM]), Disposition::Ignore);
    }

    fn start_job_control(&mut self) {
        let terminal = self.open_terminal().and_then(|file| {
            let previous_owner = self.wait_for_foreground(&file)?;
            let shell_group =
                if self.state.is_interactive() { self.state.runtime.process_id() } else { previous_owner };
            Some(Terminal { modes: TerminalModes::of(file.fd), file, previous_owner, shell_group })
        });
        if self.state.is_interactive() {
            // tmux starts a shell with these ignored, and its jobs would never stop. POSIX has them passed on.
            if !self.state.dialect().passes_on_ignored_stop_signals() {
                STOP_SIGNALS.iter().for_each(|signal| self.state.traps.forget_entry_disposition(signal));
            }
            self.state.traps.require(STOP_SIGNALS, Disposition::Ignore);
        }
        self.processes.job_control = Some(JobControl { terminal, is_paused: false, watcher: None });
        self.take_terminal();
    }

    /// The controlling terminal, on a number that scripts do not use.
    pub fn open_terminal(&self) -> Option<Rc<OpenFile>> {
        let runtime = &self.state.runtime;
        let low = self.state.fds.own(runtime.open(Directory::Process, b"/dev/tty", OpenMode::ReadWrite, None).ok()?);
        Some(runtime.duplicate(low.fd, 20, Inheritance::Private).map_or(low, |high| self.state.fds.own(high)))
    }

    /// An interactive shell that is in the background stops until it is not. A script does without the terminal.
    fn wait_for_foreground(&mut self, file: &OpenFile) -> Option<Pid> {
        // The system does not stop a group that nobody could resume, so this may be in vain.
        const MOST_TRIES: u32 = 100;
        for _ in 0..MOST_TRIES {
            let owner = terminal::foreground_group(file.fd).ok()?;
            if owner == terminal::own_group() {
                return Some(owner);
            }
            if !self.state.is_interactive() {
                return None;
            }
            self.state.traps.stop_self(&*self.state.runtime, Signal::TTIN);
        }
        self.report("no job control: the terminal belongs to another process group");
        None
    }

    pub(super) fn take_terminal(&mut self) {
        if let Some(terminal) = self.terminal() {
            let _ = terminal::join_group(terminal.shell_group);
            let _ = terminal::set_foreground_group(terminal.file.fd, terminal.shell_group);
        }
    }

    /// Returns the terminal, and the shell, to the group that it came from. Says whether there is one.
    pub(super) fn lend_terminal_back(&mut self) -> bool {
        let moved = self.terminal().filter(|terminal| terminal.previous_owner != terminal.shell_group);
        moved
            .inspect(|terminal| {
                let _ = terminal::set_foreground_group(terminal.file.fd, terminal.previous_owner);
                let _ = terminal::join_group(terminal.previous_owner);
            })
            .is_some()
    }

    /// Ends job control.
    pub fn release_terminal(&mut self) {
        self.lend_terminal_back();
        if self.processes.job_control.take().is_some() {
            self.state.traps.require(STOP_SIGNALS, Disposition::Default);
        }
    }

    /// `suspend`
    pub fn suspend(&mut self) {
        let had_terminal = self.lend_terminal_back();
        self.state.traps.stop_self(&*self.state.runtime, Signal::TSTP);
        if let Some(file) = self.terminal().filter(|_| had_terminal).map(|terminal| terminal.file.clone())
            && self.wait_for_foreground(&file).is_some()
        {
            self.take_terminal();
        }
    }

    /// The watcher for a job that is about to start in `group`, if that job needs one.
    pub(super) fn interrupt_watcher_for(&mut self, group: ProcessGroupPlan) -> Option<&InterruptWatcher> {
        let is_needed = matches!(group, ProcessGroupPlan::Join { leader: None, terminal: Some(_) })
            && self.state.calls.is_in_any_loop()
            && self.state.is_interactive();
        let control = self.processes.job_control.as_mut().filter(|_| is_needed)?;
        control.watcher = control.watcher.take().or_else(InterruptWatcher::start);
        control.watcher.as_ref()
    }

    pub(super) fn watcher_saw_interrupt(&mut self) -> bool {
        let answer = self.processes.job_control.as_ref().and_then(|control| control.watcher.as_ref()?.saw_interrupt());
        answer.unwrap_or_else(|| {
            self.end_interrupt_watcher();
            false
        })
    }

    pub(super) fn end_interrupt_watcher(&mut self) {
        self.processes.job_control.iter_mut().for_each(|control| control.watcher = None);
    }

    #[inline]
    pub(in crate::exec) fn after_loop(&mut self) {
        if !self.state.calls.is_in_any_loop() {
            self.end_interrupt_watcher();
        }
    }

    /// Takes the terminal back from a job.
    pub(super) fn reclaim_terminal(&mut self, modes: Modes) {
        let Some(terminal) = self.processes.job_control.as_mut().and_then(|control| control.terminal.as_mut()) else {
            return;
        };
        let _ = terminal::set_foreground_group(terminal.file.fd, terminal.shell_group);
        match (modes, &terminal.modes) {
            (Modes::Restore, Some(saved)) => saved.apply(terminal.file.fd),
            _ => terminal.modes = TerminalModes::of(terminal.file.fd),
        }
    }

    /// Hands the terminal to a job that is about to continue.
    pub(super) fn give_terminal(&self, job: &Job) {
        if let Some((terminal, group)) = self.terminal().zip(job.process_group).filter(|_| !job.state().has_ended()) {
            job.modes.iter().for_each(|modes| modes.apply(terminal.file.fd));
            let _ = terminal::set_foreground_group(terminal.file.fd, group);
        }
    }

    pub(super) fn current_modes(&self) -> Option<TerminalModes> {
        TerminalModes::of(self.terminal()?.file.fd)
    }
}
